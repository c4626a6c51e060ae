//! From rows to text that reads back as the same rows.

use super::separator::RIVALS;
use crate::builtins::channel::heed_interrupt;
use crate::builtins::text::{append, constant_text};
use crate::machine::{Error, Machine, Result};
use crate::term::{Compound, Term};

/// Gives `emit` the text of `rows` in pieces. If any row is unfit, that is an error before the first piece.
pub fn compose(
    machine: &mut Machine,
    rows: Term,
    separator: char,
    mut emit: impl FnMut(&mut Machine, &str) -> Result<()>,
) -> Result<()> {
    const PIECE: usize = 1 << 16;
    let rows = machine.list(rows)?.into_iter().map(|row| checked(machine, row)).collect::<Result<Vec<_>>>()?;
    let (mut text, mut must_quote) = (String::new(), separator == ',' && might_mislead(machine, &rows));
    for row in rows {
        for (index, field) in row.arguments().enumerate() {
            if index > 0 {
                text.push(separator);
            }
            let content = constant_text(machine, field)?;
            // Without quotes, the first would be an empty line, and the second might pass for a byte-order mark.
            must_quote |=
                row.arity() == 1 && content.trim().is_empty() || index == 0 && content.starts_with('\u{feff}');
            if std::mem::take(&mut must_quote) || content.contains([separator, '"', '\n', '\r']) {
                append(machine, &mut text, &format!("\"{}\"", content.replace('"', "\"\"")));
            } else {
                append(machine, &mut text, &content);
            }
        }
        text.push_str("\r\n");
        if text.len() >= PIECE {
            emit(machine, &std::mem::take(&mut text))?;
        }
    }
    emit(machine, &text)
}

fn checked(machine: &Machine, row: Term) -> Result<Compound> {
    heed_interrupt(machine)?;
    let row = machine.callable(row)?;
    match row.arguments().find(|&field| machine.store.text_of(field).is_none() && field.as_number().is_none()) {
        Some(field) => Err(Error::wrong_type("number", field)),
        None => Ok(row),
    }
}

/// Whether a reader might take a semicolon or a tab for the separator, as in the rows `a;b` and `c;d`. Quotes round the
/// very first field rule that out.
fn might_mislead(machine: &Machine, rows: &[Compound]) -> bool {
    let has_rival = |field| machine.store.text_of(field).is_some_and(|text| text.contains(RIVALS));
    rows.first().is_some_and(|first| {
        first.arguments().any(has_rival) && (first.arity() == 1 || rows.iter().any(|row| row.arity() != first.arity()))
    })
}
