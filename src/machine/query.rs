//! Opening, ending and closing a query. A query stands on a choice point of its own, its *base*, until it is closed.

use super::cleanup::Occasion;
use super::{ChoicePoint, Continuation, Machine, Native, Next, State, Step, Stop, native};
use crate::database::RootSet;
use crate::term::{Record, Term, atoms};

static BASE: Native = native!(failed);
static SUCCEEDED: Native = native!(succeeded);
static END: Native = native!(end);

pub(super) fn is_base(choice: ChoicePoint) -> bool {
    choice.alternative() == Continuation::native(&BASE)
}

fn failed(machine: &mut Machine, [answer]: [Term; 1]) -> Next {
    // Backtracking has removed the base, but the query stays open until it is closed.
    machine.otherwise(&BASE, &[answer]);
    Ok(Step::Stop(Box::new(Stop::Failed)))
}

fn succeeded(_: &mut Machine, []: [Term; 0]) -> Next {
    Ok(Step::Stop(Box::new(Stop::Succeeded)))
}

/// How the query ends once its cleanups have run.
#[derive(Default)]
struct Ending(Option<Stop>);

impl Ending {
    fn ball(&self) -> Option<&Record> {
        if let Some(Stop::Error(report)) = &self.0 { report.ball.as_ref() } else { None }
    }
}

impl State for Ending {
    fn report(&self, roots: &mut RootSet) {
        self.ball().into_iter().for_each(|ball| roots.record(ball));
    }
}

fn end(machine: &mut Machine, [base]: [Term; 1]) -> Next {
    Ok(machine.unwind_query(ChoicePoint::from_term(base)))
}

impl Machine {
    /// Opens a query, and returns its base and its first step. Each solution stops the machine; `Step::Fail` asks for
    /// the next. `answer` is kept up to date as the first saved cell of the base.
    pub fn open_query(&mut self, goal: Term, answer: Term) -> (ChoicePoint, Step) {
        self.forget_warnings();
        self.note_goal(goal);
        self.otherwise(&BASE, &[answer]);
        let base = self.choice;
        self.then(&SUCCEEDED, &[]);
        (base, self.call(goal))
    }

    /// The step that cuts the open query's choices, with their cleanups, and stops.
    pub fn abandon_query(&mut self) -> Step {
        let base = self.query_base();
        self.state::<Ending>().0 = Some(Stop::Failed);
        self.then(&END, &[base.term()]);
        self.cut(base)
    }

    /// The step that unwinds the open query, with its cleanups, and stops like this.
    pub(super) fn end_query(&mut self, stop: Stop) -> Step {
        self.state::<Ending>().0 = Some(stop);
        self.unwind_query(self.query_base())
    }

    fn unwind_query(&mut self, base: ChoicePoint) -> Step {
        let Some(goal) = self.unwind_towards(base) else {
            return Step::Stop(Box::new(self.state::<Ending>().0.take().unwrap_or(Stop::Failed)));
        };
        self.then(&END, &[base.term()]);
        let ball = self.state::<Ending>().ball().cloned();
        self.run_cleanup(goal, Occasion::Error(ball.map_or(atoms::ABORTED.into(), |ball| ball.load(&self.store))))
    }

    /// Removes all that is left of a query that has stopped for good, and gives back the memory of a large one.
    pub fn close_query(&mut self) {
        let cleanup = self.unwind_towards(self.query_base());
        debug_assert!(cleanup.is_none(), "a query runs its cleanups before it stops for good");
        self.pop_choice();
        if self.choice.previous().address().is_null() {
            self.store.reset(self.choice.mark());
        }
        self.give_back_memory();
    }

    fn query_base(&self) -> ChoicePoint {
        self.choice.and_older().find(|&choice| is_base(choice)).expect("the machine runs only within a query")
    }
}
