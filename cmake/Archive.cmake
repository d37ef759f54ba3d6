# Configures `cpack` to make an archive of the stripped install tree, which can be unpacked
# anywhere.

if(WIN32)
  set(CPACK_GENERATOR ZIP)
else()
  set(CPACK_GENERATOR TGZ)
endif()
set(CPACK_PACKAGE_FILE_NAME "fusionset-${PROJECT_VERSION}-${rust_target}")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE-MIT")
set(CPACK_STRIP_FILES ON)
include(CPack)
