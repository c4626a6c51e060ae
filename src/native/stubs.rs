//! The machine code that all predicates share: the way in from Rust and back out, and backtracking.
//!
//! Machine code never calls Rust. Whatever it cannot do, it leaves to do, and may then be entered again. So nothing
//! unwinds through it, and none of it is running while code is written or freed.

use std::mem::offset_of;
use std::rc::Rc;

use super::arena::{Arena, Placed};
use super::assembler::{Assembler, CodeLabel, Condition, Gpr, MacroOp, Memory, WordOperator};
use super::program::Relation;
use super::{emitter, walk};
use crate::database::Comparison;
use crate::machine::{COUNT_UP, ChoicePoint, Continuation, Core, Environment, Gates, LEAVE};
use crate::term::{Address, Internal, Store, Tag, Term};
use crate::wam::Compiled;

/// Why machine code has left. It lies in the low bits of the first word, beside an address.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// To run the WAM code at the address.
    Run,
    /// To call the predicate at the address, which has no code. The second word is the address of the call.
    Call,
    /// For the emulator to do the instruction at the address. The second word is the machine code that goes on.
    Delegate,
    /// A line has met a case that it is not ready for. The address is that of the translation, and the second word
    /// the line's position.
    Miss,
    /// The continuation is not compiled code.
    Proceed,
    /// Neither is the alternative.
    Fail,
}

impl Reason {
    pub fn with(self, address: Address) -> i64 {
        address.bits() as i64 | self as i64
    }
}

/// The two words that machine code leaves with.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Exit {
    first: usize,
    pub second: usize,
}

impl Exit {
    #[inline(always)]
    pub fn reason(self) -> Reason {
        match self.first & 7 {
            0 => Reason::Run,
            1 => Reason::Call,
            2 => Reason::Delegate,
            3 => Reason::Miss,
            4 => Reason::Proceed,
            _ => Reason::Fail,
        }
    }

    #[inline(always)]
    pub fn address(self) -> Address {
        Address::from_bits(self.first & !7)
    }
}

/// Runs the machine code at `target`, for the WAM code at `address`.
#[inline(always)]
pub fn enter(core: &mut Core, target: Address, address: Address) -> Exit {
    type Enter = unsafe extern "C" fn(*mut Core, usize, usize) -> Exit;
    // SAFETY: there is a target only once the stubs have been placed, and the gate is a C function of that type. The
    // code does to the core what the emulator would.
    unsafe { std::mem::transmute::<usize, Enter>(core.gates.enter.bits())(core, target.bits(), address.bits()) }
}

pub fn store_field(offset: usize) -> Memory {
    Gpr::CORE.plus(offset_of!(Core, store) + offset)
}

pub fn trail_top() -> Memory {
    store_field(Store::TRAIL_TOP)
}

/// The cell of the newest choice point with this number.
pub fn in_choice(cell: usize) -> Memory {
    Gpr::CHOICE.cell(cell)
}

/// The registers that stand for fields of the core while machine code runs.
fn pinned_fields() -> impl Iterator<Item = (Gpr, Memory)> {
    let fields = [
        (Gpr::HEAP, store_field(Store::TOP)),
        (Gpr::ENVIRONMENT, Gpr::CORE.plus(offset_of!(Core, environment))),
        (Gpr::CHOICE, Gpr::CORE.plus(offset_of!(Core, choice))),
        (Gpr::CONTINUATION, Gpr::CORE.plus(offset_of!(Core, continuation))),
    ];
    fields
        .into_iter()
        .chain(Gpr::PINNED.into_iter().enumerate().map(|(index, pinned)| (pinned, Gpr::REGISTERS.cell(index))))
}

impl Assembler {
    /// Jumps to the machine code of the entry point in `FIRST`.
    pub fn go_to_entry_point(&mut self) {
        let cell = Compiled::machine_code_cell(Address::NULL).bits() as i32;
        self.jump_to(Gpr::FIRST.plus(0).shifted(cell));
    }

    /// Goes on with the continuation, or to `foreign` if that is not compiled code.
    pub fn proceed(&mut self, foreign: CodeLabel) {
        self.branch(Condition::Bits(Gpr::CONTINUATION, 3, true), foreign);
        self.set(Gpr::FIRST, Gpr::CONTINUATION);
        self.go_to_entry_point();
    }

    pub fn branch_if_alarm(&mut self, target: CodeLabel) {
        self.set(Gpr::TEMPORARY, Gpr::CORE.plus(Core::ALARM_LIMIT));
        self.branch(Condition::unsigned(Gpr::HEAP, Comparison::AT_LEAST, Gpr::TEMPORARY.cell(0)), target);
    }

    pub fn push_on_trail(&mut self, variable: Gpr) {
        self.set(Gpr::TEMPORARY, trail_top());
        self.set(Gpr::TEMPORARY.cell(0), variable);
        self.compute(WordOperator::Add, Gpr::TEMPORARY, size_of::<Term>() as i64);
        self.set(trail_top(), Gpr::TEMPORARY);
    }

    /// Takes the heap and the trail back to the newest choice point. `FIRST` is kept.
    pub fn reset(&mut self) {
        let (entry, cell, old_value) = (Gpr::SECOND, Gpr::TEMPORARY, Gpr::HEAP);
        let (done, undone, assignment) = (self.label(), self.label(), self.label());
        self.set(entry, trail_top());
        self.branch(Condition::equal(entry, in_choice(ChoicePoint::TRAIL)), done);
        let next = self.here();
        self.compute(WordOperator::Subtract, entry, 8);
        self.set(cell, entry.cell(0));
        self.branch(Condition::lacks_tag(cell, Tag::Reference), assignment);
        self.set(cell.cell(0), cell);
        self.bind(undone);
        self.branch(Condition::unequal(entry, in_choice(ChoicePoint::TRAIL)), next);
        self.set(trail_top(), entry);
        self.bind(done);
        self.set(Gpr::HEAP, in_choice(ChoicePoint::HEAP));
        self.aside(assignment, |code| {
            code.compute(WordOperator::Subtract, entry, 16);
            code.set(old_value, entry.cell(1));
            code.set(cell.part(Tag::Structure, 0), old_value);
            code.jump(undone);
        });
    }

    /// Backtracks, or goes to `foreign` with the alternative in `FIRST` if that is not compiled code.
    pub fn backtrack(&mut self, foreign: CodeLabel) {
        self.set(Gpr::FIRST, in_choice(ChoicePoint::ALTERNATIVE));
        self.branch(Condition::Bits(Gpr::FIRST, 3, true), foreign);
        self.reset();
        self.go_to_entry_point();
    }

    /// Does what [`LEAVE`] does after a goal that has left no choices, or else goes to `hard`.
    fn leave_catch(&mut self, foreign_continuation: CodeLabel, hard: CodeLabel) {
        self.set(Gpr::FIRST, Gpr::CHOICE);
        self.barrier_of(Gpr::FIRST);
        self.branch(Condition::unequal(Gpr::FIRST, Gpr::ENVIRONMENT.cell(Environment::HEADER)), hard);
        self.set(Gpr::CHOICE, in_choice(ChoicePoint::PREVIOUS));
        self.deallocate();
        self.proceed(foreign_continuation);
    }

    pub fn deallocate(&mut self) {
        self.set(Gpr::CONTINUATION, Gpr::ENVIRONMENT.cell(Environment::CONTINUATION));
        self.set(Gpr::ENVIRONMENT, Gpr::ENVIRONMENT.cell(Environment::PREVIOUS));
    }

    /// [`ChoicePoint::term`].
    pub fn barrier_of(&mut self, choice: Gpr) {
        self.compute(WordOperator::ShiftLeft, choice, 8);
        self.compute(WordOperator::Or, choice, Term::internal(Internal::Barrier, 0));
    }

    /// Gives the next number of the newest choice point, which is that of [`COUNT_UP`], or else goes to `hard`.
    fn count_up(&mut self, foreign_continuation: CodeLabel, hard: CodeLabel) {
        let [next, last, variable] = [0, 1, 2].map(|index| in_choice(ChoicePoint::HEADER + index));
        let (number, following, is_last, bind) = (Gpr::FIRST, Gpr::PINNED[0], self.label(), self.label());
        self.set(number, next);
        self.branch(Condition::lacks_tag(number, Tag::Integer), hard);
        self.set(following, number);
        self.emit(MacroOp::Checked(WordOperator::Add, following, 8.into(), hard));
        self.reset();
        self.branch_if_alarm(hard);
        let cell = Gpr::SECOND;
        self.set(cell, variable);
        self.branch(Condition::lacks_tag(cell, Tag::Reference), hard);
        self.set(Gpr::ENVIRONMENT, in_choice(ChoicePoint::ENVIRONMENT));
        self.set(Gpr::CONTINUATION, in_choice(ChoicePoint::CONTINUATION));
        self.branch(Condition::equal(number, last), is_last);
        self.set(next, following);
        self.bind(bind);
        // After the last number, the variable may be too young to need the trail. The entry does no harm.
        self.set(cell.cell(0), number);
        self.push_on_trail(cell);
        self.proceed(foreign_continuation);
        self.bind(is_last);
        self.set(Gpr::CHOICE, in_choice(ChoicePoint::PREVIOUS));
        self.jump(bind);
    }
}

pub struct Stubs {
    pub gates: Gates,
    /// Leaves with the words in `FIRST` and `SECOND`.
    pub leave: Address,
    /// Goes on with a continuation that is not compiled code.
    pub proceed: Address,
    /// Backtracks to the alternative in `FIRST`, which is not compiled code.
    pub fail: Address,
    pub unfold: Address,
    /// By [`Relation`].
    walks: [Address; 4],
    _code: Placed,
}

impl Stubs {
    /// The stubs, unless this processor or this system cannot have machine code.
    pub fn new(arena: &Rc<Arena>) -> Option<Stubs> {
        let mut code = Assembler::default();
        let enter = code.here();
        code.emit(MacroOp::Prologue);
        code.set(Gpr::REGISTERS, Gpr::CORE.plus(offset_of!(Core, registers)));
        pinned_fields().for_each(|(register, field)| code.set(register, field));
        code.jump_to(Gpr::SECOND);

        code.emit(MacroOp::Align);
        let leave = code.here();
        pinned_fields().for_each(|(register, field)| code.set(field, register));
        code.set(store_field(Store::BOUNDARY), in_choice(ChoicePoint::HEAP));
        code.emit(MacroOp::Epilogue);

        let (proceed, in_rust) = (code.here(), code.label());
        code.branch(Condition::unequal(Gpr::CONTINUATION, Continuation::native(&LEAVE).cell()), in_rust);
        code.leave_catch(proceed, in_rust);
        code.bind(in_rust);
        code.set(Gpr::FIRST, Reason::Proceed as i64);
        code.jump(leave);

        code.emit(MacroOp::Align);
        let (fail, in_rust) = (code.here(), code.label());
        code.branch(Condition::unequal(Gpr::FIRST, Continuation::native(&COUNT_UP).cell()), in_rust);
        code.count_up(proceed, in_rust);
        code.bind(in_rust);
        code.set(Gpr::FIRST, Reason::Fail as i64);
        code.jump(leave);

        let relations = [Relation::Unify, Relation::UnifyCleanly, Relation::Unifiable, Relation::Identical];
        let unfold = code.unfolding_stub();
        let walks = relations.map(|relation| walk::emit(&mut code, relation, unfold));
        let placed = arena.place(emitter::emit(code.finish())?).ok()?;
        let [enter, leave, proceed, fail, unfold] =
            [enter, leave, proceed, fail, unfold].map(|label| placed.address_of(label));
        // The address of an entry point is `Reason::Run` as it stands.
        let gates = Gates { enter, fallback: leave };
        Some(Stubs {
            gates,
            leave,
            proceed,
            fail,
            unfold,
            walks: walks.map(|label| placed.address_of(label)),
            _code: placed,
        })
    }

    pub fn walk(&self, relation: Relation) -> Address {
        self.walks[relation as usize]
    }
}
