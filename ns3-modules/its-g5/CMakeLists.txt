build_lib(
  LIBNAME its-g5
  SOURCE_FILES
    helper/its-g5-radio.cc
    model/adaptive-dcc.cc
    model/channel-access.cc
    model/fading-frame-errors.cc
    model/its-g5-channel.cc
    model/its-g5-net-device.cc
    model/its-g5-reception.cc
    model/medium-monitor.cc
    model/ofdm.cc
  HEADER_FILES
    helper/its-g5-radio.h
    model/adaptive-dcc.h
    model/channel-access.h
    model/fading-frame-errors.h
    model/its-g5-channel.h
    model/its-g5-net-device.h
    model/medium-monitor.h
    model/ofdm.h
  LIBRARIES_TO_LINK ${libradio} ${libwifi}
  TEST_SOURCES test/its-g5-test-suite.cc
)
build_as_one_unit(its-g5)
