build_lib(
  LIBNAME lte-v2x
  SOURCE_FILES
    helper/lte-v2x-radio.cc
    model/lte-v2x-channel.cc
    model/lte-v2x-net-device.cc
    model/mode4-selection.cc
  HEADER_FILES
    helper/lte-v2x-radio.h
    model/lte-v2x-channel.h
    model/lte-v2x-net-device.h
    model/mode4-selection.h
  LIBRARIES_TO_LINK ${liblte} ${libslot-radio}
  TEST_SOURCES test/lte-v2x-test-suite.cc
)
build_as_one_unit(lte-v2x)
