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

/// Compiles `$work` for every instruction set, and evaluates it for that of `$backend`, with `$isa`
/// bound to its token. Otherwise it is like [`compiled_for`].
macro_rules! dispatch {
    ($backend:expr, |$isa:ident| $work:expr) => {
        match $backend {
            #[cfg(target_arch = "x86_64")]
            $crate::sys::simd::Backend::Avx512($isa) => {
                $crate::sys::simd::compiled_for!($isa, $work)
            }
            #[cfg(target_arch = "x86_64")]
            $crate::sys::simd::Backend::Avx2($isa) => $crate::sys::simd::compiled_for!($isa, $work),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            $crate::sys::simd::Backend::Neon($isa) => $crate::sys::simd::compiled_for!($isa, $work),
            $crate::sys::simd::Backend::Portable($isa) => {
                $crate::sys::simd::compiled_for!($isa, $work)
            }
        }
    };
}

/// Evaluates `$work` in line if `$isa` has vector instructions. Without them the code is several
/// times as long, so it goes in a function that all callers share. Use it for the whole body of
/// a function, so that `return` means the same either way.
macro_rules! inline_if_vectors {
    ($isa:expr, $work:expr) => {
        if $isa.has_vectors() { $work } else { $crate::sys::simd::compiled_for!($isa, $work) }
    };
}

pub(crate) use {compiled_for, dispatch, inline_if_vectors};
