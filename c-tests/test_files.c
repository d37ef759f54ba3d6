// Tests the behaviour of fs_save and fs_load that is the same on every operating system.

#define _XOPEN_SOURCE 700
#define _FILE_OFFSET_BITS 64

#include <sys/stat.h>
#include <unistd.h>

#include "generators.h"
#include "harness.h"
#include "scratch.h"

static void saving_replaces_the_file(uint32_t flags) {
    scratch_open();
    const char *path = scratch_path("set");
    fs_set *first = random_set(flags, NULL, WIDE, 10000), *second = progression_set(flags, 1, 1, 4);
    CHECK_EQ(fs_save(first, path), FUSIONSET_OK);
    check_file_holds(path, first);

    struct stat file;
    CHECK_EQ(fs_label_keys(second, FUSIONSET_KEYS_I64), FUSIONSET_OK);
    CHECK_EQ(fs_save(second, path), FUSIONSET_OK);
    check_file_holds(path, second);
    CHECK_EQ(stat(path, &file), 0);
    CHECK_EQ(file.st_size, fs_serialized_size(second));
    CHECK_EQ(scratch_close(), 1);
    fs_free(first);
    fs_free(second);
}

static void a_failure_sets_the_right_status_and_errno(void) {
    scratch_open();
    fs_set *set = progression_set(0, 1, 1, 4), *handle = UNTOUCHED_HANDLE;
    CHECK_EQ(fs_save(set, scratch_path("set")), FUSIONSET_OK);
    CHECK_IO_ERROR(fs_save(set, scratch_path("missing/set")), ENOENT);
    CHECK_IO_ERROR(fs_save(set, scratch_path(".")), EISDIR);
    CHECK_IO_ERROR(fs_load(scratch_path("missing"), NULL, &handle), ENOENT);
    CHECK_IO_ERROR(fs_load(scratch_path("."), NULL, &handle), EISDIR);

    const char *path = scratch_path("set");
    CHECK_EQ(truncate(path, (off_t)fs_serialized_size(set) - 1), 0);
    CHECK_EQ(fs_load(path, NULL, &handle), FUSIONSET_ERR_CORRUPT);
    CHECK_EQ(truncate(path, 0), 0);
    CHECK_EQ(fs_load(path, NULL, &handle), FUSIONSET_ERR_FORMAT);
    CHECK(handle == UNTOUCHED_HANDLE);
    CHECK_EQ(scratch_close(), 1);
    fs_free(set);
}

void file_tests(void) {
    RUN_WITH_ALL_FLAGS(saving_replaces_the_file);
    RUN(a_failure_sets_the_right_status_and_errno);
}
