// Tests the conversions between keys and signed or floating-point numbers.

#include <float.h>
#include <math.h>

#include "generators.h"
#include "harness.h"

static uint64_t key_of(double value) {
    uint64_t key;
    CHECK(fs_key_from_f64(value, &key));
    return key;
}

static void integers_keep_their_order(void) {
    static const int64_t ascending[] = {
        INT64_MIN, INT64_MIN + 1, -1, 0, 1, INT64_MAX - 1, INT64_MAX};
    for (size_t i = 0; i < LENGTH(ascending); i++) {
        CHECK_EQ(fs_key_to_i64(fs_key_from_i64(ascending[i])), ascending[i]);
        CHECK(i == 0 || fs_key_from_i64(ascending[i - 1]) < fs_key_from_i64(ascending[i]));
    }
}

static void doubles_keep_their_order(void) {
    static const double ascending[] = {-INFINITY, -DBL_MAX, -1.5, -DBL_MIN, -0x1p-1074, 0.0,
                                       0x1p-1074, DBL_MIN,  1.0,  1.5,      DBL_MAX,    INFINITY};
    for (size_t i = 0; i < LENGTH(ascending); i++) {
        CHECK(fs_key_to_f64(key_of(ascending[i])) == ascending[i]);
        CHECK(i == 0 || key_of(ascending[i - 1]) < key_of(ascending[i]));
    }
    CHECK_EQ(key_of(-0.0), key_of(0.0));
    CHECK(isnan(fs_key_to_f64(key_of(INFINITY) + 1)));
    CHECK(isnan(fs_key_to_f64(key_of(-INFINITY) - 1)));
}

static void nan_has_no_key(uint32_t flags) {
    static const double values[] = {NAN, -NAN, 1.0};
    fs_set *set = empty_set(flags, NULL);
    for (size_t i = 0; i < LENGTH(values); i++) {
        uint64_t key = UNTOUCHED;
        if (fs_key_from_f64(values[i], &key)) CHECK_EQ(fs_insert(set, key), 1);
        else CHECK_EQ(key, UNTOUCHED);
    }
    CHECK_EQ(fs_len(set), 1);
    CHECK(fs_contains(set, key_of(1.0)));
    fs_free(set);
}

void conversion_tests(void) {
    RUN(integers_keep_their_order);
    RUN(doubles_keep_their_order);
    RUN_WITH_ALL_FLAGS(nan_has_no_key);
}
