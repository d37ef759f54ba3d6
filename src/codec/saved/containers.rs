//! How each container is written as blocks, and built from them.

use super::header::{ContainerType, Header};
use super::read::BlockReader;
use super::write::{BlockVisitor, for_each_block};
use crate::error::Error;
use crate::raw::{ContainerConfig, RawBoard, RawMap, RawSet};
use crate::stream::Stream;
use crate::sys::memory::{Boxed, HasAllocator};

/// A container that can be saved. The writer takes it as a `dyn`, and so is compiled only once.
pub(crate) trait Saveable: HasAllocator {
    fn header(&self) -> Header;

    /// Cuts the entries into blocks, and passes each to `visit` in order.
    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error>;
}

/// A container that can be loaded.
pub(crate) trait Loadable: HasAllocator + Sized {
    /// The type that the header must name.
    const TYPE: ContainerType;

    /// Builds a container from the entries that `reader` yields.
    fn read(config: ContainerConfig, reader: &mut BlockReader<'_>) -> Result<Boxed<Self>, Error>;
}

impl Saveable for RawSet {
    fn header(&self) -> Header {
        Header::new(Self::TYPE, self.config(), self.len())
    }

    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
        for_each_block(&mut self.all_key_counts(), self.header().has_column(), visit)
    }
}

impl Loadable for RawSet {
    const TYPE: ContainerType = ContainerType::Set;

    fn read(config: ContainerConfig, reader: &mut BlockReader<'_>) -> Result<Boxed<Self>, Error> {
        Ok(Boxed::new(Self::build(config, Stream::KeyCounts(reader))?)?)
    }
}

impl Saveable for RawMap {
    fn header(&self) -> Header {
        Header::new(Self::TYPE, self.config(), self.len())
    }

    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
        for_each_block(&mut self.entries(), true, visit)
    }
}

impl Loadable for RawMap {
    const TYPE: ContainerType = ContainerType::Map;

    fn read(config: ContainerConfig, reader: &mut BlockReader<'_>) -> Result<Boxed<Self>, Error> {
        Ok(Self::build(config, reader)?)
    }
}

/// A board is saved as its map from member to score, so no file can give a member two scores.
impl Saveable for RawBoard {
    fn header(&self) -> Header {
        Header::new(Self::TYPE, self.config(), self.len())
    }

    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
        for_each_block(&mut self.entries(), true, visit)
    }
}

impl Loadable for RawBoard {
    const TYPE: ContainerType = ContainerType::Board;

    fn read(config: ContainerConfig, reader: &mut BlockReader<'_>) -> Result<Boxed<Self>, Error> {
        Ok(Self::build(config, reader)?)
    }
}
