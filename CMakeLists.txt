cmake_minimum_required(VERSION 3.22)
project(rope-cosim LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wno-unused-parameter -fno-math-errno)

include(cmake/ns3-wheel.cmake)
include(cmake/build-lib.cmake)

# The modules' test suites and examples are built only through this target.
add_custom_target(module-tests)
enable_testing()
add_ns3_modules(${PROJECT_SOURCE_DIR}/ns3-modules)

add_library(routing MODULE pyrope/routing/native/ranking.cc)
install(TARGETS routing LIBRARY DESTINATION pyrope/_installed)

install(DIRECTORY scenarios/ DESTINATION cosim/_installed/scenarios FILES_MATCHING PATTERN "*.json")
