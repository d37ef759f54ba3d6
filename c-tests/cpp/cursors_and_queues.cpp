// Tests cursors, pops, and the erasure of the first element, which is a pop too.

#include <map>
#include <random>
#include <set>

#include "harness.hpp"

using int_map = fusionset::map<int, int>;

TEST(a_cursor_visits_each_key_once_and_knows_its_rank) {
  int_multiset bids{-5, -5, 7, 9, 9, 9};
  auto best = bids.seek_rank(bids.size() - 1);
  CHECK(best && *best == 9 && best.count() == 3 && best.rank() == 3);
  CHECK(best.prev() && *best == 7 && best.count() == 1);
  bids.erase(7);
  CHECK(best.prev() && *best == -5 && best.count() == 2 && !best.prev() && !best);
  CHECK_THROWS(std::out_of_range, *best);
  CHECK(best.advance_to(-4.5) && *best == 9 && best.advance_to(0) && best.rank() == 2);
  CHECK(!best.advance_to(1e30) && !best.next() && best.prev() && *best == 9);
  CHECK(!bids.seek(1e30) && !bids.seek_rank(-1) && *bids.seek(-1e30) == -5);

  const int_map map{{1, 10}, {4, 40}};
  CHECK((*map.seek(2)).second == 40 && map.seek(2).count() == 1);
  const fusionset::leaderboard<double> board{{8, 0.5}, {3, 0.5}, {5, -1.0}};
  auto standing = board.seek(0);
  CHECK((*standing).member == 3 && standing.next() && (*standing).member == 8 &&
        standing.rank() == 2);

  standing = board.seek(0.5, 4);
  CHECK(standing->member == 8 && !board.seek(0.5, 9) && !int_map::cursor().prev());

  const int_multiset moved = std::move(bids);
  CHECK(!bids.seek(0).prev() && best.prev() && *best == -5);
}

TEST(index_of_gives_the_rank_of_an_iterator) {
  int_multiset set{1, 2, 2, 2, 3};
  const auto it = set.nth(3);
  CHECK(set.index_of(it) == 3 && set.index_of(set.end()) == 5);
  set.erase(1);
  CHECK(set.index_of(it) == 2);
  CHECK_THROWS(std::invalid_argument, int_multiset{2}.index_of(it));
}

TEST(pops_keep_the_iterators_on_equal_keys_in_place) {
  int_multiset set{5, 5, 5, 5, 5};
  const auto second = set.nth(1), fourth = set.nth(3);
  CHECK(set.pop_min() == 5 && second == set.begin() && set.index_of(fourth) == 2);
  CHECK(set.pop_max() == 5 && std::next(fourth) == set.end());
  CHECK(set.pop_max() == 5 && set.size() == 2);
  CHECK_THROWS(std::invalid_argument, set.erase(fourth));
  const int_multiset moved = std::move(set);
  CHECK(!set.pop_min() && !set.pop_max());
}

// New keys land before the first, on it and after it, so that a remembered begin() would be wrong.
template <class Ours, class Model, class Insert>
static void run_a_queue(Insert insert) {
  std::mt19937 random(6);
  Ours ours;
  Model model;
  for (int step = 0; step < 20000; ++step) {
    if (const auto choice = random() % 8; model.empty() || choice < (step / 3000 % 2 ? 3 : 5)) {
      const int key = step / 4 + static_cast<int>(random() % (random() % 2 ? 3 : 900));
      insert(ours, key, step), insert(model, key, step);
    } else if (choice == 5) {
      CHECK(*ours.pop_max() == *model.rbegin());
      model.erase(std::prev(model.end()));
    } else {
      const auto next = ours.erase(ours.begin());
      model.erase(model.begin());
      CHECK(model.empty() ? next == ours.end()
                          : *next == *model.begin() && ours.index_of(next) == 0);
    }
    CHECK(model.empty() ? ours.begin() == ours.end() : *ours.begin() == *model.begin());
  }
  CHECK(std::equal(ours.begin(), ours.end(), model.begin(), model.end()));
}

TEST(a_queue_follows_the_standard_container) {
  const auto insert = [](auto& set, int key, int) { set.insert(key); };
  run_a_queue<int_set, std::set<int>>(insert);
  run_a_queue<int_multiset, std::multiset<int>>(insert);
  run_a_queue<int_map, std::map<int, int>>([](auto& map, int key, int value) {
    value % 2 ? (void)map.emplace(key, value) : (void)map.insert_or_assign(key, value);
  });
}

TEST(a_map_finds_its_free_keys) {
  const fusionset::map<std::int8_t, int> map{{-1, 0}, {0, 0}, {126, 0}, {127, 0}};
  CHECK(map.next_absent(-1) == 1 && map.next_absent(-1000) == -128 && !map.next_absent(126));
}
