//! The compiler to WAM code, and the emulator that runs it.
//!
//! ```text
//! clauses --selection--> attempts --flatten--> form --liveness, registers--> instructions --assemble--> code
//! ```
//!
//! Compiled code does only the easy cases of a built-in in place. For the others it *escapes*: it saves its registers
//! and calls the built-in. A call that it cannot handle at all it hands to the interpreter. So whatever is subtle has
//! one implementation, and the tiers cannot disagree about it.
//!
//! # Why the heap's margin holds
//!
//! Instructions take heap cells without a check. Code looks at the heap top only at a *safepoint*, which is every call,
//! and every return from a clause that has run other code: `Return` after a call, and `Resume` after an escape. Past a
//! safepoint, and past any allocation by Rust, the top is at most at the ceiling.
//!
//! Between two safepoints, control passes through two pieces of code at most: that of a predicate which is entered and
//! ends in `Proceed`, and that which it returns to, where every way out is a safepoint or a failure. A failure takes
//! the heap back to where an earlier part of the same path had it. Within one piece, only `Loop` leads to an
//! instruction that has run already, and that is a safepoint. So the heap grows by no more than twice
//! [`MOST_INSTRUCTIONS`] times [`CELLS_PER_INSTRUCTION`].

mod assemble;
mod code;
mod emit;
mod emulator;
mod encoding;
mod flatten;
mod form;
mod instruction;
mod listing;
mod liveness;
mod loops;
mod registers;
mod selection;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use code::{Attachment, Compiled};
pub use emulator::{MOST_FUEL, is_trapped, raise_at, run, run_one};
pub use encoding::{Fresh, Label, Register, Slot, Table};
pub use instruction::Instruction;
pub use listing::listing;

use crate::database::{Clause, Predicate};
use crate::machine::{Machine, Tier};
use crate::term::Store;

/// The most heap cells that one instruction takes without a check: a functor and four arguments.
const CELLS_PER_INSTRUCTION: usize = 5;
/// The most instructions in the code of one predicate.
const MOST_INSTRUCTIONS: usize = 100_000;
const _: () = assert!(2 * MOST_INSTRUCTIONS * CELLS_PER_INSTRUCTION <= Store::MARGIN);

/// A predicate with more clauses is served by its hash indexes, which find a clause as fast and take less memory.
const MOST_CLAUSES: usize = 500;
/// Likewise for a predicate that has only facts.
const MOST_FACTS: usize = 64;

fn is_table(predicate: Predicate) -> bool {
    let count = predicate.clause_count();
    count > MOST_CLAUSES || count > MOST_FACTS && predicate.clauses().all(|clause| clause.is_fact())
}

/// Which calls the code of a predicate is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Coverage {
    Whole,
    /// Most predicates are always called in one mode, and the code for the others may take as long to compile as
    /// the code for that one. So where a switch finds an argument unbound that the sample had bound, the call is handed
    /// to the interpreter.
    Partial,
}

/// Compiles a predicate that has become hot, unless it is better off without. At its first call it must have a loop.
/// The registers hold the arguments of a call, which the compiler takes as typical.
pub fn compile_hot(machine: &mut Machine, predicate: Predicate) {
    let is_first_call = predicate.is_at_first_call();
    if predicate.code().is_some() {
        return complete(machine, predicate);
    }
    if predicate.clause_count() == 0 || is_table(predicate) {
        return;
    }
    // A single call of a predicate with a loop may take long, so none is left to the interpreter.
    let has_loop = loops::has_loop(machine, predicate);
    if has_loop || !is_first_call {
        let coverage =
            if has_loop || machine.settings.tier != Tier::Auto { Coverage::Whole } else { Coverage::Partial };
        let sample: Vec<bool> =
            machine.registers.cells(predicate.functor.arity()).map(|argument| !argument.is_unbound()).collect();
        install(machine, predicate, &sample, coverage);
    }
}

/// `compile/1`: gives a predicate that has clauses the code for all calls, unless it has that already.
pub fn compile(machine: &mut Machine, predicate: Predicate) {
    complete(machine, predicate);
    if predicate.clause_count() > 0 && predicate.code().is_none() {
        install(machine, predicate, &vec![true; predicate.functor.arity()], Coverage::Whole);
    }
}

/// If the code of `predicate` is partial, replaces it by the whole.
#[cold]
fn complete(machine: &mut Machine, predicate: Predicate) {
    if let Some(sample) = predicate.code().and_then(|code| Compiled::of(&*code).partial_for.clone()) {
        predicate.drop_code();
        install(machine, predicate, &sample, Coverage::Whole);
    }
}

fn install(machine: &mut Machine, predicate: Predicate, sample: &[bool], coverage: Coverage) {
    // A clause with more cells than the limit is left to the interpreter. If the registers do not suffice, or the
    // code would be too long, the limit is lowered, at last to where the code only hands every call over.
    let limits =
        if predicate.clause_count() > MOST_CLAUSES { &[None][..] } else { &[Some(Clause::SMALL), Some(150), None] };
    let assembly = limits.iter().find_map(|&limit| selection::select(machine, predicate, sample, coverage, limit));
    let code = assembly.expect("handing a call over needs no registers").finish(predicate);
    if code.partial_for.is_some() {
        // The calls that it hands over make the predicate hot once more.
        predicate.cool_down();
    }
    code.set_fallback(machine.gates.fallback);
    machine.database.install(predicate, Rc::new(code));
}
