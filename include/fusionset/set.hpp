// Part of <fusionset.hpp>: set and multiset. The members that they share are in basic_set.hpp,
// associative.hpp, container.hpp and handle_owner.hpp.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_SET_HPP
#define FUSIONSET_SET_HPP

#include "basic_set.hpp"

namespace fusionset {

// Which of the two portable formats a Roaring bitmap has: that for 32-bit or for 64-bit keys. The
// bytes do not record this, so the caller must know.
enum class roaring_format : std::uint32_t { bits32 = 32, bits64 = 64 };

// An ordered set of distinct numbers.
template <class T>
class set : public detail::basic_set<set<T>, T, false> {
  using base = detail::basic_set<set, T, false>;

 public:
  using base::base;
  using base::operator=;

  // Makes a set of the listed numbers. This repeats an inherited constructor, because GCC deduces T
  // from a braced list only if the class itself declares a constructor for one.
  set(std::initializer_list<detail::checked_number<T>> keys) : base(keys) {}
  set() = default;

  // ---- Absent values and ranges, for integer keys ----

  // Returns the smallest value of T that is at least `value` and is not in the set, if there is
  // one.
  template <class U>
  std::optional<T> next_absent(const U& value) const {
    const auto from = detail::locate<T>(value).ceil;
    return from ? detail::query_absent<T>(fs_next_absent, this->handle(), *from) : std::nullopt;
  }

  // Returns the value at position `rank`, from 0, among the values of T that are not in the set, or
  // nothing if `rank` is out of range.
  template <class Rank>
  std::optional<T> select_absent(Rank rank) const {
    static_assert(std::is_integral_v<Rank>, "fusionset: a rank must be an integer");
    const std::uint64_t least = detail::encode(std::numeric_limits<T>::min());
    const auto skipped = detail::locate<std::uint64_t>(rank).key();
    if (!skipped || *skipped > ~least) return std::nullopt;
    return detail::query_absent<T>(fs_select_absent, this->handle(), least + *skipped);
  }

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

  // ---- Roaring bitmaps, for unsigned keys ----

  // Returns the keys as a Roaring bitmap in the given format. Throws std::invalid_argument if the
  // format is bits32 and a key is 2^32 or more.
  template <class U = T>
  std::vector<std::uint8_t> to_roaring(roaring_format format) const {
    if (!this->handle()) return set().to_roaring(format);
    const std::uint32_t bits = bits_of<U>(format);
    if (bits == 32 && this->max() > std::optional<std::uint64_t>(UINT32_MAX)) {
      throw std::invalid_argument("fusionset: a key of 2^32 or more needs roaring_format::bits64");
    }
    std::size_t size = 0;
    detail::check_status(fs_roaring_size(this->handle(), bits, &size));
    std::vector<std::uint8_t> bytes(size);
    detail::check_status(fs_to_roaring(this->handle(), bits, bytes.data(), size));
    return bytes;
  }

  // Makes a set from the `size` bytes of a Roaring bitmap in the given format. A few bytes can
  // describe billions of keys, so this throws std::length_error if there are more than `max_keys`.
  // Throws std::runtime_error if the bytes are not such a bitmap, or a key does not fit in T.
  template <class U = T>
  static set from_roaring(const void* bytes, std::size_t size, roaring_format format,
                          std::uint64_t max_keys = 100'000'000) {
    const auto* buffer = static_cast<const std::uint8_t*>(bytes);
    return base::load_with([&](fs_set** out) {
      return fs_from_roaring(buffer, size, bits_of<U>(format), max_keys, nullptr, out);
    });
  }

 private:
  template <class U>
  static std::uint32_t bits_of(roaring_format format) noexcept {
    static_assert(std::is_unsigned_v<U>, "fusionset: a Roaring bitmap holds unsigned integers");
    return static_cast<std::uint32_t>(format);
  }
};

// An ordered set that keeps duplicates. Sizes, ranks and ranges count every copy, so the number of
// copies can serve as a key's weight: `rank` gives the total weight below a key, and `select` finds
// a key by cumulative weight.
template <class T>
class multiset : public detail::basic_set<multiset<T>, T, true> {
  using base = detail::basic_set<multiset, T, true>;

 public:
  using base::base;
  using base::operator=;

  // Makes a multiset of the listed numbers. This repeats an inherited constructor, because GCC
  // deduces T from a braced list only if the class itself declares a constructor for one.
  multiset(std::initializer_list<detail::checked_number<T>> keys) : base(keys) {}
  multiset() = default;

  // Returns the number of different keys, in constant time.
  std::uint64_t distinct() const noexcept { return fs_distinct(this->handle()); }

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
    if (key && this->handle()) fs_remove_copies(this->mutable_handle(), *key, n, &erased);
    return this->mark_changed(erased);
  }

  // Returns the first `n` different keys that are at least `from`, or all if there are fewer, in
  // ascending order and each with its number of copies.
  template <class U>
  std::vector<std::pair<T, std::uint64_t>> counts(const U& from, std::size_t n) const {
    const auto first = detail::locate<T>(from).ceil;
    n = first ? static_cast<std::size_t>(std::min<std::uint64_t>(n, distinct())) : 0;
    std::vector<std::uint64_t> keys(n), copies(n);
    n = fs_slice_counts(this->handle(), first.value_or(0), n, keys.data(), copies.data());
    std::vector<std::pair<T, std::uint64_t>> counted(n);
    for (std::size_t i = 0; i < n; ++i) counted[i] = {detail::decode<T>(keys[i]), copies[i]};
    return counted;
  }

  // Returns every different key in ascending order, each with its number of copies.
  std::vector<std::pair<T, std::uint64_t>> counts() const {
    return counts(-std::numeric_limits<double>::infinity(), SIZE_MAX);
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
