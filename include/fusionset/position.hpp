// Internal to <fusionset.hpp>: how an iterator names an element, and keeps it among equal keys.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_POSITION_HPP
#define FUSIONSET_POSITION_HPP

#include "compiler_hints.hpp"
#include "key_encoding.hpp"

namespace fusionset::detail {

// This and a cursor are copied field by field. Compilers otherwise load several fields at once, and
// such a load waits until the narrower stores before it have reached the cache.
struct place {
  u64 key = 0;    // On a board, the score.
  u64 extra = 0;  // How many equal keys come before it; a map's value; a board's member.
  bool end = true;
  bool erased = false;  // Its copy has gone, and this is the gap before copy number `extra`.

  place() = default;
  FUSIONSET_DETAIL_INLINE place(u64 key, u64 extra, bool end) noexcept
      : key(key), extra(extra), end(end) {}
  FUSIONSET_DETAIL_INLINE place(const place& other) noexcept { *this = other; }

  FUSIONSET_DETAIL_INLINE void operator=(const place& other) noexcept {
    key = other.key, extra = other.extra, end = other.end, erased = other.erased;
  }
};

inline place element(u64 key, u64 extra = 0) noexcept { return {key, extra, false}; }

}  // namespace fusionset::detail

#endif  // FUSIONSET_POSITION_HPP
