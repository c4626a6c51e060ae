//! The short ways through a table of ground facts: finding the facts with a key, and going on to the next fact.
//!
//! They need no frame and no trial, and are small enough for machine code to take without the engine's loop. Each says
//! whether the call has succeeded, or gives `None` if it is not such a case. Then it has done no more than the general
//! way would begin with.

use crate::database::{Clause, Cursor, Definition, KeyedClause, Predicate};
use crate::machine::{Continuation, Machine};
use crate::term::{Address, Tag};

/// Calls a predicate that has no code.
#[inline(always)]
pub fn look_up(machine: &mut Machine, predicate: Predicate) -> Option<bool> {
    if predicate.definition() != Definition::Clauses || predicate.has_prologue() || predicate.is_about_to_be_hot() {
        return None;
    }
    match predicate.keyed_clause(machine.registers) {
        KeyedClause::Only(fact) if is_shared(machine, fact) => {
            predicate.note_work();
            Some(unify(machine, fact, machine.registers, predicate.functor.arity()))
        }
        KeyedClause::Absent => Some(false),
        KeyedClause::Few(cursor) => first_of_few(machine, predicate, cursor),
        _ => None,
    }
}

#[inline(never)]
fn first_of_few(machine: &mut Machine, predicate: Predicate, cursor: Cursor) -> Option<bool> {
    let (arguments, arity) = (machine.registers, predicate.functor.arity());
    let (fact, rest) = cursor.split_if_plain().filter(|&(fact, _)| is_shared(machine, fact))?;
    if !is_sure_to_match(rest.first()?, arguments, arity) {
        return None;
    }
    predicate.note_work();
    let mark = machine.store.mark();
    let saved = machine.push_cursor(Continuation::CLAUSES, arity, rest, mark);
    arguments.copy_to(saved, arity);
    Some(unify(machine, fact, arguments, arity))
}

/// Backtracks to the newest choice point, which must be one of clauses.
#[inline(always)]
pub fn retry(machine: &mut Machine) -> Option<bool> {
    let choice = machine.choice;
    let (arguments, arity) = (choice.saved(), choice.count() - Cursor::SIZE);
    let (fact, rest) =
        Cursor::load(arguments.plus(arity)).split_if_plain().filter(|&(fact, _)| is_shared(machine, fact))?;
    machine.store.reset(choice.mark());
    match rest.first() {
        Some(next) if is_sure_to_match(next, arguments, arity) => rest.save(arguments.plus(arity)),
        // Only the general way looks further ahead, which may spare the call its choice point.
        Some(_) => return None,
        None => {}
    }
    machine.restore(0);
    // The cells of a choice point that has been dropped stay as they are until something is pushed.
    if rest.first().is_none() {
        machine.pop_choice();
    }
    Some(unify(machine, fact, arguments, arity))
}

/// Whether the arguments of a clause can be bound by pointer, and it has no more to do.
#[inline(always)]
fn is_shared(machine: &Machine, clause: Clause) -> bool {
    clause.is_fact() && clause.variable_count() == 0 && !machine.store.is_mutable()
}

#[inline(always)]
fn is_sure_to_match(clause: Clause, arguments: Address, arity: usize) -> bool {
    let mut matches = clause.is_fact();
    for index in 0..arity {
        let argument = arguments.at(index).dereference();
        matches &= argument.is_reference() || argument == clause.head().at(index);
    }
    matches
}

#[inline(always)]
fn unify(machine: &Machine, fact: Clause, arguments: Address, arity: usize) -> bool {
    for index in 0..arity {
        let (value, argument) = (fact.head().at(index), arguments.at(index).dereference());
        if argument.has_tag(Tag::Reference) {
            machine.store.bind_plain(argument, value);
        } else if argument != value && (argument.is_immediate() || !machine.unify_out_of_line(argument, value)) {
            return false;
        }
    }
    true
}
