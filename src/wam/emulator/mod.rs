//! The emulator: a loop around one `match`, with the program counter, the heap top and the address of the registers
//! in local variables. Everything that is inlined here is a fast path. The rest is out of line, and gets the machine
//! with the heap top written back.

mod arithmetic;
mod escape;
mod semantics;
mod structures;

use super::encoding::{Label, Register};
use super::instruction::{Opcode, dispatch};
use crate::database::Predicate;
use crate::machine::{Continuation, Machine, Step};
use crate::term::{Address, Tag, Term};

/// Runs compiled code from `address` until the next step is not the emulator's.
pub fn run(machine: &mut Machine, address: Address) -> Step {
    if machine.flags.occurs_check { run_with::<true>(machine, address) } else { run_with::<false>(machine, address) }
}

#[inline(never)]
fn run_with<const OCCURS_CHECK: bool>(machine: &mut Machine, address: Address) -> Step {
    let mut exit = None;
    let (registers, heap) = (machine.registers, machine.store.top());
    let mut processor = Processor::<OCCURS_CHECK> { machine, here: address, registers, heap, exit: &mut exit };
    dispatch(&mut processor);
    processor.machine.store.set_top(processor.heap);
    exit.unwrap_or(Step::Fail)
}

pub struct Processor<'a, const OCCURS_CHECK: bool> {
    machine: &'a mut Machine,
    /// The instruction that is being done.
    here: Address,
    registers: Address,
    /// The heap top. The machine's own is stale while this runs.
    heap: Address,

    exit: &'a mut Option<Step>,
}

/// Where an instruction goes.
#[derive(Clone, Copy)]
pub enum Flow {
    Next,
    Jump(Address),
    Fail,
    /// Out of the emulator, with the step that has been left in the processor.
    Exit,
}

impl From<bool> for Flow {
    #[inline(always)]
    fn from(success: bool) -> Flow {
        if success { Flow::Next } else { Flow::Fail }
    }
}

impl Flow {
    /// Gets the processor to its next instruction, and says whether there is one.
    #[inline(always)]
    pub fn settle<const OCCURS_CHECK: bool>(self, processor: &mut Processor<OCCURS_CHECK>) -> bool {
        match self {
            Flow::Next => {}
            Flow::Jump(address) => processor.here = address,
            Flow::Fail => return processor.backtrack(),
            Flow::Exit => return false,
        }
        true
    }
}

/// An instruction as it lies in memory.
pub trait Execute {
    fn execute<const OCCURS_CHECK: bool>(&self, processor: &mut Processor<OCCURS_CHECK>) -> Flow;
}

impl<const OCCURS_CHECK: bool> Processor<'_, OCCURS_CHECK> {
    #[inline(always)]
    pub fn opcode(&self) -> Opcode {
        Opcode::at(self.here)
    }

    /// Does the present instruction, which must be an `I`.
    #[inline(always)]
    pub fn step<I: Execute>(&mut self) -> Flow {
        let flow = self.instruction::<I>(self.here).execute(self);
        if let Flow::Next = flow {
            self.here = self.after::<I>();
        }
        flow
    }

    #[inline(always)]
    fn instruction<'code, I>(&self, address: Address) -> &'code I {
        // SAFETY: the assembler put an `I` where the opcode, or the merged opcode before it, says that there is one.
        // Code is freed only by the collector, which never runs during an instruction.
        unsafe { &*address.pointer::<I>() }
    }

    /// The address after the present instruction, which is an `I`.
    #[inline(always)]
    fn after<I>(&self) -> Address {
        self.here.plus(size_of::<I>() / size_of::<Term>())
    }

    #[inline(always)]
    fn backtrack(&mut self) -> bool {
        let choice = self.machine.choice;
        let Some(alternative) = choice.alternative().as_compiled() else { return false };
        self.machine.store.untrail(choice.mark().trail);
        (self.heap, self.here) = (choice.mark().heap, alternative);
        true
    }

    #[inline(always)]
    fn get(&self, register: &Register) -> Term {
        self.registers.at(register.0.into())
    }

    #[inline(always)]
    fn set(&mut self, register: &Register, term: Term) -> Flow {
        self.registers.plus(register.0.into()).set(term);
        Flow::Next
    }

    /// Takes cells from the heap. The alarm's limit leaves room for what any clause can take between two calls.
    #[inline(always)]
    fn take(&mut self, cells: usize) -> Address {
        let start = self.heap;
        self.heap = start.plus(cells);
        start
    }

    #[inline(always)]
    fn target(&self, label: &Label) -> Address {
        Address::from_bits(self.here.bits().wrapping_add_signed(label.0 as isize))
    }

    #[inline(always)]
    fn jump(&self, label: &Label) -> Flow {
        if label.0 == 0 { Flow::Fail } else { Flow::Jump(self.target(label)) }
    }

    #[inline(always)]
    fn unless(&self, holds: bool, otherwise: &Label) -> Flow {
        if holds { Flow::Next } else { self.jump(otherwise) }
    }

    #[inline(always)]
    fn slowly(&self, slow: &Label) -> Flow {
        std::hint::cold_path();
        Flow::Jump(self.target(slow))
    }

    /// Lends the machine to code that may use the heap.
    #[inline(always)]
    fn lend<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        self.machine.store.set_top(self.heap);
        let result = work(self.machine);
        // Reloading both means that neither has to outlast a call, so the fast paths can keep them in any register.
        (self.heap, self.registers) = (self.machine.store.top(), self.machine.registers);
        result
    }

    #[inline(always)]
    fn leave(&mut self, step: Step) -> Flow {
        // There is no earlier step to drop.
        std::mem::forget(self.exit.replace(step));
        Flow::Exit
    }

    /// A register's term, dereferenced, and unfolded if it is a molecule.
    #[inline(always)]
    fn resolve(&mut self, register: &Register) -> Term {
        let term = self.get(register).dereference();
        if term.has_tag(Tag::Molecule) {
            std::hint::cold_path();
            return self.lend(|machine| machine.store.resolve(term));
        }
        term
    }

    #[inline(always)]
    fn proceed(&mut self) -> Flow {
        match self.machine.continuation.as_compiled() {
            Some(address) => Flow::Jump(address),
            None => self.leave(Step::Proceed),
        }
    }

    /// Calls a predicate, once the continuation has been set.
    #[inline(always)]
    fn call(&mut self, callee: Predicate) -> Flow {
        if self.machine.alarm.rings(self.heap) {
            std::hint::cold_path();
            return self.leave(Step::Call(callee));
        }
        if !callee.entry().is_null() {
            return Flow::Jump(callee.entry());
        }
        let (here, exit) = (self.here, &mut *self.exit);
        self.machine.store.set_top(self.heap);
        let flow = call_uncompiled(self.machine, callee, here, exit);
        (self.heap, self.registers) = (self.machine.store.top(), self.machine.registers);
        flow
    }

    #[inline(always)]
    fn continue_after<I>(&mut self) {
        self.machine.continuation = Continuation::compiled(self.after::<I>());
    }
}

/// Runs a `det!` built-in, for the instruction at `here`. Any other callee is left to the engine.
#[inline(never)]
fn call_uncompiled(machine: &mut Machine, callee: Predicate, here: Address, exit: &mut Option<Step>) -> Flow {
    let step = match machine.det_function(callee).map(|function| machine.run_det(callee, function)) {
        None => Step::Enter(callee),
        Some(Ok(false)) => return Flow::Fail,
        Some(Ok(true)) => match machine.continuation.as_compiled() {
            Some(address) => return Flow::Jump(address),
            None => Step::Proceed,
        },
        Some(Err(error)) => Step::Raise(error.running(machine.database.code_at(here).predicate())),
    };
    *exit = Some(step);
    Flow::Exit
}
