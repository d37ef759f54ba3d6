// Tests iterators: when their container is changed, moved or destroyed, and from many threads.

#include <deque>
#include <numeric>
#include <random>
#include <set>
#include <thread>
#include <vector>

#include "harness.hpp"

#if __cplusplus >= 202002L
#include <ranges>
static_assert(std::ranges::bidirectional_range<const int_set>);
static_assert(std::ranges::bidirectional_range<int_multiset>);
static_assert(std::ranges::common_range<int_set> && std::ranges::sized_range<int_set>);

TEST(works_with_ranges_and_views) {
  const int_set set{1, 2, 3};
  CHECK(std::ranges::equal(set, std::vector{1, 2, 3}));
// Older Clang cannot compile libstdc++'s views, even on std::set.
#if !(defined(__clang__) && __clang_major__ < 16 && defined(__GLIBCXX__))
  CHECK(std::ranges::equal(set | std::views::reverse | std::views::take(2), std::vector{3, 2}));
#endif
}
#endif

static_assert(std::is_nothrow_move_constructible_v<int_set>);
static_assert(std::is_nothrow_move_assignable_v<int_multiset>);
static_assert(std::is_same_v<int_set::reverse_iterator::reference, int>);

static int_set first_integers(int n) {
  std::vector<int> keys(n);
  std::iota(keys.begin(), keys.end(), 0);
  return int_set(keys.begin(), keys.end());
}

// The sizes are those at which an iterator's first steps, or one of its buffer refills, reach the
// end of the set.
TEST(scans_both_ways_at_every_buffer_boundary) {
  for (const int edge : {1, 19, 83, 339, 1363, 2387}) {
    for (int n = edge - 1; n <= edge + 1; ++n) {
      const int_set set = first_integers(n);
      int expected = 0;
      auto it = set.begin();
      for (; it != set.end(); ++it) CHECK(*it == expected++);
      CHECK(expected == n);
      while (expected > 0) CHECK(*--it == --expected);
      CHECK(it == set.begin());
    }
  }
}

TEST(continues_from_its_key_after_a_change) {
  int_set set{1, 2, 3};
  auto it = set.find(2);
  const auto end = set.end();
  set.erase(1);
  CHECK(*++it == 3);
  set.insert(9);
  set.erase(3);
  CHECK(*++it == 9);
  CHECK(end == set.end() && *std::prev(end) == 9);
}

TEST(sees_a_change_to_keys_that_it_has_read_ahead) {
  int_set set = first_integers(1000);
  auto it = std::next(set.begin(), 100);
  set.erase_range(101, 499);
  CHECK(*++it == 500);
  std::advance(it, 10);
  set.clear();
  CHECK(++it == set.end());
}

TEST(erase_loops_visit_each_copy_once) {
  for (const bool post_increment : {false, true}) {
    int_multiset set{1, 1, 1, 1, 2, 2, 2, 3};
    int visited = 0;
    for (auto it = set.begin(); it != set.end();) {
      if (visited++ % 2) {
        ++it;
      } else if (post_increment) {
        set.erase(it++);
      } else {
        it = set.erase(it);
      }
    }
    CHECK(visited == 8 && holds(set, {1, 1, 2, 3}));
    CHECK(erase_if(set, [](int key) { return key != 2; }) == 3 && holds(set, {2}));
  }
}

TEST(tracks_its_copy_among_equal_keys_or_throws) {
  const std::vector<int> fives(5000, 5);
  int_multiset set(fives.begin(), fives.end());
  auto stop = set.nth(1024);
  for (auto it = set.begin(); it != stop;) it = set.erase(it);
  CHECK(set.size() == 5000 - 1024);
  for (int i = 0; i < 2048; ++i) set.erase(set.begin());
  CHECK_THROWS(std::runtime_error, ++stop);
}

TEST(a_sliding_window_of_any_length_erases_what_it_inserted) {
  for (const std::size_t length : {10, 1500, 5000}) {
    for (const bool oldest_first : {true, false}) {
      int_multiset ours;
      std::multiset<int> model;
      std::deque<std::pair<int_multiset::iterator, int>> window;
      std::mt19937 random(4);
      for (int i = 0; i < 12000; ++i) {
        window.emplace_back(ours.insert(i % 100), *model.insert(i % 100));
        if (window.size() <= length) continue;
        if (!oldest_first) std::swap(window.front(), window[random() % length]);
        CHECK(*window.front().first == window.front().second);
        ours.erase(window.front().first);
        model.erase(model.find(window.front().second));
        window.pop_front();
      }
      CHECK(std::equal(ours.begin(), ours.end(), model.begin(), model.end()));
    }
  }
}

TEST(a_move_leaves_an_iterator_as_it_was) {
  const int_set set = first_integers(200);
  auto i = std::next(set.begin(), 100);
  auto j = std::move(i);
  CHECK(i == j && *++i == 101);
  j = std::move(i);
  CHECK(*i == 101 && *--i == 100 && *++j == 102);
}

template <class Ours, class Model>
static void erase_during_a_random_walk() {
  std::mt19937 random(5);
  Model model;
  while (model.size() < 3000) model.insert(static_cast<int>(random() % 4000));
  Ours ours(model.begin(), model.end());
  auto it = ours.begin();
  for (auto model_it = model.begin(); model_it != model.end();) {
    CHECK(*it == *model_it && *ours.begin() == *model.begin());
    if (const auto choice = random() % 8; choice < 3) {
      it = ours.erase(it), model_it = model.erase(model_it);
    } else if (choice < 6 || model_it == model.begin()) {
      ++it, ++model_it;
    } else {
      CHECK(*std::make_reverse_iterator(it) == *--model_it && *--it == *model_it);
    }
  }
  CHECK(it == ours.end() && std::equal(ours.rbegin(), ours.rend(), model.rbegin(), model.rend()));
}

TEST(never_steps_back_onto_what_it_erased) {
  erase_during_a_random_walk<int_set, std::set<int>>();
  erase_during_a_random_walk<int_multiset, std::multiset<int>>();
}

TEST(follows_the_keys_through_move_and_swap) {
  int_set a{1, 2, 3}, c{7};
  auto it = a.begin();
  int_set b = std::move(a);
  CHECK(*++it == 2);
  swap(b, c);
  CHECK(*c.erase(it) == 3 && holds(c, {1, 3}) && holds(b, {7}));
}

TEST(outlives_its_set) {
  auto set = std::make_unique<int_set>(first_integers(1000));
  auto it = std::next(set->begin(), 100), back = it;
  set.reset();
  CHECK(*it == 100);
  CHECK(++it == int_set::iterator() && --back == it);
}

TEST(ignores_a_set_that_reuses_its_control_block) {
  auto it = int_multiset{1, 1, 2}.nth(1), end = int_multiset{1}.end();
  int_multiset next{1, 1, 3};
  CHECK_THROWS(std::invalid_argument, next.erase(it));
  CHECK(*it == 1 && it == it && ++it == next.end() && --end == next.end());
}

TEST(threads_create_and_destroy_sets_at_once) {
  std::vector<int> sums(4);
  std::vector<std::thread> threads;
  for (int& sum : sums) {
    threads.emplace_back([&sum] {
      for (int i = 0; i < 5000; ++i) {
        auto orphan = int_set{i, i + 1}.begin();
        sum += *orphan + (++orphan != int_set::iterator());
      }
    });
  }
  for (auto& thread : threads) thread.join();
  for (const int sum : sums) CHECK(sum == 4999 * 5000 / 2);
}

TEST(misuse_throws) {
  int_set set{1, 2}, other{1};
  CHECK_THROWS(std::out_of_range, *set.end());
  CHECK_THROWS(std::invalid_argument, set.erase(set.end()));
  CHECK_THROWS(std::invalid_argument, set.erase(other.begin()));
  CHECK_THROWS(std::invalid_argument, set.erase(set.end(), set.begin()));
  const auto it = set.begin();
  set.erase(it);
  CHECK_THROWS(std::invalid_argument, set.erase(it));
  CHECK(holds(set, {2}));
}

TEST(threads_read_at_once) {
  const int_set set = first_integers(5000);
  const auto start = std::next(set.begin(), 100);
  std::vector<int> sums(4);
  std::vector<std::thread> threads;
  for (int& sum : sums) {
    threads.emplace_back([&set, &start, &sum] {
      for (auto it = start; it != set.end(); ++it) sum += *set.find(*it);
    });
  }
  for (auto& thread : threads) thread.join();
  for (const int sum : sums) CHECK(sum == (100 + 4999) * 4900 / 2);
}
