build_lib(
  LIBNAME relay
  SOURCE_FILES
    helper/relay-protocol.cc
    model/relay-endpoint.cc
    model/relay-fallback.cc
    model/relay-finder.cc
    model/relay-gateway-net-device.cc
    model/relay-net-device.cc
    model/relay-repair.cc
    model/route-schedule.cc
    model/steady-flow.cc
  HEADER_FILES
    helper/relay-helper.h
    helper/relay-protocol.h
    model/relay-endpoint.h
    model/relay-fallback.h
    model/relay-finder.h
    model/relay-gateway-net-device.h
    model/relay-net-device.h
    model/route-schedule.h
    model/steady-flow.h
  LIBRARIES_TO_LINK ${libcosim-bridge}
  TEST_SOURCES test/relay-repair-test-suite.cc test/relay-test-suite.cc
)
build_as_one_unit(relay)
target_link_libraries(relay-test ${libgemv} ${libsidelink} ${libuu})
