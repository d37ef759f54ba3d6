// The random number generator that random.h declares.

#include "random.h"

static uint64_t state;

void seed_random(uint64_t seed) { state = seed; }

// SplitMix64.
uint64_t random_word(void) {
    uint64_t z = state += UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
    return z ^ z >> 31;
}

uint64_t random_below(uint64_t bound) { return random_word() % bound; }
