// Tests the conversion of sets to and from Roaring bitmaps.

#include <stdlib.h>
#include <string.h>

#include "alloc_tracker.h"
#include "generators.h"
#include "harness.h"

// A 32-bit bitmap with the keys 10 to 109 in a run container, and 65537 in an array container.
static const uint8_t EXAMPLE[] = {0x3B, 0x30, 1, 0, 1, 0, 0, 99, 0, 1, 0,
                                  0,    0,    1, 0, 10, 0, 99, 0, 1, 0};

static uint8_t buffer[1 << 17];

static int32_t import_status(const uint8_t *bytes, size_t size, uint32_t bits, uint64_t max_keys) {
    alloc_tracker tracker;
    tracker_init(&tracker);
    fs_set *set = UNTOUCHED_HANDLE;
    int32_t status = fs_from_roaring(bytes, size, bits, max_keys, &tracker.allocator, &set);
    CHECK((status == FUSIONSET_OK) == (set != UNTOUCHED_HANDLE));
    if (status == FUSIONSET_OK) {
        CHECK(fs_check(set) && fs_memory_usage(set) == tracker.live_bytes);
        fs_free(set);
    }
    tracker_check_all_freed(&tracker);
    return status;
}

static void known_bytes_are_read_and_written(void) {
    fs_set *set, *expected = progression_set(0, 10, 1, 100);
    CHECK_EQ(fs_insert(expected, 65537), 1);
    CHECK_EQ(fs_from_roaring(EXAMPLE, sizeof EXAMPLE, 32, 101, NULL, &set), FUSIONSET_OK);
    CHECK(fs_equal(set, expected) && fs_flags(set) == 0);
    CHECK_EQ(fs_to_roaring(expected, 32, buffer, sizeof EXAMPLE), FUSIONSET_OK);
    CHECK(memcmp(buffer, EXAMPLE, sizeof EXAMPLE) == 0);
    fs_free(set);
    fs_free(expected);
}

static void invalid_bytes_return_the_right_error(void) {
    CHECK_EQ(import_status(EXAMPLE, sizeof EXAMPLE, 32, 100), FUSIONSET_ERR_LIMIT);
    CHECK_EQ(import_status(EXAMPLE, sizeof EXAMPLE, 64, 101), FUSIONSET_ERR_FORMAT);
    CHECK_EQ(import_status(EXAMPLE, sizeof EXAMPLE, 16, 101), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(import_status(NULL, sizeof EXAMPLE, 32, 101), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(import_status(NULL, 0, 32, 101), FUSIONSET_ERR_FORMAT);
    for (size_t size = 1; size < sizeof EXAMPLE; size++) {
        CHECK_EQ(import_status(EXAMPLE, size, 32, 101), FUSIONSET_ERR_CORRUPT);
    }
    for (size_t bit = 0; bit < 8 * sizeof EXAMPLE; bit++) {
        memcpy(buffer, EXAMPLE, sizeof EXAMPLE);
        buffer[bit / 8] ^= 1 << bit % 8;
        // The format has no checksum, so some flipped bits give a valid bitmap of other keys.
        int32_t status = import_status(buffer, sizeof EXAMPLE, 32, 101);
        if (bit < 16) CHECK_EQ(status, FUSIONSET_ERR_FORMAT);
        else CHECK(status == FUSIONSET_OK || status == FUSIONSET_ERR_CORRUPT);
    }
}

static void check_round_trip(const fs_set *set, uint32_t bits) {
    size_t size = 0;
    uint64_t greatest = 0;
    fs_max(set, &greatest);
    int32_t status = fs_flags(set) & FUSIONSET_MULTI       ? FUSIONSET_ERR_UNSUPPORTED
                     : bits == 32 && greatest > UINT32_MAX ? FUSIONSET_ERR_ARGUMENT
                                                           : FUSIONSET_OK;
    CHECK_EQ(fs_roaring_size(set, bits, NULL), status);
    CHECK_EQ(fs_roaring_size(set, bits, &size), status);
    memset(buffer, 0xAB, sizeof buffer);
    CHECK_EQ(fs_to_roaring(set, bits, buffer + 1, sizeof buffer - 1), status);
    CHECK_EQ(buffer[1 + size], 0xAB);
    if (status != FUSIONSET_OK) return;

    fs_set *copy;
    CHECK_EQ(fs_from_roaring(buffer + 1, size, bits, fs_len(set), NULL, &copy), FUSIONSET_OK);
    CHECK(fs_check(copy) && fs_equal(copy, set));
    fs_free(copy);
    buffer[size - 1] = 0xAB;
    CHECK_EQ(fs_to_roaring(set, bits, buffer, size - 1), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(buffer[size - 1], 0xAB);
    CHECK_EQ(fs_to_roaring(set, bits, NULL, size), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(fs_to_roaring(set, bits + 1, buffer, size), FUSIONSET_ERR_ARGUMENT);
}

static void sets_survive_a_round_trip(uint32_t flags) {
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        for (size_t n = 0; n < 6000; n = 70 * n + 1) {
            fs_set *set = random_set(flags, NULL, dist, n);
            check_round_trip(set, 32);
            check_round_trip(set, 64);
            fs_free(set);
        }
    }
}

// Checks the status of fs_roaring_length, and the length that it finds. The bytes are copied to a
// block of exactly their size, so that valgrind detects a read past the end.
static void check_length(const void *bytes, size_t size, uint32_t bits, int32_t status,
                         size_t expected) {
    uint8_t *exact = size > 0 ? memcpy(malloc(size), bytes, size) : NULL;
    size_t length = SIZE_MAX;
    CHECK_EQ(fs_roaring_length(exact, size, bits, NULL), status);
    CHECK_EQ(fs_roaring_length(exact, size, bits, &length), status);
    CHECK_EQ(length, status == FUSIONSET_OK ? expected : SIZE_MAX);
    free(exact);
}

// Writes the set to `buffer` at `offset`, and returns the number of bytes.
static size_t export_at(const fs_set *set, uint32_t bits, size_t offset) {
    size_t size;
    CHECK_EQ(fs_roaring_size(set, bits, &size), FUSIONSET_OK);
    CHECK_EQ(fs_to_roaring(set, bits, buffer + offset, sizeof buffer - offset), FUSIONSET_OK);
    return size;
}

static void the_length_separates_two_bitmaps(void) {
    for (uint32_t bits = 32; bits <= 64; bits += 32) {
        // These make no container, arrays, a bitset and runs, and at 64 bits several buckets.
        fs_set *sets[] = {fs_new(), random_set(0, NULL, bits == 32 ? NARROW : CLUSTERED, 900),
                          progression_set(0, 0, 3, 9000), progression_set(0, 65000, 1, 2000)};
        for (size_t pair = 0; pair < LENGTH(sets) * LENGTH(sets); pair++) {
            fs_set *second = sets[pair % LENGTH(sets)], *read;
            size_t start = export_at(sets[pair / LENGTH(sets)], bits, 0);
            size_t size = export_at(second, bits, start);
            check_length(buffer, start + size, bits, FUSIONSET_OK, start);
            check_length(buffer + start, size, bits, FUSIONSET_OK, size);
            CHECK_EQ(fs_from_roaring(buffer + start, size, bits, 9000, NULL, &read), FUSIONSET_OK);
            CHECK(fs_equal(read, second));
            fs_free(read);
        }
        for (size_t i = 0; i < LENGTH(sets); i++) fs_free(sets[i]);
    }
}

static void importing_two_bitmaps_as_one_is_refused(void) {
    fs_set *second = progression_set(0, 1, 1, 3);
    for (uint32_t bits = 32; bits <= 64; bits += 32) {
        for (uint64_t keys = 2; keys-- > 0;) {
            fs_set *first = progression_set(0, 1, 1, keys);
            size_t size = export_at(first, bits, 0);
            size += export_at(second, bits, size);
            fs_free(first);
            // An empty 64-bit bitmap is 8 zeros, which with other bytes could be any format.
            int32_t status = bits == 64 && keys == 0 ? FUSIONSET_ERR_FORMAT : FUSIONSET_ERR_CORRUPT;
            CHECK_EQ(import_status(buffer, size, bits, UINT64_MAX), status);
        }
    }
    fs_free(second);
}

static void junk_may_follow_an_empty_bitmap(void) {
    fs_set *empty = fs_new();
    for (uint32_t bits = 32; bits <= 64; bits += 32) {
        for (int junk = 0; junk <= 0xFF; junk += 0x55) {
            memset(buffer, junk, 40);
            CHECK_EQ(export_at(empty, bits, 0), 8);
            for (size_t size = 8; size <= 40; size++) {
                check_length(buffer, size, bits, FUSIONSET_OK, 8);
            }
        }
    }
    fs_free(empty);
}

static void cut_or_foreign_bytes_have_no_length(void) {
    static const char text[] = "These words are not a bitmap.";
    fs_set *set = progression_set(0, 7, 30000, 11);
    for (uint32_t bits = 32; bits <= 64; bits += 32) {
        size_t size = export_at(set, bits, 0);
        for (size_t cut = 1; cut < size; cut++) {
            check_length(buffer, cut, bits, FUSIONSET_ERR_CORRUPT, 0);
        }
        check_length(buffer, size, bits == 32 ? 64 : 32, FUSIONSET_ERR_FORMAT, 0);
        check_length(buffer, size, bits + 1, FUSIONSET_ERR_ARGUMENT, 0);
        check_length(text, sizeof text, bits, FUSIONSET_ERR_FORMAT, 0);
        check_length(NULL, 0, bits, FUSIONSET_ERR_FORMAT, 0);
        CHECK_EQ(fs_roaring_length(NULL, size, bits, NULL), FUSIONSET_ERR_ARGUMENT);

        // The last container has two values, and this puts them out of order.
        buffer[size - 1] = buffer[size - 2] = 0;
        CHECK_EQ(import_status(buffer, size, bits, UINT64_MAX), FUSIONSET_ERR_CORRUPT);
        check_length(buffer, size + 9, bits, FUSIONSET_ERR_CORRUPT, 0);
    }
    fs_free(set);
}

void roaring_tests(void) {
    RUN(known_bytes_are_read_and_written);
    RUN(invalid_bytes_return_the_right_error);
    RUN_WITH_ALL_FLAGS(sets_survive_a_round_trip);
    RUN(the_length_separates_two_bitmaps);
    RUN(importing_two_bitmaps_as_one_is_refused);
    RUN(junk_may_follow_an_empty_bitmap);
    RUN(cut_or_foreign_bytes_have_no_length);
}
