//! The open streams, by number. The process's own three have fixed numbers and are never removed.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use super::device::{ByteSource, Sink, is_regular};
use super::input::Input;
use super::output::Output;
use super::window::Window;
use super::{Encoding, Properties, StreamError, StreamResult};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StreamId(usize);

pub(super) const STDIN: StreamId = StreamId(0);
pub(super) const STDOUT: StreamId = StreamId(1);
pub(super) const STDERR: StreamId = StreamId(2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Input,
    Output,
}

/// Who ends the life of a stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    /// The program, with `close/1`.
    Program,
    /// The process, a load or a capture: `close/1` leaves it open.
    System,
}

pub(super) struct Stream {
    /// The name for messages.
    pub name: Rc<str>,
    pub input: Option<Input>,
    pub output: Option<Output>,
    pub owner: Owner,
    pub properties: Properties,
    /// `None` unless the program has chosen one.
    pub encoding: Option<Encoding>,
    pub file_name: Option<Rc<str>>,
    /// What the program has said about its being a terminal. Only `stream_property/2` believes it.
    pub claims_terminal: Option<bool>,
    /// The direction last used. In a file that is open both ways, the buffer of the other one is empty.
    pub direction: Direction,
}

impl Stream {
    pub fn new(name: &str, input: Option<Input>, output: Option<Output>, owner: Owner) -> Self {
        let direction = if input.is_some() { Direction::Input } else { Direction::Output };
        let (properties, encoding, file_name, claims_terminal) = Default::default();
        Self { name: name.into(), input, output, owner, direction, properties, encoding, file_name, claims_terminal }
    }

    pub fn window(&self) -> Option<&Rc<Window>> {
        match &self.output.as_ref()?.sink {
            Sink::Window(window) => Some(window),
            _ => None,
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.input.as_ref().is_some_and(|input| input.source.is_terminal())
            || self.output.as_ref().is_some_and(|output| output.sink.is_terminal())
    }

    /// Applies `operation` to the output, if there is one, and puts the stream's name to a failure.
    #[inline]
    pub fn with_output(&mut self, operation: impl FnOnce(&mut Output) -> io::Result<()>) -> StreamResult<()> {
        self.output.as_mut().map_or(Ok(()), operation).map_err(|cause| StreamError::transfer(&self.name, cause))
    }

    pub fn flush(&mut self) -> StreamResult<()> {
        self.with_output(Output::flush)
    }

    pub fn set_column(&mut self, column: usize) {
        if let Some(output) = &mut self.output {
            output.column = column;
        }
    }

    /// Makes the stream ready for `direction`, at the position that the other direction reached.
    #[inline]
    pub fn turn(&mut self, direction: Direction) -> StreamResult<()> {
        if self.direction == direction { Ok(()) } else { self.reverse(direction) }
    }

    #[cold]
    fn reverse(&mut self, direction: Direction) -> StreamResult<()> {
        match direction {
            Direction::Input if self.input.is_none() => Err(StreamError::OnlyOutput(self.name.to_string()))?,
            Direction::Output if self.output.is_none() => Err(StreamError::OnlyInput(self.name.to_string()))?,
            _ => {}
        }
        if self.regular_file().is_some() {
            let position = self.position()?;
            self.seek(SeekFrom::Start(position))?;
        }
        self.direction = direction;
        Ok(())
    }

    pub fn regular_file(&self) -> Option<Rc<File>> {
        match (&self.input, &self.output) {
            (Some(Input { source: ByteSource::File(file), .. }), _) => Some(file.clone()),
            (None, Some(Output { sink: Sink::File(file), .. })) if is_regular(file) => Some(file.clone()),
            _ => None,
        }
    }

    pub fn position(&mut self) -> StreamResult<u64> {
        match &self.input {
            Some(input) if self.direction == Direction::Input => Ok(input.position()),
            _ => self.seek(SeekFrom::Current(0)),
        }
    }

    pub fn seek(&mut self, place: SeekFrom) -> StreamResult<u64> {
        let file = self.regular_file().ok_or_else(|| StreamError::NotSeekable(self.name.to_string()))?;
        self.flush()?;
        let position = (&*file).seek(place).map_err(|cause| StreamError::transfer(&self.name, cause))?;
        if let Some(input) = &mut self.input {
            input.restart_at(position);
        }
        self.properties.is_past_end = false;
        Ok(position)
    }
}

#[derive(Default)]
pub(super) struct Table(Vec<Option<Stream>>);

impl Table {
    pub fn insert(&mut self, stream: Stream) -> StreamId {
        let index = self.0.iter().position(Option::is_none).unwrap_or_else(|| {
            self.0.push(None);
            self.0.len() - 1
        });
        self.0[index] = Some(stream);
        StreamId(index)
    }

    pub fn remove(&mut self, id: StreamId) -> Stream {
        self.0[id.0].take().expect("a number is forgotten when its stream closes")
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Stream> {
        self.0.iter_mut().flatten()
    }
}

impl Index<StreamId> for Table {
    type Output = Stream;

    #[inline]
    fn index(&self, id: StreamId) -> &Stream {
        self.0[id.0].as_ref().expect("a number is forgotten when its stream closes")
    }
}

impl IndexMut<StreamId> for Table {
    #[inline]
    fn index_mut(&mut self, id: StreamId) -> &mut Stream {
        self.0[id.0].as_mut().expect("a number is forgotten when its stream closes")
    }
}
