//! ISO's conversion of a term to a body, for the dialect that has it.
//!
//! ```text
//! X                  call(X)             so a cut that X is bound to later cuts nothing else
//! a | b              a ; b
//! m:(a, !)           m:a, !              so a module stands only before a plain goal
//! (a, b), c          a, (b, c)           only in a clause
//! a, 1               a type error, before anything has run
//! ```

use rustc_hash::FxHashSet;

use super::{Error, Machine, Result};
use crate::database::{Control, NameSpace};
use crate::error_number::ErrorNumber;
use crate::term::{CycleGuard, Functor, Revisits, Term, atoms};

const AND: Functor = Functor::new(atoms::COMMA, 2);
const BAR: Functor = Functor::new(atoms::BAR, 2);
const QUALIFIED: Functor = Functor::new(atoms::COLON, 2);
const NEGATION: Functor = Functor::new(atoms::NEGATION, 1);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Call,
    /// To be stored in a predicate of this name space.
    Clause(NameSpace),
}

impl Purpose {
    /// Whether the arguments of a goal with this functor are converted too. A negation that is called converts its
    /// own when it is reached.
    fn enters(self, functor: Functor) -> bool {
        is_construct(functor) || functor == NEGATION && self != Purpose::Call
    }
}

/// Whether a goal with this functor is a cut, or joins two goals.
#[inline]
pub fn is_construct(functor: Functor) -> bool {
    functor == BAR || Control::of(functor).is_some_and(|control| control != Control::Not)
}

enum Task {
    Convert(Term, NameSpace),
    /// Its arguments are the last results.
    Build(Functor),
}

impl Machine {
    /// The body that runs `goal` in `space`.
    pub fn convert_body(&mut self, goal: Term, space: NameSpace, purpose: Purpose) -> Result<Term> {
        let home = if let Purpose::Clause(home) = purpose { home } else { NameSpace::Program };
        if space == home && self.is_body(goal, purpose) {
            return Ok(goal);
        }
        let (mut tasks, mut results, mut guard) = (vec![Task::Convert(goal, space)], Vec::new(), CycleGuard::new(goal));
        while let Some(task) = tasks.pop() {
            let (space, part) = match task {
                Task::Convert(part, space) => self.strip_atoms(part, space)?,
                Task::Build(functor) => {
                    let first = results.len() - functor.arity();
                    let construct = self.store.compound(functor.name(), &results[first..]);
                    results.truncate(first);
                    results.push(construct);
                    continue;
                }
            };
            let store = &self.store;
            let placed = if space == home { part } else { store.compound(atoms::COLON, &[space.name().into(), part]) };
            match store.callable(part) {
                None if !part.is_unbound() => {
                    return Err(Error::wrong_type("callable", goal).numbered(ErrorNumber::NotCallable));
                }
                Some(construct) if purpose.enters(construct.functor) => {
                    guard.enter(store, construct)?;
                    if let Some([first, second]) = self.nested_conjunction(part, purpose) {
                        guard.enter(store, self.callable(construct.argument(0))?)?;
                        let rest = store.compound(atoms::COMMA, &[second, construct.argument(1)]);
                        tasks.push(Task::Convert(store.compound(atoms::COMMA, &[first, rest]), space));
                        continue;
                    }
                    let functor =
                        if construct.functor == BAR { Functor::new(atoms::SEMICOLON, 2) } else { construct.functor };
                    tasks.push(Task::Build(functor));
                    tasks.extend(construct.arguments().rev().map(|argument| Task::Convert(argument, space)));
                }
                Some(plain) if plain.functor != QUALIFIED => results.push(placed),
                _ => results.push(store.compound(atoms::CALL, &[placed])),
            }
        }
        Ok(results[0])
    }

    /// The goals `A` and `B` of `(A, B), C`, if that is to become `A, (B, C)`.
    fn nested_conjunction(&self, goal: Term, purpose: Purpose) -> Option<[Term; 2]> {
        let conjunction =
            self.store.as_compound(goal).filter(|goal| goal.functor == AND && purpose != Purpose::Call)?;
        self.store.arguments_of(conjunction.argument(0), atoms::COMMA)
    }

    /// Whether converting `goal` would change nothing, as it mostly does.
    fn is_body(&self, mut goal: Term, purpose: Purpose) -> bool {
        let (mut pending, mut revisits, mut seen) = (Vec::new(), Revisits::new(), FxHashSet::default());
        loop {
            let Some(compound) = self.store.callable(goal) else { return false };
            if matches!(compound.functor, BAR | QUALIFIED) || self.nested_conjunction(goal, purpose).is_some() {
                return false;
            }
            if compound.arity() > 0 && purpose.enters(compound.functor) && !revisits.can_skip(compound.place, &mut seen)
            {
                // A plain goal on the left needs no place on the stack, so a usual conjunction allocates nothing.
                let is_plain = |part| {
                    let functor = self.store.callable(part).map(|part| part.functor);
                    functor.is_some_and(|functor| functor != QUALIFIED && !purpose.enters(functor))
                };
                pending.extend(Some(compound.argument(0)).filter(|&first| compound.arity() == 2 && !is_plain(first)));
                goal = compound.argument(compound.arity() - 1);
                continue;
            }
            let Some(next) = pending.pop() else { return true };
            goal = next;
        }
    }
}
