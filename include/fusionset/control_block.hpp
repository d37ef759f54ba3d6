// Internal to <fusionset.hpp>: what a container shares with its iterators.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// An iterator may outlive its container. Counting references would make each copy of one, and so
// each `it++`, cost two atomic writes. Instead a state is never freed: it goes to the next
// container, and its version tells old iterators that it is no longer theirs.

#ifndef FUSIONSET_CONTROL_BLOCK_HPP
#define FUSIONSET_CONTROL_BLOCK_HPP

#include <atomic>
#include <cstddef>
#include <memory>

#include "erase_log.hpp"
#include "position.hpp"

namespace fusionset::detail {

// A word that one thread may read while another writes it.
class relaxed_atomic {
 public:
  operator u64() const noexcept { return word_.load(std::memory_order_relaxed); }
  void operator=(u64 word) noexcept { word_.store(word, std::memory_order_relaxed); }

 private:
  std::atomic<u64> word_{0};
};

struct control_block {
  relaxed_atomic version;  // Counts changes, and never goes back.
  relaxed_atomic first_version;     // The first version of the present container.
  void* handle = nullptr;
  std::unique_ptr<erase_log> erasures;  // A multiset's.

  // The first element, so that a loop may ask for rend() at every step. Readers race to note it,
  // but all note the same.
  bool has_cached_first() const noexcept {
    return cached_version_.load(std::memory_order_acquire) == version;
  }
  position cached_first() const noexcept { return make_position(first_key_, first_payload_); }

  void cache_first(position first) noexcept {
    if (first.end) return;
    first_key_ = first.key;
    first_payload_ = first.payload;
    cached_version_.store(version, std::memory_order_release);
  }

 private:
  std::atomic<u64> cached_version_{~u64{0}};
  relaxed_atomic first_key_, first_payload_;
};

struct alignas(64) free_list {
  std::atomic<bool> locked{false};
  std::atomic<control_block*> top{nullptr};

  bool try_lock() noexcept { return !locked.exchange(true, std::memory_order_acquire); }

  void unlock(control_block* new_top) noexcept {
    top.store(new_top, std::memory_order_relaxed);
    locked.store(false, std::memory_order_release);
  }
};

// The states that no container has, as lists linked through `handle`. A thread starts at a list of
// its own and passes over any that is busy, so none waits for another.
class control_block_pool {
 public:
  static control_block* acquire() {
    for (std::size_t i = thread_index(), end = i + list_count; i != end; ++i) {
      free_list& list = lists[i % list_count];
      if (!list.top.load(std::memory_order_relaxed) || !list.try_lock()) continue;
      control_block* top = list.top.load(std::memory_order_relaxed);
      list.unlock(top ? static_cast<control_block*>(top->handle) : nullptr);
      if (top) return top;
    }
    return new control_block;
  }

  static void release(control_block* block) noexcept {
    block->version = block->version + 1;
    block->first_version = u64{block->version};
    block->erasures.reset();
    std::size_t i = thread_index();
    while (!lists[i % list_count].try_lock()) ++i;
    block->handle = lists[i % list_count].top.load(std::memory_order_relaxed);
    lists[i % list_count].unlock(block);
  }

 private:
  static std::size_t thread_index() noexcept {
    static std::atomic<std::size_t> thread_count{0};
    thread_local const std::size_t index = thread_count++;
    return index;
  }

  static constexpr std::size_t list_count = 16;
  static inline free_list lists[list_count]{};
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_CONTROL_BLOCK_HPP
