build_lib_example(
  NAME relay-two-hops
  SOURCE_FILES relay-two-hops.cc
  LIBRARIES_TO_LINK ${librelay} ${libapplications} ${libsidelink} ${libuu}
)
build_lib_example(
  NAME relay-scripted-drive
  SOURCE_FILES relay-scripted-drive.cc
  LIBRARIES_TO_LINK ${librelay} ${libgemv} ${libsidelink} ${libuu}
)
