//! What can go wrong with a stream, with HU-Prolog's error numbers.

use std::{fmt, io};

use crate::error_number::ErrorNumber;

/// The result of a stream operation. The error is boxed so that the result fits a register.
pub type StreamResult<T> = Result<T, Box<StreamError>>;

/// A failed stream operation. Each `String` is the name of the stream or file.
#[derive(Debug)]
pub enum StreamError {
    /// The assignments that start at this name form a cycle.
    Cycle(String),
    /// A read, write or seek failed.
    Io(String, io::Error),
    /// The file cannot be opened for writing.
    CannotCreate(String, io::Error),
    /// The file cannot be opened for reading.
    CannotOpen(String, io::Error),
    /// No open stream has this name.
    NotOpen(String),
    /// A standard stream, terminal, pipe or window has no position.
    NotSeekable(String),
    /// The system has no more files.
    TooManyFiles(String, io::Error),
    /// There is no terminal to show the window.
    NoTerminal(String),
    /// The window is smaller than 2 × 2 or leaves the screen, which has so many columns and lines.
    WindowDoesNotFit(String, (usize, usize)),
    /// `see` of the current output.
    IsCurrentOutput(String),
    /// `tell` of the current input.
    IsCurrentInput(String),
    /// Reading a stream that is only open for output.
    OnlyOutput(String),
    /// Writing a stream that is only open for input.
    OnlyInput(String),
    /// The alias asked of `open/4` already names a stream.
    AliasInUse(String),
    /// Nobody reads standard output or error any more. The process should end quietly.
    ClosedPipe,
    /// Standard input is read again and again at its end. The session should end.
    Exhausted,
    /// An interrupt ended a wait. No buffered input is lost.
    Interrupted,
}

impl StreamError {
    /// HU-Prolog's error number. A closed pipe and an interrupt count as 17 for a caller that reports them.
    pub fn number(&self) -> ErrorNumber {
        match self {
            Self::Cycle(_) => ErrorNumber::CyclicTerm,
            Self::Io(..) | Self::ClosedPipe | Self::Exhausted | Self::Interrupted => ErrorNumber::InputOutput,
            Self::CannotCreate(..) => ErrorNumber::CannotCreate,
            Self::CannotOpen(..) | Self::AliasInUse(_) => ErrorNumber::CannotOpen,
            Self::NotOpen(_) => ErrorNumber::NotOpen,
            Self::NotSeekable(_) => ErrorNumber::NotSeekable,
            Self::TooManyFiles(..) | Self::NoTerminal(_) | Self::WindowDoesNotFit(..) => ErrorNumber::TooManyFiles,
            Self::IsCurrentOutput(_) => ErrorNumber::IsCurrentOutput,
            Self::IsCurrentInput(_) => ErrorNumber::IsCurrentInput,
            Self::OnlyOutput(_) => ErrorNumber::OnlyOutput,
            Self::OnlyInput(_) => ErrorNumber::OnlyInput,
        }
    }

    /// Whether `fileerrors(off)` turns this error into failure.
    pub fn is_file_error(&self) -> bool {
        !matches!(self.number(), ErrorNumber::CyclicTerm | ErrorNumber::InputOutput)
    }

    /// The stream or file at fault.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Cycle(name)
            | Self::Io(name, _)
            | Self::CannotCreate(name, _)
            | Self::CannotOpen(name, _)
            | Self::NotOpen(name)
            | Self::NotSeekable(name)
            | Self::TooManyFiles(name, _)
            | Self::NoTerminal(name)
            | Self::WindowDoesNotFit(name, _)
            | Self::IsCurrentOutput(name)
            | Self::IsCurrentInput(name)
            | Self::OnlyOutput(name)
            | Self::OnlyInput(name)
            | Self::AliasInUse(name) => Some(name),
            Self::ClosedPipe | Self::Exhausted | Self::Interrupted => None,
        }
    }

    /// What the operating system said.
    pub fn cause(&self) -> Option<&io::Error> {
        match self {
            Self::Io(_, cause)
            | Self::CannotCreate(_, cause)
            | Self::CannotOpen(_, cause)
            | Self::TooManyFiles(_, cause) => Some(cause),
            _ => None,
        }
    }

    /// Classifies the failure of a transfer on an open stream.
    pub(super) fn transfer(name: &str, cause: io::Error) -> Box<Self> {
        Box::new(match cause.kind() {
            io::ErrorKind::Interrupted => Self::Interrupted,
            io::ErrorKind::BrokenPipe if matches!(name, "stdout" | "stderr") => Self::ClosedPipe,
            _ => Self::Io(name.into(), cause),
        })
    }
}

impl fmt::Display for StreamError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = self.name() {
            write!(formatter, "{name}: ")?;
        }
        formatter.write_str(match self {
            Self::Io(_, cause)
            | Self::CannotCreate(_, cause)
            | Self::CannotOpen(_, cause)
            | Self::TooManyFiles(_, cause) => {
                let text = cause.to_string();
                return formatter.write_str(text.split(" (os error").next().unwrap_or(&text));
            }
            Self::Cycle(_) => "its assignments form a cycle",
            Self::NotOpen(_) => "no open stream has this name",
            Self::NotSeekable(_) => "only a file has a position",
            Self::NoTerminal(_) => "a window needs a terminal",
            Self::WindowDoesNotFit(_, (columns, lines)) => {
                return write!(
                    formatter,
                    "a window needs at least 2 x 2 cells, all on the screen of {columns} x {lines}"
                );
            }
            Self::IsCurrentOutput(_) => "it is the current output",
            Self::IsCurrentInput(_) => "it is the current input",
            Self::OnlyOutput(_) => "it is only open for output",
            Self::OnlyInput(_) => "it is only open for input",
            Self::AliasInUse(_) => "this alias already names a stream",
            Self::ClosedPipe => "the output pipe is closed",
            Self::Exhausted => "the input has ended",
            Self::Interrupted => "interrupted",
        })
    }
}

impl std::error::Error for StreamError {}
