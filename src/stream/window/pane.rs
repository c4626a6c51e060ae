//! The cells of one window: wrapping, scrolling, paging, wide characters, and the filter for escape sequences.
//!
//! No control character ever gets into a cell, and the two halves of a wide character come and go together.

use std::collections::VecDeque;

use unicode_width::UnicodeWidthChar;

use crate::stream::output::TAB_WIDTH;

/// What one place on the screen shows.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Glyph {
    /// A character, and the combining marks on it.
    Text(char, [Option<char>; 2]),
    /// The right half of the wide character before it.
    Tail,
}

impl Glyph {
    pub const BLANK: Self = Self::of(' ');

    pub const fn of(character: char) -> Self {
        Self::Text(character, [None; 2])
    }

    pub fn is_wide(self) -> bool {
        matches!(self, Self::Text(character, _) if character.width() == Some(2))
    }
}

/// How far into an escape sequence the text is.
#[derive(Clone, Copy)]
enum Escape {
    Outside,
    Started,
    /// After `ESC [`: its first two numbers, and which one is being read.
    Control([usize; 2], usize),
    /// In a string such as a window title, which BEL, `ESC \` or a line end closes.
    Text,
}

#[derive(Clone)]
pub(super) struct Pane {
    pub rows: VecDeque<Vec<Glyph>>,
    pub width: usize,
    /// Equal to `width` after the last cell is written: the line wraps only when more comes.
    pub column: usize,
    pub row: usize,
    /// How many lines have scrolled off the top.
    pub scrolled: usize,
    /// Lines finished since the user last had the chance to read.
    pub unread: usize,
    pub is_paging: bool,
    /// The pane stands for the terminal itself, so the sequences of `cls` and `gotoxy` work in it.
    pub obeys_escapes: bool,
    escape: Escape,
}

impl Pane {
    pub fn new(width: usize, height: usize) -> Self {
        Self {
            rows: vec![vec![Glyph::BLANK; width]; height].into(),
            width,
            column: 0,
            row: 0,
            scrolled: 0,
            unread: 0,
            is_paging: false,
            obeys_escapes: false,
            escape: Escape::Outside,
        }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// Keeps the text in place as far as it fits, and the line of the cursor in any case.
    pub fn resize(&mut self, width: usize, height: usize) {
        if (width, height) == (self.width, self.height()) {
            return;
        }
        let lost = (self.row + 1).saturating_sub(height);
        self.rows.drain(..lost);
        self.rows.resize(height, Vec::new());
        for row in &mut self.rows {
            row.resize(width, Glyph::BLANK);
            row.last_mut().into_iter().filter(|last| last.is_wide()).for_each(|last| *last = Glyph::BLANK);
        }
        (self.width, self.column, self.row) = (width, self.column.min(width), self.row - lost);
        self.scrolled += lost;
    }

    /// The cell that the cursor is shown on.
    pub fn cursor(&self) -> (usize, usize) {
        (self.column.min(self.width - 1), self.row)
    }

    pub fn clear(&mut self) {
        self.rows.iter_mut().for_each(|row| row.fill(Glyph::BLANK));
        self.go_to(0, 0);
    }

    pub fn go_to(&mut self, column: usize, row: usize) {
        (self.column, self.row, self.unread) = (column.min(self.width - 1), row.min(self.height() - 1), 0);
    }

    /// Writes `text` until a page is full, and returns the rest. See [`Self::turn_page`].
    pub fn write<'a>(&mut self, text: &'a str) -> &'a str {
        for (index, character) in text.char_indices() {
            if !self.filter(character) && !self.put(character) {
                return &text[index..];
            }
        }
        ""
    }

    /// Goes on after a full page, by making the line feed or wrap that `write` stopped at.
    pub fn turn_page(&mut self) {
        self.unread = 0;
        self.new_line();
        self.unread = 0;
    }

    /// Whether `character` belongs to an escape sequence.
    fn filter(&mut self, character: char) -> bool {
        self.escape = match (self.escape, character) {
            (_, '\x1b') => Escape::Started,
            (Escape::Outside | Escape::Started, '\u{9b}') | (Escape::Started, '[') => Escape::Control([0; 2], 0),
            (Escape::Outside, _) | (_, '\n') => {
                self.escape = Escape::Outside;
                return false;
            }
            (Escape::Started, ']' | 'P' | 'X' | '^' | '_') => Escape::Text,
            (Escape::Started, ' '..='/') => Escape::Started,
            (Escape::Started, _) | (Escape::Text, '\x07' | '\u{9c}') => Escape::Outside,
            (Escape::Text, _) => Escape::Text,
            (Escape::Control(mut numbers, index), '0'..='9') => {
                if let Some(number) = numbers.get_mut(index) {
                    *number = number.saturating_mul(10).saturating_add(character as usize - '0' as usize);
                }
                Escape::Control(numbers, index)
            }
            (Escape::Control(numbers, index), ' '..='?') => Escape::Control(numbers, index + 1),
            (Escape::Control([first, second], _), _) => {
                match character {
                    'J' if self.obeys_escapes && first == 2 => self.clear(),
                    'H' if self.obeys_escapes => self.go_to(second.saturating_sub(1), first.saturating_sub(1)),
                    _ => {}
                }
                Escape::Outside
            }
        };
        true
    }

    /// False if the page is full, and nothing was done.
    fn put(&mut self, character: char) -> bool {
        match (character, character.width()) {
            ('\n', _) => return self.new_line(),
            ('\r', _) => self.column = 0,
            ('\x08', _) => self.column = self.column.saturating_sub(1),
            ('\t', _) => self.column = ((self.column / TAB_WIDTH + 1) * TAB_WIDTH).min(self.width),
            (_, None) => {}
            (_, Some(0)) => self.combine(character),
            (_, Some(width)) => {
                let width = if width == 2 { 2 } else { 1 };
                if self.column + width > self.width && !self.new_line() {
                    return false;
                }
                if width <= self.width {
                    self.place(character, width);
                }
            }
        }
        true
    }

    fn place(&mut self, character: char, width: usize) {
        let (row, start, end) = (&mut self.rows[self.row], self.column, self.column + width);
        if row[start] == Glyph::Tail {
            row[start - 1] = Glyph::BLANK;
        }
        if row.get(end) == Some(&Glyph::Tail) {
            row[end] = Glyph::BLANK;
        }
        row[start..end].fill(Glyph::Tail);
        row[start] = Glyph::of(character);
        self.column = end;
    }

    fn combine(&mut self, mark: char) {
        let before = self.rows[self.row][..self.column].iter_mut().rfind(|glyph| **glyph != Glyph::Tail);
        if let Some(Glyph::Text(_, marks)) = before
            && let Some(free) = marks.iter_mut().find(|slot| slot.is_none())
        {
            *free = Some(mark);
        }
    }

    fn new_line(&mut self) -> bool {
        if self.row + 1 < self.height() {
            self.row += 1;
        } else if self.is_paging && self.unread + 1 >= self.height() {
            return false;
        } else {
            self.rows.rotate_left(1);
            self.rows[self.row].fill(Glyph::BLANK);
            self.scrolled += 1;
        }
        self.column = 0;
        self.unread += 1;
        true
    }
}
