// Internal to <fusionset.hpp>: the iterator of every container.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_ITERATOR_HPP
#define FUSIONSET_ITERATOR_HPP

#include <iterator>
#include <utility>

#include "iterator_state.hpp"

namespace fusionset::detail {

template <class Derived, class Kind>
class container;

// A Kind has its container's `calls`, its `key_type`, its `value_type`, and `value_of` a place.
template <class Kind>
class iterator {
  using calls = typename Kind::calls;
  static constexpr bool is_pair = std::is_class_v<typename Kind::value_type>;

 public:
  using iterator_category = std::bidirectional_iterator_tag;
  using value_type = typename Kind::value_type;
  using difference_type = std::ptrdiff_t;
  using pointer = std::conditional_t<is_pair, const value_type*, void>;
  // Elements are stored packed, so there is nothing to refer to.
  using reference = std::conditional_t<is_pair, const value_type, value_type>;

  iterator() noexcept {}

  // A copy has no window.
  FUSIONSET_DETAIL_INLINE iterator(const iterator& other) noexcept
      : c_{other.c_.shared, other.c_.version, other.c_.at} {}

  // Takes the window, and leaves `other` where it was.
  FUSIONSET_DETAIL_INLINE iterator(iterator&& other) noexcept : c_(other.c_) {
    other.c_.buffer = nullptr;
    other.c_.drop_window();
  }

  FUSIONSET_DETAIL_INLINE iterator& operator=(iterator other) noexcept {
    window<calls>* const old = c_.buffer;
    c_ = other.c_;
    other.c_.buffer = old;
    return *this;
  }

  FUSIONSET_DETAIL_INLINE ~iterator() { delete c_.buffer; }

  FUSIONSET_DETAIL_INLINE reference operator*() const {
    const bool may_be_stale = calls::extras == extra::value && !c_.at.end;
    return value_of(may_be_stale ? element(c_.at.key, c_.extra_now()) : c_.at);
  }

  template <bool Pair = is_pair, std::enable_if_t<Pair, int> = 0>
  FUSIONSET_DETAIL_INLINE pointer operator->() const { return keep(**this); }

  FUSIONSET_DETAIL_INLINE iterator& operator++() {
    c_.template step<true>();
    return *this;
  }

  FUSIONSET_DETAIL_INLINE iterator& operator--() {
    c_.template step<false>();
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
    if (b.c_.at.end) return a.c_.at.end;
    if (a.c_.at.end || a.c_.at.key != b.c_.at.key) return false;
    if (calls::extras == extra::copy) return a.c_.extra_now() == b.c_.extra_now();
    return calls::extras != extra::member || a.c_.at.extra == b.c_.at.extra;
  }

  FUSIONSET_DETAIL_INLINE friend bool operator!=(const iterator& a, const iterator& b) {
    return !(a == b);
  }

 private:
  template <class, class>
  friend class container;
  friend class std::reverse_iterator<iterator>;

  FUSIONSET_DETAIL_INLINE iterator(state* shared, place at) noexcept
      : c_{shared, shared ? u64{shared->version} : 0, at} {}

  FUSIONSET_DETAIL_INLINE static value_type value_of(place at) {
    if (at.end) refuse<std::out_of_range>("fusionset: end() has no key");
    return Kind::value_of(at);
  }

  // So that `const auto& v = it->second` outlasts its statement.
  FUSIONSET_DETAIL_INLINE const value_type* keep(const value_type& value) const noexcept {
    return ::new (static_cast<void*>(kept_)) value_type(value);
  }

  cursor<calls> c_;
  alignas(value_type) mutable unsigned char kept_[sizeof(value_type)];
};

template <class It>
using if_iterator = decltype(void(typename std::iterator_traits<It>::iterator_category{}), 0);

template <class It>
using iterated = typename std::iterator_traits<It>::value_type;

}  // namespace fusionset::detail

// The standard one steps a copy for each `*`, which would be a search. This one uses the window.
template <class Kind>
class std::reverse_iterator<fusionset::detail::iterator<Kind>> {
 public:
  using iterator_type = fusionset::detail::iterator<Kind>;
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
    return iterator_type::value_of(current.c_.peek_back());
  }

  template <bool Pair = iterator_type::is_pair, std::enable_if_t<Pair, int> = 0>
  FUSIONSET_DETAIL_INLINE pointer operator->() const { return current.keep(**this); }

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
