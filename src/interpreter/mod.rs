//! The structure-sharing interpreter: it runs stored clauses as they are, and copies none of them.
//!
//! A call gives the clause a *frame* on the heap for the variables that occur inside its skeletons. The arguments of
//! its goals are then molecules of a skeleton and that frame. The other variables are just arguments of the call, and
//! live in the environment, which a last call or a determinate exit frees:
//!
//! ```text
//! | frame | barrier of the cut | kept arguments... | barriers of conditionals... |
//! ```

mod body;
pub mod choices;
mod clauses;
pub mod depth_limit;
pub mod facts;
mod in_place;
mod lowering;
pub mod tracer;

use std::ops::ControlFlow::{self, Break, Continue};

use crate::database::{Cursor, Definition, Goal, NameSpace, Now, Predicate, Property};
use crate::machine::{Machine, Step, Target, Tier};
use crate::term::Handle;
#[cfg(test)]
pub use lowering::routine;

/// What the interpreter can take up.
#[derive(Clone, Copy)]
pub enum Work {
    /// A call of a predicate that has no compiled code, with its arguments in the registers.
    Enter(Predicate),
    /// The clauses of the cursor that stands in the registers after this many arguments.
    Resume(usize),
    /// The goals of a body, from this one on.
    Run(Handle<Goal>),
    Proceed,
    /// Backtracking.
    Fail,
}

/// More work for the interpreter, or a step for someone else.
type Onward = ControlFlow<Step, Work>;

/// Works until the next step is not the interpreter's.
pub fn run(machine: &mut Machine, mut work: Work) -> Step {
    loop {
        let flow = match work {
            Work::Enter(predicate) => enter(machine, predicate),
            Work::Resume(arity) => clauses::resume(machine, Cursor::load(machine.registers.plus(arity)), arity),
            Work::Run(goal) => body::run(machine, goal),
            Work::Proceed => proceed(machine),
            Work::Fail => backtrack(machine),
        };
        work = match flow {
            Continue(work) => work,
            Break(step) => return step,
        };
    }
}

#[inline(always)]
fn enter(machine: &mut Machine, called: Predicate) -> Onward {
    if called.has_prologue()
        && let Some(step) = prologue(machine, called)
    {
        return Break(step);
    }
    let predicate = match called.definition() {
        Definition::Clauses => called,
        Definition::Alias(original) if original.definition() == Definition::Clauses => original,
        _ => return Break(enter_provided(machine, called)),
    };
    if predicate.clause_count() == 0 && machine.is_unknown(predicate) {
        return Break(machine.call_unknown(called).unwrap_or_else(Step::Raise));
    }
    if predicate.warm_up() && machine.settings.tier != Tier::Interpret {
        return Break(Step::Compile(predicate));
    }
    if let Some(success) = facts::look_up(machine, predicate) {
        return after_fact(machine, success);
    }
    let cursor = machine.database.select(&machine.core.store, predicate, machine.registers);
    clauses::try_clauses::<false>(machine, Now, cursor, predicate.functor.arity())
}

#[inline(always)]
fn after_fact(machine: &Machine, success: bool) -> Onward {
    match success {
        false => Continue(Work::Fail),
        true if machine.store.has_woken() => Break(Step::Proceed),
        true => proceed(machine),
    }
}

/// Gives a meta predicate its caller's module, and sees to tables. Such a predicate has no entry, so this also finds
/// its code. With `None`, its clauses are to be interpreted.
#[inline(never)]
fn prologue(machine: &mut Machine, called: Predicate) -> Option<Step> {
    if called.qualifies() {
        machine.qualify_arguments(called);
    }
    let predicate = called.original();
    if !machine.is_unknown(predicate) {
        called.note_reached();
    }
    let is_hidden = machine.observation().is_on() && predicate.space != NameSpace::Library;
    let entry = predicate.code().filter(|_| !is_hidden).map(|code| code.start());
    if predicate.is(Property::Tabled) && !machine.is_unknown(predicate) {
        // A predicate that has been compiled is entered anew, so that must not happen once the call has its table.
        let may_compile = entry.is_none() && machine.settings.tier != Tier::Interpret;
        if may_compile && predicate.is_about_to_be_hot() && predicate.warm_up() {
            return Some(Step::Compile(predicate));
        }
        if let Some(step) = machine.call_tabled(predicate).unwrap_or_else(|error| Some(Step::Raise(error))) {
            return Some(step);
        }
    }
    if predicate.is(Property::Incremental) && predicate.is(Property::Dynamic) {
        machine.note_use_of_clauses(predicate);
    }
    entry.map(Step::Run)
}

/// Enters a built-in, or a library predicate that has not been loaded.
#[inline(never)]
fn enter_provided(machine: &mut Machine, predicate: Predicate) -> Step {
    match predicate.definition() {
        Definition::Builtin(number) => machine.run_builtin(predicate, number),
        Definition::Alias(original) => Step::Enter(original),
        Definition::Unloaded(file) => machine.load_library(file).map_or_else(Step::Raise, |()| Step::Enter(predicate)),
        Definition::Clauses => Step::Enter(predicate),
    }
}

#[inline(always)]
fn proceed(machine: &Machine) -> Onward {
    match machine.continuation.target() {
        Target::Interpreted(goal) => Continue(Work::Run(goal)),
        _ => Break(Step::Proceed),
    }
}

#[inline(always)]
fn backtrack(machine: &mut Machine) -> Onward {
    let choice = machine.choice;
    let (count, work) = match choice.alternative().target() {
        Target::Clauses if let Some(success) = facts::retry(machine) => return after_fact(machine, success),
        Target::Clauses => (choice.count(), Work::Resume(choice.count() - Cursor::SIZE)),
        Target::Interpreted(goal) => (0, Work::Run(goal)),
        _ => return Break(Step::Fail),
    };
    machine.store.reset(choice.mark());
    machine.restore(count);
    machine.pop_choice();
    Continue(work)
}
