//! The files that have been loaded, and where the clauses of each belong among all the others.
//!
//! A file that loads another is cut in two *stretches* by that, and the other file lies between them. Each clause knows
//! its stretch, through the page of its [`SourceId`], and each stretch has a *position*. Positions compare as words do
//! in a dictionary, in the order of the first loading:
//!
//! ```text
//! the session     [0]                              [2]
//! top.pl               [1, 0]             [1, 2]
//! data.pl                      [1, 1, 0]
//! ```

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::state::Manner;
use crate::database::{NameSpace, SourceId};

/// The index of a file, or `None` for the session: whatever runs or is read outside all files.
pub type Owner = Option<usize>;

/// The part of an owner that follows so many loads of other files.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Stretch {
    pub owner: Owner,
    pub number: u32,
}

/// What tells whether a file has changed.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

pub struct LoadedFile {
    /// Canonical.
    pub path: PathBuf,
    /// That of its last load.
    pub manner: Manner,
    /// The module that it was last loaded into.
    pub space: NameSpace,
    pub position: Vec<u32>,
    /// Those who have asked for it. When none of them does any more, `make/0` takes its clauses away.
    pub askers: Vec<Owner>,
    /// The last run of `make/0` that has loaded it again.
    pub last_make: u64,
    /// Of the file itself and of those that it includes. There are none while its clauses are not in the database.
    stamps: Vec<(PathBuf, Stamp)>,
}

impl LoadedFile {
    /// Notes that the file is being read as it is now.
    pub fn set_loaded(&mut self) {
        self.stamps = vec![(self.path.clone(), stamp(&self.path))];
    }

    pub fn set_unloaded(&mut self) {
        self.stamps.clear();
    }

    pub fn is_loaded(&self) -> bool {
        !self.stamps.is_empty()
    }

    pub fn depend_on(&mut self, path: &Path) {
        self.stamps.push((path.to_owned(), stamp(path)));
    }

    /// A file that has gone does not count: there is nothing to load in its place.
    pub fn has_changed(&self) -> bool {
        self.stamps.iter().any(|(path, old)| stamp(path).is_some_and(|new| Some(new) != *old))
    }
}

/// The name of a text, and the line that a page of it starts with. A stretch has several texts if it includes files.
pub type PageText = (Rc<str>, u64);

#[derive(Default)]
pub struct Files {
    pub all: Vec<LoadedFile>,
    /// The stretch of each page but the first, which is that of the session before any file.
    stretches: Vec<Stretch>,
    pages: FxHashMap<(Stretch, Option<PageText>), SourceId>,
}

impl Files {
    pub fn find(&self, canonical: &Path) -> Option<usize> {
        self.all.iter().position(|file| file.path == canonical)
    }

    /// The index of the file at this path, which the owner of `stretch` asks for. If it has not done so before, that
    /// ends the stretch.
    pub fn request(&mut self, canonical: &Path, stretch: &mut Stretch) -> usize {
        let index = self.find(canonical).unwrap_or_else(|| {
            let (position, askers, stamps) = Default::default();
            self.all.push(LoadedFile {
                path: canonical.into(),
                manner: Manner::Add,
                space: NameSpace::Program,
                position,
                askers,
                last_make: 0,
                stamps,
            });
            self.all.len() - 1
        });
        if self.all[index].askers.is_empty() {
            self.all[index].position = self.position_in(stretch.owner, 2 * stretch.number + 1);
        }
        if !self.all[index].askers.contains(&stretch.owner) {
            self.all[index].askers.push(stretch.owner);
            stretch.number += 1;
        }
        index
    }

    /// The source of the clauses that belong to `stretch` without being written in it.
    pub fn source(&mut self, stretch: Stretch) -> SourceId {
        if stretch == Stretch::default() { SourceId::default() } else { self.page(stretch, None) }
    }

    pub fn page(&mut self, stretch: Stretch, text: Option<PageText>) -> SourceId {
        *self.pages.entry((stretch, text)).or_insert_with(|| {
            self.stretches.push(stretch);
            SourceId::of_page(self.stretches.len())
        })
    }

    pub fn stretch(&self, source: SourceId) -> Stretch {
        source.page().checked_sub(1).map(|index| self.stretches[index]).unwrap_or_default()
    }

    pub fn owner(&self, source: SourceId) -> Owner {
        self.stretch(source).owner
    }

    /// The owner of each page, in the order of their numbers.
    pub fn owners(&self) -> impl Iterator<Item = Owner> {
        [None].into_iter().chain(self.stretches.iter().map(|stretch| stretch.owner))
    }

    pub fn position(&self, source: SourceId) -> Vec<u32> {
        let Stretch { owner, number } = self.stretch(source);
        self.position_in(owner, 2 * number)
    }

    fn position_in(&self, owner: Owner, last: u32) -> Vec<u32> {
        owner.iter().flat_map(|&file| &self.all[file].position).copied().chain([last]).collect()
    }
}
