# Builds the C suite against the shared and the static library of an installed package.
# .ci/build-suites uses it to test other platforms.
cmake_minimum_required(VERSION 3.21)
project(c_suite LANGUAGES C)

enable_testing()
find_package(fusionset REQUIRED)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(suite OBJECT ${sources})
target_compile_options(suite PRIVATE -std=c99 -O2 -Wall -Wextra -pedantic -Werror)
target_link_libraries(suite PRIVATE fusionset::shared)

foreach(linkage shared static)
  add_executable(${linkage}_suite $<TARGET_OBJECTS:suite>)
  target_link_libraries(${linkage}_suite PRIVATE fusionset::${linkage} Threads::Threads m)
  add_test(NAME ${linkage} COMMAND ${linkage}_suite)
endforeach()
# macOS has no static C library.
if(NOT APPLE)
  target_link_options(static_suite PRIVATE -static)
endif()
