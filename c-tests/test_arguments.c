// Tests how the calls on sets, and those that take and release snapshots, treat NULL arguments,
// unknown flags and their outputs.

#include "alloc_tracker.h"
#include "container_ops.h"
#include "generators.h"
#include "harness.h"

#define CHECK_BAD_ARGUMENT(call) CHECK_EQ(call, FUSIONSET_ERR_ARGUMENT)

static void check_reads_as_empty(const fs_set *set) {
    uint64_t out = UNTOUCHED;
    CHECK_EQ(fs_len(set), 0);
    CHECK(!fs_contains(set, 0));
    CHECK_EQ(fs_count(set, 0), 0);
    CHECK_EQ(fs_rank(set, UINT64_MAX), 0);
    CHECK_EQ(fs_count_range(set, 0, UINT64_MAX), 0);
    CHECK_NONE(fs_select, set, 0);
    CHECK_NONE(fs_pred, set, UINT64_MAX);
    CHECK_NONE(fs_floor, set, UINT64_MAX);
    CHECK_NONE(fs_succ, set, 0);
    CHECK_NONE(fs_higher, set, 0);
    CHECK(!fs_min(set, &out) && !fs_max(set, &out));
    CHECK_EQ(fs_slice(set, 0, 1, &out), 0);
    CHECK_EQ(fs_slice_counts(set, 0, 1, &out, &out), 0);
    CHECK_EQ(out, UNTOUCHED);
    CHECK_EQ(fs_distinct(set), 0);
    fs_set *other = progression_set(0, 1, 1, 1);
    CHECK(fs_is_subset(set, other) && !fs_is_subset(other, set) && fs_is_subset(set, set));
    CHECK(fs_is_disjoint(set, other) && fs_is_disjoint(other, set) && fs_is_disjoint(set, set));
    fs_free(other);
    CHECK(fs_check(set));
    CHECK(fs_equal(set, NULL) && fs_equal(NULL, set));
    // Only the longer header of version 3 can record the flag of the worst-case tree.
    CHECK_EQ(fs_serialized_size(set),
             fs_serialized_size(NULL) + (fs_flags(set) == FUSIONSET_WORST_CASE ? 8 : 0));
}

static void a_new_set_is_empty(uint32_t flags) {
    fs_set *set = flags == 0 ? fs_new() : empty_set(flags, NULL);
    CHECK(set != NULL);
    CHECK_EQ(fs_flags(set), flags);
    check_reads_as_empty(set);
    fs_free(set);
}

static void a_null_set_reads_as_empty(void) {
    fs_clear(NULL);
    fs_free(NULL);
    check_reads_as_empty(NULL);
    CHECK_EQ(fs_flags(NULL), 0);
    CHECK_EQ(fs_memory_usage(NULL), 0);
}

static void a_null_set_is_refused_by_calls_that_can_fail(void) {
    fs_set *set = fs_new(), *handle = UNTOUCHED_HANDLE;
    uint64_t key = 1, out = UNTOUCHED;
    uint8_t buffer[64];
    bool found;
    CHECK_BAD_ARGUMENT(fs_clone(NULL, &handle));
    CHECK_BAD_ARGUMENT(fs_insert(NULL, key));
    CHECK_BAD_ARGUMENT(fs_remove(NULL, key));
    CHECK_BAD_ARGUMENT(fs_remove_range(NULL, 0, 1, &out));
    CHECK_BAD_ARGUMENT(fs_next_absent(NULL, key, &out));
    CHECK_BAD_ARGUMENT(fs_select_absent(NULL, 0, &out));
    CHECK_BAD_ARGUMENT(fs_insert_many(NULL, &key, 1, &out));
    CHECK_BAD_ARGUMENT(fs_remove_many(NULL, &key, 1, &out));
    CHECK_BAD_ARGUMENT(fs_contains_many(NULL, &key, 1, &found));
    CHECK_BAD_ARGUMENT(fs_rank_many(NULL, &key, 1, &out));
    CHECK_BAD_ARGUMENT(fs_select_many(NULL, &key, 1, &out, &found));
    CHECK_BAD_ARGUMENT(fs_pred_many(NULL, &key, 1, &out, &found));
    CHECK_BAD_ARGUMENT(fs_succ_many(NULL, &key, 1, &out, &found));
    CHECK_BAD_ARGUMENT(fs_shrink(NULL));
    CHECK_BAD_ARGUMENT(fs_union(NULL, set, &handle));
    CHECK_BAD_ARGUMENT(fs_union(set, NULL, &handle));
    CHECK_BAD_ARGUMENT(fs_intersection(NULL, set, &handle));
    CHECK_BAD_ARGUMENT(fs_intersection(set, NULL, &handle));
    CHECK_BAD_ARGUMENT(fs_difference(NULL, set, &handle));
    CHECK_BAD_ARGUMENT(fs_difference(set, NULL, &handle));
    CHECK_BAD_ARGUMENT(fs_symmetric_difference(NULL, set, &handle));
    CHECK_BAD_ARGUMENT(fs_symmetric_difference(set, NULL, &handle));
    int32_t (*const in_place[])(fs_set *, const fs_set *) = {
        fs_union_with, fs_intersect_with, fs_subtract, fs_symmetric_difference_with};
    for (size_t i = 0; i < LENGTH(in_place); i++) {
        CHECK_BAD_ARGUMENT(in_place[i](NULL, set));
        CHECK_BAD_ARGUMENT(in_place[i](set, NULL));
        CHECK_BAD_ARGUMENT(in_place[i](NULL, NULL));
    }
    CHECK_BAD_ARGUMENT(fs_insert_range(NULL, 0, 1, &out));
    CHECK_BAD_ARGUMENT(fs_insert_copies(NULL, key, 1));
    CHECK_BAD_ARGUMENT(fs_remove_copies(NULL, key, 1, &out));
    CHECK_BAD_ARGUMENT(fs_roaring_size(NULL, 32, NULL));
    CHECK_BAD_ARGUMENT(fs_to_roaring(NULL, 32, buffer, sizeof buffer));
    CHECK_BAD_ARGUMENT(fs_serialize(NULL, buffer, sizeof buffer));
    CHECK_BAD_ARGUMENT(fs_save(NULL, ""));
    CHECK(handle == UNTOUCHED_HANDLE && out == UNTOUCHED);
    fs_free(set);
}

static void an_array_may_be_null_only_if_it_is_empty(uint32_t flags) {
    fs_set *set = progression_set(flags, 1, 1, 3), *handle = UNTOUCHED_HANDLE;
    uint64_t key = 1, out;
    bool found;
    for (size_t n = 0; n <= 1; n++) {
        int32_t status = n == 0 ? FUSIONSET_OK : FUSIONSET_ERR_ARGUMENT;
        CHECK_EQ(fs_insert_many(set, NULL, n, &out), status);
        CHECK_EQ(fs_remove_many(set, NULL, n, &out), status);
        CHECK_EQ(fs_contains_many(set, NULL, n, &found), status);
        CHECK_EQ(fs_contains_many(set, &key, n, NULL), status);
        CHECK_EQ(fs_rank_many(set, NULL, n, &out), status);
        CHECK_EQ(fs_rank_many(set, &key, n, NULL), status);
        CHECK_EQ(fs_select_many(set, NULL, n, &out, &found), status);
        CHECK_EQ(fs_select_many(set, &key, n, NULL, &found), status);
        CHECK_EQ(fs_pred_many(set, NULL, n, &out, &found), status);
        CHECK_EQ(fs_pred_many(set, &key, n, NULL, &found), status);
        CHECK_EQ(fs_succ_many(set, NULL, n, &out, &found), status);
        CHECK_EQ(fs_succ_many(set, &key, n, NULL, &found), status);
    }
    CHECK_BAD_ARGUMENT(fs_serialize(set, NULL, 1000));
    CHECK_BAD_ARGUMENT(fs_deserialize(NULL, 1000, NULL, &handle));
    CHECK_BAD_ARGUMENT(fs_save(set, NULL));
    CHECK_BAD_ARGUMENT(fs_load(NULL, NULL, &handle));
    CHECK(handle == UNTOUCHED_HANDLE);
    CHECK_EQ(fs_len(set), 3);
    fs_free(set);
}

static void a_single_output_may_be_null(uint32_t flags) {
    fs_set *set = progression_set(flags, 1, 1, 3);
    uint64_t key = 9;
    int32_t absent = flags & FUSIONSET_MULTI ? FUSIONSET_ERR_UNSUPPORTED : 1;
    CHECK(fs_select(set, 0, NULL) && fs_min(set, NULL) && fs_max(set, NULL));
    CHECK(fs_pred(set, 2, NULL) && fs_floor(set, 2, NULL));
    CHECK(fs_succ(set, 2, NULL) && fs_higher(set, 2, NULL));
    CHECK(fs_key_from_f64(1.0, NULL));
    CHECK_EQ(fs_slice(set, 0, 3, NULL), 0);
    CHECK_EQ(fs_next_absent(set, 1, NULL), absent);
    CHECK_EQ(fs_select_absent(set, 1, NULL), absent);
    CHECK_EQ(fs_insert_many(set, &key, 1, NULL), FUSIONSET_OK);
    CHECK_EQ(fs_remove_many(set, &key, 1, NULL), FUSIONSET_OK);
    CHECK_EQ(fs_remove_range(set, 1, 2, NULL), FUSIONSET_OK);
    CHECK_EQ(fs_len(set), 1);
    fs_free(set);
}

static void the_output_for_a_new_handle_may_not_be_null(uint32_t flags) {
    fs_set *set = empty_set(flags, NULL);
    uint8_t saved[64];
    CHECK_EQ(fs_serialize(set, saved, sizeof saved), FUSIONSET_OK);
    CHECK_BAD_ARGUMENT(fs_create(flags, NULL, NULL));
    CHECK_BAD_ARGUMENT(fs_clone(set, NULL));
    CHECK_BAD_ARGUMENT(fs_union(set, set, NULL));
    CHECK_BAD_ARGUMENT(fs_intersection(set, set, NULL));
    CHECK_BAD_ARGUMENT(fs_difference(set, set, NULL));
    CHECK_BAD_ARGUMENT(fs_symmetric_difference(set, set, NULL));
    CHECK_BAD_ARGUMENT(fs_from_roaring(saved, 8, 32, 0, NULL, NULL));
    CHECK_BAD_ARGUMENT(fs_deserialize(saved, fs_serialized_size(set), NULL, NULL));
    CHECK_BAD_ARGUMENT(fs_load("", NULL, NULL));
    fs_free(set);
}

static void unknown_flags_are_refused(uint32_t flags) {
    fs_set *handle = UNTOUCHED_HANDLE;
    for (uint32_t bit = 8; bit != 0; bit <<= 1) {
        CHECK_BAD_ARGUMENT(fs_create(flags | bit, NULL, &handle));
    }
    CHECK(handle == UNTOUCHED_HANDLE);
}

static void the_worst_case_flag_is_only_for_a_plain_set(void) {
    fs_set *set = UNTOUCHED_HANDLE;
    fs_map *map = NULL;
    for (uint32_t others = 1; others < FUSIONSET_WORST_CASE; others++) {
        CHECK_BAD_ARGUMENT(fs_create(FUSIONSET_WORST_CASE | others, NULL, &set));
    }
    CHECK_BAD_ARGUMENT(fs_map_create(FUSIONSET_WORST_CASE, NULL, &map));
    CHECK(set == UNTOUCHED_HANDLE && map == NULL);
}

static void an_allocator_needs_both_functions(void) {
    alloc_tracker tracker;
    tracker_init(&tracker);
    fs_set *handle = UNTOUCHED_HANDLE;
    fs_allocator no_alloc = {NULL, tracker.allocator.dealloc, &tracker};
    fs_allocator no_dealloc = {tracker.allocator.alloc, NULL, &tracker};
    CHECK_BAD_ARGUMENT(fs_create(0, &no_alloc, &handle));
    CHECK_BAD_ARGUMENT(fs_create(0, &no_dealloc, &handle));
    CHECK(handle == UNTOUCHED_HANDLE);
    tracker_check_all_freed(&tracker);
}

static void snapshot_calls_check_their_arguments(const container_ops *ops) {
    const container *const untouched = (const container *)UNTOUCHED_HANDLE;
    const container *snapshot, *handle = untouched;
    container *c;
    CHECK_EQ(ops->create(NULL, &c), FUSIONSET_OK);
    CHECK_BAD_ARGUMENT(ops->snapshot(NULL, &handle));
    CHECK_BAD_ARGUMENT(ops->snapshot(c, NULL));
    CHECK_EQ(ops->snapshot(c, &snapshot), FUSIONSET_OK);
    CHECK_EQ(ops->snapshot((container *)snapshot, &handle), FUSIONSET_ERR_UNSUPPORTED);
    CHECK(handle == untouched);
    if (ops->is_set) check_reads_as_empty((const fs_set *)snapshot);
    ops->release(NULL);
    ops->release(snapshot);
    ops->free(c);
}

static void a_worst_case_set_has_no_snapshots(void) {
    for (uint64_t n = 0; n <= 100; n += 100) {
        fs_set *set = progression_set(FUSIONSET_WORST_CASE, 0, 1, n);
        const fs_set *handle = UNTOUCHED_HANDLE;
        CHECK_EQ(fs_snapshot(set, &handle), FUSIONSET_ERR_UNSUPPORTED);
        CHECK(handle == UNTOUCHED_HANDLE && fs_len(set) == n);
        fs_release(set);
    }
}

void argument_tests(void) {
    RUN_WITH_ALL_FLAGS(a_new_set_is_empty);
    RUN(a_null_set_reads_as_empty);
    RUN(a_null_set_is_refused_by_calls_that_can_fail);
    RUN_WITH_ALL_FLAGS(an_array_may_be_null_only_if_it_is_empty);
    RUN_WITH_ALL_FLAGS(a_single_output_may_be_null);
    RUN_WITH_ALL_FLAGS(the_output_for_a_new_handle_may_not_be_null);
    RUN_WITH_ALL_FLAGS(unknown_flags_are_refused);
    RUN(the_worst_case_flag_is_only_for_a_plain_set);
    RUN(an_allocator_needs_both_functions);
    RUN_WITH_ALL_OPS(snapshot_calls_check_their_arguments);
    RUN(a_worst_case_set_has_no_snapshots);
}
