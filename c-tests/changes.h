// Every call that changes a set, map or board, except clearing, behind one function. A test can
// therefore make each kind of change in turn, or a random one.
#ifndef CHANGES_H
#define CHANGES_H

#include "container_ops.h"
#include "generators.h"

typedef enum {
    // These change nothing if they fail.
    PUT_NEW, PUT_PRESENT, REMOVE, POP_MIN, POP_MAX, LABEL, SHRINK, INSERT_COPIES, REMOVE_COPIES,
    PUT_IF, ADD, ADD_F64,
    // These may stop part of the way through.
    PUT_MANY, INSERT_RANGE, REMOVE_MANY, REMOVE_RANGE, REMOVE_RANKS,
    UNION_WITH, INTERSECT_WITH, SUBTRACT, SYMMETRIC_DIFFERENCE_WITH,
    CHANGE_COUNT
} change;

enum { MAX_CHANGED = 1000 };

// The arguments of a change. Batches, ranges and `other` have about `n` keys.
typedef struct {
    size_t n;
    uint64_t present, fresh, value;  // A key of the container, a new random key, and a value.
    uint64_t keys[MAX_CHANGED], values[MAX_CHANGED];  // The keys are distinct; half are present.
    uint64_t first_rank, lo, hi;                      // A range by rank, and by key or score.
    fs_set *other;                                    // A set of `keys`, for set algebra.
} change_input;

// Draws arguments that suit the contents of `c`. The caller must free them with free_input.
void draw_input(change_input *input, const container_ops *ops, const container *c,
                distribution dist, size_t n);
void free_input(change_input *input);

// Whether this kind of container has the call.
bool can_apply(const container_ops *ops, change what);
change random_change(const container_ops *ops);

// Makes the call, and returns its status. `output` receives what the call wrote to its own output,
// such as a popped key or a number removed, and is UNTOUCHED if it wrote nothing.
int32_t apply_change(const container_ops *ops, container *c, change what, const change_input *input,
                     uint64_t *output);

// Makes one random change of about `n` keys. Unless `control` is NULL, makes the same change to it,
// and checks that the two calls answer alike.
void make_random_change(const container_ops *ops, container *c, container *control,
                        distribution dist, size_t n);

// Puts `n` random keys one by one. Keys may repeat, so the container may gain fewer.
void put_random_keys(const container_ops *ops, container *c, distribution dist, size_t n);
// Removes a random key and puts another, `n` times.
void replace_random_keys(const container_ops *ops, container *c, distribution dist, size_t n);
// Returns a new container after put_random_keys.
container *filled_container(const container_ops *ops, const fs_allocator *allocator,
                            distribution dist, size_t n);

#endif
