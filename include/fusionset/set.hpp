// Part of <fusionset.hpp>: set and multiset. Their reading members are in set_reader.hpp, and
// fusionset.hpp lists the other classes that they inherit from.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_SET_HPP
#define FUSIONSET_SET_HPP

#include "basic_set.hpp"
#include "set_reader.hpp"

namespace fusionset {

// An ordered set of distinct numbers.
template <class T>
class set : public detail::basic_set<set<T>, detail::set_reader<T>> {
  using base = detail::basic_set<set, detail::set_reader<T>>;

 public:
  using base::base;
  using base::operator=;

  // Makes a set of the listed numbers. This repeats an inherited constructor, because GCC deduces T
  // from a braced list only if the class itself declares a constructor for one.
  set(std::initializer_list<detail::checked_number<T>> keys) : base(keys) {}
  set() = default;

  // Adds every integer from `lo` to `hi`, both included, and returns how many were new. Throws
  // std::invalid_argument if T cannot hold a bound, and std::length_error if the range has more
  // than 2^36 values. After std::bad_alloc, some may have been added.
  template <class Lo, class Hi>
  std::uint64_t insert_range(const Lo& lo, const Hi& hi) {
    static_assert(std::is_integral_v<T>, "fusionset: only a set of integers takes a range");
    const std::uint64_t from = detail::exact_key<T>(lo), to = detail::exact_key<T>(hi);
    std::uint64_t added = 0;
    detail::check_status(fs_insert_range(this->begin_change(), from, to, &added));
    return added;
  }

  // Makes a set from the `size` bytes of a Roaring bitmap in the given format. A few bytes can
  // describe billions of keys, so this throws std::length_error if there are more than `max_keys`.
  // Throws std::runtime_error if the bytes are not such a bitmap, or a key does not fit in T.
  template <class U = T>
  static set from_roaring(const void* bytes, std::size_t size, roaring_format format,
                          std::uint64_t max_keys = 100'000'000) {
    const auto* buffer = static_cast<const std::uint8_t*>(bytes);
    return base::load_with([&](fs_set** out) {
      return fs_from_roaring(buffer, size, detail::roaring_bits<U>(format), max_keys, nullptr, out);
    });
  }
};

// An ordered set that keeps duplicates. Sizes, ranks and ranges count every copy, so the number of
// copies can serve as a key's weight: `rank` gives the total weight below a key, and `select` finds
// a key by cumulative weight.
template <class T>
class multiset : public detail::basic_set<multiset<T>, detail::multiset_reader<T>> {
  using base = detail::basic_set<multiset, detail::multiset_reader<T>>;

 public:
  using base::base;
  using base::operator=;

  // Makes a multiset of the listed numbers. This repeats an inherited constructor, because GCC
  // deduces T from a braced list only if the class itself declares a constructor for one.
  multiset(std::initializer_list<detail::checked_number<T>> keys) : base(keys) {}
  multiset() = default;

  // Adds `copies` copies of `value`, in a time that does not depend on their number. Throws
  // std::invalid_argument if `copies` is negative, and std::length_error if the size would exceed
  // 2^63 - 1.
  template <class U, class Count>
  void insert_copies(const U& value, Count copies) {
    const std::uint64_t key = detail::exact_key<T>(value), n = detail::to_count(copies);
    detail::check_status(fs_insert_copies(this->ensure_handle(), key, n));
    this->mark_changed(n);
  }

  // Erases the last `copies` copies of `value`, or all if there are fewer, and returns how many.
  // Throws std::invalid_argument if `copies` is negative.
  template <class U, class Count>
  std::uint64_t erase_copies(const U& value, Count copies) {
    const auto key = detail::locate<T>(value).key();
    std::uint64_t n = detail::to_count(copies), erased = 0;
    if (key && this->handle()) {
      detail::check_status(fs_remove_copies(this->mutable_handle(), *key, n, &erased));
    }
    return this->mark_changed(erased);
  }
};

template <class T, detail::enable_if_number<T> = 0>
set(std::initializer_list<T>, nodes = nodes::vector) -> set<T>;

template <class It, detail::enable_if_iterator<It> = 0>
set(It, It, nodes = nodes::vector) -> set<detail::iter_value_t<It>>;

template <class T, detail::enable_if_number<T> = 0>
multiset(std::initializer_list<T>, nodes = nodes::vector) -> multiset<T>;

template <class It, detail::enable_if_iterator<It> = 0>
multiset(It, It, nodes = nodes::vector) -> multiset<detail::iter_value_t<It>>;

}  // namespace fusionset

#endif  // FUSIONSET_SET_HPP
