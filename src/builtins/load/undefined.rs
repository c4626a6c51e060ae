//! The calls of undefined predicates in what has been loaded, which `make/0` and a check list.
//!
//! A predicate that the program asserts, retracts or assigns to somewhere may get its clauses while that runs, and so
//! counts as defined.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::calls::Calls;
use super::check::{self, Excerpt};
use crate::database::{Clause, NameSpace, Predicate};
use crate::machine::{Machine, Result, Warning};
use crate::term::{Compound, Functor, Term, atoms};

/// A call of a predicate that has no definition.
struct Suspect {
    /// As it is in the message.
    callee: Functor,
    file: Rc<str>,
    line: u64,
    column: usize,
}

#[derive(Default)]
struct Survey {
    suspects: Vec<Suspect>,
    changed: FxHashSet<Functor>,
}

/// Warns of each such call, in the order of files and lines.
pub fn warn(machine: &mut Machine) -> Result<()> {
    let unknown_hook = machine.hook(Functor::new(atoms::UNKNOWN, 1));
    if unknown_hook.is_some() && !machine.policies().has_plain_hook_names {
        return Ok(());
    }
    let mut survey = Survey::default();
    let rules = machine.database.predicates().flat_map(|predicate| predicate.clauses());
    for rule in rules.filter(|clause| !clause.is_fact()).collect::<Vec<Clause>>() {
        let mark = machine.store.mark();
        let excerpt = check::excerpt_of(machine, rule).or_else(|| machine.database.line_of(rule).map(Excerpt::from));
        let (_, body) = machine.instantiate(rule);
        survey.add(machine, body, rule.predicate.space, excerpt.as_ref());
        machine.store.reset(mark);
    }
    for (goal, space, excerpt) in check::take_directives(machine) {
        survey.add(machine, goal.load(&machine.store), space, Some(&excerpt));
    }
    let Survey { mut suspects, changed } = survey;
    suspects.retain(|suspect| !changed.contains(&suspect.callee));
    suspects.sort_by(|one, other| (&one.file, one.line, one.column).cmp(&(&other.file, other.line, other.column)));
    for Suspect { callee, file, line, column } in suspects {
        let advice = machine.advice_on_unknown(callee).map(|advice| format!("\n    {advice}")).unwrap_or_default();
        let text = format!("{} is called, but is undefined{advice}", machine.indicator_text(callee));
        machine.at_place((file, line), column, |machine| machine.warn(Warning::Consult, &text))?;
    }
    Ok(())
}

impl Survey {
    /// Only a goal whose place is known can be reported, but any may change a predicate.
    fn add(&mut self, machine: &mut Machine, body: Term, space: NameSpace, excerpt: Option<&Excerpt>) {
        let mut reported: Vec<Predicate> = Vec::new();
        for (predicate, goal) in Calls::of(machine, body, space).known {
            self.changed.extend(changed_by(machine, goal));
            if let Some(excerpt) = excerpt
                && machine.is_unknown(predicate.original())
                && !reported.contains(&predicate)
            {
                reported.push(predicate);
                let (line, column) = excerpt.find_call(machine, goal.functor);
                let is_main = machine.store.atoms.text(goal.name()) == "main" && predicate.functor.arity() == 1;
                let callee = if is_main { goal.functor } else { predicate.functor };
                self.suspects.push(Suspect { callee, file: excerpt.file.clone(), line, column });
            }
        }
    }
}

/// The predicate that `goal` asserts into, retracts from or assigns to.
fn changed_by(machine: &mut Machine, goal: Compound) -> Option<Functor> {
    let mut plain = |term| machine.strip_atoms(term, NameSpace::Program).ok().map(|(_, plain)| plain);
    match (goal.name(), goal.arity()) {
        (atoms::ASSERT | atoms::ASSERTA | atoms::ASSERTZ, 1 | 2) | (atoms::RETRACT | atoms::RETRACTALL, 1) => {
            let clause = plain(goal.argument(0))?;
            let head = machine.store.arguments_of(clause, atoms::NECK).map_or(clause, |[head, _]| head);
            let (_, head) = machine.strip_atoms(head, NameSpace::Program).ok()?;
            Some(machine.store.callable(head)?.functor)
        }
        (atoms::ASSIGN, 2) => {
            let name = plain(goal.argument(0))?;
            let name = machine.store.callable(name)?;
            machine.functor(name.name(), name.arity() + 1).ok()
        }
        _ => None,
    }
}
