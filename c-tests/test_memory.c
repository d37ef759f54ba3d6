// Tests how much memory a set uses, and which allocator it comes from.

#include "alloc_tracker.h"
#include "generators.h"
#include "harness.h"

#define SMALL_KEYS 8
#define SMALL_BYTES 512

static void remove_random_key(fs_set *set) {
    uint64_t key;
    CHECK(fs_select(set, random_below(fs_len(set)), &key));
    CHECK_EQ(fs_remove(set, key), 1);
}

static void memory_usage_agrees_with_the_allocator(uint32_t flags) {
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        alloc_tracker tracker;
        tracker_init(&tracker);
        fs_set *set = empty_set(flags, &tracker.allocator);
        size_t when_new = tracker.live_bytes;
        CHECK_EQ(fs_memory_usage(set), when_new);
        for (int i = 0; i < 4000; i++) {
            CHECK(fs_insert(set, random_key(dist)) >= 0);
            CHECK_EQ(fs_memory_usage(set), tracker.live_bytes);
        }
        uint64_t batch[3000];
        random_keys(dist, LENGTH(batch), batch);
        CHECK_EQ(fs_insert_many(set, batch, LENGTH(batch), NULL), FUSIONSET_OK);
        CHECK_EQ(fs_memory_usage(set), tracker.live_bytes);
        while (fs_len(set) > 1000) {
            remove_random_key(set);
            CHECK_EQ(fs_memory_usage(set), tracker.live_bytes);
        }
        CHECK_EQ(fs_shrink(set), FUSIONSET_OK);
        CHECK_EQ(fs_memory_usage(set), tracker.live_bytes);
        fs_clear(set);
        CHECK_EQ(tracker.live_bytes, when_new);
        fs_free(set);
        tracker_check_all_freed(&tracker);
    }
}

static void derived_sets_use_a_copy_of_the_first_allocator(uint32_t flags) {
    alloc_tracker tracker;
    tracker_init(&tracker);
    fs_allocator temporary = tracker.allocator;
    fs_set *a = random_set(flags, &temporary, DENSE, 2000), *derived[4];
    fs_set *b = random_set(flags, NULL, DENSE, 2000);
    temporary = (fs_allocator){NULL, NULL, NULL};
    CHECK_EQ(fs_clone(a, &derived[0]), FUSIONSET_OK);
    CHECK_EQ(fs_union(a, b, &derived[1]), FUSIONSET_OK);
    CHECK_EQ(fs_intersection(a, b, &derived[2]), FUSIONSET_OK);
    CHECK_EQ(fs_difference(a, b, &derived[3]), FUSIONSET_OK);
    fs_free(a);
    fs_free(b);

    size_t total = 0;
    for (size_t i = 0; i < LENGTH(derived); i++) total += fs_memory_usage(derived[i]);
    CHECK_EQ(total, tracker.live_bytes);
    for (size_t i = 0; i < LENGTH(derived); i++) fs_free(derived[i]);
    tracker_check_all_freed(&tracker);
}

static void check_small_and_free(fs_set *set) {
    CHECK(fs_len(set) <= SMALL_KEYS);
    CHECK(fs_memory_usage(set) <= SMALL_BYTES);
    fs_free(set);
}

static void a_small_set_uses_little_memory(uint32_t flags) {
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        for (size_t n = 0; n <= SMALL_KEYS; n++) {
            check_small_and_free(random_set(flags, NULL, dist, n));
        }
    }
}

static void a_set_that_becomes_small_returns_its_memory(uint32_t flags) {
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        fs_set *set = random_set(flags, NULL, dist, 5000);
        while (fs_len(set) > SMALL_KEYS) remove_random_key(set);
        check_small_and_free(set);
    }
    fs_set *set = progression_set(flags, 0, 1000, 5000);
    CHECK_EQ(fs_remove_range(set, 4000, 4995000, NULL), FUSIONSET_OK);
    check_small_and_free(set);
}

static void copies_of_a_key_take_almost_no_memory(void) {
    fs_set *set = progression_set(FUSIONSET_MULTI, 0, 1, 100);
    size_t before = fs_memory_usage(set);
    for (uint64_t i = 0; i < 100000; i++) CHECK_EQ(fs_insert(set, i % 100), 1);
    CHECK_EQ(fs_count(set, 42), 1001);
    CHECK(fs_memory_usage(set) <= before + 100 * sizeof(uint64_t));
    fs_free(set);
}

static void a_hundred_random_keys_take_at_most_1400_bytes(void) {
    fs_set *set = random_set(0, NULL, WIDE, 100);
    CHECK(fs_len(set) == 100 && fs_memory_usage(set) <= 1400);
    fs_free(set);
}

static void three_entries_take_at_most_256_bytes_in_a_map_and_384_in_a_board(void) {
    fs_map *map;
    fs_board *board;
    CHECK_EQ(fs_map_create(0, NULL, &map), FUSIONSET_OK);
    CHECK_EQ(fs_board_create(NULL, &board), FUSIONSET_OK);
    for (int i = 0; i < 3; i++) {
        CHECK_EQ(fs_map_put(map, random_key(WIDE), random_key(WIDE), NULL), 1);
        CHECK_EQ(fs_board_put(board, random_key(WIDE), random_key(WIDE), NULL), 1);
    }
    CHECK(fs_map_memory_usage(map) <= 256 && fs_board_memory_usage(board) <= 384);
    fs_map_free(map);
    fs_board_free(board);
}

void memory_tests(void) {
    RUN_WITH_ALL_FLAGS(memory_usage_agrees_with_the_allocator);
    RUN_WITH_ALL_FLAGS(derived_sets_use_a_copy_of_the_first_allocator);
    RUN_WITH_ALL_FLAGS(a_small_set_uses_little_memory);
    RUN_WITH_ALL_FLAGS(a_set_that_becomes_small_returns_its_memory);
    RUN(copies_of_a_key_take_almost_no_memory);
    RUN(a_hundred_random_keys_take_at_most_1400_bytes);
    RUN(three_entries_take_at_most_256_bytes_in_a_map_and_384_in_a_board);
}
