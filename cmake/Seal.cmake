# A script that makes the static library out of Cargo's.
#
# Cargo's archive defines thousands of global symbols. Some would silently replace the program's
# `sqrt` or `fmod`, and others clash with every other Rust library. Only fs_* may be left.
#
#   INPUTS                Cargo's archive, and any others to take in
#   OUTPUT                the static library
#   HEADER                fusionset.h
#   COFF                  whether the objects are MinGW's, rather than ELF
#   CC, OBJCOPY, NM, AR   the tools; CC is a list, with its flags

list(GET INPUTS 0 archive)
set(drop_bitcode -R .llvmbc -R .llvmcmd)

# Runs a tool, and sets `output`. If it fails, the library is Cargo's archive as it stands.
macro(run)
  execute_process(COMMAND ${ARGN} RESULT_VARIABLE failed OUTPUT_VARIABLE output ERROR_VARIABLE why)
  if(failed)
    message(WARNING "fusionset: the static library keeps Rust's global symbols (see "
                    "docs/install.md), since ${ARGV0} failed: ${failed}\n${why}")
    file(COPY_FILE "${archive}" "${OUTPUT}")
    return()
  endif()
endmacro()

file(REMOVE "${OUTPUT}")
if(COFF)
  # Joining such objects breaks them, so the symbols are renamed. The members that are not Rust's
  # import functions of Windows, and keep their names.
  run("${OBJCOPY}" --strip-debug ${drop_bitcode} "${archive}" "${OUTPUT}")
  run("${NM}" --print-file-name --extern-only "${OUTPUT}")
  string(REGEX MATCHALL "\\.rcgu\\.o: *[0-9a-f]* [A-TV-Zw] [^\r\n]+" names "${output}")
  list(TRANSFORM names REPLACE "^.* " "")
  list(FILTER names EXCLUDE REGEX "^fs_")
  list(REMOVE_DUPLICATES names)
  list(TRANSFORM names REPLACE ".+" "\\0 fs_private_\\0\n")
  file(WRITE "${archive}.names" ${names})
  run("${OBJCOPY}" "--redefine-syms=${archive}.names" "${OUTPUT}")
else()
  # One object, of only the code that the C API reaches, in which every other symbol is local.
  file(STRINGS "${HEADER}" declarations REGEX "^[a-z].*[ *]fs_[a-z0-9_]+\\(")
  string(REGEX MATCHALL "fs_[a-z0-9_]+\\(" roots "${declarations}")
  list(TRANSFORM roots REPLACE "(.*)\\(" "-Wl,-u,\\1")
  cmake_path(GET archive PARENT_PATH directory)
  set(object "${directory}/fusionset.o")
  set(join ${CC} -r -nostdlib -Wl,--gc-sections,--strip-debug,--build-id=none ${roots} ${INPUTS}
           -o "${object}")
  # GNU ld if it is there, whichever the project links with: gold, for one, cannot do this.
  execute_process(COMMAND ${join} -fuse-ld=bfd RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    run(${join})
  endif()
  # A linker keeps one section group of each name, and would drop ours beside another Rust library.
  run("${OBJCOPY}" --wildcard --keep-global-symbol=fs_* -R .group ${drop_bitcode} "${object}")
  run("${AR}" rcsD "${OUTPUT}" "${object}")
endif()
