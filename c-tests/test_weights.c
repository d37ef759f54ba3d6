// Tests the calls that treat the number of copies of a key in a multiset as its weight.

#include "generators.h"
#include "harness.h"

#define MAX_LEN ((uint64_t)INT64_MAX)
enum { KEYS = 300, SPACING = 1000 };

// The model: weights[i] is the number of copies of the key i * SPACING.
static uint64_t weights[KEYS];

static void check_weights(const fs_set *set) {
    uint64_t keys[KEYS + 1], counts[KEYS + 1], below = 0;
    size_t distinct = 0, listed = fs_slice_counts(set, 0, KEYS + 1, keys, counts);
    for (uint64_t i = 0; i < KEYS; below += weights[i++]) {
        CHECK_EQ(fs_count(set, i * SPACING), weights[i]);
        CHECK_EQ(fs_rank(set, i * SPACING), below);
        if (weights[i] == 0) continue;
        CHECK_FINDS(fs_select, set, below + random_below(weights[i]), i * SPACING);
        CHECK(distinct < listed && keys[distinct] == i * SPACING && counts[distinct] == weights[i]);
        distinct++;
    }
    CHECK(fs_check(set) && fs_len(set) == below);
    CHECK(listed == distinct && fs_distinct(set) == distinct);
}

static void check_random_changes(uint32_t flags, unsigned max_bits) {
    fs_set *set = empty_set(flags, NULL);
    for (size_t i = 0; i < KEYS; i++) weights[i] = 0;
    for (int step = 0; step < 3000; step++) {
        uint64_t i = random_below(KEYS), removed = UNTOUCHED;
        uint64_t copies = random_word() >> (63 - random_below(max_bits));
        if (random_below(3000) < (uint64_t)step) {
            CHECK_EQ(fs_remove_copies(set, i * SPACING, copies, &removed), FUSIONSET_OK);
            CHECK_EQ(removed, copies < weights[i] ? copies : weights[i]);
            weights[i] -= removed;
        } else if (copies > MAX_LEN - fs_len(set)) {
            CHECK_EQ(fs_insert_copies(set, i * SPACING, copies), FUSIONSET_ERR_LIMIT);
        } else {
            CHECK_EQ(fs_insert_copies(set, i * SPACING, copies), FUSIONSET_OK);
            weights[i] += copies;
        }
        if (step < 30 || step % 100 == 0) check_weights(set);
    }
    fs_free(set);
}

static void weights_match_the_model(void) {
    for (unsigned max_bits = 2; max_bits <= 64; max_bits *= 2) {
        check_random_changes(FUSIONSET_MULTI, max_bits);
        check_random_changes(FUSIONSET_MULTI | FUSIONSET_FUSION, max_bits);
    }
}

static void only_a_multiset_has_weights(uint32_t flags) {
    fs_set *set = progression_set(flags, 1, 1, 3);
    uint64_t removed = UNTOUCHED;
    bool multi = flags & FUSIONSET_MULTI;
    int32_t status = multi ? FUSIONSET_OK : FUSIONSET_ERR_UNSUPPORTED;
    CHECK_EQ(fs_insert_copies(set, 9, 0), status);
    CHECK_EQ(fs_insert_copies(set, 2, MAX_LEN - 3), status);
    CHECK_EQ(fs_len(set), multi ? MAX_LEN : 3);
    CHECK_EQ(fs_distinct(set), 3);
    CHECK_EQ(fs_remove_copies(set, 2, UINT64_MAX, &removed), status);
    CHECK_EQ(removed, multi ? MAX_LEN - 2 : UNTOUCHED);
    CHECK_EQ(fs_remove_copies(set, 1, 1, NULL), status);
    fs_free(set);
}

static void counts_are_sliced_from_a_key(uint32_t flags) {
    fs_set *set = progression_set(flags, UINT64_MAX - 9990, 10, 1000);
    uint64_t keys[3] = {0, 0, UNTOUCHED}, counts[3] = {0, 0, UNTOUCHED};
    CHECK_EQ(fs_slice_counts(set, UINT64_MAX - 25, 2, keys, NULL), 2);
    CHECK(keys[0] == UINT64_MAX - 20 && keys[1] == UINT64_MAX - 10);
    CHECK_EQ(fs_slice_counts(set, UINT64_MAX - 10, SIZE_MAX, keys, counts), 2);
    CHECK(keys[1] == UINT64_MAX && counts[0] == 1 && counts[1] == 1);
    CHECK(keys[2] == UNTOUCHED && counts[2] == UNTOUCHED);
    CHECK_EQ(fs_slice_counts(set, 0, 0, keys, counts), 0);
    CHECK_EQ(fs_slice_counts(set, 0, 3, NULL, counts), 0);
    fs_free(set);
}

void weight_tests(void) {
    RUN(weights_match_the_model);
    RUN_WITH_ALL_FLAGS(only_a_multiset_has_weights);
    RUN_WITH_ALL_FLAGS(counts_are_sliced_from_a_key);
}
