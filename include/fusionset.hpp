// fusionset::set<T>, multiset<T>, map<K, V> and leaderboard<Score>: the standard ordered containers
// with rank, select and predecessor search, for integers, float and double. C++17; link with
// -lfusionset.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Numbers    An argument of any arithmetic type is taken at its exact value. A query answers for
//            that value. Inserting one that the key type cannot hold is std::invalid_argument, as
//            is NaN anywhere.
// Iterators  They yield elements by value, and carry on from their key after a change.
// Threads    Any number may call const members and iterate at once. A writer needs the container to
//            itself.
//
// Include only this file. Nothing in fusionset::detail may be named by a program.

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
