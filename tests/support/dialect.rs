//! The three dialects as one type. The API has a method of its own for the modern one.

use huprolog::{Builder, Engine};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Default,
    Classic,
    Modern,
}

impl Dialect {
    pub fn builder(self) -> Builder {
        match self {
            Dialect::Default => Engine::builder(),
            Dialect::Classic => Engine::builder().dialect(huprolog::Dialect::Classic),
            Dialect::Modern => Engine::builder().modern(),
        }
    }
}
