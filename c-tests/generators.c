// The generators of keys and sets that generators.h declares.

#include "generators.h"

#include "harness.h"

uint64_t random_key(distribution dist) {
    uint64_t word = random_word();
    switch (dist) {
    case DENSE: return word % 6000;
    case NARROW: return word >> 40;
    case CLUSTERED: return (word >> 60) << 57 | word % 500;
    case EXTREME: return word % 3000 - 1500;  // Half of these wrap around to the top.
    default: return word;
    }
}

void random_keys(distribution dist, size_t n, uint64_t *keys) {
    for (size_t i = 0; i < n; i++) keys[i] = random_key(dist);
}

fs_set *empty_set(uint32_t flags, const fs_allocator *allocator) {
    fs_set *set = NULL;
    CHECK_EQ(fs_create(flags, allocator, &set), FUSIONSET_OK);
    return set;
}

fs_set *progression_set(uint32_t flags, uint64_t first, uint64_t step, uint64_t n) {
    fs_set *set = empty_set(flags, NULL);
    for (uint64_t i = 0; i < n; i++) CHECK_EQ(fs_insert(set, first + i * step), 1);
    return set;
}

fs_set *random_set(uint32_t flags, const fs_allocator *allocator, distribution dist, size_t n) {
    fs_set *set = empty_set(flags, allocator);
    for (size_t i = 0; i < n; i++) CHECK(fs_insert(set, random_key(dist)) >= 0);
    return set;
}
