//! Storing the clauses of a load, and the warnings about them.

use super::progress;
use super::state::{Loads, Manner};
use crate::database::{End, Property};
use crate::machine::{Machine, Result};
use crate::term::{Functor, Term};

pub fn warn(machine: &mut Machine, text: &str) -> Result<()> {
    progress::hide(machine);
    machine.warn(text)
}

/// Warns of each variable that the term last read names only once.
#[inline]
pub fn warn_of_singletons(machine: &mut Machine) -> Result<()> {
    let policies = machine.policies();
    let is_reported = |name: &str| policies.warns_of_marked_singletons || !name.starts_with('_');
    let singletons = machine.reader.variables().filter(|&(name, _, uses)| uses == 1 && is_reported(name));
    let mark = if policies.terse_messages { " !" } else { "" };
    let warnings: Vec<String> = singletons.map(|(name, ..)| format!("{name} used only once{mark}")).collect();
    warnings.iter().try_for_each(|warning| warn(machine, warning))
}

#[inline]
pub fn store(machine: &mut Machine, clause: Term) -> Result<()> {
    let (head, body) = machine.clause_parts(clause)?;
    if machine.state::<Loads>().unit().is_some_and(|unit| unit.last != Some(head.functor)) {
        turn_to(machine, head.functor)?;
    }
    let predicate = machine.changeable(head.functor)?;
    let clause = machine.add_clause(predicate, head, body, End::Back)?;
    if predicate.is(Property::Multifile) {
        let loads = machine.state::<Loads>();
        if let Some(file) = loads.unit().and_then(|unit| unit.file) {
            loads.files[file].contributions.push(clause);
        }
    }
    Ok(())
}

/// Prepares for a clause whose predicate is not that of the clause before it.
fn turn_to(machine: &mut Machine, functor: Functor) -> Result<()> {
    if machine.state::<Loads>().defaults.remove(&functor) {
        let predicate = machine.database.predicate(functor);
        machine.database.reset(predicate);
    }
    let (predicate, policies) = (machine.changeable(functor)?, machine.policies());
    let loads = machine.state::<Loads>();
    let Some(unit) = loads.unit() else { return Ok(()) };
    unit.last = Some(functor);
    let (manner, is_first) = (unit.manner, unit.defined.insert(functor));
    let replaces = is_first && matches!(manner, Manner::Replace | Manner::Ensure) && !predicate.is(Property::Multifile);
    let is_declared = predicate.is(Property::Discontiguous) || predicate.is(Property::Multifile);
    let warns = !replaces
        && !is_declared
        && predicate.clause_count() > 0
        && (unit.scattered.insert(functor) || policies.repeats_warnings);
    if manner == Manner::Defaults && is_first {
        loads.defaults.insert(functor);
    }
    if manner == Manner::Ensure {
        predicate.set(Property::Ensured, true);
    }
    if replaces {
        predicate.set(Property::Ensured, manner == Manner::Ensure);
        machine.database.remove_all(predicate);
    }
    if !warns {
        return Ok(());
    }
    let indicator = machine.indicator_text(functor);
    let advice = match (policies.terse_messages, is_first) {
        (true, _) => String::new(),
        (false, true) => "\n    it had clauses before this load; reconsult/1 would replace them".to_owned(),
        (false, false) => format!("\n    keep its clauses together, or declare `:- discontiguous {indicator}.`"),
    };
    warn(machine, &format!("new clauses for {indicator}{advice}"))
}
