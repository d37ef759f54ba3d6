// Internal to <fusionset.hpp>: the log of a multiset's recent erasures.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_ERASE_LOG_HPP
#define FUSIONSET_ERASE_LOG_HPP

#include <algorithm>
#include <new>
#include <optional>
#include <vector>

#include "position.hpp"

namespace fusionset::detail {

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

#endif  // FUSIONSET_ERASE_LOG_HPP
