//! Queries on the machine's own terms, which the public API and the shell's top level are both built on.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::{Engine, Error, run};
use crate::machine::{self, ChoicePoint, Machine, Step};
use crate::term::{Term, atoms, until_exhausted};

/// An open query. It must be given to [`Engine::close`] before an older one is used again.
pub struct Query {
    base: ChoicePoint,
    /// The step that leads to the next solution, while there may be one.
    next: Option<Step>,
    names: Vec<String>,
}

impl Query {
    /// The query's named variables. Their terms are valid until the machine runs again.
    pub fn bindings(&self, machine: &Machine) -> Vec<(&str, Term)> {
        let values = machine.store.elements(self.base.saved().get()).unwrap_or_default();
        self.names.iter().map(String::as_str).zip(values).collect()
    }

    /// Whether the solution that it has just found may be followed by another.
    pub fn has_choices(&self, machine: &mut Machine) -> bool {
        !crate::interpreter::choices::are_exhausted(machine, self.base)
    }

    pub fn has_variables(&self) -> bool {
        !self.names.is_empty()
    }
}

/// The named variables of the term that was read last.
pub(super) fn variables_read(machine: &Machine) -> Vec<(String, Term)> {
    machine.reader.variables().map(|(name, variable, _)| (name.to_owned(), variable)).collect()
}

impl Engine {
    /// Does something with the machine that calls no Prolog. An error, or memory that runs out, is reported as it
    /// would be by a query, and leaves an open query as it was.
    pub(crate) fn attempt<T>(&mut self, work: impl FnOnce(&mut Machine) -> machine::Result<T>) -> Result<T, Error> {
        let machine = &mut *self.machine;
        let mark = machine.store.mark();
        let failure = match until_exhausted(|| work(machine)) {
            Ok(Ok(value)) => return Ok(value),
            Ok(Err(error)) => Ok(error),
            Err(resource) => {
                machine.store.reset(mark);
                Err(resource)
            }
        };
        machine.open_query(atoms::TRUE.into(), Term::NIL);
        let step = failure.map_or_else(|resource| machine.recover(resource), Step::Raise);
        let stop = run(machine, step);
        let outcome = Error::check(machine, stop);
        machine.close_query();
        // Only `fileerrors(off)` makes an error fail, and that asks for silence.
        Err(outcome.err().unwrap_or(Error::Restarted))
    }

    pub(crate) fn open(&mut self, goal: Term, variables: Vec<(String, Term)>) -> Result<Query, Error> {
        let (names, values): (Vec<_>, Vec<_>) = variables.into_iter().unzip();
        let (base, step) = self.attempt(|machine| Ok(machine.open_query(goal, machine.store.list(values))))?;
        Ok(Query { base, next: Some(step), names })
    }

    /// Opens the term that was read last as a query.
    pub(crate) fn open_as_read(&mut self, goal: Term) -> Result<Query, Error> {
        self.open(goal, variables_read(&self.machine))
    }

    /// The embedding program's code may panic under the machine: a predicate in Rust, a reader or a writer. That ends
    /// the query as an abort would, with its cleanups, and the panic goes on when the query has been closed.
    fn run_from(&mut self, mut step: Step) -> Result<bool, Error> {
        loop {
            match catch_unwind(AssertUnwindSafe(|| run(&mut self.machine, step))) {
                Ok(stop) => return Error::check(&self.machine, stop),
                Err(panic) => _ = self.panic.get_or_insert(panic),
            }
            step = Step::Raise(machine::Error::abort());
        }
    }

    /// Looks for the next solution.
    pub(crate) fn advance(&mut self, query: &mut Query) -> Result<bool, Error> {
        let Some(step) = query.next.take() else { return Ok(false) };
        let found = self.run_from(step)?;
        query.next = found.then_some(Step::Fail);
        Ok(found)
    }

    /// Drops the query's other solutions, which may run cleanup goals.
    pub(crate) fn close(&mut self, query: Query) -> Result<(), Error> {
        let outcome = query.next.map(|_| {
            let step = self.machine.abandon_query();
            self.run_from(step)
        });
        self.machine.close_query();
        // A second panic, from a destructor while the first unwinds, would abort the process.
        if let Some(panic) = self.panic.take().filter(|_| !std::thread::panicking()) {
            resume_unwind(panic);
        }
        outcome.transpose().map(drop)
    }

    /// Gives `show` the goals that still wait for the variables of the solution that `query` stands at, and
    /// `undefined` if that is all it is. Finding them may run the program's hooks, so it takes a query of its own,
    /// whose bindings are undone afterwards.
    pub(crate) fn with_residual_goals<T>(
        &mut self,
        query: &Query,
        show: impl FnOnce(&mut Machine, &[Term]) -> machine::Result<T>,
    ) -> Result<T, Error> {
        let undefined = self.machine.has_delays().then_some(atoms::UNDEFINED.into());
        if !self.machine.has_attributes() {
            return self.attempt(|machine| show(machine, undefined.as_slice()));
        }
        let (goal, goals) = self.attempt(|machine| {
            let [name, style] = ["$residual_goals", "plain"].map(|name| machine.store.atoms.intern_original(name));
            let goals = machine.store.variable();
            Ok((machine.store.compound(name, &[query.base.saved().get(), style.into(), goals]), goals))
        })?;
        let mut inner = self.open(goal, vec![(String::new(), goals)])?;
        let shown = self.advance(&mut inner).and_then(|is_found| {
            self.attempt(|machine| {
                let goals = inner.bindings(machine).first().filter(|_| is_found).map(|&(_, goals)| goals);
                let mut goals = goals.and_then(|goals| machine.store.elements(goals).ok()).unwrap_or_default();
                goals.extend(undefined);
                show(machine, &goals)
            })
        });
        self.close(inner).and(shown)
    }

    /// Runs the goal that `build` makes for its first solution.
    pub(crate) fn once(&mut self, build: impl FnOnce(&mut Machine) -> machine::Result<Term>) -> Result<bool, Error> {
        let goal = self.attempt(build)?;
        let mut query = self.open(goal, Vec::new())?;
        let outcome = self.advance(&mut query);
        let closed = self.close(query);
        outcome.and_then(|found| closed.map(|()| found))
    }
}
