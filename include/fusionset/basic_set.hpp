// Part of <fusionset.hpp>: the constructors, insertion, set algebra in place and subset tests that
// set and multiset share.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_BASIC_SET_HPP
#define FUSIONSET_BASIC_SET_HPP

#include <initializer_list>

#include "associative.hpp"
#include "basic_set_reader.hpp"

namespace fusionset::detail {

// Set is the public class, set<T> or multiset<T>, and Reader is the class with its reading members.
template <class Set, class Reader>
class basic_set : public associative<Set, Reader>, algebra_operators<Set, Set> {
  using base = associative<Set, Reader>;
  using T = typename Reader::key_type;
  static constexpr bool multi = traits_of<Reader>::api::payload == payload_kind::copy_index;
  template <class U>
  using operand = basic_set_reader<Set, U, multi>;

 public:
  using typename base::iterator;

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
    basic_set(keys, this->node_kind()).swap(*this);
    return static_cast<Set&>(*this);
  }

  // Repacks the keys into full nodes to save memory. It takes O(n) time, and briefly holds both the
  // old nodes and the new.
  void shrink_to_fit() {
    if (handle()) check_status(fs_shrink(this->mutable_handle()));
  }

  // ---- Inserting and erasing ----

  // Inserts `value`. A set returns an iterator to the key and whether it was added. A multiset adds
  // a copy after any equal keys, and returns an iterator to that copy.
  template <class U = T, enable_if_number<U> = 0>
  std::conditional_t<multi, iterator, std::pair<iterator, bool>> insert(const U& value) {
    const u64 key = exact_key<T>(value);
    const bool added =
        this->mark_changed(check_status(fs_insert(this->ensure_handle(), key)) == 1) > 0;
    if (added) this->control_->keep_first_if_below(key);
    if constexpr (multi) {
      return this->iterator_to(make_position(key, fs_count(handle(), key) - 1));
    } else {
      return {this->iterator_to(make_position(key)), added};
    }
  }

  // Inserts `value`, and returns an iterator to it. The hint is ignored: a multiset always adds the
  // copy after any equal keys.
  template <class U = T, enable_if_number<U> = 0>
  iterator insert(const iterator& /* hint */, const U& value) {
    if constexpr (multi) {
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

  // Erases every copy of each of `values`, and returns how many elements were erased. After
  // std::bad_alloc, some may have been erased.
  template <class Range>
  u64 erase_many(const Range& values) {
    std::vector<u64> keys;
    for (const auto& value : values) {
      if (const auto key = key_if_exact<T>(value)) keys.push_back(*key);
    }
    u64 erased = 0;
    if constexpr (multi) {
      for (const u64 key : keys) erased += this->erase_keys(key, key);
    } else if (handle()) {
      const std::int32_t status =
          fs_remove_many(this->mutable_handle(), keys.data(), keys.size(), &erased);
      this->finish_erasing(status, erased);
    }
    return erased;
  }

  // ---- Set algebra. Copies combine as in std::set_union and the related algorithms. ----

  // These replace this set with its union, intersection, difference or symmetric difference with
  // `other`. If `other` is much smaller, the time depends on its size and on the memory freed, not
  // on the size of this set. For |= and ^=, that means at most about a quarter of the size, where
  // dense sets are measured in words of memory and not in keys. After std::bad_alloc, each key has
  // either its old number of copies or its new one.
  Set& operator|=(const Set& other) { return apply(fs_union_with, other); }
  Set& operator&=(const Set& other) { return apply(fs_intersect_with, other); }
  Set& operator-=(const Set& other) { return apply(fs_subtract, other); }
  Set& operator^=(const Set& other) { return apply(fs_symmetric_difference_with, other); }

  // These do the same with a snapshot, which may be one of `set`. They are not members, because a
  // second overload would make `&Set::operator|=` ambiguous. They are templates only so that a list
  // in braces means a Set. The left side is a basic_set, as it is for the members, so that those
  // are the better match when both sides are sets.
  template <class U>
  friend Set& operator|=(basic_set& set, const operand<U>& other) {
    return set.apply(fs_union_with, other);
  }
  template <class U>
  friend Set& operator&=(basic_set& set, const operand<U>& other) {
    return set.apply(fs_intersect_with, other);
  }
  template <class U>
  friend Set& operator-=(basic_set& set, const operand<U>& other) {
    return set.apply(fs_subtract, other);
  }
  template <class U>
  friend Set& operator^=(basic_set& set, const operand<U>& other) {
    return set.apply(fs_symmetric_difference_with, other);
  }

  // ---- Comparing with a set ----
  //
  // These hide the overloads of basic_set_reader, which would make `&Set::is_subset` ambiguous. To
  // compare a set with a snapshot, ask the snapshot.

  // Returns whether `other` has every key of this set, with at least as many copies. It stops at
  // the first key that is missing.
  bool is_subset(const Set& other) const noexcept { return Reader::is_subset(other); }

  // Returns whether this set has every key of `other`, with at least as many copies. It stops at
  // the first key that is missing.
  bool is_superset(const Set& other) const noexcept { return Reader::is_superset(other); }

  // Returns whether the two sets have no key in common. It stops at the first common key.
  bool is_disjoint(const Set& other) const noexcept { return Reader::is_disjoint(other); }

 protected:
  using base::handle;

 private:
  friend class handle_writer<Set, Reader>;

  // Takes the node kind from the loaded data, and rejects a set loaded as a multiset or the
  // reverse.
  void finish_load() {
    const std::uint32_t flags = fs_flags(handle());
    this->node_kind_ = (flags & FUSIONSET_FUSION)       ? nodes::fusion
                       : (flags & FUSIONSET_WORST_CASE) ? nodes::worst_case
                                                        : nodes::vector;
    if (((flags & FUSIONSET_MULTI) != 0) != multi) {
      throw_exception<std::runtime_error>(
          multi ? "fusionset: a saved set cannot be loaded as a multiset"
                : "fusionset: a saved multiset cannot be loaded as a set");
    }
  }

  template <class Operation>
  Set& apply(Operation operation, const operand<T>& other) {
    if (!Reader::handle_of(other)) return apply(operation, Set());
    check_status(operation(this->begin_change(), Reader::handle_of(other)));
    return static_cast<Set&>(*this);
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_BASIC_SET_HPP
