// Converts between the stored row numbers of a table and their numbers once deleted rows are
// skipped. FILE holds the deleted rows as a 32-bit or 64-bit Roaring bitmap, or as a frozen set.
// A bitmap is converted on every run. The option -o saves it as a frozen set, which later runs
// query where it lies, sharing its pages.
//
//     row_numbers [-o FROZEN_FILE] FILE 32|64|frozen ROW...

#include <errno.h>
#include <fusionset.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Limits on a bitmap. The rows need a limit of their own, because a few bytes of a bitmap can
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

// Returns NULL if `status` is a success, and otherwise what went wrong.
static const char *problem_of(int32_t status) {
    return status >= 0 ? NULL : status == FUSIONSET_ERR_IO ? strerror(errno) : fs_strerror(status);
}

static const char *read_rows(const char *path, const char *format, const fs_set **rows) {
    if (strcmp(format, "frozen") == 0) return problem_of(fs_open(path, 0, NULL, rows));
    FILE *file = fopen(path, "rb");
    if (file == NULL) return strerror(errno);
    size_t size = fread(bytes, 1, sizeof bytes, file);
    if (!feof(file)) return "cannot be read, or has 64 MiB or more";
    fclose(file);

    fs_set *set = NULL;
    int32_t status = fs_from_roaring(bytes, size, atoi(format), MAX_DELETED, NULL, &set);
    *rows = set;
    return problem_of(status);
}

int main(int argc, char **argv) {
    const char *output = argc > 2 && strcmp(argv[1], "-o") == 0 ? argv[2] : NULL;
    if (output != NULL) argc -= 2, argv += 2;
    if (argc < 3) return fail("usage", "row_numbers [-o FROZEN_FILE] FILE 32|64|frozen ROW...");

    const fs_set *deleted;
    const char *problem = read_rows(argv[1], argv[2], &deleted);
    if (problem != NULL) return fail(argv[1], problem);
    if (fs_flags(deleted) & FUSIONSET_MULTI) return fail(argv[1], "is a multiset, not a set");
    if (output != NULL) problem = problem_of(fs_save_frozen(deleted, output));
    if (problem != NULL) return fail(output, problem);

    printf("%" PRIu64 " rows are deleted\n", fs_len(deleted));
    for (int i = 3; i < argc; i++) {
        char *end;
        errno = 0;
        uint64_t row = strtoull(argv[i], &end, 10);
        bool is_number = *argv[i] >= '0' && *argv[i] <= '9' && *end == '\0' && errno == 0;
        if (!is_number) return fail(argv[i], "not a row");
        show(deleted, row);
    }
    fs_release(deleted);
    return 0;
}
