// Tests fs_save and fs_load on POSIX systems: permissions, links, pipes and interrupted saves.

#define _XOPEN_SOURCE 700
#define _FILE_OFFSET_BITS 64

#include "harness.h"

#ifndef _WIN32

#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "generators.h"
#include "scratch.h"

static void permissions_carry_over_even_if_read_only(void) {
    static const mode_t modes[] = {0640, 0444, 0604, 0755};
    scratch_open();
    const char *path = scratch_path("set");
    fs_set *set = fs_new();
    CHECK_EQ(fs_save(set, path), FUSIONSET_OK);
    for (size_t i = 0; i < LENGTH(modes); i++) {
        struct stat file;
        CHECK_EQ(chmod(path, modes[i]), 0);
        CHECK_EQ(fs_insert(set, i), 1);
        CHECK_EQ(fs_save(set, path), FUSIONSET_OK);
        check_file_holds(path, set);
        CHECK_EQ(stat(path, &file), 0);
        CHECK_EQ(file.st_mode & 0777, modes[i]);
    }
    CHECK_EQ(scratch_close(), 1);
    fs_free(set);
}

static void chains_of_symbolic_links_are_followed(void) {
    char absolute[2048];
    scratch_open();
    strcpy(absolute, scratch_path("second"));
    CHECK_EQ(symlink(absolute, scratch_path("first")), 0);
    CHECK_EQ(symlink("./set", scratch_path("second")), 0);
    CHECK_EQ(symlink("loop", scratch_path("loop")), 0);
    fs_set *set = fs_new();
    // On the first pass, the file that the links lead to does not exist yet.
    for (uint64_t key = 0; key < 2; key++) {
        CHECK_EQ(fs_insert(set, key), 1);
        CHECK_EQ(fs_save(set, scratch_path("first")), FUSIONSET_OK);
        check_file_holds(scratch_path("set"), set);
    }
    CHECK_IO_ERROR(fs_save(set, scratch_path("loop")), ELOOP);
    CHECK_EQ(scratch_close(), 4);
    fs_free(set);
}

static void pipes_and_invalid_paths_are_refused(void) {
    static char long_name[5000];
    scratch_open();
    fs_set *set = fs_new(), *handle;
    CHECK_EQ(mkfifo(scratch_path("pipe"), 0600), 0);
    CHECK_IO_ERROR(fs_save(set, scratch_path("pipe")), EINVAL);
    CHECK_EQ(fs_save(set, scratch_path("set")), FUSIONSET_OK);
    CHECK_IO_ERROR(fs_save(set, scratch_path("set/set")), ENOTDIR);
    memset(long_name, 'x', sizeof long_name - 1);
    CHECK_IO_ERROR(fs_save(set, long_name), ENAMETOOLONG);
    CHECK_IO_ERROR(fs_load(long_name, NULL, &handle), ENAMETOOLONG);
    CHECK_EQ(scratch_close(), 2);
    fs_free(set);
}

// Forks a child that saves a large set over an old file, under a file size limit of half the new
// size. `on_limit` handles the child's SIGXFSZ. The child exits with the errno of its failure, or
// is killed if it stops. Checks that the old file is intact, and returns the child's wait status.
static int save_past_the_size_limit(uint32_t flags, void (*on_limit)(int)) {
    const char *path = scratch_path("set");
    fs_set *old = progression_set(flags, 1, 1, 100), *large = random_set(flags, NULL, WIDE, 20000);
    CHECK_EQ(fs_save(old, path), FUSIONSET_OK);

    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        rlim_t half = fs_serialized_size(large) / 2;
        signal(SIGXFSZ, on_limit);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){half, half});
        int cause = fs_save(large, path) == FUSIONSET_ERR_IO ? errno : 0;
        fs_free(old);
        fs_free(large);
        _exit(cause);
    }
    int status;
    CHECK_EQ(waitpid(child, &status, WUNTRACED), child);
    if (WIFSTOPPED(status)) {
        CHECK_EQ(kill(child, SIGKILL), 0);
        CHECK_EQ(waitpid(child, &status, 0), child);
    }
    check_file_holds(path, old);
    fs_free(old);
    fs_free(large);
    return status;
}

// Stops the child so that the parent kills it. If the child died of SIGXFSZ itself, valgrind would
// report its sets as leaks.
static void wait_to_be_killed(int cause) {
    (void)cause;
    raise(SIGSTOP);
}

static void a_kill_leaves_the_old_file_intact(uint32_t flags) {
    scratch_open();
    int status = save_past_the_size_limit(flags, wait_to_be_killed);
    CHECK(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
    scratch_close();
}

static void a_full_disk_leaves_the_old_file_and_nothing_else(uint32_t flags) {
    scratch_open();
    int status = save_past_the_size_limit(flags, SIG_IGN);
    CHECK(WIFEXITED(status));
    CHECK_EQ(WEXITSTATUS(status), EFBIG);
    CHECK_EQ(scratch_close(), 1);
}

void system_file_tests(void) {
    RUN(permissions_carry_over_even_if_read_only);
    RUN(chains_of_symbolic_links_are_followed);
    RUN(pipes_and_invalid_paths_are_refused);
    RUN_WITH_ALL_FLAGS(a_kill_leaves_the_old_file_intact);
    RUN_WITH_ALL_FLAGS(a_full_disk_leaves_the_old_file_and_nothing_else);
}

#endif
