//! Turns the difference between two screens into the terminal's control sequences.

use std::io::{self, Write};

use crossterm::cursor::MoveTo;
use crossterm::queue;
use crossterm::style::{Attribute, ContentStyle, SetAttribute, SetStyle};
use crossterm::terminal::{Clear, ClearType};

use super::pane::Glyph;
use super::screen::{ASCII_FRAME, FrameCharacters, LINE_FRAME, Screen};

/// Line-drawing characters if the locale is UTF-8, and ASCII otherwise.
pub(super) fn frame_characters() -> &'static FrameCharacters {
    let locale =
        ["LC_ALL", "LC_CTYPE", "LANG"].iter().find_map(|name| std::env::var(name).ok().filter(|v| !v.is_empty()));
    let is_utf8 = locale.is_some_and(|locale| locale.to_ascii_lowercase().replace('-', "").contains("utf8"));
    if is_utf8 { &LINE_FRAME } else { &ASCII_FRAME }
}

/// Appends to `bytes` what makes a terminal that shows `shown`, or something unknown, show `wanted`.
pub(super) fn update(
    bytes: &mut Vec<u8>,
    shown: Option<&Screen>,
    wanted: &Screen,
    cursor: (usize, usize),
) -> io::Result<()> {
    let blank;
    let shown = match shown.filter(|shown| shown.size == wanted.size) {
        Some(shown) => shown,
        None => {
            queue!(bytes, SetAttribute(Attribute::Reset), Clear(ClearType::All))?;
            blank = Screen::blank(wanted.size);
            &blank
        }
    };
    let columns = wanted.size.0;
    let mut style = ContentStyle::new();
    let mut next_index = None;
    for (index, (old, new)) in shown.cells.iter().zip(&wanted.cells).enumerate() {
        let Glyph::Text(character, marks) = new.glyph else { continue };
        if old == new {
            continue;
        }
        if next_index != Some(index) || index % columns == 0 {
            queue!(bytes, MoveTo((index % columns) as u16, (index / columns) as u16))?;
        }
        if new.style != style {
            style = new.style;
            queue!(bytes, SetAttribute(Attribute::Reset), SetStyle(style))?;
        }
        for character in [character].into_iter().chain(marks.into_iter().flatten()) {
            write!(bytes, "{character}")?;
        }
        next_index = Some(index + 1 + usize::from(new.glyph.is_wide()));
    }
    if style != ContentStyle::new() {
        queue!(bytes, SetAttribute(Attribute::Reset))?;
    }
    queue!(bytes, MoveTo(cursor.0 as u16, cursor.1 as u16))
}
