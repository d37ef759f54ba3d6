// The wrappers that put fs_map and fs_board behind the interface in map_or_board.h.

#include "map_or_board.h"

#include <stdlib.h>

// The body of a wrapper for a `call` that writes a new handle of `type` to `handle_out`. It keeps
// the behaviour of the wrapper's `out` visible to the tests: a NULL `out` is passed on as NULL, and
// `*out` is unchanged if the call does not write to it.
#define RETURN_NEW_HANDLE(type, call)                                                              \
    type *handle = out ? (type *)*out : NULL;                                                      \
    type **handle_out = out ? &handle : NULL;                                                      \
    int32_t status = call;                                                                         \
    if (out) *out = (container *)handle;                                                           \
    return status

// Defines the wrappers that differ only in the handle type `T`. Their names start with `k`.
#define DEFINE_COMMON_WRAPPERS(k, T)                                                               \
    static int32_t k##_put(container *c, uint64_t key, uint64_t value, uint64_t *old) {            \
        return T##_put((T *)c, key, value, old);                                                   \
    }                                                                                              \
    static int32_t k##_remove(container *c, uint64_t key, uint64_t *old) {                         \
        return T##_remove((T *)c, key, old);                                                       \
    }                                                                                              \
    static int32_t k##_clone(const container *c, container **out) {                                \
        RETURN_NEW_HANDLE(T, T##_clone((const T *)c, handle_out));                                 \
    }                                                                                              \
    static void k##_clear(container *c) { T##_clear((T *)c); }                                     \
    static void k##_free(container *c) { T##_free((T *)c); }                                       \
    static uint64_t k##_len(const container *c) { return T##_len((const T *)c); }                  \
    static uint64_t k##_count_range(const container *c, uint64_t lo, uint64_t hi) {                \
        return T##_count_range((const T *)c, lo, hi);                                              \
    }                                                                                              \
    static int32_t k##_remove_range(container *c, uint64_t lo, uint64_t hi, uint64_t *removed) {   \
        return T##_remove_range((T *)c, lo, hi, removed);                                          \
    }                                                                                              \
    static size_t k##_memory_usage(const container *c) { return T##_memory_usage((const T *)c); }  \
    static bool k##_check(const container *c) { return T##_check((const T *)c); }                  \
    static int32_t k##_label_keys(container *c, uint32_t key_type) {                               \
        return T##_label_keys((T *)c, key_type);                                                   \
    }                                                                                              \
    static uint32_t k##_key_type(const container *c) { return T##_key_type((const T *)c); }        \
    static size_t k##_serialized_size(const container *c) {                                        \
        return T##_serialized_size((const T *)c);                                                  \
    }                                                                                              \
    static int32_t k##_serialize(const container *c, uint8_t *buffer, size_t capacity) {           \
        return T##_serialize((const T *)c, buffer, capacity);                                      \
    }                                                                                              \
    static int32_t k##_deserialize(const uint8_t *buffer, size_t size,                             \
                                   const fs_allocator *allocator, container **out) {               \
        RETURN_NEW_HANDLE(T, T##_deserialize(buffer, size, allocator, handle_out));                \
    }                                                                                              \
    static int32_t k##_save(const container *c, const char *path) {                                \
        return T##_save((const T *)c, path);                                                       \
    }                                                                                              \
    static int32_t k##_load(const char *path, const fs_allocator *allocator, container **out) {    \
        RETURN_NEW_HANDLE(T, T##_load(path, allocator, handle_out));                               \
    }

DEFINE_COMMON_WRAPPERS(map, fs_map)
DEFINE_COMMON_WRAPPERS(board, fs_board)

static int32_t map_create(const fs_allocator *allocator, container **out) {
    RETURN_NEW_HANDLE(fs_map, fs_map_create(0, allocator, handle_out));
}

static int32_t fusion_map_create(const fs_allocator *allocator, container **out) {
    RETURN_NEW_HANDLE(fs_map, fs_map_create(FUSIONSET_FUSION, allocator, handle_out));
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

#define OPS_FOR(is_board, create, k)                                                               \
    {is_board, create, k##_put, k##_remove, k##_get, k##_below, k##_select, k##_slice, k##_clone,  \
     k##_clear, k##_free, k##_len, k##_count_range, k##_remove_range, k##_memory_usage,            \
     k##_check, k##_label_keys, k##_key_type, k##_serialized_size, k##_serialize,                  \
     k##_deserialize, k##_save, k##_load}

const container_ops CONTAINER_OPS[CONTAINER_OPS_COUNT] = {
    OPS_FOR(false, map_create, map),
    OPS_FOR(false, fusion_map_create, map),
    OPS_FOR(true, board_create, board),
};
