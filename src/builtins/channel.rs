//! Which stream a built-in uses, and the rows that give one function its three forms.
//!
//! A function such as `fn nl(machine, channel, []: [Term; 0])` serves `nl/0` through [`current!`], `ttynl/0` through
//! [`tty!`] and `nl/1` through [`stream_first!`].

use crate::error_number::ErrorNumber;
use crate::machine::{Error, Formal, Machine, Outcome, Result, State};
use crate::stream::{EndAction, Properties, Reader, StreamError, Writer, is_hu_name};
use crate::term::{Atom, Term};

#[derive(Clone, Copy)]
pub enum Channel {
    /// The current input or output.
    Current,
    /// `stdin` or `stdout`, whatever is current.
    Standard,
    Named(Atom),
}

/// The most bytes that go to a terminal without a look for Ctrl-C.
const PIECE: usize = 1 << 12;

/// What a built-in transfers.
#[derive(Clone, Copy)]
pub enum Content {
    Text,
    Bytes,
    /// Nothing: it only looks at the stream, or flushes it.
    Either,
}

/// The text that is being put together for output. It is kept so that writing allocates nothing.
#[derive(Default)]
struct Draft(String);

impl State for Draft {}

impl Draft {
    /// A larger buffer is given back to the system after use.
    const KEPT: usize = 1 << 16;
}

impl Channel {
    pub fn named(machine: &Machine, stream: Term) -> Result<Channel> {
        match stream.as_atom() {
            Some(name) if machine.policies().has_iso_streams => match machine.store.atoms.text(name) {
                text if is_hu_name(text) => Err(Box::new(StreamError::NotOpen(text.into())).into()),
                _ => Ok(Channel::Named(name)),
            },
            Some(name) => Ok(Channel::Named(name)),
            None if stream.is_unbound() => Err(Error::instantiation()),
            None => Err(Error::new(ErrorNumber::BadArgument, Formal::Domain("stream_or_alias", stream))),
        }
    }

    /// The output, for writing text.
    #[inline]
    pub fn writer(self, machine: &mut Machine) -> Result<Writer<'_>> {
        self.writer_of(machine, Content::Text)
    }

    /// The input, for reading text.
    #[inline]
    pub fn reader(self, machine: &mut Machine) -> Result<Reader<'_>> {
        self.reader_of(machine, Content::Text)
    }

    #[inline]
    pub fn writer_of(self, machine: &mut Machine, content: Content) -> Result<Writer<'_>> {
        if machine.policies().has_iso_streams {
            let found = self.open_writer(machine).map(|writer| writer.properties());
            self.check(machine, "output", content, found)?;
        }
        self.open_writer(machine)
    }

    #[inline]
    pub fn reader_of(self, machine: &mut Machine, content: Content) -> Result<Reader<'_>> {
        if machine.policies().has_iso_streams {
            let found = self.open_reader(machine).map(|reader| reader.properties());
            self.check(machine, "input", content, found)?;
        }
        self.open_reader(machine)
    }

    /// Gives ISO's error if the stream that was `found` does not allow this, with the name that the program has used.
    #[inline]
    fn check(
        self,
        machine: &mut Machine,
        direction: &'static str,
        content: Content,
        found: Result<Properties>,
    ) -> Result<()> {
        let obstacle = match (found, content) {
            (Ok(_), Content::Either) => return Ok(()),
            (Ok(Properties { is_binary: Some(true), .. }), Content::Text) => Ok("binary_stream"),
            (Ok(Properties { is_binary: Some(false), .. }), Content::Bytes) => Ok("text_stream"),
            (Ok(Properties { is_past_end: true, end_action: EndAction::Error, .. }), _) => Ok("past_end_of_stream"),
            (Ok(_), _) => return Ok(()),
            (Err(error), _) => Err(error),
        };
        let name = match self {
            Channel::Named(name) => machine.store.atoms.text(name),
            _ => super::streams::iso_name(if direction == "input" {
                machine.streams.seeing()
            } else {
                machine.streams.telling()
            }),
        };
        let name = name.to_owned();
        let obstacle = obstacle.map_err(|error| error.about_stream(&name))?;
        Err(Error::new(ErrorNumber::BadArgument, Formal::Permission(direction, obstacle, machine.store.atom(&name))))
    }

    #[inline]
    fn open_writer(self, machine: &mut Machine) -> Result<Writer<'_>> {
        Ok(match self {
            Channel::Current => machine.streams.output(),
            Channel::Standard => machine.streams.output_named("stdout"),
            Channel::Named(name) => machine.streams.output_named(machine.core.store.atoms.text(name)),
        }?)
    }

    #[inline]
    fn open_reader(self, machine: &mut Machine) -> Result<Reader<'_>> {
        Ok(match self {
            Channel::Current => machine.streams.input(),
            Channel::Standard => machine.streams.input_named("stdin"),
            Channel::Named(name) => machine.streams.input_named(machine.core.store.atoms.text(name)),
        }?)
    }

    /// Writes the text that `compose` makes, or nothing if it raises an error.
    #[inline]
    pub fn write(
        self,
        machine: &mut Machine,
        compose: impl FnOnce(&mut Machine, &mut String) -> Result<()>,
    ) -> Outcome {
        let mut text = std::mem::take(&mut machine.state::<Draft>().0);
        compose(machine, &mut text)?;
        if text.len() > PIECE {
            self.write_until_stopped(machine, &text)?;
        } else {
            self.writer(machine)?.write_str(&text)?;
        }
        if text.capacity() <= Draft::KEPT {
            text.clear();
            machine.state::<Draft>().0 = text;
        }
        Ok(true)
    }

    /// Writes a text that may be long, and says whether that has come to its end. A terminal is slow and drops what it
    /// holds at Ctrl-C, so then the rest is dropped too.
    pub fn write_until_stopped(self, machine: &mut Machine, mut text: &str) -> Outcome {
        let longest = if self.writer(machine)?.is_terminal() { PIECE } else { usize::MAX };
        loop {
            let (piece, rest) = text.split_at(text.floor_char_boundary(longest));
            self.writer(machine)?.write_str(piece)?;
            if rest.is_empty() || machine.alarm.is_stopped() {
                return Ok(rest.is_empty());
            }
            text = rest;
        }
    }
}

/// Lets Ctrl-C end a built-in that may go on for long.
pub fn heed_interrupt(machine: &Machine) -> Result<()> {
    if machine.alarm.is_interrupted() { Err(Box::new(StreamError::Interrupted).into()) } else { Ok(()) }
}

/// The number of arguments that a function takes besides its channel.
pub const fn arity_of<const N: usize>(_: fn(&mut Machine, Channel, [Term; N]) -> Outcome) -> usize {
    N
}

/// The row for a function that always gets the same channel.
macro_rules! on_channel {
    ($channel:ident, $name:expr, $function:expr) => {
        $crate::machine::Builtin::new(
            $name,
            $crate::builtins::channel::arity_of($function),
            $crate::machine::Run::Det(|machine| {
                $function(machine, $crate::builtins::channel::Channel::$channel, machine.arguments())
            }),
        )
    };
}

/// The row for the form that uses the current stream.
macro_rules! current {
    ($name:expr, $function:expr) => {
        $crate::builtins::channel::on_channel!(Current, $name, $function)
    };
}

/// The row for the form that uses `stdin` or `stdout`.
macro_rules! tty {
    ($name:expr, $function:expr) => {
        $crate::builtins::channel::on_channel!(Standard, $name, $function)
    };
}

/// The row for the library's form, which takes the stream as an added first argument.
macro_rules! stream_first {
    ($name:expr, $function:expr) => {
        $crate::machine::Builtin::new(
            $name,
            $crate::builtins::channel::arity_of($function) + 1,
            $crate::machine::Run::Det(|machine| {
                let channel = $crate::builtins::channel::Channel::named(machine, machine.registers.at(0))?;
                $function(machine, channel, std::array::from_fn(|index| machine.registers.at(index + 1)))
            }),
        )
        .in_library()
    };
}

pub(super) use {current, on_channel, stream_first, tty};
