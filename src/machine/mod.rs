//! What both tiers share: registers, stacks, unification, arithmetic, errors and the collector.
//!
//! The machine advances in *steps*. A tier, a built-in or a [`Native`] does what it can and returns a [`Step`] that
//! says what comes next, and the engine's loop hands that to whoever does it. Nothing calls Prolog from Rust, so the
//! Rust stack never grows with the computation.
//!
//! Garbage is collected only at calls, where the live terms are exactly the arguments and what the stack holds.

mod alarm;
mod arguments;
mod arithmetic;
mod assign;
mod audit;
mod builtin;
mod cleanup;
mod collector;
mod error;
mod exception;
mod flags;
mod inline;
mod library;
mod matching;
mod order;
mod procedure;
mod report;
mod solve;
mod stack;
mod terms;
mod unify;

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use alarm::{Alarm, Observation};
pub use arithmetic::{Function, Operation, cpu_seconds};
pub use builtin::{Builtin, FAIL, Native, Next, Outcome, Run, State, Step, Stop};
pub(crate) use builtin::{control, det, native};
pub use cleanup::Cleanup;
pub use error::{Error, Fault, Formal, Result};
pub use flags::{Flags, Tier, Unknown};
pub use inline::{Commit, Construct};
pub use order::Ties;
pub use report::Report;
pub use stack::{ChoicePoint, Continuation, Environment, Target};

use crate::database::{Database, NameSpace, Predicate};
use crate::dialect::{self, Policies};
use crate::stream::Streams;
use crate::syntax::{Operators, Reader};
use crate::term::{Address, Area, Functor, Record, Store, Term, atoms};

/// What a machine is built with, and keeps for life.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub policies: &'static Policies,
    pub tier: Tier,
    /// In bytes, for the heap, the trail and the stack together.
    pub stack_limit: usize,
    /// How many interpreted calls make a predicate hot under [`Tier::Auto`].
    pub hot_threshold: u32,
    /// For tests: collect garbage at every call, for as long as that is cheap.
    pub collects_eagerly: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            policies: &dialect::DEFAULT,
            tier: Tier::Auto,
            stack_limit: 1 << 30,
            hot_threshold: 100,
            collects_eagerly: cfg!(feature = "checked"),
        }
    }
}

pub struct Machine {
    pub store: Store,
    /// The argument registers, and after them the temporaries of compiled code.
    pub registers: Address,
    pub environment: Environment,
    /// Where the running predicate goes on when it succeeds.
    pub continuation: Continuation,
    pub choice: ChoicePoint,
    /// A frame below this address raises the alarm.
    stack_floor: Address,
    /// A cut to a choice point above this address removes one that has a [`Cleanup`].
    cleanup_floor: Address,
    pub alarm: Arc<Alarm>,
    /// How many more instructions the emulator dispatches before it returns.
    pub fuel: u32,
    /// Where the emulator leaves the step that it returns with.
    pub exit: Step,
    pub settings: Settings,
    pub flags: Flags,
    pub database: Database,
    pub streams: Streams,
    pub operators: Operators,
    pub reader: Reader,
    /// The file and line of the clause or directive that is being loaded, for messages.
    pub place: Option<(Rc<str>, u64)>,
    /// The solutions that each `findall/3` under way has found, with the choice point that it waits at.
    pub bags: Vec<(ChoicePoint, Record)>,
    pub random: RefCell<fastrand::Rng>,
    pub usage: collector::Usage,
    observation: Observation,
    audit: audit::Audit,
    /// How many more control constructs are run as terms before one is searched for a cycle.
    goals_until_search: usize,
    builtins: Vec<Builtin>,
    functions: FxHashMap<Functor, &'static Function>,
    evaluation: Vec<arithmetic::Pending>,
    cleanups: cleanup::Cleanups,
    /// The unknown predicates that this query has been warned of.
    warned: FxHashSet<Functor>,
    /// The built-in that ran last, which is the one to blame if memory runs out within a step.
    last_builtin: Option<Predicate>,
    /// The library's `true/0`. Calling it gives the alarm its turn where there is no call to do so.
    pub idle: Predicate,
    states: Vec<Box<dyn State>>,
    stack: Area,
    _register_area: Area,
}

impl Machine {
    /// A machine with these built-ins, unless the system has no memory for it.
    pub fn new(mut settings: Settings, mut streams: Streams, builtins: &[&[Builtin]]) -> Option<Machine> {
        let (mut store, stack) = Machine::reserve(&mut settings.stack_limit)?;
        streams.heed(store.interrupted.clone());
        let register_area = Area::reserve(dialect::DEFAULT.max_arity + 256)?;
        let mut database = Database::new(if settings.tier == Tier::Auto { settings.hot_threshold } else { 0 });
        let builtins = builtin::provide(builtins, settings.policies, &mut store.atoms, &mut database);
        library::provide(settings.policies, &mut store.atoms, &mut database);
        let mut machine = Machine {
            registers: register_area.start(),
            environment: Environment::bottom(&stack),
            continuation: Continuation::NONE,
            choice: ChoicePoint::bottom(&stack, store.mark()),
            stack_floor: Address::NULL,
            cleanup_floor: cleanup::NO_FLOOR,
            alarm: Arc::new(Alarm::new(store.interrupted.clone())),
            fuel: 1,
            exit: Step::Fail,
            settings,
            flags: Flags::default(),
            idle: database.predicate_in(NameSpace::Library, Functor::new(atoms::TRUE, 0)),
            database,
            streams,
            operators: Operators::standard(settings.policies, &mut store.atoms),
            reader: Reader::default(),
            place: None,
            bags: Vec::new(),
            random: RefCell::default(),
            usage: collector::Usage::default(),
            observation: Observation::default(),
            audit: audit::Audit::default(),
            goals_until_search: 0,
            builtins,
            functions: arithmetic::table(settings.policies, &mut store.atoms),
            evaluation: Vec::new(),
            cleanups: cleanup::Cleanups::default(),
            warned: FxHashSet::default(),
            last_builtin: None,
            states: Vec::new(),
            store,
            stack,
            _register_area: register_area,
        };
        machine.store.atoms.make_all_permanent();
        machine.plan_collections();
        Some(machine)
    }

    /// Reserves the heap, the trail and the stack. Where the system refuses, this lowers `limit` until it does not.
    fn reserve(limit: &mut usize) -> Option<(Store, Area)> {
        // The three areas take three and a half times the limit, and the database should have as much again.
        *limit = (*limit).min(Area::address_space_limit().unwrap_or(usize::MAX) / 7).clamp(1 << 16, 1 << 40);
        loop {
            // A built-in may allocate past the limit, because much of the heap may be garbage at that moment.
            let cells = *limit / size_of::<Term>();
            let areas =
                Store::new(cells + cells / 4 + (1 << 16)).zip(Area::reserve(cells + cells / 16 + stack::MARGIN));
            if areas.is_some() || *limit < 1 << 20 {
                return areas;
            }
            *limit /= 2;
        }
    }

    #[inline(always)]
    pub fn policies(&self) -> &'static Policies {
        self.settings.policies
    }

    /// The first `N` registers.
    #[inline(always)]
    pub fn arguments<const N: usize>(&self) -> [Term; N] {
        std::array::from_fn(|index| self.registers.at(index))
    }

    #[inline(always)]
    pub fn set_arguments(&mut self, arguments: &[Term]) {
        arguments.iter().enumerate().for_each(|(index, &term)| self.registers.plus(index).set(term));
    }

    /// The goal that calls `predicate` with the arguments in the registers.
    pub fn goal_of(&self, predicate: Predicate) -> Term {
        self.store.compound_from(predicate.functor, self.registers)
    }

    /// This machine's value of type `T`, which starts as the default. It lets a group of built-ins keep what it needs
    /// in a type of its own.
    pub fn state<T: State + Default>(&mut self) -> &mut T {
        self.state_and_store().0
    }

    /// Like [`Machine::state`], for a state that makes terms.
    pub fn state_and_store<T: State + Default>(&mut self) -> (&mut T, &Store) {
        let known = self.states.iter().position(|state| (&**state as &dyn Any).is::<T>());
        let index = known.unwrap_or_else(|| {
            self.states.push(Box::new(T::default()));
            self.states.len() - 1
        });
        let state = (&mut *self.states[index] as &mut dyn Any).downcast_mut();
        (state.expect("the state was found by its type"), &self.store)
    }
}
