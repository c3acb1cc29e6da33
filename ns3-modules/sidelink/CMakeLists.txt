build_lib(
  LIBNAME sidelink
  SOURCE_FILES
    helper/sidelink-helper.cc
    helper/sidelink-radio.cc
    model/feedback.cc
    model/grant-book.cc
    model/reservation-log.cc
    model/selection.cc
    model/sidelink-attributes.cc
    model/sidelink-channel.cc
    model/sidelink-harq.cc
    model/sidelink-net-device.cc
    model/sidelink-selection.cc
  HEADER_FILES
    helper/sidelink-helper.h
    helper/sidelink-radio.h
    model/feedback.h
    model/grant-book.h
    model/reservation-log.h
    model/selection.h
    model/sidelink-channel.h
    model/sidelink-net-device.h
  LIBRARIES_TO_LINK ${libslot-radio}
  TEST_SOURCES test/sidelink-test-suite.cc test/sidelink-broadcast-test-suite.cc
)
build_as_one_unit(sidelink)
