build_lib(
  LIBNAME relay
  SOURCE_FILES
    helper/relay-helper.cc
    model/ip-start.cc
    model/pc5-links.cc
    model/period-detector.cc
    model/relay-address.cc
    model/relay-endpoint.cc
    model/relay-fallback.cc
    model/relay-finder.cc
    model/relay-gateway-net-device.cc
    model/relay-header.cc
    model/relay-host-net-device.cc
    model/relay-net-device.cc
    model/relay-repair.cc
    model/route-schedule.cc
    model/route-tag.cc
  HEADER_FILES
    helper/relay-helper.h
    model/ip-start.h
    model/pc5-links.h
    model/period-detector.h
    model/relay-address.h
    model/relay-endpoint.h
    model/relay-fallback.h
    model/relay-finder.h
    model/relay-gateway-net-device.h
    model/relay-header.h
    model/relay-host-net-device.h
    model/relay-net-device.h
    model/route-schedule.h
    model/route-tag.h
  LIBRARIES_TO_LINK ${libinternet} ${libsidelink} ${libuu}
  TEST_SOURCES test/relay-repair-test-suite.cc test/relay-test-suite.cc
)
