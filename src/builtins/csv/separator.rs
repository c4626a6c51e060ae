//! Works out the separator of a text for which the program has named none.
//!
//! It is a semicolon or a tab if that splits every row into the same number of fields, above one, and commas do not.
//! Each trial ends at the first row that speaks against it, so an ordinary file with commas is not read twice.

use super::splitter::{Marking, Splitter};
use crate::builtins::channel::heed_interrupt;
use crate::machine::{Machine, Result};

/// What is tried besides the comma.
pub const RIVALS: [char; 2] = [';', '\t'];

/// A pipe cannot be read twice, so its trials are made on the buffer, and end after about this many bytes.
const LOOK_AHEAD: usize = 1 << 20;

/// The separator of the rest of `stream`, which stays where it is.
pub fn work_out(machine: &mut Machine, stream: &str, marking: Marking) -> Result<char> {
    let mut suits = |separator| suits(machine, stream, Marking { separator, ..marking });
    for rival in RIVALS {
        if suits(rival)? {
            return Ok(if suits(',')? { ',' } else { rival });
        }
    }
    Ok(',')
}

fn suits(machine: &mut Machine, stream: &str, marking: Marking) -> Result<bool> {
    let start = machine.streams.position(stream).ok();
    let line_ends = machine.streams.input_named(stream)?.line_ends();
    let mut has_moved = false;
    let verdict = splits_evenly(machine, stream, marking, start.map(|_| &mut has_moved));
    if let Some(offset) = start.filter(|_| has_moved) {
        machine.streams.go_back(stream, offset, line_ends)?;
    }
    verdict
}

/// Whether all rows have the same number of fields, above one. It may consume text only if it is given `has_moved`.
fn splits_evenly(
    machine: &mut Machine,
    stream: &str,
    marking: Marking,
    mut has_moved: Option<&mut bool>,
) -> Result<bool> {
    let (mut splitter, mut width, mut place, mut is_last) = (Splitter::new(marking), None, 0, false);
    loop {
        let mut input = machine.streams.input_named(stream)?;
        loop {
            let row = &input.buffered()[place..];
            match splitter.split(row, is_last) {
                Ok(Some(length)) => place += length,
                Ok(None) => break,
                // A faulty quote after good rows is to be reported. With another separator it might pass for text.
                Err(_) => return Ok(width.is_some() && RIVALS.contains(&marking.separator)),
            }
            let count = if splitter.is_blank(row) { 0 } else { splitter.count() };
            if count == 1 || count > 1 && *width.get_or_insert(count) != count {
                return Ok(false);
            }
        }
        if is_last || place >= LOOK_AHEAD && has_moved.is_none() {
            return Ok(width.is_some());
        }
        if let Some(has_moved) = has_moved.as_deref_mut().filter(|_| place >= LOOK_AHEAD) {
            *has_moved = true;
            input.consume(std::mem::take(&mut place))?;
        }
        is_last = !input.look_further()?;
        // At the end the trial is finished first, or one that is interrupted there each time would never be.
        if !is_last {
            heed_interrupt(machine)?;
        }
    }
}
