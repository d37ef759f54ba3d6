// Running tests and checking conditions.
#ifndef HARNESS_H
#define HARNESS_H

#include <fusionset.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

// Ends the running test as a failure unless the condition holds. For the main thread only.
#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define CHECK_EQ(actual, expected) \
    check_equal(__FILE__, __LINE__, #actual, (uint64_t)(actual), (uint64_t)(expected))

// Checks a query such as fs_pred. Where there is no answer, the output must stay as it was.
#define CHECK_FINDS(query, set, argument, expected) \
    CHECK_ANSWER(query, set, argument, true, expected)
#define CHECK_NONE(query, set, argument) CHECK_ANSWER(query, set, argument, false, 0)
#define CHECK_ANSWER(query, set, argument, exists, expected)  \
    do {                                                      \
        uint64_t answer = UNTOUCHED;                          \
        CHECK_EQ(query(set, argument, &answer), exists);      \
        CHECK_EQ(answer, (exists) ? (expected) : UNTOUCHED);  \
    } while (0)

// What an output holds before a call, to show whether the call wrote it.
#define UNTOUCHED UINT64_C(0x5AFE5AFE5AFE5AFE)
extern fs_set *const UNTOUCHED_HANDLE;

#define RUN(test) run(#test, test)
#define RUN_WITH_ALL_FLAGS(test) run_with_all_flags(#test, test)

void run(const char *name, void (*test)(void));
void run_with_all_flags(const char *name, void (*test)(uint32_t flags));

// Prints the closing line, and returns the exit status.
int summarize(void);

void fail(const char *file, int line, const char *what);
void check_equal(const char *file, int line, const char *what, uint64_t actual, uint64_t expected);

#endif
