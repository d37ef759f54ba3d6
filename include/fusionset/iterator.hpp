// Part of <fusionset.hpp>: the iterator and the reverse iterator of every container.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_ITERATOR_HPP
#define FUSIONSET_ITERATOR_HPP

#include <iterator>
#include <utility>

#include "iterator_state.hpp"

namespace fusionset::detail {

template <class Traits>
class container_reader;

template <class Derived, class Reader>
class container;

// A bidirectional iterator that yields elements by value and stays usable when its container
// changes.
//
// Traits describes the container. It has `api` (from c_api.hpp), `key_type`, `value_type`, and
// `to_value`, which converts a position to a `value_type`.
template <class Traits>
class iterator {
  using api = typename Traits::api;
  static constexpr bool is_pair = std::is_class_v<typename Traits::value_type>;

 public:
  using iterator_category = std::bidirectional_iterator_tag;
  using value_type = typename Traits::value_type;
  using difference_type = std::ptrdiff_t;
  using pointer = std::conditional_t<is_pair, const value_type*, void>;
  // This is a value, not a reference: elements are stored compressed, so they have no address.
  using reference = std::conditional_t<is_pair, const value_type, value_type>;

  iterator() noexcept {}

  // Copies the position, but not the read-ahead buffer.
  FUSIONSET_DETAIL_INLINE iterator(const iterator& other) noexcept
      : state_{other.state_.control, other.state_.version, other.state_.pos} {}

  // Takes over the read-ahead buffer. `other` stays valid, at the same position.
  FUSIONSET_DETAIL_INLINE iterator(iterator&& other) noexcept : state_(other.state_) {
    other.state_.buffer = nullptr;
    other.state_.discard_read_ahead();
  }

  FUSIONSET_DETAIL_INLINE iterator& operator=(iterator other) noexcept {
    read_buffer<api>* const old = state_.buffer;
    state_ = other.state_;
    other.state_.buffer = old;
    return *this;
  }

  FUSIONSET_DETAIL_INLINE ~iterator() { delete state_.buffer; }

  // Returns a copy of the element, in a map with its current value. Throws std::out_of_range at
  // end().
  FUSIONSET_DETAIL_INLINE reference operator*() const {
    const bool may_be_stale = api::payload == payload_kind::value && !state_.pos.end;
    return to_value(may_be_stale ? make_position(state_.pos.key, state_.current_payload())
                                 : state_.pos);
  }

  // For maps and boards. Points to a copy of the element inside the iterator, which lasts until the
  // next `->` or the iterator's destruction. So threads must not use `->` on the same iterator.
  template <bool Pair = is_pair, std::enable_if_t<Pair, int> = 0>
  FUSIONSET_DETAIL_INLINE pointer operator->() const { return store_copy(**this); }

  FUSIONSET_DETAIL_INLINE iterator& operator++() {
    state_.template step<true>();
    return *this;
  }

  FUSIONSET_DETAIL_INLINE iterator& operator--() {
    state_.template step<false>();
    return *this;
  }

  FUSIONSET_DETAIL_INLINE iterator operator++(int) {
    iterator old = *this;
    ++*this;
    return old;
  }

  FUSIONSET_DETAIL_INLINE iterator operator--(int) {
    iterator old = *this;
    --*this;
    return old;
  }

  FUSIONSET_DETAIL_INLINE friend bool operator==(const iterator& a, const iterator& b) {
    if (b.state_.pos.end) return a.state_.pos.end;
    if (a.state_.pos.end || a.state_.pos.key != b.state_.pos.key) return false;
    if (api::payload == payload_kind::copy_index) {
      return a.state_.current_payload() == b.state_.current_payload();
    }
    return api::payload != payload_kind::member || a.state_.pos.payload == b.state_.pos.payload;
  }

  FUSIONSET_DETAIL_INLINE friend bool operator!=(const iterator& a, const iterator& b) {
    return !(a == b);
  }

 private:
  friend class container_reader<Traits>;
  template <class, class>
  friend class container;
  friend class std::reverse_iterator<iterator>;

  FUSIONSET_DETAIL_INLINE iterator(control_block* control, position pos) noexcept
      : state_{control, control ? u64{control->version} : 0, pos} {}

  FUSIONSET_DETAIL_INLINE static value_type to_value(position pos) {
    if (pos.end) throw_exception<std::out_of_range>("fusionset: end() has no key");
    return Traits::to_value(pos);
  }

  // Stores `value` in the iterator, so that `const auto& v = it->second` outlives its statement.
  FUSIONSET_DETAIL_INLINE const value_type* store_copy(const value_type& value) const noexcept {
    return ::new (static_cast<void*>(stored_)) value_type(value);
  }

  iterator_state<api> state_;
  alignas(value_type) mutable unsigned char stored_[sizeof(value_type)];
};

template <class It>
using enable_if_iterator =
    decltype(void(typename std::iterator_traits<It>::iterator_category{}), 0);

template <class It>
using iter_value_t = typename std::iterator_traits<It>::value_type;

}  // namespace fusionset::detail

// The standard reverse_iterator implements `*` by copying its base iterator and stepping the copy
// back. A copy has no read-ahead buffer, so every `*` would be a search. This specialization reads
// the base iterator's buffer instead.
template <class Traits>
class std::reverse_iterator<fusionset::detail::iterator<Traits>> {
 public:
  using iterator_type = fusionset::detail::iterator<Traits>;
  using iterator_category = std::bidirectional_iterator_tag;
  using iterator_concept = iterator_category;
  using value_type = typename iterator_type::value_type;
  using difference_type = typename iterator_type::difference_type;
  using pointer = typename iterator_type::pointer;
  using reference = typename iterator_type::reference;

  reverse_iterator() = default;
  FUSIONSET_DETAIL_INLINE explicit reverse_iterator(const iterator_type& it) noexcept
      : current(it) {}

  FUSIONSET_DETAIL_INLINE iterator_type base() const noexcept { return current; }

  FUSIONSET_DETAIL_INLINE reference operator*() const {
    return iterator_type::to_value(current.state_.peek_back());
  }

  template <bool Pair = iterator_type::is_pair, std::enable_if_t<Pair, int> = 0>
  FUSIONSET_DETAIL_INLINE pointer operator->() const { return current.store_copy(**this); }

  FUSIONSET_DETAIL_INLINE reverse_iterator& operator++() { return --current, *this; }
  FUSIONSET_DETAIL_INLINE reverse_iterator& operator--() { return ++current, *this; }
  FUSIONSET_DETAIL_INLINE reverse_iterator operator++(int) { return reverse_iterator(current--); }
  FUSIONSET_DETAIL_INLINE reverse_iterator operator--(int) { return reverse_iterator(current++); }

  FUSIONSET_DETAIL_INLINE friend bool operator==(const reverse_iterator& a,
                                                 const reverse_iterator& b) {
    return a.current == b.current;
  }

  FUSIONSET_DETAIL_INLINE friend bool operator!=(const reverse_iterator& a,
                                                 const reverse_iterator& b) {
    return a.current != b.current;
  }

 protected:
  iterator_type current;
};

#endif  // FUSIONSET_ITERATOR_HPP
