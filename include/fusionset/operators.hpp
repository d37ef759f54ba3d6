// Part of <fusionset.hpp>: the operators that take two containers and change neither.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A container inherits each class here twice. With the reader class as Operand, the operators take
// any mix of containers and snapshots. With the container itself, they also take what converts to
// a container, such as a std::initializer_list.

#ifndef FUSIONSET_OPERATORS_HPP
#define FUSIONSET_OPERATORS_HPP

#include <algorithm>
#if __cplusplus >= 202002L
#include <compare>
#endif

#include "handle_owner.hpp"

namespace fusionset::detail {

// Two containers are equal if they hold equal elements, whichever kind of node they use.
template <class Operand, class Traits>
class equality_operators {
  static constexpr bool is_set = std::is_same_v<typename Traits::api::handle, fs_set>;

  friend bool operator==(const Operand& a, const Operand& b) noexcept(is_set) {
    return are_equal(a, b);
  }
  friend bool operator!=(const Operand& a, const Operand& b) noexcept(is_set) { return !(a == b); }

  static bool are_equal(const Operand& a, const Operand& b) {
    if constexpr (is_set) {
      return fs_equal(handle_owner<Traits>::handle_of(a), handle_owner<Traits>::handle_of(b));
    } else {
      return a.size() == b.size() && std::equal(a.begin(), a.end(), b.begin(), b.end());
    }
  }
};

// Containers are ordered lexicographically by their elements, like the standard ones.
template <class Operand, class Traits>
class ordering_operators {
  friend bool operator<(const Operand& a, const Operand& b) {
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
  }
  friend bool operator>(const Operand& a, const Operand& b) { return b < a; }
  friend bool operator<=(const Operand& a, const Operand& b) { return !(b < a); }
  friend bool operator>=(const Operand& a, const Operand& b) { return !(a < b); }

#if __cplusplus >= 202002L
  template <std::three_way_comparable Value = typename Traits::value_type>
  friend std::compare_three_way_result_t<Value> operator<=>(const Operand& a, const Operand& b) {
    const auto [x, y] = std::mismatch(a.begin(), a.end(), b.begin(), b.end());
    if (x == a.end() || y == b.end()) return a.size() <=> b.size();
    return *x <=> *y;
  }
#endif
};

// These return the union, the intersection, the difference and the symmetric difference as a new
// Set, with the node kind of `a`. Copies combine as in std::set_union and the related algorithms.
template <class Operand, class Set>
class algebra_operators {
  friend Set operator|(const Operand& a, const Operand& b) { return combine(fs_union, a, b); }
  friend Set operator&(const Operand& a, const Operand& b) {
    return combine(fs_intersection, a, b);
  }
  friend Set operator-(const Operand& a, const Operand& b) { return combine(fs_difference, a, b); }
  friend Set operator^(const Operand& a, const Operand& b) {
    return combine(fs_symmetric_difference, a, b);
  }

  template <class Operation, class Traits>
  static Set combine(Operation operation, const handle_owner<Traits>& a,
                     const handle_owner<Traits>& b) {
    Set result(a.node_kind_);
    handle_owner<Traits>& owner = result;
    // A moved-from operand has no handle, so the still empty result stands in for it.
    const fs_set* const left = (a.handle() ? a : owner).handle();
    const fs_set* const right = (b.handle() ? b : owner).handle();
    owner.adopt_handle([&](fs_set** out) { return operation(left, right, out); });
    handle_owner<Traits>::label_keys(owner);
    return result;
  }
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_OPERATORS_HPP
