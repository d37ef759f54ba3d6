// Internal to <fusionset.hpp>: the log of a multiset's recent erasures.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_ERASE_LOG_HPP
#define FUSIONSET_ERASE_LOG_HPP

#include <algorithm>
#include <new>
#include <optional>
#include <vector>

#include "compiler_hints.hpp"
#include "position.hpp"

namespace fusionset::detail {

// A multiset stores a key and its number of copies, so an iterator tells equal keys apart only by
// their copy index. Erasing some copies of a key changes the indices of the later ones. The
// multiset therefore logs such erasures, and an iterator replays those that it has missed to find
// its new index. The log keeps the latest 1024 to 2048 of them, unless memory runs out.
class erase_log {
 public:
  // Whether an erasure was logged with a guessed copy index (see container::resolve_copy). If so, a
  // replay may be off by a few copies.
  bool has_guessed = false;

  // Logs that `count` copies were erased, starting at `first`, by the change that made `version`.
  void record(u64 version, position first, u64 count) noexcept {
    if (entries_.size() == 2 * min_retained) {
      last_dropped_version_ = entries_[min_retained - 1].version;
      entries_.erase(entries_.begin(), entries_.begin() + min_retained);
    }
#if FUSIONSET_DETAIL_EXCEPTIONS
    try {
      entries_.push_back({version, first.key, first.payload, count});
    } catch (const std::bad_alloc&) {
      entries_.clear();  // Drop the history, because the erasure cannot be undone.
      last_dropped_version_ = version;
    }
#else
    entries_.push_back({version, first.key, first.payload, count});
#endif
  }

  // Returns the current position of the element that was at `pos` in version `since`, or nothing if
  // the log does not go back that far. Copy index 0 needs no history, since it cannot decrease.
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
  // The change that made `version` erased `count` copies of `key`, from copy index `first` on.
  struct entry {
    u64 version, key, first, count;
  };
  static constexpr std::size_t min_retained = 1024;

  std::vector<entry> entries_;
  u64 last_dropped_version_ = 0;  // The version of the newest entry that has been dropped.
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_ERASE_LOG_HPP
