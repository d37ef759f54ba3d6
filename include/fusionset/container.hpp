// Part of <fusionset.hpp>: the ways to erase that every container has.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A leaderboard is ordered by score, so for a leaderboard "key" in this file means "score".
//
// While a snapshot lives, any erasure may throw std::bad_alloc. One of a single element has then
// changed nothing, and one of many may have erased some of them.

#ifndef FUSIONSET_CONTAINER_HPP
#define FUSIONSET_CONTAINER_HPP

#include "container_reader.hpp"
#include "handle_writer.hpp"

namespace fusionset::detail {

template <class Derived, class Reader>
class container : public handle_writer<Derived, Reader>,
                  equality_operators<Derived, traits_of<Reader>> {
  using base = handle_writer<Derived, Reader>;
  using Traits = traits_of<Reader>;
  using api = typename Traits::api;
  using K = typename Traits::key_type;
  static constexpr bool multi = api::payload == payload_kind::copy_index;

 public:
  using typename base::iterator;
  using typename base::value_type;

  // Erases and returns the first element, or returns nothing if the container is empty.
  std::optional<value_type> pop_min() { return pop_with(api::pop_min, true); }

  // Erases and returns the last element, or returns nothing if the container is empty.
  std::optional<value_type> pop_max() { return pop_with(api::pop_max, false); }

  // Erases the elements with a key from `lo` to `hi`, both included, and returns how many.
  template <class Lo, class Hi>
  u64 erase_range(const Lo& lo, const Hi& hi) {
    return erase_keys(locate<K>(lo).ceil, locate<K>(hi).floor);
  }

  // Erases the element at `it`, and returns an iterator to the next. Throws std::invalid_argument
  // if `it` is end(), belongs to another container, or is at an element that is no longer there.
  // The second overload hands the read-ahead buffer to the result, which speeds up a loop of
  // erasures.
  FUSIONSET_DETAIL_INLINE iterator erase(const iterator& it) { return erase_one(it); }
  FUSIONSET_DETAIL_INLINE iterator erase(iterator& it) { return erase_one(std::move(it)); }

  // Erases the elements in [first, last), and returns an iterator to the next. Throws
  // std::invalid_argument if `first` is after `last`, or either belongs to another container.
  iterator erase(const iterator& first, const iterator& last) {
    const u64 from = this->index_of(first), to = this->index_of(last);
    if (from > to) throw_exception("fusionset: the range runs backwards");
    // The range may start and end in the middle of a run of equal keys. Erase the end of the first
    // run, then all the complete runs in one call, and then the start of the last run.
    for (u64 remaining = to - from; remaining > 0;) {
      const position pos = this->position_at_rank(from);
      const position stop = this->position_at_rank(from + remaining);
      if (api::count_below(handle(), pos.key) == from && (stop.end || stop.key != pos.key)) {
        remaining -= erase_keys(pos.key, stop.end ? ~u64{0} : stop.key - 1);
      } else if constexpr (multi) {
        const u64 n = std::min(remaining, fs_count(handle(), pos.key) - pos.payload);
        check_status(fs_remove_copies(this->mutable_handle(), pos.key, n, nullptr));
        remaining -= this->mark_changed(n);
        control_->erasures->record(control_->version, pos, n);
      } else {
        remaining -= this->mark_changed(api::remove(this->mutable_handle(), pos));
      }
    }
    return this->nth(from);
  }

  // Erases every element for which `predicate` is true, and returns how many.
  template <class Predicate>
  friend u64 erase_if(Derived& elements, Predicate predicate) {
    const u64 before = elements.size();
    for (iterator it = elements.begin(), end = elements.end(); it != end;) {
      if (predicate(*it)) {
        it = elements.erase(it);
      } else {
        ++it;
      }
    }
    return before - elements.size();
  }

 protected:
  using base::base;
  using base::control_;
  using base::handle;

  // Erases the encoded keys from `lo` to `hi`, both included, or nothing if a bound is missing.
  u64 erase_keys(std::optional<u64> lo, std::optional<u64> hi) {
    if (!control_ || !lo || !hi) return 0;
    u64 erased = 0;
    const std::int32_t status = api::remove_range(this->mutable_handle(), *lo, *hi, &erased);
    return this->finish_erasing(status, erased);
  }

 private:
  // Calls one of the C pops.
  template <class Pop>
  std::optional<value_type> pop_with(Pop pop, [[maybe_unused]] bool is_front) {
    typename api::item item;
    if (!control_ || !was_removed(pop(this->mutable_handle(), &item))) return std::nullopt;
    position pos = to_position(item);
    this->mark_changed();
    if constexpr (multi) {
      const u64 copies_left = fs_count(handle(), pos.key);
      pos.payload = is_front ? 0 : copies_left;
      if (copies_left > 0) control_->erasures->record(control_->version, pos, 1);
    }
    return Traits::to_value(pos);
  }

  // Advances the iterator before erasing, so that a loop of erasures can keep using its buffer.
  FUSIONSET_DETAIL_INLINE iterator erase_one(iterator it) {
    this->check_ownership(it);
    bool is_guess = false;
    if (multi && !it.state_.pos.end && !it.state_.is_current()) {
      const auto found = resolve_copy(it.state_.version, it.state_.pos.key, it.state_.pos.payload);
      is_guess = !found;
      it = this->iterator_to(found.value_or(make_position(it.state_.pos.key)));
    }
    const position pos = it.state_.pos;
    const bool is_first = !pos.end && control_->has_cached_first() && it == this->begin();
    if (is_first && it.state_.stage == 0) {
      it.state_.pos = navigation<api>::second(handle(), pos), it.state_.stage = 1;
    } else {
      ++it;
    }
    if (is_first) {
      check_status(api::pop_min(this->mutable_handle(), nullptr));
    } else if (pos.end || !api::remove(this->mutable_handle(), pos)) {
      throw_exception("fusionset: the iterator is not at an element");
    }
    this->mark_changed();
    // The buffer stays valid from `index` on. The part before that held the erased element.
    auto& next = it.state_;
    next.version = control_->version;
    next.low = static_cast<std::uint32_t>(next.index);
    if constexpr (multi) {
      if (is_guess) control_->erasures->has_guessed = true;
      const bool has_more = !next.pos.end && next.pos.key == pos.key;
      if (has_more || pos.payload > 0) control_->erasures->record(next.version, pos, 1);
      if (has_more) {
        // The next copy takes over the erased copy's index, so the buffered indices are stale.
        next.pos = pos;
        next.discard_read_ahead();
      }
    }
    if (is_first) control_->cache_first(next.pos);
    return it;
  }

  // Finds the copy to erase for a multiset iterator that was last up to date in version `since`.
  // Returns the end position if that copy has already been erased.
  //
  // Returns nothing if the erase log does not go back far enough. The caller then guesses the first
  // copy, because the oldest iterators tend to be on the oldest copies. Erasing any copy leaves the
  // same keys. After one guess the log is inexact, so a copy that seems to be gone resolves to the
  // first.
  FUSIONSET_DETAIL_NOINLINE std::optional<position> resolve_copy(u64 since, u64 key,
                                                                 u64 copy) const noexcept {
    const erase_log& erasures = *control_->erasures;
    const std::optional<position> pos = erasures.replay(make_position(key, copy), since);
    if (!pos) return std::nullopt;
    const auto is_there = [&] { return pos->payload < api::count_range(handle(), key, key); };
    if (!pos->erased && (pos->payload == 0 || is_there())) return pos;
    return erasures.has_guessed ? make_position(key) : position{};
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_CONTAINER_HPP
