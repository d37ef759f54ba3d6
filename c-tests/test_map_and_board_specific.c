// Tests the calls that only a map has, and those that only a board has.

#include "harness.h"

typedef bool neighbour_query(const fs_map *, uint64_t, fs_entry *);

// Checks that the query finds the key `expected`, or nothing if that is 0. The map must give each
// key k the value ~k.
static void check_neighbour(neighbour_query *find, const fs_map *map, uint64_t x,
                            uint64_t expected) {
    fs_entry entry = {UNTOUCHED, UNTOUCHED};
    CHECK_EQ(find(map, x, &entry), expected != 0);
    CHECK_EQ(find(map, x, NULL), expected != 0);
    CHECK_EQ(entry.key, expected ? expected : UNTOUCHED);
    CHECK_EQ(entry.value, expected ? ~expected : UNTOUCHED);
    CHECK(!find(NULL, x, &entry));
}

// Returns a new map, or NULL if `flags` has one that only sets take, which must be refused.
static fs_map *new_map(uint32_t flags) {
    fs_map *map = NULL;
    int32_t status = flags & ~FUSIONSET_FUSION ? FUSIONSET_ERR_ARGUMENT : FUSIONSET_OK;
    CHECK_EQ(fs_map_create(flags | 4, NULL, &map), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(fs_map_create(flags, NULL, &map), status);
    return map;
}

static void a_map_finds_neighbours(uint32_t flags) {
    fs_map *map = new_map(flags);
    if (map == NULL) return;
    for (uint64_t key = 10; key <= 3000; key += 10) CHECK_EQ(fs_map_put(map, key, ~key, NULL), 1);
    for (uint64_t x = 1; x < 3010; x++) {
        uint64_t up = (x + 9) / 10 * 10, above = x / 10 * 10 + 10;
        check_neighbour(fs_map_pred, map, x, (x - 1) / 10 * 10);
        check_neighbour(fs_map_floor, map, x, x / 10 * 10);
        check_neighbour(fs_map_succ, map, x, up <= 3000 ? up : 0);
        check_neighbour(fs_map_higher, map, x, above <= 3000 ? above : 0);
    }
    check_neighbour(fs_map_pred, map, 0, 0);
    check_neighbour(fs_map_higher, map, UINT64_MAX, 0);
    fs_map_free(map);
}

static void a_map_takes_batches(uint32_t flags) {
    enum { N = 1000, DISTINCT = 300 };
    uint64_t keys[N], values[N], added = UNTOUCHED;
    bool found[N];
    fs_map *map = new_map(flags);
    if (map == NULL) return;
    for (uint64_t i = 0; i < N; i++) keys[i] = i % DISTINCT * 2, values[i] = i;
    CHECK_EQ(fs_map_put_many(map, keys, values, 100, &added), FUSIONSET_OK);
    CHECK_EQ(added, 100);
    CHECK_EQ(fs_map_put_many(map, keys, values, N, &added), FUSIONSET_OK);
    CHECK(added == DISTINCT - 100 && fs_map_check(map));

    for (uint64_t i = 0; i < N; i++) keys[i] = i;
    CHECK_EQ(fs_map_get_many(map, keys, N, values, NULL), FUSIONSET_OK);
    CHECK_EQ(fs_map_get_many(map, keys, N, keys, found), FUSIONSET_OK);
    for (uint64_t i = 0; i < N; i++) {
        uint64_t last = i / 2 + (N - 1 - i / 2) / DISTINCT * DISTINCT;
        CHECK_EQ(found[i], i % 2 == 0 && i / 2 < DISTINCT);
        CHECK(keys[i] == (found[i] ? last : 0) && values[i] == keys[i]);
    }
    for (size_t n = 0; n <= 1; n++) {
        int32_t status = n == 0 ? FUSIONSET_OK : FUSIONSET_ERR_ARGUMENT;
        CHECK_EQ(fs_map_put_many(map, NULL, values, n, NULL), status);
        CHECK_EQ(fs_map_put_many(map, keys, NULL, n, NULL), status);
        CHECK_EQ(fs_map_get_many(map, NULL, n, values, found), status);
        CHECK_EQ(fs_map_get_many(map, keys, n, NULL, found), status);
        CHECK_EQ(fs_map_put_many(NULL, keys, values, n, NULL), FUSIONSET_ERR_ARGUMENT);
        CHECK_EQ(fs_map_get_many(NULL, keys, n, values, found), FUSIONSET_ERR_ARGUMENT);
    }
    fs_map_free(map);
}

static void a_map_finds_its_free_keys(uint32_t flags) {
    fs_map *map = new_map(flags);
    if (map == NULL) return;
    for (uint64_t key = 0; key < 3000; key++) {
        if (key == 1700) continue;
        CHECK_EQ(fs_map_put(map, key, 0, NULL) + fs_map_put(map, ~key, 0, NULL), 2);
    }
    CHECK_FINDS(fs_map_next_absent, map, 0, 1700);
    CHECK_FINDS(fs_map_next_absent, map, 1701, 3000);
    CHECK_FINDS(fs_map_next_absent, map, 5000, 5000);
    CHECK_NONE(fs_map_next_absent, map, ~UINT64_C(1699));
    CHECK_EQ(fs_map_next_absent(NULL, 0, NULL), FUSIONSET_ERR_ARGUMENT);
    fs_map_free(map);
}

static void a_board_ranks_by_score_and_then_by_member(void) {
    enum { PER_SCORE = 700 };
    static const uint64_t scores[] = {0, 5, UINT64_MAX};
    fs_board *board;
    CHECK_EQ(fs_board_create(NULL, &board), FUSIONSET_OK);
    for (uint64_t i = 0; i < 3 * PER_SCORE; i++) {
        uint64_t member = UINT64_MAX - i;
        CHECK_EQ(fs_board_put(board, member, 3, NULL), 1);
        CHECK_EQ(fs_board_put(board, member, scores[i % 3], NULL), 0);
    }
    for (uint64_t i = 0; i < 3 * PER_SCORE; i++) {
        CHECK_FINDS(fs_board_rank, board, UINT64_MAX - i,
                    i % 3 * PER_SCORE + (PER_SCORE - 1 - i / 3));
    }
    CHECK(fs_board_rank(board, UINT64_MAX, NULL));
    CHECK_NONE(fs_board_rank, board, 0);
    CHECK_NONE(fs_board_rank, NULL, 0);
    fs_board_free(board);
}

void map_and_board_specific_tests(void) {
    RUN_WITH_ALL_FLAGS(a_map_finds_neighbours);
    RUN_WITH_ALL_FLAGS(a_map_takes_batches);
    RUN_WITH_ALL_FLAGS(a_map_finds_its_free_keys);
    RUN(a_board_ranks_by_score_and_then_by_member);
}
