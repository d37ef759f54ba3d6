// Tests fs_version, fs_isa and fs_strerror.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

static void version_matches_the_header(void) {
    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", FUSIONSET_VERSION_MAJOR, FUSIONSET_VERSION_MINOR,
             FUSIONSET_VERSION_PATCH);
    CHECK(strcmp(fs_version(), version) == 0);
}

static bool isa_is(const char *name) { return strcmp(fs_isa(), name) == 0; }

static void instruction_set_is_as_expected(void) {
    const char *expected = getenv("FUSIONSET_EXPECT_ISA");
    CHECK(isa_is("avx512") || isa_is("avx2") || isa_is("neon") || isa_is("portable"));
    CHECK(expected == NULL || isa_is(expected));
}

static void each_status_has_its_own_message(void) {
    const int32_t unknown = FUSIONSET_ERR_LIMIT - 1;
    for (int32_t a = FUSIONSET_OK; a >= unknown; a--) {
        CHECK(strlen(fs_strerror(a)) > 0);
        for (int32_t b = a - 1; b >= unknown; b--) CHECK(strcmp(fs_strerror(a), fs_strerror(b)));
    }
    CHECK(strcmp(fs_strerror(INT32_MIN), fs_strerror(unknown)) == 0);
    CHECK(strcmp(fs_strerror(1), fs_strerror(FUSIONSET_OK)) == 0);
}

// A status is all that fs_strerror gets, so one message covers a mix-up in either direction.
static void the_message_for_a_wrong_format_says_how_each_file_is_read(void) {
    CHECK(strstr(fs_strerror(FUSIONSET_ERR_FORMAT), "a saved file must be loaded"));
    CHECK(strstr(fs_strerror(FUSIONSET_ERR_FORMAT), "a frozen file must be opened"));
}

void about_tests(void) {
    RUN(version_matches_the_header);
    RUN(instruction_set_is_as_expected);
    RUN(each_status_has_its_own_message);
    RUN(the_message_for_a_wrong_format_says_how_each_file_is_read);
}
