//! Declarations about predicates.

use rustc_hash::FxHashSet;

use crate::builtins::{load, options};
use crate::database::{MetaArguments, NameSpace, Predicate, Property};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det};
use crate::term::{Cyclic, Functor, Revisits, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("dynamic", dynamic).meta(":").in_library(),
    det!("dynamic", dynamic_with_options).meta(":").extension(),
    det!("discontiguous", discontiguous).meta(":").in_library(),
    det!("multifile", multifile).meta(":").in_library(),
    det!("meta_predicate", meta_predicate).meta(":").in_library().only_if(|policies| policies.has_modules),
];

/// The options of a declaration. Those without a property are for features of other Prologs, and change nothing here.
const OPTIONS: [(&str, Option<Property>); 11] = [
    ("incremental", Some(Property::Incremental)),
    ("monotonic", Some(Property::Incremental)),
    ("multifile", Some(Property::Multifile)),
    ("discontiguous", Some(Property::Discontiguous)),
    ("abstract", None),
    ("local", None),
    ("opaque", None),
    ("private", None),
    ("shared", None),
    ("thread", None),
    ("volatile", None),
];

/// `dynamic(+Indicators)`
fn dynamic(machine: &mut Machine, [indicators]: [Term; 1]) -> Outcome {
    declare(machine, indicators, &[Property::Dynamic])
}

/// `dynamic(+Indicators, +Options)`
fn dynamic_with_options(machine: &mut Machine, [indicators, list]: [Term; 2]) -> Outcome {
    let mut properties = vec![Property::Dynamic];
    for setting in options::settings(machine, list, "predicate_option")? {
        match OPTIONS.iter().find(|&&(name, _)| name == setting.name) {
            Some(&(_, Some(property))) if setting.boolean(machine)? => properties.push(property),
            Some(_) => {}
            None => return Err(setting.unsuitable()),
        }
    }
    declare(machine, indicators, &properties)
}

/// `discontiguous(+Indicators)`
fn discontiguous(machine: &mut Machine, [indicators]: [Term; 1]) -> Outcome {
    declare(machine, indicators, &[Property::Discontiguous])
}

/// `multifile(+Indicators)`
fn multifile(machine: &mut Machine, [indicators]: [Term; 1]) -> Outcome {
    declare(machine, indicators, &[Property::Multifile])
}

/// Gives all the predicates the properties, and those that follow an `as`, or none of them if there is an error.
fn declare(machine: &mut Machine, indicators: Term, properties: &[Property]) -> Outcome {
    let mut declarations = Vec::new();
    for Optioned { space, item, options } in items_with_options(machine, indicators)? {
        let own = options.into_iter().filter_map(|option| optional_property(machine, option).transpose());
        declarations.push((own.collect::<Result<Vec<Property>>>()?, indicated_once(machine, space, item)?));
    }
    let predicates = declarations.iter().map(|&(_, (space, functor))| declarable(machine, space, functor));
    for (predicate, (own, _)) in predicates.collect::<Result<Vec<Predicate>>>()?.into_iter().zip(declarations) {
        predicate.take_over();
        for &property in properties.iter().chain(&own) {
            predicate.declare(property, true);
            if property == Property::Dynamic {
                load::note_dynamic(machine, predicate);
            }
        }
    }
    Ok(true)
}

fn optional_property(machine: &Machine, option: Term) -> Result<Option<Property>> {
    let name = machine.store.callable(option).map(|option| machine.store.atoms.text(option.name()));
    match OPTIONS.iter().find(|&&(own, _)| Some(own) == name) {
        Some(&(_, property)) => Ok(property),
        None if option.is_unbound() => Err(Error::instantiation()),
        None => {
            Err(Error::domain("predicate_option", option).with_note("a predicate can be declared `as incremental`"))
        }
    }
}

/// The predicate that a declaration in `space` is about. That of an imported name is about the original.
pub fn declarable(machine: &mut Machine, space: NameSpace, functor: Functor) -> Result<Predicate> {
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

/// A member of a declaration, with its module and all options that an `as` gives it.
pub struct Optioned {
    pub space: NameSpace,
    pub item: Term,
    pub options: Vec<Term>,
}

/// Like [`items`], where a member may be `Members as Options`.
pub fn items_with_options(machine: &mut Machine, whole: Term) -> Result<Vec<Optioned>> {
    let mut found = Vec::new();
    for (space, item) in items(machine, whole)? {
        let [members, options] = machine.store.arguments_of(item, atoms::AS).unwrap_or([item, Term::NIL]);
        let options: Vec<Term> = items(machine, options)?.into_iter().map(|(_, option)| option).collect();
        let members = items(machine, machine.qualified(space, members))?;
        found.extend(members.into_iter().map(|(space, item)| Optioned { space, item, options: options.clone() }));
    }
    Ok(found)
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
