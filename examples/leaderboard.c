// A leaderboard for a game, with named players, the top N, "around me" and pages. The board ranks
// from the lowest score up, so each list starts at a high rank and goes down.
// docs/leaderboards.md has other ways to break ties.

#include <fusionset.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PLAYERS = 100, PAGE_SIZE = 4 };

// A board holds numbers, so each player's member is an index into a table of names. A real program
// would find a name with a hash table.
static const char *names[MAX_PLAYERS];

static uint64_t member_of(const char *name) {
    for (uint64_t member = 0; member < MAX_PLAYERS; member++) {
        if (names[member] == NULL) names[member] = name;
        if (strcmp(names[member], name) == 0) return member;
    }
    exit(1);
}

static void check(int32_t status) {
    if (status >= 0) return;
    fprintf(stderr, "leaderboard: %s\n", fs_strerror(status));
    exit(1);
}

// A player's place is one more than the number of higher scores, so tied players share a place.
static uint64_t place_of(const fs_board *board, uint64_t score) {
    return 1 + fs_board_len(board) - fs_board_count_range(board, 0, score);
}

// Prints up to `n` players, best first, after skipping the best `skipped`.
static void show(const fs_board *board, uint64_t skipped, uint64_t n) {
    uint64_t len = fs_board_len(board);
    fs_cursor at;
    bool more = skipped < len && fs_board_seek_rank(board, len - 1 - skipped, &at);
    for (; more && n > 0; more = fs_cursor_prev(&at), n--) {
        printf("  %" PRIu64 ". %s, %" PRIu64 "\n", place_of(board, at.key), names[at.value],
               at.key);
    }
}

// Prints a player, and the one just above and just below.
static void show_around(const fs_board *board, const char *name) {
    uint64_t rank;
    if (!fs_board_rank(board, member_of(name), &rank)) return;
    uint64_t better = fs_board_len(board) - 1 - rank, above = better > 0;
    printf("around %s:\n", name);
    show(board, better - above, above + 2);
}

int main(void) {
    const char *const players[] = {"red", "blue", "green", "gold", "pink", "grey"};
    uint64_t scores[] = {920, 750, 920, 610, 700, 400}, members[6];
    for (size_t i = 0; i < 6; i++) members[i] = member_of(players[i]);
    fs_board *board;
    check(fs_board_create(NULL, &board));
    check(fs_board_put_many(board, members, scores, 6, NULL));
    puts("the top three:");
    show(board, 0, 3);
    show_around(board, "pink");

    puts("pink gains 50; gold's best game is now 990; blue's 500 is not a best");
    check(fs_board_add(board, member_of("pink"), 50, NULL));
    check(fs_board_put_if(board, member_of("gold"), 990, FUSIONSET_IF_GREATER));
    check(fs_board_put_if(board, member_of("blue"), 500, FUSIONSET_IF_GREATER));
    for (uint64_t page = 0; page * PAGE_SIZE < fs_board_len(board); page++) {
        printf("page %" PRIu64 ":\n", page + 1);
        show(board, page * PAGE_SIZE, PAGE_SIZE);
    }

    uint64_t len = fs_board_len(board), dropped = 0;
    if (len > 3) check(fs_board_remove_ranks(board, 0, len - 3, &dropped));
    printf("the best three go through, and %" PRIu64 " are out\n", dropped);
    fs_board_free(board);
    return 0;
}
