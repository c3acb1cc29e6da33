build_lib(
  LIBNAME geonet
  SOURCE_FILES
    model/earth-frame.cc
    model/geonet-domain.cc
    model/geonet-forwarding.cc
    model/geonet-pdu.cc
    model/geonet-router.cc
    model/location-table.cc
    model/signed-envelope.cc
  HEADER_FILES
    model/byte-cursor.h
    model/earth-frame.h
    model/geonet-domain.h
    model/geonet-pdu.h
    model/geonet-router.h
    model/location-table.h
    model/signed-envelope.h
  LIBRARIES_TO_LINK ${libradio}
  TEST_SOURCES test/geonet-pdu-test-suite.cc test/geonet-test-suite.cc
)
build_as_one_unit(geonet)
target_link_libraries(geonet-test ${libsidelink} ${libits-g5})
