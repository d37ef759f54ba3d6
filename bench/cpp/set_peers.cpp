// Exposes the C and C++ sets to the benchmark, each as a struct of function pointers.
// src/peers/sets.rs declares the same struct.

#include <Judy.h>
#include <absl/container/btree_set.h>

#include "order_tree.hpp"

namespace {

template <class Set>
struct std_like {
  Set set;
  uint64_t insert(uint64_t key) { return set.insert(key).second; }
  uint64_t remove(uint64_t key) { return set.erase(key); }
  uint64_t contains(uint64_t key) { return set.find(key) != set.end(); }
  uint64_t pred(uint64_t key) {
    auto next = set.lower_bound(key);
    return next == set.begin() ? none : *--next;
  }
};

struct absl_set : std_like<absl::btree_set<uint64_t>> {
  uint64_t rank(uint64_t) { return none; }
  uint64_t select(uint64_t) { return none; }
};

struct pbds_set : std_like<order_tree<uint64_t>> {
  uint64_t rank(uint64_t key) { return set.order_of_key(key); }
  uint64_t select(uint64_t rank) { return *set.find_by_order(rank); }
};

// pb_ds has no multiset. The usual workaround is to pair each key with a serial number.
struct pbds_multiset {
  order_tree<std::pair<uint64_t, uint64_t>> set;
  uint64_t serial = 0;
  uint64_t insert(uint64_t key) { return set.insert({key, serial++}).second; }
  uint64_t remove(uint64_t key) {
    auto first = set.lower_bound({key, 0});
    if (first == set.end() || first->first != key) return 0;
    set.erase(first);
    return 1;
  }
  uint64_t contains(uint64_t key) {
    auto first = set.lower_bound({key, 0});
    return first != set.end() && first->first == key;
  }
  uint64_t pred(uint64_t key) {
    auto next = set.lower_bound({key, 0});
    return next == set.begin() ? none : (--next)->first;
  }
  uint64_t rank(uint64_t key) { return set.order_of_key({key, 0}); }
  uint64_t select(uint64_t rank) { return set.find_by_order(rank)->first; }
};

struct judy_set {
  Pvoid_t array = nullptr;
  ~judy_set() { Judy1FreeArray(&array, PJE0); }
  uint64_t insert(uint64_t key) { return Judy1Set(&array, key, PJE0); }
  uint64_t remove(uint64_t key) { return Judy1Unset(&array, key, PJE0); }
  uint64_t contains(uint64_t key) { return Judy1Test(array, key, PJE0); }
  uint64_t pred(Word_t key) { return Judy1Prev(array, &key, PJE0) ? key : none; }
  uint64_t rank(uint64_t key) { return key ? Judy1Count(array, 0, key - 1, PJE0) : 0; }
  uint64_t select(uint64_t rank) {
    Word_t key;
    return Judy1ByCount(array, rank + 1, &key, PJE0) ? key : none;
  }
};

}  // namespace

struct set_functions {
  void *(*create)();
  void (*destroy)(void *);
  uint64_t (*calls[6])(void *, uint64_t);
};

template <class Peer>
constexpr set_functions functions_of = {
    []() -> void * { return new Peer; },
    [](void *peer) { delete static_cast<Peer *>(peer); },
    {
        [](void *peer, uint64_t x) { return static_cast<Peer *>(peer)->insert(x); },
        [](void *peer, uint64_t x) { return static_cast<Peer *>(peer)->remove(x); },
        [](void *peer, uint64_t x) { return static_cast<Peer *>(peer)->pred(x); },
        [](void *peer, uint64_t x) { return static_cast<Peer *>(peer)->rank(x); },
        [](void *peer, uint64_t x) { return static_cast<Peer *>(peer)->select(x); },
        [](void *peer, uint64_t x) { return static_cast<Peer *>(peer)->contains(x); },
    },
};

extern "C" {
extern const set_functions JUDY = functions_of<judy_set>;
extern const set_functions PBDS = functions_of<pbds_set>;
extern const set_functions PBDS_MULTI = functions_of<pbds_multiset>;
extern const set_functions ABSL = functions_of<absl_set>;
}
