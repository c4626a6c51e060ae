//! The finished code of a predicate, with the tables that its instructions and the collector refer to.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::encoding::{ENTRY_CELLS, Register, Slot};
use super::form::EscapeTask;
use super::instruction::{Instruction, Opcode};
use crate::database::{Clause, Code, Cursor, EnvironmentKind, Predicate};
use crate::machine::Machine;
use crate::term::{Address, Atom, Handle, Term, checks};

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

/// What the tier above keeps with the code. It goes when the code retires.
pub trait Attachment: Any {
    fn bytes(&self) -> usize;
}

pub struct Compiled {
    pub(super) predicate: Predicate,
    pub(super) clauses: Vec<Clause>,
    /// The generation of the predicate that this was compiled from.
    pub(super) generation: i64,
    /// The memory of the instructions and the hash tables, which is reached through addresses only.
    pub(super) memory: Vec<Term>,
    /// In order. The first is the start.
    pub(super) entry_points: Vec<Address>,
    pub(super) instruction_count: usize,
    /// The places where execution can go on in an environment, with the slots that are live there. In order.
    pub(super) stack_maps: Vec<(Address, Vec<u8>)>,
    /// The places where backtracking goes on with a call, with the number of the first clause that is left. In order.
    pub(super) retry_points: Vec<(Address, usize)>,
    /// Where the code of each attempt and of each escape starts, with the number of its clause. In order.
    pub(super) clause_starts: Vec<(Address, usize)>,
    pub(super) escapes: Vec<EscapePlan>,
    /// If it leaves out other modes: which arguments were bound in the call that it was compiled for.
    pub(super) partial_for: Option<Box<[bool]>>,
    pub(super) auxiliaries: Vec<Atom>,
    /// The size of the largest environment.
    pub(super) most_slots: u8,
    /// The machine code of an entry point that has none of its own.
    pub(super) fallback: Cell<Address>,
    /// About how many dispatches the emulator has spent in it.
    pub heat: Cell<u32>,
    pub(super) attachment: RefCell<Option<Rc<dyn Attachment>>>,
}

fn look_up<T>(table: &[(Address, T)], address: Address) -> Option<&T> {
    table.binary_search_by_key(&address, |&(place, _)| place).ok().map(|index| &table[index].1)
}

impl Compiled {
    /// The code that `address` lies in. It lives at least until the next collection.
    pub fn at(machine: &Machine, address: Address) -> Handle<Compiled> {
        Compiled::of(&**machine.database.code_at(address))
    }

    pub fn of(code: &dyn Code) -> Handle<Compiled> {
        let code: &dyn Any = code;
        Handle::to(code.downcast_ref().expect("all code is compiled here"))
    }

    /// The instructions with their addresses.
    pub fn instructions(&self) -> impl Iterator<Item = (Address, Instruction)> {
        let (mut next, mut entry_points) = (self.start().minus(ENTRY_CELLS), self.entry_points.iter().peekable());
        (0..self.instruction_count).map(move |_| {
            let address = entry_points.next_if(|&&entry| entry == next.plus(ENTRY_CELLS)).copied().unwrap_or(next);
            let instruction = Instruction::decode(address);
            next = address.plus(instruction.size());
            (address, instruction)
        })
    }

    pub fn instruction_count(&self) -> usize {
        self.instruction_count
    }

    pub fn entry_points(&self) -> &[Address] {
        &self.entry_points
    }

    /// The registers that the escape with this number saves.
    pub fn registers_saved_by(&self, number: u16) -> impl Iterator<Item = Register> {
        let cells = self.escapes[usize::from(number)].cells.iter();
        cells.filter_map(|&cell| if let SavedValue::Register(register) = cell { Some(register) } else { None })
    }

    pub fn is_retired(&self) -> bool {
        Opcode::at(self.start()) == Opcode::Reenter
    }

    pub fn attachment(&self) -> Option<Rc<dyn Attachment>> {
        self.attachment.borrow().clone()
    }

    pub fn attach(&self, attachment: Rc<dyn Attachment>) {
        self.attachment.replace(Some(attachment));
    }

    /// Takes all traps out, and drops the attachment.
    pub fn detach(&self) {
        self.entry_points.iter().for_each(|&entry| Opcode::at(entry).write(entry));
        self.set_fallback(self.fallback.get());
        self.attachment.take();
    }

    /// Gives every entry point the machine code at `fallback`.
    pub fn set_fallback(&self, fallback: Address) {
        self.fallback.set(fallback);
        self.entry_points
            .iter()
            .for_each(|&entry| Compiled::machine_code_cell(entry).set(Term::from_bits(fallback.bits() as u64)));
    }

    /// Makes the emulator hand over to the tier above at an entry point.
    pub fn set_trap(&self, entry: Address) {
        debug_assert!(self.entry_points.binary_search(&entry).is_ok());
        Opcode::at(entry).write(entry.minus(ENTRY_CELLS));
        Opcode::Trap.write(entry);
    }

    /// The cell that holds the address of an entry point's machine code.
    #[inline(always)]
    pub const fn machine_code_cell(entry: Address) -> Address {
        entry.minus(1)
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        checks::release(std::mem::take(&mut self.memory).into_boxed_slice());
    }
}

impl Code for Compiled {
    fn start(&self) -> Address {
        self.entry_points[0]
    }

    fn bytes(&self) -> usize {
        /// A guess at the tables of an escape or a stack map, with what the allocator adds.
        const ENTRY: usize = 200;
        size_of::<Compiled>()
            + self.memory.capacity() * size_of::<Term>()
            + (self.stack_maps.len() + self.escapes.len()) * ENTRY
            + self.attachment.borrow().as_ref().map_or(0, |attachment| attachment.bytes())
    }

    fn predicate(&self) -> Predicate {
        self.predicate
    }

    fn clauses(&self) -> &[Clause] {
        &self.clauses
    }

    fn clause_at(&self, address: Address) -> Clause {
        let begun = &self.clause_starts[..self.clause_starts.partition_point(|&(start, _)| start <= address)];
        self.clauses[begun.last().map_or(0, |&(_, clause)| clause)]
    }

    fn auxiliaries(&self) -> &[Atom] {
        &self.auxiliaries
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

    fn is_native(&self) -> bool {
        let has_own =
            |&entry: &Address| Compiled::machine_code_cell(entry).get().bits() != self.fallback.get().bits() as u64;
        self.entry_points.iter().any(has_own)
    }

    fn retire(&self) {
        self.detach();
        Opcode::Reenter.write(self.start());
        self.retry_points.iter().for_each(|&(address, _)| Opcode::Deoptimise.write(address));
    }
}
