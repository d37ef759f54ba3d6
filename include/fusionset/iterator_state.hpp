// Internal to <fusionset.hpp>: an iterator's fields, and its steps.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A cursor holds a place and never a pointer into the tree, so no change can leave it dangling.
// Its first steps are searches from that place. If it keeps going, it reads ahead into a window of
// its own, which it trusts only while the container's version stays the same.

#ifndef FUSIONSET_ITERATOR_STATE_HPP
#define FUSIONSET_ITERATOR_STATE_HPP

#include <algorithm>
#include <new>

#include "c_api.hpp"
#include "control_block.hpp"
#include "errors.hpp"

namespace fusionset::detail {

template <class Calls>
struct window {
  static constexpr bool has_extras = Calls::extras != extra::none;

  u64 keys[Calls::longest_read];
  u64 extras[has_extras ? Calls::longest_read : 1];

  FUSIONSET_DETAIL_INLINE place at(std::size_t i) const noexcept {
    return element(keys[i], has_extras ? extras[i] : 0);
  }
};

// The functions that are not inlined take and return values: if a loop's iterator never has its
// address taken, the compiler can keep it in registers.
template <class Calls>
struct cursor {
  state* shared = nullptr;
  u64 version = 0;  // Of the container, when `at` and the window were last right.
  place at;
  window<Calls>* buffer = nullptr;
  // The window's elements from `low` to `high` are right, and `at` is that of `index`.
  std::size_t index = 0;
  std::uint32_t low = 0;
  std::uint8_t stage = 0;  // How far along the read-ahead schedule it is.
  std::size_t high = 0;

  cursor() = default;
  FUSIONSET_DETAIL_INLINE cursor(state* shared, u64 version, const place& at) noexcept
      : shared(shared), version(version), at(at) {}
  FUSIONSET_DETAIL_INLINE cursor(const cursor& other) noexcept { *this = other; }

  FUSIONSET_DETAIL_INLINE void operator=(const cursor& other) noexcept {
    shared = other.shared, version = other.version, at = other.at, buffer = other.buffer;
    index = other.index, low = other.low, stage = other.stage, high = other.high;
  }

  FUSIONSET_DETAIL_INLINE bool is_current() const noexcept { return version == shared->version; }

  // `at.extra`, allowing for the changes since this cursor last moved.
  FUSIONSET_DETAIL_INLINE u64 extra_now() const {
    return is_current() ? at.extra : extra_since(version, shared, at.key, at.extra);
  }

  template <bool Forwards>
  FUSIONSET_DETAIL_INLINE void step() {
    if (FUSIONSET_DETAIL_LIKELY((Forwards ? index < high : index > low) && is_current())) {
      at = buffer->at(Forwards ? ++index : --index);
    } else if (stage == 0) {
      at = search<Forwards>(version, shared, at.key, at.extra, at.end);
      if (!at.end) version = shared->version, stage = 1;
    } else {
      *this = step_again<Forwards>(*this);
    }
  }

  // Where a step back would lead.
  FUSIONSET_DETAIL_INLINE place peek_back() const {
    if (FUSIONSET_DETAIL_LIKELY(index > low && is_current())) return buffer->at(index - 1);
    return search<false>(version, shared, at.key, at.extra, at.end);
  }

  FUSIONSET_DETAIL_INLINE void drop_window() noexcept { index = high = low = stage = 0; }

 private:
  using handle_type = const typename Calls::handle*;

  handle_type handle() const noexcept { return static_cast<handle_type>(shared->handle); }

  static place caught_up(u64 since, const state* shared, place at) {
    if (Calls::extras != extra::copy || at.end || since == shared->version) return at;
    if (const auto found = shared->cuts->replay(at, since)) return *found;
    throw std::runtime_error("fusionset: the iterator has lost its place among equal keys");
  }

  FUSIONSET_DETAIL_NOINLINE static u64 extra_since(u64 since, const state* shared, u64 key,
                                                   u64 old) {
    if (since < shared->born) return old;
    if constexpr (Calls::extras == extra::value) {
      fs_map_get(static_cast<handle_type>(shared->handle), key, &old);
    }
    return caught_up(since, shared, element(key, old)).extra;
  }

  template <bool Forwards>
  FUSIONSET_DETAIL_NOINLINE static place search(u64 since, const state* shared, u64 key, u64 extra,
                                                bool end) {
    if (!shared || since < shared->born || (Forwards && end)) return {};
    const auto handle = static_cast<handle_type>(shared->handle);
    const place from = caught_up(since, shared, {key, extra, end});
    return Forwards ? Calls::after(handle, from) : Calls::before(handle, from);
  }

  template <bool Forwards>
  FUSIONSET_DETAIL_NOINLINE static cursor step_again(cursor c) {
    if (!c.is_current() || c.at.end) c.drop_window();
    const std::size_t n = c.read_ahead();
    if (n == 0) {
      c.at = search<Forwards>(c.version, c.shared, c.at.key, c.at.extra, c.at.end);
      if (!c.at.end) c.version = c.shared->version;
    } else if (const u64 rank = Calls::rank_of(c.handle(), c.at); Forwards) {
      c.fill(rank + 1, n, Forwards);
    } else {
      const auto wanted = static_cast<std::size_t>(std::min<u64>(n, rank));
      c.fill(rank - wanted, wanted, Forwards);
    }
    return c;
  }

  // How many elements this step should read into the window, or 0 if it should search for one.
  std::size_t read_ahead() noexcept {
    constexpr std::size_t schedule[] = {0, 0, 16, 64, 256, Calls::longest_read};
    const std::size_t n = schedule[stage];
    if (n < Calls::longest_read) ++stage;
    if (n > 0 && !buffer) buffer = new (std::nothrow) window<Calls>;
    return buffer ? n : 0;
  }

  void fill(u64 rank, std::size_t n, bool forwards) noexcept {
    const std::size_t got = Calls::read(handle(), rank, n, buffer->keys, buffer->extras);
    low = 0;
    high = got > 0 ? got - 1 : 0;
    index = forwards ? 0 : high;
    at = got > 0 ? buffer->at(index) : place{};
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_ITERATOR_STATE_HPP
