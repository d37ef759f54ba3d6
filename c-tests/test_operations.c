// Applies random single-key updates and queries to a set and to the model, and compares them.

#include "generators.h"
#include "harness.h"
#include "model.h"
#include "scratch.h"
#include "views.h"

static model m;

// Returns a new random key, a key of the set, or a value that is one away from such a key.
static uint64_t random_probe(distribution dist) {
    if (m.len == 0 || random_below(2)) return random_key(dist);
    uint64_t key = m.keys[random_below(m.len)];
    return key + random_below(3) - 1;
}

static void check_searches(const fs_set *set, uint64_t key) {
    size_t below = model_count_below(&m, key), up_to = model_count_at_most(&m, key);
    CHECK_EQ(fs_rank(set, key), below);
    CHECK_EQ(fs_count(set, key), up_to - below);
    CHECK_EQ(fs_contains(set, key), up_to > below);
    CHECK_ANSWER(fs_pred, set, key, below > 0, m.keys[below - 1]);
    CHECK_ANSWER(fs_floor, set, key, up_to > 0, m.keys[up_to - 1]);
    CHECK_ANSWER(fs_succ, set, key, below < m.len, m.keys[below]);
    CHECK_ANSWER(fs_higher, set, key, up_to < m.len, m.keys[up_to]);
}

static void check_positions(const fs_set *set, size_t rank) {
    uint64_t key, slice[41];
    CHECK_EQ(fs_len(set), m.len);
    CHECK_ANSWER(fs_select, set, rank, rank < m.len, m.keys[rank]);
    CHECK(m.len == 0 || (fs_min(set, &key) && key == m.keys[0]));
    CHECK(m.len == 0 || (fs_max(set, &key) && key == m.keys[m.len - 1]));

    size_t wanted = random_below(LENGTH(slice));
    size_t n = wanted < m.len - rank ? wanted : m.len - rank;
    slice[n] = UNTOUCHED;
    CHECK_EQ(fs_slice(set, rank, wanted, slice), n);
    for (size_t i = 0; i < n; i++) CHECK_EQ(slice[i], m.keys[rank + i]);
    CHECK_EQ(slice[n], UNTOUCHED);
}

static void check_absent_values(const fs_set *set, uint64_t key) {
    if (m.multi) {
        CHECK_EQ(fs_next_absent(set, key, NULL), FUSIONSET_ERR_UNSUPPORTED);
        CHECK_EQ(fs_select_absent(set, key, NULL), FUSIONSET_ERR_UNSUPPORTED);
        return;
    }
    uint64_t absent = key;
    size_t rank = model_count_below(&m, key);
    while (rank < m.len && m.keys[rank] == absent) rank++, absent++;
    bool wrapped = absent < key;
    CHECK_ANSWER(fs_next_absent, set, key, !wrapped, absent);
    CHECK_ANSWER(fs_select_absent, set, absent - rank, !wrapped, absent);
}

static void random_step(fs_set *set, distribution dist, unsigned percent_inserts) {
    uint64_t key = random_probe(dist);
    if (random_below(100) < percent_inserts) {
        CHECK_EQ(fs_insert(set, key), model_insert(&m, key));
    } else {
        if (m.len > 0 && random_below(4) > 0) key = m.keys[random_below(m.len)];
        CHECK_EQ(fs_remove(set, key), model_remove(&m, key));
    }

    uint64_t other = random_probe(dist);
    check_searches(set, random_below(2) ? key : other);
    check_positions(set, random_below(m.len + 1));
    check_absent_values(set, other);
    CHECK_EQ(fs_count_range(set, key, other), model_count_range(&m, key, other));
}

static void random_updates_match_the_model(uint32_t flags) {
    static const unsigned percent_inserts[] = {95, 95, 95, 50, 5, 5, 5, 5, 50};
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        fs_set *set = empty_set(flags, NULL);
        model_init(&m, flags);
        for (size_t phase = 0; phase < LENGTH(percent_inserts); phase++) {
            for (int i = 0; i < 1200; i++) random_step(set, dist, percent_inserts[phase]);
            check_matches(set, &m);
        }
        fs_free(set);
    }
}

static void removed_ranges_match_the_model(uint32_t flags) {
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        fs_set *set = random_set(flags, NULL, dist, 8000);
        model_copy_set(&m, set);
        while (m.len > 0) {
            size_t first = random_below(m.len), last = first + random_below(m.len - first) / 2;
            uint64_t lo = m.keys[first], hi = m.keys[last], removed;
            CHECK_EQ(fs_remove_range(set, lo, hi, &removed), FUSIONSET_OK);
            CHECK_EQ(removed, model_remove_range(&m, lo, hi));
            check_matches(set, &m);
            check_searches(set, lo);
        }
        fs_free(set);
    }
}

static void a_clone_is_independent_of_its_source(uint32_t flags) {
    fs_set *set = random_set(flags, NULL, CLUSTERED, 3000), *clone;
    model_copy_set(&m, set);
    CHECK_EQ(fs_clone(set, &clone), FUSIONSET_OK);
    CHECK_EQ(fs_flags(clone), flags);
    fs_clear(set);
    for (int i = 0; i < 500; i++) random_step(clone, CLUSTERED, 50);
    check_matches(clone, &m);

    model_init(&m, flags);
    for (int i = 0; i < 500; i++) random_step(set, DENSE, 80);
    check_matches(set, &m);
    fs_free(set);
    fs_free(clone);
}

static void queries_on_a_view_match_the_model(uint32_t flags) {
    scratch_open();
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        fs_set *set = random_set(flags, NULL, dist, 4000);
        model_copy_set(&m, set);
        view_source source = (dist + flags) % VIEW_SOURCE_COUNT;
        owned_view owned = make_view(SET_OPS, (container *)set, source, NULL);
        const fs_set *view = (const fs_set *)owned.handle;
        fs_free(set);
        check_searches(view, 0);
        check_searches(view, UINT64_MAX);
        check_positions(view, m.len);
        for (int i = 0; i < 500; i++) {
            uint64_t key = random_probe(dist), other = random_probe(dist);
            check_searches(view, key);
            check_positions(view, random_below(m.len));
            check_absent_values(view, key);
            CHECK_EQ(fs_count_range(view, key, other), model_count_range(&m, key, other));
        }
        check_matches(view, &m);
        end_view(SET_OPS, owned);
    }
    CHECK_EQ(scratch_close(), 1);
}

void operation_tests(void) {
    RUN_WITH_ALL_FLAGS(random_updates_match_the_model);
    RUN_WITH_ALL_FLAGS(removed_ranges_match_the_model);
    RUN_WITH_ALL_FLAGS(a_clone_is_independent_of_its_source);
    RUN_WITH_ALL_FLAGS(queries_on_a_view_match_the_model);
}
