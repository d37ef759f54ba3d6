// An fs_allocator that counts the bytes in use, checks its arguments, and can be made to fail.
#ifndef ALLOC_TRACKER_H
#define ALLOC_TRACKER_H

#include <fusionset.h>

#define UNLIMITED SIZE_MAX

typedef struct {
    fs_allocator allocator;
    size_t live_bytes;   // Allocated and not yet freed.
    size_t peak_bytes;   // The most that `live_bytes` has been.
    size_t allocs_left;  // How many more allocations will succeed.
    size_t bad_calls;    // Calls that broke the contract of fs_allocator.
} alloc_tracker;

// Resets the tracker, with no limit on allocations. Pass `&tracker->allocator` to the library.
void tracker_init(alloc_tracker *tracker);
// Checks that every block has been freed, with the size and alignment that it was allocated with.
void tracker_check_all_freed(const alloc_tracker *tracker);

#endif
