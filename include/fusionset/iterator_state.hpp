// Internal to <fusionset.hpp>: the fields of an iterator, and the code that steps it.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// An iterator holds a position and never a pointer into the tree, so no change to the container can
// leave it dangling. Its first two steps seek a C cursor to that position. If it keeps going, it
// reads ahead into a buffer of its own: 16 elements, then 64, then 256, and in a set or multiset
// 1024. The buffer is valid only while the container's version stays the same.
//
// A damaged lazy view may give its elements out of order, and lead an iterator round in a circle.
// So on a lazy view, each search and each refill must make progress.

#ifndef FUSIONSET_ITERATOR_STATE_HPP
#define FUSIONSET_ITERATOR_STATE_HPP

#include <algorithm>
#include <new>

#include "control_block.hpp"
#include "errors.hpp"
#include "navigation.hpp"

namespace fusionset::detail {

// Consecutive elements that an iterator has read ahead.
template <class Api>
struct read_buffer {
  static constexpr bool has_payloads = Api::payload != payload_kind::none;

  u64 keys[Api::max_read];
  u64 payloads[has_payloads ? Api::max_read : 1];

  FUSIONSET_DETAIL_INLINE position get(std::size_t i) const noexcept {
    return make_position(keys[i], has_payloads ? payloads[i] : 0);
  }
};

// The functions that are not inlined take and return values, never a pointer to the state. If the
// address of a loop's iterator is never taken, the compiler can keep it in registers.
template <class Api>
struct iterator_state {
  control_block* control = nullptr;
  u64 version = 0;  // The container's version when `pos` and the buffer were last up to date.
  position pos;
  read_buffer<Api>* buffer = nullptr;  // Owned by the iterator, and allocated on first use.
  // The buffer is valid from `low` to `high`, both included, and `pos` is its element at `index`.
  std::size_t index = 0;
  std::uint32_t low = 0;
  std::uint8_t stage = 0;  // An index into the schedule in next_read_size().
  std::size_t high = 0;

  iterator_state() = default;
  FUSIONSET_DETAIL_INLINE iterator_state(control_block* block, u64 block_version,
                                         const position& start) noexcept
      : control(block), version(block_version), pos(start) {}
  FUSIONSET_DETAIL_INLINE iterator_state(const iterator_state& other) noexcept { *this = other; }

  FUSIONSET_DETAIL_INLINE void operator=(const iterator_state& other) noexcept {
    control = other.control, version = other.version, pos = other.pos, buffer = other.buffer;
    index = other.index, low = other.low, stage = other.stage, high = other.high;
  }

  // Whether the container is unchanged since `pos` was last brought up to date.
  FUSIONSET_DETAIL_INLINE bool is_current() const noexcept { return version == control->version; }

  // Returns `pos.payload`, corrected for any changes to the container: a map's value may have been
  // replaced, and a multiset's copy index may have decreased.
  FUSIONSET_DETAIL_INLINE u64 current_payload() const {
    return is_current() ? pos.payload : refresh_payload(version, control, pos.key, pos.payload);
  }

  // Moves to the next or the previous element.
  template <bool Forwards>
  FUSIONSET_DETAIL_INLINE void step() {
    if (FUSIONSET_DETAIL_LIKELY((Forwards ? index < high : index > low) && is_current())) {
      pos = buffer->get(Forwards ? ++index : --index);
    } else if (stage == 0) {
      pos = search<Forwards>(version, control, pos.key, pos.payload, pos.end);
      if (!pos.end) version = control->version, stage = 1;
    } else {
      *this = step_slow<Forwards>(*this);
    }
  }

  // Returns the previous element without moving to it.
  FUSIONSET_DETAIL_INLINE position peek_back() const {
    if (FUSIONSET_DETAIL_LIKELY(index > low && is_current())) return buffer->get(index - 1);
    return search<false>(version, control, pos.key, pos.payload, pos.end);
  }

  // Marks the buffer as empty and restarts the read-ahead schedule. The buffer stays allocated.
  FUSIONSET_DETAIL_INLINE void discard_read_ahead() noexcept { index = high = low = stage = 0; }

 private:
  using handle_type = const typename Api::handle*;
  using steps = navigation<Api>;

  handle_type handle() const noexcept { return static_cast<handle_type>(control->handle); }

  // In a multiset, corrects the copy index of `pos` for the erasures after version `since`. Throws
  // std::runtime_error if the erase log does not go back that far.
  static position replay_erasures(u64 since, const control_block* control, position pos) {
    if (Api::payload != payload_kind::copy_index || pos.end || since == control->version) {
      return pos;
    }
    if (const auto found = control->erasures->replay(pos, since)) return *found;
    throw_exception<std::runtime_error>(
        "fusionset: the iterator has lost its place among equal keys");
  }

  // The slow path of current_payload().
  FUSIONSET_DETAIL_NOINLINE static u64 refresh_payload(u64 since, const control_block* control,
                                                       u64 key, u64 payload) {
    if (since < control->first_version) return payload;
    if constexpr (Api::payload == payload_kind::value) {
      fs_map_get(static_cast<handle_type>(control->handle), key, &payload);
    }
    return replay_erasures(since, control, make_position(key, payload)).payload;
  }

  // Takes one step by searching the tree. Returns the end position if the container is gone.
  template <bool Forwards>
  FUSIONSET_DETAIL_NOINLINE static position search(u64 since, const control_block* control, u64 key,
                                                   u64 payload, bool end) {
    if (!control || since < control->first_version) return {};
    const auto handle = static_cast<handle_type>(control->handle);
    if (Forwards && end) {
      // On a damaged view, a loop over a range can miss the iterator that should have ended it.
      if (control->is_lazy_view && !Api::check(handle)) check_status(FUSIONSET_ERR_CORRUPT);
      return {};
    }
    const position from = replay_erasures(since, control, {key, payload, end});
    const position to = Forwards ? steps::next(handle, from) : steps::previous(handle, from);
    if (!control->is_lazy_view || steps::template is_in_order<Forwards>(handle, from, to)) {
      return to;
    }
    return steps::template last_stop<Forwards>(handle, from);
  }

  // Takes a step, other than the first, that the buffer cannot serve: it searches or refills.
  template <bool Forwards>
  FUSIONSET_DETAIL_NOINLINE static iterator_state step_slow(iterator_state state) {
    if (!state.is_current() || state.pos.end) state.discard_read_ahead();
    const std::size_t n = state.next_read_size();
    if (n == 0) {
      state.pos = search<Forwards>(state.version, state.control, state.pos.key, state.pos.payload,
                                   state.pos.end);
      if (!state.pos.end) state.version = state.control->version;
    } else {
      state.template refill<Forwards>(n);
    }
    return state;
  }

  // Takes a step by reading up to `n` elements into the buffer.
  template <bool Forwards>
  void refill(std::size_t n) noexcept {
    const position from = pos;
    if (const u64 rank = steps::rank_of(handle(), from); Forwards) {
      fill(rank + 1, n, Forwards);
    } else {
      const auto wanted = static_cast<std::size_t>(std::min<u64>(n, rank));
      fill(rank - wanted, wanted, Forwards);
    }
    if (!control->is_lazy_view) return;
    const position farthest = pos.end ? pos : buffer->get(Forwards ? high : 0);
    if (steps::template is_in_order<Forwards>(handle(), from, farthest)) return;
    pos = steps::template last_stop<Forwards>(handle(), from);
    discard_read_ahead();
  }

  // Advances the read-ahead schedule. Returns how many elements this step should read into the
  // buffer, or 0 if it should search instead, as it does if the buffer cannot be allocated.
  std::size_t next_read_size() noexcept {
    constexpr std::size_t schedule[] = {0, 0, 16, 64, 256, Api::max_read};
    const std::size_t n = schedule[stage];
    if (n < Api::max_read) ++stage;
    if (n > 0 && !buffer) buffer = new (std::nothrow) read_buffer<Api>;
    return buffer ? n : 0;
  }

  // Reads up to `n` elements from `rank` on, and moves to the first of them, or backwards the last.
  void fill(u64 rank, std::size_t n, bool forwards) noexcept {
    const std::size_t got = Api::read(handle(), rank, n, buffer->keys, buffer->payloads);
    low = 0;
    high = got > 0 ? got - 1 : 0;
    index = forwards ? 0 : high;
    pos = got > 0 ? buffer->get(index) : position{};
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_ITERATOR_STATE_HPP
