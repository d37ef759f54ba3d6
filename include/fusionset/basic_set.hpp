// Part of <fusionset.hpp>: the constructors, insertion, batch queries and set algebra that set and
// multiset share.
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

// Set is the public class: set<T>, or multiset<T> if Multi is true.
template <class Set, class T, bool Multi>
class basic_set : public associative<Set, set_traits<T, Multi>> {
  using base = associative<Set, set_traits<T, Multi>>;

 public:
  using typename base::iterator;
  using value_compare = std::less<T>;

  // Makes an empty set, with vector nodes unless `kind` says otherwise.
  basic_set() : base(nodes::vector) {}
  explicit basic_set(nodes kind) : base(kind) {}

  // Makes a set of the numbers in [first, last). Throws std::invalid_argument if T cannot hold one
  // of them exactly.
  template <class It, enable_if_iterator<It> = 0>
  basic_set(It first, It last, nodes kind = nodes::vector) : base(kind) {
    insert(std::move(first), std::move(last));
  }

  // Makes a set of the listed numbers. Throws std::invalid_argument if T cannot hold one exactly.
  basic_set(std::initializer_list<checked_number<T>> keys, nodes kind = nodes::vector)
      : basic_set(keys.begin(), keys.end(), kind) {}

  template <class U, enable_if_number<U> = 0>
  basic_set(std::initializer_list<U> keys, nodes kind = nodes::vector)
      : basic_set(keys.begin(), keys.end(), kind) {}

  // Replaces the keys with the listed numbers, and keeps the kind of node.
  Set& operator=(std::initializer_list<checked_number<T>> keys) {
    basic_set(keys, node_kind()).swap(*this);
    return static_cast<Set&>(*this);
  }

  // Returns the kind of node that the set was made or saved with.
  nodes node_kind() const noexcept { return this->node_kind_; }
  value_compare value_comp() const { return {}; }

  // Repacks the keys into full nodes to save memory. It takes O(n) time, and briefly holds both the
  // old nodes and the new.
  void shrink_to_fit() {
    if (handle()) check_status(fs_shrink(this->mutable_handle()));
  }

  // ---- Inserting and erasing ----

  // Inserts `value`. A set returns an iterator to the key and whether it was added. A multiset adds
  // a copy after any equal keys, and returns an iterator to that copy.
  template <class U = T, enable_if_number<U> = 0>
  std::conditional_t<Multi, iterator, std::pair<iterator, bool>> insert(const U& value) {
    const u64 key = exact_key<T>(value);
    const bool added =
        this->mark_changed(check_status(fs_insert(this->ensure_handle(), key)) == 1) > 0;
    if (added) this->control_->keep_first_if_below(key);
    if constexpr (Multi) {
      return this->iterator_to(make_position(key, fs_count(handle(), key) - 1));
    } else {
      return {this->iterator_to(make_position(key)), added};
    }
  }

  // Inserts `value`, and returns an iterator to it. The hint is ignored: a multiset always adds the
  // copy after any equal keys.
  template <class U = T, enable_if_number<U> = 0>
  iterator insert(const iterator& /* hint */, const U& value) {
    if constexpr (Multi) {
      return insert(value);
    } else {
      return insert(value).first;
    }
  }

  // Inserts the numbers in [first, last) as one batch. If T cannot hold one of them exactly, this
  // throws std::invalid_argument and adds none. After std::bad_alloc, some may have been added.
  template <class It, enable_if_iterator<It> = 0>
  void insert(It first, It last) {
    std::vector<u64> keys;
    for (; first != last; ++first) keys.push_back(exact_key<T>(*first));
    check_status(fs_insert_many(this->begin_change(), keys.data(), keys.size(), nullptr));
  }

  // Inserts the listed numbers as one batch. If T cannot hold one of them exactly, this throws
  // std::invalid_argument and adds none. After std::bad_alloc, some may have been added.
  void insert(std::initializer_list<checked_number<T>> keys) { insert(keys.begin(), keys.end()); }

  template <class U, enable_if_number<U> = 0>
  void insert(std::initializer_list<U> keys) { insert(keys.begin(), keys.end()); }

  // Inserts `value`, or 0 if it is omitted. Returns an iterator to it, which a set pairs with
  // whether it was added.
  template <class U = T>
  auto emplace(const U& value = {}) { return insert(value); }

  // Inserts `value`, or 0 if it is omitted, and returns an iterator to it. The hint is ignored.
  template <class U = T>
  iterator emplace_hint(const iterator& hint, const U& value = {}) { return insert(hint, value); }

  // Erases every copy of each of `values`, and returns how many elements were erased.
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

  // ---- Batch queries. They overlap their cache misses, which speeds up large sets. ----

  // Returns, for each of `values`, whether it is in the set.
  template <class Range>
  std::vector<bool> contains_many(const Range& values) const {
    const auto call = [&](u64* keys, std::size_t n, bool* found) {
      return handle() ? fs_contains_many(handle(), keys, n, found) : 0;
    };
    return query_batch(values, key_if_exact<T>)
        .run(call, [](u64, bool found) { return found; }, false);
  }

  // Returns, for each of `values`, how many keys are less than it.
  template <class Range>
  std::vector<u64> rank_many(const Range& values) const {
    const auto call = [&](u64* keys, std::size_t n, bool*) {
      return handle() ? fs_rank_many(handle(), keys, n, keys) : (std::fill_n(keys, n, 0), 0);
    };
    const auto same = [](u64 rank, bool) { return rank; };
    return query_batch(values, ceil_key<T>).run(call, same, this->size());
  }

  // Returns, for each of `ranks`, the key of that rank, or nothing if the rank is out of range.
  template <class Range>
  std::vector<std::optional<T>> select_many(const Range& ranks) const {
    const auto to_key = [](auto rank) { return to_rank(rank); };
    return find_many(fs_select_many, query_batch(ranks, to_key), {});
  }

  // Returns, for each of `values`, the largest key less than it, if there is one.
  template <class Range>
  std::vector<std::optional<T>> pred_many(const Range& values) const {
    return find_many(fs_pred_many, query_batch(values, ceil_key<T>), this->max());
  }

  // Returns, for each of `values`, the smallest key greater than or equal to it, if there is one.
  template <class Range>
  std::vector<std::optional<T>> succ_many(const Range& values) const {
    return find_many(fs_succ_many, query_batch(values, ceil_key<T>), {});
  }

  // ---- Set algebra. Copies combine as in std::set_union and the related algorithms. ----

  // These return the union, the intersection, the difference and the symmetric difference as a new
  // set, with the node kind of `a`.
  friend Set operator|(const Set& a, const Set& b) { return combine(fs_union, a, b); }
  friend Set operator&(const Set& a, const Set& b) { return combine(fs_intersection, a, b); }
  friend Set operator-(const Set& a, const Set& b) { return combine(fs_difference, a, b); }
  friend Set operator^(const Set& a, const Set& b) {
    return combine(fs_symmetric_difference, a, b);
  }

  // These replace this set with its union, intersection, difference or symmetric difference with
  // `other`. If `other` is much smaller, the time depends on its size and on the memory freed, not
  // on the size of this set. For |= and ^=, that means at most about a quarter of the size, where
  // dense sets are measured in words of memory and not in keys. After std::bad_alloc, each key has
  // either its old number of copies or its new one.
  Set& operator|=(const Set& other) { return apply(fs_union_with, other); }
  Set& operator&=(const Set& other) { return apply(fs_intersect_with, other); }
  Set& operator-=(const Set& other) { return apply(fs_subtract, other); }
  Set& operator^=(const Set& other) { return apply(fs_symmetric_difference_with, other); }

  // Returns whether `other` has every key of this set, with at least as many copies. It stops at
  // the first key that is missing.
  bool is_subset(const Set& other) const noexcept { return fs_is_subset(handle(), other.handle()); }

  // Returns whether this set has every key of `other`, with at least as many copies. It stops at
  // the first key that is missing.
  bool is_superset(const Set& other) const noexcept {
    return fs_is_subset(other.handle(), handle());
  }

  // Returns whether the two sets have no key in common. It stops at the first common key.
  bool is_disjoint(const Set& other) const noexcept {
    return fs_is_disjoint(handle(), other.handle());
  }

 protected:
  using base::handle;

 private:
  friend class handle_owner<Set, set_traits<T, Multi>>;

  // Takes the node kind from the loaded data, and rejects a set loaded as a multiset or the
  // reverse.
  void finish_load() {
    const std::uint32_t flags = fs_flags(handle());
    this->node_kind_ = (flags & FUSIONSET_FUSION)       ? nodes::fusion
                       : (flags & FUSIONSET_WORST_CASE) ? nodes::worst_case
                                                        : nodes::vector;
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
    Set result(a.node_kind());
    // A moved-from operand has no handle, so the still empty result stands in for it.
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
