// fs_save and fs_load.

#define _XOPEN_SOURCE 700

#include <errno.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness.h"
#include "keys.h"
#include "scratch.h"

#define CHECK_IO_ERROR(call, cause)       \
    do {                                  \
        errno = 0;                        \
        CHECK_EQ(call, FUSIONSET_ERR_IO); \
        CHECK_EQ(errno, cause);           \
    } while (0)

static void check_file_holds(const char *path, const fs_set *set) {
    fs_set *loaded;
    CHECK_EQ(fs_load(path, NULL, &loaded), FUSIONSET_OK);
    CHECK(fs_equal(loaded, set));
    CHECK_EQ(fs_flags(loaded), fs_flags(set));
    fs_free(loaded);
}

static void saving_replaces_the_file_and_keeps_its_permissions(uint32_t flags) {
    scratch_open();
    const char *path = scratch_path("set");
    fs_set *first = random_set(flags, NULL, WIDE, 10000), *second = progression(flags, 1, 1, 4);
    CHECK_EQ(fs_save(first, path), FUSIONSET_OK);
    check_file_holds(path, first);

    struct stat file;
    CHECK_EQ(chmod(path, 0640), 0);
    CHECK_EQ(fs_save(second, path), FUSIONSET_OK);
    check_file_holds(path, second);
    CHECK_EQ(stat(path, &file), 0);
    CHECK_EQ(file.st_mode & 0777, 0640);
    CHECK_EQ(file.st_size, fs_serialized_size(second));
    CHECK_EQ(scratch_close(), 1);
    fs_free(first);
    fs_free(second);
}

static void a_failure_names_its_cause(void) {
    scratch_open();
    fs_set *set = progression(0, 1, 1, 4), *handle = UNTOUCHED_HANDLE;
    CHECK_EQ(fs_save(set, scratch_path("set")), FUSIONSET_OK);
    CHECK_IO_ERROR(fs_save(set, scratch_path("missing/set")), ENOENT);
    CHECK_IO_ERROR(fs_save(set, scratch_path("set/set")), ENOTDIR);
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

// Saves over an old file from a child that may write only half of the new one, checks that the old
// one is whole, and returns the child's wait status. It exits with the errno of the failure.
static int save_past_the_size_limit(uint32_t flags, void (*on_limit)(int)) {
    const char *path = scratch_path("set");
    fs_set *old = progression(flags, 1, 1, 100), *large = random_set(flags, NULL, WIDE, 20000);
    CHECK_EQ(fs_save(old, path), FUSIONSET_OK);

    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        rlim_t half = fs_serialized_size(large) / 2;
        signal(SIGXFSZ, on_limit);
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){half, half});
        int cause = fs_save(large, path) == FUSIONSET_ERR_IO ? errno : 0;
        fs_free(old);
        fs_free(large);
        _exit(cause);
    }
    int status;
    CHECK_EQ(waitpid(child, &status, 0), child);
    check_file_holds(path, old);
    fs_free(old);
    fs_free(large);
    return status;
}

static void a_kill_leaves_the_old_file_whole(uint32_t flags) {
    scratch_open();
    int status = save_past_the_size_limit(flags, SIG_DFL);
    CHECK(WIFSIGNALED(status) && WTERMSIG(status) == SIGXFSZ);
    scratch_close();
}

static void a_full_disk_leaves_the_old_file_and_nothing_else(uint32_t flags) {
    scratch_open();
    int status = save_past_the_size_limit(flags, SIG_IGN);
    CHECK(WIFEXITED(status));
    CHECK_EQ(WEXITSTATUS(status), EFBIG);
    CHECK_EQ(scratch_close(), 1);
}

void file_tests(void) {
    RUN_WITH_ALL_FLAGS(saving_replaces_the_file_and_keeps_its_permissions);
    RUN(a_failure_names_its_cause);
    RUN_WITH_ALL_FLAGS(a_kill_leaves_the_old_file_whole);
    RUN_WITH_ALL_FLAGS(a_full_disk_leaves_the_old_file_and_nothing_else);
}
