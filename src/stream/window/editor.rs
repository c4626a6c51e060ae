//! Editing one line of input inside a pane.

use crossterm::event::KeyCode;

use super::keyboard::CONTROL_D;
use super::pane::Pane;

/// What a key leads to.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Edit {
    Continue,
    Line(String),
    End,
}

pub(super) struct Editor {
    /// The pane before anything was typed. Each echo starts from it, so deleting undoes wrapping and scrolling.
    base: Pane,
    line: Vec<char>,
    cursor: usize,
    /// How many lines back in the history the line came from.
    recalled: usize,
    /// The line that was being typed when the history was entered.
    draft: Vec<char>,
}

impl Editor {
    pub fn new(base: Pane) -> Self {
        Self { base, line: Vec::new(), cursor: 0, recalled: 0, draft: Vec::new() }
    }

    /// Follows its pane to another size.
    pub fn fit(&mut self, pane: &Pane) {
        self.base.resize(pane.width, pane.height());
    }

    pub fn press(&mut self, key: KeyCode, history: &[String]) -> Edit {
        match key {
            KeyCode::Char('\n') => return Edit::Line(self.line.iter().collect()),
            KeyCode::Char(CONTROL_D) if self.line.is_empty() => return Edit::End,
            KeyCode::Delete | KeyCode::Char(CONTROL_D) => {
                self.delete(self.cursor, self.line.len().min(self.cursor + 1))
            }
            KeyCode::Char('\x7f' | '\x08') => self.delete(self.cursor.saturating_sub(1), self.cursor),
            KeyCode::Char(CONTROL_U) => self.delete(0, self.cursor),
            KeyCode::Char(CONTROL_K) => self.delete(self.cursor, self.line.len()),
            KeyCode::Char(CONTROL_W) => self.delete(self.word_start(), self.cursor),
            KeyCode::Left => self.cursor = self.cursor.saturating_sub(1),
            KeyCode::Right => self.cursor = self.line.len().min(self.cursor + 1),
            KeyCode::Home | KeyCode::Char(CONTROL_A) => self.cursor = 0,
            KeyCode::End | KeyCode::Char(CONTROL_E) => self.cursor = self.line.len(),
            KeyCode::Up if self.recalled < history.len() => self.recall(self.recalled + 1, history),
            KeyCode::Down if self.recalled > 0 => self.recall(self.recalled - 1, history),
            KeyCode::Char(character) if character == '\t' || !character.is_control() => {
                self.line.insert(self.cursor, character);
                self.cursor += 1;
            }
            _ => {}
        }
        Edit::Continue
    }

    fn delete(&mut self, start: usize, end: usize) {
        self.line.drain(start..end);
        self.cursor = start;
    }

    fn word_start(&self) -> usize {
        let before = &self.line[..self.cursor];
        let end = before.iter().rposition(|character| !character.is_whitespace()).unwrap_or(0);
        before[..end].iter().rposition(|character| character.is_whitespace()).map_or(0, |space| space + 1)
    }

    fn recall(&mut self, steps: usize, history: &[String]) {
        if self.recalled == 0 {
            self.draft = self.line.clone();
        }
        self.line =
            history.get(history.len() - steps).map_or_else(|| self.draft.clone(), |line| line.chars().collect());
        (self.recalled, self.cursor) = (steps, self.line.len());
    }

    /// The pane with the line in it, and the cursor at its place in the line.
    pub fn echo(&self) -> Pane {
        let mut pane = self.typed(&self.line[..self.cursor], "");
        let (column, line) = (pane.column, pane.scrolled + pane.row);
        pane = self.typed(&self.line, "");
        (pane.column, pane.row) = (column, line.saturating_sub(pane.scrolled));
        if column == pane.width && pane.row + 1 < pane.height() {
            (pane.column, pane.row) = (0, pane.row + 1);
        }
        pane
    }

    /// The pane once the line is entered or given up.
    pub fn finish(&self) -> Pane {
        self.typed(&self.line, "\n")
    }

    fn typed(&self, characters: &[char], ending: &str) -> Pane {
        let mut pane = self.base.clone();
        pane.is_paging = false;
        pane.write(&characters.iter().collect::<String>());
        pane.write(ending);
        (pane.is_paging, pane.unread) = (self.base.is_paging, 0);
        pane
    }
}

const CONTROL_A: char = '\x01';
const CONTROL_E: char = '\x05';
const CONTROL_K: char = '\x0b';
const CONTROL_U: char = '\x15';
const CONTROL_W: char = '\x17';
