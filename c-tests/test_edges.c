// Tests edge cases: the smallest and largest keys, ranks out of range, and unusual ranges.

#include "generators.h"
#include "harness.h"

#define MAX_KEY UINT64_MAX

static const uint64_t SIZES[] = {1, 9, 3000};

static uint64_t remove_range(fs_set *set, uint64_t lo, uint64_t hi) {
    uint64_t removed = UNTOUCHED;
    CHECK_EQ(fs_remove_range(set, lo, hi, &removed), FUSIONSET_OK);
    CHECK(fs_check(set));
    return removed;
}

static void nothing_overflows_at_the_largest_key(uint32_t flags) {
    for (size_t i = 0; i < LENGTH(SIZES); i++) {
        uint64_t n = SIZES[i], first = MAX_KEY - (n - 1);
        fs_set *set = progression_set(flags, first, 1, n);
        CHECK_EQ(fs_rank(set, MAX_KEY), n - 1);
        CHECK_EQ(fs_count_range(set, MAX_KEY, MAX_KEY), 1);
        CHECK_EQ(fs_count_range(set, 0, MAX_KEY), n);
        CHECK_FINDS(fs_succ, set, MAX_KEY, MAX_KEY);
        CHECK_FINDS(fs_floor, set, MAX_KEY, MAX_KEY);
        CHECK_NONE(fs_higher, set, MAX_KEY);
        if (!(flags & FUSIONSET_MULTI)) {
            CHECK_NONE(fs_next_absent, set, MAX_KEY);
            CHECK_NONE(fs_next_absent, set, first);
            CHECK_FINDS(fs_select_absent, set, first - 1, first - 1);
            CHECK_NONE(fs_select_absent, set, first);
            CHECK_NONE(fs_select_absent, set, MAX_KEY);
        }
        CHECK_EQ(remove_range(set, MAX_KEY, MAX_KEY), 1);
        fs_free(set);
    }
}

static void nothing_is_below_key_zero(uint32_t flags) {
    for (size_t i = 0; i < LENGTH(SIZES); i++) {
        fs_set *set = progression_set(flags, 0, 1, SIZES[i]);
        CHECK_EQ(fs_rank(set, 0), 0);
        CHECK_FINDS(fs_floor, set, 0, 0);
        CHECK_NONE(fs_pred, set, 0);
        fs_free(set);
    }
}

static void select_out_of_range_finds_nothing(uint32_t flags) {
    for (uint64_t n = 0; n <= 1025; n += 205) {
        fs_set *set = progression_set(flags, 0, 1, n);
        uint64_t out;
        CHECK_NONE(fs_select, set, n);
        CHECK_NONE(fs_select, set, 1025);
        CHECK_NONE(fs_select, set, UINT64_C(1) << 32);
        CHECK_NONE(fs_select, set, MAX_KEY);
        CHECK_EQ(fs_slice(set, MAX_KEY, 1, &out), 0);
        fs_free(set);
    }
}

static void a_range_may_extend_past_the_last_key(uint32_t flags) {
    fs_set *set = progression_set(flags, 1, 1, 9);
    CHECK_EQ(fs_count_range(set, 5, 11), 5);
    CHECK_EQ(fs_count_range(set, 10, MAX_KEY), 0);
    CHECK_EQ(remove_range(set, 5, 11), 5);
    fs_free(set);
}

static void a_reversed_range_is_empty(uint32_t flags) {
    fs_set *set = progression_set(flags, 0, 1, 2);
    CHECK_EQ(fs_count_range(set, 1, 0), 0);
    CHECK_EQ(fs_count_range(set, MAX_KEY, 0), 0);
    CHECK_EQ(remove_range(set, 1, 0), 0);
    CHECK_EQ(remove_range(set, MAX_KEY, 0), 0);
    CHECK_EQ(fs_len(set), 2);
    fs_free(set);
}

static void a_range_may_end_on_a_block_edge(uint32_t flags) {
    fs_set *set = progression_set(flags, 0, 1, 65536), *fresh = empty_set(flags, NULL);
    CHECK_EQ(remove_range(set, 0, 65535), 65536);
    CHECK_EQ(fs_len(set), 0);
    CHECK_EQ(fs_memory_usage(set), fs_memory_usage(fresh));
    fs_free(set);
    fs_free(fresh);
}

static void a_range_may_cross_leaves(uint32_t flags) {
    fs_set *set = progression_set(flags, 0, 1000, 1000);
    fs_set *ends = progression_set(flags, 0, 999000, 2);
    CHECK_EQ(remove_range(set, 1, 998999), 998);
    CHECK(fs_equal(set, ends));
    fs_free(set);
    fs_free(ends);
}

static void select_follows_removals(uint32_t flags) {
    fs_set *set = progression_set(flags, 0, 1, 100000);
    for (uint64_t step = 0; step < 100000; step++) {
        uint64_t median = step % 2 == 0 ? 50000 + step / 2 : 49999 - step / 2;
        CHECK_FINDS(fs_select, set, fs_len(set) / 2, median);
        CHECK_EQ(fs_remove(set, median), 1);
    }
    CHECK_EQ(fs_len(set), 0);
    fs_free(set);
}

static void a_scan_survives_removal(uint32_t flags) {
    fs_set *set = progression_set(flags, 1, 1, 3);
    CHECK_FINDS(fs_higher, set, 1, 2);
    CHECK_EQ(fs_remove(set, 1), 1);
    CHECK_FINDS(fs_higher, set, 2, 3);
    CHECK_EQ(fs_remove(set, 2), 1);
    CHECK_FINDS(fs_higher, set, 2, 3);
    fs_free(set);
}

static void keys_too_large_for_a_double_stay_distinct(uint32_t flags) {
    uint64_t big = UINT64_C(1) << 53;
    fs_set *set = progression_set(flags, big, 1, 2);
    CHECK_FINDS(fs_select, set, 0, big);
    CHECK_FINDS(fs_select, set, 1, big + 1);
    fs_free(set);
}

void edge_tests(void) {
    RUN_WITH_ALL_FLAGS(nothing_overflows_at_the_largest_key);
    RUN_WITH_ALL_FLAGS(nothing_is_below_key_zero);
    RUN_WITH_ALL_FLAGS(select_out_of_range_finds_nothing);
    RUN_WITH_ALL_FLAGS(a_range_may_extend_past_the_last_key);
    RUN_WITH_ALL_FLAGS(a_reversed_range_is_empty);
    RUN_WITH_ALL_FLAGS(a_range_may_end_on_a_block_edge);
    RUN_WITH_ALL_FLAGS(a_range_may_cross_leaves);
    RUN_WITH_ALL_FLAGS(select_follows_removals);
    RUN_WITH_ALL_FLAGS(a_scan_survives_removal);
    RUN_WITH_ALL_FLAGS(keys_too_large_for_a_double_stay_distinct);
}
