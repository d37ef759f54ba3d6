// Tests the calls on a snapshot: each read answers as the container did, and each write is refused.

#include <string.h>

#include "changes.h"
#include "harness.h"
#include "recorded_snapshot.h"
#include "scratch.h"

// An empty container, the two small forms of a set, and a tree.
static const size_t SIZES[] = {0, 5, 15, 1000};

enum { PROBES = 20 };

// The outputs of one query. The unused ones stay zero.
static struct {
    uint64_t words[2][PROBES];
    fs_entry entries[PROBES];
    fs_standing standings[PROBES];
    bool found[PROBES];
    fs_cursor cursor;
    size_t size;
} out, expected_out;

// Evaluates `query` with `it` as a clone and then as the snapshot, and checks that both give the
// same result and the same outputs.
#define CHECK_SAME(query)                                                    \
    do {                                                                     \
        memset(&out, 0, sizeof out);                                         \
        it = clone;                                                          \
        uint64_t expected = (uint64_t)(query);                               \
        memset(out.cursor.internal, 0, sizeof out.cursor.internal);          \
        memcpy(&expected_out, &out, sizeof out);                             \
        memset(&out, 0, sizeof out);                                         \
        it = snapshot;                                                       \
        CHECK_EQ(query, expected);                                           \
        memset(out.cursor.internal, 0, sizeof out.cursor.internal);          \
        CHECK(memcmp(&out, &expected_out, sizeof out) == 0);                 \
    } while (0)

static change_input input;
static uint8_t bytes[2][1 << 15];

static void check_set_queries(const fs_set *snapshot, const fs_set *clone) {
    bool (*const searches[])(const fs_set *, uint64_t, uint64_t *) = {fs_pred, fs_floor, fs_succ,
                                                                      fs_higher};
    const fs_set *it;
    uint64_t ranks[PROBES], *words = out.words[0];
    for (size_t i = 0; i < input.n; i++) {
        uint64_t key = input.keys[i], rank = ranks[i] = random_below(fs_len(clone) + 2);
        for (size_t s = 0; s < LENGTH(searches); s++) CHECK_SAME(searches[s](it, key, words));
        CHECK_SAME(fs_contains(it, key));
        CHECK_SAME(fs_next_absent(it, key, words));
        CHECK_SAME(fs_select_absent(it, rank, words));
        CHECK_SAME(fs_slice(it, rank, PROBES, words));
        CHECK_SAME(fs_slice_counts(it, key, PROBES, words, out.words[1]));
        CHECK_SAME(fs_seek(it, key, &out.cursor));
    }
    CHECK_SAME(fs_min(it, words));
    CHECK_SAME(fs_max(it, words));
    CHECK_SAME(fs_distinct(it));
    CHECK_SAME(fs_flags(it));
    CHECK_SAME(fs_contains_many(it, input.keys, input.n, out.found));
    CHECK_SAME(fs_rank_many(it, input.keys, input.n, words));
    CHECK_SAME(fs_select_many(it, ranks, input.n, words, out.found));
    CHECK_SAME(fs_pred_many(it, input.keys, input.n, words, out.found));
    CHECK_SAME(fs_succ_many(it, input.keys, input.n, words, out.found));
    for (uint32_t bits = 32; bits <= 64; bits += 32) {
        CHECK_SAME(fs_to_roaring(it, bits, bytes[it == clone], sizeof *bytes));
        CHECK_SAME(fs_roaring_size(it, bits, &out.size));
        CHECK(memcmp(bytes[0], bytes[1], out.size) == 0);
    }
}

static void check_map_queries(const fs_map *snapshot, const fs_map *clone) {
    bool (*const searches[])(const fs_map *, uint64_t, fs_entry *) = {fs_map_pred, fs_map_floor,
                                                                      fs_map_succ, fs_map_higher};
    const fs_map *it;
    for (size_t i = 0; i < input.n; i++) {
        uint64_t key = input.keys[i], rank = random_below(fs_map_len(clone) + 2);
        for (size_t s = 0; s < LENGTH(searches); s++) CHECK_SAME(searches[s](it, key, out.entries));
        CHECK_SAME(fs_map_next_absent(it, key, out.words[0]));
        CHECK_SAME(fs_map_slice(it, rank, PROBES, out.entries));
        CHECK_SAME(fs_map_seek(it, key, &out.cursor));
    }
    CHECK_SAME(fs_map_get_many(it, input.keys, input.n, out.words[0], out.found));
}

static void check_board_queries(const fs_board *snapshot, const fs_board *clone) {
    const fs_board *it;
    for (size_t i = 0; i < input.n; i++) {
        uint64_t rank = random_below(fs_board_len(clone) + 2);
        CHECK_SAME(fs_board_rank(it, input.keys[i], out.words[0]));
        CHECK_SAME(fs_board_slice(it, rank, PROBES, out.standings));
        CHECK_SAME(fs_board_seek(it, input.values[i], input.keys[i], &out.cursor));
    }
}

static void check_common_queries(const container_ops *ops, const container *snapshot,
                                 const container *clone) {
    const container *it;
    for (size_t i = 0; i < input.n; i++) {
        uint64_t bound = ops->is_board ? input.values[i] : input.keys[i];
        uint64_t rank = random_below(ops->len(clone) + 2);
        fs_cursor *at = &out.cursor;
        CHECK_SAME(ops->get(it, input.keys[i], out.words[0]));
        CHECK_SAME(ops->below(it, bound));
        CHECK_SAME(ops->count_range(it, input.lo, bound));
        CHECK_SAME(ops->select(it, rank, out.entries));
        CHECK_SAME((ops->seek_rank(it, rank, at), fs_cursor_prev(at)));
        CHECK_SAME((ops->seek_rank(it, rank, at), fs_cursor_advance(at, bound)));
    }
    CHECK_SAME(ops->serialized_size(it));
    CHECK_SAME(ops->serialize(it, bytes[it == clone], sizeof *bytes));
    CHECK(memcmp(bytes[0], bytes[1], ops->serialized_size(clone)) == 0);
}

static void a_snapshot_answers_as_its_container_did(const container_ops *ops) {
    for (distribution dist = DENSE; dist <= WIDE; dist += WIDE - DENSE) {
        for (size_t s = 0; s < LENGTH(SIZES); s++) {
            container *c = filled_container(ops, NULL, dist, SIZES[s]), *clone;
            CHECK_EQ(ops->label_keys(c, FUSIONSET_KEYS_F64), FUSIONSET_OK);
            CHECK_EQ(ops->clone(c, &clone), FUSIONSET_OK);
            recorded_snapshot snapshot = take_snapshot(ops, c);
            CHECK_EQ(ops->label_keys(c, FUSIONSET_KEYS_I64), FUSIONSET_OK);
            replace_random_keys(ops, c, dist, 100);

            const void *it = snapshot.handle;
            draw_input(&input, ops, clone, dist, PROBES);
            check_common_queries(ops, it, clone);
            if (ops->is_set) check_set_queries(it, (fs_set *)clone);
            else if (ops->is_board) check_board_queries(it, (fs_board *)clone);
            else check_map_queries(it, (fs_map *)clone);
            free_input(&input);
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

static const struct {
    int32_t (*make)(const fs_set *, const fs_set *, fs_set **);
    int32_t (*in_place)(fs_set *, const fs_set *);
} OPERATIONS[] = {{fs_union, fs_union_with},
                  {fs_intersection, fs_intersect_with},
                  {fs_difference, fs_subtract},
                  {fs_symmetric_difference, fs_symmetric_difference_with}};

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

#define CHECK_REFUSED(call) CHECK_EQ(call, FUSIONSET_ERR_UNSUPPORTED)

static void check_idle_writes_are_refused(const container_ops *ops, container *snapshot) {
    fs_entry first = {0, 0};
    ops->select(snapshot, 0, &first);
    CHECK_REFUSED(ops->put(snapshot, first.key, first.value, NULL));
    CHECK_REFUSED(ops->remove(snapshot, random_word(), NULL));
    CHECK_REFUSED(ops->label_keys(snapshot, ops->key_type(snapshot)));
    if (ops->is_board) {
        CHECK_REFUSED(fs_board_put_if((fs_board *)snapshot, first.key, 1, FUSIONSET_IF_NEW));
    }
    for (size_t i = 0; ops->is_set && i < LENGTH(OPERATIONS); i++) {
        CHECK_REFUSED(OPERATIONS[i].in_place((fs_set *)snapshot, (fs_set *)snapshot));
    }
}

static void every_write_to_a_snapshot_is_refused(const container_ops *ops) {
    static const size_t batch_sizes[] = {0, 1, 300};
    for (size_t s = 0; s < LENGTH(SIZES); s++) {
        container *c = filled_container(ops, NULL, WIDE, SIZES[s]);
        recorded_snapshot snapshot = take_snapshot(ops, c);
        container *without_const = (container *)snapshot.handle;
        for (size_t b = 0; b < LENGTH(batch_sizes); b++) {
            draw_input(&input, ops, c, WIDE, batch_sizes[b]);
            for (change what = 0; what < CHANGE_COUNT; what++) {
                uint64_t output;
                if (!can_apply(ops, what)) continue;
                CHECK_REFUSED(apply_change(ops, without_const, what, &input, &output));
                CHECK_EQ(output, UNTOUCHED);
            }
            free_input(&input);
        }
        check_idle_writes_are_refused(ops, without_const);
        ops->clear(without_const);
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
