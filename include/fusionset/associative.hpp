// Part of <fusionset.hpp>: erasing by key, which sets, multisets and maps have.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_ASSOCIATIVE_HPP
#define FUSIONSET_ASSOCIATIVE_HPP

#include "container.hpp"

namespace fusionset::detail {

template <class Derived, class Reader>
class associative : public container<Derived, Reader>,
                    ordering_operators<Derived, traits_of<Reader>> {
  using base = container<Derived, Reader>;
  using api = typename traits_of<Reader>::api;
  using K = typename Reader::key_type;

 public:
  // Erases every element whose key equals `key`, and returns how many.
  template <class U = K, enable_if_number<U> = 0>
  u64 erase(const U& key) {
    const key_bounds bounds = locate<K>(key);
    if (api::payload == payload_kind::copy_index || !bounds.exact()) {
      return this->erase_keys(bounds.ceil, bounds.floor);
    }
    return this->mark_changed(api::remove(this->mutable_handle(), make_position(*bounds.floor)));
  }
  using base::erase;

 protected:
  using base::base;
};

}  // namespace fusionset::detail

#endif  // FUSIONSET_ASSOCIATIVE_HPP
