//! Entering code that is compiled for a particular instruction set.
//!
//! The library as a whole is compiled for the baseline CPU. Only the functions that this macro
//! generates may use newer instructions.

/// Evaluates `$work` in a function that is compiled for the instruction set of the token `$isa`.
/// Only code that is inlined into that function can use the instruction set.
///
/// `$work` becomes the body of a `move` closure, so `return` and `?` leave only `$work`. This is a
/// macro so that each use gets functions of its own, which a profiler names after the enclosing
/// function.
macro_rules! compiled_for {
    ($isa:expr, $work:expr) => {{
        struct Compiled;
        #[allow(unsafe_code)]
        impl $crate::sys::simd::EntryPoints for Compiled {
            #[inline(never)]
            fn portable<R>(work: impl FnOnce() -> R) -> R {
                work()
            }

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            unsafe fn avx2<R>(work: impl FnOnce() -> R) -> R {
                work()
            }

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2")]
            #[target_feature(enable = "bmi1,bmi2,lzcnt,popcnt")]
            unsafe fn avx512<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
        }
        $crate::sys::simd::Isa::enter::<Compiled, _>(
            $isa,
            #[inline(always)]
            move || $work,
        )
    }};
}

pub(crate) use compiled_for;
