//! What each instruction does. Operands are references into the code, so one is loaded only on the path that uses it.

use super::{Execute, Flow, Processor, escape};
use crate::database::{Comparison, Definition};
use crate::machine::{ChoicePoint, Continuation, Operation, Step};
use crate::term::{Address, Key, Mark, Tag, Term};
use crate::wam::encoding::{Fresh, Label, Register, Table};
use crate::wam::instruction::op;

macro_rules! semantics {
    ($processor:ident: $($name:ident { $($field:ident),* } => $body:expr,)*) => {$(
        impl Execute for op::$name {
            #[inline(always)]
            fn execute<const OCCURS_CHECK: bool>(&self, $processor: &mut Processor<OCCURS_CHECK>) -> Flow {
                let op::$name { $($field,)* .. } = self;
                $body
            }
        }
    )*};
}

semantics! { p:
    Move { to, from } => p.set(to, p.get(from)),
    Load { to, from } => p.set(to, p.machine.environment.slots().at(from.0.into())),
    Save { to, from } => next(p.machine.environment.slots().plus(to.0.into()).set(p.get(from))),

    PutVariable { to } => {
        let variable = p.take(1).unbind();
        p.set(to, variable)
    },
    PutConstant { to, constant } => p.set(to, *constant),
    PutList { to, parts, fresh } => p.put(to, None, parts, *fresh),
    PutPair { to, parts } => p.put(to, None, parts, Fresh(0)),
    PutStructure1 { to, parts, fresh, functor } => p.put(to, Some(functor), parts, *fresh),
    PutStructure2 { to, parts, fresh, functor } => p.put(to, Some(functor), parts, *fresh),
    PutStructure3 { to, parts, fresh, functor } => p.put(to, Some(functor), parts, *fresh),
    PutStructure4 { to, parts, fresh, functor } => p.put(to, Some(functor), parts, *fresh),
    PushFunctor { functor } => next(p.take(1).set(functor.cell())),
    PushValue { from } => next(p.take(1).set(p.get(from))),
    PutPushed { to, arity } => p.set(to, Term::pointer(Tag::Structure, p.heap.minus(usize::from(*arity) + 1))),

    ReadList { term, parts } => p.read(p.get(term).untag(Tag::List), parts, Fresh::ALL),
    ReadStructure1 { term, parts } => p.read_structure(term, parts),
    ReadStructure2 { term, parts } => p.read_structure(term, parts),
    ReadStructure3 { term, parts } => p.read_structure(term, parts),
    ReadStructure4 { term, parts } => p.read_structure(term, parts),
    ReadArgument { to, term, index } => p.set(to, p.get(term).untag(Tag::Structure).at(usize::from(*index) + 1)),

    GetList { term, parts, fresh } => p.get_compound(term, None, parts, *fresh),
    GetListFresh { term, parts } => p.get_compound(term, None, parts, Fresh::ALL),
    GetListOpen { term, parts } => p.get_compound(term, None, parts, Fresh(0b10)),
    GetStructure1 { term, parts, fresh, functor } => p.get_compound(term, Some(functor), parts, *fresh),
    GetStructure2 { term, parts, fresh, functor } => p.get_compound(term, Some(functor), parts, *fresh),
    GetStructure3 { term, parts, fresh, functor } => p.get_compound(term, Some(functor), parts, *fresh),
    GetStructure4 { term, parts, fresh, functor } => p.get_compound(term, Some(functor), parts, *fresh),
    GetFunctor { to, term, functor } => p.get_functor(to, term, *functor),
    GetConstant { term, otherwise, constant } => {
        let term = p.get(term).dereference();
        if term.is_reference() { next(p.machine.store.bind(term, *constant)) } else { p.unless(term == *constant, otherwise) }
    },
    Unify { left, right } => p.unify(p.get(left), p.get(right)).into(),
    UnifyOr { left, right, otherwise } => {
        let success = p.unify_cleanly(p.get(left), p.get(right));
        p.unless(success, otherwise)
    },

    Test { term, test, otherwise } => p.unless(test.holds(p.get(term)), otherwise),
    Identical { left, right, expected, otherwise } => {
        let (left, right) = (p.get(left).dereference(), p.get(right).dereference());
        let are_identical = left == right || !left.is_immediate() && !right.is_immediate() && p.lend(|machine| machine.identical(left, right));
        p.unless(are_identical == *expected, otherwise)
    },
    NotUnifiable { left, right, otherwise } => {
        let (left, right) = (p.get(left).dereference(), p.get(right).dereference());
        let would_unify = if left.is_immediate() && right.is_immediate() { left == right } else { p.lend(|machine| machine.unifiable(left, right)) };
        p.unless(!would_unify, otherwise)
    },
    Less { left, right, otherwise, slow } => p.compare(left, Comparison::LESS, p.get(right), otherwise, slow),
    AtMost { left, right, otherwise, slow } => p.compare(left, Comparison::AT_MOST, p.get(right), otherwise, slow),
    Equal { left, right, otherwise, slow } => p.compare(left, Comparison::EQUAL, p.get(right), otherwise, slow),
    Unequal { left, right, otherwise, slow } => p.compare(left, Comparison::UNEQUAL, p.get(right), otherwise, slow),
    LessConstant { left, right, otherwise, slow } => p.compare(left, Comparison::LESS, small(right), otherwise, slow),
    AtMostConstant { left, right, otherwise, slow } => p.compare(left, Comparison::AT_MOST, small(right), otherwise, slow),
    GreaterConstant { left, right, otherwise, slow } => p.compare(left, Comparison::GREATER, small(right), otherwise, slow),
    AtLeastConstant { left, right, otherwise, slow } => p.compare(left, Comparison::AT_LEAST, small(right), otherwise, slow),
    EqualConstant { left, right, otherwise, slow } => p.compare(left, Comparison::EQUAL, small(right), otherwise, slow),
    UnequalConstant { left, right, otherwise, slow } => p.compare(left, Comparison::UNEQUAL, small(right), otherwise, slow),

    Number { to, from, slow } => {
        let term = p.get(from).dereference();
        if term.is_small() || term.has_tag(Tag::Boxed) { p.set(to, term) } else { p.slowly(slow) }
    },
    Add { to, left, right, slow } => p.operate(Operation::Add, to, left, p.get(right), slow),
    Subtract { to, left, right, slow } => p.operate(Operation::Subtract, to, left, p.get(right), slow),
    Multiply { to, left, right, slow } => p.operate(Operation::Multiply, to, left, p.get(right), slow),
    Quotient { to, left, right, slow } => p.operate(Operation::Quotient, to, left, p.get(right), slow),
    Remainder { to, left, right, slow } => p.operate(Operation::Remainder, to, left, p.get(right), slow),
    AddConstant { to, left, right, slow } => p.operate(Operation::Add, to, left, small(right), slow),
    MultiplyConstant { to, left, right, slow } => p.operate(Operation::Multiply, to, left, small(right), slow),
    QuotientConstant { to, left, right, slow } => p.divide(Operation::Quotient, to, left, right, slow),
    RemainderConstant { to, left, right, slow } => p.divide(Operation::Remainder, to, left, right, slow),
    Apply { to, left, right, slow, function } => {
        let (left, right) = (p.get(left).dereference(), p.get(right).dereference());
        let value = p.lend(|machine| machine.apply(function, left, right).ok());
        p.set_or(to, value, slow)
    },
    Wrap { to, from } => p.set(to, if p.get(from).is_small() { p.machine.wrapped(p.get(from)) } else { p.get(from) }),
    GetGlobal { to, slow, variable } => p.set_or(to, variable.value_cell().map(Address::get).filter(|value| value.is_small()), slow),
    SetGlobal { from, slow, variable } => match variable.value_cell() {
        Some(cell) if p.get(from).is_small() => next(cell.set(p.get(from))),
        _ => p.slowly(slow),
    },
    Unreplaced { slow, function } => {
        if function.definition() == Definition::Clauses && function.clause_count() > 0 { p.slowly(slow) } else { Flow::Next }
    },
    Argument { to, position, term, slow } => {
        let whole = p.resolve(term);
        p.set_or(to, p.machine.argument_at(p.get(position), whole), slow)
    },
    Decompose { name, arity, term, slow } => {
        let whole = p.resolve(term);
        if whole.is_reference() {
            return p.slowly(slow);
        }
        let parts = p.machine.name_and_arity(whole);
        p.set(name, parts.0);
        p.set(arity, parts.1)
    },
    UnifyFunctor { term, name, arity, slow } => {
        let parts = [p.get(term), p.get(name), p.get(arity)];
        p.lend(|machine| machine.unify_functor(parts)).map_or_else(|| p.slowly(slow), Flow::from)
    },

    SwitchList { term, unbound, nil, other } => {
        if p.get(term).has_tag(Tag::List) {
            return Flow::Next;
        }
        match p.examine(term) {
            value if value.has_tag(Tag::List) => Flow::Next,
            Term::NIL => p.jump(nil),
            value => p.jump(if value.is_reference() { unbound } else { other }),
        }
    },
    SwitchKey { term, unbound, same, key } => match p.key(term) {
        found if found == *key => p.jump(same),
        Key::ANY => p.jump(unbound),
        _ => Flow::Next,
    },
    SwitchTable { term, shift, unbound, other, table } => match p.key(term) {
        Key::ANY => p.jump(unbound),
        key => p.look_up(key, table, *shift, other),
    },

    Try { count, alternative } => {
        let saved = p.push_choice(p.target(alternative), usize::from(*count));
        next(copy_arguments(p.registers, saved, *count))
    },
    Trust { count } => {
        p.restore(*count);
        next(p.machine.pop_choice())
    },
    Retry { count } => {
        p.restore(*count);
        // Going on from the `Try` passes over it, since the two instructions are of one size.
        const { assert!(size_of::<op::Retry>() == size_of::<op::Try>()) };
        p.here = p.after::<op::Retry>();
        let alternative = p.target(&p.instruction::<op::Try>(p.here).alternative);
        next(p.machine.choice.set_alternative(Continuation::compiled(alternative)))
    },
    TryShallow { alternative } => {
        p.push_choice(p.target(alternative), 0);
        Flow::Next
    },
    TryElse { alternative } => {
        // The continuation is safe in the environment. This one tells the collector what the other branch needs.
        p.machine.continuation = Continuation::compiled(p.target(alternative));
        p.push_choice(p.target(alternative), 0);
        Flow::Next
    },
    Else {} => {
        p.machine.restore(0);
        next(p.machine.pop_choice())
    },
    Commit {} => next(p.machine.pop_choice()),
    Barrier { to } => p.set(to, p.machine.choice.term()),
    BarrierBelow { to } => p.set(to, p.machine.choice.previous().term()),
    Cut { barrier } => {
        let barrier = ChoicePoint::from_term(p.get(barrier));
        if p.machine.cut_needs_cleanup(barrier) { next(p.lend(|machine| machine.cut(barrier))) } else { next(p.machine.cut(barrier)) }
    },
    Disarm { choice } => next(p.machine.disarm(ChoicePoint::from_term(p.get(choice)))),

    Allocate { slots } => {
        p.machine.allocate(usize::from(*slots));
        Flow::Next
    },
    Deallocate {} => next(p.machine.deallocate()),
    Call { callee } => {
        p.continue_after::<op::Call>();
        p.call(*callee)
    },
    Execute { callee } => p.call(*callee),
    Loop { entry, callee } => {
        if p.machine.alarm.rings(p.heap) {
            std::hint::cold_path();
            return p.leave(Step::Call(*callee));
        }
        Flow::Jump(p.target(entry))
    },
    Solve { is_last } => {
        if !is_last {
            p.continue_after::<op::Solve>();
        }
        p.leave(Step::Solve(p.registers.at(0), ChoicePoint::from_term(p.registers.at(1))))
    },
    Proceed {} => p.proceed(),
    Return {} => {
        if p.machine.alarm.rings(p.heap) {
            std::hint::cold_path();
            return p.leave(Step::Call(p.machine.idle));
        }
        p.proceed()
    },
    Jump { target } => Flow::Jump(p.target(target)),
    Fail {} => {
        let _ = p;
        Flow::Fail
    },

    Escape { number } => p.leave_by(|machine, here| escape::escape(machine, here, *number)),
    Resume { number, target } => p.jump_after(target, |machine, here| escape::resume(machine, here, *number)),
    ResumeElse { number, target } => p.jump_after(target, |machine, here| escape::resume_else(machine, here, *number)),
    Interpret { undo, clause } => p.leave_by(|machine, here| escape::interpret(machine, here, *clause, *undo)),
    Surrender {} => p.leave_by(escape::surrender),
    Reenter {} => p.leave_by(|machine, here| Step::Enter(machine.database.code_at(here).predicate())),
}

/// Goes on in line after an effect.
#[inline(always)]
fn next((): ()) -> Flow {
    Flow::Next
}

/// Copies at least the arguments that a choice point always has room for, which needs no loop.
#[inline(always)]
fn copy_arguments(from: Address, to: Address, count: u8) {
    from.copy_to(to, ChoicePoint::ROOM);
    if usize::from(count) > ChoicePoint::ROOM {
        from.plus(ChoicePoint::ROOM).copy_to(to.plus(ChoicePoint::ROOM), usize::from(count) - ChoicePoint::ROOM);
    }
}

#[inline(always)]
fn small(value: &i32) -> Term {
    Term::small((*value).into())
}

impl<const OCCURS_CHECK: bool> Processor<'_, OCCURS_CHECK> {
    #[inline(always)]
    pub(super) fn set_or(&mut self, to: &Register, value: Option<Term>, slow: &Label) -> Flow {
        match value {
            Some(value) => self.set(to, value),
            None => self.slowly(slow),
        }
    }

    /// Resolves a register in place, for a switch.
    #[inline(always)]
    fn examine(&mut self, register: &Register) -> Term {
        let term = self.resolve(register);
        self.set(register, term);
        term
    }

    #[inline(always)]
    fn key(&mut self, register: &Register) -> Key {
        let term = self.get(register);
        Key::of_resolved(if term.is_immediate() { term } else { self.examine(register) })
    }

    #[inline(always)]
    fn look_up(&self, key: Key, table: &Table, shift: u8, other: &Label) -> Flow {
        let mut index = Table::home(key, shift);
        loop {
            let found = Key::from_cell(table.0.at(2 * index));
            if found == key {
                let target = table.0.at(2 * index + 1).untag(Tag::Reference);
                return if target.is_null() { Flow::Fail } else { Flow::Jump(target) };
            }
            if found == Key::ANY {
                return self.jump(other);
            }
            index = (index + 1) & (usize::MAX >> shift);
        }
    }

    #[inline(always)]
    fn push_choice(&mut self, alternative: Address, count: usize) -> Address {
        let mark = Mark { heap: self.heap, trail: self.machine.store.trail_top() };
        self.machine.push_choice(Continuation::compiled(alternative), count, mark)
    }

    #[inline(always)]
    fn restore(&mut self, count: u8) {
        self.machine.restore(0);
        copy_arguments(self.machine.choice.saved(), self.registers, count);
    }

    #[inline(always)]
    fn leave_by(&mut self, work: impl FnOnce(&mut crate::machine::Machine, Address) -> Step) -> Flow {
        let here = self.here;
        let step = self.lend(|machine| work(machine, here));
        self.leave(step)
    }

    #[inline(always)]
    fn jump_after(&mut self, target: &Label, work: impl FnOnce(&mut crate::machine::Machine, Address)) -> Flow {
        let here = self.here;
        self.lend(|machine| work(machine, here));
        Flow::Jump(self.target(target))
    }
}
