// Times common C++ loops over fusionset's containers, and compares them with Abseil's B-trees.

#include <absl/container/btree_map.h>
#include <absl/container/btree_set.h>

#include <fusionset.hpp>
#include <random>

#include "timing.hpp"

using keys = std::vector<u64>;

constexpr std::size_t key_count = 1'000'000;

static u64 checksum(u64 key) { return key; }
static u64 checksum(const std::pair<const u64, u64>& entry) { return entry.first ^ entry.second; }

constexpr auto range_for = [](const auto& container) {
  u64 sum = 0;
  for (const auto& element : container) sum += checksum(element);
  return sum;
};

constexpr auto postfix = [](const auto& container) {
  u64 sum = 0;
  for (auto it = container.begin(); it != container.end(); it++) sum += checksum(*it);
  return sum;
};

constexpr auto reverse = [](const auto& container) {
  u64 sum = 0;
  for (auto it = container.rbegin(); it != container.rend(); ++it) sum += checksum(*it);
  return sum;
};

constexpr auto erase_begin = [](auto& container) {
  u64 sum = 0;
  for (; !container.empty(); container.erase(container.begin())) sum += checksum(*container.begin());
  return sum;
};

constexpr auto erase_loop = [](auto& container) {
  u64 sum = 0;
  for (auto it = container.begin(); it != container.end(); it = container.erase(it)) sum += checksum(*it);
  return sum;
};

// Returns a job that times `loop`. Whenever the container is empty, it is first refilled by single
// inserts.
template <class Container, class Loop>
std::function<run()> job_of(Container& container, const keys& source, Loop loop) {
  return [&container, &source, loop] {
    for (std::size_t i = container.empty() ? 0 : key_count; i < key_count; ++i) {
      if constexpr (std::is_class_v<typename Container::value_type>) {
        container.emplace(source[i], source[i] / 3);
      } else {
        container.insert(source[i]);
      }
    }
    return timed([&] { return loop(container); });
  };
}

template <class Ours, class Theirs, class Loop>
void print_cell(const keys& source, int rounds, Loop loop) {
  Ours ours;
  Theirs theirs;
  const auto ns =
      compare(rounds, key_count, {job_of(ours, source, loop), job_of(theirs, source, loop)});
  std::printf(" %.1f (%.1f) |", ns[0], ns[1]);
}

template <class Ours, class Theirs>
void print_row(const char* name, const keys& source) {
  std::printf("| %s |", name);
  print_cell<Ours, Theirs>(source, 51, range_for);
  print_cell<Ours, Theirs>(source, 51, postfix);
  print_cell<Ours, Theirs>(source, 51, reverse);
  print_cell<Ours, Theirs>(source, 7, erase_begin);
  print_cell<Ours, Theirs>(source, 7, erase_loop);
  std::puts("");
}

int main() {
  std::mt19937_64 random(1);
  keys scattered(key_count), rising(key_count);
  for (std::size_t i = 0; i < key_count; ++i) scattered[i] = random(), rising[i] = i;

  std::printf("| ns per key (absl's), %s | range-for | `it++` | reverse |", fs_isa());
  std::puts(" `erase(begin())` | `it = erase(it)` |\n|---|--:|--:|--:|--:|--:|");
  print_row<fusionset::set<u64>, absl::btree_set<u64>>("set, random", scattered);
  print_row<fusionset::set<u64>, absl::btree_set<u64>>("set, rising ids", rising);
  print_row<fusionset::multiset<u64>, absl::btree_multiset<u64>>("multiset, random", scattered);
  print_row<fusionset::map<u64, u64>, absl::btree_map<u64, u64>>("map, random", scattered);
}
