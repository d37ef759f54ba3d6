#define _POSIX_C_SOURCE 200809L

#include "alloc_tracker.h"

#include <stdlib.h>
#include <string.h>

#include "harness.h"

#define MAX_ALIGN 64

#ifdef _WIN32
#include <malloc.h>
#define take_block(size) _aligned_malloc(size, MAX_ALIGN)
#define free_block _aligned_free
#else
static void *take_block(size_t size) {
    void *block;
    return posix_memalign(&block, MAX_ALIGN, size) == 0 ? block : NULL;
}
#define free_block free
#endif

// Kept just before each block.
typedef struct {
    size_t size, align;
} receipt;

// A block is aligned as asked and no better, and starts dirty, so that assuming more shows.
static void *ledger_alloc(void *ctx, size_t size, size_t align) {
    ledger *l = ctx;
    l->misuses += size == 0 || align == 0 || align > MAX_ALIGN || (align & (align - 1)) != 0;
    void *base = l->allowance > 0 ? take_block(MAX_ALIGN + align + size) : NULL;
    if (base == NULL) return NULL;
    l->allowance--;
    l->bytes += size;
    char *block = (char *)base + MAX_ALIGN + align;
    memcpy(block - sizeof(receipt), &(receipt){size, align}, sizeof(receipt));
    return memset(block, 0xA5, size);
}

static void ledger_dealloc(void *ctx, void *ptr, size_t size, size_t align) {
    ledger *l = ctx;
    char *block = ptr;
    receipt taken;
    memcpy(&taken, block - sizeof taken, sizeof taken);
    l->misuses += taken.size != size || taken.align != align;
    l->bytes -= taken.size;
    free_block(block - MAX_ALIGN - taken.align);
}

void ledger_open(ledger *l) {
    *l = (ledger){.allocator = {ledger_alloc, ledger_dealloc, l}, .allowance = UNLIMITED};
}

void ledger_close(const ledger *l) {
    CHECK_EQ(l->bytes, 0);
    CHECK_EQ(l->misuses, 0);
}
