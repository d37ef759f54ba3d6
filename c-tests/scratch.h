// A temporary directory for one test at a time, and checks on files.
#ifndef SCRATCH_H
#define SCRATCH_H

#include <errno.h>
#include <fusionset.h>

// Checks that `call` returns FUSIONSET_ERR_IO and sets errno to `cause`.
#define CHECK_IO_ERROR(call, cause)       \
    do {                                  \
        errno = 0;                        \
        CHECK_EQ(call, FUSIONSET_ERR_IO); \
        CHECK_EQ(errno, cause);           \
    } while (0)

// Creates the directory.
void scratch_open(void);
// Returns the path of a file in the directory, which must exist. The next call overwrites the
// string.
const char *scratch_path(const char *name);
// Writes the bytes to a file in the directory, and returns its path as scratch_path does.
const char *scratch_write(const char *name, const void *bytes, size_t size);
// Removes the directory, and returns how many files it held.
size_t scratch_close(void);

// Checks that the file loads as a set with the same keys, flags and label as `set`.
void check_file_holds(const char *path, const fs_set *set);

#endif
