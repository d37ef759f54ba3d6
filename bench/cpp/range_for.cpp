// Times a range-for over a million random keys in fusionset::set and absl::btree_set.
//
//   g++ -std=c++17 -O2 -march=native -DNDEBUG range_for.cpp $(pkg-config --cflags --libs fusionset)

#include <absl/container/btree_set.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <fusionset.hpp>
#include <random>
#include <vector>

constexpr std::size_t key_count = 1'000'000;
constexpr int rounds = 101;

// Scans the set once, adds the nanoseconds a key to `times`, and returns the sum of the keys.
template <class Set>
[[gnu::noinline]] std::uint64_t scan(const Set& set, std::vector<double>& times) {
  const auto start = std::chrono::steady_clock::now();
  std::uint64_t sum = 0;
  for (const std::uint64_t key : set) sum += key;
  asm volatile("" : "+r"(sum) : : "memory");  // The sum is complete before the clock is read.
  const std::chrono::duration<double, std::nano> elapsed = std::chrono::steady_clock::now() - start;
  times.push_back(elapsed.count() / key_count);
  return sum;
}

static double median(std::vector<double> times) {
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

int main() {
  std::mt19937_64 random(1);
  std::vector<std::uint64_t> keys(key_count);
  for (auto& key : keys) key = random();

  fusionset::set<std::uint64_t> ours;
  absl::btree_set<std::uint64_t> theirs;
  for (const auto key : keys) ours.insert(key);
  for (const auto key : keys) theirs.insert(key);

  std::vector<double> our_times, their_times;
  for (int round = 0; round < rounds; ++round) {
    if (scan(ours, our_times) != scan(theirs, their_times)) {
      std::fputs("the sums differ\n", stderr);
      return 1;
    }
  }

  const double our_time = median(our_times), their_time = median(their_times);
  std::printf("| Range-for, %zu keys (%s) | Median ns a key | Time / absl's |\n", key_count, fs_isa());
  std::printf("|---|--:|--:|\n");
  std::printf("| `fusionset::set` | %.2f | %.2f |\n", our_time, our_time / their_time);
  std::printf("| `absl::btree_set` | %.2f | 1.00 |\n", their_time);
}
