// The frozen bytes and the views that views.h declares.

#include "views.h"

#include <stdlib.h>

#include "generators.h"
#include "harness.h"
#include "scratch.h"

frozen_bytes freeze_exactly(const container_ops *ops, const container *c) {
    frozen_bytes frozen;
    size_t offset = 1 + 2 * random_below(8);
    CHECK_EQ(ops->frozen_size(c, &frozen.size), FUSIONSET_OK);
    CHECK((frozen.block = malloc(offset + frozen.size)) != NULL);
    frozen.bytes = frozen.block + offset;
    CHECK_EQ(ops->freeze(c, frozen.bytes, frozen.size), FUSIONSET_OK);
    return frozen;
}

void free_frozen(frozen_bytes frozen) { free(frozen.block); }

owned_view make_view(const container_ops *ops, const container *c, view_source source,
                     const fs_allocator *allocator) {
    frozen_bytes frozen = freeze_exactly(ops, c);
    const container *view = NULL;
    uint32_t flags = source == LAZY_BUFFER || source == LAZY_FILE ? FUSIONSET_LAZY : 0;
    if (source == CHECKED_FILE || source == LAZY_FILE) {
        const char *path = scratch_write("view", frozen.bytes, frozen.size);
        CHECK_EQ(ops->open(path, flags, allocator, &view), FUSIONSET_OK);
    } else {
        CHECK_EQ(ops->view(frozen.bytes, frozen.size, flags, allocator, &view), FUSIONSET_OK);
    }
    return (owned_view){view, frozen};
}

void end_view(const container_ops *ops, owned_view view) {
    ops->release(view.handle);
    free_frozen(view.frozen);
}

container *varied_container(const container_ops *ops, const fs_allocator *allocator, size_t n) {
    container *c = NULL;
    CHECK_EQ(ops->create(allocator, &c), FUSIONSET_OK);
    for (size_t i = 0; i < n; i++) {
        for (distribution dist = 0; dist < DISTRIBUTION_COUNT; dist++) {
            uint64_t key = random_key(dist);
            CHECK(ops->put(c, key, random_word() >> 14 * dist, NULL) >= 0);
        }
        uint64_t key = (UINT64_C(1) << 40) + i;
        CHECK(ops->put(c, key, 0, NULL) >= 0);
        if (ops == &SET_OPS[FUSIONSET_MULTI] && i % 500 == 9) {
            CHECK_EQ(fs_insert_copies((fs_set *)c, key, 300), FUSIONSET_OK);
        }
    }
    return c;
}
