# Finds Cargo and rustc, and chooses the Rust target that matches the C compiler. It sets:
#
#   FUSIONSET_CARGO, FUSIONSET_RUSTC
#   rust_target             the triple to build for
#   rust_host               the triple of this machine
#   machine_flags           the C compiler's flags that select the system to link for
#   msvc_abi                whether the libraries follow Microsoft's ABI and file names
#   rust_unwinder           Rust's replacement for libgcc_s, if it ships one (musl only)
#   FUSIONSET_NATIVE_LIBS   the system libraries that the static library needs

# find_program searches PATH first, so rustup's default directories are only a fallback.
set(rustup_dirs "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin")
find_program(FUSIONSET_CARGO cargo PATHS ${rustup_dirs} NO_CMAKE_FIND_ROOT_PATH)
if(NOT FUSIONSET_CARGO)
  message(FATAL_ERROR "fusionset is built with Cargo, which was not found. Install Rust.")
endif()
cmake_path(GET FUSIONSET_CARGO PARENT_PATH cargo_dir)
find_program(FUSIONSET_RUSTC NAMES $ENV{RUSTC} rustc HINTS "${cargo_dir}" PATHS ${rustup_dirs}
             REQUIRED NO_CMAKE_FIND_ROOT_PATH)

# Runs rustc, and sets `variable` to its standard output and `rustc_notes` to its standard error. It
# runs in the same directory as Cargo will, so that rustup picks the same toolchain for both.
function(_fusionset_ask_rustc variable)
  execute_process(
    COMMAND "${FUSIONSET_RUSTC}" --color never ${ARGN}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    RESULT_VARIABLE failed OUTPUT_VARIABLE answer ERROR_VARIABLE notes
    OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(failed)
    message(FATAL_ERROR "${FUSIONSET_RUSTC} failed: ${failed}\n${notes}")
  endif()
  set(${variable} "${answer}" PARENT_SCOPE)
  set(rustc_notes "${notes}" PARENT_SCOPE)
endfunction()

# Like CC, CARGO_BUILD_TARGET is read only when the build directory is first configured.
set(FUSIONSET_RUST_TARGET "$ENV{CARGO_BUILD_TARGET}" CACHE STRING
    "Rust target triple, if it is not that of this machine")
_fusionset_ask_rustc(rust_host --print host-tuple)
set(rust_target "${FUSIONSET_RUST_TARGET}")
if(NOT rust_target AND CMAKE_C_COMPILER_TARGET)
  # Clang's target triple often equals Rust's, except that it may omit the vendor.
  string(REGEX REPLACE "^([^-]+)(-pc)?-linux" "\\1-unknown-linux" guess "${CMAKE_C_COMPILER_TARGET}")
  _fusionset_ask_rustc(known --print target-list)
  if("\n${known}\n" MATCHES "\n${guess}\n")
    set(rust_target "${guess}")
  endif()
endif()
if(NOT rust_target)
  if(CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR "Set FUSIONSET_RUST_TARGET to cross-compile fusionset.")
  endif()
  set(rust_target "${rust_host}")
endif()
message(STATUS "fusionset: building for ${rust_target} with ${FUSIONSET_CARGO}")

# Clang can use Microsoft's ABI and file names without MSVC's command-line syntax, in which case
# MSVC is not set.
if(MSVC OR CMAKE_C_SIMULATE_ID STREQUAL "MSVC")
  set(msvc_abi TRUE)
else()
  set(msvc_abi FALSE)
endif()

# Keep only the flags that select the target and the toolchain. Others could link in a runtime, such
# as a sanitizer's.
string(REGEX MATCHALL " (-m[^ l][^ ]*|(-B|--sysroot|--?target|--gcc-toolchain|-fuse-ld)[ =]?[^ ]+)"
       machine_flags " ${CMAKE_C_FLAGS} ${CMAKE_SHARED_LINKER_FLAGS}")
string(REPLACE ";" "" machine_flags "${machine_flags}")
separate_arguments(machine_flags NATIVE_COMMAND "${CMAKE_C_COMPILER_ARG1} ${machine_flags}")
if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILE_OPTIONS_TARGET)
  list(APPEND machine_flags "${CMAKE_C_COMPILE_OPTIONS_TARGET}${CMAKE_C_COMPILER_TARGET}")
endif()
if(CMAKE_C_COMPILER_EXTERNAL_TOOLCHAIN AND CMAKE_C_COMPILE_OPTIONS_EXTERNAL_TOOLCHAIN)
  list(APPEND machine_flags
       "${CMAKE_C_COMPILE_OPTIONS_EXTERNAL_TOOLCHAIN}${CMAKE_C_COMPILER_EXTERNAL_TOOLCHAIN}")
endif()
if(CMAKE_SYSROOT)
  list(APPEND machine_flags "--sysroot=${CMAKE_SYSROOT}")
endif()

_fusionset_ask_rustc(rust_libdir --print target-libdir --target "${rust_target}")
set(rust_unwinder "${rust_libdir}/self-contained/libunwind.a")
if(NOT (rust_target MATCHES "-musl" AND EXISTS "${rust_unwinder}"))
  set(rust_unwinder "")
endif()

# Ask rustc which system libraries an empty crate needs. Our dependencies need none beyond those of
# Rust's standard library.
set(probe "${PROJECT_BINARY_DIR}/probe")
file(WRITE "${probe}/empty.rs" "")
_fusionset_ask_rustc(unused "${probe}/empty.rs" --crate-type staticlib --target "${rust_target}"
                     -Cpanic=abort --out-dir "${probe}" --print native-static-libs)
file(REMOVE_RECURSE "${probe}")
if(NOT rustc_notes MATCHES "native-static-libs: ([^\r\n]*)")
  message(FATAL_ERROR "rustc did not say what a static library needs:\n${rustc_notes}")
endif()
separate_arguments(FUSIONSET_NATIVE_LIBS UNIX_COMMAND "${CMAKE_MATCH_1}")
# The C compiler links its own runtime, and naming libgcc_s would break `-static`.
list(FILTER FUSIONSET_NATIVE_LIBS EXCLUDE REGEX "^(-lgcc_s|-lc|/defaultlib:.*)$")
if(rust_target MATCHES "-musl")
  # The unwinder is either inside our static library or supplied by the C compiler.
  list(REMOVE_ITEM FUSIONSET_NATIVE_LIBS -lunwind)
endif()
# On Windows, fusionset also needs advapi32, to read a file's access control list.
if(msvc_abi)
  list(APPEND FUSIONSET_NATIVE_LIBS advapi32.lib)
elseif(WIN32)
  list(APPEND FUSIONSET_NATIVE_LIBS -ladvapi32)
endif()
