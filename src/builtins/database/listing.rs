//! Writing the program's clauses so that they can be consulted again.

use super::catalogue::sort_by_name;
use super::declarations::indicated;
use crate::database::{Predicate, Property};
use crate::machine::{Builtin, Machine, Outcome, Result, Warning, det};
use crate::syntax::{WriteOptions, write_clause};
use crate::term::{Functor, Term, atoms};

pub const BUILTINS: &[Builtin] = &[det!("listing", listing_all), det!("listing", listing)];

/// `listing`
fn listing_all(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    list(machine, |_| true).map(|_| true)
}

/// `listing(+Name)`, `listing(+Name/+Arity)` and `listing(+List)`
fn listing(machine: &mut Machine, [what]: [Term; 1]) -> Outcome {
    for item in machine.one_or_list(what)? {
        let open_arity = machine.store.arguments_of(item, atoms::SLASH).filter(|[_, arity]| arity.is_unbound());
        let listed = match open_arity.map_or(item, |[name, _]| name).as_atom() {
            Some(name) if open_arity.is_none() && machine.store.atoms.text(name) == "all" => list(machine, |_| true)?,
            Some(name) => list(machine, |functor| functor.name() == name)?,
            None => {
                let functors = indicated(machine, item)?;
                list(machine, |functor| functors.contains(&functor))?
            }
        };
        if listed == 0
            && machine.policies().warns_of_listings_and_operators
            && machine.atom_text(item).ok() != Some("all")
        {
            let name = machine
                .indicator(item)
                .map_or_else(|_| machine.abridged(item), |functor| machine.indicator_text(functor));
            machine.warn(Warning::Listing, &format!("no clause for relation {name}"))?;
        }
    }
    Ok(true)
}

fn is_listed(machine: &Machine, predicate: Predicate) -> bool {
    let (name, atoms) = (predicate.functor.name(), &machine.store.atoms);
    let is_public = atoms.is_visible(name) && !atoms.text(name).starts_with('$');
    is_public && predicate.clause_count() > 0 && !machine.is_system(predicate) && !predicate.is(Property::Ensured)
}

/// Lists the predicates that are wanted, and says how many of those have clauses, listed or not.
fn list(machine: &mut Machine, is_wanted: impl Fn(Functor) -> bool) -> Result<usize> {
    let count = machine
        .database
        .predicates()
        .filter(|predicate| is_wanted(predicate.functor) && predicate.clause_count() > 0)
        .count();
    let wanted = machine.database.predicates().filter(|predicate| is_wanted(predicate.functor));
    let mut functors: Vec<Functor> =
        wanted.filter(|&predicate| is_listed(machine, predicate)).map(|predicate| predicate.functor).collect();
    sort_by_name(machine, &mut functors);
    let interrupt_ends_query = machine.hook(Functor::new(atoms::INTERRUPT, 0)).is_none();
    let (options, mut text) = (machine.write_options(), String::new());
    // A `'$VAR'(1)` in a clause has to come back as that.
    let options = WriteOptions { number_vars: false, ..options };
    for functor in functors {
        for clause in machine.database.predicate(functor).clauses() {
            if interrupt_ends_query && machine.alarm.is_interrupted() {
                return Ok(count);
            }
            text.clear();
            machine.store.tentatively(|| {
                let (head, body) = machine.instantiate(clause);
                let is_bare = clause.is_fact() && functor != Functor::new(atoms::NECK, 2);
                let term = if is_bare { head } else { machine.store.compound(atoms::NECK, &[head, body]) };
                write_clause(&mut text, &machine.store, &machine.operators, term, &options)
            })?;
            machine.streams.output()?.write_str(&text)?;
        }
    }
    Ok(count)
}
