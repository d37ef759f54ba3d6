// Freezes containers, and makes views of them in each way that the library offers.
#ifndef VIEWS_H
#define VIEWS_H

#include "container_ops.h"

// The bytes of a frozen container. They start at an odd address, and end where their heap block
// does, so that valgrind detects an access past the end.
typedef struct {
    uint8_t *bytes, *block;
    size_t size;
} frozen_bytes;

frozen_bytes freeze_exactly(const container_ops *ops, const container *c);
void free_frozen(frozen_bytes frozen);

typedef enum {
    CHECKED_BUFFER, LAZY_BUFFER,
    // These need an open scratch directory, and only one such view may live at a time.
    CHECKED_FILE, LAZY_FILE,
    VIEW_SOURCE_COUNT
} view_source;

// A view, with a frozen copy of its container, which a view of a buffer borrows.
typedef struct {
    const container *handle;
    frozen_bytes frozen;
} owned_view;

owned_view make_view(const container_ops *ops, const container *c, view_source source,
                     const fs_allocator *allocator);
void end_view(const container_ops *ops, owned_view view);

// Returns a container with `n` random keys of each distribution and a run of `n` consecutive keys,
// so that its frozen blocks have many codings. Values and copies vary in width too.
container *varied_container(const container_ops *ops, const fs_allocator *allocator, size_t n);

#endif
