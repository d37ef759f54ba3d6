// Tests the bytes that freezing writes, and the bytes and files that opening refuses.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alloc_tracker.h"
#include "generators.h"
#include "harness.h"
#include "scratch.h"
#include "views.h"

enum { MAGIC_SIZE = 8, VERSION_END = 10, HEADER_SIZE = 36 };

static uint8_t buffer[1 << 17];

static void check_freezes_to(const container_ops *ops, const container *c, frozen_bytes expected) {
    frozen_bytes actual = freeze_exactly(ops, c);
    CHECK_EQ(actual.size, expected.size);
    CHECK(memcmp(actual.bytes, expected.bytes, expected.size) == 0);
    free_frozen(actual);
}

static void the_bytes_depend_only_on_the_contents(const container_ops *ops) {
    container *c = varied_container(ops, NULL, 400), *clone;
    CHECK_EQ(ops->label_keys(c, FUSIONSET_KEYS_U64), FUSIONSET_OK);
    owned_view view = make_view(ops, c, LAZY_BUFFER, NULL);
    CHECK(view.frozen.size <= ops->memory_usage(c));
    check_freezes_to(ops, view.handle, view.frozen);

    // The clone has vector nodes, and its leaves end at other keys than those of `c`.
    CHECK_EQ(ops->clone(view.handle, &clone), FUSIONSET_OK);
    check_freezes_to(ops, clone, view.frozen);
    const container *snapshot;
    CHECK_EQ(ops->snapshot(c, &snapshot), FUSIONSET_OK);
    ops->clear(c);
    check_freezes_to(ops, snapshot, view.frozen);

    scratch_open();
    CHECK_EQ(ops->save_frozen(snapshot, scratch_path("frozen")), FUSIONSET_OK);
    FILE *file = fopen(scratch_path("frozen"), "rb");
    CHECK(file != NULL);
    size_t size = fread(buffer, 1, sizeof buffer, file);
    fclose(file);
    CHECK(size == view.frozen.size && memcmp(buffer, view.frozen.bytes, size) == 0);
    CHECK_EQ(scratch_close(), 1);
    ops->release(snapshot);
    end_view(ops, view);
    ops->free(clone);
    ops->free(c);
}

static void a_few_bytes_can_hold_a_huge_run(void) {
    // The plain set of the 2^62 keys from 5 up.
    static const uint8_t bytes[] = {
        0x89, 0x46, 0x55, 0x53, 0x46, 0x52, 0x5A, 0x0A, 0x01, 0x00, 0x00, 0x00, 0x01,
        0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x40, 0x00, 0x00,
        0x00, 0x00, 0x00, 0x00, 0x00, 0x40, 0xBA, 0xA8, 0x7E, 0xAF, 0x05, 0x00, 0x00,
        0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00,
        0x3C, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0xB8, 0x3E, 0x80, 0x9E};
    const uint64_t len = UINT64_C(1) << 62;
    const fs_set *view;
    CHECK_EQ(fs_view(bytes, sizeof bytes, 0, NULL, &view), FUSIONSET_OK);
    CHECK(fs_check(view) && fs_len(view) == len && fs_rank(view, len) == len - 5);
    CHECK_FINDS(fs_select, view, len - 1, len + 4);
    CHECK_FINDS(fs_next_absent, view, 5, len + 5);
    CHECK_FINDS(fs_select_absent, view, 5, len + 5);
    fs_release(view);
}

static void freezing_stays_within_the_buffer(const container_ops *ops) {
    for (size_t n = 0; n <= 200; n = 100 * n + 2) {
        container *c = varied_container(ops, NULL, n);
        size_t size;
        CHECK_EQ(ops->frozen_size(c, &size), FUSIONSET_OK);
        const size_t capacities[] = {0, 1, HEADER_SIZE, size / 2, size - 4, size - 1, size + 99};
        for (size_t i = 0; i < LENGTH(capacities); i++) {
            bool fits = capacities[i] >= size;
            memset(buffer, 0xAB, size + 99);
            CHECK_EQ(ops->freeze(c, buffer, capacities[i]),
                     fits ? FUSIONSET_OK : FUSIONSET_ERR_ARGUMENT);
            for (size_t at = fits ? size : capacities[i]; at < size + 99; at++) {
                CHECK_EQ(buffer[at], 0xAB);
            }
        }
        ops->free(c);
    }
}

// Checks that the bytes are refused with `status`, in a buffer and in a file. The buffer has
// exactly their size, so that valgrind detects a read past the end.
static void check_refused_with(const container_ops *ops, const void *bytes, size_t size,
                               uint32_t flags, int32_t status) {
    alloc_tracker tracker;
    tracker_init(&tracker);
    const container *view = (const container *)UNTOUCHED_HANDLE;
    uint8_t *exact = size > 0 ? memcpy(malloc(size), bytes, size) : NULL;
    CHECK_EQ(ops->view(exact, size, flags, &tracker.allocator, &view), status);
    free(exact);
    const char *path = scratch_write("refused", bytes, size);
    CHECK_EQ(ops->open(path, flags, &tracker.allocator, &view), status);
    CHECK(view == (const container *)UNTOUCHED_HANDLE);
    tracker_check_all_freed(&tracker);
}

static void check_refused(const container_ops *ops, const void *bytes, size_t size,
                          int32_t status) {
    check_refused_with(ops, bytes, size, 0, status);
    check_refused_with(ops, bytes, size, FUSIONSET_LAZY, status);
}

// Freezes a varied container to `buffer`, with zeros after it, and returns its size.
static size_t fill_buffer(const container_ops *ops, size_t n) {
    container *c = varied_container(ops, NULL, n);
    size_t size;
    memset(buffer, 0, sizeof buffer);
    CHECK_EQ(ops->frozen_size(c, &size), FUSIONSET_OK);
    CHECK_EQ(ops->freeze(c, buffer, sizeof buffer), FUSIONSET_OK);
    ops->free(c);
    return size;
}

static void cut_or_padded_bytes_are_corrupt(const container_ops *ops) {
    scratch_open();
    for (size_t n = 0; n <= 300; n += 300) {
        size_t size = fill_buffer(ops, n);
        // This tries every length of the empty container, and ever fewer of the large one.
        for (size_t cut = 1; cut < size; cut += n == 0 ? 1 : 1 + cut / 2) {
            check_refused(ops, buffer, cut, FUSIONSET_ERR_CORRUPT);
        }
        check_refused(ops, buffer, size - 1, FUSIONSET_ERR_CORRUPT);
        check_refused(ops, buffer, size + 1, FUSIONSET_ERR_CORRUPT);
        check_refused(ops, buffer, size + 4096, FUSIONSET_ERR_CORRUPT);
    }
    CHECK_EQ(scratch_close(), 1);
}

static void a_flipped_bit_in_any_byte_is_noticed(const container_ops *ops) {
    scratch_open();
    size_t size = fill_buffer(ops, 1);
    for (size_t at = 0; at < size; at++) {
        // In the version's first byte this flips bit 1, which makes the version 3.
        uint8_t bit = (uint8_t)(1 << (at + 1) % 8);
        int32_t status = at < MAGIC_SIZE    ? FUSIONSET_ERR_FORMAT
                         : at < VERSION_END ? FUSIONSET_ERR_VERSION
                                            : FUSIONSET_ERR_CORRUPT;
        buffer[at] ^= bit;
        check_refused_with(ops, buffer, size, 0, status);
        if (at < HEADER_SIZE) check_refused_with(ops, buffer, size, FUSIONSET_LAZY, status);
        buffer[at] ^= bit;
    }
    CHECK_EQ(scratch_close(), 1);
}

static void other_formats_and_containers_are_a_format_error(const container_ops *ops) {
    static const char text[] = "This sentence is longer than the header of a frozen file.";
    container *c = varied_container(ops, NULL, 5), *loaded = (container *)UNTOUCHED_HANDLE;
    scratch_open();
    for (size_t size = 0; size < sizeof text; size += 7) {
        check_refused(ops, text, size, FUSIONSET_ERR_FORMAT);
    }
    CHECK_EQ(ops->serialize(c, buffer, sizeof buffer), FUSIONSET_OK);
    check_refused(ops, buffer, ops->serialized_size(c), FUSIONSET_ERR_FORMAT);

    size_t size = fill_buffer(ops, 5);
    check_refused(ops->is_set ? CONTAINER_OPS : SET_OPS, buffer, size, FUSIONSET_ERR_FORMAT);
    CHECK_EQ(ops->deserialize(buffer, size, NULL, &loaded), FUSIONSET_ERR_FORMAT);
    CHECK_EQ(ops->load(scratch_write("frozen", buffer, size), NULL, &loaded), FUSIONSET_ERR_FORMAT);
    CHECK(loaded == (container *)UNTOUCHED_HANDLE);
    CHECK_EQ(scratch_close(), 2);
    ops->free(c);
}

static void a_missing_file_or_a_directory_sets_errno(const container_ops *ops) {
    container *c = varied_container(ops, NULL, 5);
    const container *view = (const container *)UNTOUCHED_HANDLE;
    scratch_open();
    CHECK_IO_ERROR(ops->save_frozen(c, scratch_path("missing/frozen")), ENOENT);
    CHECK_IO_ERROR(ops->save_frozen(c, scratch_path(".")), EISDIR);
    for (uint32_t flags = 0; flags <= FUSIONSET_LAZY; flags += FUSIONSET_LAZY) {
        CHECK_IO_ERROR(ops->open(scratch_path("missing"), flags, NULL, &view), ENOENT);
        CHECK_IO_ERROR(ops->open(scratch_path("."), flags, NULL, &view), EISDIR);
    }
    CHECK(view == (const container *)UNTOUCHED_HANDLE);
    CHECK_EQ(scratch_close(), 0);
    ops->free(c);
}

void frozen_format_tests(void) {
    RUN_WITH_FROZEN_OPS(the_bytes_depend_only_on_the_contents);
    RUN(a_few_bytes_can_hold_a_huge_run);
    RUN_WITH_VIEW_OPS(freezing_stays_within_the_buffer);
    RUN_WITH_VIEW_OPS(cut_or_padded_bytes_are_corrupt);
    RUN_WITH_VIEW_OPS(a_flipped_bit_in_any_byte_is_noticed);
    RUN_WITH_VIEW_OPS(other_formats_and_containers_are_a_format_error);
    RUN_WITH_VIEW_OPS(a_missing_file_or_a_directory_sets_errno);
}
