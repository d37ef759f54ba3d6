// Part of <fusionset.hpp>: map. Its other members are in keyed.hpp, container.hpp and owner.hpp.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_MAP_HPP
#define FUSIONSET_MAP_HPP

#include <initializer_list>

#include "associative.hpp"
#include "query_batch.hpp"

namespace fusionset {
namespace detail {

// An integer is sign-extended, so that a saved one may be loaded at another width. Any other value
// is its bytes.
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

template <class V>
V unpack(u64 word) noexcept {
  if constexpr (std::is_integral_v<V>) {
    return static_cast<V>(word);
  } else {
    alignas(V) unsigned char bytes[sizeof(V)];  // V need not have a default constructor.
    return *std::launder(static_cast<V*>(std::memcpy(bytes, &word, sizeof bytes)));
  }
}

template <class V>
bool fits_value_type(u64 word) noexcept {
  if constexpr (std::is_integral_v<V>) return pack(unpack<V>(word)) == word;
  std::memset(&word, 0, sizeof(V));
  return word == 0;
}

template <class K, class V>
struct map_traits {
  using api = map_api;
  using key_type = K;
  using value_type = std::pair<const K, V>;

  static value_type to_value(position pos) noexcept {
    return {decode<K>(pos.key), unpack<V>(pos.payload)};
  }
};

}  // namespace detail

// An ordered map from numbers to small values. Those have no address: they are given as const
// copies, and changed by insert_or_assign.
template <class K, class V>
class map : public detail::associative<map<K, V>, detail::map_traits<K, V>> {
  static_assert(std::is_trivially_copyable_v<V> && sizeof(V) <= sizeof(std::uint64_t),
                "fusionset: V must be trivially copyable, and of up to 8 bytes");
  using base = detail::associative<map, detail::map_traits<K, V>>;
  using entry = std::pair<detail::checked_number<K>, V>;

 public:
  using typename base::iterator;
  using mapped_type = V;

  map() : base(nodes::vector) {}
  explicit map(nodes kind) : base(kind) {}

  template <class It, detail::enable_if_iterator<It> = 0>
  map(It first, It last, nodes kind = nodes::vector) : base(kind) {
    insert(std::move(first), std::move(last));
  }

  map(std::initializer_list<entry> entries, nodes kind = nodes::vector)
      : map(entries.begin(), entries.end(), kind) {}

  map& operator=(std::initializer_list<entry> entries) {
    map(entries, this->node_kind_).swap(*this);
    return *this;
  }

  // ---- Reading ----

  // The value of `key`, or std::out_of_range.
  template <class U = K>
  std::conditional_t<std::is_class_v<V>, const V, V> at(const U& key) const {
    if (const std::optional<V> value = get(key)) return *value;
    throw std::out_of_range("fusionset: the map has no such key");
  }

  template <class U = K>
  std::optional<V> get(const U& key) const {
    const auto raw = detail::locate<K>(key).key();
    std::uint64_t word = 0;
    const bool found = raw && fs_map_get(this->handle(), *raw, &word);
    return unpack_if_found(word, found);
  }

  // get for each element of a range, with the cache misses overlapped.
  template <class Range>
  std::vector<std::optional<V>> get_many(const Range& keys) const {
    const auto call = [&](std::uint64_t* words, std::size_t n, bool* found) {
      return this->handle() ? fs_map_get_many(this->handle(), words, n, words, found) : 0;
    };
    return detail::query_batch(keys, detail::key_if_exact<K>)
        .run(call, unpack_if_found, std::optional<V>());
  }

  // There is no value to refer to. Use at or get to read, and insert_or_assign to write.
  void operator[](K) = delete;

  // ---- Writing ----

  template <class U = K, detail::enable_if_number<U> = 0>
  std::pair<iterator, bool> insert_or_assign(const U& key, const V& value) {
    return put(detail::exact_key<K>(key), detail::pack(value));
  }

  template <class U = K, detail::enable_if_number<U> = 0>
  iterator insert_or_assign(const iterator& /* hint */, const U& key, const V& value) {
    return insert_or_assign(key, value).first;
  }

  // insert_or_assign for a range of pairs, in one batch, and returns how many keys were new. If any
  // key is refused, none is put; after std::bad_alloc, some may have been.
  template <class Range>
  std::uint64_t insert_or_assign_many(const Range& entries) {
    std::vector<std::uint64_t> keys, words;
    for (const auto& [key, value] : entries) {
      keys.push_back(detail::exact_key<K>(key));
      words.push_back(detail::pack<V>(value));
    }
    std::uint64_t added = 0;
    detail::check_status(
        fs_map_put_many(this->begin_change(), keys.data(), words.data(), keys.size(), &added));
    return added;
  }

  // As in std::map, this and the calls below leave a key that is there with its old value.
  template <class U = K, class... Args, detail::enable_if_number<U> = 0>
  std::pair<iterator, bool> try_emplace(const U& key, Args&&... args) {
    const std::uint64_t raw = detail::exact_key<K>(key);
    const detail::position old = detail::map_api::find(this->handle(), raw);
    if (!old.end) return {this->iterator_to(old), false};
    return put(raw, detail::pack(*std::optional<V>(std::in_place, std::forward<Args>(args)...)));
  }

  std::pair<iterator, bool> insert(const entry& pair) {
    return try_emplace(pair.first.value, pair.second);
  }

  iterator insert(const iterator& /* hint */, const entry& pair) { return insert(pair).first; }

  // If any key is refused, none is added.
  template <class It, detail::enable_if_iterator<It> = 0>
  void insert(It first, It last) {
    for (const entry& pair : std::vector<entry>(std::move(first), std::move(last))) insert(pair);
  }

  void insert(std::initializer_list<entry> entries) { insert(entries.begin(), entries.end()); }

  template <class... Args>
  std::pair<iterator, bool> emplace(Args&&... args) {
    return insert(entry(std::forward<Args>(args)...));
  }

  template <class... Args>
  iterator emplace_hint(const iterator& /* hint */, Args&&... args) {
    return emplace(std::forward<Args>(args)...).first;
  }

 private:
  friend class detail::handle_owner<map, detail::map_traits<K, V>>;

  static std::optional<V> unpack_if_found(std::uint64_t word, bool found) noexcept {
    return found ? std::optional<V>(detail::unpack<V>(word)) : std::nullopt;
  }

  std::pair<iterator, bool> put(std::uint64_t key, std::uint64_t word) {
    const bool added =
        detail::check_status(fs_map_put(this->begin_change(), key, word, nullptr)) == 1;
    return {this->iterator_to(detail::make_position(key, word)), added};
  }

  void finish_load() const {
    fs_entry entries[256];
    std::uint64_t rank = 0;
    while (const std::size_t n = fs_map_slice(this->handle(), rank, std::size(entries), entries)) {
      const auto fits = [](fs_entry each) { return detail::fits_value_type<V>(each.value); };
      if (!std::all_of(entries, entries + n, fits)) {
        throw std::runtime_error("fusionset: a saved value does not fit the value type");
      }
      rank += n;
    }
  }
};

template <class K, class V>
map(std::initializer_list<std::pair<K, V>>, nodes = nodes::vector)
    -> map<std::remove_const_t<K>, V>;

template <class It, detail::enable_if_iterator<It> = 0, class Pair = detail::iter_value_t<It>>
map(It, It, nodes = nodes::vector)
    -> map<std::remove_const_t<typename Pair::first_type>, typename Pair::second_type>;

}  // namespace fusionset

#endif  // FUSIONSET_MAP_HPP
