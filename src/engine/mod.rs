//! The public API.

mod run;

pub(crate) use run::run;
