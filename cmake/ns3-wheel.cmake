# Makes the libraries of the ns3 wheel available as ${libcore}, ${libnetwork} and so on.
# The wheel's own ns3Config.cmake names folders of the machine that built it, so it is of no use.

find_package(Python REQUIRED COMPONENTS Interpreter)
execute_process(
  COMMAND ${Python_EXECUTABLE} -c
          "import importlib.metadata as m; print(m.distribution('ns3').locate_file('ns3'))"
  OUTPUT_VARIABLE NS3_ROOT
  OUTPUT_STRIP_TRAILING_WHITESPACE
  RESULT_VARIABLE ns3_lookup_status
  ERROR_QUIET)
if(NOT ns3_lookup_status EQUAL 0)
  message(FATAL_ERROR "${Python_EXECUTABLE} has no ns-3. Run: pip install ns3==3.44.post0")
endif()

add_library(ns3-headers INTERFACE)
target_include_directories(ns3-headers SYSTEM INTERFACE ${NS3_ROOT}/include)
target_include_directories(ns3-headers INTERFACE ${PROJECT_BINARY_DIR}/include)
# The wheel was built with these, and inline code in its headers must agree with it.
target_compile_definitions(ns3-headers INTERFACE NS3_LOG_ENABLE NS3_ASSERT_ENABLE __LINUX__)
# The wheel's libraries find their own dependencies at run time, but not at link time.
target_link_options(ns3-headers INTERFACE LINKER:--allow-shlib-undefined)

file(GLOB ns3_libraries ${NS3_ROOT}/lib64/libns3.44-*.so)
foreach(library ${ns3_libraries})
  string(REGEX REPLACE ".*/libns3\\.44-(.*)\\.so" "\\1" name ${library})
  add_library(ns3::${name} SHARED IMPORTED)
  set_target_properties(ns3::${name} PROPERTIES IMPORTED_LOCATION ${library})
  set(lib${name} ns3::${name})
endforeach()

# Stock modules get the dependencies of a library along with it.
target_link_libraries(ns3::network INTERFACE ns3::core ns3::stats)
target_link_libraries(ns3::mobility INTERFACE ns3::network)
target_link_libraries(ns3::propagation INTERFACE ns3::mobility)
target_link_libraries(ns3::internet INTERFACE ns3::network ns3::traffic-control)
foreach(name applications aodv olsr)
  target_link_libraries(ns3::${name} INTERFACE ns3::internet)
endforeach()
