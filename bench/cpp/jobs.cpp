// Times whole jobs through the shared library: timer queues, scans and intersections by cursor, and
// filling a board. Each row compares the job with Abseil, or with doing it by simpler calls.

#include <absl/container/btree_map.h>
#include <absl/container/btree_set.h>

#include <fusionset.hpp>
#include <memory>
#include <random>
#include <string>

#include "timing.hpp"

using keys = std::vector<u64>;

constexpr std::size_t million = 1'000'000;

static std::mt19937_64 random_bits(1);

static keys random_keys(std::size_t n, u64 max) {
  keys drawn(n);
  for (u64& key : drawn) key = std::uniform_int_distribution<u64>(0, max)(random_bits);
  return drawn;
}

static void print_header(const char* unit, const char* ours, const char* theirs) {
  std::printf("\n| ns per %s | %s | %s | speedup |\n|---|--:|--:|--:|\n", unit, ours, theirs);
}

static void print_row(const std::string& label, const std::vector<double>& ns) {
  std::printf("| %s | %.3g | %.3g | %.2fx |\n", label.c_str(), ns[0], ns[1], ns[1] / ns[0]);
}

// ---- Timer queues ----

struct c_queue {
  fs_map* map = nullptr;
  c_queue() { require(fs_map_create(0, nullptr, &map) == FUSIONSET_OK); }
  ~c_queue() { fs_map_free(map); }
  void put(u64 time, u64 id) { fs_map_put(map, time, id, nullptr); }
  fs_entry pop() {
    fs_entry first;
    fs_map_pop_min(map, &first);
    return first;
  }
};

template <class Map>
struct standard_queue {
  Map map;
  void put(u64 time, u64 id) { map.emplace(time, id); }
  fs_entry pop() {
    const auto first = map.begin();
    const fs_entry entry{first->first, first->second};
    map.erase(first);
    return entry;
  }
};

// Starts `size` timers. Each step then pops the first, and starts it again after the next of
// `delays`. The low bits of a key are the timer's number, so that no two keys are equal.
template <class Queue>
run run_timers(std::size_t size, const keys& delays) {
  constexpr int id_bits = 17;
  Queue queue;
  for (u64 id = 0; id < size; ++id) queue.put((delays[id] + id) << id_bits | id, id);
  return timed([&] {
    u64 sum = 0;
    for (const u64 delay : delays) {
      const fs_entry first = queue.pop();
      sum = sum * 3 + first.value;
      queue.put(first.key + (delay << id_bits), first.value);
    }
    return sum;
  });
}

template <class Queue>
void print_timer_rows(const char* name) {
  using absl_queue = standard_queue<absl::btree_map<u64, u64>>;
  const keys random_delays = random_keys(million, million), equal_delays(million, million);
  for (const keys* delays : {&random_delays, &equal_delays}) {
    for (const std::size_t size : {1'000, 100'000}) {
      const char* kind = delays == &random_delays ? " timers, random delays" : " timers, one delay";
      print_row(name + (", " + std::to_string(size)) + kind,
                compare(9, million,
                        {[&] { return run_timers<Queue>(size, *delays); },
                         [&] { return run_timers<absl_queue>(size, *delays); }}));
    }
  }
}

// ---- Cursors ----

using set_owner = std::unique_ptr<fs_set, decltype(&fs_free)>;

// Builds a set by single inserts, so that its leaves are scattered in memory and not full.
static set_owner set_of(const keys& source) {
  set_owner set(fs_new(), fs_free);
  for (const u64 key : source) require(fs_insert(set.get(), key) >= 0);
  return set;
}

static void print_scan_row(const char* label, const keys& source) {
  const set_owner ours = set_of(source);
  absl::btree_set<u64> theirs;
  for (const u64 key : source) theirs.insert(key);
  const auto by_cursor = [&] {
    u64 sum = 0;
    fs_cursor at;
    for (bool more = fs_seek(ours.get(), 0, &at); more; more = fs_cursor_next(&at)) sum += at.key;
    return sum;
  };
  const auto by_iterator = [&] {
    u64 sum = 0;
    for (const u64 key : theirs) sum += key;
    return sum;
  };
  print_row(label, compare(51, theirs.size(),
                           {[&] { return timed(by_cursor); }, [&] { return timed(by_iterator); }}));
}

// Both ways leapfrog: each set in turn skips to the other's key.
static void print_intersection_row(const char* label, const keys& left, const keys& right) {
  const set_owner a = set_of(left), b = set_of(right);
  const auto by_cursors = [&] {
    u64 sum = 0;
    fs_cursor x, y;
    bool more = fs_seek(a.get(), 0, &x) && fs_seek(b.get(), 0, &y);
    while (more && fs_cursor_advance(&y, x.key)) {
      if (x.key == y.key) sum += x.key;
      more = fs_cursor_advance(&x, y.key + (x.key == y.key));
    }
    return sum;
  };
  const auto by_searches = [&] {
    u64 sum = 0, x, y;
    bool more = fs_succ(a.get(), 0, &x);
    while (more && fs_succ(b.get(), x, &y)) {
      if (x == y) sum += x;
      more = fs_succ(a.get(), y + (x == y), &x);
    }
    return sum;
  };
  print_row(label,
            compare(15, right.size(),
                    {[&] { return timed(by_cursors); }, [&] { return timed(by_searches); }}));
}

// ---- Boards ----

template <class Fill>
run run_fill(Fill fill) {
  fs_board* board = nullptr;
  require(fs_board_create(nullptr, &board) == FUSIONSET_OK);
  run result = timed([&] { return fill(board), u64{0}; });
  fs_cursor at;
  for (bool more = fs_board_seek_rank(board, 0, &at); more; more = fs_cursor_next(&at)) {
    result.checksum = result.checksum * 3 + (at.key ^ at.value);
  }
  fs_board_free(board);
  return result;
}

static void print_fill_row(const char* label, const keys& members, const keys& scores) {
  const auto at_once = [&](fs_board* board) {
    fs_board_put_many(board, members.data(), scores.data(), members.size(), nullptr);
  };
  const auto one_by_one = [&](fs_board* board) {
    for (std::size_t i = 0; i < members.size(); ++i) {
      fs_board_put(board, members[i], scores[i], nullptr);
    }
  };
  print_row(label,
            compare(7, members.size(),
                    {[&] { return run_fill(at_once); }, [&] { return run_fill(one_by_one); }}));
}

// With an argument, it prints only the table of that name.
int main(int argc, char** argv) {
  const auto is_wanted = [&](const std::string& table) { return argc < 2 || table == argv[1]; };
  constexpr u64 any = ~u64{0} - 1;
  keys rising(million);
  for (std::size_t i = 0; i < million; ++i) rising[i] = i;
  std::printf("fusionset uses %s\n", fs_isa());

  if (is_wanted("queues")) {
    print_header("pop and put", "fusionset", "`absl::btree_map`");
    print_timer_rows<c_queue>("C");
    print_timer_rows<standard_queue<fusionset::map<u64, u64>>>("C++");
  }
  if (is_wanted("scans")) {
    print_header("key", "`fs_cursor_next`", "`absl::btree_set`");
    print_scan_row("random keys", random_keys(million, any));
    print_scan_row("rising ids", rising);
  }
  if (is_wanted("intersections")) {
    print_header("key of the second set", "`fs_cursor_advance`", "`fs_succ`");
    print_intersection_row("random keys", random_keys(million, any), random_keys(million, any));
    print_intersection_row("ids below 4 million", random_keys(million, 4 * million),
                           random_keys(million, 4 * million));
    print_intersection_row("random keys, 10^4 in the second set", random_keys(million, any),
                           random_keys(10'000, any));
  }
  if (is_wanted("boards")) {
    print_header("member", "`fs_board_put_many`", "`fs_board_put`");
    print_fill_row("random members and scores", random_keys(million, any),
                   random_keys(million, any));
    print_fill_row("rising ids, 10^5 scores", rising, random_keys(million, 99'999));
  }
}
