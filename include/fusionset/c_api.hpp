// Internal to <fusionset.hpp>: the C functions of sets, maps and boards behind one interface, so
// that the containers and their iterator are written once.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// set_api, map_api and board_api each have the members of FUSIONSET_DETAIL_COMMON_API, and these:
//
//     count_below(key)      how many elements have a smaller key
//     succ(key)             the first element whose key is at least `key`
//     select(rank)          the element of that rank
//     seek(pos, cursor)     moves a C cursor to the first element that is not before `pos`
//     remove(pos)           erases the element, and returns whether it was there; it may throw
//     read(rank, n, ...)    copies up to `n` elements, from `rank` on, and returns how many
//
// `n` is at most `max_read`. Sets and maps also have `find`, `count`, `floor` and the members of
// FUSIONSET_DETAIL_FROZEN_API. A search returns a position, which is the end position if it finds
// nothing. navigation.hpp builds an iterator's steps on `seek`.

#ifndef FUSIONSET_C_API_HPP
#define FUSIONSET_C_API_HPP

#include <algorithm>
#include <iterator>

#include "../fusionset.h"
#include "errors.hpp"
#include "position.hpp"

namespace fusionset::detail {

// The C functions whose names differ only in their prefix: fs_, fs_map_ or fs_board_.
#define FUSIONSET_DETAIL_COMMON_API(prefix)                         \
  static constexpr auto clone = prefix##clone;                      \
  static constexpr auto clear = prefix##clear;                      \
  static constexpr auto destroy = prefix##free;                     \
  static constexpr auto snapshot = prefix##snapshot;                \
  static constexpr auto release = prefix##release;                  \
  static constexpr auto len = prefix##len;                          \
  static constexpr auto count_range = prefix##count_range;          \
  static constexpr auto remove_range = prefix##remove_range;        \
  static constexpr auto seek_rank = prefix##seek_rank;              \
  static constexpr auto pop_min = prefix##pop_min;                  \
  static constexpr auto pop_max = prefix##pop_max;                  \
  static constexpr auto memory_usage = prefix##memory_usage;        \
  static constexpr auto check = prefix##check;                      \
  static constexpr auto label_keys = prefix##label_keys;            \
  static constexpr auto label = prefix##key_type;                   \
  static constexpr auto serialized_size = prefix##serialized_size;  \
  static constexpr auto serialize = prefix##serialize;              \
  static constexpr auto deserialize = prefix##deserialize;          \
  static constexpr auto save = prefix##save;                        \
  static constexpr auto load = prefix##load

// The C functions for frozen files, whose prefix is fs_ or fs_map_.
#define FUSIONSET_DETAIL_FROZEN_API(prefix)                 \
  static constexpr auto frozen_size = prefix##frozen_size;  \
  static constexpr auto freeze = prefix##freeze;            \
  static constexpr auto save_frozen = prefix##save_frozen;  \
  static constexpr auto view = prefix##view;                \
  static constexpr auto open = prefix##open

// What `position::payload` holds in a set, a multiset, a map and a board respectively.
enum class payload_kind { none, copy_index, value, member };

inline position to_position(u64 key) noexcept { return make_position(key); }
inline position to_position(fs_entry entry) noexcept {
  return make_position(entry.key, entry.value);
}
inline position to_position(fs_standing found) noexcept {
  return make_position(found.score, found.member);
}

// Calls a C search such as fs_succ, and returns its answer as a position.
template <class Handle, class Item>
position query_position(bool (*query)(const Handle*, u64, Item*), const Handle* handle,
                        u64 argument) noexcept {
  Item item;
  return query(handle, argument, &item) ? to_position(item) : position{};
}

// Calls fs_map_slice or fs_board_slice, and splits the pairs into an array of keys and an array of
// payloads.
template <class Handle, class Item>
std::size_t read_pairs(std::size_t (*slice)(const Handle*, u64, std::size_t, Item*),
                       const Handle* handle, u64 rank, std::size_t n, u64* keys, u64* payloads) {
  Item items[256];
  const std::size_t got = slice(handle, rank, std::min(n, std::size(items)), items);
  for (std::size_t i = 0; i < got; ++i) {
    keys[i] = to_position(items[i]).key;
    payloads[i] = to_position(items[i]).payload;
  }
  return got;
}

template <bool Multi>
struct set_api {
  using handle = fs_set;
  using item = u64;
  static constexpr payload_kind payload = Multi ? payload_kind::copy_index : payload_kind::none;
  static constexpr std::size_t max_read = 1024;
  FUSIONSET_DETAIL_COMMON_API(fs_);
  FUSIONSET_DETAIL_FROZEN_API(fs_);
  static constexpr auto count_below = fs_rank;
  static constexpr auto count = fs_count;

  static std::int32_t create(std::uint32_t flags, fs_set** out) {
    return fs_create(flags | (Multi ? FUSIONSET_MULTI : 0), nullptr, out);
  }

  static bool remove(fs_set* set, position pos) { return was_removed(fs_remove(set, pos.key)); }

  // In a multiset, these four return copy index 0, which is the first copy of the key.
  static position find(const fs_set* set, u64 key) { return {key, 0, !fs_contains(set, key)}; }
  static position succ(const fs_set* set, u64 key) { return query_position(fs_succ, set, key); }
  static position floor(const fs_set* set, u64 key) { return query_position(fs_floor, set, key); }
  static position select(const fs_set* set, u64 rank) {
    return query_position(fs_select, set, rank);
  }

  static bool seek(const fs_set* set, position pos, fs_cursor* cursor) {
    return fs_seek(set, pos.key, cursor);
  }

  static std::size_t read(const fs_set* set, u64 rank, std::size_t n, u64* keys, u64* copies) {
    const std::size_t got = fs_slice(set, rank, n, keys);
    if (Multi && got > 0) {
      u64 copy = copies[0] = rank - fs_rank(set, keys[0]);
      for (std::size_t i = 1; i < got; ++i) {
        // Count up while the key repeats, and restart at 0 when it changes, without a branch.
        copies[i] = copy = (copy + 1) & -u64{keys[i] == keys[i - 1]};
      }
    }
    return got;
  }
};

struct map_api {
  using handle = fs_map;
  using item = fs_entry;
  static constexpr payload_kind payload = payload_kind::value;
  static constexpr std::size_t max_read = 256;
  FUSIONSET_DETAIL_COMMON_API(fs_map_);
  FUSIONSET_DETAIL_FROZEN_API(fs_map_);
  static constexpr auto count_below = fs_map_rank;

  static std::int32_t create(std::uint32_t flags, fs_map** out) {
    return fs_map_create(flags, nullptr, out);
  }

  static position find(const fs_map* map, u64 key) {
    position found = make_position(key);
    found.end = !fs_map_get(map, key, &found.payload);
    return found;
  }

  static u64 count(const fs_map* map, u64 key) { return fs_map_get(map, key, nullptr); }
  static bool remove(fs_map* map, position pos) {
    return was_removed(fs_map_remove(map, pos.key, nullptr));
  }
  static position succ(const fs_map* map, u64 key) { return query_position(fs_map_succ, map, key); }
  static position floor(const fs_map* map, u64 key) {
    return query_position(fs_map_floor, map, key);
  }
  static position select(const fs_map* map, u64 rank) {
    return query_position(fs_map_select, map, rank);
  }
  static bool seek(const fs_map* map, position pos, fs_cursor* cursor) {
    return fs_map_seek(map, pos.key, cursor);
  }

  static std::size_t read(const fs_map* map, u64 rank, std::size_t n, u64* keys, u64* values) {
    return read_pairs(fs_map_slice, map, rank, n, keys, values);
  }
};

struct board_api {
  using handle = fs_board;
  using item = fs_standing;
  static constexpr payload_kind payload = payload_kind::member;
  static constexpr std::size_t max_read = 256;
  FUSIONSET_DETAIL_COMMON_API(fs_board_);
  static constexpr auto count_below = fs_board_below;

  static std::int32_t create(std::uint32_t /* flags */, fs_board** out) {
    return fs_board_create(nullptr, out);
  }

  // The member must still have the score that `pos` records.
  static bool remove(fs_board* board, position pos) {
    u64 score;
    return fs_board_score(board, pos.payload, &score) && score == pos.key &&
           was_removed(fs_board_remove(board, pos.payload, nullptr));
  }

  static position succ(const fs_board* board, u64 score) {
    fs_cursor found;
    return fs_board_seek(board, score, 0, &found) ? make_position(found.key, found.value)
                                                  : position{};
  }
  static position select(const fs_board* board, u64 rank) {
    return query_position(fs_board_select, board, rank);
  }

  static bool seek(const fs_board* board, position pos, fs_cursor* cursor) {
    return fs_board_seek(board, pos.key, pos.payload, cursor);
  }

  static std::size_t read(const fs_board* board, u64 rank, std::size_t n, u64* scores,
                          u64* members) {
    return read_pairs(fs_board_slice, board, rank, n, scores, members);
  }
};

#undef FUSIONSET_DETAIL_COMMON_API
#undef FUSIONSET_DETAIL_FROZEN_API

}  // namespace fusionset::detail

#endif  // FUSIONSET_C_API_HPP
