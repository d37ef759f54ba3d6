// Tests that a program can take the address of each released member that is neither a template nor
// overloaded. Adding an overload to one of them would stop such a program from compiling.

#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "harness.hpp"

// Asserts that `&C::name` needs no cast, and converts to a pointer to a member of C of that type.
#define ASSERT_MEMBER(C, name, ...) \
  static_assert(std::is_convertible_v<decltype(&C::name), member_of<C, __VA_ARGS__>>)

namespace {

template <class C, class Type>
using member_of = Type C::*;

template <class It, class Reverse>
constexpr bool has_iterator_members() {
  ASSERT_MEMBER(It, operator=, It&(It) noexcept);
  ASSERT_MEMBER(It, operator*, typename It::reference() const);
  ASSERT_MEMBER(Reverse, operator*, typename It::reference() const);
  ASSERT_MEMBER(Reverse, base, It() const noexcept);
  return true;
}

template <class C>
constexpr bool has_container_members() {
  using iterator = typename C::iterator;
  using reverse_iterator = typename C::reverse_iterator;
  ASSERT_MEMBER(C, begin, iterator() const noexcept);
  ASSERT_MEMBER(C, end, iterator() const noexcept);
  ASSERT_MEMBER(C, cbegin, iterator() const noexcept);
  ASSERT_MEMBER(C, cend, iterator() const noexcept);
  ASSERT_MEMBER(C, rbegin, reverse_iterator() const noexcept);
  ASSERT_MEMBER(C, rend, reverse_iterator() const noexcept);
  ASSERT_MEMBER(C, crbegin, reverse_iterator() const noexcept);
  ASSERT_MEMBER(C, crend, reverse_iterator() const noexcept);
  ASSERT_MEMBER(C, min, std::optional<typename C::value_type>() const noexcept);
  ASSERT_MEMBER(C, max, std::optional<typename C::value_type>() const noexcept);
  ASSERT_MEMBER(C, empty, bool() const noexcept);
  ASSERT_MEMBER(C, size, std::uint64_t() const noexcept);
  ASSERT_MEMBER(C, max_size, std::uint64_t() const noexcept);
  ASSERT_MEMBER(C, memory_usage, std::size_t() const noexcept);
  ASSERT_MEMBER(C, check, bool() const noexcept);
  ASSERT_MEMBER(C, clear, void() noexcept);
  ASSERT_MEMBER(C, serialize, std::vector<std::uint8_t>() const);
  ASSERT_MEMBER(C, save, void(const std::string&) const);
  static_assert(std::is_same_v<decltype(&C::deserialize), C (*)(const void*, std::size_t)>);
  static_assert(std::is_same_v<decltype(&C::load), C (*)(const std::string&)>);
  // The parameter of swap is a base class, which a program cannot name.
  static_assert(std::is_nothrow_invocable_v<decltype(&C::swap), C&, C&>);
  return has_iterator_members<iterator, reverse_iterator>();
}

template <class Set>
constexpr bool has_set_members() {
  ASSERT_MEMBER(Set, key_comp, std::less<int>() const);
  ASSERT_MEMBER(Set, value_comp, std::less<int>() const);
  ASSERT_MEMBER(Set, node_kind, fusionset::nodes() const noexcept);
  ASSERT_MEMBER(Set, shrink_to_fit, void());
  ASSERT_MEMBER(Set, is_subset, bool(const Set&) const noexcept);
  ASSERT_MEMBER(Set, is_superset, bool(const Set&) const noexcept);
  ASSERT_MEMBER(Set, is_disjoint, bool(const Set&) const noexcept);
  ASSERT_MEMBER(Set, operator|=, Set&(const Set&));
  ASSERT_MEMBER(Set, operator&=, Set&(const Set&));
  ASSERT_MEMBER(Set, operator-=, Set&(const Set&));
  ASSERT_MEMBER(Set, operator^=, Set&(const Set&));
  return has_container_members<Set>();
}

using int_map = fusionset::map<int, int>;

static_assert(has_set_members<int_set>() && has_set_members<int_multiset>());
static_assert(has_container_members<int_map>());
static_assert(has_container_members<fusionset::leaderboard<int>>());
ASSERT_MEMBER(int_multiset, distinct, std::uint64_t() const noexcept);
ASSERT_MEMBER(int_map, key_comp, std::less<int>() const);

}  // namespace
