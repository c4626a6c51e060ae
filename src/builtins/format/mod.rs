//! `format/1,2,3`. The whole text is made before any of it is written, so an error leaves no half of a line.

mod columns;
mod numbers;

use std::iter::Peekable;
use std::str::Chars;

use dashu_int::IBig;

use super::capture::Sink;
use super::channel::Channel;
use super::output::{append_term, append_term_as_asked, canonical_options, character, print_options, writeq_options};
use super::text::{constant_text, list_text};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det};
use crate::syntax::WriteOptions;
use crate::term::{Number, Term, atoms};
use columns::Page;

pub const BUILTINS: &[Builtin] = &[
    det!("format", format_plain).in_library(),
    det!("format", format).in_library(),
    det!("format", format_to).in_library(),
];

/// `format(+Template)`
fn format_plain(machine: &mut Machine, [template]: [Term; 1]) -> Outcome {
    format(machine, [template, Term::NIL])
}

/// `format(+Template, +Arguments)`
fn format(machine: &mut Machine, [template, arguments]: [Term; 2]) -> Outcome {
    write_formatted(machine, Channel::Current, template, arguments)
}

/// `format(+Sink, +Template, +Arguments)`
fn format_to(machine: &mut Machine, [target, template, arguments]: [Term; 3]) -> Outcome {
    if machine.store.as_compound(target).is_none() {
        return write_formatted(machine, Channel::named(target)?, template, arguments);
    }
    let (sink, mut text) = (Sink::of(machine, target)?, String::new());
    fill_in(machine, &mut text, 0, template, arguments)?;
    Ok(sink.unify(machine, &text))
}

fn write_formatted(machine: &mut Machine, channel: Channel, template: Term, arguments: Term) -> Outcome {
    let column = channel.writer(machine)?.column();
    channel.write(machine, |machine, text| fill_in(machine, text, column, template, arguments))
}

/// Makes `text` from the template, for an output that stands at `column`.
fn fill_in(machine: &mut Machine, text: &mut String, column: usize, template: Term, arguments: Term) -> Result<()> {
    let template = text_of(machine, template)?;
    let arguments = machine.store.elements(arguments).unwrap_or_else(|_| vec![arguments]).into_iter();
    let page = Page::new(text, column, machine.settings.stack_limit);
    Formatter { machine, template: template.chars().peekable(), arguments, page }.run()
}

/// The text of an atom, or of a list of codes or characters.
fn text_of(machine: &Machine, term: Term) -> Result<String> {
    match term.as_atom().filter(|&atom| atom != atoms::NIL) {
        Some(atom) => Ok(machine.store.atoms.text(atom).to_owned()),
        None => list_text(machine, term),
    }
}

struct Formatter<'a> {
    machine: &'a mut Machine,
    template: Peekable<Chars<'a>>,
    arguments: std::vec::IntoIter<Term>,
    page: Page<'a>,
}

impl Formatter<'_> {
    fn run(mut self) -> Result<()> {
        while let Some(next) = self.template.next() {
            if next != '~' {
                self.page.text.push(next);
                continue;
            }
            let count = self.count()?;
            // The colon asks for the conventions of the locale, and ours are those of C.
            self.template.next_if_eq(&':');
            let letter = self.template_character()?;
            self.directive(letter, count)?;
            self.page.make_room(0);
        }
        if self.arguments.len() > 0 { Err(self.misfit("too many arguments")) } else { Ok(()) }
    }

    /// The error `format(Message)`, for a template that is wrong or does not fit its arguments.
    fn misfit(&mut self, message: &str) -> Error {
        let store = &mut self.machine.store;
        let (name, message) = (store.atoms.intern("format"), store.atom(message));
        Error::new(ErrorNumber::BadArgument, Formal::Term(store.compound(name, &[message])))
    }

    fn template_character(&mut self) -> Result<char> {
        self.template.next().ok_or_else(|| self.misfit("the template ends inside a directive"))
    }

    fn argument(&mut self) -> Result<Term> {
        self.arguments.next().ok_or_else(|| self.misfit("not enough arguments"))
    }

    /// The number between a tilde and its letter.
    fn count(&mut self) -> Result<Option<usize>> {
        if self.template.next_if_eq(&'*').is_some() {
            let count = self.argument()?;
            return self.machine.natural(count).map(Some);
        }
        if self.template.next_if_eq(&'`').is_some() {
            return Ok(Some(self.template_character()? as usize));
        }
        let digits = std::iter::from_fn(|| self.template.next_if(char::is_ascii_digit)?.to_digit(10));
        Ok(digits.fold(None, |count, digit| Some(count.unwrap_or(0).saturating_mul(10).saturating_add(digit as usize))))
    }

    fn directive(&mut self, letter: char, count: Option<usize>) -> Result<()> {
        match letter {
            'w' => self.term(self.machine.write_options())?,
            'q' => self.term(writeq_options(self.machine))?,
            'p' => self.term(print_options(self.machine))?,
            'k' => self.term(canonical_options(self.machine))?,
            'W' => {
                let (term, options) = (self.argument()?, self.argument()?);
                append_term_as_asked(self.machine, self.page.text, term, options)?;
            }
            'a' => {
                let term = self.argument()?;
                self.page.text.push_str(&constant_text(self.machine, term)?);
            }
            's' => {
                let term = self.argument()?;
                self.page.text.extend(text_of(self.machine, term)?.chars().take(count.unwrap_or(usize::MAX)));
            }
            'c' => {
                let code = self.argument()?;
                self.page.repeat(character(self.machine, self.machine.integer(code)?)?, count.unwrap_or(1));
            }
            'd' | 'D' | 'I' | 'r' | 'R' | 'f' | 'e' | 'g' => self.number(letter, count)?,
            'i' => drop(self.argument()?),
            '~' => self.page.text.push('~'),
            'n' => self.page.repeat('\n', count.unwrap_or(1)),
            'N' => self.page.fresh_line(),
            't' => self.page.mark_fill(count.map_or(Ok(' '), |code| character(self.machine, code as i64))?),
            '|' => self.page.stop_at(count),
            '+' => self.page.stop_after(count.unwrap_or(8)),
            _ => return Err(self.misfit(&format!("unknown directive ~{letter}"))),
        }
        Ok(())
    }

    fn term(&mut self, options: WriteOptions) -> Result<()> {
        let term = self.argument()?;
        append_term(self.machine, self.page.text, term, &options)
    }

    fn number(&mut self, letter: char, count: Option<usize>) -> Result<()> {
        let argument = self.argument()?;
        let is_for_integers = !matches!(letter, 'f' | 'e' | 'g');
        let not_an_integer = || Error::wrong_type("integer", argument);
        let value =
            self.machine.evaluate(argument).map_err(|error| if is_for_integers { not_an_integer() } else { error })?;
        let number = value.as_number().ok_or_else(not_an_integer)?;
        let integer = || -> Result<IBig> { number.to_big().ok_or_else(not_an_integer) };
        let real = || {
            let real = Some(number.to_real()).filter(|real| real.is_finite());
            real.ok_or_else(|| Error::new(ErrorNumber::FloatingPoint, Formal::Evaluation("float_overflow")))
        };
        if matches!(letter, 'd' | 'D' | 'f' | 'e') {
            self.page.make_room(count.unwrap_or(0));
        }
        let text = match (letter, &number) {
            ('d', _) => numbers::scaled(&integer()?, count.unwrap_or(0), None),
            ('D', _) => numbers::scaled(&integer()?, count.unwrap_or(0), Some((',', 3))),
            ('I', _) => numbers::scaled(&integer()?, 0, Some(('_', count.filter(|&size| size > 0).unwrap_or(3)))),
            ('f', Number::Real(real)) => numbers::fixed(*real, count.unwrap_or(6)),
            ('f', _) => numbers::fixed_integer(&integer()?, count.unwrap_or(6)),
            ('e', _) => numbers::scientific(real()?, count.unwrap_or(6)),
            ('g', _) => numbers::general(real()?, count.unwrap_or(6)),
            _ => match count.unwrap_or(8) {
                radix @ 2..=36 if letter == 'r' => integer()?.in_radix(radix as _).to_string(),
                radix @ 2..=36 => format!("{:#}", integer()?.in_radix(radix as _)),
                radix => return Err(Error::domain("radix", self.machine.store.integer(radix as i64))),
            },
        };
        self.page.text.push_str(&text);
        Ok(())
    }
}
