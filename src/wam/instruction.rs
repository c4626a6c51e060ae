//! The instruction set, declared once. `emulator/semantics.rs` has what each instruction does.
//!
//! A label named `otherwise` is taken when a test fails. One named `slow` is taken, with nothing done, when the case
//! is not an easy one. Small operands come first, so that they share a cell with the opcode.

use super::emulator::{Flow, Processor};
use super::encoding::{Divisor, Field, Fresh, Label, Register, Slot, Table, declare_instructions};
use crate::database::{Predicate, TypeTest};
use crate::machine::Function;
use crate::term::{Address, Functor, Key, Term};

declare_instructions! {
    // Moving terms about.

    Move { to: Register, from: Register }
    Load { to: Register, from: Slot }
    Save { to: Slot, from: Register }

    // Making terms. Each part is a register that gives its value or, if it is fresh, gets a new variable.

    PutVariable { to: Register }
    PutConstant { to: Register, constant: Term }
    PutList { to: Register, parts: [Register; 2], fresh: Fresh }
    /// `PutList` with no fresh part.
    PutPair { to: Register, parts: [Register; 2] }
    PutStructure1 { to: Register, parts: [Register; 1], fresh: Fresh, functor: Functor }
    PutStructure2 { to: Register, parts: [Register; 2], fresh: Fresh, functor: Functor }
    PutStructure3 { to: Register, parts: [Register; 3], fresh: Fresh, functor: Functor }
    PutStructure4 { to: Register, parts: [Register; 4], fresh: Fresh, functor: Functor }
    /// Starts a wider structure. A `PushValue` or a `PutVariable` follows for each argument.
    PushFunctor { functor: Functor }
    PushValue { from: Register }
    /// Takes the wider structure that has just been completed.
    PutPushed { to: Register, arity: u16 }

    // Taking apart terms whose functor is known.

    ReadList { term: Register, parts: [Register; 2] }
    ReadStructure1 { term: Register, parts: [Register; 1] }
    ReadStructure2 { term: Register, parts: [Register; 2] }
    ReadStructure3 { term: Register, parts: [Register; 3] }
    ReadStructure4 { term: Register, parts: [Register; 4] }
    ReadArgument { to: Register, term: Register, index: u16 }

    // Unification. Each has a read stream, for a bound term, and a write stream, which makes the term as `Put` does.

    GetList { term: Register, parts: [Register; 2], fresh: Fresh }
    /// `GetList` with both parts fresh.
    GetListFresh { term: Register, parts: [Register; 2] }
    /// `GetList` with a fresh tail only.
    GetListOpen { term: Register, parts: [Register; 2] }
    GetStructure1 { term: Register, parts: [Register; 1], fresh: Fresh, functor: Functor }
    GetStructure2 { term: Register, parts: [Register; 2], fresh: Fresh, functor: Functor }
    GetStructure3 { term: Register, parts: [Register; 3], fresh: Fresh, functor: Functor }
    GetStructure4 { term: Register, parts: [Register; 4], fresh: Fresh, functor: Functor }
    /// Makes `term` a wider structure with this functor, and takes it for `ReadArgument`.
    GetFunctor { to: Register, term: Register, functor: Functor }
    /// Unifies with an atom or a small integer.
    GetConstant { term: Register, otherwise: Label, constant: Term }
    Unify { left: Register, right: Register }
    /// Unifies, or else takes back its bindings and jumps.
    UnifyOr { left: Register, right: Register, otherwise: Label }

    // Tests.

    Test { term: Register, test: TypeTest, otherwise: Label }
    Identical { left: Register, right: Register, expected: bool, otherwise: Label }
    NotUnifiable { left: Register, right: Register, otherwise: Label }
    Less { left: Register, right: Register, otherwise: Label, slow: Label }
    AtMost { left: Register, right: Register, otherwise: Label, slow: Label }
    Equal { left: Register, right: Register, otherwise: Label, slow: Label }
    Unequal { left: Register, right: Register, otherwise: Label, slow: Label }
    LessConstant { left: Register, right: i32, otherwise: Label, slow: Label }
    AtMostConstant { left: Register, right: i32, otherwise: Label, slow: Label }
    GreaterConstant { left: Register, right: i32, otherwise: Label, slow: Label }
    AtLeastConstant { left: Register, right: i32, otherwise: Label, slow: Label }
    EqualConstant { left: Register, right: i32, otherwise: Label, slow: Label }
    UnequalConstant { left: Register, right: i32, otherwise: Label, slow: Label }

    // Arithmetic, global variables, `arg/3` and `functor/3`.

    /// Takes a term that must be a number.
    Number { to: Register, from: Register, slow: Label }
    Add { to: Register, left: Register, right: Register, slow: Label }
    Subtract { to: Register, left: Register, right: Register, slow: Label }
    Multiply { to: Register, left: Register, right: Register, slow: Label }
    Quotient { to: Register, left: Register, right: Register, slow: Label }
    Remainder { to: Register, left: Register, right: Register, slow: Label }
    AddConstant { to: Register, left: Register, right: i32, slow: Label }
    MultiplyConstant { to: Register, left: Register, right: i32, slow: Label }
    QuotientConstant { to: Register, left: Register, slow: Label, right: Divisor }
    RemainderConstant { to: Register, left: Register, slow: Label, right: Divisor }
    /// Any other function.
    Apply { to: Register, left: Register, right: Register, slow: Label, function: &'static Function }
    /// Wraps an integer to the 32 bits of the classic dialect.
    Wrap { to: Register, from: Register }
    GetGlobal { to: Register, slow: Label, variable: Predicate }
    SetGlobal { from: Register, slow: Label, variable: Predicate }
    /// Is slow if a program has defined a function of its own by this predicate.
    Unreplaced { slow: Label, function: Predicate }
    Argument { to: Register, position: Register, term: Register, slow: Label }
    /// `functor/3` for a name and an arity that are new variables.
    Decompose { name: Register, arity: Register, term: Register, slow: Label }
    UnifyFunctor { term: Register, name: Register, arity: Register, slow: Label }

    // Clause selection. A switch leaves its term dereferenced and unfolded, and goes on in line where it has no label.

    /// Goes on in line for a list cell.
    SwitchList { term: Register, unbound: Label, nil: Label, other: Label }
    /// Goes on in line for a term with another key.
    SwitchKey { term: Register, unbound: Label, same: Label, key: Key }
    SwitchTable { term: Register, shift: u8, unbound: Label, other: Label, table: Table }

    // Choice points.

    /// Pushes a choice point that saves the first `count` registers.
    Try { count: u8, alternative: Label }
    /// Restores the registers from the newest choice point, and drops it.
    Trust { count: u8 }
    /// Stands for a `Trust` that a `Try` follows: it keeps the choice point, with the alternative of the `Try`.
    Retry { count: u8 }
    /// Pushes a choice point for an alternative that will find the registers as they are.
    TryShallow { alternative: Label }
    /// Pushes a choice point for the other branch of a construct, whose variables are all in the environment.
    TryElse { alternative: Label }
    /// The `Trust` for a `TryElse`.
    Else {}
    /// Drops the newest choice point: that of a `TryShallow`, on success or on failure.
    Commit {}
    /// Takes the newest choice point as the barrier for a cut.
    Barrier { to: Register }
    /// Takes the one before the newest.
    BarrierBelow { to: Register }
    Cut { barrier: Register }
    /// The soft cut.
    Disarm { choice: Register }

    // Control.

    Allocate { slots: u8 }
    Deallocate {}
    Call { callee: Predicate }
    /// A last call.
    Execute { callee: Predicate }
    /// A last call of this same predicate.
    Loop { entry: Label, callee: Predicate }
    /// Runs the goal in register 0 with the barrier in register 1.
    Solve { is_last: bool }
    Proceed {}
    /// `Proceed` after a call. It heeds the alarm, since a deep recursion may build terms on its way back.
    Return {}
    Jump { target: Label }
    Fail {}

    // Leaving compiled code. Numbers refer to the tables of the code.

    /// Saves the registers and calls a goal's built-in.
    Escape { number: u16 }
    /// Where an escape's goal succeeds: restores the registers.
    Resume { number: u16, target: Label }
    /// Where an escape's condition fails: restores the registers for the other branch.
    ResumeElse { number: u16, target: Label }
    /// Hands the call, from this clause on, to the interpreter.
    Interpret { undo: bool, clause: u16 }
    /// Replaces each `Trust` and `Retry` of a call in retired code: hands the rest of the call to the interpreter.
    Surrender {}
    /// Replaces the first instruction of retired code: enters the predicate as it is now.
    Reenter {}

    ;

    Move2 = Move + Move;
    Move3 = Move + Move + Move;
    Load2 = Load + Load;
    Load3 = Load + Load + Load;
    Save2 = Save + Save;
    Save3 = Save + Save + Save;
    DeallocateExecute = Deallocate + Execute;
    DeallocateReturn = Deallocate + Return;
}
