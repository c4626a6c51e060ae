//! Declarations about predicates.

use rustc_hash::FxHashSet;

use crate::builtins::load;
use crate::database::{Library, MetaArguments, NameSpace, Predicate, Property};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det, exports_of_library};
use crate::term::{Cyclic, Functor, Revisits, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("dynamic", dynamic).meta(":").in_library(),
    det!("discontiguous", discontiguous).meta(":").in_library(),
    det!("multifile", multifile).meta(":").in_library(),
    det!("$grant_library", grant_library).in_library(),
    det!("meta_predicate", meta_predicate).meta(":").in_library().only_if(|policies| policies.has_modules),
];

/// `$grant_library(+Name)`: the program has asked for `library(Name)`, so no name of that is withheld from it.
fn grant_library(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    for export in exports_of_library(machine.atom_text(name)?) {
        let name = machine.store.atoms.intern_original(export.name);
        machine.grant_extension(Functor::new(name, export.arity));
    }
    let Some(library) = Library::named(machine.atom_text(name)?) else { return Ok(true) };
    Vec::from_iter(machine.database.exports_of(library))
        .into_iter()
        .for_each(|functor| machine.grant_extension(functor));
    for (priority, kind, name) in library.operators() {
        // A program that has made such a name a postfix operator keeps that.
        _ = machine.operators.define(machine.core.store.atoms.intern_original(name), priority, kind);
    }
    Ok(true)
}

/// `dynamic(+Indicators)`
fn dynamic(machine: &mut Machine, [indicators]: [Term; 1]) -> Outcome {
    declare(machine, indicators, Property::Dynamic)
}

/// `discontiguous(+Indicators)`
fn discontiguous(machine: &mut Machine, [indicators]: [Term; 1]) -> Outcome {
    declare(machine, indicators, Property::Discontiguous)
}

/// `multifile(+Indicators)`
fn multifile(machine: &mut Machine, [indicators]: [Term; 1]) -> Outcome {
    declare(machine, indicators, Property::Multifile)
}

/// Gives all the predicates the property, or none of them if there is an error.
fn declare(machine: &mut Machine, indicators: Term, property: Property) -> Outcome {
    let functors = indicated(machine, indicators)?;
    let predicates: Result<Vec<_>> =
        functors.into_iter().map(|(space, functor)| declarable(machine, space, functor)).collect();
    for predicate in predicates? {
        predicate.take_over();
        predicate.set(property, true);
        if property == Property::Dynamic {
            load::note_dynamic(machine, predicate);
        }
    }
    Ok(true)
}

/// The predicate that a declaration in `space` is about. That of an imported name is about the original.
fn declarable(machine: &mut Machine, space: NameSpace, functor: Functor) -> Result<Predicate> {
    let predicate = machine.changeable(space, functor)?;
    let is_elsewhere = predicate.is(Property::Imported) && predicate.original().space != NameSpace::Library;
    Ok(if is_elsewhere { predicate.original() } else { predicate })
}

/// `meta_predicate(:Heads)`
fn meta_predicate(machine: &mut Machine, [heads]: [Term; 1]) -> Outcome {
    for (space, head) in items(machine, heads)? {
        let head = machine.callable(head)?;
        let marks = head.arguments().map(|argument| meta_mark(machine, argument)).collect::<Result<String>>()?;
        let marks = marks.trim_end_matches(['?', '+', '-']);
        if marks.len() > MetaArguments::MOST {
            let note = format!("only the first {} arguments can be goals", MetaArguments::MOST);
            return Err(
                Error::new(ErrorNumber::ArityOutOfRange, Formal::Representation("meta_arguments")).with_note(note)
            );
        }
        machine.changeable(space, head.functor)?.make_meta_predicate(MetaArguments::of(marks));
    }
    Ok(true)
}

fn meta_mark(machine: &Machine, argument: Term) -> Result<char> {
    match (argument.as_small(), machine.atom_text(argument)) {
        (Some(count @ 0..=9), _) => Ok(char::from(b'0' + count as u8)),
        (_, Ok(mark @ ("?" | "+" | "-" | "^" | ":" | "//"))) => Ok(char::from(mark.as_bytes()[0])),
        (_, Ok("*" | "++" | "--" | "@" | "!")) => Ok('?'),
        _ if argument.is_unbound() => Err(Error::instantiation()),
        _ => Err(Error::domain("meta_argument_specifier", argument)),
    }
}

/// The members of a list or a conjunction, each with its module.
fn items(machine: &mut Machine, whole: Term) -> Result<Vec<(NameSpace, Term)>> {
    if machine.store.is_cyclic(whole) {
        return Err(Cyclic.into());
    }
    let (mut items, mut pending) = (Vec::new(), vec![(NameSpace::Program, whole)]);
    let (mut revisits, mut seen) = (Revisits::new(), FxHashSet::default());
    while let Some((space, term)) = pending.pop() {
        let (space, term) = machine.strip_module(term, space)?;
        if revisits.can_skip((space, machine.store.resolve(term)), &mut seen) {
            continue;
        }
        let parts = |name| machine.store.arguments_of::<2>(term, name);
        if let Some([first, rest]) = parts(atoms::COMMA).or_else(|| parts(atoms::DOT)) {
            pending.extend([(space, rest), (space, first)]);
        } else if let Some([_, inner]) = parts(atoms::COLON) {
            pending.push((space, inner));
        } else if term.dereference() != Term::NIL {
            items.push((space, term));
        }
    }
    Ok(items)
}

/// The functors in a list or a conjunction of indicators, each with its module.
pub fn indicated(machine: &mut Machine, indicators: Term) -> Result<Vec<(NameSpace, Functor)>> {
    items(machine, indicators)?.into_iter().map(|(space, term)| indicated_once(machine, space, term)).collect()
}

/// What `Name/Arity` or, for a grammar rule, `Name//Arity` indicates in `space`. The name may have a module.
pub fn indicated_once(machine: &mut Machine, space: NameSpace, indicator: Term) -> Result<(NameSpace, Functor)> {
    let parts = |name| machine.store.arguments_of::<2>(indicator, name);
    let hidden_arguments = if parts(atoms::QUOTIENT).is_some() { 2 } else { 0 };
    let parts = parts(atoms::SLASH).or_else(|| parts(atoms::QUOTIENT));
    let [name, arity] = parts.ok_or_else(|| Error::wrong_type("predicate_indicator", indicator))?;
    let (space, name) = machine.strip_module(name, space)?;
    let name = machine.store.arguments_of(name, atoms::COLON).map_or(name, |[_, name]| name);
    Ok((space, machine.functor(machine.atom(name)?, machine.natural(arity)? + hidden_arguments)?))
}
