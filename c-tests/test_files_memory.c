// Tests that loading and saving files needs little memory besides the container's own.

#define _XOPEN_SOURCE 700
#define _FILE_OFFSET_BITS 64

#include <unistd.h>

#include "alloc_tracker.h"
#include "container_ops.h"
#include "harness.h"
#include "random.h"
#include "scratch.h"

enum { KEYS = 200000 };

static void large_files_are_streamed(const container_ops *ops) {
    alloc_tracker tracker;
    tracker_init(&tracker);
    container *c = NULL;
    uint64_t key = 0;
    CHECK_EQ(ops->create(NULL, &c), FUSIONSET_OK);
    for (size_t i = 0; i < KEYS; i++) {
        key += 1 + (random_word() >> 19);
        CHECK_EQ(ops->put(c, key, random_word(), NULL), 1);
    }
    scratch_open();
    const char *path = scratch_path("large");
    CHECK_EQ(ops->save(c, path), FUSIONSET_OK);
    ops->free(c);

    CHECK_EQ(ops->load(path, &tracker.allocator, &c), FUSIONSET_OK);
    size_t held = ops->memory_usage(c);
    CHECK(ops->len(c) == KEYS && held == tracker.live_bytes);
    CHECK(tracker.peak_bytes <= held + held * 15 / 100);

    size_t file_size;
    CHECK_EQ(ops->frozen_size(c, &file_size), FUSIONSET_OK);
    tracker.peak_bytes = held;
    CHECK_EQ(ops->save_frozen(c, path), FUSIONSET_OK);
    CHECK(tracker.peak_bytes - held <= file_size * 15 / 100);
    ops->free(c);
    tracker_check_all_freed(&tracker);

    // This file takes many pieces to write, and a checked open reads every byte of them.
    const container *view;
    CHECK_EQ(ops->open(path, 0, NULL, &view), FUSIONSET_OK);
    CHECK(ops->len(view) == KEYS && ops->below(view, key) == KEYS - 1);
    ops->release(view);
    CHECK_EQ(scratch_close(), 1);
}

// Extends the file with zeros, and checks that loading and opening refuse it in little memory.
static void check_tail_is_refused(const container_ops *ops, const char *path, int32_t on_load,
                                  int32_t on_open) {
    alloc_tracker tracker;
    tracker_init(&tracker);
    container *loaded = NULL;
    const container *view = NULL;
    CHECK_EQ(truncate(path, 16 << 20), 0);
    CHECK_EQ(ops->load(path, &tracker.allocator, &loaded), on_load);
    CHECK_EQ(ops->open(path, 0, &tracker.allocator, &view), on_open);
    CHECK(loaded == NULL && view == NULL && tracker.peak_bytes < 100000);
    tracker_check_all_freed(&tracker);
}

static void a_long_tail_of_zeros_is_refused_in_little_memory(const container_ops *ops) {
    container *c = NULL;
    CHECK_EQ(ops->create(NULL, &c), FUSIONSET_OK);
    for (uint64_t key = 1; key <= 3; key++) CHECK_EQ(ops->put(c, key, key, NULL), 1);
    scratch_open();
    const char *path = scratch_write("padded", "foreign", 7);
    check_tail_is_refused(ops, path, FUSIONSET_ERR_FORMAT, FUSIONSET_ERR_FORMAT);
    CHECK_EQ(ops->save(c, path), FUSIONSET_OK);
    check_tail_is_refused(ops, path, FUSIONSET_ERR_CORRUPT, FUSIONSET_ERR_FORMAT);
    CHECK_EQ(ops->save_frozen(c, path), FUSIONSET_OK);
    check_tail_is_refused(ops, path, FUSIONSET_ERR_FORMAT, FUSIONSET_ERR_CORRUPT);
    CHECK_EQ(scratch_close(), 1);
    ops->free(c);
}

void file_memory_tests(void) {
    RUN_WITH_VIEW_OPS(large_files_are_streamed);
    RUN_WITH_VIEW_OPS(a_long_tail_of_zeros_is_refused_in_little_memory);
}
