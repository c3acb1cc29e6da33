build_lib_example(
  NAME MODULE_NAME-example
  SOURCE_FILES MODULE_NAME-example.cc
  LIBRARIES_TO_LINK ${libMODULE_NAME}
)
