//! The `prolog` command: one session on one [`Engine`], from the command line to the exit status.
//!
//! Whatever ends the session travels up as an [`Exit`], so that `logout/0` runs and files are flushed on every way out.

mod answers;
mod colour;
mod completion;
mod editor;
mod first_file;
mod highlight;
mod options;
mod read_ahead;
mod replies;
mod signals;
mod start_up;
mod top_level;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use crate::builtins::load;
use crate::builtins::session::{CommandLine, VERSION};
use crate::error_number::ErrorNumber;
use crate::machine::Warning;
use crate::term::{Atom, Functor};
use crate::{Engine, Error};
use colour::Colour;
use options::{Options, Request};

/// The end of the session, with its status.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Exit(u8);

impl Exit {
    const SUCCESS: Exit = Exit(0);
    const FAILURE: Exit = Exit(1);
    const ERROR: Exit = Exit(2);
}

type UnlessExit<T = ()> = Result<T, Exit>;

struct Shell {
    engine: Engine,
    options: Options,
    /// What the line editor needs to know, if standard input and output are a terminal.
    editing: Option<editor::SharedContext>,
}

/// Runs the `prolog` command in this process.
pub fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    let environment = std::env::var_os("HUPROLOG").unwrap_or_default();
    let Exit(status) = match options::parse(&environment, words.get(1..).unwrap_or_default()) {
        Ok(Request::Run(options)) => Shell::new(*options, &words).map_or_else(|error| complain(&error), Shell::run),
        Ok(Request::Help) => print(options::USAGE),
        Ok(Request::Version) => print(&format!("{VERSION}\n")),
        Err(problem) => complain(&format!("{problem}\nTry 'prolog --help' for the options.")),
    };
    status.into()
}

fn print(text: &str) -> Exit {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => complain(&format!("standard output: {error}")),
        _ => Exit::SUCCESS,
    }
}

fn complain(problem: &dyn std::fmt::Display) -> Exit {
    // If standard error is broken too, the status is all that is left.
    let _ = writeln!(io::stderr(), "prolog: {problem}");
    Exit::ERROR
}

impl Shell {
    fn new(options: Options, words: &[OsString]) -> Result<Shell, Error> {
        let mut builder = Engine::builder().policies(options.policies()).tier(options.tier).protect_terminal();
        if options.is_native {
            builder = builder.native();
        }
        if let Some(bytes) = options.stack_limit {
            builder = builder.stack_limit(bytes);
        }
        if let Some(encoding) = options.encoding {
            builder = builder.encoding(encoding);
        }
        if let Some(calls) = std::env::var("HUPROLOG_HOT_THRESHOLD").ok().and_then(|text| text.parse().ok()) {
            builder = builder.hot_threshold(calls);
        }
        let mut engine = builder.build()?;
        let texts = |words: &[OsString]| words.iter().map(|word| engine.text_of(word)).collect();
        let command_line = CommandLine { words: texts(words), arguments: texts(&options.arguments) };
        *engine.machine().state() = command_line;
        signals::install(engine.interrupter());
        let editing = editor::install(engine.machine());
        Ok(Shell { engine, options, editing })
    }

    fn run(mut self) -> Exit {
        let session =
            if self.options.only_checks { self.check() } else { self.start().and_then(|()| self.top_level()) };
        let exit = session.err().unwrap_or(Exit::SUCCESS);
        let exit = self.leave(exit);
        signals::finish_termination();
        // The system takes the memory back far faster than a large database is taken apart.
        std::mem::forget(self);
        exit
    }

    fn leave(&mut self, mut exit: Exit) -> Exit {
        let machine = self.engine.machine();
        machine.streams.reset_current();
        machine.streams.count_ends(false);
        machine.alarm.take_interrupt();
        self.run_halt_goals();
        match self.call_hook("logout") {
            Err(Error::Halted(status)) => exit = Exit(status),
            Err(error) => drop(self.report(error)),
            Ok(_) => {}
        }
        if let Err(error @ Error::Prolog { .. }) = self.engine.attempt(|machine| Ok(machine.streams.close_all()?)) {
            let _ = self.report(error);
            return if exit == Exit::SUCCESS { Exit::ERROR } else { exit };
        }
        exit
    }

    /// Runs the goals of `at_halt/1`. Whatever becomes of one, the others run too, and the status stays.
    fn run_halt_goals(&mut self) {
        while let Ok(Some((goal, text))) =
            self.engine.attempt(|machine| Ok(load::take_halt_goal(machine).map(|goal| (goal, machine.abridged(goal)))))
        {
            let outcome = self.engine.once(|_| Ok(goal)).and_then(|has_succeeded| match has_succeeded {
                true => Ok(()),
                false => self.engine.attempt(|machine| {
                    machine.warn(Warning::Other, &format!("this goal of at_halt/1 failed\n    {text}"))
                }),
            });
            _ = outcome.or_else(|error| self.report(error));
        }
    }

    /// The name of the hook `name/0`, if the program defines it. It stays the hook after its name has been hidden.
    fn hook(&mut self, name: &str) -> Option<Atom> {
        let machine = self.engine.machine();
        let name = machine.store.atoms.intern_original(name);
        machine.system_hook(Functor::new(name, 0)).map(|_| name)
    }

    /// Calls `name/0`, if the program defines it, and says whether it does.
    fn call_hook(&mut self, name: &str) -> Result<bool, Error> {
        let Some(name) = self.hook(name) else { return Ok(false) };
        self.engine.once(|_| Ok(name.into())).map(|_| true)
    }

    /// Shows an error that has ended a query, unless it ends the session.
    fn report(&mut self, error: Error) -> UnlessExit {
        let message = match error {
            Error::Halted(status) => return Err(Exit(status)),
            Error::OutputClosed => return Err(Exit::SUCCESS),
            Error::Restarted | Error::FaultyClauses(_) => return Ok(()),
            _ if signals::is_terminating() && error.is(ErrorNumber::Aborted) => return Err(Exit::SUCCESS),
            Error::Prolog { message, .. } => message,
            Error::NoMemory => return Err(complain(&error)),
        };
        let shown = self.engine.attempt(|machine| {
            let streams = &mut machine.streams;
            let colour = Colour::of(streams, "stderr");
            let starts_new_line = streams.output_named("stderr").is_ok_and(|writer| {
                writer.is_terminal() && (writer.column() > 0 || signals::take_signalled() && !writer.is_window())
            });
            let line_break = if starts_new_line { "\n" } else { "" };
            Ok(streams.report("stderr", &format!("{line_break}{}", colour.message(&message)))?)
        });
        match shown {
            Err(Error::OutputClosed) => Err(Exit::SUCCESS),
            // The failure was that of earlier output, which is lost, or of `stderr` itself.
            Err(error) if error.is(ErrorNumber::InputOutput) => {
                let _ = self.engine.machine().streams.report("stderr", &format!("{error}\n"));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Reports an error that the session cannot go on after.
    fn fatal(&mut self, error: Error) -> Exit {
        self.report(error).err().unwrap_or(Exit::ERROR)
    }
}
