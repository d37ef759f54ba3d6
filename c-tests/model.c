// The sorted-array model that model.h declares.

#include "model.h"

#include <string.h>

#include "harness.h"

void model_init(model *m, uint32_t flags) {
    m->multi = flags & FUSIONSET_MULTI;
    m->len = 0;
}

void model_copy_set(model *m, const fs_set *set) {
    model_init(m, fs_flags(set));
    m->len = fs_slice(set, 0, MODEL_CAPACITY, m->keys);
    CHECK_EQ(m->len, fs_len(set));
}

size_t model_count_below(const model *m, uint64_t key) {
    size_t lo = 0, hi = m->len;
    while (lo < hi) {
        size_t middle = (lo + hi) / 2;
        if (m->keys[middle] < key) lo = middle + 1;
        else hi = middle;
    }
    return lo;
}

size_t model_count_at_most(const model *m, uint64_t key) {
    return key == UINT64_MAX ? m->len : model_count_below(m, key + 1);
}

size_t model_count(const model *m, uint64_t key) { return model_count_range(m, key, key); }

size_t model_count_range(const model *m, uint64_t lo, uint64_t hi) {
    return lo > hi ? 0 : model_count_at_most(m, hi) - model_count_below(m, lo);
}

bool model_insert(model *m, uint64_t key) {
    if (!m->multi && model_count(m, key) > 0) return false;
    CHECK(m->len < MODEL_CAPACITY);
    size_t at = model_count_at_most(m, key);
    memmove(m->keys + at + 1, m->keys + at, (m->len - at) * sizeof key);
    m->keys[at] = key;
    m->len++;
    return true;
}

static size_t remove_at(model *m, size_t at, size_t n) {
    m->len -= n;
    memmove(m->keys + at, m->keys + at + n, (m->len - at) * sizeof *m->keys);
    return n;
}

bool model_remove(model *m, uint64_t key) {
    return model_count(m, key) > 0 && remove_at(m, model_count_below(m, key), 1);
}

size_t model_remove_range(model *m, uint64_t lo, uint64_t hi) {
    return remove_at(m, model_count_below(m, lo), model_count_range(m, lo, hi));
}

void check_matches(const fs_set *set, const model *m) {
    static model actual;
    CHECK(fs_check(set));
    model_copy_set(&actual, set);
    CHECK_EQ(actual.len, m->len);
    CHECK(memcmp(actual.keys, m->keys, m->len * sizeof *m->keys) == 0);
}
