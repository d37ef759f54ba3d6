# A script that makes the static library out of Cargo's.
#
# Cargo's archive defines thousands of global symbols. Some would silently replace the program's
# `sqrt` or `fmod`, and others clash with every other Rust library. So it is linked into one object,
# of only the code that the C API reaches, in which every other symbol is made local.
#
#   INPUTS                Cargo's archive, and any others to take in
#   OUTPUT                the static library
#   HEADER                fusionset.h
#   CC, OBJCOPY, AR       the tools; CC is a list, with its flags

file(STRINGS "${HEADER}" declarations REGEX "^[a-z].*[ *]fs_[a-z0-9_]+\\(")
string(REGEX MATCHALL "fs_[a-z0-9_]+\\(" roots "${declarations}")
list(TRANSFORM roots REPLACE "(.*)\\(" "-Wl,-u,\\1")

list(GET INPUTS 0 archive)
cmake_path(REPLACE_FILENAME archive fusionset.o OUTPUT_VARIABLE object)

macro(run)
  execute_process(COMMAND ${ARGN} RESULT_VARIABLE failed ERROR_VARIABLE complaint)
  if(failed)
    message(WARNING "fusionset: the static library keeps Rust's global symbols (see "
                    "docs/install.md), since ${ARGV0} failed: ${failed}\n${complaint}")
    file(COPY_FILE "${archive}" "${OUTPUT}")
    return()
  endif()
endmacro()

file(REMOVE "${OUTPUT}")
run(${CC} -r -nostdlib -Wl,--gc-sections,--strip-debug,--build-id=none ${roots} ${INPUTS} -o "${object}")
# A linker keeps one section group of each name, and would drop ours beside another Rust library.
run("${OBJCOPY}" --wildcard --keep-global-symbol=fs_* -R .group -R .llvmbc -R .llvmcmd "${object}")
run("${AR}" rcsD "${OUTPUT}" "${object}")
