//! The left side of `:=`. A global variable `f(A1, ..., An)` is the facts `f(Value, A1, ..., An)`.

use super::{Machine, Outcome};
use crate::database::{Clause, End, NameSpace, Now};
use crate::term::{Compound, Key, Term};

impl Machine {
    /// Gives `target` a value that has been evaluated already.
    pub(super) fn assign(&mut self, target: Term, value: Term) -> Outcome {
        let Some(selector) = self.store.callable(target) else { return Ok(self.unify(target, value)) };
        let functor = self.functor(selector.name(), selector.arity() + 1)?;
        let predicate = self.assertable(NameSpace::Program, functor)?;
        let value = value.dereference();
        if let Some(cell) = predicate.value_cell().filter(|_| value.is_immediate()) {
            cell.set(value);
            return Ok(true);
        }
        let (_, place) = self.store.allocate_compound(functor);
        selector.place.copy_to(place.plus(1), selector.arity());
        place.unbind();
        let mut older = self.database.select(&self.core.store, predicate, place);
        // The new fact comes first, so that the old value stays if it cannot be stored.
        place.set(value);
        let fact = self.add_clause(predicate, Compound { functor, place }, None, End::Front)?;
        while let Some(clause) = older.take(Now, Key::ANY) {
            if clause.is_fact() && self.have_same_selector(clause, fact) {
                self.database.remove(clause);
            }
        }
        if !predicate.is(crate::database::Property::System) {
            predicate.allow_overwriting(fact);
        }
        Ok(true)
    }

    /// Whether two facts are variants but for their first arguments.
    fn have_same_selector(&self, one: Clause, other: Clause) -> bool {
        if one.variable_count() == 0 || other.variable_count() == 0 {
            // Equal ground terms are shared, and so have equal cells.
            return (1..one.arity()).all(|index| one.head().at(index) == other.head().at(index));
        }
        let selector = |clause: Clause| {
            let frame = self.store.frame(clause.variable_count());
            self.store.list((1..clause.arity()).map(|index| self.store.instance(clause.head().pattern(index), frame)))
        };
        self.store.tentatively(|| self.are_variants(selector(one), selector(other)))
    }
}
