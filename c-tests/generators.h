// Generates random keys, and sets for the tests to work on.
#ifndef GENERATORS_H
#define GENERATORS_H

#include <fusionset.h>

#include "random.h"

// Distributions of keys, chosen so that the library encodes their leaves in different ways.
typedef enum {
    DENSE,      // Below 6000.
    NARROW,     // Below 2^24.
    WIDE,       // Any 64-bit value.
    CLUSTERED,  // 16 distant clusters of 500 values each.
    EXTREME,    // Within 1500 of 0 or of UINT64_MAX.
    DISTRIBUTION_COUNT
} distribution;

uint64_t random_key(distribution dist);
void random_keys(distribution dist, size_t n, uint64_t *keys);

fs_set *empty_set(uint32_t flags, const fs_allocator *allocator);
// Returns the set of the `n` keys first, first + step, ..., inserted one by one.
fs_set *progression_set(uint32_t flags, uint64_t first, uint64_t step, uint64_t n);
// Returns a set made by inserting `n` random keys. Keys may repeat, so it may have fewer than `n`.
fs_set *random_set(uint32_t flags, const fs_allocator *allocator, distribution dist, size_t n);

#endif
