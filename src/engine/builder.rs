//! What an engine is made with: its settings, its standard streams and its predicates written in Rust.

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::rc::Rc;

use super::{Engine, Error, Value, foreign};
use crate::builtins;
use crate::dialect::{self, Dialect, Policies};
use crate::machine::{Machine, Settings, Tier};
use crate::stream::{Encoding, Streams, allow_protection};

/// Describes an engine. See [`Engine::builder`].
///
/// ```
/// use huprolog::{Capture, Dialect, Engine};
///
/// let output = Capture::new();
/// let mut engine = Engine::builder().dialect(Dialect::Classic).stack_limit(64 << 20).output(output.clone()).build()?;
/// engine.run("X is maxint + 1, write(X)")?;
/// assert_eq!(output.take(), "-2147483648");
/// # Ok::<(), huprolog::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Builder {
    settings: Settings,
    lacks_indexes: bool,
    protects_terminal: bool,
    encoding: Option<Encoding>,
    input: Option<Box<dyn Read>>,
    output: Option<Box<dyn Write>>,
    errors: Option<Box<dyn Write>>,
    predicates: Vec<(&'static str, usize, foreign::Closure)>,
}

impl Builder {
    /// Chooses the language.
    pub fn dialect(self, dialect: Dialect) -> Builder {
        self.policies(dialect.policies())
    }

    /// Chooses the modern dialect, in place of a [`Dialect`]: that of programs for SWI-Prolog and ISO Prolog.
    ///
    /// ```
    /// use huprolog::Engine;
    ///
    /// let mut engine = Engine::builder().modern().build()?;
    /// let solution = engine.query(r#"N is 6 / 2, sub_string("modern", 0, N, _, Start)"#)?.next().expect("one")?;
    /// assert_eq!(solution["Start"].as_string(), Some("mod"));
    /// # Ok::<(), huprolog::Error>(())
    /// ```
    pub fn modern(self) -> Builder {
        self.policies(&dialect::MODERN)
    }

    pub(crate) fn policies(mut self, policies: &'static Policies) -> Builder {
        self.settings.policies = policies;
        self
    }

    /// Chooses when predicates are compiled. Only the speed differs.
    pub fn tier(mut self, tier: Tier) -> Builder {
        (self.settings.tier, self.settings.is_native) = (tier, false);
        self
    }

    /// Turns each predicate into machine code at its first call, in place of a [`Tier`]. Where there can be no machine
    /// code, this is [`Tier::Compile`].
    ///
    /// ```
    /// use huprolog::Engine;
    ///
    /// let mut engine = Engine::builder().native().build()?;
    /// engine.consult_text("twice(X, Y) :- Y is 2 * X.")?;
    /// assert!(engine.run("twice(21, 42), predicate_property(twice(_, _), compiled)")?);
    /// # Ok::<(), huprolog::Error>(())
    /// ```
    pub fn native(mut self) -> Builder {
        (self.settings.tier, self.settings.is_native) = (Tier::Compile, true);
        self
    }

    /// Sets how many bytes the stacks may take together. The default is 1 GiB.
    pub fn stack_limit(mut self, bytes: usize) -> Builder {
        self.settings.stack_limit = bytes;
        self
    }

    /// Takes standard input from `reader`, in place of the process's.
    pub fn input(mut self, reader: impl Read + 'static) -> Builder {
        self.input = Some(Box::new(reader));
        self
    }

    /// Sends standard output to `writer`, such as a [`Capture`]. It is flushed at each solution.
    pub fn output(mut self, writer: impl Write + 'static) -> Builder {
        self.output = Some(Box::new(writer));
        self
    }

    /// Sends standard error, and with it warnings and the errors that a load goes on after, to `writer`.
    pub fn errors(mut self, writer: impl Write + 'static) -> Builder {
        self.errors = Some(Box::new(writer));
        self
    }

    /// Adds a built-in predicate that succeeds at most once.
    ///
    /// `function` gets the arguments of a call and may replace them. On `Ok(true)` they are unified with those of the
    /// call, `Ok(false)` fails, and `Err(ball)` throws. If the system has such a predicate already,
    /// [`Builder::build`] gives error 29.
    ///
    /// ```
    /// use huprolog::{Engine, Value};
    ///
    /// let shout = |arguments: &mut [Value]| {
    ///     let text = arguments[0].as_atom().ok_or_else(|| Value::atom("not_an_atom"))?;
    ///     arguments[1] = Value::atom(text.to_uppercase());
    ///     Ok(true)
    /// };
    /// let mut engine = Engine::builder().predicate("shout", 2, shout).build()?;
    /// assert!(engine.run("shout(hello, 'HELLO')")?);
    /// assert!(engine.run("catch((shout(1, _), fail), not_an_atom, true)")?);
    /// # Ok::<(), huprolog::Error>(())
    /// ```
    pub fn predicate(
        mut self,
        name: &'static str,
        arity: usize,
        function: impl FnMut(&mut [Value]) -> Result<bool, Value> + 'static,
    ) -> Builder {
        self.predicates.push((name, arity, Box::new(function)));
        self
    }

    /// Sees to it that the terminal is put back even if the process exits, panics or gets a fatal signal while this
    /// engine has a window open or waits for a key.
    ///
    /// That takes a panic hook, an exit handler and signal handlers, which belong to the whole process, so an engine
    /// installs them only if it is asked to. It does so when it first changes the terminal's settings.
    pub fn protect_terminal(mut self) -> Builder {
        self.protects_terminal = true;
        self
    }

    /// For tests: sets how many calls make a predicate hot.
    #[doc(hidden)]
    pub fn hot_threshold(mut self, calls: u32) -> Builder {
        self.settings.hot_threshold = calls;
        self
    }

    /// For tests: collects garbage at every call.
    #[doc(hidden)]
    pub fn collect_eagerly(mut self) -> Builder {
        self.settings.collects_eagerly = true;
        self
    }

    /// For tests: builds no hash indexes.
    #[doc(hidden)]
    pub fn without_indexes(mut self) -> Builder {
        self.lacks_indexes = true;
        self
    }

    pub(crate) fn encoding(mut self, encoding: Encoding) -> Builder {
        self.encoding = Some(encoding);
        self
    }

    /// Makes the engine. It loads no start-up file.
    pub fn build(self) -> Result<Engine, Error> {
        if self.protects_terminal {
            allow_protection();
        }
        let streams = Streams::new(self.settings.policies, self.encoding);
        let machine = Machine::new(self.settings, streams, builtins::TABLES).ok_or(Error::NoMemory)?;
        let mut engine = Engine { machine: Box::new(machine), panic: None };
        engine.machine.database.builds_indexes = !self.lacks_indexes;
        engine.attempt(|machine| {
            if let Some(reader) = self.input {
                machine.streams.set_stdin(reader);
            }
            if let Some(writer) = self.output {
                machine.streams.set_stdout(writer)?;
            }
            if let Some(writer) = self.errors {
                machine.streams.set_stderr(writer);
            }
            let mut predicates = self.predicates.into_iter();
            predicates.try_for_each(|(name, arity, closure)| foreign::define(machine, name, arity, closure))
        })?;
        Ok(engine)
    }
}

/// Collects an engine's output in memory. Its clones share the text: give one to the [`Builder`] and keep another.
#[derive(Clone, Debug, Default)]
pub struct Capture(Rc<RefCell<Vec<u8>>>);

impl Capture {
    /// An empty capture.
    pub fn new() -> Capture {
        Capture::default()
    }

    /// Removes and returns what has been written so far. Bytes that are not UTF-8 become U+FFFD.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into_owned()
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
