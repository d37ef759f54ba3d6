// Part of <fusionset.hpp>: leaderboard. Its reading members are in leaderboard_reader.hpp, and
// fusionset.hpp lists the other classes that it inherits from.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_LEADERBOARD_HPP
#define FUSIONSET_LEADERBOARD_HPP

#include <initializer_list>

#include "container.hpp"
#include "leaderboard_reader.hpp"

namespace fusionset {

// When leaderboard::insert_or_assign_if sets a member's score. `greater` and `less` compare the new
// score with the old one, and do not stop a new member.
enum class put_condition : std::uint32_t {
  always = 0,
  is_new = FUSIONSET_IF_NEW,
  present = FUSIONSET_IF_PRESENT,
  greater = FUSIONSET_IF_GREATER,
  less = FUSIONSET_IF_LESS,
  present_and_greater = FUSIONSET_IF_PRESENT | FUSIONSET_IF_GREATER,
  present_and_less = FUSIONSET_IF_PRESENT | FUSIONSET_IF_LESS,
};

// What leaderboard::insert_or_assign_if did. A member that already had the score is `unchanged`.
enum class put_outcome { unchanged, added, changed };

// A set of members, each of which is a uint64_t with one score. Ranks and iterators ascend by score
// and then by member, so THE HIGHEST SCORE IS LAST. The inherited lower_bound, upper_bound,
// equal_range, count_range and erase_range take scores, not members.
template <class Score>
class leaderboard
    : public detail::container<leaderboard<Score>, detail::leaderboard_reader<Score>> {
  using base = detail::container<leaderboard, detail::leaderboard_reader<Score>>;
  using entry = std::pair<detail::checked_number<std::uint64_t>, detail::checked_number<Score>>;

 public:
  using typename base::iterator;

  leaderboard() : base(nodes::vector) {}

  // Makes a board from the (member, score) pairs in [first, last). If a member repeats, its last
  // score is kept.
  template <class It, detail::enable_if_iterator<It> = 0>
  leaderboard(It first, It last) : leaderboard() {
    put_many(std::move(first), std::move(last));
  }

  // Makes a board from the listed (member, score) pairs. If a member repeats, its last score is
  // kept.
  leaderboard(std::initializer_list<entry> entries) : leaderboard(entries.begin(), entries.end()) {}

  // Sets the score of `member`. Returns an iterator to its standing, and whether the member was
  // new.
  template <class Member, class U>
  std::pair<iterator, bool> insert_or_assign(const Member& member, const U& score) {
    const detail::position pos = detail::make_position(score_key(score), member_key(member));
    const bool added =
        detail::check_status(fs_board_put(this->begin_change(), pos.payload, pos.key, nullptr));
    return {this->iterator_to(pos), added};
  }

  // Sets the score of `member` if `when` holds, and returns what it did.
  template <class Member, class U>
  put_outcome insert_or_assign_if(const Member& member, const U& score, put_condition when) {
    const std::uint64_t id = member_key(member);
    const std::uint64_t key = score_key(score);
    return static_cast<put_outcome>(detail::check_status(
        fs_board_put_if(this->begin_change(), id, key, static_cast<std::uint32_t>(when))));
  }

  // Stores a range of (member, score) pairs as one batch, and returns how many members were new. If
  // a member repeats, its last score is kept. A large batch is several times as fast as single
  // calls. If a number does not fit its type exactly, this throws std::invalid_argument and stores
  // none. After std::bad_alloc, some may have been stored.
  template <class Range>
  std::uint64_t insert_or_assign_many(const Range& entries) {
    using std::begin, std::end;
    return put_many(begin(entries), end(entries));
  }
  std::uint64_t insert_or_assign_many(std::initializer_list<entry> entries) {
    return put_many(entries.begin(), entries.end());
  }

  // Adds `delta` to the score of `member`, and returns the sum. A new member starts from zero. With
  // integer scores, `delta` must fit an int64_t exactly, and std::overflow_error is thrown if Score
  // cannot hold the sum. With floating-point scores, the sum is rounded as usual, and
  // std::invalid_argument is thrown if it is NaN.
  template <class Member, class U>
  Score add(const Member& member, const U& delta) {
    const std::uint64_t id = member_key(member);
    if constexpr (std::is_same_v<Score, double>) {
      double sum = 0;
      const std::int32_t status =
          fs_board_add_f64(this->begin_change(), id, static_cast<double>(delta), &sum);
      if (status == FUSIONSET_ERR_ARGUMENT) detail::throw_exception("fusionset: the sum is NaN");
      detail::check_status(status);
      return sum;
    } else if constexpr (std::is_same_v<Score, float>) {
      // The library would round the sum to a double, which a float may not hold.
      const float sum = this->score(id).value_or(0) + static_cast<float>(delta);
      return insert_or_assign(id, sum).first->score;
    } else {
      const auto step =
          detail::exact_key<std::int64_t>(delta, "fusionset: the delta is not an int64_t");
      return add_integer(id, detail::decode<std::int64_t>(step));
    }
  }

  // Erases up to `n` members, from the one of rank `first` on, and returns how many. Throws
  // std::invalid_argument if either number is negative. After std::bad_alloc, some may have been
  // erased.
  template <class Rank, class Count>
  std::uint64_t erase_ranks(Rank first, Count n) {
    const std::uint64_t from = detail::to_count(first), count = detail::to_count(n);
    if (!this->handle()) return 0;
    std::uint64_t erased = 0;
    const std::int32_t status = fs_board_remove_ranks(this->mutable_handle(), from, count, &erased);
    return this->finish_erasing(status, erased);
  }

  // Erases `member`. Returns 1 if it was on the board, and 0 if not.
  template <class Member, detail::enable_if_number<Member> = 0>
  std::uint64_t erase(const Member& member) {
    const auto id = detail::locate<std::uint64_t>(member).key();
    return this->mark_changed(
        id && detail::was_removed(fs_board_remove(this->mutable_handle(), *id, nullptr)));
  }
  using base::erase;

 private:
  using base::member_key;
  using base::score_key;

  template <class It, class End>
  std::uint64_t put_many(It first, End last) {
    std::vector<std::uint64_t> members, scores;
    for (; first != last; ++first) {
      const auto& [member, value] = *first;
      members.push_back(member_key(member));
      scores.push_back(score_key(value));
    }
    std::uint64_t added = 0;
    detail::check_status(fs_board_put_many(this->begin_change(), members.data(), scores.data(),
                                           members.size(), &added));
    return added;
  }

  // This is a template so that it is never instantiated for floating-point scores.
  template <class Delta>
  Score add_integer(std::uint64_t member, Delta delta) {
    bool fits = true;
    if constexpr (sizeof(Score) < sizeof delta) {  // The library checks the range of 64 bits only.
      const std::int64_t old = this->score(member).value_or(0);
      fits = std::numeric_limits<Score>::min() - old <= delta &&
             delta <= std::numeric_limits<Score>::max() - old;
    }
    std::uint64_t sum = 0;
    const std::int32_t status =
        fits ? fs_board_add(this->begin_change(), member, delta, &sum) : FUSIONSET_ERR_LIMIT;
    if (status == FUSIONSET_ERR_LIMIT) {
      detail::throw_exception<std::overflow_error>(
          "fusionset: the sum does not fit the score type");
    }
    detail::check_status(status);
    return detail::decode<Score>(sum);
  }
};

template <class Member, class Score>
leaderboard(std::initializer_list<std::pair<Member, Score>>) -> leaderboard<Score>;

template <class It, detail::enable_if_iterator<It> = 0>
leaderboard(It, It) -> leaderboard<typename detail::iter_value_t<It>::second_type>;

}  // namespace fusionset

#endif  // FUSIONSET_LEADERBOARD_HPP
