//! Loads and captures: private streams that are current for a while, and nest.
//!
//! Each kind is a stack. A program can switch away from such a stream and back to it by name, but cannot close it.
//! Whoever catches an error cuts the stacks back to the depths it noted.

use std::path::{Path, PathBuf};

use super::device::Sink;
use super::input::Input;
use super::names::Target;
use super::output::Output;
use super::table::{Direction, Owner, Stream, StreamId};
use super::{Encoding, Mode, Selection, StreamResult, Streams};

pub(super) struct Nested {
    /// Has no number if it is a standard stream or a window, which the load only borrows.
    own: Selection,
    outer: Selection,
    /// The load opened the window it reads, and closes it again.
    closes_window: bool,
    /// The outer input is current, while a directive runs.
    is_suspended: bool,
}

impl Streams {
    /// The file that `name` leads to through its assignments. `None` for a standard stream or a window.
    pub fn file_of(&self, name: &str) -> StreamResult<Option<PathBuf>> {
        Ok(match self.names.resolve(name, Direction::Input)? {
            Target::Named(file) if !self.names.is_standard(name) => Some(self.path(&file)),
            _ => None,
        })
    }

    /// Opens the file at `path` privately, and makes it the current input under `name`.
    pub fn begin_load(&mut self, name: &str, path: &Path) -> StreamResult<()> {
        let stream = self.file_stream(&path.to_string_lossy(), path, Mode::Read, None)?;
        self.push_load(name, Stream { owner: Owner::System, ..stream });
        Ok(())
    }

    /// Makes `text` the current input under `name`. It is never echoed or logged.
    pub fn begin_load_text(&mut self, name: &str, text: &str) {
        self.push_load(name, Stream::new(name, Some(Input::of_text(text)), None, Owner::System));
    }

    /// Starts a load from a name for which [`Self::file_of`] gives `None`, such as `user` or a window.
    pub fn begin_load_stream(&mut self, name: &str) -> StreamResult<()> {
        let (outer, closes_window) = (self.save_input(), !self.is_open(name));
        self.see(name)?;
        self.loads.push(Nested {
            own: Selection::unresolved(self.seeing()),
            outer,
            closes_window,
            is_suspended: false,
        });
        Ok(())
    }

    fn push_load(&mut self, name: &str, stream: Stream) {
        let own = Selection { name: name.into(), id: Some(self.table.insert(stream)) };
        let outer = std::mem::replace(&mut self.current_input, own.clone());
        self.loads.push(Nested { own, outer, closes_window: false, is_suspended: false });
    }

    /// The names of the files and texts that are being read by loads, outermost first.
    pub fn files_being_loaded(&self) -> impl Iterator<Item = &str> {
        self.loads.iter().filter_map(|load| Some(&*self.table[load.own.id?].name))
    }

    pub(super) fn find_load(&self, name: &str) -> Option<StreamId> {
        self.loads.iter().rev().find(|load| *load.own.name == *name)?.own.id
    }

    /// Makes the input current that was so before the innermost load, until that is resumed.
    pub fn suspend_load(&mut self) {
        if let Some(load) = self.loads.last_mut().filter(|load| !load.is_suspended) {
            load.is_suspended = true;
            let outer = load.outer.clone();
            self.restore_input(outer);
        }
    }

    /// Makes the innermost load the current input again, whatever a directive did.
    pub fn resume_load(&mut self) {
        if let Some(load) = self.loads.last_mut().filter(|load| load.is_suspended) {
            (load.outer, load.is_suspended) = (self.current_input.clone(), false);
        }
        match self.loads.last().map(|load| load.own.clone()) {
            Some(own) if own.id.is_some() => self.current_input = own,
            Some(own) => self.restore_input(own),
            None => {}
        }
    }

    /// Reads the rest of the innermost load in this encoding, if it is a file.
    pub fn set_load_encoding(&mut self, encoding: Encoding) {
        let id = self.loads.last().and_then(|load| load.own.id);
        id.and_then(|id| self.table[id].input.as_mut()).into_iter().for_each(|input| input.set_encoding(encoding));
    }

    /// Ends the innermost load, and restores the input that was current before it.
    pub fn end_load(&mut self) {
        let Some(load) = self.loads.pop() else { return };
        let window = load.closes_window.then(|| self.find_open(&load.own.name, Direction::Input).ok()).flatten();
        if let Some(id) = load.own.id.or(window.filter(|&id| self.table[id].window().is_some())) {
            self.remove(id);
        }
        self.restore_input(load.outer);
    }

    /// How many loads are under way.
    pub fn load_depth(&self) -> usize {
        self.loads.len()
    }

    /// Ends loads until `depth` are left.
    pub fn unwind_loads(&mut self, depth: usize) {
        while self.loads.len() > depth {
            self.end_load();
        }
    }

    /// Makes a buffer in memory the current output, under a fresh name.
    pub fn begin_capture(&mut self) {
        let name = self.fresh_name();
        let output = Output::new(Sink::Memory, Encoding::Utf8);
        let id = self.table.insert(Stream::new(&name, None, Some(output), Owner::System));
        self.by_name.insert(name.clone(), id);
        let own = Selection { name, id: Some(id) };
        let outer = std::mem::replace(&mut self.current_output, own.clone());
        self.captures.push(Nested { own, outer, closes_window: false, is_suspended: false });
    }

    /// Ends the innermost capture, restores the output that was current before it, and returns the text.
    pub fn end_capture(&mut self) -> String {
        let Some(capture) = self.captures.pop() else { return String::new() };
        let output = capture.own.id.and_then(|id| self.remove(id).output);
        self.restore(capture.outer, Direction::Output);
        output.map(|mut output| output.take_text()).unwrap_or_default()
    }

    /// How many captures are under way.
    pub fn capture_depth(&self) -> usize {
        self.captures.len()
    }

    /// Ends captures, and drops their text, until `depth` are left.
    pub fn unwind_captures(&mut self, depth: usize) {
        while self.captures.len() > depth {
            self.end_capture();
        }
    }
}
