// Internal to <fusionset.hpp>: how an iterator names an element, and keeps it among equal keys.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_POSITION_HPP
#define FUSIONSET_POSITION_HPP

#include <algorithm>
#include <new>
#include <optional>
#include <vector>

#include "key_encoding.hpp"

#if defined(__GNUC__)
#define FUSIONSET_DETAIL_INLINE [[gnu::always_inline]]
#define FUSIONSET_DETAIL_NOINLINE [[gnu::noinline]]
#define FUSIONSET_DETAIL_LIKELY(condition) __builtin_expect(condition, true)
#else
#define FUSIONSET_DETAIL_INLINE
#define FUSIONSET_DETAIL_NOINLINE
#define FUSIONSET_DETAIL_LIKELY(condition) (condition)
#endif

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

// Erasing some copies of a key renumbers the rest. A multiset logs its latest such cuts, and an
// iterator replays those it has missed to find out which copy it is on.
class cut_log {
 public:
  // Whether a cut was logged at a guessed place, so that a replay may be off by a few copies.
  bool has_guessed = false;

  void record(u64 version, place first, u64 count) noexcept {
    if (cuts_.size() == 2 * remembered) {
      forgotten_ = cuts_[remembered - 1].version;
      cuts_.erase(cuts_.begin(), cuts_.begin() + remembered);
    }
    try {
      cuts_.push_back({version, first.key, first.extra, count});
    } catch (const std::bad_alloc&) {
      cuts_.clear();  // Erasing never fails for lack of memory.
      forgotten_ = version;
    }
  }

  // Where the element that was at `at` in version `since` is now, if the log goes back that far.
  std::optional<place> replay(place at, u64 since) const noexcept {
    if (at.extra > 0 && since < forgotten_) return std::nullopt;
    auto next = std::partition_point(cuts_.begin(), cuts_.end(),
                                     [&](const cut& c) { return c.version <= since; });
    for (; next != cuts_.end(); ++next) {
      if (next->key != at.key || at.extra < next->first) continue;
      const bool inside = at.extra - next->first < next->count;
      at.extra = inside ? next->first : at.extra - next->count;
      at.erased |= inside;
    }
    return at;
  }

 private:
  struct cut {
    u64 version, key, first, count;
  };
  static constexpr std::size_t remembered = 1024;

  std::vector<cut> cuts_;
  u64 forgotten_ = 0;  // The version made by the latest cut that is no longer in the log.
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_POSITION_HPP
