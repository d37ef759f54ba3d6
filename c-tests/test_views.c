// Tests the calls on a view: each read answers as the container did, and each write is refused.

#include "changes.h"
#include "harness.h"
#include "read_only.h"
#include "recorded_snapshot.h"
#include "scratch.h"
#include "views.h"

// Arguments of varied_container that give no block, one block, a few, and enough for an index.
static const size_t SIZES[] = {0, 1, 20, 700};

static void check_same_position(const fs_cursor *actual, const fs_cursor *expected) {
    CHECK_EQ(actual->key, expected->key);
    CHECK_EQ(actual->value, expected->value);
    CHECK_EQ(actual->rank, expected->rank);
}

// Moves a cursor on each handle back from the end, and then forwards by steps and by leaps.
static void check_cursors(const container_ops *ops, const container *view, const container *c) {
    fs_cursor actual, expected;
    CHECK(!ops->seek_rank(view, ops->len(c), &actual));
    CHECK(!ops->seek_rank(c, ops->len(c), &expected));
    while (fs_cursor_prev(&expected)) {
        CHECK(fs_cursor_prev(&actual));
        check_same_position(&actual, &expected);
    }
    CHECK(!fs_cursor_prev(&actual));
    while (fs_cursor_next(&expected)) {
        CHECK(fs_cursor_next(&actual));
        uint64_t target = expected.key + random_below(300);
        CHECK_EQ(fs_cursor_advance(&actual, target), fs_cursor_advance(&expected, target));
        check_same_position(&actual, &expected);
    }
    CHECK(!fs_cursor_next(&actual));
}

static void a_view_answers_as_its_container_did(const container_ops *ops) {
    scratch_open();
    for (size_t s = 0; s < LENGTH(SIZES); s++) {
        container *c = varied_container(ops, NULL, SIZES[s]);
        for (view_source source = 0; source < VIEW_SOURCE_COUNT; source++) {
            CHECK_EQ(ops->label_keys(c, source), FUSIONSET_OK);
            owned_view view = make_view(ops, c, source, NULL);
            CHECK_EQ(ops->key_type(view.handle), source);
            CHECK_EQ(fingerprint(ops, view.handle), fingerprint(ops, c));
            check_cursors(ops, view.handle, c);
            check_same_answers(ops, view.handle, c, (source + s) % DISTRIBUTION_COUNT);
            CHECK(ops->check(view.handle));
            end_view(ops, view);
        }
        ops->free(c);
    }
    CHECK_EQ(scratch_close(), 1);
}

static void every_write_to_a_view_is_refused(const container_ops *ops) {
    scratch_open();
    for (size_t s = 0; s < LENGTH(SIZES); s++) {
        container *c = varied_container(ops, NULL, SIZES[s]);
        owned_view view = make_view(ops, c, s % VIEW_SOURCE_COUNT, NULL);
        const container *snapshot = NULL;
        CHECK_EQ(ops->snapshot((container *)view.handle, &snapshot), FUSIONSET_ERR_UNSUPPORTED);
        CHECK(snapshot == NULL);
        check_writes_are_refused(ops, view.handle, c);
        CHECK(is_unchanged(ops, (recorded_snapshot){view.handle, fingerprint(ops, c)}));
        end_view(ops, view);
        ops->free(c);
    }
    CHECK_EQ(scratch_close(), 1);
}

static void a_view_holds_only_its_handle_until_either_call_ends_it(const container_ops *ops) {
    container *small = varied_container(ops, NULL, 1), *large = varied_container(ops, NULL, 300);
    alloc_tracker tracker;
    scratch_open();
    for (view_source source = 0; source < VIEW_SOURCE_COUNT; source++) {
        tracker_init(&tracker);
        owned_view view = make_view(ops, small, source, &tracker.allocator);
        size_t handle_size = ops->memory_usage(view.handle);
        CHECK(handle_size > 0 && handle_size == tracker.live_bytes);
        end_view(ops, view);
        tracker_check_all_freed(&tracker);

        view = make_view(ops, large, source, &tracker.allocator);
        CHECK(ops->check(view.handle));
        CHECK(ops->memory_usage(view.handle) == handle_size && tracker.live_bytes == handle_size);
        ops->free((container *)view.handle);
        free_frozen(view.frozen);
        tracker_check_all_freed(&tracker);
    }
    CHECK_EQ(scratch_close(), 1);
    ops->free(small);
    ops->free(large);
}

static void copies_of_a_view_are_writable_and_outlive_it(const container_ops *ops) {
    alloc_tracker tracker;
    scratch_open();
    for (size_t s = 0; s < LENGTH(SIZES); s++) {
        tracker_init(&tracker);
        container *c = varied_container(ops, NULL, SIZES[s]), *copies[2];
        CHECK_EQ(ops->label_keys(c, FUSIONSET_KEYS_I64), FUSIONSET_OK);
        owned_view view = make_view(ops, c, s % VIEW_SOURCE_COUNT, &tracker.allocator);
        CHECK_EQ(ops->clone(view.handle, &copies[0]), FUSIONSET_OK);
        CHECK_EQ(ops->save(view.handle, scratch_path("saved")), FUSIONSET_OK);
        end_view(ops, view);
        CHECK_EQ(ops->load(scratch_path("saved"), NULL, &copies[1]), FUSIONSET_OK);
        CHECK_EQ(ops->memory_usage(copies[0]), tracker.live_bytes);
        for (size_t i = 0; i < LENGTH(copies); i++) {
            CHECK_EQ(fingerprint(ops, copies[i]), fingerprint(ops, c));
            replace_random_keys(ops, copies[i], WIDE, 30);
            CHECK(ops->check(copies[i]));
            ops->free(copies[i]);
        }
        tracker_check_all_freed(&tracker);
        ops->free(c);
    }
    CHECK_EQ(scratch_close(), 2);
}

static void a_view_keeps_the_multiset_flag_but_no_kind_of_node(uint32_t flags) {
    fs_set *set = random_set(flags, NULL, NARROW, 500), *clone;
    owned_view owned = make_view(SET_OPS, (container *)set, CHECKED_BUFFER, NULL);
    const fs_set *view = (const fs_set *)owned.handle;
    CHECK_EQ(fs_flags(view), flags & FUSIONSET_MULTI);
    CHECK_EQ(fs_clone(view, &clone), FUSIONSET_OK);
    CHECK_EQ(fs_flags(clone), flags & FUSIONSET_MULTI);
    CHECK(fs_equal(clone, set));
    end_view(SET_OPS, owned);
    fs_free(clone);
    fs_free(set);
}

static void invalid_arguments_are_refused(const container_ops *ops) {
    alloc_tracker tracker;
    tracker_init(&tracker);
    fs_allocator no_alloc = tracker.allocator, no_dealloc = tracker.allocator;
    no_alloc.alloc = NULL;
    no_dealloc.dealloc = NULL;
    container *c = varied_container(ops, NULL, 5);
    frozen_bytes frozen = freeze_exactly(ops, c);
    const container *view = (const container *)UNTOUCHED_HANDLE;
    size_t size = frozen.size;
    scratch_open();
    const char *path = scratch_write("frozen", frozen.bytes, size);
    const int32_t statuses[] = {ops->frozen_size(NULL, &size),
                                ops->freeze(NULL, frozen.bytes, frozen.size),
                                ops->freeze(c, NULL, frozen.size),
                                ops->freeze(c, NULL, 0),
                                ops->save_frozen(NULL, path),
                                ops->save_frozen(c, NULL),
                                ops->view(NULL, frozen.size, 0, NULL, &view),
                                ops->view(frozen.bytes, frozen.size, 0, NULL, NULL),
                                ops->view(frozen.bytes, frozen.size, 0, &no_alloc, &view),
                                ops->view(frozen.bytes, frozen.size, 0, &no_dealloc, &view),
                                ops->open(NULL, 0, NULL, &view),
                                ops->open(path, 0, NULL, NULL),
                                ops->open(path, 0, &no_alloc, &view),
                                ops->open(path, 0, &no_dealloc, &view)};
    for (size_t i = 0; i < LENGTH(statuses); i++) CHECK_EQ(statuses[i], FUSIONSET_ERR_ARGUMENT);
    CHECK_EQ(size, frozen.size);
    for (uint32_t bit = 1; bit != 0; bit <<= 1) {
        if (bit == FUSIONSET_LAZY) continue;
        for (uint32_t lazy = 0; lazy <= FUSIONSET_LAZY; lazy += FUSIONSET_LAZY) {
            CHECK_EQ(ops->view(frozen.bytes, size, bit | lazy, NULL, &view),
                     FUSIONSET_ERR_ARGUMENT);
            CHECK_EQ(ops->open(path, bit | lazy, NULL, &view), FUSIONSET_ERR_ARGUMENT);
        }
    }
    CHECK_EQ(ops->view(NULL, 0, 0, NULL, &view), FUSIONSET_ERR_FORMAT);
    CHECK(view == (const container *)UNTOUCHED_HANDLE);
    CHECK_EQ(ops->frozen_size(c, NULL), FUSIONSET_OK);
    CHECK_EQ(scratch_close(), 1);
    free_frozen(frozen);
    ops->free(c);
}

void view_tests(void) {
    RUN_WITH_VIEW_OPS(a_view_answers_as_its_container_did);
    RUN_WITH_VIEW_OPS(every_write_to_a_view_is_refused);
    RUN_WITH_VIEW_OPS(a_view_holds_only_its_handle_until_either_call_ends_it);
    RUN_WITH_VIEW_OPS(copies_of_a_view_are_writable_and_outlive_it);
    RUN_WITH_ALL_FLAGS(a_view_keeps_the_multiset_flag_but_no_kind_of_node);
    RUN_WITH_VIEW_OPS(invalid_arguments_are_refused);
}
