// The changes to containers that changes.h declares.

#include "changes.h"

#include <string.h>

#include "harness.h"

// Values are the keys of small doubles, so that no sum of a score and an increment is refused.
static uint64_t random_value(void) {
    uint64_t value;
    CHECK(fs_key_from_f64((double)random_below(3000), &value));
    return value;
}

// Returns a random key of the container, or a new one if it is empty.
static uint64_t random_present_key(const container_ops *ops, const container *c,
                                   distribution dist) {
    fs_entry entry;
    if (ops->len(c) == 0) return random_key(dist);
    CHECK(ops->select(c, random_below(ops->len(c)), &entry));
    return entry.key;
}

// Returns the key, or on a board the score, at `rank` or else at the last rank.
static uint64_t sort_key_at(const container_ops *ops, const container *c, uint64_t rank) {
    fs_entry entry = {0, 0};
    ops->select(c, rank < ops->len(c) ? rank : ops->len(c) - 1, &entry);
    return ops->is_board ? entry.value : entry.key;
}

static uint32_t set_flags(const container_ops *ops) { return (uint32_t)(ops - SET_OPS); }

void draw_input(change_input *input, const container_ops *ops, const container *c,
                distribution dist, size_t n) {
    input->present = random_present_key(ops, c, dist);
    input->fresh = random_key(dist);
    input->value = random_value();
    input->other = empty_set(ops->is_set ? set_flags(ops) & FUSIONSET_MULTI : 0, NULL);
    input->n = 0;
    for (size_t i = 0; i < n; i++) {
        uint64_t key = i % 2 ? random_key(dist) : random_present_key(ops, c, dist);
        if (fs_contains(input->other, key)) continue;
        CHECK_EQ(fs_insert(input->other, key), 1);
        input->keys[input->n] = key;
        input->values[input->n++] = random_value();
    }
    input->first_rank = random_below(ops->len(c) / 2 + 1);
    input->lo = n == 0 ? 1 : sort_key_at(ops, c, input->first_rank);
    input->hi = n == 0 ? 0 : sort_key_at(ops, c, input->first_rank + n - 1);
}

void free_input(change_input *input) { fs_free(input->other); }

bool can_apply(const container_ops *ops, change what) {
    switch (what) {
    case PUT_NEW: case PUT_PRESENT: case REMOVE: case POP_MIN: case POP_MAX: case LABEL:
    case PUT_MANY: case REMOVE_RANGE:
        return true;
    case PUT_IF: case ADD: case ADD_F64: case REMOVE_RANKS:
        return ops->is_board;
    case INSERT_COPIES: case REMOVE_COPIES:
        return ops->is_set && (set_flags(ops) & FUSIONSET_MULTI);
    case INSERT_RANGE:
        return ops->is_set && !(set_flags(ops) & FUSIONSET_MULTI);
    default:
        return ops->is_set;
    }
}

change random_change(const container_ops *ops) {
    for (;;) {
        change what = (change)random_below(CHANGE_COUNT);
        if (can_apply(ops, what)) return what;
    }
}

static int32_t change_set(fs_set *set, change what, const change_input *in, uint64_t *out) {
    switch (what) {
    case POP_MIN: return fs_pop_min(set, out);
    case POP_MAX: return fs_pop_max(set, out);
    case SHRINK: return fs_shrink(set);
    case INSERT_COPIES: return fs_insert_copies(set, in->present, in->n);
    case REMOVE_COPIES: return fs_remove_copies(set, in->present, in->n, out);
    case PUT_MANY: return fs_insert_many(set, in->keys, in->n, out);
    case INSERT_RANGE: return fs_insert_range(set, in->fresh + 1, in->fresh + in->n, out);
    case REMOVE_MANY: return fs_remove_many(set, in->keys, in->n, out);
    case UNION_WITH: return fs_union_with(set, in->other);
    case INTERSECT_WITH: return fs_intersect_with(set, in->other);
    case SUBTRACT: return fs_subtract(set, in->other);
    default: return fs_symmetric_difference_with(set, in->other);
    }
}

static int32_t change_map(fs_map *map, change what, const change_input *in, uint64_t *out) {
    if (what == PUT_MANY) return fs_map_put_many(map, in->keys, in->values, in->n, out);
    fs_entry popped = {UNTOUCHED, 0};
    int32_t status = what == POP_MIN ? fs_map_pop_min(map, &popped) : fs_map_pop_max(map, &popped);
    *out = popped.key ^ popped.value;
    return status;
}

static int32_t change_board(fs_board *board, change what, const change_input *in, uint64_t *out) {
    fs_standing popped = {UNTOUCHED, 0};
    double sum;
    int32_t status;
    switch (what) {
    case PUT_IF: return fs_board_put_if(board, in->present, in->value, FUSIONSET_IF_PRESENT);
    case ADD: return fs_board_add(board, in->present, (int64_t)in->n << 40, out);
    case PUT_MANY: return fs_board_put_many(board, in->keys, in->values, in->n, out);
    case REMOVE_RANKS: return fs_board_remove_ranks(board, in->first_rank, in->n, out);
    case ADD_F64:
        memcpy(&sum, out, sizeof sum);
        status = fs_board_add_f64(board, in->present, (double)in->n, &sum);
        memcpy(out, &sum, sizeof sum);
        return status;
    default:
        status = (what == POP_MIN ? fs_board_pop_min : fs_board_pop_max)(board, &popped);
        *out = popped.member ^ popped.score;
        return status;
    }
}

int32_t apply_change(const container_ops *ops, container *c, change what, const change_input *input,
                     uint64_t *output) {
    *output = UNTOUCHED;
    switch (what) {
    case PUT_NEW: return ops->put(c, input->fresh, input->value, output);
    case PUT_PRESENT: return ops->put(c, input->present, input->value, output);
    case REMOVE: return ops->remove(c, input->present, output);
    case REMOVE_RANGE: return ops->remove_range(c, input->lo, input->hi, output);
    case LABEL: return ops->label_keys(c, input->fresh % (FUSIONSET_KEYS_F64 + 1));
    default:
        if (ops->is_set) return change_set((fs_set *)c, what, input, output);
        if (ops->is_board) return change_board((fs_board *)c, what, input, output);
        return change_map((fs_map *)c, what, input, output);
    }
}

void make_random_change(const container_ops *ops, container *c, container *control,
                        distribution dist, size_t n) {
    static change_input input;
    uint64_t output, expected;
    change what = random_change(ops);
    draw_input(&input, ops, c, dist, n);
    int32_t status = apply_change(ops, c, what, &input, &output);
    // A board's label or an earlier sum may rule out an addition.
    CHECK(status >= 0 || what == ADD || what == ADD_F64);
    if (control != NULL) {
        CHECK_EQ(status, apply_change(ops, control, what, &input, &expected));
        CHECK_EQ(output, expected);
    }
    free_input(&input);
}

void put_random_keys(const container_ops *ops, container *c, distribution dist, size_t n) {
    for (size_t i = 0; i < n; i++) {
        uint64_t key = random_key(dist);
        CHECK(ops->put(c, key, random_value(), NULL) >= 0);
    }
}

void replace_random_keys(const container_ops *ops, container *c, distribution dist, size_t n) {
    for (size_t i = 0; i < n; i++) {
        CHECK(ops->remove(c, random_present_key(ops, c, dist), NULL) >= 0);
        put_random_keys(ops, c, dist, 1);
    }
}

container *filled_container(const container_ops *ops, const fs_allocator *allocator,
                            distribution dist, size_t n) {
    container *c = NULL;
    CHECK_EQ(ops->create(allocator, &c), FUSIONSET_OK);
    put_random_keys(ops, c, dist, n);
    return c;
}
