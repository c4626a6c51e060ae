//! What a name means to the reader: which atom it gives, and whether it is an operator.

use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Outcome, Result, Warning, control, det};
use crate::syntax::{Operator, OperatorError, OperatorKind, Operators};
use crate::term::{Atom, AtomTable, Functor, Term};

pub const BUILTINS: &[Builtin] =
    &[det!("private", private), det!("hide", hide), det!("op", op), control!("current_op", current_op)];

/// An atom, or the atoms of a list.
fn names(machine: &Machine, term: Term) -> Result<Vec<Atom>> {
    machine.one_or_list(term)?.into_iter().map(|name| machine.atom(name)).collect()
}

fn change_scope(machine: &mut Machine, term: Term, change: fn(&mut AtomTable, &str)) -> Outcome {
    for name in names(machine, term)? {
        let text = machine.store.atoms.text(name).to_owned();
        change(&mut machine.store.atoms, &text);
    }
    Ok(true)
}

/// `private(+Names)`
fn private(machine: &mut Machine, [names]: [Term; 1]) -> Outcome {
    change_scope(machine, names, AtomTable::make_private)
}

/// `hide(+Names)`
fn hide(machine: &mut Machine, [names]: [Term; 1]) -> Outcome {
    change_scope(machine, names, AtomTable::hide)
}

/// `op(+Priority, +Type, +Names)`: declares all the names, or none of them if there is an error.
fn op(machine: &mut Machine, [priority, kind, operators]: [Term; 3]) -> Outcome {
    let priority = machine.integer_argument(priority)?;
    let out_of_range = || Error::domain("operator_priority", priority);
    let priority = u16::try_from(machine.integer(priority)?).ok().filter(|&value| value <= Operators::MAX_PRIORITY);
    let priority = priority.ok_or_else(out_of_range)?;
    let kind =
        OperatorKind::from_name(machine.atom_text(kind)?).ok_or_else(|| Error::domain("operator_specifier", kind))?;
    let (mut changed, mut redeclared) = (machine.operators.clone(), Vec::new());
    for name in names(machine, operators)? {
        let declared = |(other, operator): &(Atom, Operator)| *other == name && operator.kind.arity() == kind.arity();
        if let Some((_, old)) = machine.operators.declarations().find(declared) {
            if (old.priority, old.kind, old.from_library) == (priority, kind, false)
                && machine.policies().allows_repeated_operators
            {
                continue;
            }
            redeclared.extend((priority > 0).then(|| Functor::new(name, kind.arity())));
        }
        let predicate = machine.database.find(Functor::new(name, kind.arity()));
        if !machine.flags.system_mode && predicate.is_some_and(|predicate| machine.is_system(predicate)) {
            let error =
                Error::new(ErrorNumber::ProtectedPredicate, Formal::Permission("modify", "operator", name.into()));
            return Err(error.with_note("the operator of a system predicate can be changed only under sysmode(on)"));
        }
        changed.define(name, priority, kind).map_err(|refusal| match refusal {
            OperatorError::PriorityOutOfRange => out_of_range(),
            OperatorError::PostfixConflict => {
                Error::new(ErrorNumber::BadArgument, Formal::Permission("create", "operator", name.into()))
                    .with_note("a postfix operator cannot also be a prefix or an infix one")
            }
        })?;
    }
    machine.operators = changed;
    if machine.policies().warns_of_listings_and_operators {
        for functor in redeclared {
            machine
                .warn(Warning::Operator, &format!("redeclaration of operator {}", machine.indicator_text(functor)))?;
        }
    }
    Ok(true)
}

/// `current_op(?Priority, ?Type, ?Name)`
fn current_op(machine: &mut Machine, [priority, kind, name]: [Term; 3]) -> Next {
    let (table, wanted) = (&machine.store.atoms, name.as_atom());
    let is_candidate = |name: Atom| wanted.map_or_else(|| table.is_visible(name), |wanted| name == wanted);
    let mut operators: Vec<_> = machine.operators.iter().filter(|&(name, ..)| is_candidate(name)).collect();
    operators.sort_by_key(|&(name, ..)| table.text(name));
    let mut solutions = Vec::with_capacity(operators.len());
    for (name, priority, kind) in operators {
        let kind = machine.store.atom(kind.name());
        solutions.push(machine.store.list([Term::count(priority.into()), kind, name.into()]));
    }
    machine.unify_each(machine.store.list([priority, kind, name]), solutions)
}
