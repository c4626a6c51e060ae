//! Where the solver and unification meet: a variable is bound to its value, or two variables become one.

use super::propagator::State;
use super::variable::Field;
use super::{Network, Value};
use crate::solver::linear::Linear;
use crate::solver::{Narrowed, Operand, Space, require};
use crate::term::{Term, atoms};

/// Whether the record is all that a binding of `variable` would have to be told to.
#[inline(always)]
fn is_all_of(record: Value, variable: Term) -> bool {
    let only = variable
        .attribute_chain()
        .first_attribute()
        .filter(|&(module, _, rest)| module == atoms::CLPFD && rest == Term::NIL);
    only.is_some_and(|(_, attribute, _)| Value(attribute).current() == record)
}

impl Network<'_> {
    /// The program has unified the variable of `record` with `term`. This is `None` if that is no integer or variable.
    pub fn unified(&mut self, record: Term, term: Term) -> Option<Narrowed> {
        let record = Value(record).current();
        if term.is_unbound() && !record.is_fixed() && Value::of(term).is_none() {
            self.store.put_attribute(term, atoms::CLPFD, record.0);
            return Some(Ok(()));
        }
        let other = self.value_of(term)?;
        Some(self.merge(record, other))
    }

    /// Binds the variable of a record that has just got its value.
    #[inline(always)]
    pub(super) fn bind_variable(&mut self, record: Value) {
        let (variable, value) = (record.place(Field::Variable).get().dereference(), record.place(Field::Min).get());
        if is_all_of(record, variable) {
            self.store.bind_quietly(variable, value);
        } else if variable != Term::NIL && variable != value {
            self.agenda.unifications.push([variable, value]);
        }
    }

    /// Makes the unifications that have waited for the end.
    #[inline]
    pub(super) fn unify_variables(&mut self) -> Narrowed {
        for index in 0..self.agenda.unifications.len() {
            match self.agenda.unifications[index].map(Term::dereference) {
                [one, other] if one == other => {}
                [plain, other] | [other, plain] if plain.is_reference() && !plain.is_attributed() => {
                    self.store.bind(plain, other)
                }
                [one, other] if one.is_attributed() || other.is_attributed() => self.store.unify_attributed(one, other),
                // If the program has bound the variable to what is no integer, the hook for that is still to come.
                [one, other] => {
                    require(Value::of(one).zip(Value::of(other)).is_none_or(|(one, other)| one.min() == other.min()))?
                }
            }
        }
        Ok(())
    }

    /// Makes two operands one. The record with fewer propagators hands them to the other.
    pub(super) fn merge(&mut self, one: Value, other: Value) -> Narrowed {
        let (one, other) = (one.current(), other.current());
        if let Some((value, rest)) = other.value().map(|value| (value, one)).or(one.value().map(|value| (value, other)))
        {
            return self.fix(rest, value);
        }
        self.restrict(one, &other.domain())?;
        self.restrict(other, &one.domain())?;
        if one == other || one.is_fixed() {
            return Ok(());
        }
        let (kept, gone) = if one.degree() >= other.degree() { (one, other) } else { (other, one) };
        let (store, mut sums) = (self.store, Vec::new());
        for propagator in gone.propagators() {
            let has_both = propagator.operands().contains(&kept);
            if !propagator.replace_operand(store, gone, kept) {
                continue;
            }
            if !has_both {
                self.watch(kept, propagator);
            } else if let Some(sum) = Linear::of(propagator.kind(), propagator.operands()) {
                // A sum must not have a variable twice, so it is posted anew.
                propagator.retire(store, State::Dead);
                sums.push(sum);
            } else {
                self.agenda.schedule(propagator);
            }
        }
        store.overwrite(kept.place(Field::Degree), Term::count(kept.degree() + gone.degree()));
        store.overwrite(gone.place(Field::Degree), kept.0);
        self.join_variables(kept, gone);
        sums.into_iter().try_for_each(|(sum, truth)| match truth {
            Some(truth) => sum.reify(self, truth),
            None => sum.post(self),
        })
    }

    fn join_variables(&mut self, kept: Value, gone: Value) {
        let Some(other) = gone.variable() else { return };
        let own = kept.variable().unwrap_or(other);
        let [older, younger] = if own.bits() < other.bits() { [own, other] } else { [other, own] };
        self.store.overwrite(kept.place(Field::Variable), older);
        match () {
            _ if older == younger => {}
            _ if is_all_of(kept, younger) && Value::of(older) == Some(kept) => self.store.bind_quietly(younger, older),
            _ => self.agenda.unifications.push([younger, older]),
        }
    }
}
