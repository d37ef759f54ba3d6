// One interface to fs_map and fs_board, so that a test can be written once for both. It treats a
// board's members as keys, and its scores as values.
#ifndef MAP_OR_BOARD_H
#define MAP_OR_BOARD_H

#include <fusionset.h>

// An fs_map or an fs_board.
typedef struct container container;

typedef struct {
    bool is_board;
    int32_t (*create)(const fs_allocator *, container **);
    int32_t (*put)(container *, uint64_t key, uint64_t value, uint64_t *old);
    int32_t (*remove)(container *, uint64_t key, uint64_t *old);
    bool (*get)(const container *, uint64_t key, uint64_t *value);
    // How many keys of a map, or scores of a board, are less than x.
    uint64_t (*below)(const container *, uint64_t x);
    bool (*select)(const container *, uint64_t rank, fs_entry *out);
    size_t (*slice)(const container *, uint64_t first_rank, size_t n, fs_entry *out);

    int32_t (*clone)(const container *, container **);
    void (*clear)(container *);
    void (*free)(container *);
    uint64_t (*len)(const container *);
    uint64_t (*count_range)(const container *, uint64_t lo, uint64_t hi);
    int32_t (*remove_range)(container *, uint64_t lo, uint64_t hi, uint64_t *removed);
    size_t (*memory_usage)(const container *);
    bool (*check)(const container *);
    int32_t (*label_keys)(container *, uint32_t key_type);
    uint32_t (*key_type)(const container *);
    size_t (*serialized_size)(const container *);
    int32_t (*serialize)(const container *, uint8_t *buffer, size_t capacity);
    int32_t (*deserialize)(const uint8_t *, size_t size, const fs_allocator *, container **);
    int32_t (*save)(const container *, const char *path);
    int32_t (*load)(const char *path, const fs_allocator *, container **);
} container_ops;

// The operations of a map with vector nodes, a map with fusion nodes, and a board, in that order.
enum { CONTAINER_OPS_COUNT = 3 };
extern const container_ops CONTAINER_OPS[CONTAINER_OPS_COUNT];

#endif
