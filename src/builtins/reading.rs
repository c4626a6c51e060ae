//! Reading a term from a stream or from text, for `read/1`, the loader and the top level alike.
//!
//! The text of a faulty clause is consumed, so that the next read starts after it. The variables of the term last read
//! are in `machine.reader`.

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthChar;

use crate::database::Predicate;
use crate::machine::{Error, Formal, Machine, Result, error_text};
use crate::syntax::{Reader, Reading, SyntaxError};
use crate::term::{Compound, Functor, Key, Term};

/// The next term of `stream`, or of the current input. `None` is the end of input.
pub fn read_clause(machine: &mut Machine, stream: Option<&str>) -> Result<Option<Term>> {
    let Some((term, _)) = parse_clause(machine, stream)? else { return Ok(None) };
    finish_term(machine, term).map(Some)
}

/// The one term that `text` holds. Its closing dot may be left out.
pub fn read_text(machine: &mut Machine, text: &str) -> Result<Term> {
    let options = machine.flags.read_options(&machine.operators, machine.settings.dialect);
    let fault = |error: SyntaxError| {
        let offset = error.offset.min(text.len());
        syntax_error(SyntaxError { offset, ..error }, text, &TextStart { name: "text", line: 1, column: 0, before: "" })
    };
    // The line break ends a comment. If the text has a dot of its own, this one is never reached.
    let closed = format!("{text}\n.");
    match machine.reader.read(&mut machine.store, &closed, true, &options) {
        Reading::Term { term, consumed, .. } => {
            let rest = text.get(consumed..).unwrap_or_default();
            let surplus = Reader::default().read(&mut machine.store, rest, true, &options);
            if matches!(surplus, Reading::End { .. }) {
                return finish_term(machine, term);
            }
            let hint = Some("more text follows the dot that ends the term".to_owned());
            Err(fault(SyntaxError { number: 19, offset: text.len() - rest.trim_start().len(), hint }))
        }
        Reading::Error { error, .. } => Err(fault(error)),
        Reading::End { .. } | Reading::NeedMore => Err(fault(SyntaxError { number: 15, offset: 0, hint: None })),
    }
}

/// The next term as it is written, with the line that it starts on. [`finish_term`] must follow.
#[inline]
pub(super) fn parse_clause(machine: &mut Machine, stream: Option<&str>) -> Result<Option<(Term, u64)>> {
    let options = machine.flags.read_options(&machine.operators, machine.settings.dialect);
    let mut input = match stream {
        Some(name) => machine.streams.input_named(name)?,
        None => machine.streams.input()?,
    };
    let mut complete = false;
    loop {
        match machine.reader.read(&mut machine.store, input.buffered(), complete, &options) {
            Reading::Term { term, start, consumed } => {
                let line = input.line_ends() + 1 + line_ends(&input.buffered()[..start]);
                input.consume(consumed)?;
                return Ok(Some((term, line)));
            }
            Reading::Error { error, consumed } => {
                let (line, column) = (input.line_ends() + 1, input.column());
                let start = TextStart { name: input.name(), line, column, before: input.line_so_far() };
                let error = syntax_error(error, input.buffered(), &start);
                input.consume(consumed)?;
                return Err(error);
            }
            Reading::End { consumed } => {
                input.consume(consumed)?;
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
        machine.warn("converting integer to real")?;
    }
    let macros = machine.store.atoms.find("$macro").and_then(|name| machine.hook(Functor::new(name, 2)));
    Ok(macros.map_or(term, |macros| apply_macros(machine, macros, term)))
}

fn line_ends(text: &str) -> u64 {
    text.bytes().filter(|&byte| byte == b'\n').count() as u64
}

/// Where the text that was being read starts in its source.
struct TextStart<'a> {
    name: &'a str,
    line: u64,
    /// The number of characters before it on its line.
    column: usize,
    /// The last of these characters, or all.
    before: &'a str,
}

#[cold]
fn syntax_error(error: SyntaxError, text: &str, start: &TextStart) -> Error {
    let (read, unread) = text.split_at(error.offset);
    let (earlier, column, left) = match read.rsplit_once('\n') {
        Some((_, left)) => ("", 0, left),
        None => (start.before, start.column, read),
    };
    let right = unread.lines().next().unwrap_or_default();
    let (line, column) = (start.line + line_ends(read), column + left.chars().count() + 1);
    let heading = format!("{}:{line}:{column}\n{}", start.name, excerpt(&format!("{earlier}{left}"), right));
    let what = error_text(error.number).unwrap_or_default();
    let fault = Error::new(error.number, Formal::Syntax(what.to_owned())).with_heading(heading);
    match error.hint {
        Some(hint) => fault.with_note(hint),
        None => fault,
    }
}

/// A source line, and under it a caret where `left` ends and `right` starts.
fn excerpt(left: &str, right: &str) -> String {
    /// The most characters shown on either side.
    const REACH: usize = 120;
    // A control character in the source must not act on the terminal.
    let printable = |text: &str| text.replace(|character: char| character.is_control() && character != '\t', " ");
    let left = match left.char_indices().nth_back(REACH) {
        Some((cut, _)) => format!("...{}", printable(&left[cut..])),
        None => printable(left),
    };
    let right = match right.char_indices().nth(REACH) {
        Some((cut, _)) => format!("{}...", printable(&right[..cut])),
        None => printable(right),
    };
    let blank = |character: char| match character {
        '\t' => "\t".to_owned(),
        _ => " ".repeat(character.width().unwrap_or(0)),
    };
    format!("{left}{right}\n{}^", left.chars().map(blank).collect::<String>())
}

/// Rewrites a term that has just been read, innermost subterm first. Nothing else refers to it, so its arguments are
/// replaced in place.
#[cold]
fn apply_macros(machine: &mut Machine, macros: Predicate, term: Term) -> Term {
    let variables: FxHashSet<Term> = machine.store.variables(term).into_iter().collect();
    let mut open: Vec<(Term, Compound, usize)> = Vec::new();
    let mut next = term;
    loop {
        while let Some(compound) = machine.store.as_compound(next) {
            open.push((next, compound, 0));
            next = compound.argument(0);
        }
        next = loop {
            let replacement = replacement(machine, macros, next, &variables);
            let Some((parent, compound, index)) = open.last_mut() else { return replacement.unwrap_or(next) };
            if let Some(replacement) = replacement {
                compound.place.plus(*index).set(replacement);
            }
            *index += 1;
            if *index < compound.arity() {
                break compound.argument(*index);
            }
            next = *parent;
            open.pop();
        };
    }
}

/// What the first fact that matches `term` makes of it. A match binds none of the `variables` that were read.
fn replacement(machine: &mut Machine, macros: Predicate, term: Term, variables: &FxHashSet<Term>) -> Option<Term> {
    if term.is_unbound() {
        return None;
    }
    let (before, boundary) = (machine.store.mark(), machine.store.boundary());
    let (_, arguments) = machine.store.allocate_compound(macros.functor);
    arguments.set(term);
    arguments.plus(1).unbind();
    let mut cursor = machine.database.select(&machine.store, macros, arguments);
    let mark = machine.store.mark();
    machine.store.set_boundary(mark.heap);
    let found = std::iter::from_fn(|| cursor.take(Key::of(term))).filter(|clause| clause.is_fact()).any(|fact| {
        let matches = machine.unify_head(fact, arguments).is_some()
            && !mark.trail.cells(machine.store.trail_top().above(mark.trail)).any(|bound| variables.contains(&bound));
        if !matches {
            machine.store.reset(mark);
        }
        matches
    });
    machine.store.set_boundary(boundary);
    if !found {
        machine.store.reset(before);
    }
    found.then(|| arguments.at(1))
}
