// A snapshot with a record of what its container held, to check that it never changes.
#ifndef RECORDED_SNAPSHOT_H
#define RECORDED_SNAPSHOT_H

#include "alloc_tracker.h"
#include "container_ops.h"

typedef struct {
    const container *handle;  // NULL if there is no snapshot.
    uint64_t fingerprint;     // That of the container just before the snapshot was taken.
} recorded_snapshot;

// Returns a hash of the label and the length, and of every key, value and rank in order. Any thread
// may call this.
uint64_t fingerprint(const container_ops *ops, const container *c);

recorded_snapshot take_snapshot(const container_ops *ops, container *c);

// Whether the snapshot has valid invariants and the recorded contents. Any thread may call this.
bool is_unchanged(const container_ops *ops, recorded_snapshot snapshot);

// Unless the handle is NULL, checks that the snapshot is unchanged, ends it, and sets the handle to
// NULL. It chooses between `release` and `free` at random, since either may end any handle.
void check_and_release(const container_ops *ops, recorded_snapshot *snapshot);

// Checks that the container and its `n` snapshots account for exactly the tracker's live bytes.
void check_accounting(const container_ops *ops, const container *c,
                      const recorded_snapshot *snapshots, size_t n, const alloc_tracker *tracker);

#endif
