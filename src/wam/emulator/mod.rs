//! The emulator: one small function for each opcode, each of which ends by calling the next.
//!
//! The machine, the program counter, the address of the registers and the heap top are their arguments, so they stay
//! in the processor's registers, and the optimiser turns the calls into jumps. Rust does not promise that. So each
//! call burns *fuel*, and when that runs out the functions return: the Rust stack is bounded either way.
//!
//! Each instruction is compiled twice from one definition. Its *fast* form calls no function, and so has no registers
//! to save. Where it would need one, it stops with [`Away::Hard`] before it has done anything that cannot be done
//! again, and the *general* form takes the instruction over. Under the occurs check, only general forms run.

mod arithmetic;
#[cfg(feature = "count-instructions")]
mod counting;
mod escape;
mod semantics;
mod structures;

use super::encoding::{ENTRY_CELLS, Label, Register};
use super::instruction::{FAST, GENERAL, Opcode};
use crate::database::{Clause, Predicate};
use crate::machine::{Caller, Continuation, Error, Machine, Step};
use crate::term::{Address, Molecule, Tag, Term, checks};

/// The most dispatches that there may be between two returns. Without optimisation each of them takes a large frame.
pub const MOST_FUEL: u32 = if cfg!(debug_assertions) { 32 } else { 2048 };

/// Takes the machine, the instruction, the registers and the heap top. It returns nothing, which is what lets the
/// optimiser turn its last call into a jump, and leaves its step in the machine.
pub type Handler = fn(&mut Machine, Address, Address, Address);

/// Runs compiled code from `address` until the next step is not the emulator's.
#[inline(always)]
pub fn run(machine: &mut Machine, address: Address) -> Step {
    let (registers, heap) = (machine.registers, machine.store.top());

    handler::<false>(machine, address)(machine, address, registers, heap);
    std::mem::replace(&mut machine.exit, Step::Fail)
}

/// Does just the instruction at `address`, whether or not it has a trap. If compiled code goes on after it, the step is
/// a [`Step::Run`].
#[inline]
pub fn run_one(machine: &mut Machine, address: Address) -> Step {
    let (registers, heap, fuel) = (machine.registers, machine.store.top(), std::mem::replace(&mut machine.fuel, 1));
    GENERAL[Opcode::at(address) as usize](machine, address, registers, heap);
    machine.fuel = fuel;
    match std::mem::replace(&mut machine.exit, Step::Fail) {
        Step::Refuel(next) => Step::Run(next),
        step => step,
    }
}

/// Whether the instruction at `address` has a trap.
#[inline(always)]
pub fn is_trapped(address: Address) -> bool {
    checks::assert_alive::<Opcode>(address);
    Opcode::to_dispatch(address) == Opcode::Trap
}

/// The function for the instruction at `address`. A fast form that is running knows the occurs check to be off.
#[inline(always)]
fn handler<const IS_FAST: bool>(machine: &Machine, address: Address) -> Handler {
    checks::assert_alive::<Opcode>(address);
    let handlers = if !IS_FAST && machine.occurs_check { &GENERAL } else { &FAST };
    handlers[Opcode::to_dispatch(address) as usize]
}

pub struct Processor<'a, const IS_FAST: bool> {
    pub machine: &'a mut Machine,
    /// The instruction that is being done.
    pub here: Address,
    pub registers: Address,
    /// The heap top. The machine's own is stale while the emulator runs.
    pub heap: Address,
}

/// Where an instruction goes, if not to the next.
pub enum Away {
    Jump(Address),
    Fail,
    /// To the general form of the same instruction.
    Hard,
    Exit(Step),
}

pub type Flow<T = ()> = Result<T, Away>;

#[inline(always)]
fn require(success: bool) -> Flow {
    if success { Ok(()) } else { Err(Away::Fail) }
}

/// An instruction as it lies in memory.
pub trait Execute {
    fn execute<const IS_FAST: bool>(&self, processor: &mut Processor<IS_FAST>) -> Flow;
}

impl<const IS_FAST: bool> Processor<'_, IS_FAST> {
    /// Does the present instruction, which must be an `I`.
    #[inline(always)]
    pub fn step<I: Execute>(&mut self) -> Flow {
        #[cfg(feature = "count-instructions")]
        counting::note(self.here, self.after::<I>());
        self.instruction::<I>(self.here).execute(self)?;
        self.here = self.after::<I>();
        Ok(())
    }

    /// Goes where `flow` says, and on from there.
    #[inline(always)]
    pub fn go(self, flow: Flow) {
        let Processor { machine, mut here, registers, mut heap } = self;
        let leave = |machine: &mut Machine, heap, step| {
            machine.store.set_top(heap);
            // It holds `Step::Fail`, which needs no dropping.
            std::mem::forget(std::mem::replace(&mut machine.exit, step));
        };
        match flow {
            Ok(()) => {}
            Err(Away::Jump(address)) => here = address,
            Err(Away::Fail) => {
                let choice = machine.choice;
                let Some(alternative) = choice.alternative().as_compiled() else { return };
                machine.store.untrail(choice.mark().trail);
                (heap, here) = (choice.mark().heap, alternative);
            }
            Err(Away::Hard) => return GENERAL[Opcode::at(here) as usize](machine, here, registers, heap),
            Err(Away::Exit(step)) => return leave(machine, heap, step),
        }
        machine.fuel -= 1;
        if machine.fuel == 0 {
            std::hint::cold_path();
            return leave(machine, heap, Step::Refuel(here));
        }
        handler::<IS_FAST>(machine, here)(machine, here, registers, heap)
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
    fn get(&self, register: &Register) -> Term {
        self.registers.at(register.0.into())
    }

    #[inline(always)]
    fn set(&self, register: &Register, term: Term) {
        self.registers.plus(register.0.into()).set(term);
    }

    /// Takes cells from the heap, with no check: the margin has room for all that code can take between two safepoints.
    #[inline(always)]
    fn take(&mut self, cells: usize) -> Address {
        let start = self.heap;
        self.heap = start.plus(cells);
        if checks::ARE_ON {
            assert!(cells <= super::CELLS_PER_INSTRUCTION, "an instruction takes {cells} cells");
            assert!(self.heap <= self.machine.store.end_of_margin(), "write past the margin of the heap");
        }
        start
    }

    #[inline(always)]
    fn target(&self, label: &Label) -> Address {
        Address::from_bits(self.here.bits().wrapping_add_signed(label.0 as isize))
    }

    #[inline(always)]
    fn jump(&self, label: &Label) -> Away {
        if label.0 == 0 { Away::Fail } else { Away::Jump(self.target(label)) }
    }

    #[inline(always)]
    fn unless(&self, holds: bool, otherwise: &Label) -> Flow {
        if holds { Ok(()) } else { Err(self.jump(otherwise)) }
    }

    /// The value, or else a jump to `slow`.
    #[inline(always)]
    fn easy<T>(&self, value: Option<T>, slow: &Label) -> Flow<T> {
        value.ok_or_else(|| {
            std::hint::cold_path();
            Away::Jump(self.target(slow))
        })
    }

    /// What follows is for the general form only.
    #[inline(always)]
    fn be_general(&self) -> Flow {
        if IS_FAST {
            std::hint::cold_path();
            return Err(Away::Hard);
        }
        Ok(())
    }

    /// Runs code that is not inlined, or that may use the heap. The machine's heap top is up to date meanwhile.
    #[inline(always)]
    fn with_machine<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> Flow<T> {
        self.be_general()?;
        self.machine.store.set_top(self.heap);
        let result = work(self.machine);
        self.heap = self.machine.store.top();
        Ok(result)
    }

    /// Unfolds a dereferenced term if it is a molecule.
    #[inline(always)]
    fn unfold(&mut self, term: Term) -> Flow<Term> {
        if term.has_tag(Tag::Molecule) {
            std::hint::cold_path();
            return self.with_machine(|machine| unfold(machine, Molecule::of(term)));
        }
        Ok(term)
    }

    #[inline(always)]
    fn resolve(&mut self, register: &Register) -> Flow<Term> {
        self.unfold(self.get(register).dereference())
    }

    #[inline(always)]
    fn proceed(&self) -> Flow {
        Err(self.machine.continuation.as_compiled().map_or(Away::Exit(Step::Proceed), Away::Jump))
    }

    /// Leaves the emulator to call `callee` if the alarm rings.
    #[inline(always)]
    fn heed_alarm(&mut self, callee: impl FnOnce(&Machine) -> Predicate) -> Flow {
        if self.machine.alarm.rings(self.heap) {
            std::hint::cold_path();
            self.machine.caller = Some(Caller::Site(Continuation::compiled(self.here)));
            return Err(Away::Exit(Step::Call(callee(self.machine))));
        }
        Ok(())
    }

    /// Calls a predicate, once the continuation has been set. Of those without code, only a `det!` built-in runs here.
    #[inline(always)]
    fn call(&mut self, callee: &Predicate) -> Flow {
        self.heed_alarm(|_| *callee)?;
        let (callee, here) = (*callee, self.here);
        if !callee.entry().is_null() {
            return Err(Away::Jump(callee.entry()));
        }
        std::hint::cold_path();
        if callee.clause_count() > 0 {
            return Err(Away::Exit(Step::Enter(callee)));
        }
        self.be_general()?;
        let Some(function) = self.machine.det_function(callee) else {
            self.machine.note_caller(callee, Continuation::compiled(here));
            return Err(Away::Exit(Step::Enter(callee)));
        };
        match self.with_machine(|machine| machine.run_det(callee, function))? {
            Ok(true) if self.machine.store.has_woken() => Err(Away::Exit(Step::Proceed)),
            Ok(success) => require(success).and_then(|()| self.proceed()),
            Err(error) => Err(Away::Exit(raise_at(self.machine, here, error))),
        }
    }

    #[inline(always)]
    fn continue_after<I>(&mut self) {
        self.machine.continuation = Continuation::compiled(self.after::<I>().plus(ENTRY_CELLS));
    }
}

/// The step for the error of a built-in that the instruction at `caller` has called.
#[cold]
pub fn raise_at(machine: &mut Machine, caller: Address, error: Error) -> Step {
    machine.caller = Some(Caller::Site(Continuation::compiled(caller)));
    Step::Raise(error.running(machine.database.code_at(caller).predicate()))
}

/// Backtracking may undo an unfolding any number of times. So the work counts towards compiling the predicate that made
/// the molecule, whose code will make plain terms.
fn unfold(machine: &Machine, molecule: Molecule) -> Term {
    Clause::at(molecule.skeleton().owner()).inspect(|clause| clause.predicate.note_work());
    machine.store.unfold(molecule)
}
