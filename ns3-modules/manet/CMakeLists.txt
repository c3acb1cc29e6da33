build_lib(
  LIBNAME manet
  SOURCE_FILES
    helper/manet-helper.cc
    model/aodv-feedback.cc
    model/manet-routing.cc
  HEADER_FILES
    helper/manet-helper.h
    model/aodv-feedback.h
    model/manet-routing.h
  LIBRARIES_TO_LINK ${libaodv} ${libstation}
  TEST_SOURCES test/manet-test-suite.cc
)
build_as_one_unit(manet)
target_link_libraries(manet-test ${libsidelink} ${libuu})
