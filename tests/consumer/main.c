// A minimal C program, which shows that the header is found and the library links.

#include <fusionset.h>
#include <inttypes.h>
#include <stdio.h>

int main(void) {
    const uint64_t keys[] = {30, 10, 20};
    fs_set *set = fs_new();
    if (fs_insert_many(set, keys, 3, NULL) < 0) return 1;
    printf("fusionset %s: rank %" PRIu64 "\n", fs_version(), fs_rank(set, 25));
    fs_free(set);
    return 0;
}
