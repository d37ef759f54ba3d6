// Tests the calls that maps and boards have in common. Each test runs once for each CONTAINER_OPS.

#include <stdlib.h>
#include <string.h>

#include "alloc_tracker.h"
#include "container_ops.h"
#include "generators.h"
#include "harness.h"
#include "scratch.h"

#define UNTOUCHED_CONTAINER ((container *)UNTOUCHED_HANDLE)
enum { CAPACITY = 2000 };

static const container_ops *ops;
static alloc_tracker tracker;
static uint8_t saved[20 * CAPACITY];

// The model: the entries that the container should hold. Only check_matches_model sorts them.
static fs_entry entries[CAPACITY];
static size_t len;

static uint64_t sort_key(fs_entry entry) { return ops->is_board ? entry.value : entry.key; }

static int compare(const void *left, const void *right) {
    fs_entry a = *(const fs_entry *)left, b = *(const fs_entry *)right;
    if (sort_key(a) != sort_key(b)) return sort_key(a) < sort_key(b) ? -1 : 1;
    return (a.key > b.key) - (a.key < b.key);
}

// Removes `key` from the model. Returns its value, or UNTOUCHED if it was absent.
static uint64_t model_remove(uint64_t key) {
    for (size_t i = 0; i < len; i++) {
        if (entries[i].key != key) continue;
        uint64_t value = entries[i].value;
        entries[i] = entries[--len];
        return value;
    }
    return UNTOUCHED;
}

static void check_matches_model(const container *c) {
    static fs_entry actual[CAPACITY + 1];
    qsort(entries, len, sizeof *entries, compare);
    CHECK(ops->check(c) && ops->len(c) == len);
    CHECK_EQ(ops->slice(c, 0, CAPACITY + 1, actual), len);
    CHECK(memcmp(actual, entries, len * sizeof *entries) == 0);
    CHECK(!ops->select(c, len, actual));
    for (size_t i = 0, below = 0; i < len; i++) {
        if (sort_key(entries[i]) > sort_key(entries[below])) below = i;
        if (i % 7 != 0) continue;
        CHECK_EQ(ops->below(c, sort_key(entries[i])), below);
        CHECK_FINDS(ops->get, c, entries[i].key, entries[i].value);
        CHECK(ops->select(c, i, actual) && compare(actual, &entries[i]) == 0);
    }
}

// Puts an entry in the container and the model, after making each allocation of the call fail in
// turn. Returns how many attempts failed.
static size_t put_failing_each_allocation(container *c, uint64_t key, uint64_t value) {
    uint64_t old = UNTOUCHED;
    int32_t status;
    size_t alloc_limit = 0;
    tracker.allocs_left = 0;
    for (; (status = ops->put(c, key, value, &old)) < 0; tracker.allocs_left = ++alloc_limit) {
        CHECK(status == FUSIONSET_ERR_MEMORY && old == UNTOUCHED);
        CHECK_EQ(ops->memory_usage(c), tracker.live_bytes);
        check_matches_model(c);
    }
    tracker.allocs_left = UNLIMITED;
    CHECK_EQ(old, model_remove(key));
    CHECK_EQ(status, old == UNTOUCHED);
    entries[len++] = (fs_entry){key, value};
    return alloc_limit;
}

static container *random_container(distribution dist, size_t n) {
    container *c;
    size_t failures = len = 0;
    tracker_init(&tracker);
    CHECK_EQ(ops->create(&tracker.allocator, &c), FUSIONSET_OK);
    for (size_t i = 0; i < n; i++) {
        uint64_t key = i % 4 == 3 ? entries[random_below(len)].key : random_key(dist);
        failures += put_failing_each_allocation(c, key, random_key(i % 2 ? dist : EXTREME));
    }
    CHECK(failures > 0 || n == 0);
    check_matches_model(c);
    return c;
}

static void free_and_check_leaks(container *c) {
    ops->free(c);
    tracker_check_all_freed(&tracker);
}

static void updates_match_the_model_and_removal_needs_no_memory(void) {
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        container *c = random_container(dist, CAPACITY);
        size_t full = tracker.live_bytes, kept = 0;
        tracker.allocs_left = 0;

        uint64_t lo = sort_key(entries[200]), hi = sort_key(entries[600]), removed = UNTOUCHED;
        for (size_t i = 0; i < len; i++) {
            uint64_t order = sort_key(entries[i]);
            if (order < lo || order > hi) entries[kept++] = entries[i];
        }
        CHECK(ops->count_range(c, lo, hi) == len - kept && ops->count_range(c, hi, lo) == 0);
        CHECK_EQ(ops->remove_range(c, lo, hi, &removed), FUSIONSET_OK);
        CHECK_EQ(removed, len - kept);
        for (len = kept; len > 20;) {
            uint64_t key = entries[random_below(len)].key + random_below(2), old = UNTOUCHED;
            int32_t status = ops->remove(c, key, &old);
            CHECK(old == model_remove(key) && status == (old != UNTOUCHED));
            if (len % 256 == 0) check_matches_model(c);
        }
        check_matches_model(c);
        CHECK(ops->memory_usage(c) == tracker.live_bytes && tracker.live_bytes < full / 4);
        free_and_check_leaks(c);
    }
}

// Makes a handle by one of four methods: cloning `c`, deserializing it from `saved`, loading it
// from the scratch file, or creating an empty container.
static int32_t make_handle(int method, const container *c, container **out) {
    switch (method) {
    case 0: return ops->clone(c, out);
    case 1: return ops->deserialize(saved, ops->serialized_size(c), &tracker.allocator, out);
    case 2: return ops->load(scratch_path("saved"), &tracker.allocator, out);
    default: return ops->create(&tracker.allocator, out);
    }
}

static void a_new_handle_is_complete_and_labelled_or_not_made(void) {
    scratch_open();
    container *c = random_container(WIDE, 700), *made = UNTOUCHED_CONTAINER;
    CHECK_EQ(ops->label_keys(c, FUSIONSET_KEYS_F64), FUSIONSET_OK);
    CHECK_EQ(ops->label_keys(c, 4), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(ops->serialize(c, saved, ops->serialized_size(c)), FUSIONSET_OK);
    CHECK_EQ(ops->save(c, scratch_path("saved")), FUSIONSET_OK);
    for (int method = 0; method < 4; method++, made = UNTOUCHED_CONTAINER) {
        size_t alloc_limit = 0;
        int32_t status;
        for (tracker.allocs_left = 0; (status = make_handle(method, c, &made)) < 0;
             tracker.allocs_left = ++alloc_limit) {
            CHECK(status == FUSIONSET_ERR_MEMORY && made == UNTOUCHED_CONTAINER);
            CHECK_EQ(tracker.live_bytes, ops->memory_usage(c));
        }
        CHECK(alloc_limit > 0 && make_handle(method, c, NULL) == FUSIONSET_ERR_ARGUMENT);
        if (method == 3) {
            ops->clear(c);
            len = 0;
            CHECK_EQ(ops->memory_usage(c), ops->memory_usage(made));
        }
        CHECK_EQ(ops->key_type(method == 3 ? c : made), FUSIONSET_KEYS_F64);
        check_matches_model(made);
        ops->free(made);
    }
    free_and_check_leaks(c);
    CHECK_EQ(scratch_close(), 1);
}

static void invalid_bytes_return_the_right_error(void) {
    container *c = random_container(NARROW, 100), *made = UNTOUCHED_CONTAINER;
    fs_set *set = UNTOUCHED_HANDLE;
    size_t size = ops->serialized_size(c);
    CHECK(size <= ops->memory_usage(c));
    CHECK_EQ(ops->serialize(c, saved, size - 1), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(ops->serialize(c, saved, size), FUSIONSET_OK);
    CHECK_EQ(ops->deserialize(saved, size - 1, NULL, &made), FUSIONSET_ERR_CORRUPT);
    CHECK_EQ(fs_deserialize(saved, size, NULL, &set), FUSIONSET_ERR_FORMAT);
    const container_ops *other = &CONTAINER_OPS[ops->is_board ? 0 : CONTAINER_OPS_COUNT - 1];
    CHECK_EQ(other->deserialize(saved, size, NULL, &made), FUSIONSET_ERR_FORMAT);
    scratch_open();
    CHECK_IO_ERROR(ops->load(scratch_path("missing"), NULL, &made), ENOENT);
    CHECK_EQ(scratch_close(), 0);
    CHECK(made == UNTOUCHED_CONTAINER && set == UNTOUCHED_HANDLE);
    free_and_check_leaks(c);
}

static void null_arguments_follow_the_conventions(void) {
    container *c = random_container(WIDE, 0), *made = UNTOUCHED_CONTAINER;
    check_matches_model(NULL);
    ops->clear(NULL);
    ops->free(NULL);
    CHECK_NONE(ops->get, NULL, 0);
    CHECK(ops->below(NULL, 9) == 0 && ops->count_range(NULL, 0, 9) == 0);
    CHECK(ops->memory_usage(NULL) == 0 && ops->key_type(NULL) == FUSIONSET_KEYS_UNLABELLED);
    CHECK_EQ(ops->serialized_size(NULL), ops->serialized_size(c));
    const int32_t statuses[] = {
        ops->put(NULL, 1, 2, NULL),    ops->remove(NULL, 1, NULL),
        ops->clone(NULL, &made),       ops->remove_range(NULL, 0, 1, NULL),
        ops->label_keys(NULL, 0),      ops->serialize(NULL, saved, 99),
        ops->serialize(c, NULL, 99),   ops->deserialize(NULL, 99, NULL, &made),
        ops->save(NULL, ""),           ops->save(c, NULL),
        ops->load(NULL, NULL, &made)};
    for (size_t i = 0; i < LENGTH(statuses); i++) CHECK_EQ(statuses[i], FUSIONSET_ERR_ARGUMENT);

    CHECK(ops->put(c, 1, 2, NULL) == 1 && ops->put(c, 1, 3, NULL) == 0);
    CHECK(ops->get(c, 1, NULL) && ops->select(c, 0, NULL) && ops->slice(c, 0, 1, NULL) == 0);
    CHECK(ops->remove(c, 1, NULL) == 1 && ops->remove_range(c, 0, 9, NULL) == FUSIONSET_OK);
    free_and_check_leaks(c);
}

void map_and_board_common_tests(void) {
    for (ops = CONTAINER_OPS; ops < CONTAINER_OPS + CONTAINER_OPS_COUNT; ops++) {
        RUN(updates_match_the_model_and_removal_needs_no_memory);
        RUN(a_new_handle_is_complete_and_labelled_or_not_made);
        RUN(invalid_bytes_return_the_right_error);
        RUN(null_arguments_follow_the_conventions);
    }
}
