build_lib_example(
  NAME street-corner
  SOURCE_FILES street-corner.cc
  LIBRARIES_TO_LINK ${libstreet}
)
