// Internal to <fusionset.hpp>: the iterator.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// An iterator holds a key and never a pointer into the tree, so no change can leave it dangling.
// Its first steps are searches from that key. If it keeps going, it reads ahead into a window of
// its own, which it trusts only while the set's version stays the same. A copy has no window.

#ifndef FUSIONSET_ITERATOR_HPP
#define FUSIONSET_ITERATOR_HPP

#include <iterator>
#include <utility>

#include "state.hpp"

namespace fusionset::detail {

struct window {
  static constexpr std::size_t capacity = 1024;

  u64 first_rank;
  u64 keys[capacity];
};

// An iterator's fields, and the slow half of its steps. Those take and return the cursor by value:
// if a loop's iterator never has its address taken, the compiler can keep it in registers.
template <bool Multi>
struct cursor {
  state* shared = nullptr;
  u64 version = 0;  // Of the set, when `at` and the window were last right.
  place at;
  // `slot` has narrow neighbours, or GCC pairs it with one in a vector register and slows the loop.
  const u64* slot = nullptr;  // The key of `at` in the window, or NULL if it is not there.
  std::uint8_t stage = 0;     // How far along the read-ahead schedule it is.
  const u64* last = nullptr;  // The last key in the window, or NULL with `slot`.
  window* buffer = nullptr;

  FUSIONSET_DETAIL_NOINLINE static cursor next(cursor c) {
    if (c.at.end) return c;
    c.catch_up();
    const std::size_t n = c.read_ahead();
    const place from = c.at;
    if (n == 0) {
      c.at = c.search_forwards();
    } else if (const u64 rank = c.rank() + 1; c.fill(rank, n)) {
      c.slot = c.buffer->keys;
      c.at = element(*c.slot, *c.slot == from.key ? from.copy + 1 : 0);
    } else {
      c.at = {};
    }
    return c;
  }

  FUSIONSET_DETAIL_NOINLINE static cursor previous(cursor c) {
    if (!c.shared) return c;
    c.catch_up();
    const std::size_t n = c.read_ahead();
    if (n == 0) {
      c.at = c.search_backwards();
      return c;
    }
    const u64 rank = c.rank();
    const auto wanted = static_cast<std::size_t>(std::min<u64>(n, rank));
    if (c.fill(rank - wanted, wanted)) {
      c.slot = c.last;
      c.at = before(c.shared->handle, c.at, *c.slot);
    } else {
      c.at = {};
    }
    return c;
  }

  // The element before `at`, given its key.
  static place before(const fs_set* set, place at, u64 key) noexcept {
    if (!Multi) return element(key);
    const bool same_run = at.copy > 0 && key == at.key;
    return element(key, (same_run ? at.copy : fs_count(set, key)) - 1);
  }

  // `at`, allowing for the changes since this cursor last moved.
  FUSIONSET_DETAIL_INLINE place now() const {
    if (!Multi || at.end || version == shared->version) return at;
    return shared->cuts.replay(at, version);
  }

 private:
  void catch_up() {
    if (version == shared->version) return;
    at = now();
    version = shared->version;
    slot = last = nullptr;
    stage = 0;
  }

  // How many keys this step should read into the window, or 0 if it should search for one.
  std::size_t read_ahead() noexcept {
    constexpr std::size_t schedule[] = {0, 0, 16, 64, 256, window::capacity};
    const std::size_t n = schedule[stage];
    if (n < window::capacity) ++stage;
    if (n > 0 && !buffer) buffer = new (std::nothrow) window;
    return buffer ? n : 0;
  }

  u64 rank() const noexcept {
    if (slot) return buffer->first_rank + static_cast<u64>(slot - buffer->keys);
    return at.end ? fs_len(shared->handle) : fs_rank(shared->handle, at.key) + at.copy;
  }

  bool fill(u64 first_rank, std::size_t n) noexcept {
    const std::size_t got = fs_slice(shared->handle, first_rank, n, buffer->keys);
    buffer->first_rank = first_rank;
    slot = nullptr;
    last = got > 0 ? buffer->keys + got - 1 : nullptr;
    return got > 0;
  }

  place search_forwards() const noexcept {
    const u64 copy = at.erased ? at.copy : at.copy + 1;
    if (Multi && copy < fs_count(shared->handle, at.key)) return element(at.key, copy);
    u64 key;
    return fs_higher(shared->handle, at.key, &key) ? element(key) : place{};
  }

  place search_backwards() const noexcept {
    const fs_set* set = shared->handle;
    const u64 copies_before = at.copy > 0 ? std::min(at.copy, fs_count(set, at.key)) : 0;
    if (copies_before > 0) return element(at.key, copies_before - 1);
    u64 key;
    const bool found = at.end ? fs_max(set, &key) : fs_pred(set, at.key, &key);
    return found ? before(set, at, key) : place{};
  }
};

template <class Set, class T, bool Multi>
class basic_set;

template <class T, bool Multi>
class iterator {
 public:
  using iterator_category = std::bidirectional_iterator_tag;
  using value_type = T;
  using difference_type = std::ptrdiff_t;
  using pointer = void;
  using reference = T;  // Keys are stored packed, so there is no T to refer to.

  iterator() = default;
  iterator(const iterator& other) noexcept
      : c_{retain(other.c_.shared), other.c_.version, other.c_.at} {}
  iterator(iterator&& other) noexcept : c_(std::exchange(other.c_, {})) {}

  iterator& operator=(iterator other) noexcept {
    std::swap(c_, other.c_);
    return *this;
  }

  FUSIONSET_DETAIL_INLINE ~iterator() {
    delete c_.buffer;
    release(c_.shared);
  }

  FUSIONSET_DETAIL_INLINE T operator*() const {
    if (c_.at.end) throw std::out_of_range("fusionset: end() has no key");
    return decode<T>(c_.at.key);
  }

  FUSIONSET_DETAIL_INLINE iterator& operator++() {
    if (FUSIONSET_DETAIL_LIKELY(c_.slot != c_.last && c_.version == c_.shared->version)) {
      const u64 key = *++c_.slot;
      if constexpr (Multi) c_.at.copy = key == c_.at.key ? c_.at.copy + 1 : 0;
      c_.at.key = key;
    } else {
      c_ = cursor<Multi>::next(c_);
    }
    return *this;
  }

  FUSIONSET_DETAIL_INLINE iterator& operator--() {
    if (c_.slot && c_.slot != c_.buffer->keys && c_.version == c_.shared->version) {
      c_.at = cursor<Multi>::before(c_.shared->handle, c_.at, *--c_.slot);
    } else {
      c_ = cursor<Multi>::previous(c_);
    }
    return *this;
  }

  iterator operator++(int) {
    iterator old = *this;
    ++*this;
    return old;
  }

  iterator operator--(int) {
    iterator old = *this;
    --*this;
    return old;
  }

  FUSIONSET_DETAIL_INLINE friend bool operator==(const iterator& a, const iterator& b) {
    if (b.c_.at.end) return a.c_.at.end;
    if (a.c_.at.end || a.c_.at.key != b.c_.at.key) return false;
    return !Multi || a.c_.now().copy == b.c_.now().copy;
  }

  FUSIONSET_DETAIL_INLINE friend bool operator!=(const iterator& a, const iterator& b) {
    return !(a == b);
  }

 private:
  template <class, class, bool>
  friend class basic_set;

  FUSIONSET_DETAIL_INLINE iterator(state* shared, place at) noexcept
      : c_{retain(shared), shared ? shared->version : 0, at} {}

  cursor<Multi> c_;
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_ITERATOR_HPP
