// fusionset::set<T>, multiset<T>, map<K, V> and leaderboard<Score>: ordered containers of integers,
// float or double. They follow the standard containers, and add rank, select and predecessor
// search. Compile as C++17 or later, and link with -lfusionset.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Numbers    An argument may have any arithmetic type, and is never wrapped or rounded: a query
//            answers for its exact value. Inserting a value that the key type cannot hold throws
//            std::invalid_argument, and so does passing NaN as a key to any call.
// Iterators  They yield elements by value. After the container changes, an iterator continues from
//            the key that it was on.
// Threads    Any number of threads may call const members and iterate at once. A thread that
//            changes a container needs exclusive access to it.
//
// Include only this file. A program must not name anything in fusionset::detail.
//
// The members are documented in the headers under fusionset/. Each class below adds to the one
// above it:
//
//     handle_owner    every container      size, copying, moving, saving and loading
//     container       every container      iterators, cursors, select, ranges, pops
//     associative     sets and maps        find, rank, predecessor search, ordering
//     basic_set       set and multiset     inserting, batch queries, set algebra
//
// The public classes are in set.hpp, map.hpp and leaderboard.hpp.

#ifndef FUSIONSET_HPP
#define FUSIONSET_HPP

#if __cplusplus < 201703L && (!defined(_MSVC_LANG) || _MSVC_LANG < 201703L)
#error "<fusionset.hpp> needs C++17: pass -std=c++17, or link the CMake target fusionset::cxx"
#else

#include "fusionset/leaderboard.hpp"
#include "fusionset/map.hpp"
#include "fusionset/set.hpp"

#undef FUSIONSET_DETAIL_INLINE
#undef FUSIONSET_DETAIL_NOINLINE
#undef FUSIONSET_DETAIL_LIKELY

#endif  // C++17
#endif  // FUSIONSET_HPP
