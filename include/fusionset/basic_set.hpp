// Part of <fusionset.hpp>: the inserts, batches and algebra of set and multiset.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_BASIC_SET_HPP
#define FUSIONSET_BASIC_SET_HPP

#include <initializer_list>

#include "associative.hpp"
#include "query_batch.hpp"

namespace fusionset::detail {

template <class T, bool Multi>
struct set_traits {
  using api = set_api<Multi>;
  using key_type = T;
  using value_type = T;

  static T to_value(position pos) noexcept { return decode<T>(pos.key); }
};

template <class Set, class T, bool Multi>
class basic_set : public associative<Set, set_traits<T, Multi>> {
  using base = associative<Set, set_traits<T, Multi>>;

 public:
  using typename base::iterator;
  using value_compare = std::less<T>;

  basic_set() : base(nodes::vector) {}
  explicit basic_set(nodes kind) : base(kind) {}

  template <class It, enable_if_iterator<It> = 0>
  basic_set(It first, It last, nodes kind = nodes::vector) : base(kind) {
    insert(std::move(first), std::move(last));
  }

  basic_set(std::initializer_list<checked_number<T>> keys, nodes kind = nodes::vector)
      : basic_set(keys.begin(), keys.end(), kind) {}

  template <class U, enable_if_number<U> = 0>
  basic_set(std::initializer_list<U> keys, nodes kind = nodes::vector)
      : basic_set(keys.begin(), keys.end(), kind) {}

  Set& operator=(std::initializer_list<checked_number<T>> keys) {
    basic_set(keys, node_kind()).swap(*this);
    return static_cast<Set&>(*this);
  }

  nodes node_kind() const noexcept { return this->node_kind_; }
  value_compare value_comp() const { return {}; }

  // Repacks the keys into full nodes.
  void shrink_to_fit() {
    if (handle()) check_status(fs_shrink(this->mutable_handle()));
  }

  // ---- Inserting and erasing ----

  // Returns an iterator to the key and, from a set, whether it was added.
  template <class U = T, enable_if_number<U> = 0>
  std::conditional_t<Multi, iterator, std::pair<iterator, bool>> insert(const U& value) {
    const u64 key = exact_key<T>(value);
    const bool added =
        this->mark_changed(check_status(fs_insert(this->ensure_handle(), key)) == 1) > 0;
    if constexpr (Multi) {
      return this->iterator_to(make_position(key, fs_count(handle(), key) - 1));
    } else {
      return {this->iterator_to(make_position(key)), added};
    }
  }

  // The hint is not used: a multiset always adds after the equal keys.
  template <class U = T, enable_if_number<U> = 0>
  iterator insert(const iterator& /* hint */, const U& value) {
    if constexpr (Multi) {
      return insert(value);
    } else {
      return insert(value).first;
    }
  }

  // One batch. If any value is refused, none is added; after std::bad_alloc, some may have been.
  template <class It, enable_if_iterator<It> = 0>
  void insert(It first, It last) {
    std::vector<u64> keys;
    for (; first != last; ++first) keys.push_back(exact_key<T>(*first));
    check_status(fs_insert_many(this->begin_change(), keys.data(), keys.size(), nullptr));
  }

  void insert(std::initializer_list<checked_number<T>> keys) { insert(keys.begin(), keys.end()); }

  template <class U, enable_if_number<U> = 0>
  void insert(std::initializer_list<U> keys) { insert(keys.begin(), keys.end()); }

  template <class U = T>
  auto emplace(const U& value = {}) { return insert(value); }

  template <class U = T>
  iterator emplace_hint(const iterator& hint, const U& value = {}) { return insert(hint, value); }

  // Erases every copy of each value in one batch, and returns how many.
  template <class Range>
  u64 erase_many(const Range& values) {
    std::vector<u64> keys;
    for (const auto& value : values) {
      if (const auto key = key_if_exact<T>(value)) keys.push_back(*key);
    }
    u64 erased = 0;
    if constexpr (Multi) {
      for (const u64 key : keys) erased += this->erase_keys(key, key);
    } else if (handle()) {
      check_status(fs_remove_many(this->mutable_handle(), keys.data(), keys.size(), &erased));
    }
    return this->mark_changed(erased);
  }

  // ---- Batches: one answer for each element of a range, with the cache misses overlapped ----

  template <class Range>
  std::vector<bool> contains_many(const Range& values) const {
    const auto call = [&](u64* keys, std::size_t n, bool* found) {
      return handle() ? fs_contains_many(handle(), keys, n, found) : 0;
    };
    return query_batch(values, key_if_exact<T>)
        .run(call, [](u64, bool found) { return found; }, false);
  }

  template <class Range>
  std::vector<u64> rank_many(const Range& values) const {
    const auto call = [&](u64* keys, std::size_t n, bool*) {
      return handle() ? fs_rank_many(handle(), keys, n, keys) : (std::fill_n(keys, n, 0), 0);
    };
    const auto same = [](u64 rank, bool) { return rank; };
    return query_batch(values, ceil_key<T>).run(call, same, this->size());
  }

  template <class Range>
  std::vector<std::optional<T>> select_many(const Range& ranks) const {
    const auto to_key = [](auto rank) { return to_rank(rank); };
    return find_many(fs_select_many, query_batch(ranks, to_key), {});
  }

  template <class Range>
  std::vector<std::optional<T>> pred_many(const Range& values) const {
    return find_many(fs_pred_many, query_batch(values, ceil_key<T>), this->max());
  }

  template <class Range>
  std::vector<std::optional<T>> succ_many(const Range& values) const {
    return find_many(fs_succ_many, query_batch(values, ceil_key<T>), {});
  }

  // ---- Algebra. Copies combine as in std::set_union and its kin. ----

  friend Set operator|(const Set& a, const Set& b) { return combine(fs_union, a, b); }
  friend Set operator&(const Set& a, const Set& b) { return combine(fs_intersection, a, b); }
  friend Set operator-(const Set& a, const Set& b) { return combine(fs_difference, a, b); }
  friend Set operator^(const Set& a, const Set& b) {
    return combine(fs_symmetric_difference, a, b);
  }

  // If `other` is far smaller, the time follows it. After std::bad_alloc, each key has its old
  // number of copies or its new one.
  Set& operator|=(const Set& other) { return apply(fs_union_with, other); }
  Set& operator&=(const Set& other) { return apply(fs_intersect_with, other); }
  Set& operator-=(const Set& other) { return apply(fs_subtract, other); }
  Set& operator^=(const Set& other) { return apply(fs_symmetric_difference_with, other); }

  // These stop at the first key that decides, and count copies.
  bool is_subset(const Set& other) const noexcept { return fs_is_subset(handle(), other.handle()); }
  bool is_superset(const Set& other) const noexcept {
    return fs_is_subset(other.handle(), handle());
  }
  bool is_disjoint(const Set& other) const noexcept {
    return fs_is_disjoint(handle(), other.handle());
  }

 protected:
  using base::handle;

 private:
  friend class handle_owner<Set, set_traits<T, Multi>>;

  void finish_load() {
    const std::uint32_t flags = fs_flags(handle());
    this->node_kind_ = (flags & FUSIONSET_FUSION) ? nodes::fusion : nodes::vector;
    if (((flags & FUSIONSET_MULTI) != 0) != Multi) {
      throw std::runtime_error(Multi ? "fusionset: a saved set cannot be loaded as a multiset"
                                     : "fusionset: a saved multiset cannot be loaded as a set");
    }
  }

  template <class Query>
  auto find_many(Query query, query_batch queries, std::optional<T> fallback) const {
    const auto call = [&](u64* words, std::size_t n, bool* found) {
      return handle() ? query(handle(), words, n, words, found) : 0;
    };
    const auto convert = [](u64 key, bool found) { return base::to_optional({key, 0, !found}); };
    return std::move(queries).run(call, convert, fallback);
  }

  template <class Operation>
  static Set combine(Operation operation, const Set& a, const Set& b) {
    Set result(a.node_kind());  // While empty, it stands in for an operand that was moved from.
    const auto operand = [&](const Set& s) { return s.handle() ? s.handle() : result.handle(); };
    result.adopt_handle([&](fs_set** out) { return operation(operand(a), operand(b), out); });
    return result;
  }

  template <class Operation>
  Set& apply(Operation operation, const Set& other) {
    if (!other.handle()) return apply(operation, Set());
    check_status(operation(this->begin_change(), other.handle()));
    return static_cast<Set&>(*this);
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_BASIC_SET_HPP
