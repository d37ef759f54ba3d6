// A temporary directory for one test at a time.
#ifndef SCRATCH_H
#define SCRATCH_H

#include <stddef.h>

void scratch_open(void);
// The path of a file in the directory. It lasts until the next call.
const char *scratch_path(const char *name);
// Removes the directory, and returns how many files it held.
size_t scratch_close(void);

#endif
