//! Tests of maps and boards. The two have most calls in common, so many tests are generic functions
//! that run on both.

mod allocation;
mod api;
mod board_updates;
mod format;
mod model;

use super::support::checked_map::{Entry, MapLike};
use super::{configs, has_vector_nodes};
use crate::raw::{ContainerConfig, NodeKind};
use crate::sys::memory::Allocator;

use crate::{Board, Error, Map};

/// Extends `MapLike` with the calls that need private parts of the crate, which the fuzz targets
/// cannot use.
pub(super) trait MapLikeExt: MapLike {
    /// The number that identifies this type of container in the header of a saved file.
    const CONTAINER_CODE: u32;

    fn configs() -> Vec<ContainerConfig>;
    fn create(config: ContainerConfig) -> Result<Self, Error>;
    fn try_copy(&self) -> Result<Self, Error>;
    fn delete_all(&mut self);
    fn from_bytes_in(bytes: &[u8], allocator: Allocator) -> Result<Self, Error>;

    fn from_entries(config: ContainerConfig, entries: impl IntoIterator<Item = Entry>) -> Self {
        let mut container = Self::create(config).unwrap();
        entries.into_iter().for_each(|entry| _ = container.put(entry).unwrap());
        container
    }
}

/// Implements the methods whose code is the same for `Map` and `Board`.
macro_rules! common_methods {
    () => {
        fn create(config: ContainerConfig) -> Result<Self, Error> {
            Self::with_config(config)
        }

        fn try_copy(&self) -> Result<Self, Error> {
            self.try_clone()
        }

        fn delete_all(&mut self) {
            self.clear();
        }

        fn from_bytes_in(bytes: &[u8], allocator: Allocator) -> Result<Self, Error> {
            Self::deserialize_in(bytes, allocator)
        }
    };
}

impl MapLikeExt for Map {
    const CONTAINER_CODE: u32 = 1;

    fn configs() -> Vec<ContainerConfig> {
        configs(false).into_iter().filter(|config| config.nodes != NodeKind::WorstCase).collect()
    }

    common_methods!();
}

impl MapLikeExt for Board {
    const CONTAINER_CODE: u32 = 2;

    fn configs() -> Vec<ContainerConfig> {
        configs(false).into_iter().filter(has_vector_nodes).collect()
    }

    common_methods!();
}

/// Declares two tests for each generic function: one with `Map`, and one with `Board`.
macro_rules! test_map_and_board {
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
pub(super) use test_map_and_board;
