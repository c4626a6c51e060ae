//! Choosing streams: the current input and output, streams by name, and assignments.

use std::rc::Rc;

use super::names::Target;
use super::table::{Direction, StreamId};
use super::{Assignment, Mode, Reader, StreamError, StreamResult, Streams, Writer};

/// A choice of current input or output.
#[derive(Clone)]
pub struct Selection {
    /// The name as it was given.
    pub(super) name: Rc<str>,
    /// `None` until the name is used. A standard name is looked up again after each assignment.
    pub(super) id: Option<StreamId>,
}

impl Selection {
    pub(super) fn unresolved(name: &str) -> Self {
        Self { name: name.into(), id: None }
    }
}

impl Direction {
    fn standard_name(self) -> &'static str {
        if self == Self::Input { "stdin" } else { "stdout" }
    }

    fn mode(self) -> Mode {
        if self == Self::Input { Mode::Read } else { Mode::Write }
    }
}

impl Streams {
    /// The current input. Fails only if `stdin` is assigned to something that cannot be read.
    #[inline]
    pub fn input(&mut self) -> StreamResult<Reader<'_>> {
        let id = self.current(Direction::Input)?;
        Ok(Reader { streams: self, id })
    }

    /// The current output. Fails only if a standard name is assigned to something that cannot be written.
    #[inline]
    pub fn output(&mut self) -> StreamResult<Writer<'_>> {
        let id = self.current(Direction::Output)?;
        Ok(Writer { streams: self, id })
    }

    /// The open input `name`. What a standard name is assigned to is opened on demand.
    pub fn input_named(&mut self, name: &str) -> StreamResult<Reader<'_>> {
        let id = self.named(name, Direction::Input)?;
        Ok(Reader { streams: self, id })
    }

    /// The open output `name`. What a standard name is assigned to is opened on demand.
    pub fn output_named(&mut self, name: &str) -> StreamResult<Writer<'_>> {
        let id = self.named(name, Direction::Output)?;
        // A message comes to the front, and the prompt that follows it must not hide it again.
        if matches!(name, "stderr" | "stdwarn" | "stdtrace" | "stdhelp" | "user_error") {
            self.raise(id)?;
        }
        Ok(Writer { streams: self, id })
    }

    #[inline]
    pub(super) fn selection(&mut self, direction: Direction) -> &mut Selection {
        if direction == Direction::Input { &mut self.current_input } else { &mut self.current_output }
    }

    #[inline]
    fn current(&mut self, direction: Direction) -> StreamResult<StreamId> {
        let Some(id) = self.selection(direction).id else { return self.resolve_current(direction) };
        self.table[id].turn(direction)?;
        Ok(id)
    }

    #[cold]
    fn resolve_current(&mut self, direction: Direction) -> StreamResult<StreamId> {
        let name = self.selection(direction).name.clone();
        let id = self.named(&name, direction)?;
        self.selection(direction).id = Some(id);
        Ok(id)
    }

    fn named(&mut self, name: &str, direction: Direction) -> StreamResult<StreamId> {
        if !self.names.is_standard(name) {
            let id = self.find_open(name, direction)?;
            return self.table[id].turn(direction).map(|()| id);
        }
        let result = self.open_standard(name, direction).and_then(|id| self.table[id].turn(direction).map(|()| id));
        // A standard name that leads nowhere would silence the top level for good, so it goes back to the process.
        let is_for_input = matches!(name, "stdin" | "user_input");
        if result.is_err() && (name == "user" || is_for_input == (direction == Direction::Input)) {
            self.names.reset(name, direction);
        }
        result
    }

    /// The system opens the window of a standard name when it has a prompt or a message to show. An error would take
    /// the place of that, so a window that is too large for the screen is cut down instead.
    fn open_standard(&mut self, name: &str, direction: Direction) -> StreamResult<StreamId> {
        match self.names.resolve(name, direction)? {
            Target::Window(window, spec)
                if self.names.policies.windows_adapt && !self.windows.contains_key(&window) =>
            {
                self.open_target(Target::Window(window, spec.fitted(super::terminal_size())), direction.mode())
            }
            target => self.find(&target).map_or_else(|| self.open_target(target, direction.mode()), Ok),
        }
    }

    pub(super) fn open_for(&mut self, name: &str, direction: Direction) -> StreamResult<StreamId> {
        let target = self.names.resolve(name, direction)?;
        self.find(&target).map_or_else(|| self.open_target(target, direction.mode()), Ok)
    }

    pub(super) fn find(&self, target: &Target) -> Option<StreamId> {
        match target {
            Target::Process(id) => Some(*id),
            Target::Named(name) => self.by_name.get(name).copied().or_else(|| {
                // A load of `data.pl` under the name `data` is not the file `data`.
                self.find_load(name).filter(|&id| self.table[id].name == *name)
            }),
            Target::Window(name, _) => self.windows.get(name).copied(),
        }
    }

    /// The open stream that `name` leads to. A file that is being loaded comes before one that the program opened.
    fn lookup(&self, name: &str, direction: Direction) -> StreamResult<Option<StreamId>> {
        let load = self.find_load(name).filter(|_| direction == Direction::Input);
        Ok(if load.is_some() { load } else { self.find(&self.names.resolve(name, direction)?) })
    }

    pub(super) fn find_open(&self, name: &str, direction: Direction) -> StreamResult<StreamId> {
        let found = self.lookup(name, direction)?.or_else(|| self.selected(self.current_meant_by(name)?));
        Ok(found.ok_or_else(|| StreamError::NotOpen(name.into()))?)
    }

    /// `current_input` and `current_output` are aliases of the current streams, unless a program has a use for them.
    fn current_meant_by(&self, name: &str) -> Option<Direction> {
        let direction = match name {
            "current_input" => Direction::Input,
            "current_output" => Direction::Output,
            _ => return None,
        };
        let is_taken = self.by_name.contains_key(name) || self.names.assignments.contains_key(name);
        (self.names.policies.has_library && !is_taken).then_some(direction)
    }

    /// For `current_input` and `current_output`, the name of that stream. Any other name stands for itself.
    pub fn name_meant_by<'a>(&'a self, name: &'a str) -> &'a str {
        match self.current_meant_by(name) {
            Some(Direction::Input) => self.seeing(),
            Some(Direction::Output) => self.telling(),
            None => name,
        }
    }

    /// Whether `name` is a standard name or leads to an open stream.
    pub fn is_open(&self, name: &str) -> bool {
        self.names.is_standard(name) || matches!(self.lookup(name, Direction::Input), Ok(Some(_)))
    }

    pub(super) fn raise(&mut self, id: StreamId) -> StreamResult<()> {
        let stream = &self.table[id];
        stream
            .window()
            .map_or(Ok(()), |window| window.raise())
            .map_err(|cause| StreamError::transfer(&stream.name, cause))
    }

    /// `see/1`: makes `name` the current input, and opens it if need be. For `set_input/1`, check
    /// [`Self::input_named`] first.
    pub fn see(&mut self, name: &str) -> StreamResult<()> {
        self.select(name, Direction::Input)
    }

    /// `tell/1`: makes `name` the current output, and creates or truncates it if it is not open. For
    /// `set_output/1`, check [`Self::output_named`] first.
    pub fn tell(&mut self, name: &str) -> StreamResult<()> {
        self.select(name, Direction::Output)
    }

    fn select(&mut self, name: &str, direction: Direction) -> StreamResult<()> {
        let id = self.lookup(name, direction)?.map_or_else(|| self.open_for(name, direction), Ok)?;
        if self.table[id].window().is_none() {
            match direction {
                Direction::Input if self.selected(Direction::Output) == Some(id) => {
                    Err(StreamError::IsCurrentOutput(name.into()))?;
                }
                Direction::Output if self.selected(Direction::Input) == Some(id) => {
                    Err(StreamError::IsCurrentInput(name.into()))?;
                }
                _ => {}
            }
        }
        self.table[id].turn(direction)?;
        let name = if name == "user" { direction.standard_name() } else { name };
        *self.selection(direction) = Selection { name: name.into(), id: Some(id) };
        self.raise(id)
    }

    /// The current stream, if it is open.
    pub(super) fn selected(&self, direction: Direction) -> Option<StreamId> {
        let selection = if direction == Direction::Input { &self.current_input } else { &self.current_output };
        selection.id.or_else(|| self.lookup(&selection.name, direction).ok()?)
    }

    pub(super) fn deselect(&mut self, direction: Direction) {
        *self.selection(direction) = Selection::unresolved(direction.standard_name());
    }

    /// `seeing/1`: the name of the current input, as it was given.
    pub fn seeing(&self) -> &str {
        &self.current_input.name
    }

    /// `telling/1`: the name of the current output, as it was given.
    pub fn telling(&self) -> &str {
        &self.current_output.name
    }

    /// Makes `stdin` and `stdout` current, as before a prompt. Files stay open and no window is raised. The prompts
    /// that a program has set end here, so that the top level's reading does not show them.
    pub fn reset_current(&mut self) {
        *self.program_prompts() = Default::default();
        self.deselect(Direction::Input);
        self.deselect(Direction::Output);
    }

    /// The current input, for [`Self::restore_input`].
    pub fn save_input(&self) -> Selection {
        self.current_input.clone()
    }

    /// Makes a saved input current again, or `stdin` if it has been closed since.
    pub fn restore_input(&mut self, saved: Selection) {
        self.restore(saved, Direction::Input);
    }

    pub(super) fn restore(&mut self, mut saved: Selection, direction: Direction) {
        // The saved number may belong to another stream by now, so only the name counts.
        saved.id = None;
        if !self.names.is_standard(&saved.name) {
            saved.id = self.named(&saved.name, direction).ok();
            if saved.id.is_none() {
                return self.deselect(direction);
            }
        }
        *self.selection(direction) = saved;
    }

    /// `assign/2`. A name assigned to itself is free again. A cycle shows only when the name is used.
    /// A window that was open under `name` is closed, unless its description stays the same.
    pub fn assign(&mut self, name: &str, assignment: Assignment) -> StreamResult<()> {
        if self.assignment(name) == assignment {
            return Ok(());
        }
        let is_deferred = self.names.policies.assignment_waits_for_switch;
        for direction in [Direction::Input, Direction::Output].into_iter().filter(|_| is_deferred) {
            self.selection(direction).id = self.selected(direction);
        }
        match assignment {
            Assignment::Name(target) if target == name => self.names.assignments.remove(name),
            _ => self.names.assignments.insert(name.into(), assignment),
        };
        for selection in [&mut self.current_input, &mut self.current_output] {
            if self.names.is_standard(&selection.name) && !is_deferred {
                selection.id = None;
            }
        }
        self.windows.get(name).copied().map_or(Ok(()), |id| self.close_stream(id))
    }

    /// What `name` is assigned to: itself, if nothing else.
    pub fn assignment(&self, name: &str) -> Assignment {
        self.names.assignments.get(name).cloned().unwrap_or_else(|| Assignment::Name(name.into()))
    }

    /// What `assign/2` reports for `name`.
    pub fn reported_assignment(&self, name: &str) -> Assignment {
        let is_reported = self.names.policies.reports_standard_assignments && name != "user";
        match self.names.default_of(name, Direction::Output) {
            Some(default) if is_reported && !self.names.assignments.contains_key(name) => {
                Assignment::Name(default.into())
            }
            _ => self.assignment(name),
        }
    }

    /// `isatty/1`.
    pub fn is_terminal(&self, name: &str) -> StreamResult<bool> {
        Ok(self.table[self.find_open(name, Direction::Input)?].is_terminal())
    }
}
