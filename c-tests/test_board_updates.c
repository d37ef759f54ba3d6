// Tests a board's conditional puts, increments, batches and removal by rank.

#include <math.h>

#include "alloc_tracker.h"
#include "harness.h"

static fs_board *new_board(uint32_t label, const fs_allocator *allocator) {
    fs_board *board;
    CHECK_EQ(fs_board_create(allocator, &board), FUSIONSET_OK);
    CHECK_EQ(fs_board_label_keys(board, label), FUSIONSET_OK);
    return board;
}

static void conditions_decide_whether_a_put_happens(void) {
    for (uint32_t conditions = 0; conditions < 32; conditions++) {
        bool only_new = conditions & FUSIONSET_IF_NEW, present = conditions & FUSIONSET_IF_PRESENT;
        bool greater = conditions & FUSIONSET_IF_GREATER, less = conditions & FUSIONSET_IF_LESS;
        bool is_valid = conditions < 16 && !(greater && less) && !(only_new && conditions > 1);
        // Member 0 is new. The others have the score 5, and are given 4, 5 and 6.
        const int32_t results[] = {!present, 2 * !(only_new || greater), 0,
                                   2 * !(only_new || less)};
        fs_board *board = new_board(FUSIONSET_KEYS_UNLABELLED, NULL);
        for (uint64_t member = 0; member < LENGTH(results); member++) {
            if (member > 0) CHECK_EQ(fs_board_put(board, member, 5, NULL), 1);
            CHECK_EQ(fs_board_put_if(board, member, 3 + member, conditions),
                     is_valid ? results[member] : FUSIONSET_ERR_ARGUMENT);
            bool changes = is_valid && results[member] > 0;
            CHECK_ANSWER(fs_board_score, board, member, changes || member > 0,
                         changes ? 3 + member : 5);
        }
        fs_board_free(board);
    }
    CHECK_EQ(fs_board_put_if(NULL, 0, 0, 0), FUSIONSET_ERR_ARGUMENT);
}

static void integer_sums_stay_in_range(void) {
    for (uint32_t label = FUSIONSET_KEYS_UNLABELLED; label <= FUSIONSET_KEYS_I64; label++) {
        fs_board *board = new_board(label, NULL);
        uint64_t zero = label == FUSIONSET_KEYS_I64 ? fs_key_from_i64(0) : 0, score = UNTOUCHED;
        CHECK(fs_board_add(board, 1, 7, &score) == 1 && score == zero + 7);
        CHECK(fs_board_add(board, 1, -7, &score) == 0 && score == zero);
        CHECK(fs_board_add(board, 2, 0, NULL) == 1 && fs_board_add(board, 2, 0, NULL) == 0);
        CHECK_EQ(fs_board_add(board, 3, INT64_MIN, NULL), zero ? 1 : FUSIONSET_ERR_LIMIT);
        CHECK_EQ(fs_board_put(board, 2, UINT64_MAX, NULL), 0);
        score = UNTOUCHED;
        CHECK_EQ(fs_board_add(board, 2, 1, &score), FUSIONSET_ERR_LIMIT);
        CHECK_EQ(fs_board_add(board, 3, -1, &score), FUSIONSET_ERR_LIMIT);
        CHECK(score == UNTOUCHED && fs_board_len(board) == (zero ? 3u : 2u));
        CHECK_FINDS(fs_board_score, board, 2, UINT64_MAX);
        CHECK_EQ(fs_board_add_f64(board, 9, 1.0, NULL), label ? FUSIONSET_ERR_UNSUPPORTED : 1);
        CHECK_EQ(fs_board_key_type(board), label);
        fs_board_free(board);
    }
    CHECK_EQ(fs_board_add(NULL, 0, 0, NULL), FUSIONSET_ERR_ARGUMENT);
}

static void a_sum_of_doubles_is_never_nan(void) {
    fs_board *board = new_board(FUSIONSET_KEYS_F64, NULL);
    double score = 0;
    uint64_t key;
    CHECK(fs_board_add_f64(board, 1, -0.5, &score) == 1 && score == -0.5);
    CHECK(fs_board_add_f64(board, 1, INFINITY, &score) == 0 && score == INFINITY);
    CHECK_EQ(fs_board_add_f64(board, 1, -INFINITY, &score), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(fs_board_add_f64(board, 2, NAN, &score), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(fs_board_add(board, 2, 1, NULL), FUSIONSET_ERR_UNSUPPORTED);
    CHECK(fs_board_score(board, 1, &key) && fs_key_to_f64(key) == score && score == INFINITY);
    CHECK_EQ(fs_board_len(board), 1);
    CHECK_EQ(fs_board_add_f64(NULL, 0, 0, NULL), FUSIONSET_ERR_ARGUMENT);
    fs_board_free(board);
}

static void a_batch_counts_its_new_members_even_if_it_fails(void) {
    enum { N = 900, DISTINCT = 600, OLD = 100 };
    static uint64_t members[N], scores[N];
    for (uint64_t i = 0; i < N; i++) members[i] = i * 7 % DISTINCT, scores[i] = N - i;
    int32_t status = FUSIONSET_ERR_MEMORY;
    for (size_t allocations = 0; status != FUSIONSET_OK; allocations++) {
        alloc_tracker tracker;
        tracker_init(&tracker);
        fs_board *board = new_board(FUSIONSET_KEYS_U64, &tracker.allocator);
        uint64_t added = UNTOUCHED;
        CHECK_EQ(fs_board_put_many(board, members, scores, OLD, NULL), FUSIONSET_OK);
        tracker.allocs_left = allocations;
        status = fs_board_put_many(board, members, scores, N, &added);
        CHECK(status == FUSIONSET_ERR_MEMORY || (allocations > 0 && added == DISTINCT - OLD));
        CHECK(fs_board_len(board) == OLD + added && fs_board_check(board));
        for (size_t i = N - DISTINCT; status == FUSIONSET_OK && i < N; i++) {
            CHECK_FINDS(fs_board_score, board, members[i], scores[i]);
        }
        CHECK_EQ(fs_board_key_type(board), FUSIONSET_KEYS_U64);
        CHECK_EQ(fs_board_put_many(board, NULL, NULL, 0, NULL), FUSIONSET_OK);
        CHECK_EQ(fs_board_put_many(board, NULL, scores, 1, NULL), FUSIONSET_ERR_ARGUMENT);
        CHECK_EQ(fs_board_put_many(board, members, NULL, 1, NULL), FUSIONSET_ERR_ARGUMENT);
        fs_board_free(board);
        tracker_check_all_freed(&tracker);
    }
    CHECK_EQ(fs_board_put_many(NULL, members, scores, 1, NULL), FUSIONSET_ERR_ARGUMENT);
}

static void removal_by_rank_can_part_tied_members(void) {
    fs_board *board = new_board(FUSIONSET_KEYS_UNLABELLED, NULL);
    uint64_t removed = UNTOUCHED;
    for (uint64_t member = 0; member < 1000; member++) {
        CHECK_EQ(fs_board_put(board, member, 5, NULL), 1);
    }
    CHECK(fs_board_remove_ranks(board, 10, 0, &removed) == FUSIONSET_OK && removed == 0);
    CHECK(fs_board_remove_ranks(board, 10, 300, &removed) == FUSIONSET_OK && removed == 300);
    CHECK_FINDS(fs_board_rank, board, 310, 10);
    CHECK_NONE(fs_board_rank, board, 309);
    CHECK(fs_board_remove_ranks(board, 600, UINT64_MAX, &removed) == FUSIONSET_OK &&
          removed == 100);
    CHECK(fs_board_remove_ranks(board, UINT64_MAX, 9, &removed) == FUSIONSET_OK && removed == 0);
    CHECK(fs_board_len(board) == 600 && fs_board_check(board));
    CHECK_EQ(fs_board_remove_ranks(NULL, 0, 0, NULL), FUSIONSET_ERR_ARGUMENT);
    fs_board_free(board);
}

void board_update_tests(void) {
    RUN(conditions_decide_whether_a_put_happens);
    RUN(integer_sums_stay_in_range);
    RUN(a_sum_of_doubles_is_never_nan);
    RUN(a_batch_counts_its_new_members_even_if_it_fails);
    RUN(removal_by_rank_can_part_tied_members);
}
