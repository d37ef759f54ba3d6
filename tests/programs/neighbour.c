// Shows that fusionset and another Rust static library, neighbour.rs, work in one program.

#include <fusionset.h>
#include <stdio.h>

bool neighbour_catches_a_panic(void);

int main(void) {
    fs_set *set = fs_new();
    printf("inserted %d, caught %d\n", fs_insert(set, 1), neighbour_catches_a_panic());
    fs_free(set);
    return 0;
}
