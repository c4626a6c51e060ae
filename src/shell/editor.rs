//! The line editor, which supplies standard input at a terminal. It is made when the first line is read.
//!
//! A query or a clause is one entry, however many lines it has, and is kept in the history. Any other input, such as
//! a reply or what a program reads, is taken a line at a time.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::rc::Rc;

use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter, MatchingBracketHighlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Helper};

use super::colour::{self, Colour};
use super::completion::Vocabulary;
use super::signals::EditorSignals;
use crate::dialect::Policies;
use crate::machine::Machine;
use crate::stream::{LineSource, protect_terminal};
use crate::syntax::clause_is_complete;

const HISTORY_ENTRIES: usize = 10_000;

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
        let brackets = MatchingBracketHighlighter::new();
        let (context, policies) = (self.context.clone(), self.policies);
        editor.set_helper(Some(Assistant { context, policies, brackets, expects_clause: false }));
        let folder = dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| folder.join("huprolog"));
        let file = folder.filter(|folder| std::fs::create_dir_all(folder).is_ok()).map(|folder| folder.join("history"));
        if let Some(file) = &file {
            // There is none on the first run.
            let _ = editor.load_history(file);
        }
        Ok(Started { editor, signals, history_file: file })
    }

    fn edit(&mut self, pending: &str, prompt: &str) -> rustyline::Result<String> {
        let started = match self.started.take() {
            Some(started) => started,
            None => self.start()?,
        };
        let Started { editor, signals, history_file } = self.started.insert(started);
        // Only the top level and the loader have prompts with words in them.
        let expects_clause = self.context.borrow().expects_query || !prompt.trim().is_empty();
        if let Some(assistant) = editor.helper_mut() {
            assistant.expects_clause = expects_clause;
        }
        // The editor draws its line from the left margin, so it has to draw again what stands there. Of a line that
        // has wrapped, that is the last row.
        let pending = last_row(pending, crate::stream::terminal_size().0);
        let entry = signals.during(|| editor.readline(&format!("{pending}{prompt}")))?;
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
    fn read_line(&mut self, pending: &str, prompt: &str) -> io::Result<Option<String>> {
        match self.edit(pending, prompt) {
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
    brackets: MatchingBracketHighlighter,
    expects_clause: bool,
}

impl Helper for Assistant {}

impl Hinter for Assistant {
    type Hint = String;
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_complete = !self.expects_clause || clause_is_complete(context.input(), self.policies);
        Ok(if is_complete { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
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
        self.brackets.highlight(line, cursor)
    }

    fn highlight_char(&self, line: &str, cursor: usize, kind: CmdKind) -> bool {
        self.brackets.highlight_char(line, cursor, kind)
    }

    fn highlight_prompt<'both, 'own: 'both, 'prompt: 'both>(
        &'own self,
        prompt: &'prompt str,
        _: bool,
    ) -> Cow<'both, str> {
        if self.expects_clause { Colour::wanted().paint(colour::BOLD, prompt).into() } else { prompt.into() }
    }
}
