//! Who takes part in each race. Ours come first, each followed by its released twin.

use std::path::Path;

use crate::library::{FUSION, Library, MULTI};
use crate::peers::{maps as table_peers, sets as peers};
use crate::set::{Call, Entrant, Role};
use crate::suites::maps as tables;

/// One build of the library, loaded once for each instruction set.
struct Build {
    role: Role,
    widest: &'static Library,
    avx2: &'static Library,
    portable: &'static Library,
}

/// Today's build, and perhaps a released one.
pub struct Field(Vec<Build>);

impl Field {
    pub fn load(ours: &Path, released: Option<&Path>) -> Self {
        let build = |(role, path): (Role, Option<&Path>)| {
            let load = |cap| Some(Library::load(path?, cap));
            let (avx2, portable) = (load(Some("avx2"))?, load(Some("portable"))?);
            Some(Build { role, widest: load(None)?, avx2, portable })
        };
        let builds = [(Role::Ours, Some(ours)), (Role::Released, released)];
        Self(builds.into_iter().filter_map(build).collect())
    }

    pub fn libraries(&self) -> Vec<&'static Library> {
        self.0.iter().map(|build| build.widest).collect()
    }

    /// The library as users get it, then the peers.
    pub fn sets(&self) -> Vec<Entrant> {
        self.as_shipped(0).chain(peers::all()).collect()
    }

    pub fn maps(&self) -> Vec<tables::Entrant> {
        let Build { widest, avx2, .. } = self.0[0];
        let ours = [
            ("fusionset", widest, 0),
            ("fusionset avx2", avx2, 0),
            ("fusion nodes", widest, FUSION),
        ];
        let ours = ours
            .map(|(name, library, flags)| tables::Entrant::new(name, move || library.map(flags)));
        ours.into_iter().chain(table_peers::maps()).collect()
    }

    pub fn boards(&self) -> Vec<tables::Entrant> {
        let ours = [("fusionset", self.0[0].widest), ("fusionset avx2", self.0[0].avx2)];
        let ours = ours.map(|(name, library)| tables::Entrant::new(name, || library.board()));
        ours.into_iter().chain(table_peers::boards()).collect()
    }

    /// As `sets`, and the library on narrower instruction sets and with fusion nodes.
    pub fn sets_and_variants(&self) -> Vec<Entrant> {
        let portable = ["fusionset portable", "released portable"];
        let ours = self.as_shipped(0).chain(self.on_avx2(0));
        let ours = ours.chain(self.narrower(portable, |build| build.portable, "portable", 0));
        ours.chain(self.with_fusion_nodes()).chain(peers::all()).collect()
    }

    pub fn multisets(&self) -> Vec<Entrant> {
        self.as_shipped(MULTI).chain(self.on_avx2(MULTI)).chain([peers::pbds_multiset()]).collect()
    }

    pub fn beside_judy(&self) -> Vec<Entrant> {
        self.as_shipped(0).chain([peers::judy()]).collect()
    }

    pub fn tries(&self, key_bits: u32) -> Vec<Entrant> {
        let trie = |(build, name): (&Build, _)| {
            let library = build.widest;
            let entrant = Entrant::new(name, build.role, move || library.trie(key_bits));
            entrant.without(&[Call::Rank, Call::Member, Call::Select, Call::RankMany])
        };
        let tries = self.0.iter().zip(["trie", "released trie"]).map(trie);
        let trees = self.as_shipped(0).take(1).chain(self.with_fusion_nodes().take(1));
        tries.chain(trees).chain([peers::judy()]).collect()
    }

    fn as_shipped(&self, flags: u32) -> impl Iterator<Item = Entrant> {
        self.twins(["fusionset", "released"], |build| build.widest, flags)
    }

    fn with_fusion_nodes(&self) -> impl Iterator<Item = Entrant> {
        self.twins(["fusion nodes", "released fusion nodes"], |build| build.widest, FUSION)
    }

    fn on_avx2(&self, flags: u32) -> impl Iterator<Item = Entrant> {
        self.narrower(["fusionset avx2", "released avx2"], |build| build.avx2, "avx2", flags)
    }

    /// Nobody, unless the CPU has `isa` and a wider instruction set too.
    fn narrower(
        &self,
        names: [&'static str; 2],
        pick: fn(&Build) -> &'static Library,
        isa: &str,
        flags: u32,
    ) -> impl Iterator<Item = Entrant> {
        let differs = pick(&self.0[0]).isa == isa && self.0[0].widest.isa != isa;
        self.twins(names, pick, flags).filter(move |_| differs)
    }

    fn twins(
        &self,
        names: [&'static str; 2],
        pick: fn(&Build) -> &'static Library,
        flags: u32,
    ) -> impl Iterator<Item = Entrant> {
        self.0.iter().zip(names).map(move |(build, name)| {
            let library = pick(build);
            Entrant::new(name, build.role, move || library.set(flags))
        })
    }
}
