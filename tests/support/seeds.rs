//! The seeds of a test that makes random cases.

use std::ops::Range;

/// The range that the environment `variable` gives as `FROM..TO`, or else the `usual` one.
pub fn chosen(variable: &str, usual: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var(variable) else { return usual };
    let bounds = text.split_once("..").and_then(|(from, to)| from.parse().ok().zip(to.parse().ok()));
    bounds.map(|(from, to)| from..to).unwrap_or_else(|| panic!("{variable} must be FROM..TO"))
}
