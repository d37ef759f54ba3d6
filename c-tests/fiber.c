// The fiber that fiber.h declares.

#define _DEFAULT_SOURCE

#include "fiber.h"

#include "harness.h"

#ifdef __GLIBC__

#include <sys/mman.h>
#include <ucontext.h>

// On s390x, the ABI adds 160 bytes to every frame.
#ifdef __s390x__
enum { STACK_LIMIT = 28 << 10 };
#else
enum { STACK_LIMIT = 24 << 10 };
#endif
enum { GUARD = 64 << 10 };

// A stack overflow hits the inaccessible guard pages, and crashes the suite.
void run_on_a_small_fiber(void (*work)(void)) {
    static ucontext_t caller, fiber;
    char *guard = mmap(NULL, GUARD + STACK_LIMIT, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(guard != MAP_FAILED);
    CHECK_EQ(mprotect(guard + GUARD, STACK_LIMIT, PROT_READ | PROT_WRITE), 0);
    CHECK_EQ(getcontext(&fiber), 0);
    fiber.uc_stack.ss_sp = guard + GUARD;
    fiber.uc_stack.ss_size = STACK_LIMIT;
    fiber.uc_link = &caller;
    makecontext(&fiber, work, 0);
    CHECK_EQ(swapcontext(&caller, &fiber), 0);
    munmap(guard, GUARD + STACK_LIMIT);
}

#endif
