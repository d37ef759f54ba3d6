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
template <class Derived, class Kind>
class owner {
  using calls = typename Kind::calls;
  using handle_type = typename calls::handle;
  static_assert(is_key_type<typename Kind::key_type>,
                "fusionset: a key or score must be float, double or an integer of up to 64 bits");

 public:
  using size_type = std::uint64_t;

  bool empty() const noexcept { return size() == 0; }
  size_type size() const noexcept { return calls::len(handle()); }
  size_type max_size() const noexcept { return sign_bit - 1; }

  // The bytes that the C library holds for it.
  std::size_t memory_usage() const noexcept { return calls::memory_usage(handle()); }

  // Whether every internal invariant holds, in linear time.
  bool check() const noexcept { return calls::is_sound(handle()); }

  void clear() noexcept {
    if (!shared_) return;
    calls::clear(existing());
    changed();
  }

  void swap(owner& other) noexcept {
    std::swap(shared_, other.shared_);
    std::swap(kind_, other.kind_);
  }

  friend void swap(Derived& a, Derived& b) noexcept { a.swap(b); }

  // ---- Saving, in the C library's format, labelled with the type of the keys ----

  std::vector<std::uint8_t> serialize() const {
    if (!shared_) return owner(kind_).serialize();
    std::vector<std::uint8_t> bytes(calls::serialized_size(handle()));
    require(calls::serialize(handle(), bytes.data(), bytes.size()));
    return bytes;
  }

  // Replaces the file atomically.
  void save(const std::string& path) const {
    if (!shared_) return owner(kind_).save(path);
    require(calls::save(handle(), c_path(path)), path.c_str());
  }

  // This and load throw std::runtime_error if the bytes are damaged, hold another kind of
  // container, are labelled as another type, or hold a number that its type cannot. An unsigned
  // type takes the raw keys of any.
  static Derived deserialize(const void* bytes, std::size_t size) {
    const auto* buffer = static_cast<const std::uint8_t*>(bytes);
    return restore([&](auto out) { return calls::deserialize(buffer, size, nullptr, out); });
  }

  static Derived load(const std::string& path) {
    return restore([&](auto out) {
      return require(calls::load(c_path(path), nullptr, out), path.c_str());
    });
  }

 protected:
  explicit owner(nodes kind) : kind_(kind) { writable(); }

  owner(const owner& other) : kind_(other.kind_) {
    if (other.shared_) adopt([&](auto out) { return calls::clone(other.handle(), out); });
  }

  // Leaves `other` empty and usable. Its iterators follow the keys.
  owner(owner&& other) noexcept
      : shared_(std::exchange(other.shared_, nullptr)), kind_(other.kind_) {}

  owner& operator=(const owner& other) {
    if (this != &other) owner(other).swap(*this);
    return *this;
  }

  owner& operator=(owner&& other) noexcept {
    owner(std::move(other)).swap(*this);
    return *this;
  }

  ~owner() { close(); }

  // NULL after a move, which the C library reads as empty.
  const handle_type* handle() const noexcept {
    return shared_ ? static_cast<const handle_type*>(shared_->handle) : nullptr;
  }

  // For a removal, which then finds nothing.
  handle_type* existing() noexcept { return const_cast<handle_type*>(handle()); }

  handle_type* writable() {
    if (!shared_) {
      const std::uint32_t flags = kind_ == nodes::fusion ? FUSIONSET_FUSION : 0;
      adopt([&](auto out) { return calls::create(flags, out); });
      calls::label_keys(existing(), label_of<typename Kind::key_type>);
    }
    return existing();
  }

  // Tells the iterators, if `count` elements have changed, and passes that on.
  u64 changed(u64 count = 1) noexcept {
    if (count > 0) shared_->version = shared_->version + 1;
    return count;
  }

  // For a call that may change only a value, or fail half way. The iterators are told first.
  handle_type* changing() {
    writable();
    changed();
    return existing();
  }

  // Takes over the handle that `make` writes, and drops the old one.
  template <class Make>
  void adopt(Make make) {
    std::unique_ptr<state, decltype(&spare_states::give)> fresh(spare_states::take(),
                                                                spare_states::give);
    if (calls::extras == extra::copy) fresh->cuts = std::make_unique<cut_log>();
    handle_type* made = nullptr;
    require(make(&made));
    fresh->handle = made;
    close();
    shared_ = fresh.release();
  }

  template <class Read>
  static Derived restore(Read read) {
    Derived result;
    result.adopt(read);
    result.accept_loaded();
    relabel_loaded<typename Kind::key_type, calls>(result.existing());
    return result;
  }

  void accept_loaded() noexcept {}

  state* shared_ = nullptr;  // NULL only after a move, which must not allocate.
  nodes kind_;

 private:
  void close() noexcept {
    if (!shared_) return;
    calls::destroy(existing());
    spare_states::give(shared_);
  }
};

}  // namespace detail
}  // namespace fusionset

#endif  // FUSIONSET_HANDLE_OWNER_HPP
