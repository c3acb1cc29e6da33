build_lib(
  LIBNAME geometry
  SOURCE_FILES
    helper/geometry-helper.cc
    model/city-geometry.cc
    model/plane-geometry.cc
    model/prism-index.cc
  HEADER_FILES
    helper/geometry-helper.h
    model/city-geometry.h
    model/pair-cache.h
    model/plane-geometry.h
    model/prism-index.h
  LIBRARIES_TO_LINK ${libmobility}
  TEST_SOURCES test/geometry-test-suite.cc
)
