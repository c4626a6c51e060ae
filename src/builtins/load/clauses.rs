//! Storing the clauses of a load, and the warnings about them.

use super::state::{Loads, Manner};
use super::{make, progress};
use crate::database::{End, Property};
use crate::machine::{Machine, Result, Warning};
use crate::term::{Functor, Term};

fn warn(machine: &mut Machine, kind: Warning, text: &str) -> Result<()> {
    progress::hide(machine);
    machine.warn(kind, text)
}

/// Warns of the likely slips in the term last read: variables that it names only once, and unknown escapes.
#[inline]
pub fn warn_of_slips(machine: &mut Machine) -> Result<()> {
    if let Some(letter) = machine.reader.unknown_escape() {
        let text = format!("\\{letter} is no escape, and stands for {letter}\n    write \\\\ for a backslash");
        warn(machine, Warning::Read, &text)?;
    }
    let policies = machine.policies();
    let is_reported = |name: &str| policies.warns_of_marked_singletons || !name.starts_with('_');
    let singletons = machine.reader.variables().filter(|&(name, _, uses)| uses == 1 && is_reported(name));
    let mark = if policies.terse_messages { " !" } else { "" };
    let warnings: Vec<String> = singletons.map(|(name, ..)| format!("{name} used only once{mark}")).collect();
    warnings.iter().try_for_each(|warning| warn(machine, Warning::Read, warning))
}

#[inline]
pub fn store(machine: &mut Machine, clause: Term) -> Result<()> {
    let (head, body) = machine.clause_parts(clause)?;
    if machine.state::<Loads>().unit().is_some_and(|unit| unit.last != Some(head.functor)) {
        turn_to(machine, head.functor)?;
    }
    let predicate = machine.changeable(head.functor)?;
    machine.add_clause(predicate, head, body, End::Back).map(drop)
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
    let is_reload = unit.is_reload;
    let replaces = is_first && (is_reload || manner.replaces()) && !predicate.is(Property::Multifile);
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
        if is_reload {
            // What the program has made of the old clauses goes with them. Those of other files stay.
            make::remove_where(machine, predicate, |files, clause| files.owner(clause.source.get()).is_none());
        } else {
            machine.database.remove_all(predicate);
        }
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
    warn(machine, Warning::Consult, &format!("new clauses for {indicator}{advice}"))
}
