//! The classes of characters. ASCII takes one look into a table; the rest goes by Unicode.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Starts an atom: a letter that is not upper case, or `$`.
    Lower,
    /// Starts a variable: an upper-case letter, or `_`.
    Upper,
    Digit,
    /// Continues a name but starts none, such as a combining accent.
    Mark,
    Symbol,
    /// `!` and `;`, each an atom by itself.
    Solo,
    Layout,
    /// Punctuation, quotes, and whatever has no meaning outside quotes.
    Other,
}

/// By byte. The bytes of characters beyond ASCII count as `Other`.
static BYTE_CLASSES: [Class; 256] = {
    let mut classes = [Class::Other; 256];
    let mut byte = 0u8;
    while byte < 128 {
        classes[byte as usize] = match byte {
            b'a'..=b'z' | b'$' => Class::Lower,
            b'A'..=b'Z' | b'_' => Class::Upper,
            b'0'..=b'9' => Class::Digit,
            b'+' | b'-' | b'*' | b'/' | b'\\' | b'^' | b'<' | b'>' | b'=' => Class::Symbol,
            b'`' | b'~' | b':' | b'.' | b'?' | b'@' | b'#' | b'&' => Class::Symbol,
            b'!' | b';' => Class::Solo,
            b' ' | b'\t'..=b'\r' | 0x1a => Class::Layout,
            _ => Class::Other,
        };
        byte += 1;
    }
    classes
};

impl Class {
    #[inline(always)]
    pub fn of_byte(byte: u8) -> Class {
        BYTE_CLASSES[byte as usize]
    }

    #[inline]
    pub fn of(character: char) -> Class {
        if character.is_ascii() { Class::of_byte(character as u8) } else { Class::beyond_ascii(character) }
    }

    fn beyond_ascii(character: char) -> Class {
        match character {
            _ if character.is_uppercase() => Class::Upper,
            _ if character.is_alphabetic() => Class::Lower,
            _ if character.is_whitespace() => Class::Layout,
            '\u{feff}' => Class::Layout,
            // Combining accents, the vowel and tone signs of the Indic and South-East Asian scripts, kana voicing.
            '\u{300}'..='\u{36f}' | '\u{900}'..='\u{eff}' | '\u{3099}' | '\u{309a}' => Class::Mark,
            _ if character.is_numeric() => Class::Mark,
            _ => Class::Other,
        }
    }

    #[inline(always)]
    pub fn is_alphanumeric(self) -> bool {
        matches!(self, Class::Lower | Class::Upper | Class::Digit | Class::Mark)
    }
}

/// Whether a character can be part of a name such as `a_1` or `X`.
pub fn is_alphanumeric(character: char) -> bool {
    Class::of(character).is_alphanumeric()
}

pub fn is_layout(character: char) -> bool {
    Class::of(character) == Class::Layout
}

/// Whether a character is a mathematical symbol beyond ASCII, such as `→`. With the library's syntax, the reader takes
/// these as symbol characters. The writer does not, so that what it quotes reads back in every dialect.
pub fn is_mathematical(character: char) -> bool {
    matches!(character,
        '¬' | '±' | '·' | '×' | '÷'
        // Arrows, operators and technical signs.
        | '\u{2190}'..='\u{23ff}'
        // Geometric shapes, such as the box and the diamond of modal logic.
        | '\u{25a0}'..='\u{25ff}'
        // The supplements to the first group.
        | '\u{27c0}'..='\u{27ff}' | '\u{2900}'..='\u{2bff}')
}

/// Whether a character can be part of a name such as `=..`.
pub fn is_symbol(character: char) -> bool {
    Class::of(character) == Class::Symbol
}
