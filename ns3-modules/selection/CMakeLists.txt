build_lib(
  LIBNAME selection
  SOURCE_FILES
    model/agent-hub.cc
    model/cloud-selection.cc
    model/granted-selection.cc
    model/python-selection.cc
    model/sensed-facts.cc
  HEADER_FILES
    model/agent-hub.h
    model/cloud-selection.h
    model/granted-selection.h
    model/python-selection.h
    model/sensed-facts.h
  LIBRARIES_TO_LINK ${libslot-radio} ${libstation}
)
build_as_one_unit(selection)
