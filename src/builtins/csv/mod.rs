//! The bulk work of `library(csv)`. `lib/csv.pl` checks the options, opens and closes files, and loops over batches of
//! rows, so that Ctrl-C and the collector get their turn in between.
//!
//! The `csv` crate cannot do this job. By design it accepts every text, so a quote that is never closed would swallow
//! the rest of a file without a word. Its separator is also a single byte.

mod separator;
mod splitter;
mod writing;

use super::channel::{Channel, heed_interrupt};
use super::json::flaw::source_name;
use super::text::{append, list_text, text_as};
use crate::dialect::{self, Policies};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det};
use crate::syntax::{TextForm, parse_number};
use crate::term::{Atom, Number, Store, Term, atoms};
use splitter::{Marking, Splitter};

pub const BUILTINS: &[Builtin] = &[
    det!("$csv_open_codes", open_codes).in_library(),
    det!("$csv_start", start).in_library(),
    det!("$csv_rows", rows).in_library(),
    det!("$csv_write", write).in_library(),
    det!("$csv_codes", codes).in_library(),
];

/// What `csv_options/2` has made of a list of options.
struct Options {
    /// Unbound if the text is to tell.
    separator: Term,
    /// With a comma for an unbound separator.
    marking: Marking,
    converts: bool,
    functor: Atom,
    /// Unbound until the first row has been read.
    arity: Term,
    matches_arity: bool,
    /// What the lines of a header start with, or unbound.
    header: Term,
}

impl Options {
    fn of(machine: &Machine, term: Term) -> Result<Options> {
        let parts = machine.store.atoms.find("csv_options").and_then(|name| machine.store.arguments_of(term, name));
        let [separator, strip, ignore_quotes, convert, _case, functor, arity, match_arity, header] =
            parts.ok_or_else(|| Error::wrong_type("csv_options", term))?;
        let is_on = |switch: Term| switch.as_atom() == Some(atoms::TRUE);
        let code = if separator.is_unbound() { b','.into() } else { machine.integer(separator)? };
        let character =
            u32::try_from(code).ok().and_then(char::from_u32).filter(|&it| !matches!(it, '"' | '\n' | '\r'));
        let character = character.ok_or_else(|| Error::domain("csv_separator", separator))?;
        Ok(Options {
            separator,
            marking: Marking { separator: character, heeds_quotes: !is_on(ignore_quotes), strips: is_on(strip) },
            converts: is_on(convert),
            functor: machine.atom(functor)?,
            arity,
            matches_arity: is_on(match_arity),
            header,
        })
    }
}

/// The name of a stream from which text can be read.
fn input_name(machine: &mut Machine, stream: Term) -> Result<String> {
    Channel::named(machine, stream)?.reader(machine)?;
    Ok(machine.atom_text(stream)?.to_owned())
}

/// `$csv_open_codes(+Codes, -Stream)`
fn open_codes(machine: &mut Machine, [codes, stream]: [Term; 2]) -> Outcome {
    let text = list_text(machine, codes)?;
    let name = machine.streams.open_text(&text);
    let name = machine.store.atom(&name);
    Ok(machine.unify(stream, name))
}

/// `$csv_start(+Stream, +Options, -Lines)`: passes over a header of so many lines, and binds the separator.
fn start(machine: &mut Machine, [stream, options, lines]: [Term; 3]) -> Outcome {
    let (name, options) = (input_name(machine, stream)?, Options::of(machine, options)?);
    let count = if options.header.is_unbound() { 0 } else { skip_header(machine, &name, options.header)? };
    let separator = match options.separator.is_unbound() {
        true => separator::work_out(machine, &name, options.marking)?,
        false => options.marking.separator,
    };
    Ok(machine.unify(options.separator, Term::small(separator as i64)) && machine.unify(lines, Term::count(count)))
}

/// Consumes the lines that are empty or start with `lead`, and counts them.
fn skip_header(machine: &mut Machine, stream: &str, lead: Term) -> Result<usize> {
    let (lead, mut count) = (machine.atom_text(lead)?.to_owned(), 0);
    loop {
        heed_interrupt(machine)?;
        let mut input = machine.streams.input_named(stream)?;
        if !input.peek_line()?.is_some_and(|line| line.is_empty() || !lead.is_empty() && line.starts_with(&lead)) {
            return Ok(count);
        }
        input.read_line()?;
        count += 1;
    }
}

/// The separator for `csv_read_row/3`, which the stream remembers. The writer of a pipe may wait for an answer to each
/// row, so there is no looking ahead in one.
fn lasting_separator(machine: &mut Machine, stream: &str, marking: Marking) -> Result<char> {
    let mut input = machine.streams.input_named(stream)?;
    let may_wait = input.may_wait();
    let separator = match *input.separator() {
        Some(known) => known,
        None if may_wait => ',',
        None => separator::work_out(machine, stream, marking)?,
    };
    Ok(*machine.streams.input_named(stream)?.separator().insert(separator))
}

/// `$csv_rows(+Stream, +Options, +Most, -Count, -Rows, ?Tail)`: takes up to `Most` rows and empty lines, and none only
/// at the end. It waits for text only before the first, so it can be called again after an interrupt.
fn rows(machine: &mut Machine, [stream, options, most, count, rows, tail]: [Term; 6]) -> Outcome {
    let (name, options, most) = (input_name(machine, stream)?, Options::of(machine, options)?, machine.natural(most)?);
    let mut marking = options.marking;
    if options.separator.is_unbound() {
        marking.separator = lasting_separator(machine, &name, marking)?;
    }
    let (policies, store) = (machine.policies(), &mut machine.core.store);
    let (mut input, mut splitter) = (machine.streams.input_named(&name)?, Splitter::new(marking));
    let (mut made, mut fields, mut arity) = (Vec::new(), Vec::new(), options.arity.as_small());
    let (mut taken, mut is_last) = (0, false);
    while taken < most {
        let length = match splitter.split(input.buffered(), is_last) {
            Ok(Some(length)) => length,
            Ok(None) if taken > 0 || is_last => break,
            Ok(None) if store.alarm.is_interrupted() => return Err(Error::interrupted_work()),
            Ok(None) => {
                is_last = !input.look_further()?;
                continue;
            }
            Err(flaw) => return Err(flaw.in_stream(store, &mut input)?),
        };
        // Among rows of several fields, a line of blanks is an empty line.
        let is_empty =
            splitter.is_blank(input.buffered()) && options.matches_arity && arity.is_some_and(|arity| arity > 1);
        let (width, line) = (if is_empty { 0 } else { splitter.count() }, input.line_ends() + 1);
        let is_ragged = options.matches_arity && width > 0 && *arity.get_or_insert(width as i64) != width as i64;
        if is_ragged || width > policies.max_arity {
            input.consume(length)?;
            let error = wrong_width(store, arity.filter(|_| is_ragged), width);
            return Err(error.with_heading(format!("{}:{line}:1", source_name(&input))));
        }
        if width > 0 {
            fields.clear();
            fields.extend(splitter.contents(input.buffered()).map(|content| {
                let number = options.converts.then(|| number_in(&content, policies)).flatten();
                number.map(|number| store.number(&number)).unwrap_or_else(|| store.atom(&content))
            }));
            made.push(store.compound(options.functor, &fields));
        }
        input.consume(length)?;
        taken += 1;
    }
    Ok(arity.is_none_or(|arity| machine.unify(options.arity, Term::small(arity)))
        && machine.unify(count, Term::count(taken))
        && machine.unify(rows, machine.store.list_with_tail(made, tail)))
}

/// The error for a row of `width` fields, where `expected` many were due, or else no more than a term can have.
#[cold]
fn wrong_width(store: &mut Store, expected: Option<i64>, width: usize) -> Error {
    let Some(expected) = expected else {
        return Error::new(ErrorNumber::ArityOutOfRange, Formal::Representation("max_arity"));
    };
    let [row_arity, domain_error] = ["row_arity", "domain_error"].map(|name| store.atoms.intern(name));
    let formal =
        store.compound(domain_error, &[store.compound(row_arity, &[Term::small(expected)]), Term::count(width)]);
    Error::new(ErrorNumber::BadArgument, Formal::Term(formal))
        .with_note("this row has another number of fields; the option match_arity(false) allows that")
}

/// The number that a field spells. So that a file means the same in each dialect, the syntax is always SWI-Prolog's.
#[inline]
fn number_in(field: &str, policies: &Policies) -> Option<Number> {
    let unsigned = field.strip_prefix(['-', '+']).unwrap_or(field).as_bytes();
    let digits = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count();
    // The lexer is slow beside Rust's parsers, and most fields are plain numbers or plainly none, such as dates.
    let plain = match unsigned[digits..] {
        _ if digits == 0 => return None,
        [b'-' | b':' | b'/', ..] => return None,
        [] => field.parse().ok().map(Number::Integer),
        [b'.', b'0'..=b'9', ..] => field.parse().ok().filter(|real: &f64| real.is_finite()).map(Number::Real),
        _ => None,
    };
    let exists = |number: &Number| policies.has_special_reals || !matches!(number, Number::Real(it) if !it.is_finite());
    plain.or_else(|| parse_number(field, &dialect::MODERN).filter(exists))
}

/// `$csv_write(+Stream, +Options, +Rows)`
fn write(machine: &mut Machine, [stream, options, rows]: [Term; 3]) -> Outcome {
    let (channel, separator) = (Channel::named(machine, stream)?, Options::of(machine, options)?.marking.separator);
    writing::compose(machine, rows, separator, |machine, text| Ok(channel.writer(machine)?.write_str(text)?))?;
    Ok(true)
}

/// `$csv_codes(+Options, +Rows, -Codes, ?Tail)`
fn codes(machine: &mut Machine, [options, rows, codes, tail]: [Term; 4]) -> Outcome {
    let (separator, mut whole) = (Options::of(machine, options)?.marking.separator, String::new());
    writing::compose(machine, rows, separator, |machine, text| {
        append(machine, &mut whole, text);
        Ok(())
    })?;
    let made = text_as(machine, TextForm::Codes, &whole, tail);
    Ok(machine.unify(codes, made))
}
