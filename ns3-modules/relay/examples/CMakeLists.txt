build_lib_example(
  NAME relay-two-hops
  SOURCE_FILES relay-two-hops.cc
  LIBRARIES_TO_LINK ${librelay} ${libapplications}
)
