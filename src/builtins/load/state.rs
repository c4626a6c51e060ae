//! What the loader remembers: the loads under way, and the files that have been loaded.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use rustc_hash::FxHashSet;

use super::progress::Progress;
use crate::database::{Census, Clause};
use crate::machine::{Machine, State};
use crate::term::{Functor, Record};

/// How a load treats the predicates that it defines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    Add,
    Replace,
    /// Replaces them, and keeps them out of listings.
    Ensure,
    /// Adds to them, and lets any later load define them anew: for the built-in start-up file.
    Defaults,
    /// As the load that it is part of does.
    Include,
}

pub type Place = Option<(Rc<str>, u64)>;

/// The goal of an `initialization/1` directive, and where that stood.
pub struct Pending {
    pub goal: Record,
    pub place: Place,
}

/// What a load shares with the files that it includes.
pub struct Unit {
    pub manner: Manner,
    /// Its index among the loaded files.
    pub file: Option<usize>,
    /// The predicate of the last clause.
    pub last: Option<Functor>,
    pub defined: FxHashSet<Functor>,
    /// The predicates whose scattered clauses have been warned of.
    pub scattered: FxHashSet<Functor>,
    pub initializations: VecDeque<Pending>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Reading,
    /// The running directive has called `end/0`.
    Ending,
    /// The text has ended, and the `initialization/1` goals run.
    Initializing,
}

/// A source that is being read.
pub struct Load {
    /// The name for messages.
    pub name: Rc<str>,
    pub path: Option<PathBuf>,
    /// How many loads the streams had before this one.
    pub depth: usize,
    pub stage: Stage,
    pub prompts: bool,
    pub outer_place: Place,
    pub progress: Progress,
    /// `None` for an included file.
    pub unit: Option<Unit>,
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
    pub manner_of_reload: Manner,
    /// Of the file itself and of those that it includes.
    stamps: Vec<(PathBuf, Stamp)>,
    /// Its clauses for `multifile` predicates, which are all that a reload may take from these.
    pub contributions: Vec<Clause>,
}

impl LoadedFile {
    pub fn depend_on(&mut self, path: &Path) {
        self.stamps.push((path.to_owned(), stamp(path)));
    }

    /// A file that has gone does not count: there is nothing to load in its place.
    pub fn has_changed(&self) -> bool {
        self.stamps.iter().any(|(path, old)| stamp(path).is_some_and(|new| Some(new) != *old))
    }
}

#[derive(Default)]
pub struct Loads {
    /// Outermost first.
    pub active: Vec<Load>,
    pub files: Vec<LoadedFile>,
    /// What `ensure/3` has loaded.
    pub ensured: FxHashSet<Functor>,
    /// The predicates that still have their definition from a load of [`Manner::Defaults`].
    pub defaults: FxHashSet<Functor>,
    pub main_goal: Option<Record>,
    pub errors_reported: usize,
    pub prompting: bool,
}

impl Loads {
    pub fn innermost(&mut self) -> &mut Load {
        self.active.last_mut().expect("the loader runs only within a load")
    }

    /// The unit that clauses now belong to.
    #[inline]
    pub fn unit(&mut self) -> Option<&mut Unit> {
        self.active.iter_mut().rev().find_map(|load| load.unit.as_mut())
    }

    pub fn is_loading(&self, file: usize) -> bool {
        self.active.iter().filter_map(|load| load.unit.as_ref()).any(|unit| unit.file == Some(file))
    }

    /// Notes that the file at the canonical `path` is being loaded as it is now, and gives its index.
    pub fn register(&mut self, path: &Path, manner: Manner) -> usize {
        let index = self.files.iter().position(|file| file.path == path).unwrap_or_else(|| {
            let manner_of_reload = if manner == Manner::Ensure { manner } else { Manner::Replace };
            let path = path.to_owned();
            self.files.push(LoadedFile { path, manner_of_reload, stamps: Vec::new(), contributions: Vec::new() });
            self.files.len() - 1
        });
        self.files[index].stamps.clear();
        self.files[index].depend_on(path);
        index
    }
}

/// What has been loaded, as far as a saved state has to know.
pub struct History {
    pub ensured: Vec<Functor>,
    pub defaults: Vec<Functor>,
    pub files: Vec<PathBuf>,
}

impl History {
    pub fn of(machine: &mut Machine) -> History {
        let loads = machine.state::<Loads>();
        History {
            ensured: loads.ensured.iter().copied().collect(),
            defaults: loads.defaults.iter().copied().collect(),
            files: loads.files.iter().map(|file| file.path.clone()).collect(),
        }
    }

    /// Puts it in place of what the loader remembers. For `make/0`, its files count as unchanged.
    pub fn install(self, machine: &mut Machine) {
        let loads = machine.state::<Loads>();
        loads.ensured = self.ensured.into_iter().collect();
        loads.defaults = self.defaults.into_iter().collect();
        loads.files.clear();
        loads.active.iter_mut().filter_map(|load| load.unit.as_mut()).for_each(|unit| unit.file = None);
        for path in self.files {
            loads.register(&path, Manner::Add);
        }
    }
}

impl State for Loads {
    fn report(&self, census: &mut Census) {
        let units = || self.active.iter().filter_map(|load| load.unit.as_ref());
        let functors = units().flat_map(|unit| &unit.defined).chain(&self.ensured).chain(&self.defaults);
        functors.for_each(|functor| census.atom(functor.name()));
        let goals = units().flat_map(|unit| &unit.initializations).map(|pending| &pending.goal);
        goals.chain(&self.main_goal).for_each(|goal| census.record(goal));
        self.files.iter().flat_map(|file| &file.contributions).for_each(|&clause| census.clause(clause));
    }
}
