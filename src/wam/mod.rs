//! The compiler to WAM code, and the emulator that runs it.

use crate::database::Predicate;
use crate::machine::{Machine, Step};
use crate::term::Address;

pub fn run(_machine: &mut Machine, _address: Address) -> Step {
    unreachable!("there is no compiled code")
}

pub fn compile_hot(_machine: &mut Machine, _predicate: Predicate) {}
