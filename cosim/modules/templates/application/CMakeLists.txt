build_lib(
  LIBNAME MODULE_NAME
  SOURCE_FILES model/FILE_NAME.cc
  HEADER_FILES model/FILE_NAME.h
  LIBRARIES_TO_LINK ${libinternet}
  TEST_SOURCES test/MODULE_NAME-test-suite.cc
)
