// Internal to <fusionset.hpp>: the label that keeps saved keys from being read as other numbers.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_LABELS_HPP
#define FUSIONSET_LABELS_HPP

#include <string>

#include "../fusionset.h"
#include "keys.hpp"

namespace fusionset::detail {

template <class T>
inline constexpr std::uint32_t label_of = std::is_floating_point_v<T> ? FUSIONSET_KEYS_F64
                                          : std::is_signed_v<T>       ? FUSIONSET_KEYS_I64
                                                                      : FUSIONSET_KEYS_U64;

// Such as "int32_t". A label alone stands for the widest type of its family.
inline std::string type_name(std::uint32_t label, std::size_t bytes = sizeof(u64)) {
  if (label == FUSIONSET_KEYS_F64) return "double";
  return (label == FUSIONSET_KEYS_I64 ? "int" : "uint") + std::to_string(8 * bytes) + "_t";
}

template <class T>
bool holds_only_values_of(const fs_set* set) noexcept {
  using limits = std::numeric_limits<T>;
  if constexpr (std::is_floating_point_v<T>) {
    constexpr u64 negative_zero = sign_bit - 1;  // Would be a second key equal to 0.0.
    const u64 lo = encode(-limits::infinity()), hi = encode(limits::infinity());
    return fs_count_range(set, lo, hi) == fs_len(set) && !fs_contains(set, negative_zero);
  } else {
    return fs_count_range(set, encode(limits::min()), encode(limits::max())) == fs_len(set);
  }
}

// Makes a loaded set one of T, or throws if its keys are not values of T.
template <class T>
void relabel_loaded(fs_set* set) {
  const std::uint32_t saved = fs_key_type(set);
  const bool foreign = saved != FUSIONSET_KEYS_UNLABELLED && saved != label_of<T>;
  const bool fits = holds_only_values_of<T>(set);
  if (foreign && !(std::is_unsigned_v<T> && fits)) {
    throw std::runtime_error("fusionset: the saved keys are " + type_name(saved) + ", not " +
                             type_name(label_of<T>, sizeof(T)));
  }
  if (!fits) {
    throw std::runtime_error("fusionset: a saved key does not fit the key type, " +
                             type_name(label_of<T>, sizeof(T)));
  }
  fs_label_keys(set, label_of<T>);
}

}  // namespace fusionset::detail

#endif  // FUSIONSET_LABELS_HPP
