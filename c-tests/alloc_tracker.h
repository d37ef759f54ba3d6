// An allocator that keeps accounts, and can be made to run out.
#ifndef ALLOC_TRACKER_H
#define ALLOC_TRACKER_H

#include <fusionset.h>

#define UNLIMITED SIZE_MAX

typedef struct {
    fs_allocator allocator;
    size_t live_bytes;   // Allocated and not yet freed.
    size_t allocs_left;  // How many more allocations will succeed.
    size_t bad_calls;    // Calls that broke the contract of fs_allocator.
} alloc_tracker;

void tracker_init(alloc_tracker *tracker);
// Checks that everything was given back, with the size and alignment that it was taken with.
void tracker_check_all_freed(const alloc_tracker *tracker);

#endif
