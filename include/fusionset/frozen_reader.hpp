// Part of <fusionset.hpp>: writing frozen files and opening views of them, which sets, multisets,
// maps and their read_only forms can do, but leaderboards cannot.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_FROZEN_READER_HPP
#define FUSIONSET_FROZEN_READER_HPP

#include "container_reader.hpp"
#include "read_only.hpp"

namespace fusionset {

// How much of a frozen file `view` and `open` check. `full`, the default, checks every byte. `lazy`
// checks the header, the size and that the numbers fit their types, and the view's check() does the
// rest. It takes O(log n) time, or O(n) for float keys or for values of under 8 bytes.
//
// If a lazy view is damaged, its answers mean nothing. But no call crashes, and every loop over its
// iterators or cursors ends. Cloning, saving, freezing or combining it throws std::runtime_error.
enum class validation : std::uint32_t { full = 0, lazy = FUSIONSET_LAZY };

namespace detail {

// Besides what iterator.hpp describes, Traits has `container_type`, which is the public class, and
// `check_contents(handle)`, which throws if a view's contents do not suit that class.
template <class Traits>
class frozen_reader : public container_reader<Traits> {
  using base = container_reader<Traits>;
  using api = typename Traits::api;
  using handle_type = typename api::handle;
  using container_type = typename Traits::container_type;
  using view_type = read_only<container_type>;
  static constexpr bool is_map = api::payload == payload_kind::value;

 public:
  // Returns the exact number of bytes that freeze() returns, in O(n) time.
  std::size_t frozen_size() const {
    if (!this->handle()) return container_type().frozen_size();
    std::size_t size = 0;
    check_status(api::frozen_size(this->handle(), &size));
    return size;
  }

  // Returns the container as bytes in the frozen format, which view() queries where they lie.
  std::vector<std::uint8_t> freeze() const {
    if (!this->handle()) return container_type().freeze();
    std::vector<std::uint8_t> bytes(frozen_size());
    check_status(api::freeze(this->handle(), bytes.data(), bytes.size()));
    return bytes;
  }

  // Writes the bytes of freeze() to a file, for open(). It replaces any old file atomically, so
  // views of that keep their answers. Throws std::system_error if the file cannot be written.
  void save_frozen(const std::string& path) const {
    if (!this->handle()) return container_type().save_frozen(path);
    check_status(api::save_frozen(this->handle(), c_path(path)), path.c_str());
  }

  // Returns a view of the `size` bytes that freeze() returned, which need not be aligned. THE VIEW
  // BORROWS THE BYTES, SO THEY MUST STAY ALIVE AND UNCHANGED FOR AS LONG AS IT LIVES.
  //
  // Throws std::runtime_error if they are damaged, hold another kind of container, are labelled
  // with another key type, or hold a number that does not fit. An unsigned key type accepts any
  // label, and reads the raw keys.
  [[nodiscard]] static view_type view(const void* bytes, std::size_t size,
                                      validation how = validation::full) {
    const auto* buffer = static_cast<const std::uint8_t*>(bytes);
    return make_view(how, nullptr, [&](auto calls, std::uint32_t flags, auto out) {
      return calls.view(buffer, size, flags, nullptr, out);
    });
  }

  // Does the same with the bytes of a vector, which must outlive the view and stay unchanged.
  [[nodiscard]] static view_type view(const std::vector<std::uint8_t>& bytes,
                                      validation how = validation::full) {
    return view(bytes.data(), bytes.size(), how);
  }

  // Deleted, because a temporary vector would not outlive its view. Keep it in a variable.
  static view_type view(const std::vector<std::uint8_t>&&, validation = validation::full) = delete;

  // Maps a file that save_frozen() wrote, and returns a view of it. Processes that open the same
  // file share its pages. NOTHING MAY WRITE TO THE FILE OR TRUNCATE IT WHILE THE VIEW LIVES.
  // Deleting it is safe, and so is replacing it with save_frozen().
  //
  // Throws std::system_error if the file cannot be read, and otherwise what view() throws.
  [[nodiscard]] static view_type open(const std::string& path, validation how = validation::full) {
    const char* const name = c_path(path);
    return make_view(how, name, [&](auto calls, std::uint32_t flags, auto out) {
      return calls.open(name, flags, nullptr, out);
    });
  }

 protected:
  using base::base;

 private:
  // `read(calls, flags, &new_handle)` opens the input with the C function of `calls`, which is a
  // set_api or a map_api. `path` is the file to name in a message, or null.
  template <class Read>
  static view_type make_view(validation how, const char* path, Read read) {
    view_type result(nodes::vector, [&](const handle_type** out) {
      const std::int32_t status = read(api{}, static_cast<std::uint32_t>(how), out);
      if (status == FUSIONSET_ERR_FORMAT) throw_wrong_format(path, read);
      return check_status(status, path);
    });
    result.control_->is_lazy_view = how == validation::lazy;
    Traits::check_contents(result.handle());
    check_label<typename Traits::key_type, api>(result.handle());
    return result;
  }

  // The C library has one status for a frozen file of the other kind and for a foreign file. A lazy
  // open as the other kind tells them apart.
  template <class Read>
  [[noreturn]] static void throw_wrong_format(const char* path, Read read) {
    using other_api = std::conditional_t<is_map, set_api<false>, map_api>;
    const typename other_api::handle* other = nullptr;
    const bool is_other_kind = read(other_api{}, FUSIONSET_LAZY, &other) != FUSIONSET_ERR_FORMAT;
    other_api::release(other);
    const char* const why = !is_other_kind ? "the data is not frozen; if save or serialize wrote "
                                             "it, read it with load or deserialize"
                            : is_map       ? "a frozen set or multiset cannot be opened as a map"
                                           : "a frozen map cannot be opened as a set or multiset";
    throw_exception<std::runtime_error>(message_prefix(path) + ": " + why);
  }
};

}  // namespace detail
}  // namespace fusionset

#endif  // FUSIONSET_FROZEN_READER_HPP
