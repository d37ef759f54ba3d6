// Saves a set to PATH. Exits with 0, with the errno of an I/O error, or with 255 for any other
// fault.
//
//     save PATH               saves normally
//     save PATH sync ERRNO    makes fsync of a directory fail with that error
//     save PATH memory        saves and loads, failing each allocation of the process in turn

#define _DEFAULT_SOURCE

#include <errno.h>
#include <fusionset.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { UNEXPECTED = 255 };

static int directory_error;
static long allocs_left = -1;  // How many more allocations will succeed. Negative means no limit.

// Replaces the C library's fsync, so that syncing a directory can be made to fail.
int fsync(int descriptor) {
    struct stat file;
    if (directory_error != 0 && fstat(descriptor, &file) == 0 && S_ISDIR(file.st_mode)) {
        errno = directory_error;
        return -1;
    }
    return (int)syscall(SYS_fsync, descriptor);
}

// A bump allocator that replaces the C library's malloc. It never frees. Each block is preceded by
// its size, which realloc needs.
static void *bump_alloc(size_t size, size_t align) {
    static unsigned char heap[1 << 24];
    static size_t used;
    used += sizeof size;
    used += -(uintptr_t)(heap + used) % align;
    if (allocs_left == 0 || used + size > sizeof heap) return NULL;
    allocs_left -= allocs_left > 0;
    memcpy(heap + used - sizeof size, &size, sizeof size);
    used += size;
    return heap + used - size;
}

void *malloc(size_t size) { return bump_alloc(size, 16); }
void *calloc(size_t count, size_t size) { return bump_alloc(count * size, 16); }
void free(void *block) { (void)block; }

int posix_memalign(void **block, size_t align, size_t size) {
    return (*block = bump_alloc(size, align)) ? 0 : ENOMEM;
}

void *realloc(void *block, size_t size) {
    void *moved = bump_alloc(size, 16);
    size_t old;
    if (block == NULL || moved == NULL) return moved;
    memcpy(&old, (char *)block - sizeof old, sizeof old);
    return memcpy(moved, block, old < size ? old : size);
}

int main(int argc, char **argv) {
    if (argc > 3) directory_error = atoi(argv[3]);
    bool fail_allocs = argc == 3;
    fs_set *set = fs_new(), *loaded;
    for (uint64_t i = 0; i < 1000; i++) fs_insert(set, i * i);

    int32_t status;
    for (long limit = 0;; limit++) {
        allocs_left = fail_allocs ? limit : -1;
        status = fs_save(set, argv[1]);
        if (status == FUSIONSET_OK && fail_allocs) status = fs_load(argv[1], NULL, &loaded);
        if (status == FUSIONSET_ERR_MEMORY && fail_allocs) continue;
        if (status == FUSIONSET_OK && fail_allocs && (limit == 0 || !fs_equal(set, loaded))) {
            return UNEXPECTED;
        }
        return status == FUSIONSET_OK ? 0 : status == FUSIONSET_ERR_IO ? errno : UNEXPECTED;
    }
}
