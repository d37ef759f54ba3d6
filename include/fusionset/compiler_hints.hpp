// Internal to <fusionset.hpp>: macros for inlining and branch hints, which it undefines at its end.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef FUSIONSET_COMPILER_HINTS_HPP
#define FUSIONSET_COMPILER_HINTS_HPP

#if defined(__GNUC__)
#define FUSIONSET_DETAIL_INLINE [[gnu::always_inline]]
#define FUSIONSET_DETAIL_NOINLINE [[gnu::noinline]]
#define FUSIONSET_DETAIL_LIKELY(condition) __builtin_expect(condition, true)
#else
#define FUSIONSET_DETAIL_INLINE
#define FUSIONSET_DETAIL_NOINLINE
#define FUSIONSET_DETAIL_LIKELY(condition) (condition)
#endif

#endif  // FUSIONSET_COMPILER_HINTS_HPP
