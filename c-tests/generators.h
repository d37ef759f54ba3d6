// Seeded random keys, and sets of them.
#ifndef GENERATORS_H
#define GENERATORS_H

#include <fusionset.h>

#include "random.h"

// Distributions that lead to different leaves.
typedef enum { DENSE, NARROW, WIDE, CLUSTERED, EXTREME, DISTRIBUTION_COUNT } distribution;

uint64_t random_key(distribution dist);
void random_keys(distribution dist, size_t n, uint64_t *keys);

fs_set *empty_set(uint32_t flags, const fs_allocator *allocator);
// {first, first + step, ...}, inserted one by one.
fs_set *progression_set(uint32_t flags, uint64_t first, uint64_t step, uint64_t n);
// The result of n random insertions.
fs_set *random_set(uint32_t flags, const fs_allocator *allocator, distribution dist, size_t n);

#endif
