// Internal to <fusionset.hpp>: what a set shares with its iterators, and statuses as exceptions.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_STATE_HPP
#define FUSIONSET_STATE_HPP

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstddef>
#include <new>
#include <stdexcept>
#include <string>
#include <system_error>
#include <vector>

#include "../fusionset.h"
#include "keys.hpp"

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

[[noreturn]] inline void fail(std::int32_t status, const char* path) {
  const int cause = errno;
  if (status == FUSIONSET_ERR_MEMORY) throw std::bad_alloc();
  const std::string prefix = path ? std::string("fusionset: ") + path : "fusionset";
  if (status == FUSIONSET_ERR_IO) throw std::system_error(cause, std::generic_category(), prefix);
  const std::string message = prefix + ": " + fs_strerror(status);
  if (status == FUSIONSET_ERR_ARGUMENT) throw std::invalid_argument(message);
  if (status == FUSIONSET_ERR_LIMIT) throw std::length_error(message);
  throw std::runtime_error(message);
}

inline std::int32_t check(std::int32_t status, const char* path = nullptr) {
  if (status < 0) fail(status, path);
  return status;
}

// An element, named by its key and by how many equal keys come before it.
struct place {
  u64 key = 0;
  u64 copy = 0;
  bool end = true;
  bool erased = false;  // The element has gone, and this is the gap before copy number `copy`.
};

inline place element(u64 key, u64 copy = 0) noexcept { return {key, copy, false, false}; }

// Erasing some copies of a key renumbers the rest. A multiset logs its latest such cuts, and an
// iterator replays those it has missed to find out which copy it is on.
class cut_log {
 public:
  void record(u64 version, place first, u64 count) noexcept {
    if (cuts_.size() == 2 * remembered) {
      forgotten_ = cuts_[remembered - 1].version;
      cuts_.erase(cuts_.begin(), cuts_.begin() + remembered);
    }
    try {
      cuts_.push_back({version, first.key, first.copy, count});
    } catch (const std::bad_alloc&) {
      forget(version);  // Erasing never fails for lack of memory.
    }
  }

  void forget(u64 version) noexcept {
    cuts_.clear();
    forgotten_ = version;
  }

  // Where the element that was at `at` in version `since` is now.
  place replay(place at, u64 since) const {
    if (at.copy > 0 && since < forgotten_) {
      throw std::runtime_error("fusionset: the iterator has lost its place among equal keys");
    }
    auto next = std::partition_point(cuts_.begin(), cuts_.end(),
                                     [&](const cut& c) { return c.version <= since; });
    for (; next != cuts_.end(); ++next) {
      if (next->key != at.key || at.copy < next->first) continue;
      const bool inside = at.copy - next->first < next->count;
      at.copy = inside ? next->first : at.copy - next->count;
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

// Lives until the set and all its iterators are gone. The keys go with the set: `handle` is then
// NULL, which the C library reads as empty.
struct state {
  fs_set* handle = nullptr;
  u64 version = 0;  // Counts changes.
  cut_log cuts;
  std::atomic<std::size_t> owners{1};
};

inline state* retain(state* shared) noexcept {
  if (shared) shared->owners.fetch_add(1, std::memory_order_relaxed);
  return shared;
}

// Out of line, or GCC takes two releases of one state for a use after free.
FUSIONSET_DETAIL_NOINLINE inline void release(state* shared) noexcept {
  if (shared && shared->owners.fetch_sub(1, std::memory_order_acq_rel) == 1) delete shared;
}

}  // namespace fusionset::detail

#endif  // FUSIONSET_STATE_HPP
