// Part of <fusionset.hpp>: the reading members that only a map and its snapshots have, and the
// encoding of its values.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_MAP_READER_HPP
#define FUSIONSET_MAP_READER_HPP

#include "associative_reader.hpp"
#include "query_batch.hpp"

namespace fusionset {

template <class K, class V>
class map;

namespace detail {

// Converts a value to the 64-bit word that the C map stores. A signed integer is sign-extended, so
// that a saved integer can be loaded at another width. Any other type is copied byte for byte, and
// padded with zeros.
template <class V>
u64 pack(const V& value) noexcept {
  u64 word = 0;
  if constexpr (std::is_integral_v<V>) {
    word = static_cast<u64>(value);
  } else {
    std::memcpy(&word, std::addressof(value), sizeof value);
  }
  return word;
}

// The inverse of pack.
template <class V>
V unpack(u64 word) noexcept {
  if constexpr (std::is_integral_v<V>) {
    return static_cast<V>(word);
  } else {
    alignas(V) unsigned char bytes[sizeof(V)];  // V need not have a default constructor.
    return *std::launder(static_cast<V*>(std::memcpy(bytes, &word, sizeof bytes)));
  }
}

// Whether unpacking `word` as a V loses nothing.
template <class V>
bool fits_value_type(u64 word) noexcept {
  if constexpr (std::is_integral_v<V>) return pack(unpack<V>(word)) == word;
  std::memset(&word, 0, sizeof(V));
  return word == 0;
}

template <class K, class V>
struct map_traits {
  using api = map_api;
  using container_type = map<K, V>;
  using key_type = K;
  using value_type = std::pair<const K, V>;

  static value_type to_value(position pos) noexcept {
    return {decode<K>(pos.key), unpack<V>(pos.payload)};
  }

  // Throws if a value in the C map is too wide for V. It takes O(n) time, unless V has 8 bytes.
  static void check_contents(const fs_map* handle) {
    if (sizeof(V) == sizeof(u64)) return;
    fs_entry entries[256];
    u64 rank = 0;
    while (const std::size_t n = fs_map_slice(handle, rank, std::size(entries), entries)) {
      const auto fits = [](fs_entry each) { return fits_value_type<V>(each.value); };
      if (!std::all_of(entries, entries + n, fits)) {
        // In a lazy view, the cause may be damage and not the type.
        if (!fs_map_check(handle)) throw_status(FUSIONSET_ERR_CORRUPT, nullptr);
        throw_exception<std::runtime_error>("fusionset: a saved value does not fit the value type");
      }
      rank += n;
    }
  }
};

template <class K, class V>
class map_reader : public associative_reader<map_traits<K, V>> {
 public:
  using mapped_type = V;

  // Returns a copy of the value of `key`. Throws std::out_of_range if the key is absent.
  template <class U = K>
  std::conditional_t<std::is_class_v<V>, const V, V> at(const U& key) const {
    if (const std::optional<V> value = get(key)) return *value;
    throw_exception<std::out_of_range>("fusionset: the map has no such key");
  }

  // Returns a copy of the value of `key`, or nothing if the key is absent.
  template <class U = K>
  std::optional<V> get(const U& key) const {
    const auto raw = locate<K>(key).key();
    std::uint64_t word = 0;
    const bool found = raw && fs_map_get(this->handle(), *raw, &word);
    return unpack_if_found(word, found);
  }

  // Returns, for each of `keys`, a copy of its value, or nothing if it is absent. The lookups
  // overlap their cache misses.
  template <class Range>
  std::vector<std::optional<V>> get_many(const Range& keys) const {
    const auto call = [&](std::uint64_t* words, std::size_t n, bool* found) {
      return this->handle() ? fs_map_get_many(this->handle(), words, n, words, found) : 0;
    };
    return query_batch(keys, key_if_exact<K>)
        .run(call, unpack_if_found, std::optional<V>());
  }

  // Returns the smallest value of K that is at least `value` and is not a key of the map, if there
  // is one. K must be an integer type.
  template <class U>
  std::optional<K> next_absent(const U& value) const {
    const auto from = locate<K>(value).ceil;
    return from ? query_absent<K>(fs_map_next_absent, this->handle(), *from) : std::nullopt;
  }

 protected:
  using associative_reader<map_traits<K, V>>::associative_reader;

 private:
  static std::optional<V> unpack_if_found(std::uint64_t word, bool found) noexcept {
    return found ? std::optional<V>(unpack<V>(word)) : std::nullopt;
  }
};

}  // namespace detail
}  // namespace fusionset

#endif  // FUSIONSET_MAP_READER_HPP
