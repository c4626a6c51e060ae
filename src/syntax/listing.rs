//! Writes a clause as `listing` lays it out: one goal a line, and variables with readable names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::writer::{Names, TermPosition, Unwritten, Writer};
use super::{OperatorKind, Operators, WriteOptions};
use crate::dialect::{Policies, VariableNames};
use crate::term::{Atom, CycleGuard, Cyclic, Store, Term, View, atoms};

/// A clause, with the names that some of its variables must get.
pub struct NamedClause(Term, Names);

impl From<Term> for NamedClause {
    fn from(clause: Term) -> NamedClause {
        NamedClause(clause, Names::default())
    }
}

impl From<(Term, Names)> for NamedClause {
    fn from((clause, names): (Term, Names)) -> NamedClause {
        NamedClause(clause, names)
    }
}

/// Writes a clause, quoted, with its closing dot and a line break. `Head :- true` is written as a fact in the dialects
/// where it is one.
pub fn write_clause(
    out: &mut String,
    store: &Store,
    operators: &Operators,
    clause: impl Into<NamedClause>,
    options: &WriteOptions,
) -> Result<(), Unwritten> {
    let options = WriteOptions { quoted: true, max_depth: None, ..*options };
    let NamedClause(clause, given) = clause.into();
    let names = name_variables(store, clause, options.policies, given)?;
    let mut writer = Writer::new(out, store, operators, &options, Some(&names));
    let is_declared = |name: Atom, priority, kind| {
        operators.roles(name).infix.is_some_and(|operator| (operator.priority, operator.kind) == (priority, kind))
    };
    let has_usual_operators =
        is_declared(atoms::NECK, 1200, OperatorKind::Xfx) && is_declared(atoms::COMMA, 1000, OperatorKind::Xfy);
    match store.arguments_of(clause, atoms::NECK) {
        Some([head, body])
            if body.as_atom() == Some(atoms::TRUE) && options.policies.facts_are_rules && !is_rule(store, head) =>
        {
            writer.write(head, TermPosition::top(Operators::MAX_PRIORITY))?;
        }
        Some([head, mut body]) if has_usual_operators => {
            writer.write(head, TermPosition::top(1199).operand(1199))?;
            writer.punctuation(" :-\n  ");
            while let Some([goal, rest]) = store.arguments_of(body, atoms::COMMA) {
                writer.write(goal, TermPosition::top(Operators::ARGUMENT_PRIORITY))?;
                writer.punctuation(",\n  ");
                body = rest;
            }
            writer.write(body, TermPosition::top(Operators::ARGUMENT_PRIORITY))?;
        }
        _ => writer.write(clause, TermPosition::top(Operators::MAX_PRIORITY))?,
    }
    writer.token(".\n");
    Ok(())
}

fn is_rule(store: &Store, term: Term) -> bool {
    store.arguments_of::<2>(term, atoms::NECK).is_some()
}

/// The name of the variable with this number in the row `A` to `Z`, `A1` to `Z1` and so on.
pub fn alphabetic_name(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}

/// The names that the dialect's listings give to the variables of `clause`, unless they are among the given `names`.
pub fn name_variables(
    store: &Store,
    clause: Term,
    policies: &'static Policies,
    mut names: Names,
) -> Result<Names, Cyclic> {
    let taken: FxHashSet<String> = names.values().cloned().collect();
    let mut number = 0;
    let mut next_name = || {
        let (letter, round) = (["X", "Y", "Z"][number % 3], number / 3);
        number += 1;
        match policies.listing_variables {
            VariableNames::Numbers => format!("_{}", number - 1),
            VariableNames::Alphabet => alphabetic_name(number - 1),
            VariableNames::Letters if round == 0 => letter.to_string(),
            VariableNames::Letters => format!("{letter}{round}"),
        }
    };
    for (variable, is_repeated) in variable_uses(store, clause)? {
        names.entry(variable).or_insert_with(|| {
            if !is_repeated && policies.listing_variables != VariableNames::Numbers {
                return "_".to_string();
            }
            std::iter::repeat_with(&mut next_name).find(|name| !taken.contains(name)).expect("the names never end")
        });
    }
    Ok(names)
}

/// The variables of a term in the order of writing, each with whether it is written more than once.
pub fn variable_uses(store: &Store, term: Term) -> Result<Vec<(Term, bool)>, Cyclic> {
    let mut guard = CycleGuard::new(term);
    let (mut variables, mut positions) = (Vec::new(), FxHashMap::default());
    let mut visits = FxHashMap::default();
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        match store.view(term) {
            View::Variable(variable) => {
                let position = *positions.entry(variable).or_insert(variables.len());
                match variables.get_mut(position) {
                    Some((_, is_repeated)) => *is_repeated = true,
                    None => variables.push((variable, false)),
                }
            }
            View::Compound(compound) => {
                guard.enter(store, compound)?;
                // A third visit to a shared part would tell nothing new.
                if !guard.found_sharing()
                    || *visits.entry(compound.place).and_modify(|count| *count += 1).or_insert(1) <= 2
                {
                    pending.extend(compound.arguments().rev());
                }
            }
            View::Atom(_) | View::Number(_) | View::String(_) => {}
        }
    }
    Ok(variables)
}
