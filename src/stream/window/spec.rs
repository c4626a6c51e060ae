//! The description of a window, `window(X, Y, Width, Height, Title, Attributes)`.

use crossterm::style::{self, Color, ContentStyle};

/// Where a window lies and how it looks. The numbers are checked when it is opened.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WindowSpec {
    /// The column of the first usable cell, from 1.
    pub x: i64,
    /// The line of the first usable cell, from 1.
    pub y: i64,
    /// Usable columns.
    pub width: i64,
    /// Usable lines.
    pub height: i64,
    /// Shown in the middle of the top of the frame.
    pub title: String,
    /// Kept as given, so that `assign/2` can report them. Unknown ones have no effect.
    pub attributes: Vec<Attribute>,
    /// For an elastic window, the columns and lines of the screen that the numbers are meant for.
    pub screen: Option<(usize, usize)>,
}

/// A window attribute such as `paging`, `elastic`, `bold`, `reverse`, `fg(red)` or `bg(blue)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attribute {
    /// The atom, or the name of the compound term.
    pub name: String,
    /// The argument of the compound term.
    pub argument: Option<String>,
}

impl WindowSpec {
    pub(in crate::stream) fn fits(&self, (columns, lines): (usize, usize)) -> bool {
        let fits =
            |start: i64, length: i64, room: usize| start >= 1 && length >= 2 && length <= room as i64 - start + 1;
        fits(self.x, self.width, columns) && fits(self.y, self.height, lines)
    }

    /// The nearest window that fits this screen, if any does. An elastic one first grows or shrinks with the screen.
    pub(in crate::stream) fn fitted(&self, screen: (usize, usize)) -> WindowSpec {
        let meant = self.screen.unwrap_or(screen);
        let (x, width) = fit(self.x, self.width, meant.0 as i64, screen.0 as i64);
        let (y, height) = fit(self.y, self.height, meant.1 as i64, screen.1 as i64);
        WindowSpec { x, y, width, height, screen: self.screen.map(|_| screen), ..self.clone() }
    }

    pub(super) fn is_paging(&self) -> bool {
        self.attributes.iter().any(|attribute| attribute.name == "paging")
    }

    pub(super) fn style(&self) -> ContentStyle {
        let mut result = ContentStyle::new();
        for attribute in &self.attributes {
            match (attribute.name.as_str(), attribute.argument.as_deref().and_then(colour)) {
                ("bold", _) => result.attributes.set(style::Attribute::Bold),
                ("reverse", _) => result.attributes.set(style::Attribute::Reverse),
                ("fg", colour @ Some(_)) => result.foreground_color = colour,
                ("bg", colour @ Some(_)) => result.background_color = colour,
                _ => {}
            }
        }
        result
    }
}

/// The start and the length along one axis, where the screen has `room` cells and was `meant` to have so many.
///
/// It is the two sides of the frame that move, so windows that share a side go on doing so, and a side at the edge of
/// the screen stays there.
fn fit(start: i64, length: i64, meant: i64, room: i64) -> (i64, i64) {
    let moved = |side: i64| match side {
        ..=1 => side.max(0),
        _ if side > meant => room + 1,
        _ => 1 + ((side - 1) * (room - 1) + (meant - 1) / 2) / (meant - 1),
    };
    let (before, after) = (moved(start.saturating_sub(1)), moved(start.saturating_add(length)));
    let length = (after - before - 1).max(2);
    ((before + 1).min(room - length + 1).max(1), length)
}

/// One of the eight ANSI colours, its `bright_` form, or a number in the terminal's palette.
fn colour(name: &str) -> Option<Color> {
    const NAMES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
    let (base, offset) = name.strip_prefix("bright_").map_or((name, 0), |base| (base, 8));
    let index = NAMES.iter().position(|&known| known == base).map(|index| index as u8 + offset);
    index.or_else(|| name.parse().ok()).map(Color::AnsiValue)
}
