//! The built-ins of tabling: negation, and looking at tables and removing them.

mod declarations;

pub use declarations::declaration_of;

use crate::database::{NameSpace, Predicate, Property};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Outcome, Result, Step, control, det};
use crate::tabling::TableId;
use crate::term::{Compound, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("table", declarations::table).meta(":").extension(),
    det!("untable", declarations::untable).meta(":").extension(),
    control!("tnot", tnot).meta(":").extension(),
    control!("undefined", undefined).extension(),
    control!("call_delays", call_delays).meta("0:").extension(),
    det!("abolish_all_tables", abolish_all_tables).extension(),
    det!("abolish_table_subgoals", abolish_table_subgoals).meta(":").extension(),
    control!("current_table", current_table).meta(":").extension(),
];

/// The predicate that `goal` calls, which may be an alias, and the goal without its module.
fn callee(machine: &mut Machine, goal: Term) -> Result<(Predicate, Compound)> {
    let (space, plain) = machine.strip_module(goal, NameSpace::Program)?;
    let goal = machine.callable(plain)?;
    Ok((machine.database.predicate_in(space, goal.functor), goal))
}

/// `tnot(:Goal)`
fn tnot(machine: &mut Machine, [whole]: [Term; 1]) -> Next {
    let (called, goal) = callee(machine, whole)?;
    let predicate = called.original();
    if !predicate.is(Property::Tabled) {
        let formal =
            Formal::Permission("tnot", "non_tabled_procedure", machine.indicator_in(predicate.space, goal.functor));
        let note = format!("declare `:- table {}.`, or use \\+", machine.indicator_text(goal.functor));
        return Err(Error::new(ErrorNumber::BadArgument, formal).with_note(note));
    }
    if machine.is_unknown(predicate) {
        return Ok(machine.call(machine.store.compound(atoms::NEGATION, &[whole])));
    }
    goal.place.copy_to(machine.registers, goal.arity());
    Ok(machine.call_negated(called))
}

fn undefined(machine: &mut Machine, []: [Term; 0]) -> Next {
    machine.delay_for_good();
    Ok(Step::Proceed)
}

/// `call_delays(:Goal, :Condition)`
fn call_delays(machine: &mut Machine, [goal, condition]: [Term; 2]) -> Next {
    Ok(machine.call_delays(goal, condition))
}

fn abolish_all_tables(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    machine.abolish_tables(None);
    Ok(true)
}

/// `abolish_table_subgoals(:Goal)`: removes the tables whose calls unify with `Goal`.
fn abolish_table_subgoals(machine: &mut Machine, [whole]: [Term; 1]) -> Outcome {
    let (called, goal) = callee(machine, whole)?;
    let mut tables = machine.tables.tables_of(called.original());
    tables.retain(|&id| {
        machine.store.tentatively(|| {
            let call = machine.store.callable(machine.call_of_table(id, &[]));
            call.is_some_and(|call| {
                call.arguments().zip(goal.arguments()).all(|(one, other)| machine.unify(one, other))
            })
        })
    });
    machine.tables.remove(tables);
    machine.reclaim_tables();
    Ok(true)
}

/// `current_table(:Goal, -Table)`: there is a table for a variant of `Goal`. An unbound `Goal` goes through all.
fn current_table(machine: &mut Machine, [whole, handle]: [Term; 2]) -> Next {
    machine.heed_changes();
    let (space, plain) = machine.strip_atoms(whole, NameSpace::Program)?;
    let (module, plain) = match machine.store.arguments_of(plain, atoms::COLON) {
        Some([module, inner]) if module.is_unbound() => (module, inner),
        _ => (space.name().into(), plain),
    };
    if plain.is_unbound() || module.is_unbound() {
        let solution = |id: TableId| {
            let module = machine.tables.definition_of(id).predicate.space.name().into();
            machine.store.list([module, machine.call_of_table(id, &[]), id.term()])
        };
        let solutions: Vec<Term> = machine.tables.all().into_iter().map(solution).collect();
        return machine.unify_each(machine.store.list([module, plain, handle]), solutions);
    }
    let (called, goal) = callee(machine, whole)?;
    goal.place.copy_to(machine.registers, goal.arity());
    if called.qualifies() {
        machine.qualify_arguments(called);
    }
    // A goal that no table can hold has none.
    let found = machine.encode_call(called.original()).ok().and_then(|_| machine.tables.find(called.original()));
    Ok(found.is_some_and(|id| machine.unify(handle, id.term())).into())
}
