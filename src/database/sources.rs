//! Where each clause comes from, in 32 bits.
//!
//! The loader numbers the *pages* of what it reads. A clause has the number of its page, and its line within that.
//! Clauses that are not written anywhere, such as asserted ones, belong to pages without a text.

use std::path::PathBuf;
use std::rc::Rc;

use super::{Clause, Database};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SourceId(u32);

impl SourceId {
    pub const LINES_PER_PAGE: u64 = 1 << 10;

    pub fn of_page(page: usize) -> SourceId {
        SourceId((page as u64 * SourceId::LINES_PER_PAGE) as u32)
    }

    pub fn page(self) -> usize {
        (u64::from(self.0) / SourceId::LINES_PER_PAGE) as usize
    }

    /// The source on this page for a `line` of the whole text.
    pub fn at_line(self, line: u64) -> SourceId {
        SourceId(self.0 + (line % SourceId::LINES_PER_PAGE) as u32)
    }
}

/// A line of a text that has been loaded.
#[derive(Clone)]
pub struct SourceLine {
    /// What messages call the text.
    pub name: Rc<str>,
    /// Its canonical path, if it is a file.
    pub path: Option<PathBuf>,
    pub line: u64,
}

impl Database {
    /// The line on which `clause` starts, if it has been loaded from a text.
    pub fn line_of(&self, clause: Clause) -> Option<SourceLine> {
        let source = clause.source.get();
        let start = self.page_starts.get(&source.page())?.clone();
        Some(SourceLine { line: start.line + u64::from(source.0) % SourceId::LINES_PER_PAGE, ..start })
    }
}
