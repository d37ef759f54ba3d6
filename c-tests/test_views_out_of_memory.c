// Tests freezing, opening, loading and the calls on views when memory runs out. The tests fail the
// first allocation of a call, then the second, and so on until the call succeeds.

#include "alloc_tracker.h"
#include "harness.h"
#include "read_only.h"
#include "recorded_snapshot.h"
#include "scratch.h"
#include "views.h"

static alloc_tracker tracker;

// Repeats `call` with ever more allocations allowed, until it succeeds. Each failure must be for
// lack of memory, must leak nothing, and must leave `intact` true. The call must allocate.
#define FAIL_EACH_ALLOCATION(call, intact)                                    \
    do {                                                                      \
        size_t before = tracker.live_bytes, alloc_limit = 0;                  \
        int32_t status;                                                       \
        while (tracker.allocs_left = alloc_limit, (status = (call)) != 0) {   \
            tracker.allocs_left = UNLIMITED;                                  \
            CHECK_EQ(status, FUSIONSET_ERR_MEMORY);                           \
            CHECK_EQ(tracker.live_bytes, before);                             \
            CHECK(intact);                                                    \
            alloc_limit++;                                                    \
        }                                                                     \
        tracker.allocs_left = UNLIMITED;                                      \
        CHECK(alloc_limit > 0);                                               \
    } while (0)

// Checks that a call has made a handle with the contents of `c`, and ends that handle.
static void check_made(const container_ops *ops, const container *made, const container *c) {
    CHECK(is_unchanged(ops, (recorded_snapshot){made, fingerprint(ops, c)}));
    ops->release(made);
}

static bool holds_an_empty_container(const container_ops *ops, const char *path) {
    const container *view = NULL;
    bool empty = ops->open(path, 0, NULL, &view) == FUSIONSET_OK && ops->len(view) == 0;
    ops->release(view);
    return empty;
}

// Checks the calls that write `c`, which must use the tracker.
static void check_writers(const container_ops *ops, const container *c) {
    container *empty = varied_container(ops, NULL, 0);
    frozen_bytes frozen = freeze_exactly(ops, empty);
    const char *path = scratch_write("frozen", frozen.bytes, frozen.size);
    free_frozen(frozen);
    ops->free(empty);
    const container *view;
    FAIL_EACH_ALLOCATION(ops->save_frozen(c, path), holds_an_empty_container(ops, path));
    CHECK_EQ(ops->open(path, 0, NULL, &view), FUSIONSET_OK);
    check_made(ops, view, c);

    frozen = freeze_exactly(ops, c);
    size_t size = 0;
    tracker.allocs_left = 0;
    CHECK(ops->frozen_size(c, &size) == FUSIONSET_OK && size == frozen.size);
    FAIL_EACH_ALLOCATION(ops->freeze(c, frozen.bytes, size), ops->check(c));
    CHECK_EQ(ops->view(frozen.bytes, size, 0, NULL, &view), FUSIONSET_OK);
    check_made(ops, view, c);
    free_frozen(frozen);
}

static void a_failed_freeze_keeps_the_old_file(const container_ops *ops) {
    scratch_open();
    tracker_init(&tracker);
    container *c = varied_container(ops, &tracker.allocator, 200);
    check_writers(ops, c);
    owned_view view = make_view(ops, c, LAZY_BUFFER, &tracker.allocator);
    check_writers(ops, view.handle);
    end_view(ops, view);
    ops->free(c);
    tracker_check_all_freed(&tracker);
    CHECK_EQ(scratch_close(), 1);
}

static void a_failed_open_or_clone_makes_no_handle(const container_ops *ops) {
    const fs_allocator *allocator = &tracker.allocator;
    container *c = varied_container(ops, NULL, 200);
    frozen_bytes frozen = freeze_exactly(ops, c);
    scratch_open();
    tracker_init(&tracker);
    const char *path = scratch_write("frozen", frozen.bytes, frozen.size);
    for (uint32_t flags = 0; flags <= FUSIONSET_LAZY; flags += FUSIONSET_LAZY) {
        const container *view = NULL, *opened = NULL;
        container *clone = NULL;
        FAIL_EACH_ALLOCATION(ops->view(frozen.bytes, frozen.size, flags, allocator, &view), !view);
        FAIL_EACH_ALLOCATION(ops->open(path, flags, allocator, &opened), !opened);
        FAIL_EACH_ALLOCATION(ops->clone(view, &clone), !clone);
        check_made(ops, view, c);
        check_made(ops, opened, c);
        check_made(ops, clone, c);
    }
    tracker_check_all_freed(&tracker);
    CHECK_EQ(scratch_close(), 1);
    free_frozen(frozen);
    ops->free(c);
}

static void a_failed_load_makes_no_handle(const container_ops *ops) {
    container *c = varied_container(ops, NULL, 200), *loaded = NULL;
    scratch_open();
    tracker_init(&tracker);
    CHECK_EQ(ops->save(c, scratch_path("saved")), FUSIONSET_OK);
    FAIL_EACH_ALLOCATION(ops->load(scratch_path("saved"), &tracker.allocator, &loaded), !loaded);
    CHECK_EQ(ops->memory_usage(loaded), tracker.live_bytes);
    check_made(ops, loaded, c);
    tracker_check_all_freed(&tracker);
    CHECK_EQ(scratch_close(), 1);
    ops->free(c);
}

static void failed_algebra_on_views_makes_no_handle(void) {
    for (const container_ops *ops = SET_OPS; ops <= &SET_OPS[FUSIONSET_MULTI]; ops++) {
        tracker_init(&tracker);
        container *a = varied_container(ops, NULL, 100), *b = varied_container(ops, NULL, 100);
        owned_view left = make_view(ops, a, LAZY_BUFFER, &tracker.allocator);
        owned_view right = make_view(ops, b, LAZY_BUFFER, NULL);
        const fs_set *view_a = (const fs_set *)left.handle, *view_b = (const fs_set *)right.handle;
        for (size_t i = 0; i < LENGTH(OPERATIONS); i++) {
            fs_set *made = NULL, *expected;
            CHECK_EQ(OPERATIONS[i].make((fs_set *)a, (fs_set *)b, &expected), FUSIONSET_OK);
            FAIL_EACH_ALLOCATION(OPERATIONS[i].make(view_a, view_b, &made), !made);
            check_made(ops, (container *)made, (container *)expected);
            fs_free(expected);
        }
        end_view(ops, left);
        end_view(ops, right);
        ops->free(a);
        ops->free(b);
        tracker_check_all_freed(&tracker);
    }
}

void view_out_of_memory_tests(void) {
    RUN_WITH_FROZEN_OPS(a_failed_freeze_keeps_the_old_file);
    RUN_WITH_VIEW_OPS(a_failed_open_or_clone_makes_no_handle);
    RUN_WITH_ALL_OPS(a_failed_load_makes_no_handle);
    RUN(failed_algebra_on_views_makes_no_handle);
}
