//! The third tier: machine code for the hottest WAM code.
//!
//! ```text
//! WAM code --program--> lines --translator, with a profile--> macro operations --emitter--> bytes in the arena
//! ```
//!
//! Machine code does only the cases of an instruction that its profile has seen, and of those only the easy ones. For
//! any other it has a *miss*: it writes its registers back, and the emulator goes on at that very instruction. So the
//! two share their state to the last cell, and what is subtle is done in one place.
//!
//! Continuations and alternatives stay addresses of WAM code. Each entry point has the address of its machine code in
//! the cell before it, and every jump from outside goes through that cell. Changing the cells is therefore all it takes
//! to translate code, to translate it anew, or to retire it.
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only an emitter reads the macro operations"))]

mod arena;
mod assembler;
mod closures;
mod molecules;
mod profile;
mod program;
mod promotion;
mod reading;
mod stubs;
mod translator;
mod walk;

#[cfg(target_arch = "x86_64")]
#[path = "x86_64.rs"]
mod emitter;

/// On any other processor the emulator runs.
#[cfg(not(target_arch = "x86_64"))]
mod emitter {
    use super::assembler::{Image, Listing};

    pub fn emit(_: Listing) -> Option<Image> {
        None
    }

    pub fn relocate(_: &mut Image, _: crate::term::Address) {}
}

use std::ops::ControlFlow::{self, Break, Continue};

pub use promotion::{adopt, take_sample};

use crate::database::{Definition, Predicate};
use crate::interpreter::facts;
use crate::machine::{Caller, Continuation, Machine, Step};
use crate::term::{Address, Tag};
use crate::wam::{self, Compiled};
use promotion::Translation;
use stubs::Reason;

/// What leaving machine code for the emulator and coming back costs, in dispatches. The emulated code gets that heat.
const CHANGE_OF_TIER: u32 = 16;

/// Runs compiled code from `address`, in whichever tier it has there, until the next step is not that of compiled code.
#[inline(always)]
pub fn run(machine: &mut Machine, address: Address) -> Step {
    if wam::is_trapped(address) { run_hot(machine, address) } else { wam::run(machine, address) }
}

/// The address of compiled code that goes on, or else the step for the engine's loop.
type Onward = ControlFlow<Step, Address>;

#[inline(always)]
fn onward(step: Step) -> Onward {
    let Step::Run(address) = step else { return Break(step) };
    // It has nothing to drop, which the optimiser does not find out.
    std::mem::forget(step);
    Continue(address)
}

#[inline(never)]
fn run_hot(machine: &mut Machine, mut address: Address) -> Step {
    while wam::is_trapped(address) {
        let target = Compiled::machine_code_cell(address).get().untag(Tag::Reference);
        let is_translated = target != machine.gates.fallback && !machine.occurs_check;
        match if is_translated {
            run_machine_code(machine, target, address)
        } else {
            onward(run_untranslated(machine, address))
        } {
            Continue(next) => address = next,
            Break(step) => return step,
        }
    }
    if machine.fuel > CHANGE_OF_TIER {
        machine.fuel -= CHANGE_OF_TIER;
        return wam::run(machine, address);
    }
    Step::Refuel(address)
}

#[cold]
fn run_untranslated(machine: &mut Machine, address: Address) -> Step {
    if machine.occurs_check {
        return wam::run_one(machine, address);
    }
    let (translation, position) = Translation::at_trap(machine, address);
    translation.watch(machine, position)
}

#[inline(always)]
fn run_machine_code(machine: &mut Machine, mut target: Address, mut address: Address) -> Onward {
    loop {
        let exit = stubs::enter(&mut machine.core, target, address);
        return match exit.reason() {
            Reason::Run => Continue(exit.address()),
            Reason::Call => {
                let callee = Predicate::at(exit.address()).expect("a call has a callee");
                call(machine, callee, Address::from_bits(exit.second))
            }
            Reason::Delegate => {
                (target, address) = (Address::from_bits(exit.second), onward(wam::run_one(machine, exit.address()))?);
                continue;
            }
            Reason::Miss => onward(Translation::at(exit.address()).watch(machine, exit.second)),
            Reason::Proceed => Break(Step::Proceed),
            Reason::Fail => backtrack(machine),
        };
    }
}

/// Calls a predicate that has no code, from the instruction at `caller`.
#[inline(always)]
fn call(machine: &mut Machine, callee: Predicate, caller: Address) -> Onward {
    let success = match (callee.definition(), machine.det_function(callee)) {
        (_, Some(function)) => match machine.run_det(callee, function) {
            Ok(success) => success,
            Err(error) => return Break(wam::raise_at(machine, caller, error)),
        },
        (Definition::Builtin(number), None) => {
            machine.caller = Some(Caller::Site(Continuation::compiled(caller)));
            let step = machine.run_builtin(callee, number);
            let Step::Proceed = step else { return Break(step) };
            std::mem::forget(step);
            true
        }
        _ if let Some(success) = facts::look_up(machine, callee) => success,
        _ => {
            machine.note_caller(callee, Continuation::compiled(caller));
            return Break(Step::Enter(callee));
        }
    };
    if success { proceed(machine) } else { backtrack(machine) }
}

#[inline(always)]
fn proceed(machine: &Machine) -> Onward {
    match machine.continuation.as_compiled() {
        Some(address) if !machine.store.has_woken() => Continue(address),
        _ => Break(Step::Proceed),
    }
}

#[inline(always)]
fn backtrack(machine: &mut Machine) -> Onward {
    loop {
        let alternative = machine.choice.alternative();
        if let Some(address) = alternative.as_compiled() {
            machine.store.reset(machine.choice.mark());
            return Continue(address);
        }
        match (alternative == Continuation::CLAUSES).then(|| facts::retry(machine)).flatten() {
            Some(true) => return proceed(machine),
            Some(false) => {}
            None => return Break(Step::Fail),
        }
    }
}
