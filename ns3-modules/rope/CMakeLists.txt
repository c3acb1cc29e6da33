build_lib(
  LIBNAME rope
  SOURCE_FILES
    helper/rope-protocol.cc
    model/link-assessment.cc
    model/neighbour-log.cc
    model/rope-agent.cc
    model/rope-cloud.cc
    model/rope-endpoint.cc
    model/rope-header.cc
    model/rope-messages.cc
    model/rope-order-sender.cc
    model/rope-surveyor.cc
  HEADER_FILES
    helper/rope-protocol.h
    model/link-assessment.h
    model/neighbour-log.h
    model/rope-agent.h
    model/rope-cloud.h
    model/rope-endpoint.h
    model/rope-header.h
    model/rope-messages.h
    model/rope-order-sender.h
    model/rope-rows.h
    model/rope-surveyor.h
  LIBRARIES_TO_LINK ${librelay}
  TEST_SOURCES test/rope-orders-test-suite.cc test/rope-test-suite.cc
)
build_as_one_unit(rope)
target_link_libraries(rope-test ${libsidelink} ${libuu})
