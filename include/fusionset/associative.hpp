// Part of <fusionset.hpp>: the searches by key and the comparisons of sets and maps.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_ASSOCIATIVE_HPP
#define FUSIONSET_ASSOCIATIVE_HPP

#include <functional>
#if __cplusplus >= 202002L
#include <compare>
#endif

#include "container.hpp"

namespace fusionset::detail {

template <class Derived, class Kind>
class keyed : public container<Derived, Kind> {
  using base = container<Derived, Kind>;
  using calls = typename Kind::calls;
  using K = typename Kind::key_type;
  using maybe = std::optional<typename Kind::value_type>;

 public:
  using key_type = K;
  using key_compare = std::less<K>;

  key_compare key_comp() const { return {}; }

  // Erases every copy, and returns how many.
  template <class U = K, if_number<U> = 0>
  u64 erase(const U& key) {
    const bracket at = locate<K>(key);
    if (calls::extras == extra::copy || !at.exact()) return this->erase_keys(at.ceil, at.floor);
    return this->changed(calls::remove(this->existing(), element(*at.floor)));
  }
  using base::erase;

  template <class U = K>
  u64 count(const U& key) const {
    const bracket at = locate<K>(key);
    return at.exact() ? calls::count(handle(), *at.floor) : 0;
  }

  template <class U = K>
  bool contains(const U& key) const { return count(key) > 0; }

  template <class U = K>
  typename base::iterator find(const U& key) const {
    const bracket at = locate<K>(key);
    return this->iterator_to(at.exact() ? calls::find(handle(), *at.floor) : place{});
  }

  // How many keys are less than `key`.
  template <class U>
  u64 rank(const U& key) const { return this->count_below(key); }

  // The element with the largest key < `key`.
  template <class U>
  maybe pred(const U& key) const { return last_up_to(locate<K>(key).previous()); }

  // The element with the largest key <= `key`.
  template <class U>
  maybe floor(const U& key) const { return last_up_to(locate<K>(key).floor); }

  // The element with the smallest key >= `key`.
  template <class U>
  maybe succ(const U& key) const { return base::found(this->first_from(locate<K>(key).ceil)); }

  // The element with the smallest key > `key`.
  template <class U>
  maybe higher(const U& key) const { return base::found(this->first_from(locate<K>(key).next())); }

  friend bool operator<(const Derived& a, const Derived& b) {
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
  }
  friend bool operator>(const Derived& a, const Derived& b) { return b < a; }
  friend bool operator<=(const Derived& a, const Derived& b) { return !(b < a); }
  friend bool operator>=(const Derived& a, const Derived& b) { return !(a < b); }

#if __cplusplus >= 202002L
  template <std::three_way_comparable Value = typename Kind::value_type>
  friend std::compare_three_way_result_t<Value> operator<=>(const Derived& a, const Derived& b) {
    const auto [x, y] = std::mismatch(a.begin(), a.end(), b.begin(), b.end());
    if (x == a.end() || y == b.end()) return a.size() <=> b.size();
    return *x <=> *y;
  }
#endif

 protected:
  using base::base;
  using base::handle;

 private:
  maybe last_up_to(std::optional<u64> key) const noexcept {
    return key ? base::found(calls::floor(handle(), *key)) : std::nullopt;
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_ASSOCIATIVE_HPP
