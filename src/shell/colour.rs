//! Colour for prompts, verdicts and error messages.

use crate::stream::Streams;

/// Whether some output gets colour.
#[derive(Clone, Copy)]
pub struct Colour(bool);

pub const BOLD: &str = "1";
pub const RED: &str = "1;31";
pub const GREEN: &str = "1;32";

impl Colour {
    /// What the user wants on the terminal.
    pub fn wanted() -> Colour {
        let is_set = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        Colour(is_set("NO_COLOR").is_none() && is_set("TERM").is_some_and(|name| name != "dumb"))
    }

    /// Only the plain terminal gets colour, and not while it is copied to a log.
    pub fn of(streams: &mut Streams, name: &str) -> Colour {
        let is_plain = streams.output_named(name).is_ok_and(|writer| writer.is_terminal() && !writer.is_window());
        Colour(is_plain && !streams.logging() && Colour::wanted().0)
    }

    pub fn is_on(self) -> bool {
        self.0
    }

    pub fn paint(self, style: &str, text: &str) -> String {
        if self.0 { format!("\x1b[{style}m{text}\x1b[0m") } else { text.to_owned() }
    }

    /// An error message, with its `ERROR` line standing out.
    pub fn message(self, message: &str) -> String {
        let paint = |line: &str| {
            if line.starts_with("ERROR ") || line.starts_with("ERROR:") {
                self.paint(RED, line)
            } else {
                line.to_owned()
            }
        };
        message.split('\n').map(paint).collect::<Vec<_>>().join("\n")
    }
}
