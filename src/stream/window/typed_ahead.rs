//! Keys that have been taken from the terminal to be looked at, and that the next read gets first.

use super::keyboard::CONTROL_D;

/// Printable characters, tabs, line ends and Ctrl-D.
#[derive(Default)]
pub struct TypedAhead(String);

impl TypedAhead {
    pub const END: char = CONTROL_D;

    pub fn keys(&self) -> &str {
        &self.0
    }

    pub fn push(&mut self, key: char) {
        match key {
            // This is how a terminal has stored a Ctrl-D that was typed while it still collected lines.
            '\0' => self.0.push(CONTROL_D),
            '\x7f' | '\x08' => _ = self.0.pop(),
            '\n' | '\t' | CONTROL_D => self.0.push(key),
            _ => self.0.extend(Some(key).filter(|key| !key.is_control())),
        }
    }

    pub fn take_key(&mut self) -> Option<char> {
        (!self.0.is_empty()).then(|| self.0.remove(0))
    }

    /// Takes the keys up to the next line end, and says whether there was one. `None` is Ctrl-D on an empty line.
    pub fn take_line(&mut self) -> Option<(String, bool)> {
        if self.0.starts_with(CONTROL_D) {
            self.take_key();
            return None;
        }
        let end = self.0.find('\n').map_or(self.0.len(), |end| end + 1);
        let mut line = self.0.drain(..end).filter(|&key| key != CONTROL_D).collect::<String>();
        let is_whole = line.ends_with('\n');
        line.truncate(line.len() - usize::from(is_whole));
        Some((line, is_whole))
    }
}
