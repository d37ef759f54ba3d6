# The target fusionset_cargo, which builds both libraries into <build>/lib, and the variables that
# name them:
#
#   FUSIONSET_SHARED_FILE   what a program loads
#   FUSIONSET_SONAME        the name that it asks for (not on Windows)
#   FUSIONSET_LINK_FILE     what the linker is given: a symbolic link, or the import library
#   FUSIONSET_STATIC_FILE   the static library
#   FUSIONSET_NATIVE_LIBS   what the static library needs

find_program(FUSIONSET_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin"
             "$ENV{USERPROFILE}/.cargo/bin")
if(NOT FUSIONSET_CARGO)
  message(FATAL_ERROR "fusionset is built with Cargo, which was not found. Install Rust.")
endif()
cmake_path(GET FUSIONSET_CARGO PARENT_PATH cargo_dir)
find_program(FUSIONSET_RUSTC rustc HINTS "${cargo_dir}" REQUIRED)

set(target_flags "")
set(cargo_output "${PROJECT_BINARY_DIR}/cargo/release")
if(FUSIONSET_RUST_TARGET)
  set(target_flags --target "${FUSIONSET_RUST_TARGET}")
  set(cargo_output "${PROJECT_BINARY_DIR}/cargo/${FUSIONSET_RUST_TARGET}/release")
elseif(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "Set FUSIONSET_RUST_TARGET to cross-compile fusionset.")
endif()

# The ABI only ever grows, so this number stays whatever the version.
set(abi 0)
set(link_flags "")
set(environment "")
# Clang can use Microsoft's ABI and file names without taking its command line.
if(MSVC OR CMAKE_C_SIMULATE_ID STREQUAL "MSVC")
  set(msvc_abi TRUE)
else()
  set(msvc_abi FALSE)
endif()
if(WIN32)
  set(cargo_shared fusionset.dll)
  set(FUSIONSET_SHARED_FILE fusionset.dll)
  if(msvc_abi)
    set(FUSIONSET_LINK_FILE fusionset.dll.lib)
    set(FUSIONSET_STATIC_FILE fusionset.lib)
  else()
    set(FUSIONSET_LINK_FILE libfusionset.dll.a)
    set(FUSIONSET_STATIC_FILE libfusionset.a)
  endif()
elseif(APPLE)
  set(cargo_shared libfusionset.dylib)
  set(FUSIONSET_SHARED_FILE "libfusionset.${abi}.dylib")
  set(FUSIONSET_SONAME "@rpath/${FUSIONSET_SHARED_FILE}")
  set(FUSIONSET_LINK_FILE libfusionset.dylib)
  set(FUSIONSET_STATIC_FILE libfusionset.a)
  set(link_flags "-Clink-arg=-Wl,-install_name,${FUSIONSET_SONAME}"
                 "-Clink-arg=-Wl,-current_version,${PROJECT_VERSION}")
  if(CMAKE_OSX_DEPLOYMENT_TARGET)
    set(environment "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
  endif()
else()
  set(cargo_shared libfusionset.so)
  set(FUSIONSET_SHARED_FILE "libfusionset.so.${abi}")
  set(FUSIONSET_SONAME "${FUSIONSET_SHARED_FILE}")
  set(FUSIONSET_LINK_FILE libfusionset.so)
  set(FUSIONSET_STATIC_FILE libfusionset.a)
  set(link_flags "-Clink-arg=-Wl,-soname,${FUSIONSET_SONAME}")
endif()
if(CMAKE_CROSSCOMPILING AND NOT msvc_abi)
  list(APPEND link_flags "-Clinker=${CMAKE_C_COMPILER}")
endif()

# Our dependencies link nothing that Rust's standard library does not, so an empty crate tells.
file(WRITE "${PROJECT_BINARY_DIR}/probe/empty.rs" "")
execute_process(
  COMMAND "${FUSIONSET_RUSTC}" empty.rs --crate-type staticlib ${target_flags} --color never
          --print native-static-libs
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}/probe"
  ERROR_VARIABLE notes)
file(REMOVE_RECURSE "${PROJECT_BINARY_DIR}/probe")
if(NOT notes MATCHES "native-static-libs: ([^\r\n]*)")
  message(FATAL_ERROR "rustc did not say what a static library needs:\n${notes}")
endif()
separate_arguments(FUSIONSET_NATIVE_LIBS UNIX_COMMAND "${CMAKE_MATCH_1}")
# The C compiler brings its own runtime, and naming libgcc_s would rule out `-static`.
list(FILTER FUSIONSET_NATIVE_LIBS EXCLUDE REGEX "^(-lgcc_s|-lc|/defaultlib:.*)$")

set(lib "${PROJECT_BINARY_DIR}/lib")
set(copy "${CMAKE_COMMAND}" -E copy_if_different)
if(WIN32)
  set(make_link_file ${copy} "${cargo_output}/${FUSIONSET_LINK_FILE}" "${lib}")
else()
  set(make_link_file "${CMAKE_COMMAND}" -E create_symlink "${FUSIONSET_SHARED_FILE}"
                     "${lib}/${FUSIONSET_LINK_FILE}")
endif()

# Cargo knows what is out of date, so it always runs. The crate types are named here rather than in
# Cargo.toml, where an rlib beside them would turn link-time optimisation off.
add_custom_target(
  fusionset_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env ${environment}
          "${FUSIONSET_CARGO}" rustc --lib --release --locked --crate-type cdylib,staticlib
          --target-dir "${PROJECT_BINARY_DIR}/cargo" ${target_flags} -- ${link_flags}
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${lib}"
  COMMAND ${copy} "${cargo_output}/${cargo_shared}" "${lib}/${FUSIONSET_SHARED_FILE}"
  COMMAND ${copy} "${cargo_output}/${FUSIONSET_STATIC_FILE}" "${lib}"
  COMMAND ${make_link_file}
  BYPRODUCTS "${lib}/${FUSIONSET_SHARED_FILE}" "${lib}/${FUSIONSET_LINK_FILE}"
             "${lib}/${FUSIONSET_STATIC_FILE}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building libfusionset with Cargo"
  USES_TERMINAL VERBATIM)
