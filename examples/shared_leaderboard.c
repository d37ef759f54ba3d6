// A leaderboard with one writer, three readers and a saver, and no lock around the board. The
// writer moves points from one member to another, which takes two calls. It takes its snapshots
// between moves, so the scores in each must add up to the same total. Build it with -pthread.

#include <fusionset.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { MEMBERS = 10000, FIRST_SCORE = 100, MOVES = 200000, READERS = 3, WORKERS = READERS + 1 };

static const char *const PATH = "shared_leaderboard.saved";

// A worker is a reader or the saver. Only the writer may take a snapshot, so it leaves one in each
// worker's mailbox. The lock covers just that pointer, and is never held during a library call. It
// is needed only because C99 has no atomic exchange, and so that an idle worker can sleep.
typedef struct {
    void (*job)(const fs_board *snapshot);
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    const fs_board *mailbox;
    bool closed;
} worker;

static void check(int32_t status) {
    if (status >= 0) return;
    fprintf(stderr, "shared_leaderboard: %s\n", fs_strerror(status));
    exit(1);
}

static void audit(const fs_board *board) {
    uint64_t total = 0;
    fs_cursor at;
    for (bool more = fs_board_seek_rank(board, 0, &at); more; more = fs_cursor_next(&at)) {
        total += at.key;
    }
    if (total == MEMBERS * FIRST_SCORE) return;
    fprintf(stderr, "shared_leaderboard: the scores add up to %" PRIu64 "\n", total);
    exit(1);
}

static void save(const fs_board *board) { check(fs_board_save(board, PATH)); }

// Does the worker's job on the newest snapshot, again and again, until its mailbox closes.
static void *work(void *argument) {
    worker *w = argument;
    for (;;) {
        pthread_mutex_lock(&w->lock);
        while (w->mailbox == NULL && !w->closed) pthread_cond_wait(&w->changed, &w->lock);
        const fs_board *snapshot = w->mailbox;
        w->mailbox = NULL;
        pthread_mutex_unlock(&w->lock);
        if (snapshot == NULL) return NULL;
        w->job(snapshot);
        fs_board_release(snapshot);
    }
}

// Gives each worker a snapshot of its own. It replaces any that a busy worker has not collected.
static void publish(fs_board *board, worker *workers, bool is_last) {
    for (worker *w = workers; w < workers + WORKERS; w++) {
        const fs_board *snapshot;
        check(fs_board_snapshot(board, &snapshot));
        pthread_mutex_lock(&w->lock);
        const fs_board *uncollected = w->mailbox;
        w->mailbox = snapshot;
        w->closed = is_last;
        pthread_cond_signal(&w->changed);
        pthread_mutex_unlock(&w->lock);
        fs_board_release(uncollected);
    }
}

// The loser gives half of its points to the winner.
static void move_points(fs_board *board, uint64_t loser, uint64_t winner) {
    uint64_t score = 0;
    fs_board_score(board, loser, &score);
    check(fs_board_add(board, loser, -(int64_t)(score / 2), NULL));
    check(fs_board_add(board, winner, (int64_t)(score / 2), NULL));
}

int main(void) {
    fs_board *board;
    check(fs_board_create(NULL, &board));
    for (uint64_t i = 0; i < MEMBERS; i++) check(fs_board_put(board, i, FIRST_SCORE, NULL));

    worker workers[WORKERS];
    for (worker *w = workers; w < workers + WORKERS; w++) {
        *w = (worker){.job = w < workers + READERS ? audit : save};
        if (pthread_mutex_init(&w->lock, NULL) || pthread_cond_init(&w->changed, NULL)) return 1;
        if (pthread_create(&w->thread, NULL, work, w)) return 1;
    }
    for (uint64_t move = 1; move <= MOVES; move++) {
        move_points(board, move * 7919 % MEMBERS, move * move % 9973);
        if (move % 1000 == 0 || move == MOVES) publish(board, workers, move == MOVES);
    }
    fs_board_free(board);  // The workers' last snapshots outlive it.
    for (worker *w = workers; w < workers + WORKERS; w++) pthread_join(w->thread, NULL);
    printf("every snapshot that was read had %d points\n", MEMBERS * FIRST_SCORE);

    fs_standing best;
    check(fs_board_load(PATH, NULL, &board));
    remove(PATH);
    audit(board);
    if (!fs_board_select(board, MEMBERS - 1, &best)) return 1;
    printf("so has the last save, which member %" PRIu64 " leads with %" PRIu64 "\n", best.member,
           best.score);
    fs_board_free(board);
    return 0;
}
