//! `library(json)`: an object is `json([Key = Value, ...])`, an array a list, a string an atom, and the constants are
//! `@(true)`, `@(false)` and `@(null)`.
//!
//! No crate parses the text, because a read must be able to stand still in the middle of a value. After Ctrl-C a
//! program may go on, and what it has taken from a pipe cannot be read again. So the parser's state has to become a
//! term for a while. `serde_json` holds that state in the native stack, and the crates that give events keep it to
//! themselves. Nor does any crate lay text out as SWI-Prolog does.

pub mod flaw;
mod layout;
mod parser;

use super::channel::Channel;
use super::options::{Setting, settings};
use super::text::{atom_list, text_as};
use crate::database::Library;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Native, Next, Outcome, Result, Step, control, det, native};
use crate::stream::StreamError;
use crate::syntax::TextForm;
use crate::term::{Area, Atom, Term, atoms};
use layout::{Composer, Layout};
use parser::{EARLY_END, LEFT_OVER, Parser, Progress, blanks_at_start};

pub const BUILTINS: &[Builtin] = &[
    exported(control!("json_read", json_read)),
    exported(control!("json_read", json_read_with)),
    exported(det!("json_write", json_write)),
    exported(det!("json_write", json_write_with)),
    exported(det!("atom_json_term", atom_json_term)),
];

const fn exported(builtin: Builtin) -> Builtin {
    builtin.extension().imported_from(Library("json"))
}

/// How deep arrays and objects may nest.
const DEEPEST: usize = 10_000;

/// The terms that stand for what Prolog lacks.
struct Vocabulary {
    object: Atom,
    constants: [(&'static str, Term); 3],
    /// What a text without a value gives, if that is no error.
    end_of_file: Option<Term>,
}

/// The settings in the list `options`, and the vocabulary that they choose. Of two with one name, the later counts.
fn options_of(machine: &mut Machine, options: Term) -> Result<(Vec<Setting>, Vocabulary)> {
    let settings = settings(machine, options, "json_option")?;
    let chosen = |name| settings.iter().rfind(|setting| setting.name == name).map(|setting| setting.value);
    let constants = ["true", "false", "null"].map(|name| {
        let atom = machine.store.atom(name);
        (name, chosen(name).unwrap_or_else(|| machine.store.compound(atoms::AT, &[atom])))
    });
    if constants.iter().any(|(_, term)| term.is_unbound()) {
        return Err(Error::instantiation());
    }
    let end_of_file = chosen("end_of_file").filter(|term| term.as_atom() != Some(atoms::ERROR));
    Ok((settings, Vocabulary { object: machine.store.atoms.intern("json"), constants, end_of_file }))
}

/// `json_read(+Stream, -Term)`
fn json_read(machine: &mut Machine, [stream, term]: [Term; 2]) -> Next {
    json_read_with(machine, [stream, term, Term::NIL])
}

/// `json_read(+Stream, -Term, +Options)`: takes nothing after the value.
fn json_read_with(machine: &mut Machine, arguments: [Term; 3]) -> Next {
    read_on(machine, Parser::default(), arguments)
}

static RESUME_READING: Native = native!(resume_reading);

fn resume_reading(machine: &mut Machine, [stream, term, options, state]: [Term; 4]) -> Next {
    read_on(machine, Parser::resume(&machine.store, state), [stream, term, options])
}

fn read_on(machine: &mut Machine, mut parser: Parser, [stream, term, options]: [Term; 3]) -> Next {
    let (_, words) = options_of(machine, options)?;
    Channel::named(machine, stream)?.reader(machine)?;
    let name = machine.atom(stream)?;
    let store = &mut machine.core.store;
    let (mut input, mut is_last) = (machine.streams.input_named(store.atoms.text(name))?, false);
    let value = loop {
        let Progress { consumed, value } = match parser.parse(store, &words, input.buffered(), is_last) {
            Ok(progress) => progress,
            Err(flaw) => return Err(flaw.in_stream(store, &mut input)?),
        };
        input.consume(consumed)?;
        match value.or(words.end_of_file.filter(|_| is_last)) {
            None if is_last => return Err(EARLY_END.at(0).in_stream(store, &mut input)?),
            None => {}
            value => break value,
        }
        match input.fill() {
            Ok(has_more) => is_last = !has_more,
            // A window reads Ctrl-C as a key, and then nothing has raised the alarm yet.
            Err(error) if matches!(*error, StreamError::Interrupted) && !store.alarm.is_interrupted() => {
                store.alarm.interrupt();
            }
            Err(error) if matches!(*error, StreamError::Interrupted) => {}
            Err(error) => return Err(error.into()),
        }
        // All that is made here stays live, so a collection that is merely due would be a waste.
        if !is_last && (store.alarm.is_interrupted() || store.atoms.bytes() > Area::database_limit()) {
            break None;
        }
    };
    let Some(value) = value else {
        let state = parser.suspend(&machine.store);
        machine.then(&RESUME_READING, &[stream, term, options, state]);
        machine.alarm.raise();
        return Ok(Step::Call(machine.idle));
    };
    Ok(machine.unify(term, value).into())
}

/// `json_write(+Stream, +Term)`
fn json_write(machine: &mut Machine, [stream, term]: [Term; 2]) -> Outcome {
    json_write_with(machine, [stream, term, Term::NIL])
}

/// `json_write(+Stream, +Term, +Options)`: after an error, nothing has been written.
fn json_write_with(machine: &mut Machine, [stream, term, options]: [Term; 3]) -> Outcome {
    let (channel, (settings, words)) = (Channel::named(machine, stream)?, options_of(machine, options)?);
    let column = channel.writer(machine)?.column();
    let text = Composer::new(machine, &words, &Layout::of(machine, &settings)?, column).compose(term)?;
    channel.writer(machine)?.write_str(&text)?;
    Ok(true)
}

/// `atom_json_term(?Text, ?Term, +Options)`
fn atom_json_term(machine: &mut Machine, [text, term, options]: [Term; 3]) -> Outcome {
    let (settings, words) = options_of(machine, options)?;
    if text.is_unbound() {
        let chosen = settings.iter().rfind(|setting| setting.name == "as");
        let form = chosen.map_or(Ok(TextForm::Atom), |setting| text_form(machine, setting.value))?;
        let composed = Composer::new(machine, &words, &Layout::of(machine, &settings)?, 0).compose(term)?;
        let made = text_as(machine, form, &composed, Term::NIL);
        return Ok(machine.unify(text, made));
    }
    let store = &mut machine.core.store;
    let text = store.text_of(text).ok_or_else(|| Error::wrong_type("atom", text))?.to_owned();
    let whole = Parser::default().parse(store, &words, &text, true).and_then(|Progress { consumed, value }| {
        let end = consumed + blanks_at_start(&text.as_bytes()[consumed..]);
        if end < text.len() { Err(LEFT_OVER.at(end)) } else { value.or(words.end_of_file).ok_or(EARLY_END.at(end)) }
    });
    let value = whole.map_err(|flaw| flaw.in_text(store, &text))?;
    Ok(machine.unify(term, value))
}

/// The form that the option `as` names.
fn text_form(machine: &mut Machine, name: Term) -> Result<TextForm> {
    let all = [
        ("atom", TextForm::Atom),
        ("string", TextForm::String),
        ("codes", TextForm::Codes),
        ("chars", TextForm::Chars),
    ];
    let has_strings = machine.policies().has_strings;
    let forms = all.into_iter().filter(|&(name, _)| has_strings || name != "string");
    let given = machine.atom_text(name)?;
    if let Some((_, form)) = forms.clone().find(|&(known, _)| known == given) {
        return Ok(form);
    }
    let names = atom_list(machine, forms.map(|(known, _)| known));
    let [one_of, type_error] = ["oneof", "type_error"].map(|name| machine.store.atoms.intern(name));
    let formal = machine.store.compound(type_error, &[machine.store.compound(one_of, &[names]), name]);
    Err(Error::new(ErrorNumber::BadArgument, Formal::Term(formal)))
}
