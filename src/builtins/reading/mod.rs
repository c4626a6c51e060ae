//! Reading a term from a stream or from text, for `read/1`, the loader and the top level alike.
//!
//! The text of a faulty clause is consumed, so that the next read starts after it. The variables of the term last read
//! are in `machine.reader`.

pub mod conversion;
mod macros;
mod message;

use super::stream_properties::Position;
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;
use crate::machine::{Error, Machine, Result, Warning};
use crate::stream::line_ends;
use crate::syntax::{Reading, SyntaxError, is_blank, looks_modern};
use crate::term::{Functor, Term, atoms};
use macros::apply_macros;
use message::{TextStart, syntax_error};

/// What becomes of the layout character after the dot that ends a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AfterDot {
    TakeLayout,
    LeaveLayout,
}

/// The next term of `stream`, or of the current input. `None` is the end of input.
pub fn read_clause(machine: &mut Machine, stream: Option<&str>) -> Result<Option<Term>> {
    let Some((term, _)) = parse_clause(machine, stream, AfterDot::TakeLayout)? else { return Ok(None) };
    finish_term(machine, term).map(Some)
}

/// The one term that `text` holds. Its closing dot may be left out.
pub fn read_text(machine: &mut Machine, text: &str) -> Result<Term> {
    let (term, rest) = parse_text(machine, text)?;
    if !is_blank(rest, machine.policies()) {
        let hint = Some("more text follows the dot that ends the term".to_owned());
        return Err(error_in_text(
            SyntaxError::new(ErrorNumber::OperatorExpected, text.len() - rest.trim_start().len(), hint),
            text,
            machine.policies(),
        ));
    }
    finish_term(machine, term)
}

/// Like [`read_text`], but ignores what follows the term, and gives `None` if there is only layout and comments.
pub(super) fn read_first(machine: &mut Machine, text: &str) -> Result<Option<Term>> {
    match parse_text(machine, text) {
        Ok((term, _)) => finish_term(machine, term).map(Some),
        Err(_) if is_blank(text, machine.policies()) => Ok(None),
        Err(error) => Err(error),
    }
}

/// The first term of `text`, and what follows it.
fn parse_text<'a>(machine: &mut Machine, text: &'a str) -> Result<(Term, &'a str)> {
    let (conversions, policies) = (conversion::in_force(machine), machine.policies());
    let options = machine.flags.read_options(&machine.operators, &machine.source_module, policies);
    // The line break ends a comment. If the text has a dot of its own, this one is never reached.
    let whole = format!("{text}\n.");
    match conversions.read(&mut machine.reader, &mut machine.core.store, &whole, true, &options) {
        Reading::Term { term, consumed, .. } => Ok((term, text.get(consumed..).unwrap_or_default())),
        Reading::Error { error, .. } => Err(error_in_text(error, text, policies)),
        Reading::End { .. } | Reading::NeedMore => {
            Err(error_in_text(SyntaxError::new(ErrorNumber::UnexpectedEnd, 0, None), text, policies))
        }
    }
}

fn error_in_text(error: SyntaxError, text: &str, policies: &'static Policies) -> Error {
    let [offset, shown_at] = [error.offset, error.shown_at].map(|offset| offset.min(text.len()));
    syntax_error(
        SyntaxError { offset, shown_at, ..error },
        text,
        &TextStart { name: "text", line: 1, column: 0, before: "" },
        policies,
    )
}

/// The next term as it is written, with the place where it starts. Of that, only the line is known if layout is taken.
/// [`finish_term`] must follow.
#[inline]
pub(super) fn parse_clause(
    machine: &mut Machine,
    stream: Option<&str>,
    after_dot: AfterDot,
) -> Result<Option<(Term, Position)>> {
    let (conversions, policies) = (conversion::in_force(machine), machine.policies());
    let options = machine.flags.read_options(&machine.operators, &machine.source_module, policies);
    let mut input = match stream {
        Some(name) => machine.streams.input_named(name)?,
        None => machine.streams.input()?,
    };
    let mut complete = false;
    loop {
        match conversions.read(&mut machine.reader, &mut machine.core.store, input.buffered(), complete, &options) {
            Reading::Term { term, start, consumed, .. } if after_dot == AfterDot::TakeLayout => {
                let line = input.line_ends() + 1 + line_ends(&input.buffered()[..start]);
                input.consume(consumed)?;
                return Ok(Some((term, Position { offset: 0, line, column: 0 })));
            }
            Reading::Term { term, start, end, .. } => {
                input.consume(start)?;
                let position = Position { offset: input.offset(), line: input.line_ends() + 1, column: input.column() };
                input.consume(end - start)?;
                return Ok(Some((term, position)));
            }
            Reading::Error { error, consumed } => {
                let (line, column) = (input.line_ends() + 1, input.column());
                let start = TextStart { name: input.name(), line, column, before: input.line_so_far() };
                let error = syntax_error(error, input.buffered(), &start, policies)
                    .pointing_to_modern(looks_modern(&input.buffered()[..consumed], policies));
                input.consume(consumed)?;
                return Err(error);
            }
            Reading::End { consumed } => {
                input.consume(consumed)?;
                input.pass_end();
                return Ok(None);
            }
            Reading::NeedMore => complete = !input.fill()?,
        }
    }
}

/// Gives the reader's warning, and applies `$macro/2`.
#[inline]
pub(super) fn finish_term(machine: &mut Machine, term: Term) -> Result<Term> {
    if machine.reader.converted_integer() {
        machine.warn(Warning::Read, "converting integer to real")?;
    }
    let macros = machine.store.atoms.find("$macro").and_then(|name| machine.hook(Functor::new(name, 2)));
    Ok(macros.map_or(term, |macros| apply_macros(machine, macros, term)))
}

/// `[Name = Variable, ...]` for those variables of the term just `read` whose number of occurrences is `wanted`.
pub(super) fn variable_names(machine: &mut Machine, read: Option<Term>, wanted: fn(usize) -> bool) -> Term {
    let store = &mut machine.core.store;
    let mut pairs = Vec::new();
    for (name, variable, _) in machine.reader.variables().filter(|&(.., count)| read.is_some() && wanted(count)) {
        let name = store.atom(name);
        pairs.push(store.compound(atoms::UNIFY, &[name, variable]));
    }
    store.list(pairs)
}
