//! The instruction set, declared once. `emulator/semantics.rs` has what each instruction does.
//!
//! A label named `otherwise` is taken when a test fails. One named `slow` is taken, with nothing done, when the case
//! is not an easy one. Small operands come first, so that they share a cell with the opcode.

use super::emulator::{Handler, Processor};
use super::encoding::{Divisor, Field, Fresh, Label, Register, Slot, Table, declare_instructions, handler};
use crate::database::{Predicate, TypeTest};
use crate::machine::{Function, Machine};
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
    /// The read stream for a wider structure: takes a bound term that has this functor, for `ReadArgument`.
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
    /// Is slow if it would remove a choice point that has a cleanup.
    Cut { barrier: Register, slow: Label }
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
    /// Where an escape's goal succeeds: restores the registers. It is a safepoint.
    Resume { number: u16, target: Label }
    /// Where an escape's condition fails: restores the registers for the other branch.
    ResumeElse { number: u16, target: Label }
    /// Hands the call, from this clause on, to the interpreter.
    Interpret { undo: bool, clause: u16 }
    /// Replaces each `Trust` and `Retry` of a call in retired code: hands the rest of the call to the interpreter.
    Deoptimise {}
    /// Replaces the first instruction of retired code: enters the predicate as it is now.
    Reenter {}

    ;

    // Merged instructions: the runs that save the most dispatches. Any list gives the same results. This one is written by
    // `benchmarks/merge-instructions`.

    AddX2 = Add + Add;
    AddLessConstant = Add + LessConstant;
    AddRemainderConstant = Add + RemainderConstant;
    AddUnequal = Add + Unequal;
    AddConstantLoop = AddConstant + Loop;
    AllocatePutVariableSaveCall = Allocate + PutVariable + Save + Call;
    AllocateSave = Allocate + Save;
    AllocateSaveCall = Allocate + Save + Call;
    AllocateSaveMoveX2 = Allocate + Save + Move + Move;
    AllocateSavePutVariableSaveCall = Allocate + Save + PutVariable + Save + Call;
    AllocateSaveX2 = Allocate + Save + Save;
    AllocateSaveX2Call = Allocate + Save + Save + Call;
    AllocateSaveX2PutConstantCall = Allocate + Save + Save + PutConstant + Call;
    AllocateSaveX3 = Allocate + Save + Save + Save;
    AllocateSaveX3Move = Allocate + Save + Save + Save + Move;
    AllocateSaveX4 = Allocate + Save + Save + Save + Save;
    AllocateSaveX5 = Allocate + Save + Save + Save + Save + Save;
    ArgumentX2 = Argument + Argument;
    BarrierAllocateSaveX2 = Barrier + Allocate + Save + Save;
    BarrierTryElseSave = Barrier + TryElse + Save;
    CommitReadListX2 = Commit + ReadList + ReadList;
    DeallocateExecute = Deallocate + Execute;
    DeallocateLoop = Deallocate + Loop;
    DeallocateReturn = Deallocate + Return;
    ElseDeallocateReturn = Else + Deallocate + Return;
    ElseLoadX2 = Else + Load + Load;
    ElseLoadX2Unify = Else + Load + Load + Unify;
    GetConstantX2 = GetConstant + GetConstant;
    GetConstantX2Proceed = GetConstant + GetConstant + Proceed;
    GetConstantProceed = GetConstant + Proceed;
    GetFunctorReadArgumentX2 = GetFunctor + ReadArgument + ReadArgument;
    GetListProceed = GetList + Proceed;
    GetListFreshGetConstant = GetListFresh + GetConstant;
    GetListFreshX2 = GetListFresh + GetListFresh;
    GetListFreshGetListOpen = GetListFresh + GetListOpen;
    GetListFreshGetStructure2 = GetListFresh + GetStructure2;
    GetListFreshGetStructure2GetConstant = GetListFresh + GetStructure2 + GetConstant;
    GetListOpenLoop = GetListOpen + Loop;
    GetStructure2GetConstant = GetStructure2 + GetConstant;
    GetStructure2X2 = GetStructure2 + GetStructure2;
    GreaterConstantAddConstant = GreaterConstant + AddConstant;
    LessAddConstantLoop = Less + AddConstant + Loop;
    LoadAdd = Load + Add;
    LoadAddConstant = Load + AddConstant;
    LoadAddConstantLoadDeallocateLoop = Load + AddConstant + Load + Deallocate + Loop;
    LoadCall = Load + Call;
    LoadCut = Load + Cut;
    LoadCutDeallocateReturn = Load + Cut + Deallocate + Return;
    LoadCutFail = Load + Cut + Fail;
    LoadCutLoadJump = Load + Cut + Load + Jump;
    LoadDeallocateExecute = Load + Deallocate + Execute;
    LoadDeallocateLoop = Load + Deallocate + Loop;
    LoadJump = Load + Jump;
    LoadX2 = Load + Load;
    LoadX2Add = Load + Load + Add;
    LoadX2Call = Load + Load + Call;
    LoadX2DeallocateExecute = Load + Load + Deallocate + Execute;
    LoadX2DeallocateLoop = Load + Load + Deallocate + Loop;
    LoadX3 = Load + Load + Load;
    LoadX3DeallocateExecute = Load + Load + Load + Deallocate + Execute;
    LoadX3DeallocateLoop = Load + Load + Load + Deallocate + Loop;
    LoadX4 = Load + Load + Load + Load;
    LoadX2PutPair = Load + Load + PutPair;
    LoadX2PutStructure2 = Load + Load + PutStructure2;
    LoadX2PutVariableSaveCall = Load + Load + PutVariable + Save + Call;
    LoadX2Unequal = Load + Load + Unequal;
    LoadPutPair = Load + PutPair;
    LoadPutVariableSaveCall = Load + PutVariable + Save + Call;
    LoadTest = Load + Test;
    LoadUnequal = Load + Unequal;
    LoadUnifyDeallocateReturn = Load + Unify + Deallocate + Return;
    LoadUnifyLoad = Load + Unify + Load;
    MoveCall = Move + Call;
    MoveExecute = Move + Execute;
    MoveLoop = Move + Loop;
    MoveX2 = Move + Move;
    MoveX2Call = Move + Move + Call;
    MoveX2Execute = Move + Move + Execute;
    MoveX2Loop = Move + Move + Loop;
    MoveX3Execute = Move + Move + Move + Execute;
    MoveX4 = Move + Move + Move + Move;
    MovePutConstantExecute = Move + PutConstant + Execute;
    MovePutVariableSaveCall = Move + PutVariable + Save + Call;
    MultiplyAdd = Multiply + Add;
    MultiplyConstantAdd = MultiplyConstant + Add;
    PushFunctorPushValueX2 = PushFunctor + PushValue + PushValue;
    PushValueX2 = PushValue + PushValue;
    PushValueX3 = PushValue + PushValue + PushValue;
    PushValueX4 = PushValue + PushValue + PushValue + PushValue;
    PutConstantCall = PutConstant + Call;
    PutConstantExecute = PutConstant + Execute;
    PutConstantLoadIdentical = PutConstant + Load + Identical;
    PutConstantLoadPutPair = PutConstant + Load + PutPair;
    PutConstantLoadPutPairLoadPutPair = PutConstant + Load + PutPair + Load + PutPair;
    PutConstantX2 = PutConstant + PutConstant;
    PutConstantPutPair = PutConstant + PutPair;
    PutListUnifyOr = PutList + UnifyOr;
    PutPairX2 = PutPair + PutPair;
    PutPairUnify = PutPair + Unify;
    PutPushedUnify = PutPushed + Unify;
    PutPushedUnifyJump = PutPushed + Unify + Jump;
    PutStructure1DeallocateExecute = PutStructure1 + Deallocate + Execute;
    PutStructure2DeallocateExecute = PutStructure2 + Deallocate + Execute;
    PutStructure2UnifyOr = PutStructure2 + UnifyOr;
    PutVariableX2 = PutVariable + PutVariable;
    PutVariableSave = PutVariable + Save;
    PutVariableSaveCall = PutVariable + Save + Call;
    PutVariableSavePutVariableSaveCall = PutVariable + Save + PutVariable + Save + Call;
    QuotientConstantAdd = QuotientConstant + Add;
    ReadArgumentX2 = ReadArgument + ReadArgument;
    ReadArgumentX3 = ReadArgument + ReadArgument + ReadArgument;
    ReadArgumentX4 = ReadArgument + ReadArgument + ReadArgument + ReadArgument;
    ReadListGetConstant = ReadList + GetConstant;
    ReadListX2 = ReadList + ReadList;
    ReadListUnify = ReadList + Unify;
    RemainderConstantEqualConstant = RemainderConstant + EqualConstant;
    RetryGetConstantX2Proceed = Retry + GetConstant + GetConstant + Proceed;
    RetryGetConstantProceed = Retry + GetConstant + Proceed;
    SaveCall = Save + Call;
    SaveMovePutVariableSaveCall = Save + Move + PutVariable + Save + Call;
    SavePutVariableSaveCall = Save + PutVariable + Save + Call;
    SaveX2 = Save + Save;
    SaveX2MoveX2 = Save + Save + Move + Move;
    SaveX5 = Save + Save + Save + Save + Save;
    SaveTryElseSave = Save + TryElse + Save;
    SubtractX2 = Subtract + Subtract;
    SubtractUnequal = Subtract + Unequal;
    SwitchKeyAllocateSaveX2 = SwitchKey + Allocate + Save + Save;
    SwitchKeyX2 = SwitchKey + SwitchKey;
    SwitchListReadList = SwitchList + ReadList;
    SwitchListReadListAdd = SwitchList + ReadList + Add;
    SwitchListReadListAllocateSaveX2 = SwitchList + ReadList + Allocate + Save + Save;
    SwitchListReadListAtMost = SwitchList + ReadList + AtMost;
    SwitchListReadListBarrier = SwitchList + ReadList + Barrier;
    SwitchListReadListGetListFresh = SwitchList + ReadList + GetListFresh;
    SwitchListReadListGetListOpenLoop = SwitchList + ReadList + GetListOpen + Loop;
    SwitchListReadListGetStructure2 = SwitchList + ReadList + GetStructure2;
    SwitchListReadListLess = SwitchList + ReadList + Less;
    SwitchListSwitchKey = SwitchList + SwitchKey;
    SwitchListX2 = SwitchList + SwitchList;
    SwitchListX2ReadListX2 = SwitchList + SwitchList + ReadList + ReadList;
    SwitchListTry = SwitchList + Try;
    SwitchListTryReadList = SwitchList + Try + ReadList;
    SwitchListTryReadListBarrierBelow = SwitchList + Try + ReadList + BarrierBelow;
    SwitchListTryReadListUnify = SwitchList + Try + ReadList + Unify;
    SwitchListTryReadListUnifyProceed = SwitchList + Try + ReadList + Unify + Proceed;
    TestCommitProceed = Test + Commit + Proceed;
    TestTryShallow = Test + TryShallow;
    TrustJump = Trust + Jump;
    TrustReadList = Trust + ReadList;
    TrustReadListGetListOpenLoop = Trust + ReadList + GetListOpen + Loop;
    TrustReadListLoop = Trust + ReadList + Loop;
    TryBarrierBelow = Try + BarrierBelow;
    TryGetConstantProceed = Try + GetConstant + Proceed;
    TryElseLoadTest = TryElse + Load + Test;
    TryElseSave = TryElse + Save;
    TryElseTest = TryElse + Test;
    TryShallowGetConstant = TryShallow + GetConstant;
    UnifyAllocateSaveMoveX2 = Unify + Allocate + Save + Move + Move;
    UnifyGetConstantProceed = Unify + GetConstant + Proceed;
    UnifyJump = Unify + Jump;
    UnifyProceed = Unify + Proceed;
    UnifyX2 = Unify + Unify;
    UnifyX2Proceed = Unify + Unify + Proceed;
    UnifyOrProceed = UnifyOr + Proceed;
}
