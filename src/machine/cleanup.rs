//! What must be done when a choice point goes, however it goes: by failure, by a cut or by an error.

use std::collections::VecDeque;

use super::{ChoicePoint, Machine, Native, Next, Step, native};
use crate::database::Census;
use crate::term::{Address, Record, Term, atoms};

pub const NO_FLOOR: Address = Address::from_bits(usize::MAX);

pub enum Cleanup {
    /// Runs at once, and must leave the registers and the stack alone.
    Rust(Box<dyn FnOnce(&mut Machine)>),
    /// The goal that the choice point has saved first. A cut cannot call it, so a copy runs before the next call.
    Goal,
}

#[derive(Default)]
pub struct Cleanups {
    /// Oldest first.
    waiting: Vec<(ChoicePoint, Cleanup)>,
    due: VecDeque<Record>,
    /// An error made the goals due. It has found its handler already, so their own errors are dropped.
    pub(super) follow_an_error: bool,
}

impl Cleanups {
    #[inline]
    pub fn are_due(&self) -> bool {
        !self.due.is_empty()
    }

    pub fn report(&self, census: &mut Census) {
        self.due.iter().for_each(|goal| census.record(goal));
    }
}

impl Machine {
    /// Attaches `cleanup` to the newest choice point, which must be a native's.
    pub fn attach_cleanup(&mut self, cleanup: Cleanup) {
        self.cleanups.waiting.push((self.choice, cleanup));
        self.cleanup_floor = self.choice.address();
    }

    /// Takes back the newest cleanup without running it.
    pub fn detach_cleanup(&mut self) -> Option<Cleanup> {
        let (_, cleanup) = self.cleanups.waiting.pop()?;
        self.cleanup_floor = self.cleanups.waiting.last().map_or(NO_FLOOR, |(choice, _)| choice.address());
        Some(cleanup)
    }

    /// The newest choice point that has a cleanup and is newer than `barrier`.
    pub(super) fn cleanup_above(&self, barrier: ChoicePoint) -> Option<ChoicePoint> {
        self.cleanups.waiting.last().map(|&(choice, _)| choice).filter(|&choice| choice < barrier)
    }

    #[cold]
    pub(super) fn release_cleanups(&mut self, barrier: ChoicePoint) {
        while let Some(choice) = self.cleanup_above(barrier) {
            match self.detach_cleanup() {
                Some(Cleanup::Rust(action)) => action(self),
                _ => {
                    self.cleanups.due.push_back(Record::of(&self.store, choice.saved().get()));
                    self.alarm.raise();
                }
            }
        }
    }

    pub fn cleanups_are_due(&self) -> bool {
        self.cleanups.are_due()
    }

    /// Runs the goals that are due, each once, whether or not it succeeds.
    pub(super) fn run_due_cleanups(&mut self) -> Step {
        let goals = std::mem::take(&mut self.cleanups.due);
        let goals = self.store.list(goals.iter().map(|goal| goal.load(&self.store)));
        let follow_an_error = std::mem::take(&mut self.cleanups.follow_an_error);
        self.then(&RUN_EACH, &[goals, Term::small(follow_an_error.into())]);
        Step::Proceed
    }
}

static RUN_EACH: Native = native!(run_each);

fn run_each(machine: &mut Machine, [goals, follow_an_error]: [Term; 2]) -> Next {
    let Some([goal, rest]) = machine.store.arguments_of(goals, atoms::DOT) else { return Ok(Step::Proceed) };
    machine.then(&RUN_EACH, &[rest, follow_an_error]);
    if follow_an_error.small_value() != 0 {
        machine.install_catcher(machine.store.variable(), atoms::TRUE.into());
    }
    Ok(machine.ignore(goal))
}
