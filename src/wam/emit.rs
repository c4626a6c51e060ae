//! Choosing the instructions for an operation whose registers are known.

use super::assemble::Assembly;
use super::code::SavedValue;
use super::encoding::{Divisor, Fresh, Register};
use super::form::{Few, Kind, Operation, Place};
use super::instruction::Instruction::{self, *};
use crate::database::Comparison;
use crate::machine::Arithmetic;
use crate::term::Functor;

pub struct Operands {
    pub inputs: Few<Register>,
    pub outputs: Few<Register>,
    /// For a `Match` or a `Build`: the register of each part, and whether it is a new variable there.
    pub parts: Few<Register>,
    pub fresh: Few<bool>,
}

/// Whether one instruction can take all the arguments of such a term.
pub fn is_narrow(functor: Functor) -> bool {
    functor.arity() <= 4
}

pub fn operation(assembly: &mut Assembly, operation: &Operation, operands: &Operands) {
    let (input, output) = (|index: usize| operands.inputs[index], |index: usize| operands.outputs[index]);
    let (otherwise, slow) = (operation.otherwise.into(), operation.slow.into());
    let instruction = match operation.kind {
        Kind::Copy => Move { to: output(0), from: input(0) },
        Kind::Constant(constant) => PutConstant { to: output(0), constant },
        Kind::Duplicate(constant) => PutDuplicate { to: output(0), constant },
        Kind::Wake => Wake { slow },
        Kind::NewVariable => PutVariable { to: output(0) },
        Kind::Read(functor) => return read(assembly, functor, input(0), &operands.outputs),
        Kind::Match(functor, _) => get(functor, input(0), operands),
        Kind::Open(functor) => GetFunctor { to: output(0), term: input(0), functor },
        Kind::Build(functor, _) => put(assembly, functor, output(0), operands),
        Kind::Unify if operation.otherwise == Place::FAIL => Unify { left: input(0), right: input(1) },
        Kind::Unify => UnifyOr { left: input(0), right: input(1), otherwise },
        Kind::UnifyConstant(constant) => GetConstant { term: input(0), otherwise, constant },
        Kind::Test(test) => Test { term: input(0), test, otherwise },
        Kind::Identical(expected) => Identical { left: input(0), right: input(1), expected, otherwise },
        Kind::NotUnifiable => NotUnifiable { left: input(0), right: input(1), otherwise, slow },
        Kind::Compare(comparison) => {
            let (left, right) = (input(0), input(1));
            match comparison {
                Comparison::LESS => Less { left, right, otherwise, slow },
                Comparison::GREATER => Less { left: right, right: left, otherwise, slow },
                Comparison::AT_MOST => AtMost { left, right, otherwise, slow },
                Comparison::AT_LEAST => AtMost { left: right, right: left, otherwise, slow },
                Comparison::EQUAL => Equal { left, right, otherwise, slow },
                _ => Unequal { left, right, otherwise, slow },
            }
        }
        Kind::CompareConstant(comparison, right) => {
            let left = input(0);
            match comparison {
                Comparison::LESS => LessConstant { left, right, otherwise, slow },
                Comparison::GREATER => GreaterConstant { left, right, otherwise, slow },
                Comparison::AT_MOST => AtMostConstant { left, right, otherwise, slow },
                Comparison::AT_LEAST => AtLeastConstant { left, right, otherwise, slow },
                Comparison::EQUAL => EqualConstant { left, right, otherwise, slow },
                _ => UnequalConstant { left, right, otherwise, slow },
            }
        }
        Kind::Number => Number { to: output(0), from: input(0), slow },
        Kind::Apply(function) => {
            let (to, left, right) = (output(0), input(0), input(1));
            match function.operation {
                Some(Arithmetic::Add) => Add { to, left, right, slow },
                Some(Arithmetic::Subtract) => Subtract { to, left, right, slow },
                Some(Arithmetic::Multiply) => Multiply { to, left, right, slow },
                Some(Arithmetic::Quotient) => Quotient { to, left, right, slow },
                Some(Arithmetic::Remainder) => Remainder { to, left, right, slow },
                Some(Arithmetic::Modulo) => Modulo { to, left, right, slow },
                _ => Apply { to, left, right, slow, function },
            }
        }
        Kind::ApplyConstant(function, right) => {
            let (to, left) = (output(0), input(0));
            match function.operation {
                Some(Arithmetic::Add) => AddConstant { to, left, right, slow },
                // Zero never comes here: `-0.0 - 0` is `-0.0`, but `-0.0 + 0` is `0.0`.
                Some(Arithmetic::Subtract) => AddConstant { to, left, right: -right, slow },
                Some(Arithmetic::Multiply) => MultiplyConstant { to, left, right, slow },
                Some(Arithmetic::Quotient) => QuotientConstant { to, left, slow, right: Divisor::new(right) },
                Some(Arithmetic::Modulo) => ModuloConstant { to, left, slow, right: Divisor::new(right) },
                _ => RemainderConstant { to, left, slow, right: Divisor::new(right) },
            }
        }
        Kind::Wrap => Wrap { to: output(0), from: input(0) },
        Kind::GetGlobal(variable) => GetGlobal { to: output(0), slow, variable },
        Kind::SetGlobal(variable) => SetGlobal { from: input(0), slow, variable },
        Kind::Unreplaced(function) => Unreplaced { slow, function },
        Kind::Argument => Argument { to: output(0), position: input(0), term: input(1), slow },
        Kind::Decompose => Decompose { name: output(0), arity: output(1), term: input(0), slow },
        Kind::Functor => UnifyFunctor { term: input(0), name: input(1), arity: input(2), slow },
        Kind::Barrier { skip_newest: false } => Barrier { to: output(0) },
        Kind::Barrier { skip_newest: true } => BarrierBelow { to: output(0) },
        Kind::Cut => Cut { barrier: input(0), slow },
        Kind::Disarm => Disarm { choice: input(0) },
        Kind::Try(alternative) => Try { count: operands.inputs.len() as u8, alternative: alternative.into() },
        Kind::TryShallow(alternative) => TryShallow { alternative: alternative.into() },
        Kind::Commit => Commit {},
        Kind::Label(_)
        | Kind::Jump
        | Kind::Escape(_)
        | Kind::TryElse
        | Kind::Else
        | Kind::Call { .. }
        | Kind::Proceed { .. }
        | Kind::Interpret { .. } => {
            unreachable!("the allocator emits the operations that move variables")
        }
    };
    assembly.push(instruction);
}

impl Operands {
    fn fresh_mask(&self) -> Fresh {
        Fresh(self.fresh.iter().rev().fold(0, |mask, &is_fresh| mask << 1 | u8::from(is_fresh)))
    }
}

fn read(assembly: &mut Assembly, functor: Functor, term: Register, parts: &[Register]) {
    match *parts {
        [a, b] if functor == Functor::LIST => assembly.push(ReadList { term, parts: [a, b] }),
        [a] => assembly.push(ReadStructure1 { term, parts: [a] }),
        [a, b] => assembly.push(ReadStructure2 { term, parts: [a, b] }),
        [a, b, c] => assembly.push(ReadStructure3 { term, parts: [a, b, c] }),
        [a, b, c, d] => assembly.push(ReadStructure4 { term, parts: [a, b, c, d] }),
        _ => {
            let needed = (0..).zip(parts).filter(|&(_, &to)| to != Register::SCRATCH);
            needed.for_each(|(index, &to)| assembly.push(ReadArgument { to, term, index }));
        }
    }
}

fn get(functor: Functor, term: Register, operands: &Operands) -> Instruction {
    let fresh = operands.fresh_mask();
    match operands.parts[..] {
        [a, b] if functor == Functor::LIST && operands.fresh[..] == [true, true] => {
            GetListFresh { term, parts: [a, b] }
        }
        [a, b] if functor == Functor::LIST && operands.fresh[..] == [false, true] => {
            GetListOpen { term, parts: [a, b] }
        }
        [a, b] if functor == Functor::LIST => GetList { term, parts: [a, b], fresh },
        [a] => GetStructure1 { term, parts: [a], fresh, functor },
        [a, b] => GetStructure2 { term, parts: [a, b], fresh, functor },
        [a, b, c] => GetStructure3 { term, parts: [a, b, c], fresh, functor },
        [a, b, c, d] => GetStructure4 { term, parts: [a, b, c, d], fresh, functor },
        _ => unreachable!("a wider term is opened and read"),
    }
}

/// The last instruction of a `Build`. Any that come before it are pushed.
fn put(assembly: &mut Assembly, functor: Functor, to: Register, operands: &Operands) -> Instruction {
    let fresh = operands.fresh_mask();
    match operands.parts[..] {
        [a, b] if functor == Functor::LIST && fresh.0 == 0 => PutPair { to, parts: [a, b] },
        [a, b] if functor == Functor::LIST => PutList { to, parts: [a, b], fresh },
        [a] => PutStructure1 { to, parts: [a], fresh, functor },
        [a, b] => PutStructure2 { to, parts: [a, b], fresh, functor },
        [a, b, c] => PutStructure3 { to, parts: [a, b, c], fresh, functor },
        [a, b, c, d] => PutStructure4 { to, parts: [a, b, c, d], fresh, functor },
        _ => {
            assembly.push(PushFunctor { functor });
            for (&part, &is_fresh) in operands.parts.iter().zip(&operands.fresh) {
                assembly.push(if is_fresh { PutVariable { to: part } } else { PushValue { from: part } });
            }
            PutPushed { to, arity: functor.arity() as u16 }
        }
    }
}

/// Gives each register its source as if all at once. Moves between registers go first, each when its target has been
/// read; a cycle is broken through the scratch register.
pub fn moves(assembly: &mut Assembly, mut moves: Vec<(Register, SavedValue)>) {
    moves.retain(|&(to, source)| source != SavedValue::Register(to));
    let mut between: Few<(Register, Register)> = moves
        .iter()
        .filter_map(|&(to, source)| if let SavedValue::Register(from) = source { Some((to, from)) } else { None })
        .collect();
    while let Some(&(first, _)) = between.first() {
        match between.iter().position(|&(to, _)| between.iter().all(|&(_, from)| from != to)) {
            Some(index) => {
                let (to, from) = between.remove(index);
                assembly.push(Move { to, from });
            }
            None => {
                assembly.push(Move { to: Register::SCRATCH, from: first });
                between.iter_mut().filter(|(_, from)| *from == first).for_each(|(_, from)| *from = Register::SCRATCH);
            }
        }
    }
    moves.sort_by_key(|&(_, source)| matches!(source, SavedValue::Slot(_)));
    for (to, source) in moves {
        match source {
            SavedValue::Constant(constant) => assembly.push(PutConstant { to, constant }),
            SavedValue::Slot(from) => assembly.push(Load { to, from }),
            SavedValue::Register(_) | SavedValue::NewVariable => {}
        }
    }
}
