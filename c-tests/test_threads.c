// Tests that many threads can read one set or view at once, and can read and release snapshots
// while the writer goes on.

#include <pthread.h>
#include <sched.h>

#include "alloc_tracker.h"
#include "changes.h"
#include "generators.h"
#include "harness.h"
#include "model.h"
#include "recorded_snapshot.h"
#include "views.h"

#define READERS 8

static model m;

typedef struct {
    pthread_t thread;
    const fs_set *set;
    size_t first_rank, wrong_answers;
} reader;

static void *read_everything(void *argument) {
    reader *r = argument;
    for (size_t i = 0; i < m.len; i++) {
        size_t rank = (r->first_rank + i) % m.len;
        uint64_t key = m.keys[rank], below = model_count_below(&m, key), out;
        r->wrong_answers += fs_rank(r->set, key) != below;
        r->wrong_answers += !fs_select(r->set, rank, &out) || out != key;
        r->wrong_answers += !fs_floor(r->set, key, &out) || out != key;
        r->wrong_answers += fs_slice(r->set, rank, 1, &out) != 1 || out != key;
        r->wrong_answers += fs_rank_many(r->set, &key, 1, &out) != FUSIONSET_OK || out != below;
    }
    fs_set *clone = NULL;
    r->wrong_answers += fs_clone(r->set, &clone) != FUSIONSET_OK || !fs_equal(clone, r->set);
    fs_free(clone);
    return NULL;
}

// Checks that every reader finds the keys of the model in the set.
static void read_on_many_threads(const fs_set *set) {
    reader readers[READERS];
    for (size_t i = 0; i < READERS; i++) {
        readers[i] = (reader){.set = set, .first_rank = random_below(m.len)};
        CHECK_EQ(pthread_create(&readers[i].thread, NULL, read_everything, &readers[i]), 0);
    }
    for (size_t i = 0; i < READERS; i++) CHECK_EQ(pthread_join(readers[i].thread, NULL), 0);
    for (size_t i = 0; i < READERS; i++) CHECK_EQ(readers[i].wrong_answers, 0);
    check_matches(set, &m);
}

static void readers_share_a_set(uint32_t flags) {
    fs_set *set = random_set(flags, NULL, CLUSTERED, 10000);
    model_copy_set(&m, set);
    read_on_many_threads(set);
    fs_free(set);
}

typedef struct {
    pthread_t thread;
    const container_ops *ops;
    const container *view;
    int32_t status;
    uint64_t fingerprint;
} view_cloner;

static void *clone_the_view(void *argument) {
    view_cloner *r = argument;
    container *clone = NULL;
    r->status = r->ops->clone(r->view, &clone);
    r->fingerprint = fingerprint(r->ops, clone);
    r->ops->free(clone);
    return NULL;
}

// The first clone checks a lazy view, so the threads race to make that check.
static void threads_agree_on_whether_a_lazy_view_is_damaged(const container_ops *ops) {
    static view_cloner cloners[READERS];
    container *c = varied_container(ops, NULL, 300);
    frozen_bytes frozen = freeze_exactly(ops, c);
    for (int damaged = 0; damaged <= 1; damaged++) {
        const container *view;
        frozen.bytes[frozen.size - 1] ^= damaged;
        CHECK_EQ(ops->view(frozen.bytes, frozen.size, FUSIONSET_LAZY, NULL, &view), FUSIONSET_OK);
        for (view_cloner *r = cloners; r < cloners + READERS; r++) {
            *r = (view_cloner){.ops = ops, .view = view};
            CHECK_EQ(pthread_create(&r->thread, NULL, clone_the_view, r), 0);
        }
        for (size_t i = 0; i < READERS; i++) CHECK_EQ(pthread_join(cloners[i].thread, NULL), 0);
        for (view_cloner *r = cloners; r < cloners + READERS; r++) {
            CHECK_EQ(r->status, damaged ? FUSIONSET_ERR_CORRUPT : FUSIONSET_OK);
            CHECK_EQ(r->fingerprint, fingerprint(ops, damaged ? NULL : c));
        }
        ops->release(view);
    }
    free_frozen(frozen);
    ops->free(c);
}

static void readers_share_a_lazy_view(void) {
    for (uint32_t flags = 0; flags <= FUSIONSET_MULTI; flags++) {
        fs_set *set = random_set(flags, NULL, CLUSTERED, 2000);
        model_copy_set(&m, set);
        owned_view view = make_view(SET_OPS, (container *)set, LAZY_BUFFER, NULL);
        fs_free(set);
        read_on_many_threads((const fs_set *)view.handle);
        end_view(SET_OPS, view);
    }
}

// The tracker behind a lock. The lock orders the threads, which could hide a race from a sanitizer,
// so each test also runs with the default allocator.
static alloc_tracker tracker;
static pthread_mutex_t tracker_lock = PTHREAD_MUTEX_INITIALIZER;

static void *locked_alloc(void *ctx, size_t size, size_t align) {
    pthread_mutex_lock(&tracker_lock);
    void *block = tracker.allocator.alloc(ctx, size, align);
    pthread_mutex_unlock(&tracker_lock);
    return block;
}

static void locked_dealloc(void *ctx, void *ptr, size_t size, size_t align) {
    pthread_mutex_lock(&tracker_lock);
    tracker.allocator.dealloc(ctx, ptr, size, align);
    pthread_mutex_unlock(&tracker_lock);
}

static const fs_allocator LOCKED_TRACKER = {locked_alloc, locked_dealloc, &tracker};

typedef struct {
    pthread_t thread;
    const container_ops *ops;
    recorded_snapshot own, shared;  // The thread releases only its own.
    bool saw_a_change;
} snapshot_reader;

// These are static because a failed check leaves its test while the threads still run.
static snapshot_reader snapshot_readers[3];

static void start(snapshot_reader *r, void *(*work)(void *)) {
    CHECK_EQ(pthread_create(&r->thread, NULL, work, r), 0);
}

static void finish(snapshot_reader *r) {
    CHECK_EQ(pthread_join(r->thread, NULL), 0);
    CHECK(!r->saw_a_change);
}

static void *read_clone_and_release(void *argument) {
    snapshot_reader *r = argument;
    container *clone = NULL;
    r->saw_a_change = !is_unchanged(r->ops, r->own) ||
                      r->ops->clone(r->own.handle, &clone) != FUSIONSET_OK;
    r->ops->release(r->own.handle);
    r->saw_a_change |= fingerprint(r->ops, clone) != r->own.fingerprint ||
                       fingerprint(r->ops, r->shared.handle) != r->shared.fingerprint;
    r->ops->free(clone);
    return NULL;
}

static void snapshots_are_read_and_released_while_the_writer_goes_on(const container_ops *ops) {
    const size_t count = LENGTH(snapshot_readers), rounds = 12;
    for (int tracked = 0; tracked <= 1; tracked++) {
        tracker_init(&tracker);
        distribution dist = tracked ? DENSE : WIDE;
        container *c = filled_container(ops, tracked ? &LOCKED_TRACKER : NULL, dist, 1000);
        recorded_snapshot shared = take_snapshot(ops, c);
        for (size_t round = 0; round < rounds; round++) {
            snapshot_reader *r = &snapshot_readers[round % count];
            if (round >= count) finish(r);
            *r = (snapshot_reader){.ops = ops, .own = take_snapshot(ops, c), .shared = shared};
            start(r, read_clone_and_release);
            replace_random_keys(ops, c, dist, 100);
            make_random_change(ops, c, NULL, dist, round % 4 ? 20 : 400);
        }
        CHECK(ops->check(c));
        ops->free(c);
        for (size_t i = 0; i < count; i++) finish(&snapshot_readers[i]);
        ops->release(shared.handle);
        tracker_check_all_freed(&tracker);
    }
}

// A barrier that polls, so that its threads leave it at nearly the same moment.
static pthread_mutex_t barrier_lock = PTHREAD_MUTEX_INITIALIZER;
static size_t yet_to_arrive;

static void wait_at_the_barrier(void) {
    pthread_mutex_lock(&barrier_lock);
    for (yet_to_arrive--; yet_to_arrive > 0;) {
        pthread_mutex_unlock(&barrier_lock);
        sched_yield();
        pthread_mutex_lock(&barrier_lock);
    }
    pthread_mutex_unlock(&barrier_lock);
}

static void *release_after_the_barrier(void *argument) {
    snapshot_reader *r = argument;
    wait_at_the_barrier();
    // Half of the threads read first, so that either side may be the last to let go.
    if (r->own.fingerprint % 2) r->saw_a_change = !is_unchanged(r->ops, r->own);
    r->ops->release(r->own.handle);
    return NULL;
}

static void the_last_release_may_race_with_the_writer(const container_ops *ops) {
    enum { FREE, CLEAR_AND_REFILL, GO_ON, ENDINGS };
    for (size_t round = 0; round < 8 * ENDINGS; round++) {
        size_t threads = 1 + round % 2;
        tracker_init(&tracker);
        container *c = filled_container(ops, round / 2 % 2 ? &LOCKED_TRACKER : NULL, WIDE, 100);
        yet_to_arrive = threads + 1;
        for (snapshot_reader *r = snapshot_readers; r < snapshot_readers + threads; r++) {
            *r = (snapshot_reader){.ops = ops, .own = take_snapshot(ops, c)};
            replace_random_keys(ops, c, WIDE, 3);
            start(r, release_after_the_barrier);
        }
        wait_at_the_barrier();
        if (round % ENDINGS == CLEAR_AND_REFILL) {
            ops->clear(c);
            put_random_keys(ops, c, WIDE, 30);
        }
        if (round % ENDINGS != FREE) {
            replace_random_keys(ops, c, WIDE, 10);
            CHECK(ops->check(c));
        }
        ops->free(c);
        for (size_t i = 0; i < threads; i++) finish(&snapshot_readers[i]);
        tracker_check_all_freed(&tracker);
    }
}

void thread_tests(void) {
    RUN_WITH_ALL_FLAGS(readers_share_a_set);
    RUN(readers_share_a_lazy_view);
    RUN_WITH_VIEW_OPS(threads_agree_on_whether_a_lazy_view_is_damaged);
    RUN_WITH_ALL_OPS(snapshots_are_read_and_released_while_the_writer_goes_on);
    RUN_WITH_ALL_OPS(the_last_release_may_race_with_the_writer);
}
