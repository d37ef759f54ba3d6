// The median and the 90th percentile of the last five samples. A multiset holds the window, since
// samples repeat, and fs_key_from_f64 turns doubles into keys of the same order.

#include <fusionset.h>
#include <stdio.h>

#define WINDOW 5

static double percentile(const fs_set *window, unsigned percent) {
    uint64_t key = 0;
    fs_select(window, fs_len(window) * percent / 100, &key);
    return fs_key_to_f64(key);
}

int main(void) {
    static const double samples[] = {1.5, -2.0, 1.5, 8.25, 3.0, 3.0, 40.0, 2.5, -0.5};
    uint64_t recent[WINDOW];
    size_t seen = 0;

    fs_set *window;
    if (fs_create(FUSIONSET_MULTI, NULL, &window) < 0) return 1;
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        uint64_t key;
        if (!fs_key_from_f64(samples[i], &key)) continue;  // Skip NaN, which has no key.
        if (seen >= WINDOW) fs_remove(window, recent[seen % WINDOW]);
        if (fs_insert(window, key) < 0) return 1;
        recent[seen++ % WINDOW] = key;
        if (seen >= WINDOW) {
            printf("median %g, p90 %g\n", percentile(window, 50), percentile(window, 90));
        }
    }
    fs_free(window);
    return 0;
}
