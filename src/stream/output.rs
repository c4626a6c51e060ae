//! The buffer of one output, and the column it has reached.

use std::io;

use super::device::Sink;
use super::encoding::{Encoder, Encoding};
use super::headroom::leaves_headroom;

const CAPACITY: usize = 1 << 15;
const LONGEST_CAPTURE: usize = 1 << 28;
pub(super) const TAB_WIDTH: usize = 8;

/// The column that an output at `column` reaches by writing `text`.
#[inline]
pub fn column_after(column: usize, text: &str) -> usize {
    text.bytes().fold(column, |column, byte| match byte {
        b'\n' | b'\r' => 0,
        b'\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        0x80..0xC0 => column,
        _ => column + 1,
    })
}

/// When an output is passed on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Buffering {
    WhenFull,
    ByLine,
    AtOnce,
}

pub(super) struct Output {
    pub sink: Sink,
    encoder: Encoder,
    buffer: Vec<u8>,
    /// The buffer is passed on when it holds this much.
    limit: usize,
    by_line: bool,
    pub column: usize,
}

impl Output {
    pub fn new(sink: Sink, encoding: Encoding) -> Self {
        let limit = match sink {
            Sink::Memory => LONGEST_CAPTURE,
            Sink::Window(_) => 0,
            _ => CAPACITY,
        };
        let by_line = sink.is_terminal();
        Self { sink, encoder: Encoder::new(encoding), buffer: Vec::new(), limit, by_line, column: 0 }
    }

    /// Makes every write go out at once.
    pub fn unbuffered(mut self) -> Self {
        self.limit = 0;
        self
    }

    /// Text in memory and windows have one right encoding and buffering, which no program can change.
    fn is_adjustable(&self) -> bool {
        !matches!(self.sink, Sink::Memory | Sink::Window(_))
    }

    pub fn buffering(&self) -> Buffering {
        match (self.limit, self.by_line) {
            (0, _) => Buffering::AtOnce,
            (_, true) => Buffering::ByLine,
            (_, false) => Buffering::WhenFull,
        }
    }

    pub fn set_buffering(&mut self, buffering: Buffering) -> io::Result<()> {
        if self.is_adjustable() {
            self.limit = if buffering == Buffering::AtOnce { 0 } else { CAPACITY };
            self.by_line = buffering == Buffering::ByLine;
        }
        self.flush()
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        if self.is_adjustable() {
            self.encoder = Encoder::new(encoding).with_returns(self.writes_returns());
        }
    }

    /// Whether a line end is written as CR LF.
    pub fn writes_returns(&self) -> bool {
        matches!(self.encoder, Encoder::WithReturns(_))
    }

    pub fn set_returns(&mut self, on: bool) {
        if self.is_adjustable() {
            self.encoder = std::mem::replace(&mut self.encoder, Encoder::Utf8).with_returns(on);
        }
    }

    #[inline]
    pub fn write_str(&mut self, text: &str) -> io::Result<()> {
        if text.len() > self.buffer.capacity() - self.buffer.len() {
            self.grow(text.len())?;
        }
        self.encoder.encode(text, &mut self.buffer)?;
        self.column = column_after(self.column, text);
        if self.buffer.len() >= self.limit || (self.by_line && text.contains(['\n', '\r'])) {
            self.flush()?;
        }
        Ok(())
    }

    #[cold]
    fn grow(&mut self, size: usize) -> io::Result<()> {
        self.buffer.try_reserve(size)?;
        if leaves_headroom(self.buffer.capacity()) {
            return Ok(());
        }
        self.buffer.shrink_to_fit();
        Err(io::ErrorKind::OutOfMemory.into())
    }

    pub fn write_byte(&mut self, byte: u8) -> io::Result<()> {
        if matches!(self.sink, Sink::Memory) {
            return self.write_str(char::from(byte).encode_utf8(&mut [0; 4]));
        }
        self.buffer.push(byte);
        self.column = if byte == b'\n' { 0 } else { self.column + 1 };
        if self.buffer.len() >= self.limit || (self.by_line && byte == b'\n') {
            self.flush()?;
        }
        Ok(())
    }

    /// Passes the buffer on. It is empty afterwards even on failure, so that one fault is reported once.
    pub fn flush(&mut self) -> io::Result<()> {
        let result = match self.sink {
            _ if self.buffer.is_empty() => return Ok(()),
            Sink::Memory if self.buffer.len() < self.limit => return Ok(()),
            Sink::Memory => Err(io::Error::other(format!("more than {} MiB of captured output", self.limit >> 20))),
            _ => self.sink.write(&self.buffer),
        };
        self.buffer.clear();
        result
    }

    /// All that was written to a [`Sink::Memory`].
    pub fn take_text(&mut self) -> String {
        String::from_utf8(std::mem::take(&mut self.buffer)).unwrap_or_default()
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // A last resort: whoever can report a failure has flushed before.
        let _ = self.flush();
    }
}
