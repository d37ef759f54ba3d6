// An allocator that keeps accounts, and can be made to run out.
#ifndef ALLOC_TRACKER_H
#define ALLOC_TRACKER_H

#include <fusionset.h>

#define UNLIMITED SIZE_MAX

typedef struct {
    fs_allocator allocator;
    size_t bytes;      // Allocated and not yet freed.
    size_t allowance;  // How many more allocations will succeed.
    size_t misuses;    // Calls that broke the contract of fs_allocator.
} ledger;

void ledger_open(ledger *l);
// Checks that everything was given back, with the size and alignment that it was taken with.
void ledger_close(const ledger *l);

#endif
