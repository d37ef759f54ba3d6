// The selling side of an order book, as a multiset. Each key is a price, and its number of copies
// is the volume on offer at that price.

#include <fusionset.h>
#include <inttypes.h>
#include <stdio.h>

#define LEVELS 3

static void show_depth(const fs_set *asks) {
    printf("%" PRIu64 " prices, from the best:", fs_distinct(asks));
    // For the best bids, seek the last rank instead, and step with fs_cursor_prev.
    fs_cursor level;
    bool more = fs_seek(asks, 0, &level);
    for (int i = 0; more && i < LEVELS; i++, more = fs_cursor_next(&level)) {
        printf(" %" PRIu64 " at %" PRIu64 ";", level.value, level.key);
    }
    printf(" %" PRIu64 " below 1010\n", fs_rank(asks, 1010));
}

// Buys the cheapest `volume` units, or nothing if fewer are on offer. It finds the highest price
// that it must pay, takes everything below that price, and takes the remainder at that price.
static void buy(fs_set *asks, uint64_t volume) {
    uint64_t worst, cheaper = 0;
    if (volume == 0 || !fs_select(asks, volume - 1, &worst)) return;
    if (worst > 0) fs_remove_range(asks, 0, worst - 1, &cheaper);
    fs_remove_copies(asks, worst, volume - cheaper, NULL);
    printf("bought %" PRIu64 " at up to %" PRIu64 "\n", volume, worst);
}

int main(void) {
    const uint64_t orders[][2] = {
        {1002, 300}, {1001, 500}, {1005, 2000000}, {1020, 70}, {1002, 400}};
    fs_set *asks;
    if (fs_create(FUSIONSET_MULTI, NULL, &asks) < 0) return 1;
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++) {
        if (fs_insert_copies(asks, orders[i][0], orders[i][1]) < 0) return 1;
    }
    show_depth(asks);
    buy(asks, 1000);
    show_depth(asks);
    fs_free(asks);
    return 0;
}
