// Times the loops that C++ programs write over a container, beside Abseil's B-tree.

#include <absl/container/btree_map.h>
#include <absl/container/btree_set.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fusionset.hpp>
#include <random>
#include <vector>

using u64 = std::uint64_t;
using keys = std::vector<u64>;

constexpr std::size_t key_count = 1'000'000;

static u64 digest(u64 key) { return key; }
static u64 digest(const std::pair<const u64, u64>& entry) { return entry.first ^ entry.second; }

constexpr auto range_for = [](const auto& all) {
  u64 sum = 0;
  for (const auto& each : all) sum += digest(each);
  return sum;
};

constexpr auto postfix = [](const auto& all) {
  u64 sum = 0;
  for (auto it = all.begin(); it != all.end(); it++) sum += digest(*it);
  return sum;
};

constexpr auto reverse = [](const auto& all) {
  u64 sum = 0;
  for (auto it = all.rbegin(); it != all.rend(); ++it) sum += digest(*it);
  return sum;
};

constexpr auto erase_begin = [](auto& all) {
  u64 sum = 0;
  for (; !all.empty(); all.erase(all.begin())) sum += digest(*all.begin());
  return sum;
};

constexpr auto erase_loop = [](auto& all) {
  u64 sum = 0;
  for (auto it = all.begin(); it != all.end(); it = all.erase(it)) sum += digest(*it);
  return sum;
};

// A container, grown key by key whenever a loop has emptied it, and the times of its loops.
template <class Container>
struct runner {
  template <class Loop>
  [[gnu::noinline]] u64 run(const keys& source, Loop loop) {
    if (all.empty()) fill(source);
    const auto start = std::chrono::steady_clock::now();
    u64 sum = loop(all);
    asm volatile("" : "+r"(sum) : : "memory");  // The sum is complete before the clock is read.
    const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
    times.push_back(took.count() / key_count);
    return sum;
  }

  void fill(const keys& source) {
    for (const u64 key : source) {
      if constexpr (std::is_class_v<typename Container::value_type>) {
        all.emplace(key, key / 3);
      } else {
        all.insert(key);
      }
    }
  }

  double median() {
    std::sort(times.begin(), times.end());
    return times[times.size() / 2];
  }

  Container all;
  std::vector<double> times;
};

template <class Ours, class Theirs, class Loop>
void cell(const keys& source, int rounds, Loop loop) {
  runner<Ours> ours;
  runner<Theirs> theirs;
  for (int round = 0; round < rounds; ++round) {
    if (ours.run(source, loop) != theirs.run(source, loop)) {
      std::fputs("the sums differ\n", stderr);
      std::exit(1);
    }
  }
  std::printf(" %.1f (%.1f) |", ours.median(), theirs.median());
}

template <class Ours, class Theirs>
void row(const char* name, const keys& source) {
  std::printf("| %s |", name);
  cell<Ours, Theirs>(source, 51, range_for);
  cell<Ours, Theirs>(source, 51, postfix);
  cell<Ours, Theirs>(source, 51, reverse);
  cell<Ours, Theirs>(source, 7, erase_begin);
  cell<Ours, Theirs>(source, 7, erase_loop);
  std::puts("");
}

int main() {
  std::mt19937_64 random(1);
  keys scattered(key_count), rising(key_count);
  for (std::size_t i = 0; i < key_count; ++i) scattered[i] = random(), rising[i] = i;

  std::printf("| ns per key (absl's), %s | range-for | `it++` | reverse |", fs_isa());
  std::puts(" `erase(begin())` | `it = erase(it)` |\n|---|--:|--:|--:|--:|--:|");
  row<fusionset::set<u64>, absl::btree_set<u64>>("set, random", scattered);
  row<fusionset::set<u64>, absl::btree_set<u64>>("set, rising ids", rising);
  row<fusionset::multiset<u64>, absl::btree_multiset<u64>>("multiset, random", scattered);
  row<fusionset::map<u64, u64>, absl::btree_map<u64, u64>>("map, random", scattered);
}
