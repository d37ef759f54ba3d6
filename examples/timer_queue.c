// A queue of repeating timers, as a map from each deadline to the number of its timer.

#include <fusionset.h>
#include <inttypes.h>
#include <stdio.h>

// A map has each key once. So a key is the deadline in its high bits, and then the first free slot,
// which tells apart the timers with one deadline.
enum { SLOT_BITS = 16 };

static bool start(fs_map *queue, uint64_t deadline, uint64_t timer) {
    uint64_t key;
    return fs_map_next_absent(queue, deadline << SLOT_BITS, &key) == 1 &&
           fs_map_put(queue, key, timer, NULL) == 1;
}

// Removing the cursor's own key is safe.
static void cancel(fs_map *queue, uint64_t timer) {
    fs_cursor at;
    for (bool more = fs_map_seek(queue, 0, &at); more; more = fs_cursor_next(&at)) {
        if (at.value == timer) fs_map_remove(queue, at.key, NULL);
    }
}

int main(void) {
    const uint64_t periods[] = {20, 30, 25};
    fs_map *queue;
    if (fs_map_create(0, NULL, &queue) < 0) return 1;
    for (uint64_t timer = 0; timer < 3; timer++) {
        if (!start(queue, periods[timer], timer)) return 1;
    }
    cancel(queue, 2);

    fs_entry first;
    for (int i = 0; i < 5 && fs_map_pop_min(queue, &first) == 1; i++) {
        uint64_t now = first.key >> SLOT_BITS, timer = first.value;
        printf("timer %" PRIu64 " fires at %" PRIu64 "\n", timer, now);
        if (!start(queue, now + periods[timer], timer)) return 1;
    }
    fs_map_free(queue);
    return 0;
}
