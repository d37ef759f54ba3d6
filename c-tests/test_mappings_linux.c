// Tests how fs_open maps a file, by the kernel's account in /proc.

#define _XOPEN_SOURCE 700

#include "harness.h"

#ifdef __linux__

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "scratch.h"
#include "views.h"

#define FILE_NAME "mapped.frozen"

// How many mappings of the file a process has, and how much of them is resident.
typedef struct {
    size_t mappings, shared_kb, private_kb;
} residency;

// The counts are all 0 if the process cannot be examined.
static residency residency_in(pid_t process) {
    residency found = {0, 0, 0};
    char line[4096];
    snprintf(line, sizeof line, "/proc/%ld/smaps", (long)process);
    FILE *smaps = fopen(line, "r");
    if (smaps == NULL) return found;
    for (bool in_mapping = false; fgets(line, sizeof line, smaps) != NULL;) {
        size_t kb;
        // A mapping starts with its address in lower case, and its fields start with capitals.
        if (line[0] < 'A' || line[0] > 'Z') {
            in_mapping = strstr(line, "/" FILE_NAME) != NULL;
            found.mappings += in_mapping;
        }
        if (in_mapping && sscanf(line, "Shared_%*s %zu", &kb) == 1) found.shared_kb += kb;
        if (in_mapping && sscanf(line, "Private_%*s %zu", &kb) == 1) found.private_kb += kb;
    }
    fclose(smaps);
    return found;
}

// Saves a frozen container in the scratch directory, and returns the file's size.
static size_t save_the_file(const container_ops *ops) {
    container *c = varied_container(ops, NULL, 1000);
    size_t size;
    CHECK_EQ(ops->frozen_size(c, &size), FUSIONSET_OK);
    CHECK_EQ(ops->save_frozen(c, scratch_path(FILE_NAME)), FUSIONSET_OK);
    ops->free(c);
    return size;
}

// Forks a child that opens the file, reads every page of it and stops. Returns the child once it
// has stopped, or -1 if it failed.
static pid_t start_reader(const container_ops *ops, const char *path) {
    pid_t child = fork();
    if (child == 0) {
        const container *view = NULL;
        if (ops->open(path, FUSIONSET_LAZY, NULL, &view) == FUSIONSET_OK && ops->check(view)) {
            raise(SIGSTOP);
        }
        _exit(1);
    }
    int status;
    bool stopped = child > 0 && waitpid(child, &status, WUNTRACED) == child && WIFSTOPPED(status);
    return stopped ? child : -1;
}

// The parent examines the readers, because qemu gives a process zeros for its own resident sizes.
// It checks nothing until they have ended, so that a failure leaves no process behind.
static void two_processes_share_the_pages_of_a_file(const container_ops *ops) {
    scratch_open();
    size_t size = save_the_file(ops);
    const char *path = scratch_path(FILE_NAME);
    pid_t readers[2];
    readers[0] = start_reader(ops, path);
    residency alone = residency_in(readers[0]);
    readers[1] = start_reader(ops, path);
    residency together[] = {residency_in(readers[0]), residency_in(readers[1])};
    for (size_t i = 0; i < LENGTH(readers); i++) {
        if (readers[i] > 0 && kill(readers[i], SIGKILL) == 0) waitpid(readers[i], NULL, 0);
    }

    // The kernel calls a page private for as long as only one process maps it.
    CHECK(alone.shared_kb == 0 && alone.private_kb * 1024 >= size);
    for (size_t i = 0; i < LENGTH(together); i++) {
        CHECK_EQ(together[i].shared_kb, alone.private_kb);
        CHECK_EQ(together[i].private_kb, 0);
    }
    CHECK_EQ(scratch_close(), 1);
}

static void a_release_or_a_refusal_unmaps_the_file(const container_ops *ops) {
    const container_ops *other = ops->is_set ? CONTAINER_OPS : SET_OPS;
    const container *view = NULL;
    scratch_open();
    save_the_file(ops);
    CHECK_EQ(ops->open(scratch_path(FILE_NAME), 0, NULL, &view), FUSIONSET_OK);
    CHECK_EQ(residency_in(getpid()).mappings, 1);
    ops->release(view);
    CHECK_EQ(other->open(scratch_path(FILE_NAME), 0, NULL, &view), FUSIONSET_ERR_FORMAT);
    CHECK_EQ(residency_in(getpid()).mappings, 0);
    CHECK_EQ(scratch_close(), 1);
}

void mapping_tests(void) {
    RUN_WITH_VIEW_OPS(two_processes_share_the_pages_of_a_file);
    RUN_WITH_VIEW_OPS(a_release_or_a_refusal_unmaps_the_file);
}

#else

void mapping_tests(void) {}

#endif
