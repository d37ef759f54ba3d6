// Tests cursors, on every kind of container.

#include <string.h>

#include "alloc_tracker.h"
#include "generators.h"
#include "harness.h"
#include "model.h"

#define CHECK_AT(move, cursor, expected_key, expected_value, expected_rank) \
    do {                                                                    \
        CHECK(move);                                                        \
        CHECK_EQ((cursor).key, expected_key);                               \
        CHECK_EQ((cursor).value, expected_value);                           \
        CHECK_EQ((cursor).rank, expected_rank);                             \
    } while (0)

static void removing_keys_in_a_loop_visits_each_once(uint32_t flags) {
    fs_set *set = progression_set(flags, 0, 1, 1000);
    fs_cursor cursor;
    uint64_t visited = 0;
    for (bool more = fs_seek(set, 0, &cursor); more; more = fs_cursor_next(&cursor)) {
        CHECK_AT(true, cursor, visited, 1, (visited + 1) / 2);
        if (visited++ % 2) CHECK_EQ(fs_remove(set, cursor.key), 1);
    }
    CHECK(visited == 1000 && fs_len(set) == 500);
    while (fs_cursor_prev(&cursor)) CHECK_EQ(fs_remove(set, cursor.key), 1);
    CHECK_EQ(fs_len(set), 0);
    fs_free(set);
}

static void scans_agree_with_the_model_and_allocate_nothing(uint32_t flags) {
    static model m;
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        alloc_tracker tracker;
        tracker_init(&tracker);
        fs_set *set = random_set(flags, &tracker.allocator, dist, 3000);
        model_copy_set(&m, set);
        tracker.allocs_left = 1;
        fs_cursor forwards, backwards, leaping;
        CHECK(fs_seek_rank(set, 0, &forwards) && fs_seek(set, 0, &leaping));
        CHECK(!fs_seek_rank(set, m.len, &backwards));
        for (size_t rank = 0, end = m.len; rank < m.len;) {
            size_t copies = model_count(&m, m.keys[rank]), last = model_count(&m, m.keys[end - 1]);
            CHECK_AT(rank == 0 || fs_cursor_next(&forwards), forwards, m.keys[rank], copies, rank);
            CHECK_AT(fs_cursor_prev(&backwards), backwards, m.keys[end - 1], last, end - last);
            if (rank % 7 < 2) {
                CHECK_AT(fs_cursor_advance(&leaping, m.keys[rank]), leaping, m.keys[rank], copies,
                         rank);
            }
            rank += copies, end -= last;
        }
        CHECK(!fs_cursor_next(&forwards) && !fs_cursor_prev(&backwards));
        CHECK_EQ(tracker.allocs_left, 1);
        fs_free(set);
    }
}

static void a_cursor_stays_beyond_an_end_until_it_turns_back(uint32_t flags) {
    fs_set *set = progression_set(flags, 10, 10, 3);
    fs_cursor cursor;
    CHECK_AT(fs_seek(set, 21, &cursor), cursor, 30, 1, 2);
    CHECK_AT(!fs_cursor_next(&cursor), cursor, 30, 1, 2);
    CHECK_EQ(fs_insert(set, UINT64_MAX), 1);
    CHECK(!fs_cursor_next(&cursor) && !fs_cursor_advance(&cursor, 0));
    CHECK_AT(fs_cursor_prev(&cursor), cursor, UINT64_MAX, 1, 3);
    CHECK_EQ(fs_remove(set, UINT64_MAX), 1);
    CHECK(!fs_cursor_next(&cursor));

    CHECK_AT(fs_seek_rank(set, 0, &cursor) && !fs_cursor_prev(&cursor), cursor, 10, 1, 0);
    CHECK_EQ(fs_insert(set, 0), 1);
    CHECK(!fs_cursor_prev(&cursor));
    fs_cursor copy = cursor;
    CHECK_AT(fs_cursor_advance(&copy, 11), copy, 20, 1, 2);
    CHECK_AT(fs_cursor_advance(&copy, 0), copy, 20, 1, 2);
    CHECK_AT(fs_cursor_next(&cursor), cursor, 0, 1, 0);

    fs_clear(set);
    CHECK_EQ(fs_insert(set, 15), 1);
    CHECK_AT(fs_cursor_next(&cursor), cursor, 15, 1, 0);
    CHECK(!fs_cursor_advance(&copy, 0));
    fs_free(set);
}

static void a_cursor_is_plain_data(uint32_t flags) {
    fs_set *set = progression_set(flags, 0, 2, 500);
    fs_cursor cursor, copy;
    memset(&cursor, 0xA5, sizeof cursor);
    CHECK(fs_seek(set, 0, &cursor));
    for (uint64_t rank = 1; rank < 500; rank++) {
        copy = cursor;
        memset(&cursor, 0xA5, sizeof cursor);
        copy.key = copy.value = copy.rank = UNTOUCHED;
        CHECK_AT(fs_cursor_next(&copy), copy, 2 * rank, 1, rank);
        cursor = copy;
    }
    CHECK(!fs_seek(set, 0, NULL) && !fs_seek_rank(set, 0, NULL));
    fs_free(set);
}

static void nothing_moves_without_a_container(void) {
    fs_cursor cursor;
    CHECK(!fs_cursor_next(NULL) && !fs_cursor_prev(NULL) && !fs_cursor_advance(NULL, 0));
    for (int seek = 0; seek <= 6; seek++) {
        memset(&cursor, seek < 6 ? 0xA5 : 0, sizeof cursor);
        CHECK(!(seek == 0   ? fs_seek(NULL, 0, &cursor)
                : seek == 1 ? fs_seek_rank(NULL, 0, &cursor)
                : seek == 2 ? fs_map_seek(NULL, 0, &cursor)
                : seek == 3 ? fs_map_seek_rank(NULL, 0, &cursor)
                : seek == 4 ? fs_board_seek(NULL, 0, 0, &cursor)
                            : seek == 5 && fs_board_seek_rank(NULL, 0, &cursor)));
        CHECK(!fs_cursor_prev(&cursor) && !fs_cursor_next(&cursor) &&
              !fs_cursor_advance(&cursor, 0));
    }
}

static void a_multiset_cursor_gives_each_key_once_with_its_copies(void) {
    fs_set *bids = empty_set(FUSIONSET_MULTI, NULL);
    fs_cursor cursor;
    for (uint64_t price = 1; price <= 3; price++) {
        CHECK_EQ(fs_insert_copies(bids, price, price << 40), FUSIONSET_OK);
    }
    CHECK_AT(fs_seek_rank(bids, fs_len(bids) - 1, &cursor), cursor, 3, 3ull << 40, 3ull << 40);
    CHECK_AT(fs_cursor_prev(&cursor), cursor, 2, 2ull << 40, 1ull << 40);
    CHECK_EQ(fs_remove(bids, 1), 1);
    CHECK_AT(fs_cursor_prev(&cursor), cursor, 1, (1ull << 40) - 1, 0);
    fs_free(bids);
}

static void a_map_cursor_sees_new_values(void) {
    for (uint32_t flags = 0; flags <= FUSIONSET_FUSION; flags += FUSIONSET_FUSION) {
        fs_map *map;
        fs_cursor cursor;
        CHECK_EQ(fs_map_create(flags, NULL, &map), FUSIONSET_OK);
        for (uint64_t key = 0; key < 400; key += 2) CHECK_EQ(fs_map_put(map, key, ~key, NULL), 1);
        CHECK_AT(fs_map_seek(map, 101, &cursor), cursor, 102, ~UINT64_C(102), 51);
        CHECK_AT(fs_cursor_next(&cursor), cursor, 104, ~UINT64_C(104), 52);
        CHECK_EQ(fs_map_put(map, 106, 7, NULL), 0);
        CHECK_AT(fs_cursor_next(&cursor), cursor, 106, 7, 53);
        CHECK_AT(fs_map_seek_rank(map, 199, &cursor), cursor, 398, ~UINT64_C(398), 199);
        fs_map_clear(map);
        CHECK(!fs_cursor_prev(&cursor));
        fs_map_free(map);
    }
}

static void a_board_cursor_goes_by_score_and_then_by_member(void) {
    fs_board *board;
    fs_cursor cursor;
    CHECK_EQ(fs_board_create(NULL, &board), FUSIONSET_OK);
    for (uint64_t i = 0; i < 300; i++) CHECK_EQ(fs_board_put(board, i, i % 3, NULL), 1);
    CHECK_EQ(fs_board_put(board, UINT64_MAX, 0, NULL), 1);
    CHECK_AT(fs_board_seek(board, 0, 298, &cursor), cursor, 0, UINT64_MAX, 100);
    CHECK_EQ(fs_board_put(board, UINT64_MAX, 2, NULL), 0);
    CHECK_AT(fs_cursor_next(&cursor), cursor, 1, 1, 100);
    CHECK_AT(fs_cursor_next(&cursor) && fs_cursor_advance(&cursor, 1), cursor, 1, 4, 101);
    CHECK_AT(fs_cursor_advance(&cursor, 2), cursor, 2, 2, 200);
    CHECK_AT(fs_board_seek_rank(board, 300, &cursor), cursor, 2, UINT64_MAX, 300);
    fs_board_free(board);
}

void cursor_tests(void) {
    RUN_WITH_ALL_FLAGS(removing_keys_in_a_loop_visits_each_once);
    RUN_WITH_ALL_FLAGS(scans_agree_with_the_model_and_allocate_nothing);
    RUN_WITH_ALL_FLAGS(a_cursor_stays_beyond_an_end_until_it_turns_back);
    RUN_WITH_ALL_FLAGS(a_cursor_is_plain_data);
    RUN(nothing_moves_without_a_container);
    RUN(a_multiset_cursor_gives_each_key_once_with_its_copies);
    RUN(a_map_cursor_sees_new_values);
    RUN(a_board_cursor_goes_by_score_and_then_by_member);
}
