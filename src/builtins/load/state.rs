//! What the loader remembers: the loads under way, and what has been loaded.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::conditionals::Conditional;
use super::files::{Files, Owner, Stretch};
use super::progress::Progress;
use super::test_units::OpenTestUnit;
use crate::database::{NameSpace, Predicate, RootSet, SourceId, SourceLine};
use crate::machine::{Machine, State, Unknown};
use crate::syntax::Quotes;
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
    /// As its last load did, in place of that one: for `make/0`.
    Again,
}

impl Manner {
    pub fn replaces(self) -> bool {
        matches!(self, Manner::Replace | Manner::Ensure)
    }
}

pub type Location = Option<(Rc<str>, u64)>;

/// The goal of an `initialization/1` directive, and where that stood.
pub struct Initialization {
    pub goal: Record,
    pub place: Location,
}

/// The warnings that `style_check/1` has turned off.
#[derive(Clone, Copy, Default)]
pub struct Leniency {
    pub singletons: bool,
    pub scattered_clauses: bool,
}

/// The settings that end with the file that changes them, where files own their predicates.
#[derive(Clone, Copy)]
pub struct FileScope {
    module: NameSpace,
    quotes: Quotes,
    leniency: Leniency,
    /// The flag `unknown`, if a module has changed it. A change in `user` lasts.
    unknown: Option<Unknown>,
}

/// The flag `unknown` is about to change. In a module, that ends with the file.
pub fn keep_unknown_local(machine: &mut Machine) {
    let (present, is_in_module) = (machine.flags.unknown, machine.source_module.space != NameSpace::Program);
    if let Some(unit) = machine.state::<Loads>().unit().filter(|_| is_in_module) {
        unit.outer.unknown.get_or_insert(present);
    }
}

impl FileScope {
    pub fn of(machine: &mut Machine) -> FileScope {
        let leniency = machine.state::<Loads>().leniency;
        FileScope { module: machine.source_module.space, quotes: machine.flags.quotes, leniency, unknown: None }
    }

    pub fn restore(self, machine: &mut Machine) {
        machine.set_source_module(self.module);
        machine.flags.unknown = self.unknown.unwrap_or(machine.flags.unknown);
        (machine.flags.quotes, machine.state::<Loads>().leniency) = (self.quotes, self.leniency);
    }
}

/// What a load shares with the files that it includes.
pub struct Unit {
    pub manner: Manner,
    /// The stretch of the file that is being read. Text that is no file counts as part of whatever loads it.
    pub stretch: Option<Stretch>,
    /// `make/0` has taken the file's old clauses away.
    pub is_reload: bool,
    /// The predicate of the last clause.
    pub last: Option<Predicate>,
    pub defined: FxHashSet<Predicate>,
    pub declared_dynamic: FxHashSet<Predicate>,
    /// The predicates whose scattered clauses have been warned of.
    pub scattered: FxHashSet<Predicate>,
    /// The module that the text was loaded into, which it leaves if it declares one of its own.
    pub space: NameSpace,
    /// What was in force before it began.
    pub outer: FileScope,
    pub initializations: VecDeque<Initialization>,
    /// Outermost first.
    pub test_units: Vec<OpenTestUnit>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Reading,
    /// The text has ended, and what `term_expansion/2` has made of that is being loaded.
    Closing,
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
    pub outer_place: Location,
    pub progress: Progress,
    pub conditionals: Vec<Conditional>,
    /// `None` for an included file.
    pub unit: Option<Unit>,
}

#[derive(Default)]
pub struct Loads {
    /// Outermost first.
    pub active: Vec<Load>,
    pub files: Files,
    /// Where clauses belong while no file is being read.
    session: Stretch,
    /// How often `make/0` has been called.
    pub makes: u64,
    /// What `ensure/3` has loaded.
    pub ensured: FxHashSet<Functor>,
    /// The predicates that still have their definition from a load of [`Manner::Defaults`].
    pub defaults: FxHashSet<Functor>,
    /// For each predicate, the files that may give it clauses without replacing those that it has, if it is dynamic:
    /// the first that has declared it so, and those that have given it clauses since it was last defined anew.
    pub claims: FxHashMap<Predicate, Vec<Owner>>,
    pub program_goals: VecDeque<Record>,
    pub main_goal: Option<Record>,
    pub leniency: Leniency,
    /// The source of the clauses that are read from now on.
    pub source: SourceId,
    /// The page of the last clause that was read, with its first line.
    page: Option<(u64, SourceId)>,
    /// The file that `edit/0` opens: the last that the user has loaded or edited.
    pub file_at_hand: Option<PathBuf>,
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

    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        self.active.iter().filter_map(|load| load.unit.as_ref())
    }

    pub fn claim(&mut self, predicate: Predicate, owner: Owner) {
        let owners = self.claims.entry(predicate).or_default();
        if !owners.contains(&owner) {
            owners.push(owner);
        }
    }

    pub fn is_loading(&self, file: usize) -> bool {
        self.units().filter_map(|unit| unit.stretch).any(|stretch| stretch.owner == Some(file))
    }

    /// The stretch that clauses now belong to, and the table that it is in.
    pub fn stretch(&mut self) -> (&mut Stretch, &mut Files) {
        let innermost = self.active.iter_mut().rev().find_map(|load| load.unit.as_mut()?.stretch.as_mut());
        (innermost.unwrap_or(&mut self.session), &mut self.files)
    }
}

/// Tells the database where its new clauses come from. To be called whenever that has changed.
pub fn update_source(machine: &mut Machine) {
    let (stretch, files) = machine.state::<Loads>().stretch();
    let source = files.source(*stretch);
    let Loads { files, session, .. } = machine.state();
    let outside = files.source(*session);
    // What a directive asserts belongs to its file, unless that owns only the clauses that are written in it.
    machine.database.source = if machine.policies().files_own_predicates { outside } else { source };
    let loads = machine.state::<Loads>();
    (loads.source, loads.page) = (source, None);
}

/// The source of a clause that starts on `line` of the text that is being read.
#[inline]
pub fn source_at(machine: &mut Machine, line: u64) -> SourceId {
    let first = line - line % SourceId::LINES_PER_PAGE;
    let known = machine.state::<Loads>().page.filter(|&(start, _)| start == first);
    known.map_or_else(|| turn_page(machine, first), |(_, page)| page).at_line(line)
}

#[cold]
fn turn_page(machine: &mut Machine, line: u64) -> SourceId {
    let loads = machine.state::<Loads>();
    let Load { name, path, .. } = loads.innermost();
    let start = SourceLine { name: name.clone(), path: path.as_ref().and_then(|path| path.canonicalize().ok()), line };
    let (stretch, files) = loads.stretch();
    let page = files.page(*stretch, Some((start.name.clone(), line)));
    loads.page = Some((line, page));
    machine.database.page_starts.insert(page.page(), start);
    page
}

/// Where a clause would be from that was read now.
pub fn present_source(machine: &mut Machine) -> SourceId {
    machine.state::<Loads>().source
}

/// Notes that whatever is running asks for the file at this canonical path, and gives the file's index.
pub fn request(machine: &mut Machine, path: &Path) -> usize {
    let (stretch, files) = machine.state::<Loads>().stretch();
    let file = files.request(path, stretch);
    update_source(machine);
    file
}

/// What has been loaded, as far as a saved state has to know.
pub struct History {
    pub ensured: Vec<Functor>,
    pub defaults: Vec<Functor>,
    /// In the order of loading.
    pub files: Vec<PathBuf>,
}

impl History {
    /// The history, and a function that gives the place in its `files` that a clause with some source comes from.
    pub fn of(machine: &mut Machine) -> (History, impl Fn(SourceId) -> Option<usize> + use<>) {
        let Loads { files, ensured, defaults, .. } = machine.state();
        let mut loaded: Vec<usize> = (0..files.all.len()).filter(|&file| files.all[file].is_loaded()).collect();
        loaded.sort_by_key(|&file| &files.all[file].position);
        let history = History {
            ensured: ensured.iter().copied().collect(),
            defaults: defaults.iter().copied().collect(),
            files: loaded.iter().map(|&file| files.all[file].path.clone()).collect(),
        };
        let places: Vec<Option<usize>> =
            files.owners().map(|owner| loaded.iter().position(|&file| Some(file) == owner)).collect();
        (history, move |source: SourceId| places[source.page()])
    }

    /// Puts it in place of what the loader remembers, and gives a source for each of its files. For `make/0`, they
    /// count as unchanged, and as loaded by the session.
    pub fn install(self, machine: &mut Machine) -> Vec<SourceId> {
        machine.database.page_starts.clear();
        let loads = machine.state::<Loads>();
        loads.ensured = self.ensured.into_iter().collect();
        loads.defaults = self.defaults.into_iter().collect();
        (loads.files, loads.session, loads.claims) = Default::default();
        loads.active.iter_mut().filter_map(|load| load.unit.as_mut()).for_each(|unit| unit.stretch = None);
        let source_of = |path: &PathBuf| {
            let file = loads.files.request(path, &mut loads.session);
            loads.files.all[file].set_loaded();
            loads.files.source(Stretch { owner: Some(file), number: 0 })
        };
        let sources = self.files.iter().map(source_of).collect();
        update_source(machine);
        sources
    }
}

impl State for Loads {
    fn report(&self, roots: &mut RootSet) {
        let defined = self.units().flat_map(|unit| unit.defined.iter().chain(&unit.declared_dynamic));
        let defined = defined.chain(self.claims.keys()).map(|predicate| &predicate.functor);
        let functors = defined.chain(&self.ensured).chain(&self.defaults);
        functors.for_each(|functor| roots.atom(functor.name()));
        self.units().flat_map(|unit| &unit.test_units).for_each(|open| roots.atom(open.name));
        let goals = self.units().flat_map(|unit| &unit.initializations).map(|pending| &pending.goal);
        goals.chain(&self.program_goals).chain(&self.main_goal).for_each(|goal| roots.record(goal));
    }
}
