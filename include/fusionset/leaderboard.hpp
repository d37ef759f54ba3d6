// Part of <fusionset.hpp>: leaderboard. It inherits more members from container.hpp and
// handle_owner.hpp.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_LEADERBOARD_HPP
#define FUSIONSET_LEADERBOARD_HPP

#include <initializer_list>

#include "container.hpp"

namespace fusionset {

// An element of a leaderboard: a member and its score.
template <class Score>
struct standing {
  std::uint64_t member;
  Score score;

  friend bool operator==(standing a, standing b) noexcept {
    return a.member == b.member && a.score == b.score;
  }
  friend bool operator!=(standing a, standing b) noexcept { return !(a == b); }
};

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

namespace detail {

template <class Score>
struct board_traits {
  using api = board_api;
  using key_type = Score;
  using value_type = standing<Score>;

  static value_type to_value(position pos) noexcept {
    return {pos.payload, decode<Score>(pos.key)};
  }
};

}  // namespace detail

// A set of members, each of which is a uint64_t with one score. Ranks and iterators ascend by score
// and then by member, so THE HIGHEST SCORE IS LAST. The inherited lower_bound, upper_bound,
// equal_range, count_range and erase_range take scores, not members.
template <class Score>
class leaderboard : public detail::container<leaderboard<Score>, detail::board_traits<Score>> {
  using base = detail::container<leaderboard, detail::board_traits<Score>>;
  using entry = std::pair<detail::checked_number<std::uint64_t>, detail::checked_number<Score>>;

 public:
  using typename base::iterator;
  using member_type = std::uint64_t;
  using score_type = Score;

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
      detail::check_status(
          fs_board_add_f64(this->begin_change(), id, static_cast<double>(delta), &sum));
      return sum;
    } else if constexpr (std::is_same_v<Score, float>) {
      // The library would round the sum to a double, which a float may not hold.
      return insert_or_assign(id, score(id).value_or(0) + static_cast<float>(delta)).first->score;
    } else {
      const auto step =
          detail::exact_key<std::int64_t>(delta, "fusionset: the delta is not an int64_t");
      return add_integer(id, detail::decode<std::int64_t>(step));
    }
  }

  // Erases up to `n` members, from the one of rank `first` on, and returns how many. Throws
  // std::invalid_argument if either number is negative.
  template <class Rank, class Count>
  std::uint64_t erase_ranks(Rank first, Count n) {
    std::uint64_t erased = 0;
    fs_board_remove_ranks(this->mutable_handle(), detail::to_count(first), detail::to_count(n),
                          &erased);
    return this->mark_changed(erased);
  }

  // Erases `member`. Returns 1 if it was on the board, and 0 if not.
  template <class Member, detail::enable_if_number<Member> = 0>
  std::uint64_t erase(const Member& member) {
    const auto id = detail::locate<member_type>(member).key();
    return this->mark_changed(id && fs_board_remove(this->mutable_handle(), *id, nullptr) == 1);
  }
  using base::erase;

  // Returns an iterator to the standing of `member`, or end() if it is not on the board.
  template <class Member>
  iterator find(const Member& member) const {
    const auto key = query_member(fs_board_score, member);
    if (!key) return this->end();
    return this->iterator_to(detail::make_position(*key, member_key(member)));
  }

  // Returns a cursor at the first standing that has a greater score than `score`, or that score and
  // a member that is at least `member`. Use it to resume a listing after the board has changed.
  // Throws std::invalid_argument if a number does not fit its type exactly.
  template <class U, class Member>
  typename base::cursor seek(const U& score, const Member& member) const {
    return this->cursor_at(detail::make_position(score_key(score), member_key(member)));
  }
  using base::seek;

  // Returns whether `member` is on the board.
  template <class Member>
  bool contains(const Member& member) const { return score(member).has_value(); }

  // Returns the score of `member`, or nothing if it is not on the board.
  template <class Member>
  std::optional<Score> score(const Member& member) const {
    const auto key = query_member(fs_board_score, member);
    return key ? std::optional(detail::decode<Score>(*key)) : std::nullopt;
  }

  // Returns the score of `member`. Throws std::out_of_range if it is not on the board.
  template <class Member>
  Score at(const Member& member) const {
    if (const std::optional<Score> found = score(member)) return *found;
    throw std::out_of_range("fusionset: the board has no such member");
  }

  // Returns how many members come before `member`, so the lowest score has rank 0. Returns nothing
  // if `member` is not on the board.
  template <class Member>
  std::optional<std::uint64_t> rank(const Member& member) const {
    return query_member(fs_board_rank, member);
  }

  // Returns how many members come after `member`, so the highest score has reverse rank 0. Returns
  // nothing if `member` is not on the board.
  template <class Member>
  std::optional<std::uint64_t> reverse_rank(const Member& member) const {
    const auto before = rank(member);
    return before ? std::optional(this->size() - 1 - *before) : std::nullopt;
  }

  // Returns how many members have a score less than `score`.
  template <class U>
  std::uint64_t below(const U& score) const { return this->count_below(score); }

  // Returns the `n` standings with the highest scores, or all if there are fewer, highest first.
  // Throws std::invalid_argument if `n` is negative.
  template <class Count>
  std::vector<standing<Score>> top(Count n) const {
    std::vector<standing<Score>> best(std::min(detail::to_count(n), this->size()));
    std::copy(this->nth(this->size() - best.size()), this->end(), best.rbegin());
    return best;
  }

 private:
  template <class Member>
  static std::uint64_t member_key(const Member& member) {
    return detail::exact_key<member_type>(member, "fusionset: the member is not a uint64_t");
  }

  template <class U>
  static std::uint64_t score_key(const U& score) {
    return detail::exact_key<Score>(score,
                                    "fusionset: the score type cannot hold this value exactly");
  }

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
      const std::int64_t old = score(member).value_or(0);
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

  // Calls fs_board_score or fs_board_rank. Returns nothing if `member` is not on the board.
  template <class Query, class Member>
  std::optional<std::uint64_t> query_member(Query query, const Member& member) const {
    const auto id = detail::locate<member_type>(member).key();
    std::uint64_t answer = 0;
    return id && query(this->handle(), *id, &answer) ? std::optional(answer) : std::nullopt;
  }
};

template <class Member, class Score>
leaderboard(std::initializer_list<std::pair<Member, Score>>) -> leaderboard<Score>;

template <class It, detail::enable_if_iterator<It> = 0>
leaderboard(It, It) -> leaderboard<typename detail::iter_value_t<It>::second_type>;

}  // namespace fusionset

#endif  // FUSIONSET_LEADERBOARD_HPP
