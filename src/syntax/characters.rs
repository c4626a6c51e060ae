//! The classes of characters. ASCII takes one look into a table; the rest goes by Unicode.

use unicode_properties::{GeneralCategory as Category, GeneralCategoryGroup as Group, UnicodeGeneralCategory};

use crate::dialect::Policies;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Starts an atom: a letter that is not upper case, or in HU-Prolog `$`.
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

/// Which class each character has in a dialect.
pub struct Alphabet {
    /// The bytes of characters beyond ASCII count as `Other`.
    by_byte: [Class; 256],
    beyond_ascii: fn(char) -> Class,
}

static HU_ALPHABET: Alphabet = Alphabet { by_byte: HU_BYTE_CLASSES, beyond_ascii: Class::by_property };

static SWI_ALPHABET: Alphabet = {
    let mut by_byte = HU_BYTE_CLASSES;
    (by_byte[b'$' as usize], by_byte[b'`' as usize]) = (Class::Symbol, Class::Other);
    Alphabet { by_byte, beyond_ascii: Class::by_category }
};

const HU_BYTE_CLASSES: [Class; 256] = {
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

impl Alphabet {
    #[inline(always)]
    pub fn of(policies: &Policies) -> &'static Alphabet {
        if policies.has_swi_tokens { &SWI_ALPHABET } else { &HU_ALPHABET }
    }

    #[inline(always)]
    pub fn class_of_byte(&self, byte: u8) -> Class {
        self.by_byte[byte as usize]
    }

    #[inline]
    pub fn class(&self, character: char) -> Class {
        if character.is_ascii() { self.class_of_byte(character as u8) } else { (self.beyond_ascii)(character) }
    }
}

impl Class {
    /// Like [`Class::by_property`], but symbols and punctuation are symbol characters, and a sign such as `²` is an
    /// atom.
    fn by_category(character: char) -> Class {
        match (character.general_category_group(), character.general_category()) {
            // As a name, `‘hello’` would give a syntax error that does not say what is wrong.
            (_, Category::InitialPunctuation | Category::FinalPunctuation) => Class::Other,
            (Group::Symbol | Group::Punctuation, _) => Class::Symbol,
            (_, Category::OtherNumber) if character <= 'ÿ' => Class::Solo,
            (Group::Mark, _) => Class::Mark,
            _ => Class::by_property(character),
        }
    }

    fn by_property(character: char) -> Class {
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
    HU_ALPHABET.class(character).is_alphanumeric()
}

pub fn is_layout(character: char) -> bool {
    HU_ALPHABET.class(character) == Class::Layout
}

/// Whether a character shows as itself, and is no blank but the plain one.
pub fn is_printable(character: char) -> bool {
    character == ' ' || !matches!(character.general_category_group(), Group::Other | Group::Separator)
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

/// The value of a decimal digit beyond ASCII, such as `٣`, and the code of the zero of its script.
fn foreign_digit(character: char) -> Option<(u32, u32)> {
    let is_digit =
        |code: &u32| char::from_u32(*code).is_some_and(|it| it.general_category() == Category::DecimalNumber);
    // Each script has its ten digits in a row, from 0 to 9. Several such rows may follow each other.
    let place = (0x80..=u32::from(character)).rev().take_while(is_digit).count().checked_sub(1)?;
    Some((place as u32 % 10, u32::from(character) - place as u32 % 10))
}

/// The start of `text` that may belong to a number in the digits of another script, with ASCII's digits for those.
pub fn in_ascii_digits(text: &str) -> Option<String> {
    let (_, zero) = foreign_digit(text.chars().next()?)?;
    let ascii = |character: char| match character {
        '.' | 'e' | 'E' | '+' | '-' => Some(character),
        _ => char::from_digit(u32::from(character).checked_sub(zero)?, 10),
    };
    // A number has no more than a dot, an `e` and a sign, so a long sum is not looked at again for each of its terms.
    let mut marks = 0;
    let is_near = |character: &char| {
        marks += usize::from(!character.is_ascii_digit());
        marks <= 3
    };
    Some(text.chars().map_while(ascii).take_while(is_near).collect())
}
