//! What each instruction does. Operands are references into the code, so one is loaded only on the path that uses it.

use super::{Away, Execute, Flow, Processor, escape, require};
use crate::database::{Comparison, Definition};
use crate::machine::{Arithmetic, ChoicePoint, Continuation, Core, Machine, Step};
use crate::term::{Address, Key, Mark, Pattern, Tag, Term};
use crate::wam::encoding::{Fresh, Label, Register, Table};
use crate::wam::instruction::op;

/// Each body is a statement. It goes on in line unless it leaves with `?` or `return`.
macro_rules! semantics {
    ($processor:ident: $($name:ident { $($field:ident),* } => $body:expr,)*) => {$(
        impl Execute for op::$name {
            #[inline(always)]
            #[allow(unreachable_code, reason = "some instructions never go on in line")]
            fn execute<const IS_FAST: bool>(&self, $processor: &mut Processor<IS_FAST>) -> Flow {
                let op::$name { $($field,)* .. } = self;
                $body;
                Ok(())
            }
        }
    )*};
}

semantics! { p:
    Move { to, from } => p.set(to, p.get(from)),
    Load { to, from } => p.set(to, p.machine.environment.slots().at(from.0.into())),
    Save { to, from } => p.machine.environment.slots().plus(to.0.into()).set(p.get(from)),

    PutVariable { to } => {
        let variable = p.take(1).unbind();
        p.set(to, variable)
    },
    PutConstant { to, constant } => p.set(to, *constant),
    PutDuplicate { to, constant } => {
        let term = p.with_machine(|machine| machine.store.instance(Pattern::from_cell(*constant), Address::NULL))?;
        p.set(to, term)
    },
    PutList { to, parts, fresh } => p.put(to, None, parts, *fresh),
    PutPair { to, parts } => p.put(to, None, parts, Fresh(0)),
    PutStructure1 { to, parts, fresh, functor } => p.put(to, Some(functor), parts, *fresh),
    PutStructure2 { to, parts, fresh, functor } => p.put(to, Some(functor), parts, *fresh),
    PutStructure3 { to, parts, fresh, functor } => p.put(to, Some(functor), parts, *fresh),
    PutStructure4 { to, parts, fresh, functor } => p.put(to, Some(functor), parts, *fresh),
    PushFunctor { functor } => p.take(1).set(functor.cell()),
    PushValue { from } => p.take(1).set(p.get(from)),
    PutPushed { to, arity } => p.set(to, Term::pointer(Tag::Structure, p.heap.minus(usize::from(*arity) + 1))),

    ReadList { term, parts } => p.read(p.get(term).untag(Tag::List), parts),
    ReadStructure1 { term, parts } => p.read_structure(term, parts),
    ReadStructure2 { term, parts } => p.read_structure(term, parts),
    ReadStructure3 { term, parts } => p.read_structure(term, parts),
    ReadStructure4 { term, parts } => p.read_structure(term, parts),
    ReadArgument { to, term, index } => p.set(to, p.get(term).untag(Tag::Structure).at(usize::from(*index) + 1)),

    GetList { term, parts, fresh } => p.get_compound(term, None, parts, *fresh)?,
    GetListFresh { term, parts } => p.get_compound(term, None, parts, Fresh::all(2))?,
    GetListOpen { term, parts } => p.get_compound(term, None, parts, Fresh(0b10))?,
    GetStructure1 { term, parts, fresh, functor } => p.get_compound(term, Some(functor), parts, *fresh)?,
    GetStructure2 { term, parts, fresh, functor } => p.get_compound(term, Some(functor), parts, *fresh)?,
    GetStructure3 { term, parts, fresh, functor } => p.get_compound(term, Some(functor), parts, *fresh)?,
    GetStructure4 { term, parts, fresh, functor } => p.get_compound(term, Some(functor), parts, *fresh)?,
    GetFunctor { to, term, functor } => {
        let structure = p.resolve(term)?;
        require(structure.has_tag(Tag::Structure) && structure.untag(Tag::Structure).get() == functor.cell())?;
        p.set(to, structure)
    },
    GetConstant { term, otherwise, constant } => {
        let term = p.get(term).dereference();
        if term.has_tag(Tag::Reference) {
            p.machine.store.bind_plain(term, *constant)
        } else if term != *constant {
            p.unless(term.is_attributed(), otherwise)?;
            p.with_machine(|machine| machine.store.bind(term, *constant))?
        }
    },
    Unify { left, right } => require(p.unify(p.get(left), p.get(right))?)?,
    UnifyOr { left, right, otherwise } => {
        let success = p.unify_cleanly(p.get(left), p.get(right))?;
        p.unless(success, otherwise)?
    },

    Test { term, test, otherwise } => p.unless(test.holds(p.get(term)), otherwise)?,
    Identical { left, right, expected, otherwise } => {
        let (left, right) = (p.get(left).dereference(), p.get(right).dereference());
        let is_simple = |term: Term| term.is_immediate() || term.is_reference();
        let are_identical = left == right || !is_simple(left) && !is_simple(right) && p.with_machine(|machine| machine.identical(left, right))?;
        p.unless(are_identical == *expected, otherwise)?
    },
    NotUnifiable { left, right, otherwise, slow } => {
        let (left, right) = (p.get(left).dereference(), p.get(right).dereference());
        let would_unify = if left.is_immediate() && right.is_immediate() { left == right } else { let verdict = p.with_machine(|machine| machine.unifiable_without_hooks(left, right))?;
            p.easy(verdict, slow)?
        };
        p.unless(!would_unify, otherwise)?
    },
    Wake { slow } => p.easy((!p.machine.store.has_woken()).then_some(()), slow)?,
    Less { left, right, otherwise, slow } => p.compare(left, Comparison::LESS, p.get(right), otherwise, slow)?,
    AtMost { left, right, otherwise, slow } => p.compare(left, Comparison::AT_MOST, p.get(right), otherwise, slow)?,
    Equal { left, right, otherwise, slow } => p.compare(left, Comparison::EQUAL, p.get(right), otherwise, slow)?,
    Unequal { left, right, otherwise, slow } => p.compare(left, Comparison::UNEQUAL, p.get(right), otherwise, slow)?,
    LessConstant { left, right, otherwise, slow } => p.compare(left, Comparison::LESS, small(right), otherwise, slow)?,
    AtMostConstant { left, right, otherwise, slow } => p.compare(left, Comparison::AT_MOST, small(right), otherwise, slow)?,
    GreaterConstant { left, right, otherwise, slow } => p.compare(left, Comparison::GREATER, small(right), otherwise, slow)?,
    AtLeastConstant { left, right, otherwise, slow } => p.compare(left, Comparison::AT_LEAST, small(right), otherwise, slow)?,
    EqualConstant { left, right, otherwise, slow } => p.compare(left, Comparison::EQUAL, small(right), otherwise, slow)?,
    UnequalConstant { left, right, otherwise, slow } => p.compare(left, Comparison::UNEQUAL, small(right), otherwise, slow)?,

    Number { to, from, slow } => {
        let term = Some(p.get(from).dereference()).filter(|term| term.is_number());
        p.set(to, p.easy(term, slow)?)
    },
    Add { to, left, right, slow } => p.operate(Arithmetic::Add, to, left, p.get(right), slow)?,
    Subtract { to, left, right, slow } => p.operate(Arithmetic::Subtract, to, left, p.get(right), slow)?,
    Multiply { to, left, right, slow } => p.operate(Arithmetic::Multiply, to, left, p.get(right), slow)?,
    Quotient { to, left, right, slow } => p.operate(Arithmetic::Quotient, to, left, p.get(right), slow)?,
    Remainder { to, left, right, slow } => p.operate(Arithmetic::Remainder, to, left, p.get(right), slow)?,
    Modulo { to, left, right, slow } => p.operate(Arithmetic::Modulo, to, left, p.get(right), slow)?,
    AddConstant { to, left, right, slow } => p.operate(Arithmetic::Add, to, left, small(right), slow)?,
    MultiplyConstant { to, left, right, slow } => p.operate(Arithmetic::Multiply, to, left, small(right), slow)?,
    QuotientConstant { to, left, right, slow } => p.divide(Arithmetic::Quotient, to, left, right, slow)?,
    RemainderConstant { to, left, right, slow } => p.divide(Arithmetic::Remainder, to, left, right, slow)?,
    ModuloConstant { to, left, right, slow } => p.divide(Arithmetic::Modulo, to, left, right, slow)?,
    Apply { to, left, right, slow, function } => {
        let (left, right) = (p.get(left).dereference(), p.get(right).dereference());
        let value = p.with_machine(|machine| machine.apply(function, left, right).ok())?;
        p.set(to, p.easy(value, slow)?)
    },
    Wrap { to, from } => p.set(to, if p.get(from).is_small() { p.machine.wrapped(p.get(from)) } else { p.get(from) }),
    GetGlobal { to, slow, variable } => {
        p.set(to, p.easy(variable.value_cell().map(Address::get).filter(|value| value.is_small()), slow)?)
    },
    SetGlobal { from, slow, variable } => {
        p.easy(variable.value_cell().filter(|_| p.get(from).is_small()), slow)?.set(p.get(from))
    },
    Unreplaced { slow, function } => {
        p.easy((function.definition() != Definition::Clauses || function.clause_count() == 0).then_some(()), slow)?
    },
    Argument { to, position, term, slow } => {
        let whole = p.resolve(term)?;
        p.set(to, p.easy(Core::argument_at(p.get(position), whole), slow)?)
    },
    Decompose { name, arity, term, slow } => {
        let whole = Some(p.resolve(term)?).filter(|whole| !whole.is_reference());
        let parts = Core::name_and_arity(p.easy(whole, slow)?);
        p.set(name, parts.0);
        p.set(arity, parts.1)
    },
    UnifyFunctor { term, name, arity, slow } => {
        let parts = [p.get(term), p.get(name), p.get(arity)];
        let outcome = p.with_machine(|machine| machine.unify_functor(parts))?;
        require(p.easy(outcome, slow)?)?
    },

    SwitchList { term, unbound, nil, other } => {
        if !p.get(term).has_tag(Tag::List) {
            match p.examine(term)? {
                value if value.has_tag(Tag::List) => {}
                Term::NIL => return Err(p.jump(nil)),
                value if value.is_reference() => return Err(p.jump(unbound)),
                _ => return Err(p.jump(other)),
            }
        }
    },
    SwitchKey { term, unbound, same, key } => match p.key(term)? {
        found if found == *key => return Err(p.jump(same)),
        Key::ANY => return Err(p.jump(unbound)),
        _ => {}
    },
    SwitchTable { term, shift, unbound, other, table } => match p.key(term)? {
        Key::ANY => return Err(p.jump(unbound)),
        key => return Err(p.look_up(key, table, *shift, other)),
    },

    Try { count, alternative } => copy_arguments(p.registers, p.push_choice(alternative, *count), *count),
    Trust { count } => {
        p.restore(*count);
        p.machine.pop_choice()
    },
    Retry { count } => {
        p.restore(*count);
        // A `Try` follows, whose choice point exists already: only its alternative is put in place. The emulator then
        // steps on by the size of a `Retry`, which passes over the `Try` because the two are of one size.
        const { assert!(size_of::<op::Retry>() == size_of::<op::Try>()) };
        p.here = p.after::<op::Retry>();
        let alternative = p.target(&p.instruction::<op::Try>(p.here).alternative);
        p.machine.choice.set_alternative(Continuation::compiled(alternative))
    },
    TryShallow { alternative } => p.push_choice(alternative, 0),
    TryElse { alternative } => {
        // The clause's own continuation has been saved in its environment, so the register is free. It gets the address
        // of the other branch, whose stack map tells the collector which slots that branch needs.
        p.machine.continuation = Continuation::compiled(p.target(alternative));
        p.push_choice(alternative, 0)
    },
    Else {} => {
        p.machine.restore(0);
        p.machine.pop_choice()
    },
    Commit {} => p.machine.pop_choice(),
    Barrier { to } => p.set(to, p.machine.choice.term()),
    BarrierBelow { to } => p.set(to, p.machine.choice.previous().term()),
    Cut { barrier, slow } => {
        let barrier = ChoicePoint::from_term(p.get(barrier));
        let is_done = p.machine.try_cut(barrier);
        p.easy(is_done.then_some(()), slow)?
    },
    Disarm { choice } => {
        let choice = ChoicePoint::from_term(p.get(choice));
        p.machine.soft_cut(choice)
    },

    Allocate { slots } => p.machine.allocate(usize::from(*slots)),
    Deallocate {} => p.machine.deallocate(),
    Call { callee } => {
        p.continue_after::<op::Call>();
        return p.call(callee);
    },
    Execute { callee } => return p.call(callee),
    Loop { entry, callee } => {
        p.heed_alarm(|_| *callee)?;
        return Err(Away::Jump(p.target(entry)));
    },
    Solve { is_last } => {
        if !is_last {
            p.continue_after::<op::Solve>();
        }
        return Err(Away::Exit(Step::SolveInPlace));
    },
    Proceed {} => return p.proceed(),
    Return {} => {
        p.heed_alarm(|machine| machine.idle)?;
        return p.proceed();
    },
    Jump { target } => return Err(Away::Jump(p.target(target))),
    Fail {} => return Err(p.jump(&Label(0))),

    Escape { number } => return p.leave_by(|machine, here| escape::escape(machine, here, *number)),
    Resume { number, target } => return p.jump_after(target, |machine, here| escape::resume(machine, here, *number)),
    ResumeElse { number, target } => {
        return p.jump_after(target, |machine, here| escape::resume_else(machine, here, *number));
    },
    Interpret { undo, clause } => return p.leave_by(|machine, here| escape::interpret(machine, here, *clause, *undo)),
    Deoptimise {} => return p.leave_by(escape::deoptimise),
    Reenter {} => return p.leave_by(|machine, here| Step::Enter(machine.database.code_at(here).predicate())),
    Trap {} => return Err(Away::Exit(Step::Run(p.here))),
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

impl<const IS_FAST: bool> Processor<'_, IS_FAST> {
    /// Resolves a register in place, for a switch.
    #[inline(always)]
    fn examine(&mut self, register: &Register) -> Flow<Term> {
        let term = self.resolve(register)?;
        self.set(register, term);
        Ok(term)
    }

    #[inline(always)]
    fn key(&mut self, register: &Register) -> Flow<Key> {
        let term = self.get(register);
        if term.is_immediate() {
            return Ok(Key::from_cell(term));
        }
        let term = self.examine(register)?;
        Key::unless_boxed(term).map_or_else(|| self.with_machine(|_| Key::of(term)), Ok)
    }

    #[inline(always)]
    fn look_up(&self, key: Key, table: &Table, shift: u8, other: &Label) -> Away {
        let mut index = Table::home(key, shift);
        loop {
            let found = Key::from_cell(table.0.at(2 * index));
            if found == key {
                let target = table.0.at(2 * index + 1).untag(Tag::Reference);
                return if target.is_null() { Away::Fail } else { Away::Jump(target) };
            }
            if found == Key::ANY {
                return self.jump(other);
            }
            index = (index + 1) & (usize::MAX >> shift);
        }
    }

    #[inline(always)]
    fn push_choice(&mut self, alternative: &Label, count: u8) -> Address {
        let mark = Mark { heap: self.heap, trail: self.machine.store.trail_top() };
        let alternative = Continuation::compiled(self.target(alternative));
        self.machine.push_choice(alternative, count.into(), mark)
    }

    #[inline(always)]
    fn restore(&mut self, count: u8) {
        self.machine.restore(0);
        copy_arguments(self.machine.choice.saved(), self.registers, count);
    }

    #[inline(always)]
    fn leave_by(&mut self, work: impl FnOnce(&mut Machine, Address) -> Step) -> Flow {
        let here = self.here;
        Err(Away::Exit(self.with_machine(|machine| work(machine, here))?))
    }

    #[inline(always)]
    fn jump_after(&mut self, target: &Label, work: impl FnOnce(&mut Machine, Address) -> Option<Step>) -> Flow {
        let here = self.here;
        let detour = self.with_machine(|machine| work(machine, here))?;
        Err(detour.map_or(Away::Jump(self.target(target)), Away::Exit))
    }
}
