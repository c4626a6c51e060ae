//! Writing to a stream, and moving its cursor.

use std::io;
use std::rc::Rc;

use super::device::Sink;
use super::output::Output;
use super::table::{STDERR, STDOUT, StreamId};
use super::window::Window;
use super::{StreamError, StreamResult, Streams};

/// An output stream, borrowed for writing. Cheap to get: take one for each operation.
pub struct Writer<'a> {
    pub(super) streams: &'a mut Streams,
    pub(super) id: StreamId,
}

impl Writer<'_> {
    fn output(&self) -> &Output {
        self.streams.table[self.id].output.as_ref().expect("a writer is made only for an output")
    }

    fn window(&self) -> Option<Rc<Window>> {
        self.streams.table[self.id].window().cloned()
    }

    #[inline]
    fn transfer(&mut self, operation: impl FnOnce(&mut Output) -> io::Result<()>) -> StreamResult<()> {
        if self.id == STDERR {
            return self.transfer_to_stderr(operation);
        }
        self.streams.table[self.id].with_output(operation)
    }

    /// Keeps standard output and error in order, and their columns together where they share a terminal.
    #[cold]
    fn transfer_to_stderr(&mut self, operation: impl FnOnce(&mut Output) -> io::Result<()>) -> StreamResult<()> {
        // The message goes out even when standard output is broken: it may be the one that says so.
        let flushed = self.streams.table[STDOUT].flush();
        let column = self.column();
        let written = self.streams.table[STDERR].with_output(|output| {
            output.column = column;
            operation(output)
        });
        if self.streams.shares_terminal() {
            let column = self.output().column;
            self.streams.table[STDOUT].set_column(column);
        }
        flushed.and(written)
    }

    /// Writes `text`. With buffering, a failure may show only at a later write, flush or close.
    #[inline]
    pub fn write_str(&mut self, text: &str) -> StreamResult<()> {
        self.write_unlogged(text)?;
        if self.streams.logging && !matches!(self.output().sink, Sink::Memory) {
            self.streams.write_log(text)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn write_unlogged(&mut self, text: &str) -> StreamResult<()> {
        self.transfer(|output| output.write_str(text))
    }

    /// Writes one character.
    #[inline]
    pub fn write_char(&mut self, character: char) -> StreamResult<()> {
        self.write_str(character.encode_utf8(&mut [0; 4]))
    }

    /// Writes `count` spaces.
    pub fn write_spaces(&mut self, mut count: usize) -> StreamResult<()> {
        const SPACES: &str = "                                                                ";
        while count > 0 {
            let part = count.min(SPACES.len());
            self.write_str(&SPACES[..part])?;
            count -= part;
        }
        Ok(())
    }

    /// Writes one byte, whatever the encoding. It is not logged.
    pub fn write_byte(&mut self, byte: u8) -> StreamResult<()> {
        self.transfer(|output| output.write_byte(byte))
    }

    /// Ends the line unless nothing stands on it.
    pub fn fresh_line(&mut self) -> StreamResult<()> {
        if self.column() == 0 { Ok(()) } else { self.write_str("\n") }
    }

    /// How many characters stand on the current line, with tab stops every eight.
    pub fn column(&self) -> usize {
        match (&self.output().sink, &self.streams.table[STDOUT].output) {
            (Sink::Window(window), _) => window.column(),
            (_, Some(stdout)) if self.id == STDERR && self.streams.shares_terminal() => stdout.column,
            _ => self.output().column,
        }
    }

    /// Passes on what is buffered.
    pub fn flush(&mut self) -> StreamResult<()> {
        self.transfer(Output::flush)
    }

    /// `cls/0`: clears the window, or sends the sequence that clears a screen.
    pub fn clear_screen(&mut self) -> StreamResult<()> {
        match self.window() {
            Some(window) => window.clear().map_err(|cause| self.failure(cause)),
            None => self.control("\x1b[2J\x1b[H", 0),
        }
    }

    /// `gotoxy/2`, with (1, 1) at the top left. A window clamps the place to its size.
    pub fn go_to(&mut self, x: i64, y: i64) -> StreamResult<()> {
        let [x, y] = [x, y].map(|place| place.clamp(1, u16::MAX.into()) as usize);
        match self.window() {
            Some(window) => window.go_to(x - 1, y - 1).map_err(|cause| self.failure(cause)),
            None => self.control(&format!("\x1b[{y};{x}H"), x - 1),
        }
    }

    fn control(&mut self, sequence: &str, column: usize) -> StreamResult<()> {
        self.transfer(|output| {
            output.write_str(sequence)?;
            output.column = column;
            if output.sink.is_terminal() { output.flush() } else { Ok(()) }
        })
    }

    fn failure(&self, cause: io::Error) -> Box<StreamError> {
        StreamError::transfer(&self.streams.table[self.id].name, cause)
    }

    /// The cursor of a window, as `gotoxy/2` counts. `None` for any other stream.
    pub fn cursor(&self) -> Option<(usize, usize)> {
        self.window().map(|window| window.cursor()).map(|(x, y)| (x + 1, y + 1))
    }

    /// The columns and lines of a window or terminal. `None` for any other stream.
    pub fn size(&self) -> Option<(usize, usize)> {
        self.window().map(|window| window.size()).or_else(|| self.is_terminal().then(super::terminal_size))
    }

    /// Whether a person sees this output, at a terminal or in a window.
    pub fn is_terminal(&self) -> bool {
        self.output().sink.is_terminal()
    }

    /// Whether this is a window, which drops escape sequences.
    pub fn is_window(&self) -> bool {
        self.window().is_some()
    }
}
