//! The messages of a check, in the form that editors know: one line each, as `file:line:column: message`.

use std::cell::Cell;
use std::rc::Rc;

use super::Machine;

#[derive(Default)]
pub struct Findings {
    count: Cell<usize>,
    /// The column that goes with the machine's place, from 1.
    pub column: usize,
}

impl Findings {
    pub fn count(&self) -> usize {
        self.count.get()
    }
}

impl Machine {
    /// Whether the program is only being checked, so that none of its goals may run.
    #[inline]
    pub fn is_checking(&self) -> bool {
        self.findings.is_some()
    }

    /// During a check, counts a message of these `lines` and gives its text. Its `position` is by default that of the
    /// term that is being loaded.
    pub(super) fn finding<'a>(&self, position: Option<&str>, lines: impl Iterator<Item = &'a str>) -> Option<String> {
        let Findings { count, column } = self.findings.as_ref()?;
        count.set(count.get() + 1);
        let present = self.place.as_ref().map_or("prolog".to_owned(), |(file, line)| format!("{file}:{line}:{column}"));
        let lines: Vec<&str> = lines.map(str::trim).collect();
        Some(format!("{}: {}\n", position.unwrap_or(&present), lines.join("; ")))
    }

    /// Has the messages of `report` name this place.
    pub fn at_place<T>(&mut self, place: (Rc<str>, u64), column: usize, report: impl FnOnce(&mut Machine) -> T) -> T {
        let outer_place = self.place.replace(place);
        let outer_column = self.findings.as_mut().map(|findings| std::mem::replace(&mut findings.column, column));
        let result = report(self);
        self.place = outer_place;
        self.findings.iter_mut().zip(outer_column).for_each(|(findings, column)| findings.column = column);
        result
    }
}
