//! The way into code that is compiled for an instruction set.

/// Evaluates `$work` in a function compiled for `$isa`. Only what is inlined into it benefits.
///
/// It is a macro so that each use has functions of its own, which a profile names after the
/// function around them.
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
