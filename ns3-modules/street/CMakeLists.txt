build_lib(
  LIBNAME street
  SOURCE_FILES
    model/canyon.cc
    model/crossings.cc
    model/direct-way.cc
    model/mean-loss.cc
    model/outlets.cc
    model/random-terms.cc
    model/street-attributes.cc
    model/street-formulas.cc
    model/street-graph.cc
    model/street-map.cc
    model/street-propagation-loss-model.cc
    model/street-ways.cc
    model/way-batch.cc
  HEADER_FILES
    model/canyon.h
    model/crossings.h
    model/direct-way.h
    model/lane-arithmetic.h
    model/link-table.h
    model/mean-loss.h
    model/outlets.h
    model/random-terms.h
    model/street-formulas.h
    model/street-graph.h
    model/street-map.h
    model/street-propagation-loss-model.h
    model/street-ways.h
    model/way-batch.h
  LIBRARIES_TO_LINK ${libgemv}
  TEST_SOURCES test/street-test-suite.cc
)
build_as_one_unit(street)
target_compile_options(street PRIVATE -O3 -fno-trapping-math) # Or its ways are not vectorised
