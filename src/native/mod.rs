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

mod arena;
mod assembler;
mod closures;
mod profile;
mod program;
mod promotion;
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

pub use promotion::{adopt, take_sample};

use crate::database::Predicate;
use crate::machine::{Machine, Step};
use crate::term::Address;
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

#[inline(never)]
fn run_hot(machine: &mut Machine, mut address: Address) -> Step {
    loop {
        if !wam::is_trapped(address) {
            machine.fuel = machine.fuel.saturating_sub(CHANGE_OF_TIER).max(1);
            return wam::run(machine, address);
        }
        let target = Compiled::machine_code_cell(address).get().untag(crate::term::Tag::Reference);
        let step = if machine.occurs_check {
            wam::run_one(machine, address)
        } else if target == machine.gates.fallback {
            let (translation, position) = Translation::at_trap(machine, address);
            translation.watch(machine, position)
        } else {
            run_machine_code(machine, target, address)
        };
        let Step::Run(next) = step else { return step };
        address = next;
    }
}

#[inline(always)]
fn run_machine_code(machine: &mut Machine, mut target: Address, mut address: Address) -> Step {
    loop {
        let exit = stubs::enter(&mut machine.core, target, address);
        return match exit.reason() {
            Reason::Run => Step::Run(exit.address()),
            Reason::Call => {
                let callee = Predicate::at(exit.address()).expect("a call has a callee");
                call(machine, callee, Address::from_bits(exit.second))
            }
            Reason::Delegate => match wam::run_one(machine, exit.address()) {
                Step::Run(next) => {
                    (target, address) = (Address::from_bits(exit.second), next);
                    continue;
                }
                step => step,
            },
            Reason::Miss => Translation::at(exit.address()).watch(machine, exit.second),
            Reason::Proceed => Step::Proceed,
            Reason::Fail => Step::Fail,
        };
    }
}

/// Calls a predicate that has no code, from the instruction at `caller`.
#[inline(always)]
fn call(machine: &mut Machine, callee: Predicate, caller: Address) -> Step {
    let Some(function) = machine.det_function(callee) else { return Step::Enter(callee) };
    match machine.run_det(callee, function) {
        Ok(true) => {
            machine.continuation.as_compiled().filter(|_| !machine.store.has_woken()).map_or(Step::Proceed, Step::Run)
        }
        Ok(false) => Step::Fail,
        Err(error) => Step::Raise(error.running(machine.database.code_at(caller).predicate())),
    }
}
