// Part of <fusionset.hpp>: the iterators, cursors, searches by rank and range counts that every
// container and snapshot has.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A leaderboard is ordered by score, so for a leaderboard "key" in this file means "score".

#ifndef FUSIONSET_CONTAINER_READER_HPP
#define FUSIONSET_CONTAINER_READER_HPP

#include "cursor.hpp"
#include "handle_owner.hpp"
#include "iterator.hpp"
#include "operators.hpp"

namespace fusionset::detail {

template <class Traits>
class container_reader : public handle_owner<Traits>,
                         equality_operators<container_reader<Traits>, Traits> {
  using api = typename Traits::api;
  using K = typename Traits::key_type;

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

 protected:
  using handle_owner<Traits>::handle_owner;
  using handle_owner<Traits>::handle;
  using handle_owner<Traits>::control_;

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

  position position_at_rank(u64 rank) const noexcept {
    return navigation<api>::at_rank(handle(), rank);
  }

  FUSIONSET_DETAIL_INLINE void check_ownership(const iterator& it) const {
    if (!it.state_.pos.end &&
        (it.state_.control != control_ || it.state_.version < control_->first_version)) {
      throw_exception("fusionset: the iterator belongs to another container");
    }
  }

 private:
  FUSIONSET_DETAIL_NOINLINE position find_first() const noexcept {
    const position first = navigation<api>::first(handle());
    if (control_) control_->cache_first(first);
    return first;
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_CONTAINER_READER_HPP
