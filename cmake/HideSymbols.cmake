# A script, run with `cmake -P`, that turns Cargo's archive into the shipped static library by
# hiding Rust's global symbols.
#
# Cargo's archive defines thousands of global symbols. Some would silently replace the program's
# `sqrt` or `fmod`, and others clash with every other Rust library. Only fs_* may stay global.
#
#   INPUTS                Cargo's archive, and any others to merge with it
#   OUTPUT                the static library
#   HEADER                fusionset.h
#   COFF                  whether the objects are MinGW's, rather than ELF
#   CC, OBJCOPY, NM, AR   the tools; CC is a list, with its flags

list(GET INPUTS 0 archive)
set(drop_bitcode -R .llvmbc -R .llvmcmd)

# Runs a tool, and sets `output` to what it prints. If the tool fails, this warns, ships Cargo's
# archive unchanged, and ends the script.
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
  # A partial link breaks COFF objects, so Rust's symbols are renamed instead. The other members of
  # the archive are import stubs for Windows functions, and keep their names.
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
  # Partially link the code that the C API reaches into one object, and then make every symbol
  # except fs_* local.
  file(STRINGS "${HEADER}" declarations REGEX "^[a-z].*[ *]fs_[a-z0-9_]+\\(")
  string(REGEX MATCHALL "fs_[a-z0-9_]+\\(" roots "${declarations}")
  list(TRANSFORM roots REPLACE "(.*)\\(" "-Wl,-u,\\1")
  cmake_path(GET archive PARENT_PATH directory)
  set(object "${directory}/fusionset.o")
  set(partial_link ${CC} -r -nostdlib -Wl,--gc-sections,--strip-debug,--build-id=none ${roots}
                   ${INPUTS} -o "${object}")
  # Try GNU ld first, whichever linker the project uses, because some others (gold, for one) cannot
  # do this link.
  execute_process(COMMAND ${partial_link} -fuse-ld=bfd
                  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    run(${partial_link})
  endif()
  # Remove the section groups too. A linker keeps only one group of each name, so it could drop ours
  # in favour of another Rust library's.
  run("${OBJCOPY}" --wildcard --keep-global-symbol=fs_* -R .group ${drop_bitcode} "${object}")
  run("${AR}" rcsD "${OUTPUT}" "${object}")
endif()
