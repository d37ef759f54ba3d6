// A leaderboard for a game. Each member is a player's index, and the best score has the highest
// rank.

#include <fusionset.h>
#include <inttypes.h>
#include <stdio.h>

enum { RED, BLUE, GREEN, GOLD, PINK, GREY, PLAYERS };
static const char *const NAMES[PLAYERS] = {"red", "blue", "green", "gold", "pink", "grey"};

// A player's place is one more than the number of higher scores, so tied players share a place.
static uint64_t place_of(const fs_board *board, uint64_t score) {
    return 1 + fs_board_len(board) - fs_board_count_range(board, 0, score);
}

// Prints up to three members, from `top_rank` downward.
static void show_three(const fs_board *board, uint64_t top_rank) {
    fs_standing three[3];
    uint64_t first = top_rank < 2 ? 0 : top_rank - 2;
    for (size_t i = fs_board_slice(board, first, top_rank - first + 1, three); i-- > 0;) {
        printf("  %" PRIu64 ". %s, %" PRIu64 "\n", place_of(board, three[i].score),
               NAMES[three[i].member], three[i].score);
    }
}

static void show(const fs_board *board, uint64_t member) {
    uint64_t rank, score;
    if (!fs_board_rank(board, member, &rank) || !fs_board_score(board, member, &score)) return;
    puts("the top three:");
    show_three(board, fs_board_len(board) - 1);
    printf("%s is in place %" PRIu64 ":\n", NAMES[member], place_of(board, score));
    show_three(board, rank + 1);
}

int main(void) {
    const uint64_t scores[PLAYERS] = {920, 750, 920, 610, 700, 400};
    fs_board *board;
    if (fs_board_create(NULL, &board) < 0) return 1;
    for (uint64_t member = 0; member < PLAYERS; member++) {
        if (fs_board_put(board, member, scores[member], NULL) < 0) return 1;
    }
    show(board, PINK);

    puts("gold scores 990, and pink 750");
    if (fs_board_put(board, GOLD, 990, NULL) < 0) return 1;
    if (fs_board_put(board, PINK, 750, NULL) < 0) return 1;
    show(board, PINK);

    fs_board_free(board);
    return 0;
}
