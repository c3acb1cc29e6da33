build_lib_example(
  NAME rope-link-check
  SOURCE_FILES rope-link-check.cc
  LIBRARIES_TO_LINK ${librope} ${libsidelink} ${libuu}
)
