//! The public API: an [`Engine`] loads programs and answers queries, with terms as owned [`Value`]s.
//!
//! No term of the machine ever leaves this module, and between two calls the machine has no open query unless a
//! [`Solutions`] borrows the engine.

mod builder;
mod conversion;
mod error;
mod foreign;
mod query;
mod run;
mod solutions;
mod value;

use std::any::Any;
use std::ffi::OsStr;
use std::path::Path;
use std::sync::Arc;

pub use builder::{Builder, Capture};
pub use error::Error;
pub(crate) use query::Query;
pub(crate) use run::run;
pub use solutions::{Solution, Solutions};
pub use value::Value;

use crate::builtins::load::{self, Source};
use crate::builtins::reading;
use crate::machine::{Alarm, Machine};

/// A Prolog system with its own database, flags, operators and streams.
///
/// Engines share nothing. Each belongs to the thread that made it; other threads reach it through an [`Interrupter`].
///
/// ```
/// use huprolog::{Engine, Value};
///
/// let mut engine = Engine::new()?;
/// engine.consult_text("parent(tom, bob). parent(tom, liz).")?;
/// let mut children = Vec::new();
/// for solution in engine.query("parent(tom, Child)")? {
///     children.push(solution?["Child"].clone());
/// }
/// assert_eq!(children, [Value::atom("bob"), Value::atom("liz")]);
/// # Ok::<(), huprolog::Error>(())
/// ```
pub struct Engine {
    machine: Box<Machine>,
    /// A panic that waits for its query to be closed.
    panic: Option<Box<dyn Any + Send>>,
}

impl Engine {
    /// An engine with the default settings, on the process's standard streams.
    pub fn new() -> Result<Engine, Error> {
        Engine::builder().build()
    }

    /// Starts to describe an engine with other settings.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Loads a program from text.
    ///
    /// Faulty clauses are reported on the engine's standard error and give [`Error::FaultyClauses`]; the other
    /// clauses stay loaded.
    pub fn consult_text(&mut self, text: &str) -> Result<(), Error> {
        let text = self.text_of(text);
        self.consult(Source::Text { name: "text".to_owned(), text })
    }

    /// Loads a program from a file, which is found as `consult/1` finds it. See [`Engine::consult_text`].
    pub fn consult_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.consult(Source::File(self.text_of(path.as_ref())))
    }

    pub(crate) fn consult(&mut self, source: Source) -> Result<(), Error> {
        let before = self.machine.errors_reported;
        let outcome = self.once(|machine| Ok(load::goal_to_load(machine, source)));
        self.flushed(outcome)?;
        match self.machine.errors_reported - before {
            0 => Ok(()),
            count => Err(Error::FaultyClauses(count)),
        }
    }

    /// Reads a query, whose closing dot is optional. It runs as its solutions are asked for.
    pub fn query(&mut self, text: &str) -> Result<Solutions<'_>, Error> {
        let text = self.text_of(text);
        let (goal, variables) = self.attempt(|machine| {
            let goal = reading::read_text(machine, &text)?;
            Ok((goal, query::variables_read(machine)))
        })?;
        Solutions::open(self, goal, variables)
    }

    /// Like [`Engine::query`], for a goal that is given as a value. Nothing is parsed, so any text is safe in it.
    ///
    /// ```
    /// use huprolog::{Engine, Value};
    ///
    /// let mut engine = Engine::new()?;
    /// let goal = Value::compound("atom_length", [Value::atom("it's). halt"), Value::variable("Length")]);
    /// let solution = engine.solve(&goal)?.next().expect("one solution")?;
    /// assert_eq!(solution["Length"], Value::Integer(11));
    /// # Ok::<(), huprolog::Error>(())
    /// ```
    pub fn solve(&mut self, goal: &Value) -> Result<Solutions<'_>, Error> {
        let mut variables = conversion::Conversion::default();
        let goal = self.attempt(|machine| variables.term_of(machine, goal))?;
        Solutions::open(self, goal, variables.into_list())
    }

    /// Runs a query for its first solution, and says whether there is one.
    ///
    /// ```
    /// use huprolog::{Engine, Error};
    ///
    /// let mut engine = Engine::new()?;
    /// assert_eq!(engine.run("member(b, [a, b])"), Ok(true));
    /// assert_eq!(engine.run("_ is 1 // 0").unwrap_err().number(), Some(14));
    /// assert_eq!(engine.run("exit(3)"), Err(Error::Halted(3)));
    /// # Ok::<(), huprolog::Error>(())
    /// ```
    pub fn run(&mut self, text: &str) -> Result<bool, Error> {
        let text = self.text_of(text);
        let outcome = self.once(|machine| reading::read_text(machine, &text));
        self.flushed(outcome)
    }

    /// A handle with which any thread can interrupt this engine.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.machine.alarm.clone())
    }

    pub(crate) fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    /// The machine's form of text from outside, such as a path or a word of the command line.
    pub(crate) fn text_of(&self, native: impl AsRef<OsStr>) -> String {
        self.machine.streams.text_of(native.as_ref())
    }

    /// Passes on buffered output, so that the caller sees all that a query wrote.
    fn flushed<T>(&mut self, outcome: Result<T, Error>) -> Result<T, Error> {
        let flushed = self.attempt(|machine| Ok(machine.streams.flush_all()?));
        outcome.and_then(|value| flushed.map(|()| value))
    }
}

/// Interrupts an engine as Ctrl-C does: the query calls `interrupt/0` if that is defined, or else ends with error 1.
///
/// ```
/// let mut engine = huprolog::Engine::new()?;
/// let interrupter = engine.interrupter();
/// std::thread::spawn(move || interrupter.interrupt());
/// assert_eq!(engine.run("repeat, fail").unwrap_err().number(), Some(1));
/// # Ok::<(), huprolog::Error>(())
/// ```
#[derive(Clone)]
pub struct Interrupter(Arc<Alarm>);

impl Interrupter {
    /// Interrupts the running query, or else the next one. This is safe in a signal handler.
    pub fn interrupt(&self) {
        self.0.interrupt();
    }

    pub(crate) fn terminate(&self) {
        self.0.terminate();
    }
}
