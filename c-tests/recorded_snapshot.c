// The checks on snapshots that recorded_snapshot.h declares.

#include "recorded_snapshot.h"

#include "harness.h"
#include "random.h"

static uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 32;
}

uint64_t fingerprint(const container_ops *ops, const container *c) {
    uint64_t hash = mix(mix(1, ops->key_type(c)), ops->len(c));
    fs_cursor at;
    for (bool more = ops->seek_rank(c, 0, &at); more; more = fs_cursor_next(&at)) {
        hash = mix(mix(hash, at.key), at.value) + at.rank;
    }
    return hash;
}

recorded_snapshot take_snapshot(const container_ops *ops, container *c) {
    recorded_snapshot snapshot = {NULL, fingerprint(ops, c)};
    CHECK_EQ(ops->snapshot(c, &snapshot.handle), FUSIONSET_OK);
    CHECK(snapshot.handle != NULL && snapshot.handle != c);
    return snapshot;
}

bool is_unchanged(const container_ops *ops, recorded_snapshot snapshot) {
    return ops->check(snapshot.handle) && fingerprint(ops, snapshot.handle) == snapshot.fingerprint;
}

void check_and_release(const container_ops *ops, recorded_snapshot *snapshot) {
    if (snapshot->handle == NULL) return;
    CHECK(is_unchanged(ops, *snapshot));
    if (random_below(2)) ops->release(snapshot->handle);
    else ops->free((container *)snapshot->handle);
    snapshot->handle = NULL;
}

void check_accounting(const container_ops *ops, const container *c,
                      const recorded_snapshot *snapshots, size_t n, const alloc_tracker *tracker) {
    size_t reported = ops->memory_usage(c);
    for (size_t i = 0; i < n; i++) reported += ops->memory_usage(snapshots[i].handle);
    CHECK_EQ(reported, tracker->live_bytes);
}
