//! The choice point that counts through a range of integers, for `between/3`. Machine code makes it and retries it too.

use super::{Machine, Native, Next, Step, native};
use crate::term::{Term, atoms};

/// It saves the next number, the last, and the variable.
pub static COUNT_UP: Native = native!(count_up);

impl Machine {
    /// Gives the unbound `variable` each integer from `first` to `last`, which is no less, or else is no number.
    pub fn count_up(&mut self, first: Term, last: Term, variable: Term) -> Next {
        count_up(self, [first, last, variable].map(Term::dereference))
    }
}

fn count_up(machine: &mut Machine, [next, last, variable]: [Term; 3]) -> Next {
    if !machine.identical(next, last) {
        let following = match next.as_small() {
            Some(small) => machine.store.integer(small + 1),
            None => machine.evaluate(machine.store.compound(atoms::PLUS, &[next, Term::small(1)]))?,
        };
        machine.otherwise(&COUNT_UP, &[following, last, variable]);
    }
    machine.store.bind(variable.dereference(), next);
    Ok(Step::Proceed)
}
