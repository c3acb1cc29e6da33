build_lib(
  LIBNAME chatter
  SOURCE_FILES chatter.cc
  LIBRARIES_TO_LINK ${libinternet} ${libmobility}
)
