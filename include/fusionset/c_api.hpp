// Internal to <fusionset.hpp>: the C calls of a set, a map and a board, under common names.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Each finds elements as places. A search from a place need not start at an element that is still
// there. `read` copies elements by rank, and says how many.

#ifndef FUSIONSET_C_API_HPP
#define FUSIONSET_C_API_HPP

#include <algorithm>
#include <iterator>

#include "../fusionset.h"
#include "position.hpp"

namespace fusionset::detail {

// The twins that differ only in their prefix.
#define FUSIONSET_DETAIL_TWINS(prefix)                              \
  static constexpr auto clone = prefix##clone;                      \
  static constexpr auto clear = prefix##clear;                      \
  static constexpr auto destroy = prefix##free;                     \
  static constexpr auto len = prefix##len;                          \
  static constexpr auto count_range = prefix##count_range;          \
  static constexpr auto remove_range = prefix##remove_range;        \
  static constexpr auto memory_usage = prefix##memory_usage;        \
  static constexpr auto is_sound = prefix##check;                   \
  static constexpr auto label_keys = prefix##label_keys;            \
  static constexpr auto label = prefix##key_type;                   \
  static constexpr auto serialized_size = prefix##serialized_size;  \
  static constexpr auto serialize = prefix##serialize;              \
  static constexpr auto deserialize = prefix##deserialize;          \
  static constexpr auto save = prefix##save;                        \
  static constexpr auto load = prefix##load

enum class extra { none, copy, value, member };

inline place as_place(u64 key) noexcept { return element(key); }
inline place as_place(fs_entry entry) noexcept { return element(entry.key, entry.value); }
inline place as_place(fs_standing found) noexcept { return element(found.score, found.member); }

template <class Handle, class Item>
place ask(bool (*query)(const Handle*, u64, Item*), const Handle* handle, u64 argument) noexcept {
  Item item;
  return query(handle, argument, &item) ? as_place(item) : place{};
}

template <class Handle, class Item>
std::size_t read_pairs(std::size_t (*slice)(const Handle*, u64, std::size_t, Item*),
                       const Handle* handle, u64 rank, std::size_t n, u64* keys, u64* extras) {
  Item items[256];
  const std::size_t got = slice(handle, rank, std::min(n, std::size(items)), items);
  for (std::size_t i = 0; i < got; ++i) {
    keys[i] = as_place(items[i]).key;
    extras[i] = as_place(items[i]).extra;
  }
  return got;
}

template <bool Multi>
struct set_calls {
  using handle = fs_set;
  static constexpr extra extras = Multi ? extra::copy : extra::none;
  static constexpr std::size_t longest_read = 1024;
  FUSIONSET_DETAIL_TWINS(fs_);
  static constexpr auto below = fs_rank;
  static constexpr auto count = fs_count;

  static std::int32_t create(std::uint32_t flags, fs_set** out) {
    return fs_create(flags | (Multi ? FUSIONSET_MULTI : 0), nullptr, out);
  }

  static bool remove(fs_set* set, place at) { return fs_remove(set, at.key) == 1; }

  // These four give the first copy of a key.
  static place find(const fs_set* set, u64 key) { return {key, 0, !fs_contains(set, key)}; }
  static place succ(const fs_set* set, u64 key) { return ask(fs_succ, set, key); }
  static place floor(const fs_set* set, u64 key) { return ask(fs_floor, set, key); }
  static place select(const fs_set* set, u64 rank) { return ask(fs_select, set, rank); }

  static u64 rank_of(const fs_set* set, place at) {
    return fs_rank(set, at.key) + copies_before(set, at);
  }

  static place after(const fs_set* set, place at) {
    const u64 copy = at.erased ? at.extra : at.extra + 1;
    if (Multi && copy < fs_count(set, at.key)) return element(at.key, copy);
    return ask(fs_higher, set, at.key);
  }

  static place before(const fs_set* set, place at) {
    if (const u64 copies = copies_before(set, at)) return element(at.key, copies - 1);
    const place found = at.end ? floor(set, ~u64{0}) : ask(fs_pred, set, at.key);
    return Multi && !found.end ? element(found.key, fs_count(set, found.key) - 1) : found;
  }

  static std::size_t read(const fs_set* set, u64 rank, std::size_t n, u64* keys, u64* copies) {
    const std::size_t got = fs_slice(set, rank, n, keys);
    if (Multi && got > 0) {
      u64 copy = copies[0] = rank - fs_rank(set, keys[0]);
      for (std::size_t i = 1; i < got; ++i) {
        copies[i] = copy = (copy + 1) & -u64{keys[i] == keys[i - 1]};
      }
    }
    return got;
  }

 private:
  static u64 copies_before(const fs_set* set, place at) {
    return Multi && at.extra > 0 ? std::min(at.extra, fs_count(set, at.key)) : 0;
  }
};

struct map_calls {
  using handle = fs_map;
  static constexpr extra extras = extra::value;
  static constexpr std::size_t longest_read = 256;
  FUSIONSET_DETAIL_TWINS(fs_map_);
  static constexpr auto below = fs_map_rank;

  static std::int32_t create(std::uint32_t flags, fs_map** out) {
    return fs_map_create(flags, nullptr, out);
  }

  static place find(const fs_map* map, u64 key) {
    place found = element(key);
    found.end = !fs_map_get(map, key, &found.extra);
    return found;
  }

  static u64 count(const fs_map* map, u64 key) { return fs_map_get(map, key, nullptr); }
  static bool remove(fs_map* map, place at) { return fs_map_remove(map, at.key, nullptr) == 1; }
  static place succ(const fs_map* map, u64 key) { return ask(fs_map_succ, map, key); }
  static place floor(const fs_map* map, u64 key) { return ask(fs_map_floor, map, key); }
  static place select(const fs_map* map, u64 rank) { return ask(fs_map_select, map, rank); }
  static u64 rank_of(const fs_map* map, place at) { return fs_map_rank(map, at.key); }
  static place after(const fs_map* map, place at) { return ask(fs_map_higher, map, at.key); }

  static place before(const fs_map* map, place at) {
    return at.end ? floor(map, ~u64{0}) : ask(fs_map_pred, map, at.key);
  }

  static std::size_t read(const fs_map* map, u64 rank, std::size_t n, u64* keys, u64* values) {
    return read_pairs(fs_map_slice, map, rank, n, keys, values);
  }
};

struct board_calls {
  using handle = fs_board;
  static constexpr extra extras = extra::member;
  static constexpr std::size_t longest_read = 256;
  FUSIONSET_DETAIL_TWINS(fs_board_);
  static constexpr auto below = fs_board_below;

  static std::int32_t create(std::uint32_t /* flags */, fs_board** out) {
    return fs_board_create(nullptr, out);
  }

  static bool remove(fs_board* board, place at) {
    return stands(board, at) && fs_board_remove(board, at.extra, nullptr) == 1;
  }

  static place succ(const fs_board* board, u64 score) { return select(board, below(board, score)); }
  static place select(const fs_board* board, u64 rank) { return ask(fs_board_select, board, rank); }

  static u64 rank_of(const fs_board* board, place at) {
    u64 rank = 0;
    if (stands(board, at) && fs_board_rank(board, at.extra, &rank)) return rank;
    // The member has left that place. Find the gap among those that have its old score.
    rank = below(board, at.key);
    for (u64 end = count_range(board, 0, at.key); rank < end;) {
      const u64 middle = rank + (end - rank) / 2;
      if (select(board, middle).extra < at.extra) {
        rank = middle + 1;
      } else {
        end = middle;
      }
    }
    return rank;
  }

  static place after(const fs_board* board, place at) {
    return select(board, rank_of(board, at) + stands(board, at));
  }

  static place before(const fs_board* board, place at) {
    return select(board, (at.end ? len(board) : rank_of(board, at)) - 1);
  }

  static std::size_t read(const fs_board* board, u64 rank, std::size_t n, u64* scores, u64* who) {
    return read_pairs(fs_board_slice, board, rank, n, scores, who);
  }

 private:
  static bool stands(const fs_board* board, place at) {
    u64 score;
    return fs_board_score(board, at.extra, &score) && score == at.key;
  }
};

#undef FUSIONSET_DETAIL_TWINS

}  // namespace fusionset::detail

#endif  // FUSIONSET_C_API_HPP
