// Part of <fusionset.hpp>: the iterators, searches by rank and range operations that every
// container has.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A leaderboard is ordered by score, so for a leaderboard "key" in this file means "score".

#ifndef FUSIONSET_CONTAINER_HPP
#define FUSIONSET_CONTAINER_HPP

#include "cursor.hpp"
#include "handle_owner.hpp"
#include "iterator.hpp"

namespace fusionset::detail {

template <class Derived, class Traits>
class container : public handle_owner<Derived, Traits> {
  using api = typename Traits::api;
  using K = typename Traits::key_type;
  static constexpr bool multi = api::payload == payload_kind::copy_index;
  static constexpr bool is_set = multi || api::payload == payload_kind::none;

 public:
  using iterator = detail::iterator<Traits>;
  using const_iterator = iterator;
  using cursor = detail::cursor<Traits>;
  using reverse_iterator = std::reverse_iterator<iterator>;
  using const_reverse_iterator = reverse_iterator;
  using value_type = typename iterator::value_type;
  using reference = typename iterator::reference;
  using const_reference = reference;
  using difference_type = std::ptrdiff_t;

  FUSIONSET_DETAIL_INLINE iterator begin() const noexcept {
    control_block* const control = control_;
    if (FUSIONSET_DETAIL_LIKELY(control && control->has_cached_first())) {
      return {control, control->cached_first()};
    }
    return {control, find_first()};
  }
  FUSIONSET_DETAIL_INLINE iterator end() const noexcept { return iterator_to({}); }
  FUSIONSET_DETAIL_INLINE iterator cbegin() const noexcept { return begin(); }
  FUSIONSET_DETAIL_INLINE iterator cend() const noexcept { return end(); }
  FUSIONSET_DETAIL_INLINE auto rbegin() const noexcept { return reverse_iterator(end()); }
  FUSIONSET_DETAIL_INLINE auto rend() const noexcept { return reverse_iterator(begin()); }
  FUSIONSET_DETAIL_INLINE auto crbegin() const noexcept { return rbegin(); }
  FUSIONSET_DETAIL_INLINE auto crend() const noexcept { return rend(); }

  // ---- Searching ----

  // Returns an iterator to the first element whose key is at least `key`, or end().
  template <class U = K>
  iterator lower_bound(const U& key) const {
    return iterator_to(first_at_least(locate<K>(key).ceil));
  }

  // Returns an iterator to the first element whose key is greater than `key`, or end().
  template <class U = K>
  iterator upper_bound(const U& key) const {
    return iterator_to(first_at_least(locate<K>(key).next()));
  }

  // Returns the range of the elements whose key equals `key`.
  template <class U = K>
  std::pair<iterator, iterator> equal_range(const U& key) const {
    return {lower_bound(key), upper_bound(key)};
  }

  // Returns the element that has `rank` others before it, or nothing unless 0 <= rank < size().
  template <class Rank>
  std::optional<value_type> select(Rank rank) const {
    return to_optional(api::select(handle(), to_rank(rank)));
  }

  // Returns an iterator to the element that has `rank` others before it, or end() if there is none.
  template <class Rank>
  iterator nth(Rank rank) const { return iterator_to(position_at_rank(to_rank(rank))); }

  // Returns a cursor at the first element whose key is at least `key`, or past the end.
  template <class U = K>
  cursor seek(const U& key) const {
    const std::optional<u64> raw = locate<K>(key).ceil;
    return cursor_at(raw ? make_position(*raw) : position{});
  }

  // Returns a cursor at the element that select(rank) gives, or past the end.
  template <class Rank>
  cursor seek_rank(Rank rank) const { return {handle(), to_rank(rank)}; }

  // Returns how many elements come before `it`, which is size() for end(). Throws
  // std::invalid_argument if `it` belongs to another container.
  u64 index_of(const iterator& it) const {
    check_ownership(it);
    if (it.state_.pos.end) return this->size();
    const position pos = make_position(it.state_.pos.key, it.state_.current_payload());
    return navigation<api>::rank_of(handle(), pos);
  }

  // Returns the first element, or nothing if the container is empty.
  std::optional<value_type> min() const noexcept { return select(0); }

  // Returns the last element, or nothing if the container is empty.
  std::optional<value_type> max() const noexcept { return select(this->size() - 1); }

  // Returns how many elements have a key from `lo` to `hi`, both included.
  template <class Lo, class Hi>
  u64 count_range(const Lo& lo, const Hi& hi) const {
    const auto from = locate<K>(lo).ceil, to = locate<K>(hi).floor;
    return from && to ? api::count_range(handle(), *from, *to) : 0;
  }

  // ---- Erasing ----

  // Erases and returns the first element, or returns nothing if the container is empty.
  std::optional<value_type> pop_min() { return pop_with(api::pop_min, true); }

  // Erases and returns the last element, or returns nothing if the container is empty.
  std::optional<value_type> pop_max() { return pop_with(api::pop_max, false); }

  // Erases the elements with a key from `lo` to `hi`, both included, and returns how many.
  template <class Lo, class Hi>
  u64 erase_range(const Lo& lo, const Hi& hi) {
    return erase_keys(locate<K>(lo).ceil, locate<K>(hi).floor);
  }

  // Erases the element at `it`, and returns an iterator to the next. Throws std::invalid_argument
  // if `it` is end(), belongs to another container, or is at an element that is no longer there.
  // The second overload hands the read-ahead buffer to the result, which speeds up a loop of
  // erasures.
  FUSIONSET_DETAIL_INLINE iterator erase(const iterator& it) { return erase_one(it); }
  FUSIONSET_DETAIL_INLINE iterator erase(iterator& it) { return erase_one(std::move(it)); }

  // Erases the elements in [first, last), and returns an iterator to the next. Throws
  // std::invalid_argument if `first` is after `last`, or either belongs to another container.
  iterator erase(const iterator& first, const iterator& last) {
    const u64 from = index_of(first), to = index_of(last);
    if (from > to) throw_exception("fusionset: the range runs backwards");
    // The range may start and end in the middle of a run of equal keys. Erase the end of the first
    // run, then all the complete runs in one call, and then the start of the last run.
    for (u64 remaining = to - from; remaining > 0;) {
      const position pos = position_at_rank(from), stop = position_at_rank(from + remaining);
      if (api::count_below(handle(), pos.key) == from && (stop.end || stop.key != pos.key)) {
        remaining -= erase_keys(pos.key, stop.end ? ~u64{0} : stop.key - 1);
      } else if constexpr (multi) {
        const u64 n = std::min(remaining, fs_count(handle(), pos.key) - pos.payload);
        fs_remove_copies(this->mutable_handle(), pos.key, n, nullptr);
        remaining -= this->mark_changed(n);
        control_->erasures->record(control_->version, pos, n);
      } else {
        remaining -= this->mark_changed(api::remove(this->mutable_handle(), pos));
      }
    }
    return nth(from);
  }

  // Erases every element for which `predicate` is true, and returns how many.
  template <class Predicate>
  friend u64 erase_if(Derived& elements, Predicate predicate) {
    const u64 before = elements.size();
    for (iterator it = elements.begin(), end = elements.end(); it != end;) {
      if (predicate(*it)) {
        it = elements.erase(it);
      } else {
        ++it;
      }
    }
    return before - elements.size();
  }

  // Two containers are equal if they hold equal elements, whichever kind of node they use.
  friend bool operator==(const Derived& a, const Derived& b) noexcept(is_set) {
    return a.equals(b);
  }
  friend bool operator!=(const Derived& a, const Derived& b) noexcept(is_set) {
    return !(a == b);
  }

 protected:
  using handle_owner<Derived, Traits>::handle_owner;
  using handle_owner<Derived, Traits>::handle;
  using handle_owner<Derived, Traits>::control_;

  FUSIONSET_DETAIL_INLINE iterator iterator_to(position pos) const noexcept {
    return {control_, pos};
  }

  cursor cursor_at(position target) const noexcept { return {handle(), target}; }

  static std::optional<value_type> to_optional(position pos) noexcept {
    return pos.end ? std::nullopt : std::optional<value_type>(Traits::to_value(pos));
  }

  position first_at_least(std::optional<u64> key) const noexcept {
    return key ? api::succ(handle(), *key) : position{};
  }

  template <class U>
  u64 count_below(const U& key) const {
    const key_bounds bounds = locate<K>(key);
    return bounds.ceil ? api::count_below(handle(), *bounds.ceil) : this->size();
  }

  // Erases the encoded keys from `lo` to `hi`, both included, or nothing if a bound is missing.
  u64 erase_keys(std::optional<u64> lo, std::optional<u64> hi) {
    u64 erased = 0;
    if (control_ && lo && hi) {
      check_status(api::remove_range(this->mutable_handle(), *lo, *hi, &erased));
    }
    return this->mark_changed(erased);
  }

 private:
  bool equals(const container& other) const {
    if constexpr (is_set) {
      return fs_equal(handle(), other.handle());
    } else {
      return this->size() == other.size() && std::equal(begin(), end(), other.begin());
    }
  }

  FUSIONSET_DETAIL_NOINLINE position find_first() const noexcept {
    const position first = is_set ? api::succ(handle(), 0) : api::select(handle(), 0);
    if (control_) control_->cache_first(first);
    return first;
  }

  position position_at_rank(u64 rank) const noexcept {
    return navigation<api>::at_rank(handle(), rank);
  }

  // Calls one of the C pops.
  template <class Pop>
  std::optional<value_type> pop_with(Pop pop, [[maybe_unused]] bool is_front) {
    typename api::item item;
    if (!control_ || pop(this->mutable_handle(), &item) != 1) return std::nullopt;
    position pos = to_position(item);
    this->mark_changed();
    if constexpr (multi) {
      const u64 copies_left = fs_count(handle(), pos.key);
      pos.payload = is_front ? 0 : copies_left;
      if (copies_left > 0) control_->erasures->record(control_->version, pos, 1);
    }
    return Traits::to_value(pos);
  }

  FUSIONSET_DETAIL_INLINE void check_ownership(const iterator& it) const {
    if (!it.state_.pos.end &&
        (it.state_.control != control_ || it.state_.version < control_->first_version)) {
      throw_exception("fusionset: the iterator belongs to another container");
    }
  }

  // Advances the iterator before erasing, so that a loop of erasures can keep using its buffer.
  FUSIONSET_DETAIL_INLINE iterator erase_one(iterator it) {
    check_ownership(it);
    if (multi && !it.state_.pos.end && !it.state_.is_current()) {
      it = iterator_to(resolve_copy(it.state_.version, it.state_.pos.key, it.state_.pos.payload));
    }
    const position pos = it.state_.pos;
    const bool is_first = !pos.end && control_->has_cached_first() && it == begin();
    if (is_first && it.state_.stage == 0) {
      it.state_.pos = navigation<api>::second(handle(), pos), it.state_.stage = 1;
    } else {
      ++it;
    }
    if (is_first) {
      api::pop_min(this->mutable_handle(), nullptr);
    } else if (pos.end || !api::remove(this->mutable_handle(), pos)) {
      throw_exception("fusionset: the iterator is not at an element");
    }
    this->mark_changed();
    // The buffer stays valid from `index` on. The part before that held the erased element.
    auto& next = it.state_;
    next.version = control_->version;
    next.low = static_cast<std::uint32_t>(next.index);
    if constexpr (multi) {
      const bool has_more = !next.pos.end && next.pos.key == pos.key;
      if (has_more || pos.payload > 0) control_->erasures->record(next.version, pos, 1);
      if (has_more) {
        // The next copy takes over the erased copy's index, so the buffered indices are stale.
        next.pos = pos;
        next.discard_read_ahead();
      }
    }
    if (is_first) control_->cache_first(next.pos);
    return it;
  }

  // Finds the copy to erase for a multiset iterator that was last up to date in version `since`.
  // Returns the end position if that copy has already been erased.
  //
  // If the erase log does not go back far enough, this guesses the first copy, because the oldest
  // iterators tend to be on the oldest copies. Erasing any copy leaves the same keys. After one
  // guess the log is inexact, so a copy that seems to be gone also resolves to the first.
  FUSIONSET_DETAIL_NOINLINE position resolve_copy(u64 since, u64 key, u64 copy) noexcept {
    erase_log& erasures = *control_->erasures;
    const std::optional<position> pos = erasures.replay(make_position(key, copy), since);
    erasures.has_guessed |= !pos;
    const auto is_there = [&] { return pos->payload < api::count_range(handle(), key, key); };
    if (pos && !pos->erased && (pos->payload == 0 || is_there())) return *pos;
    return erasures.has_guessed ? make_position(key) : position{};
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_CONTAINER_HPP
