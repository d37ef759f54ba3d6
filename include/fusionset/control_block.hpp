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
class shared_word {
 public:
  operator u64() const noexcept { return word_.load(std::memory_order_relaxed); }
  void operator=(u64 word) noexcept { word_.store(word, std::memory_order_relaxed); }

 private:
  std::atomic<u64> word_{0};
};

struct state {
  shared_word version;  // Counts changes, and never goes back.
  shared_word born;     // The first version of the present container.
  void* handle = nullptr;
  std::unique_ptr<cut_log> cuts;  // A multiset's.

  // The first element, so that a loop may ask for rend() at every step. Readers race to note it,
  // but all note the same.
  bool knows_first() const noexcept { return noted_.load(std::memory_order_acquire) == version; }
  place first() const noexcept { return element(first_key_, first_extra_); }

  void note_first(place first) noexcept {
    if (first.end) return;
    first_key_ = first.key;
    first_extra_ = first.extra;
    noted_.store(version, std::memory_order_release);
  }

 private:
  std::atomic<u64> noted_{~u64{0}};
  shared_word first_key_, first_extra_;
};

struct alignas(64) state_list {
  std::atomic<bool> busy{false};
  std::atomic<state*> top{nullptr};

  bool try_lock() noexcept { return !busy.exchange(true, std::memory_order_acquire); }

  void unlock(state* new_top) noexcept {
    top.store(new_top, std::memory_order_relaxed);
    busy.store(false, std::memory_order_release);
  }
};

// The states that no container has, as lists linked through `handle`. A thread starts at a list of
// its own and passes over any that is busy, so none waits for another.
class spare_states {
 public:
  static state* take() {
    for (std::size_t i = home(), end = i + count; i != end; ++i) {
      state_list& each = lists[i % count];
      if (!each.top.load(std::memory_order_relaxed) || !each.try_lock()) continue;
      state* top = each.top.load(std::memory_order_relaxed);
      each.unlock(top ? static_cast<state*>(top->handle) : nullptr);
      if (top) return top;
    }
    return new state;
  }

  static void give(state* spare) noexcept {
    spare->version = spare->version + 1;
    spare->born = u64{spare->version};
    spare->cuts.reset();
    std::size_t i = home();
    while (!lists[i % count].try_lock()) ++i;
    spare->handle = lists[i % count].top.load(std::memory_order_relaxed);
    lists[i % count].unlock(spare);
  }

 private:
  static std::size_t home() noexcept {
    static std::atomic<std::size_t> threads{0};
    thread_local const std::size_t mine = threads++;
    return mine;
  }

  static constexpr std::size_t count = 16;
  static inline state_list lists[count]{};
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_CONTROL_BLOCK_HPP
