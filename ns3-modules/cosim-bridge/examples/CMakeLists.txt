build_lib_example(
  NAME bridge-scripted-drive
  SOURCE_FILES bridge-scripted-drive.cc
  LIBRARIES_TO_LINK ${libcosim-bridge}
)
