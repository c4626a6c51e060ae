//! Turns bytes into text: recognises the encoding, makes every line end 10, and drops a closing Ctrl-Z.
//!
//! Bytes may arrive in any pieces. What cannot be decoded yet is left for the next call.

use super::encoding::{CodePage, Encoding, UpperHalf};

const CONTROL_Z: u8 = 0x1A;

/// Decoded text, with the way back to byte positions.
#[derive(Default)]
pub(super) struct Decoded {
    pub text: String,
    /// For each byte of `text`, how many bytes of the source it accounts for.
    pub widths: Vec<u8>,
}

impl Decoded {
    /// Appends text that the source holds byte for byte.
    pub fn push_verbatim(&mut self, text: &str) {
        self.text.push_str(text);
        self.widths.resize(self.text.len(), 1);
    }

    fn push(&mut self, character: char, width: usize) {
        self.text.push(character);
        self.widths.resize(self.text.len() - 1, 0);
        self.widths.push(width as u8);
    }
}

/// What may come after the bytes at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sequel {
    /// Nothing: this is the end.
    End,
    /// More, which can be had without waiting.
    Ready,
    /// More, but perhaps only after we have answered.
    Later,
}

/// What the first bytes of an input tell.
pub(super) enum Signature {
    /// More bytes are needed.
    Undecided,
    /// They tell nothing.
    Plain,
    /// The encoding, and the length of its byte-order mark.
    Known(Encoding, usize),
}

/// Looks for a byte-order mark and, if `guess` is set, for UTF-16 without one.
pub(super) fn signature(start: &[u8], guess: bool) -> Signature {
    match *start {
        [0xEF, 0xBB, 0xBF, ..] => Signature::Known(Encoding::Utf8, 3),
        [0xFF, 0xFE, ..] => Signature::Known(Encoding::Utf16Little, 2),
        [0xFE, 0xFF, ..] => Signature::Known(Encoding::Utf16Big, 2),
        [] | [0xEF | 0xFE | 0xFF] | [0xEF, 0xBB] => Signature::Undecided,
        _ if !guess => Signature::Plain,
        [1..=255, 0, 1..=255, 0, ..] => Signature::Known(Encoding::Utf16Little, 0),
        [0, 1..=255, 0, 1..=255, ..] => Signature::Known(Encoding::Utf16Big, 0),
        [_] | [1..=255, 0] | [1..=255, 0, 1..=255] | [0, 1..=255] | [0, 1..=255, 0] => Signature::Undecided,
        _ => Signature::Plain,
    }
}

pub(super) struct Decoder {
    pub encoding: Encoding,
    upper_half: Option<Box<UpperHalf>>,
    /// A CR was passed on before the next byte was known, so an LF now belongs to it.
    pub after_return: bool,
}

impl Decoder {
    pub fn new(encoding: Encoding) -> Self {
        Self { encoding, upper_half: None, after_return: false }
    }

    /// Decodes as much of `bytes` as is certain, and returns how many that took.
    pub fn decode(&mut self, bytes: &[u8], sequel: Sequel, output: &mut Decoded) -> usize {
        if self.encoding == Encoding::Bytes {
            match str::from_utf8(bytes) {
                Ok(text) if text.is_ascii() => output.push_verbatim(text),
                _ => bytes.iter().for_each(|&byte| output.push(byte.into(), 1)),
            }
            return bytes.len();
        }
        let bytes = self.without_closing_marks(bytes, sequel);
        let mut done = 0;
        if self.after_return
            && let Some((character, width)) = self.next(bytes, sequel)
        {
            self.after_return = false;
            if character == '\n' {
                done = width;
                output.widths.last_mut().into_iter().for_each(|last| *last += width as u8);
            }
        }
        // Validating once, not for each line, keeps a file with CR line ends linear.
        let valid = self.verbatim_prefix(bytes);
        loop {
            let run = match valid.get(done..) {
                Some(rest) if !rest.is_empty() => &rest[..memchr::memchr(b'\r', rest.as_bytes()).unwrap_or(rest.len())],
                _ => "",
            };
            output.push_verbatim(run);
            done += run.len();
            let Some((mut character, mut width)) = self.next(&bytes[done..], sequel) else { return done };
            if character == '\r' {
                character = '\n';
                match self.next(&bytes[done + width..], sequel) {
                    Some(('\n', more)) => width += more,
                    None if sequel == Sequel::Ready => return done,
                    None => self.after_return = sequel == Sequel::Later,
                    Some(_) => {}
                }
            }
            output.push(character, width);
            done += width;
        }
    }

    /// The start of `bytes` that is the same in UTF-8.
    fn verbatim_prefix<'a>(&self, bytes: &'a [u8]) -> &'a str {
        let length = match self.encoding {
            Encoding::Utf16Little | Encoding::Utf16Big => 0,
            Encoding::Utf8 => encoding_rs::Encoding::utf8_valid_up_to(bytes),
            _ => encoding_rs::Encoding::ascii_valid_up_to(bytes),
        };
        str::from_utf8(&bytes[..length]).unwrap_or_default()
    }

    /// Holds back any Ctrl-Z at the end: it is text only if something follows it.
    fn without_closing_marks<'a>(&self, mut bytes: &'a [u8], sequel: Sequel) -> &'a [u8] {
        let mark: &[u8] = match self.encoding {
            Encoding::Utf16Little => &[CONTROL_Z, 0],
            Encoding::Utf16Big => &[0, CONTROL_Z],
            _ => &[CONTROL_Z],
        };
        if bytes.len() % mark.len() == 1 && (sequel != Sequel::End || bytes.ends_with(&[CONTROL_Z])) {
            bytes = &bytes[..bytes.len() - 1];
        }
        while let Some(rest) = bytes.strip_suffix(mark) {
            bytes = rest;
        }
        bytes
    }

    /// The first character and its width, if it is complete.
    fn next(&mut self, bytes: &[u8], sequel: Sequel) -> Option<(char, usize)> {
        let &first = bytes.first()?;
        let page = match self.encoding {
            Encoding::Utf16Little => return next_utf16(bytes, sequel, u16::from_le_bytes),
            Encoding::Utf16Big => return next_utf16(bytes, sequel, u16::from_be_bytes),
            _ if first.is_ascii() => return Some((first.into(), 1)),
            Encoding::Page(page) => page,
            _ => {
                let head = &bytes[..bytes.len().min(4)];
                if let Some(character) = head.utf8_chunks().next()?.valid().chars().next() {
                    return Some((character, character.len_utf8()));
                }
                if sequel != Sequel::End && super::encoding::unfinished_utf8(head).is_some() {
                    return None;
                }
                CodePage::western()
            }
        };
        Some((self.upper_half.get_or_insert_with(|| page.upper_half())[usize::from(first - 128)], 1))
    }
}

fn next_utf16(bytes: &[u8], sequel: Sequel, order: fn([u8; 2]) -> u16) -> Option<(char, usize)> {
    let units = bytes.as_chunks().0.iter().map(|&pair| order(pair));
    match char::decode_utf16(units).next() {
        Some(Ok(character)) => Some((character, 2 * character.len_utf16())),
        _ if bytes.len() < 4 && sequel != Sequel::End => None,
        _ => Some((char::REPLACEMENT_CHARACTER, bytes.len().min(2))),
    }
}
