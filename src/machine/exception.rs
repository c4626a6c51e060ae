//! Where an error goes: to a `catch/3` that matches, else to `error/2`, else out of the query.
//!
//! A `catch/3`, and a running `error/2`, each leave a choice point as a marker. It saves a variable that is bound, with
//! the trail, while its goal has exited, so the active markers are those whose variable is unbound. Catchers are
//! matched before anything is unwound, because `error/2` must be able to go on from the place of the error.

use super::cleanup::Occasion;
use super::error::Cause;
use super::{
    ChoicePoint, Continuation, Error, Fault, Formal, Machine, Native, Next, Report, Rest, Step, Stop, native, query,
};
use crate::term::{Address, Functor, Internal, Record, Resource, Term, atoms};

/// The marker of a `catch/3`. It saves its variable, the catcher and the recovery. Machine code makes it too.
pub static CATCH: Native = native!(pass_marker::<3>);
static IN_HOOK: Native = native!(pass_marker::<1>);
/// What the goal of a marker goes on with. Its one slot holds the marker as a barrier.
pub static LEAVE: Native = native!(leave).captured_by(capture_marker);
static THROW_ON: Native = native!(throw_on);
static ABORT_AGAIN: Native = native!(abort_again);

/// What the marker of [`Machine::report_errors`] has in place of a recovery goal. No program can make this word.
const REPORT: Term = Term::internal(Internal::Barrier, 0);

fn abort_again(_: &mut Machine, []: [Term; 0]) -> Next {
    Err(Error::abort())
}

fn pass_marker<const N: usize>(_: &mut Machine, _: [Term; N]) -> Next {
    Ok(Step::Fail)
}

fn leave(machine: &mut Machine, [marker]: [Term; 1]) -> Next {
    let marker = ChoicePoint::from_term(marker);
    if marker == machine.choice {
        machine.pop_choice();
    } else {
        machine.store.bind(marker.saved().get(), Term::NIL);
    }
    Ok(Step::Proceed)
}

/// A shift leaves the goal of a `catch/3`, which then catches nothing here, and does again within the continuation.
fn capture_marker(machine: &mut Machine, slots: Address, rest: &mut Rest) {
    let marker = ChoicePoint::from_term(slots.get());
    if is_active(marker, &CATCH) && marker.saved().at(2) != REPORT {
        rest.enclose(&machine.store, atoms::CATCH, [marker.saved().at(1), marker.saved().at(2)]);
    }
    _ = leave(machine, [slots.get()]);
}

/// Goes on towards the `catch/3` of `marker` after a cleanup.
fn throw_on(machine: &mut Machine, [marker, ball]: [Term; 2]) -> Next {
    Ok(machine.throw_to(ChoicePoint::from_term(marker), &Record::of(&machine.store, ball)))
}

impl ChoicePoint {
    /// Whether it only marks a `catch/3` or a running `error/2`. Backtracking passes straight through it.
    pub fn is_marker(self) -> bool {
        [&CATCH, &IN_HOOK].map(Continuation::native).contains(&self.alternative())
    }
}

fn is_active(choice: ChoicePoint, marker: &'static Native) -> bool {
    choice.alternative() == Continuation::native(marker) && choice.saved().get().is_unbound()
}

impl Machine {
    /// `catch/3`.
    #[inline]
    pub fn catch(&mut self, goal: Term, catcher: Term, recovery: Term) -> Step {
        self.install_catcher(catcher, recovery);
        self.call(goal)
    }

    /// Makes the next call the goal of a `catch/3`.
    #[inline]
    pub(super) fn install_catcher(&mut self, catcher: Term, recovery: Term) {
        self.otherwise(&CATCH, &[self.store.variable(), catcher, recovery]);
        self.then(&LEAVE, &[self.choice.term()]);
    }

    /// Arranges that an `error/2` term which leaves the next goal is reported as if nothing had caught it, and that the
    /// goal then counts as having succeeded.
    pub fn report_errors(&mut self) {
        let any_error = self.store.most_general(Functor::new(atoms::ERROR, 2));
        self.install_catcher(any_error, REPORT);
    }

    /// Goes back to the state that `target` saved, and leaves it as the newest choice point. If a guard is in the way,
    /// this goes back only that far, removes the guard, and gives its goal for [`Machine::run_cleanup`].
    #[must_use]
    pub(super) fn unwind_towards(&mut self, target: ChoicePoint) -> Option<Term> {
        let guard = self.guard_above(target);
        let choice = guard.unwrap_or(target);
        self.set_choice(choice);
        self.store.reset(choice.mark());
        self.restore(0);
        while self.bags.pop_if(|(waiting, _)| *waiting < choice).is_some() {}
        self.abandon_tables_above(choice);
        let goal = guard?.saved().get();
        self.pop_choice();
        Some(goal)
    }

    #[inline(never)]
    pub fn raise(&mut self, error: Error) -> Step {
        let step = self.dispatch_error(error);
        self.caller = None;
        step
    }

    fn dispatch_error(&mut self, mut error: Error) -> Step {
        if let Cause::Fault(fault) = &mut *error.0 {
            fault.goal = fault.goal.map(|goal| self.as_written(goal));
        }
        let stop = match *error.0 {
            Cause::Fault(fault) if fault.is_file_error && !self.flags.file_errors => return Step::Fail,
            Cause::Fault(fault) => match self.offer_fault(&fault) {
                Some(step) => return step,
                None => {
                    let (report, ball) = (self.report_fault(&fault), self.ball_of(&fault));
                    self.uncaught(report, ball)
                }
            },
            Cause::Ball(ball) => match self.offer_to_catchers(ball, |machine| machine.report_ball(ball)) {
                Some(step) => return step,
                None => {
                    let report = self.report_ball(ball);
                    self.uncaught(report, ball)
                }
            },
            Cause::Instead(goal) => return self.call(goal),
            Cause::WaitInterrupted(goal) => {
                // A window reads Ctrl-C as a key, and then nothing has raised the alarm yet.
                if !self.alarm.is_interrupted() {
                    self.alarm.interrupt();
                }
                return goal.map_or_else(|| Step::Raise(Error::interrupted()), |goal| self.call(goal));
            }
            Cause::Abort(None)
                if self.policies().abort_is_a_ball
                    && let Some(step) =
                        self.offer_to_catchers(atoms::ABORTED.into(), |machine| machine.report_abort(None)) =>
            {
                return step;
            }
            Cause::Abort(cause) => Stop::Error(Box::new(self.naming_ended_loads(self.report_abort(cause)))),
            Cause::Restart => Stop::Restarted,
            Cause::Halt(status) => Stop::Halted(status),
            Cause::PipeClosed => Stop::PipeClosed,
        };
        self.end_query(stop)
    }

    fn uncaught(&self, report: Report, ball: Term) -> Stop {
        Stop::Error(Box::new(Report { ball: Some(Record::of(&self.store, ball)), ..self.naming_ended_loads(report) }))
    }

    /// The step that raises the error for memory that ran out in the middle of a step, which is abandoned.
    ///
    /// The error is built in the heap's reserve. Backtracking to make room instead would undo the binding that says
    /// that a `catch/3` has exited, and that one would then catch the error.
    pub fn recover(&mut self, resource: Resource) -> Step {
        self.evaluation = Vec::new();
        let mut error = self.out_of(resource);
        if let Some(builtin) = self.last_builtin.filter(|_| resource == Resource::Heap) {
            error = error.running(builtin);
        }
        self.store.set_reserve_open(true);
        let step = self.raise(error);
        self.store.set_reserve_open(false);
        let Step::Solve(goal) = step else { return step };
        // The heap may still be full of garbage, so a safepoint comes before the recovery or the cleanup.
        self.then_call(goal);
        Step::Call(self.idle)
    }

    fn offer_fault(&mut self, fault: &Fault) -> Option<Step> {
        let ball = self.ball_of(fault);
        if let Some(step) = self.offer_to_catchers(ball, |machine| machine.report_fault(fault)) {
            return Some(step);
        }
        let is_memory = matches!(fault.formal, Formal::Resource(_));
        let hook = self.system_hook(Functor::new(atoms::ERROR, 2)).filter(|_| !is_memory)?;
        let goal = fault.goal.filter(|_| !self.choice.and_older().any(|choice| is_active(choice, &IN_HOOK)))?;
        self.otherwise(&IN_HOOK, &[self.store.variable()]);
        self.then(&LEAVE, &[self.choice.term()]);
        self.set_arguments(&[goal, Term::small(fault.number.value().into())]);
        Some(Step::Call(hook))
    }

    /// `error(Formal, context(Name/Arity, Number))`.
    pub(super) fn ball_of(&mut self, fault: &Fault) -> Term {
        let formal = fault.formal.term(&mut self.store);
        let blamed = fault.goal.and_then(|goal| self.store.callable(goal)).map(|goal| goal.functor);
        let blamed = blamed.or(fault.running.map(|predicate| predicate.functor));
        let indicator = blamed.map_or_else(|| self.store.variable(), |functor| self.store.indicator(functor));
        let context = self.store.compound(atoms::CONTEXT, &[indicator, Term::small(fault.number.value().into())]);
        self.store.compound(atoms::ERROR, &[formal, context])
    }

    /// `describe` makes the message, for a catcher that only reports the error.
    fn offer_to_catchers(&mut self, ball: Term, describe: impl FnOnce(&mut Machine) -> Report) -> Option<Step> {
        let choices = self.choice.and_older().take_while(|&choice| !query::is_base(choice));
        // A `catch/3` that has exited but left a choice point still has its marker, with a flag that was bound on exit.
        // The search below undoes bindings, which could make such a marker look active. It does not: only the bindings
        // since an active marker are undone, and an older marker that has exited did so before that one was pushed.
        let mut catchers = choices.filter(|&choice| is_active(choice, &CATCH)).peekable();
        catchers.peek()?;
        let ball = Record::of(&self.store, ball);
        let mut rewind = self.store.rewind();
        let found = catchers.find(|choice| {
            // The catcher is matched as it was when `catch/3` was called.
            rewind.back_to(choice.mark());
            let catcher = choice.saved().at(1);
            catcher.is_unbound() || self.store.tentatively(|| self.unify(catcher, ball.load(&self.store)))
        });
        // `error/2` and the message need the bindings again.
        drop(rewind);
        let marker = found?;
        if marker.saved().at(2) == REPORT {
            let report = describe(self);
            self.errors_reported += 1;
            if let Err(error) = self.streams.report("stderr", &report.message) {
                self.disarm(marker);
                return Some(Step::Raise(error.into()));
            }
        }
        Some(self.throw_to(marker, &ball))
    }

    /// The step that unwinds to the `catch/3` of `marker`, with the cleanups on the way, and runs its recovery.
    fn throw_to(&mut self, marker: ChoicePoint, ball: &Record) -> Step {
        if let Some(goal) = self.unwind_towards(marker) {
            let ball = ball.load(&self.store);
            self.then(&THROW_ON, &[marker.term(), ball]);
            return self.run_cleanup(goal, Occasion::Error(ball));
        }
        let (catcher, recovery) = (marker.saved().at(1), marker.saved().at(2));
        self.pop_choice();
        let ball = ball.load(&self.store);
        self.unify(catcher, ball);
        if ball == atoms::ABORTED.into() && self.policies().abort_is_a_ball {
            self.then(&ABORT_AGAIN, &[]);
            return self.ignore(recovery);
        }
        if self.has_run_out() {
            self.give_back_memory();
        }
        if self.store.has_woken() {
            self.then_call(recovery);
            return self.wake();
        }
        if recovery == REPORT { Step::Call(self.idle) } else { self.call(recovery) }
    }
}
