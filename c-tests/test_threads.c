// Tests that many threads can read one set at once.

#include <pthread.h>

#include "generators.h"
#include "harness.h"
#include "model.h"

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

static void readers_share_a_set(uint32_t flags) {
    fs_set *set = random_set(flags, NULL, CLUSTERED, 10000);
    model_copy_set(&m, set);
    reader readers[READERS];
    for (size_t i = 0; i < READERS; i++) {
        readers[i] = (reader){.set = set, .first_rank = random_below(m.len)};
        CHECK_EQ(pthread_create(&readers[i].thread, NULL, read_everything, &readers[i]), 0);
    }
    for (size_t i = 0; i < READERS; i++) CHECK_EQ(pthread_join(readers[i].thread, NULL), 0);
    for (size_t i = 0; i < READERS; i++) CHECK_EQ(readers[i].wrong_answers, 0);
    check_matches(set, &m);
    fs_free(set);
}

void thread_tests(void) { RUN_WITH_ALL_FLAGS(readers_share_a_set); }
