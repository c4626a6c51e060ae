//! The body of a clause as the interpreter runs it: a row of goals that point into the clause's skeletons.

use std::cell::Cell;
use std::cmp::Ordering;

use super::clause::Clause;
use super::guard::Guard;
use super::predicate::Predicate;
use crate::term::{Address, Atom, BoxKind, Boxed, Handle, Key, Pattern, Tag, Term, atoms, checks};

pub struct Routine {
    pub goals: Box<[Goal]>,
    /// How many goals at the start are tests that can be made before the clause is entered.
    pub guard_count: usize,
    /// What the first goal says about the arguments of a call, so that it can be judged before the head is unified.
    pub guard: Option<Guard>,
    /// How many cells of the environment hold the barriers of conditionals.
    pub barrier_count: usize,
    /// The same body for when calls are observed, in which every goal is a call.
    pub observed: Cell<Option<Handle<Routine>>>,
}

impl Drop for Routine {
    fn drop(&mut self) {
        checks::release(std::mem::take(&mut self.goals));
    }
}

impl Routine {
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

/// The built-ins that all tiers do in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inline {
    Unify,
    NotUnifiable,
    Identical,
    NotIdentical,
    Test(TypeTest),
    Compare(Comparison),
    /// `#=` and its like, which are plain arithmetic where all their variables are integers.
    Constrain(Comparison),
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

    /// The comparison that the constraint with this name makes.
    pub const fn of_constraint(name: Atom) -> Option<Comparison> {
        Some(match name {
            atoms::FD_EQUAL => Comparison::EQUAL,
            atoms::FD_UNEQUAL => Comparison::UNEQUAL,
            atoms::FD_LESS => Comparison::LESS,
            atoms::FD_GREATER => Comparison::GREATER,
            atoms::FD_AT_MOST => Comparison::AT_MOST,
            atoms::FD_AT_LEAST => Comparison::AT_LEAST,
            _ => return None,
        })
    }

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

    /// The comparison that holds between two numbers exactly when this one does not.
    pub fn negated(self) -> Comparison {
        Comparison(self.0 ^ 0b111)
    }

    pub fn excludes(self, other: Comparison) -> bool {
        self.0 & other.0 == 0
    }
}

/// A set of kinds of term, with one bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeTest(u8);

impl TypeTest {
    pub const VARIABLE: TypeTest = TypeTest(1);
    pub const ATOM: TypeTest = TypeTest(1 << 1);
    pub const INTEGER: TypeTest = TypeTest(1 << 2);
    pub const REAL: TypeTest = TypeTest(1 << 3);
    pub const COMPOUND: TypeTest = TypeTest(1 << 4);
    pub const STRING: TypeTest = TypeTest(1 << 5);
    pub const NUMBER: TypeTest = Self::INTEGER.or(Self::REAL);
    pub const ATOMIC: TypeTest = Self::VARIABLE.or(Self::COMPOUND).negated();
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
        /// The kind for each tag, a byte each, so that the look-up is a shift.
        const BY_TAG: u64 = {
            let mut kinds = [0; 8];
            kinds[Tag::Reference as usize] = TypeTest::VARIABLE.0;
            kinds[Tag::Attributed as usize] = TypeTest::VARIABLE.0;
            kinds[Tag::Atom as usize] = TypeTest::ATOM.0;
            kinds[Tag::Integer as usize] = TypeTest::INTEGER.0;
            kinds[Tag::Structure as usize] = TypeTest::COMPOUND.0;
            kinds[Tag::List as usize] = TypeTest::COMPOUND.0;
            kinds[Tag::Molecule as usize] = TypeTest::COMPOUND.0;
            u64::from_le_bytes(kinds)
        };
        if term.has_tag(Tag::Boxed) {
            return TypeTest::of_box(Boxed::of(term).kind());
        }
        TypeTest((BY_TAG >> (8 * term.tag() as u8)) as u8)
    }

    #[inline(always)]
    fn of_box(kind: BoxKind) -> TypeTest {
        match kind {
            BoxKind::Real => TypeTest::REAL,
            BoxKind::String => TypeTest::STRING,
            BoxKind::PositiveInteger | BoxKind::NegativeInteger => TypeTest::INTEGER,
        }
    }

    /// The kinds that a term with this key may have.
    pub fn of_key(key: Key) -> TypeTest {
        match key.functor() {
            Some(_) => TypeTest::COMPOUND,
            None if key.is_hash() => BoxKind::ALL.map(TypeTest::of_box).into_iter().fold(TypeTest(0), TypeTest::or),
            None => TypeTest::of(Term::from_bits(key.bits())),
        }
    }

    #[inline(always)]
    pub fn holds(self, term: Term) -> bool {
        !self.excludes(TypeTest::of(term.dereference()))
    }
}
