//! From a clause to the intermediate form. This file decides how an attempt keeps its alternatives:
//!
//! ```text
//! read the arguments whose functor a switch has found
//! leading tests that can be made now     a failure jumps to the next clause, with no choice point
//! then, if clauses are left:
//!   a cut follows at once                nothing
//!   one unification, then a cut          a failure takes it back and jumps to the next clause
//!   only inline goals, then a cut        TryShallow ... Commit: the arguments stay in their registers
//!   otherwise                            Try
//! the rest of the head, and the body
//! ```
//!
//! Until the alternatives are safe in a full choice point or are cut, nothing has had an effect. So a case that is not
//! easy just hands the whole call to the interpreter.
//!
//! In a program that has attributed variables, a unification may wake goals, which must run before the next goal. A
//! call or a return finds them by the alarm, and anything else gets a `Wake` before it. The order of the bindings then
//! shows, so nothing is moved ahead of a unification.

mod control;
mod inline;
mod terms;

use super::assemble::Auxiliaries;
use super::form::{Few, Kind, Operand, Operation, Place, Unit, Variable};
use super::selection::Arrival;
use crate::database::{Clause, Control, Guard, Inline, Subject, TypeTest};
use crate::machine::{Construct, Machine};
use crate::term::{Address, Key, Pattern, Piece};

pub struct Attempt<'a> {
    pub clause: Clause,
    /// For each argument, whether a switch has found it to have the key that the clause wants.
    pub is_known: Few<bool>,
    /// For each argument, whether it is likely to be bound.
    pub sample: &'a [bool],
}

/// The clauses that are left if the attempt fails.
pub trait Alternatives {
    fn is_empty(&self) -> bool;
    fn place(&mut self, arrival: Arrival) -> Place;
    /// Drops those that cannot be entered now that `fact` has held.
    fn assume(&mut self, fact: Guard);
    /// The auxiliary predicates that all attempts have made so far.
    fn auxiliaries(&mut self) -> &mut Auxiliaries;
    /// A place for the attempt's own use.
    fn new_place(&mut self) -> Place;
}

/// Whether a clause can be compiled. Walking it by recursion is then safe.
pub fn is_fit(machine: &Machine, clause: Clause, size_limit: usize) -> bool {
    // Ground goals are shared terms, which the size of the clause does not count.
    let (mut pending, mut goal_count) = (vec![clause.body], 0);
    while let Some(goal) = pending.pop().filter(|_| goal_count <= size_limit / 4) {
        goal_count += 1;
        pending.extend(Control::parts(goal));
    }
    clause.size() <= size_limit && goal_count <= size_limit / 4 && !machine.mentions_tracer(clause)
}

/// What is known at one point of one path through the clause.
#[derive(Clone)]
struct Path {
    /// The value of each variable of the clause, by its slot, once it has one.
    values: Vec<Option<Operand>>,
    /// Whether there may be choice points that a cut of the clause must remove.
    has_choices: bool,
    /// Whether goals may have been woken, and have not run yet.
    has_woken: bool,
}

struct Flattener<'a> {
    machine: &'a mut Machine,
    clause: Clause,
    alternatives: &'a mut dyn Alternatives,
    operations: Vec<Operation>,
    variable_count: usize,
    path: Path,
    /// The slots that have their values straight from the call, each with the place. A test that is made before the
    /// rest of the head says nothing of the variable's other places.
    sources: Vec<(usize, Subject)>,
}

/// A unification that the head still has to make.
struct HeadUnification {
    term: Variable,
    pattern: Pattern,
    is_likely_bound: bool,
}

type Goals = [(Pattern, Construct)];

/// The goals of a body, without the conjunctions between them.
fn conjuncts(machine: &mut Machine, clause: Clause, body: Pattern) -> Vec<(Pattern, Construct)> {
    let (mut pending, mut goals) = (Few::from_slice(&[body]), Vec::new());
    while let Some(goal) = pending.pop() {
        match machine.construct(goal, clause.predicate.space, false) {
            Construct::And(first, rest) => pending.extend([rest, first]),
            Construct::True => {}
            construct => goals.push((goal, construct)),
        }
    }
    goals
}

pub fn flatten(machine: &mut Machine, attempt: &Attempt, alternatives: &mut dyn Alternatives) -> Unit {
    let clause = attempt.clause;
    let goals = conjuncts(machine, clause, clause.body);
    let path = Path { values: vec![None; clause.variable_count()], has_choices: false, has_woken: false };
    let mut flattener = Flattener {
        machine,
        clause,
        alternatives,
        operations: Vec::with_capacity(24),
        variable_count: clause.arity(),
        path,
        sources: Vec::new(),
    };
    flattener.attempt(attempt, &goals);
    Unit { operations: flattener.operations, variable_count: flattener.variable_count }
}

impl Flattener<'_> {
    fn variable(&mut self) -> Variable {
        self.variable_count += 1;
        Variable(self.variable_count - 1)
    }

    fn may_wake(&self) -> bool {
        self.machine.checks_for_waking()
    }

    fn emit(&mut self, operation: Operation) {
        let may_bind = matches!(operation.kind, Kind::Match(..) | Kind::Unify | Kind::UnifyConstant(_) | Kind::Functor);
        self.path.has_woken |= may_bind && self.may_wake();
        self.operations.push(operation);
    }

    /// Emits an operation that has one output, and returns that.
    fn produce(&mut self, kind: Kind, inputs: &[Variable], slow: Place) -> Variable {
        let output = self.variable();
        self.emit(Operation::new(kind, inputs, &[output]).or_slowly(slow));
        output
    }

    fn leave_if_woken(&mut self, slow: Place) {
        if std::mem::take(&mut self.path.has_woken) {
            self.emit(Operation::new(Kind::Wake, &[], &[]).or_slowly(slow));
        }
    }

    fn attempt(&mut self, attempt: &Attempt, goals: &Goals) {
        let arguments: Few<Variable> = (0..self.clause.arity()).map(Variable).collect();
        let (hand_over, undo_and_hand_over) = (self.alternatives.new_place(), self.alternatives.new_place());
        let mut pending = self.read_head(attempt);
        let after_reads = self.operations.len();
        let tests = self.leading_tests(goals, pending.is_empty(), hand_over);
        let mut goals = &goals[tests..];

        if !self.alternatives.is_empty() {
            match goals
                .iter()
                .position(|(_, goal)| !inline::has_no_effect(*goal))
                .filter(|&index| matches!(goals[index].1, Construct::Cut))
            {
                Some(cut) => {
                    self.up_to_cut(std::mem::take(&mut pending), &goals[..cut], &arguments, undo_and_hand_over);
                    goals = &goals[cut + 1..];
                }
                None => {
                    // If nothing but reads has been emitted, the `Try` goes before them. It saves the arguments, so the
                    // reads may reuse their registers, and a `Trust` just before it can become a `Retry`.
                    let try_next = Operation::new(Kind::Try(self.alternatives.place(Arrival::Retry)), &arguments, &[]);
                    let end = self.operations.len();
                    self.operations.insert(if end == after_reads { 0 } else { end }, try_next);
                    self.path.has_choices = true;
                }
            }
        }
        let barrier = self.produce(Kind::Barrier { skip_newest: self.path.has_choices }, &[], Place::FAIL);
        pending.into_iter().for_each(|argument| self.unify_argument(argument));
        self.sequence(goals, control::BodyContext { barrier, is_clause_barrier: true, is_last: true });

        for (place, undo) in [(hand_over, false), (undo_and_hand_over, true)] {
            self.emit(Operation::new(Kind::Label(place), &[], &[]));
            self.emit(Operation::new(Kind::Interpret { undo }, &arguments, &[]));
        }
    }

    /// Does the part of the head that cannot fail and binds nothing, and returns the rest.
    fn read_head(&mut self, attempt: &Attempt) -> Vec<HeadUnification> {
        // A variable that occurs in several arguments takes its value from one that is likely to be bound. Those also
        // decide whether the clause matches, so they go before what would only be built.
        let (mut pending, mut order) = (Vec::new(), Few::from_iter(0..self.clause.arity()));
        if !self.may_wake() {
            order.sort_by_key(|&index| !attempt.sample[index] && !attempt.is_known[index]);
        }
        for index in order {
            let (argument, pattern) = (Variable(index), self.clause.head().pattern(index));
            let is_known = attempt.is_known[index] && Key::of_pattern(pattern) != Key::ANY;
            let parts = match pattern.callable() {
                _ if is_known && pattern.cell().is_immediate() => continue,
                Some((functor, patterns)) if is_known && functor.arity() <= terms::WIDEST_READ => {
                    self.read(argument, functor, patterns)
                }
                _ => Few::from_slice(&[(argument, pattern)]),
            };
            let key = Key::of_pattern(pattern);
            for (part, (term, pattern)) in parts.into_iter().enumerate() {
                let source =
                    if term == argument { Subject::Argument(index) } else { Subject::Inside { index, key, part } };
                let must_wait = self.may_wake() && !pending.is_empty();
                self.sources.extend(self.unset_slot(pattern).filter(|_| !must_wait).map(|slot| (slot, source)));
                if must_wait || !self.take_as_value(pattern, term) {
                    pending.push(HeadUnification {
                        term,
                        pattern,
                        is_likely_bound: term != argument || attempt.sample[index],
                    });
                }
            }
        }

        pending
    }

    /// Makes those of the leading tests whose outcome the rest of the head cannot change, and returns their number.
    fn leading_tests(&mut self, goals: &Goals, is_head_done: bool, hand_over: Place) -> usize {
        for (count, &(goal, construct)) in goals.iter().enumerate() {
            let Construct::Inline(inline, _, arguments) = construct else { return count };
            // A comparison may go before the rest of the head. In place it decides only for numbers, which no later
            // binding can change, and for anything else it hands the call over.
            let is_settled = matches!(inline, Inline::Compare(_) | Inline::Constrain(_)) && self.has_values(goal)
                || inline.is_test() && is_head_done;
            if self.alternatives.is_empty() || self.may_wake() && !is_head_done {
                return count;
            }
            if !is_settled {
                self.test_early(goal, inline, arguments);
                return count;
            }
            let next = self.alternatives.place(Arrival::Jump);
            self.inline(inline, arguments, next, hand_over);
            let source = |slot| self.sources.iter().find(|&&(other, _)| other == slot).map(|&(_, source)| source);
            if let Some(fact) = Guard::of_goal(inline, arguments, source) {
                self.alternatives.assume(fact);
            }
        }
        goals.len()
    }

    /// A type test that the head may yet make true still fails for good on a bound term of another type.
    fn test_early(&mut self, goal: Pattern, inline: Inline, arguments: Address) {
        if let Inline::Test(test) = inline
            && test != TypeTest::NONVARIABLE
            && self.has_values(goal)
        {
            let next = self.alternatives.place(Arrival::Jump);
            self.inline(Inline::Test(test.or(TypeTest::VARIABLE)), arguments, next, Place::FAIL);
        }
    }

    /// The rest of the head and the inline goals before the clause's first cut.
    fn up_to_cut(
        &mut self,
        pending: Vec<HeadUnification>,
        goals: &Goals,
        arguments: &[Variable],
        undo_and_hand_over: Place,
    ) {
        match (&pending[..], goals) {
            ([], []) => {}
            (&[HeadUnification { term, pattern, is_likely_bound }], [])
                if !self.may_wake() && (!is_likely_bound || !matches!(pattern.piece(), Piece::Skeleton(_))) =>
            {
                let (value, next) = (self.operand(pattern), self.alternatives.place(Arrival::Jump));
                self.unify_operands(Operand::Variable(term), value, next);
            }
            _ => {
                let next = self.alternatives.place(Arrival::ShallowRetry);
                self.emit(Operation::new(Kind::TryShallow(next), &[], &[]));
                pending.into_iter().for_each(|argument| self.unify_argument(argument));
                for &(_, goal) in goals {
                    if let Construct::Inline(inline, _, patterns) = goal {
                        self.leave_if_woken(undo_and_hand_over);
                        self.inline(inline, patterns, Place::FAIL, undo_and_hand_over);
                    }
                }
                self.leave_if_woken(undo_and_hand_over);
                self.emit(Operation::new(Kind::Commit, arguments, &[]));
            }
        }
    }
}
