// Part of <fusionset.hpp>: the searches by key that sets, multisets, maps and their snapshots have,
// but leaderboards do not.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_ASSOCIATIVE_READER_HPP
#define FUSIONSET_ASSOCIATIVE_READER_HPP

#include <functional>

#include "frozen_reader.hpp"

namespace fusionset::detail {

// Calls a C search for an absent key, such as fs_next_absent, and discards an answer beyond the
// range of T.
template <class T, class Query, class Handle>
std::optional<T> query_absent(Query query, const Handle* handle, u64 argument) {
  static_assert(std::is_integral_v<T>, "fusionset: only integer keys have gaps");
  u64 key = argument;  // In an empty container, the answer is the argument itself.
  const bool found = !handle || check_status(query(handle, argument, &key)) == 1;
  if (!found || key > encode(std::numeric_limits<T>::max())) return std::nullopt;
  return decode<T>(key);
}

template <class Traits>
class associative_reader : public frozen_reader<Traits>,
                           ordering_operators<associative_reader<Traits>, Traits> {
  using base = frozen_reader<Traits>;
  using api = typename Traits::api;
  using K = typename Traits::key_type;
  using optional_value = std::optional<typename Traits::value_type>;

 public:
  using key_type = K;
  using key_compare = std::less<K>;

  key_compare key_comp() const { return {}; }

  // Returns how many elements have the key `key`: 0 or 1, except in a multiset.
  template <class U = K>
  u64 count(const U& key) const {
    const key_bounds bounds = locate<K>(key);
    return bounds.exact() ? api::count(handle(), *bounds.floor) : 0;
  }

  // Returns whether any element has the key `key`.
  template <class U = K>
  bool contains(const U& key) const { return count(key) > 0; }

  // Returns an iterator to the first element with the key `key`, or end().
  template <class U = K>
  typename base::iterator find(const U& key) const {
    const key_bounds bounds = locate<K>(key);
    return this->iterator_to(bounds.exact() ? api::find(handle(), *bounds.floor) : position{});
  }

  // Returns how many elements have a key less than `key`, which need not be present.
  template <class U>
  u64 rank(const U& key) const { return this->count_below(key); }

  // Returns the element with the largest key < `key`, if there is one.
  template <class U>
  optional_value pred(const U& key) const { return last_at_most(locate<K>(key).previous()); }

  // Returns the element with the largest key <= `key`, if there is one.
  template <class U>
  optional_value floor(const U& key) const { return last_at_most(locate<K>(key).floor); }

  // Returns the element with the smallest key >= `key`, if there is one. An equal key counts.
  template <class U>
  optional_value succ(const U& key) const {
    return base::to_optional(this->first_at_least(locate<K>(key).ceil));
  }

  // Returns the element with the smallest key > `key`, if there is one.
  template <class U>
  optional_value higher(const U& key) const {
    return base::to_optional(this->first_at_least(locate<K>(key).next()));
  }

 protected:
  using base::base;
  using base::handle;

 private:
  optional_value last_at_most(std::optional<u64> key) const noexcept {
    return key ? base::to_optional(api::floor(handle(), *key)) : std::nullopt;
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_ASSOCIATIVE_READER_HPP
