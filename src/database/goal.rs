//! The body of a clause as the interpreter runs it: a row of goals that point into the clause's skeletons.

use std::cell::Cell;
use std::cmp::Ordering;

use super::clause::Clause;
use super::predicate::Predicate;
use crate::term::{Address, Boxed, Handle, Pattern, Tag, Term};

pub struct Routine {
    pub goals: Box<[Goal]>,
    /// How many goals at the start are tests that can be made before the clause is entered.
    pub guard_count: usize,
    /// The first goal, if it compares arguments of the call and integers, and so can be judged before the head is.
    pub precondition: Option<(Side, Comparison, Side)>,
    /// How many cells of the environment hold the barriers of conditionals.
    pub barrier_count: usize,
    /// The same body for when calls are observed, in which every goal is a call.
    pub observed: Cell<Option<Handle<Routine>>>,
}

#[derive(Clone, Copy)]
pub enum Side {
    Argument(usize),
    Integer(Term),
}

impl Routine {
    /// Whether the first goal is sure to fail for a call with these arguments.
    #[inline(always)]
    pub fn refuses(&self, arguments: Address) -> bool {
        let value = |side| match side {
            Side::Argument(index) => arguments.at(index).as_small(),
            Side::Integer(integer) => Some(integer.small_value()),
        };
        let Some((left, comparison, right)) = self.precondition else { return false };
        value(left).zip(value(right)).is_some_and(|(left, right)| !comparison.holds(left.cmp(&right)))
    }
    #[inline(always)]
    pub fn first(&self) -> Handle<Goal> {
        Handle::at(Address::of(self.goals.as_ptr())).expect("a slice is never at the null address")
    }
}

pub struct Goal {
    pub action: Action,
    /// The patterns of the goal's arguments.
    pub arguments: Address,
    pub clause: Clause,
}

#[derive(Clone, Copy)]
pub enum Action {
    Call(Predicate),
    /// A call after which the clause has nothing left to do.
    LastCall(Predicate),
    /// A built-in that is done in place where that is easy, and is otherwise called, unobserved.
    Inline(Inline, Predicate),
    /// A goal that is known only at run time. A cut in it goes to the barrier with this number, or to the clause's.
    Solve {
        goal: Pattern,
        barrier: Option<u32>,
        last: bool,
    },
    /// Cuts to the barrier with this number, or to the clause's.
    Cut(Option<u32>),
    /// Notes the newest choice point as the barrier with this number.
    SetBarrier(u32),
    /// Makes the choice point at the barrier with this number fail when it is reached.
    Disarm(u32),
    /// Pushes a choice point that goes on so many goals further.
    Try(u32),
    /// Goes on so many goals further.
    Jump(u32),
    Fail,
    Exit,
}

/// The built-ins that both tiers do in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inline {
    Unify,
    NotUnifiable,
    Identical,
    NotIdentical,
    Test(TypeTest),
    Compare(Comparison),
    Is,
    Assign,
    Argument,
    Functor,
}

/// A set of the outcomes less, equal and greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Comparison(u8);

impl Comparison {
    pub const LESS: Comparison = Comparison(0b001);
    pub const EQUAL: Comparison = Comparison(0b010);
    pub const GREATER: Comparison = Comparison(0b100);
    pub const AT_MOST: Comparison = Comparison(0b011);
    pub const AT_LEAST: Comparison = Comparison(0b110);
    pub const UNEQUAL: Comparison = Comparison(0b101);

    #[inline(always)]
    pub fn holds(self, ordering: Ordering) -> bool {
        self.0 >> (ordering as i8 + 1) & 1 == 1
    }

    /// [`Comparison::holds`] for two values. For a constant comparison this is one instruction.
    #[inline(always)]
    pub fn holds_between<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Comparison::LESS => left < right,
            Comparison::EQUAL => left == right,
            Comparison::GREATER => left > right,
            Comparison::AT_MOST => left <= right,
            Comparison::AT_LEAST => left >= right,
            _ => left != right,
        }
    }

    /// The comparison that says the same when its two sides change places.
    pub fn mirrored(self) -> Comparison {
        Comparison(self.0 & 0b010 | self.0 >> 2 | (self.0 & 1) << 2)
    }

    pub fn excludes(self, other: Comparison) -> bool {
        self.0 & other.0 == 0
    }
}

/// A set of kinds of term: one bit for each tag, with the free tag's standing for reals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeTest(u8);

impl TypeTest {
    pub const VARIABLE: TypeTest = TypeTest(1 << Tag::Reference as u8);
    pub const ATOM: TypeTest = TypeTest(1 << Tag::Atom as u8);
    pub const INTEGER: TypeTest = TypeTest(1 << Tag::Integer as u8 | 1 << Tag::Boxed as u8);
    pub const REAL: TypeTest = TypeTest(1 << 5);
    pub const NUMBER: TypeTest = TypeTest(Self::INTEGER.0 | Self::REAL.0);
    pub const ATOMIC: TypeTest = TypeTest(Self::NUMBER.0 | Self::ATOM.0);
    pub const COMPOUND: TypeTest = TypeTest(Self::ATOMIC.0 | Self::VARIABLE.0).negated();
    pub const NONVARIABLE: TypeTest = Self::VARIABLE.negated();

    pub const fn negated(self) -> TypeTest {
        TypeTest(!self.0)
    }

    pub const fn or(self, other: TypeTest) -> TypeTest {
        TypeTest(self.0 | other.0)
    }

    /// The names of the kinds in this set.
    pub fn kinds(self) -> impl Iterator<Item = &'static str> {
        use TypeTest as T;
        let kinds = [
            (T::VARIABLE, "var"),
            (T::ATOM, "atom"),
            (T::INTEGER, "integer"),
            (T::REAL, "real"),
            (T::COMPOUND, "compound"),
        ];
        kinds.into_iter().filter(move |&(kind, _)| !self.excludes(kind)).map(|(_, name)| name)
    }

    pub fn excludes(self, other: TypeTest) -> bool {
        self.0 & other.0 == 0
    }

    /// The narrowest test that a dereferenced term passes.
    #[inline(always)]
    pub fn of(term: Term) -> TypeTest {
        if term.has_tag(Tag::Boxed) && Boxed::of(term).real().is_some() {
            return TypeTest::REAL;
        }
        TypeTest(1 << (term.bits() & 7))
    }

    #[inline(always)]
    pub fn holds(self, term: Term) -> bool {
        !self.excludes(TypeTest::of(term.dereference()))
    }
}
