// Internal to <fusionset.hpp>: converts numbers to the C library's 64-bit keys and back, without
// wrapping or rounding.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_KEY_ENCODING_HPP
#define FUSIONSET_KEY_ENCODING_HPP

#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <optional>
#include <type_traits>

#include "errors.hpp"

namespace fusionset::detail {

using u64 = std::uint64_t;

template <class T>
inline constexpr bool is_key_type =
    std::is_same_v<T, float> || std::is_same_v<T, double> ||
    (std::is_integral_v<T> && !std::is_same_v<T, bool> && sizeof(T) <= sizeof(u64));

inline constexpr u64 sign_bit = u64{1} << 63;

// Returns the key of `value`. Keys are in the same order as their values. This repeats
// fs_key_from_i64 and fs_key_from_f64 so that it can be inlined. A float gets the key of the equal
// double.
template <class T>
u64 encode(T value) noexcept {
  if constexpr (std::is_floating_point_v<T>) {
    const double wide = value;
    u64 bits;
    std::memcpy(&bits, &wide, sizeof bits);
    return bits > sign_bit ? ~bits : bits | sign_bit;  // -0.0 gets the key of 0.0.
  } else {
    return static_cast<u64>(value) ^ (std::is_signed_v<T> ? sign_bit : 0);
  }
}

// The inverse of encode.
template <class T>
T decode(u64 key) noexcept {
  if constexpr (std::is_floating_point_v<T>) {
    const u64 bits = (key & sign_bit) ? key ^ sign_bit : ~key;
    double wide;
    std::memcpy(&wide, &bits, sizeof wide);
    return static_cast<T>(wide);
  } else {
    return static_cast<T>(key ^ (std::is_signed_v<T> ? sign_bit : 0));
  }
}

// Whether a float can hold `value` exactly.
inline bool fits_in_float(double value) noexcept {
  if (std::fabs(value) > std::numeric_limits<float>::max()) return std::isinf(value);
  return static_cast<float>(value) == value;
}

// Where a number falls among the values of a key type. `floor` is the key of the nearest value at
// or below the number, and `ceil` that of the nearest value at or above it. One of them is empty if
// the number lies beyond that end of the type's range. For float keys the bounds are the nearest
// doubles, which gives the same answers to every query.
struct key_bounds {
  std::optional<u64> floor, ceil;

  // Whether the number is itself a value of the key type.
  bool exact() const noexcept { return floor == ceil; }

  // The number's own key, if it has one.
  std::optional<u64> key() const noexcept { return exact() ? floor : std::nullopt; }

  // The nearest key strictly below the number.
  std::optional<u64> previous() const noexcept {
    if (!exact()) return floor;
    return *floor > 0 ? std::optional(*floor - 1) : std::nullopt;
  }

  // The nearest key strictly above the number.
  std::optional<u64> next() const noexcept {
    if (!exact()) return ceil;
    return *ceil < ~u64{0} ? std::optional(*ceil + 1) : std::nullopt;
  }
};

// Whether a < b, even if only one of the two types is signed. This is C++20's std::cmp_less.
template <class A, class B>
constexpr bool cmp_less(A a, B b) noexcept {
  if constexpr (std::is_signed_v<A> == std::is_signed_v<B>) {
    return a < b;
  } else if constexpr (std::is_signed_v<A>) {
    return a < 0 || static_cast<std::make_unsigned_t<A>>(a) < b;
  } else {
    return b > 0 && a < static_cast<std::make_unsigned_t<B>>(b);
  }
}

// The greatest Integer plus one. Being a power of two it is exact as a Float, which the greatest
// Integer may not be.
template <class Integer, class Float>
constexpr Float max_plus_one() noexcept {
  return static_cast<Float>(std::numeric_limits<Integer>::max() / 2 + 1) * 2;
}

template <class T, class U>
key_bounds locate_among_integers(U value) noexcept {
  constexpr T min = std::numeric_limits<T>::min(), max = std::numeric_limits<T>::max();
  if constexpr (std::is_floating_point_v<U>) {
    if (value < static_cast<U>(min)) return {std::nullopt, encode(min)};
    if (std::ceil(value) >= max_plus_one<T, U>()) return {encode(max), std::nullopt};
    return {encode(static_cast<T>(std::floor(value))), encode(static_cast<T>(std::ceil(value)))};
  } else {
    if (cmp_less(value, min)) return {std::nullopt, encode(min)};
    if (cmp_less(max, value)) return {encode(max), std::nullopt};
    return {encode(static_cast<T>(value)), encode(static_cast<T>(value))};
  }
}

template <class U>
key_bounds locate_among_doubles(U value) noexcept {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const double nearest = static_cast<double>(value);
  bool too_large_for_u = false;
  if constexpr (std::is_integral_v<U>) too_large_for_u = nearest >= max_plus_one<U, double>();

  // Compare as U, in which `value` is exact. But if `value` was rounded up past the greatest U,
  // converting it back would be undefined.
  if (too_large_for_u || static_cast<U>(nearest) > value) {
    return {encode(std::nextafter(nearest, -infinity)), encode(nearest)};
  }
  if (static_cast<U>(nearest) < value) {
    return {encode(nearest), encode(std::nextafter(nearest, infinity))};
  }
  return {encode(nearest), encode(nearest)};
}

// Finds where a number of any arithmetic type falls among the values of the key type T. Throws
// std::invalid_argument for NaN.
template <class T, class U>
key_bounds locate(const U& argument) {
  const auto value = +argument;  // Promotes bool, char and plain enums.
  static_assert(std::is_arithmetic_v<decltype(value)>, "fusionset: a key must be a number");
  if constexpr (std::is_floating_point_v<decltype(value)>) {
    if (std::isnan(value)) throw_exception("fusionset: NaN has no place in the order");
  }
  if constexpr (std::is_floating_point_v<T>) {
    return locate_among_doubles(value);
  } else {
    return locate_among_integers<T>(value);
  }
}

// Returns the key of a number that is about to be stored. Throws std::invalid_argument unless T can
// hold the number exactly.
template <class T, class U>
u64 exact_key(const U& value,
              const char* why = "fusionset: the key type cannot hold this value exactly") {
  const std::optional<u64> key = locate<T>(value).key();
  if (!key || (std::is_same_v<T, float> && !fits_in_float(decode<double>(*key)))) {
    throw_exception(why);
  }
  return *key;
}

// Converts a rank of any integer type. One that is negative or too large becomes 2^64 - 1, which is
// out of range in every container.
template <class Rank>
u64 to_rank(Rank rank) {
  static_assert(std::is_integral_v<Rank>, "fusionset: a rank must be an integer");
  return locate<u64>(rank).key().value_or(~u64{0});
}

// Converts a count of any integer type. Throws std::invalid_argument if it is negative.
template <class Count>
u64 to_count(Count count) {
  static_assert(std::is_integral_v<Count>, "fusionset: a count must be an integer");
  if (cmp_less(+count, 0)) throw_exception("fusionset: a count or a rank cannot be negative");
  return to_rank(count);
}

template <class U>
using enable_if_number = std::enable_if_t<std::is_convertible_v<const U&, long double>, int>;

// An element of a braced list, which throws unless T can hold it exactly. With a list of plain T,
// some compilers would narrow the elements and only warn.
template <class T>
struct checked_number {
  template <class U, enable_if_number<U> = 0>
  checked_number(const U& number) : value(decode<T>(exact_key<T>(number))) {}

  operator T() const noexcept { return value; }

  T value;
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_KEY_ENCODING_HPP
