build_lib_example(
  NAME slot-radio-link-budget
  SOURCE_FILES slot-radio-link-budget.cc
  LIBRARIES_TO_LINK ${libslot-radio}
)
