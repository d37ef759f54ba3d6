// Tests changes that run out of memory while a snapshot lives. Each must throw std::bad_alloc, lose
// nothing, and leave the container's iterators right.

#include <new>
#include <vector>

#include "harness.hpp"

namespace {

using int_map = fusionset::map<int, int>;
using int_board = fusionset::leaderboard<int>;

constexpr int key_count = 6000;

// The keys are far enough apart to fill many leaves.
constexpr int key_at(int index) { return 1 + 1002 * index; }

// How many more allocations of the C library will succeed. Negative means no limit.
long allocations_left = -1;

void* allocate(void*, std::size_t size, std::size_t align) {
  if (allocations_left == 0) return nullptr;
  if (allocations_left > 0) --allocations_left;
  return ::operator new(size, std::align_val_t{align}, std::nothrow);
}

void deallocate(void*, void* block, std::size_t, std::size_t align) {
  ::operator delete(block, std::align_val_t{align});
}

// The containers take no allocator, so this gives one a C handle that has the allocator above. It
// is the only use of the wrapper's internals in the suite.
template <class Container>
struct with_failing_allocator : Container {
  with_failing_allocator() {
    const fs_allocator allocator{allocate, deallocate, nullptr};
    this->adopt_handle([&](auto out) {
      if constexpr (std::is_same_v<Container, int_board>) {
        return fs_board_create(&allocator, out);
      } else if constexpr (std::is_same_v<Container, int_map>) {
        return fs_map_create(0, &allocator, out);
      } else {
        return fs_create(std::is_same_v<Container, int_set> ? 0 : FUSIONSET_MULTI, &allocator, out);
      }
    });
  }
};

// Returns a container of `count` keys. A multiset has three copies of each. In a map each key is
// its own value, and on a board each member is its own score.
template <class Container>
Container filled(int count = key_count) {
  Container container = with_failing_allocator<Container>();
  for (int i = 0; i < count; ++i) {
    if constexpr (std::is_same_v<Container, int_set>) {
      container.insert(key_at(i));
    } else if constexpr (std::is_same_v<Container, int_multiset>) {
      container.insert_copies(key_at(i), 3);
    } else {
      container.insert_or_assign(key_at(i), key_at(i));
    }
  }
  return container;
}

// Returns whether `change` throws std::bad_alloc when only `allowed` allocations succeed.
template <class Change>
bool runs_out(long allowed, Change change) {
  struct restore {
    ~restore() { allocations_left = -1; }
  } on_exit;
  allocations_left = allowed;
  try {
    change();
    return false;
  } catch (const std::bad_alloc&) {
    return true;
  }
}

// Calls `change(container, key)` on scattered keys, each time under a new snapshot, until the
// library's spare nodes are used up. The call that fails must change nothing. Each one before it
// must do what it does to a copy that has memory.
template <class Container, class Change>
void check_fails_cleanly(Change change) {
  for (const long allowed : {0, 1, 2}) {
    Container container = filled<Container>(2000), expected = container;
    std::vector<fusionset::read_only<Container>> snapshots;
    for (int step = 0;; ++step) {
      CHECK(step < 600);
      const int key = key_at(step * 617 % 2000);
      snapshots.push_back(container.snapshot());
      const auto first = container.begin();
      if (!runs_out(allowed, [&] { change(container, key); })) {
        change(expected, key);
        if (allowed > 0 && step == 20) break;  // That many allocations are enough.
        continue;
      }
      CHECK(container.check() && container == expected && container == snapshots.back());
      CHECK(container.begin() == first && *first == *expected.begin());
      change(container, key), change(expected, key);
      CHECK(container != snapshots.back());
      break;
    }
    CHECK(container == expected);
  }
}

template <class Container>
void check_single_erasures() {
  check_fails_cleanly<Container>([](auto& c, int key) { c.erase(key); });
  check_fails_cleanly<Container>([](auto& c, int key) { c.erase(c.find(key)); });
  check_fails_cleanly<Container>([](auto& c, int) { c.erase(c.begin()); });
  check_fails_cleanly<Container>([](auto& c, int) { c.pop_min(); });
  check_fails_cleanly<Container>([](auto& c, int) { c.pop_max(); });
  check_fails_cleanly<Container>(
      [](auto& c, int key) { c.erase(c.find(key), std::next(c.find(key))); });
}

// Fails each allocation of `erase` in turn. It may stop part of the way, so what is left must lie
// between the old contents and the new, and an iterator that has read ahead must see just that.
// Returns how many of the failures had erased something.
template <class Container, class Erase>
int check_erases_a_part(Erase erase) {
  using elements = std::vector<typename Container::value_type>;
  const auto contains = [](const auto& whole, const auto& part) {
    auto next = part.begin();
    for (const auto element : whole) {
      if (next != part.end() && *next == element) ++next;
    }
    return next == part.end();
  };
  const Container full = filled<Container>();
  Container expected = full;
  erase(expected);
  for (int allowed = 0, partial = 0;; ++allowed) {
    Container container = full;  // A copy has the same allocator.
    const auto snapshot = container.snapshot();
    auto it = container.begin();
    std::advance(it, 30);
    if (!runs_out(allowed, [&] { erase(container); })) {
      CHECK(allowed > 0 && container == expected);
      return partial;
    }
    partial += container.size() < snapshot.size();
    CHECK(container.check() && contains(snapshot, container) && contains(container, expected));
    elements seen;
    for (; it != container.end(); ++it) seen.push_back(*it);
    CHECK(seen == elements(container.nth(30), container.end()));
  }
}

template <class Container>
void check_range_erasures() {
  const int lo = key_at(40), hi = key_at(key_count - 500);
  check_erases_a_part<Container>([&](auto& c) { c.erase_range(lo, hi); });
  check_erases_a_part<Container>([&](auto& c) { c.erase(std::next(c.find(lo)), c.find(hi)); });
  CHECK(check_erases_a_part<Container>([](auto& c) {
          erase_if(c, [seen = 0](auto) mutable { return ++seen > 40 && seen % 7 == 0; });
        }) > 0);
}

template <class Set>
void check_batch_erasures() {
  Set some, others = filled<Set>();
  for (int i = 40; i < key_count; i += 50) some.insert(key_at(i));
  others -= some;
  CHECK(check_erases_a_part<Set>([&](auto& set) { set.erase_many(some); }) > 0);
  check_erases_a_part<Set>([&](auto& set) { set -= some; });
  check_erases_a_part<Set>([&](auto& set) { set &= others; });
}

}  // namespace

TEST(erasing_one_element_throws_and_changes_nothing) {
  check_single_erasures<int_set>();
  check_single_erasures<int_multiset>();
  check_single_erasures<int_map>();
  check_single_erasures<int_board>();
  check_fails_cleanly<int_multiset>([](auto& set, int key) { set.erase_copies(key, 2); });
}

TEST(replacing_a_value_throws_and_changes_nothing) {
  check_fails_cleanly<int_map>([](auto& map, int key) { map.insert_or_assign(key, 0); });
  check_fails_cleanly<int_board>([](auto& board, int key) { board.insert_or_assign(key, 0); });
  check_fails_cleanly<int_board>([](auto& board, int key) { board.add(key, 5000); });
}

TEST(erasing_many_elements_throws_and_may_erase_some) {
  check_range_erasures<int_set>();
  check_range_erasures<int_multiset>();
  check_range_erasures<int_map>();
  check_range_erasures<int_board>();
  check_batch_erasures<int_set>();
  check_batch_erasures<int_multiset>();
  check_erases_a_part<int_board>([](auto& board) { board.erase_ranks(40, key_count - 500); });
}

TEST(inserting_a_key_that_a_map_has_needs_no_memory) {
  int_map first = filled<int_map>(), map;
  const auto snapshot = first.snapshot();
  map = std::move(first);
  CHECK(!runs_out(0, [&] {
    for (int i = 0; i < key_count; ++i) CHECK(map.insert({key_at(i), 0}).first->second > 0);
  }));
  CHECK(map == snapshot && map.insert({0, 5}).second && map.begin()->second == 5);
}

TEST(a_failed_erasure_leaves_iterators_on_their_copies) {
  int_multiset set = filled<int_multiset>();
  const auto snapshot = set.snapshot();
  const auto erased = set.nth(3000), last = set.nth(3002);
  auto it = erased;
  CHECK(runs_out(0, [&] { set.erase(it); }) && runs_out(0, [&] { set.erase(it, last); }));
  CHECK(it == erased && set.index_of(last) == 3002);
  CHECK(set.index_of(set.erase(it)) == 3000 && set.index_of(last) == 3001);
}

// An iterator that has lost its place erases the first copy instead. Only if that succeeds does the
// multiset stop detecting a second erasure at the same iterator.
TEST(a_failed_erasure_at_a_lost_iterator_leaves_no_trace) {
  int_multiset set = filled<int_multiset>();
  set.insert_copies(0, 5000);
  const auto lost = set.nth(4000);
  for (int i = 0; i < 3000; ++i) set.pop_min();
  const auto snapshot = set.snapshot();
  CHECK(runs_out(0, [&] { set.erase(lost); }));
  const auto it = set.nth(1);
  set.erase(it);
  CHECK_THROWS(std::invalid_argument, set.erase(it));
}

TEST(a_snapshot_may_throw_but_clearing_and_destroying_do_not) {
  int_board board = filled<int_board>();
  CHECK(runs_out(0, [&] { (void)board.snapshot(); }) && board.size() == key_count);
  const auto first = board.snapshot();
  CHECK(!runs_out(0, [&] { board.clear(); }) && board.empty());
  board = filled<int_board>();
  const auto second = board.snapshot();
  CHECK(!runs_out(0, [&] { board = int_board(); }));
  CHECK(first.size() == key_count && first == second && first.check() && second.check());
}
