// Part of <fusionset.hpp>: the cursor of every container, which is the C library's with typed keys.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_CURSOR_HPP
#define FUSIONSET_CURSOR_HPP

#include "c_api.hpp"
#include "errors.hpp"

namespace fusionset::detail {

template <class Traits>
class container_reader;

// A position in a container, from its `seek` or `seek_rank`. Unlike an iterator, it knows its rank,
// can skip ahead cheaply, and visits each key of a multiset only once. No change to the elements
// invalidates it, but do not call `next`, `prev` or `advance_to` after its container is destroyed
// or assigned to.
//
// Each move returns whether it found an element. If not, the cursor is past the end, or after
// `prev` before the start, and the opposite move brings it back.
template <class Traits>
class cursor {
  using api = typename Traits::api;

 public:
  using value_type = typename Traits::value_type;

  // Makes a cursor that has no container, and so finds nothing.
  cursor() noexcept : cursor(nullptr, u64{0}) {}

  // Returns whether the last seek or move found an element.
  explicit operator bool() const noexcept { return found_; }

  // These return the element, its rank, and its number of copies, as of the last seek or move. In a
  // multiset, the rank is that of the first copy. They throw std::out_of_range if it found nothing.
  value_type operator*() const {
    return Traits::to_value(make_position(fields().key, fields().value));
  }
  u64 rank() const { return fields().rank; }
  u64 count() const {
    const u64 value = fields().value;
    return api::payload == payload_kind::copy_index ? value : 1;
  }

  // For maps and boards. As with an iterator, this points to a copy that lasts until the next `->`.
  template <class Value = value_type, std::enable_if_t<std::is_class_v<Value>, int> = 0>
  const Value* operator->() const {
    return ::new (static_cast<void*>(stored_)) Value(**this);
  }

  // Moves to the next key, or on a leaderboard to the next member.
  bool next() noexcept { return found_ = fs_cursor_next(&raw_); }

  // Moves to the previous key, or on a leaderboard to the previous member.
  bool prev() noexcept { return found_ = fs_cursor_prev(&raw_); }

  // Moves to the first element whose key, or score, is at least `key`, but never backwards. A short
  // move is several times as fast as a search.
  template <class U>
  bool advance_to(const U& key) {
    const auto raw = locate<typename Traits::key_type>(key).ceil;
    return found_ = raw ? fs_cursor_advance(&raw_, *raw) : api::seek_rank(handle_, ~u64{0}, &raw_);
  }

 private:
  friend class container_reader<Traits>;

  // Seeks `target`, which may be the end position.
  cursor(const typename api::handle* handle, position target) noexcept : handle_(handle) {
    found_ = target.end ? api::seek_rank(handle, ~u64{0}, &raw_) : api::seek(handle, target, &raw_);
  }

  cursor(const typename api::handle* handle, u64 rank) noexcept : handle_(handle) {
    found_ = api::seek_rank(handle, rank, &raw_);
  }

  const fs_cursor& fields() const {
    if (!found_) throw_exception<std::out_of_range>("fusionset: the cursor is not at an element");
    return raw_;
  }

  const typename api::handle* handle_;
  bool found_;
  fs_cursor raw_;
  alignas(value_type) mutable unsigned char stored_[sizeof(value_type)];
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_CURSOR_HPP
