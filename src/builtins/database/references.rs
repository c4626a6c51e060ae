//! References to clauses and records as the arguments of built-ins.

use crate::database::{Clause, Referent};
use crate::error_number::ErrorNumber;
use crate::machine::{Error, Formal, Machine, Outcome, Result};
use crate::term::{Term, atoms};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Clause,
    /// A fact that holds an entry of the recorded database.
    Record,
}

impl Kind {
    pub fn of(clause: Clause) -> Kind {
        if clause.predicate.functor == super::records::RECORD { Kind::Record } else { Kind::Clause }
    }
}

/// Unifies `reference` with that to `clause`.
pub fn unify(machine: &mut Machine, reference: Term, clause: Clause) -> bool {
    let kind = if Kind::of(clause) == Kind::Record { "record" } else { "clause" };
    let name = machine.database.references.to(clause, kind, &mut machine.core.store.atoms);
    machine.unify(reference, name.into())
}

/// Binds `reference` to the clause that `add` adds.
pub fn to_new(machine: &mut Machine, reference: Term, add: impl FnOnce(&mut Machine) -> Result<Clause>) -> Outcome {
    if !reference.is_unbound() {
        return Err(Error::new(ErrorNumber::BadArgument, Formal::Uninstantiation(reference)));
    }
    let clause = add(machine)?;
    Ok(unify(machine, reference, clause))
}

/// The clause that `reference` refers to, unless that has been erased.
pub fn referent(machine: &Machine, reference: Term) -> Result<Option<Clause>> {
    match reference.as_atom().and_then(|name| machine.database.references.referent(name)) {
        Some(Referent::Clause(clause)) => Ok(Some(clause)),
        Some(Referent::Erased) => Ok(None),
        None => Err(Error::wrong_type("db_reference", reference)),
    }
}

/// Like [`referent`], with an error for one of the other kind.
pub fn referent_of_kind(machine: &Machine, reference: Term, kind: Kind) -> Result<Option<Clause>> {
    match referent(machine, reference)? {
        Some(clause) if Kind::of(clause) != kind => Err(Error::wrong_type("db_reference", reference)),
        found => Ok(found),
    }
}

/// A new copy of the head and the body of `clause`.
pub fn parts_of(machine: &Machine, clause: Clause) -> [Term; 2] {
    let head = machine.store.most_general(clause.predicate.functor);
    let body = machine.store.callable(head).and_then(|head| machine.unify_clause(clause, head.place));
    [head, body.unwrap_or(atoms::TRUE.into())]
}
