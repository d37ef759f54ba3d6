//! Maps and boards. The two answer most calls alike, so each test is written once for both.

mod allocation;
mod api;
mod format;
mod model;

use super::configs;
use super::support::checked_map::{Entry, Table};
use crate::raw::ContainerConfig;
use crate::sys::memory::Allocator;
use crate::{Board, Error, Map};

/// A table, and what only the crate can do with it.
pub(super) trait Subject: Table {
    /// The code of its container in a saved header.
    const CODE: u32;

    fn configs() -> Vec<ContainerConfig>;
    fn create(config: ContainerConfig) -> Result<Self, Error>;
    fn copy(&self) -> Result<Self, Error>;
    fn loaded(bytes: &[u8], allocator: Allocator) -> Result<Self, Error>;

    fn of(config: ContainerConfig, entries: impl IntoIterator<Item = Entry>) -> Self {
        let mut subject = Self::create(config).unwrap();
        entries.into_iter().for_each(|entry| _ = subject.put(entry).unwrap());
        subject
    }
}

/// The methods that have the same name in both.
macro_rules! twins {
    () => {
        fn create(config: ContainerConfig) -> Result<Self, Error> {
            Self::with_config(config)
        }

        fn copy(&self) -> Result<Self, Error> {
            self.try_clone()
        }

        fn loaded(bytes: &[u8], allocator: Allocator) -> Result<Self, Error> {
            Self::deserialize_in(bytes, allocator)
        }
    };
}

impl Subject for Map {
    const CODE: u32 = 1;

    fn configs() -> Vec<ContainerConfig> {
        configs(false)
    }

    twins!();
}

impl Subject for Board {
    const CODE: u32 = 2;

    fn configs() -> Vec<ContainerConfig> {
        configs(false).into_iter().filter(|config| !config.fusion).collect()
    }

    twins!();
}

/// Makes two tests of each generic function.
macro_rules! for_both {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[test]
            fn in_a_map() {
                super::$test::<crate::Map>();
            }

            #[test]
            fn in_a_board() {
                super::$test::<crate::Board>();
            }
        }
    )*};
}
use for_both;
