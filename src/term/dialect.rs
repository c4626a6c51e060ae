//! The two dialects of the language.

/// Which language an engine speaks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// The language of the HU-Prolog manual, with unbounded integers, Unicode text and the library.
    #[default]
    Default,
    /// The language of HU-Prolog 2.029, unchanged.
    Classic,
}

impl Dialect {
    pub(crate) fn is_classic(self) -> bool {
        self == Dialect::Classic
    }

    /// The value of the function `maxarity`.
    pub(crate) fn max_arity(self) -> usize {
        match self {
            Dialect::Default => 65535,
            Dialect::Classic => 127,
        }
    }
}
