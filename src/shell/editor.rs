//! The line editor, which supplies standard input at a terminal. It is made when the first line is read.
//!
//! A query or a clause is one entry, however many lines it has, and is kept in the history. Any other input, such as
//! what a program reads, is taken a line at a time.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::rc::Rc;

use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Helper};

use super::colour::{self, Colour};
use super::completion::Vocabulary;
use super::signals::EditorSignals;
use super::{highlight, read_ahead};
use crate::dialect::Policies;
use crate::machine::Machine;
use crate::stream::{LineSource, TypedAhead, protect_terminal};
use crate::syntax::clause_is_complete;

const HISTORY_ENTRIES: usize = 10_000;
pub const CONTINUATION_PROMPT: &str = "|  ";

/// What the top level tells the editor, which cannot reach the machine while the machine waits for it.
#[derive(Default)]
pub struct EditorContext {
    expects_query: bool,
    vocabulary: Vocabulary,
}

pub type SharedContext = Rc<RefCell<EditorContext>>;

impl EditorContext {
    pub fn expect_query(&mut self, machine: &Machine) {
        *self = EditorContext { expects_query: true, vocabulary: Vocabulary::of(machine) };
    }

    pub fn expect_text(&mut self) {
        self.expects_query = false;
    }
}

/// Gives the machine a line editor, if a person is at a terminal that can take one.
pub fn install(machine: &mut Machine) -> Option<SharedContext> {
    // On these, rustyline would edit nothing, and read standard input through a buffer of its own.
    let name = std::env::var_os("TERM").unwrap_or_default();
    let is_dumb = || ["dumb", "cons25", "emacs"].iter().any(|dumb| name.eq_ignore_ascii_case(dumb));
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() || is_dumb() {
        return None;
    }
    let context = SharedContext::default();
    let editor = LineEditor { context: context.clone(), policies: machine.policies(), started: None };
    machine.streams.set_line_source(Box::new(editor));
    Some(context)
}

type Editor = rustyline::Editor<Assistant, FileHistory>;

struct LineEditor {
    context: SharedContext,
    policies: &'static Policies,
    started: Option<Started>,
}

struct Started {
    editor: Editor,
    signals: EditorSignals,
    /// `None` if there can be no such file.
    history_file: Option<PathBuf>,
}

impl LineEditor {
    fn start(&self) -> rustyline::Result<Started> {
        protect_terminal();
        let config = Config::builder()
            .max_history_size(HISTORY_ENTRIES)?
            .completion_type(CompletionType::List)
            .color_mode(if Colour::wanted().is_on() { ColorMode::Enabled } else { ColorMode::Disabled })
            .build();
        let (editor, signals) = EditorSignals::take_back(|| Editor::with_config(config));
        let mut editor = editor?;
        let (context, policies) = (self.context.clone(), self.policies);
        let (earlier, line, is_final) = Default::default();
        editor.set_helper(Some(Assistant { context, policies, expects_clause: false, earlier, line, is_final }));
        let folder = dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| folder.join("huprolog"));
        let file = folder.filter(|folder| std::fs::create_dir_all(folder).is_ok()).map(|folder| folder.join("history"));
        if let Some(file) = &file {
            // There is none on the first run.
            let _ = editor.load_history(file);
        }
        Ok(Started { editor, signals, history_file: file })
    }

    fn edit(&mut self, pending: &str, prompt: &str, ahead: &mut TypedAhead) -> rustyline::Result<String> {
        let started = match self.started.take() {
            Some(started) => started,
            None => self.start()?,
        };
        let started = self.started.insert(started);
        // Only the top level and the loader have prompts with words in them.
        let expects_clause = self.context.borrow().expects_query || !prompt.trim().is_empty();
        started.assistant().expects_clause = expects_clause;
        started.assistant().earlier.clear();
        // The editor draws its line from the left margin, so it has to draw again what stands there. Of a line that
        // has wrapped, that is the last row.
        let pending = last_row(pending, crate::stream::terminal_size().0);
        let mut entry = started.read_line(pending, prompt, ahead)?;
        let further = if pending.is_empty() && prompt.is_empty() { "" } else { CONTINUATION_PROMPT };
        while expects_clause && !is_complete(&entry, self.policies) {
            entry.push('\n');
            started.assistant().earlier.clone_from(&entry);
            entry += &match started.read_line("", further, ahead) {
                // Ctrl-D drops a half-typed entry, and ends the input only after that.
                Err(ReadlineError::Eof) => Err(ReadlineError::Interrupted),
                line => line,
            }?;
        }
        let Started { editor, history_file, .. } = started;
        if expects_clause
            && editor.add_history_entry(entry.trim_end())?
            && let Some(file) = history_file
        {
            // Appending at once, under a lock, keeps the entries of a session that is killed and of one beside it. A
            // history that cannot be written is no reason to refuse the query.
            let _ = editor.append_history(file);
        }
        Ok(entry)
    }
}

/// Whether Enter ends this entry. A lone `;` is a reply that has come too late.
pub fn is_complete(entry: &str, policies: &'static Policies) -> bool {
    clause_is_complete(entry, policies) || policies.converses && entry.trim() == ";"
}

impl Started {
    fn assistant(&mut self) -> &mut Assistant {
        self.editor.helper_mut().expect("the editor gets its helper when it is made")
    }

    fn read_line(&mut self, pending: &str, prompt: &str, ahead: &mut TypedAhead) -> rustyline::Result<String> {
        let line = ahead.take_line();
        if let Some((start, false)) = &line {
            return self
                .signals
                .during(|| self.editor.readline_with_initial(&format!("{pending}{prompt}"), (start, "")));
        }
        let line = line.map(|(line, _)| line);
        writeln!(io::stdout(), "{prompt}{}", line.as_deref().unwrap_or_default())?;
        line.ok_or(ReadlineError::Eof)
    }
}

/// The part of `line` that stands in its last row on a terminal of this width.
fn last_row(line: &str, columns: usize) -> &str {
    let (mut start, mut used, mut in_escape) = (0, 0, false);
    for (index, character) in line.char_indices() {
        if in_escape || character == '\x1b' {
            in_escape = !character.is_ascii_alphabetic();
            continue;
        }
        let width = unicode_width::UnicodeWidthChar::width(character).unwrap_or(0);
        if used + width > columns {
            (start, used) = (index, 0);
        }
        used += width;
    }
    &line[start..]
}

impl LineSource for LineEditor {
    fn surrender_keys(&mut self, ahead: &mut TypedAhead) {
        let Some(started) = &mut self.started else { return };
        started.assistant().expects_clause = false;
        // If the system has no terminal to spare, the keys stay with the editor until the next entry.
        _ = read_ahead::without_terminal(|| {
            loop {
                started.assistant().line.take();
                let (keys, ending) = match started.editor.readline("") {
                    Ok(line) => (line, Some('\n')),
                    Err(ReadlineError::Eof) => (String::new(), Some(TypedAhead::END)),
                    Err(_) => (started.assistant().line.take(), None),
                };
                keys.chars().chain(ending).for_each(|key| ahead.push(key));
                if ending != Some('\n') {
                    break;
                }
            }
        });
    }

    fn read_line(&mut self, pending: &str, prompt: &str, ahead: &mut TypedAhead) -> io::Result<Option<String>> {
        match self.edit(pending, prompt, ahead) {
            Ok(entry) => Ok(Some(entry)),
            Err(ReadlineError::Eof) => Ok(None),
            Err(ReadlineError::Interrupted) => Err(io::ErrorKind::Interrupted.into()),
            // A key that is not UTF-8 costs the line, not the session.
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Err(io::ErrorKind::Interrupted.into())
            }
            Err(ReadlineError::Io(error)) => Err(error),
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

/// What the editor knows about Prolog.
struct Assistant {
    context: SharedContext,
    policies: &'static Policies,
    expects_clause: bool,
    /// The lines of this entry before the one that is being edited.
    earlier: String,
    /// The line as it was after the last key.
    line: RefCell<String>,
    /// The line is being drawn for the last time, so no bracket stands out.
    is_final: Cell<bool>,
}

impl Helper for Assistant {}

impl Hinter for Assistant {
    type Hint = String;

    fn hint(&self, line: &str, _: usize, _: &rustyline::Context) -> Option<String> {
        line.clone_into(&mut self.line.borrow_mut());
        None
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        // rustyline has no prompt for further lines. Where those get one, each is edited by itself.
        let is_done = !self.expects_clause || self.policies.converses || is_complete(context.input(), self.policies);
        Ok(if is_done { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &rustyline::Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (start, candidates) = self.context.borrow().vocabulary.complete(&line[..cursor], self.policies);
        let pair = |(display, replacement)| Pair { display, replacement };
        Ok((start, candidates.into_iter().filter(|_| self.expects_clause).map(pair).collect()))
    }
}

impl Highlighter for Assistant {
    fn highlight<'line>(&self, line: &'line str, cursor: usize) -> Cow<'line, str> {
        if !self.expects_clause {
            return line.into();
        }
        highlight::paint(&self.earlier, line, Some(cursor).filter(|_| !self.is_final.get()), self.policies).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        self.expects_clause
    }

    fn highlight_prompt<'both, 'own: 'both, 'prompt: 'both>(
        &'own self,
        prompt: &'prompt str,
        _: bool,
    ) -> Cow<'both, str> {
        if self.expects_clause { Colour::wanted().paint(colour::BOLD, prompt).into() } else { prompt.into() }
    }
}
