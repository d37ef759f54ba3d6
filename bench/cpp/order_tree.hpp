// Definitions that set_peers.cpp and map_peers.cpp share.
#pragma once

#include <cstdint>
#include <ext/pb_ds/assoc_container.hpp>
#include <ext/pb_ds/tree_policy.hpp>
#include <utility>

// Stands for "no such key", like NONE in bench/src/set.rs.
constexpr uint64_t none = UINT64_MAX;

// GCC's pb_ds red-black tree, with rank and select.
template <class Key>
using order_tree =
    __gnu_pbds::tree<Key, __gnu_pbds::null_type, std::less<Key>, __gnu_pbds::rb_tree_tag,
                     __gnu_pbds::tree_order_statistics_node_update>;
