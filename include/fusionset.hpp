// fusionset::set<T>, multiset<T>, map<K, V> and leaderboard<Score>: ordered containers of integers,
// float or double. They follow the standard containers, and add rank, select and predecessor
// search. Compile as C++17 or later, and link with -lfusionset.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Numbers    An argument may have any arithmetic type, and is never wrapped or rounded: a query
//            answers for its exact value. Inserting a value that the key type cannot hold throws
//            std::invalid_argument, and so does passing NaN as a key to any call.
// Errors     Where a call would throw, a program built without exceptions prints the message and
//            aborts.
// Iterators  They yield elements by value. After the container changes, an iterator continues from
//            the key that it was on.
// Threads    Any number of threads may call const members and iterate at once. A thread that
//            changes a container, or takes a snapshot of it, needs exclusive access to it.
// Snapshots  snapshot() returns a read_only<Container> in constant time. Other threads may read it
//            and destroy it with no lock, while the container goes on changing. As long as it
//            lives, even an erasure from the container may throw std::bad_alloc.
// Views      A set, multiset or map can be frozen to bytes or to a file. view() and open() return a
//            read_only<Container> that answers from those bytes, without building a tree.
//
// Include only this file. A program must not name anything in fusionset::detail.
//
// The members are documented in the headers under fusionset/, each of which is named after its
// class. A class inherits from those above it that apply to its container. These classes read, and
// a snapshot or a view has only them:
//
//     handle_owner         every container     size and saving
//     container_reader     every container     iterators, cursors, select, range counts
//     frozen_reader        sets and maps       freezing, opening views
//     associative_reader   sets and maps       find, rank, predecessor search
//     basic_set_reader     set and multiset    batch queries, subset tests
//     set_reader, map_reader, leaderboard_reader: the queries of one container
//
// These classes write:
//
//     handle_writer        every container     assigning, clearing, taking snapshots, loading
//     container            every container     pops, erasing ranges and at iterators
//     associative          sets and maps       erasing by key
//     basic_set            set and multiset    inserting, set algebra in place
//
// The public classes are in set.hpp, map.hpp, leaderboard.hpp and read_only.hpp. The comparisons
// and the other binary operators are in operators.hpp.

#ifndef FUSIONSET_HPP
#define FUSIONSET_HPP

#if __cplusplus < 201703L && (!defined(_MSVC_LANG) || _MSVC_LANG < 201703L)
#error "<fusionset.hpp> needs C++17: pass -std=c++17, or link the CMake target fusionset::cxx"
#else

// <windows.h> defines min and max as macros. They are put back at the end.
#pragma push_macro("min")
#pragma push_macro("max")
#undef min
#undef max

#include "fusionset/leaderboard.hpp"
#include "fusionset/map.hpp"
#include "fusionset/set.hpp"

#undef FUSIONSET_DETAIL_INLINE
#undef FUSIONSET_DETAIL_NOINLINE
#undef FUSIONSET_DETAIL_LIKELY
#undef FUSIONSET_DETAIL_EXCEPTIONS

#pragma pop_macro("min")
#pragma pop_macro("max")

#endif  // C++17
#endif  // FUSIONSET_HPP
