// Internal to <fusionset.hpp>: turns numbers into 64-bit keys without wrapping or rounding.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_KEY_ENCODING_HPP
#define FUSIONSET_KEY_ENCODING_HPP

#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <optional>
#include <stdexcept>
#include <type_traits>

namespace fusionset::detail {

using u64 = std::uint64_t;

template <class T>
inline constexpr bool is_key_type =
    std::is_same_v<T, float> || std::is_same_v<T, double> ||
    (std::is_integral_v<T> && !std::is_same_v<T, bool> && sizeof(T) <= sizeof(u64));

inline constexpr u64 sign_bit = u64{1} << 63;

// The same maps as fs_key_from_i64 and fs_key_from_f64, repeated here so that they inline. A
// float has the key of the same double.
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

inline bool fits_in_float(double value) noexcept {
  if (std::fabs(value) > std::numeric_limits<float>::max()) return std::isinf(value);
  return static_cast<float>(value) == value;
}

// Where a number falls among the values of a key type: the keys of the nearest value at or below
// it, and at or above it. One is missing when the number lies beyond that end of the type.
// Floats are bracketed as doubles, which gives the same answers.
struct key_bounds {
  std::optional<u64> floor, ceil;

  bool exact() const noexcept { return floor == ceil; }

  // The number's own key, if it has one.
  std::optional<u64> key() const noexcept { return exact() ? floor : std::nullopt; }

  // The nearest keys strictly below and above the number.
  std::optional<u64> previous() const noexcept {
    if (!exact()) return floor;
    return *floor > 0 ? std::optional(*floor - 1) : std::nullopt;
  }

  std::optional<u64> next() const noexcept {
    if (!exact()) return ceil;
    return *ceil < ~u64{0} ? std::optional(*ceil + 1) : std::nullopt;
  }
};

// a < b for integers of any two types.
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

// The greatest Integer plus one. It is a power of two, so unlike the greatest it is exact.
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

  if (too_large_for_u || static_cast<U>(nearest) > value) {
    return {encode(std::nextafter(nearest, -infinity)), encode(nearest)};
  }
  if (static_cast<U>(nearest) < value) {
    return {encode(nearest), encode(std::nextafter(nearest, infinity))};
  }
  return {encode(nearest), encode(nearest)};
}

template <class T, class U>
key_bounds locate(const U& argument) {
  const auto value = +argument;  // Promotes bool, char and plain enums.
  static_assert(std::is_arithmetic_v<decltype(value)>, "fusionset: a key must be a number");
  if constexpr (std::is_floating_point_v<decltype(value)>) {
    if (std::isnan(value)) throw std::invalid_argument("fusionset: NaN has no place in the order");
  }
  if constexpr (std::is_floating_point_v<T>) {
    return locate_among_doubles(value);
  } else {
    return locate_among_integers<T>(value);
  }
}

// The key of a number that is about to be stored, which must be a value of T.
template <class T, class U>
u64 exact_key(const U& value) {
  const std::optional<u64> key = locate<T>(value).key();
  if (!key || (std::is_same_v<T, float> && !fits_in_float(decode<double>(*key)))) {
    throw std::invalid_argument("fusionset: the key type cannot hold this value exactly");
  }
  return *key;
}

// A rank that is negative or too large becomes one that no container has.
template <class Rank>
u64 to_rank(Rank rank) {
  static_assert(std::is_integral_v<Rank>, "fusionset: a rank must be an integer");
  return locate<u64>(rank).key().value_or(~u64{0});
}

template <class Count>
u64 to_count(Count count) {
  static_assert(std::is_integral_v<Count>, "fusionset: a count must be an integer");
  if (cmp_less(+count, 0)) throw std::invalid_argument("fusionset: a count cannot be negative");
  return to_rank(count);
}

template <class U>
using enable_if_number = std::enable_if_t<std::is_convertible_v<const U&, long double>, int>;

// An element of a braced list. A list of plain T would let some compilers narrow with a warning.
template <class T>
struct checked_number {
  template <class U, enable_if_number<U> = 0>
  checked_number(const U& number) : value(decode<T>(exact_key<T>(number))) {}

  operator T() const noexcept { return value; }

  T value;
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_KEY_ENCODING_HPP
