//! What ISO Prolog lets a program ask about a stream, and streams that read text in memory.

use std::os::fd::{AsRawFd, RawFd};
use std::rc::Rc;

use super::input::Input;
use super::open::is_fresh_name;
use super::output::Output;
use super::table::{Direction, Owner, STDERR, STDIN, STDOUT, Stream, StreamId};
use super::{Assignment, Buffering, Encoding, Mode, Reader, StreamResult, Streams, Writer};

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
    pub descriptor: Option<RawFd>,
    pub encoding: Encoding,
    pub buffering: Buffering,
    pub writes_returns: bool,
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
        // A standard name that `set_stream/2` has led elsewhere would list that stream twice.
        let is_own =
            |id: StreamId| self.redirections.iter().all(|&(name, to)| to == id || *self.table[id].name != *name);
        STANDARD
            .iter()
            .filter(|&&(id, _)| is_own(id))
            .map(|&(_, name)| name.into())
            .chain(names.into_iter().cloned())
            .collect()
    }

    /// Whether `name` can be used as a stream without opening anything.
    pub fn is_stream(&self, name: &str) -> bool {
        self.names.is_standard(name) || self.find_open(name, Direction::Input).is_ok()
    }

    pub fn describe(&self, name: &str) -> StreamResult<Description> {
        let id = self.find_open(name, Direction::Input)?;
        let (stream, standard) = (&self.table[id], STANDARD.iter().find(|&&(known, _)| known == id));
        let is_alias =
            |&(name, &known): &(&Rc<str>, &StreamId)| known == id && !is_fresh_name(name) && *name != stream.name;
        let mut aliases: Vec<Rc<str>> = self.by_name.iter().filter(is_alias).map(|(name, _)| name.clone()).collect();
        let leads_here = |name: &&str| self.find_open(name, Direction::Input).is_ok_and(|found| found == id);
        aliases.extend(STANDARD.iter().map(|&(_, name)| name).filter(leads_here).map(Rc::from));
        // A further name for a standard stream is an assignment.
        let own = Assignment::Name(stream.name.to_string());
        let assigned = self.names.assignments.iter().filter(|&(name, target)| {
            standard.is_some() && *target == own && !is_fresh_name(name) && !self.names.is_standard(name)
        });
        aliases.extend(assigned.map(|(name, _)| name.as_str().into()));
        aliases.sort();
        let is_decoded = stream.input.is_some() || self.is_bytewise();
        Ok(Description {
            properties: stream.properties,
            is_input: stream.input.is_some(),
            is_output: stream.output.is_some(),
            is_terminal: stream.claims_terminal.unwrap_or_else(|| stream.is_terminal()),
            can_reposition: standard.is_none() && stream.regular_file().is_some(),
            file_name: stream.file_name.clone(),
            descriptor: STANDARD
                .iter()
                .position(|&(known, _)| known == id)
                .map_or_else(|| stream.regular_file().map(|file| file.as_raw_fd()), |number| Some(number as RawFd)),
            encoding: stream.encoding.unwrap_or(if is_decoded { self.encoding } else { Encoding::Utf8 }),
            buffering: stream.output.as_ref().map_or(Buffering::WhenFull, Output::buffering),
            writes_returns: stream.output.as_ref().is_some_and(Output::writes_returns),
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
