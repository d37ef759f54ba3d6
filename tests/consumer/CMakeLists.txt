# A project that uses fusionset as a user's would. It fetches the source from FUSIONSET_URL if that
# is set, and otherwise looks for an installed package.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C CXX)

if(FUSIONSET_URL)
  include(FetchContent)
  FetchContent_Declare(fusionset GIT_REPOSITORY "${FUSIONSET_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(fusionset)
else()
  find_package(fusionset 0.1 REQUIRED)
endif()

foreach(target fusionset shared static)
  add_executable(with_${target} main.c)
  target_compile_options(with_${target} PRIVATE -std=c99 -Wall -Wextra -pedantic -Werror)
  target_link_libraries(with_${target} PRIVATE fusionset::${target})
endforeach()

# Ask for C++14, to check that linking fusionset::cxx raises the standard to C++17.
set(CMAKE_CXX_STANDARD 14)
add_executable(with_cxx main.cpp)
target_link_libraries(with_cxx PRIVATE fusionset::cxx)
