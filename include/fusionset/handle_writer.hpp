// Part of <fusionset.hpp>: the first class of every container that can change it. It provides the
// operations on a whole container: assigning, clearing, taking snapshots and loading.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_HANDLE_WRITER_HPP
#define FUSIONSET_HANDLE_WRITER_HPP

#include "read_only.hpp"

namespace fusionset::detail {

// Derived is the public container class, and Reader is the class with its reading members.
template <class Derived, class Reader>
class handle_writer : public Reader {
  using api = typename traits_of<Reader>::api;
  using handle_type = typename api::handle;

 public:
  // Erases every element.
  void clear() noexcept {
    if (!control_) return;
    api::clear(this->mutable_handle());
    mark_changed();
  }

  // Exchanges the contents of two containers. Iterators follow their elements.
  void swap(handle_writer& other) noexcept { Reader::swap_handles(*this, other); }

  friend void swap(Derived& a, Derived& b) noexcept { a.swap(b); }

  // Returns the contents as they are now, in constant time. Later changes to the container do not
  // affect the result. This call needs exclusive access, as a change does, but leaves iterators and
  // cursors valid. While the snapshot lives, any change but clear() may throw std::bad_alloc, even
  // an erasure. Throws std::runtime_error on a set with nodes::worst_case.
  [[nodiscard]] read_only<Derived> snapshot() {
    if (this->node_kind_ == nodes::worst_case) {
      throw_exception<std::runtime_error>(
          "fusionset: a set with nodes::worst_case has no snapshots; copy it instead");
    }
    handle_type* const source = this->ensure_handle();
    this->may_have_snapshots_ = true;
    return {this->node_kind_, [&](const handle_type** out) { return api::snapshot(source, out); }};
  }

  // Makes a container from the `size` bytes that serialize() returned. Throws std::runtime_error if
  // they are damaged, hold another kind of container, are labelled with another key type, or hold a
  // number that does not fit. An unsigned key type accepts any label, and reads the raw keys.
  static Derived deserialize(const void* bytes, std::size_t size) {
    const auto* buffer = static_cast<const std::uint8_t*>(bytes);
    return load_with([&](auto out) { return api::deserialize(buffer, size, nullptr, out); });
  }

  // Makes a container from a file that save() wrote. Throws std::system_error if the file cannot be
  // read. Throws std::runtime_error if it is damaged, holds another kind of container, is labelled
  // with another key type, or holds a number that does not fit. An unsigned key type accepts any
  // label, and reads the raw keys.
  static Derived load(const std::string& path) {
    return load_with([&](auto out) {
      return check_status(api::load(c_path(path), nullptr, out), path.c_str());
    });
  }

 protected:
  using Reader::control_;

  explicit handle_writer(nodes kind) : Reader(kind) { this->ensure_handle(); }

  handle_writer(const handle_writer&) = default;
  handle_writer(handle_writer&&) noexcept = default;
  ~handle_writer() = default;

  handle_writer& operator=(const handle_writer& other) {
    if (this != &other) handle_writer(other).swap(*this);
    return *this;
  }

  handle_writer& operator=(handle_writer&& other) noexcept {
    handle_writer(std::move(other)).swap(*this);
    return *this;
  }

  // If `count` elements changed and that is not 0, increases the version so that iterators discard
  // what they have read ahead. Returns `count`.
  u64 mark_changed(u64 count = 1) noexcept {
    if (count > 0) control_->version = control_->version + 1;
    return count;
  }

  // Takes the results of a C call that erases many elements. Returns `erased`, or throws if
  // `status` is an error. A call that fails may have erased some, so the version increases first.
  u64 finish_erasing(std::int32_t status, u64 erased) {
    mark_changed(erased);
    check_status(status);
    return erased;
  }

  // Increases the version in advance, and returns a handle that is not null. This is for C calls
  // whose result does not show whether they changed anything: those that may replace only a value,
  // or fail half way.
  handle_type* begin_change() {
    this->ensure_handle();
    mark_changed();
    return this->mutable_handle();
  }

  // Makes a container from the handle that `read` creates, and checks that it holds the right
  // types.
  template <class Read>
  static Derived load_with(Read read) {
    Derived result;
    result.adopt_handle(read);
    result.finish_load();
    check_label<typename traits_of<Reader>::key_type, api>(Reader::handle_of(result));
    Reader::label_keys(result);
    return result;
  }

  // Derived may hide this with a version that inspects a loaded container, and throws to reject it.
  void finish_load() noexcept {}
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_HANDLE_WRITER_HPP
