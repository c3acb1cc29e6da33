build_lib(
  LIBNAME gemv
  SOURCE_FILES
    model/gemv-formulas.cc
    model/gemv-propagation-loss-model.cc
    model/link-formula.cc
    model/single-interaction-rays.cc
    model/small-scale-term.cc
    model/vehicle-diffraction.cc
  HEADER_FILES
    model/gemv-formulas.h
    model/gemv-propagation-loss-model.h
    model/link-formula.h
    model/single-interaction-rays.h
    model/small-scale-term.h
    model/vehicle-diffraction.h
  LIBRARIES_TO_LINK ${libgeometry} ${libpropagation}
  TEST_SOURCES test/gemv-test-suite.cc
)
build_as_one_unit(gemv)
