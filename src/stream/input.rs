//! The buffer of one input: bytes read, the text decoded from them, and the place reached in it.
//!
//! ```text
//! raw     [ bytes of the text below       | not decoded yet ]
//!                                         ^ raw_decoded
//! text    [ this line so far | unconsumed ]
//!                            ^ cursor
//! ```
//!
//! The widths of the text from any character on add up to its bytes in `raw`, which gives exact positions.

use std::io;
use std::os::unix::fs::FileExt;
use std::sync::atomic::AtomicBool;

use super::decoder::{Decoded, Decoder, Sequel, Signature, signature};
use super::device::{ByteSource, is_utf8};
use super::encoding::{CodePage, Encoding, unfinished_utf8};
use super::headroom::leaves_headroom;

/// Reads start small, for short files and random access, and grow.
const FIRST_READ: usize = 1 << 12;
const LARGEST_READ: usize = 1 << 16;
/// The most bytes of one clause or line. An endless one would otherwise take all memory.
const LONGEST_UNCONSUMED: usize = 1 << 29;
/// How much of the consumed part of a line is sure to be kept for messages.
const LINE_KEPT: usize = 1 << 12;

#[inline]
pub fn line_ends(text: &str) -> u64 {
    text.bytes().filter(|&byte| byte == b'\n').count() as u64
}

/// A terminal reports its end once, so we have to remember it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TypedEnd {
    No,
    /// Met while looking ahead; the next read gets it.
    Ahead,
    /// Delivered; the next read waits for more typing.
    Taken,
}

pub(super) struct Input {
    pub source: ByteSource,
    decoder: Decoder,
    /// The length of the byte-order mark, once the first bytes have been examined.
    mark_length: Option<usize>,
    raw: Vec<u8>,
    raw_decoded: usize,
    /// The position in the source of the end of `raw`.
    raw_end: u64,
    read_size: usize,
    /// Small after a byte was read, so that mixing bytes and characters does not decode a whole buffer each time.
    decode_limit: usize,
    decoded: Decoded,
    cursor: usize,
    /// Characters of the first line in the buffer that have been dropped from it.
    dropped_columns: usize,
    can_unget: bool,
    /// Bytes at the cursor that were given back, and so have been echoed already.
    given_back: usize,
    pub line_ends: u64,
    pub typed_end: TypedEnd,
    /// Like the encoding, the separator of a table is judged from all of it, and then holds for each row.
    pub separator: Option<char>,
}

impl Input {
    pub fn new(source: ByteSource, encoding: Encoding) -> Self {
        Self {
            source,
            decoder: Decoder::new(encoding),
            mark_length: (encoding == Encoding::Bytes).then_some(0),
            raw: Vec::new(),
            raw_decoded: 0,
            raw_end: 0,
            read_size: FIRST_READ,
            decode_limit: usize::MAX,
            decoded: Decoded::default(),
            cursor: 0,
            dropped_columns: 0,
            can_unget: false,
            given_back: 0,
            line_ends: 0,
            typed_end: TypedEnd::No,
            separator: None,
        }
    }

    /// An input of `text`, whose line ends are translated as a file's are.
    pub fn of_text(text: &str) -> Self {
        Self { raw: text.into(), raw_end: text.len() as u64, ..Self::new(ByteSource::Memory, Encoding::Utf8) }
    }

    #[inline]
    pub fn buffered(&self) -> &str {
        &self.decoded.text[self.cursor..]
    }

    /// Moves past `length` bytes of the buffered text.
    #[inline]
    pub fn consume(&mut self, length: usize) {
        let taken = &self.decoded.text[self.cursor..self.cursor + length];
        self.line_ends += line_ends(taken);
        self.cursor += length;
        self.can_unget |= length > 0;
        self.given_back = self.given_back.saturating_sub(length);
    }

    /// The part of the next `length` bytes that has never been consumed before.
    pub fn unseen(&self, length: usize) -> &str {
        self.buffered().get(self.given_back..length).unwrap_or_default()
    }

    pub fn unget(&mut self) {
        if std::mem::take(&mut self.can_unget)
            && let Some(character) = self.decoded.text[..self.cursor].chars().next_back()
        {
            self.cursor -= character.len_utf8();
            self.given_back += character.len_utf8();
            self.line_ends -= u64::from(character == '\n');
        }
    }

    /// Records that a read was given the end of input.
    pub fn take_end(&mut self) {
        self.can_unget = false;
        if self.typed_end == TypedEnd::Ahead {
            self.typed_end = TypedEnd::Taken;
        }
    }

    pub fn line_so_far(&self) -> &str {
        &self.decoded.text[self.line_start(self.cursor)..self.cursor]
    }

    pub fn column(&self) -> usize {
        self.column_at(self.cursor)
    }

    fn line_start(&self, index: usize) -> usize {
        memchr::memrchr(b'\n', &self.decoded.text.as_bytes()[..index]).map_or(0, |end| end + 1)
    }

    fn column_at(&self, index: usize) -> usize {
        let start = self.line_start(index);
        self.decoded.text[start..index].chars().count() + if start == 0 { self.dropped_columns } else { 0 }
    }

    /// How many source bytes the text from `index` on stands for.
    fn width_from(&self, index: usize) -> usize {
        self.decoded.widths[index..].iter().map(|&width| usize::from(width)).sum()
    }

    /// The byte offset of the next character.
    pub fn position(&self) -> u64 {
        self.raw_end - (self.raw.len() - self.raw_decoded + self.width_from(self.cursor)) as u64
    }

    /// Forgets all that is buffered, because the file is now at `position`.
    pub fn restart_at(&mut self, position: u64) {
        self.raw.clear();
        self.decoded.text.clear();
        self.decoded.widths.clear();
        (self.raw_decoded, self.cursor, self.dropped_columns, self.given_back) = (0, 0, 0, 0);
        (self.raw_end, self.read_size) = (position, FIRST_READ);
        (self.can_unget, self.decoder.after_return) = (false, false);
        if position == 0 {
            self.line_ends = 0;
        }
    }

    /// Drops what is typed ahead.
    pub fn discard(&mut self) {
        self.consume(self.buffered().len());
        self.can_unget = false;
    }

    /// Drops consumed text, but for the line of the last character, when that pays for moving the rest.
    fn compact(&mut self) {
        if self.cursor < self.buffered().len() {
            return;
        }
        let line = self.line_start(self.cursor.saturating_sub(1));
        let keep = self.decoded.text.floor_char_boundary(line.max(self.cursor.saturating_sub(LINE_KEPT)));
        let raw_keep = self.raw_decoded.saturating_sub(self.width_from(keep));
        self.dropped_columns = self.column_at(keep);
        self.decoded.text.drain(..keep);
        self.decoded.widths.drain(..keep);
        self.cursor -= keep;
        self.raw.drain(..raw_keep);
        self.raw_decoded -= raw_keep;
    }

    /// Makes room for `size` more bytes and their text. Where there is none, all that is buffered is dropped.
    fn make_room(&mut self, size: usize) -> io::Result<()> {
        let Decoded { text, widths } = &mut self.decoded;
        let capacity = self.raw.capacity() + text.capacity() + widths.capacity();
        if self.raw.len() <= LONGEST_UNCONSUMED
            && self.raw.try_reserve(size).and(text.try_reserve(size)).and(widths.try_reserve(size)).is_ok()
            && leaves_headroom(self.raw.capacity() + text.capacity() + widths.capacity() - capacity)
        {
            return Ok(());
        }
        let problem = format!("a clause or line of more than {} MiB is too long", self.raw.len() >> 20);
        (self.raw, self.decoded) = Default::default();
        self.restart_at(self.raw_end);
        Err(io::Error::other(problem))
    }

    /// Reads once. False at the end.
    fn read(&mut self, interrupted: &AtomicBool) -> io::Result<bool> {
        if self.typed_end == TypedEnd::Ahead {
            return Ok(false);
        }
        self.compact();
        // Doubling what a file has buffered keeps even a reader that starts its clause again linear.
        let size = if self.source.may_wait() { self.read_size } else { self.read_size.max(self.buffered().len()) };
        self.read_size = (self.read_size * 2).min(LARGEST_READ);
        self.make_room(size)?;
        let before = self.raw.len();
        self.source.read(&mut self.raw, size, interrupted)?;
        let count = self.raw.len() - before;
        self.raw_end += count as u64;
        self.typed_end = if count == 0 && self.source.is_terminal() { TypedEnd::Ahead } else { TypedEnd::No };
        Ok(count > 0)
    }

    /// Appends at least one character to the buffered text. False at the end.
    pub fn fill(&mut self, interrupted: &AtomicBool) -> io::Result<bool> {
        let before = self.buffered().len();
        let mut sequel = if self.source.may_wait() { Sequel::Later } else { Sequel::Ready };
        loop {
            let mut is_cut_short = false;
            if self.raw_decoded < self.raw.len() && self.recognise(sequel)? {
                let (bytes, sequel) = match self.ascii_ahead()? {
                    Some(length) => (&self.raw[self.raw_decoded..][..length], Sequel::End),
                    None => (&self.raw[self.raw_decoded..], sequel),
                };
                is_cut_short = bytes.len() > self.decode_limit;
                let (bytes, sequel) =
                    if is_cut_short { (&bytes[..self.decode_limit], Sequel::Ready) } else { (bytes, sequel) };
                self.raw_decoded += self.decoder.decode(bytes, sequel, &mut self.decoded);
                self.decode_limit = self.decode_limit.saturating_mul(2);
            }
            if self.buffered().len() > before {
                return Ok(true);
            }
            if !is_cut_short {
                if sequel == Sequel::End {
                    return Ok(false);
                }
                if !self.read(interrupted)? {
                    sequel = Sequel::End;
                }
            }
        }
    }

    /// In an ASCII stream, how many bytes come before one that is not ASCII. If that is the next, it is an error, and
    /// is passed over.
    fn ascii_ahead(&mut self) -> io::Result<Option<usize>> {
        if self.decoder.encoding != Encoding::Page(CodePage::Ascii) {
            return Ok(None);
        }
        match self.raw[self.raw_decoded..].iter().enumerate().find(|(_, byte)| !byte.is_ascii()) {
            Some((0, byte)) => {
                let problem = format!(
                    "the byte 0x{byte:X} in line {} is not ASCII",
                    self.line_ends + 1 + line_ends(self.buffered())
                );
                self.raw_decoded += 1;
                self.decoded.widths.last_mut().into_iter().for_each(|last| *last = last.saturating_add(1));
                Err(io::Error::other(problem))
            }
            found => Ok(found.map(|(length, _)| length)),
        }
    }

    /// Decodes the rest anew. Text in memory has no encoding, and that which the first bytes have shown is certain.
    pub fn set_encoding(&mut self, encoding: Encoding) {
        let is_utf16 = matches!(self.decoder.encoding, Encoding::Utf16Little | Encoding::Utf16Big);
        if !matches!(self.source, ByteSource::Memory) && !is_utf16 && self.mark_length.unwrap_or(0) == 0 {
            self.undecode();
            self.decoder = Decoder::new(encoding);
        }
    }

    /// Gives the text that has been decoded ahead back as bytes.
    fn undecode(&mut self) {
        self.raw_decoded -= self.width_from(self.cursor);
        self.decoded.text.truncate(self.cursor);
        self.decoded.widths.truncate(self.cursor);
        (self.given_back, self.decode_limit, self.decoder.after_return) = (0, 4, false);
    }

    /// Settles the encoding as far as the undecoded bytes need it, and skips a mark. False if that takes more bytes.
    fn recognise(&mut self, sequel: Sequel) -> io::Result<bool> {
        if self.mark_length.is_none() && !self.examine_start(sequel)? {
            return Ok(false);
        }
        let offset = self.raw_end - (self.raw.len() - self.raw_decoded) as u64;
        let in_mark = (self.mark_length.unwrap_or(0) as u64).saturating_sub(offset) as usize;
        self.raw_decoded = (self.raw_decoded + in_mark).min(self.raw.len());

        let bytes = &self.raw[self.raw_decoded..];
        if self.decoder.encoding == Encoding::Detect && !bytes.is_ascii() {
            let utf8 = match &self.source {
                ByteSource::File(file) => is_utf8(file)?,
                // One mistyped byte must not spoil the rest of a session.
                source if source.is_terminal() => true,
                // The first character decides, since how much follows it in the buffer is a matter of timing.
                _ => {
                    let rest = &bytes[encoding_rs::Encoding::ascii_valid_up_to(bytes)..];
                    if unfinished_utf8(rest) == Some(rest.len()) {
                        return Ok(true);
                    }
                    rest.utf8_chunks().next().is_some_and(|chunk| !chunk.valid().is_empty())
                }
            };
            self.decoder.encoding = if utf8 { Encoding::Utf8 } else { Encoding::Page(CodePage::western()) };
        }
        Ok(true)
    }

    fn examine_start(&mut self, sequel: Sequel) -> io::Result<bool> {
        let mut head = [0; 4];
        let start = match &self.source {
            ByteSource::File(file) => file.read_at(&mut head, 0).map(|count| &head[..count])?,
            _ if self.raw_end == self.raw.len() as u64 => &self.raw,
            // The start was read as bytes, and is gone.
            _ => {
                self.mark_length = Some(0);
                return Ok(true);
            }
        };
        let is_complete = sequel == Sequel::End || !self.source.may_wait();
        // One character and then silence is an answer, not half of a UTF-16 unit.
        let is_lone_key = || matches!(start, [1..128]) && self.source.has_paused();
        self.mark_length = Some(match signature(start, self.decoder.encoding == Encoding::Detect) {
            Signature::Known(encoding, length) => {
                self.decoder = Decoder::new(encoding);
                length
            }
            Signature::Undecided if !is_complete && !is_lone_key() => {
                return Ok(false);
            }
            _ => 0,
        });
        Ok(true)
    }

    /// Whether [`Self::peek_byte`] has to read.
    pub fn is_drained(&self) -> bool {
        self.buffered().is_empty() && self.raw_decoded == self.raw.len()
    }

    /// The next byte, untranslated. Text that was decoded ahead is decoded again when it is wanted.
    pub fn peek_byte(&mut self, interrupted: &AtomicBool) -> io::Result<Option<u8>> {
        if !self.buffered().is_empty() {
            self.undecode();
        }
        if self.is_drained() {
            self.read(interrupted)?;
        }
        Ok(self.raw.get(self.raw_decoded).copied())
    }

    /// Moves past the byte that [`Self::peek_byte`] gave.
    pub fn skip_byte(&mut self) {
        self.raw_decoded += 1;
        self.can_unget = false;
    }
}
