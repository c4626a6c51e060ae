//! Output that becomes a term: `with_output_to/2`, and the sinks that it shares with `format/3`.

use super::text::text_as;
use crate::machine::{Builtin, ChoicePoint, Error, Machine, Native, Next, Result, Step, control, native};
use crate::syntax::TextForm;
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[control!("with_output_to", with_output_to).meta("?0").in_library()];

/// `atom(Atom)`, `string(String)`, `codes(Codes)`, `chars(Chars)`, or one of the last two with a tail as its second
/// argument.
pub struct Sink {
    form: TextForm,
    result: Term,
    tail: Term,
}

impl Sink {
    pub fn of(machine: &Machine, term: Term) -> Result<Sink> {
        let unsuitable = || match term.is_unbound() || machine.policies().has_iso_errors {
            true => Error::wrong_type("output", term),
            false => Error::domain("output_sink", term),
        };
        let compound = machine.store.as_compound(term).ok_or_else(unsuitable)?;
        let form = match (machine.store.atoms.text(compound.name()), compound.arity()) {
            ("atom", 1) => TextForm::Atom,
            ("string", 1) if machine.policies().has_strings => TextForm::String,
            ("codes", 1 | 2) => TextForm::Codes,
            ("chars", 1 | 2) => TextForm::Chars,
            (name, _) => return Err(unsuitable().pointing_to_modern(name == "string")),
        };
        Ok(Sink { form, result: compound.argument(0), tail: compound.arguments().nth(1).unwrap_or(Term::NIL) })
    }

    pub fn unify(&self, machine: &mut Machine, text: &str) -> bool {
        let value = text_as(machine, self.form, text, self.tail);
        machine.unify(self.result, value)
    }
}

static CAPTURED: Native = native!(captured);

/// `with_output_to(+Sink, :Goal)`
fn with_output_to(machine: &mut Machine, [sink, goal]: [Term; 2]) -> Next {
    Sink::of(machine, sink)?;
    let depth = machine.streams.capture_depth();
    let guard = machine.guard_with(move |machine| machine.streams.unwind_captures(depth));
    machine.streams.begin_capture();
    machine.then(&CAPTURED, &[sink, guard.term()]);
    machine.then_commit();
    Ok(machine.call(goal))
}

fn captured(machine: &mut Machine, [sink, guard]: [Term; 2]) -> Next {
    let text = machine.streams.end_capture();
    let matches = Sink::of(machine, sink)?.unify(machine, &text);
    Ok(if matches { machine.cut(ChoicePoint::from_term(guard).previous()) } else { Step::Fail })
}
