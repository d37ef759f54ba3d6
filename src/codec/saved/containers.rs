//! How each container is cut into blocks, and made from them.

use super::header::{ContainerType, Header};
use super::read::BlockReader;
use super::write::{BlockVisitor, for_each_block};
use crate::api::board::Board;
use crate::api::map::Map;
use crate::api::set::Set;
use crate::error::Error;
use crate::raw::{ContainerConfig, RawSet, Tables};

/// A container that can be saved.
pub(crate) trait Loadable: Sized {
    const CONTAINER: ContainerType;

    fn content(&self) -> &dyn Saveable;

    /// Makes one of the entries that `reader` gives.
    fn read(config: ContainerConfig, reader: &mut BlockReader<'_>) -> Result<Self, Error>;
}

/// What a writer needs of it.
pub(crate) trait Saveable {
    fn config(&self) -> ContainerConfig;
    fn header(&self) -> Header;
    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error>;
}

impl Loadable for Set {
    const CONTAINER: ContainerType = ContainerType::Set;

    fn content(&self) -> &dyn Saveable {
        &*self.raw
    }

    fn read(config: ContainerConfig, reader: &mut BlockReader<'_>) -> Result<Self, Error> {
        Self::build(config, reader)
    }
}

impl Saveable for RawSet {
    fn config(&self) -> ContainerConfig {
        self.config()
    }

    fn header(&self) -> Header {
        Header::new(ContainerType::Set, self.config(), self.len())
    }

    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
        for_each_block(&mut self.all_key_counts(), self.header().has_column(), visit)
    }
}

impl Loadable for Map {
    const CONTAINER: ContainerType = ContainerType::Map;

    fn content(&self) -> &dyn Saveable {
        &*self.tables
    }

    fn read(config: ContainerConfig, reader: &mut BlockReader<'_>) -> Result<Self, Error> {
        Ok(Self::holding(Tables::build(config, false, reader)?))
    }
}

/// A board is saved as its map from member to score, so no member can have two.
impl Loadable for Board {
    const CONTAINER: ContainerType = ContainerType::Board;

    fn content(&self) -> &dyn Saveable {
        &*self.tables
    }

    fn read(config: ContainerConfig, reader: &mut BlockReader<'_>) -> Result<Self, Error> {
        Ok(Self::holding(Tables::build(config, true, reader)?))
    }
}

impl Saveable for Tables {
    fn config(&self) -> ContainerConfig {
        self.config()
    }

    fn header(&self) -> Header {
        let container = if self.is_board() { ContainerType::Board } else { ContainerType::Map };
        Header::new(container, self.config(), self.values.len())
    }

    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
        for_each_block(&mut self.pairs(), true, visit)
    }
}
