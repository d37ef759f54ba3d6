// A temporary directory for one test at a time, and checks on files.
#ifndef SCRATCH_H
#define SCRATCH_H

#include <errno.h>
#include <fusionset.h>

#define CHECK_IO_ERROR(call, cause)       \
    do {                                  \
        errno = 0;                        \
        CHECK_EQ(call, FUSIONSET_ERR_IO); \
        CHECK_EQ(errno, cause);           \
    } while (0)

void scratch_open(void);
// The path of a file in the directory, which must be open. It lasts until the next call.
const char *scratch_path(const char *name);
// Removes the directory, and returns how many files it held.
size_t scratch_close(void);

void check_file_holds(const char *path, const fs_set *set);

#endif
