// The model: a set or multiset as a simple sorted array, which the tests compare the library with.
#ifndef MODEL_H
#define MODEL_H

#include <fusionset.h>

#define MODEL_CAPACITY 16384

typedef struct {
    bool multi;
    size_t len;
    uint64_t keys[MODEL_CAPACITY];
} model;

void model_init(model *m, uint32_t flags);
void model_copy_set(model *m, const fs_set *set);

// These count the keys that are < key, <= key, == key, and from lo to hi inclusive.
size_t model_count_below(const model *m, uint64_t key);
size_t model_count_at_most(const model *m, uint64_t key);
size_t model_count(const model *m, uint64_t key);
size_t model_count_range(const model *m, uint64_t lo, uint64_t hi);

bool model_insert(model *m, uint64_t key);
bool model_remove(model *m, uint64_t key);
size_t model_remove_range(model *m, uint64_t lo, uint64_t hi);

// Checks that the set passes fs_check, and holds exactly the keys of the model.
void check_matches(const fs_set *set, const model *m);

#endif
