// Tests snapshots: their interface, their contents, their lifetime, and readers on other threads.

#include <atomic>
#include <cstdio>
#include <functional>
#include <map>
#include <memory>
#include <random>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "harness.hpp"

using fusionset::nodes;
using fusionset::read_only;
using int_map = fusionset::map<int, int>;
using int_board = fusionset::leaderboard<int>;

template class fusionset::read_only<double_set>;

// ---- Writes do not compile ----

// Each write must compile on the container, so that a misspelt one cannot pass.
#define ASSERT_IS_A_WRITE(Container, ...) \
  static_assert(is_a_write<Container>([](auto& c) -> decltype(void(__VA_ARGS__)) { (void)c; }))

template <class Container, class Write>
static constexpr bool is_a_write(Write) {
  return std::is_invocable_v<Write, Container&> &&
         !std::is_invocable_v<Write, read_only<Container>&>;
}

template <class C>
static constexpr bool has_no_common_writes() {
  using snapshot = read_only<C>;
  using predicate = bool (*)(typename C::value_type);
  ASSERT_IS_A_WRITE(C, c.clear());
  ASSERT_IS_A_WRITE(C, c.erase(1));
  ASSERT_IS_A_WRITE(C, c.erase(c.begin()));
  ASSERT_IS_A_WRITE(C, c.erase(c.begin(), c.end()));
  ASSERT_IS_A_WRITE(C, c.erase_range(1, 2));
  ASSERT_IS_A_WRITE(C, c.pop_min());
  ASSERT_IS_A_WRITE(C, c.pop_max());
  ASSERT_IS_A_WRITE(C, c.snapshot());
  ASSERT_IS_A_WRITE(C, c.swap(c));
  ASSERT_IS_A_WRITE(C, erase_if(c, predicate()));
  ASSERT_IS_A_WRITE(C, std::declval<C&>().swap(c));
  ASSERT_IS_A_WRITE(C, std::declval<C&>() = std::move(c));
  ASSERT_IS_A_WRITE(C, c = std::declval<C>());
  static_assert(!std::is_swappable_with_v<C&, snapshot&> && !std::is_base_of_v<C, snapshot>);
  static_assert(!std::is_constructible_v<C, snapshot> && !std::is_copy_constructible_v<snapshot>);
  static_assert(std::is_nothrow_move_constructible_v<snapshot>);
  static_assert(std::is_nothrow_move_assignable_v<snapshot>);
  static_assert(std::is_same_v<decltype(std::declval<C&>().snapshot()), snapshot>);
  static_assert(!std::is_invocable_v<decltype(&C::snapshot), const C&>);
#if __cplusplus >= 202002L
  static_assert(std::ranges::bidirectional_range<snapshot> && std::ranges::sized_range<snapshot>);
#endif
  return true;
}

static_assert(has_no_common_writes<int_set>() && has_no_common_writes<int_multiset>());
static_assert(has_no_common_writes<int_map>() && has_no_common_writes<int_board>());

using pairs = std::vector<std::pair<int, int>>;
ASSERT_IS_A_WRITE(int_set, c.insert(1));
ASSERT_IS_A_WRITE(int_set, c.emplace(1));
ASSERT_IS_A_WRITE(int_set, c.insert_range(1, 2));
ASSERT_IS_A_WRITE(int_set, c.erase_many(std::vector<int>()));
ASSERT_IS_A_WRITE(int_set, c.shrink_to_fit());
ASSERT_IS_A_WRITE(int_set, c = {1, 2});
ASSERT_IS_A_WRITE(int_set, c |= c);
ASSERT_IS_A_WRITE(int_set, c &= c);
ASSERT_IS_A_WRITE(int_set, c -= c);
ASSERT_IS_A_WRITE(int_set, c ^= c);
ASSERT_IS_A_WRITE(int_multiset, c.insert_copies(1, 2));
ASSERT_IS_A_WRITE(int_multiset, c.erase_copies(1, 2));
ASSERT_IS_A_WRITE(int_map, c.insert({1, 2}));
ASSERT_IS_A_WRITE(int_map, c.try_emplace(1, 2));
ASSERT_IS_A_WRITE(int_map, c.insert_or_assign(1, 2));
ASSERT_IS_A_WRITE(int_map, c.insert_or_assign_many(pairs()));
ASSERT_IS_A_WRITE(int_board, c.insert_or_assign(1, 2));
ASSERT_IS_A_WRITE(int_board, c.insert_or_assign_if(1, 2, fusionset::put_condition::less));
ASSERT_IS_A_WRITE(int_board, c.insert_or_assign_many(pairs()));
ASSERT_IS_A_WRITE(int_board, c.add(1, 2));
ASSERT_IS_A_WRITE(int_board, c.erase_ranks(1, 2));

// ---- Contents ----

// Keeps up to six snapshots of different ages, each with the elements that the model had when it
// was taken. `change` changes the container and the model alike, and `list` sorts the model.
template <class Ours, class Model, class Change, class List>
static void keep_snapshots_through_changes(Ours ours, Model model, Change change, List list) {
  using elements = std::vector<typename Ours::value_type>;
  std::mt19937 random(7);
  std::vector<std::pair<read_only<Ours>, elements>> kept;
  for (int round = 0; round < 40; ++round) {
    kept.emplace_back(ours.snapshot(), list(model));
    for (int step = 0; step < (round < 4 ? 6 : 150); ++step) {
      change(ours, model, static_cast<int>(random() % 3000), random() % 4 == 0);
    }
    if (round == 30) ours.clear(), model.clear();
    for (const auto& [snapshot, expected] : kept) {
      CHECK(snapshot.check() && snapshot.size() == expected.size());
      CHECK(std::equal(snapshot.begin(), snapshot.end(), expected.begin(), expected.end()));
      CHECK(std::equal(snapshot.rbegin(), snapshot.rend(), expected.rbegin(), expected.rend()));
      if (expected.empty()) continue;
      const std::size_t rank = random() % expected.size();
      CHECK(snapshot.select(rank) == expected[rank] && *snapshot.seek_rank(rank) == expected[rank]);
      CHECK(snapshot.index_of(snapshot.nth(rank)) == rank && snapshot.max() == expected.back());
    }
    CHECK(elements(ours.begin(), ours.end()) == list(model));
    if (kept.size() == 6) kept.erase(kept.begin() + random() % 6);
  }
}

TEST(snapshots_keep_what_the_model_had) {
  const auto list = [](const auto& model) { return std::vector(model.begin(), model.end()); };
  const auto change_set = [](auto& ours, auto& model, int key, bool erases) {
    if (erases) return CHECK(ours.erase(key) == model.erase(key));
    ours.insert(key), model.insert(key);
  };
  const auto change_pairs = [](auto& ours, auto& model, int key, bool erases) {
    if (erases) return CHECK(ours.erase(key) == model.erase(key));
    const int value = static_cast<int>(model.size() % 50);
    CHECK(ours.insert_or_assign(key, value).second == model.insert_or_assign(key, value).second);
  };
  for (const nodes kind : {nodes::vector, nodes::fusion}) {
    keep_snapshots_through_changes(int_set(kind), std::set<int>(), change_set, list);
    keep_snapshots_through_changes(int_multiset(kind), std::multiset<int>(), change_set, list);
    keep_snapshots_through_changes(int_map(kind), std::map<int, int>(), change_pairs, list);
  }
  keep_snapshots_through_changes(int_board(), std::map<int, int>(), change_pairs, [](auto& model) {
    std::set<std::pair<int, std::uint64_t>> order;
    for (const auto& [member, score] : model) order.emplace(score, member);
    std::vector<fusionset::standing<int>> standings;
    for (const auto& [score, member] : order) standings.push_back({member, score});
    return standings;
  });
}

TEST(a_snapshot_has_the_queries_of_its_container) {
  const auto set = u64_set{1, 2, 5}.snapshot();
  CHECK(set.rank(5) == 2 && set.pred(5) == 2u && *set.find(2) == 2 && set.count_range(2, 9) == 2);
  CHECK(set.next_absent(1) == 3u && set.select_absent(1) == 3u);
  CHECK(set.rank_many(std::vector{9, 2}) == std::vector<std::uint64_t>{3, 1});
  const auto format = fusionset::roaring_format::bits32;
  CHECK(set.to_roaring(format) == u64_set{1, 2, 5}.to_roaring(format));

  const auto multiset = int_multiset{-1, -1, 4}.snapshot();
  CHECK(multiset.distinct() == 2 && multiset.count(-1) == 2 && multiset.counts().at(1).first == 4);

  const auto map = int_map{{1, 10}, {4, 40}}.snapshot();
  CHECK(map.at(4) == 40 && !map.get(2) && map.get_many(std::vector{1}).at(0) == 10);
  CHECK(map.floor(3)->second == 10 && map.next_absent(1) == 2);

  const auto board = int_board{{7, 30}, {8, -5}, {9, 30}}.snapshot();
  CHECK(board.score(8) == -5 && board.rank(7) == 1u && board.reverse_rank(9) == 0u);
  CHECK(board.top(1).at(0).member == 9 && board.below(30) == 1 && board.seek(30, 8)->member == 9);
}

template <class A, class B>
static void check_operators(const A& a, const B& b) {
  CHECK(holds(a | b, {1, 2, 3}) && holds(a & b, {2}) && holds(a - b, {1}) && holds(a ^ b, {1, 3}));
  CHECK((a | b).node_kind() == nodes::fusion && (b | a).node_kind() == nodes::vector);
  CHECK(a != b && !(a == b) && a < b && a <= b && b > a && b >= a);
#if __cplusplus >= 202002L
  CHECK((a <=> b) < 0);
#endif
}

// `operand` makes the right side from a list: a set or a snapshot.
template <class Operand>
static void check_subset_tests(Operand operand) {
  const auto snapshot = int_set{1, 2}.snapshot();
  CHECK(snapshot.is_subset(operand({1, 2, 3})) && !snapshot.is_subset(operand({1})));
  CHECK(snapshot.is_superset(operand({1})) && !snapshot.is_superset(operand({1, 2, 3})));
  CHECK(snapshot.is_disjoint(operand({3})) && !snapshot.is_disjoint(operand({2, 3})));
}

TEST(a_snapshot_has_the_subset_tests) {
  check_subset_tests([](int_set set) { return set; });
  check_subset_tests([](int_set set) { return set.snapshot(); });
}

template <class Set, class Operand>
static void check_in_place_operators(const Operand& two_and_three) {
  Set sets[4];
  for (Set& set : sets) set.insert({1, 2});
  CHECK(&(sets[0] |= two_and_three) == &sets[0] && holds(sets[0], {1, 2, 3}));
  CHECK(holds(sets[1] &= two_and_three, {2}) && holds(sets[2] -= two_and_three, {1}));
  CHECK(holds(sets[3] ^= two_and_three, {1, 3}));
}

TEST(a_snapshot_is_the_right_side_of_an_operator_in_place) {
  check_in_place_operators<int_set>(int_set{2, 3}.snapshot());
  check_in_place_operators<int_multiset>(int_multiset{2, 3}.snapshot());

  // With a subclass on either side, the members and the operators for snapshots are not ambiguous.
  struct subclass : int_set {};
  subclass operand;
  operand.insert({2, 3});
  check_in_place_operators<subclass>(operand);
  check_in_place_operators<subclass>(operand.snapshot());
}

TEST(a_snapshot_is_an_operand_on_either_side) {
  int_set a({1, 2}, nodes::fusion), b{2, 3};
  check_operators(a.snapshot(), b);
  check_operators(a, b.snapshot());
  check_operators(a.snapshot(), b.snapshot());

  const auto before = a.snapshot();
  CHECK(a == before && before == a);
  a.insert(7);
  CHECK(holds(a -= before, {7}) && holds(before, {1, 2}));

  int_map map{{1, 10}};
  int_board board{{1, 10}};
  const auto old_map = map.snapshot();
  const auto old_board = board.snapshot();
  CHECK(old_map == map && board == old_board);
  map.insert_or_assign(1, 11), board.add(1, 1);
  CHECK(old_map < map && map.snapshot() != old_map && old_board != board);
}

TEST(what_converts_to_a_set_is_an_operand_too) {
  int_set set{1, 2};
  const auto list = {1, 2};
  CHECK(set == list && list <= set && holds(set | list, {1, 2}) && std::cref(set) == set);
  CHECK(set.is_superset({}) && set.is_subset({1, 2, 3}) && holds(set |= {}, {1, 2}));
  CHECK(holds(set -= {set.begin(), set.find(2)}, {2}) && set.snapshot().is_disjoint({1}));
}

TEST(a_clone_is_writable_and_independent) {
  int_multiset set({1, 1}, nodes::fusion);
  const auto snapshot = set.snapshot();
  int_multiset copy = snapshot.clone();
  copy.erase(copy.begin()), copy.insert(2), set.insert(3);
  CHECK(holds(copy, {1, 2}) && holds(snapshot, {1, 1}) && holds(set, {1, 1, 3}));
  CHECK(copy.node_kind() == nodes::fusion && snapshot.node_kind() == nodes::fusion);
}

TEST(a_snapshot_saves_as_its_container_did) {
  const std::string path = "fusionset-test-" + std::to_string(std::random_device()()) + ".tmp";
  int_board board{{1, -5}, {2, 7}};
  const auto bytes = board.serialize();
  const auto snapshot = board.snapshot();
  board.clear();
  snapshot.save(path);
  const int_board loaded = int_board::load(path);
  std::remove(path.c_str());
  CHECK(loaded == snapshot && snapshot.serialize() == bytes);
}

TEST(a_worst_case_set_has_no_snapshots) {
  int_set set({1}, nodes::worst_case);
  CHECK_THROWS(std::runtime_error, set.snapshot());
  CHECK(holds(set, {1}));
}

// ---- Lifetime and threads ----

TEST(taking_a_snapshot_leaves_iterators_and_cursors_valid) {
  int_set set;
  set.insert_range(0, 999);
  auto it = std::next(set.begin(), 100);
  auto cursor = set.seek(100);
  const auto snapshot = set.snapshot();
  CHECK(*++it == 101 && cursor.next() && *cursor == 101);
  set.erase(102);
  CHECK(*++it == 103 && cursor.next() && *cursor == 103 && *set.erase(it) == 104);
  CHECK_THROWS(std::invalid_argument, set.erase(snapshot.find(5)));
  CHECK(snapshot.size() == 1000 && set.size() == 998);
}

TEST(a_snapshot_outlives_its_container_and_moves) {
  auto set = std::make_unique<int_set>();
  set->insert_range(0, 999);
  auto first = set->snapshot();
  auto it = std::next(first.begin(), 100);
  auto cursor = first.seek(100);
  set.reset();
  auto second = std::move(first);
  CHECK(second.size() == 1000 && second.check() && *++it == 101 && cursor.next() && *cursor == 101);
  CHECK(first.empty() && first.begin() == first.end() && first.clone().empty());
  CHECK((first | second) == second && first.serialize() == int_set().serialize());
  second = int_set{7}.snapshot();
  CHECK(holds(second, {7}) && *it == 101 && ++it == second.end());
}

TEST(one_function_reads_a_container_or_a_snapshot) {
  const auto absorb = [](int_set& total, const fusionset::readable<int_set>& part) {
    total |= part;
    return part.is_subset(total) ? part.size() : 0;
  };
  int_set total, set{1, 2};
  read_only<int_set> snapshot;
  CHECK(snapshot.empty() && absorb(total, snapshot) == 0);
  snapshot = set.snapshot();
  set = {3};
  CHECK(absorb(total, snapshot) == 2 && absorb(total, set) == 1 && holds(total, {1, 2, 3}));
}

TEST(a_moved_from_container_has_an_empty_snapshot) {
  int_board from{{1, 2}};
  const int_board to = std::move(from);
  CHECK(from.erase(1) == 0 && from.erase_ranks(0, 1) == 0);
  const auto snapshot = from.snapshot();
  from.add(1, 2);
  CHECK(snapshot.empty() && from == to);
}

// The writer moves points between members, so every snapshot has the same total. Three threads
// share each snapshot, and the last of them to finish destroys it.
TEST(threads_read_and_destroy_snapshots_while_the_writer_goes_on) {
  constexpr int members = 2000, rounds = 20;
  std::atomic<int> right_answers{0};
  std::vector<std::thread> readers;
  std::mt19937 random(8);
  {
    int_board board;
    for (int member = 0; member < members; ++member) board.add(member, 100);
    for (int round = 0; round < rounds; ++round) {
      auto shared = std::make_shared<const read_only<int_board>>(board.snapshot());
      for (int i = 0; i < 3; ++i) {
        readers.emplace_back([&right_answers, snapshot = shared] {
          int total = 0;
          for (const auto standing : *snapshot) total += snapshot->at(standing.member);
          right_answers += total == 100 * members && snapshot->clone() == *snapshot;
        });
      }
      shared.reset();
      for (int step = 0; step < 500; ++step) {
        board.add(random() % members, step), board.add(random() % members, -step);
      }
    }
  }
  for (auto& reader : readers) reader.join();
  CHECK(right_answers == 3 * rounds);
}
