// Tests the batch calls on sets (fs_*_many), which take an array of keys or ranks.

#include <string.h>

#include "generators.h"
#include "harness.h"
#include "model.h"

#define MAX_BATCH 2000

static const size_t SIZES[] = {0, 1, 7, 16, 33, MAX_BATCH, 65, 500};

static model m;
static uint64_t input[MAX_BATCH];

static void batch_updates_match_the_model(uint32_t flags) {
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        fs_set *set = empty_set(flags, NULL);
        model_init(&m, flags);
        for (size_t s = 0; s < LENGTH(SIZES); s++) {
            size_t n = SIZES[s], before = m.len;
            uint64_t changed;
            random_keys(dist, n, input);
            for (size_t i = 0; i < n; i++) model_insert(&m, input[i]);
            CHECK_EQ(fs_insert_many(set, input, n, &changed), FUSIONSET_OK);
            CHECK_EQ(changed, m.len - before);
            check_matches(set, &m);

            before = m.len;
            for (size_t i = 0; i < n; i++) {
                input[i] = i % 2 ? input[random_below(n)] : random_key(dist);
            }
            for (size_t i = 0; i < n; i++) model_remove(&m, input[i]);
            CHECK_EQ(fs_remove_many(set, input, n, &changed), FUSIONSET_OK);
            CHECK_EQ(changed, before - m.len);
            check_matches(set, &m);
        }
        CHECK_EQ(fs_shrink(set), FUSIONSET_OK);
        check_matches(set, &m);
        fs_free(set);
    }
}

typedef bool single_query(const fs_set *, uint64_t, uint64_t *);
typedef int32_t batch_query(const fs_set *, const uint64_t *, size_t, uint64_t *, bool *);

// Compares a batch query with the single one. It runs the batch twice: with a separate output
// array, and then overwriting its input and with a NULL `found`.
static void check_batch(const fs_set *set, size_t n, batch_query *batch, single_query *single) {
    uint64_t out[MAX_BATCH + 1], in_place[MAX_BATCH];
    bool found[MAX_BATCH + 1];
    out[n] = UNTOUCHED;
    found[n] = true;
    memcpy(in_place, input, n * sizeof *input);
    CHECK_EQ(batch(set, input, n, out, found), FUSIONSET_OK);
    CHECK_EQ(batch(set, in_place, n, in_place, NULL), FUSIONSET_OK);
    for (size_t i = 0; i < n; i++) {
        uint64_t expected = 0;
        CHECK_EQ(found[i], single(set, input[i], &expected));
        CHECK_EQ(out[i], expected);
        CHECK_EQ(in_place[i], expected);
    }
    CHECK(out[n] == UNTOUCHED && found[n]);
}

static void check_ranks_and_membership(const fs_set *set, size_t n) {
    uint64_t ranks[MAX_BATCH], in_place[MAX_BATCH];
    bool found[MAX_BATCH];
    memcpy(in_place, input, n * sizeof *input);
    CHECK_EQ(fs_contains_many(set, input, n, found), FUSIONSET_OK);
    CHECK_EQ(fs_rank_many(set, input, n, ranks), FUSIONSET_OK);
    CHECK_EQ(fs_rank_many(set, in_place, n, in_place), FUSIONSET_OK);
    for (size_t i = 0; i < n; i++) {
        CHECK_EQ(found[i], fs_contains(set, input[i]));
        CHECK_EQ(ranks[i], fs_rank(set, input[i]));
        CHECK_EQ(in_place[i], ranks[i]);
    }
}

static void batch_queries_match_single_ones(uint32_t flags) {
    static const size_t set_sizes[] = {0, 5, 4000};
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        for (size_t k = 0; k < LENGTH(set_sizes); k++) {
            fs_set *set = random_set(flags, NULL, dist, set_sizes[k]);
            for (size_t s = 0; s < LENGTH(SIZES); s++) {
                size_t n = SIZES[s];
                random_keys(dist, n, input);
                fs_slice(set, 0, n / 4, input);
                input[n / 2] = UINT64_MAX;
                check_ranks_and_membership(set, n);
                check_batch(set, n, fs_pred_many, fs_pred);
                check_batch(set, n, fs_succ_many, fs_succ);

                for (size_t i = 0; i < n; i++) input[i] = random_below(fs_len(set) * 5 / 4 + 1);
                input[n / 2] = UINT64_MAX;
                check_batch(set, n, fs_select_many, fs_select);
            }
            fs_free(set);
        }
    }
}

static void the_count_output_may_alias_the_keys(uint32_t flags) {
    fs_set *set = empty_set(flags, NULL);
    uint64_t keys[] = {30, 10, 20};
    CHECK_EQ(fs_insert_many(set, keys, 3, &keys[0]), FUSIONSET_OK);
    CHECK_EQ(keys[0], 3);
    CHECK_EQ(fs_remove_many(set, keys, 3, &keys[2]), FUSIONSET_OK);
    CHECK_EQ(keys[2], 2);
    CHECK_FINDS(fs_select, set, 0, 30);
    fs_free(set);
}

void batch_tests(void) {
    RUN_WITH_ALL_FLAGS(batch_updates_match_the_model);
    RUN_WITH_ALL_FLAGS(batch_queries_match_single_ones);
    RUN_WITH_ALL_FLAGS(the_count_output_may_alias_the_keys);
}
