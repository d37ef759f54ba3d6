// A set, map or board of random keys, with a repeatable stream of updates that keeps its size.

#ifndef FUSIONSET_BENCH_WORKLOAD_HPP
#define FUSIONSET_BENCH_WORKLOAD_HPP

#include <fusionset.h>

#include <random>
#include <vector>

#include "timing.hpp"

// The value of a key in a map, or the score of a member. Its order is unrelated to the key's.
inline u64 value_of(u64 key) { return key * 0x9E3779B97F4A7C15; }

// These three give the calls on each type of container the same names.

template <std::uint32_t flags>
struct set_calls {
  using handle = fs_set;
  static int create(fs_set** out) { return fs_create(flags, nullptr, out); }
  static int insert(fs_set* set, u64 key) { return fs_insert(set, key); }
  static int remove(fs_set* set, u64 key) { return fs_remove(set, key); }
  static constexpr auto snapshot = fs_snapshot;
  static constexpr auto release = fs_release;
  static constexpr auto memory_usage = fs_memory_usage;
  static constexpr auto seek_rank = fs_seek_rank;
};

struct map_calls {
  using handle = fs_map;
  static int create(fs_map** out) { return fs_map_create(0, nullptr, out); }
  static int insert(fs_map* map, u64 key) { return fs_map_put(map, key, value_of(key), nullptr); }
  static int remove(fs_map* map, u64 key) { return fs_map_remove(map, key, nullptr); }
  static constexpr auto snapshot = fs_map_snapshot;
  static constexpr auto release = fs_map_release;
  static constexpr auto memory_usage = fs_map_memory_usage;
  static constexpr auto seek_rank = fs_map_seek_rank;
};

struct board_calls {
  using handle = fs_board;
  static int create(fs_board** out) { return fs_board_create(nullptr, out); }
  static int insert(fs_board* board, u64 member) {
    return fs_board_put(board, member, value_of(member), nullptr);
  }
  static int remove(fs_board* board, u64 member) { return fs_board_remove(board, member, nullptr); }
  static constexpr auto snapshot = fs_board_snapshot;
  static constexpr auto release = fs_board_release;
  static constexpr auto memory_usage = fs_board_memory_usage;
  static constexpr auto seek_rank = fs_board_seek_rank;
};

// Hashes the contents of a container or a snapshot, in order.
template <class Calls>
u64 checksum_of(const typename Calls::handle* container) {
  u64 sum = 0;
  fs_cursor at;
  for (bool more = Calls::seek_rank(container, 0, &at); more; more = fs_cursor_next(&at)) {
    sum = sum * 3 + (at.key ^ at.value);
  }
  return sum;
}

// Two workloads of one size have the same keys, and draw the same updates.
template <class Calls>
struct workload {
  using handle = typename Calls::handle;

  handle* container = nullptr;
  std::vector<u64> keys;  // The keys that the container has once every drawn update is applied.
  std::mt19937_64 random_bits{1};

  // Builds the container by single inserts, so that its leaves are scattered and not full.
  explicit workload(std::size_t size) : keys(size) {
    require(Calls::create(&container) == FUSIONSET_OK);
    for (u64& key : keys) require(Calls::insert(container, key = random_bits()) == 1);
  }
  workload(const workload&) = delete;
  workload& operator=(const workload&) = delete;
  ~workload() { Calls::release(container); }

  u64& random_key() { return keys[random_bits() % keys.size()]; }

  // Draws an even number of updates in advance, so that drawing them is not timed. They alternate
  // between a random key to remove and a new one to insert.
  std::vector<u64> draw_updates(std::size_t count) {
    std::vector<u64> updates;
    while (updates.size() < count) {
      u64& key = random_key();
      updates.push_back(key);
      updates.push_back(key = random_bits());
    }
    return updates;
  }

  void apply(const std::vector<u64>& updates, std::size_t index) {
    const u64 key = updates[index];
    require((index % 2 ? Calls::insert(container, key) : Calls::remove(container, key)) == 1);
  }

  const handle* snapshot() {
    const handle* taken = nullptr;
    require(Calls::snapshot(container, &taken) == FUSIONSET_OK);
    return taken;
  }

  u64 checksum() const { return checksum_of<Calls>(container); }
  double bytes() const { return static_cast<double>(Calls::memory_usage(container)); }
};

#endif  // FUSIONSET_BENCH_WORKLOAD_HPP
