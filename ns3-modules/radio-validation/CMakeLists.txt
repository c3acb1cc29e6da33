build_lib(
  LIBNAME radio-validation
  SOURCE_FILES
    model/bench.cc
    model/highway-experiment.cc
    model/sidelink-experiments.cc
    model/stock-stack-experiments.cc
    model/uu-experiments.cc
  HEADER_FILES
    model/bench.h
    model/highway-experiment.h
    model/sidelink-experiments.h
    model/stock-stack-experiments.h
    model/uu-experiments.h
  LIBRARIES_TO_LINK ${libsidelink} ${libuu} ${libapplications} ${libaodv} ${libolsr}
  TEST_SOURCES test/radio-validation-test-suite.cc
)
build_as_one_unit(radio-validation)
