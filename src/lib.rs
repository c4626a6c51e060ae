//! HU-Prolog made anew: a structure-sharing interpreter that compiles hot predicates to WAM and machine code.
//!
//! This crate is the `prolog` command, and a library for running Prolog inside a Rust program. Start at [`Engine`].
//!
//! ```
//! use huprolog::{Capture, Engine, Value};
//!
//! let output = Capture::new();
//! let mut engine = Engine::builder().output(output.clone()).build()?;
//! engine.consult_text("square(N, Square) :- write(squaring(N)), Square is N * N.")?;
//!
//! let goal = Value::compound("square", [12.into(), Value::variable("Square")]);
//! let solution = engine.solve(&goal)?.next().expect("one solution")?;
//! assert_eq!(solution["Square"].as_integer(), Some(144));
//! assert_eq!(output.take(), "squaring(12)");
//! # Ok::<(), huprolog::Error>(())
//! ```

#![warn(missing_docs)]

// A full heap unwinds the Rust stack to the engine's loop, which makes it an error that the program can catch.
#[cfg(panic = "abort")]
compile_error!("huprolog needs unwinding: remove `panic = \"abort\"` from your Cargo profile");

mod builtins;
mod constraints;
mod database;
mod dialect;
mod engine;
mod error_number;
mod interpreter;
mod machine;
mod native;
mod shell;
mod solver;
mod stream;
mod syntax;
mod tabling;
mod term;
mod wam;

pub use dialect::Dialect;
pub use engine::{Builder, Capture, Engine, Error, Interrupter, Solution, Solutions, Value};
pub use machine::Tier;
#[doc(hidden)]
pub use shell::main as shell_main;

/// Makes doc tests of the Rust in the page on embedding.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingPage;
