// The C suite. All the files in this directory link into one program:
//
//     cc -std=c99 -Iinclude c-tests/*.c build/lib/libfusionset.a -pthread -lm -ldl
//
// If FUSIONSET_EXPECT_ISA is set, the library must have chosen that instruction set.

#include <stdio.h>

#include "harness.h"

void about_tests(void);
void algebra_tests(void);
void argument_tests(void);
void batch_tests(void);
void board_update_tests(void);
void conversion_tests(void);
void cursor_tests(void);
void damaged_view_tests(void);
void edge_tests(void);
void file_memory_tests(void);
void file_tests(void);
void frozen_format_tests(void);
void frozen_posix_tests(void);
void label_tests(void);
void map_and_board_specific_tests(void);
void mapping_tests(void);
void memory_tests(void);
void operation_tests(void);
void out_of_memory_tests(void);
void pop_tests(void);
void roaring_tests(void);
void serialization_tests(void);
void snapshot_history_tests(void);
void snapshot_out_of_memory_tests(void);
void snapshot_tests(void);
void stack_tests(void);
void system_file_tests(void);
void map_and_board_common_tests(void);
void thread_tests(void);
void trie_tests(void);
void view_out_of_memory_tests(void);
void view_tests(void);
void weight_tests(void);

int main(void) {
    // Flush each line, so that a crash loses no output and a forked child repeats none.
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    printf("fusionset %s on %s\n", fs_version(), fs_isa());

    about_tests();
    argument_tests();
    edge_tests();
    operation_tests();
    weight_tests();
    batch_tests();
    algebra_tests();
    conversion_tests();
    memory_tests();
    stack_tests();
    out_of_memory_tests();
    serialization_tests();
    label_tests();
    roaring_tests();
    file_tests();
    system_file_tests();
    map_and_board_common_tests();
    map_and_board_specific_tests();
    board_update_tests();
    cursor_tests();
    pop_tests();
    snapshot_tests();
    snapshot_history_tests();
    snapshot_out_of_memory_tests();
    view_tests();
    view_out_of_memory_tests();
    frozen_format_tests();
    frozen_posix_tests();
    file_memory_tests();
    damaged_view_tests();
    mapping_tests();
    thread_tests();
    trie_tests();
    return summarize();
}
