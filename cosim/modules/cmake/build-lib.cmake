# build_lib and its kin with ns-3's own arguments, so that a module's CMakeLists.txt reads the same
# here as in ns-3's contrib folder.
#
# Set before: MODULE_INSTALL_DIR, which gets lib/ and include/, and MODULE_INSTALL_RPATH.

include(${CMAKE_CURRENT_LIST_DIR}/ns3-wheel.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/top-level.cmake)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

# Test suites, examples and other programs are built only through this target.
add_custom_target(module-tests)
enable_testing()
add_library(cosim-test-main OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/test-main.cc)
target_link_libraries(cosim-test-main PRIVATE ns3-headers)

function(add_ns3_modules)
  set(contrib_libs_to_build "")
  foreach(folder IN LISTS ARGN)
    file(READ ${folder}/CMakeLists.txt content)
    if(content MATCHES "LIBNAME[ \t\r\n]+\"?([A-Za-z0-9_.+-]+)")
      set(name ${CMAKE_MATCH_1})
    else()
      cmake_path(GET folder FILENAME name)
    endif()
    if(DEFINED lib${name})
      message(FATAL_ERROR "There is a module called ${name} already. Rename ${folder}.")
    endif()
    # Named before any is read, so that modules can depend on each other in any order.
    set(lib${name} ${name})
    set(lib${name}-obj ${name})
    list(APPEND contrib_libs_to_build ${name})
  endforeach()
  set(ns3-all-enabled-modules ${libs_to_build} ${contrib_libs_to_build})
  set(folders ${ARGN})
  foreach(folder name IN ZIP_LISTS folders contrib_libs_to_build)
    foreach(parent contrib src)
      file(CREATE_LINK ${folder} ${PROJECT_SOURCE_PATH}/${parent}/${name} SYMBOLIC)
    endforeach()
    add_subdirectory(${folder} modules/${name})
  endforeach()
endfunction()

function(build_lib)
  set(lists SOURCE_FILES HEADER_FILES PRIVATE_HEADER_FILES DEPRECATED_HEADER_FILES
            LIBRARIES_TO_LINK TEST_SOURCES MODULE_ENABLED_FEATURES)
  cmake_parse_arguments(BLIB "IGNORE_PCH;GENERATE_EXPORT_HEADER" "LIBNAME" "${lists}" ${ARGN})
  set(name ${BLIB_LIBNAME})
  # A module of headers alone still gets a library for others to link.
  file(CONFIGURE OUTPUT nothing.cc CONTENT "")
  add_library(${name} SHARED ${BLIB_SOURCE_FILES} ${CMAKE_CURRENT_BINARY_DIR}/nothing.cc)
  add_library(ns3::${name} ALIAS ${name})
  # The plain form, which modules use on this target too, and which cannot be mixed with the other.
  target_link_libraries(${name} ns3-headers ${BLIB_LIBRARIES_TO_LINK})
  get_directory_property(included INCLUDE_DIRECTORIES)
  target_include_directories(${name} INTERFACE ${included})
  set_target_properties(${name} PROPERTIES OUTPUT_NAME ns${NS3_VER}-${name} INSTALL_RPATH
                                           "$ORIGIN;${MODULE_INSTALL_RPATH}")
  install(TARGETS ${name} LIBRARY DESTINATION ${MODULE_INSTALL_DIR}/lib)

  if(BLIB_GENERATE_EXPORT_HEADER)
    include(GenerateExportHeader)
    generate_export_header(${name} EXPORT_FILE_NAME ${name}-export.h)
    list(APPEND BLIB_PRIVATE_HEADER_FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}-export.h)
  endif()
  _publish_headers(${BLIB_HEADER_FILES} ${BLIB_PRIVATE_HEADER_FILES}
                   ${BLIB_DEPRECATED_HEADER_FILES})
  _write_module_header(${name} ${BLIB_HEADER_FILES})

  if(BLIB_TEST_SOURCES)
    build_exec(EXECNAME ${name}-test SOURCE_FILES ${BLIB_TEST_SOURCES} LIBRARIES_TO_LINK ${name}
                                                  cosim-test-main)
    target_compile_definitions(${name}-test
                               PRIVATE NS_TEST_SOURCEDIR="${CMAKE_CURRENT_SOURCE_DIR}/test")
    set(test${name} ${name}-test PARENT_SCOPE)
    add_test(NAME ${name} COMMAND ${name}-test)
    set_tests_properties(${name} PROPERTIES LABELS suite)
  endif()
  foreach(folder example examples)
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
      add_subdirectory(${folder})
    endif()
  endforeach()
endfunction()

function(build_exec)
  set(values EXECNAME EXECNAME_PREFIX EXECUTABLE_DIRECTORY_PATH INSTALL_DIRECTORY_PATH)
  cmake_parse_arguments(ARG "IGNORE_PCH;STANDALONE" "${values}"
                        "SOURCE_FILES;HEADER_FILES;LIBRARIES_TO_LINK;DEFINITIONS" ${ARGN})
  set(name ${ARG_EXECNAME_PREFIX}${ARG_EXECNAME})
  add_executable(${name} EXCLUDE_FROM_ALL ${ARG_SOURCE_FILES})
  add_dependencies(module-tests ${name})
  target_link_libraries(${name} ns3-headers ${ARG_LIBRARIES_TO_LINK})
  target_compile_definitions(${name} PRIVATE ${ARG_DEFINITIONS})
endfunction()

function(build_lib_example)
  cmake_parse_arguments(ARG "IGNORE_PCH" "NAME" "SOURCE_FILES;HEADER_FILES;LIBRARIES_TO_LINK"
                        ${ARGN})
  build_exec(EXECNAME ${ARG_NAME} SOURCE_FILES ${ARG_SOURCE_FILES} LIBRARIES_TO_LINK
                                  ${BLIB_LIBNAME} ${ARG_LIBRARIES_TO_LINK})
  add_test(NAME ${ARG_NAME} COMMAND ${ARG_NAME})
  set_tests_properties(${ARG_NAME} PROPERTIES LABELS example)
endfunction()

# Makes each header available as "ns3/NAME.h".
function(_publish_headers)
  foreach(header IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH header NORMALIZE)
    cmake_path(GET header FILENAME file)
    if(NOT EXISTS ${header})
      message(FATAL_ERROR "${header} does not exist. Mend ${CMAKE_CURRENT_LIST_FILE}.")
    endif()
    file(CONFIGURE OUTPUT ${CMAKE_HEADER_OUTPUT_DIRECTORY}/${file} CONTENT
         "#include \"${header}\"\n" @ONLY)
    install(FILES ${header} DESTINATION ${MODULE_INSTALL_DIR}/include/ns3)
  endforeach()
endfunction()

function(_write_module_header module)
  set(content "#pragma once\n")
  foreach(header IN LISTS ARGN)
    cmake_path(GET header FILENAME file)
    string(APPEND content "#include \"ns3/${file}\"\n")
  endforeach()
  set(output ${CMAKE_HEADER_OUTPUT_DIRECTORY}/${module}-module.h)
  file(CONFIGURE OUTPUT ${output} CONTENT "${content}" @ONLY)
  install(FILES ${output} DESTINATION ${MODULE_INSTALL_DIR}/include/ns3)
endfunction()
