// Part of <fusionset.hpp>: the reading members that only a leaderboard and its snapshots have.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_LEADERBOARD_READER_HPP
#define FUSIONSET_LEADERBOARD_READER_HPP

#include "container_reader.hpp"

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

template <class Score>
class leaderboard_reader : public container_reader<board_traits<Score>> {
  using base = container_reader<board_traits<Score>>;

 public:
  using typename base::iterator;
  using member_type = std::uint64_t;
  using score_type = Score;

  // Returns an iterator to the standing of `member`, or end() if it is not on the board.
  template <class Member>
  iterator find(const Member& member) const {
    const auto key = query_member(fs_board_score, member);
    if (!key) return this->end();
    return this->iterator_to(make_position(*key, member_key(member)));
  }

  // Returns a cursor at the first standing that has a greater score than `score`, or that score and
  // a member that is at least `member`. Use it to resume a listing after the board has changed.
  // Throws std::invalid_argument if a number does not fit its type exactly.
  template <class U, class Member>
  typename base::cursor seek(const U& score, const Member& member) const {
    return this->cursor_at(make_position(score_key(score), member_key(member)));
  }
  using base::seek;

  // Returns whether `member` is on the board.
  template <class Member>
  bool contains(const Member& member) const { return score(member).has_value(); }

  // Returns the score of `member`, or nothing if it is not on the board.
  template <class Member>
  std::optional<Score> score(const Member& member) const {
    const auto key = query_member(fs_board_score, member);
    return key ? std::optional(decode<Score>(*key)) : std::nullopt;
  }

  // Returns the score of `member`. Throws std::out_of_range if it is not on the board.
  template <class Member>
  Score at(const Member& member) const {
    if (const std::optional<Score> found = score(member)) return *found;
    throw_exception<std::out_of_range>("fusionset: the board has no such member");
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
    std::vector<standing<Score>> best(std::min(to_count(n), this->size()));
    std::copy(this->nth(this->size() - best.size()), this->end(), best.rbegin());
    return best;
  }

 protected:
  using base::base;

  template <class Member>
  static std::uint64_t member_key(const Member& member) {
    return exact_key<member_type>(member, "fusionset: the member is not a uint64_t");
  }

  template <class U>
  static std::uint64_t score_key(const U& score) {
    return exact_key<Score>(score, "fusionset: the score type cannot hold this value exactly");
  }

 private:
  // Calls fs_board_score or fs_board_rank. Returns nothing if `member` is not on the board.
  template <class Query, class Member>
  std::optional<std::uint64_t> query_member(Query query, const Member& member) const {
    const auto id = locate<member_type>(member).key();
    std::uint64_t answer = 0;
    return id && query(this->handle(), *id, &answer) ? std::optional(answer) : std::nullopt;
  }
};

}  // namespace detail
}  // namespace fusionset

#endif  // FUSIONSET_LEADERBOARD_READER_HPP
