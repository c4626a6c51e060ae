//! The kinds of propagator: what each means by its operands, what wakes it, and which function runs it.

use super::division::Rounding;
use super::linear::{self, Relation, Sum};
use super::{Int, Operand, Propagated, Space, distinct, division, functions, logic, powers, scheduling, sequences};

/// A change to a variable. Each includes those before it: a variable that gets a value has changed its bounds too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Value,
    Bounds,
    Domain,
}

/// Cheaper propagators run first, so that a dear one sees many changes at once. A short sum counts as constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    Constant,
    Linear,
    Higher,
}

macro_rules! kinds {
    ($($(#[$meaning:meta])* $name:ident: $event:ident, $cost:ident;)*) => {
        /// Capital letters stand for operands that may be variables, and small ones for integers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($(#[$meaning])* $name),* }

        impl Kind {
            /// The kind that has this number. It takes no instructions but a check.
            #[inline(always)]
            pub fn numbered(number: usize) -> Kind {
                match number {
                    $(_ if number == Kind::$name as usize => Kind::$name,)*
                    _ => unreachable!("a propagator has a kind"),
                }
            }

            /// The change to an operand that wakes it.
            #[inline(always)]
            pub fn event(self) -> Event {
                [$(Event::$event),*][self as usize]
            }

            #[inline(always)]
            fn cost_if_long(self) -> Cost {
                [$(Cost::$cost),*][self as usize]
            }
        }
    };
}

kinds! {
    /// `X, Y, c`: X ≠ Y + c.
    Apart: Value, Constant;
    /// `X, Y, c, s`: X = s × Y + c, where s is 1 or -1.
    Offset: Domain, Constant;
    /// `B, X, Y, c`: B is 1 if X ≤ Y + c, and 0 if not.
    Precedes: Bounds, Constant;
    /// `c, a1, X1, ..., an, Xn`: a1 × X1 + ... + an × Xn = c. No variable occurs twice.
    Equal: Bounds, Linear;
    Unequal: Value, Linear;
    AtMost: Bounds, Linear;
    /// `B`, and the operands of `Equal`: B is 1 if that holds, and 0 if not.
    ReifiedEqual: Domain, Linear;
    ReifiedUnequal: Domain, Linear;
    ReifiedAtMost: Bounds, Linear;
    /// `B, t, X, low1, high1, ...`: B is t if X is in one of the ranges, and 1 - t if not.
    Member: Domain, Constant;
    /// `B, P, Q, table`: B is what the [`Connective`](super::Connective) with this table makes of P and Q.
    Connective: Value, Constant;
    /// `Z, X, Y`: Z = X × Y. The functions that follow have their operands in the same order.
    Product: Domain, Constant;
    Quotient: Domain, Constant;
    FloorQuotient: Domain, Constant;
    Modulo: Bounds, Constant;
    Remainder: Bounds, Constant;
    Power: Bounds, Linear;
    Minimum: Bounds, Constant;
    Maximum: Bounds, Constant;
    And: Value, Constant;
    Or: Value, Constant;
    ExclusiveOr: Value, Constant;
    ShiftLeft: Value, Constant;
    ShiftRight: Value, Constant;
    /// `Z, X`, as for the three that follow.
    Absolute: Domain, Constant;
    HighestBit: Value, Constant;
    LowestBit: Value, Constant;
    BitCount: Value, Constant;
    /// `X1, ..., Xn`: all differ. It only removes the values that are taken.
    AllDifferent: Value, Linear;
    /// The same, for use beside `AllDifferent`. It removes each value that is in no solution.
    AllDistinct: Domain, Higher;
    /// `X1, ..., Xn`, beside the two above: from any I, going to XI again and again reaches all of 1 to n.
    Circuit: Domain, Higher;
    /// `n, X1, ..., Xn, k1, C1, ..., km, Cm`: Ci of the X are ki. The keys ascend. It goes by counting.
    Occurrences: Domain, Higher;
    /// The same, for use beside `Occurrences`. It removes each value that the bounds of the counts exclude.
    Cardinality: Domain, Higher;
    /// `I, V, X1, ..., Xn`: V = XI.
    Element: Domain, Linear;
    /// `X1, ..., Xn`: they are one of the rows in the propagator's memory.
    Table: Domain, Higher;
    /// `X1, ..., Xn, Y1, ..., Yn`: the X come no later than the Y in the order of a dictionary.
    Lexicographic: Bounds, Linear;
    /// `S1, d1, S2, d2`: one of two tasks with these starts and durations ends before the other starts.
    Disjoint: Bounds, Constant;
    /// `limit`, and `Start, Duration, End, Use` for each task: those that run at one time use no more than the limit.
    Cumulative: Bounds, Higher;
}

impl Kind {
    /// The cost with so many operands.
    #[inline(always)]
    pub fn cost(self, operands: usize) -> Cost {
        if operands <= 8 && self.cost_if_long() == Cost::Linear { Cost::Constant } else { self.cost_if_long() }
    }

    /// Whether it says by its status when it must run again, and so need not be woken by its own changes.
    #[inline(always)]
    pub fn ignores_own_changes(self) -> bool {
        matches!(self, Kind::Offset | Kind::Precedes | Kind::Equal | Kind::AtMost | Kind::AllDistinct)
    }

    /// The relation of a linear constraint, and whether that is reified.
    pub fn relation(self) -> Option<(Relation, bool)> {
        let is_this = |&(relation, is_reified): &(Relation, bool)| relation.kind(is_reified) == self;
        let relations = [Relation::Equal, Relation::Unequal, Relation::AtMost];
        relations.into_iter().flat_map(|relation| [(relation, false), (relation, true)]).find(is_this)
    }
}

#[inline(always)]
fn first<O: Copy, const N: usize>(operands: &[O]) -> [O; N] {
    *operands.first_chunk().expect("a propagator has the operands of its kind")
}

/// Runs a propagator.
#[inline(always)]
pub fn propagate<S: Space>(space: &mut S, kind: Kind, operands: &[S::Operand]) -> Propagated {
    match kind {
        Kind::Offset => linear::offset(space, first(operands)),
        Kind::Precedes => linear::precedes(space, first(operands)),
        Kind::Equal => linear::equal(space, Sum::of(operands)),
        Kind::AtMost => linear::at_most(space, Sum::of(operands)),
        Kind::ReifiedEqual => logic::reified_equal(space, operands[0], true, Sum::of(&operands[1..])),
        Kind::ReifiedUnequal => logic::reified_equal(space, operands[0], false, Sum::of(&operands[1..])),
        Kind::ReifiedAtMost => logic::reified_at_most(space, operands[0], Sum::of(&operands[1..])),
        Kind::Member => logic::member(space, first(operands), &operands[3..]),
        Kind::Product => functions::product(space, first(operands)),
        Kind::Quotient => division::quotient(space, first(operands), Rounding::TowardsZero),
        Kind::FloorQuotient => division::quotient(space, first(operands), Rounding::Down),
        Kind::Modulo => division::remainder(space, first(operands), Rounding::Down),
        Kind::Remainder => division::remainder(space, first(operands), Rounding::TowardsZero),
        Kind::Power => powers::power(space, first(operands)),
        Kind::Minimum => functions::extreme(space, first(operands), Int::ONE),
        Kind::Maximum => functions::extreme(space, first(operands), Int::MINUS_ONE),
        Kind::Absolute => functions::absolute(space, first(operands)),
        Kind::AllDistinct => distinct::all_distinct(space, operands),
        Kind::Circuit => distinct::circuit(space, operands),
        Kind::Occurrences => distinct::occurrences(space, operands),
        Kind::Cardinality => distinct::cardinality(space, operands),
        Kind::Element => sequences::element(space, first(operands), &operands[2..]),
        Kind::Table => sequences::table(space, operands),
        Kind::Lexicographic => sequences::lexicographic(space, operands),
        Kind::Disjoint => scheduling::disjoint(space, first(operands)),
        Kind::Cumulative => scheduling::cumulative(space, operands[0].min(), operands[1..].as_chunks().0),
        _ => propagate_value(space, kind, operands, None),
    }
}

/// Runs a propagator whose event is [`Event::Value`]. If just one operand has got its value, that may be the `cause`.
#[inline(always)]
pub fn propagate_value<S: Space>(
    space: &mut S,
    kind: Kind,
    operands: &[S::Operand],
    cause: Option<S::Operand>,
) -> Propagated {
    // Most are of this kind, and a test is cheaper than a jump through a table.
    if kind == Kind::Apart {
        linear::apart(space, first(operands), cause)
    } else {
        propagate_other_value(space, kind, operands, cause)
    }
}

#[inline(never)]
fn propagate_other_value<S: Space>(
    space: &mut S,
    kind: Kind,
    operands: &[S::Operand],
    cause: Option<S::Operand>,
) -> Propagated {
    match kind {
        Kind::Unequal => linear::unequal(space, Sum::of(operands)),
        Kind::Connective => logic::connective(space, first(operands)),
        Kind::AllDifferent => distinct::all_different(space, operands, cause),
        _ => functions::bitwise(space, kind, operands),
    }
}

/// Whether a propagator that still waits has nothing more to say. Some never report that, because it would cost more
/// than running them in vain.
pub fn is_entailed<O: Operand>(kind: Kind, operands: &[O]) -> bool {
    match (kind, operands) {
        (Kind::Apart, &[x, y, offset]) => {
            x.is_fixed() || y.is_fixed() || x.min() > y.max() + offset.min() || x.max() < y.min() + offset.min()
        }
        (Kind::Precedes, &[truth, x, y, offset]) if truth.value() == Some(Int::ONE) => {
            x.max() <= y.min() + offset.min()
        }
        _ => operands.iter().all(|operand| operand.is_fixed()),
    }
}
