//! Prolog text: reading it into terms, and writing terms as text.
//!
//! Both directions keep their own stacks, so a term may nest as deep as memory allows. They agree with each other:
//! what is written with `quoted` reads back as the same term under the same operators.

mod characters;
mod clause_end;
mod error;
mod lexer;
mod listing;
mod numbers;
mod operators;
mod parser;
mod quoting;
mod reader;
mod variables;
mod writer;

#[cfg(test)]
mod tests;

pub use characters::{is_alphanumeric, is_layout};
pub use clause_end::{clause_is_complete, is_blank};
pub use error::SyntaxError;
pub use listing::write_clause;
pub use numbers::{parse_number, write_number};
pub use operators::{Operator, OperatorError, OperatorKind, Operators};
pub use quoting::{quoted_atom, write_atom};
pub use reader::{DoubleQuotes, ReadOptions, Reader, Reading};
pub use writer::{Style, Unwritten, WriteOptions, write_term, write_term_with_names};
