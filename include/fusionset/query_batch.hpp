// Internal to <fusionset.hpp>: a range of queries, as the arrays that a batch call takes.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_QUERY_BATCH_HPP
#define FUSIONSET_QUERY_BATCH_HPP

#include <memory>
#include <vector>

#include "errors.hpp"
#include "key_encoding.hpp"

namespace fusionset::detail {

class batch {
 public:
  // `to_key` gives nothing for a query that no key can stand for.
  template <class Range, class ToKey>
  batch(const Range& queries, ToKey to_key) {
    for (const auto& query : queries) {
      const std::optional<u64> key = to_key(query);
      if (!key) keyless_.push_back(words_.size());
      words_.push_back(key.value_or(0));
    }
  }

  // `call(words, n, found)` overwrites the queries with its answers, and `wrap(word, found)` makes
  // an Answer of each.
  template <class Answer, class Call, class Wrap>
  std::vector<Answer> answer(Call call, Wrap wrap, const Answer& if_keyless) && {
    const std::size_t n = words_.size();
    const auto found = std::make_unique<bool[]>(n);
    require(call(words_.data(), n, found.get()));
    std::vector<Answer> answers;
    answers.reserve(n);
    auto keyless = keyless_.begin();
    for (std::size_t i = 0; i < n; ++i) {
      const bool is_keyless = keyless != keyless_.end() && *keyless == i;
      keyless += is_keyless;
      answers.push_back(is_keyless ? if_keyless : Answer(wrap(words_[i], found[i])));
    }
    return answers;
  }

 private:
  std::vector<u64> words_;
  std::vector<std::size_t> keyless_;
};

template <class T>
inline constexpr auto exactly = [](const auto& value) { return locate<T>(value).key(); };

template <class T>
inline constexpr auto rounded_up = [](const auto& value) { return locate<T>(value).ceil; };

}  // namespace fusionset::detail

#endif  // FUSIONSET_QUERY_BATCH_HPP
