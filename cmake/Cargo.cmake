# Defines the target fusionset_cargo, which builds the shared and the static library into
# <build>/lib. Also sets these variables to their file names:
#
#   FUSIONSET_SHARED_FILE   the shared library that a program loads
#   FUSIONSET_SONAME        the name by which a program asks for it (not on Windows)
#   FUSIONSET_LINK_FILE     the file given to the linker: a symbolic link, or the import library
#   FUSIONSET_STATIC_FILE   the static library

# Releases only add to the ABI, so this number does not change with the version.
set(abi 0)
set(link_flags "")
set(environment "RUSTC=${FUSIONSET_RUSTC}")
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
    list(APPEND environment "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
  endif()
else()
  set(cargo_shared libfusionset.so)
  set(FUSIONSET_SHARED_FILE "libfusionset.so.${abi}")
  set(FUSIONSET_SONAME "${FUSIONSET_SHARED_FILE}")
  set(FUSIONSET_LINK_FILE libfusionset.so)
  set(FUSIONSET_STATIC_FILE libfusionset.a)
  set(link_flags "-Clink-arg=-Wl,-soname,${FUSIONSET_SONAME}")
endif()

# By default rustc links with the host's `cc`, which is wrong for another target.
if(NOT msvc_abi AND (CMAKE_CROSSCOMPILING OR CMAKE_C_COMPILER_TARGET
                     OR NOT rust_target STREQUAL rust_host))
  list(TRANSFORM machine_flags PREPEND "-Clink-arg=" OUTPUT_VARIABLE machine_link_flags)
  list(APPEND link_flags "-Clinker=${CMAKE_C_COMPILER}" ${machine_link_flags})
endif()

set(work "${PROJECT_BINARY_DIR}/cargo")
if(rust_target MATCHES "-musl")
  # Rust links musl statically by default, and would then build no shared library.
  list(APPEND environment "RUSTFLAGS=$ENV{RUSTFLAGS} -Ctarget-feature=-crt-static")
endif()
if(rust_unwinder)
  # With musl linked dynamically, the shared library needs libgcc_s, which musl-gcc lacks. Supply
  # Rust's unwinder under that name.
  configure_file("${rust_unwinder}" "${work}/unwinder/libgcc_s.a" COPYONLY)
  list(APPEND link_flags "-Lnative=${work}/unwinder")
endif()

# Build a copy of the crate that declares its own workspace. If our source lies inside a user's
# Cargo workspace without being a member, Cargo refuses to build it. The real Cargo.toml cannot
# declare a workspace, because users could then not make it a member of theirs.
file(READ "${PROJECT_SOURCE_DIR}/Cargo.toml" manifest)
file(CONFIGURE OUTPUT "${work}/crate/Cargo.toml" CONTENT "@manifest@\n[workspace]\n" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/*.rs")

set(built "${work}/${rust_target}/release")
set(lib "${PROJECT_BINARY_DIR}/lib")
set(header "${PROJECT_SOURCE_DIR}/include/fusionset.h")
set(copy "${CMAKE_COMMAND}" -E copy)
if(WIN32)
  set(make_link_file ${copy} "${built}/${FUSIONSET_LINK_FILE}" "${lib}")
else()
  set(make_link_file "${CMAKE_COMMAND}" -E create_symlink "${FUSIONSET_SHARED_FILE}"
                     "${lib}/${FUSIONSET_LINK_FILE}")
endif()
if(NOT msvc_abi AND NOT APPLE)
  string(JOIN "$<SEMICOLON>" inputs "${built}/${FUSIONSET_STATIC_FILE}" ${rust_unwinder})
  string(JOIN "$<SEMICOLON>" cc "${CMAKE_C_COMPILER}" ${machine_flags})
  set(make_static_file
      "${CMAKE_COMMAND}" "-DINPUTS=${inputs}" "-DOUTPUT=${lib}/${FUSIONSET_STATIC_FILE}"
      "-DHEADER=${header}" "-DCOFF=${WIN32}" "-DCC=${cc}" "-DOBJCOPY=${CMAKE_OBJCOPY}"
      "-DNM=${CMAKE_NM}" "-DAR=${CMAKE_AR}" -P "${CMAKE_CURRENT_LIST_DIR}/HideSymbols.cmake")
else()
  set(make_static_file ${copy} "${built}/${FUSIONSET_STATIC_FILE}" "${lib}")
endif()

# Cargo runs only when a source has changed, so `sudo make install` does not need it. The crate
# types are given here rather than in Cargo.toml, because listing them there together with an rlib
# would turn off link-time optimisation.
#
# rustix is told to call the C library. Raw system calls would bypass the sanitizers and LD_PRELOAD
# tools of the program that links us. Cargo.toml does not ask for that, because Cargo would then
# impose it on every other user of rustix in a Rust program.
set(outputs "${lib}/${FUSIONSET_STATIC_FILE}" "${lib}/${FUSIONSET_SHARED_FILE}"
            "${lib}/${FUSIONSET_LINK_FILE}")
add_custom_command(
  OUTPUT ${outputs}
  DEPENDS ${sources} Cargo.lock build.rs "${work}/crate/Cargo.toml" "${header}"
          cmake/HideSymbols.cmake
  COMMAND "${CMAKE_COMMAND}" -E rm -rf "${work}/crate/src" ${outputs}
  COMMAND "${CMAKE_COMMAND}" -E copy_directory src "${work}/crate/src"
  COMMAND ${copy} Cargo.lock build.rs "${work}/crate"
  COMMAND "${CMAKE_COMMAND}" -E env ${environment}
          "${FUSIONSET_CARGO}" rustc --lib --release --locked --crate-type cdylib,staticlib
          --features rustix/use-libc
          --manifest-path "${work}/crate/Cargo.toml" --target "${rust_target}" --target-dir "${work}"
          -- ${link_flags}
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${lib}"
  COMMAND ${copy} "${built}/${cargo_shared}" "${lib}/${FUSIONSET_SHARED_FILE}"
  COMMAND ${make_link_file}
  COMMAND ${make_static_file}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building libfusionset with Cargo"
  USES_TERMINAL VERBATIM)
add_custom_target(fusionset_cargo ALL DEPENDS ${outputs})
