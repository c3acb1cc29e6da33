build_lib(
  LIBNAME slot-radio
  SOURCE_FILES
    model/emission-mask.cc
    model/mcs-table.cc
    model/occupancy-limit.cc
    model/pool-channel.cc
    model/pool-net-device.cc
    model/resource-selection.cc
    model/rssi-history.cc
    model/sdu-queue.cc
    model/sensing-memory.cc
    model/slot-channel.cc
    model/slot-net-device.cc
    model/transport-block-size.cc
  HEADER_FILES
    model/emission-mask.h
    model/mcs-table.h
    model/numerology.h
    model/occupancy-limit.h
    model/pool-channel.h
    model/pool-net-device.h
    model/resource-selection.h
    model/rssi-history.h
    model/sdu-queue.h
    model/sensing-memory.h
    model/sidelink-resource.h
    model/slot-channel.h
    model/slot-grid.h
    model/slot-net-device.h
    model/transmission.h
    model/transport-block-size.h
  LIBRARIES_TO_LINK ${libradio}
  TEST_SOURCES test/slot-radio-test-suite.cc
)
build_as_one_unit(slot-radio)
