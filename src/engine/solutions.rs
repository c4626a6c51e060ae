//! A query as an iterator, and one of its solutions.

use std::iter::FusedIterator;
use std::ops::Index;

use super::conversion::Conversion;
use super::{Engine, Error, Query, Value};
use crate::term::Term;

/// The solutions of a query, each found when it is asked for. An error is the last item.
///
/// Dropping this gives up the remaining solutions, as a cut does.
pub struct Solutions<'engine> {
    engine: &'engine mut Engine,
    query: Option<Query>,
}

impl<'engine> Solutions<'engine> {
    pub(super) fn open(engine: &'engine mut Engine, goal: Term, variables: Vec<(String, Term)>) -> Result<Self, Error> {
        let query = Some(engine.open(goal, variables)?);
        Ok(Solutions { engine, query })
    }

    fn find(&mut self) -> Result<Option<Solution>, Error> {
        let Some(query) = &mut self.query else { return Ok(None) };
        let outcome = self.engine.advance(query);
        if !self.engine.flushed(outcome)? {
            return Ok(None);
        }
        self.engine.attempt(|machine| {
            let terms = query.bindings(machine);
            let mut variables = Conversion::named(&terms);
            let bindings = terms.iter().map(|&(name, term)| Ok((name.to_owned(), variables.value_of(machine, term)?)));
            Ok(Some(Solution { bindings: bindings.collect::<crate::machine::Result<_>>()? }))
        })
    }

    fn close(&mut self) {
        if let Some(query) = self.query.take() {
            let closed = self.engine.close(query);
            // The caller has its answers, and no way left to hear of a cleanup goal that goes wrong.
            let _ = self.engine.flushed(closed);
        }
    }
}

impl Iterator for Solutions<'_> {
    type Item = Result<Solution, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = self.find().transpose();
        if !matches!(item, Some(Ok(_))) {
            self.close();
        }
        item
    }
}

impl FusedIterator for Solutions<'_> {}

impl Drop for Solutions<'_> {
    fn drop(&mut self) {
        self.close();
    }
}

/// The values of a query's named variables. `solution["X"]` is that of `X`, and panics if there is no such variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    bindings: Vec<(String, Value)>,
}

impl Solution {
    /// The value of the variable with this name.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.iter().find(|&(known, _)| known == name).map(|(_, value)| value)
    }

    /// The variables with their values, in order of appearance.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.bindings.iter().map(|(name, value)| (name.as_str(), value))
    }
}

impl Index<&str> for Solution {
    type Output = Value;

    fn index(&self, name: &str) -> &Value {
        self.get(name).unwrap_or_else(|| panic!("the query has no variable {name}"))
    }
}
