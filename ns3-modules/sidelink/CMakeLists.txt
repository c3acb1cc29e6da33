build_lib(
  LIBNAME sidelink
  SOURCE_FILES
    helper/sidelink-helper.cc
    helper/sidelink-radio.cc
    model/resource-selector.cc
    model/sidelink-channel.cc
    model/sidelink-net-device.cc
  HEADER_FILES
    helper/sidelink-helper.h
    helper/sidelink-radio.h
    model/resource-selector.h
    model/sidelink-channel.h
    model/sidelink-net-device.h
    model/sidelink-resource.h
  LIBRARIES_TO_LINK ${libslot-radio}
  TEST_SOURCES test/sidelink-test-suite.cc
)
