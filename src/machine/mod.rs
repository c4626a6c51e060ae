//! What all tiers share: registers, stacks, unification, arithmetic, errors and the collector.
//!
//! The machine advances in *steps*. A tier, a built-in or a [`Native`] does what it can and returns a [`Step`] that
//! says what comes next, and the engine's loop hands that to whoever does it. Nothing calls Prolog from Rust, so the
//! Rust stack never grows with the computation.
//!
//! Garbage is collected only at *safepoints*. Those are calls, where the live terms are exactly the arguments and what
//! the stack holds.

mod advice;
mod arguments;
mod arithmetic;
mod assign;
mod backtrace;
mod bodies;
mod builtin;
mod cleanup;
mod collector;
mod constraints;
mod continuation;
mod core;
mod counting;
mod error;
mod exception;
mod findings;
mod flags;
mod globals;
mod inline;
mod library;
mod matching;
mod mentions;
mod modules;
mod order;
mod outlining;
mod procedure;
mod profile;
mod protection;
mod query;
mod report;
mod rules;
mod safepoint;
mod solve;
mod stack;
mod tabling;
mod terms;
mod time_limit;
mod unify;
mod wake;

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::core::{Core, Gates};
pub use arithmetic::{Arithmetic, Function, cpu_seconds};
pub use backtrace::Caller;
pub use bodies::{Purpose, is_construct};
pub use builtin::{Builtin, FAIL, Intrinsic, Native, Next, Outcome, Run, State, Step, Stop};
pub(crate) use builtin::{control, det, native};
pub use cleanup::{Cleanup, Progress};
pub use constraints::Posted;
pub use continuation::Rest;
pub use counting::COUNT_UP;
pub use error::{Error, Fault, Formal, Result};
pub use exception::{CATCH, LEAVE};
pub use flags::{Flags, Tier, Unknown, Warning, Warnings};
pub use inline::{Commit, Construct, Evaluation};
pub use library::{holds_built_ins, library_named, library_of_module};
pub use order::Ties;
pub use outlining::Captures;
pub use report::Report;
pub use rules::{Rule, is_last_resort};
pub use safepoint::Observation;
pub use stack::{ChoicePoint, Continuation, Environment, Target};

use crate::database::{Database, NameSpace, Predicate};
use crate::dialect::{self, Policies};
use crate::stream::Streams;
use crate::syntax::{Operators, Reader};
use crate::tabling::Tables;
pub use crate::term::Alarm;
use crate::term::{Functor, Record, atoms, checks};

/// What a machine is built with, and keeps for life.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub policies: &'static Policies,
    pub tier: Tier,
    /// Under [`Tier::Compile`]: whether WAM code is translated to machine code as soon as it is made.
    pub is_native: bool,
    /// In bytes, for the heap, the trail and the stack together.
    pub stack_limit: usize,
    /// How many interpreted calls make a predicate hot under [`Tier::Auto`]. The steps up to machine code scale with
    /// it.
    pub hot_threshold: u32,
    /// For tests: collect garbage at every call, for as long as that is cheap.
    pub collects_eagerly: bool,
}

impl Settings {
    pub const HOT_THRESHOLD: u32 = 50;
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            policies: &dialect::DEFAULT,
            tier: Tier::Auto,
            is_native: false,
            stack_limit: 1 << 30,
            hot_threshold: Settings::HOT_THRESHOLD,
            collects_eagerly: checks::ARE_ON,
        }
    }
}

/// The [`Core`], and all else that a running program has. The core's fields and methods are reached as the machine's
/// own.
#[repr(C)]
pub struct Machine {
    pub core: Core,
    pub settings: Settings,
    pub flags: Flags,
    pub database: Database,
    pub streams: Streams,
    /// Those of `user`, which terms are written with.
    pub operators: Operators,
    pub source_module: modules::SourceModule,
    pub reader: Reader,
    /// The file and line of the clause or directive that is being loaded, for messages.
    pub place: Option<(Rc<str>, u64)>,
    /// How many errors loads have reported and gone on after.
    pub errors_reported: usize,
    /// Present while a program is only checked.
    pub findings: Option<findings::Findings>,
    /// Set for a call that is about to raise an error or to stop at a safepoint. After a last call, no frame tells.
    pub caller: Option<Caller>,
    /// The solutions that each `findall/3` under way has found, with the choice point that it waits at.
    pub bags: Vec<(ChoicePoint, Record)>,
    pub globals: globals::Globals,
    pub tables: Tables,
    pub random: RefCell<fastrand::Rng>,
    pub usage: collector::Usage,
    observation: Observation,
    mentions: mentions::Mentions,
    agenda: crate::constraints::Agenda,
    time_limits: time_limit::TimeLimits,
    profile: Option<Box<profile::Profile>>,
    sites: continuation::Sites,
    /// How many more control constructs are run as terms before one is searched for a cycle.
    goals_until_search: usize,
    builtins: Vec<Builtin>,
    /// The built-ins of all dialects.
    builtin_tables: &'static [&'static [Builtin]],
    functions: FxHashMap<Functor, &'static Function>,
    evaluation: Vec<arithmetic::WaitingFunction>,
    strict_evaluation: arithmetic::Stacks,
    /// The cleanups that wait, oldest first, each with its guard.
    cleanups: Vec<(ChoicePoint, Cleanup)>,
    /// The unknown predicates that this query has been warned of.
    warned: FxHashSet<Functor>,
    /// The built-in that ran last, which is the one to blame if memory runs out within a step.
    last_builtin: Option<Predicate>,
    /// The library's `true/0`. Calling it gives the alarm its turn where there is no call to do so.
    pub idle: Predicate,
    states: Vec<(TypeId, Box<dyn State>)>,
}

impl Deref for Machine {
    type Target = Core;

    #[inline(always)]
    fn deref(&self) -> &Core {
        &self.core
    }
}

impl DerefMut for Machine {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Core {
        &mut self.core
    }
}

impl Machine {
    /// A machine with these built-ins, unless the system has no memory for it.
    pub fn new(mut settings: Settings, mut streams: Streams, builtin_tables: &'static [&[Builtin]]) -> Option<Machine> {
        let mut core = Core::new(settings.policies, &mut settings.stack_limit)?;
        let (globals, store) = (globals::Globals::new(&core), &mut core.store);
        streams.heed(store.interrupted.clone());
        let mut database = Database::new(if settings.tier == Tier::Auto { settings.hot_threshold } else { 0 });
        database.keeps_past = settings.policies.has_logical_view;
        let builtins = builtin::provide(builtin_tables, settings.policies, &mut store.atoms, &mut database);
        library::provide(settings.policies, &mut store.atoms, &mut database);
        let mut machine = Machine {
            settings,
            flags: Flags::standard(settings.policies),
            source_module: Default::default(),
            builtin_tables,
            idle: database.predicate_in(NameSpace::Library, Functor::new(atoms::TRUE, 0)),
            database,
            streams,
            operators: Operators::standard(settings.policies, &mut store.atoms),
            reader: Reader::default(),
            place: None,
            errors_reported: 0,
            findings: None,
            caller: None,
            profile: None,
            bags: Vec::new(),
            random: RefCell::default(),
            usage: collector::Usage::default(),
            observation: Observation::default(),
            mentions: Default::default(),
            agenda: Default::default(),
            time_limits: Default::default(),
            sites: Default::default(),
            globals,
            tables: Tables::default(),
            goals_until_search: 0,
            builtins,
            functions: arithmetic::table(settings.policies, &mut store.atoms),
            evaluation: Vec::new(),
            strict_evaluation: Default::default(),
            cleanups: Vec::new(),
            warned: FxHashSet::default(),
            last_builtin: None,
            states: Vec::new(),
            core,
        };
        machine.store.atoms.make_all_permanent();
        machine.plan_collections();
        Some(machine)
    }

    /// This machine's value of type `T`, which starts as the default. It lets a group of built-ins keep what it needs
    /// in a type of its own.
    #[inline]
    pub fn state<T: State + Default>(&mut self) -> &mut T {
        // Those that start-up has made are seldom needed again, so the search begins with the newest.
        let known = self.states.iter().rposition(|&(kind, _)| kind == TypeId::of::<T>());
        let index = known.unwrap_or_else(|| {
            std::hint::cold_path();
            self.states.push((TypeId::of::<T>(), Box::new(T::default())));
            self.states.len() - 1
        });
        let state = (&mut *self.states[index].1 as &mut dyn Any).downcast_mut();
        state.expect("the state was found by its type")
    }
}
