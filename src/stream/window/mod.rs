//! Text windows on the terminal.
//!
//! The model knows nothing of terminals: a `pane` holds the cells of one window, and `screen` lays the panes over
//! each other. `display` sends the difference between two screens, `keyboard` and `editor` make lines of keys,
//! `desktop` joins these while a window is open, and `console` is the terminal as the streams see it.

mod console;
mod desktop;
mod display;
mod editor;
mod keyboard;
mod pane;
mod screen;
mod spec;
#[cfg(test)]
mod tests;
mod typed_ahead;

pub use console::Prompts;
pub(super) use console::{Console, Window};
pub use spec::{Attribute, WindowSpec};
pub use typed_ahead::TypedAhead;
