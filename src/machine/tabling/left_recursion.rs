//! Telling whether a recursion that has filled the stacks is one that a table would end.

use crate::database::{Inline, Origin, Predicate, Property};
use crate::machine::{Construct, Error, Machine};

/// The search gives up after so many goals.
const MOST_GOALS: usize = 2000;

impl Machine {
    /// Gives the `error` that the stacks are full a better note, if that has happened at a left-recursive `callee`.
    #[cold]
    pub(in crate::machine) fn suggest_table(&mut self, error: Error, callee: Predicate) -> Error {
        if !self.policies().has_library || callee.origin() != Origin::Program || !self.is_left_recursive(callee) {
            return error;
        }
        let indicator = self.indicator_text(callee.functor);
        error.with_note(format!(
            "{indicator} calls itself before it does anything else: declare `:- table {indicator}.`"
        ))
    }

    /// Whether a predicate of the program can come to call itself before it has done anything but unify.
    fn is_left_recursive(&mut self, predicate: Predicate) -> bool {
        let (mut reached, mut next, mut budget) = (vec![predicate], 0, MOST_GOALS);
        while let Some(caller) = reached.get(next).copied().filter(|caller| !caller.is(Property::Tabled)) {
            next += 1;
            let mut goals: Vec<_> =
                caller.clauses().take(budget).filter(|clause| !clause.is_fact()).map(|clause| clause.body).collect();
            while let Some(goal) = goals.pop().filter(|_| budget > 0) {
                budget -= 1;
                match self.construct(goal, caller.space, false) {
                    Construct::And(first, rest) => {
                        let is_passed =
                            matches!(self.construct(first, caller.space, false), Construct::Inline(Inline::Unify, ..));
                        goals.push(if is_passed { rest } else { first });
                    }
                    Construct::Or(first, second) => goals.extend([first, second]),
                    Construct::Call(callee, _) if callee.original() == predicate => return true,
                    Construct::Call(callee, _) if !reached.contains(&callee.original()) => {
                        reached.push(callee.original())
                    }
                    _ => {}
                }
            }
        }
        false
    }
}
