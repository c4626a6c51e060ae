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
}

/// A window attribute such as `paging`, `bold`, `reverse`, `fg(red)` or `bg(blue)`.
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

/// One of the eight ANSI colours, its `bright_` form, or a number in the terminal's palette.
fn colour(name: &str) -> Option<Color> {
    const NAMES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
    let (base, offset) = name.strip_prefix("bright_").map_or((name, 0), |base| (base, 8));
    let index = NAMES.iter().position(|&known| known == base).map(|index| index as u8 + offset);
    index.or_else(|| name.parse().ok()).map(Color::AnsiValue)
}
