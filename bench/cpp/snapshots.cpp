// Measures what snapshots cost, through the shared library: taking one, querying one, updating a
// container that has some, the memory that they hold, and a writer's stalls during a save. Most
// rows compare with a control: a container that has had the same updates, and never a snapshot.

#include <time.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <string>
#include <thread>

#include "timing.hpp"
#include "workload.hpp"

constexpr std::size_t million = 1'000'000, updates_per_snapshot = 1'000;

using plain_set_calls = set_calls<0>;

// Calls `print(calls, name)` for each kind of container.
template <class Print>
void for_each_container(Print print) {
  print(plain_set_calls{}, "set");
  print(set_calls<FUSIONSET_MULTI>{}, "multiset");
  print(set_calls<FUSIONSET_FUSION>{}, "fusion set");
  print(map_calls{}, "map");
  print(board_calls{}, "board");
}

static void print_header(const std::string& rows, const std::vector<std::string>& columns) {
  std::string names = "| " + rows + " |", rule = "|---|";
  for (const std::string& column : columns) {
    names += " " + column + " |";
    rule += "--:|";
  }
  std::printf("\n%s\n%s\n", names.c_str(), rule.c_str());
}

enum class snapshots { none, periodic };

// Applies `count` updates, calls `after_each` after each of them, and returns the time taken. A
// periodic snapshot is released as soon as the next has been taken, or at the end.
template <class Calls, class Callback>
double update(workload<Calls>& work, std::size_t count, snapshots mode, Callback after_each) {
  const std::vector<u64> updates = work.draw_updates(count);
  const auto apply_all = [&] {
    const typename Calls::handle* latest = nullptr;
    for (std::size_t i = 0; i < count; ++i) {
      if (mode == snapshots::periodic && i % updates_per_snapshot == 0) {
        const auto* previous = latest;
        latest = work.snapshot();
        Calls::release(previous);
      }
      work.apply(updates, i);
      after_each();
    }
    Calls::release(latest);
    return u64{0};
  };
  return timed(apply_all).nanoseconds;
}

// ---- Taking and releasing ----

template <class Calls>
void print_taking_rows(const char* name) {
  constexpr std::size_t steps = 10'000;
  for (const std::size_t size : {10, 1'000, 1'000'000, 10'000'000}) {
    workload<Calls> work(size);
    const auto back_to_back = [&] {
      for (std::size_t i = 0; i < steps; ++i) Calls::release(work.snapshot());
      return u64{0};
    };
    // Each call is timed alone, so the time to read the clock is measured too, and subtracted.
    const auto around_an_update = [&] {
      const std::vector<u64> updates = work.draw_updates(steps);
      double total = 0;
      for (std::size_t i = 0; i < steps; ++i) {
        const typename Calls::handle* snapshot = nullptr;
        total += timed([&] { return snapshot = work.snapshot(), u64{0}; }).nanoseconds;
        work.apply(updates, i);
        total += timed([&] { return Calls::release(snapshot), u64{0}; }).nanoseconds;
        total -= 2 * timed([] { return u64{0}; }).nanoseconds;
      }
      return run{total, 0};
    };
    const auto ns = compare(15, steps, {[&] { return timed(back_to_back); }, around_an_update});
    std::printf("| %s, %zu keys | %.0f | %.0f |\n", name, size, ns[0], ns[1]);
  }
}

// ---- Queries ----

template <class Query>
void print_query_row(const std::string& label, const std::vector<const fs_set*>& sets,
                     const std::vector<u64>& arguments, Query query) {
  std::vector<std::function<run()>> jobs;
  for (const fs_set* set : sets) {
    jobs.push_back([&, set] {
      const auto ask_all = [&] {
        u64 sum = 0;
        for (const u64 argument : arguments) sum += query(set, argument);
        return sum;
      };
      ask_all();  // A set shares its nodes with its snapshot, so every job starts with warm caches.
      return timed(ask_all);
    });
  }
  const auto ns = compare(21, arguments.size(), jobs);
  std::printf("| %s | %.1f | %.1f | %.1f | %.2fx | %.2fx |\n", label.c_str(), ns[0], ns[1], ns[2],
              ns[0] / ns[1], ns[0] / ns[2]);
}

static void print_query_rows(const std::string& label, std::size_t updates) {
  workload<plain_set_calls> work(million), control(million);
  update(work, updates, snapshots::periodic, [] {});
  update(control, updates, snapshots::none, [] {});
  const fs_set* snapshot = work.snapshot();
  const std::vector<const fs_set*> sets{snapshot, work.container, control.container};
  std::vector<u64> keys(300'000), ranks(300'000);
  for (u64& key : keys) key = work.random_bits();
  for (u64& rank : ranks) rank = work.random_bits() % million;
  print_query_row("rank, " + label, sets, keys, fs_rank);
  print_query_row("select, " + label, sets, ranks, [](const fs_set* set, u64 rank) {
    u64 key;
    require(fs_select(set, rank, &key));
    return key;
  });
  fs_release(snapshot);
}

// ---- Updates ----

template <class Calls>
void print_update_row(Calls, const char* name) {
  constexpr std::size_t steps = 300'000;
  workload<Calls> work(million), control(million);
  const auto job = [](workload<Calls>& updated, snapshots mode) {
    const double ns = update(updated, steps, mode, [] {});
    return run{ns, updated.checksum()};
  };
  const auto ns = compare(9, steps,
                          {[&] { return job(work, snapshots::periodic); },
                           [&] { return job(control, snapshots::none); }});
  std::printf("| %s | %.0f | %.0f | %.2fx |\n", name, ns[0], ns[1], ns[0] / ns[1]);
}

// ---- Memory ----

// Applies 10^6 updates, and returns the most memory that the container held meanwhile.
template <class Calls>
double peak_bytes_during_updates(workload<Calls>& work, snapshots mode) {
  double peak = work.bytes();
  update(work, million, mode, [&] { peak = std::max(peak, work.bytes()); });
  return peak;
}

template <class Calls>
void print_memory_rows(Calls, const char* name) {
  workload<Calls> work(million), control(million);
  const double initial = work.bytes();
  const u64 initial_checksum = work.checksum();
  const auto print_row = [&](const char* phase, snapshots mode) {
    const double peak = peak_bytes_during_updates(work, mode);
    const double control_peak = peak_bytes_during_updates(control, snapshots::none);
    require(work.checksum() == control.checksum());
    std::printf("| %s, %s | %.2fx | %.2fx | %.2fx | %.2fx |\n", name, phase, peak / control_peak,
                work.bytes() / control.bytes(), peak / initial, work.bytes() / initial);
  };
  const auto* old = work.snapshot();
  print_row("under one old snapshot and many short ones", snapshots::periodic);
  require(checksum_of<Calls>(old) == initial_checksum);
  Calls::release(old);
  print_row("after the last release", snapshots::none);
}

// ---- Stalls ----

// The CPU time that the calling thread spends in `work`.
template <class Work>
double cpu_microseconds(Work work) {
  timespec start, end;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
  work();
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
  return static_cast<double>(end.tv_sec - start.tv_sec) * 1e6 +
         static_cast<double>(end.tv_nsec - start.tv_nsec) / 1e3;
}

// Gives a random member a new score, and returns the time taken.
static double timed_put(workload<board_calls>& work) {
  const u64 member = work.random_key(), score = work.random_bits();
  return cpu_microseconds(
      [&] { require(fs_board_put(work.container, member, score, nullptr) == 0); });
}

// Puts scores while another thread saves and releases `saved`. The puts go on after that, because it
// is the writer that frees a snapshot's nodes. Returns each call's time.
static std::vector<double> stalls_during_a_save(workload<board_calls>& work, const fs_board* saved,
                                                const char* path) {
  constexpr std::size_t puts_after_the_release = 100'000;
  std::vector<double> stalls;
  std::atomic<bool> released{false};
  std::thread saver([&] {
    require(fs_board_save(saved, path) == FUSIONSET_OK);
    fs_board_release(saved);
    released = true;
  });
  while (!released) stalls.push_back(timed_put(work));
  for (std::size_t i = 0; i < puts_after_the_release; ++i) stalls.push_back(timed_put(work));
  saver.join();
  return stalls;
}

static void print_stall_rows() {
  const std::string path = std::filesystem::temp_directory_path() /
                           ("fusionset-bench-" + std::to_string(getpid()) + ".board");
  workload<board_calls> work(2 * million), control(2 * million), neighbour(2 * million);
  std::vector<double> longest[3], tail[3], puts, saves, clones;
  for (int round = 0; round < 31; ++round) {
    const u64 before = work.checksum();
    const fs_board* snapshot = nullptr;
    const double taking = cpu_microseconds([&] { snapshot = work.snapshot(); });
    std::vector<double> stalls[3] = {stalls_during_a_save(work, snapshot, path.c_str())};
    require(control.checksum() == before);
    while (stalls[1].size() < stalls[0].size()) stalls[1].push_back(timed_put(control));
    stalls[0].push_back(taking);
    puts.push_back(static_cast<double>(stalls[1].size()));

    fs_board *loaded = nullptr, *clone = nullptr;
    require(fs_board_load(path.c_str(), nullptr, &loaded) == FUSIONSET_OK);
    require(checksum_of<board_calls>(loaded) == before);
    saves.push_back(cpu_microseconds(
        [&] { require(fs_board_save(control.container, path.c_str()) == FUSIONSET_OK); }));
    clones.push_back(cpu_microseconds(
        [&] { require(fs_board_clone(control.container, &clone) == FUSIONSET_OK); }));
    fs_board_free(clone);

    // This writer has no snapshot, so it shows what the machine adds when any thread saves.
    stalls[2] = stalls_during_a_save(neighbour, loaded, path.c_str());
    for (const int i : {0, 1, 2}) {
      longest[i].push_back(quantile(stalls[i], 1));
      tail[i].push_back(quantile(stalls[i], 0.9999));
    }
  }
  std::filesystem::remove(path);
  require(work.checksum() == control.checksum());

  const auto print_row = [&](const char* label, double stall, double percentile) {
    std::printf("| %s | %.1f | %.1f | %.2fx |\n", label, stall, percentile,
                stall / median(longest[1]));
  };
  print_row("no save", median(longest[1]), median(tail[1]));
  print_row("another thread saves a snapshot", median(longest[0]), median(tail[0]));
  print_row("another thread saves an unrelated board", median(longest[2]), median(tail[2]));
  for (const auto& [label, times] : {std::pair{"a save", saves}, std::pair{"a clone", clones}}) {
    std::printf("| %s under a lock | %.0f | | %.0fx |\n", label, median(times),
                median(times) / median(longest[1]));
  }
  std::printf("\nThe median round has %.0f puts.\n", median(puts));
}

// With an argument, it prints only the table of that name.
int main(int argc, char** argv) {
  bool printed = false;
  const auto is_wanted = [&](const std::string& table) {
    return (argc < 2 || table == argv[1]) && (printed = true);
  };
  std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);
  std::printf("fusionset uses %s\n", fs_isa());

  if (is_wanted("taking")) {
    print_header("ns to take and release a snapshot", {"back to back", "around an update"});
    print_taking_rows<plain_set_calls>("set");
    print_taking_rows<map_calls>("map");
    print_taking_rows<board_calls>("board");
  }
  if (is_wanted("queries")) {
    print_header("ns per query",
                 {"snapshot", "its set", "control", "snapshot / set", "snapshot / control"});
    print_query_rows("first snapshot", 0);
    print_query_rows("after 10^6 updates under snapshots", million);
  }
  if (is_wanted("updates")) {
    print_header("ns per update", {"a snapshot every 1,000", "control", "slowdown"});
    for_each_container([](auto calls, const char* name) { print_update_row(calls, name); });
  }
  if (is_wanted("memory")) {
    print_header("memory through 10^6 updates",
                 {"peak / control", "final / control", "peak / initial", "final / initial"});
    for_each_container([](auto calls, const char* name) { print_memory_rows(calls, name); });
  }
  if (is_wanted("stalls")) {
    print_header("microseconds of CPU time, 2 million members",
                 {"longest stall", "p99.99", "longest / no save"});
    print_stall_rows();
  }
  if (!printed) std::fputs("usage: snapshots [taking|queries|updates|memory|stalls]\n", stderr);
  return printed ? 0 : 2;
}
