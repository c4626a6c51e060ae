//! Running a goal that is given as a term. Control constructs become native frames, so they cost no compilation and
//! are invisible to the tracer.

use super::bodies::{self, Purpose};
use super::{ChoicePoint, Error, FAIL, Machine, Native, Next, Result, Step, native};
use crate::database::{Control, Definition, NameSpace};
use crate::error_number::ErrorNumber;
use crate::term::{Cyclic, Functor, Key, Term, atoms};

const SOFT_CONDITIONAL: Functor = Functor::new(atoms::SOFT_ARROW, 2);
/// A goal with fewer control constructs than this is not searched for cycles.
const FEW_CONSTRUCTS: usize = 200;

impl Machine {
    /// The step that runs `goal` as `call/1` does.
    #[inline]
    pub fn call(&self, goal: Term) -> Step {
        Step::Solve(goal)
    }

    /// Arranges that the next goal leaves no choices.
    #[inline]
    pub fn then_commit(&mut self) {
        self.then_cut(self.choice);
    }

    /// Arranges for a cut to `barrier` when the next goal succeeds.
    #[inline]
    pub fn then_cut(&mut self, barrier: ChoicePoint) {
        self.then(&COMMIT, &[barrier.term()]);
    }

    /// Arranges for `goal` to be called when the next goal succeeds.
    pub fn then_call(&mut self, goal: Term) {
        self.then(&CALL, &[goal]);
    }

    /// The step that cuts to `barrier` and then fails.
    #[inline]
    pub fn cut_and_fail(&mut self, barrier: ChoicePoint) -> Step {
        if self.try_cut(barrier) {
            return Step::Fail;
        }
        self.then(&FAIL, &[]);
        self.cut(barrier)
    }

    /// The step that runs `goal` once, and succeeds even if it fails.
    pub fn ignore(&mut self, goal: Term) -> Step {
        self.then_commit();
        self.otherwise(&PROCEED, &[]);
        self.call(goal)
    }

    /// The step that succeeds exactly when `goal` fails.
    pub fn negate(&mut self, goal: Term) -> Step {
        let barrier = self.choice;
        self.otherwise(&PROCEED, &[]);
        self.then(&REFUSE, &[barrier.term()]);
        self.call(goal)
    }

    /// Whether `*->` is a control construct here: the library has it, and the program has not replaced it.
    pub(super) fn has_soft_cut(&mut self, space: NameSpace) -> bool {
        let is_original = |predicate: crate::database::Predicate| predicate.definition() != Definition::Clauses;
        space == NameSpace::Library || self.database.find(SOFT_CONDITIONAL).is_some_and(is_original)
    }

    /// A goal whose control constructs form a cycle would never end, and it may get its cycle while it runs. So every
    /// now and then the goal at hand is searched: seldom enough for the largest goal that the heap could hold.
    #[cold]
    fn refuse_cycle(&mut self, goal: Term) -> Result<()> {
        self.goals_until_search = self.cells_in_use()[0].max(1 << 16);
        if !self.has_few_constructs(goal, &mut { FEW_CONSTRUCTS }) && self.store.is_cyclic(goal) {
            return Err(Error::from(Cyclic).in_goal(self.store.compound(atoms::CALL, &[goal])));
        }
        Ok(())
    }

    fn has_few_constructs(&self, goal: Term, budget: &mut usize) -> bool {
        if !Key::of(goal).functor().and_then(Control::of).is_some_and(Control::is_connective) {
            return true;
        }
        *budget = budget.saturating_sub(1);
        let parts = self.store.as_compound(goal).into_iter().flat_map(|construct| construct.arguments());
        *budget > 0 && parts.into_iter().all(|part| self.has_few_constructs(part, budget))
    }

    /// Starts on a goal that nothing has looked at yet. A cut in it goes to `barrier`.
    #[inline]
    pub fn begin_goal(&mut self, goal: Term, barrier: ChoicePoint) -> Next {
        if self.policies().converts_bodies { self.convert_and_solve(goal, barrier) } else { self.solve(goal, barrier) }
    }

    fn convert_and_solve(&mut self, goal: Term, barrier: ChoicePoint) -> Next {
        let blamed = |machine: &Machine, error: Error| error.in_goal(machine.store.compound(atoms::CALL, &[goal]));
        let (space, plain) = self.strip_module(goal, NameSpace::Program).map_err(|error| blamed(self, error))?;
        let Some(compound) = self.store.callable(plain) else { return Err(self.not_callable(plain)) };
        if bodies::is_construct(compound.functor) {
            let body = self.convert_body(plain, space, Purpose::Call).map_err(|error| blamed(self, error))?;
            return self.solve(body, barrier);
        }
        compound.place.copy_to(self.registers, compound.arity());
        Ok(Step::Call(self.database.predicate_in(space, compound.functor)))
    }

    /// Takes `goal` apart up to its first call.
    fn solve(&mut self, mut goal: Term, mut barrier: ChoicePoint) -> Next {
        loop {
            self.check_stack();
            let Some(compound) = self.store.callable(goal) else { return Err(self.not_callable(goal)) };
            let control = Control::of(compound.functor);
            if control.is_some_and(Control::is_connective) {
                match self.goals_until_search.checked_sub(1) {
                    Some(left) => self.goals_until_search = left,
                    None => self.refuse_cycle(goal)?,
                }
            }
            match control {
                Some(Control::And) => {
                    self.then(&SOLVE, &[compound.argument(1), barrier.term()]);
                    goal = compound.argument(0);
                }
                Some(Control::Or) => {
                    let before = self.choice;
                    self.otherwise(&SOLVE, &[compound.argument(1), barrier.term()]);
                    goal = compound.argument(0);
                    if let Some([condition, then]) = self.store.arguments_of(goal, atoms::ARROW) {
                        (goal, barrier) = (condition, self.begin_condition(then, before, barrier));
                    } else if let Some([condition, then]) = self.store.arguments_of(goal, atoms::SOFT_ARROW)
                        && self.has_soft_cut(NameSpace::Program)
                    {
                        self.then(&DISARM_AND_SOLVE, &[self.choice.term(), then, barrier.term()]);
                        (goal, barrier) = (condition, self.choice);
                    }
                }
                Some(Control::IfThen) => {
                    barrier = self.begin_condition(compound.argument(1), self.choice, barrier);
                    goal = compound.argument(0);
                }
                Some(Control::SoftIfThen) if self.has_soft_cut(NameSpace::Program) => {
                    self.then(&SOLVE, &[compound.argument(1), barrier.term()]);
                    (goal, barrier) = (compound.argument(0), self.choice);
                }
                // With shared parts, a small goal may stand for countless cuts and make no call. Each cut is a
                // safepoint, so that Ctrl-C ends it.
                Some(Control::Cut) => {
                    return Ok(if self.try_cut(barrier) { Step::Call(self.idle) } else { self.cut(barrier) });
                }
                _ => {
                    compound.place.copy_to(self.registers, compound.arity());
                    return Ok(Step::Call(self.database.predicate(compound.functor)));
                }
            }
        }
    }

    /// Arranges to commit to `then` when the condition succeeds, and returns the barrier for cuts in the condition.
    fn begin_condition(&mut self, then: Term, before: ChoicePoint, barrier: ChoicePoint) -> ChoicePoint {
        let commits_clause = self.policies().arrow_commits_clause;
        self.then(&COMMIT_AND_SOLVE, &[if commits_clause { barrier } else { before }.term(), then, barrier.term()]);
        if commits_clause { barrier } else { self.choice }
    }

    /// Error 11.
    #[cold]
    pub fn not_callable(&self, goal: Term) -> Error {
        Error::wrong_type("callable", goal)
            .numbered(ErrorNumber::NotCallable)
            .in_goal(self.store.compound(atoms::CALL, &[goal]))
    }
}

static PROCEED: Native = native!(proceed);
static CALL: Native = native!(call).captured_by(|machine, slots, rest| rest.call(&machine.store, slots.get()));
static COMMIT: Native = native!(commit).passed_by_shift();
static REFUSE: Native =
    native!(refuse).captured_by(|machine, _, rest| rest.join(&machine.store, atoms::ARROW, atoms::FAIL.into()));
static SOLVE: Native =
    native!(solve).captured_by(|machine, slots, rest| rest.join(&machine.store, atoms::COMMA, slots.get()));
static COMMIT_AND_SOLVE: Native =
    native!(commit_and_solve).captured_by(|machine, slots, rest| rest.join(&machine.store, atoms::ARROW, slots.at(1)));
static DISARM_AND_SOLVE: Native =
    native!(disarm_and_solve).captured_by(|machine, slots, rest| rest.join(&machine.store, atoms::COMMA, slots.at(1)));

fn proceed(_: &mut Machine, []: [Term; 0]) -> Next {
    Ok(Step::Proceed)
}

fn call(machine: &mut Machine, [goal]: [Term; 1]) -> Next {
    Ok(machine.call(goal))
}

fn commit(machine: &mut Machine, [barrier]: [Term; 1]) -> Next {
    Ok(machine.cut(ChoicePoint::from_term(barrier)))
}

fn refuse(machine: &mut Machine, [barrier]: [Term; 1]) -> Next {
    Ok(machine.cut_and_fail(ChoicePoint::from_term(barrier)))
}

fn solve(machine: &mut Machine, [goal, barrier]: [Term; 2]) -> Next {
    machine.solve(goal, ChoicePoint::from_term(barrier))
}

fn commit_and_solve(machine: &mut Machine, [choice, goal, barrier]: [Term; 3]) -> Next {
    let choice = ChoicePoint::from_term(choice);
    if machine.try_cut(choice) {
        return solve(machine, [goal, barrier]);
    }
    machine.then(&SOLVE, &[goal, barrier]);
    Ok(machine.cut(choice))
}

fn disarm_and_solve(machine: &mut Machine, [choice, goal, barrier]: [Term; 3]) -> Next {
    machine.disarm(ChoicePoint::from_term(choice));
    solve(machine, [goal, barrier])
}
