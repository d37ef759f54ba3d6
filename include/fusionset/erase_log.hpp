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
class erase_log {
 public:
  // Whether a cut was logged at a guessed place, so that a replay may be off by a few copies.
  bool has_guessed = false;

  void record(u64 version, position first, u64 count) noexcept {
    if (entries_.size() == 2 * min_retained) {
      last_dropped_version_ = entries_[min_retained - 1].version;
      entries_.erase(entries_.begin(), entries_.begin() + min_retained);
    }
    try {
      entries_.push_back({version, first.key, first.payload, count});
    } catch (const std::bad_alloc&) {
      entries_.clear();  // Erasing never fails for lack of memory.
      last_dropped_version_ = version;
    }
  }

  // Where the element that was at `at` in version `since` is now, if the log goes back that far.
  std::optional<position> replay(position pos, u64 since) const noexcept {
    if (pos.payload > 0 && since < last_dropped_version_) return std::nullopt;
    auto next = std::partition_point(entries_.begin(), entries_.end(),
                                     [&](const entry& e) { return e.version <= since; });
    for (; next != entries_.end(); ++next) {
      if (next->key != pos.key || pos.payload < next->first) continue;
      const bool inside = pos.payload - next->first < next->count;
      pos.payload = inside ? next->first : pos.payload - next->count;
      pos.erased |= inside;
    }
    return pos;
  }

 private:
  struct entry {
    u64 version, key, first, count;
  };
  static constexpr std::size_t min_retained = 1024;

  std::vector<entry> entries_;
  u64 last_dropped_version_ = 0;  // The version of the newest entry that has been dropped.
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_ERASE_LOG_HPP
