// One interface to fs_set, fs_map and fs_board, so that a test can be written once for all of them.
// It treats a board's members as keys, and its scores as values. In a set, a key's value is its
// number of copies; `put` and `remove` add or take one copy, and ignore their other arguments.
#ifndef CONTAINER_OPS_H
#define CONTAINER_OPS_H

#include <fusionset.h>

// An fs_set, an fs_map or an fs_board.
typedef struct container container;

typedef struct {
    const char *name;
    bool is_set, is_board;
    int32_t (*create)(const fs_allocator *, container **);
    int32_t (*put)(container *, uint64_t key, uint64_t value, uint64_t *old);
    int32_t (*remove)(container *, uint64_t key, uint64_t *old);
    bool (*get)(const container *, uint64_t key, uint64_t *value);
    // How many keys of a set or map, or scores of a board, are less than x.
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
    bool (*seek_rank)(const container *, uint64_t rank, fs_cursor *);
    int32_t (*snapshot)(container *, const container **);
    void (*release)(const container *);

    // A board has no frozen format, so these are NULL for it.
    int32_t (*frozen_size)(const container *, size_t *size);
    int32_t (*freeze)(const container *, uint8_t *buffer, size_t capacity);
    int32_t (*save_frozen)(const container *, const char *path);
    int32_t (*view)(const uint8_t *, size_t size, uint32_t flags, const fs_allocator *,
                    const container **);
    int32_t (*open)(const char *path, uint32_t flags, const fs_allocator *, const container **);
} container_ops;

// The operations of a map with vector nodes, a map with fusion nodes, and a board, in that order.
enum { CONTAINER_OPS_COUNT = 3 };
extern const container_ops CONTAINER_OPS[CONTAINER_OPS_COUNT];

// The operations of the sets that can have snapshots, indexed by their flags. They have no `slice`.
enum { SET_OPS_COUNT = 4 };
extern const container_ops SET_OPS[SET_OPS_COUNT];

// Runs a test once with each of SET_OPS and CONTAINER_OPS.
#define RUN_WITH_ALL_OPS(test) run_with_all_ops(#test, test)
void run_with_all_ops(const char *name, void (*test)(const container_ops *ops));

// Runs a test as RUN_WITH_ALL_OPS does, but not on a board, which cannot be frozen.
#define RUN_WITH_FROZEN_OPS(test) run_with_frozen_ops(#test, test)
void run_with_frozen_ops(const char *name, void (*test)(const container_ops *ops));

// Runs a test on a set, a multiset and a map, which are the three kinds of view.
#define RUN_WITH_VIEW_OPS(test) run_with_view_ops(#test, test)
void run_with_view_ops(const char *name, void (*test)(const container_ops *ops));

#endif
