build_exec(
  EXECNAME lte-baseline
  SOURCE_FILES lte-baseline.cc
  LIBRARIES_TO_LINK ${liblte} ${libapplications}
)
