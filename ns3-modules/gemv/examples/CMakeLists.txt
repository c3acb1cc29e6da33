build_lib_example(
  NAME gemv-street-corner
  SOURCE_FILES gemv-street-corner.cc
  LIBRARIES_TO_LINK ${libgemv}
)
