build_lib(
  LIBNAME slot-radio
  SOURCE_FILES
    model/mcs-table.cc
    model/sdu-queue.cc
    model/slot-channel.cc
    model/slot-net-device.cc
    model/transport-block-size.cc
  HEADER_FILES
    model/mcs-table.h
    model/numerology.h
    model/sdu-queue.h
    model/slot-channel.h
    model/slot-grid.h
    model/slot-net-device.h
    model/transmission.h
    model/transport-block-size.h
  LIBRARIES_TO_LINK ${libradio}
  TEST_SOURCES test/slot-radio-test-suite.cc
)
build_as_one_unit(slot-radio)
