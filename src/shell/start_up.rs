//! All that happens before the top level: start-up files, the files and goals of the command line, and `login/0`.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::options::UserStartUp;
use super::{Exit, Shell, UnlessExit};
use crate::Error;
use crate::builtins::load::{self, Source};
use crate::builtins::session::{EndRequested, VERSION};
use crate::error_number::ErrorNumber;
use crate::interpreter::tracer;
use crate::machine::{Warning, Warnings};

const BUILT_IN_FILE: &str = include_str!("../../prologrc");
const GLOBAL_FILE: &str = "/usr/local/lib/huprolog/prologrc";

impl Shell {
    pub(super) fn start(&mut self) -> UnlessExit {
        self.greet()?;
        let started = self.load_everything();
        // A program that halts by itself must not pass off a faulty load as a success.
        if started == Err(Exit::SUCCESS) && self.options.is_batch() && self.engine.machine().errors_reported > 0 {
            return Err(Exit::ERROR);
        }
        started?;
        let login = self.call_hook("login");
        self.settle(login.map(drop))?;
        self.run_goals()
    }

    /// `--check`. A start-up file counts only if the command line names it.
    pub(super) fn check(&mut self) -> UnlessExit {
        load::check::begin(self.engine.machine());
        if matches!(self.options.user_start_up, UserStartUp::Search) {
            self.options.user_start_up = UserStartUp::Skip;
        }
        self.load_everything()?;
        match self.engine.attempt(load::check::finish).map_err(|error| self.fatal(error))? {
            0 => Ok(()),
            _ => Err(Exit::FAILURE),
        }
    }

    fn greet(&mut self) -> UnlessExit {
        let prompts = self.shows_prompts();
        load::set_prompting(self.engine.machine(), prompts);
        if !prompts {
            return Ok(());
        }
        let dialect = self.options.policies().name.map(|name| format!(", {name} dialect")).unwrap_or_default();
        let banner = format!(
            "{VERSION}, a new implementation of HU-Prolog{dialect}\nType `help.` for help, and `halt.` or Ctrl-D to leave.\n"
        );
        let shown = self.engine.attempt(|machine| Ok(machine.streams.output()?.write_str(&banner)?));
        self.settle(shown)
    }

    fn load_everything(&mut self) -> UnlessExit {
        let mut user_file = None;
        if let Some(state) = self.options.saved_state.take() {
            self.restore(&state)?;
            self.set_flags()?;
        } else {
            self.load_global_file()?;
            self.set_flags()?;
            user_file = match std::mem::take(&mut self.options.user_start_up) {
                UserStartUp::Search => self.find_user_file()?,
                UserStartUp::Skip => None,
                UserStartUp::File(name) => Some(self.find(&name)?.unwrap_or(name.into())),
            };
            if let Some(path) = &user_file {
                self.load_in_system_mode(Source::File(self.engine.text_of(path)))?;
            }
        }
        for name in std::mem::take(&mut self.options.files) {
            if !self.find(&name)?.zip(user_file.as_ref()).is_some_and(|(path, other)| is_same_file(&path, other)) {
                let loaded = self.engine.consult_file(name);
                self.settle(loaded)?;
            }
        }
        Ok(())
    }

    fn restore(&mut self, file: &OsStr) -> UnlessExit {
        let file = self.engine.text_of(file);
        let restored = self.engine.once(|machine| {
            let (name, file) = (machine.store.atoms.intern("restore"), machine.store.atom(&file));
            Ok(machine.store.compound(name, &[file]))
        });
        match restored {
            Ok(_) | Err(Error::Restarted) => Ok(()),
            Err(error) => Err(self.fatal(error)),
        }
    }

    fn load_global_file(&mut self) -> UnlessExit {
        self.engine.machine().flags.warnings = Warnings::all(self.options.warn.unwrap_or(true));
        let source = match self.options.global_start_up.take() {
            Some(name) => self.find(&name).map(|_| Source::File(self.engine.text_of(name)))?,
            None if self.options.policies().starts_from_init_file => return Ok(()),
            None if Path::new(GLOBAL_FILE).is_file() => Source::File(GLOBAL_FILE.to_owned()),
            None => Source::Text { name: "built-in prologrc".to_owned(), text: BUILT_IN_FILE.to_owned() },
        };
        self.load_in_system_mode(source)
    }

    fn load_in_system_mode(&mut self, source: Source) -> UnlessExit {
        self.engine.machine().flags.system_mode = true;
        let loaded = self.engine.consult(source);
        self.engine.machine().flags.system_mode = false;
        self.settle(loaded)
    }

    /// Sets the flags that the command line asks for, and leaves the others as they are.
    fn set_flags(&mut self) -> UnlessExit {
        let options = &self.options;
        let set = self.engine.attempt(|machine| {
            machine.flags.warnings = options.warn.map_or(machine.flags.warnings, Warnings::all);
            machine.occurs_check |= options.occurs_check;
            machine.streams.set_echo(options.echo || machine.streams.echo());
            if let Some(file) = &options.log_file {
                machine.streams.set_log_file(Path::new(file))?;
                machine.streams.set_logging(options.logging);
            }
            if options.trace {
                tracer::set_tracing(machine, true);
            }
            Ok(())
        });
        set.map_err(|error| self.fatal(error))
    }

    /// The file that a name on the command line means, or `None` for a stream such as `user`.
    fn find(&mut self, name: &OsStr) -> UnlessExit<Option<PathBuf>> {
        let text = self.engine.text_of(name);
        let machine = self.engine.machine();
        let path = load::find_source(machine, &text);
        if path.is_none() && !machine.streams.file_of(&text).is_ok_and(|file| file.is_none()) {
            let problem = if Path::new(name).is_dir() { "this is a folder" } else { "there is no such file" };
            let heading =
                if machine.policies().plain_messages { "ERROR: " } else { "ERROR 37: can't open file.\n    " };
            let advice = machine.advice_on_missing_file(&text).filter(|_| !machine.policies().terse_messages);
            let advice = advice.map(|advice| format!("    {advice}\n")).unwrap_or_default();
            let message = format!("{heading}{text}: {problem}\n{advice}");
            return Err(self.fatal(Error::numbered(ErrorNumber::CannotOpen, message, None)));
        }
        Ok(path)
    }

    fn find_user_file(&mut self) -> UnlessExit<Option<PathBuf>> {
        let folder = |variable| std::env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from);
        let at_home = |name| folder("HOME").map(|home| home.join(name));
        let configuration = folder("XDG_CONFIG_HOME").or_else(|| at_home(".config"));
        if self.options.policies().starts_from_init_file {
            return Ok(configuration.map(|path| path.join("huprolog/init.pl")).filter(|path| path.is_file()));
        }
        let mut skipped = Vec::new();
        for path in [".prologrc", "prologrc"].map(Path::new) {
            let Some(metadata) = fs::metadata(path).ok().filter(fs::Metadata::is_file) else { continue };
            let Some(reason) = reason_to_distrust(&metadata) else { return Ok(Some(path.into())) };
            let warning = format!("the start-up file ./{} is skipped, because {reason}", path.display());
            let warned = self.engine.attempt(|machine| machine.warn(Warning::Other, &warning));
            self.settle(warned)?;
            skipped.push(path);
        }
        let paths =
            [at_home(".prologrc"), at_home(".prolog"), configuration.map(|path| path.join("huprolog/prologrc"))];
        // The current folder may be the home folder.
        let is_usable = |path: &PathBuf| path.is_file() && !skipped.iter().any(|other| is_same_file(path, other));
        Ok(paths.into_iter().flatten().find(is_usable))
    }

    /// Runs the goals of `-g` and of `initialization(Goal, main)`. If there are any, they are the whole session.
    /// Those of `initialization(Goal, program)` run between the two.
    fn run_goals(&mut self) -> UnlessExit {
        let goals = std::mem::take(&mut self.options.goals);
        for goal in &goals {
            let text = self.engine.text_of(goal);
            let outcome = self.engine.once(|machine| crate::builtins::reading::read_text(machine, &text));
            self.require(outcome)?;
            if self.engine.machine().state::<EndRequested>().0 {
                return Err(Exit::SUCCESS);
            }
        }
        while let Some(goal) =
            self.engine.attempt(|machine| Ok(load::take_program_goal(machine))).map_err(|error| self.fatal(error))?
        {
            let outcome = self.engine.once(|_| Ok(goal));
            self.require(outcome)?;
        }
        let main = self.engine.attempt(|machine| Ok(load::take_main_goal(machine)));
        match main.map_err(|error| self.fatal(error))? {
            Some(goal) => {
                let outcome = self.engine.once(|_| Ok(goal));
                self.require(outcome).and(Err(Exit::SUCCESS))
            }
            None if goals.is_empty() => Ok(()),
            None => Err(Exit::SUCCESS),
        }
    }

    fn require(&mut self, outcome: Result<bool, Error>) -> UnlessExit {
        match outcome {
            Ok(true) => Ok(()),
            Ok(false) | Err(Error::Restarted) => Err(Exit::FAILURE),
            Err(error) => Err(self.fatal(error)),
        }
    }

    /// Reports an error of the start-up, which ends a script or a run with `-g`.
    fn settle(&mut self, outcome: Result<(), Error>) -> UnlessExit {
        match outcome {
            Ok(()) | Err(Error::Restarted) => Ok(()),
            Err(error) if self.options.is_batch() => Err(self.fatal(error)),
            Err(error) => self.report(error),
        }
    }
}

/// Why a file that just happens to lie in the current folder must not run.
fn reason_to_distrust(metadata: &fs::Metadata) -> Option<&'static str> {
    // SAFETY: `geteuid` has no preconditions.
    if metadata.uid() != unsafe { libc::geteuid() } {
        return Some("it belongs to another user");
    }
    (metadata.mode() & 0o002 != 0).then_some("everyone may write it")
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    let identity = |path| fs::metadata(path).ok().map(|metadata| (metadata.dev(), metadata.ino()));
    identity(one).is_some_and(|known| identity(other) == Some(known))
}
