build_lib(
  LIBNAME open-road
  SOURCE_FILES
    model/open-road-propagation-loss-model.cc
  HEADER_FILES
    model/open-road-propagation-loss-model.h
  LIBRARIES_TO_LINK ${libgemv}
  TEST_SOURCES test/open-road-test-suite.cc
)
build_as_one_unit(open-road)
