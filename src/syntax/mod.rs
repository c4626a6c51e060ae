//! Prolog text: reading it into terms, and writing terms as text.
//!
//! Both directions keep their own stacks, so a term may nest as deep as memory allows. They agree with each other:
//! what is written with `quoted` reads back as the same term under the same operators.

mod blocks;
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
mod slips;
mod variables;
mod writer;

#[cfg(test)]
mod tests;

pub use blocks::write_blocks;
pub use characters::{Alphabet, Class, is_alphanumeric, is_layout};
pub use clause_end::{clause_is_complete, is_blank, starts_with_tokens};
pub use error::{SyntaxError, TRY_MODERN, left_out, looks_modern};
pub use lexer::{Token, TokenKind, convert_unquoted, tokens};
pub use listing::{alphabetic_name, name_variables, variable_uses, write_clause};
pub use numbers::{parse_number, write_integer, write_number};
pub use operators::{Operator, OperatorKind, Operators};
pub use quoting::{end_with_dot, quoted_atom, write_atom};
pub use reader::{Quotes, ReadOptions, Reader, Reading, TextForm};
pub use slips::{ligature_advice, without_ligatures};
pub use writer::{Names, Style, Unwritten, WriteOptions, write_term, write_term_with_names};
