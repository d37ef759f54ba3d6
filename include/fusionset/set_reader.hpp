// Part of <fusionset.hpp>: the reading members that only a set or only a multiset has, as do its
// snapshots.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_SET_READER_HPP
#define FUSIONSET_SET_READER_HPP

#include "basic_set_reader.hpp"

namespace fusionset {

// Which of the two portable formats a Roaring bitmap has: that for 32-bit or for 64-bit keys. The
// bytes do not record this, so the caller must know.
enum class roaring_format : std::uint32_t { bits32 = 32, bits64 = 64 };

// Returns how many bytes the Roaring bitmap at the start of the `size` bytes takes, which is the
// size to give to set::from_roaring. Anything may follow the bitmap. Throws std::runtime_error if
// the bytes do not start with a whole, valid bitmap of that format.
inline std::size_t roaring_length(const void* bytes, std::size_t size, roaring_format format) {
  std::size_t length = 0;
  detail::check_status(fs_roaring_length(static_cast<const std::uint8_t*>(bytes), size,
                                         static_cast<std::uint32_t>(format), &length));
  return length;
}

namespace detail {

template <class T>
std::uint32_t roaring_bits(roaring_format format) noexcept {
  static_assert(std::is_unsigned_v<T>, "fusionset: a Roaring bitmap holds unsigned integers");
  return static_cast<std::uint32_t>(format);
}

template <class T>
class set_reader : public basic_set_reader<set<T>, T, false> {
 public:
  // ---- Absent values, for integer keys ----

  // Returns the smallest value of T that is at least `value` and is not in the set, if there is
  // one.
  template <class U>
  std::optional<T> next_absent(const U& value) const {
    const auto from = locate<T>(value).ceil;
    return from ? query_absent<T>(fs_next_absent, this->handle(), *from) : std::nullopt;
  }

  // Returns the value at position `rank`, from 0, among the values of T that are not in the set, or
  // nothing if `rank` is out of range.
  template <class Rank>
  std::optional<T> select_absent(Rank rank) const {
    static_assert(std::is_integral_v<Rank>, "fusionset: a rank must be an integer");
    const std::uint64_t least = encode(std::numeric_limits<T>::min());
    const auto skipped = locate<std::uint64_t>(rank).key();
    if (!skipped || *skipped > ~least) return std::nullopt;
    return query_absent<T>(fs_select_absent, this->handle(), least + *skipped);
  }

  // ---- Roaring bitmaps, for unsigned keys ----

  // Returns the keys as a Roaring bitmap in the given format. Throws std::invalid_argument if the
  // format is bits32 and a key is 2^32 or more.
  template <class U = T>
  std::vector<std::uint8_t> to_roaring(roaring_format format) const {
    if (!this->handle()) return set<T>().to_roaring(format);
    const std::uint32_t bits = roaring_bits<U>(format);
    if (bits == 32 && this->max() > std::optional<std::uint64_t>(UINT32_MAX)) {
      throw_exception("fusionset: a key of 2^32 or more needs roaring_format::bits64");
    }
    std::size_t size = 0;
    check_status(fs_roaring_size(this->handle(), bits, &size));
    std::vector<std::uint8_t> bytes(size);
    check_status(fs_to_roaring(this->handle(), bits, bytes.data(), size));
    return bytes;
  }

 protected:
  using basic_set_reader<set<T>, T, false>::basic_set_reader;
};

template <class T>
class multiset_reader : public basic_set_reader<multiset<T>, T, true> {
 public:
  // Returns the number of different keys, in constant time.
  std::uint64_t distinct() const noexcept { return fs_distinct(this->handle()); }

  // Returns the first `n` different keys that are at least `from`, or all if there are fewer, in
  // ascending order and each with its number of copies.
  template <class U>
  std::vector<std::pair<T, std::uint64_t>> counts(const U& from, std::size_t n) const {
    const auto first = locate<T>(from).ceil;
    n = first ? static_cast<std::size_t>(std::min<std::uint64_t>(n, distinct())) : 0;
    std::vector<std::uint64_t> keys(n), copies(n);
    n = fs_slice_counts(this->handle(), first.value_or(0), n, keys.data(), copies.data());
    std::vector<std::pair<T, std::uint64_t>> counted(n);
    for (std::size_t i = 0; i < n; ++i) counted[i] = {decode<T>(keys[i]), copies[i]};
    return counted;
  }

  // Returns every different key in ascending order, each with its number of copies.
  std::vector<std::pair<T, std::uint64_t>> counts() const {
    return counts(-std::numeric_limits<double>::infinity(), SIZE_MAX);
  }

 protected:
  using basic_set_reader<multiset<T>, T, true>::basic_set_reader;
};

}  // namespace detail
}  // namespace fusionset

#endif  // FUSIONSET_SET_READER_HPP
