build_lib(
  LIBNAME geometry
  SOURCE_FILES
    helper/geometry-helper.cc
    model/antenna-loss-model.cc
    model/antenna-pattern.cc
    model/centre-list.cc
    model/city-channel-condition-model.cc
    model/city-geometry.cc
    model/geometric-loss-model.cc
    model/plane-geometry.cc
    model/prism-index.cc
    model/radio-map-loss-model.cc
    model/scenery.cc
  HEADER_FILES
    helper/geometry-helper.h
    model/antenna-loss-model.h
    model/antenna-pattern.h
    model/blocker-hints.h
    model/centre-list.h
    model/city-channel-condition-model.h
    model/city-geometry.h
    model/geometric-loss-model.h
    model/pair-cache.h
    model/plane-geometry.h
    model/prism-index.h
    model/radio-map-loss-model.h
    model/reach.h
    model/scenery.h
    model/vectorised.h
  LIBRARIES_TO_LINK ${libmobility} ${libpropagation}
  TEST_SOURCES test/geometry-test-suite.cc
)
build_as_one_unit(geometry)
