# Defines fusionset::shared, ::static, ::fusionset and ::cxx, for both the build tree and the
# installed package. The file that includes this one must first set the FUSIONSET_* variables.

if(FUSIONSET_HAS_SHARED)
  add_library(fusionset::shared SHARED IMPORTED ${FUSIONSET_TARGET_SCOPE})
  set_target_properties(
    fusionset::shared
    PROPERTIES IMPORTED_LOCATION "${FUSIONSET_RUNTIME_DIR}/${FUSIONSET_SHARED_FILE}"
               INTERFACE_INCLUDE_DIRECTORIES "${FUSIONSET_INCLUDE_DIR}")
  if(WIN32)
    set_property(TARGET fusionset::shared
                 PROPERTY IMPORTED_IMPLIB "${FUSIONSET_LIBRARY_DIR}/${FUSIONSET_LINK_FILE}")
  else()
    set_property(TARGET fusionset::shared PROPERTY IMPORTED_SONAME "${FUSIONSET_SONAME}")
  endif()
endif()

if(FUSIONSET_HAS_STATIC)
  add_library(fusionset::static STATIC IMPORTED ${FUSIONSET_TARGET_SCOPE})
  set_target_properties(
    fusionset::static
    PROPERTIES IMPORTED_LOCATION "${FUSIONSET_LIBRARY_DIR}/${FUSIONSET_STATIC_FILE}"
               INTERFACE_INCLUDE_DIRECTORIES "${FUSIONSET_INCLUDE_DIR}"
               INTERFACE_LINK_LIBRARIES "${FUSIONSET_NATIVE_LIBS}")
endif()

add_library(fusionset::fusionset INTERFACE IMPORTED ${FUSIONSET_TARGET_SCOPE})
if(FUSIONSET_HAS_SHARED AND (BUILD_SHARED_LIBS OR NOT FUSIONSET_HAS_STATIC))
  target_link_libraries(fusionset::fusionset INTERFACE fusionset::shared)
else()
  target_link_libraries(fusionset::fusionset INTERFACE fusionset::static)
endif()

add_library(fusionset::cxx INTERFACE IMPORTED ${FUSIONSET_TARGET_SCOPE})
target_link_libraries(fusionset::cxx INTERFACE fusionset::fusionset)
target_compile_features(fusionset::cxx INTERFACE cxx_std_17)
