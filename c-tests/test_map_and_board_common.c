// What maps and boards do alike.

#include <stdlib.h>
#include <string.h>

#include "alloc_tracker.h"
#include "generators.h"
#include "harness.h"
#include "map_or_board.h"
#include "scratch.h"

#define UNTOUCHED_TABLE ((table *)UNTOUCHED_HANDLE)
enum { CAPACITY = 2000 };

static const table_kind *kind;
static ledger l;
static uint8_t saved[20 * CAPACITY];

// The model: the entries, in no order but after `check_matches`.
static fs_entry entries[CAPACITY];
static size_t len;

static uint64_t order_of(fs_entry entry) { return kind->is_board ? entry.value : entry.key; }

static int compare(const void *left, const void *right) {
    fs_entry a = *(const fs_entry *)left, b = *(const fs_entry *)right;
    if (order_of(a) != order_of(b)) return order_of(a) < order_of(b) ? -1 : 1;
    return (a.key > b.key) - (a.key < b.key);
}

// Takes `key` out of the model, and gives its value or UNTOUCHED.
static uint64_t forget(uint64_t key) {
    for (size_t i = 0; i < len; i++) {
        if (entries[i].key != key) continue;
        uint64_t value = entries[i].value;
        entries[i] = entries[--len];
        return value;
    }
    return UNTOUCHED;
}

static void check_matches(const table *t) {
    static fs_entry actual[CAPACITY + 1];
    qsort(entries, len, sizeof *entries, compare);
    CHECK(kind->check(t) && kind->len(t) == len);
    CHECK_EQ(kind->slice(t, 0, CAPACITY + 1, actual), len);
    CHECK(memcmp(actual, entries, len * sizeof *entries) == 0);
    CHECK(!kind->select(t, len, actual));
    for (size_t i = 0, below = 0; i < len; i++) {
        if (order_of(entries[i]) > order_of(entries[below])) below = i;
        if (i % 7 != 0) continue;
        CHECK_EQ(kind->below(t, order_of(entries[i])), below);
        CHECK_FINDS(kind->get, t, entries[i].key, entries[i].value);
        CHECK(kind->select(t, i, actual) && compare(actual, &entries[i]) == 0);
    }
}

// Fails each of the put's allocations in turn. Returns how many there were.
static size_t put(table *t, uint64_t key, uint64_t value) {
    uint64_t old = UNTOUCHED;
    int32_t status;
    size_t allowance = 0;
    l.allowance = 0;
    for (; (status = kind->put(t, key, value, &old)) < 0; l.allowance = ++allowance) {
        CHECK(status == FUSIONSET_ERR_MEMORY && old == UNTOUCHED);
        CHECK_EQ(kind->memory_usage(t), l.bytes);
        check_matches(t);
    }
    l.allowance = UNLIMITED;
    CHECK_EQ(old, forget(key));
    CHECK_EQ(status, old == UNTOUCHED);
    entries[len++] = (fs_entry){key, value};
    return allowance;
}

static table *random_table(shape shape, size_t n) {
    table *t;
    size_t failures = len = 0;
    ledger_open(&l);
    CHECK_EQ(kind->create(&l.allocator, &t), FUSIONSET_OK);
    for (size_t i = 0; i < n; i++) {
        uint64_t key = i % 4 == 3 ? entries[random_below(len)].key : random_key(shape);
        failures += put(t, key, random_key(i % 2 ? shape : EXTREME));
    }
    CHECK(failures > 0 || n == 0);
    check_matches(t);
    return t;
}

static void finish(table *t) {
    kind->free(t);
    ledger_close(&l);
}

static void updates_match_the_model_and_removal_needs_no_memory(void) {
    for (shape shape = 0; shape < SHAPE_COUNT; shape++) {
        table *t = random_table(shape, CAPACITY);
        size_t full = l.bytes, kept = 0;
        l.allowance = 0;

        uint64_t lo = order_of(entries[200]), hi = order_of(entries[600]), removed = UNTOUCHED;
        for (size_t i = 0; i < len; i++) {
            uint64_t order = order_of(entries[i]);
            if (order < lo || order > hi) entries[kept++] = entries[i];
        }
        CHECK(kind->count_range(t, lo, hi) == len - kept && kind->count_range(t, hi, lo) == 0);
        CHECK_EQ(kind->remove_range(t, lo, hi, &removed), FUSIONSET_OK);
        CHECK_EQ(removed, len - kept);
        for (len = kept; len > 20;) {
            uint64_t key = entries[random_below(len)].key + random_below(2), old = UNTOUCHED;
            int32_t status = kind->remove(t, key, &old);
            CHECK(old == forget(key) && status == (old != UNTOUCHED));
            if (len % 256 == 0) check_matches(t);
        }
        check_matches(t);
        CHECK(kind->memory_usage(t) == l.bytes && l.bytes < full / 4);
        finish(t);
    }
}

// The calls that make a handle: of nothing, or of `t`, which is also saved.
static int32_t make(int way, const table *t, table **out) {
    switch (way) {
    case 0: return kind->clone(t, out);
    case 1: return kind->deserialize(saved, kind->serialized_size(t), &l.allocator, out);
    case 2: return kind->load(scratch_path("table"), &l.allocator, out);
    default: return kind->create(&l.allocator, out);
    }
}

static void copies_are_whole_and_labelled_or_not_made(void) {
    scratch_open();
    table *t = random_table(WIDE, 700), *made = UNTOUCHED_TABLE;
    CHECK_EQ(kind->label_keys(t, FUSIONSET_KEYS_F64), FUSIONSET_OK);
    CHECK_EQ(kind->label_keys(t, 4), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(kind->serialize(t, saved, kind->serialized_size(t)), FUSIONSET_OK);
    CHECK_EQ(kind->save(t, scratch_path("table")), FUSIONSET_OK);
    for (int way = 0; way < 4; way++, made = UNTOUCHED_TABLE) {
        size_t allowance = 0;
        int32_t status;
        for (l.allowance = 0; (status = make(way, t, &made)) < 0; l.allowance = ++allowance) {
            CHECK(status == FUSIONSET_ERR_MEMORY && made == UNTOUCHED_TABLE);
            CHECK_EQ(l.bytes, kind->memory_usage(t));
        }
        CHECK(allowance > 0 && make(way, t, NULL) == FUSIONSET_ERR_ARGUMENT);
        if (way == 3) {
            kind->clear(t);
            len = 0;
            CHECK_EQ(kind->memory_usage(t), kind->memory_usage(made));
        }
        CHECK_EQ(kind->key_type(way == 3 ? t : made), FUSIONSET_KEYS_F64);
        check_matches(made);
        kind->free(made);
    }
    finish(t);
    CHECK_EQ(scratch_close(), 1);
}

static void bad_bytes_get_their_status(void) {
    table *t = random_table(NARROW, 100), *made = UNTOUCHED_TABLE;
    fs_set *set = UNTOUCHED_HANDLE;
    size_t size = kind->serialized_size(t);
    CHECK(size <= kind->memory_usage(t));
    CHECK_EQ(kind->serialize(t, saved, size - 1), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(kind->serialize(t, saved, size), FUSIONSET_OK);
    CHECK_EQ(kind->deserialize(saved, size - 1, NULL, &made), FUSIONSET_ERR_CORRUPT);
    CHECK_EQ(fs_deserialize(saved, size, NULL, &set), FUSIONSET_ERR_FORMAT);
    const table_kind *other = &TABLES[kind->is_board ? 0 : TABLE_KINDS - 1];
    CHECK_EQ(other->deserialize(saved, size, NULL, &made), FUSIONSET_ERR_FORMAT);
    scratch_open();
    CHECK_IO_ERROR(kind->load(scratch_path("missing"), NULL, &made), ENOENT);
    CHECK_EQ(scratch_close(), 0);
    CHECK(made == UNTOUCHED_TABLE && set == UNTOUCHED_HANDLE);
    finish(t);
}

static void null_is_empty_or_refused_or_unwanted(void) {
    table *t = random_table(WIDE, 0), *made = UNTOUCHED_TABLE;
    check_matches(NULL);
    kind->clear(NULL);
    kind->free(NULL);
    CHECK_NONE(kind->get, NULL, 0);
    CHECK(kind->below(NULL, 9) == 0 && kind->count_range(NULL, 0, 9) == 0);
    CHECK(kind->memory_usage(NULL) == 0 && kind->key_type(NULL) == FUSIONSET_KEYS_UNLABELLED);
    CHECK_EQ(kind->serialized_size(NULL), kind->serialized_size(t));
    const int32_t statuses[] = {
        kind->put(NULL, 1, 2, NULL),    kind->remove(NULL, 1, NULL),
        kind->clone(NULL, &made),       kind->remove_range(NULL, 0, 1, NULL),
        kind->label_keys(NULL, 0),      kind->serialize(NULL, saved, 99),
        kind->serialize(t, NULL, 99),   kind->deserialize(NULL, 99, NULL, &made),
        kind->save(NULL, ""),           kind->save(t, NULL),
        kind->load(NULL, NULL, &made)};
    for (size_t i = 0; i < LENGTH(statuses); i++) CHECK_EQ(statuses[i], FUSIONSET_ERR_ARGUMENT);

    CHECK(kind->put(t, 1, 2, NULL) == 1 && kind->put(t, 1, 3, NULL) == 0);
    CHECK(kind->get(t, 1, NULL) && kind->select(t, 0, NULL) && kind->slice(t, 0, 1, NULL) == 0);
    CHECK(kind->remove(t, 1, NULL) == 1 && kind->remove_range(t, 0, 9, NULL) == FUSIONSET_OK);
    finish(t);
}

void table_tests(void) {
    for (kind = TABLES; kind < TABLES + TABLE_KINDS; kind++) {
        RUN(updates_match_the_model_and_removal_needs_no_memory);
        RUN(copies_are_whole_and_labelled_or_not_made);
        RUN(bad_bytes_get_their_status);
        RUN(null_is_empty_or_refused_or_unwanted);
    }
}
