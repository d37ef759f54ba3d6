//! How each container is written as blocks, and built from them.

use super::header::{ContainerType, Header};
use super::read::Blocks;
use super::write::{BlockVisitor, for_each_block};
use super::write_words::for_each_dense_block;
use crate::error::Error;
use crate::raw::{ContainerConfig, RawBoard, RawMap, RawSet};
use crate::stream::Stream;
use crate::sys::memory::{Boxed, HasAllocator};

/// A container that can be saved. The writer takes it as a `dyn`, and so is compiled only once.
pub(crate) trait Saveable {
    /// A damaged view is [`Error::Corrupt`].
    fn header(&self) -> Result<Header, Error>;

    /// Cuts the entries into blocks, and passes each to `visit` in order.
    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error>;
}

/// A container that can be loaded.
pub(crate) trait Loadable: HasAllocator + Sized {
    /// The type that the header must name.
    const TYPE: ContainerType;

    /// Builds a container from the entries in `blocks`.
    fn read(config: ContainerConfig, blocks: Blocks<'_, '_>) -> Result<Boxed<Self>, Error>;
}

impl Saveable for RawSet {
    fn header(&self) -> Result<Header, Error> {
        self.verify()?;
        Ok(Header::new(Self::TYPE, self.config(), self.len()))
    }

    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
        // Words are faster from about 9 keys each, which in memory take 10 bits a key.
        if !self.is_multi() && (self.bytes() as u64) < self.len() / 8 * 10 {
            for_each_dense_block(self, visit)
        } else {
            cut_key_counts(self, visit)
        }
    }
}

/// Not inlined, so that its buffer is not on the stack beside that of a dense set.
#[inline(never)]
fn cut_key_counts(set: &RawSet, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
    for_each_block(&mut set.all_key_counts(), set.is_multi(), visit)
}

impl Loadable for RawSet {
    const TYPE: ContainerType = ContainerType::Set;

    fn read(config: ContainerConfig, blocks: Blocks<'_, '_>) -> Result<Boxed<Self>, Error> {
        Ok(Boxed::new(match blocks.are_dense() {
            true => blocks.load(|words| Self::build(config, Stream::Words(words))),
            false => blocks.load(|key_counts| Self::build(config, Stream::KeyCounts(key_counts))),
        }?)?)
    }
}

impl Saveable for RawMap {
    fn header(&self) -> Result<Header, Error> {
        self.storage.verify()?;
        Ok(Header::new(Self::TYPE, self.config(), self.len()))
    }

    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
        for_each_block(&mut self.entries(), true, visit)
    }
}

impl Loadable for RawMap {
    const TYPE: ContainerType = ContainerType::Map;

    fn read(config: ContainerConfig, blocks: Blocks<'_, '_>) -> Result<Boxed<Self>, Error> {
        blocks.load(|entries| Self::build(config, entries))
    }
}

/// A board is saved as its map from member to score, so no file can give a member two scores.
impl Saveable for RawBoard {
    fn header(&self) -> Result<Header, Error> {
        Ok(Header::new(Self::TYPE, self.config(), self.len()))
    }

    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
        for_each_block(&mut self.entries(), true, visit)
    }
}

impl Loadable for RawBoard {
    const TYPE: ContainerType = ContainerType::Board;

    fn read(config: ContainerConfig, blocks: Blocks<'_, '_>) -> Result<Boxed<Self>, Error> {
        blocks.load(|entries| Self::build(config, entries))
    }
}

/// A plain set that is cut by words if the flag is set, and otherwise by keys, however dense it is.
#[cfg(test)]
pub(crate) struct CutBy<'a>(pub(crate) &'a RawSet, pub(crate) bool);

#[cfg(test)]
impl Saveable for CutBy<'_> {
    fn header(&self) -> Result<Header, Error> {
        self.0.header()
    }

    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
        if self.1 { for_each_dense_block(self.0, visit) } else { cut_key_counts(self.0, visit) }
    }
}
