// Tests fs_save and fs_load on Windows: long and UTF-8 names, devices, and read-only or open files.

#include "harness.h"

#ifdef _WIN32

#include <io.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <windows.h>

#include "generators.h"
#include "scratch.h"

static void a_name_is_utf8_and_may_pass_260_characters(void) {
    char name[256] = "cl\xC3\xA9s";
    wchar_t wide[2048] = L"\\\\?\\";
    memset(name + strlen(name), 's', 245);
    scratch_open();
    const char *path = scratch_path(name);
    fs_set *set = fs_new();
    for (uint64_t key = 0; key < 2; key++) {
        CHECK_EQ(fs_insert(set, key), 1);
        CHECK_EQ(fs_save(set, path), FUSIONSET_OK);
        check_file_holds(path, set);
    }
    CHECK(MultiByteToWideChar(CP_UTF8, 0, path, -1, wide + 4, LENGTH(wide) - 4) > MAX_PATH);
    for (wchar_t *slash; (slash = wcschr(wide, L'/')) != NULL;) *slash = L'\\';
    CHECK(DeleteFileW(wide));
    CHECK_EQ(fs_save(set, scratch_path("cl\xE9s")), FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(scratch_close(), 0);
    fs_free(set);
}

static void a_read_only_file_and_a_device_are_refused(void) {
    scratch_open();
    const char *path = scratch_path("set");
    fs_set *old = progression_set(0, 1, 1, 4), *set = fs_new();
    CHECK_EQ(fs_save(old, path), FUSIONSET_OK);
    CHECK_EQ(chmod(path, S_IREAD), 0);
    CHECK_IO_ERROR(fs_save(set, path), EACCES);
    check_file_holds(path, old);
    CHECK_EQ(chmod(path, S_IREAD | S_IWRITE), 0);
    CHECK_IO_ERROR(fs_save(set, "NUL"), EINVAL);
    CHECK_EQ(scratch_close(), 1);
    fs_free(old);
    fs_free(set);
}

static void a_file_open_without_delete_sharing_is_not_replaced(void) {
    scratch_open();
    const char *path = scratch_path("set");
    fs_set *old = progression_set(0, 1, 1, 4), *set = fs_new();
    CHECK_EQ(fs_save(old, path), FUSIONSET_OK);
    FILE *reader = fopen(path, "rb");
    CHECK(reader != NULL);
    CHECK_EQ(fs_save(set, path), FUSIONSET_ERR_IO);
    fclose(reader);
    check_file_holds(path, old);
    CHECK_EQ(scratch_close(), 1);
    fs_free(old);
    fs_free(set);
}

void system_file_tests(void) {
    RUN(a_name_is_utf8_and_may_pass_260_characters);
    RUN(a_read_only_file_and_a_device_are_refused);
    RUN(a_file_open_without_delete_sharing_is_not_replaced);
}

#endif
