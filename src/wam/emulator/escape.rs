//! The ways out of compiled code for what it does not do itself. See `EscapePlan` for how registers are kept.
//!
//! An escape pushes an environment of its own: the structure with the saved cells, and the choice point before it. So
//! its goal may call Prolog, be collected under and leave choices like any other.

use crate::database::{Clause, Cursor};
use crate::machine::{ChoicePoint, Continuation, Machine, Step};
use crate::term::{Address, Compound, Functor, atoms};
use crate::wam::code::{Compiled, Source};
use crate::wam::encoding::Register;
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
            Source::Register(register) => machine.registers.at(register.0.into()),
            Source::Slot(slot) => machine.environment.slots().at(slot.0.into()),
            Source::Constant(constant) => constant,
            Source::NewVariable => cells.plus(index).unbind(),
        });
    }
    if plan.has_environment {
        machine.continuation = Continuation::compiled(here);
    }
    let slots = machine.allocate(2);
    slots.set(saved);
    slots.plus(1).set(machine.choice.term());
    let following = |address: Address| address.plus(Instruction::decode(address).size());
    let resume = here.plus(Instruction::Escape { number }.size());
    machine.continuation = Continuation::compiled(resume);
    if plan.on_failure.is_some() {
        machine.push_choice(Continuation::compiled(following(resume)), 0, machine.store.mark());
    }
    let Some((predicate, (_, patterns))) = plan.predicate.zip(plan.goal.callable()) else {
        return machine.call(machine.store.instance(plan.goal, cells));
    };
    for index in 0..predicate.functor.arity() {
        machine.registers.plus(index).set(machine.store.instance(patterns.pattern(index), cells));
    }
    Step::Enter(predicate)
}

#[cold]
#[inline(never)]
pub fn resume(machine: &mut Machine, here: Address, number: u16) {
    let code = Compiled::at(machine, here);
    let plan = &code.escapes[usize::from(number)];
    if plan.on_failure.is_some() {
        machine.cut(ChoicePoint::from_term(machine.environment.slots().at(1)));
    }
    restore(machine, &plan.on_success);
}

#[cold]
#[inline(never)]
pub fn resume_else(machine: &mut Machine, here: Address, number: u16) {
    machine.restore(0);
    machine.pop_choice();
    let code = Compiled::at(machine, here);
    restore(machine, code.escapes[usize::from(number)].on_failure.as_deref().unwrap_or_default());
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
    hand_over(machine, &code, code.clauses[usize::from(clause)])
}

/// The `Surrender` at `here`, which backtracking has come to.
#[cold]
#[inline(never)]
pub fn surrender(machine: &mut Machine, here: Address) -> Step {
    machine.restore(machine.choice.count());
    machine.pop_choice();
    let code = Compiled::at(machine, here);
    hand_over(machine, &code, code.clause_at(here))
}

fn hand_over(machine: &mut Machine, code: &Compiled, clause: Clause) -> Step {
    let arity = clause.arity();
    // From the first clause on, and while nothing has changed, the indexes can do better than a scan.
    let is_whole = code.generation == code.predicate.generation() && code.predicate.clauses().next() == Some(clause);
    let cursor = if is_whole {
        machine.database.select(&machine.store, code.predicate, machine.registers)
    } else {
        Cursor::starting_at(clause, code.generation)
    };
    cursor.save(machine.registers.plus(arity));
    Step::Interpret(arity)
}
