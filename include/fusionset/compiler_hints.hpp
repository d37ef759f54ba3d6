// Internal to <fusionset.hpp>: macros that depend on the compiler, which it undefines at its end.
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

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define FUSIONSET_DETAIL_EXCEPTIONS 1
#else
#define FUSIONSET_DETAIL_EXCEPTIONS 0
#endif

#endif  // FUSIONSET_COMPILER_HINTS_HPP
