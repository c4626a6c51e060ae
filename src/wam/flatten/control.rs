//! Control constructs, within the clause.
//!
//! ```text
//! A ; B                TryElse else   A   Jump end   else: Else   B   end:
//! Tests -> T ; E       Tests, failing to else   T   Jump end   else: E   end:
//! C -> T ; E           Barrier b   TryElse else   C   Cut b   T   Jump end   else: Else   E   end:
//! ```
//!
//! A variable that has different values at the ends of the two branches gets a new name there, which each branch sets.

use super::{Flattener, Goals, Path, conjuncts};
use crate::database::Inline;
use crate::machine::{Commit, Construct};
use crate::term::{Pattern, atoms};
use crate::wam::form::{Callee, Escape, EscapeTask, Few, Kind, Operand, Operation, Place, Variable};

#[derive(Clone, Copy)]
pub struct BodyContext {
    /// Where a cut goes.
    pub barrier: Variable,
    pub is_clause_barrier: bool,
    /// Whether the clause ends after this goal.
    pub is_last: bool,
}

/// The other branch of a construct, which is still to be emitted.
pub struct Fork {
    pub place: Place,
    path: Path,
    has_choice_point: bool,
}

impl Flattener<'_> {
    pub(super) fn sequence(&mut self, goals: &Goals, context: BodyContext) {
        for (index, &(goal, construct)) in goals.iter().enumerate() {
            self.goal(goal, construct, BodyContext { is_last: context.is_last && index + 1 == goals.len(), ..context });
        }
        if goals.is_empty() && context.is_last {
            self.emit(Operation::new(Kind::Proceed { heeds_alarm: self.path.has_woken }, &[], &[]));
        }
    }

    /// A branch that is missing fails.
    fn body(&mut self, body: Option<Pattern>, context: BodyContext) {
        let fail = (Pattern::from_cell(atoms::FAIL.into()), Construct::Fail);
        let goals = body.map_or(vec![fail], |body| conjuncts(self.machine, self.clause, body));
        self.sequence(&goals, context);
    }

    fn goal(&mut self, goal: Pattern, construct: Construct, context: BodyContext) {
        if !matches!(construct, Construct::Call(..)) {
            self.wake();
        }
        match construct {
            Construct::True => {}
            Construct::Fail => return self.emit(Operation::new(Kind::Jump, &[], &[])),
            Construct::Cut => self.cut(context),
            Construct::Inline(inline, predicate, arguments) => {
                self.escapable(goal, EscapeTask::Builtin(predicate, arguments), Place::FAIL, |flattener, slow| {
                    flattener.inline(inline, arguments, Place::FAIL, slow)
                });
            }
            Construct::Call(predicate, patterns) => {
                let (arguments, fresh) = self.arguments(goal, predicate, patterns);
                return self.call(Callee::Predicate(predicate), arguments, &fresh, context);
            }
            Construct::Solve(goal) => {
                let arguments = vec![self.operand(goal), Operand::Variable(context.barrier)];
                return self.call(Callee::Solve, arguments, &[], context);
            }
            Construct::And(..) => return self.body(Some(goal), context),
            Construct::Or(first, second) => {
                let fork = self.fork_with_choice_point();
                self.body(Some(first), context);
                return self.join(fork, context.is_last, |flattener| flattener.body(Some(second), context));
            }
            Construct::If { condition, then, otherwise, commit } => {
                let fork = self.condition(condition, commit, context);
                self.body(Some(then), context);
                return self.join(fork, context.is_last, |flattener| flattener.body(otherwise, context));
            }
            Construct::Not(negated) => {
                let fork = self.condition(negated, Commit::Construct, context);
                self.body(None, context);
                return self.join(fork, context.is_last, |flattener| flattener.sequence(&[], context));
            }
        }
        self.sequence(&[], context);
    }

    fn call(&mut self, callee: Callee, arguments: Vec<Operand>, fresh: &[Variable], context: BodyContext) {
        let variables = arguments
            .iter()
            .filter_map(|&argument| if let Operand::Variable(variable) = argument { Some(variable) } else { None });
        let inputs: Few<Variable> = variables.filter(|variable| !fresh.contains(variable)).collect();
        self.emit(Operation::new(Kind::Call { callee, arguments, is_last: context.is_last }, &inputs, fresh));
        (self.path.has_choices, self.path.has_woken) = (true, false);
    }

    /// Runs the goals that may have been woken. They may leave choices.
    fn wake(&mut self) {
        if self.path.has_woken {
            let slow = self.alternatives.new_place();
            self.leave_if_woken(slow);
            let escape = Escape { task: EscapeTask::Wake, before: Vec::new(), after: Vec::new() };
            self.emit(Operation::new(Kind::Escape(Box::new(escape)), &[], &[]).or_slowly(slow));
            self.path.has_choices = true;
        }
    }

    fn cut(&mut self, context: BodyContext) {
        if self.path.has_choices {
            self.cut_to(context.barrier);
        }
        self.path.has_choices &= !context.is_clause_barrier;
    }

    /// A cut, with the escape that runs the cleanups which it releases.
    fn cut_to(&mut self, barrier: Variable) {
        let slow = self.alternatives.new_place();
        let escape = Escape { task: EscapeTask::Cut, before: Vec::new(), after: Vec::new() };
        for kind in [Kind::Cut, Kind::Escape(Box::new(escape))] {
            self.emit(Operation::new(kind, &[barrier], &[]).or_slowly(slow));
        }
    }

    pub(super) fn fork(&mut self) -> Fork {
        Fork { place: self.alternatives.new_place(), path: self.path.clone(), has_choice_point: false }
    }

    fn fork_with_choice_point(&mut self) -> Fork {
        let fork = Fork { has_choice_point: true, ..self.fork() };
        self.emit(Operation::new(Kind::TryElse, &[], &[]).or(fork.place));
        self.path.has_choices = true;
        fork
    }

    /// Whether these goals can fail to another branch by a jump: only the last of them may bind or fail late.
    fn needs_no_choice_point(&self, goals: &Goals) -> bool {
        let mut mentioned = Vec::new();
        goals.iter().enumerate().all(|(index, &(goal, construct))| {
            let Construct::Inline(inline, _, arguments) = construct else { return false };
            let is_fit = match inline {
                Inline::Unify => index + 1 == goals.len() && !self.may_wake(),
                // The result must go to a variable that nothing has mentioned yet.
                Inline::Is => self.unset_slot(arguments.pattern(0)).is_some_and(|slot| {
                    arguments.pattern(1).for_each_slot(&mut |slot| mentioned.push(slot));
                    !mentioned.contains(&slot)
                }),
                // In place it only compares. The escape for all else has a choice point of its own.
                Inline::Constrain(_) => true,
                _ => inline.is_test(),
            };
            goal.for_each_slot(&mut |slot| mentioned.push(slot));
            is_fit
        })
    }

    /// Emits a condition with the commitment that follows it.
    fn condition(&mut self, condition: Pattern, commit: Commit, context: BodyContext) -> Fork {
        let goals = conjuncts(self.machine, self.clause, condition);
        let fork = if commit != Commit::Soft && self.needs_no_choice_point(&goals) {
            let fork = self.fork();
            let task = match goals[..] {
                [(_, Construct::Inline(_, predicate, arguments))] => EscapeTask::Builtin(predicate, arguments),
                _ => EscapeTask::Condition(condition),
            };
            self.escapable(condition, task, fork.place, |flattener, slow| {
                for &(_, goal) in &goals {
                    if let Construct::Inline(inline, _, arguments) = goal {
                        flattener.inline(inline, arguments, fork.place, slow);
                    }
                }
            });
            fork
        } else {
            let barrier =
                |flattener: &mut Self| flattener.produce(Kind::Barrier { skip_newest: false }, &[], Place::FAIL);
            let (before, fork, own) = (barrier(self), self.fork_with_choice_point(), barrier(self));
            let opaque = BodyContext { barrier: own, is_clause_barrier: false, is_last: false };
            self.sequence(
                &goals,
                if commit == Commit::Clause { BodyContext { is_last: false, ..context } } else { opaque },
            );
            self.wake();
            match commit {
                Commit::Construct => {
                    self.cut_to(before);
                    self.path.has_choices = fork.path.has_choices;
                }
                Commit::Soft => self.emit(Operation::new(Kind::Disarm, &[own], &[])),
                Commit::Clause => {}
            }
            fork
        };
        if commit == Commit::Clause {
            self.cut(context);
        }
        fork
    }

    /// Emits the other branch of a construct whose first has been emitted.
    pub(super) fn join(&mut self, fork: Fork, is_last: bool, second: impl FnOnce(&mut Self)) {
        let first_path = std::mem::replace(&mut self.path, fork.path);
        let first_end = self.operations.len();
        self.emit(Operation::new(Kind::Label(fork.place), &[], &[]));
        if fork.has_choice_point {
            self.emit(Operation::new(Kind::Else, &[], &[]));
        }
        second(self);
        if is_last {
            return;
        }
        let end = self.alternatives.new_place();
        let mut first_exit = Vec::new();
        for (slot, &first) in first_path.values.iter().enumerate() {
            if first != self.path.values[slot] {
                let joined = self.variable();
                first_exit.push(set(joined, first));
                self.emit(set(joined, self.path.values[slot]));
                self.path.values[slot] = Some(Operand::Variable(joined));
            }
        }
        self.path.has_choices |= first_path.has_choices;
        self.path.has_woken |= first_path.has_woken;
        first_exit.push(Operation::new(Kind::Jump, &[], &[]).or(end));
        self.operations.splice(first_end..first_end, first_exit);
        self.emit(Operation::new(Kind::Label(end), &[], &[]));
    }
}

fn set(variable: Variable, value: Option<Operand>) -> Operation {
    match value {
        Some(Operand::Variable(from)) => Operation::new(Kind::Copy, &[from], &[variable]),
        Some(Operand::Constant(constant)) => Operation::new(Kind::Constant(constant), &[], &[variable]),
        None => Operation::new(Kind::NewVariable, &[], &[variable]),
    }
}
