build_lib(
  LIBNAME awareness
  SOURCE_FILES
    helper/beacon-protocol.cc
    model/awareness-header.cc
    model/beacon-sender.cc
    model/cam-rules.cc
    model/reception-meter.cc
    model/reception-tally.cc
  HEADER_FILES
    helper/beacon-protocol.h
    model/awareness-header.h
    model/beacon-sender.h
    model/cam-rules.h
    model/reception-meter.h
    model/reception-rows.h
    model/reception-tally.h
  LIBRARIES_TO_LINK ${libcosim-bridge}
  TEST_SOURCES test/awareness-test-suite.cc
)
build_as_one_unit(awareness)
