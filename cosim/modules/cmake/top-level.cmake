# What a module can expect of ns-3's own top-level CMakeLists.txt.

foreach(check IncludeFile IncludeFileCXX IncludeFiles FunctionExists SymbolExists TypeSize
              CXXSourceCompiles CXXCompilerFlag)
  include(Check${check})
endforeach()
include(GNUInstallDirs)
include(ProcessorCount)
ProcessorCount(NumThreads)
find_package(PkgConfig QUIET)
find_package(Threads QUIET)

# It stands for ns-3's root: each module is linked into its contrib/ and src/.
set(PROJECT_SOURCE_PATH ${PROJECT_BINARY_DIR}/ns-3)
file(MAKE_DIRECTORY ${PROJECT_SOURCE_PATH}/contrib ${PROJECT_SOURCE_PATH}/src)
add_compile_definitions(PROJECT_SOURCE_PATH="${PROJECT_SOURCE_PATH}" NS3_BUILD_PROFILE_RELEASE)
set(build_profile release)
set(build_profile_suffix "")

# The wheel has no headers for any optional library.
set(CMAKE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_HEADER_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/include/ns3)
foreach(feature EIGEN GSL MPI SQLITE PYTHON_BINDINGS VISUALIZER EMU TAP FDNETDEV)
  set(ENABLE_${feature} OFF)
endforeach()
set(ENABLE_EXAMPLES ON)
set(ENABLE_TESTS ON)
set(HIGHLIGHTED_STATUS STATUS)

set(NS3_EXAMPLES ON)
set(NS3_TESTS ON)
set(NS3_ASSERT ON)
set(NS3_LOG ON)

function(subdirlist result parent)
  file(GLOB entries RELATIVE ${parent} ${parent}/*)
  foreach(entry IN LISTS entries)
    if(NOT IS_DIRECTORY ${parent}/${entry})
      list(REMOVE_ITEM entries ${entry})
    endif()
  endforeach()
  set(${result} ${entries} PARENT_SCOPE)
endfunction()

macro(build_example)
  build_lib_example(${ARGV})
endmacro()
