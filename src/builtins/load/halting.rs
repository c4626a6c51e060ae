//! The goals of `at_halt/1`, which the shell runs when the session ends.

use std::collections::VecDeque;

use super::files::Owner;
use super::state::{Loads, Stage};
use crate::database::RootSet;
use crate::machine::{Machine, Outcome, State};
use crate::term::{Record, Term};

#[derive(Default)]
struct HaltGoals {
    /// In the order in which they will run, each with the file whose directive has given it.
    waiting: VecDeque<(Record, Owner)>,
    /// They have begun to run. No more are taken then, or a goal that adds itself would never let the session end.
    are_running: bool,
}

impl State for HaltGoals {
    fn report(&self, roots: &mut RootSet) {
        self.waiting.iter().for_each(|(goal, _)| roots.record(goal));
    }
}

/// `at_halt(:Goal)`: the goals of directives run in their order, and all others before them, newest first.
pub fn at_halt(machine: &mut Machine, [goal]: [Term; 1]) -> Outcome {
    let (_, plain) = machine.strip_module(goal, machine.source_module.space)?;
    machine.callable(plain)?;
    let (goal, loads) = (Record::of(&machine.store, goal), machine.state::<Loads>());
    let is_directive = loads.active.last().is_some_and(|load| load.stage != Stage::Initializing);
    let owner = loads.stretch().0.owner;
    match machine.state() {
        HaltGoals { are_running: true, .. } => {}
        HaltGoals { waiting, .. } if is_directive => waiting.push_back((goal, owner)),
        HaltGoals { waiting, .. } => waiting.push_front((goal, None)),
    }
    Ok(true)
}

/// The next goal to run, which is then forgotten.
pub fn take_halt_goal(machine: &mut Machine) -> Option<Term> {
    let goals = machine.state::<HaltGoals>();
    goals.are_running = true;
    goals.waiting.pop_front().map(|(goal, _)| goal.load(&machine.store))
}

/// Drops the goals that the directives of `file` have given.
pub fn forget_goals_of(machine: &mut Machine, file: usize) {
    machine.state::<HaltGoals>().waiting.retain(|&(_, owner)| owner != Some(file));
}
