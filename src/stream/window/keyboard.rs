//! Keys from the terminal.
//!
//! Bytes are read one at a time and never ahead. An event reader with a buffer of its own would keep what is typed
//! ahead from the line editor and from other programs.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::rc::Rc;
use std::time::Duration;

use crossterm::event::KeyCode;

use crate::stream::device::read_file;
use crate::stream::encoding::unfinished_utf8;
use crate::stream::terminal::wait_until_ready;

pub(super) const CONTROL_C: char = '\x03';
pub(super) const CONTROL_D: char = '\x04';
/// The bytes of one key follow each other within this time.
const KEY_TIME: Duration = Duration::from_millis(50);

#[derive(Clone)]
pub(super) struct Keyboard(pub Rc<File>);

impl Keyboard {
    /// Whether a key arrives within `limit`.
    pub fn wait(&self, limit: Duration) -> io::Result<bool> {
        wait_until_ready(self.0.as_fd(), libc::POLLIN, Some(limit))
    }

    fn byte(&self) -> io::Result<Option<u8>> {
        let mut bytes = Vec::new();
        read_file(&self.0, &mut bytes, 1)?;
        Ok(bytes.pop())
    }

    fn byte_of_same_key(&self) -> io::Result<Option<u8>> {
        if self.wait(KEY_TIME)? { self.byte() } else { Ok(None) }
    }

    /// One character, or one byte as a character. Enter is 10, Ctrl-C an interrupt, and `None` a hang-up.
    pub fn character(&self, is_bytewise: bool) -> io::Result<Option<char>> {
        let Some(first) = self.byte()? else { return Ok(None) };
        let mut bytes = vec![first];
        while !is_bytewise && unfinished_utf8(&bytes).is_some_and(|length| length > 0) {
            let Some(byte) = self.byte_of_same_key()? else { break };
            bytes.push(byte);
        }
        match str::from_utf8(&bytes).ok().and_then(|text| text.chars().next()).unwrap_or(first.into()) {
            CONTROL_C => Err(io::ErrorKind::Interrupted.into()),
            '\r' => Ok(Some('\n')),
            character => Ok(Some(character)),
        }
    }

    /// One key, with the sequences of the editing keys decoded. `None` is a hang-up.
    pub fn key(&self) -> io::Result<Option<KeyCode>> {
        Ok(match self.character(false)? {
            Some('\x1b') => Some(self.rest_of_sequence()?),
            character => character.map(KeyCode::Char),
        })
    }

    fn rest_of_sequence(&self) -> io::Result<KeyCode> {
        if !matches!(self.byte_of_same_key()?, Some(b'[' | b'O')) {
            return Ok(KeyCode::Esc);
        }
        let mut sequence = Vec::new();
        while let Some(byte) = self.byte_of_same_key()? {
            sequence.push(byte);
            if byte >= b'@' {
                break;
            }
        }
        Ok(match sequence[..] {
            [.., b'A'] => KeyCode::Up,
            [.., b'B'] => KeyCode::Down,
            [.., b'C'] => KeyCode::Right,
            [.., b'D'] => KeyCode::Left,
            [.., b'H'] | [b'1' | b'7', b'~'] => KeyCode::Home,
            [.., b'F'] | [b'4' | b'8', b'~'] => KeyCode::End,
            [b'3', b'~'] => KeyCode::Delete,
            _ => KeyCode::Null,
        })
    }
}
