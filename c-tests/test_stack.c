// Tests that no call uses more than the 24 KB of stack that fusionset.h promises, by running the
// calls on a fiber with a stack of that size.

#define _DEFAULT_SOURCE

#include "harness.h"

// The fiber needs makecontext, which C libraries other than glibc may lack.
#ifdef __GLIBC__

#include <sys/mman.h>
#include <ucontext.h>

#include "changes.h"
#include "container_ops.h"
#include "generators.h"
#include "recorded_snapshot.h"
#include "scratch.h"

enum { STACK_LIMIT = 24 << 10, GUARD = 64 << 10, KEYS = 20000 };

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

// A stack overflow hits the inaccessible guard pages, and crashes the suite.
static void run_on_a_small_fiber(void (*work)(void)) {
    static ucontext_t caller, fiber;
    char *guard = mmap(NULL, GUARD + STACK_LIMIT, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(guard != MAP_FAILED);
    CHECK_EQ(mprotect(guard + GUARD, STACK_LIMIT, PROT_READ | PROT_WRITE), 0);
    CHECK_EQ(getcontext(&fiber), 0);
    fiber.uc_stack.ss_sp = guard + GUARD;
    fiber.uc_stack.ss_size = STACK_LIMIT;
    fiber.uc_link = &caller;
    makecontext(&fiber, work, 0);
    CHECK_EQ(swapcontext(&caller, &fiber), 0);
    munmap(guard, GUARD + STACK_LIMIT);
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
