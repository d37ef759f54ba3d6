// The wrappers that put fs_set, fs_map and fs_board behind the interface in container_ops.h.

#include "container_ops.h"

#include <stdio.h>
#include <stdlib.h>

#include "harness.h"

// The body of a wrapper for a `call` that writes a new handle of `type` to `handle_out`. It keeps
// the behaviour of the wrapper's `out` visible to the tests: a NULL `out` is passed on as NULL, and
// `*out` is unchanged if the call does not write to it.
#define RETURN_NEW_HANDLE(type, call)                                                              \
    type *handle = out ? (type *)*out : NULL;                                                      \
    type **handle_out = out ? &handle : NULL;                                                      \
    int32_t status = call;                                                                         \
    if (out) *out = (container *)handle;                                                           \
    return status

// Defines the wrappers that differ only in the handle type `T`, and in the prefix `f` of the
// functions that they call. Their names start with `k`.
#define DEFINE_COMMON_WRAPPERS(k, T, f)                                                            \
    static int32_t k##_clone(const container *c, container **out) {                                \
        RETURN_NEW_HANDLE(T, f##_clone((const T *)c, handle_out));                                 \
    }                                                                                              \
    static void k##_clear(container *c) { f##_clear((T *)c); }                                     \
    static void k##_free(container *c) { f##_free((T *)c); }                                       \
    static uint64_t k##_len(const container *c) { return f##_len((const T *)c); }                  \
    static uint64_t k##_count_range(const container *c, uint64_t lo, uint64_t hi) {                \
        return f##_count_range((const T *)c, lo, hi);                                              \
    }                                                                                              \
    static int32_t k##_remove_range(container *c, uint64_t lo, uint64_t hi, uint64_t *removed) {   \
        return f##_remove_range((T *)c, lo, hi, removed);                                          \
    }                                                                                              \
    static size_t k##_memory_usage(const container *c) { return f##_memory_usage((const T *)c); }  \
    static bool k##_check(const container *c) { return f##_check((const T *)c); }                  \
    static int32_t k##_label_keys(container *c, uint32_t key_type) {                               \
        return f##_label_keys((T *)c, key_type);                                                   \
    }                                                                                              \
    static uint32_t k##_key_type(const container *c) { return f##_key_type((const T *)c); }        \
    static size_t k##_serialized_size(const container *c) {                                        \
        return f##_serialized_size((const T *)c);                                                  \
    }                                                                                              \
    static int32_t k##_serialize(const container *c, uint8_t *buffer, size_t capacity) {           \
        return f##_serialize((const T *)c, buffer, capacity);                                      \
    }                                                                                              \
    static int32_t k##_deserialize(const uint8_t *buffer, size_t size,                             \
                                   const fs_allocator *allocator, container **out) {               \
        RETURN_NEW_HANDLE(T, f##_deserialize(buffer, size, allocator, handle_out));                \
    }                                                                                              \
    static int32_t k##_save(const container *c, const char *path) {                                \
        return f##_save((const T *)c, path);                                                       \
    }                                                                                              \
    static int32_t k##_load(const char *path, const fs_allocator *allocator, container **out) {    \
        RETURN_NEW_HANDLE(T, f##_load(path, allocator, handle_out));                               \
    }                                                                                              \
    static bool k##_seek_rank(const container *c, uint64_t rank, fs_cursor *cursor) {              \
        return f##_seek_rank((const T *)c, rank, cursor);                                          \
    }                                                                                              \
    static int32_t k##_snapshot(container *c, const container **out) {                             \
        RETURN_NEW_HANDLE(const T, f##_snapshot((T *)c, handle_out));                              \
    }                                                                                              \
    static void k##_release(const container *c) { f##_release((const T *)c); }

DEFINE_COMMON_WRAPPERS(set, fs_set, fs)
DEFINE_COMMON_WRAPPERS(map, fs_map, fs_map)
DEFINE_COMMON_WRAPPERS(board, fs_board, fs_board)

// Defines the wrappers of the calls on frozen files, with the same parameters.
#define DEFINE_FROZEN_WRAPPERS(k, T, f)                                                            \
    static int32_t k##_frozen_size(const container *c, size_t *size) {                             \
        return f##_frozen_size((const T *)c, size);                                                \
    }                                                                                              \
    static int32_t k##_freeze(const container *c, uint8_t *buffer, size_t capacity) {              \
        return f##_freeze((const T *)c, buffer, capacity);                                         \
    }                                                                                              \
    static int32_t k##_save_frozen(const container *c, const char *path) {                         \
        return f##_save_frozen((const T *)c, path);                                                \
    }                                                                                              \
    static int32_t k##_view(const uint8_t *buffer, size_t size, uint32_t flags,                    \
                            const fs_allocator *allocator, const container **out) {                \
        RETURN_NEW_HANDLE(const T, f##_view(buffer, size, flags, allocator, handle_out));          \
    }                                                                                              \
    static int32_t k##_open(const char *path, uint32_t flags, const fs_allocator *allocator,       \
                            const container **out) {                                               \
        RETURN_NEW_HANDLE(const T, f##_open(path, flags, allocator, handle_out));                  \
    }

DEFINE_FROZEN_WRAPPERS(set, fs_set, fs)
DEFINE_FROZEN_WRAPPERS(map, fs_map, fs_map)

#define DEFINE_SET_CREATE(name, flags)                                                             \
    static int32_t name(const fs_allocator *allocator, container **out) {                          \
        RETURN_NEW_HANDLE(fs_set, fs_create(flags, allocator, handle_out));                        \
    }

DEFINE_SET_CREATE(set_create, 0)
DEFINE_SET_CREATE(multiset_create, FUSIONSET_MULTI)
DEFINE_SET_CREATE(fusion_set_create, FUSIONSET_FUSION)
DEFINE_SET_CREATE(fusion_multiset_create, FUSIONSET_FUSION | FUSIONSET_MULTI)

static int32_t set_put(container *c, uint64_t key, uint64_t value, uint64_t *old) {
    (void)value, (void)old;
    return fs_insert((fs_set *)c, key);
}

static int32_t set_remove(container *c, uint64_t key, uint64_t *old) {
    (void)old;
    return fs_remove((fs_set *)c, key);
}

static bool set_get(const container *c, uint64_t key, uint64_t *value) {
    uint64_t copies = fs_count((const fs_set *)c, key);
    if (copies > 0 && value) *value = copies;
    return copies > 0;
}

static uint64_t set_below(const container *c, uint64_t key) {
    return fs_rank((const fs_set *)c, key);
}

static bool set_select(const container *c, uint64_t rank, fs_entry *out) {
    bool found = fs_select((const fs_set *)c, rank, out ? &out->key : NULL);
    return found && (!out || set_get(c, out->key, &out->value));
}

static int32_t map_create(const fs_allocator *allocator, container **out) {
    RETURN_NEW_HANDLE(fs_map, fs_map_create(0, allocator, handle_out));
}

static int32_t fusion_map_create(const fs_allocator *allocator, container **out) {
    RETURN_NEW_HANDLE(fs_map, fs_map_create(FUSIONSET_FUSION, allocator, handle_out));
}

static int32_t map_put(container *c, uint64_t key, uint64_t value, uint64_t *old) {
    return fs_map_put((fs_map *)c, key, value, old);
}

static int32_t map_remove(container *c, uint64_t key, uint64_t *old) {
    return fs_map_remove((fs_map *)c, key, old);
}

static bool map_get(const container *c, uint64_t key, uint64_t *value) {
    return fs_map_get((const fs_map *)c, key, value);
}

static uint64_t map_below(const container *c, uint64_t key) {
    return fs_map_rank((const fs_map *)c, key);
}

static bool map_select(const container *c, uint64_t rank, fs_entry *out) {
    return fs_map_select((const fs_map *)c, rank, out);
}

static size_t map_slice(const container *c, uint64_t first_rank, size_t n, fs_entry *out) {
    return fs_map_slice((const fs_map *)c, first_rank, n, out);
}

static int32_t board_create(const fs_allocator *allocator, container **out) {
    RETURN_NEW_HANDLE(fs_board, fs_board_create(allocator, handle_out));
}

static int32_t board_put(container *c, uint64_t member, uint64_t score, uint64_t *old) {
    return fs_board_put((fs_board *)c, member, score, old);
}

static int32_t board_remove(container *c, uint64_t member, uint64_t *old) {
    return fs_board_remove((fs_board *)c, member, old);
}

static bool board_get(const container *c, uint64_t member, uint64_t *score) {
    return fs_board_score((const fs_board *)c, member, score);
}

static uint64_t board_below(const container *c, uint64_t score) {
    return fs_board_below((const fs_board *)c, score);
}

static bool board_select(const container *c, uint64_t rank, fs_entry *out) {
    fs_standing standing;
    bool found = fs_board_select((const fs_board *)c, rank, out ? &standing : NULL);
    if (found && out) *out = (fs_entry){standing.member, standing.score};
    return found;
}

static size_t board_slice(const container *c, uint64_t first_rank, size_t n, fs_entry *out) {
    fs_standing *standings = out ? malloc(n * sizeof *standings) : NULL;
    size_t count = fs_board_slice((const fs_board *)c, first_rank, n, standings);
    for (size_t i = 0; i < count; i++) out[i] = (fs_entry){standings[i].member, standings[i].score};
    free(standings);
    return count;
}

#define FROZEN_OPS_set set_frozen_size, set_freeze, set_save_frozen, set_view, set_open
#define FROZEN_OPS_map map_frozen_size, map_freeze, map_save_frozen, map_view, map_open
#define FROZEN_OPS_board NULL, NULL, NULL, NULL, NULL

#define OPS_FOR(name, is_set, is_board, create, slice, k)                                          \
    {name, is_set, is_board, create, k##_put, k##_remove, k##_get, k##_below, k##_select, slice,   \
     k##_clone, k##_clear, k##_free, k##_len, k##_count_range, k##_remove_range,                   \
     k##_memory_usage, k##_check, k##_label_keys, k##_key_type, k##_serialized_size,               \
     k##_serialize, k##_deserialize, k##_save, k##_load, k##_seek_rank, k##_snapshot,              \
     k##_release, FROZEN_OPS_##k}

const container_ops CONTAINER_OPS[CONTAINER_OPS_COUNT] = {
    OPS_FOR("map", false, false, map_create, map_slice, map),
    OPS_FOR("fusion map", false, false, fusion_map_create, map_slice, map),
    OPS_FOR("board", false, true, board_create, board_slice, board),
};

const container_ops SET_OPS[SET_OPS_COUNT] = {
    OPS_FOR("set", true, false, set_create, NULL, set),
    OPS_FOR("multiset", true, false, multiset_create, NULL, set),
    OPS_FOR("fusion set", true, false, fusion_set_create, NULL, set),
    OPS_FOR("fusion multiset", true, false, fusion_multiset_create, NULL, set),
};

static void (*current_test)(const container_ops *);
static const container_ops *current_ops;

static void run_current_test(void) { current_test(current_ops); }

static void run_with_ops(const char *name, void (*test)(const container_ops *),
                         const container_ops *ops) {
    char full_name[200];
    current_test = test;
    current_ops = ops;
    snprintf(full_name, sizeof full_name, "%s on a %s", name, ops->name);
    run(full_name, run_current_test);
}

void run_with_frozen_ops(const char *name, void (*test)(const container_ops *ops)) {
    for (size_t i = 0; i < SET_OPS_COUNT; i++) run_with_ops(name, test, &SET_OPS[i]);
    run_with_ops(name, test, &CONTAINER_OPS[0]);
    run_with_ops(name, test, &CONTAINER_OPS[1]);
}

void run_with_all_ops(const char *name, void (*test)(const container_ops *ops)) {
    run_with_frozen_ops(name, test);
    run_with_ops(name, test, &CONTAINER_OPS[2]);
}

void run_with_view_ops(const char *name, void (*test)(const container_ops *ops)) {
    run_with_ops(name, test, &SET_OPS[0]);
    run_with_ops(name, test, &SET_OPS[FUSIONSET_MULTI]);
    run_with_ops(name, test, &CONTAINER_OPS[0]);
}
