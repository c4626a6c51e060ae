//! Tables: the calls of tabled predicates with their answers, and what is left to do for those that are not complete.
//!
//! This folder only keeps the books. `machine/tabling/` runs the clauses and the continuations that it asks for.
//!
//! A call or an answer is a *row* of words, one for each term. Compound terms are shared with the database, where equal
//! ones have one address. So two rows are variants exactly if their words are equal, a ground term is handed out
//! without a copy, and a part of a term that is shared already costs nothing to look up.

mod dependencies;
mod encoding;
mod rows;
mod schedule;
mod tables;
mod well_founded;

pub use encoding::{Decoder, Unfit, is_plain};
pub use schedule::{Consumer, Job, Literal, Position};
pub use tables::{Found, Mode, TableId, Tables};
