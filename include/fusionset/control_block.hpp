// Internal to <fusionset.hpp>: the control block that a container shares with its iterators, and
// the pool that recycles control blocks.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// An iterator may outlive its container, so the block must outlive it too. Reference counting would
// add two atomic writes to every copy of an iterator, and so to every `it++`. Instead a block is
// never freed. It returns to the pool for a later container, and its version numbers tell old
// iterators that their container is gone.

#ifndef FUSIONSET_CONTROL_BLOCK_HPP
#define FUSIONSET_CONTROL_BLOCK_HPP

#include <atomic>
#include <cstddef>
#include <memory>

#include "erase_log.hpp"
#include "position.hpp"

namespace fusionset::detail {

// A 64-bit integer that one thread may read while another writes it. It orders no other access.
class relaxed_atomic {
 public:
  operator u64() const noexcept { return word_.load(std::memory_order_relaxed); }
  void operator=(u64 word) noexcept { word_.store(word, std::memory_order_relaxed); }

 private:
  std::atomic<u64> word_{0};
};

struct control_block {
  // Increases with every change to the container. It is never reset, even when the block is reused.
  relaxed_atomic version;

  // The version at which the current container got this block. An iterator with an older version
  // belongs to a container that no longer exists.
  relaxed_atomic first_version;

  void* handle = nullptr;               // The C container. In the pool, the next free block.
  std::unique_ptr<erase_log> erasures;  // Null unless the container is a multiset.
  bool is_lazy_view = false;            // Whether the handle may answer from damaged bytes.

  // The first element is cached until the next change, so that a loop can call rend() at every step
  // without a search. Concurrent readers may race to fill the cache, but all write the same values.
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

  // Keeps the cache valid after a change that only inserted `key` or set its value.
  void keep_first_if_below(u64 key) noexcept {
    if (cached_version_.load(std::memory_order_relaxed) + 1 == version && first_key_ < key) {
      cached_version_.store(version, std::memory_order_release);
    }
  }

 private:
  // It starts so that neither it nor its successor is a version that will be reached.
  std::atomic<u64> cached_version_{~u64{0} - 1};
  relaxed_atomic first_key_, first_payload_;
};

// A stack of unused control blocks with a lock, on a cache line of its own.
struct alignas(64) free_list {
  std::atomic<bool> locked{false};
  std::atomic<control_block*> top{nullptr};

  bool try_lock() noexcept { return !locked.exchange(true, std::memory_order_acquire); }

  void unlock(control_block* new_top) noexcept {
    top.store(new_top, std::memory_order_relaxed);
    locked.store(false, std::memory_order_release);
  }
};

// The control blocks that no container is using, in free lists linked through `handle`. Threads
// start at different lists and skip any list that is locked, so that none waits for another.
class control_block_pool {
 public:
  // Takes an unused block, or allocates one if it finds none.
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

  // Returns a block to the pool, which detaches every iterator that still points to it.
  static void release(control_block* block) noexcept {
    block->version = block->version + 1;
    block->first_version = u64{block->version};
    block->erasures.reset();
    block->is_lazy_view = false;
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
