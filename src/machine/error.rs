//! Errors as they are raised: each has HU-Prolog's number, and the ISO term that `catch/3` sees.

use std::io::ErrorKind;

use crate::database::{Predicate, Property};
use crate::error_number::ErrorNumber;
use crate::stream::StreamError;
use crate::syntax::Unwritten;
use crate::term::{Cyclic, Store, Term};

pub type Result<T> = std::result::Result<T, Error>;

/// Whatever ends a step abnormally. Its terms are valid only within that step, like all others.
pub struct Error(pub(super) Box<Cause>);

pub(super) enum Cause {
    Fault(Fault),
    /// `throw/1`.
    Ball(Term),
    /// No error: a `det!` built-in has met a rare case that takes a goal, which runs in its place.
    Instead(Term),
    /// A wait for input was ended by Ctrl-C. The goal is tried again after the interrupt has been dealt with.
    WaitInterrupted(Option<Term>),
    /// Error 1, which nothing can catch, with its cause.
    Abort(Option<&'static str>),
    Restart,
    Halt(u8),
    PipeClosed,
}

pub struct Fault {
    pub number: ErrorNumber,
    pub formal: Formal,
    pub goal: Option<Term>,
    /// The predicate that was running, if the continuation does not tell.
    pub running: Option<Predicate>,
    /// What the message shows in place of the goal: for a syntax error, the place and the source line.
    pub heading: Option<String>,
    /// What the message leads with, where the wording of the number would mislead.
    pub wording: Option<&'static str>,
    /// A line that says more about the cause, or what to do.
    pub note: Option<String>,
    /// Whether `fileerrors(off)` turns it into failure.
    pub is_file_error: bool,
    /// Whether its likely cause is a program for another Prolog.
    pub points_to_modern: bool,
}

/// The first argument of the ISO term `error(Formal, Context)`.
pub enum Formal {
    Instantiation,
    Uninstantiation(Term),
    Type(&'static str, Term),
    Domain(&'static str, Term),
    Existence(&'static str, Term),
    Permission(&'static str, &'static str, Term),
    Representation(&'static str),
    Evaluation(&'static str),
    Resource(&'static str),
    /// With the character that it is about, if its key takes one.
    Syntax(&'static str, Option<char>),
    /// `name(Words..., Stream)`, with all its arguments as atoms.
    Stream(&'static str, &'static [&'static str], String),
    Term(Term),
}

impl Formal {
    pub fn term(&self, store: &mut Store) -> Term {
        let (name, words, culprit): (&str, Vec<&str>, _) = match *self {
            Formal::Instantiation => ("instantiation_error", vec![], None),
            Formal::Uninstantiation(culprit) => ("uninstantiation_error", vec![], Some(culprit)),
            Formal::Type(kind, culprit) => ("type_error", vec![kind], Some(culprit)),
            Formal::Domain(domain, culprit) => ("domain_error", vec![domain], Some(culprit)),
            Formal::Existence(kind, culprit) => ("existence_error", vec![kind], Some(culprit)),
            Formal::Permission(action, kind, culprit) => ("permission_error", vec![action, kind], Some(culprit)),
            Formal::Representation(limit) => ("representation_error", vec![limit], None),
            Formal::Evaluation(what) => ("evaluation_error", vec![what], None),
            Formal::Resource(what) => ("resource_error", vec![what], None),
            Formal::Syntax(key, character) => {
                let argument = character.map(|character| store.atom(character.encode_utf8(&mut [0; 4])));
                let key = store.atoms.intern(key);
                ("syntax_error", vec![], Some(store.compound(key, argument.as_slice())))
            }
            Formal::Stream(name, words, ref stream) => (name, words.iter().copied().chain([&**stream]).collect(), None),
            Formal::Term(term) => return term,
        };
        let arguments: Vec<Term> = words.into_iter().map(|word| store.atom(word)).chain(culprit).collect();
        let name = store.atoms.intern(name);
        store.compound(name, &arguments)
    }
}

impl Error {
    #[cold]
    pub fn new(number: ErrorNumber, formal: Formal) -> Error {
        let fault = Fault {
            number,
            formal,
            goal: None,
            running: None,
            heading: None,
            wording: None,
            note: None,
            is_file_error: false,
            points_to_modern: false,
        };
        Error(Box::new(Cause::Fault(fault)))
    }

    /// Error 2, for an argument that must be bound.
    pub fn instantiation() -> Error {
        Error::new(ErrorNumber::BadArgument, Formal::Instantiation)
    }

    /// Error 2, for an argument that is not of this kind. An unbound one gives an instantiation error.
    #[cold]
    pub fn wrong_type(kind: &'static str, culprit: Term) -> Error {
        Error::new(
            ErrorNumber::BadArgument,
            if culprit.is_unbound() { Formal::Instantiation } else { Formal::Type(kind, culprit) },
        )
    }

    /// Error 2, for an argument of the right kind but with an unsuitable value.
    pub fn domain(domain: &'static str, culprit: Term) -> Error {
        Error::new(ErrorNumber::BadArgument, Formal::Domain(domain, culprit))
    }

    pub fn ball(ball: Term) -> Error {
        Error(Box::new(Cause::Ball(ball)))
    }

    pub fn abort() -> Error {
        Error(Box::new(Cause::Abort(None)))
    }

    pub(super) fn interrupted() -> Error {
        Error(Box::new(Cause::Abort(Some("interrupted"))))
    }

    pub fn restart() -> Error {
        Error(Box::new(Cause::Restart))
    }

    pub fn halt(status: u8) -> Error {
        Error(Box::new(Cause::Halt(status)))
    }

    /// The fault, unless this is a ball or one of the ways to leave a query.
    pub fn fault(&self) -> Option<&Fault> {
        if let Cause::Fault(fault) = &*self.0 { Some(fault) } else { None }
    }

    /// Ctrl-C has ended a long piece of work that has had no effect yet, and so can be done again.
    pub fn interrupted_work() -> Error {
        Error(Box::new(Cause::WaitInterrupted(None)))
    }

    /// Has `goal` run in place of the built-in that returns this.
    pub fn instead(goal: Term) -> Error {
        Error(Box::new(Cause::Instead(goal)))
    }

    /// Whether Ctrl-C has ended a wait for input.
    pub fn is_interrupted_wait(&self) -> bool {
        matches!(*self.0, Cause::WaitInterrupted(_))
    }

    fn amended(mut self, amend: impl FnOnce(&mut Fault)) -> Error {
        if let Cause::Fault(fault) = &mut *self.0 {
            amend(fault);
        }
        self
    }

    pub fn numbered(self, number: ErrorNumber) -> Error {
        self.amended(|fault| fault.number = number)
    }

    pub fn with_note(self, note: impl Into<String>) -> Error {
        self.amended(|fault| fault.note = Some(note.into()))
    }

    /// Puts the description of a slip in the place of any other advice.
    pub fn with_slip(self, slip: &str) -> Error {
        self.amended(|fault| (fault.note, fault.points_to_modern) = (Some(slip.to_owned()), false))
    }

    pub fn pointing_to_modern(self, is_likely: bool) -> Error {
        self.amended(|fault| fault.points_to_modern |= is_likely)
    }

    /// Gives an error about a stream the name that the program has used for it.
    pub fn about_stream(self, given: &str) -> Error {
        self.amended(|fault| {
            if let Formal::Stream(_, _, name) = &mut fault.formal {
                given.clone_into(name);
            }
        })
    }

    /// Gives an error about a file the culprit that the program has named it with, if that is no atom.
    pub fn about_term(self, machine: &mut super::Machine, file: Term) -> Error {
        self.amended(|fault| {
            if let (Formal::Stream(name, words, _), None) = (&fault.formal, file.as_atom()) {
                let arguments: Vec<Term> = words.iter().map(|word| machine.store.atom(word)).chain([file]).collect();
                let name = machine.store.atoms.intern(name);
                fault.formal = Formal::Term(machine.store.compound(name, &arguments));
            }
        })
    }

    pub fn with_heading(self, heading: String) -> Error {
        self.amended(|fault| fault.heading = Some(heading))
    }

    /// Names the predicate that was running, unless one is named already.
    pub fn running(self, predicate: Predicate) -> Error {
        self.amended(|fault| {
            fault.running = fault.running.or(Some(predicate).filter(|it| !it.original().is(Property::Auxiliary)))
        })
    }

    /// Blames `goal`, unless some goal is blamed already.
    pub fn in_goal(mut self, goal: Term) -> Error {
        if let Cause::Fault(Fault { goal: blamed, .. }) | Cause::WaitInterrupted(blamed) = &mut *self.0 {
            blamed.get_or_insert(goal);
        }
        self
    }
}

impl From<Unwritten> for Error {
    fn from(cause: Unwritten) -> Error {
        match cause {
            Unwritten::Cyclic => Cyclic.into(),
            Unwritten::Interrupted => Error::interrupted_work(),
        }
    }
}

impl From<Cyclic> for Error {
    fn from(_: Cyclic) -> Error {
        Error::new(ErrorNumber::CyclicTerm, Formal::Representation("acyclic_term"))
    }
}

impl From<Box<StreamError>> for Error {
    #[cold]
    fn from(error: Box<StreamError>) -> Error {
        let is_missing = error.cause().is_some_and(|cause| cause.kind() == ErrorKind::NotFound);
        let (name, words): (_, &[_]) = match *error {
            StreamError::ClosedPipe => return Error(Box::new(Cause::PipeClosed)),
            StreamError::Exhausted => return Error::halt(0),
            StreamError::Interrupted => return Error::interrupted_work(),
            StreamError::CannotCreate(..) | StreamError::CannotOpen(..) if is_missing => {
                ("existence_error", &["source_sink"])
            }
            StreamError::CannotCreate(..) | StreamError::CannotOpen(..) | StreamError::AliasInUse(_) => {
                ("permission_error", &["open", "source_sink"])
            }
            StreamError::NotOpen(_) => ("existence_error", &["stream"]),
            StreamError::NotSeekable(_) => ("permission_error", &["reposition", "stream"]),
            StreamError::IsCurrentOutput(_) | StreamError::OnlyOutput(_) => ("permission_error", &["input", "stream"]),
            StreamError::IsCurrentInput(_) | StreamError::OnlyInput(_) => ("permission_error", &["output", "stream"]),
            StreamError::Cycle(_) => ("domain_error", &["stream_or_alias"]),
            StreamError::TooManyFiles(..) | StreamError::NoTerminal(_) | StreamError::WindowDoesNotFit(..) => {
                ("resource_error", &[])
            }
            StreamError::Io(..) => ("io_error", &["transfer"]),
        };
        let formal = Formal::Stream(name, words, error.name().unwrap_or_default().to_owned());
        let wording = match *error {
            StreamError::NoTerminal(_) => Some("there is no screen for the window"),
            StreamError::WindowDoesNotFit(..) => Some("the window does not fit the screen"),
            _ => None,
        };
        Error::new(error.number(), formal)
            .with_note(error.to_string())
            .amended(|fault| (fault.is_file_error, fault.wording) = (error.is_file_error(), wording))
    }
}
