// Tests what each call leaves behind when memory runs out. The tests fail the first allocation of a
// call, then the second, and so on until the call succeeds.

#include "alloc_tracker.h"
#include "generators.h"
#include "harness.h"
#include "model.h"
#include "scratch.h"

static alloc_tracker tracker;
static model m;

static void check_intact(const fs_set *set) {
    check_matches(set, &m);
    CHECK_EQ(fs_memory_usage(set), tracker.live_bytes);
}

static void insert_changes_nothing_when_it_fails(uint32_t flags) {
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        tracker_init(&tracker);
        model_init(&m, flags);
        fs_set *set = empty_set(flags, &tracker.allocator);
        size_t failures = 0;
        for (int i = 0; i < 3000; i++) {
            uint64_t key = random_key(dist);
            int32_t status;
            for (size_t alloc_limit = 0;; alloc_limit++, failures++) {
                tracker.allocs_left = alloc_limit;
                if ((status = fs_insert(set, key)) != FUSIONSET_ERR_MEMORY) break;
                check_intact(set);
            }
            CHECK_EQ(status, model_insert(&m, key));
        }
        CHECK(failures > 0);
        check_intact(set);
        fs_free(set);
        tracker_check_all_freed(&tracker);
    }
}

// Inserts a batch into a set of `old` random keys, allowing `alloc_limit` allocations. Checks the
// set afterwards, and returns the status.
static int32_t try_insert_many(uint32_t flags, distribution dist, size_t old, size_t alloc_limit) {
    static model after, all;
    uint64_t batch[600], added = UNTOUCHED;
    seed_random(dist);
    tracker_init(&tracker);
    fs_set *set = random_set(flags, &tracker.allocator, dist, old);
    random_keys(dist, LENGTH(batch), batch);
    model_copy_set(&m, set);
    model_copy_set(&all, set);
    for (size_t i = 0; i < LENGTH(batch); i++) model_insert(&all, batch[i]);

    tracker.allocs_left = alloc_limit;
    int32_t status = fs_insert_many(set, batch, LENGTH(batch), &added);
    CHECK(status == FUSIONSET_OK || status == FUSIONSET_ERR_MEMORY);
    CHECK(fs_check(set));
    CHECK_EQ(fs_len(set), m.len + added);
    CHECK_EQ(fs_memory_usage(set), tracker.live_bytes);
    model_copy_set(&after, set);
    for (size_t i = 0; i < all.len; i++) {
        size_t copies = model_count(&after, all.keys[i]);
        CHECK(model_count(&m, all.keys[i]) <= copies && copies <= model_count(&all, all.keys[i]));
    }
    if (status == FUSIONSET_OK) check_matches(set, &all);
    fs_free(set);
    tracker_check_all_freed(&tracker);
    return status;
}

static void insert_many_keeps_the_old_keys_and_counts_the_new(uint32_t flags) {
    static const size_t old_sizes[] = {0, 300, 2500};
    size_t failures = 0;
    for (distribution dist = DENSE; dist <= WIDE; dist++) {
        for (size_t s = 0; s < LENGTH(old_sizes); s++) {
            size_t alloc_limit = 0;
            while (try_insert_many(flags, dist, old_sizes[s], alloc_limit) < 0) alloc_limit++;
            failures += alloc_limit;
        }
    }
    CHECK(failures > 0);
}

static void shrink_changes_nothing_when_it_fails(uint32_t flags) {
    tracker_init(&tracker);
    fs_set *set = random_set(flags, &tracker.allocator, WIDE, 3000);
    model_copy_set(&m, set);
    for (size_t alloc_limit = 0;; alloc_limit++) {
        tracker.allocs_left = alloc_limit;
        int32_t status = fs_shrink(set);
        check_intact(set);
        if (status == FUSIONSET_OK && alloc_limit > 0) break;
        CHECK_EQ(status, FUSIONSET_ERR_MEMORY);
    }
    fs_free(set);
    tracker_check_all_freed(&tracker);
}

static void removal_needs_no_memory(uint32_t flags) {
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        tracker_init(&tracker);
        fs_set *set = random_set(flags, &tracker.allocator, dist, 4000);
        model_copy_set(&m, set);
        tracker.allocs_left = 0;

        uint64_t lo = m.keys[500], hi = m.keys[900], batch[500];
        CHECK_EQ(fs_remove_range(set, lo, hi, NULL), FUSIONSET_OK);
        model_remove_range(&m, lo, hi);
        for (size_t i = 0; i < LENGTH(batch); i++) {
            model_remove(&m, batch[i] = m.keys[random_below(m.len)]);
        }
        CHECK_EQ(fs_remove_many(set, batch, LENGTH(batch), NULL), FUSIONSET_OK);
        if (m.multi) {
            uint64_t key = m.keys[m.len / 2];
            CHECK_EQ(fs_remove_copies(set, key, UINT64_MAX, NULL), FUSIONSET_OK);
            model_remove_range(&m, key, key);
        }
        while (m.len > 0) {
            uint64_t key = m.keys[random_below(m.len)];
            CHECK_EQ(fs_remove(set, key), model_remove(&m, key));
            if (m.len % 256 == 0) check_intact(set);
        }
        fs_free(set);
        tracker_check_all_freed(&tracker);
    }
}

// A common signature for the calls that make a new set. The caller must also have serialized `a` to
// `saved`, and saved it to the scratch file.
typedef int32_t constructor(const fs_set *a, const fs_set *b, fs_set **out);

static uint8_t saved[1 << 16];

static int32_t create(const fs_set *a, const fs_set *b, fs_set **out) {
    (void)b;
    return fs_create(fs_flags(a), &tracker.allocator, out);
}

static int32_t copy(const fs_set *a, const fs_set *b, fs_set **out) {
    (void)b;
    return fs_clone(a, out);
}

static int32_t deserialize(const fs_set *a, const fs_set *b, fs_set **out) {
    (void)b;
    return fs_deserialize(saved, fs_serialized_size(a), &tracker.allocator, out);
}

static int32_t load(const fs_set *a, const fs_set *b, fs_set **out) {
    (void)a, (void)b;
    return fs_load(scratch_path("set"), &tracker.allocator, out);
}

static int32_t from_roaring(const fs_set *a, const fs_set *b, fs_set **out) {
    static uint8_t bitmap[1 << 16];
    size_t size;
    (void)b;
    CHECK_EQ(fs_roaring_size(a, 64, &size), FUSIONSET_OK);
    CHECK_EQ(fs_to_roaring(a, 64, bitmap, sizeof bitmap), FUSIONSET_OK);
    return fs_from_roaring(bitmap, size, 64, UINT64_MAX, &tracker.allocator, out);
}

static void fail_each_allocation(constructor *make, const fs_set *a, const fs_set *b) {
    fs_set *expected, *made = UNTOUCHED_HANDLE;
    CHECK_EQ(make(a, b, &expected), FUSIONSET_OK);
    size_t before = tracker.live_bytes;
    for (size_t alloc_limit = 0;; alloc_limit++) {
        tracker.allocs_left = alloc_limit;
        int32_t status = make(a, b, &made);
        if (status == FUSIONSET_OK && alloc_limit > 0) break;
        CHECK_EQ(status, FUSIONSET_ERR_MEMORY);
        CHECK(made == UNTOUCHED_HANDLE);
        CHECK_EQ(tracker.live_bytes, before);
    }
    tracker.allocs_left = UNLIMITED;
    CHECK(fs_check(made) && fs_equal(made, expected));
    fs_free(made);
    fs_free(expected);
}

static void a_call_that_fails_makes_no_handle(uint32_t flags) {
    static constructor *const constructors[] = {
        create, copy, deserialize, load, fs_union, fs_intersection, fs_difference,
        fs_symmetric_difference};
    scratch_open();
    for (distribution dist = DENSE; dist <= WIDE; dist++) {
        tracker_init(&tracker);
        fs_set *a = random_set(flags, &tracker.allocator, dist, 1500);
        fs_set *b = random_set(flags, NULL, dist, 1500);
        model_copy_set(&m, a);
        CHECK_EQ(fs_serialize(a, saved, sizeof saved), FUSIONSET_OK);
        CHECK_EQ(fs_save(a, scratch_path("set")), FUSIONSET_OK);
        for (size_t i = 0; i < LENGTH(constructors); i++) {
            fail_each_allocation(constructors[i], a, b);
        }
        if (!(flags & FUSIONSET_MULTI)) fail_each_allocation(from_roaring, a, b);
        check_intact(a);
        fs_free(a);
        fs_free(b);
        tracker_check_all_freed(&tracker);
    }
    scratch_close();
}

// A common signature for the calls that change many keys or copies in place.
typedef int32_t bulk_update(fs_set *a, const fs_set *b);

// Inserts a range into a set, or a huge number of copies into a multiset. The amount is
// proportional to the length of `b`.
static int32_t insert_range_or_copies(fs_set *a, const fs_set *b) {
    uint64_t key = m.keys[m.len / 2] + 1;
    if (fs_flags(a) & FUSIONSET_MULTI) return fs_insert_copies(a, key, fs_len(b) << 40);
    return fs_insert_range(a, key, key + 4 * fs_len(b), NULL);
}

// Whether, for each key of `listed`, its count in `set` equals its count in `one` or in `other`.
static bool counts_match_either(const fs_set *set, const fs_set *listed, const fs_set *one,
                                const fs_set *other) {
    uint64_t key;
    for (bool more = fs_min(listed, &key); more; more = fs_higher(listed, key, &key)) {
        uint64_t copies = fs_count(set, key);
        if (copies != fs_count(one, key) && copies != fs_count(other, key)) return false;
    }
    return true;
}

// Applies `change` to clones of `old`, failing each allocation in turn. Returns how many attempts
// failed.
static size_t fail_each_allocation_in_place(bulk_update *change, const fs_set *old,
                                            const fs_set *b) {
    fs_set *expected, *set;
    CHECK_EQ(fs_clone(old, &expected), FUSIONSET_OK);
    CHECK_EQ(change(expected, b), FUSIONSET_OK);
    size_t others = tracker.live_bytes, alloc_limit = 0;
    for (;; alloc_limit++) {
        CHECK_EQ(fs_clone(old, &set), FUSIONSET_OK);
        tracker.allocs_left = alloc_limit;
        int32_t status = change(set, b);
        tracker.allocs_left = UNLIMITED;
        CHECK(fs_check(set) && tracker.live_bytes == others + fs_memory_usage(set));
        if (status == FUSIONSET_OK) break;
        CHECK_EQ(status, FUSIONSET_ERR_MEMORY);
        CHECK(counts_match_either(set, set, old, expected) &&
              counts_match_either(set, old, old, expected));
        fs_free(set);
    }
    CHECK(fs_equal(set, expected));
    fs_free(set);
    fs_free(expected);
    return alloc_limit;
}

static void a_failed_change_in_place_leaves_each_key_old_or_new(uint32_t flags) {
    static bulk_update *const updates[] = {fs_union_with, fs_symmetric_difference_with,
                                           insert_range_or_copies};
    static const size_t sizes[][2] = {{700, 100}, {700, 800}, {5, 30}};
    size_t failures[LENGTH(updates)] = {0};
    for (distribution dist = DENSE; dist <= WIDE; dist++) {
        for (size_t s = 0; s < LENGTH(sizes); s++) {
            tracker_init(&tracker);
            fs_set *a = random_set(flags, &tracker.allocator, dist, sizes[s][0]);
            fs_set *b = random_set(flags, NULL, dist, sizes[s][1]);
            model_copy_set(&m, a);
            for (size_t i = 0; i < LENGTH(updates); i++) {
                failures[i] += fail_each_allocation_in_place(updates[i], a, b);
            }
            CHECK_EQ(fail_each_allocation_in_place(fs_intersect_with, a, b), 0);
            CHECK_EQ(fail_each_allocation_in_place(fs_subtract, a, b), 0);
            fs_free(a);
            fs_free(b);
            tracker_check_all_freed(&tracker);
        }
    }
    for (size_t i = 0; i < LENGTH(updates); i++) CHECK(failures[i] > 0);
}

static void saving_survives_a_lack_of_memory(uint32_t flags) {
    scratch_open();
    tracker_init(&tracker);
    fs_set *set = random_set(flags, &tracker.allocator, WIDE, 1500);
    model_copy_set(&m, set);
    for (int to_file = 0; to_file <= 1; to_file++) {
        for (size_t alloc_limit = 0;; alloc_limit++) {
            tracker.allocs_left = alloc_limit;
            int32_t status = to_file ? fs_save(set, scratch_path("set"))
                                     : fs_serialize(set, saved, sizeof saved);
            check_intact(set);
            if (status == FUSIONSET_OK) break;
            CHECK_EQ(status, FUSIONSET_ERR_MEMORY);
        }
    }
    fs_free(set);
    tracker_check_all_freed(&tracker);
    CHECK_EQ(scratch_close(), 1);
}

void out_of_memory_tests(void) {
    RUN_WITH_ALL_FLAGS(insert_changes_nothing_when_it_fails);
    RUN_WITH_ALL_FLAGS(insert_many_keeps_the_old_keys_and_counts_the_new);
    RUN_WITH_ALL_FLAGS(shrink_changes_nothing_when_it_fails);
    RUN_WITH_ALL_FLAGS(removal_needs_no_memory);
    RUN_WITH_ALL_FLAGS(a_call_that_fails_makes_no_handle);
    RUN_WITH_ALL_FLAGS(a_failed_change_in_place_leaves_each_key_old_or_new);
    RUN_WITH_ALL_FLAGS(saving_survives_a_lack_of_memory);
}
