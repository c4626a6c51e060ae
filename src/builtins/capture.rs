//! Output that becomes a term: `with_output_to/2`, and the sinks that it shares with `format/3`.

use crate::machine::{Builtin, ChoicePoint, Error, Machine, Native, Next, Result, Step, control, native};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[control!("with_output_to", with_output_to).in_library()];

/// `atom(Atom)`, `codes(Codes)`, `chars(Chars)`, or one of the last two with a tail as its second argument.
pub struct Sink {
    form: Form,
    result: Term,
    tail: Term,
}

enum Form {
    Atom,
    Codes,
    Chars,
}

impl Sink {
    pub fn of(machine: &Machine, term: Term) -> Result<Sink> {
        let unsuitable = || if term.is_unbound() { Error::instantiation() } else { Error::domain("output_sink", term) };
        let compound = machine.store.as_compound(term).ok_or_else(unsuitable)?;
        let form = match (machine.store.atoms.text(compound.name()), compound.arity()) {
            ("atom", 1) => Form::Atom,
            ("codes", 1 | 2) => Form::Codes,
            ("chars", 1 | 2) => Form::Chars,
            _ => return Err(unsuitable()),
        };
        Ok(Sink { form, result: compound.argument(0), tail: compound.arguments().nth(1).unwrap_or(Term::NIL) })
    }

    pub fn unify(&self, machine: &mut Machine, text: &str) -> bool {
        let store = &mut machine.store;
        let value = match self.form {
            Form::Atom => store.atom(text),
            Form::Codes => store.list_with_tail(text.chars().map(|code| Term::small(code as i64)), self.tail),
            Form::Chars => {
                let reversed = text.chars().rev();
                reversed.fold(self.tail, |rest, character| {
                    let atom = store.atom(character.encode_utf8(&mut [0; 4]));
                    store.cons(atom, rest)
                })
            }
        };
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
