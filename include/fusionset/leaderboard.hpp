// Part of <fusionset.hpp>: leaderboard. Its other members are in container.hpp and owner.hpp.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_LEADERBOARD_HPP
#define FUSIONSET_LEADERBOARD_HPP

#include <initializer_list>

#include "container.hpp"

namespace fusionset {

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
struct board_kind {
  using calls = board_calls;
  using key_type = Score;
  using value_type = standing<Score>;

  static value_type value_of(place at) noexcept { return {at.extra, decode<Score>(at.key)}; }
};

}  // namespace detail

// Each member has one score. Ranks and iterators ascend by score and then by member, so THE BEST IS
// AT THE END. Bounds and ranges are of scores.
template <class Score>
class leaderboard : public detail::container<leaderboard<Score>, detail::board_kind<Score>> {
  using base = detail::container<leaderboard, detail::board_kind<Score>>;
  using entry = std::pair<detail::checked<std::uint64_t>, detail::checked<Score>>;

 public:
  using typename base::iterator;
  using member_type = std::uint64_t;
  using score_type = Score;

  leaderboard() : base(nodes::vector) {}

  // From pairs of a member and a score. Of a member's several scores the last wins.
  template <class It, detail::if_iterator<It> = 0>
  leaderboard(It first, It last) : leaderboard() {
    for (; first != last; ++first) {
      const auto& [member, score] = *first;
      insert_or_assign(member, score);
    }
  }

  leaderboard(std::initializer_list<entry> entries) : leaderboard(entries.begin(), entries.end()) {}

  // Gives `member` the `score`. Returns an iterator to it, and whether it was added.
  template <class Member, class U>
  std::pair<iterator, bool> insert_or_assign(const Member& member, const U& score) {
    const detail::place at =
        detail::element(detail::exact_key<Score>(score), detail::exact_key<member_type>(member));
    const bool added = detail::require(fs_board_put(this->changing(), at.extra, at.key, nullptr));
    return {this->iterator_to(at), added};
  }

  // Erases `member`, and returns 1 if it was there.
  template <class Member, detail::if_number<Member> = 0>
  std::uint64_t erase(const Member& member) {
    const auto id = detail::locate<member_type>(member).key();
    return this->changed(id && fs_board_remove(this->existing(), *id, nullptr) == 1);
  }
  using base::erase;

  template <class Member>
  iterator find(const Member& member) const {
    const auto key = ask(fs_board_score, member);
    if (!key) return this->end();
    return this->iterator_to(detail::element(*key, detail::exact_key<member_type>(member)));
  }

  template <class Member>
  bool contains(const Member& member) const { return score(member).has_value(); }

  template <class Member>
  std::optional<Score> score(const Member& member) const {
    const auto key = ask(fs_board_score, member);
    return key ? std::optional(detail::decode<Score>(*key)) : std::nullopt;
  }

  // The score of `member`, or std::out_of_range.
  template <class Member>
  Score at(const Member& member) const {
    if (const std::optional<Score> found = score(member)) return *found;
    throw std::out_of_range("fusionset: the board has no such member");
  }

  // How many members come before `member`.
  template <class Member>
  std::optional<std::uint64_t> rank(const Member& member) const {
    return ask(fs_board_rank, member);
  }

  // How many members come after `member`: 0 for the best.
  template <class Member>
  std::optional<std::uint64_t> reverse_rank(const Member& member) const {
    const auto before = rank(member);
    return before ? std::optional(this->size() - 1 - *before) : std::nullopt;
  }

  // How many members have a score less than `score`.
  template <class U>
  std::uint64_t below(const U& score) const { return this->count_below(score); }

  // The best `n`, or all if there are fewer, from the best down.
  template <class Count>
  std::vector<standing<Score>> top(Count n) const {
    std::vector<standing<Score>> best(std::min(detail::to_count(n), this->size()));
    std::copy(this->nth(this->size() - best.size()), this->end(), best.rbegin());
    return best;
  }

 private:
  template <class Query, class Member>
  std::optional<std::uint64_t> ask(Query query, const Member& member) const {
    const auto id = detail::locate<member_type>(member).key();
    std::uint64_t answer = 0;
    return id && query(this->handle(), *id, &answer) ? std::optional(answer) : std::nullopt;
  }
};

template <class Member, class Score>
leaderboard(std::initializer_list<std::pair<Member, Score>>) -> leaderboard<Score>;

template <class It, detail::if_iterator<It> = 0>
leaderboard(It, It) -> leaderboard<typename detail::iterated<It>::second_type>;

}  // namespace fusionset

#endif  // FUSIONSET_LEADERBOARD_HPP
