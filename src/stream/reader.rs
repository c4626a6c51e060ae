//! Reading from a stream: text in place for the term reader, and characters, lines and bytes for the built-ins.

use std::io;
use std::sync::atomic::AtomicBool;

use super::device::ByteSource;
use super::input::{Input, TypedEnd};
use super::table::{STDIN, StreamId};
use super::{StreamError, StreamResult, Streams};

/// Something that may wait for input, until the flag is set.
type Wait<T> = fn(&mut Input, &AtomicBool) -> io::Result<T>;

/// An input stream, borrowed for reading. Cheap to get: take one for each operation.
pub struct Reader<'a> {
    pub(super) streams: &'a mut Streams,
    pub(super) id: StreamId,
}

impl Reader<'_> {
    #[inline]
    fn input(&self) -> &Input {
        self.streams.table[self.id].input.as_ref().expect("a reader is made only for an input")
    }

    #[inline]
    fn input_mut(&mut self) -> &mut Input {
        self.streams.table[self.id].input.as_mut().expect("a reader is made only for an input")
    }

    /// The name for messages: that of the file, not of an assignment or alias that leads to it.
    pub fn name(&self) -> &str {
        &self.streams.table[self.id].name
    }

    /// The text that is decoded and not consumed yet. It ends on a character, but anywhere in a token.
    #[inline]
    pub fn buffered(&self) -> &str {
        self.input().buffered()
    }

    /// Appends to [`Self::buffered`], waiting for no more than the next character, with all output flushed first.
    /// False is the end of input; at a terminal, the call after that waits for more typing.
    pub fn fill(&mut self) -> StreamResult<bool> {
        let has_more = self.transfer(Input::fill)?;
        if !has_more {
            self.take_end();
        }
        Ok(has_more)
    }

    /// Like [`Self::fill`], but an end that was typed is left for the next read.
    pub fn look_further(&mut self) -> StreamResult<bool> {
        self.transfer(Input::fill)
    }

    fn take_end(&mut self) {
        self.input_mut().take_end();
        if let Some(ends) = self.ends_in_a_row() {
            *ends += 1;
        }
    }

    /// The count of [`Streams::count_ends`], if it is on and this is the user's input.
    fn ends_in_a_row(&mut self) -> Option<&mut u8> {
        let is_counted = self.streams.ends_in_a_row.is_some() && (self.id == STDIN || self.is_terminal());
        self.streams.ends_in_a_row.as_mut().filter(|_| is_counted)
    }

    #[inline]
    fn apply<T>(&mut self, operation: Wait<T>) -> io::Result<T> {
        let Streams { table, interrupted, .. } = self.streams;
        operation(table[self.id].input.as_mut().expect("a reader is made only for an input"), interrupted)
    }

    fn transfer<T>(&mut self, operation: Wait<T>) -> StreamResult<T> {
        if self.ends_in_a_row().is_some() && self.streams.input_is_exhausted() {
            return Err(StreamError::Exhausted.into());
        }
        // The echo goes off before the question appears, or a quick answer would be shown twice.
        let _mode = self.has_line_source().then(|| self.streams.console.editor_mode());
        if self.input().source.may_wait() {
            self.streams.flush_all()?;
        }
        let before = self.buffered().len();
        let result = self.apply(operation);
        if self.buffered().len() > before
            && let Some(ends) = self.ends_in_a_row()
        {
            *ends = 0;
        }
        if matches!(self.input().source, ByteSource::Console(_)) {
            self.streams.note_typed_line();
        }
        result.map_err(|cause| StreamError::transfer(self.name(), cause))
    }

    /// Moves past the first `length` bytes of [`Self::buffered`], which must end on a character.
    /// An error comes from the echo or the log; the text is consumed all the same.
    #[inline]
    pub fn consume(&mut self, length: usize) -> StreamResult<()> {
        if self.streams.echo || self.streams.logging {
            return self.consume_and_copy(length);
        }
        self.input_mut().consume(length);
        Ok(())
    }

    #[cold]
    fn consume_and_copy(&mut self, length: usize) -> StreamResult<()> {
        let input = self.input_mut();
        let text = if matches!(input.source, ByteSource::Memory) { String::new() } else { input.unseen(length).into() };
        input.consume(length);
        if self.streams.echo && !text.is_empty() {
            self.streams.output_named("stdout")?.write_unlogged(&text)?;
        }
        self.streams.write_log(&text)
    }

    /// The next character, or `None` at the end.
    #[inline]
    pub fn get_char(&mut self) -> StreamResult<Option<char>> {
        if self.buffered().is_empty() {
            self.fill()?;
        }
        let character = self.buffered().chars().next();
        self.consume(character.map_or(0, char::len_utf8))?;
        Ok(character)
    }

    /// The next character, left in place.
    #[inline]
    pub fn peek_char(&mut self) -> StreamResult<Option<char>> {
        if self.buffered().is_empty() {
            self.transfer(Input::fill)?;
        }
        Ok(self.buffered().chars().next())
    }

    /// Gives back the last character consumed. Does nothing a second time, or after the end was read.
    pub fn unget(&mut self) {
        self.input_mut().unget();
    }

    /// `eof/0`. At a terminal, it stays true from a typed end until the next read.
    pub fn at_end(&mut self) -> StreamResult<bool> {
        if self.buffered().is_empty() && self.input().typed_end != TypedEnd::No {
            return Ok(true);
        }
        Ok(self.peek_char()?.is_none())
    }

    /// `eoln/0`.
    pub fn at_line_end(&mut self) -> StreamResult<bool> {
        Ok(self.at_end()? || self.buffered().starts_with('\n'))
    }

    /// The rest of the line without its line end, left in place. `None` at the end of input.
    pub fn peek_line(&mut self) -> StreamResult<Option<&str>> {
        let mut searched = 0;
        loop {
            if let Some(index) = memchr::memchr(b'\n', &self.buffered().as_bytes()[searched..]) {
                return Ok(Some(&self.buffered()[..searched + index]));
            }
            searched = self.buffered().len();
            if !self.transfer(Input::fill)? {
                return Ok(Some(self.buffered()).filter(|rest| !rest.is_empty()));
            }
        }
    }

    /// Takes the rest of the line and its line end, and returns it without. `None` at the end of input.
    pub fn read_line(&mut self) -> StreamResult<Option<String>> {
        let Some(line) = self.peek_line()?.map(String::from) else {
            self.take_end();
            return Ok(None);
        };
        self.consume((line.len() + 1).min(self.buffered().len()))?;
        Ok(Some(line))
    }

    /// `skip/1`: consumes up to and including `wanted`, or to the end.
    pub fn skip_past(&mut self, wanted: char) -> StreamResult<()> {
        loop {
            if let Some(index) = self.buffered().find(wanted) {
                return self.consume(index + wanted.len_utf8());
            }
            self.consume(self.buffered().len())?;
            if !self.fill()? {
                return Ok(());
            }
        }
    }

    /// The next byte, untranslated on a text stream too, and neither echoed nor logged.
    pub fn get_byte(&mut self) -> StreamResult<Option<u8>> {
        let byte = self.peek_byte()?;
        match byte {
            Some(_) => self.input_mut().skip_byte(),
            None => self.take_end(),
        }
        Ok(byte)
    }

    /// The next byte, left in place.
    pub fn peek_byte(&mut self) -> StreamResult<Option<u8>> {
        if self.input().is_drained() {
            return self.transfer(Input::peek_byte);
        }
        self.apply(Input::peek_byte).map_err(|cause| StreamError::transfer(self.name(), cause))
    }

    /// `wget0/1`: one key, unechoed, with Enter as 10 and Ctrl-D as the end. Text that is buffered comes first,
    /// and without a terminal this is [`Self::get_char`].
    pub fn get_key(&mut self) -> StreamResult<Option<char>> {
        if !self.buffered().is_empty() || !self.has_keyboard() {
            return self.get_char();
        }
        self.streams.read_key()
    }

    /// Drops the buffered text unechoed, as after Ctrl-C on a half-typed query.
    pub fn discard_buffered(&mut self) {
        self.input_mut().discard();
    }

    /// The consumed part of the current line; of a very long line, at least its last 4 KB.
    pub fn line_so_far(&self) -> &str {
        self.input().line_so_far()
    }

    /// How many characters of the current line are consumed. Takes time in proportion to [`Self::line_so_far`].
    pub fn column(&self) -> usize {
        self.input().column()
    }

    /// How many line ends are consumed: one less than the number of the current line.
    pub fn line_ends(&self) -> u64 {
        self.input().line_ends
    }

    /// How many bytes are consumed.
    pub fn offset(&self) -> u64 {
        self.input().position()
    }

    /// For a regular file, the bytes consumed and its size.
    pub fn progress(&self) -> Option<(u64, u64)> {
        let ByteSource::File(file) = &self.input().source else { return None };
        Some((self.input().position(), file.metadata().ok()?.len()))
    }

    /// Whether this is text that a program has opened, and no file or device.
    pub fn is_in_memory(&self) -> bool {
        matches!(self.input().source, ByteSource::Memory)
    }

    /// Whether [`Self::fill`] may have to wait for another process or a person.
    pub fn may_wait(&self) -> bool {
        self.input().source.may_wait()
    }

    /// The separator of fields, once a reader of rows has worked it out.
    pub fn separator(&mut self) -> &mut Option<char> {
        &mut self.input_mut().separator
    }

    /// Whether a person types this input, at a terminal or in a window.
    pub fn is_terminal(&self) -> bool {
        self.input().source.is_terminal()
    }

    /// Whether this is the process's own terminal or a window, where single keys can be read.
    pub fn has_keyboard(&self) -> bool {
        matches!(self.input().source, ByteSource::Console(_) | ByteSource::Window(_))
    }

    /// Whether lines come from the [`LineSource`](super::LineSource), which then shows the prompt itself.
    pub fn has_line_source(&self) -> bool {
        matches!(&self.input().source, ByteSource::Console(console) if console.has_line_source())
    }
}
