// Tests frozen files on POSIX systems: pipes, devices, and files that are replaced or deleted.

#define _XOPEN_SOURCE 700
#define _FILE_OFFSET_BITS 64

#include "harness.h"

#ifndef _WIN32

#include <sys/stat.h>
#include <unistd.h>

#include "recorded_snapshot.h"
#include "scratch.h"
#include "views.h"

// The pipe has no other end, so a call that waits for one hangs the suite.
static void pipes_and_devices_are_refused(const container_ops *ops) {
    container *c = varied_container(ops, NULL, 1), *loaded = NULL;
    const container *view = NULL;
    scratch_open();
    CHECK_EQ(mkfifo(scratch_path("pipe"), 0600), 0);
    CHECK_IO_ERROR(ops->save_frozen(c, scratch_path("pipe")), EINVAL);
    for (uint32_t flags = 0; flags <= FUSIONSET_LAZY; flags += FUSIONSET_LAZY) {
        CHECK_IO_ERROR(ops->open(scratch_path("pipe"), flags, NULL, &view), EINVAL);
        CHECK_IO_ERROR(ops->open("/dev/null", flags, NULL, &view), EINVAL);
    }
    // Loading reads a device as it reads a file, and finds this one empty.
    CHECK_EQ(ops->load("/dev/null", NULL, &loaded), FUSIONSET_ERR_FORMAT);
    CHECK(view == NULL && loaded == NULL);
    CHECK_EQ(scratch_close(), 1);
    ops->free(c);
}

// The views are lazy, so they read most of their pages only after their files have gone.
static void a_view_survives_the_replacement_or_deletion_of_its_file(const container_ops *ops) {
    static const size_t sizes[] = {500, 20, 300};
    recorded_snapshot views[LENGTH(sizes)];
    scratch_open();
    const char *path = scratch_path("frozen");
    for (size_t i = 0; i < LENGTH(sizes); i++) {
        container *c = varied_container(ops, NULL, sizes[i]);
        views[i] = (recorded_snapshot){NULL, fingerprint(ops, c)};
        CHECK_EQ(ops->save_frozen(c, path), FUSIONSET_OK);
        CHECK_EQ(ops->open(path, FUSIONSET_LAZY, NULL, &views[i].handle), FUSIONSET_OK);
        ops->free(c);
    }
    // A view may even be saved over its own file.
    CHECK_EQ(ops->save_frozen(views[2].handle, path), FUSIONSET_OK);
    check_and_release(ops, &views[2]);
    CHECK_EQ(ops->open(path, FUSIONSET_LAZY, NULL, &views[2].handle), FUSIONSET_OK);
    CHECK_EQ(unlink(path), 0);
    CHECK_EQ(scratch_close(), 0);
    for (size_t i = 0; i < LENGTH(views); i++) check_and_release(ops, &views[i]);
}

void frozen_posix_tests(void) {
    RUN_WITH_VIEW_OPS(pipes_and_devices_are_refused);
    RUN_WITH_VIEW_OPS(a_view_survives_the_replacement_or_deletion_of_its_file);
}

#else

void frozen_posix_tests(void) {}

#endif
