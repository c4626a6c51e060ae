//! Writing the program's clauses so that they can be consulted again.

use super::declarations::indicated;
use super::properties::{is_built_in, is_programs, meta_head};
use crate::builtins::output::append_clause;
use crate::builtins::tabling;
use crate::database::{Clause, Definition, NameSpace, Predicate, Property};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, Warning, det, is_last_resort};
use crate::syntax::{WriteOptions, write_term};
use crate::term::{Functor, Term, atoms};

pub const BUILTINS: &[Builtin] = &[det!("listing", listing_all), det!("listing", listing).meta(":")];

/// `listing`
fn listing_all(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    let all = machine.database.predicates_in(NameSpace::Program).collect();
    list(machine, all)
}

/// `listing(:Name)`, `listing(:Name/+Arity)` and `listing(:List)`
fn listing(machine: &mut Machine, [what]: [Term; 1]) -> Outcome {
    let (space, what) = machine.strip_module(what, NameSpace::Program)?;
    for item in machine.one_or_list(what)? {
        if machine.atom_text(item).is_ok_and(|name| name == "all") && !machine.policies().has_swi_predicates {
            listing_all(machine, [])?;
            continue;
        }
        let predicates = named(machine, space, item)?;
        let is_unknown = predicates.iter().all(|&predicate| machine.is_unknown(predicate));
        if is_unknown && machine.policies().has_iso_errors {
            return Err(Error::new(ErrorNumber::BadArgument, Formal::Existence("procedure", item)));
        }
        if predicates.iter().all(|found| found.clause_count() == 0)
            && machine.policies().warns_of_listings_and_operators
        {
            let name = machine
                .indicator(item)
                .map_or_else(|_| machine.abridged(item), |functor| machine.indicator_text(functor));
            machine.warn(Warning::Listing, &format!("no clause for relation {name}"))?;
        } else if is_unknown {
            warn_of_unknown(machine, item)?;
        }
        list(machine, predicates)?;
    }
    Ok(true)
}

fn warn_of_unknown(machine: &mut Machine, item: Term) -> Result<()> {
    let indicated = machine.indicator(item).ok();
    let name = indicated.map_or_else(|| machine.abridged(item), |functor| machine.indicator_text(functor));
    let functor = indicated.or_else(|| Some(Functor::new(item.as_atom()?, 0)));
    let advice = functor.and_then(|functor| machine.advice_on_unknown(functor));
    let advice = advice.map(|advice| format!("\n    {advice}")).unwrap_or_default();
    machine.warn(Warning::Listing, &format!("there is no predicate {name} to list{advice}"))
}

/// The predicates that a name or an indicator means in `space`. Where there are modules, those are the originals.
pub fn named(machine: &mut Machine, space: NameSpace, item: Term) -> Result<Vec<Predicate>> {
    let (space, plain) = machine.strip_module(item, space)?;
    let open_arity = machine.store.arguments_of(plain, atoms::SLASH).filter(|[_, arity]| arity.is_unbound());
    let (name, has_modules) = (open_arity.map_or(plain, |[name, _]| name), machine.policies().has_modules);
    let functors: Vec<(NameSpace, Functor)> = match name.as_atom() {
        None if name.is_unbound() && has_modules => return Ok(machine.database.predicates_in(space).collect()),
        None => indicated(machine, machine.qualified(space, plain))?,
        Some(name) => {
            let mentioned = machine.database.predicates().map(|predicate| predicate.functor);
            let known = mentioned.chain(machine.database.predefined().map(|(functor, _)| functor));
            known.filter(|functor| functor.name() == name).map(|functor| (space, functor)).collect()
        }
    };
    let found = functors.into_iter().filter_map(|(space, functor)| machine.database.find_in(space, functor));
    let mut found: Vec<Predicate> = found.map(|found| if has_modules { found.original() } else { found }).collect();
    if found.iter().any(|&predicate| is_programs(predicate)) {
        found.retain(|&predicate| is_programs(predicate));
    }
    Ok(found)
}

fn is_listed(machine: &Machine, predicate: Predicate) -> bool {
    let (name, atoms) = (predicate.functor.name(), &machine.store.atoms);
    let is_public = atoms.is_visible(name) && !atoms.text(name).starts_with('$');
    let has_text = match machine.policies().writes_as_swi {
        true => is_programs(predicate) || predicate.space == NameSpace::Library && !is_built_in(machine, predicate),
        false => predicate.clause_count() > 0,
    };
    is_public && has_text && !machine.is_system(predicate) && !predicate.is(Property::Ensured)
}

fn list(machine: &mut Machine, mut predicates: Vec<Predicate>) -> Outcome {
    predicates.retain(|&predicate| is_listed(machine, predicate));
    predicates.sort_by_key(|listed| (machine.store.atoms.text(listed.functor.name()), listed.functor.arity()));
    predicates.dedup();
    let interrupt_ends_query = machine.system_hook(Functor::new(atoms::INTERRUPT, 0)).is_none();
    // A `'$VAR'(1)` in a clause has to come back as that.
    let options = WriteOptions { number_vars: false, ..machine.write_options() };
    let (mut text, has_blocks) = (String::new(), machine.policies().writes_as_swi);
    for predicate in predicates {
        if let Definition::Unloaded(file) = predicate.definition() {
            machine.load_library(file)?;
        }
        if has_blocks {
            write_declarations(machine, predicate)?;
        }
        for clause in predicate.clauses().filter(|&clause| !is_last_resort(clause)) {
            if interrupt_ends_query && machine.alarm.is_interrupted() {
                return Ok(true);
            }
            text.clear();
            machine.store.tentatively(|| append_clause(machine, &mut text, as_written(machine, clause), &options))?;
            machine.streams.output()?.write_str(&text)?;
        }
        machine.streams.output()?.write_str(if has_blocks { "\n" } else { "" })?;
    }
    Ok(true)
}

fn as_written(machine: &Machine, clause: Clause) -> Term {
    let (store, (head, body)) = (&machine.store, machine.instantiate(clause));
    let rule = clause.predicate.is(Property::Matching).then(|| machine.unpack_matching_rule(body)).flatten();
    match rule {
        Some([guard, body]) if guard.as_atom() == Some(atoms::TRUE) => {
            store.compound(atoms::MATCH_ARROW, &[head, body])
        }
        Some([guard, body]) => {
            store.compound(atoms::MATCH_ARROW, &[store.compound(atoms::COMMA, &[head, guard]), body])
        }
        None if clause.is_fact() && clause.predicate.functor != Functor::new(atoms::NECK, 2) => head,
        None => store.compound(atoms::NECK, &[head, body]),
    }
}

/// Writes the directives that declare `predicate`, if it needs any, and an empty line after them.
fn write_declarations(machine: &mut Machine, predicate: Predicate) -> Result<()> {
    let indicator = machine.store.indicator(predicate.functor);
    let incremental = machine.store.atom("incremental");
    let with_option = machine.store.compound(atoms::AS, &[indicator, incremental]);
    let dynamic = if predicate.is(Property::Incremental) { with_option } else { indicator };
    let declarations = [
        ("dynamic", predicate.is(Property::Dynamic).then_some(dynamic)),
        ("table", tabling::declaration_of(machine, predicate)),
        ("multifile", predicate.is(Property::Multifile).then_some(indicator)),
        ("meta_predicate", meta_head(machine, predicate)),
    ];
    let (mut text, options) = (String::new(), WriteOptions { quoted: true, ..machine.write_options() });
    for (name, subject) in declarations.into_iter().filter_map(|(name, subject)| Some((name, subject?))) {
        text.extend([":- ", name, " "]);
        write_term(&mut text, &machine.store, &machine.operators, subject, &options)?;
        text.push_str(".\n");
    }
    if !text.is_empty() {
        machine.streams.output()?.write_str(&(text + "\n"))?;
    }
    Ok(())
}
