// Internal to <fusionset.hpp>: checks the label of loaded data. The label says whether the keys
// were saved as unsigned, signed or floating-point numbers, so that they are not read as another
// type.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_LABELS_HPP
#define FUSIONSET_LABELS_HPP

#include <string>

#include "c_api.hpp"

namespace fusionset::detail {

template <class T>
inline constexpr std::uint32_t label_of = std::is_floating_point_v<T> ? FUSIONSET_KEYS_F64
                                          : std::is_signed_v<T>       ? FUSIONSET_KEYS_I64
                                                                      : FUSIONSET_KEYS_U64;

// Names a key type for an error message, such as "int32_t". A label does not record a width, so the
// default is 64 bits.
inline std::string type_name(std::uint32_t label, std::size_t bytes = sizeof(u64)) {
  if (label == FUSIONSET_KEYS_F64) return bytes == sizeof(double) ? "double" : "float";
  return (label == FUSIONSET_KEYS_I64 ? "int" : "uint") + std::to_string(8 * bytes) + "_t";
}

// Whether every key in the container is the key of some value of T. It takes O(log n) time, except
// for float, whose keys are not consecutive.
template <class T, class Api>
bool holds_only_values_of(const typename Api::handle* handle) noexcept {
  using limits = std::numeric_limits<T>;
  const u64 lo = encode<T>(limits::has_infinity ? -limits::infinity() : limits::min());
  const u64 hi = encode<T>(limits::has_infinity ? limits::infinity() : limits::max());
  if (lo == 0 && hi == ~u64{0}) return true;
  if (Api::count_range(handle, lo, hi) != Api::len(handle)) return false;
  if constexpr (std::is_same_v<T, float>) {
    for (position pos = Api::succ(handle, 0); !pos.end; pos = Api::succ(handle, pos.key + 1)) {
      if (!fits_in_float(decode<double>(pos.key))) return false;  // That includes 2^64 - 1, a NaN.
    }
  }
  constexpr u64 negative_zero = sign_bit - 1;  // As a key, -0.0 would duplicate 0.0.
  return std::is_integral_v<T> || Api::count_range(handle, negative_zero, negative_zero) == 0;
}

// Throws std::runtime_error if a key of a loaded container or a view is not a value of T, or if the
// saved label names another type. An unsigned T accepts any label, and reads the raw keys.
template <class T, class Api>
void check_label(const typename Api::handle* handle) {
  const std::uint32_t saved = Api::label(handle);
  const bool is_other_type = saved != FUSIONSET_KEYS_UNLABELLED && saved != label_of<T>;
  const bool fits = holds_only_values_of<T, Api>(handle);
  if (is_other_type && !(std::is_unsigned_v<T> && fits)) {
    throw_exception<std::runtime_error>("fusionset: the saved keys are " + type_name(saved) +
                                        ", not " + type_name(label_of<T>, sizeof(T)));
  }
  if (!fits) {
    // In a lazy view, the cause may be damage and not the type.
    if (!Api::check(handle)) throw_status(FUSIONSET_ERR_CORRUPT, nullptr);
    throw_exception<std::runtime_error>("fusionset: a saved key does not fit the key type, " +
                                        type_name(label_of<T>, sizeof(T)));
  }
}

}  // namespace fusionset::detail

#endif  // FUSIONSET_LABELS_HPP
