// Maps and boards behind one set of functions, so that each test is written once for both.
// A board's members count as its keys, and its scores as its values.
#ifndef MAP_OR_BOARD_H
#define MAP_OR_BOARD_H

#include <fusionset.h>

typedef struct table table;

typedef struct {
    bool is_board;
    int32_t (*create)(const fs_allocator *, table **);
    int32_t (*put)(table *, uint64_t key, uint64_t value, uint64_t *old);
    int32_t (*remove)(table *, uint64_t key, uint64_t *old);
    bool (*get)(const table *, uint64_t key, uint64_t *value);
    // How many keys, or in a board scores, are less than x.
    uint64_t (*below)(const table *, uint64_t x);
    bool (*select)(const table *, uint64_t rank, fs_entry *out);
    size_t (*slice)(const table *, uint64_t first_rank, size_t n, fs_entry *out);

    int32_t (*clone)(const table *, table **);
    void (*clear)(table *);
    void (*free)(table *);
    uint64_t (*len)(const table *);
    uint64_t (*count_range)(const table *, uint64_t lo, uint64_t hi);
    int32_t (*remove_range)(table *, uint64_t lo, uint64_t hi, uint64_t *removed);
    size_t (*memory_usage)(const table *);
    bool (*check)(const table *);
    int32_t (*label_keys)(table *, uint32_t key_type);
    uint32_t (*key_type)(const table *);
    size_t (*serialized_size)(const table *);
    int32_t (*serialize)(const table *, uint8_t *buffer, size_t capacity);
    int32_t (*deserialize)(const uint8_t *, size_t size, const fs_allocator *, table **);
    int32_t (*save)(const table *, const char *path);
    int32_t (*load)(const char *path, const fs_allocator *, table **);
} table_kind;

// A map of each kind of node, and a board.
enum { TABLE_KINDS = 3 };
extern const table_kind TABLES[TABLE_KINDS];

#endif
