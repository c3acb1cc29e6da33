build_lib(
  LIBNAME uu
  SOURCE_FILES
    helper/tdd-uu-radio.cc
    helper/uu-helper.cc
    model/cell-selector.cc
    model/control-channel.cc
    model/link-adaptation.cc
    model/uu-base-station-net-device.cc
    model/uu-bearer.cc
    model/uu-channel.cc
    model/uu-terminal-net-device.cc
  HEADER_FILES
    helper/tdd-uu-radio.h
    helper/uu-helper.h
    model/cell-selector.h
    model/control-channel.h
    model/link-adaptation.h
    model/uu-base-station-net-device.h
    model/uu-bearer.h
    model/uu-channel.h
    model/uu-terminal-net-device.h
  LIBRARIES_TO_LINK ${libslot-radio}
  TEST_SOURCES test/uu-test-suite.cc
)
build_as_one_unit(uu)
