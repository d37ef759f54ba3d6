# Builds libfusionset with Cargo, and installs it as a CMake and pkg-config package.
cmake_minimum_required(VERSION 3.21)

file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/Cargo.toml" version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(fusionset VERSION "${version}" LANGUAGES C)

include(GNUInstallDirs)

option(FUSIONSET_INSTALL "Install fusionset" ${PROJECT_IS_TOP_LEVEL})
option(FUSIONSET_INSTALL_SHARED "Install the shared library" ON)
option(FUSIONSET_INSTALL_STATIC "Install the static library" ON)

include(cmake/Rust.cmake)
include(cmake/Cargo.cmake)

set(FUSIONSET_INCLUDE_DIR "${PROJECT_SOURCE_DIR}/include")
set(FUSIONSET_LIBRARY_DIR "${PROJECT_BINARY_DIR}/lib")
set(FUSIONSET_RUNTIME_DIR "${FUSIONSET_LIBRARY_DIR}")
set(FUSIONSET_HAS_SHARED ON)
set(FUSIONSET_HAS_STATIC ON)
set(FUSIONSET_TARGET_SCOPE GLOBAL)
include(cmake/fusionsetTargets.cmake)
add_dependencies(fusionset::shared fusionset_cargo)
add_dependencies(fusionset::static fusionset_cargo)

if(FUSIONSET_INSTALL)
  include(cmake/Install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/Archive.cmake)
  endif()
endif()
