build_lib_example(
  NAME uu-handover
  SOURCE_FILES uu-handover.cc
  LIBRARIES_TO_LINK ${libuu}
)
