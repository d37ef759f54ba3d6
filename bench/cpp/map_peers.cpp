// Exposes the C and C++ maps and boards to the benchmark, each as a struct of function pointers.
// src/peers/maps.rs declares the same struct. Only `put` is ever called with an absent key.

#include <Judy.h>
#include <absl/container/btree_map.h>

#include <unordered_map>

#include "order_tree.hpp"

namespace {

struct judy_map {
  Pvoid_t array = nullptr;
  ~judy_map() { JudyLFreeArray(&array, PJE0); }
  static Word_t &at(PPvoid_t slot) { return *reinterpret_cast<Word_t *>(slot); }
  uint64_t put(uint64_t key, uint64_t value) {
    uint64_t old = std::exchange(at(JudyLIns(&array, key, PJE0)), value);
    return old ? old : none;
  }
  uint64_t get(uint64_t key) { return at(JudyLGet(array, key, PJE0)); }
  uint64_t rank(uint64_t key) { return key ? JudyLCount(array, 0, key - 1, PJE0) : 0; }
  uint64_t select(uint64_t rank) {
    Word_t key, value = at(JudyLByCount(array, rank + 1, &key, PJE0));
    return key + value;
  }
  uint64_t remove(uint64_t key) {
    uint64_t old = get(key);
    JudyLDel(&array, key, PJE0);
    return old;
  }
};

// Put, get and remove for any map with the standard interface.
template <class Map>
struct std_like {
  Map map;
  uint64_t put(uint64_t key, uint64_t value) {
    auto [entry, is_new] = map.try_emplace(key, value);
    return is_new ? none : std::exchange(entry->second, value);
  }
  uint64_t get(uint64_t key) { return map.find(key)->second; }
  uint64_t remove(uint64_t key) {
    auto entry = map.find(key);
    uint64_t old = entry->second;
    map.erase(entry);
    return old;
  }
};

struct absl_map : std_like<absl::btree_map<uint64_t, uint64_t>> {
  uint64_t rank(uint64_t) { return none; }
  uint64_t select(uint64_t) { return none; }
};

struct pbds_board {
  std_like<std::unordered_map<uint64_t, uint64_t>> scores;
  order_tree<std::pair<uint64_t, uint64_t>> order;
  uint64_t put(uint64_t member, uint64_t score) {
    uint64_t old = scores.put(member, score);
    if (old != none) order.erase({old, member});
    order.insert({score, member});
    return old;
  }
  uint64_t get(uint64_t member) { return scores.get(member); }
  uint64_t rank(uint64_t member) { return order.order_of_key({get(member), member}); }
  uint64_t select(uint64_t rank) {
    auto [score, member] = *order.find_by_order(rank);
    return member + score;
  }
  uint64_t remove(uint64_t member) {
    uint64_t old = scores.remove(member);
    order.erase({old, member});
    return old;
  }
};

}  // namespace

struct map_functions {
  void *(*create)();
  void (*destroy)(void *);
  uint64_t (*calls[5])(void *, uint64_t, uint64_t);
};

template <class Peer>
constexpr map_functions functions_of = {
    []() -> void * { return new Peer; },
    [](void *peer) { delete static_cast<Peer *>(peer); },
    {
        [](void *peer, uint64_t x, uint64_t y) { return static_cast<Peer *>(peer)->put(x, y); },
        [](void *peer, uint64_t x, uint64_t) { return static_cast<Peer *>(peer)->get(x); },
        [](void *peer, uint64_t x, uint64_t) { return static_cast<Peer *>(peer)->rank(x); },
        [](void *peer, uint64_t x, uint64_t) { return static_cast<Peer *>(peer)->select(x); },
        [](void *peer, uint64_t x, uint64_t) { return static_cast<Peer *>(peer)->remove(x); },
    },
};

extern "C" {
extern const map_functions JUDY_MAP = functions_of<judy_map>;
extern const map_functions ABSL_MAP = functions_of<absl_map>;
extern const map_functions PBDS_BOARD = functions_of<pbds_board>;
}
