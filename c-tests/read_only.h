// The checks that apply to both kinds of read-only handle: snapshots and views.
#ifndef READ_ONLY_H
#define READ_ONLY_H

#include "container_ops.h"
#include "generators.h"

// An operation of set algebra, as the call that makes a new set and the call that works in place.
typedef struct {
    int32_t (*make)(const fs_set *, const fs_set *, fs_set **);
    int32_t (*in_place)(fs_set *, const fs_set *);
} set_operation;

extern const set_operation OPERATIONS[4];

// Checks that single queries, batches, slices, seeks and exports give the same results on `handle`
// as on `clone`, a writable container with the same contents. It probes keys of the container, and
// random keys from `dist`.
void check_same_answers(const container_ops *ops, const container *handle, const container *clone,
                        distribution dist);

// Checks that every change to `handle` is refused, with arguments that suit `c`, which has the same
// contents. Then it tries to clear `handle`, so the caller should check that the contents remain.
void check_writes_are_refused(const container_ops *ops, const container *handle,
                              const container *c);

#endif
