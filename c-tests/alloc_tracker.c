// The tracking allocator that alloc_tracker.h declares.

#define _POSIX_C_SOURCE 200809L

#include "alloc_tracker.h"

#include <stdlib.h>
#include <string.h>

#include "harness.h"

#define MAX_ALIGN 64

#ifdef _WIN32
#include <malloc.h>
#define alloc_block(size) _aligned_malloc(size, MAX_ALIGN)
#define free_block _aligned_free
#else
static void *alloc_block(size_t size) {
    void *block;
    return posix_memalign(&block, MAX_ALIGN, size) == 0 ? block : NULL;
}
#define free_block free
#endif

// Stored just before each block, so that freeing can check the size and the alignment.
typedef struct {
    size_t size, align;
} block_header;

// A block has exactly the requested alignment and is filled with junk, to expose code that assumes
// more alignment or zeroed memory.
static void *tracked_alloc(void *ctx, size_t size, size_t align) {
    alloc_tracker *tracker = ctx;
    tracker->bad_calls +=
        size == 0 || align == 0 || align > MAX_ALIGN || (align & (align - 1)) != 0;
    void *base = tracker->allocs_left > 0 ? alloc_block(MAX_ALIGN + align + size) : NULL;
    if (base == NULL) return NULL;
    tracker->allocs_left--;
    tracker->live_bytes += size;
    if (tracker->live_bytes > tracker->peak_bytes) tracker->peak_bytes = tracker->live_bytes;
    char *block = (char *)base + MAX_ALIGN + align;
    memcpy(block - sizeof(block_header), &(block_header){size, align}, sizeof(block_header));
    return memset(block, 0xA5, size);
}

static void tracked_dealloc(void *ctx, void *ptr, size_t size, size_t align) {
    alloc_tracker *tracker = ctx;
    char *block = ptr;
    block_header header;
    memcpy(&header, block - sizeof header, sizeof header);
    tracker->bad_calls += header.size != size || header.align != align;
    tracker->live_bytes -= header.size;
    free_block(block - MAX_ALIGN - header.align);
}

void tracker_init(alloc_tracker *tracker) {
    *tracker = (alloc_tracker){.allocator = {tracked_alloc, tracked_dealloc, tracker},
                               .allocs_left = UNLIMITED};
}

void tracker_check_all_freed(const alloc_tracker *tracker) {
    CHECK_EQ(tracker->live_bytes, 0);
    CHECK_EQ(tracker->bad_calls, 0);
}
