//! What the first test of a clause says about the arguments of a call. It lets the compiler drop clauses that cannot
//! be entered, and with them the choice point: where `X =< Y` has held, a clause that starts with `X > Y` is out.

use crate::database::{Clause, Comparison, Inline, TypeTest};
use crate::machine::{Construct, Machine};
use crate::term::{Key, Pattern, Piece, Tag, Term};

/// Something that a test looks at, in terms that hold for every clause of the predicate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Argument(usize),
    /// An argument of an argument that has this key.
    Inside(usize, Key, usize),
    Integer(i64),
}

#[derive(Clone, Copy)]
pub enum Guard {
    Compare(Subject, Comparison, Subject),
    Type(Subject, TypeTest),
}

/// The goals of a body, without the conjunctions between them.
pub fn conjuncts(machine: &mut Machine, clause: Clause, body: Pattern) -> Vec<(Pattern, Construct)> {
    let (mut pending, mut goals) = (vec![body], Vec::new());
    while let Some(goal) = pending.pop() {
        match machine.construct(goal, clause.predicate.space, false) {
            Construct::And(first, rest) => pending.extend([rest, first]),
            Construct::True => {}
            construct => goals.push((goal, construct)),
        }
    }
    goals
}

/// Whether unifying the head binds nothing, because its arguments are all different variables.
fn has_plain_head(clause: Clause) -> bool {
    (0..clause.arity())
        .all(|index| matches!(clause.head().pattern(index).piece(), Piece::Variable(variable) if variable.is_first()))
}

/// Where the variable in this slot first occurs in the head, if that is in an argument or just inside one.
fn first_occurrence(clause: Clause, slot: usize) -> Option<Subject> {
    let is_wanted = |pattern: Pattern| matches!(pattern.piece(), Piece::Variable(other) if other.slot() == slot && other.is_first());
    (0..clause.arity()).find_map(|index| {
        let argument = clause.head().pattern(index);
        let Some((functor, parts)) = argument.callable() else {
            return is_wanted(argument).then_some(Subject::Argument(index));
        };
        let part = (0..functor.arity()).find(|&part| is_wanted(parts.pattern(part)))?;
        Some(Subject::Inside(index, Key::of_pattern(argument), part))
    })
}

impl Guard {
    /// The guard that a goal of `clause` amounts to once the head has been unified.
    pub fn of(clause: Clause, goal: Construct) -> Option<Guard> {
        Guard::with_sources(goal, |slot| first_occurrence(clause, slot))
    }

    /// The guard that a goal amounts to if each variable, by its slot, has its value from `source`.
    pub fn with_sources(goal: Construct, source: impl Fn(usize) -> Option<Subject>) -> Option<Guard> {
        let Construct::Inline(inline, _, arguments) = goal else { return None };
        let subject = |index| match arguments.pattern(index).piece() {
            Piece::Variable(variable) => source(variable.slot()),
            Piece::Ground(term) => term.is_small().then(|| Subject::Integer(term.small_value())),
            Piece::Skeleton(_) => None,
        };
        match inline {
            Inline::Compare(comparison) => Some(Guard::Compare(subject(0)?, comparison, subject(1)?)),
            Inline::Test(test) => Some(Guard::Type(subject(0)?, test)),
            _ => None,
        }
    }

    /// Whether this guard of `clause` must fail, given that `fact` held before the head was unified.
    pub fn is_excluded_by(self, clause: Clause, fact: Guard) -> bool {
        match (self, fact) {
            (Guard::Compare(left, mine, right), Guard::Compare(one, held, other)) => {
                (left, right) == (one, other) && mine.excludes(held)
                    || (left, right) == (other, one) && mine.excludes(held.mirrored())
            }
            (Guard::Type(subject, mine), Guard::Type(other, held)) => {
                subject == other && mine.excludes(held) && (held.excludes(TypeTest::VARIABLE) || has_plain_head(clause))
            }
            _ => false,
        }
    }

    /// Whether this guard must fail when the argument at `index` has `key`, which is not that of a variable.
    pub fn is_excluded_by_key(self, index: usize, key: Key) -> bool {
        let word = Term::from_bits(key.bits());
        match self {
            Guard::Type(subject, test) if subject == Subject::Argument(index) => test.excludes(match word.tag() {
                Tag::Integer => TypeTest::INTEGER,
                Tag::Boxed => TypeTest::NUMBER,
                _ if key.functor().is_some() => TypeTest::COMPOUND,
                _ => TypeTest::ATOM,
            }),
            Guard::Compare(left, comparison, right) if word.is_small() => {
                let value = |subject| match subject {
                    Subject::Integer(value) => Some(value),
                    _ => (subject == Subject::Argument(index)).then(|| word.small_value()),
                };
                value(left).zip(value(right)).is_some_and(|(left, right)| !comparison.holds(left.cmp(&right)))
            }
            _ => false,
        }
    }
}
