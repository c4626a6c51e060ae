//! `format/1,2,3`. The whole text is made before any of it is written, so in HU-Prolog an error leaves no half of a
//! line.
//!
//! `~@`, and `~p` with `portray/1`, need the output of a goal. The attempt then stops, the goal runs, and the next
//! attempt starts afresh with one more such text in hand.

mod columns;
mod numbers;

use std::iter::Peekable;
use std::str::Chars;

use dashu_int::IBig;

use super::capture::Sink;
use super::channel::Channel;
use super::load::enter_original;
use super::output::{append_canonical, append_term, append_term_as_asked, character, print_options, writeq_options};
use super::portray::is_portrayed;
use super::text::strings::{proper_text, with_strings};
use super::text::{character_atom, constant_text, list_text};
use crate::database::NameSpace;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Native, Next, Result, Step, control, native};
use crate::syntax::{WriteOptions, write_integer};
use crate::term::{Number, Term, atoms};
use columns::Page;

pub const BUILTINS: &[Builtin] = &[
    control!("format", format_plain).in_library(),
    control!("format", format).meta("?:").in_library(),
    control!("format", format_to).meta("??:").in_library(),
    with_strings(control!("sformat", sformat).meta("??:")),
];

/// Most texts are no longer than this, so their buffer need not grow.
const USUAL_LENGTH: usize = 120;
/// What stands for the current output where a target is due.
const CURRENT: Term = Term::small(0);

/// `format(+Template)`
fn format_plain(machine: &mut Machine, [template]: [Term; 1]) -> Next {
    format(machine, [template, Term::NIL])
}

/// `format(+Template, +Arguments)`
fn format(machine: &mut Machine, [template, arguments]: [Term; 2]) -> Next {
    attempt_with(machine, [CURRENT, template, arguments, Term::NIL])
}

/// `format(+Sink, +Template, +Arguments)`
fn format_to(machine: &mut Machine, [target, template, arguments]: [Term; 3]) -> Next {
    if target.dereference() == CURRENT {
        Channel::named(machine, target)?;
    }
    attempt_with(machine, [target, template, arguments, Term::NIL])
}

/// `sformat(-String, +Template, +Arguments)`
fn sformat(machine: &mut Machine, [string, template, arguments]: [Term; 3]) -> Next {
    let name = machine.store.atoms.intern("string");
    format_to(machine, [machine.store.compound(name, &[string]), template, arguments])
}

static ATTEMPT_AGAIN: Native = native!(attempt_with);

/// `outputs` lists what the goals that have been called have written, last first.
fn attempt_with(machine: &mut Machine, [target, template, qualified, outputs]: [Term; 4]) -> Next {
    let has_modules = machine.policies().has_modules;
    let (space, arguments) =
        if has_modules { machine.strip_atoms(qualified, NameSpace::Program)? } else { (NameSpace::Program, qualified) };
    let mut known = machine.list(outputs)?;
    known.reverse();
    match attempt(machine, Some(target).filter(|&target| target != CURRENT), template, arguments, &known)? {
        Progress::Done(success) => Ok(Step::from(success)),
        Progress::Needs(goal) => {
            let output = machine.store.variable();
            machine.then(&ATTEMPT_AGAIN, &[target, template, qualified, machine.store.cons(output, outputs)]);
            let goal = if has_modules { machine.qualified(space, goal) } else { goal };
            Ok(enter_original(machine, "$goal_output", [goal, output]))
        }
    }
}

/// How far an attempt got.
enum Progress {
    Done(bool),
    /// It has written nothing, and needs the output of this goal.
    Needs(Term),
}

/// Writes to a sink, a stream or the current output. `outputs` holds an atom for each goal that has been called.
fn attempt(
    machine: &mut Machine,
    target: Option<Term>,
    template: Term,
    arguments: Term,
    outputs: &[Term],
) -> Result<Progress> {
    if let Some(sink) = target.filter(|&target| machine.store.as_compound(target).is_some()) {
        let (sink, mut text) = (Sink::of(machine, sink)?, String::with_capacity(USUAL_LENGTH));
        let goal = fill_in(machine, &mut text, 0, [template, arguments], outputs)?;
        return Ok(goal.map_or_else(|| Progress::Done(sink.unify(machine, &text)), Progress::Needs));
    }
    let channel = target.map_or(Ok(Channel::Current), |target| Channel::named(machine, target))?;
    let (column, mut outcome) = (channel.writer(machine)?.column(), Ok(None));
    channel.write(machine, |machine, text| {
        outcome = fill_in(machine, text, column, [template, arguments], outputs);
        if outcome.as_ref().map_or(!machine.policies().writes_as_swi, Option::is_some) {
            text.clear();
        }
        Ok(())
    })?;
    Ok(outcome?.map_or(Progress::Done(true), Progress::Needs))
}

/// Makes `text` from the template, for an output that stands at `column`, or gives the goal whose output it needs.
fn fill_in(
    machine: &mut Machine,
    text: &mut String,
    column: usize,
    [template, arguments]: [Term; 2],
    outputs: &[Term],
) -> Result<Option<Term>> {
    let template = text_of(machine, template)?;
    let arguments = machine.store.elements(arguments).unwrap_or_else(|_| vec![arguments]).into_iter();
    let page = Page::new(text, column, machine.settings.stack_limit, machine.policies().writes_as_swi);
    Formatter { machine, template: template.chars().peekable(), arguments, outputs: outputs.iter(), page }.run()
}

/// The text of an atom or a string, or of a list of codes or characters.
fn text_of(machine: &Machine, term: Term) -> Result<String> {
    if machine.policies().has_strings {
        return proper_text(machine, term).map(Into::into);
    }
    match term.as_atom().filter(|&atom| atom != atoms::NIL) {
        Some(atom) => Ok(machine.store.atoms.text(atom).to_owned()),
        None => list_text(machine, term),
    }
}

struct Formatter<'a> {
    machine: &'a mut Machine,
    template: Peekable<Chars<'a>>,
    arguments: std::vec::IntoIter<Term>,
    outputs: std::slice::Iter<'a, Term>,
    page: Page<'a>,
}

impl Formatter<'_> {
    fn run(mut self) -> Result<Option<Term>> {
        while let Some(next) = self.template.next() {
            if next != '~' {
                self.page.text.push(next);
                continue;
            }
            let count = self.count()?;
            // The colon asks for the conventions of the locale, and ours are those of C.
            self.template.next_if_eq(&':');
            let letter = self.template_character()?;
            match self.goal_for(letter)? {
                None => self.directive(letter, count)?,
                Some(goal) => match self.outputs.next() {
                    Some(&output) => self.page.text.push_str(self.machine.name_text(output)?),
                    None => return Ok(Some(goal)),
                },
            }
            self.page.make_room(0);
        }
        if self.arguments.len() > 0 { Err(self.misfit("too many arguments")) } else { Ok(None) }
    }

    /// The goal whose output a directive stands for, if it has one.
    fn goal_for(&mut self, letter: char) -> Result<Option<Term>> {
        let next = self.arguments.as_slice().first().copied();
        match letter {
            '@' => self.argument().map(Some),
            'p' if next.is_some_and(|term| is_portrayed(self.machine, term)) => {
                let (term, name) = (self.argument()?, self.machine.store.atoms.intern_original("print"));
                Ok(Some(self.machine.store.compound(name, &[term])))
            }
            _ => Ok(None),
        }
    }

    /// The error for an argument that does not suit its directive: `usual`, unless the dialect has its own.
    fn unsuitable(&mut self, letter: char, argument: Term, usual: Error) -> Error {
        if !self.machine.policies().has_iso_errors {
            return usual;
        }
        let (name, letter) =
            (self.machine.store.atoms.intern("format_argument_type"), character_atom(self.machine, letter));
        Error::new(ErrorNumber::BadArgument, Formal::Term(self.machine.store.compound(name, &[letter, argument])))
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
            return match self.machine.natural(count) {
                Err(_) if self.machine.policies().has_iso_errors => {
                    Err(self.misfit("no or negative integer for `*' argument"))
                }
                count => count.map(Some),
            };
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
            'k' => {
                let term = self.argument()?;
                append_canonical(self.machine, self.page.text, term)?;
            }
            'W' => {
                let (term, options) = (self.argument()?, self.argument()?);
                append_term_as_asked(self.machine, self.page.text, term, options)?;
            }
            'a' => {
                let term = self.argument()?;
                let pushed = constant_text(self.machine, term).map(|text| self.page.text.push_str(&text));
                pushed.map_err(|error| self.unsuitable(letter, term, error))?;
            }
            's' => {
                let term = self.argument()?;
                self.page.text.extend(text_of(self.machine, term)?.chars().take(count.unwrap_or(usize::MAX)));
            }
            'c' => {
                let code = self.argument()?;
                let coded = self.machine.integer(code).and_then(|code| character(self.machine, code));
                let coded = coded.map_err(|error| self.unsuitable(letter, code, error))?;
                self.page.repeat(coded, count.unwrap_or(1));
            }
            'd' | 'D' | 'I' | 'r' | 'R' | 'f' | 'e' | 'g' => self.number(letter, count)?,
            'i' => drop(self.argument()?),
            '~' => self.page.text.push('~'),
            'n' => self.page.repeat('\n', count.unwrap_or(1)),
            'N' => self.page.fresh_line(),
            't' => self.page.mark_fill(count.map_or(Ok(' '), |code| character(self.machine, code as i64))?),
            '|' => self.page.stop_at(count),
            '+' => self.page.stop_after(count.unwrap_or(8)),
            _ if self.machine.policies().has_iso_errors => {
                let formal = Formal::Existence("format_character", character_atom(self.machine, letter));
                return Err(Error::new(ErrorNumber::BadArgument, formal));
            }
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
        let hides_cause = is_for_integers && !self.machine.policies().has_iso_errors;
        let value =
            self.machine.evaluate(argument).map_err(|error| if hides_cause { not_an_integer() } else { error })?;
        let number = value.as_number().ok_or_else(not_an_integer)?;
        match number {
            Number::Real(_) if is_for_integers => return Err(self.unsuitable(letter, argument, not_an_integer())),
            Number::Integer(value) if letter == 'd' && count.is_none() => {
                write_integer(self.page.text, value);
                return Ok(());
            }
            Number::Real(special) if !special.is_finite() => {
                self.page.text.push_str(&special.to_string().to_lowercase());
                return Ok(());
            }
            _ => {}
        }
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
