// Internal to <fusionset.hpp>: how an iterator names an element, and keeps it among equal keys.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_POSITION_HPP
#define FUSIONSET_POSITION_HPP

#include "compiler_hints.hpp"
#include "key_encoding.hpp"

namespace fusionset::detail {

// This and a cursor are copied field by field. Compilers otherwise load several fields at once, and
// such a load waits until the narrower stores before it have reached the cache.
struct position {
  u64 key = 0;    // On a board, the score.
  u64 payload = 0;  // How many equal keys come before it; a map's value; a board's member.
  bool end = true;
  bool erased = false;  // Its copy has gone, and this is the gap before copy number `extra`.

  position() = default;
  FUSIONSET_DETAIL_INLINE position(u64 key, u64 payload, bool end) noexcept
      : key(key), payload(payload), end(end) {}
  FUSIONSET_DETAIL_INLINE position(const position& other) noexcept { *this = other; }

  FUSIONSET_DETAIL_INLINE void operator=(const position& other) noexcept {
    key = other.key, payload = other.payload, end = other.end, erased = other.erased;
  }
};

inline position make_position(u64 key, u64 payload = 0) noexcept { return {key, payload, false}; }

}  // namespace fusionset::detail

#endif  // FUSIONSET_POSITION_HPP
