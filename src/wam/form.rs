//! The intermediate form: WAM operations on as many variables as they like, each assigned once on any path.
//!
//! It knows nothing of registers, environments or encoding. A unit of it is one attempt at one clause. On entry, the
//! variables `0..arity` hold the arguments, and all jumps go forwards.

use smallvec::SmallVec;

use crate::database::{Comparison, Predicate, TypeTest};
use crate::machine::Function;
use crate::term::{Address, Functor, Pattern, Term};

/// A list that is nearly always short. The passes make several for each operation, and allocating them all would take a
/// third of the compiler's time.
pub type Few<T> = SmallVec<[T; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub usize);

/// A place in the code of a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place(pub usize);

impl Place {
    /// Going there is backtracking.
    pub const FAIL: Place = Place(0);
    /// The start of the predicate.
    pub const ENTRY: Place = Place(1);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Variable(Variable),
    /// An atom, a small integer or a shared ground term.
    Constant(Term),
}

pub struct Operation {
    pub kind: Kind,
    pub inputs: Few<Variable>,
    pub outputs: Few<Variable>,
    /// Where it goes if its test or unification fails.
    pub otherwise: Place,
    /// Where it goes, with nothing done, if this is not an easy case.
    pub slow: Place,
}

#[derive(Clone)]
pub enum Kind {
    Label(Place),
    /// Goes to `otherwise`.
    Jump,

    Copy,
    Constant(Term),
    /// A copy of a shared ground term, which can be changed.
    Duplicate(Term),
    NewVariable,
    /// Takes the arguments of the input, which is known to have this functor, into the outputs.
    Read(Functor),
    /// Unifies the first input with a compound term of these parts. The outputs are the parts that are new, and occur
    /// once.
    Match(Functor, Vec<Variable>),
    /// Fails unless the input, which is bound, has this functor. Outputs it ready for `Read`.
    Open(Functor),
    /// Makes the first output a compound term of these parts. The other outputs are new variables among them.
    Build(Functor, Vec<Variable>),
    /// Unless `otherwise` is `FAIL`, a failure leaves no bindings behind.
    Unify,
    /// `Unify` with an atom or a small integer.
    UnifyConstant(Term),

    Test(TypeTest),
    /// Tests `==` for having this outcome.
    Identical(bool),
    NotUnifiable,
    Compare(Comparison),
    CompareConstant(Comparison, i32),

    /// Outputs the input if it is a number.
    Number,
    Apply(&'static Function),
    /// `Apply` with a constant as the second operand. The function has an `operation`.
    ApplyConstant(&'static Function, i32),
    /// Wraps an integer to 32 bits.
    Wrap,
    GetGlobal(Predicate),
    SetGlobal(Predicate),
    /// Is slow if a program has defined this predicate, and so replaced a function of the library.
    Unreplaced(Predicate),
    /// From a position and a term.
    Argument,
    /// Outputs the name and the arity of the input.
    Decompose,
    /// `functor/3`, with three inputs.
    Functor,
    /// Is slow if goals have been woken.
    Wake,
    /// Does nothing when it is reached in line. It is where the `slow` exits of a goal go, and where they come back.
    Escape(Box<Escape>),

    /// Outputs the newest choice point, or the one before it.
    Barrier {
        skip_newest: bool,
    },
    /// Is slow if it would remove a choice point that has a cleanup.
    Cut,
    Disarm,
    /// Pushes a choice point that saves the inputs, which are the first arguments, and goes on at this place.
    Try(Place),
    /// Like `Try`, but saves nothing: the arguments stay where they are until the `Commit`.
    TryShallow(Place),
    /// Drops the choice point of a `TryShallow`. The inputs are what its alternative would have needed.
    Commit,
    /// Pushes a choice point that goes on at `otherwise`, within this clause.
    TryElse,
    /// The first operation after the label of a `TryElse`.
    Else,

    /// The outputs are new variables among the arguments.
    Call {
        callee: Callee,
        arguments: Vec<Operand>,
        is_last: bool,
    },
    /// With `heeds_alarm`, it is a safepoint even if no call has come before it.
    Proceed {
        heeds_alarm: bool,
    },
    /// Hands the call, from this clause on, to the interpreter. The inputs are the arguments. If `undo`, what has
    /// happened since the newest choice point is taken back with it.
    Interpret {
        undo: bool,
    },
}

#[derive(Clone, Copy)]
pub enum Callee {
    Predicate(Predicate),
    /// The arguments are a goal and the barrier for its cuts.
    Solve,
}

/// What an escape does.
#[derive(Clone, Copy)]
pub enum EscapeTask {
    /// Calls the built-in for a goal, whose arguments have these patterns.
    Builtin(Predicate, Address),
    /// Runs a whole condition as a term.
    Condition(Pattern),
    /// Cuts to the barrier that is the operation's input, and runs the cleanups in the way.
    Cut,
    /// Runs the goals that have been woken.
    Wake,
}

/// How to do out of line what a goal could not do in place. The operation's `slow` is the place that this serves,
/// and its `otherwise` is where a failure goes.
#[derive(Clone)]
pub struct Escape {
    pub task: EscapeTask,
    /// The goal's variables that have a value before it, by their slots in the clause.
    pub before: Vec<(usize, Operand)>,
    /// Those that get one from it.
    pub after: Vec<(usize, Variable)>,
}

impl Operation {
    pub fn new(kind: Kind, inputs: &[Variable], outputs: &[Variable]) -> Operation {
        Operation {
            kind,
            inputs: Few::from_slice(inputs),
            outputs: Few::from_slice(outputs),
            otherwise: Place::FAIL,
            slow: Place::FAIL,
        }
    }

    pub fn or(self, otherwise: Place) -> Operation {
        Operation { otherwise, ..self }
    }

    pub fn or_slowly(self, slow: Place) -> Operation {
        Operation { slow, ..self }
    }
}

impl Kind {
    /// The arguments of the compound term that it matches or builds.
    pub fn parts(&self) -> &[Variable] {
        if let Kind::Match(_, parts) | Kind::Build(_, parts) = self { parts } else { &[] }
    }

    /// Whether it is needless when its outputs are.
    pub fn is_pure(&self) -> bool {
        use Kind::*;
        matches!(self, Copy | Constant(_) | Duplicate(_) | NewVariable | Read(_) | Build(..) | Barrier { .. })
    }

    /// Whether the next operation is never reached from it.
    pub fn is_final(&self) -> bool {
        matches!(self, Kind::Jump | Kind::Proceed { .. } | Kind::Interpret { .. } | Kind::Call { is_last: true, .. })
    }
}

/// One attempt at one clause.
pub struct Unit {
    pub operations: Vec<Operation>,
    pub variable_count: usize,
}
