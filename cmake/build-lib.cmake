# build_lib and build_lib_example with ns-3's own arguments, so that a module's CMakeLists.txt
# reads the same here as in ns-3's contrib folder.

function(add_ns3_modules folder)
  file(GLOB list_files CONFIGURE_DEPENDS ${folder}/*/CMakeLists.txt)
  set(modules "")
  foreach(list_file ${list_files})
    cmake_path(GET list_file PARENT_PATH module)
    cmake_path(GET module FILENAME name)
    # Named before any is read, so that modules can depend on each other in any order.
    set(lib${name} ${name})
    list(APPEND modules ${name})
  endforeach()
  foreach(name ${modules})
    add_subdirectory(${folder}/${name} modules/${name})
  endforeach()
endfunction()

function(build_lib)
  cmake_parse_arguments(ARG "" "LIBNAME" "SOURCE_FILES;HEADER_FILES;LIBRARIES_TO_LINK;TEST_SOURCES"
                        ${ARGN})
  add_library(${ARG_LIBNAME} SHARED ${ARG_SOURCE_FILES})
  target_link_libraries(${ARG_LIBNAME} PUBLIC ns3-headers ${ARG_LIBRARIES_TO_LINK})
  set_target_properties(
    ${ARG_LIBNAME}
    PROPERTIES OUTPUT_NAME ns3.44-${ARG_LIBNAME}
               LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
               INSTALL_RPATH "$ORIGIN;$ORIGIN/../../../ns3/lib64")
  install(TARGETS ${ARG_LIBNAME} LIBRARY DESTINATION cosim/_installed/lib)
  _publish_headers(${ARG_LIBNAME} "${ARG_HEADER_FILES}")

  if(ARG_TEST_SOURCES)
    add_executable(${ARG_LIBNAME}-test EXCLUDE_FROM_ALL ${ARG_TEST_SOURCES}
                                       ${PROJECT_SOURCE_DIR}/cmake/test-main.cc)
    add_dependencies(module-tests ${ARG_LIBNAME}-test)
    target_link_libraries(${ARG_LIBNAME}-test PRIVATE ${ARG_LIBNAME})
    add_test(NAME ${ARG_LIBNAME} COMMAND ${ARG_LIBNAME}-test --suite=${ARG_LIBNAME} --verbose)
  endif()
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/examples/CMakeLists.txt)
    add_subdirectory(examples)
  endif()
endfunction()

function(build_lib_example)
  cmake_parse_arguments(ARG "" "NAME" "SOURCE_FILES;LIBRARIES_TO_LINK" ${ARGN})
  add_executable(${ARG_NAME} EXCLUDE_FROM_ALL ${ARG_SOURCE_FILES})
  add_dependencies(module-tests ${ARG_NAME})
  target_link_libraries(${ARG_NAME} PRIVATE ns3-headers ${ARG_LIBRARIES_TO_LINK})
  set_target_properties(${ARG_NAME} PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                               ${PROJECT_BINARY_DIR}/examples)
  add_test(NAME ${ARG_NAME} COMMAND ${ARG_NAME})
endfunction()

# Makes each header available as "ns3/NAME.h", and all of them as "ns3/MODULE-module.h".
function(_publish_headers module headers)
  set(public ${PROJECT_BINARY_DIR}/include/ns3)
  set(includes "")
  foreach(header ${headers})
    cmake_path(GET header FILENAME name)
    file(CONFIGURE OUTPUT ${public}/${name} CONTENT
         "#include \"${CMAKE_CURRENT_SOURCE_DIR}/${header}\"\n" @ONLY)
    string(APPEND includes "#include \"ns3/${name}\"\n")
  endforeach()
  file(CONFIGURE OUTPUT ${public}/${module}-module.h CONTENT "${includes}" @ONLY)
  install(FILES ${headers} ${public}/${module}-module.h DESTINATION cosim/_installed/include/ns3)
endfunction()
