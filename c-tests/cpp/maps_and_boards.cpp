// Tests map and leaderboard, partly by comparing them with the standard containers.

#include <map>
#include <random>
#include <set>
#include <vector>

#include "harness.hpp"

using fusionset::nodes;
using std::invalid_argument;
using int_map = fusionset::map<int, int>;
using board = fusionset::leaderboard<double>;
using standing = fusionset::standing<double>;

#if __cplusplus >= 202002L
static_assert(std::ranges::bidirectional_range<int_map> && std::ranges::bidirectional_range<board>);
#endif

// A write through an iterator would be lost, so it must not compile.
static_assert(!std::is_assignable_v<decltype((int_map().begin()->second)), int>);
static_assert(!std::is_assignable_v<decltype(((*board().rbegin()).score)), double>);

template <class Ours, class Model, class Same>
static void scan_both_ways(const Ours& ours, const Model& model, Same same) {
  CHECK(std::equal(ours.begin(), ours.end(), model.begin(), model.end(), same));
  CHECK(std::equal(ours.rbegin(), ours.rend(), model.rbegin(), model.rend(), same));
  const auto bytes = ours.serialize();
  CHECK(ours.check() && Ours::deserialize(bytes.data(), bytes.size()) == ours);
}

static void compare_with_std_map(nodes kind) {
  int_map ours(kind);
  std::map<int, int> model;
  std::mt19937 random(1);
  const auto same = [&](const int_map::iterator& a, std::map<int, int>::iterator b) {
    return b == model.end() ? a == ours.end() : *a == *b;
  };
  const auto same_pair = [&](auto a, auto b) {
    return same(a.first, b.first) && a.second == b.second;
  };
  for (int step = 0; step < 4000; ++step) {
    const int key = static_cast<int>(random() % 3000) - 1500, value = -step;
    const auto lower = model.lower_bound(key), upper = model.upper_bound(key);
    CHECK(same(ours.lower_bound(key), lower) && same(ours.upper_bound(key), upper));
    CHECK(same(ours.find(key), model.find(key)) && ours.count(key) == model.count(key));
    CHECK(same(ours.nth(ours.rank(key)), lower));
    CHECK(lower == model.begin() ? !ours.pred(key) : ours.pred(key) == *std::prev(lower));
    CHECK(lower == upper ? !ours.get(key) : ours.at(key) == lower->second);
    switch (random() % 8) {
      case 0: CHECK(ours.erase(key) == model.erase(key)); break;
      case 1:
        CHECK(same(ours.erase(ours.lower_bound(key), ours.lower_bound(key + 5)),
                   model.erase(lower, model.lower_bound(key + 5))));
        break;
      case 2: CHECK(same_pair(ours.insert({key, value}), model.insert({key, value}))); break;
      case 3: CHECK(same_pair(ours.emplace(key, value), model.emplace(key, value))); break;
      default:
        CHECK(same_pair(ours.insert_or_assign(key, value), model.insert_or_assign(key, value)));
    }
  }
  scan_both_ways(ours, model, std::equal_to<>());
  const auto is_odd = [](const auto& entry) { return entry.second % 2 != 0; };
  const auto odd = static_cast<std::uint64_t>(std::count_if(model.begin(), model.end(), is_odd));
  CHECK(erase_if(ours, is_odd) == odd && std::none_of(ours.begin(), ours.end(), is_odd));
}

TEST(a_map_matches_std_map) {
  compare_with_std_map(nodes::vector);
  compare_with_std_map(nodes::fusion);
}

TEST(a_map_iterator_sees_a_new_value) {
  int_map map;
  for (int key = 0; key < 100; ++key) map.try_emplace(key);
  auto it = std::next(map.begin(), 50);
  map.insert_or_assign(50, 7);
  map.insert_or_assign(51, 8);
  CHECK(it->second == 7 && (++it)->second == 8 && map.rbegin()->first == 99);
  const auto& kept = it->second;
  CHECK(std::next(it)->second == 0 && kept == 8);
  for (auto& [key, value] : map) map.insert_or_assign(key, value + 1);
  CHECK(map.begin()->second == 1 && map.at(50) == 8);
  CHECK_THROWS(std::out_of_range, map.at(100));
}

TEST(a_map_holds_any_small_value) {
  struct point {
    point(short across, short down) : x(across), y(down) {}
    short x, y;
  };
  fusionset::map<float, point> points;
  points.try_emplace(0.5, short{1}, short{-2});
  CHECK(points.at(0.5).y == -2 && points.floor(9)->second.x == 1);
  const char* text = "text";
  CHECK(fusionset::map<char, const char*>{{'a', text}}.at('a') == text);
  CHECK(std::isnan(fusionset::map<int, double>{{1, std::nan("")}}.at(1)));
}

TEST(a_map_rejects_a_whole_batch_for_one_bad_key) {
  fusionset::map<unsigned, int> map{{1, 10}, {1, 11}};
  const std::vector<std::pair<int, int>> good{{2, 20}, {1, 12}, {2, 21}}, bad{{3, 0}, {-1, 0}};
  CHECK(map.at(1) == 10 && map.insert_or_assign_many(good) == 1);
  CHECK_THROWS(invalid_argument, map.insert_or_assign_many(bad));
  CHECK_THROWS(invalid_argument, map.insert(bad.begin(), bad.end()));
  CHECK_THROWS(invalid_argument, map = {{-1, 0}});
  const std::vector<std::optional<int>> expected{21, {}, 12, {}};
  CHECK(map.get_many(std::vector{2, -1, 1, 3}) == expected);
  const auto moved = std::move(map);
  CHECK(map < moved && !map.get_many(std::vector{1}).at(0) && map.erase(1) == 0);
}

template <class To, class From>
static To reloaded(const From& from) {
  const auto bytes = from.serialize();
  return To::deserialize(bytes.data(), bytes.size());
}

TEST(saved_maps_and_boards_are_never_read_as_other_types) {
  const int_map map{{-1, -300}};
  CHECK(reloaded<fusionset::map<long long, long long>>(map).at(-1) == -300);
  CHECK_THROWS(std::runtime_error, reloaded<fusionset::map<int, std::int8_t>>(map));
  CHECK_THROWS(std::runtime_error, reloaded<fusionset::map<int, float>>(map));
  CHECK_THROWS(std::runtime_error, reloaded<fusionset::map<double, int>>(map));
  CHECK_THROWS(std::runtime_error, reloaded<board>(map));
  CHECK_THROWS(std::runtime_error, reloaded<fusionset::leaderboard<int>>(board{{1, 2}}));
  CHECK_THROWS(std::runtime_error, reloaded<fusionset::leaderboard<float>>(board{{1, 0.1}}));
}

TEST(a_board_matches_a_map_and_a_set_of_pairs) {
  board ours;
  std::map<std::uint64_t, double> scores;
  std::set<std::pair<double, std::uint64_t>> order;
  std::mt19937 random(2);
  const auto same = [](standing a, auto b) { return a == standing{b.second, b.first}; };
  for (int step = 0; step < 3000; ++step) {
    const std::uint64_t member = random() % 900;
    const double score = static_cast<double>(random() % 12) / 2 - 3;
    const bool was_there = scores.count(member) > 0;
    const auto old_entry = std::pair(was_there ? scores[member] : 0, member);
    const auto rank =
        static_cast<std::uint64_t>(std::distance(order.begin(), order.find(old_entry)));
    auto old_iterator = ours.find(member);
    CHECK(was_there ? ours.rank(member) == rank && ours.at(member) == old_entry.first
                    : !ours.contains(member) && !ours.reverse_rank(member));
    order.erase(old_entry);
    if (step % 4 == 0) {
      CHECK(ours.erase(member) == scores.erase(member));
    } else {
      CHECK(ours.insert_or_assign(member, score).second == !was_there);
      order.emplace(scores[member] = score, member);
    }
    const auto next = was_there ? order.upper_bound(old_entry) : order.end();
    CHECK(next == order.end() ? ++old_iterator == ours.end() : same(*++old_iterator, *next));
    const auto first = order.lower_bound({score, 0});
    CHECK(ours.below(score) == static_cast<std::uint64_t>(std::distance(order.begin(), first)));
    CHECK(ours.lower_bound(score) == ours.nth(ours.below(score)));
  }
  scan_both_ways(ours, order, same);
  ours.erase(ours.nth(10), ours.nth(400));
  order.erase(std::next(order.begin(), 10), std::next(order.begin(), 400));
  scan_both_ways(ours, order, same);
}

TEST(the_highest_score_of_a_board_is_last) {
  board ours{{1, 9.5}, {2, -1}, {3, 9.5}, {4, 7}};
  CHECK(ours.top(2) == std::vector<standing>{{3, 9.5}, {1, 9.5}} && ours.top(9).size() == 4);
  CHECK(ours.reverse_rank(3) == 0u && ours.max() == standing{3, 9.5} && !ours.score(-1));
  CHECK_THROWS(invalid_argument, ours.insert_or_assign(-1, 0));
  CHECK_THROWS(invalid_argument, ours.top(-1));
  const auto stale = ours.find(4);
  ours.insert_or_assign(4, 8);
  CHECK_THROWS(invalid_argument, ours.erase(stale));
  CHECK(ours.erase(ours.begin())->member == 4 && ours.erase_range(9, 10) == 2 && ours.size() == 1);
}

TEST(the_types_of_maps_and_boards_are_deduced) {
  const std::map<int, double> source{{1, 2.5}};
  const fusionset::map copied(source.begin(), source.end()), listed{std::pair{1, 2.5}};
  const fusionset::leaderboard ranked(source.begin(), source.end());
  static_assert(std::is_same_v<decltype(copied), const fusionset::map<int, double>>);
  CHECK(copied == listed && ranked == board{{1, 2.5}});
}
