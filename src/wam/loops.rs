//! Whether a predicate has a loop of its own. Such a one may be entered only once and still do most of a program's
//! work, so it is compiled at its first call.

use super::flatten;
use crate::database::{Clause, Control, Definition, Inline, Origin, Predicate};
use crate::machine::{Construct, Machine};

/// A larger predicate takes too long to compile on a guess, in cells.
const LARGEST: usize = 2000;

pub fn has_loop(machine: &mut Machine, predicate: Predicate) -> bool {
    let mut rules = predicate.clauses().filter(|clause| !clause.is_fact());
    predicate.clauses().map(|clause| clause.size()).sum::<usize>() <= LARGEST
        && rules.any(|clause| is_loop(machine, clause))
}

/// A table with more facts than this is likely to be gone through.
const MANY_FACTS: usize = 100;

/// A clause is a loop if it passes a goal to be called for it, or if arithmetic or `fail` can send it back to a call.
/// So is one that computes with the solutions of a generator: whoever calls it is going to ask for more.
fn is_loop(machine: &mut Machine, clause: Clause) -> bool {
    if !flatten::is_fit(machine, clause, Clause::SMALL) {
        return false;
    }
    let (space, mut pending) = (clause.predicate.space, vec![clause.body]);
    let (mut may_retry, mut has_generator, mut computes) = (false, false, false);
    while let Some(goal) = pending.pop() {
        match machine.construct(goal, space, false) {
            Construct::Call(callee, arguments) => {
                if (0..callee.functor.arity())
                    .any(|index| machine.passed_goal(space, callee, arguments, index).is_some())
                {
                    return true;
                }
                may_retry |= machine.det_function(callee).is_none() && !is_one_fact(callee.original());
                has_generator |= is_generator(machine, callee.original());
            }
            Construct::Fail | Construct::Inline(Inline::Compare(_) | Inline::Constrain(_), ..) if may_retry => {
                return true;
            }
            Construct::Inline(Inline::Is | Inline::Assign, ..) => computes |= has_generator,
            Construct::Cut => (may_retry, has_generator, computes) = (false, false, false),
            _ => pending.extend(Vec::from_iter(Control::parts(goal)).into_iter().rev()),
        }
    }
    computes
}

/// Whether a call of `predicate` commonly has very many solutions.
fn is_generator(machine: &Machine, predicate: Predicate) -> bool {
    if predicate.origin() == Origin::Program {
        return predicate.clause_count() > MANY_FACTS && predicate.last_clause().is_some_and(|last| last.is_fact());
    }
    matches!(machine.store.atoms.text(predicate.functor.name()), "between" | "repeat" | "member" | "nth0" | "nth1")
}

fn is_one_fact(predicate: Predicate) -> bool {
    predicate.definition() == Definition::Clauses
        && predicate.clause_count() <= 1
        && predicate.clauses().all(|clause| clause.is_fact())
}
