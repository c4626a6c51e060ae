//! Where an error goes: to a `catch/3` that matches, else to `error/2`, else out of the query.
//!
//! A `catch/3`, and a running `error/2`, each leave a choice point as a marker. It saves a variable that is bound, with
//! the trail, while its goal has exited, so the active markers are those whose variable is unbound. Catchers are matched
//! before anything is unwound, because `error/2` must be able to go on from the place of the error.

use super::error::Kind;
use super::{ChoicePoint, Continuation, Error, Fault, Formal, Machine, Native, Next, Report, Step, Stop, native};
use crate::database::Census;
use crate::term::{Address, Functor, Record, Resource, Term, atoms};

static CATCH: Native = native!(pass_marker::<3>);
static IN_HOOK: Native = native!(pass_marker::<1>);
static LEAVE: Native = native!(leave);
static QUERY: Native = native!(query_failed);
static QUERY_SUCCEEDED: Native = native!(query_succeeded);
static QUERY_ENDS: Native = native!(query_ends);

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

fn query_failed(machine: &mut Machine, [answer]: [Term; 1]) -> Next {
    // The query stays open until it is closed, however it ends.
    machine.otherwise(&QUERY, &[answer]);
    Ok(machine.end_query(Stop::Failed))
}

fn query_succeeded(machine: &mut Machine, []: [Term; 0]) -> Next {
    if machine.cleanups_are_due() {
        machine.then(&QUERY_SUCCEEDED, &[]);
        return Ok(Step::Call(machine.idle));
    }
    Ok(Step::Stop(Box::new(Stop::Succeeded)))
}

/// How the query ends once its cleanups have run.
#[derive(Default)]
struct Ending(Option<Stop>);

impl super::State for Ending {
    fn report(&self, census: &mut Census) {
        if let Some(Stop::Error(report)) = &self.0
            && let Some(ball) = &report.ball
        {
            census.record(ball);
        }
    }
}

fn query_ends(machine: &mut Machine, []: [Term; 0]) -> Next {
    let stop = machine.state::<Ending>().0.take();
    Ok(machine.end_query(stop.unwrap_or(Stop::Failed)))
}

fn is_active(choice: ChoicePoint, marker: &'static Native) -> bool {
    choice.alternative() == Continuation::native(marker) && choice.saved().get().is_unbound()
}

impl Machine {
    /// Opens a query, and returns its choice point and its first step. Each solution stops the machine; `Step::Fail`
    /// asks for the next. `answer` is kept up to date as the first saved cell of the choice point.
    pub fn open_query(&mut self, goal: Term, answer: Term) -> (ChoicePoint, Step) {
        self.forget_warnings();
        self.look_for_ancestors(goal);
        self.otherwise(&QUERY, &[answer]);
        let base = self.choice;
        self.then(&QUERY_SUCCEEDED, &[]);
        (base, self.call(goal))
    }

    /// The step that drops the open query's choices, runs the cleanups that this releases, and stops.
    pub fn abandon_query(&mut self) -> Step {
        self.cut(self.query_base());
        self.unwind_and_end(Stop::Failed)
    }

    /// Removes all that is left of a query that has stopped for good, and gives back the memory of a large one.
    pub fn close_query(&mut self) {
        self.unwind_to(self.query_base());
        self.pop_choice();
        if self.choice.previous().address().is_null() {
            self.store.reset(self.choice.mark());
        }
        self.give_back_memory();
    }

    fn query_base(&self) -> ChoicePoint {
        let is_base = |choice: &ChoicePoint| choice.alternative() == Continuation::native(&QUERY);
        self.choice.and_older().find(is_base).expect("the machine runs only within a query")
    }

    fn end_query(&mut self, stop: Stop) -> Step {
        if !self.cleanups_are_due() {
            return Step::Stop(Box::new(stop));
        }
        self.state::<Ending>().0 = Some(stop);
        self.then(&QUERY_ENDS, &[]);
        Step::Call(self.idle)
    }

    fn unwind_and_end(&mut self, stop: Stop) -> Step {
        self.unwind_to(self.query_base());
        self.end_query(stop)
    }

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

    /// Goes back to the state that `choice` saved, and leaves it as the newest choice point.
    fn unwind_to(&mut self, choice: ChoicePoint) {
        while let Some(guarded) = self.cleanup_above(choice) {
            self.store.reset(guarded.mark());
            self.cut(guarded.previous());
            self.cleanups.follow_an_error = self.cleanups_are_due();
        }
        self.set_choice(choice);
        self.store.reset(choice.mark());
        self.restore(0);
        while self.bags.pop_if(|(waiting, _)| *waiting < choice).is_some() {}
    }

    #[inline(never)]
    pub fn raise(&mut self, error: Error) -> Step {
        let stop = match *error.0 {
            Kind::Fault(fault) if fault.is_file_error && !self.flags.file_errors => return Step::Fail,
            Kind::Fault(fault) => match self.offer_fault(&fault) {
                Some(step) => return step,
                None => {
                    let (report, ball) = (self.report_fault(&fault), self.ball_of(&fault));
                    self.uncaught(report, ball)
                }
            },
            Kind::Ball(ball) => match self.offer_to_catchers(ball) {
                Some(step) => return step,
                None => {
                    let report = self.report_ball(ball);
                    self.uncaught(report, ball)
                }
            },
            Kind::WaitInterrupted(goal) => {
                self.alarm.interrupt();
                return goal.map_or_else(|| Step::Raise(Error::interrupted()), |goal| self.call(goal));
            }
            Kind::Abort(cause) => Stop::Error(Box::new(self.report_abort(cause))),
            Kind::Restart => Stop::Restarted,
            Kind::Halt(status) => Stop::Halted(status),
            Kind::PipeClosed => Stop::PipeClosed,
        };
        self.unwind_and_end(stop)
    }

    fn uncaught(&self, report: Report, ball: Term) -> Stop {
        Stop::Error(Box::new(Report { ball: Some(Record::of(&self.store, ball)), ..report }))
    }

    /// The error for memory that ran out in the middle of a step, which is abandoned.
    pub fn recover(&mut self, resource: Resource) -> Error {
        /// The heap cells that it takes to raise the error.
        const ELBOW_ROOM: usize = 4096;
        let ceiling = self.store.heap().start().plus(self.store.capacity() - ELBOW_ROOM);
        let is_roomy = |choice: &ChoicePoint| choice.mark().heap < ceiling;
        let choice = self.choice.and_older().find(is_roomy).unwrap_or(self.choice).min(self.query_base());
        self.unwind_to(choice);
        self.evaluation = Vec::new();
        let error = self.out_of(resource);
        match self.last_builtin.filter(|_| resource == Resource::Heap) {
            Some(builtin) => error.running(builtin),
            None => error,
        }
    }

    fn offer_fault(&mut self, fault: &Fault) -> Option<Step> {
        let is_memory = matches!(fault.formal, Formal::Resource(_));
        let ball = self.ball_of(fault);
        if let Some(step) = self.offer_to_catchers(ball) {
            if is_memory {
                self.give_back_memory();
            }
            return Some(step);
        }
        let hook = self.hook(Functor::new(atoms::ERROR, 2)).filter(|_| !is_memory)?;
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

    fn offer_to_catchers(&mut self, ball: Term) -> Option<Step> {
        let is_query = |choice: &ChoicePoint| choice.alternative() == Continuation::native(&QUERY);
        let choices = self.choice.and_older().take_while(|choice| !is_query(choice));
        // An older marker that has exited did so before any active one was pushed, so undoing the bindings made since
        // an active one never makes it look active.
        let mut catchers = choices.filter(|&choice| is_active(choice, &CATCH)).peekable();
        catchers.peek()?;
        let ball = Record::of(&self.store, ball);
        let (mut undone, mut entry): (Vec<(Address, Term)>, _) = (Vec::new(), self.store.trail_top());
        let found = catchers.find(|choice| {
            // The catcher is matched as it was when `catch/3` was called.
            while entry > choice.mark().trail {
                entry = entry.minus(1);
                let cell = entry.get().address();
                undone.push((cell, cell.get()));
                cell.unbind();
            }
            let catcher = choice.saved().at(1);
            catcher.is_unbound() || self.store.tentatively(|| self.unify(catcher, ball.load(&self.store)))
        });
        // Whatever comes next needs the bindings: `error/2`, the message, or the cleanups on the way to the catcher.
        undone.into_iter().rev().for_each(|(cell, value)| cell.set(value));
        let choice = found?;
        self.unwind_to(choice);
        let (catcher, recovery) = (choice.saved().at(1), choice.saved().at(2));
        self.pop_choice();
        self.unify(catcher, ball.load(&self.store));
        Some(self.call(recovery))
    }
}
