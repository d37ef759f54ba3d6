# Installs the libraries, the headers, and the CMake and pkg-config package files. The package files
# use relative paths, so the prefix can be moved.

include(CMakePackageConfigHelpers)

if(NOT FUSIONSET_INSTALL_SHARED AND NOT FUSIONSET_INSTALL_STATIC)
  message(FATAL_ERROR "FUSIONSET_INSTALL_SHARED and FUSIONSET_INSTALL_STATIC are both off.")
endif()

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/fusionset")
if(WIN32)
  set(runtime_dir "${CMAKE_INSTALL_BINDIR}")
else()
  set(runtime_dir "${CMAKE_INSTALL_LIBDIR}")
endif()

configure_package_config_file(
  cmake/fusionsetConfig.cmake.in "${PROJECT_BINARY_DIR}/package/fusionsetConfig.cmake"
  INSTALL_DESTINATION "${package_dir}"
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR runtime_dir)
# A program written for one release works with every later one.
write_basic_package_version_file("${PROJECT_BINARY_DIR}/package/fusionsetConfigVersion.cmake"
                                 COMPATIBILITY AnyNewerVersion)

if(IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}")
  set(pc_prefix "${CMAKE_INSTALL_PREFIX}")
else()
  file(RELATIVE_PATH up "/prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig" "/prefix")
  string(REGEX REPLACE "/$" "" pc_prefix "\${pcfiledir}/${up}")
endif()
# If an install directory is absolute, cmake_path(APPEND) replaces ${prefix} with it.
set(pc_libdir "\${prefix}")
set(pc_includedir "\${prefix}")
cmake_path(APPEND pc_libdir "${CMAKE_INSTALL_LIBDIR}")
cmake_path(APPEND pc_includedir "${CMAKE_INSTALL_INCLUDEDIR}")
list(JOIN FUSIONSET_NATIVE_LIBS " " pc_private)
configure_file(cmake/fusionset.pc.in package/fusionset.pc @ONLY)

install(DIRECTORY include/ TYPE INCLUDE)
install(FILES "${PROJECT_BINARY_DIR}/package/fusionsetConfig.cmake"
              "${PROJECT_BINARY_DIR}/package/fusionsetConfigVersion.cmake"
              cmake/fusionsetTargets.cmake
        DESTINATION "${package_dir}")
install(FILES "${PROJECT_BINARY_DIR}/package/fusionset.pc"
        DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
install(FILES LICENSE-APACHE LICENSE-MIT THIRD-PARTY-NOTICES.txt
        DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/fusionset")

# `cmake --install --strip` strips only targets that CMake linked itself, so this function adds an
# install step for a library that Cargo built.
function(_fusionset_strip_on_request directory name)
  if(NOT CMAKE_STRIP OR msvc_abi)
    return()
  elseif(APPLE AND name STREQUAL FUSIONSET_STATIC_FILE)
    # An archive that has lost its local symbols may not link.
    set(option -S)
  elseif(APPLE)
    set(option -x)
  else()
    set(option --strip-unneeded)
  endif()
  # A relative prefix is relative to the directory where the install script runs, which the script
  # sees as CMAKE_CURRENT_BINARY_DIR.
  string(CONFIGURE [[if(CMAKE_INSTALL_DO_STRIP)
    set(library "${CMAKE_INSTALL_PREFIX}/")
    cmake_path(APPEND library "@directory@" "@name@")
    cmake_path(ABSOLUTE_PATH library BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
    execute_process(COMMAND "@CMAKE_STRIP@" @option@ "$ENV{DESTDIR}${library}"
                    COMMAND_ERROR_IS_FATAL ANY)
  endif()]] code @ONLY)
  install(CODE "${code}")
endfunction()

if(FUSIONSET_INSTALL_SHARED)
  install(PROGRAMS "${FUSIONSET_LIBRARY_DIR}/${FUSIONSET_SHARED_FILE}" DESTINATION "${runtime_dir}")
  install(FILES "${FUSIONSET_LIBRARY_DIR}/${FUSIONSET_LINK_FILE}" TYPE LIB)
  _fusionset_strip_on_request("${runtime_dir}" "${FUSIONSET_SHARED_FILE}")
endif()
if(FUSIONSET_INSTALL_STATIC)
  install(FILES "${FUSIONSET_LIBRARY_DIR}/${FUSIONSET_STATIC_FILE}" TYPE LIB)
  _fusionset_strip_on_request("${CMAKE_INSTALL_LIBDIR}" "${FUSIONSET_STATIC_FILE}")
endif()
