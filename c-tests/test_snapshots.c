// Tests the calls on a snapshot: each read answers as the container did, and each write is refused.

#include "changes.h"
#include "harness.h"
#include "read_only.h"
#include "recorded_snapshot.h"
#include "scratch.h"

// An empty container, the two small forms of a set, and a tree.
static const size_t SIZES[] = {0, 5, 15, 1000};

static void a_snapshot_answers_as_its_container_did(const container_ops *ops) {
    for (distribution dist = DENSE; dist <= WIDE; dist += WIDE - DENSE) {
        for (size_t s = 0; s < LENGTH(SIZES); s++) {
            container *c = filled_container(ops, NULL, dist, SIZES[s]), *clone;
            CHECK_EQ(ops->label_keys(c, FUSIONSET_KEYS_F64), FUSIONSET_OK);
            CHECK_EQ(ops->clone(c, &clone), FUSIONSET_OK);
            recorded_snapshot snapshot = take_snapshot(ops, c);
            CHECK_EQ(ops->label_keys(c, FUSIONSET_KEYS_I64), FUSIONSET_OK);
            replace_random_keys(ops, c, dist, 100);

            check_same_answers(ops, snapshot.handle, clone, dist);
            check_and_release(ops, &snapshot);
            ops->free(clone);
            ops->free(c);
        }
    }
}

static void a_clone_or_a_file_of_a_snapshot_is_a_writable_container(const container_ops *ops) {
    alloc_tracker tracker;
    scratch_open();
    for (size_t s = 0; s < LENGTH(SIZES); s++) {
        tracker_init(&tracker);
        container *c = filled_container(ops, &tracker.allocator, WIDE, SIZES[s]), *copies[2];
        CHECK_EQ(ops->label_keys(c, FUSIONSET_KEYS_U64), FUSIONSET_OK);
        recorded_snapshot snapshot = take_snapshot(ops, c);
        ops->free(c);
        CHECK_EQ(ops->clone(snapshot.handle, &copies[0]), FUSIONSET_OK);
        CHECK_EQ(ops->save(snapshot.handle, scratch_path("saved")), FUSIONSET_OK);
        CHECK_EQ(ops->load(scratch_path("saved"), NULL, &copies[1]), FUSIONSET_OK);
        for (size_t i = 0; i < LENGTH(copies); i++) {
            CHECK_EQ(fingerprint(ops, copies[i]), snapshot.fingerprint);
            CHECK(!ops->is_set || ops == &SET_OPS[fs_flags((fs_set *)copies[i])]);
            replace_random_keys(ops, copies[i], WIDE, 30);
        }
        check_and_release(ops, &snapshot);
        CHECK(ops->check(copies[0]) && ops->check(copies[1]));
        CHECK_EQ(ops->memory_usage(copies[0]), tracker.live_bytes);
        ops->free(copies[0]);
        ops->release(copies[1]);
        tracker_check_all_freed(&tracker);
    }
    CHECK_EQ(scratch_close(), 1);
}

// Combines a set with its own snapshot, with which it still shares most of its nodes.
static void check_operation(const container_ops *ops, size_t index, distribution dist, size_t n) {
    container *c = filled_container(ops, NULL, dist, n);
    fs_set *set = (fs_set *)c, *before, *after, *expected, *made;
    CHECK_EQ(fs_clone(set, &before), FUSIONSET_OK);
    recorded_snapshot snapshot = take_snapshot(ops, c);
    const fs_set *old = (const fs_set *)snapshot.handle;
    CHECK(fs_equal(old, set) && fs_is_subset(set, old) && fs_is_disjoint(old, set) == (n == 0));
    replace_random_keys(ops, c, dist, 4);
    CHECK_EQ(fs_clone(set, &after), FUSIONSET_OK);
    CHECK(fs_equal(old, before) && !fs_equal(set, old));
    CHECK_EQ(fs_is_subset(old, set), fs_is_subset(before, after));

    CHECK_EQ(OPERATIONS[index].make(old, set, &made), FUSIONSET_OK);
    CHECK_EQ(OPERATIONS[index].make(before, after, &expected), FUSIONSET_OK);
    CHECK(fs_equal(made, expected) && fs_flags(made) == fs_flags(set));
    CHECK(fs_insert(made, 1) >= 0 && fs_check(made));
    CHECK_EQ(OPERATIONS[index].in_place(set, old), FUSIONSET_OK);
    CHECK_EQ(OPERATIONS[index].in_place(after, before), FUSIONSET_OK);
    CHECK(fs_equal(set, after) && fs_check(set));

    // A set may also be combined with itself.
    recorded_snapshot newer = take_snapshot(ops, c);
    CHECK_EQ(OPERATIONS[index].in_place(set, set), FUSIONSET_OK);
    CHECK_EQ(OPERATIONS[index].in_place(after, after), FUSIONSET_OK);
    CHECK(fs_equal(set, after) && fs_check(set));
    check_and_release(ops, &snapshot);
    check_and_release(ops, &newer);
    fs_set *const sets[] = {set, before, after, expected, made};
    for (size_t i = 0; i < LENGTH(sets); i++) fs_free(sets[i]);
}

static void a_snapshot_is_an_operand_of_set_algebra(void) {
    for (const container_ops *ops = SET_OPS; ops < SET_OPS + SET_OPS_COUNT; ops++) {
        for (size_t i = 0; i < LENGTH(OPERATIONS); i++) {
            for (size_t s = 0; s < LENGTH(SIZES); s++) check_operation(ops, i, WIDE, SIZES[s]);
            check_operation(ops, i, DENSE, 1000);
        }
    }
}

static void every_write_to_a_snapshot_is_refused(const container_ops *ops) {
    for (size_t s = 0; s < LENGTH(SIZES); s++) {
        container *c = filled_container(ops, NULL, WIDE, SIZES[s]);
        recorded_snapshot snapshot = take_snapshot(ops, c);
        check_writes_are_refused(ops, snapshot.handle, c);
        CHECK_EQ(fingerprint(ops, c), snapshot.fingerprint);
        check_and_release(ops, &snapshot);
        ops->free(c);
    }
}

// Checks that the cursor steps to `rank`, and finds there what a seek in `c` finds.
static void check_next(const container_ops *ops, const container *c, fs_cursor *at, uint64_t rank) {
    fs_cursor sought;
    CHECK(fs_cursor_next(at) && ops->seek_rank(c, rank, &sought));
    CHECK(at->rank == rank && at->key == sought.key && at->value == sought.value);
}

static void a_cursor_follows_the_handle_that_it_was_made_from(const container_ops *ops) {
    for (size_t s = 1; s < LENGTH(SIZES); s++) {
        container *c = filled_container(ops, NULL, WIDE, SIZES[s]);
        fs_cursor on_container, on_snapshot;
        fs_entry third;
        CHECK(ops->seek_rank(c, 0, &on_container) && ops->select(c, 2, &third));
        recorded_snapshot snapshot = take_snapshot(ops, c);
        check_next(ops, c, &on_container, 1);
        CHECK(ops->seek_rank(snapshot.handle, 1, &on_snapshot));
        CHECK_EQ(ops->remove(c, third.key, NULL), 1);
        check_next(ops, c, &on_container, 2);
        ops->free(c);
        for (size_t rank = 2; rank < SIZES[s]; rank++) {
            check_next(ops, snapshot.handle, &on_snapshot, rank);
        }
        CHECK(!fs_cursor_next(&on_snapshot));
        check_and_release(ops, &snapshot);
    }
}

void snapshot_tests(void) {
    RUN_WITH_ALL_OPS(a_snapshot_answers_as_its_container_did);
    RUN_WITH_ALL_OPS(a_clone_or_a_file_of_a_snapshot_is_a_writable_container);
    RUN(a_snapshot_is_an_operand_of_set_algebra);
    RUN_WITH_ALL_OPS(every_write_to_a_snapshot_is_refused);
    RUN_WITH_ALL_OPS(a_cursor_follows_the_handle_that_it_was_made_from);
}
