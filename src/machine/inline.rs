//! What a goal in a stored body is. The interpreter and the compiler ask here, so they agree on which goals are control
//! constructs, which are done in place, and which are calls.

use super::{Arithmetic, Function, Machine};
use crate::database::{Clause, Comparison, Control, Definition, Guard, Inline, NameSpace, Predicate, TypeTest};
use crate::term::{Address, Functor, Key, Pattern, Piece, Term, atoms};

/// A larger expression is left to the built-in, so that the tiers may walk inline ones by recursion.
const EXPRESSION_SIZE: usize = 100;

#[derive(Clone, Copy)]
pub enum Construct {
    True,
    Fail,
    Cut,
    And(Pattern, Pattern),
    Or(Pattern, Pattern),
    If {
        condition: Pattern,
        then: Pattern,
        otherwise: Option<Pattern>,
        commit: Commit,
    },
    Not(Pattern),
    /// With the built-in for the cases that are not easy, and the place of the arguments.
    Inline(Inline, Predicate, Address),
    Call(Predicate, Address),
    /// A variable, or something that is an error to call.
    Solve(Pattern),
}

/// What the success of a condition cuts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Commit {
    /// The condition's choices and the other branch.
    Construct,
    /// The whole clause, as in the classic dialect. A cut in the condition does so too.
    Clause,
    /// The other branch only.
    Soft,
}

/// The rules that an expression is evaluated by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evaluation {
    /// Those of `is/2`.
    Strict,
    /// Those of `:=`, where an atom may be a global variable, and a program's function beats the library's.
    Extended,
    /// Those of a constraint: integers only, and ISO's `mod` in every dialect.
    Constraint,
}

impl Inline {
    /// Whether it binds nothing and has no effect.
    pub fn is_test(self) -> bool {
        matches!(
            self,
            Inline::Test(_) | Inline::Compare(_) | Inline::Identical | Inline::NotIdentical | Inline::NotUnifiable
        )
    }
}

impl Machine {
    /// Takes a goal of a clause in `space` apart. If it is `observed`, all that the tracer shows is a call.
    pub fn construct(&mut self, goal: Pattern, space: NameSpace, observed: bool) -> Construct {
        let Some((functor, arguments)) = goal.callable() else { return Construct::Solve(goal) };
        let argument = |index| arguments.pattern(index);
        let control = Control::of(functor);
        match control {
            Some(Control::Cut) => return Construct::Cut,
            Some(Control::And) => return Construct::And(argument(0), argument(1)),
            Some(Control::Or) => {
                return self
                    .conditional(argument(0), Some(argument(1)), space)
                    .unwrap_or(Construct::Or(argument(0), argument(1)));
            }
            _ => {}
        }
        if let Some(conditional) = self.conditional(goal, None, space) {
            return conditional;
        }
        if let Some(call) = self.qualified_call(functor, arguments) {
            return call;
        }
        let predicate = self.database.predicate_in(space, functor);
        if observed || !matches!(predicate.original().definition(), Definition::Builtin(_)) {
            return Construct::Call(predicate, arguments);
        }
        let are_simple =
            |machine: &Machine, evaluation| (0..2).all(|side| machine.is_simple(argument(side), evaluation));
        let inline = match (functor.name(), functor.arity()) {
            (atoms::TRUE, 0) => return Construct::True,
            (atoms::FAIL, 0) => return Construct::Fail,
            _ if control == Some(Control::Not) => return Construct::Not(argument(0)),
            (atoms::UNIFY, 2) => Inline::Unify,
            (atoms::NOT_UNIFY, 2) => Inline::NotUnifiable,
            (atoms::IDENTICAL, 2) => Inline::Identical,
            (atoms::NOT_IDENTICAL, 2) => Inline::NotIdentical,
            (atoms::VAR, 1) => Inline::Test(TypeTest::VARIABLE),
            (atoms::NONVAR, 1) => Inline::Test(TypeTest::NONVARIABLE),
            (atoms::ATOM, 1) => Inline::Test(TypeTest::ATOM),
            (atoms::INTEGER, 1) => Inline::Test(TypeTest::INTEGER),
            (atoms::NUMBER, 1) => Inline::Test(TypeTest::NUMBER),
            (atoms::ATOMIC, 1) => Inline::Test(TypeTest::ATOMIC),
            (atoms::COMPOUND, 1) => Inline::Test(TypeTest::COMPOUND),
            (atoms::ARG, 3) => Inline::Argument,
            (atoms::FUNCTOR, 3) => Inline::Functor,
            (atoms::IS, 2) if self.is_simple(argument(1), Evaluation::Strict) => Inline::Is,
            (atoms::ASSIGN, 2)
                if !argument(0).cell().is_compound() && self.is_simple(argument(1), Evaluation::Extended) =>
            {
                Inline::Assign
            }
            _ if let Some(comparison) = Comparison::of(functor)
                && are_simple(self, self.evaluation_of_comparisons()) =>
            {
                Inline::Compare(comparison)
            }
            // A module may have imported the constraint under another name.
            (_, 2)
                if let Some(comparison) = Comparison::of_constraint(predicate.original().functor.name())
                    && predicate.original().space == NameSpace::Library
                    && are_simple(self, Evaluation::Constraint) =>
            {
                Inline::Constrain(comparison)
            }
            _ => return Construct::Call(predicate, arguments),
        };
        Construct::Inline(inline, predicate, arguments)
    }

    /// The call that `Module:Goal` makes, if the clause names both.
    fn qualified_call(&mut self, functor: Functor, arguments: Address) -> Option<Construct> {
        if functor != Functor::new(atoms::COLON, 2) || !self.policies().has_modules {
            return None;
        }
        let (module, _) = arguments.pattern(0).callable().filter(|(module, _)| module.arity() == 0)?;
        let (functor, arguments) = arguments.pattern(1).callable()?;
        let space = self.space_named(module.name());
        Some(Construct::Call(self.database.predicate_in(space, functor), arguments))
    }

    fn conditional(&mut self, goal: Pattern, otherwise: Option<Pattern>, space: NameSpace) -> Option<Construct> {
        let (functor, arguments) = goal.callable()?;
        let commit = match Control::of(functor)? {
            Control::IfThen if self.policies().arrow_commits_clause => Commit::Clause,
            Control::IfThen => Commit::Construct,
            Control::SoftIfThen if self.has_soft_cut(space) => Commit::Soft,
            _ => return None,
        };
        Some(Construct::If { condition: arguments.pattern(0), then: arguments.pattern(1), otherwise, commit })
    }

    /// The guard that the body of `clause` starts with, if it has one.
    pub fn guard_of(&mut self, clause: Clause) -> Option<Guard> {
        let mut goal = clause.body;
        loop {
            match self.construct(goal, clause.predicate.space, false) {
                Construct::And(first, _) => goal = first,
                Construct::Inline(test, _, arguments) => {
                    // Before the clause has its turn, `nb_setarg/3` may change what lies inside an argument.
                    let is_lasting = |guard: &Guard| !(self.store.is_mutable() && guard.looks_inside());
                    return Guard::of_clause(clause, test, arguments).filter(is_lasting);
                }
                _ => return None,
            }
        }
    }

    /// Whether the head of `clause` may wake goals. Those run even if its guard then fails, so that cannot be judged
    /// beforehand.
    #[inline]
    pub fn head_may_wake(&self, clause: Clause) -> bool {
        self.has_attributes() && !clause.has_plain_head()
    }

    pub fn evaluation_of_comparisons(&self) -> Evaluation {
        if self.policies().evaluates_strictly { Evaluation::Strict } else { Evaluation::Extended }
    }

    /// The function with this functor, if it can be computed in place. In a constraint it must give the solver's value
    /// for all integers, or else have none.
    #[inline]
    pub fn function_in(&self, evaluation: Evaluation, functor: Functor) -> Option<&'static Function> {
        use atoms::{ABS, BIT_AND, BIT_OR, DIV, MAX, MIN, MINUS, MOD, PLUS, QUOTIENT, REM, TIMES, XOR};
        match (functor.name(), functor.arity()) {
            _ if evaluation != Evaluation::Constraint => self.function(functor),
            (MOD, 2) => Some(Function::of(Arithmetic::Modulo)),
            (PLUS | MINUS | TIMES | QUOTIENT | DIV | REM | MIN | MAX | BIT_AND | BIT_OR | XOR, 2)
            | (MINUS | ABS, 1) => self.function(functor),
            _ => None,
        }
    }

    /// Whether an expression is small and has only numbers, variables, pure functions and, where those count, plain
    /// global variables.
    fn is_simple(&self, expression: Pattern, evaluation: Evaluation) -> bool {
        let constants = if evaluation == Evaluation::Constraint { TypeTest::INTEGER } else { TypeTest::NUMBER };
        let (mut pending, mut size) = (vec![expression], 0);
        while let Some(pattern) = pending.pop() {
            size += 1;
            let Some((functor, arguments)) = pattern.callable() else {
                match pattern.piece() {
                    Piece::Ground(constant) if !constants.holds(constant) => return false,
                    _ => continue,
                }
            };
            let is_global = evaluation == Evaluation::Extended && functor.arity() == 0;
            if size > EXPRESSION_SIZE
                || !self.function_in(evaluation, functor).map_or(is_global, |function| function.is_pure)
            {
                return false;
            }
            pending.extend((0..functor.arity()).map(|index| arguments.pattern(index)));
        }
        true
    }

    /// The predicate that holds the value of a term with this functor under `:=`.
    pub fn function_definition(&mut self, functor: Functor) -> Predicate {
        self.database.predicate(Functor::new(functor.name(), functor.arity() + 1))
    }

    /// Whether a clause may turn the tracer on. Then it always runs as if observed, so that the rest of it is shown.
    pub fn mentions_tracer(&self, clause: Clause) -> bool {
        let keys = [Functor::new(atoms::TRACE, 1), Functor::new(atoms::SPY, 1)].map(Key::of_functor);
        let mut pending = vec![clause.body];
        // The bound keeps a body with shared parts from being walked as a tree.
        for _ in 0..Clause::SMALL {
            let Some(goal) = pending.pop() else { break };
            if goal.cell() == Term::atom(atoms::TRACE) || keys.contains(&Key::of_pattern(goal)) {
                return true;
            }
            pending.extend(Control::parts(goal));
        }
        false
    }
}
