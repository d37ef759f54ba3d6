// Part of <fusionset.hpp>: how every container is copied, moved, measured and saved.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_HANDLE_OWNER_HPP
#define FUSIONSET_HANDLE_OWNER_HPP

#include <utility>
#include <vector>

#include "control_block.hpp"
#include "errors.hpp"
#include "labels.hpp"

namespace fusionset {

// How a set or a map searches its nodes. The paper's fusion nodes give the same answers as the
// default vector nodes, more slowly and in more memory.
enum class nodes { vector, fusion };

namespace detail {

// Owns the C handle of a `Derived`, whose `accept_loaded` may refuse what was saved.
template <class Derived, class Traits>
class handle_owner {
  using api = typename Traits::api;
  using handle_type = typename api::handle;
  static_assert(is_key_type<typename Traits::key_type>,
                "fusionset: a key or score must be float, double or an integer of up to 64 bits");

 public:
  using size_type = std::uint64_t;

  bool empty() const noexcept { return size() == 0; }
  size_type size() const noexcept { return api::len(handle()); }
  size_type max_size() const noexcept { return sign_bit - 1; }

  // The bytes that the C library holds for it.
  std::size_t memory_usage() const noexcept { return api::memory_usage(handle()); }

  // Whether every internal invariant holds, in linear time.
  bool check() const noexcept { return api::check(handle()); }

  void clear() noexcept {
    if (!control_) return;
    api::clear(mutable_handle());
    mark_changed();
  }

  void swap(handle_owner& other) noexcept {
    std::swap(control_, other.control_);
    std::swap(node_kind_, other.node_kind_);
  }

  friend void swap(Derived& a, Derived& b) noexcept { a.swap(b); }

  // ---- Saving, in the C library's format, labelled with the type of the keys ----

  std::vector<std::uint8_t> serialize() const {
    if (!control_) return handle_owner(node_kind_).serialize();
    std::vector<std::uint8_t> bytes(api::serialized_size(handle()));
    check_status(api::serialize(handle(), bytes.data(), bytes.size()));
    return bytes;
  }

  // Replaces the file atomically.
  void save(const std::string& path) const {
    if (!control_) return handle_owner(node_kind_).save(path);
    check_status(api::save(handle(), c_path(path)), path.c_str());
  }

  // This and load throw std::runtime_error if the bytes are damaged, hold another kind of
  // container, are labelled as another type, or hold a number that its type cannot. An unsigned
  // type takes the raw keys of any.
  static Derived deserialize(const void* bytes, std::size_t size) {
    const auto* buffer = static_cast<const std::uint8_t*>(bytes);
    return load_with([&](auto out) { return api::deserialize(buffer, size, nullptr, out); });
  }

  static Derived load(const std::string& path) {
    return load_with([&](auto out) {
      return check_status(api::load(c_path(path), nullptr, out), path.c_str());
    });
  }

 protected:
  explicit handle_owner(nodes kind) : node_kind_(kind) { ensure_handle(); }

  handle_owner(const handle_owner& other) : node_kind_(other.node_kind_) {
    if (other.control_) adopt_handle([&](auto out) { return api::clone(other.handle(), out); });
  }

  // Leaves `other` empty and usable. Its iterators follow the keys.
  handle_owner(handle_owner&& other) noexcept
      : control_(std::exchange(other.control_, nullptr)), node_kind_(other.node_kind_) {}

  handle_owner& operator=(const handle_owner& other) {
    if (this != &other) handle_owner(other).swap(*this);
    return *this;
  }

  handle_owner& operator=(handle_owner&& other) noexcept {
    handle_owner(std::move(other)).swap(*this);
    return *this;
  }

  ~handle_owner() { destroy_handle(); }

  // NULL after a move, which the C library reads as empty.
  const handle_type* handle() const noexcept {
    return control_ ? static_cast<const handle_type*>(control_->handle) : nullptr;
  }

  // For a removal, which then finds nothing.
  handle_type* mutable_handle() noexcept { return const_cast<handle_type*>(handle()); }

  handle_type* ensure_handle() {
    if (!control_) {
      const std::uint32_t flags = node_kind_ == nodes::fusion ? FUSIONSET_FUSION : 0;
      adopt_handle([&](auto out) { return api::create(flags, out); });
      api::label_keys(mutable_handle(), label_of<typename Traits::key_type>);
    }
    return mutable_handle();
  }

  // Tells the iterators, if `count` elements have changed, and passes that on.
  u64 mark_changed(u64 count = 1) noexcept {
    if (count > 0) control_->version = control_->version + 1;
    return count;
  }

  // For a call that may change only a value, or fail half way. The iterators are told first.
  handle_type* begin_change() {
    ensure_handle();
    mark_changed();
    return mutable_handle();
  }

  // Takes over the handle that `make` writes, and drops the old one.
  template <class Make>
  void adopt_handle(Make make) {
    std::unique_ptr<control_block, decltype(&control_block_pool::release)> block(
        control_block_pool::acquire(), control_block_pool::release);
    if (api::payload == payload_kind::copy_index) block->erasures = std::make_unique<erase_log>();
    handle_type* new_handle = nullptr;
    check_status(make(&new_handle));
    block->handle = new_handle;
    destroy_handle();
    control_ = block.release();
  }

  template <class Read>
  static Derived load_with(Read read) {
    Derived result;
    result.adopt_handle(read);
    result.finish_load();
    relabel_loaded<typename Traits::key_type, api>(result.mutable_handle());
    return result;
  }

  void finish_load() noexcept {}

  control_block* control_ = nullptr;  // NULL only after a move, which must not allocate.
  nodes node_kind_;

 private:
  void destroy_handle() noexcept {
    if (!control_) return;
    api::destroy(mutable_handle());
    control_block_pool::release(control_);
  }
};

}  // namespace detail
}  // namespace fusionset

#endif  // FUSIONSET_HANDLE_OWNER_HPP
