// Tests that snapshots keep their contents whatever becomes of their container, and that the memory
// they hold is counted and returned. A control is a container that has the same changes, but no
// snapshots.

#include "changes.h"
#include "harness.h"
#include "recorded_snapshot.h"

static alloc_tracker tracker;

// Puts the same random keys in both containers.
static void put_in_both(const container_ops *ops, container *c, container *control,
                        distribution dist, size_t n) {
    uint64_t seed = random_word();
    seed_random(seed);
    put_random_keys(ops, c, dist, n);
    seed_random(seed);
    put_random_keys(ops, control, dist, n);
}

static void snapshots_of_many_ages_survive_random_changes(const container_ops *ops) {
    // Each phase starts from an empty container, and makes changes of up to `batch` keys.
    static const struct {
        size_t keys, batch, steps;
    } phases[] = {{0, 8, 100}, {2000, 30, 40}, {25, 12, 60}, {300, 300, 30}};
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        recorded_snapshot snapshots[6] = {{NULL, 0}};
        tracker_init(&tracker);
        container *c = filled_container(ops, &tracker.allocator, dist, 0);
        container *control = filled_container(ops, NULL, dist, 0);
        for (size_t p = 0; p < LENGTH(phases); p++) {
            ops->clear(c);
            ops->clear(control);
            check_accounting(ops, c, snapshots, LENGTH(snapshots), &tracker);
            put_in_both(ops, c, control, dist, phases[p].keys);
            for (size_t step = 0; step < phases[p].steps; step++) {
                if (step % 3 == 0) {
                    // The later slots are chosen less often, so their snapshots grow older.
                    size_t slot = random_below(1 + random_below(LENGTH(snapshots)));
                    check_and_release(ops, &snapshots[slot]);
                    if (random_below(4) > 0) snapshots[slot] = take_snapshot(ops, c);
                }
                make_random_change(ops, c, control, dist, random_below(phases[p].batch + 1));
                check_accounting(ops, c, snapshots, LENGTH(snapshots), &tracker);
            }
            CHECK(ops->check(c));
            CHECK_EQ(fingerprint(ops, c), fingerprint(ops, control));
        }
        ops->free(c);
        ops->free(control);
        for (size_t i = 0; i < LENGTH(snapshots); i++) check_and_release(ops, &snapshots[i]);
        tracker_check_all_freed(&tracker);
    }
}

static void a_snapshot_of_each_small_size_survives_growing_and_emptying(const container_ops *ops) {
    enum { MAX_KEYS = 70 };
    recorded_snapshot snapshots[2 * MAX_KEYS];
    tracker_init(&tracker);
    container *c = filled_container(ops, &tracker.allocator, WIDE, 0);
    for (size_t i = 0; i < LENGTH(snapshots); i++) {
        fs_entry entry;
        snapshots[i] = take_snapshot(ops, c);
        if (i < MAX_KEYS) {
            put_random_keys(ops, c, WIDE, 1);
        } else {
            CHECK(ops->select(c, random_below(ops->len(c)), &entry));
            CHECK_EQ(ops->remove(c, entry.key, NULL), 1);
        }
        CHECK(ops->check(c));
        check_accounting(ops, c, snapshots, i + 1, &tracker);
    }
    CHECK_EQ(ops->len(c), 0);
    for (size_t left = LENGTH(snapshots); left > 0; left--) {
        size_t chosen = random_below(left);
        check_and_release(ops, &snapshots[chosen]);
        snapshots[chosen] = snapshots[left - 1];
        replace_random_keys(ops, c, WIDE, 1);
        check_accounting(ops, c, snapshots, left - 1, &tracker);
    }
    ops->free(c);
    tracker_check_all_freed(&tracker);
}

// Tries all 24 orders in which a container and its three snapshots can end.
static void a_container_and_its_snapshots_may_end_in_any_order(const container_ops *ops) {
    for (size_t order = 0; order < 24; order++) {
        recorded_snapshot snapshots[3];
        size_t alive[] = {0, 1, 2, 3};  // The last stands for the container.
        tracker_init(&tracker);
        container *c = filled_container(ops, &tracker.allocator, WIDE, 200);
        for (size_t i = 0; i < LENGTH(snapshots); i++) {
            snapshots[i] = take_snapshot(ops, c);
            replace_random_keys(ops, c, WIDE, 2);
        }
        for (size_t left = LENGTH(alive), digits = order; left > 0; digits /= left--) {
            size_t chosen = alive[digits % left];
            alive[digits % left] = alive[left - 1];
            if (chosen < LENGTH(snapshots)) {
                check_and_release(ops, &snapshots[chosen]);
            } else {
                CHECK(ops->check(c));
                ops->release(c);
                c = NULL;
            }
            if (c == NULL) continue;
            replace_random_keys(ops, c, WIDE, 10);
            check_accounting(ops, c, snapshots, LENGTH(snapshots), &tracker);
        }
        tracker_check_all_freed(&tracker);
    }
}

static void memory_follows_what_the_live_snapshots_can_see(const container_ops *ops) {
    enum { KEYS = 2000, MAX_BYTES_TO_TAKE = 2048 };
    tracker_init(&tracker);
    container *c = filled_container(ops, &tracker.allocator, WIDE, KEYS);
    size_t initial = tracker.live_bytes;
    recorded_snapshot old = take_snapshot(ops, c);
    CHECK(tracker.live_bytes <= initial + MAX_BYTES_TO_TAKE);
    CHECK(ops->memory_usage(old.handle) > 0);

    // If the old snapshot kept what the short ones saw, memory would grow with every round.
    const container *previous = NULL, *latest;
    for (int round = 0; round < 200; round++, previous = latest) {
        CHECK_EQ(ops->snapshot(c, &latest), FUSIONSET_OK);
        ops->release(previous);
        replace_random_keys(ops, c, WIDE, 5);
        CHECK(tracker.live_bytes <= 4 * initial);
    }
    ops->release(previous);
    check_and_release(ops, &old);
    replace_random_keys(ops, c, WIDE, KEYS);
    CHECK(ops->check(c) && ops->len(c) == KEYS);
    CHECK(tracker.live_bytes <= initial + initial / 2);
    check_accounting(ops, c, NULL, 0, &tracker);
    ops->free(c);
    tracker_check_all_freed(&tracker);
}

static void what_was_cleared_under_a_snapshot_is_returned(const container_ops *ops) {
    tracker_init(&tracker);
    container *c = filled_container(ops, &tracker.allocator, WIDE, 0);
    size_t when_new = tracker.live_bytes;
    put_random_keys(ops, c, WIDE, 2000);
    size_t when_full = tracker.live_bytes;
    recorded_snapshot snapshot = take_snapshot(ops, c);
    ops->clear(c);
    CHECK_EQ(ops->len(c), 0);
    check_accounting(ops, c, &snapshot, 1, &tracker);
    check_and_release(ops, &snapshot);
    check_accounting(ops, c, NULL, 0, &tracker);
    replace_random_keys(ops, c, WIDE, 300);
    CHECK(tracker.live_bytes < when_full / 4);
    ops->clear(c);
    CHECK_EQ(tracker.live_bytes, when_new);
    ops->free(c);
    tracker_check_all_freed(&tracker);
}

void snapshot_history_tests(void) {
    RUN_WITH_ALL_OPS(snapshots_of_many_ages_survive_random_changes);
    RUN_WITH_ALL_OPS(a_snapshot_of_each_small_size_survives_growing_and_emptying);
    RUN_WITH_ALL_OPS(a_container_and_its_snapshots_may_end_in_any_order);
    RUN_WITH_ALL_OPS(memory_follows_what_the_live_snapshots_can_see);
    RUN_WITH_ALL_OPS(what_was_cleared_under_a_snapshot_is_returned);
}
