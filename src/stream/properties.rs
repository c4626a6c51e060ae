//! What ISO Prolog lets a program ask about a stream, and streams that read text in memory.

use std::rc::Rc;

use super::input::Input;
use super::open::is_fresh_name;
use super::table::{Direction, Owner, STDERR, STDIN, STDOUT, Stream, StreamId};
use super::{Mode, Reader, StreamResult, Streams, Writer};

/// What reading does once it has given the end of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EndAction {
    /// It gives the end again.
    #[default]
    EndCode,
    Error,
    /// It tries again, as at a terminal.
    Reset,
}

/// What a stream was opened as. Only a dialect with ISO's streams acts on it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Properties {
    /// `None` for a stream that is no file.
    pub mode: Option<Mode>,
    /// `None` for a stream that takes both bytes and text, as the standard ones do.
    pub is_binary: Option<bool>,
    pub end_action: EndAction,
    /// A read has given the end of the input.
    pub is_past_end: bool,
}

pub struct Description {
    pub properties: Properties,
    pub is_input: bool,
    pub is_output: bool,
    pub is_terminal: bool,
    pub can_reposition: bool,
    pub file_name: Option<Rc<str>>,
    pub aliases: Vec<Rc<str>>,
}

const STANDARD: [(StreamId, &str); 3] = [(STDIN, "user_input"), (STDOUT, "user_output"), (STDERR, "user_error")];

/// Whether this is HU-Prolog's name for a standard stream, which is nothing special to ISO Prolog.
pub fn is_hu_name(name: &str) -> bool {
    matches!(name, "stdin" | "stdout" | "stderr")
}

impl Streams {
    /// One name for each open stream that has one: the standard streams, and then the others from the oldest on.
    pub fn open_names(&self) -> Vec<Rc<str>> {
        let is_own_name = |&(name, &id): &(&Rc<str>, &StreamId)| is_fresh_name(name) || self.table[id].name == *name;
        let mut names: Vec<&Rc<str>> = self.by_name.iter().filter(is_own_name).map(|(name, _)| name).collect();
        names.sort_by_key(|name| (name.len(), *name));
        STANDARD.iter().map(|&(_, name)| name.into()).chain(names.into_iter().cloned()).collect()
    }

    pub fn describe(&self, name: &str) -> StreamResult<Description> {
        let id = self.find_open(name, Direction::Input)?;
        let (stream, standard) = (&self.table[id], STANDARD.iter().find(|&&(known, _)| known == id));
        let is_alias =
            |&(name, &known): &(&Rc<str>, &StreamId)| known == id && !is_fresh_name(name) && *name != stream.name;
        let mut aliases: Vec<Rc<str>> = self.by_name.iter().filter(is_alias).map(|(name, _)| name.clone()).collect();
        aliases.extend(standard.map(|&(_, name)| name.into()));
        aliases.sort();
        Ok(Description {
            properties: match id {
                STDIN => Properties { end_action: EndAction::Reset, ..stream.properties },
                _ => stream.properties,
            },
            is_input: stream.input.is_some(),
            is_output: stream.output.is_some(),
            is_terminal: stream.is_terminal(),
            can_reposition: standard.is_none() && stream.regular_file().is_some(),
            file_name: stream.properties.mode.map(|_| stream.name.clone()),
            aliases,
        })
    }

    /// Opens `text` for reading, and returns the fresh name of the stream.
    pub fn open_text(&mut self, text: &str) -> Rc<str> {
        let name = self.fresh_name();
        let id = self.table.insert(Stream::new(&name, Some(Input::of_text(text)), None, Owner::Program));
        self.by_name.insert(name.clone(), id);
        name
    }
}

impl Reader<'_> {
    #[inline]
    pub fn properties(&self) -> Properties {
        self.streams.table[self.id].properties
    }

    /// Notes that a program has been given the end of the input.
    #[cold]
    pub fn pass_end(&mut self) {
        self.streams.table[self.id].properties.is_past_end = self.id != STDIN;
    }
}

impl Writer<'_> {
    #[inline]
    pub fn properties(&self) -> Properties {
        self.streams.table[self.id].properties
    }
}
