// Reads a set with fs_slice_counts. Exits with 0 if that finds every key and allocates nothing.

#define _DEFAULT_SOURCE

#include <fusionset.h>

#include "failing_malloc.h"

enum { KEYS = 1000, ALLOCS = 1000 };

int main(void) {
    static uint64_t keys[KEYS], counts[KEYS];
    fs_set *set;
    if (fs_create(0, NULL, &set) != FUSIONSET_OK) return 1;
    for (uint64_t key = 0; key < KEYS; key++) fs_insert(set, key * key);

    allocs_left = ALLOCS;
    return fs_slice_counts(set, 0, KEYS, keys, counts) != KEYS || allocs_left != ALLOCS;
}
