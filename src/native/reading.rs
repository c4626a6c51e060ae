//! Which template each WAM instruction has.

use super::program::{Input, Parts, Registers, Relation, Successor, Template};
use crate::database::{Code, Comparison, Predicate};
use crate::machine::{Arithmetic, Machine};
use crate::term::{Address, Functor, Key, Tag, Term};
use crate::wam::{Compiled, Fresh, Instruction, Label, Register};

/// It reads the instruction at `address`, after which comes the position `next`.
pub struct InstructionReader<'a> {
    pub machine: &'a Machine,
    pub code: &'a Compiled,
    pub address: Address,
    pub next: usize,
    pub position_of: &'a dyn Fn(Address) -> Option<usize>,
}

impl InstructionReader<'_> {
    fn target(&self, label: Label) -> Successor {
        (self.position_of)(label.target(self.address))
    }

    /// The template, with where it goes `otherwise` and where the emulator goes if the case is `slow`.
    pub fn read(&self, instruction: Instruction) -> (Template, Successor, Successor) {
        let template = self.template(instruction);
        let (otherwise, slow) = instruction.exits();
        (template, otherwise.and_then(|label| self.target(label)), slow.and_then(|label| self.target(label)))
    }

    fn call(&self, callee: Predicate, is_last: bool) -> Template {
        Template::Call { callee, intrinsic: self.machine.intrinsic(callee), is_last }
    }

    #[rustfmt::skip]
    fn template(&self, instruction: Instruction) -> Template {
        use {Arithmetic as A, Comparison as C, Instruction as I, Template::*};
        let small = |value: i32| Input::Constant(Term::small(value.into()));
        let place = |label| self.target(label).expect("an alternative is a place in the code");
        let put = |to, functor, parts| Put { to, functor, parts };
        let get = |term, functor, parts| Get { term, functor, parts };
        let read = |term, parts| Read { term, tag: Tag::Structure, first: 1, parts };
        let relate = |left, right, relation, expected| Relate { left, right, relation, expected };
        let compare = |left, comparison, right| Compare { left, comparison, right };
        let operate = |operation, to, left, right| Operate { operation, to, left, right };
        let (all, list, of) = (Fresh::all(4), Functor::LIST, Input::Register);
        match instruction {
            I::Move { to, from } => Move { to, from: of(from) },
            I::Load { to, from } => Load { to, from },
            I::Save { to, from } => Save { to, from },
            I::PutVariable { to } => PutVariable { to },
            I::PutConstant { to, constant } => Move { to, from: Input::Constant(constant) },
            I::PutDuplicate { to, .. } => Delegate { inputs: Registers::default(), to },
            I::PutList { to, parts, fresh } => put(to, list, Parts::of(parts, fresh)),
            I::PutPair { to, parts } => put(to, list, Parts::of(parts, Fresh(0))),
            I::PutStructure1 { to, parts, fresh, functor } => put(to, functor, Parts::of(parts, fresh)),
            I::PutStructure2 { to, parts, fresh, functor } => put(to, functor, Parts::of(parts, fresh)),
            I::PutStructure3 { to, parts, fresh, functor } => put(to, functor, Parts::of(parts, fresh)),
            I::PutStructure4 { to, parts, fresh, functor } => put(to, functor, Parts::of(parts, fresh)),
            I::PushFunctor { functor } => Push { from: Input::Constant(functor.cell()) },
            I::PushValue { from } => Push { from: of(from) },
            I::PutPushed { to, arity } => PutPushed { to, arity: arity.into() },
            I::ReadList { term, parts } => Read { term, tag: Tag::List, first: 0, parts: Parts::of(parts, all) },
            I::ReadStructure1 { term, parts } => read(term, Parts::of(parts, all)),
            I::ReadStructure2 { term, parts } => read(term, Parts::of(parts, all)),
            I::ReadStructure3 { term, parts } => read(term, Parts::of(parts, all)),
            I::ReadStructure4 { term, parts } => read(term, Parts::of(parts, all)),
            I::ReadArgument { to, term, index } => {
                Read { term, tag: Tag::Structure, first: usize::from(index) + 1, parts: Parts::of([to], all) }
            }
            I::GetList { term, parts, fresh } => get(term, list, Parts::of(parts, fresh)),
            I::GetListFresh { term, parts } => get(term, list, Parts::of(parts, all)),
            I::GetListOpen { term, parts } => get(term, list, Parts::of(parts, Fresh(0b10))),
            I::GetStructure1 { term, parts, fresh, functor } => get(term, functor, Parts::of(parts, fresh)),
            I::GetStructure2 { term, parts, fresh, functor } => get(term, functor, Parts::of(parts, fresh)),
            I::GetStructure3 { term, parts, fresh, functor } => get(term, functor, Parts::of(parts, fresh)),
            I::GetStructure4 { term, parts, fresh, functor } => get(term, functor, Parts::of(parts, fresh)),
            I::GetFunctor { to, term, functor } => GetFunctor { to, term, functor },
            I::GetConstant { term, constant, .. } => GetConstant { term, constant },
            I::Unify { left, right } => relate(left, right, Relation::Unify, true),
            I::UnifyOr { left, right, .. } => relate(left, right, Relation::UnifyCleanly, true),
            I::Test { term, test, .. } => Test { term, test },
            I::Identical { left, right, expected, .. } => relate(left, right, Relation::Identical, expected),
            I::NotUnifiable { left, right, .. } => relate(left, right, Relation::Unifiable, false),
            I::Wake { .. } => Wake,
            I::Less { left, right, .. } => compare(left, C::LESS, of(right)),
            I::AtMost { left, right, .. } => compare(left, C::AT_MOST, of(right)),
            I::Equal { left, right, .. } => compare(left, C::EQUAL, of(right)),
            I::Unequal { left, right, .. } => compare(left, C::UNEQUAL, of(right)),
            I::LessConstant { left, right, .. } => compare(left, C::LESS, small(right)),
            I::AtMostConstant { left, right, .. } => compare(left, C::AT_MOST, small(right)),
            I::GreaterConstant { left, right, .. } => compare(left, C::GREATER, small(right)),
            I::AtLeastConstant { left, right, .. } => compare(left, C::AT_LEAST, small(right)),
            I::EqualConstant { left, right, .. } => compare(left, C::EQUAL, small(right)),
            I::UnequalConstant { left, right, .. } => compare(left, C::UNEQUAL, small(right)),
            I::Number { to, from, .. } => Number { to, from },
            I::Add { to, left, right, .. } => operate(A::Add, to, left, of(right)),
            I::Subtract { to, left, right, .. } => operate(A::Subtract, to, left, of(right)),
            I::Multiply { to, left, right, .. } => operate(A::Multiply, to, left, of(right)),
            I::Quotient { to, left, right, .. } => operate(A::Quotient, to, left, of(right)),
            I::Remainder { to, left, right, .. } => operate(A::Remainder, to, left, of(right)),
            I::Modulo { to, left, right, .. } => operate(A::Modulo, to, left, of(right)),
            I::AddConstant { to, left, right, .. } => operate(A::Add, to, left, small(right)),
            I::MultiplyConstant { to, left, right, .. } => operate(A::Multiply, to, left, small(right)),
            I::QuotientConstant { to, left, right, .. } => operate(A::Quotient, to, left, small(right.value)),
            I::RemainderConstant { to, left, right, .. } => operate(A::Remainder, to, left, small(right.value)),
            I::ModuloConstant { to, left, right, .. } => operate(A::Modulo, to, left, small(right.value)),
            I::Apply { to, left, right, function, .. } => match function.operation {
                Some(operation) => operate(operation, to, left, of(right)),
                None => Delegate { inputs: Registers::of([left, right]), to },
            },
            I::Wrap { to, from } => Wrap { to, from },
            I::GetGlobal { to, variable, .. } => GetGlobal { to, variable },
            I::SetGlobal { from, variable, .. } => SetGlobal { from, variable },
            I::Unreplaced { function, .. } => Unreplaced { function },
            I::Argument { to, position, term, .. } => Argument { to, position, term },
            I::Decompose { name, arity, term, .. } => Decompose { name, arity, term },
            I::UnifyFunctor { term, name, arity, .. } => UnifyFunctor { term, name, arity },
            I::SwitchList { term, unbound, nil, other } => {
                let branches = [(Key::LIST, Some(self.next)), (Key::of(Term::NIL), self.target(nil))].into();
                Switch { term, unbound: self.target(unbound), other: self.target(other), branches }
            }
            I::SwitchKey { term, unbound, same, key } => {
                let branches = [(key, self.target(same))].into();
                Switch { term, unbound: self.target(unbound), other: Some(self.next), branches }
            }
            I::SwitchTable { term, shift, unbound, other, table } => {
                let branches = table.entries(shift).map(|(key, target)| (key, (self.position_of)(target))).collect();
                Switch { term, unbound: self.target(unbound), other: self.target(other), branches }
            }
            I::Try { count, alternative } => Try { count: count.into(), alternative: place(alternative) },
            I::Trust { count } => Trust { count: count.into() },
            I::Retry { count } => Retry { count: count.into() },
            I::TryShallow { alternative } => TryShallow { alternative: place(alternative) },
            I::TryElse { alternative } => TryElse { alternative: place(alternative) },
            I::Else {} => Trust { count: 0 },
            I::Commit {} => Commit,
            I::Barrier { to } => Barrier { to, is_below: false },
            I::BarrierBelow { to } => Barrier { to, is_below: true },
            I::Cut { barrier, .. } => Cut { barrier },
            I::Disarm { choice } => Delegate { inputs: Registers::of([choice]), to: Register::SCRATCH },
            I::Allocate { slots } => Allocate { slots: slots.into() },
            I::Deallocate {} => Deallocate,
            I::Call { callee } => self.call(callee, false),
            I::Execute { callee } | I::Loop { callee, .. } => self.call(callee, true),
            I::Solve { is_last } => Solve { is_last },
            I::Proceed {} => Proceed { heeds_alarm: false },
            I::Return {} => Proceed { heeds_alarm: true },
            I::Jump { target } => Jump { target: self.target(target) },
            I::Fail {} => Jump { target: None },
            I::Escape { number } => Leave { inputs: Registers::of(self.code.registers_saved_by(number)) },
            I::Interpret { .. } => Leave { inputs: Registers::below(self.code.predicate().functor.arity()) },
            I::Resume { .. } | I::ResumeElse { .. } | I::Deoptimise {} | I::Reenter {} | I::Trap {} => {
                Leave { inputs: Registers::default() }
            }
        }
    }
}
