// Tests removing the first and the last entry of each kind of container.

#include "alloc_tracker.h"
#include "generators.h"
#include "harness.h"
#include "model.h"

static void a_set_drains_from_both_ends_without_memory(uint32_t flags) {
    static model m;
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        alloc_tracker tracker;
        tracker_init(&tracker);
        fs_set *set = random_set(flags, &tracker.allocator, dist, 3000);
        model_copy_set(&m, set);
        tracker.allocs_left = 0;
        uint64_t key;
        for (size_t first = 0, end = m.len; first < end;) {
            bool from_front = (first + end) / 150 % 2 == 0 || (end - first) % 400 < 200;
            CHECK_EQ((from_front ? fs_pop_min : fs_pop_max)(set, &key), 1);
            CHECK_EQ(key, m.keys[from_front ? first++ : --end]);
            CHECK((end - first) % 100 > 0 || (fs_check(set) && fs_len(set) == end - first));
        }
        key = UNTOUCHED;
        CHECK(fs_pop_min(set, &key) == 0 && fs_pop_max(set, &key) == 0 && key == UNTOUCHED);
        CHECK(fs_insert(set, 1) == 1 && fs_pop_max(set, NULL) == 1);
        fs_free(set);
        tracker_check_all_freed(&tracker);
    }
    CHECK_EQ(fs_pop_min(NULL, NULL), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(fs_pop_max(NULL, NULL), FUSIONSET_ERR_ARGUMENT);
}

static void a_map_pops_its_entries(void) {
    fs_map *map;
    fs_entry low, high;
    CHECK_EQ(fs_map_create(0, NULL, &map), FUSIONSET_OK);
    for (uint64_t key = 0; key <= 1000; key++) CHECK_EQ(fs_map_put(map, key, ~key, NULL), 1);
    for (uint64_t i = 0; i < 500; i++) {
        CHECK(fs_map_pop_min(map, &low) == 1 && low.key == i && low.value == ~i);
        CHECK(fs_map_pop_max(map, &high) == 1 && high.key == 1000 - i && high.value == ~high.key);
    }
    CHECK_EQ(fs_map_pop_min(map, NULL), 1);
    CHECK(fs_map_pop_min(map, &low) == 0 && fs_map_pop_max(map, &low) == 0 && low.key == 499);
    CHECK_EQ(fs_map_pop_min(NULL, &low), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(fs_map_pop_max(NULL, &low), FUSIONSET_ERR_ARGUMENT);
    fs_map_free(map);
}

static void a_board_pops_by_score_and_then_by_member(void) {
    fs_board *board;
    fs_standing low, high;
    CHECK_EQ(fs_board_create(NULL, &board), FUSIONSET_OK);
    for (uint64_t member = 0; member < 1000; member++) {
        CHECK_EQ(fs_board_put(board, member, member < 500 ? 9 : 2, NULL), 1);
    }
    for (uint64_t i = 0; i < 500; i++) {
        CHECK(fs_board_pop_min(board, &low) == 1 && low.member == 500 + i && low.score == 2);
        CHECK(fs_board_pop_max(board, &high) == 1 && high.member == 499 - i && high.score == 9);
        CHECK(!fs_board_score(board, low.member, NULL) &&
              !fs_board_score(board, high.member, NULL));
    }
    CHECK(fs_board_pop_min(board, NULL) == 0 && fs_board_pop_max(board, NULL) == 0);
    CHECK_EQ(fs_board_pop_min(NULL, &low), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(fs_board_pop_max(NULL, &low), FUSIONSET_ERR_ARGUMENT);
    fs_board_free(board);
}

void pop_tests(void) {
    RUN_WITH_ALL_FLAGS(a_set_drains_from_both_ends_without_memory);
    RUN(a_map_pops_its_entries);
    RUN(a_board_pops_by_score_and_then_by_member);
}
