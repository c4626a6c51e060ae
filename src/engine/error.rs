//! The ways in which a query or a load can end, other than success and failure.

use std::fmt;

use super::Value;
use super::conversion::value_of_ball;
use crate::error_number::ErrorNumber;
use crate::machine::{Machine, Stop};

/// Why a query or a load did not finish. The engine stays usable after every one of these.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// An error or a ball that no `catch/3` or `error/2` handled. An interrupt is error 1.
    #[non_exhaustive]
    Prolog {
        /// HU-Prolog's number for it, which `help(Number)` explains. A program's own number above 255 is given as 255.
        number: u8,
        /// What the top level would show: several lines, each with its line break.
        message: String,
        /// See [`Error::ball`].
        ball: Option<Value>,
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

    /// The term that `catch/3` would have caught: what `throw/1` was given, or `error(Formal, Context)`.
    ///
    /// An abort and an interrupt have none. Nor does a ball that is cyclic, or would take more than 16 MiB.
    ///
    /// ```
    /// use huprolog::{Engine, Value};
    ///
    /// let error = Engine::new()?.run("throw(out_of(stock))").unwrap_err();
    /// assert_eq!(error.ball(), Some(&Value::compound("out_of", ["stock".into()])));
    /// # Ok::<(), huprolog::Error>(())
    /// ```
    pub fn ball(&self) -> Option<&Value> {
        if let Error::Prolog { ball, .. } = self { ball.as_ref() } else { None }
    }

    pub(crate) fn numbered(number: ErrorNumber, message: String, ball: Option<Value>) -> Error {
        Error::Prolog { number: number.value().try_into().unwrap_or(u8::MAX), message, ball }
    }

    pub(crate) fn is(&self, number: ErrorNumber) -> bool {
        self.number().is_some_and(|found| u32::from(found) == number.value())
    }

    /// Whether a query that has just stopped like this has a solution.
    pub(super) fn check(machine: &Machine, stop: Stop) -> Result<bool, Error> {
        match stop {
            Stop::Succeeded => Ok(true),
            Stop::Failed => Ok(false),
            Stop::Error(report) => {
                let ball = report.ball.and_then(|ball| value_of_ball(machine, &ball));
                Err(Error::numbered(report.number, report.message, ball))
            }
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
