// Tests what FUSIONSET_LAZY promises about a damaged view. The bytes and the output arrays lie
// against inaccessible pages, so an access outside them crashes the suite.

#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE

#include "harness.h"

#ifndef _WIN32

#include <string.h>
#include <sys/mman.h>

#include "read_only.h"
#include "scratch.h"
#include "views.h"

// GUARD and REGION are multiples of every usual page size.
enum { GUARD = 64 << 10, REGION = 256 << 10, HEADER_SIZE = 36, PROBES = 9 };

// Regions of REGION bytes, each between two guards: one for the frozen bytes, and two for outputs.
static uint8_t *input, *outputs[2];

static uint8_t *map_region(void) {
    uint8_t *base = mmap(NULL, REGION + 2 * GUARD, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(base != MAP_FAILED);
    CHECK_EQ(mprotect(base + GUARD, REGION, PROT_READ | PROT_WRITE), 0);
    return base + GUARD;
}

static void unmap_region(uint8_t *region) { munmap(region - GUARD, REGION + 2 * GUARD); }

// Returns an array of exactly `n` elements that ends at a guard.
#define OUTPUT(index, type, n) ((type *)output_bytes(index, (n) * sizeof(type)))

static void *output_bytes(size_t index, uint64_t size) {
    CHECK(size <= REGION);
    return outputs[index] + REGION - size;
}

// The arguments of the queries, which come from the undamaged container.
static uint64_t keys[PROBES], ranks[PROBES];

static void draw_probes(const container_ops *ops, const container *c) {
    for (size_t i = 0; i < PROBES; i++) {
        fs_entry entry;
        ranks[i] = random_below(ops->len(c));
        CHECK(ops->select(c, ranks[i], &entry));
        keys[i] = entry.key + random_below(3) - 1;
    }
    keys[0] = ranks[0] = 0;
    keys[1] = ranks[1] = UINT64_MAX;
    ranks[2] = ops->len(c) - 1;
}

static void query_set(const fs_set *view) {
    uint64_t *one = OUTPUT(0, uint64_t, 1), *all = OUTPUT(0, uint64_t, PROBES);
    bool *found = OUTPUT(1, bool, PROBES);
    fs_min(view, one);
    fs_max(view, one);
    for (size_t i = 0; i < PROBES; i++) {
        fs_contains(view, keys[i]);
        fs_pred(view, keys[i], one);
        fs_floor(view, keys[i], one);
        fs_succ(view, keys[i], one);
        fs_higher(view, keys[i], one);
        fs_next_absent(view, keys[i], one);
        fs_select_absent(view, keys[i], one);
        fs_seek(view, keys[i], OUTPUT(0, fs_cursor, 1));
        CHECK(fs_slice(view, ranks[i], PROBES, all) <= PROBES);
        CHECK(fs_slice_counts(view, keys[i], PROBES, all, OUTPUT(1, uint64_t, PROBES)) <= PROBES);
    }
    CHECK_EQ(fs_contains_many(view, keys, PROBES, found), FUSIONSET_OK);
    CHECK_EQ(fs_rank_many(view, keys, PROBES, all), FUSIONSET_OK);
    CHECK_EQ(fs_select_many(view, ranks, PROBES, all, found), FUSIONSET_OK);
    CHECK_EQ(fs_pred_many(view, keys, PROBES, all, found), FUSIONSET_OK);
    CHECK_EQ(fs_succ_many(view, keys, PROBES, all, found), FUSIONSET_OK);

    // An array needs space only for the keys that remain, however many the call asks for.
    uint64_t rest = fs_len(view) - ranks[3], distinct = fs_distinct(view);
    CHECK(fs_slice(view, ranks[3], SIZE_MAX, OUTPUT(0, uint64_t, rest)) <= rest);
    CHECK(fs_slice_counts(view, 0, SIZE_MAX, OUTPUT(0, uint64_t, distinct),
                          OUTPUT(1, uint64_t, distinct)) <= distinct);
}

static void query_map(const fs_map *view) {
    fs_entry *one = OUTPUT(0, fs_entry, 1);
    for (size_t i = 0; i < PROBES; i++) {
        fs_map_pred(view, keys[i], one);
        fs_map_floor(view, keys[i], one);
        fs_map_succ(view, keys[i], one);
        fs_map_higher(view, keys[i], one);
        fs_map_next_absent(view, keys[i], OUTPUT(0, uint64_t, 1));
        fs_map_seek(view, keys[i], OUTPUT(0, fs_cursor, 1));
        CHECK(fs_map_slice(view, ranks[i], PROBES, OUTPUT(0, fs_entry, PROBES)) <= PROBES);
    }
    CHECK_EQ(fs_map_get_many(view, keys, PROBES, OUTPUT(0, uint64_t, PROBES),
                             OUTPUT(1, bool, PROBES)),
             FUSIONSET_OK);
    uint64_t rest = fs_map_len(view) - ranks[3];
    CHECK(fs_map_slice(view, ranks[3], SIZE_MAX, OUTPUT(0, fs_entry, rest)) <= rest);
}

static void query(const container_ops *ops, const container *view) {
    for (size_t i = 0; i < PROBES; i++) {
        ops->get(view, keys[i], OUTPUT(0, uint64_t, 1));
        ops->below(view, keys[i]);
        ops->count_range(view, keys[i], keys[(i + 1) % PROBES]);
        ops->select(view, ranks[i], OUTPUT(0, fs_entry, 1));
    }
    if (ops->is_set) query_set((const fs_set *)view);
    else query_map((const fs_map *)view);
}

static void check_cursor_loops_end(const container_ops *ops, const container *view) {
    fs_cursor *at = OUTPUT(0, fs_cursor, 1);
    uint64_t steps = 0;
    for (bool more = ops->seek_rank(view, 0, at); more; more = fs_cursor_next(at)) {
        CHECK(++steps <= ops->len(view));
    }
    steps = 0;
    ops->seek_rank(view, ops->len(view), at);
    while (fs_cursor_prev(at)) CHECK(++steps <= ops->len(view));
    steps = 0;
    bool more = ops->seek_rank(view, ranks[3], at);
    for (; more && at->key < UINT64_MAX; more = fs_cursor_advance(at, at->key + 1)) {
        CHECK(++steps <= ops->len(view));
    }
}

#define CHECK_CORRUPT(call) CHECK_EQ(call, FUSIONSET_ERR_CORRUPT)

// Makes one of the calls that must check a view first. `c` is the undamaged container.
static void check_set_call_fails(size_t call, const fs_set *view, fs_set *c) {
    const set_operation *operation = &OPERATIONS[call % LENGTH(OPERATIONS)];
    fs_set *made = NULL;
    uint64_t len = fs_len(c);
    switch (call / LENGTH(OPERATIONS) % 5) {
    case 0: CHECK_CORRUPT(operation->make(view, c, &made)); break;
    case 1: CHECK_CORRUPT(operation->make(c, view, &made)); break;
    case 2: CHECK_CORRUPT(operation->in_place(c, view)); break;
    case 3:
        CHECK(!fs_equal(view, c) && !fs_equal(c, view) && !fs_equal(view, view));
        CHECK(!fs_is_subset(view, c) && !fs_is_subset(c, view) && !fs_is_disjoint(view, c));
        break;
    default:
        if (fs_flags(view) & FUSIONSET_MULTI) break;
        CHECK_CORRUPT(fs_to_roaring(view, 64, outputs[0], REGION));
        CHECK_CORRUPT(fs_roaring_size(view, 64, NULL));
    }
    CHECK(made == NULL && fs_len(c) == len);
}

enum { COMMON_CALLS = 8, SET_CALLS = 20 };

static void check_call_fails(const container_ops *ops, size_t call, const container *view,
                             container *c) {
    container *clone = NULL;
    switch (call) {
    case 0: CHECK_CORRUPT(ops->clone(view, &clone)); break;
    case 1: CHECK_CORRUPT(ops->save(view, scratch_path("damaged"))); break;
    case 2: CHECK_CORRUPT(ops->save_frozen(view, scratch_path("damaged"))); break;
    case 3: CHECK_CORRUPT(ops->freeze(view, outputs[0], REGION)); break;
    case 4: CHECK_CORRUPT(ops->frozen_size(view, NULL)); break;
    case 5: CHECK_CORRUPT(ops->serialize(view, outputs[0], REGION)); break;
    case 6: CHECK_EQ(ops->serialized_size(view), 0); break;
    case 7: CHECK(!ops->check(view)); break;
    default: check_set_call_fails(call - COMMON_CALLS, (const fs_set *)view, (fs_set *)c);
    }
    CHECK(clone == NULL);
}

// Damages a few bytes after the header. Half of them lie near the start, since the indexes and the
// directory there steer every query.
static void damage(uint8_t *bytes, frozen_bytes original) {
    size_t span = original.size - HEADER_SIZE;
    do {
        for (uint64_t n = 1 + random_below(8); n > 0; n--) {
            size_t at = HEADER_SIZE + random_below(random_below(2) ? span : span / 8);
            bytes[at] ^= (uint8_t)(random_below(2) ? 1u << random_below(8) : random_word());
        }
    } while (memcmp(bytes, original.bytes, original.size) == 0);
}

// Damages a read-only copy of the bytes that lies against one guard or the other, and uses a lazy
// view of it. Returns false if even a lazy open notices the damage.
static bool use_a_damaged_view(const container_ops *ops, container *c, frozen_bytes original,
                               size_t trial) {
    uint8_t *bytes = random_below(2) ? input : input + REGION - original.size;
    const container *view = NULL;
    CHECK_EQ(mprotect(input, REGION, PROT_READ | PROT_WRITE), 0);
    damage(memcpy(bytes, original.bytes, original.size), original);
    CHECK_EQ(mprotect(input, REGION, PROT_READ), 0);
    CHECK_CORRUPT(ops->view(bytes, original.size, 0, NULL, &view));
    int32_t status = ops->view(bytes, original.size, FUSIONSET_LAZY, NULL, &view);
    if (status == FUSIONSET_ERR_CORRUPT) return false;
    CHECK_EQ(status, FUSIONSET_OK);

    draw_probes(ops, c);
    query(ops, view);
    check_cursor_loops_end(ops, view);
    // Each call takes its turn as the first, which has to find the damage.
    size_t calls = COMMON_CALLS + (ops->is_set ? SET_CALLS : 0);
    for (size_t i = 0; i < calls; i++) check_call_fails(ops, (trial + i) % calls, view, c);
    ops->release(view);
    return true;
}

static void a_damaged_lazy_view_does_no_harm(const container_ops *ops) {
    // These give a few blocks, an index of one level, and an index of two.
    static const struct {
        size_t n, trials;
    } cases[] = {{20, 100}, {300, 60}, {2200, 6}};
    input = map_region();
    for (size_t i = 0; i < LENGTH(outputs); i++) outputs[i] = map_region();
    scratch_open();
    for (size_t i = 0; i < LENGTH(cases); i++) {
        container *c = varied_container(ops, NULL, cases[i].n);
        frozen_bytes original = freeze_exactly(ops, c);
        CHECK(original.size <= REGION);
        size_t opened = 0;
        for (size_t trial = 0; trial < cases[i].trials; trial++) {
            opened += use_a_damaged_view(ops, c, original, opened);
        }
        CHECK(opened >= cases[i].trials / 3);
        free_frozen(original);
        ops->free(c);
    }
    CHECK_EQ(scratch_close(), 0);
    unmap_region(input);
    for (size_t i = 0; i < LENGTH(outputs); i++) unmap_region(outputs[i]);
}

static void comparisons_of_a_damaged_view_are_false_except_with_null(void) {
    fs_set *set = progression_set(0, 1, 7, 9), *empty = fs_new();
    frozen_bytes frozen = freeze_exactly(SET_OPS, (container *)set);
    const fs_set *view;
    frozen.bytes[frozen.size - 1] ^= 1;
    CHECK_EQ(fs_view(frozen.bytes, frozen.size, FUSIONSET_LAZY, NULL, &view), FUSIONSET_OK);
    CHECK(!fs_is_subset(empty, view) && !fs_is_disjoint(empty, view));
    CHECK(!fs_is_disjoint(view, empty));
    CHECK(fs_is_subset(NULL, view) && fs_is_disjoint(NULL, view) && fs_is_disjoint(view, NULL));
    fs_release(view);
    free_frozen(frozen);
    fs_free(empty);
    fs_free(set);
}

void damaged_view_tests(void) {
    RUN_WITH_VIEW_OPS(a_damaged_lazy_view_does_no_harm);
    RUN(comparisons_of_a_damaged_view_are_false_except_with_null);
}

#else

void damaged_view_tests(void) {}

#endif
