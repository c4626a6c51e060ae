//! How Rust code takes part in a Prolog computation: built-ins, native continuations, and the steps they return.
//!
//! A built-in is a function and a row in its file's table:
//!
//! ```text
//! pub const BUILTINS: &[Builtin] = &[det!("tab", tab), det!("writeln", writeln).in_library()];
//!
//! fn tab(machine: &mut Machine, [count]: [Term; 1]) -> Outcome { ... }
//! ```
//!
//! A `det!` built-in succeeds once or fails, and leaves the registers and the stack alone. A `control!` built-in may
//! push frames with [`Machine::then`] and [`Machine::otherwise`], and says with a [`Step`] what comes next. It should
//! check its arguments first, because an error is blamed on the goal that the registers hold.

use std::any::Any;

use super::continuation::Capture;
use super::protection::is_protected;
use super::{Continuation, Error, Machine, Report, Result};
use crate::database::{
    Comparison, Cursor, Database, Definition, Library, MetaArguments, Origin, Predefined, Predicate, RootSet,
};
use crate::dialect::Policies;
use crate::term::{Address, AtomTable, Functor, Term};

/// What the machine does next. No variant has more than one word, so that a step is returned in registers.
pub enum Step {
    /// Go on with the continuation.
    Proceed,
    /// Backtrack.
    Fail,
    /// Call a predicate whose arguments are in the registers, after heeding the alarm.
    Call(Predicate),
    /// Like `Call`, once the alarm has been heeded and calls are being observed.
    Observe(Predicate),
    /// Like `Call`, with no regard for the alarm or observers.
    Enter(Predicate),
    /// Compile a predicate that has become hot, and enter it.
    Compile(Predicate),
    /// Have the interpreter try the clauses of the cursor that stands in the registers after this many arguments.
    Interpret(usize),
    /// Go on with the compiled code at this address.
    Run(Address),
    /// Like `Run`, because the emulator has used up its fuel.
    Refuel(Address),
    /// Run a goal that is given as a term, as `call/1` does.
    Solve(Term),
    /// Run the goal in register 0 as part of a body whose cuts go to the choice point in register 1.
    SolveInPlace,
    Raise(Error),
    /// Return to whoever runs the query.
    Stop(Box<Stop>),
}

/// Why a query has stopped.
pub enum Stop {
    Succeeded,
    Failed,
    /// An error that nothing caught.
    Error(Box<Report>),
    /// `restart/0`.
    Restarted,
    /// `halt/0` or `exit/1`, with the status.
    Halted(u8),
    /// Nobody reads the output any more.
    PipeClosed,
}

impl From<bool> for Step {
    #[inline(always)]
    fn from(success: bool) -> Step {
        if success { Step::Proceed } else { Step::Fail }
    }
}

/// What a `det!` built-in returns: whether it succeeded.
pub type Outcome = Result<bool>;
/// What a `control!` built-in or a native returns.
pub type Next = Result<Step>;

#[derive(Clone, Copy)]
pub enum Run {
    Det(fn(&mut Machine) -> Outcome),
    Control(fn(&mut Machine) -> Next),
}

/// A built-in whose common cases machine code does itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    Call,
    Catch,
    Between,
    Compare,
    /// A comparison by the order of terms, such as `@<`.
    Order(Comparison),
}

#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    pub arity: usize,
    pub origin: Origin,
    pub run: Run,
    pub meta: MetaArguments,
    /// Whether a dialect has it.
    pub is_present: fn(&Policies) -> bool,
    is_extension: bool,
    /// Where a program must import it from, if it must.
    pub library: Option<Library>,
    intrinsic: Option<Intrinsic>,
}

impl Builtin {
    /// A built-in of the manual.
    pub const fn new(name: &'static str, arity: usize, run: Run) -> Builtin {
        Builtin {
            name,
            arity,
            origin: Origin::Manual,
            run,
            meta: MetaArguments::NONE,
            is_present: |_| true,
            is_extension: false,
            library: None,
            intrinsic: None,
        }
    }

    /// The number of arguments that a built-in's function takes.
    pub const fn arity_of<const N: usize, R>(_: fn(&mut Machine, [Term; N]) -> R) -> usize {
        N
    }

    /// Marks a built-in that release 2.029 added to those of the manual.
    pub const fn addition(self) -> Builtin {
        Builtin { origin: Origin::Addition, ..self }
    }

    /// Marks a built-in that every dialect has, and that any program may define anew.
    pub const fn replaceable(self) -> Builtin {
        Builtin { origin: Origin::Replaceable, ..self }
    }

    /// Marks a built-in that belongs to the library.
    pub const fn in_library(self) -> Builtin {
        Builtin { origin: Origin::Library, ..self }
    }

    /// Marks a built-in of the library that came after the first release. See [`Predefined::is_extension`].
    pub const fn extension(self) -> Builtin {
        Builtin { is_extension: true, ..self.in_library() }
    }

    /// Marks a built-in that a program gets only by importing `library`.
    pub const fn imported_from(self, library: Library) -> Builtin {
        Builtin { library: Some(library), ..self.in_library() }
    }

    /// Marks a built-in that only some dialects have. Two with one name must exclude each other.
    pub const fn only_if(self, is_present: fn(&Policies) -> bool) -> Builtin {
        Builtin { is_present, ..self }
    }

    /// Says which arguments get the caller's module, with one of [`MetaArguments::MARKS`] for each.
    pub const fn meta(self, marks: &str) -> Builtin {
        Builtin { meta: MetaArguments::of(marks), ..self }
    }

    pub const fn intrinsic(self, intrinsic: Intrinsic) -> Builtin {
        Builtin { intrinsic: Some(intrinsic), ..self }
    }

    fn predefined(&self, number: u16, is_protected: bool) -> Predefined {
        let Builtin { origin, meta, is_extension, .. } = *self;
        Predefined { definition: Definition::Builtin(number), origin, meta, is_protected, is_extension }
    }
}

/// The row for a built-in that succeeds at most once and calls nothing.
macro_rules! det {
    ($name:expr, $function:expr) => {
        $crate::machine::Builtin::new(
            $name,
            $crate::machine::Builtin::arity_of($function),
            $crate::machine::Run::Det(|machine| $function(machine, machine.arguments())),
        )
    };
}

/// The row for a built-in that calls goals or leaves choices.
macro_rules! control {
    ($name:expr, $function:expr) => {
        $crate::machine::Builtin::new(
            $name,
            $crate::machine::Builtin::arity_of($function),
            $crate::machine::Run::Control(|machine| $function(machine, machine.arguments())),
        )
    };
}

/// The [`Native`] for a function that is like that of a `control!` built-in. It must be kept in a `static`.
macro_rules! native {
    ($function:expr) => {
        $crate::machine::Native {
            arity: $crate::machine::Builtin::arity_of($function),
            cursor_head: None,
            capture: None,
            run: |machine| $function(machine, machine.arguments()),
        }
    };
}

pub(crate) use {control, det, native};

/// Rust code that waits in an environment or a choice point, with terms that the collector keeps up to date. Its
/// errors have no goal to be blamed on unless it gives them one with [`Error::in_goal`].
pub struct Native {
    pub arity: usize,
    /// Set if its last [`Cursor::SIZE`] arguments are a saved cursor, whose clauses the collector must keep.
    pub cursor_head: Option<CursorHead>,
    /// Set if `shift/1` can leave a frame that it waits in.
    pub capture: Option<Capture>,
    pub run: fn(&mut Machine) -> Next,
}

/// From the saved arguments of a native that holds a cursor, gives the place of the arguments that the heads of the
/// cursor's clauses must unify with. It gives `None` if the native may find other clauses too.
pub type CursorHead = fn(&mut Machine, Address) -> Option<Address>;

impl Native {
    pub const fn captured_by(self, capture: Capture) -> Native {
        Native { capture: Some(capture), ..self }
    }

    /// Marks a native that leaves nothing to do for a captured continuation.
    pub const fn passed_by_shift(self) -> Native {
        self.captured_by(|_, _, _| {})
    }
    pub const fn holding_cursor(self, head: CursorHead) -> Native {
        assert!(self.arity >= Cursor::SIZE);
        Native { cursor_head: Some(head), ..self }
    }
}

/// A continuation or an alternative that fails.
pub static FAIL: Native = Native { arity: 0, cursor_head: None, capture: None, run: |_| Ok(Step::Fail) };

/// What a group of built-ins keeps between calls. See [`Machine::state`].
pub trait State: Any {
    /// Reports the atoms and records that it holds. It must hold no other terms.
    fn report(&self, _roots: &mut RootSet) {}
}

/// Enters the built-ins that the dialect has into the database, and returns them in the order of their numbers.
pub(super) fn provide(
    tables: &[&[Builtin]],
    policies: &'static Policies,
    atoms: &mut AtomTable,
    database: &mut Database,
) -> Vec<Builtin> {
    let present = |builtin: &Builtin| {
        (policies.has_library || builtin.origin != Origin::Library) && (builtin.is_present)(policies)
    };
    let builtins: Vec<Builtin> = tables.iter().copied().flatten().copied().filter(present).collect();
    for (number, builtin) in (0..).zip(&builtins) {
        let predefined =
            builtin.predefined(number, is_protected(policies, builtin.name, builtin.arity, builtin.origin));
        database.provide(Functor::new(atoms.intern(builtin.name), builtin.arity), predefined, builtin.library);
    }
    builtins
}

impl Machine {
    /// Adds a built-in to a machine that has not run yet. It cannot take the place of one that the system has.
    pub fn add_builtin(&mut self, builtin: Builtin) -> Result<Functor> {
        let name = self.store.atoms.intern(builtin.name);
        let functor = self.functor(name, builtin.arity)?;
        let is_free = self.database.predefined().all(|(known, _)| known != functor);
        let number = u16::try_from(self.builtins.len()).ok().filter(|_| is_free);
        let taken = || self.protected(functor).with_note("the system has such a predicate already");
        let predefined = builtin.predefined(number.ok_or_else(taken)?, true);
        self.database.provide(functor, predefined, None);
        self.builtins.push(builtin);
        self.store.atoms.make_all_permanent();
        Ok(functor)
    }

    /// The predicate of the built-in whose function is running.
    pub fn running_builtin(&self) -> Option<Predicate> {
        self.last_builtin
    }

    /// The intrinsic that a call of `predicate` reaches, if it is one.
    pub fn intrinsic(&self, predicate: Predicate) -> Option<Intrinsic> {
        let Definition::Builtin(number) = predicate.original().definition() else { return None };
        self.builtins[usize::from(number)].intrinsic
    }

    /// The function of `predicate`, if it is a `det!` built-in.
    #[inline(always)]
    pub fn det_function(&self, predicate: Predicate) -> Option<fn(&mut Machine) -> Outcome> {
        match predicate.definition() {
            Definition::Builtin(number) => match self.builtins[usize::from(number)].run {
                Run::Det(function) => Some(function),
                Run::Control(_) => None,
            },
            _ => None,
        }
    }

    /// Runs the function of a `det!` built-in on the arguments in the registers.
    #[inline(always)]
    pub fn run_det(&mut self, predicate: Predicate, function: fn(&mut Machine) -> Outcome) -> Outcome {
        self.last_builtin = Some(predicate);
        let outcome = function(self).map_err(|error| self.blame(error, predicate));
        self.check_database_growth();
        self.sample_builtin(predicate);
        outcome
    }

    /// Runs the built-in with this number, which defines `predicate`, on the arguments in the registers.
    #[inline]
    pub fn run_builtin(&mut self, predicate: Predicate, number: u16) -> Step {
        // The built-in may collect garbage, and the caller is no root.
        let (caller, collections) = (self.caller.take(), self.usage.collections);
        let step = match self.builtins[usize::from(number)].run {
            Run::Det(function) => self.run_det(predicate, function).map(Step::from),
            Run::Control(function) => {
                self.last_builtin = Some(predicate);
                let step = function(self).map_err(|error| self.blame(error, predicate));
                self.check_database_growth();
                self.sample_builtin(predicate);
                step
            }
        };
        step.unwrap_or_else(|error| {
            self.caller = caller.filter(|_| self.usage.collections == collections);
            Step::Raise(error)
        })
    }

    #[cold]
    fn blame(&self, error: Error, predicate: Predicate) -> Error {
        error.in_goal(self.goal_of(predicate))
    }

    /// Arranges for `native` to run, with `arguments`, when the next goal succeeds.
    #[inline(always)]
    pub fn then(&mut self, native: &'static Native, arguments: &[Term]) {
        debug_assert_eq!(native.arity, arguments.len());
        let slots = self.allocate(arguments.len());
        arguments.iter().enumerate().for_each(|(index, &term)| slots.plus(index).set(term));
        self.continuation = Continuation::native(native);
    }

    /// Arranges for `native` to run, with `arguments`, on backtracking. By then its choice point is gone again.
    #[inline(always)]
    pub fn otherwise(&mut self, native: &'static Native, arguments: &[Term]) {
        debug_assert_eq!(native.arity, arguments.len());
        let saved = self.core.push_choice(Continuation::native(native), arguments.len(), self.core.store.mark());
        arguments.iter().enumerate().for_each(|(index, &term)| saved.plus(index).set(term));
    }

    /// Runs the native that the current environment waits with.
    #[inline]
    pub fn resume_native(&mut self, native: &Native) -> Step {
        self.environment.slots().copy_to(self.registers, native.arity);
        self.deallocate();
        (native.run)(self).unwrap_or_else(Step::Raise)
    }

    /// Runs the native that the newest choice point waits with, once the heap and the trail have been reset.
    #[inline]
    pub fn retry_native(&mut self, native: &Native) -> Step {
        self.restore(native.arity);
        self.pop_choice();
        match (native.run)(self) {
            // A loop that is driven by failure, such as `repeat, fail`, need not contain a call.
            Ok(Step::Proceed) if self.needs_attention() => Step::Call(self.idle),
            next => next.unwrap_or_else(Step::Raise),
        }
    }

    /// Unifies `template` with each element of `solutions` in turn, on backtracking.
    pub fn unify_each(&mut self, template: Term, solutions: impl IntoIterator<Item = Term>) -> Next {
        let list = self.store.list(solutions);
        unify_next(self, [template, list])
    }
}

static UNIFY_NEXT: Native = native!(unify_next);

fn unify_next(machine: &mut Machine, [template, list]: [Term; 2]) -> Next {
    let next_match = |mut list: Term| loop {
        let cell = machine.store.as_compound(list)?;
        if machine.unifiable(template, cell.argument(0)) {
            return Some((list, cell));
        }
        list = cell.argument(1);
    };
    let Some((_, cell)) = next_match(list) else { return Ok(Step::Fail) };
    if let Some((rest, _)) = next_match(cell.argument(1)) {
        machine.otherwise(&UNIFY_NEXT, &[template, rest]);
    }
    Ok(machine.unify(template, cell.argument(0)).into())
}
