build_lib_example(
  NAME highway-reception
  SOURCE_FILES highway-reception.cc
  LIBRARIES_TO_LINK ${libradio-validation}
)
