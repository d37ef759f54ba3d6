// fusionset::set<T> and fusionset::multiset<T>: std::set and std::multiset with rank, select and
// predecessor search, for integers and double. C++17; link with -lfusionset.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Numbers    An argument of any arithmetic type is taken at its exact value. A query answers for
//            that value. Inserting one that T cannot hold is std::invalid_argument, as is NaN
//            anywhere.
// Iterators  They yield keys by value, and carry on from their key after a change.
// Threads    Any number may call const members and iterate at once. A writer needs the set to
//            itself.
//
// Nothing in fusionset::detail may be named by a program.

#ifndef FUSIONSET_HPP
#define FUSIONSET_HPP

#if __cplusplus < 201703L && (!defined(_MSVC_LANG) || _MSVC_LANG < 201703L)
#error "<fusionset.hpp> needs C++17: pass -std=c++17, or link the CMake target fusionset::cxx"
#else

#include <functional>
#include <initializer_list>
#include <memory>

#include "fusionset/iterator.hpp"
#include "fusionset/labels.hpp"

namespace fusionset {

// How a set searches its nodes. The paper's fusion nodes give the same answers as the default
// vector nodes, more slowly and in more memory.
enum class nodes { vector, fusion };

namespace detail {

template <class It>
using if_iterator = decltype(void(typename std::iterator_traits<It>::iterator_category{}), 0);

// The members of set<T> and multiset<T>. `Set` is whichever of them derives from it.
template <class Set, class T, bool Multi>
class basic_set {
  static_assert(is_key_type<T>, "fusionset: T must be double or an integer of up to 64 bits");

 public:
  using key_type = T;
  using value_type = T;
  using size_type = std::uint64_t;
  using difference_type = std::ptrdiff_t;
  using key_compare = std::less<T>;
  using value_compare = std::less<T>;
  using reference = T;
  using const_reference = T;
  using iterator = detail::iterator<T, Multi>;
  using const_iterator = iterator;
  using reverse_iterator = std::reverse_iterator<iterator>;
  using const_reverse_iterator = reverse_iterator;

  // ---- Making, copying and moving ----

  basic_set() : basic_set(nodes::vector) {}
  explicit basic_set(nodes kind) : kind_(kind) { writable(); }

  template <class It, if_iterator<It> = 0>
  basic_set(It first, It last, nodes kind = nodes::vector) : basic_set(kind) {
    insert(std::move(first), std::move(last));
  }

  basic_set(std::initializer_list<checked<T>> keys, nodes kind = nodes::vector)
      : basic_set(keys.begin(), keys.end(), kind) {}

  template <class U, if_number<U> = 0>
  basic_set(std::initializer_list<U> keys, nodes kind = nodes::vector)
      : basic_set(keys.begin(), keys.end(), kind) {}

  basic_set(const basic_set& other) : kind_(other.kind_) {
    if (other.shared_) adopt([&](fs_set** out) { return fs_clone(other.handle(), out); });
  }

  // Leaves `other` empty and usable. Its iterators follow the keys.
  basic_set(basic_set&& other) noexcept
      : shared_(std::exchange(other.shared_, nullptr)), kind_(other.kind_) {}

  basic_set& operator=(const basic_set& other) {
    if (this != &other) basic_set(other).swap(*this);
    return *this;
  }

  basic_set& operator=(basic_set&& other) noexcept {
    basic_set(std::move(other)).swap(*this);
    return *this;
  }

  Set& operator=(std::initializer_list<checked<T>> keys) {
    basic_set(keys, kind_).swap(*this);
    return static_cast<Set&>(*this);
  }

  ~basic_set() { close(); }

  void swap(basic_set& other) noexcept {
    std::swap(shared_, other.shared_);
    std::swap(kind_, other.kind_);
  }

  friend void swap(Set& a, Set& b) noexcept { a.swap(b); }

  // ---- Size and iteration ----

  bool empty() const noexcept { return size() == 0; }
  size_type size() const noexcept { return fs_len(handle()); }
  size_type max_size() const noexcept { return sign_bit - 1; }
  nodes node_kind() const noexcept { return kind_; }
  key_compare key_comp() const { return {}; }
  value_compare value_comp() const { return {}; }

  // The bytes that the C library holds for this set.
  std::size_t memory_usage() const noexcept { return fs_memory_usage(handle()); }

  iterator begin() const noexcept { return iterator_to(ask(fs_succ, 0)); }
  FUSIONSET_DETAIL_INLINE iterator end() const noexcept { return {shared_, place{}}; }
  iterator cbegin() const noexcept { return begin(); }
  iterator cend() const noexcept { return end(); }
  reverse_iterator rbegin() const noexcept { return reverse_iterator(end()); }
  reverse_iterator rend() const noexcept { return reverse_iterator(begin()); }
  reverse_iterator crbegin() const noexcept { return rbegin(); }
  reverse_iterator crend() const noexcept { return rend(); }

  // ---- Inserting ----

  // Returns an iterator to the key and, from a set, whether it was added.
  template <class U = T, if_number<U> = 0>
  std::conditional_t<Multi, iterator, std::pair<iterator, bool>> insert(const U& value) {
    const u64 key = exact_key<T>(value);
    const bool added = check(fs_insert(writable(), key)) == 1;
    if (added) ++shared_->version;
    if constexpr (Multi) {
      return iterator(shared_, element(key, fs_count(handle(), key) - 1));
    } else {
      return {iterator_to(key), added};
    }
  }

  // The hint is not used: a multiset always adds after the equal keys.
  template <class U = T, if_number<U> = 0>
  iterator insert(const iterator& /* hint */, const U& value) {
    if constexpr (Multi) {
      return insert(value);
    } else {
      return insert(value).first;
    }
  }

  // One batch. If any value is refused, none is added; after std::bad_alloc, some may have been.
  template <class It, if_iterator<It> = 0>
  void insert(It first, It last) {
    std::vector<u64> keys;
    for (; first != last; ++first) keys.push_back(exact_key<T>(*first));
    fs_set* set = writable();
    ++shared_->version;
    check(fs_insert_many(set, keys.data(), keys.size(), nullptr));
  }

  void insert(std::initializer_list<checked<T>> keys) { insert(keys.begin(), keys.end()); }

  template <class U, if_number<U> = 0>
  void insert(std::initializer_list<U> keys) { insert(keys.begin(), keys.end()); }

  template <class U>
  auto emplace(const U& value) { return insert(value); }

  template <class U>
  iterator emplace_hint(const iterator& hint, const U& value) { return insert(hint, value); }

  // ---- Erasing ----

  // Erases every copy, and returns how many.
  template <class U = T, if_number<U> = 0>
  size_type erase(const U& value) {
    const bracket at = locate<T>(value);
    if (Multi || !at.exact()) return erase_keys(at.ceil, at.floor);
    return shared_ ? changed(fs_remove(shared_->handle, *at.floor) == 1) : 0;
  }

  // Erases one element, and returns the next.
  iterator erase(const iterator& position) {
    const place at = place_of(position);
    const u64 copies = fs_count(handle(), at.key);
    if (at.end || at.erased || at.copy >= copies) {
      throw std::invalid_argument("fusionset: the iterator is not at an element");
    }
    erase_copies(at, 1, copies);
    if (at.copy + 1 < copies) return {shared_, at};
    return iterator_to(ask(fs_higher, at.key));
  }

  iterator erase(const iterator& first, const iterator& last) {
    const u64 from = rank_of(place_of(first)), to = rank_of(place_of(last));
    if (from > to) throw std::invalid_argument("fusionset: the range runs backwards");
    // At most three rounds: the tail of one run of equal keys, whole runs, the head of another.
    for (u64 left = to - from; left > 0;) {
      const place at = place_at(from), stop = place_at(from + left);
      if (at.copy == 0 && (stop.end || stop.key != at.key)) {
        left -= erase_keys(at.key, stop.end ? ~u64{0} : stop.key - 1);
      } else {
        const u64 copies = fs_count(handle(), at.key), n = std::min(left, copies - at.copy);
        erase_copies(at, n, copies);
        left -= n;
      }
    }
    return nth(from);
  }

  // Erases the keys from `lo` to `hi`, both included, and returns how many.
  template <class Lo, class Hi>
  size_type erase_range(const Lo& lo, const Hi& hi) {
    return erase_keys(locate<T>(lo).ceil, locate<T>(hi).floor);
  }

  // Erases every copy of each value in one batch, and returns how many.
  template <class Range>
  size_type erase_many(const Range& values) {
    std::vector<u64> keys;
    for (const auto& value : values) {
      if (const bracket at = locate<T>(value); at.exact()) keys.push_back(*at.floor);
    }
    u64 erased = 0;
    if constexpr (Multi) {
      for (const u64 key : keys) erased += erase_keys(key, key);
    } else if (shared_) {
      check(fs_remove_many(shared_->handle, keys.data(), keys.size(), &erased));
    }
    return changed(erased);
  }

  template <class Predicate>
  friend size_type erase_if(Set& set, Predicate unwanted) {
    const size_type before = set.size();
    for (iterator it = set.begin(), end = set.end(); it != end;) {
      if (unwanted(*it)) {
        it = set.erase(it);
      } else {
        ++it;
      }
    }
    return before - set.size();
  }

  void clear() noexcept {
    if (!shared_) return;
    fs_clear(shared_->handle);
    ++shared_->version;
  }

  // Repacks the keys into full nodes.
  void shrink_to_fit() {
    if (shared_) check(fs_shrink(shared_->handle));
  }

  // ---- Searching, as in std::set ----

  template <class U = T>
  bool contains(const U& value) const {
    const bracket at = locate<T>(value);
    return at.exact() && fs_contains(handle(), *at.floor);
  }

  template <class U = T>
  size_type count(const U& value) const {
    const bracket at = locate<T>(value);
    return at.exact() ? fs_count(handle(), *at.floor) : 0;
  }

  template <class U = T>
  iterator find(const U& value) const {
    return contains(value) ? iterator_to(locate<T>(value).floor) : end();
  }

  template <class U = T>
  iterator lower_bound(const U& value) const { return iterator_to(succ_key(locate<T>(value))); }

  template <class U = T>
  iterator upper_bound(const U& value) const { return iterator_to(higher_key(locate<T>(value))); }

  template <class U = T>
  std::pair<iterator, iterator> equal_range(const U& value) const {
    return {lower_bound(value), upper_bound(value)};
  }

  // ---- Ranks and neighbours ----

  // How many keys are less than `value`.
  template <class U>
  size_type rank(const U& value) const {
    const bracket at = locate<T>(value);
    return at.ceil ? fs_rank(handle(), *at.ceil) : size();
  }

  // The key with `rank` keys before it, if 0 <= rank < size().
  template <class Rank>
  std::optional<T> select(Rank rank) const { return decoded(ask(fs_select, to_rank(rank))); }

  // An iterator to select(rank), or end().
  template <class Rank>
  iterator nth(Rank rank) const { return {shared_, place_at(to_rank(rank))}; }

  // The largest key < value.
  template <class U>
  std::optional<T> pred(const U& value) const {
    const bracket at = locate<T>(value);
    return at.ceil ? decoded(ask(fs_pred, *at.ceil)) : max();
  }

  // The largest key <= value.
  template <class U>
  std::optional<T> floor(const U& value) const {
    const bracket at = locate<T>(value);
    return at.floor ? decoded(ask(fs_floor, *at.floor)) : std::nullopt;
  }

  // The smallest key >= value.
  template <class U>
  std::optional<T> succ(const U& value) const { return decoded(succ_key(locate<T>(value))); }

  // The smallest key > value.
  template <class U>
  std::optional<T> higher(const U& value) const { return decoded(higher_key(locate<T>(value))); }

  std::optional<T> min() const noexcept { return decoded(ask(fs_succ, 0)); }
  std::optional<T> max() const noexcept { return decoded(ask(fs_floor, ~u64{0})); }

  // How many keys lie from `lo` to `hi`, both included.
  template <class Lo, class Hi>
  size_type count_range(const Lo& lo, const Hi& hi) const {
    const auto from = locate<T>(lo).ceil, to = locate<T>(hi).floor;
    return from && to ? fs_count_range(handle(), *from, *to) : 0;
  }

  // ---- Batches: one answer for each element of a range, with the cache misses overlapped ----

  template <class Range>
  std::vector<bool> contains_many(const Range& values) const {
    batch b(values, [](const auto& value) {
      const bracket at = locate<T>(value);
      return at.exact() ? at.floor : std::nullopt;
    });
    if (shared_) check(fs_contains_many(handle(), b.keys.data(), b.keys.size(), b.found.get()));
    for (const std::size_t i : b.keyless) b.found[i] = false;
    return std::vector<bool>(b.found.get(), b.found.get() + b.keys.size());
  }

  template <class Range>
  std::vector<size_type> rank_many(const Range& values) const {
    batch b(values, ceiling{});
    if (!shared_) return std::vector<size_type>(b.keys.size());
    check(fs_rank_many(handle(), b.keys.data(), b.keys.size(), b.keys.data()));
    for (const std::size_t i : b.keyless) b.keys[i] = size();
    return std::move(b.keys);
  }

  template <class Range>
  std::vector<std::optional<T>> select_many(const Range& ranks) const {
    const auto as_rank = [](auto rank) { return std::optional(to_rank(rank)); };
    return ask_many(fs_select_many, batch(ranks, as_rank), std::nullopt);
  }

  template <class Range>
  std::vector<std::optional<T>> pred_many(const Range& values) const {
    return ask_many(fs_pred_many, batch(values, ceiling{}), max());
  }

  template <class Range>
  std::vector<std::optional<T>> succ_many(const Range& values) const {
    return ask_many(fs_succ_many, batch(values, ceiling{}), std::nullopt);
  }

  // ---- Algebra and comparison. Copies combine as in std::set_union and its kin. ----

  friend Set operator|(const Set& a, const Set& b) { return combine(fs_union, a, b); }
  friend Set operator&(const Set& a, const Set& b) { return combine(fs_intersection, a, b); }
  friend Set operator-(const Set& a, const Set& b) { return combine(fs_difference, a, b); }

  friend bool operator==(const Set& a, const Set& b) noexcept { return a.equals(b); }
  friend bool operator!=(const Set& a, const Set& b) noexcept { return !(a == b); }
  friend bool operator<(const Set& a, const Set& b) {
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
  }
  friend bool operator>(const Set& a, const Set& b) { return b < a; }
  friend bool operator<=(const Set& a, const Set& b) { return !(b < a); }
  friend bool operator>=(const Set& a, const Set& b) { return !(a < b); }

  // ---- Saving, in the format of fs_serialize, labelled with the type of the keys ----

  std::vector<std::uint8_t> serialize() const {
    if (!shared_) return basic_set(kind_).serialize();
    std::vector<std::uint8_t> bytes(fs_serialized_size(handle()));
    check(fs_serialize(handle(), bytes.data(), bytes.size()));
    return bytes;
  }

  // Replaces the file atomically.
  void save(const std::string& path) const {
    if (!shared_) return basic_set(kind_).save(path);
    check(fs_save(handle(), c_path(path)), path.c_str());
  }

  // This and load throw std::runtime_error if the bytes are damaged, hold the other of set and
  // multiset, are labelled as another type, or hold a key that is no value of T. An unsigned T
  // takes the raw keys of any type.
  static Set deserialize(const void* bytes, std::size_t size) {
    const auto* buffer = static_cast<const std::uint8_t*>(bytes);
    return restore([&](fs_set** out) { return fs_deserialize(buffer, size, nullptr, out); });
  }

  static Set load(const std::string& path) {
    return restore([&](fs_set** out) {
      return check(fs_load(c_path(path), nullptr, out), path.c_str());
    });
  }

 private:
  // The queries of a batch call, which overwrites them with its answers.
  struct batch {
    template <class Range, class ToKey>
    batch(const Range& values, ToKey to_key) {
      for (const auto& value : values) {
        const std::optional<u64> key = to_key(value);
        if (!key) keyless.push_back(keys.size());
        keys.push_back(key.value_or(0));
      }
      found = std::make_unique<bool[]>(keys.size());
    }

    std::vector<u64> keys;
    std::vector<std::size_t> keyless;  // The queries that no key can stand for.
    std::unique_ptr<bool[]> found;
  };

  struct ceiling {
    template <class U>
    std::optional<u64> operator()(const U& value) const { return locate<T>(value).ceil; }
  };

  const fs_set* handle() const noexcept { return shared_ ? shared_->handle : nullptr; }

  fs_set* writable() {
    if (!shared_) {
      const std::uint32_t flags =
          (Multi ? FUSIONSET_MULTI : 0) | (kind_ == nodes::fusion ? FUSIONSET_FUSION : 0);
      adopt([&](fs_set** out) { return fs_create(flags, nullptr, out); });
      fs_label_keys(shared_->handle, label_of<T>);
    }
    return shared_->handle;
  }

  // Takes over the handle that `make` writes, and drops the old one.
  template <class Make>
  void adopt(Make make) {
    auto fresh = std::make_unique<state>();
    check(make(&fresh->handle));
    close();
    shared_ = fresh.release();
    kind_ = (fs_flags(handle()) & FUSIONSET_FUSION) ? nodes::fusion : nodes::vector;
  }

  void close() noexcept {
    if (!shared_) return;
    fs_free(std::exchange(shared_->handle, nullptr));
    ++shared_->version;
    release(shared_);
  }

  size_type changed(u64 erased) noexcept {
    if (erased > 0) ++shared_->version;
    return erased;
  }

  size_type erase_keys(std::optional<u64> lo, std::optional<u64> hi) {
    u64 erased = 0;
    if (shared_ && lo && hi) check(fs_remove_range(shared_->handle, *lo, *hi, &erased));
    return changed(erased);
  }

  // Erases `n` of the `copies` of one key, starting at `first`.
  void erase_copies(place first, u64 n, u64 copies) noexcept {
    for (u64 i = 0; i < n; ++i) fs_remove(shared_->handle, first.key);
    ++shared_->version;
    if (n < copies) shared_->cuts.record(shared_->version, first, n);
  }

  template <class Query>
  std::optional<u64> ask(Query query, u64 argument) const noexcept {
    u64 key;
    return query(handle(), argument, &key) ? std::optional(key) : std::nullopt;
  }

  template <class Query>
  std::vector<std::optional<T>> ask_many(Query query, batch b, std::optional<T> if_keyless) const {
    std::vector<std::optional<T>> answers(b.keys.size());
    if (shared_) check(query(handle(), b.keys.data(), b.keys.size(), b.keys.data(), b.found.get()));
    for (std::size_t i = 0; i < answers.size(); ++i) {
      if (b.found[i]) answers[i] = decode<T>(b.keys[i]);
    }
    for (const std::size_t i : b.keyless) answers[i] = if_keyless;
    return answers;
  }

  std::optional<u64> succ_key(const bracket& at) const noexcept {
    return at.ceil ? ask(fs_succ, *at.ceil) : std::nullopt;
  }

  std::optional<u64> higher_key(const bracket& at) const noexcept {
    return at.floor ? ask(fs_higher, *at.floor) : ask(fs_succ, 0);
  }

  static std::optional<T> decoded(std::optional<u64> key) noexcept {
    return key ? std::optional(decode<T>(*key)) : std::nullopt;
  }

  // A rank that is negative or too large becomes one that no set has.
  template <class Rank>
  static u64 to_rank(Rank rank) {
    static_assert(std::is_integral_v<Rank>, "fusionset: a rank must be an integer");
    const bracket at = locate<u64>(rank);
    return at.exact() ? *at.floor : ~u64{0};
  }

  iterator iterator_to(std::optional<u64> key) const noexcept {
    return {shared_, key ? element(*key) : place{}};
  }

  place place_of(const iterator& it) const {
    if (it.c_.shared != shared_ && !it.c_.at.end) {
      throw std::invalid_argument("fusionset: the iterator belongs to another set");
    }
    return it.c_.now();
  }

  place place_at(u64 rank) const noexcept {
    const auto key = ask(fs_select, rank);
    return key ? element(*key, Multi ? rank - fs_rank(handle(), *key) : 0) : place{};
  }

  u64 rank_of(place at) const noexcept {
    if (at.end) return size();
    return fs_rank(handle(), at.key) + (Multi ? std::min(at.copy, fs_count(handle(), at.key)) : 0);
  }

  bool equals(const basic_set& other) const noexcept { return fs_equal(handle(), other.handle()); }

  template <class Operation>
  static Set combine(Operation operation, const Set& a, const Set& b) {
    Set result(a.kind_);  // While empty, it stands in for an operand that was moved from.
    const auto operand = [&](const Set& s) { return s.shared_ ? s.handle() : result.handle(); };
    result.adopt([&](fs_set** out) { return operation(operand(a), operand(b), out); });
    return result;
  }

  template <class Read>
  static Set restore(Read read) {
    Set result;
    result.adopt(read);
    if (((fs_flags(result.handle()) & FUSIONSET_MULTI) != 0) != Multi) {
      throw std::runtime_error(Multi ? "fusionset: a saved set cannot be loaded as a multiset"
                                     : "fusionset: a saved multiset cannot be loaded as a set");
    }
    relabel_loaded<T>(result.shared_->handle);
    return result;
  }

  static const char* c_path(const std::string& path) {
    if (path.find('\0') != std::string::npos) {
      throw std::invalid_argument("fusionset: the path contains a NUL");
    }
    return path.c_str();
  }

  state* shared_ = nullptr;  // NULL only after a move, which must not allocate.
  nodes kind_;
};

}  // namespace detail

// An ordered set of distinct numbers. Its members are those of detail::basic_set, above.
template <class T>
class set : public detail::basic_set<set<T>, T, false> {
 public:
  using detail::basic_set<set, T, false>::basic_set;
  using detail::basic_set<set, T, false>::operator=;
};

// An ordered set that keeps duplicates. Sizes, ranks and ranges count every copy.
template <class T>
class multiset : public detail::basic_set<multiset<T>, T, true> {
 public:
  using detail::basic_set<multiset, T, true>::basic_set;
  using detail::basic_set<multiset, T, true>::operator=;
};

}  // namespace fusionset

#undef FUSIONSET_DETAIL_INLINE
#undef FUSIONSET_DETAIL_NOINLINE
#undef FUSIONSET_DETAIL_LIKELY

#endif  // C++17
#endif  // FUSIONSET_HPP
