//! Choosing the instruction set to use on this CPU.

use std::ffi::CStr;
use std::sync::OnceLock;

use super::isa::{EntryPoints, Isa};
use super::lines::Line;
use super::portable::Portable;

/// The token of one of the instruction sets that this build was compiled for.
///
/// Hot code is entered through `dispatch!`, which compiles it for each of them. The rest is compiled
/// once, and uses the back end itself as its [`Isa`]: it runs the portable operations, and can still
/// pass the back end to a function that dispatches.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    #[cfg(target_arch = "x86_64")]
    Avx512(super::avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(super::avx2::Avx2),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon(super::neon::Neon),
    Portable(Portable),
}

/// The name of every back end of any architecture, widest first.
const NAMES: [&CStr; 4] = [c"avx512", c"avx2", c"neon", c"portable"];

impl Backend {
    /// The back ends that this CPU runs, widest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(target_arch = "x86_64")]
            super::avx512::Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            super::avx2::Avx2::detect().map(Self::Avx2),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            super::neon::Neon::detect().map(Self::Neon),
            Some(Self::Portable(Portable)),
        ]
        .into_iter()
        .flatten()
    }

    /// Returns the widest back end that the CPU and the environment variable `FUSIONSET_ISA` allow.
    ///
    /// The first call reads the variable with C's `getenv`, so it races with any thread that
    /// changes the environment at that moment. `std::env::var_os` would share a lock with Rust's
    /// `set_var`, though not with C's `setenv`. But it copies the value to the heap and aborts if
    /// that fails, and std offers no other way to take the lock. Reading the variable when the
    /// library is loaded would be too early for a program that sets it in `main`.
    pub(crate) fn chosen() -> Self {
        static CHOSEN: OnceLock<Backend> = OnceLock::new();
        *CHOSEN.get_or_init(|| {
            // SAFETY: the name is a C string. The result is null, or a C string that stays valid
            // until the environment changes. Whoever calls `setenv` or the unsafe `set_var` must
            // ensure that no other thread is using `getenv`, as std's documentation says.
            let cap = unsafe {
                let value = libc::getenv(c"FUSIONSET_ISA".as_ptr());
                if value.is_null() { c"" } else { CStr::from_ptr(value) }
            };
            Self::widest_up_to(cap)
        })
    }

    /// The widest available back end that is no wider than `cap`. An unknown name sets no limit.
    pub(super) fn widest_up_to(cap: &CStr) -> Self {
        let is_cap = |name: &&CStr| name.to_bytes().eq_ignore_ascii_case(cap.to_bytes());
        let allowed = &NAMES[NAMES.iter().position(is_cap).unwrap_or(0)..];
        Self::available()
            .find(|backend| allowed.contains(&backend.name()))
            .expect("the portable back end is always allowed")
    }

    pub(crate) fn name(self) -> &'static CStr {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => c"avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => c"avx2",
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon(_) => c"neon",
            Self::Portable(_) => c"portable",
        }
    }
}

impl Isa for Backend {
    const HAS_VECTORS: bool = false;

    #[inline(always)]
    fn enter<E: EntryPoints, R>(self, work: impl FnOnce() -> R) -> R {
        E::portable(work)
    }

    #[inline(always)]
    fn count_i64_below(self, values: &[i64; 16], x: i64) -> usize {
        Portable.count_i64_below(values, x)
    }

    #[inline(always)]
    fn count_i16_below(self, line: &Line, x: i16, has_header: bool) -> usize {
        Portable.count_i16_below(line, x, has_header)
    }
}

/// A choice of instruction set: a [`Backend`], or a token if it is made at compile time.
pub(crate) trait IsaChoice: Isa {
    const IS_BACKEND: bool = false;

    fn backend(self) -> Backend;
}

impl IsaChoice for Backend {
    const IS_BACKEND: bool = true;

    #[inline(always)]
    fn backend(self) -> Self {
        self
    }
}

macro_rules! impl_isa_choice {
    ($variant:ident: $token:ty) => {
        impl IsaChoice for $token {
            #[inline(always)]
            fn backend(self) -> Backend {
                Backend::$variant(self)
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
impl_isa_choice!(Avx512: super::avx512::Avx512);
#[cfg(target_arch = "x86_64")]
impl_isa_choice!(Avx2: super::avx2::Avx2);
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
impl_isa_choice!(Neon: super::neon::Neon);
impl_isa_choice!(Portable: Portable);
