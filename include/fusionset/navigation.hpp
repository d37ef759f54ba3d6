// Internal to <fusionset.hpp>: an iterator's steps by search, written once over the C cursor.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// An fs_cursor is a kilobyte, and an iterator is copied at every `it++`. So an iterator keeps only
// a position, and these functions seek a temporary cursor to it. The position's element may have
// been erased.

#ifndef FUSIONSET_NAVIGATION_HPP
#define FUSIONSET_NAVIGATION_HPP

#include "c_api.hpp"

namespace fusionset::detail {

template <class Api>
class navigation {
  using handle = const typename Api::handle*;
  static constexpr bool multi = Api::payload == payload_kind::copy_index;
  static constexpr bool is_set = multi || Api::payload == payload_kind::none;
  static constexpr bool is_board = Api::payload == payload_kind::member;

 public:
  // Returns the first element.
  static position first(handle container) noexcept {
    return is_set ? Api::succ(container, 0) : Api::select(container, 0);
  }

  // Returns how many elements come before `pos`.
  static u64 rank_of(handle container, position pos) noexcept {
    fs_cursor found;
    if (pos.end || !Api::seek(container, pos, &found)) return Api::len(container);
    return found.rank + (multi && found.key == pos.key ? std::min(pos.payload, found.value) : 0);
  }

  // Returns the element of that rank. Unlike Api::select, this finds a multiset's copy index too.
  static position at_rank(handle container, u64 rank) noexcept {
    if constexpr (multi) {
      fs_cursor found;
      if (!fs_seek_rank(container, rank, &found)) return {};
      return make_position(found.key, rank - found.rank);
    }
    return Api::select(container, rank);
  }

  // Returns the element after `pos`, which is not the end position.
  static position next(handle container, position pos) noexcept {
    fs_cursor found;
    if (multi) {
      const u64 copy = pos.erased ? pos.payload : pos.payload + 1;
      if (!Api::seek(container, pos, &found)) return {};
      if (found.key != pos.key || copy < found.value) {
        return make_position(found.key, found.key == pos.key ? copy : 0);
      }
    }
    // A board's key and member count up together, as the two digits of one number.
    const bool carries = !is_board || ++pos.payload == 0;
    if ((carries && ++pos.key == 0) || !Api::seek(container, pos, &found)) return {};
    return make_position(found.key, is_set ? 0 : found.value);
  }

  // Returns the element after `first`, which is the first one. This is quicker than `next`, but
  // leaves a multiset's copy index at 0.
  static position second(handle container, position first) noexcept {
    if constexpr (Api::payload == payload_kind::none) {
      return query_position(fs_higher, container, first.key);
    }
    return Api::select(container, 1);
  }

  // Returns the element before `pos`. In a set or a map, a single search finds that.
  static position previous(handle container, position pos) noexcept {
    if constexpr (!multi && !is_board) {
      if (!pos.end) return pos.key > 0 ? Api::floor(container, pos.key - 1) : position{};
    }
    return at_rank(container, rank_of(container, pos) - 1);
  }

  // Whether a step from `from` may land on `to`: it must go the right way, and not past the first
  // element. Only a damaged lazy view gives an element that fails this.
  template <bool Forwards>
  static bool is_in_order(handle container, position from, position to) noexcept {
    if (to.end) return false;
    return Forwards ? precedes(from, to) : precedes(to, from) && !precedes(to, first(container));
  }

  // Returns where a step from `from` lands if it has found nothing in order. Going backwards, it
  // stops at the first element before it leaves the container, because a loop may be waiting for
  // begin().
  template <bool Forwards>
  static position last_stop(handle container, position from) noexcept {
    const position stop = Forwards ? position{} : first(container);
    return precedes(stop, from) ? stop : position{};
  }

 private:
  // Compares positions in a set, a multiset or a map. The end position comes after all others.
  static bool precedes(position a, position b) noexcept {
    if (a.end || b.end) return !a.end;
    return a.key < b.key || (multi && a.key == b.key && a.payload < b.payload);
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_NAVIGATION_HPP
