// Tests fs_label_keys and fs_key_type, which record what type of number a set's keys stand for.

#include "generators.h"
#include "harness.h"

static void only_a_known_key_type_is_accepted(void) {
    fs_set *set = fs_new();
    CHECK_EQ(fs_key_type(set), FUSIONSET_KEYS_UNLABELLED);
    CHECK_EQ(fs_label_keys(set, FUSIONSET_KEYS_F64), FUSIONSET_OK);
    CHECK_EQ(fs_label_keys(set, FUSIONSET_KEYS_F64 + 1), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(fs_label_keys(set, 0x100 + FUSIONSET_KEYS_U64), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(fs_key_type(set), FUSIONSET_KEYS_F64);
    CHECK_EQ(fs_label_keys(NULL, FUSIONSET_KEYS_U64), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(fs_key_type(NULL), FUSIONSET_KEYS_UNLABELLED);
    fs_free(set);
}

static void a_label_survives_copying_saving_algebra_and_clearing(uint32_t flags) {
    static uint8_t saved[1024];
    for (uint32_t type = FUSIONSET_KEYS_U64; type <= FUSIONSET_KEYS_F64; type++) {
        fs_set *set = progression_set(flags, 1, 3, 100);
        fs_set *other = progression_set(flags, 1, 2, 100), *made[5];
        CHECK_EQ(fs_label_keys(set, type), FUSIONSET_OK);
        CHECK_EQ(fs_shrink(set), FUSIONSET_OK);
        CHECK_EQ(fs_serialize(set, saved, sizeof saved), FUSIONSET_OK);
        CHECK_EQ(fs_deserialize(saved, fs_serialized_size(set), NULL, &made[0]), FUSIONSET_OK);
        CHECK(fs_equal(made[0], set));
        CHECK_EQ(fs_clone(set, &made[1]), FUSIONSET_OK);
        CHECK_EQ(fs_union(set, other, &made[2]), FUSIONSET_OK);
        CHECK_EQ(fs_intersection(set, other, &made[3]), FUSIONSET_OK);
        CHECK_EQ(fs_difference(set, other, &made[4]), FUSIONSET_OK);
        for (size_t i = 0; i < LENGTH(made); i++) {
            CHECK_EQ(fs_key_type(made[i]), type);
            CHECK_EQ(fs_flags(made[i]), flags);
            fs_free(made[i]);
        }
        fs_clear(set);
        CHECK_EQ(fs_key_type(set), type);
        CHECK(fs_serialized_size(set) <= fs_memory_usage(set));
        fs_free(set);
        fs_free(other);
    }
}

void label_tests(void) {
    RUN(only_a_known_key_type_is_accepted);
    RUN_WITH_ALL_FLAGS(a_label_survives_copying_saving_algebra_and_clearing);
}
