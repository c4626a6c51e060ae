//! The smallest parts of the format: numbers of seven bits a byte, and text with its length in front.

/// The body breaks a rule of the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed;

pub type Decoded<T> = Result<T, Malformed>;

pub fn require(condition: bool) -> Decoded<()> {
    if condition { Ok(()) } else { Err(Malformed) }
}

#[derive(Default)]
pub struct Encoder(pub Vec<u8>);

impl Encoder {
    pub fn word(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    pub fn count(&mut self, value: usize) {
        self.word(value as u64);
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    /// The position of `value` among `choices`.
    pub fn choice<T: PartialEq>(&mut self, value: T, choices: &[T]) {
        self.count(choices.iter().position(|choice| *choice == value).expect("every value is among the choices"));
    }

    pub fn flag(&mut self, value: bool) {
        self.count(value.into());
    }

    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut each: impl FnMut(&mut Encoder, T),
    ) {
        let items = items.into_iter();
        self.count(items.len());
        items.for_each(|item| each(self, item));
    }
}

/// The bytes that are still to be read.
pub struct Decoder<'a>(pub &'a [u8]);

impl<'a> Decoder<'a> {
    pub fn word(&mut self) -> Decoded<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = *self.0.split_off_first().ok_or(Malformed)?;
            require(shift < 63 || byte <= 1)?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
        }
        Ok(value)
    }

    pub fn below(&mut self, limit: usize) -> Decoded<usize> {
        usize::try_from(self.word()?).ok().filter(|&value| value < limit).ok_or(Malformed)
    }

    pub fn bytes(&mut self) -> Decoded<&'a [u8]> {
        let length = self.below(usize::MAX)?;
        self.0.split_off(..length).ok_or(Malformed)
    }

    pub fn text(&mut self) -> Decoded<&'a str> {
        str::from_utf8(self.bytes()?).map_err(|_| Malformed)
    }

    pub fn choice<T: Copy>(&mut self, choices: &[T]) -> Decoded<T> {
        Ok(choices[self.below(choices.len())?])
    }

    pub fn flag(&mut self) -> Decoded<bool> {
        self.choice(&[false, true])
    }

    /// The vector grows with the items that are really there, whatever their count claims.
    pub fn list<T>(&mut self, mut each: impl FnMut(&mut Decoder<'a>) -> Decoded<T>) -> Decoded<Vec<T>> {
        (0..self.word()?).map(|_| each(self)).collect()
    }
}
