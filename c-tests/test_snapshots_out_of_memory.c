// Tests what each call leaves behind when memory runs out while snapshots live. The tests fail the
// first allocation of a call, then the second, and so on until the call succeeds.

#include "changes.h"
#include "harness.h"
#include "recorded_snapshot.h"

static alloc_tracker tracker;
static change_input input;

// A change, with what it does to a container that has no snapshots and enough memory.
typedef struct {
    change what;
    const container *before;
    container *after;
    int32_t status;
    uint64_t output;
} expectation;

static expectation expect(const container_ops *ops, const container *before, change what) {
    expectation e = {.what = what, .before = before};
    CHECK_EQ(ops->clone(before, &e.after), FUSIONSET_OK);
    e.status = apply_change(ops, e.after, what, &input, &e.output);
    return e;
}

static uint64_t value_of(const container_ops *ops, const container *c, uint64_t key) {
    uint64_t value = UNTOUCHED;
    ops->get(c, key, &value);
    return value;
}

// Checks that in `c`, each key of `listed` is as it was before the change or as it is after it.
static void check_old_or_new(const container_ops *ops, const container *c, const container *listed,
                             const expectation *e) {
    fs_cursor at;
    for (bool more = ops->seek_rank(listed, 0, &at); more; more = fs_cursor_next(&at)) {
        uint64_t key = ops->is_board ? at.value : at.key, value = value_of(ops, c, key);
        CHECK(value == value_of(ops, e->before, key) || value == value_of(ops, e->after, key));
    }
}

// Makes the change with at most `alloc_limit` allocations, and checks its effect on the container.
// Returns whether it ran out of memory.
static bool runs_out(const container_ops *ops, container *c, const expectation *e,
                     size_t alloc_limit) {
    uint64_t output;
    tracker.allocs_left = alloc_limit;
    int32_t status = apply_change(ops, c, e->what, &input, &output);
    tracker.allocs_left = UNLIMITED;
    CHECK(ops->check(c));  // On a board, this also compares the two orders.
    if (status != FUSIONSET_ERR_MEMORY) {
        CHECK(status == e->status && output == e->output);
        CHECK_EQ(fingerprint(ops, c), fingerprint(ops, e->after));
        return false;
    }
    if (e->what < PUT_MANY) {
        CHECK_EQ(fingerprint(ops, c), fingerprint(ops, e->before));
        CHECK_EQ(output, UNTOUCHED);
        return true;
    }
    check_old_or_new(ops, c, c, e);
    check_old_or_new(ops, c, e->before, e);
    if (e->what == PUT_MANY) CHECK_EQ(output, ops->len(c) - ops->len(e->before));
    if (e->what == REMOVE_MANY || e->what == REMOVE_RANGE || e->what == REMOVE_RANKS) {
        CHECK_EQ(output, ops->len(e->before) - ops->len(c));
    }
    return true;
}

// Unlike a clone, this copy can have another allocator than its source.
static container *copy_of(const container_ops *ops, const container *source,
                          const fs_allocator *allocator) {
    static uint8_t saved[1 << 15];
    container *copy = NULL;
    CHECK_EQ(ops->serialize(source, saved, sizeof saved), FUSIONSET_OK);
    CHECK_EQ(ops->deserialize(saved, ops->serialized_size(source), allocator, &copy), FUSIONSET_OK);
    return copy;
}

// Makes the change to new copies of `before`, each with a snapshot, until it has enough memory.
static void fail_each_allocation(const container_ops *ops, const container *before, change what) {
    expectation e = expect(ops, before, what);
    size_t failures = 0;
    for (bool failed = true; failed; failures += failed) {
        tracker_init(&tracker);
        container *c = copy_of(ops, before, &tracker.allocator);
        recorded_snapshot snapshot = take_snapshot(ops, c);
        failed = runs_out(ops, c, &e, failures);
        check_accounting(ops, c, &snapshot, 1, &tracker);
        ops->free(c);
        check_and_release(ops, &snapshot);
        tracker_check_all_freed(&tracker);
    }
    // The first change to a tree that has a snapshot must copy a node.
    bool is_tree = !ops->is_set || fs_distinct((const fs_set *)before) > 19;
    bool changes_keys = what != LABEL && fingerprint(ops, before) != fingerprint(ops, e.after);
    if (is_tree && changes_keys && ops->len(e.after) > 19) CHECK(failures > 0);
    ops->free(e.after);
}

static void the_first_change_after_a_snapshot_fails_cleanly(const container_ops *ops) {
    static const struct {
        distribution dist;
        size_t keys, batch;
    } cases[] = {{WIDE, 5, 10}, {WIDE, 15, 30}, {WIDE, 300, 40}, {DENSE, 300, 150}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        container *before = filled_container(ops, NULL, cases[i].dist, cases[i].keys);
        draw_input(&input, ops, before, cases[i].dist, cases[i].batch);
        for (change what = 0; what < CHANGE_COUNT; what++) {
            if (can_apply(ops, what)) fail_each_allocation(ops, before, what);
        }
        free_input(&input);
        ops->free(before);
    }
}

// One container goes on from each failure, so memory runs out at many points of a change, with
// snapshots of several ages alive and others waiting to be reclaimed.
static void later_changes_fail_cleanly(const container_ops *ops) {
    size_t failures = 0;
    for (distribution dist = DENSE; dist <= WIDE; dist += WIDE - DENSE) {
        recorded_snapshot snapshots[4] = {{NULL, 0}};
        tracker_init(&tracker);
        container *c = filled_container(ops, &tracker.allocator, dist, 0);
        for (int step = 0; step < 40; step++) {
            if (ops->len(c) < 100) put_random_keys(ops, c, dist, 400);
            recorded_snapshot *replaced = &snapshots[random_below(LENGTH(snapshots))];
            check_and_release(ops, replaced);
            *replaced = take_snapshot(ops, c);
            change what = random_change(ops);
            draw_input(&input, ops, c, dist, 1 + random_below(60));
            for (size_t alloc_limit = 0, failed = true; failed; alloc_limit++) {
                container *before = copy_of(ops, c, NULL);
                expectation e = expect(ops, before, what);
                failures += failed = runs_out(ops, c, &e, alloc_limit);
                check_accounting(ops, c, snapshots, LENGTH(snapshots), &tracker);
                ops->free(before);
                ops->free(e.after);
            }
            free_input(&input);
        }
        for (size_t i = 0; i < LENGTH(snapshots); i++) check_and_release(ops, &snapshots[i]);
        ops->free(c);
        tracker_check_all_freed(&tracker);
    }
    CHECK(failures > 0);
}

static void a_snapshot_that_cannot_be_taken_changes_nothing(const container_ops *ops) {
    static const size_t sizes[] = {0, 5, 15, 300};
    const container *const untouched = (const container *)UNTOUCHED_HANDLE;
    for (size_t s = 0; s < LENGTH(sizes); s++) {
        recorded_snapshot snapshots[10];
        tracker_init(&tracker);
        container *c = filled_container(ops, &tracker.allocator, WIDE, sizes[s]);
        for (size_t i = 0; i < LENGTH(snapshots); i++) {
            snapshots[i] = (recorded_snapshot){untouched, fingerprint(ops, c)};
            for (size_t alloc_limit = 0;; alloc_limit++) {
                tracker.allocs_left = alloc_limit;
                int32_t status = ops->snapshot(c, &snapshots[i].handle);
                if (status == FUSIONSET_OK && alloc_limit > 0) break;
                CHECK(status == FUSIONSET_ERR_MEMORY && snapshots[i].handle == untouched);
                CHECK(ops->check(c) && fingerprint(ops, c) == snapshots[i].fingerprint);
                check_accounting(ops, c, snapshots, i, &tracker);
            }
            tracker.allocs_left = UNLIMITED;
            replace_random_keys(ops, c, WIDE, i % 2);
        }
        for (size_t i = 0; i < LENGTH(snapshots); i++) check_and_release(ops, &snapshots[i]);
        ops->free(c);
        tracker_check_all_freed(&tracker);
    }
}

static void a_call_that_changes_nothing_allocates_nothing(const container_ops *ops) {
    tracker_init(&tracker);
    container *c = filled_container(ops, &tracker.allocator, WIDE, 300);
    bool put_adds_a_copy = can_apply(ops, INSERT_COPIES);
    recorded_snapshot snapshot = take_snapshot(ops, c);
    fs_entry entry;
    for (uint64_t rank = 0; ops->select(c, rank, &entry); rank++) {
        tracker.allocs_left = rank % 2;
        if (!put_adds_a_copy) CHECK_EQ(ops->put(c, entry.key, entry.value, NULL), 0);
        CHECK_EQ(ops->remove(c, entry.key + 1, NULL), 0);
        CHECK_EQ(tracker.allocs_left, rank % 2);
    }
    CHECK_EQ(fingerprint(ops, c), snapshot.fingerprint);
    check_and_release(ops, &snapshot);
    ops->free(c);
    tracker_check_all_freed(&tracker);
}

static void clearing_freeing_and_releasing_need_no_memory(const container_ops *ops) {
    for (int clears = 0; clears <= 1; clears++) {
        tracker_init(&tracker);
        container *c = filled_container(ops, &tracker.allocator, WIDE, 300);
        recorded_snapshot snapshots[2];
        for (size_t i = 0; i < LENGTH(snapshots); i++) {
            snapshots[i] = take_snapshot(ops, c);
            replace_random_keys(ops, c, WIDE, 5);
        }
        tracker.allocs_left = 0;
        if (clears) {
            ops->clear(c);
            CHECK(ops->check(c) && ops->len(c) == 0);
            check_accounting(ops, c, snapshots, LENGTH(snapshots), &tracker);
        }
        ops->free(c);
        for (size_t i = 0; i < LENGTH(snapshots); i++) check_and_release(ops, &snapshots[i]);
        tracker_check_all_freed(&tracker);
    }
}

static void removal_needs_no_memory_after_the_last_release(const container_ops *ops) {
    static const change removals[] = {REMOVE,       POP_MIN,      POP_MAX,  REMOVE_COPIES,
                                      REMOVE_MANY,  REMOVE_RANGE, SUBTRACT, REMOVE_RANKS,
                                      INTERSECT_WITH};
    for (size_t r = 0; r < LENGTH(removals); r++) {
        if (!can_apply(ops, removals[r])) continue;
        tracker_init(&tracker);
        container *c = filled_container(ops, &tracker.allocator, WIDE, 500);
        recorded_snapshot older = take_snapshot(ops, c);
        replace_random_keys(ops, c, WIDE, r % 2 * 10);
        recorded_snapshot newer = take_snapshot(ops, c);
        container *before = copy_of(ops, c, NULL);
        draw_input(&input, ops, c, WIDE, 200);
        expectation e = expect(ops, before, removals[r]);
        check_and_release(ops, &older);
        check_and_release(ops, &newer);
        CHECK(!runs_out(ops, c, &e, 0));

        tracker.allocs_left = 0;
        for (fs_entry entry; ops->select(c, ops->len(c) / 2, &entry);) {
            CHECK_EQ(ops->remove(c, entry.key, NULL), 1);
        }
        check_accounting(ops, c, NULL, 0, &tracker);
        free_input(&input);
        ops->free(before);
        ops->free(e.after);
        ops->free(c);
        tracker_check_all_freed(&tracker);
    }
}

void snapshot_out_of_memory_tests(void) {
    RUN_WITH_ALL_OPS(the_first_change_after_a_snapshot_fails_cleanly);
    RUN_WITH_ALL_OPS(later_changes_fail_cleanly);
    RUN_WITH_ALL_OPS(a_snapshot_that_cannot_be_taken_changes_nothing);
    RUN_WITH_ALL_OPS(a_call_that_changes_nothing_allocates_nothing);
    RUN_WITH_ALL_OPS(clearing_freeing_and_releasing_need_no_memory);
    RUN_WITH_ALL_OPS(removal_needs_no_memory_after_the_last_release);
}
