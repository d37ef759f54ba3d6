// Part of <fusionset.hpp>: the base class of every container and snapshot. It owns the C handle,
// and provides the size and saving.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_HANDLE_OWNER_HPP
#define FUSIONSET_HANDLE_OWNER_HPP

#include <utility>
#include <vector>

#include "control_block.hpp"
#include "errors.hpp"
#include "labels.hpp"

namespace fusionset {

// How a set or a map searches within a tree node. `vector`, the default, uses SIMD instructions.
// `fusion` uses the dynamic fusion nodes of Patrascu and Thorup's paper, which give the same
// answers more slowly and in more memory. `worst_case` puts those nodes in that paper's
// weight-balanced tree, where no call on one key rebuilds a node. Only a set can use it: a multiset
// or a map throws std::invalid_argument.
enum class nodes { vector, fusion, worst_case };

namespace detail {

// iterator.hpp describes Traits.
template <class Traits>
class handle_owner {
  using api = typename Traits::api;
  using handle_type = typename api::handle;
  static_assert(is_key_type<typename Traits::key_type>,
                "fusionset: a key or score must be float, double or an integer of up to 64 bits");

 public:
  using size_type = std::uint64_t;

  bool empty() const noexcept { return size() == 0; }

  // Returns the number of elements in constant time. Every copy in a multiset counts.
  size_type size() const noexcept { return api::len(handle()); }

  // Returns the greatest possible size, 2^63 - 1.
  size_type max_size() const noexcept { return sign_bit - 1; }

  // Returns how many bytes the C library has allocated for this container. That includes what its
  // snapshots hold, so a snapshot reports only the size of its handle, as a view does.
  std::size_t memory_usage() const noexcept { return api::memory_usage(handle()); }

  // Returns whether every internal invariant holds. It takes O(n) time, or O(n log n) on a board.
  // On a view, it checks every byte.
  bool check() const noexcept { return api::check(handle()); }

  // Returns the container as bytes in the C library's format, labelled with the type of the keys.
  std::vector<std::uint8_t> serialize() const {
    if (!control_) return make_empty().serialize();
    std::vector<std::uint8_t> bytes(api::serialized_size(handle()));
    if (bytes.empty()) throw_status(FUSIONSET_ERR_CORRUPT, nullptr);  // It is a damaged lazy view.
    check_status(api::serialize(handle(), bytes.data(), bytes.size()));
    return bytes;
  }

  // Writes the bytes of serialize() to a file, replacing any old file atomically. Throws
  // std::system_error if the file cannot be written.
  void save(const std::string& path) const {
    if (!control_) return make_empty().save(path);
    check_status(api::save(handle(), c_path(path)), path.c_str());
  }

 protected:
  // Makes an owner that has no handle yet.
  explicit handle_owner(nodes kind) noexcept : node_kind_(kind) {}

  handle_owner(const handle_owner& other) : node_kind_(other.node_kind_) {
    if (other.control_) adopt_handle([&](auto out) { return api::clone(other.handle(), out); });
  }

  // Leaves `other` empty and usable. Its iterators follow the elements into this container.
  handle_owner(handle_owner&& other) noexcept
      : control_(std::exchange(other.control_, nullptr)),
        node_kind_(other.node_kind_),
        may_have_snapshots_(std::exchange(other.may_have_snapshots_, false)) {}

  // Deleted, so that no assignment through a base class can turn a snapshot into a container.
  handle_owner& operator=(const handle_owner&) = delete;

  ~handle_owner() { end_handle(api::destroy); }

  static void swap_handles(handle_owner& a, handle_owner& b) noexcept {
    std::swap(a.control_, b.control_);
    std::swap(a.node_kind_, b.node_kind_);
    std::swap(a.may_have_snapshots_, b.may_have_snapshots_);
  }

  // Returns the C handle, or null after a move. C functions that cannot fail treat null as empty.
  const handle_type* handle() const noexcept {
    return control_ ? static_cast<const handle_type*>(control_->handle) : nullptr;
  }

  // Returns the handle of an operand, which may be a container or a snapshot.
  static const handle_type* handle_of(const handle_owner& other) noexcept { return other.handle(); }

  // Returns the C handle, or null after a move. Removals use this, since they have nothing to
  // remove from a moved-from container.
  handle_type* mutable_handle() noexcept { return const_cast<handle_type*>(handle()); }

  // Returns the C handle, after creating an empty container if there is none.
  handle_type* ensure_handle() {
    if (!control_) {
      const std::uint32_t flags = node_kind_ == nodes::fusion       ? FUSIONSET_FUSION
                                  : node_kind_ == nodes::worst_case ? FUSIONSET_WORST_CASE
                                                                    : 0;
      adopt_handle([&](auto out) {
        const std::int32_t status = api::create(flags, out);
        if (status == FUSIONSET_ERR_ARGUMENT) {
          throw_exception("fusionset: nodes::worst_case is for a set, not a multiset or a map");
        }
        return status;
      });
      label_keys(*this);
    }
    return mutable_handle();
  }

  // Labels a writable container with its key type. A view keeps the label of its file, so a
  // container that is made from one needs this too.
  static void label_keys(handle_owner& owner) noexcept {
    api::label_keys(owner.mutable_handle(), label_of<typename Traits::key_type>);
  }

  // Calls `make(&new_handle)`, which returns a C status. On success the new handle replaces the old
  // one, which is freed. On failure this throws and changes nothing. For a snapshot or a view,
  // Handle is const.
  template <class Handle = handle_type, class Make>
  void adopt_handle(Make make) {
    std::unique_ptr<control_block, decltype(&control_block_pool::release)> block(
        control_block_pool::acquire(), control_block_pool::release);
    if (api::payload == payload_kind::copy_index) block->erasures = std::make_unique<erase_log>();
    Handle* new_handle = nullptr;
    check_status(make(&new_handle));
    block->handle = const_cast<handle_type*>(new_handle);
    end_handle(api::destroy);
    control_ = block.release();
  }

  // Passes the handle, if there is one, to the C function that ends it, and detaches the iterators.
  template <class End>
  void end_handle(End end) noexcept {
    if (!control_) return;
    end(mutable_handle());
    control_block_pool::release(std::exchange(control_, nullptr));
  }

  // Null only after a move, because a move must not allocate a new block. A snapshot has a block of
  // its own, so its readers share no state of this layer with the writer.
  control_block* control_ = nullptr;
  nodes node_kind_;
  bool may_have_snapshots_ = false;  // Whether a snapshot was ever taken of this handle.

 private:
  template <class, class>
  friend class equality_operators;
  template <class, class>
  friend class algebra_operators;

  handle_owner make_empty() const {
    handle_owner result(node_kind_);
    result.ensure_handle();
    return result;
  }
};

template <class Traits>
Traits deduce_traits(const handle_owner<Traits>*);

// The Traits of a class that inherits from handle_owner.
template <class Owner>
using traits_of = decltype(detail::deduce_traits(std::declval<Owner*>()));

}  // namespace detail
}  // namespace fusionset

#endif  // FUSIONSET_HANDLE_OWNER_HPP
