//! Changing a domain, and noting the change for the propagators that wait for it.

use super::holes::Holes;
use super::variable::Field;
use super::{Network, Value, int_term};
use crate::solver::{Domain, Event, Int, Narrowed, Operand, Stop, Window, require};
use crate::term::Term;

/// How often one propagation may wake others for a domain that stays infinite.
///
/// With `X #> Y, Y #> X, X #> 0`, each lower bound raises the other for ever. Stopping early loses no solution and lets
/// no wrong one through, since every propagator runs again when its variables get values.
const MOST_CREEP: usize = 16;
/// The same once a bound is a large integer, which may double its length each time.
const MOST_LARGE_CREEP: usize = 3;

impl Network<'_> {
    /// Keeps the values from `low` to `high`, which must not be all.
    pub(super) fn move_bounds(&mut self, record: Value, low: Int, high: Int) -> Narrowed {
        record.with_bounds(
            #[inline(always)]
            |min, max| {
                require(low <= max && min <= high && low != Int::SUP && high != Int::INF && min != max)?;
                let holes = record.holes();
                let low = if low > min { holes.first_from(low) } else { min };
                require(low <= high)?;
                self.set_bounds(record, (min, max), (low, if high < max { holes.last_up_to(high) } else { max }));
                Ok(())
            },
        )
    }

    /// `value` must be in the domain.
    pub(super) fn take_out(&mut self, record: Value, value: Int) -> Narrowed {
        if let Some(window) = record.window() {
            return self.replace_window(record, window, window.without(value));
        }
        let (min, max) = record.bounds();
        match record.holes_if_open().ok_or(Stop::Failure)? {
            _ if value == min => self.move_bounds(record, value + Int::ONE, max),
            _ if value == max => self.move_bounds(record, min, value - Int::ONE),
            Holes::Bits(bits) => {
                bits.clear(self.store, value);
                self.agenda.note_change(record, Event::Domain, self.author);
                Ok(())
            }
            holes => self.replace_domain(record, &holes.domain(min, max).without(value)),
        }
    }

    /// `new` must be a part of the present domain, which is `old`, and not all of it.
    #[inline(always)]
    pub(super) fn replace_window(&mut self, record: Value, old: Window, new: Window) -> Narrowed {
        let (was, bounds) = (old.bounds().ok_or(Stop::Failure)?, new.bounds().ok_or(Stop::Failure)?);
        if old.within(bounds) != new {
            record.set_holes(self.store, new);
        }
        match bounds == was {
            true => self.agenda.note_change(record, Event::Domain, self.author),
            false => self.set_bounds(record, was, bounds),
        }
        Ok(())
    }

    /// `domain` must be a part of the present one, and not all of it.
    pub(super) fn replace_domain(&mut self, record: Value, domain: &Domain) -> Narrowed {
        let (new, old) = (domain.bounds().ok_or(Stop::Failure)?, record.bounds());
        match Window::of(domain) {
            _ if new.0 == new.1 => {}
            Some(window) => record.set_holes(self.store, window),
            None => self.store.overwrite(record.place(Field::Holes), Holes::cell_for(self.store, domain)),
        }
        if new != old {
            self.set_bounds(record, old, new);
        } else if self.may_wake(record, new) {
            self.agenda.note_change(record, Event::Domain, self.author);
        }
        Ok(())
    }

    #[inline(always)]
    fn set_bounds(&mut self, record: Value, (old_min, old_max): (Int, Int), (min, max): (Int, Int)) {
        if min != old_min {
            self.store.overwrite(record.place(Field::Min), int_term(self.store, min));
        }
        if max != old_max {
            self.store.overwrite(record.place(Field::Max), int_term(self.store, max));
        }
        if min == max {
            self.agenda.note_change(record, Event::Value, self.author);
            self.bind_variable(record);
        } else if self.may_wake(record, (min, max)) {
            self.agenda.note_change(record, Event::Bounds, self.author);
        }
    }

    #[inline(always)]
    fn may_wake(&mut self, record: Value, (min, max): (Int, Int)) -> bool {
        min != Int::INF && max != Int::SUP || self.may_creep(record, if min.is_finite() { min } else { max })
    }

    /// Counts a change of an infinite domain. The record keeps the count above the first one of the present round.
    fn may_creep(&mut self, record: Value, bound: Int) -> bool {
        let (place, first) = (record.place(Field::Creep), self.agenda.round * (MOST_CREEP + 1));
        let count = place.get().count_value().checked_sub(first).filter(|&count| count <= MOST_CREEP).unwrap_or(0);
        let is_large = bound.is_finite() && bound.as_small().is_none();
        let is_allowed = count < if is_large { MOST_LARGE_CREEP } else { MOST_CREEP };
        place.set(Term::count(first + count + usize::from(is_allowed)));
        self.is_creeping |= !is_allowed;
        is_allowed
    }
}
