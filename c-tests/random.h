// A seeded random number generator. The harness seeds it before each test, so failures repeat.
#ifndef RANDOM_H
#define RANDOM_H

#include <stdint.h>

void seed_random(uint64_t seed);
uint64_t random_word(void);
uint64_t random_below(uint64_t bound);

#endif
