//! Windows as terms, and what a program can ask about the screen.

use crate::machine::{Builtin, Error, Machine, Outcome, Result, det};
use crate::stream::{Attribute, WindowSpec, terminal_size};
use crate::term::Term;

pub const BUILTINS: &[Builtin] =
    &[det!("window", window), det!("$lines", lines).addition(), det!("$columns", columns).addition()];

/// What `window(X, Y, Width, Height, Title, Attributes)` describes. The four numbers are evaluated.
pub fn window_description(machine: &mut Machine, term: Term) -> Result<WindowSpec> {
    let window = machine.store.atoms.intern("window");
    let [x, y, width, height, title, attributes] =
        machine.store.arguments_of(term, window).ok_or_else(|| Error::wrong_type("stream_or_window", term))?;
    let [x, y, width, height] = [x, y, width, height].map(|number| machine.evaluate_integer(number));
    let attribute = |term: Term| {
        let compound = machine.store.callable(term).filter(|compound| compound.arity() <= 1)?;
        let argument = compound.arguments().next().map(|argument| match argument.as_atom() {
            Some(atom) => machine.store.atoms.text(atom).to_owned(),
            None => machine.abridged(argument),
        });
        Some(Attribute { name: machine.store.atoms.text(compound.name()).to_owned(), argument })
    };
    let attributes: Result<Vec<Attribute>> =
        machine.list(attributes).map(|all| all.into_iter().filter_map(attribute).collect());
    let is_elastic = machine.policies().windows_adapt && attributes.iter().flatten().any(|it| it.name == "elastic");
    Ok(WindowSpec {
        x: x?,
        y: y?,
        width: width?,
        height: height?,
        title: machine.name_text(title)?.to_owned(),
        attributes: attributes?,
        screen: is_elastic.then(terminal_size),
    })
}

pub fn window_term(machine: &mut Machine, window: &WindowSpec) -> Term {
    let store = &mut machine.store;
    let mut attributes = Vec::new();
    for Attribute { name, argument } in &window.attributes {
        let argument = argument.as_ref().map(|text| match text.parse() {
            Ok(number) => store.integer(number),
            Err(_) => store.atom(text),
        });
        let name = store.atoms.intern(name);
        attributes.push(store.compound(name, argument.as_slice()));
    }
    let [x, y, width, height] = [window.x, window.y, window.width, window.height].map(|number| store.integer(number));
    let (name, title) = (store.atoms.intern("window"), store.atom(&window.title));
    store.compound(name, &[x, y, width, height, title, store.list(attributes)])
}

fn window(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    Ok(machine.streams.has_windows())
}

/// `$lines(?Rows)`
fn lines(machine: &mut Machine, [rows]: [Term; 1]) -> Outcome {
    Ok(machine.unify(rows, Term::count(terminal_size().1)))
}

/// `$columns(?Columns)`
fn columns(machine: &mut Machine, [columns]: [Term; 1]) -> Outcome {
    Ok(machine.unify(columns, Term::count(terminal_size().0)))
}
