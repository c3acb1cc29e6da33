# Makes the libraries of the ns3 wheel available as ${libcore}, ${libnetwork} and so on.
# The wheel's own ns3Config.cmake names folders of the machine that built it, so it is of no use.

if(NOT NS3_ROOT)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  execute_process(
    COMMAND ${Python_EXECUTABLE} -c
            "import importlib.metadata as m; print(m.distribution('ns3').locate_file('ns3'))"
    OUTPUT_VARIABLE NS3_ROOT
    OUTPUT_STRIP_TRAILING_WHITESPACE
    RESULT_VARIABLE ns3_lookup_status
    ERROR_QUIET)
  if(NOT ns3_lookup_status EQUAL 0)
    message(FATAL_ERROR "${Python_EXECUTABLE} has no ns-3. Run: make install")
  endif()
endif()
set(Python3_EXECUTABLE ${Python_EXECUTABLE})
file(GLOB core RELATIVE ${NS3_ROOT}/lib64 ${NS3_ROOT}/lib64/libns*-core.so)
string(REGEX REPLACE "^libns(.*)-core\\.so$" "\\1" NS3_VER "${core}")

add_library(ns3-headers INTERFACE)
target_include_directories(ns3-headers SYSTEM INTERFACE ${NS3_ROOT}/include)
target_include_directories(ns3-headers INTERFACE ${PROJECT_BINARY_DIR}/include)
# The wheel was built with these, and inline code in its headers must agree with it.
target_compile_definitions(ns3-headers INTERFACE NS3_LOG_ENABLE NS3_ASSERT_ENABLE __LINUX__)
# The wheel's libraries find their own dependencies at run time, but not at link time. A library
# that is only named by a TypeId must be linked all the same.
target_link_options(ns3-headers INTERFACE LINKER:--allow-shlib-undefined LINKER:--no-as-needed)

# Each library brings along those that it was linked to, as in ns-3's own build.
function(import_ns3_libraries folder)
  file(GLOB libraries ${folder}/libns${NS3_VER}-*.so)
  foreach(library IN LISTS libraries)
    string(REGEX REPLACE ".*/libns${NS3_VER}-(.*)\\.so" "\\1" name ${library})
    file(STRINGS ${library} needs REGEX "^libns${NS3_VER}-.*\\.so$")
    list(TRANSFORM needs REPLACE "libns${NS3_VER}-(.*)\\.so" "ns3::\\1")
    list(REMOVE_ITEM needs ns3::${name})
    add_library(ns3::${name} SHARED IMPORTED)
    set_target_properties(ns3::${name} PROPERTIES IMPORTED_LOCATION ${library}
                                                  INTERFACE_LINK_LIBRARIES "${needs}")
    set(lib${name} ns3::${name} PARENT_SCOPE)
    list(APPEND libs_to_build ${name})
  endforeach()
  set(libs_to_build ${libs_to_build} PARENT_SCOPE)
endfunction()

import_ns3_libraries(${NS3_ROOT}/lib64)
