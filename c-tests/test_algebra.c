// Tests the calls that combine or compare two sets, and fs_insert_range.

#include "generators.h"
#include "harness.h"
#include "model.h"
#include "views.h"

static size_t max_of(size_t a, size_t b) { return a > b ? a : b; }
static size_t min_of(size_t a, size_t b) { return a < b ? a : b; }
static size_t saturating_sub(size_t a, size_t b) { return a - min_of(a, b); }
static size_t abs_diff(size_t a, size_t b) { return max_of(a, b) - min_of(a, b); }

// Each operation, its in-place form, and how many copies of a key the result has, given the numbers
// in the two operands.
static const struct {
    int32_t (*call)(const fs_set *, const fs_set *, fs_set **);
    int32_t (*in_place)(fs_set *, const fs_set *);
    size_t (*copies)(size_t, size_t);
} OPERATIONS[] = {{fs_union, fs_union_with, max_of},
                  {fs_intersection, fs_intersect_with, min_of},
                  {fs_difference, fs_subtract, saturating_sub},
                  {fs_symmetric_difference, fs_symmetric_difference_with, abs_diff}};

static void check_operations(const fs_set *a, const fs_set *b) {
    static model left, right, expected;
    model_copy_set(&left, a);
    model_copy_set(&right, b);
    for (size_t op = 0; op < LENGTH(OPERATIONS); op++) {
        model_init(&expected, fs_flags(a));
        for (size_t i = 0, j = 0; i < left.len || j < right.len;) {
            bool from_left = j == right.len || (i < left.len && left.keys[i] < right.keys[j]);
            uint64_t key = from_left ? left.keys[i] : right.keys[j];
            size_t in_a = model_count(&left, key), in_b = model_count(&right, key);
            for (size_t n = OPERATIONS[op].copies(in_a, in_b); n > 0; n--) {
                model_insert(&expected, key);
            }
            i += in_a;
            j += in_b;
        }
        fs_set *result;
        CHECK_EQ(OPERATIONS[op].call(a, b, &result), FUSIONSET_OK);
        CHECK_EQ(fs_flags(result), fs_flags(a));
        check_matches(result, &expected);
        fs_free(result);

        CHECK_EQ(fs_clone(a, &result), FUSIONSET_OK);
        CHECK_EQ(fs_label_keys(result, FUSIONSET_KEYS_I64), FUSIONSET_OK);
        CHECK_EQ(OPERATIONS[op].in_place(result, a == b ? result : b), FUSIONSET_OK);
        CHECK(fs_flags(result) == fs_flags(a) && fs_key_type(result) == FUSIONSET_KEYS_I64);
        check_matches(result, &expected);
        if (OPERATIONS[op].call == fs_intersection) {
            CHECK_EQ(fs_is_disjoint(a, b), expected.len == 0);
            CHECK_EQ(fs_is_subset(a, b), expected.len == left.len);
            CHECK(fs_is_subset(result, a) && fs_is_subset(result, b));
        }
        fs_free(result);
    }
}

static void algebra_matches_the_model(uint32_t flags) {
    static const size_t sizes[] = {0, 12, 1500};
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        fs_set *a = random_set(flags, NULL, dist, 2000);
        check_operations(a, a);
        for (size_t s = 0; s < LENGTH(sizes); s++) {
            // The other operand has another kind of node.
            uint32_t other = flags == FUSIONSET_WORST_CASE ? s % 2 * FUSIONSET_FUSION
                                                           : flags ^ FUSIONSET_FUSION;
            fs_set *b = random_set(other, NULL, dist, sizes[s]);
            check_operations(a, b);
            check_operations(b, a);
            fs_free(b);
        }
        fs_free(a);
    }
}

static void algebra_with_views_matches_the_model(uint32_t flags) {
    static const size_t sizes[] = {0, 12, 500};
    for (size_t s = 0; s < LENGTH(sizes); s++) {
        // Between them, the kinds of node meet every distribution at every size.
        distribution dist = (flags + s) % DISTRIBUTION_COUNT;
        fs_set *a = random_set(flags, NULL, dist, 700);
        fs_set *b = random_set(flags, NULL, dist, sizes[s]);
        for (uint64_t key = 1000; key < 1000 + sizes[s]; key++) {
            CHECK(fs_insert(a, key) >= 0 && fs_insert(b, key + 5) >= 0);
        }
        owned_view views[] = {make_view(SET_OPS, (container *)a, LAZY_BUFFER, NULL),
                              make_view(SET_OPS, (container *)b, CHECKED_BUFFER, NULL)};
        const fs_set *view_a = (const fs_set *)views[0].handle;
        const fs_set *view_b = (const fs_set *)views[1].handle;
        check_operations(view_a, b);
        check_operations(b, view_a);
        check_operations(a, view_b);
        check_operations(view_b, a);
        check_operations(view_a, view_b);
        CHECK(fs_equal(view_a, a) && fs_equal(a, view_a) && fs_equal(view_a, view_a));
        CHECK(!fs_equal(view_a, b) && !fs_equal(view_b, view_a));
        for (size_t i = 0; i < LENGTH(views); i++) end_view(SET_OPS, views[i]);
        fs_free(a);
        fs_free(b);
    }
}

static void a_set_and_a_multiset_do_not_combine(uint32_t flags) {
    fs_set *a = empty_set(flags, NULL);
    fs_set *b = empty_set((flags & ~FUSIONSET_WORST_CASE) ^ FUSIONSET_MULTI, NULL);
    for (size_t op = 0; op < LENGTH(OPERATIONS); op++) {
        fs_set *result = UNTOUCHED_HANDLE;
        CHECK_EQ(OPERATIONS[op].call(a, b, &result), FUSIONSET_ERR_ARGUMENT);
        CHECK(result == UNTOUCHED_HANDLE);
        CHECK_EQ(OPERATIONS[op].in_place(a, b), FUSIONSET_ERR_ARGUMENT);
    }
    fs_free(a);
    fs_free(b);
}

static void equality_looks_at_keys_and_copies_but_not_flags(uint32_t flags) {
    fs_set *a = progression_set(flags, 0, 3, 1000);
    fs_set *b = progression_set(FUSIONSET_MULTI, 0, 3, 1000);
    CHECK(fs_equal(a, b) && fs_equal(b, a));
    CHECK(!fs_equal(a, NULL) && !fs_equal(NULL, a));
    CHECK_EQ(fs_insert(b, 2994), 1);
    CHECK(!fs_equal(a, b));
    CHECK_EQ(fs_remove(b, 2997), 1);
    CHECK(!fs_equal(a, b) && !fs_equal(b, a));
    fs_free(a);
    fs_free(b);
}

static void inserted_ranges_match_the_model(uint32_t flags) {
    static model m;
    bool multi = flags & FUSIONSET_MULTI;
    for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
        fs_set *set = random_set(flags, NULL, dist, 1000);
        model_copy_set(&m, set);
        for (uint64_t len = 1; len < 5000; len *= 4) {
            uint64_t lo = random_key(dist), hi = lo + len - 1, added = UNTOUCHED, expected = 0;
            int32_t status = fs_insert_range(set, lo, hi, &added);
            CHECK_EQ(status, multi ? FUSIONSET_ERR_UNSUPPORTED : FUSIONSET_OK);
            // If `hi` overflowed then lo > hi, and the range is empty.
            for (uint64_t i = 0; !multi && lo <= hi && i < len; i++) {
                expected += model_insert(&m, lo + i);
            }
            CHECK_EQ(added, multi ? UNTOUCHED : expected);
        }
        int32_t status = fs_insert_range(set, 1, (UINT64_C(1) << 36) + 1, NULL);
        CHECK_EQ(status, multi ? FUSIONSET_ERR_UNSUPPORTED : FUSIONSET_ERR_LIMIT);
        check_matches(set, &m);
        fs_free(set);
    }
}

void algebra_tests(void) {
    RUN_WITH_ALL_FLAGS(inserted_ranges_match_the_model);
    RUN_WITH_ALL_FLAGS(algebra_matches_the_model);
    RUN_WITH_ALL_FLAGS(algebra_with_views_matches_the_model);
    RUN_WITH_ALL_FLAGS(a_set_and_a_multiset_do_not_combine);
    RUN_WITH_ALL_FLAGS(equality_looks_at_keys_and_copies_but_not_flags);
}
