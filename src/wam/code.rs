//! The finished code of a predicate, with the tables that its instructions and the collector refer to.

use std::any::Any;

use super::encoding::{Register, Slot};
use super::form::EscapeTask;
use super::instruction::{Instruction, Opcode};
use crate::database::{Clause, Code, Cursor, EnvironmentKind, Predicate};
use crate::machine::Machine;
use crate::term::{Address, Handle, Term, checks};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SavedValue {
    Register(Register),
    Slot(Slot),
    Constant(Term),
    NewVariable,
}

/// How an escape keeps the registers while its goal runs: in the cells of one structure on the heap. The first of
/// them are the variables of the clause, so they also serve as the frame of the goal's molecule. For a cut, the first
/// is its barrier.
pub struct EscapePlan {
    pub task: EscapeTask,
    pub cells: Vec<SavedValue>,
    /// Which cell each register gets when the goal has succeeded.
    pub on_success: Vec<(Register, usize)>,
    /// Likewise when it has failed, if it is a condition.
    pub on_failure: Option<Vec<(Register, usize)>>,
    pub has_environment: bool,
}

pub struct Compiled {
    pub(super) predicate: Predicate,
    pub(super) clauses: Vec<Clause>,
    /// The generation of the predicate that this was compiled from.
    pub(super) generation: i64,
    /// The memory of the instructions and the hash tables, which is reached through `start` only.
    pub(super) memory: Vec<Term>,
    pub(super) start: Address,
    /// Where the instructions end.
    pub(super) end: Address,
    /// The places where execution can go on in an environment, with the slots that are live there. In order.
    pub(super) stack_maps: Vec<(Address, Vec<u8>)>,
    /// The places where backtracking goes on with a call, with the number of the first clause that is left. In order.
    pub(super) retry_points: Vec<(Address, usize)>,
    pub(super) escapes: Vec<EscapePlan>,
    /// The size of the largest environment.
    pub(super) most_slots: u8,
}

fn look_up<T>(table: &[(Address, T)], address: Address) -> Option<&T> {
    table.binary_search_by_key(&address, |&(place, _)| place).ok().map(|index| &table[index].1)
}

impl Compiled {
    /// The code that `address` lies in. It lives at least until the next collection.
    pub fn at(machine: &Machine, address: Address) -> Handle<Compiled> {
        let code: &dyn Any = &**machine.database.code_at(address);
        Handle::to(code.downcast_ref().expect("all code is compiled here"))
    }

    /// The instructions with their addresses.
    pub fn instructions(&self) -> impl Iterator<Item = (Address, Instruction)> {
        let at = |address: Address| (address < self.end).then(|| (address, Instruction::decode(address)));
        std::iter::successors(at(self.start), move |(address, instruction)| at(address.plus(instruction.size())))
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        checks::release(std::mem::take(&mut self.memory).into_boxed_slice());
    }
}

impl Code for Compiled {
    fn start(&self) -> Address {
        self.start
    }

    fn bytes(&self) -> usize {
        /// A guess at the tables of an escape or a stack map, with what the allocator adds.
        const ENTRY: usize = 200;
        size_of::<Compiled>()
            + self.memory.capacity() * size_of::<Term>()
            + (self.stack_maps.len() + self.escapes.len()) * ENTRY
    }

    fn predicate(&self) -> Predicate {
        self.predicate
    }

    fn clauses(&self) -> &[Clause] {
        &self.clauses
    }

    fn live_slots(&self, address: Address) -> &[u8] {
        look_up(&self.stack_maps, address).expect("every continuation in compiled code has a stack map")
    }

    fn environment_at(&self, address: Address) -> EnvironmentKind {
        match Instruction::decode(address) {
            Instruction::Resume { number, .. } => {
                EnvironmentKind::Escape { is_within_clause: self.escapes[usize::from(number)].has_environment }
            }
            _ => EnvironmentKind::Clause(self.most_slots.into()),
        }
    }

    fn clauses_left_at(&self, address: Address) -> Option<Cursor> {
        look_up(&self.retry_points, address).map(|&clause| Cursor::starting_at(self.clauses[clause], self.generation))
    }

    fn retire(&self) {
        Opcode::Reenter.write(self.start);
        self.retry_points.iter().for_each(|&(address, _)| Opcode::Deoptimise.write(address));
    }
}
