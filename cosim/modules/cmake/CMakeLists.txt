# Builds users' modules against the installed package. cosim/modules/build.py sets the variables.
cmake_minimum_required(VERSION 3.22)
project(cosim-modules LANGUAGES C CXX)

set(MODULE_INSTALL_DIR .)
include(build-lib.cmake)
set(MODULE_INSTALL_RPATH "${COSIM_ROOT}/lib;${NS3_ROOT}/lib64")
import_ns3_libraries(${COSIM_ROOT}/lib)
target_include_directories(ns3-headers SYSTEM INTERFACE ${COSIM_ROOT}/include)
target_link_libraries(ns3-headers INTERFACE ${libcore})
# A function that is declared and never written is then a build error, and not a crash on loading.
string(APPEND CMAKE_SHARED_LINKER_FLAGS " -Wl,--no-undefined")

# A build is found again by its content, so it must not hold the place where it was made.
foreach(folder IN LISTS MODULE_FOLDERS)
  cmake_path(GET folder PARENT_PATH parent)
  add_compile_options("-fmacro-prefix-map=${parent}/=")
endforeach()
add_ns3_modules(${MODULE_FOLDERS})
