//! The encodings, their names, and how text is written in them.

use std::io;

/// How the bytes of a stream stand for characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// Input is recognised as UTF-8, UTF-16 or Windows-1252. Output is UTF-8.
    #[default]
    Detect,
    /// Each byte is the character U+0000 to U+00FF, and line ends are not translated.
    Bytes,
    /// UTF-8. A stray byte is read as Windows-1252, so that nothing is lost.
    Utf8,
    /// UTF-16 with the low byte first.
    Utf16Little,
    /// UTF-16 with the high byte first.
    Utf16Big,
    /// One byte a character, with ASCII in the lower half.
    Page(CodePage),
}

/// A single-byte character set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodePage {
    /// It has no upper half.
    Ascii,
    /// ISO 8859-1, in which each byte is the character with that code.
    Latin1,
    /// A DOS code page, by number.
    Dos(u16),
    /// A Windows, ISO 8859, KOI8 or Macintosh page.
    Web(&'static encoding_rs::Encoding),
}

/// The characters of the bytes 128 to 255.
pub(super) type UpperHalf = [char; 128];

impl CodePage {
    /// Latin-1, with printable characters in place of the controls 128 to 159.
    pub(super) fn western() -> Self {
        Self::Web(encoding_rs::WINDOWS_1252)
    }

    pub(super) fn upper_half(self) -> Box<UpperHalf> {
        Box::new(std::array::from_fn(|index| {
            let byte = [index as u8 + 128];
            let text = match self {
                // Nothing is ever encoded as this, since it is in the lower half.
                Self::Ascii => return '\0',
                Self::Latin1 => return byte[0].into(),
                Self::Dos(number) => {
                    oem_cp::code_table::DECODING_TABLE_CP_MAP.get(&number).map(|page| page.decode_string_lossy(&byte))
                }
                Self::Web(page) => Some(page.decode_without_bom_handling(&byte).0.into_owned()),
            };
            text.and_then(|text| text.chars().next()).unwrap_or(char::REPLACEMENT_CHARACTER)
        }))
    }
}

impl Encoding {
    /// A name that [`Self::from_name`] takes. It is SWI-Prolog's, where that has one.
    pub fn name(self) -> String {
        match self {
            Self::Detect | Self::Utf8 => "utf8".into(),
            Self::Bytes => "octet".into(),
            Self::Utf16Little => "utf16le".into(),
            Self::Utf16Big => "utf16be".into(),
            Self::Page(CodePage::Ascii) => "ascii".into(),
            Self::Page(CodePage::Latin1) => "iso_latin_1".into(),
            Self::Page(CodePage::Dos(number)) => format!("cp{number}"),
            Self::Page(CodePage::Web(page)) => page.name().to_ascii_lowercase(),
        }
    }

    /// The encoding that `--encoding` or `open/4` names, such as `utf8`, `cp437`, `latin1`, `koi8-r` or `octet`.
    pub fn from_name(name: &str) -> Option<Self> {
        let label = name.to_ascii_lowercase().replace('_', "-");
        let plain = label.replace('-', "");
        let number = ["cp", "ibm", "dos", ""].iter().find_map(|prefix| plain.strip_prefix(prefix)?.parse::<u16>().ok());
        Some(match (plain.as_str(), number) {
            ("auto" | "text" | "default", _) => Self::Detect,
            ("octet" | "bytes" | "binary", _) => Self::Bytes,
            ("utf8", _) => Self::Utf8,
            ("utf16" | "utf16le" | "unicodele", _) => Self::Utf16Little,
            ("utf16be" | "unicodebe", _) => Self::Utf16Big,
            // The labels that `encoding_rs` knows follow the web, where all of these mean Windows-1252.
            ("ascii" | "usascii", _) => Self::Page(CodePage::Ascii),
            ("isolatin1" | "latin1" | "iso88591" | "l1", _) => Self::Page(CodePage::Latin1),
            ("latin9", _) => Self::Page(CodePage::Web(encoding_rs::ISO_8859_15)),
            ("macroman", _) => Self::Page(CodePage::Web(encoding_rs::MACINTOSH)),
            (_, Some(number)) if oem_cp::code_table::DECODING_TABLE_CP_MAP.get(&number).is_some() => {
                Self::Page(CodePage::Dos(number))
            }
            _ => {
                let page = [label, plain].iter().find_map(|label| encoding_rs::Encoding::for_label(label.as_bytes()));
                Self::Page(CodePage::Web(page.filter(|page| page.is_single_byte())?))
            }
        })
    }
}

/// Turns text into the bytes of one encoding.
pub(super) enum Encoder {
    Utf8,
    Bytes,
    Utf16(fn(u16) -> [u8; 2]),
    Page(Box<UpperHalf>),
    /// Another encoder, with a CR before each line end.
    WithReturns(Box<Encoder>),
}

impl Encoder {
    pub fn new(encoding: Encoding) -> Self {
        match encoding {
            Encoding::Detect | Encoding::Utf8 => Self::Utf8,
            Encoding::Bytes => Self::Bytes,
            Encoding::Utf16Little => Self::Utf16(u16::to_le_bytes),
            Encoding::Utf16Big => Self::Utf16(u16::to_be_bytes),
            Encoding::Page(page) => Self::Page(page.upper_half()),
        }
    }

    pub fn with_returns(self, on: bool) -> Self {
        let plain = if let Self::WithReturns(plain) = self { *plain } else { self };
        if on { Self::WithReturns(Box::new(plain)) } else { plain }
    }

    #[cold]
    #[inline(never)]
    fn encode_with_returns(&self, text: &str, bytes: &mut Vec<u8>) -> io::Result<()> {
        self.encode(&text.replace('\n', "\r\n"), bytes)
    }

    /// Appends `text` to `bytes`. Fails at a character that the encoding lacks.
    #[inline]
    pub fn encode(&self, text: &str, bytes: &mut Vec<u8>) -> io::Result<()> {
        match self {
            Self::Utf8 => bytes.extend_from_slice(text.as_bytes()),
            Self::Bytes => narrow(text, bytes),
            Self::Utf16(order) => bytes.extend(text.encode_utf16().flat_map(order)),
            Self::Page(upper_half) => return encode_in_page(upper_half, text, bytes),
            Self::WithReturns(plain) => return plain.encode_with_returns(text, bytes),
        }
        Ok(())
    }
}

/// Appends each character up to U+00FF as one byte. Others, which no byte stream can have supplied, go as UTF-8.
pub(super) fn narrow(text: &str, bytes: &mut Vec<u8>) {
    if text.is_ascii() {
        return bytes.extend_from_slice(text.as_bytes());
    }
    for character in text.chars() {
        match u8::try_from(character) {
            Ok(byte) => bytes.push(byte),
            Err(_) => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
}

fn encode_in_page(upper_half: &UpperHalf, text: &str, bytes: &mut Vec<u8>) -> io::Result<()> {
    for character in text.chars() {
        if character.is_ascii() {
            bytes.push(character as u8);
        } else if let Some(index) = upper_half.iter().position(|&known| known == character) {
            bytes.push(index as u8 + 128);
        } else {
            return Err(io::Error::other(format!("its encoding has no U+{:04X}", character as u32)));
        }
    }
    Ok(())
}

/// Whether `bytes` are UTF-8, and if so how many at the end are only the start of a character.
pub(super) fn unfinished_utf8(bytes: &[u8]) -> Option<usize> {
    match str::from_utf8(bytes) {
        Ok(_) => Some(0),
        Err(error) if error.error_len().is_none() => Some(bytes.len() - error.valid_up_to()),
        Err(_) => None,
    }
}
