//! How each container is cut into blocks, and made from them.

use super::header::{Container, Header};
use super::read::Reader;
use super::write::{Visit, for_each_block};
use crate::engine::{Config, Engine, Tables};
use crate::error::Error;
use crate::{Board, Map, Set};

/// A container that can be saved.
pub(crate) trait Saved: Sized {
    const CONTAINER: Container;

    fn content(&self) -> &dyn Content;

    /// Makes one of the entries that `reader` gives.
    fn read(config: Config, reader: &mut Reader<'_>) -> Result<Self, Error>;
}

/// What a writer needs of it.
pub(crate) trait Content {
    fn config(&self) -> Config;
    fn header(&self) -> Header;
    fn for_each_block(&self, visit: &mut Visit<'_>) -> Result<(), Error>;
}

impl Saved for Set {
    const CONTAINER: Container = Container::Set;

    fn content(&self) -> &dyn Content {
        &*self.engine
    }

    fn read(config: Config, reader: &mut Reader<'_>) -> Result<Self, Error> {
        Self::build(config, reader)
    }
}

impl Content for Engine {
    fn config(&self) -> Config {
        self.config()
    }

    fn header(&self) -> Header {
        Header::new(Container::Set, self.config(), self.len())
    }

    fn for_each_block(&self, visit: &mut Visit<'_>) -> Result<(), Error> {
        for_each_block(&mut self.all_runs(), self.header().has_column(), visit)
    }
}

impl Saved for Map {
    const CONTAINER: Container = Container::Map;

    fn content(&self) -> &dyn Content {
        &*self.tables
    }

    fn read(config: Config, reader: &mut Reader<'_>) -> Result<Self, Error> {
        Ok(Self::holding(Tables::build(config, false, reader)?))
    }
}

/// A board is saved as its map from member to score, so no member can have two.
impl Saved for Board {
    const CONTAINER: Container = Container::Board;

    fn content(&self) -> &dyn Content {
        &*self.tables
    }

    fn read(config: Config, reader: &mut Reader<'_>) -> Result<Self, Error> {
        Ok(Self::holding(Tables::build(config, true, reader)?))
    }
}

impl Content for Tables {
    fn config(&self) -> Config {
        self.config()
    }

    fn header(&self) -> Header {
        let container = if self.is_board() { Container::Board } else { Container::Map };
        Header::new(container, self.config(), self.values.len())
    }

    fn for_each_block(&self, visit: &mut Visit<'_>) -> Result<(), Error> {
        for_each_block(&mut self.pairs(), true, visit)
    }
}
