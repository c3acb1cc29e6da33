build_lib_example(
  NAME sidelink-udp-echo
  SOURCE_FILES sidelink-udp-echo.cc
  LIBRARIES_TO_LINK ${libsidelink} ${libapplications}
)
