//! The built-ins that change the database and look into it.

pub mod catalogue;
pub mod clauses;
pub mod declarations;
pub mod listing;
pub mod properties;
pub mod records;
mod references;
