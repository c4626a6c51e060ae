//! Stream names: the standard ones, and the chains that `assign/2` makes.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::table::{Direction, STDERR, STDIN, STDOUT, StreamId};
use super::{StreamError, StreamResult, WindowSpec};
use crate::dialect::Policies;

/// What a name is assigned to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Assignment {
    /// Another stream or a file.
    Name(String),
    /// A window, which appears when the name is used.
    Window(WindowSpec),
}

/// Where a chain of assignments ends.
pub(super) enum Target {
    Process(StreamId),
    /// A file, or a stream that was given this name when it was opened.
    Named(Rc<str>),
    /// A window, known by the last name of the chain.
    Window(Rc<str>, WindowSpec),
}

pub(super) struct Names {
    pub assignments: FxHashMap<String, Assignment>,
    pub policies: &'static Policies,
}

impl Names {
    /// The standard name that `name` stands for when it is not assigned.
    pub fn default_of(&self, name: &str, direction: Direction) -> Option<&'static str> {
        Some(match name {
            "user" if direction == Direction::Input => "stdin",
            "user" | "stdtrace" | "stdhelp" => "stdout",
            "stdwarn" => self.policies.warning_stream,
            _ if !self.policies.has_library => return None,
            "user_input" => "stdin",
            "user_output" => "stdout",
            "user_error" => "stderr",
            _ => return None,
        })
    }

    pub fn is_standard(&self, name: &str) -> bool {
        matches!(name, "stdin" | "stdout" | "stderr") || self.default_of(name, Direction::Output).is_some()
    }

    /// Follows the assignments from `start`.
    pub fn resolve(&self, start: &str, direction: Direction) -> StreamResult<Target> {
        let mut name = start;
        let mut has_defaulted = false;
        // Each assignment is passed at most twice: before and after the step from a standard name to its default.
        for _ in 0..2 * self.assignments.len() + 2 {
            match (self.assignments.get(name), self.default_of(name, direction)) {
                (Some(Assignment::Name(next)), _) => name = next,
                (Some(Assignment::Window(spec)), _) => return Ok(Target::Window(name.into(), spec.clone())),
                (None, Some(default)) if !has_defaulted => (name, has_defaulted) = (default, true),
                // `assign(stdout, user)` is no cycle of the program's making: it means the process's output.
                (None, default) => return Ok(unassigned(default.unwrap_or(name))),
            }
        }
        Err(StreamError::Cycle(start.into()).into())
    }

    /// Undoes the assignment that makes the standard name `name` lead elsewhere.
    pub fn reset(&mut self, name: &str, direction: Direction) {
        if self.assignments.remove(name).is_none()
            && let Some(default) = self.default_of(name, direction)
        {
            self.assignments.remove(default);
        }
    }
}

fn unassigned(name: &str) -> Target {
    // Opening the device files again would put a second buffer in front of the same descriptor.
    match name {
        "stdin" | "/dev/stdin" => Target::Process(STDIN),
        "stdout" | "/dev/stdout" => Target::Process(STDOUT),
        "stderr" | "/dev/stderr" => Target::Process(STDERR),
        _ => Target::Named(name.into()),
    }
}
