// An id allocator that always hands out the smallest free id, in O(log n) time for n taken ids.

#include <fusionset.h>
#include <inttypes.h>
#include <stdio.h>

#define FIRST_ID 1

static bool take_id(fs_set *taken, uint64_t *id) {
    return fs_next_absent(taken, FIRST_ID, id) == 1 && fs_insert(taken, *id) == 1;
}

int main(void) {
    fs_set *taken = fs_new();
    uint64_t id;
    if (taken == NULL) return 1;
    for (int i = 0; i < 1000; i++) {
        if (!take_id(taken, &id)) return 1;
    }

    puts("ids 1 to 1000 are taken; releasing 7, and 500 to 501");
    fs_remove(taken, 7);
    fs_remove_range(taken, 500, 501, NULL);
    for (int i = 0; i < 4; i++) {
        if (!take_id(taken, &id)) return 1;
        printf("took %" PRIu64 "\n", id);
    }
    fs_free(taken);
    return 0;
}
