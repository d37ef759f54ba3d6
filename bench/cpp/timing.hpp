// Times several implementations of one job in interleaved rounds, and checks that they agree.

#ifndef FUSIONSET_BENCH_TIMING_HPP
#define FUSIONSET_BENCH_TIMING_HPP

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <vector>

using u64 = std::uint64_t;

inline void require(bool succeeded) {
  if (!succeeded) std::abort();
}

// Returns the value that has the given fraction of `values` below it.
inline double quantile(std::vector<double> values, double fraction) {
  std::sort(values.begin(), values.end());
  const auto rank = static_cast<std::size_t>(fraction * static_cast<double>(values.size()));
  return values[std::min(rank, values.size() - 1)];
}

inline double median(const std::vector<double>& values) { return quantile(values, 0.5); }

// One run of a job: how long it took, and a checksum of its answers.
struct run {
  double nanoseconds;
  u64 checksum;
};

// Times `work`, which returns the checksum.
template <class Work>
[[gnu::noinline]] run timed(Work work) {
  const auto start = std::chrono::steady_clock::now();
  u64 checksum = work();
  asm volatile("" : "+r"(checksum) : : "memory");  // Finish the sum before reading the clock.
  const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
  return {took.count(), checksum};
}

// Runs the jobs in turn for `rounds` rounds, and returns each one's median time for one of its
// `steps`. It exits if their checksums differ.
inline std::vector<double> compare(int rounds, std::size_t steps,
                                   const std::vector<std::function<run()>>& jobs) {
  std::vector<std::vector<double>> times(jobs.size());
  for (int round = 0; round < rounds; ++round) {
    u64 expected = 0;
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      const run result = jobs[i]();
      if (i > 0 && result.checksum != expected) {
        std::fputs("the answers differ\n", stderr);
        std::exit(1);
      }
      expected = result.checksum;
      times[i].push_back(result.nanoseconds / static_cast<double>(steps));
    }
  }
  std::vector<double> medians;
  for (const std::vector<double>& each : times) medians.push_back(median(each));
  return medians;
}

#endif  // FUSIONSET_BENCH_TIMING_HPP
