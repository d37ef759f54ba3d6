// A leaderboard with ties: a player's place is one more than the number of better scores.

#include <fusionset.h>
#include <inttypes.h>
#include <stdio.h>

typedef struct {
    const char *name;
    uint64_t score;
} player;

static void show(const fs_set *scores, player p) {
    uint64_t same = fs_count(scores, p.score);
    uint64_t better = fs_len(scores) - fs_rank(scores, p.score) - same;
    printf("%s: place %" PRIu64 "%s\n", p.name, better + 1, same > 1 ? " (tied)" : "");
}

int main(void) {
    player players[] = {{"red", 920}, {"blue", 750}, {"green", 920}, {"gold", 610}};
    const size_t count = sizeof players / sizeof *players;

    fs_set *scores;
    if (fs_create(FUSIONSET_MULTI, NULL, &scores) < 0) return 1;
    for (size_t i = 0; i < count; i++) {
        if (fs_insert(scores, players[i].score) < 0) return 1;
    }
    for (size_t i = 0; i < count; i++) show(scores, players[i]);

    puts("gold scores 990");
    fs_remove(scores, players[3].score);
    players[3].score = 990;
    if (fs_insert(scores, players[3].score) < 0) return 1;
    for (size_t i = 0; i < count; i++) show(scores, players[i]);

    fs_free(scores);
    return 0;
}
