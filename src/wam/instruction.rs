//! The instruction set, declared once. `emulator/semantics.rs` has what each instruction does.
//!
//! A label named `otherwise` is taken when a test fails. One named `slow` is taken, with nothing done, when the case
//! is not an easy one. Small operands come first, so that they share a cell with the opcode.

use super::emulator::{Handler, Processor};
use super::encoding::{
    Divisor, ENTRY_CELLS, Field, Fresh, Label, Register, Slot, Table, declare_instructions, handler,
};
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
    /// Copies a shared ground term onto the heap, for a program that changes terms.
    PutDuplicate { to: Register, constant: Term }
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
    /// Is slow if it is for the hooks of attributed variables to say.
    NotUnifiable { left: Register, right: Register, otherwise: Label, slow: Label }
    /// Is slow if goals have been woken.
    Wake { slow: Label }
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
    /// Like `Remainder`, with the sign of the divisor.
    Modulo { to: Register, left: Register, right: Register, slow: Label }
    AddConstant { to: Register, left: Register, right: i32, slow: Label }
    MultiplyConstant { to: Register, left: Register, right: i32, slow: Label }
    QuotientConstant { to: Register, left: Register, slow: Label, right: Divisor }
    RemainderConstant { to: Register, left: Register, slow: Label, right: Divisor }
    ModuloConstant { to: Register, left: Register, slow: Label, right: Divisor }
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
    /// `Proceed` that heeds the alarm: after a call, since a deep recursion may build terms on its way back, and after
    /// a unification that may have woken goals.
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
    /// Replaces the instruction at an entry point of hot code: hands over to the tier above.
    Trap {}

    ;

    // Merged instructions: the runs that save the most dispatches. Any list gives the same results. This one is written
    // by `benchmarks/merge-instructions`.

    AddX2RemainderConstant = Add + Add + RemainderConstant;
    AddEqualConstant = Add + EqualConstant;
    AddGreaterConstant = Add + GreaterConstant;
    AddLoop = Add + Loop;
    AddMultiply = Add + Multiply;
    AddPutConstant = Add + PutConstant;
    AddUnequal = Add + Unequal;
    AddUnifyProceed = Add + Unify + Proceed;
    AddConstantAllocateSave = AddConstant + Allocate + Save;
    AddConstantAllocateSaveX3 = AddConstant + Allocate + Save + Save + Save;
    AddConstantLoad = AddConstant + Load;
    AddConstantLoadX2DeallocateLoop = AddConstant + Load + Load + Deallocate + Loop;
    AddConstantLoop = AddConstant + Loop;
    AddConstantPutStructure2 = AddConstant + PutStructure2;
    AddConstantUnifyProceed = AddConstant + Unify + Proceed;
    AllocateSave = Allocate + Save;
    AllocateSaveCall = Allocate + Save + Call;
    AllocateSaveMovePutVariableSaveCall = Allocate + Save + Move + PutVariable + Save + Call;
    AllocateSavePutConstantPutVariableSaveCall = Allocate + Save + PutConstant + PutVariable + Save + Call;
    AllocateSavePutVariableSaveCall = Allocate + Save + PutVariable + Save + Call;
    AllocateSaveX2 = Allocate + Save + Save;
    AllocateSaveX2Call = Allocate + Save + Save + Call;
    AllocateSaveX2MoveCall = Allocate + Save + Save + Move + Call;
    AllocateSaveX2MoveX2Call = Allocate + Save + Save + Move + Move + Call;
    AllocateSaveX2MoveX3 = Allocate + Save + Save + Move + Move + Move;
    AllocateSaveX2MovePutConstantCall = Allocate + Save + Save + Move + PutConstant + Call;
    AllocateSaveX2PutConstantCall = Allocate + Save + Save + PutConstant + Call;
    AllocateSaveX2PutVariableSaveCall = Allocate + Save + Save + PutVariable + Save + Call;
    AllocateSaveX3 = Allocate + Save + Save + Save;
    AllocateSaveX4 = Allocate + Save + Save + Save + Save;
    ApplyLoadUnifyDeallocateReturn = Apply + Load + Unify + Deallocate + Return;
    ApplyMultiply = Apply + Multiply;
    ArgumentX2 = Argument + Argument;
    AtLeastConstantAtMost = AtLeastConstant + AtMost;
    AtLeastConstantAtMostConstant = AtLeastConstant + AtMostConstant;
    BarrierAllocateSaveX4 = Barrier + Allocate + Save + Save + Save + Save;
    BarrierAllocateSaveX3TryElse = Barrier + Allocate + Save + Save + Save + TryElse;
    BarrierAllocateSaveX2TryElse = Barrier + Allocate + Save + Save + TryElse;
    BarrierAllocateSaveX2TryElseSave = Barrier + Allocate + Save + Save + TryElse + Save;
    BarrierAllocateTryElseSaveX2 = Barrier + Allocate + TryElse + Save + Save;
    BarrierTryElseLoadTest = Barrier + TryElse + Load + Test;
    BarrierTryElseSaveLoad = Barrier + TryElse + Save + Load;
    BarrierTryElseSaveLoadCall = Barrier + TryElse + Save + Load + Call;
    BarrierTryElseSaveLoadX2Call = Barrier + TryElse + Save + Load + Load + Call;
    CommitApply = Commit + Apply;
    CommitProceed = Commit + Proceed;
    CommitReadList = Commit + ReadList;
    CommitUnifyProceed = Commit + Unify + Proceed;
    DeallocateExecute = Deallocate + Execute;
    DeallocateReturn = Deallocate + Return;
    DecomposeUnifyFunctor = Decompose + UnifyFunctor;
    ElseLoadGetConstant = Else + Load + GetConstant;
    ElseLoadX2 = Else + Load + Load;
    ElseLoadX3 = Else + Load + Load + Load;
    GetConstantX2Proceed = GetConstant + GetConstant + Proceed;
    GetConstantProceed = GetConstant + Proceed;
    GetFunctorReadArgumentX3 = GetFunctor + ReadArgument + ReadArgument + ReadArgument;
    GetFunctorReadArgumentX4 = GetFunctor + ReadArgument + ReadArgument + ReadArgument + ReadArgument;
    GetFunctorReadArgumentX5 = GetFunctor + ReadArgument + ReadArgument + ReadArgument + ReadArgument + ReadArgument;
    GetListFreshEqualConstant = GetListFresh + EqualConstant;
    GetListFreshGetConstant = GetListFresh + GetConstant;
    GetListFreshGetStructure2 = GetListFresh + GetStructure2;
    GetListFreshGetStructure2IdenticalCutGetListOpenDeallocate =
        GetListFresh + GetStructure2 + Identical + Cut + GetListOpen + Deallocate;
    GetListFreshMoveX3PutConstantExecute = GetListFresh + Move + Move + Move + PutConstant + Execute;
    GetListFreshUnifyOr = GetListFresh + UnifyOr;
    GetListOpenLoop = GetListOpen + Loop;
    GetStructure2X2 = GetStructure2 + GetStructure2;
    GetStructure4GetConstant = GetStructure4 + GetConstant;
    GetStructure4Proceed = GetStructure4 + Proceed;
    GreaterConstantAddConstant = GreaterConstant + AddConstant;
    GreaterConstantAtMostConstant = GreaterConstant + AtMostConstant;
    GreaterConstantSubtract = GreaterConstant + Subtract;
    IdenticalLoop = Identical + Loop;
    LoadAdd = Load + Add;
    LoadAddAddConstantLoad = Load + Add + AddConstant + Load;
    LoadAddConstant = Load + AddConstant;
    LoadAddConstantLoadDeallocateLoop = Load + AddConstant + Load + Deallocate + Loop;
    LoadAddConstantLoadX2DeallocateLoop = Load + AddConstant + Load + Load + Deallocate + Loop;
    LoadAddConstantLoadX2PutPair = Load + AddConstant + Load + Load + PutPair;
    LoadAddConstantLoadPutVariableSaveCall = Load + AddConstant + Load + PutVariable + Save + Call;
    LoadCall = Load + Call;
    LoadCut = Load + Cut;
    LoadCutDeallocateReturn = Load + Cut + Deallocate + Return;
    LoadCutFail = Load + Cut + Fail;
    LoadCutLoad = Load + Cut + Load;
    LoadCutLoadJump = Load + Cut + Load + Jump;
    LoadCutLoadX2 = Load + Cut + Load + Load;
    LoadDeallocateExecute = Load + Deallocate + Execute;
    LoadDeallocateLoop = Load + Deallocate + Loop;
    LoadGreaterConstant = Load + GreaterConstant;
    LoadX2 = Load + Load;
    LoadX2Add = Load + Load + Add;
    LoadX2AddLoad = Load + Load + Add + Load;
    LoadX2Call = Load + Load + Call;
    LoadX2DeallocateExecute = Load + Load + Deallocate + Execute;
    LoadX2DeallocateLoop = Load + Load + Deallocate + Loop;
    LoadX2GetListGetConstantDeallocateReturn = Load + Load + GetList + GetConstant + Deallocate + Return;
    LoadX2Identical = Load + Load + Identical;
    LoadX3 = Load + Load + Load;
    LoadX3DeallocateExecute = Load + Load + Load + Deallocate + Execute;
    LoadX3DeallocateLoop = Load + Load + Load + Deallocate + Loop;
    LoadX4DeallocateExecute = Load + Load + Load + Load + Deallocate + Execute;
    LoadX4DeallocateLoop = Load + Load + Load + Load + Deallocate + Loop;
    LoadX2MultiplyLoadAddLoad = Load + Load + Multiply + Load + Add + Load;
    LoadX2PutPairLoadCall = Load + Load + PutPair + Load + Call;
    LoadX2PutStructure2DeallocateExecute = Load + Load + PutStructure2 + Deallocate + Execute;
    LoadX2PutStructure2LoadDeallocateExecute = Load + Load + PutStructure2 + Load + Deallocate + Execute;
    LoadX2PutVariableCall = Load + Load + PutVariable + Call;
    LoadX2PutVariableSaveCall = Load + Load + PutVariable + Save + Call;
    LoadX2Subtract = Load + Load + Subtract;
    LoadX2Unify = Load + Load + Unify;
    LoadX2UnifyDeallocateProceed = Load + Load + Unify + Deallocate + Proceed;
    LoadX2UnifyDeallocateReturn = Load + Load + Unify + Deallocate + Return;
    LoadMultiply = Load + Multiply;
    LoadPutStructure1 = Load + PutStructure1;
    LoadPutStructure2 = Load + PutStructure2;
    LoadPutStructure3DeallocateExecute = Load + PutStructure3 + Deallocate + Execute;
    LoadPutVariableCall = Load + PutVariable + Call;
    LoadPutVariableSaveCall = Load + PutVariable + Save + Call;
    LoadPutVariableSavePutVariableCall = Load + PutVariable + Save + PutVariable + Call;
    LoadUnequal = Load + Unequal;
    LoadUnifyDeallocateReturn = Load + Unify + Deallocate + Return;
    MoveCall = Move + Call;
    MoveLoop = Move + Loop;
    MoveX2 = Move + Move;
    MoveX2Call = Move + Move + Call;
    MoveX2Execute = Move + Move + Execute;
    MoveX2Loop = Move + Move + Loop;
    MoveX3 = Move + Move + Move;
    MoveX3Execute = Move + Move + Move + Execute;
    MoveX4Call = Move + Move + Move + Move + Call;
    MoveX5 = Move + Move + Move + Move + Move;
    MoveX6 = Move + Move + Move + Move + Move + Move;
    MoveX3PutVariableSaveCall = Move + Move + Move + PutVariable + Save + Call;
    MoveX2PutVariableSaveCall = Move + Move + PutVariable + Save + Call;
    MovePutConstant = Move + PutConstant;
    MovePutConstantExecute = Move + PutConstant + Execute;
    MovePutConstantX2Call = Move + PutConstant + PutConstant + Call;
    MovePutConstantPutVariableSaveCall = Move + PutConstant + PutVariable + Save + Call;
    MovePutVariableSavePutVariableSaveCall = Move + PutVariable + Save + PutVariable + Save + Call;
    MultiplyAdd = Multiply + Add;
    MultiplyLoadAddLoad = Multiply + Load + Add + Load;
    MultiplyLoop = Multiply + Loop;
    MultiplyX2AddPutConstant = Multiply + Multiply + Add + PutConstant;
    MultiplyMultiplyConstant = Multiply + MultiplyConstant;
    MultiplyMultiplyConstantAdd = Multiply + MultiplyConstant + Add;
    MultiplyMultiplyConstantAddRemainderConstant = Multiply + MultiplyConstant + Add + RemainderConstant;
    MultiplyPutConstant = Multiply + PutConstant;
    MultiplyPutConstantApply = Multiply + PutConstant + Apply;
    MultiplySubtract = Multiply + Subtract;
    MultiplyUnifyProceed = Multiply + Unify + Proceed;
    MultiplyConstantAdd = MultiplyConstant + Add;
    MultiplyConstantAddRemainderConstant = MultiplyConstant + Add + RemainderConstant;
    MultiplyConstantRemainderConstant = MultiplyConstant + RemainderConstant;
    PushFunctorPushValueX5 = PushFunctor + PushValue + PushValue + PushValue + PushValue + PushValue;
    PushValueX2 = PushValue + PushValue;
    PushValueX5 = PushValue + PushValue + PushValue + PushValue + PushValue;
    PushValueX5PutPushed = PushValue + PushValue + PushValue + PushValue + PushValue + PutPushed;
    PutConstantApplyLoad = PutConstant + Apply + Load;
    PutConstantArgument = PutConstant + Argument;
    PutConstantIdentical = PutConstant + Identical;
    PutConstantLoad = PutConstant + Load;
    PutConstantLoadIdentical = PutConstant + Load + Identical;
    PutConstantLoadX2DeallocateExecute = PutConstant + Load + Load + Deallocate + Execute;
    PutConstantLoadPutPairLoadPutPair = PutConstant + Load + PutPair + Load + PutPair;
    PutConstantLoadPutVariableSaveCall = PutConstant + Load + PutVariable + Save + Call;
    PutConstantX2 = PutConstant + PutConstant;
    PutConstantPutPairX3 = PutConstant + PutPair + PutPair + PutPair;
    PutConstantPutStructure3PutConstantPutStructure3 = PutConstant + PutStructure3 + PutConstant + PutStructure3;
    PutConstantUnify = PutConstant + Unify;
    PutListAllocateSaveX3 = PutList + Allocate + Save + Save + Save;
    PutListAllocateSaveX4 = PutList + Allocate + Save + Save + Save + Save;
    PutListUnifyJump = PutList + Unify + Jump;
    PutListUnifyOr = PutList + UnifyOr;
    PutPairMoveLoop = PutPair + Move + Loop;
    PutPairPutConstant = PutPair + PutConstant;
    PutPushedUnifyJump = PutPushed + Unify + Jump;
    PutStructure1AllocateSaveX4 = PutStructure1 + Allocate + Save + Save + Save + Save;
    PutStructure1Execute = PutStructure1 + Execute;
    PutStructure1PutStructure2 = PutStructure1 + PutStructure2;
    PutStructure1PutStructure4 = PutStructure1 + PutStructure4;
    PutStructure2PutConstantPutStructure2 = PutStructure2 + PutConstant + PutStructure2;
    PutStructure2X2 = PutStructure2 + PutStructure2;
    PutStructure2UnifyOr = PutStructure2 + UnifyOr;
    PutVariablePutStructure2 = PutVariable + PutStructure2;
    PutVariableX2 = PutVariable + PutVariable;
    PutVariableX2PutConstantPutListPutPairX2 = PutVariable + PutVariable + PutConstant + PutList + PutPair + PutPair;
    PutVariableX4PutPushed = PutVariable + PutVariable + PutVariable + PutVariable + PutPushed;
    PutVariableSaveCall = PutVariable + Save + Call;
    PutVariableSavePutVariableSave = PutVariable + Save + PutVariable + Save;
    PutVariableSavePutVariableSaveCall = PutVariable + Save + PutVariable + Save + Call;
    ReadArgumentX3 = ReadArgument + ReadArgument + ReadArgument;
    ReadArgumentX5 = ReadArgument + ReadArgument + ReadArgument + ReadArgument + ReadArgument;
    ReadListGetConstant = ReadList + GetConstant;
    ReadStructure1Execute = ReadStructure1 + Execute;
    ReadStructure1Loop = ReadStructure1 + Loop;
    ReadStructure1TryShallow = ReadStructure1 + TryShallow;
    ReadStructure2AllocateSaveX3 = ReadStructure2 + Allocate + Save + Save + Save;
    ReadStructure2X2 = ReadStructure2 + ReadStructure2;
    ReadStructure4GetConstant = ReadStructure4 + GetConstant;
    RemainderEqualConstant = Remainder + EqualConstant;
    RemainderConstantAddConstant = RemainderConstant + AddConstant;
    RemainderConstantEqualConstant = RemainderConstant + EqualConstant;
    RemainderConstantQuotientConstant = RemainderConstant + QuotientConstant;
    RemainderConstantX2 = RemainderConstant + RemainderConstant;
    SaveCall = Save + Call;
    SaveMoveX3Call = Save + Move + Move + Move + Call;
    SaveMovePutVariableSaveCall = Save + Move + PutVariable + Save + Call;
    SaveX2 = Save + Save;
    SaveX2MovePutVariableSaveCall = Save + Save + Move + PutVariable + Save + Call;
    SaveX3PutVariableSaveCall = Save + Save + Save + PutVariable + Save + Call;
    SaveX4 = Save + Save + Save + Save;
    SubtractAtLeastConstant = Subtract + AtLeastConstant;
    SubtractX2 = Subtract + Subtract;
    SwitchKeyAllocateSaveX2 = SwitchKey + Allocate + Save + Save;
    SwitchKeyGetListFresh = SwitchKey + GetListFresh;
    SwitchKeyPutConstant = SwitchKey + PutConstant;
    SwitchKeyX2 = SwitchKey + SwitchKey;
    SwitchListReadList = SwitchList + ReadList;
    SwitchListReadListAddLoop = SwitchList + ReadList + Add + Loop;
    SwitchListReadListAllocateSaveX3 = SwitchList + ReadList + Allocate + Save + Save + Save;
    SwitchListReadListGetListFresh = SwitchList + ReadList + GetListFresh;
    SwitchListReadListGetListFreshAllocateSaveX2 = SwitchList + ReadList + GetListFresh + Allocate + Save + Save;
    SwitchListReadListGetListFreshX2 = SwitchList + ReadList + GetListFresh + GetListFresh;
    SwitchListReadListGetListOpenLoop = SwitchList + ReadList + GetListOpen + Loop;
    SwitchListReadListGetStructure2 = SwitchList + ReadList + GetStructure2;
    SwitchListReadListGetStructure2TestPutListPutStructure2 =
        SwitchList + ReadList + GetStructure2 + Test + PutList + PutStructure2;
    SwitchListReadListTest = SwitchList + ReadList + Test;
    SwitchListReadListTryShallowGetStructure2 = SwitchList + ReadList + TryShallow + GetStructure2;
    SwitchListX2 = SwitchList + SwitchList;
    SwitchListTryReadList = SwitchList + Try + ReadList;
    SwitchListTryUnifyProceed = SwitchList + Try + Unify + Proceed;
    SwitchListTryUnifyX2Proceed = SwitchList + Try + Unify + Unify + Proceed;
    SwitchTableReadStructure2 = SwitchTable + ReadStructure2;
    SwitchTableSwitchKey = SwitchTable + SwitchKey;
    SwitchTableTest = SwitchTable + Test;
    TestAddConstantUnifyProceed = Test + AddConstant + Unify + Proceed;
    TestAllocateSave = Test + Allocate + Save;
    TestIdentical = Test + Identical;
    TestPushFunctorPushValue = Test + PushFunctor + PushValue;
    TestPutConstant = Test + PutConstant;
    TrustGetConstantProceed = Trust + GetConstant + Proceed;
    TrustGetConstantUnifyProceed = Trust + GetConstant + Unify + Proceed;
    TrustJump = Trust + Jump;
    TrustReadList = Trust + ReadList;
    TrustReadListAddConstantLoop = Trust + ReadList + AddConstant + Loop;
    TrustReadListLoop = Trust + ReadList + Loop;
    TryBarrierBelow = Try + BarrierBelow;
    TryBarrierBelowGetListFreshAllocate = Try + BarrierBelow + GetListFresh + Allocate;
    TryGetConstantProceed = Try + GetConstant + Proceed;
    TryGetStructure1AllocateSaveX2 = Try + GetStructure1 + Allocate + Save + Save;
    TryElseBarrierSaveTryElseSave = TryElse + Barrier + Save + TryElse + Save;
    TryElseSave = TryElse + Save;
    TryElseSaveCall = TryElse + Save + Call;
    TryElseSaveMoveX2Call = TryElse + Save + Move + Move + Call;
    TryElseSaveMovePutVariableSaveCall = TryElse + Save + Move + PutVariable + Save + Call;
    UnifyLoad = Unify + Load;
    UnifyProceed = Unify + Proceed;
    UnifyX2Proceed = Unify + Unify + Proceed;
    UnifyOrProceed = UnifyOr + Proceed;
}
