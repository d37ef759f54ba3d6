// Part of <fusionset.hpp>: read_only, the type of a snapshot or a view.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_READ_ONLY_HPP
#define FUSIONSET_READ_ONLY_HPP

#include "handle_owner.hpp"

namespace fusionset {
namespace detail {

template <class Derived, class Reader>
class handle_writer;

template <class Traits>
class frozen_reader;

template <class Derived, class Reader>
Reader deduce_reader(const handle_writer<Derived, Reader>*);

}  // namespace detail

// The base class of both a Container and its snapshots, which has the const members. Take a
// `const readable<Container>&` to accept either. Use it only as a reference.
template <class Container>
using readable = decltype(detail::deduce_reader(std::declval<Container*>()));

// Contents that never change, as a Container's snapshot(), view() or open() returns them. Container
// is a set, a multiset, a map or a leaderboard. This class has its const members and its member
// types, and can stand on either side of a comparison, and of |, &, - and ^.
//
// Any number of threads may read it at once, and any one may destroy it, whatever another thread is
// doing to the container. It may outlive the container.
template <class Container>
class read_only : public readable<Container> {
  using base = readable<Container>;
  using api = typename detail::traits_of<base>::api;

 public:
  // Makes an empty one, to assign to later.
  read_only() noexcept : base(nodes::vector) {}

  // A move leaves `other` empty, and its iterators and cursors follow the elements. There is no
  // copy: to share a snapshot, move it into a std::shared_ptr.
  read_only(read_only&& other) noexcept = default;

  read_only& operator=(read_only&& other) noexcept {
    read_only old(std::move(other));
    base::swap_handles(*this, old);
    return *this;
  }

  ~read_only() { this->end_handle(api::release); }

  // Returns an independent, writable container with the same elements and kind of node. It takes
  // O(n) time. Throws std::runtime_error on a lazy view that fails check().
  Container clone() const {
    base copy(*this);
    base::label_keys(copy);
    Container result;
    base::swap_handles(result, copy);
    return result;
  }

 private:
  friend class detail::handle_writer<Container, base>;
  friend class detail::frozen_reader<detail::traits_of<base>>;

  // Owns the const handle that `make(&new_handle)` creates. `make` returns a C status.
  template <class Make>
  read_only(nodes kind, Make make) : base(kind) {
    this->template adopt_handle<const typename api::handle>(make);
  }
};

}  // namespace fusionset

#endif  // FUSIONSET_READ_ONLY_HPP
