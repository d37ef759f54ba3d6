// A fiber with the 24 KB of stack that fusionset.h promises to stay within. It needs makecontext,
// so it exists only with glibc.
#ifndef FIBER_H
#define FIBER_H

void run_on_a_small_fiber(void (*work)(void));

#endif
