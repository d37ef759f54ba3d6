// Saves a set to PATH. Exits with 0, with the errno of an I/O error, or with 255 for any other
// fault.
//
//     save PATH               saves normally
//     save PATH sync ERRNO    makes fsync of a directory fail with that error
//     save PATH chmod ERRNO   makes fchmod fail with that error
//     save PATH memory        freezes, opens, saves and loads, failing each allocation of the
//                             process in turn

#define _DEFAULT_SOURCE

#include <errno.h>
#include <fusionset.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "failing_malloc.h"

enum { UNEXPECTED = 255 };

static int directory_error, chmod_error;

// Replaces the C library's fsync, so that syncing a directory can be made to fail.
int fsync(int descriptor) {
    struct stat file;
    if (directory_error != 0 && fstat(descriptor, &file) == 0 && S_ISDIR(file.st_mode)) {
        errno = directory_error;
        return -1;
    }
    return (int)syscall(SYS_fsync, descriptor);
}

// Replaces the C library's fchmod, to imitate a file system that has no permissions of its own.
int fchmod(int descriptor, mode_t mode) {
    if (chmod_error != 0) {
        errno = chmod_error;
        return -1;
    }
    return (int)syscall(SYS_fchmod, descriptor, mode);
}

int main(int argc, char **argv) {
    if (argc > 3 && strcmp(argv[2], "sync") == 0) directory_error = atoi(argv[3]);
    if (argc > 3 && strcmp(argv[2], "chmod") == 0) chmod_error = atoi(argv[3]);
    bool fail_allocs = argc == 3;
    fs_set *set = fs_new(), *loaded;
    const fs_set *view;
    for (uint64_t i = 0; i < 1000; i++) fs_insert(set, i * i);

    int32_t status;
    for (long limit = 0;; limit++) {
        allocs_left = fail_allocs ? limit : -1;
        status = fail_allocs ? fs_save_frozen(set, argv[1]) : FUSIONSET_OK;
        if (status == FUSIONSET_OK && fail_allocs) status = fs_open(argv[1], 0, NULL, &view);
        if (status == FUSIONSET_OK) status = fs_save(set, argv[1]);
        if (status == FUSIONSET_OK && fail_allocs) status = fs_load(argv[1], NULL, &loaded);
        if (status == FUSIONSET_ERR_MEMORY && fail_allocs) continue;
        if (status == FUSIONSET_OK && fail_allocs && (limit == 0 || !fs_equal(set, loaded))) {
            return UNEXPECTED;
        }
        if (status == FUSIONSET_OK && fail_allocs && !fs_equal(set, view)) return UNEXPECTED;
        return status == FUSIONSET_OK ? 0 : status == FUSIONSET_ERR_IO ? errno : UNEXPECTED;
    }
}
