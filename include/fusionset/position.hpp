// Internal to <fusionset.hpp>: a position, which identifies an element of any container by value.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_POSITION_HPP
#define FUSIONSET_POSITION_HPP

#include "compiler_hints.hpp"
#include "key_encoding.hpp"

namespace fusionset::detail {

// The copy operations are written out field by field, here and in iterator_state. Otherwise
// compilers copy several fields with one wide load. Store forwarding cannot serve that load from
// the narrower stores just before it, so it stalls until they reach the cache.
struct position {
  u64 key = 0;  // On a board, the score.
  // In a multiset, the copy index: how many equal keys come before this one. In a map, the value.
  // On a board, the member. In a set, 0.
  u64 payload = 0;
  bool end = true;  // True for end(), and for a search that found nothing.
  // Multisets only: this copy has been erased, so the position is the gap before copy `payload`.
  bool erased = false;

  position() = default;
  FUSIONSET_DETAIL_INLINE position(u64 at_key, u64 at_payload, bool is_end) noexcept
      : key(at_key), payload(at_payload), end(is_end) {}
  FUSIONSET_DETAIL_INLINE position(const position& other) noexcept { *this = other; }

  FUSIONSET_DETAIL_INLINE void operator=(const position& other) noexcept {
    key = other.key, payload = other.payload, end = other.end, erased = other.erased;
  }
};

// Returns the position of an element, as opposed to the end position.
inline position make_position(u64 key, u64 payload = 0) noexcept { return {key, payload, false}; }

}  // namespace fusionset::detail

#endif  // FUSIONSET_POSITION_HPP
