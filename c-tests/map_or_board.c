#include "map_or_board.h"

#include <stdlib.h>

// Calls a function that makes a handle of `type` in `&made`. The output is passed on as it is, so
// that NULL stays NULL, and one that the call leaves alone stays as it was.
#define MAKE(type, call)                                    \
    type *handle = out ? (type *)*out : NULL;               \
    type **made = out ? &handle : NULL;                     \
    int32_t status = call;                                  \
    if (out) *out = (table *)handle;                        \
    return status

// Defines the functions that differ only in the type of their handle.
#define TWINS(k, T)                                                                               \
    static int32_t k##_put(table *t, uint64_t key, uint64_t value, uint64_t *old) {               \
        return T##_put((T *)t, key, value, old);                                                  \
    }                                                                                             \
    static int32_t k##_remove(table *t, uint64_t key, uint64_t *old) {                            \
        return T##_remove((T *)t, key, old);                                                      \
    }                                                                                             \
    static int32_t k##_clone(const table *t, table **out) {                                       \
        MAKE(T, T##_clone((const T *)t, made));                                                   \
    }                                                                                             \
    static void k##_clear(table *t) { T##_clear((T *)t); }                                        \
    static void k##_free(table *t) { T##_free((T *)t); }                                          \
    static uint64_t k##_len(const table *t) { return T##_len((const T *)t); }                     \
    static uint64_t k##_count_range(const table *t, uint64_t lo, uint64_t hi) {                   \
        return T##_count_range((const T *)t, lo, hi);                                             \
    }                                                                                             \
    static int32_t k##_remove_range(table *t, uint64_t lo, uint64_t hi, uint64_t *removed) {      \
        return T##_remove_range((T *)t, lo, hi, removed);                                         \
    }                                                                                             \
    static size_t k##_memory_usage(const table *t) { return T##_memory_usage((const T *)t); }     \
    static bool k##_check(const table *t) { return T##_check((const T *)t); }                     \
    static int32_t k##_label_keys(table *t, uint32_t key_type) {                                  \
        return T##_label_keys((T *)t, key_type);                                                  \
    }                                                                                             \
    static uint32_t k##_key_type(const table *t) { return T##_key_type((const T *)t); }           \
    static size_t k##_serialized_size(const table *t) {                                           \
        return T##_serialized_size((const T *)t);                                                 \
    }                                                                                             \
    static int32_t k##_serialize(const table *t, uint8_t *buffer, size_t capacity) {              \
        return T##_serialize((const T *)t, buffer, capacity);                                     \
    }                                                                                             \
    static int32_t k##_deserialize(const uint8_t *buffer, size_t size,                            \
                                   const fs_allocator *allocator, table **out) {                  \
        MAKE(T, T##_deserialize(buffer, size, allocator, made));                                  \
    }                                                                                             \
    static int32_t k##_save(const table *t, const char *path) {                                   \
        return T##_save((const T *)t, path);                                                      \
    }                                                                                             \
    static int32_t k##_load(const char *path, const fs_allocator *allocator, table **out) {       \
        MAKE(T, T##_load(path, allocator, made));                                                 \
    }

TWINS(map, fs_map)
TWINS(board, fs_board)

static int32_t map_create(const fs_allocator *allocator, table **out) {
    MAKE(fs_map, fs_map_create(0, allocator, made));
}

static int32_t fusion_map_create(const fs_allocator *allocator, table **out) {
    MAKE(fs_map, fs_map_create(FUSIONSET_FUSION, allocator, made));
}

static bool map_get(const table *t, uint64_t key, uint64_t *value) {
    return fs_map_get((const fs_map *)t, key, value);
}

static uint64_t map_below(const table *t, uint64_t key) {
    return fs_map_rank((const fs_map *)t, key);
}

static bool map_select(const table *t, uint64_t rank, fs_entry *out) {
    return fs_map_select((const fs_map *)t, rank, out);
}

static size_t map_slice(const table *t, uint64_t first_rank, size_t n, fs_entry *out) {
    return fs_map_slice((const fs_map *)t, first_rank, n, out);
}

static int32_t board_create(const fs_allocator *allocator, table **out) {
    MAKE(fs_board, fs_board_create(allocator, made));
}

static bool board_get(const table *t, uint64_t member, uint64_t *score) {
    return fs_board_score((const fs_board *)t, member, score);
}

static uint64_t board_below(const table *t, uint64_t score) {
    return fs_board_below((const fs_board *)t, score);
}

static bool board_select(const table *t, uint64_t rank, fs_entry *out) {
    fs_standing standing;
    bool found = fs_board_select((const fs_board *)t, rank, out ? &standing : NULL);
    if (found && out) *out = (fs_entry){standing.member, standing.score};
    return found;
}

static size_t board_slice(const table *t, uint64_t first_rank, size_t n, fs_entry *out) {
    fs_standing *standings = out ? malloc(n * sizeof *standings) : NULL;
    size_t count = fs_board_slice((const fs_board *)t, first_rank, n, standings);
    for (size_t i = 0; i < count; i++) out[i] = (fs_entry){standings[i].member, standings[i].score};
    free(standings);
    return count;
}

#define KIND(is_board, create, k)                                                                 \
    {is_board, create, k##_put, k##_remove, k##_get, k##_below, k##_select, k##_slice, k##_clone, \
     k##_clear, k##_free, k##_len, k##_count_range, k##_remove_range, k##_memory_usage,           \
     k##_check, k##_label_keys, k##_key_type, k##_serialized_size, k##_serialize,                 \
     k##_deserialize, k##_save, k##_load}

const table_kind TABLES[TABLE_KINDS] = {KIND(false, map_create, map),
                                        KIND(false, fusion_map_create, map),
                                        KIND(true, board_create, board)};
