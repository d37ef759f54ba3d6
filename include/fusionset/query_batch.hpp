// Internal to <fusionset.hpp>: adapts a range of C++ numbers to a C batch query such as
// fs_rank_many, and collects the answers in a vector.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_QUERY_BATCH_HPP
#define FUSIONSET_QUERY_BATCH_HPP

#include <memory>
#include <vector>

#include "errors.hpp"
#include "key_encoding.hpp"

namespace fusionset::detail {

class query_batch {
 public:
  // Converts each query with `to_key`, which returns nothing if no key can represent the query.
  template <class Range, class ToKey>
  query_batch(const Range& queries, ToKey to_key) {
    for (const auto& query : queries) {
      const std::optional<u64> key = to_key(query);
      if (!key) unrepresentable_.push_back(words_.size());
      words_.push_back(key.value_or(0));
    }
  }

  // Runs the queries. `call(words, n, found)` must overwrite them with the raw answers, and
  // `convert(word, found)` turns each of those into an Answer. A query that no key can represent
  // gets `fallback`.
  template <class Answer, class Call, class Convert>
  std::vector<Answer> run(Call call, Convert convert, const Answer& fallback) && {
    const std::size_t n = words_.size();
    const auto found = std::make_unique<bool[]>(n);
    check_status(call(words_.data(), n, found.get()));
    std::vector<Answer> answers;
    answers.reserve(n);
    auto next_unrepresentable = unrepresentable_.begin();
    for (std::size_t i = 0; i < n; ++i) {
      const bool use_fallback =
          next_unrepresentable != unrepresentable_.end() && *next_unrepresentable == i;
      next_unrepresentable += use_fallback;
      answers.push_back(use_fallback ? fallback : Answer(convert(words_[i], found[i])));
    }
    return answers;
  }

 private:
  std::vector<u64> words_;
  std::vector<std::size_t> unrepresentable_;  // The indices of the queries that have no key.
};

// The key of a number, or nothing if it is not a value of T.
template <class T>
inline constexpr auto key_if_exact = [](const auto& value) { return locate<T>(value).key(); };

// The key of the smallest T that is at least the number, or nothing if there is no such T.
template <class T>
inline constexpr auto ceil_key = [](const auto& value) { return locate<T>(value).ceil; };

}  // namespace fusionset::detail

#endif  // FUSIONSET_QUERY_BATCH_HPP
