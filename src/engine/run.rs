//! The loop that hands each step of the machine to the tier, or the part of the machine, that can do it.

use crate::database::{Definition, NameSpace, Origin, Predicate};
use crate::interpreter::{self, Work, tracer};
use crate::machine::{ChoicePoint, Machine, Step, Stop, Target};
use crate::term::until_exhausted;
use crate::{native, wam};

/// Runs the open query from `step` until it stops.
pub fn run(machine: &mut Machine, mut step: Step) -> Stop {
    loop {
        match until_exhausted(|| run_steps(machine, step)) {
            Ok(stop) => return stop,
            Err(resource) => step = machine.recover(resource),
        }
    }
}

fn run_steps(machine: &mut Machine, mut step: Step) -> Stop {
    loop {
        step = match step {
            Step::Proceed if machine.store.has_woken() => machine.wake(),
            Step::Proceed => match machine.continuation.target() {
                Target::Compiled(address) => native::run(machine, address),
                Target::Interpreted(goal) => interpreter::run(machine, Work::Run(goal)),
                Target::Native(native) => machine.resume_native(native),
                Target::Clauses => unreachable!("a query ends in a native continuation"),
            },
            Step::Fail => match machine.choice.alternative().target() {
                Target::Compiled(address) => {
                    machine.store.reset(machine.choice.mark());
                    native::run(machine, address)
                }
                Target::Native(native) => {
                    machine.store.reset(machine.choice.mark());
                    machine.retry_native(native)
                }
                Target::Interpreted(_) | Target::Clauses => interpreter::run(machine, Work::Fail),
            },
            Step::Call(predicate) if machine.alarm_rings() => machine.safepoint(predicate).unwrap_or_else(Step::Raise),
            Step::Call(predicate) | Step::Enter(predicate) => enter(machine, predicate),
            Step::Observe(predicate) => tracer::observe(machine, predicate).unwrap_or_else(Step::Raise),
            Step::Compile(predicate) => {
                wam::compile_hot(machine, predicate);
                native::adopt(machine, predicate);
                Step::Enter(predicate)
            }
            Step::Interpret(arity) => interpreter::run(machine, Work::Resume(arity)),
            Step::Run(address) => native::run(machine, address),
            Step::Refuel(address) => {
                native::take_sample(machine, address);
                native::run(machine, address)
            }
            Step::Solve(goal) => machine.begin_goal(goal, machine.choice).unwrap_or_else(Step::Raise),
            Step::SolveInPlace => {
                let [goal, barrier] = machine.arguments();
                machine.begin_goal(goal, ChoicePoint::from_term(barrier)).unwrap_or_else(Step::Raise)
            }
            Step::Raise(error) => machine.raise(error),
            Step::Stop(stop) => return *stop,
        };
    }
}

#[inline(always)]
fn enter(machine: &mut Machine, predicate: Predicate) -> Step {
    match predicate.definition() {
        Definition::Builtin(number) => machine.run_builtin(predicate, number),
        // Code that is entered while calls are observed would hide the built-ins that it does in place.
        _ if predicate.entry().is_null()
            || machine.observation().is_on()
                && predicate.space != NameSpace::Library
                && predicate.origin() == Origin::Program =>
        {
            interpreter::run(machine, Work::Enter(predicate))
        }
        _ => native::run(machine, predicate.entry()),
    }
}
