//! The ways in which a query or a load can end, other than success and failure.

use std::fmt;

use crate::machine::Stop;

/// Why a query or a load did not finish. The engine stays usable after every one of these.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An error or a ball that no `catch/3` or `error/2` handled. An interrupt is error 1.
    Prolog {
        /// HU-Prolog's number for it, which `help(Number)` explains.
        number: u8,
        /// What the top level would show: several lines, each with its line break.
        message: String,
    },
    /// A load went on after this many errors, which it reported on the engine's standard error.
    FaultyClauses(usize),
    /// The program called `halt/0` or `exit/1`, with this status. The process goes on.
    Halted(u8),
    /// The program called `restart/0`.
    Restarted,
    /// Standard output is a pipe that nobody reads any more.
    OutputClosed,
    /// The system has no memory for an engine.
    NoMemory,
}

impl Error {
    /// The number of an [`Error::Prolog`].
    pub fn number(&self) -> Option<u8> {
        if let Error::Prolog { number, .. } = self { Some(*number) } else { None }
    }

    /// Whether a query that stopped like this has a solution.
    pub(super) fn check(stop: Stop) -> Result<bool, Error> {
        match stop {
            Stop::Succeeded => Ok(true),
            Stop::Failed => Ok(false),
            Stop::Error(report) => Err(Error::Prolog { number: report.number, message: report.message }),
            Stop::Restarted => Err(Error::Restarted),
            Stop::Halted(status) => Err(Error::Halted(status)),
            Stop::PipeClosed => Err(Error::OutputClosed),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Prolog { message, .. } => formatter.write_str(message.trim_end()),
            Error::FaultyClauses(count) => write!(formatter, "{count} of the program's clauses could not be loaded"),
            Error::Halted(status) => write!(formatter, "the program halted with status {status}"),
            Error::Restarted => formatter.write_str("the program called restart/0"),
            Error::OutputClosed => formatter.write_str("the output pipe is closed"),
            Error::NoMemory => formatter.write_str("there is not enough memory to start"),
        }
    }
}

impl std::error::Error for Error {}
