//! What a `meta_predicate` declaration says about the arguments of a predicate.

/// For each of the first [`MetaArguments::MOST`] arguments, its place in [`MetaArguments::MARKS`], in four bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MetaArguments(pub u64);

impl MetaArguments {
    pub const NONE: MetaArguments = MetaArguments(0);
    pub const MOST: usize = 16;
    /// Plain arguments come first. A digit marks a closure that gets so many more arguments, `^` a goal that may have
    /// quantified variables, `/` a grammar body, and `:` any other term whose module matters.
    pub const MARKS: &[u8; 16] = b"?+-0123456789^/:";

    /// The declaration with one of the marks for each argument.
    pub const fn of(marks: &str) -> MetaArguments {
        let (mut bits, mut index) = (0, 0);
        while index < marks.len() {
            let mut place = 0;
            while MetaArguments::MARKS[place] != marks.as_bytes()[index] {
                place += 1;
            }
            bits |= (place as u64) << (4 * index);
            index += 1;
        }
        MetaArguments(bits)
    }

    /// The mark of the argument at `index`.
    pub fn mark(self, index: usize) -> char {
        let place = if index < MetaArguments::MOST { self.0 >> (4 * index) & 15 } else { 0 };
        MetaArguments::MARKS[place as usize].into()
    }

    /// The positions of the arguments that get the caller's module.
    pub fn qualified(self) -> impl Iterator<Item = usize> {
        let used = MetaArguments::MOST - self.0.leading_zeros() as usize / 4;
        (0..used).filter(move |&index| !matches!(self.mark(index), '?' | '+' | '-'))
    }
}
