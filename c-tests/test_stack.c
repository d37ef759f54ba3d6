// Tests that no call uses more than the 24 KB of stack that fusionset.h promises, by running the
// calls on a fiber with a stack of that size.

#include "harness.h"

// The fiber needs makecontext, which C libraries other than glibc may lack.
#ifdef __GLIBC__

#include "changes.h"
#include "container_ops.h"
#include "fiber.h"
#include "generators.h"
#include "read_only.h"
#include "recorded_snapshot.h"
#include "scratch.h"

enum { KEYS = 20000 };

static uint32_t flags_in_use;
static const container_ops *ops_in_use;
static distribution dist_in_use;
static uint64_t keys[KEYS], answers[KEYS];
static uint8_t saved[32 * KEYS];
static bool found[KEYS];

static void combine_and_free(int32_t (*combine)(const fs_set *, const fs_set *, fs_set **),
                             fs_set *a, fs_set *b) {
    fs_set *made;
    CHECK_EQ(combine(a, b, &made), FUSIONSET_OK);
    fs_free(made);
}

// Uses operands of 100 and of 20000 keys, to reach both the code that changes a tree in place and
// the code that rebuilds it.
static void every_bulk_update(const fs_set *a) {
    fs_set *set, *other = empty_set(flags_in_use, NULL), *copy;
    size_t size;
    CHECK_EQ(fs_clone(a, &set), FUSIONSET_OK);
    for (size_t n = 100; n <= KEYS; n *= 200) {
        fs_clear(other);
        CHECK_EQ(fs_insert_many(other, keys, n, NULL), FUSIONSET_OK);
        CHECK(fs_is_subset(other, a) && !fs_is_disjoint(a, other));
        if (flags_in_use & FUSIONSET_MULTI) {
            CHECK_EQ(fs_insert_copies(set, keys[n - 1], (uint64_t)n << 40), FUSIONSET_OK);
            CHECK_EQ(fs_remove_copies(set, keys[n - 2], n, NULL), FUSIONSET_OK);
        } else {
            CHECK_EQ(fs_insert_range(set, 9000, 9000 + 9 * n, NULL), FUSIONSET_OK);
            CHECK_EQ(fs_roaring_size(set, 64, &size), FUSIONSET_OK);
            CHECK_EQ(fs_to_roaring(set, 64, saved, sizeof saved), FUSIONSET_OK);
            CHECK_EQ(fs_from_roaring(saved, size, 64, UINT64_MAX, NULL, &copy), FUSIONSET_OK);
            fs_free(copy);
        }
        CHECK_EQ(fs_subtract(set, other), FUSIONSET_OK);
        CHECK_EQ(fs_union_with(set, other), FUSIONSET_OK);
        CHECK_EQ(fs_symmetric_difference_with(set, other), FUSIONSET_OK);
        CHECK(fs_slice_counts(set, 0, KEYS, answers, NULL) > 0);
    }
    CHECK_EQ(fs_intersect_with(set, other), FUSIONSET_OK);
    fs_free(set);
    fs_free(other);
}

static void every_call_on_sets(void) {
    fs_set *a = empty_set(flags_in_use, NULL), *b = empty_set(flags_in_use, NULL), *copy;
    for (size_t i = 0; i < KEYS; i++) CHECK(fs_insert(a, keys[i]) >= 0);
    CHECK_EQ(fs_insert_many(b, keys, KEYS / 2, NULL), FUSIONSET_OK);
    CHECK_EQ(fs_insert_many(b, keys + KEYS / 4, KEYS / 2, NULL), FUSIONSET_OK);
    every_bulk_update(a);
    CHECK_EQ(fs_pred_many(a, keys, KEYS, answers, found), FUSIONSET_OK);
    CHECK_EQ(fs_slice(a, 0, KEYS, answers), fs_len(a));
    static fs_cursor cursor;
    CHECK(fs_seek(a, 0, &cursor) && fs_cursor_advance(&cursor, answers[9]));
    while (fs_cursor_next(&cursor)) continue;
    while (fs_cursor_prev(&cursor)) continue;
    combine_and_free(fs_union, a, b);
    combine_and_free(fs_intersection, a, b);
    combine_and_free(fs_difference, a, b);
    CHECK_EQ(fs_shrink(b), FUSIONSET_OK);

    CHECK_EQ(fs_serialize(a, saved, sizeof saved), FUSIONSET_OK);
    CHECK_EQ(fs_deserialize(saved, fs_serialized_size(a), NULL, &copy), FUSIONSET_OK);
    fs_free(copy);
    CHECK_EQ(fs_save(a, scratch_path("set")), FUSIONSET_OK);
    CHECK_EQ(fs_load(scratch_path("set"), NULL, &copy), FUSIONSET_OK);
    CHECK(fs_equal(a, copy) && fs_check(copy));
    fs_free(copy);
    CHECK_EQ(fs_clone(a, &copy), FUSIONSET_OK);
    fs_free(copy);

    CHECK_EQ(fs_remove_range(b, answers[10], answers[fs_len(a) - 10], NULL), FUSIONSET_OK);
    for (int i = 0; i < 1000; i++) CHECK(fs_pop_min(a, NULL) + fs_pop_max(a, NULL) >= 0);
    CHECK_EQ(fs_remove_many(a, keys, KEYS, NULL), FUSIONSET_OK);
    fs_free(a);
    fs_free(b);
}

static void every_call_on_maps_and_boards(void) {
    for (const container_ops *ops = CONTAINER_OPS; ops < CONTAINER_OPS + CONTAINER_OPS_COUNT;
         ops++) {
        container *c, *copy;
        CHECK_EQ(ops->create(NULL, &c), FUSIONSET_OK);
        if (!ops->is_board) {
            for (size_t i = 0; i < KEYS; i++) answers[i] = i;
            CHECK_EQ(fs_map_put_many((fs_map *)c, answers, keys, KEYS / 9, NULL), FUSIONSET_OK);
            CHECK_EQ(fs_map_get_many((fs_map *)c, keys, KEYS, answers, found), FUSIONSET_OK);
        } else {
            CHECK_EQ(fs_board_put_many((fs_board *)c, keys, keys + 1, KEYS / 4, NULL),
                     FUSIONSET_OK);
            CHECK_EQ(fs_board_put_many((fs_board *)c, keys + 9, keys, KEYS / 2, NULL),
                     FUSIONSET_OK);
            CHECK_EQ(fs_board_remove_ranks((fs_board *)c, 9, KEYS / 9, NULL), FUSIONSET_OK);
        }
        for (size_t i = 0; i < KEYS / 2; i++) CHECK(ops->put(c, keys[i], keys[i / 2], NULL) >= 0);
        CHECK_EQ(ops->serialize(c, saved, sizeof saved), FUSIONSET_OK);
        CHECK_EQ(ops->save(c, scratch_path("set")), FUSIONSET_OK);
        CHECK_EQ(ops->load(scratch_path("set"), NULL, &copy), FUSIONSET_OK);
        ops->free(copy);
        CHECK_EQ(ops->clone(c, &copy), FUSIONSET_OK);
        CHECK(ops->check(copy) && ops->remove_range(copy, 9, UINT64_MAX / 2, NULL) == 0);
        ops->free(copy);
        for (size_t i = 0; i < KEYS / 2; i++) CHECK(ops->remove(c, keys[i], NULL) >= 0);
        ops->free(c);
    }
}

// Makes each change twice, on a few keys and on many, to a container that has snapshots.
static void every_change_under_a_snapshot(void) {
    static change_input input;
    const container_ops *ops = ops_in_use;
    container *original = filled_container(ops, NULL, dist_in_use, 3 * MAX_CHANGED), *c;
    for (size_t n = 20; n <= MAX_CHANGED; n *= MAX_CHANGED / 20) {
        draw_input(&input, ops, original, dist_in_use, n);
        for (change what = 0; what < CHANGE_COUNT; what++) {
            if (!can_apply(ops, what)) continue;
            const container *older, *newer;
            uint64_t output;
            CHECK_EQ(ops->clone(original, &c), FUSIONSET_OK);
            CHECK_EQ(ops->snapshot(c, &older), FUSIONSET_OK);
            CHECK(apply_change(ops, c, what, &input, &output) >= 0);
            CHECK_EQ(ops->snapshot(c, &newer), FUSIONSET_OK);
            CHECK(ops->put(c, 1, 1, NULL) >= 0);
            ops->release(what % 2 ? older : newer);
            for (size_t i = 0; i < 20; i++) CHECK(ops->remove(c, input.keys[i], NULL) >= 0);
            if (what % 3 == 0) ops->clear(c);
            ops->free(c);
            ops->release(what % 2 ? newer : older);
        }
        free_input(&input);
    }
    ops->free(original);
}

static void every_read_of_a_whole_snapshot(void) {
    const container_ops *ops = ops_in_use;
    container *c = filled_container(ops, NULL, dist_in_use, 3 * MAX_CHANGED), *copy;
    const container *snapshot;
    CHECK_EQ(ops->snapshot(c, &snapshot), FUSIONSET_OK);
    ops->free(c);
    CHECK(ops->check(snapshot));
    CHECK_EQ(ops->serialize(snapshot, saved, sizeof saved), FUSIONSET_OK);
    CHECK_EQ(ops->save(snapshot, scratch_path("snapshot")), FUSIONSET_OK);
    CHECK_EQ(ops->clone(snapshot, &copy), FUSIONSET_OK);
    CHECK_EQ(fingerprint(ops, snapshot), fingerprint(ops, copy));
    ops->free(copy);
    ops->release(snapshot);
}

// Saves and freezes `c`, and reads the results. It also does so to a lazy view of `c`, with a new
// view for each call, because only the first call checks the view.
static void every_call_on_files(const container_ops *ops, container *c) {
    static uint8_t frozen[sizeof saved];
    const char *path = scratch_path("set");
    const container *view;
    container *copy;
    size_t size;
    CHECK_EQ(ops->serialize(c, saved, sizeof saved), FUSIONSET_OK);
    CHECK_EQ(ops->save(c, path), FUSIONSET_OK);
    CHECK_EQ(ops->load(path, NULL, &copy), FUSIONSET_OK);
    CHECK_EQ(ops->frozen_size(c, &size), FUSIONSET_OK);
    CHECK_EQ(ops->freeze(c, frozen, sizeof frozen), FUSIONSET_OK);
    CHECK_EQ(ops->save_frozen(c, path), FUSIONSET_OK);
    CHECK_EQ(ops->open(path, 0, NULL, &view), FUSIONSET_OK);
    ops->free(copy);
    CHECK_EQ(ops->clone(view, &copy), FUSIONSET_OK);
    CHECK(ops->check(view) && fingerprint(ops, view) == fingerprint(ops, c));
    check_same_answers(ops, view, copy, dist_in_use);
    for (size_t i = 0; ops->is_set && i < LENGTH(OPERATIONS); i++) {
        combine_and_free(OPERATIONS[i].make, (fs_set *)view, (fs_set *)c);
        combine_and_free(OPERATIONS[i].make, (fs_set *)c, (fs_set *)view);
        combine_and_free(OPERATIONS[i].make, (fs_set *)view, (fs_set *)view);
        CHECK_EQ(OPERATIONS[i].in_place((fs_set *)copy, (fs_set *)view), FUSIONSET_OK);
    }
    CHECK(!ops->is_set || fs_equal((fs_set *)view, (fs_set *)c));
    ops->free(copy);
    ops->release(view);
    copy = NULL;
    // A view has no kind of node, so the rest needs only the default kind.
    for (int call = 0; call < 5 && flags_in_use <= FUSIONSET_MULTI; call++) {
        CHECK_EQ(ops->view(frozen, size, FUSIONSET_LAZY, NULL, &view), FUSIONSET_OK);
        if (call == 0) CHECK_EQ(ops->freeze(view, saved, sizeof saved), FUSIONSET_OK);
        if (call == 1) CHECK_EQ(ops->save_frozen(view, path), FUSIONSET_OK);
        if (call == 2) CHECK_EQ(ops->save(view, path), FUSIONSET_OK);
        if (call == 3) CHECK_EQ(ops->clone(view, &copy), FUSIONSET_OK);
        if (call == 4 && ops->is_set) combine_and_free(fs_union, (fs_set *)c, (fs_set *)view);
        ops->release(view);
    }
    ops->free(copy);
    ops->free(c);
}

static void every_call_on_files_of_sets_and_maps(void) {
    fs_set *set = random_set(flags_in_use, NULL, dist_in_use, 3000);
    // A dense plain set is saved and loaded by words, and this range is frozen as a run.
    if (dist_in_use == DENSE && !(flags_in_use & FUSIONSET_MULTI)) {
        size_t length;
        CHECK_EQ(fs_insert_range(set, 7000, 12000, NULL), FUSIONSET_OK);
        CHECK_EQ(fs_to_roaring(set, 64, saved, sizeof saved), FUSIONSET_OK);
        CHECK_EQ(fs_roaring_length(saved, sizeof saved, 64, &length), FUSIONSET_OK);
    }
    every_call_on_files(&SET_OPS[flags_in_use & FUSIONSET_MULTI], (container *)set);
    if (flags_in_use & ~FUSIONSET_FUSION) return;
    const container_ops *map = &CONTAINER_OPS[flags_in_use == FUSIONSET_FUSION];
    every_call_on_files(map, filled_container(map, NULL, dist_in_use, 3000));
}

static void every_call_on_a_trie(void) {
    for (uint32_t branch = FUSIONSET_BRANCH_AUTO; branch <= FUSIONSET_BRANCH_VEB; branch++) {
        fs_trie *trie;
        CHECK_EQ(fs_trie_create_with(64, branch, &trie), FUSIONSET_OK);
        for (size_t i = 0; i < KEYS; i++) CHECK(fs_trie_insert(trie, keys[i]) >= 0);
        for (size_t i = 0; i < KEYS; i++) CHECK(fs_trie_remove(trie, keys[i]) >= 0);
        fs_trie_free(trie);
    }
}

// Puts clusters of buckets inside each other, so that the middle branch has five rounds, and makes
// it rebuild them all.
static void the_deepest_rebuild_of_a_trie(void) {
    static const struct {
        unsigned shift, count;
    } clusters[] = {{44, 125}, {30, 60}, {15, 30}, {8, 25}};
    fs_trie *trie;
    CHECK_EQ(fs_trie_create_with(64, FUSIONSET_BRANCH_MIDDLE, &trie), FUSIONSET_OK);
    uint64_t centre = 0;
    for (size_t c = 0; c < LENGTH(clusters); c++) {
        centre += (uint64_t)(c < 3 ? 1000 : 64) << clusters[c].shift;
        for (uint64_t i = 0; i < 2 * clusters[c].count * 64; i++) {
            uint64_t bucket = centre + ((i / 64 - clusters[c].count) << clusters[c].shift);
            CHECK(fs_trie_insert(trie, bucket + i % 64) >= 0);
        }
    }
    for (int round = 0; round < 300; round++) {
        for (uint64_t i = 0; i < 192; i++) CHECK_EQ(fs_trie_insert(trie, UINT64_MAX - i), 1);
        for (uint64_t i = 0; i < 192; i++) CHECK_EQ(fs_trie_remove(trie, UINT64_MAX - i), 1);
    }
    fs_trie_free(trie);
}

static void no_call_exceeds_the_stack_limit(uint32_t flags) {
    flags_in_use = flags;
    scratch_open();
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        random_keys(dist, KEYS, keys);
        run_on_a_small_fiber(every_call_on_sets);
        if (flags == 0) run_on_a_small_fiber(every_call_on_maps_and_boards);
        if (flags == 0) run_on_a_small_fiber(every_call_on_a_trie);
    }
    for (dist_in_use = DENSE; dist_in_use <= WIDE; dist_in_use += WIDE - DENSE) {
        run_on_a_small_fiber(every_call_on_files_of_sets_and_maps);
    }
    if (flags == 0) run_on_a_small_fiber(the_deepest_rebuild_of_a_trie);
    CHECK_EQ(scratch_close(), 1);
}

static void snapshots_stay_within_the_stack_limit(const container_ops *ops) {
    ops_in_use = ops;
    scratch_open();
    for (dist_in_use = DENSE; dist_in_use <= WIDE; dist_in_use += WIDE - DENSE) {
        run_on_a_small_fiber(every_change_under_a_snapshot);
        run_on_a_small_fiber(every_read_of_a_whole_snapshot);
    }
    CHECK_EQ(scratch_close(), 1);
}

void stack_tests(void) {
    RUN_WITH_ALL_FLAGS(no_call_exceeds_the_stack_limit);
    RUN_WITH_ALL_OPS(snapshots_stay_within_the_stack_limit);
}

#else

void stack_tests(void) {}

#endif
