build_lib(
  LIBNAME radio
  SOURCE_FILES
    model/disc-index.cc
    model/measurement-errors.cc
    model/plain-net-device.cc
    model/radio-channel.cc
    model/radio-frame.cc
    model/radio-net-device.cc
    model/send-handle.cc
    model/slot-scheduler.cc
    model/uu-radio.cc
    model/v2v-radio.cc
  HEADER_FILES
    model/disc-index.h
    model/measurement-errors.h
    model/plain-net-device.h
    model/plain-tag.h
    model/radio-channel.h
    model/radio-frame.h
    model/radio-net-device.h
    model/reception-tag.h
    model/send-handle.h
    model/slot-scheduler.h
    model/traffic-tag.h
    model/uu-radio.h
    model/v2v-radio.h
  LIBRARIES_TO_LINK ${libgeometry}
  TEST_SOURCES test/radio-test-suite.cc
)
build_as_one_unit(radio)
