// Part of <fusionset.hpp>: map. Its reading members are in map_reader.hpp, and fusionset.hpp lists
// the other classes that it inherits from.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_MAP_HPP
#define FUSIONSET_MAP_HPP

#include <initializer_list>

#include "associative.hpp"
#include "map_reader.hpp"

namespace fusionset {

// An ordered map from numbers to trivially copyable values of up to 8 bytes. Stored values have no
// address, so reading returns a copy, and insert_or_assign is the way to change one.
template <class K, class V>
class map : public detail::associative<map<K, V>, detail::map_reader<K, V>> {
  static_assert(std::is_trivially_copyable_v<V> && sizeof(V) <= sizeof(std::uint64_t),
                "fusionset: V must be trivially copyable, and of up to 8 bytes");
  using base = detail::associative<map, detail::map_reader<K, V>>;
  using entry = std::pair<detail::checked_number<K>, V>;

 public:
  using typename base::iterator;

  // Makes an empty map, with vector nodes unless `kind` says otherwise.
  map() : base(nodes::vector) {}
  explicit map(nodes kind) : base(kind) {}

  // Makes a map of the pairs in [first, last). If a key repeats, its first value is kept.
  template <class It, detail::enable_if_iterator<It> = 0>
  map(It first, It last, nodes kind = nodes::vector) : base(kind) {
    insert(std::move(first), std::move(last));
  }

  // Makes a map of the listed pairs. If a key repeats, its first value is kept.
  map(std::initializer_list<entry> entries, nodes kind = nodes::vector)
      : map(entries.begin(), entries.end(), kind) {}

  // Replaces the contents with the listed pairs. If a key repeats, its first value is kept.
  map& operator=(std::initializer_list<entry> entries) {
    map(entries, this->node_kind_).swap(*this);
    return *this;
  }

  // Deleted, because a stored value has no address to return a reference to. Read with `at` or
  // `get`, and write with `insert_or_assign`.
  void operator[](K) = delete;

  // Sets the value of `key`. Returns an iterator to the entry, and whether the key was new.
  template <class U = K, detail::enable_if_number<U> = 0>
  std::pair<iterator, bool> insert_or_assign(const U& key, const V& value) {
    return put(detail::exact_key<K>(key), detail::pack(value));
  }

  // Sets the value of `key`, and returns an iterator to the entry. The hint is ignored.
  template <class U = K, detail::enable_if_number<U> = 0>
  iterator insert_or_assign(const iterator& /* hint */, const U& key, const V& value) {
    return insert_or_assign(key, value).first;
  }

  // Stores a range of (key, value) pairs as one batch, replacing old values, and returns how many
  // keys were new. If a key repeats, its last value is kept. If K cannot hold a key exactly, this
  // throws std::invalid_argument and stores none. After std::bad_alloc, some may have been stored.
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

  // Adds `key` with a value constructed from `args`, unless the key is already present. Returns an
  // iterator to the entry, and whether it was added.
  template <class U = K, class... Args, detail::enable_if_number<U> = 0>
  std::pair<iterator, bool> try_emplace(const U& key, Args&&... args) {
    const std::uint64_t raw = detail::exact_key<K>(key);
    const detail::position old = detail::map_api::find(this->handle(), raw);
    if (!old.end) return {this->iterator_to(old), false};
    return put(raw, detail::pack(*std::optional<V>(std::in_place, std::forward<Args>(args)...)));
  }

  // Adds the pair unless its key is already present. Returns an iterator to the key's entry, and
  // whether it was added.
  std::pair<iterator, bool> insert(const entry& pair) {
    const std::uint64_t key = detail::exact_key<K>(pair.first.value);
    // A put is the only search that a new key needs. If the key was there, its value is put back.
    // But under a snapshot either put could fail, so then the key is looked up first.
    if (this->may_have_snapshots_) {
      const detail::position found = detail::map_api::find(this->handle(), key);
      if (!found.end) return {this->iterator_to(found), false};
    }
    std::uint64_t word = detail::pack(pair.second), old = word;
    const bool added =
        detail::check_status(fs_map_put(this->ensure_handle(), key, word, &old)) == 1;
    if (old != word) fs_map_put(this->mutable_handle(), key, word = old, nullptr);
    if (this->mark_changed(added)) this->control_->keep_first_if_below(key);
    return {this->iterator_to(detail::make_position(key, word)), added};
  }

  // Adds the pair unless its key is already present, and returns an iterator to the key's entry.
  // The hint is ignored.
  iterator insert(const iterator& /* hint */, const entry& pair) { return insert(pair).first; }

  // Adds each pair in [first, last) whose key is not yet present. If K cannot hold a key exactly,
  // this throws std::invalid_argument and adds none.
  template <class It, detail::enable_if_iterator<It> = 0>
  void insert(It first, It last) {
    for (const entry& pair : std::vector<entry>(std::move(first), std::move(last))) insert(pair);
  }

  // Adds each listed pair whose key is not yet present.
  void insert(std::initializer_list<entry> entries) { insert(entries.begin(), entries.end()); }

  // Constructs a pair from `args`, and adds it unless its key is already present. Returns an
  // iterator to the key's entry, and whether it was added.
  template <class... Args>
  std::pair<iterator, bool> emplace(Args&&... args) {
    return insert(entry(std::forward<Args>(args)...));
  }

  // Constructs a pair from `args`, and adds it unless its key is already present. Returns an
  // iterator to the key's entry. The hint is ignored.
  template <class... Args>
  iterator emplace_hint(const iterator& /* hint */, Args&&... args) {
    return emplace(std::forward<Args>(args)...).first;
  }

 private:
  friend class detail::handle_writer<map, detail::map_reader<K, V>>;

  std::pair<iterator, bool> put(std::uint64_t key, std::uint64_t word) {
    const bool added =
        detail::check_status(fs_map_put(this->begin_change(), key, word, nullptr)) == 1;
    this->control_->keep_first_if_below(key);
    return {this->iterator_to(detail::make_position(key, word)), added};
  }

  void finish_load() const { detail::map_traits<K, V>::check_contents(this->handle()); }
};

template <class K, class V>
map(std::initializer_list<std::pair<K, V>>, nodes = nodes::vector)
    -> map<std::remove_const_t<K>, V>;

template <class It, detail::enable_if_iterator<It> = 0, class Pair = detail::iter_value_t<It>>
map(It, It, nodes = nodes::vector)
    -> map<std::remove_const_t<typename Pair::first_type>, typename Pair::second_type>;

}  // namespace fusionset

#endif  // FUSIONSET_MAP_HPP
