//! Guards: what the first test of a clause says about the arguments of a call.
//!
//! Given `max(X, Y, X) :- X >= Y.` and `max(X, Y, Y) :- X < Y.`, a call that enters the first clause needs no choice
//! point for the second. The interpreter finds that out by judging the second guard on the arguments. The compiler
//! finds it out beforehand, from the first guard having held. Both work from the one analysis here.

use super::{Clause, Comparison, Inline, TypeTest};
use crate::term::{Address, Compound, Key, Molecule, Pattern, Piece, Tag, Term};

/// Something that a test looks at, in terms that hold for every clause of the predicate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Argument(usize),
    /// The argument at `part` of the argument at `index`, if that has this key.
    Inside {
        index: usize,
        key: Key,
        part: usize,
    },
    /// A small integer.
    Constant(Term),
}

#[derive(Clone, Copy)]
pub enum Guard {
    /// A comparison that can be judged if both sides are of this type.
    Compare(Subject, Comparison, Subject, TypeTest),
    Type(Subject, TypeTest),
}

impl Clause {
    /// Whether unifying the head binds nothing, because its arguments are all different variables.
    pub fn has_plain_head(self) -> bool {
        let is_new = |pattern: Pattern| matches!(pattern.piece(), Piece::Variable(variable) if variable.is_first());
        (0..self.arity()).all(|index| is_new(self.head().pattern(index)))
    }
}

/// Where the variable in this slot first occurs in the head, if that is in an argument or just inside one.
fn first_occurrence(clause: Clause, slot: usize) -> Option<Subject> {
    let is_wanted = |pattern: Pattern| matches!(pattern.piece(), Piece::Variable(other) if other.slot() == slot && other.is_first());
    (0..clause.arity()).find_map(|index| {
        let argument = clause.head().pattern(index);
        let Piece::Skeleton(skeleton) = argument.piece() else {
            return is_wanted(argument).then_some(Subject::Argument(index));
        };
        let part = (0..skeleton.functor().arity()).find(|&part| is_wanted(skeleton.arguments().pattern(part)))?;
        Some(Subject::Inside { index, key: Key::of_pattern(argument), part })
    })
}

impl Subject {
    /// The dereferenced term that it stands for in a call, which is good for its type and its value only.
    #[inline(always)]
    fn in_call(self, arguments: Address) -> Option<Term> {
        match self {
            Subject::Argument(index) => Some(arguments.at(index).dereference()),
            Subject::Constant(integer) => Some(integer),
            Subject::Inside { index, key, part } => part_of(arguments.at(index).dereference(), key, part),
        }
    }
}

/// A molecule is read where it stands, since unfolding it would take heap.
fn part_of(whole: Term, key: Key, part: usize) -> Option<Term> {
    if Key::of(whole) != key {
        return None;
    }
    if !whole.has_tag(Tag::Molecule) {
        return Some(Compound::of(whole).argument(part).dereference());
    }
    let pattern = Molecule::of(whole).skeleton().arguments().pattern(part);
    Some(match pattern.piece() {
        Piece::Variable(variable) => Molecule::of(whole).frame().at(variable.slot()).dereference(),
        Piece::Ground(_) | Piece::Skeleton(_) => pattern.cell(),
    })
}

impl Guard {
    /// What the arguments of a call must satisfy, before the head is unified, if `clause` starts with this goal.
    pub fn of_clause(clause: Clause, goal: Inline, arguments: Address) -> Option<Guard> {
        Some(match Guard::of_goal(goal, arguments, |slot| first_occurrence(clause, slot))? {
            // An unbound argument may yet get its type from the head.
            Guard::Type(subject, test) if !clause.has_plain_head() => Guard::Type(subject, test.or(TypeTest::VARIABLE)),
            guard => guard,
        })
    }

    /// What a goal amounts to if each variable, by its slot, has its value from `source`.
    pub fn of_goal(goal: Inline, arguments: Address, source: impl Fn(usize) -> Option<Subject>) -> Option<Guard> {
        let subject = |index| match arguments.pattern(index).piece() {
            Piece::Variable(variable) => source(variable.slot()),
            Piece::Ground(term) => term.is_small().then_some(Subject::Constant(term)),
            Piece::Skeleton(_) => None,
        };
        match goal {
            Inline::Compare(comparison) => Some(Guard::Compare(subject(0)?, comparison, subject(1)?, TypeTest::NUMBER)),
            Inline::Constrain(comparison) => {
                Some(Guard::Compare(subject(0)?, comparison, subject(1)?, TypeTest::INTEGER))
            }
            Inline::Test(test) => Some(Guard::Type(subject(0)?, test)),
            _ => None,
        }
    }

    pub fn looks_inside(&self) -> bool {
        let is_inside = |subject| matches!(subject, Subject::Inside { .. });
        match *self {
            Guard::Compare(left, _, right, _) => is_inside(left) || is_inside(right),
            Guard::Type(subject, _) => is_inside(subject),
        }
    }

    /// Whether it is sure to fail, without any effect, for a call with these arguments.
    #[inline(always)]
    pub fn refuses(&self, arguments: Address) -> bool {
        match *self {
            Guard::Compare(left, comparison, right, kind) => {
                let operands = left.in_call(arguments).zip(right.in_call(arguments));
                operands
                    .filter(|&(left, right)| left.both_small(right) || kind.holds(left) && kind.holds(right))
                    .and_then(|(left, right)| left.compare_numbers(right))
                    .is_some_and(|order| !comparison.holds(order))
            }
            Guard::Type(subject, test) => subject.in_call(arguments).is_some_and(|term| !test.holds(term)),
        }
    }

    /// Whether it refuses every call for which `fact` has held.
    pub fn is_excluded_by(self, fact: Guard) -> bool {
        match (self, fact) {
            (Guard::Compare(left, mine, right, needed), Guard::Compare(one, held, other, kind))
                if kind.or(needed) == needed =>
            {
                (left, right) == (one, other) && mine.excludes(held)
                    || (left, right) == (other, one) && mine.excludes(held.mirrored())
            }
            (Guard::Type(subject, mine), Guard::Type(other, held)) => subject == other && mine.excludes(held),
            _ => false,
        }
    }

    /// Whether it refuses every call whose argument at `index` has `key`, which is not that of a variable.
    pub fn is_excluded_by_key(self, index: usize, key: Key) -> bool {
        let word = Term::from_bits(key.bits());
        match self {
            Guard::Type(subject, test) if subject == Subject::Argument(index) => test.excludes(TypeTest::of_key(key)),
            Guard::Compare(left, comparison, right, _) if word.is_small() => {
                let value = |subject| match subject {
                    Subject::Constant(integer) => Some(integer.small_value()),
                    _ => (subject == Subject::Argument(index)).then(|| word.small_value()),
                };
                value(left).zip(value(right)).is_some_and(|(left, right)| !comparison.holds(left.cmp(&right)))
            }
            _ => false,
        }
    }
}
