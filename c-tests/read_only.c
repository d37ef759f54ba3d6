// The checks on read-only handles that read_only.h declares.

#include "read_only.h"

#include <string.h>

#include "changes.h"
#include "harness.h"

const set_operation OPERATIONS[4] = {{fs_union, fs_union_with},
                                     {fs_intersection, fs_intersect_with},
                                     {fs_difference, fs_subtract},
                                     {fs_symmetric_difference, fs_symmetric_difference_with}};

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

// Evaluates `query` with `it` as a clone and then as the handle, and checks that both give the
// same result and the same outputs.
#define CHECK_SAME(query)                                                    \
    do {                                                                     \
        memset(&out, 0, sizeof out);                                         \
        it = clone;                                                          \
        uint64_t expected = (uint64_t)(query);                               \
        memset(out.cursor.internal, 0, sizeof out.cursor.internal);          \
        memcpy(&expected_out, &out, sizeof out);                             \
        memset(&out, 0, sizeof out);                                         \
        it = handle;                                                         \
        CHECK_EQ(query, expected);                                           \
        memset(out.cursor.internal, 0, sizeof out.cursor.internal);          \
        CHECK(memcmp(&out, &expected_out, sizeof out) == 0);                 \
    } while (0)

static change_input input;
static uint8_t bytes[2][1 << 17];

static void check_set_queries(const fs_set *handle, const fs_set *clone) {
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

static void check_map_queries(const fs_map *handle, const fs_map *clone) {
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

static void check_board_queries(const fs_board *handle, const fs_board *clone) {
    const fs_board *it;
    for (size_t i = 0; i < input.n; i++) {
        uint64_t rank = random_below(fs_board_len(clone) + 2);
        CHECK_SAME(fs_board_rank(it, input.keys[i], out.words[0]));
        CHECK_SAME(fs_board_slice(it, rank, PROBES, out.standings));
        CHECK_SAME(fs_board_seek(it, input.values[i], input.keys[i], &out.cursor));
    }
}

static void check_common_queries(const container_ops *ops, const container *handle,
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

void check_same_answers(const container_ops *ops, const container *handle, const container *clone,
                        distribution dist) {
    const void *it = handle;
    draw_input(&input, ops, clone, dist, PROBES);
    check_common_queries(ops, it, clone);
    if (ops->is_set) check_set_queries(it, (const fs_set *)clone);
    else if (ops->is_board) check_board_queries(it, (const fs_board *)clone);
    else check_map_queries(it, (const fs_map *)clone);
    free_input(&input);
}

#define CHECK_REFUSED(call) CHECK_EQ(call, FUSIONSET_ERR_UNSUPPORTED)

static void check_idle_writes_are_refused(const container_ops *ops, container *handle) {
    fs_entry first = {0, 0};
    ops->select(handle, 0, &first);
    CHECK_REFUSED(ops->put(handle, first.key, first.value, NULL));
    CHECK_REFUSED(ops->remove(handle, random_word(), NULL));
    CHECK_REFUSED(ops->label_keys(handle, ops->key_type(handle)));
    if (ops->is_board) {
        CHECK_REFUSED(fs_board_put_if((fs_board *)handle, first.key, 1, FUSIONSET_IF_NEW));
    }
    for (size_t i = 0; ops->is_set && i < LENGTH(OPERATIONS); i++) {
        CHECK_REFUSED(OPERATIONS[i].in_place((fs_set *)handle, (fs_set *)handle));
    }
}

void check_writes_are_refused(const container_ops *ops, const container *handle,
                              const container *c) {
    static const size_t batch_sizes[] = {0, 1, 300};
    container *without_const = (container *)handle;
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
}
