// Internal to <fusionset.hpp>: throws every exception, and turns the C library's error statuses
// into exceptions. In a program without exceptions, it prints the message and aborts instead.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_ERRORS_HPP
#define FUSIONSET_ERRORS_HPP

#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <stdexcept>
#include <string>
#include <system_error>

#include "../fusionset.h"
#include "compiler_hints.hpp"

namespace fusionset::detail {

// Throws Exception(arguments...). It is a separate function, so that the inlined code of its
// callers stays small.
template <class Exception = std::invalid_argument, class... Arguments>
[[noreturn]] void throw_exception(Arguments... arguments) {
#if FUSIONSET_DETAIL_EXCEPTIONS
  throw Exception(arguments...);
#else
  std::fprintf(stderr, "%s\n", Exception(arguments...).what());
  std::abort();
#endif
}

// Returns the start of an exception's message. `path` is the file to name in it, or null.
inline std::string message_prefix(const char* path) {
  return path ? std::string("fusionset: ") + path : "fusionset";
}

// Throws the exception for a negative status. `path` is the file to name in the message, or null.
[[noreturn]] inline void throw_status(std::int32_t status, const char* path) {
  const int cause = errno;
  if (status == FUSIONSET_ERR_MEMORY) throw_exception<std::bad_alloc>();
  const std::string prefix = message_prefix(path);
  if (status == FUSIONSET_ERR_IO) {
    throw_exception<std::system_error>(std::error_code(cause, std::generic_category()), prefix);
  }
  const std::string message = prefix + ": " + fs_strerror(status);
  if (status == FUSIONSET_ERR_ARGUMENT) throw_exception(message);
  if (status == FUSIONSET_ERR_LIMIT) throw_exception<std::length_error>(message);
  throw_exception<std::runtime_error>(message);
}

// Throws if `status` is an error, and otherwise returns it.
inline std::int32_t check_status(std::int32_t status, const char* path = nullptr) {
  if (status < 0) throw_status(status, path);
  return status;
}

// Takes the status of a C call that removes one element, and returns whether it did. Throws if the
// call failed, except for FUSIONSET_ERR_ARGUMENT: that is the null handle of a moved-from
// container, which is empty.
inline bool was_removed(std::int32_t status) {
  if (status == 1) return true;
  if (status != FUSIONSET_ERR_ARGUMENT) check_status(status);
  return false;
}

// Returns `path` as a C string. A NUL inside it is an error, since C would see a shorter path.
inline const char* c_path(const std::string& path) {
  if (path.find('\0') != std::string::npos) {
    throw_exception("fusionset: the path contains a NUL");
  }
  return path.c_str();
}

}  // namespace fusionset::detail

#endif  // FUSIONSET_ERRORS_HPP
