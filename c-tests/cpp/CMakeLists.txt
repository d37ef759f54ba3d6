# Builds the C++ suite against the shared and the static library of an installed package.
# .ci/build-suites uses it to test other platforms.
cmake_minimum_required(VERSION 3.21)
project(cpp_suite LANGUAGES CXX)

enable_testing()
find_package(fusionset REQUIRED)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(suite OBJECT ${sources})
target_link_libraries(suite PRIVATE fusionset::cxx)
if(MSVC)
  target_compile_options(suite PRIVATE /bigobj)
endif()

foreach(linkage shared static)
  add_executable(${linkage}_suite $<TARGET_OBJECTS:suite>)
  target_link_libraries(${linkage}_suite PRIVATE fusionset::${linkage} Threads::Threads)
  add_test(NAME ${linkage} COMMAND ${linkage}_suite)
endforeach()
