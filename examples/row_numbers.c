// Converts between the stored row numbers of a table and their numbers once deleted rows are
// skipped. FILE holds the deleted rows as a 32-bit or 64-bit Roaring bitmap.
//
//     row_numbers FILE 32|64 ROW...

#include <errno.h>
#include <fusionset.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

// Limits on the input. The rows need a limit of their own, because a few bytes of a bitmap can
// describe billions of them.
#define MAX_BYTES (64 << 20)
#define MAX_DELETED 1000000000

static uint8_t bytes[MAX_BYTES];

static int fail(const char *what, const char *why) {
    fprintf(stderr, "%s: %s\n", what, why);
    return 1;
}

static void show(const fs_set *deleted, uint64_t row) {
    uint64_t stored;
    printf("row %" PRIu64, row);
    if (fs_contains(deleted, row)) printf(" is deleted");
    else printf(" is now number %" PRIu64, row - fs_rank(deleted, row));
    if (fs_select_absent(deleted, row, &stored) == 1) {
        printf("; number %" PRIu64 " is stored as row %" PRIu64, row, stored);
    }
    putchar('\n');
}

int main(int argc, char **argv) {
    if (argc < 3) return fail("usage", "row_numbers FILE 32|64 ROW...");
    FILE *file = fopen(argv[1], "rb");
    if (file == NULL) return fail(argv[1], "cannot be opened");
    size_t size = fread(bytes, 1, sizeof bytes, file);
    if (!feof(file)) return fail(argv[1], "cannot be read, or has 64 MiB or more");
    fclose(file);

    fs_set *deleted;
    int32_t status = fs_from_roaring(bytes, size, atoi(argv[2]), MAX_DELETED, NULL, &deleted);
    if (status < 0) return fail(argv[1], fs_strerror(status));
    printf("%" PRIu64 " rows are deleted\n", fs_len(deleted));
    for (int i = 3; i < argc; i++) {
        char *end;
        errno = 0;
        uint64_t row = strtoull(argv[i], &end, 10);
        bool is_number = *argv[i] >= '0' && *argv[i] <= '9' && *end == '\0' && errno == 0;
        if (!is_number) return fail(argv[i], "not a row");
        show(deleted, row);
    }
    fs_free(deleted);
    return 0;
}
