// Part of <fusionset.hpp>: iterators, ranks and ranges, which every container has.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// On a leaderboard, read "score" for "key".

#ifndef FUSIONSET_CONTAINER_HPP
#define FUSIONSET_CONTAINER_HPP

#include "handle_owner.hpp"
#include "iterator.hpp"

namespace fusionset::detail {

template <class Derived, class Kind>
class container : public owner<Derived, Kind> {
  using calls = typename Kind::calls;
  using K = typename Kind::key_type;
  static constexpr bool multi = calls::extras == extra::copy;
  static constexpr bool is_set = multi || calls::extras == extra::none;

 public:
  using iterator = detail::iterator<Kind>;
  using const_iterator = iterator;
  using reverse_iterator = std::reverse_iterator<iterator>;
  using const_reverse_iterator = reverse_iterator;
  using value_type = typename iterator::value_type;
  using reference = typename iterator::reference;
  using const_reference = reference;
  using difference_type = std::ptrdiff_t;

  FUSIONSET_DETAIL_INLINE iterator begin() const noexcept {
    state* const shared = shared_;
    if (FUSIONSET_DETAIL_LIKELY(shared && shared->knows_first())) return {shared, shared->first()};
    return {shared, find_first()};
  }
  FUSIONSET_DETAIL_INLINE iterator end() const noexcept { return iterator_to({}); }
  FUSIONSET_DETAIL_INLINE iterator cbegin() const noexcept { return begin(); }
  FUSIONSET_DETAIL_INLINE iterator cend() const noexcept { return end(); }
  FUSIONSET_DETAIL_INLINE auto rbegin() const noexcept { return reverse_iterator(end()); }
  FUSIONSET_DETAIL_INLINE auto rend() const noexcept { return reverse_iterator(begin()); }
  FUSIONSET_DETAIL_INLINE auto crbegin() const noexcept { return rbegin(); }
  FUSIONSET_DETAIL_INLINE auto crend() const noexcept { return rend(); }

  // ---- Searching ----

  template <class U = K>
  iterator lower_bound(const U& key) const { return iterator_to(first_from(locate<K>(key).ceil)); }

  template <class U = K>
  iterator upper_bound(const U& key) const {
    return iterator_to(first_from(locate<K>(key).next()));
  }

  template <class U = K>
  std::pair<iterator, iterator> equal_range(const U& key) const {
    return {lower_bound(key), upper_bound(key)};
  }

  // The element with `rank` others before it, if 0 <= rank < size().
  template <class Rank>
  std::optional<value_type> select(Rank rank) const {
    return found(calls::select(handle(), to_rank(rank)));
  }

  // An iterator to select(rank), or end().
  template <class Rank>
  iterator nth(Rank rank) const { return iterator_to(place_at(to_rank(rank))); }

  std::optional<value_type> min() const noexcept { return select(0); }
  std::optional<value_type> max() const noexcept { return select(this->size() - 1); }

  // How many keys lie from `lo` to `hi`, both included.
  template <class Lo, class Hi>
  u64 count_range(const Lo& lo, const Hi& hi) const {
    const auto from = locate<K>(lo).ceil, to = locate<K>(hi).floor;
    return from && to ? calls::count_range(handle(), *from, *to) : 0;
  }

  // ---- Erasing ----

  // Erases the keys from `lo` to `hi`, both included, and returns how many.
  template <class Lo, class Hi>
  u64 erase_range(const Lo& lo, const Hi& hi) {
    return erase_keys(locate<K>(lo).ceil, locate<K>(hi).floor);
  }

  // Erases one element, and returns the next.
  FUSIONSET_DETAIL_INLINE iterator erase(const iterator& position) { return erase_one(position); }
  FUSIONSET_DETAIL_INLINE iterator erase(iterator& position) {
    return erase_one(std::move(position));
  }

  iterator erase(const iterator& first, const iterator& last) {
    const u64 from = rank_of(first), to = rank_of(last);
    if (from > to) refuse("fusionset: the range runs backwards");
    // The tail of one run of equal keys, then whole runs, then the head of another.
    for (u64 left = to - from; left > 0;) {
      const place at = place_at(from), stop = place_at(from + left);
      if (calls::below(handle(), at.key) == from && (stop.end || stop.key != at.key)) {
        left -= erase_keys(at.key, stop.end ? ~u64{0} : stop.key - 1);
      } else if constexpr (multi) {
        const u64 n = std::min(left, fs_count(handle(), at.key) - at.extra);
        fs_remove_copies(this->existing(), at.key, n, nullptr);
        left -= this->changed(n);
        shared_->cuts->record(shared_->version, at, n);
      } else {
        left -= this->changed(calls::remove(this->existing(), at));
      }
    }
    return nth(from);
  }

  template <class Predicate>
  friend u64 erase_if(Derived& all, Predicate unwanted) {
    const u64 before = all.size();
    for (iterator it = all.begin(), end = all.end(); it != end;) {
      if (unwanted(*it)) {
        it = all.erase(it);
      } else {
        ++it;
      }
    }
    return before - all.size();
  }

  friend bool operator==(const Derived& a, const Derived& b) noexcept(is_set) {
    return a.equals(b);
  }
  friend bool operator!=(const Derived& a, const Derived& b) noexcept(is_set) {
    return !(a == b);
  }

 protected:
  using owner<Derived, Kind>::owner;
  using owner<Derived, Kind>::handle;
  using owner<Derived, Kind>::shared_;

  FUSIONSET_DETAIL_INLINE iterator iterator_to(place at) const noexcept { return {shared_, at}; }

  static std::optional<value_type> found(place at) noexcept {
    return at.end ? std::nullopt : std::optional<value_type>(Kind::value_of(at));
  }

  place first_from(std::optional<u64> key) const noexcept {
    return key ? calls::succ(handle(), *key) : place{};
  }

  template <class U>
  u64 count_below(const U& key) const {
    const bracket at = locate<K>(key);
    return at.ceil ? calls::below(handle(), *at.ceil) : this->size();
  }

  u64 erase_keys(std::optional<u64> lo, std::optional<u64> hi) {
    u64 erased = 0;
    if (shared_ && lo && hi) require(calls::remove_range(this->existing(), *lo, *hi, &erased));
    return this->changed(erased);
  }

 private:
  bool equals(const container& other) const {
    if constexpr (is_set) {
      return fs_equal(handle(), other.handle());
    } else {
      return this->size() == other.size() && std::equal(begin(), end(), other.begin());
    }
  }

  FUSIONSET_DETAIL_NOINLINE place find_first() const noexcept {
    const place first = calls::succ(handle(), 0);
    if (shared_) shared_->note_first(first);
    return first;
  }

  place place_at(u64 rank) const noexcept {
    place at = calls::select(handle(), rank);
    if (multi && !at.end) at.extra = rank - calls::below(handle(), at.key);
    return at;
  }

  FUSIONSET_DETAIL_INLINE void require_own(const iterator& it) const {
    if (!it.c_.at.end && (it.c_.shared != shared_ || it.c_.version < shared_->born)) {
      refuse("fusionset: the iterator belongs to another container");
    }
  }

  u64 rank_of(const iterator& it) const {
    require_own(it);
    if (it.c_.at.end) return this->size();
    return calls::rank_of(handle(), element(it.c_.at.key, it.c_.extra_now()));
  }

  // The iterator steps on first, so that a loop of erasures keeps its window.
  FUSIONSET_DETAIL_INLINE iterator erase_one(iterator it) {
    require_own(it);
    if (multi && !it.c_.at.end && !it.c_.is_current()) {
      it = iterator_to(settle_copy(it.c_.version, it.c_.at.key, it.c_.at.extra));
    }
    const place at = it.c_.at;
    const bool is_first = !at.end && shared_->knows_first() && it == begin();
    ++it;
    if (at.end || !calls::remove(this->existing(), at)) {
      refuse("fusionset: the iterator is not at an element");
    }
    this->changed();
    auto& next = it.c_;
    next.version = shared_->version;
    next.low = static_cast<std::uint32_t>(next.index);
    if constexpr (multi) {
      const bool has_more = !next.at.end && next.at.key == at.key;
      if (has_more || at.extra > 0) shared_->cuts->record(next.version, at, 1);
      if (has_more) {
        next.at = at;
        next.drop_window();
      }
    }
    if (is_first) shared_->note_first(next.at);
    return it;
  }

  // Finds which copy an iterator is on. Any would do for erasing, so if the log does not say, it
  // takes the first: the oldest iterators tend to be on the oldest copies.
  FUSIONSET_DETAIL_NOINLINE place settle_copy(u64 since, u64 key, u64 copy) noexcept {
    cut_log& cuts = *shared_->cuts;
    const std::optional<place> at = cuts.replay(element(key, copy), since);
    cuts.has_guessed |= !at;
    const auto is_there = [&] { return at->extra < calls::count_range(handle(), key, key); };
    if (at && !at->erased && (at->extra == 0 || is_there())) return *at;
    return cuts.has_guessed ? element(key) : place{};
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_CONTAINER_HPP
