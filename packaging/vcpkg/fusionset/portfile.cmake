# An overlay port. It builds the checkout that it lies in, with the installed Cargo.
get_filename_component(SOURCE_PATH "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

string(COMPARE EQUAL "${VCPKG_LIBRARY_LINKAGE}" dynamic shared)
string(COMPARE EQUAL "${VCPKG_LIBRARY_LINKAGE}" static static)

# The library is always optimised, so it is built once and copied into debug/.
set(triplet_build_type "${VCPKG_BUILD_TYPE}")
set(VCPKG_BUILD_TYPE release)
vcpkg_cmake_configure(SOURCE_PATH "${SOURCE_PATH}"
                      OPTIONS "-DFUSIONSET_INSTALL_SHARED=${shared}" "-DFUSIONSET_INSTALL_STATIC=${static}")
vcpkg_cmake_install()
vcpkg_cmake_config_fixup(CONFIG_PATH lib/cmake/fusionset)
if(NOT triplet_build_type)
  unset(VCPKG_BUILD_TYPE)
  file(GLOB binaries "${CURRENT_PACKAGES_DIR}/bin" "${CURRENT_PACKAGES_DIR}/lib")
  file(COPY ${binaries} DESTINATION "${CURRENT_PACKAGES_DIR}/debug")
endif()
vcpkg_fixup_pkgconfig()

file(GLOB licences "${CURRENT_PACKAGES_DIR}/share/doc/fusionset/*")
vcpkg_install_copyright(FILE_LIST ${licences})
file(REMOVE_RECURSE "${CURRENT_PACKAGES_DIR}/share/doc")
