// Tests a leaderboard's conditional inserts, increments, batches and erasure by rank.

#include <limits>
#include <vector>

#include "harness.hpp"

using fusionset::leaderboard;
using condition = fusionset::put_condition;
using outcome = fusionset::put_outcome;

TEST(a_condition_can_forbid_an_insert) {
  leaderboard<int> board{{1, -5}};
  CHECK(board.insert_or_assign_if(1, -9, condition::greater) == outcome::unchanged);
  CHECK(board.insert_or_assign_if(1, -9, condition::present_and_less) == outcome::changed);
  CHECK(board.insert_or_assign_if(2, 3, condition::present) == outcome::unchanged);
  CHECK(board.insert_or_assign_if(2, 3, condition::is_new) == outcome::added);
  CHECK_THROWS(std::invalid_argument, board.insert_or_assign_if(2, 0.5, condition::always));
  CHECK(holds(board, {{1, -9}, {2, 3}}) && board.insert_or_assign_many({{2, 4}, {3, 4}}) == 1);
}

template <class Score>
static void check_that_sums_stop_at_the_limits() {
  using limits = std::numeric_limits<Score>;
  leaderboard<Score> board{{1, limits::min() + 1}, {2, limits::max() - 1}};
  CHECK(board.add(1, -1) == limits::min() && board.add(2, 1) == limits::max() &&
        board.add(3, 7) == 7);
  CHECK_THROWS(std::overflow_error, board.add(1, -1));
  CHECK_THROWS(std::overflow_error, board.add(2, 1));
  CHECK_THROWS(std::overflow_error, board.add(2, INT64_MAX));
  CHECK_THROWS(std::invalid_argument, board.add(3, 0.5));
  CHECK(holds(board, {{1, limits::min()}, {3, 7}, {2, limits::max()}}));
}

TEST(a_sum_must_fit_the_score_type) {
  check_that_sums_stop_at_the_limits<std::int8_t>();
  check_that_sums_stop_at_the_limits<std::uint32_t>();
  check_that_sums_stop_at_the_limits<std::int64_t>();
  check_that_sums_stop_at_the_limits<std::uint64_t>();
}

template <class Score>
static void check_float_sums() {
  const Score infinity = std::numeric_limits<Score>::infinity(), tenth = Score(0.1);
  leaderboard<Score> board{{2, infinity}};
  CHECK(board.add(1, -3) == -3 && board.add(1, tenth) == Score(-3 + tenth));
  CHECK_THROWS(std::invalid_argument, board.add(2, -infinity));
  const auto bytes = board.serialize();
  CHECK(leaderboard<Score>::deserialize(bytes.data(), bytes.size()) == board &&
        board.at(2) == infinity);
}

TEST(a_sum_of_floats_is_rounded_to_the_score_type) {
  check_float_sums<float>();
  check_float_sums<double>();
}

TEST(a_board_takes_a_batch_and_erases_by_rank) {
  std::vector<std::pair<int, double>> entries;
  for (int i = 0; i < 1000; ++i) entries.emplace_back(i % 500, -i);
  leaderboard<short> board{{7, 1}};
  const auto old = board.begin();
  CHECK(board.insert_or_assign_many(entries) == 499 && board.at(7) == -507);
  CHECK(std::next(old) == board.end() && std::prev(old)->member == 0);
  entries.back().second = 0.5;
  CHECK_THROWS(std::invalid_argument, board.insert_or_assign_many(entries));

  CHECK(board.erase_ranks(1, 497) == 497 && board.erase_ranks(2, 99) == 1);
  CHECK_THROWS(std::invalid_argument, board.erase_ranks(-1, 1));
  CHECK(board.pop_max()->member == 1 && board.erase(board.begin()) == board.end() &&
        !board.pop_min());
}
