//! Makes output comparable whatever numbers its variables have.

use std::sync::LazyLock;

use regex::{Captures, Regex};

/// `line` with its variables numbered from `_1`, in order of appearance.
pub fn renumber(line: &str) -> String {
    static VARIABLE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\b_[0-9]+\b").unwrap());
    let mut seen: Vec<String> = Vec::new();
    let name = |found: &Captures| {
        let index = seen.iter().position(|known| *known == found[0]).unwrap_or_else(|| {
            seen.push(found[0].to_owned());
            seen.len() - 1
        });
        format!("_{}", index + 1)
    };
    VARIABLE.replace_all(line, name).into_owned()
}
