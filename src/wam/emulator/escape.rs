//! The ways out of compiled code for what it does not do itself. See `EscapePlan` for how registers are kept.
//!
//! An escape pushes an environment of its own: the structure with the saved cells, and the choice point before it. So
//! its goal may call Prolog, be collected under and leave choices like any other.

use crate::database::{Code, Cursor, Predicate};
use crate::machine::{ChoicePoint, Continuation, Machine, Step};
use crate::term::{Address, Compound, Functor, atoms};
use crate::wam::code::{Compiled, SavedValue};
use crate::wam::encoding::{ENTRY_CELLS, Register};
use crate::wam::form::EscapeTask;
use crate::wam::instruction::Instruction;

/// The `Escape` at `here`. A `Resume` follows it, and then a `ResumeElse` if the goal is a condition.
#[cold]
#[inline(never)]
pub fn escape(machine: &mut Machine, here: Address, number: u16) -> Step {
    let code = Compiled::at(machine, here);
    let plan = &code.escapes[usize::from(number)];
    let (saved, cells) = machine.store.allocate_compound(Functor::new(atoms::CALL, plan.cells.len().max(1)));
    cells.unbind();
    for (index, &source) in plan.cells.iter().enumerate() {
        cells.plus(index).set(match source {
            SavedValue::Register(register) => machine.registers.at(register.0.into()),
            SavedValue::Slot(slot) => machine.environment.slots().at(slot.0.into()),
            SavedValue::Constant(constant) => constant,
            SavedValue::NewVariable => cells.plus(index).unbind(),
        });
    }
    if plan.has_environment {
        machine.continuation = Continuation::compiled(here);
    }
    let slots = machine.allocate(2);
    slots.set(saved);
    slots.plus(1).set(machine.choice.term());
    let following = |address: Address| address.plus(Instruction::decode(address).size() + ENTRY_CELLS);
    let resume = following(here);
    machine.continuation = Continuation::compiled(resume);
    if plan.on_failure.is_some() {
        machine.core.push_choice(Continuation::compiled(following(resume)), 0, machine.core.store.mark());
    }
    match plan.task {
        EscapeTask::Cut => machine.cut(ChoicePoint::from_term(cells.get())),
        EscapeTask::Wake => machine.wake(),
        EscapeTask::Condition(goal) => machine.call(machine.store.instance(goal, cells)),
        EscapeTask::Builtin(predicate, patterns) => {
            for index in 0..predicate.functor.arity() {
                machine.registers.plus(index).set(machine.store.instance(patterns.pattern(index), cells));
            }
            Step::Enter(predicate)
        }
    }
}

/// The `Resume` at `here`. It may give a step to take first, which then proceeds to this instruction again.
#[cold]
#[inline(never)]
pub fn resume(machine: &mut Machine, here: Address, number: u16) -> Option<Step> {
    let code = Compiled::at(machine, here);
    let (plan, barrier) =
        (&code.escapes[usize::from(number)], ChoicePoint::from_term(machine.environment.slots().at(1)));
    if plan.on_failure.is_some() && !machine.try_cut(barrier) {
        return Some(machine.cut(barrier));
    }
    // A recursion through a program's function may build terms on its way back, where it makes no calls.
    if machine.needs_attention() {
        return Some(Step::Call(machine.idle));
    }
    restore(machine, &plan.on_success);
    None
}

#[cold]
#[inline(never)]
pub fn resume_else(machine: &mut Machine, here: Address, number: u16) -> Option<Step> {
    machine.restore(0);
    machine.pop_choice();
    let code = Compiled::at(machine, here);
    restore(machine, code.escapes[usize::from(number)].on_failure.as_deref().unwrap_or_default());
    None
}

fn restore(machine: &mut Machine, registers: &[(Register, usize)]) {
    let saved = Compound::of(machine.environment.slots().get());
    registers.iter().for_each(|&(register, cell)| machine.registers.plus(register.0.into()).set(saved.argument(cell)));
    machine.deallocate();
}

/// The `Interpret` at `here`.
#[cold]
#[inline(never)]
pub fn interpret(machine: &mut Machine, here: Address, clause: u16, undo: bool) -> Step {
    if undo {
        machine.store.reset(machine.choice.mark());
        machine.pop_choice();
    }
    let code = Compiled::at(machine, here);
    code.predicate.note_work();
    if code.predicate.is_about_to_be_hot() && code.partial_for.is_some() {
        crate::wam::complete(machine, code.predicate);
    }
    hand_over(machine, code.predicate, Cursor::starting_at(code.clauses[usize::from(clause)], code.generation))
}

/// The `Deoptimise` at `here`, which backtracking has come to.
#[cold]
#[inline(never)]
pub fn deoptimise(machine: &mut Machine, here: Address) -> Step {
    machine.core.restore(machine.core.choice.count());
    machine.pop_choice();
    let code = Compiled::at(machine, here);
    hand_over(machine, code.predicate, code.clauses_left_at(here).expect("only a retry point is overwritten"))
}

fn hand_over(machine: &mut Machine, predicate: Predicate, mut cursor: Cursor) -> Step {
    let arity = predicate.functor.arity();
    // From the first clause on, and while nothing has changed, the indexes can do better than a scan.
    if cursor.generation() == predicate.generation() && predicate.clauses().next() == cursor.clauses().next() {
        cursor = machine.database.select(&machine.core.store, predicate, machine.registers);
    }
    cursor.save(machine.registers.plus(arity));
    Step::Interpret(arity)
}
