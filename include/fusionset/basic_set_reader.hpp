// Part of <fusionset.hpp>: the batch queries and comparisons that sets, multisets and their
// snapshots share.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_BASIC_SET_READER_HPP
#define FUSIONSET_BASIC_SET_READER_HPP

#include "associative_reader.hpp"
#include "query_batch.hpp"

namespace fusionset {

template <class T>
class set;

template <class T>
class multiset;

namespace detail {

template <class T, bool Multi>
struct set_traits {
  using api = set_api<Multi>;
  using container_type = std::conditional_t<Multi, multiset<T>, set<T>>;
  using key_type = T;
  using value_type = T;

  static T to_value(position pos) noexcept { return decode<T>(pos.key); }

  static void check_contents(const fs_set* view) {
    if (((fs_flags(view) & FUSIONSET_MULTI) != 0) != Multi) {
      throw_exception<std::runtime_error>(
          Multi ? "fusionset: a frozen set cannot be opened as a multiset"
                : "fusionset: a frozen multiset cannot be opened as a set");
    }
  }
};

// Set is the public class: set<T>, or multiset<T> if Multi is true.
template <class Set, class T, bool Multi>
class basic_set_reader : public associative_reader<set_traits<T, Multi>>,
                         algebra_operators<basic_set_reader<Set, T, Multi>, Set> {
  using base = associative_reader<set_traits<T, Multi>>;

 public:
  using value_compare = std::less<T>;

  // Returns the kind of node that the set was made or saved with.
  nodes node_kind() const noexcept { return this->node_kind_; }
  value_compare value_comp() const { return {}; }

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

  // ---- Comparing with a set or a snapshot ----
  //
  // The overloads for a snapshot are templates only so that a list in braces means a Set. A set or
  // multiset hides them, so they are called on a snapshot or through a `readable` reference.

  // Returns whether `other` has every key of this set, with at least as many copies. It stops at
  // the first key that is missing.
  bool is_subset(const Set& other) const noexcept { return relate(fs_is_subset, *this, other); }
  template <class U>
  bool is_subset(const basic_set_reader<Set, U, Multi>& other) const noexcept {
    return relate(fs_is_subset, *this, other);
  }

  // Returns whether this set has every key of `other`, with at least as many copies. It stops at
  // the first key that is missing.
  bool is_superset(const Set& other) const noexcept { return relate(fs_is_subset, other, *this); }
  template <class U>
  bool is_superset(const basic_set_reader<Set, U, Multi>& other) const noexcept {
    return relate(fs_is_subset, other, *this);
  }

  // Returns whether the two sets have no key in common. It stops at the first common key.
  bool is_disjoint(const Set& other) const noexcept { return relate(fs_is_disjoint, *this, other); }
  template <class U>
  bool is_disjoint(const basic_set_reader<Set, U, Multi>& other) const noexcept {
    return relate(fs_is_disjoint, *this, other);
  }

 protected:
  using base::base;
  using base::handle;

 private:
  template <class Relation>
  static bool relate(Relation relation, const base& a, const base& b) noexcept {
    return relation(base::handle_of(a), base::handle_of(b));
  }

  template <class Query>
  auto find_many(Query query, query_batch queries, std::optional<T> fallback) const {
    const auto call = [&](u64* words, std::size_t n, bool* found) {
      return handle() ? query(handle(), words, n, words, found) : 0;
    };
    const auto convert = [](u64 key, bool found) { return base::to_optional({key, 0, !found}); };
    return std::move(queries).run(call, convert, fallback);
  }
};

}  // namespace detail
}  // namespace fusionset

#endif  // FUSIONSET_BASIC_SET_READER_HPP
