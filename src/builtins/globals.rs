//! Terms that are kept under a key, across backtracking. They have nothing to do with the variables of `:=`.

use rustc_hash::FxHashMap;

use crate::database::Census;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Outcome, State, control, det};
use crate::term::{Atom, Record, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("nb_setval", nb_setval).in_library(),
    det!("nb_getval", nb_getval).in_library(),
    control!("nb_current", nb_current).in_library(),
];

#[derive(Default)]
pub struct Values(pub FxHashMap<Atom, Record>);

impl State for Values {
    fn report(&self, census: &mut Census) {
        for (&key, value) in &self.0 {
            census.atom(key);
            census.record(value);
        }
    }
}

fn value_of(machine: &mut Machine, key: Atom) -> Option<Term> {
    let (Values(values), store) = machine.state_and_store();
    values.get(&key).map(|value| value.load(store))
}

/// `nb_setval(+Key, +Value)`
fn nb_setval(machine: &mut Machine, [key, value]: [Term; 2]) -> Outcome {
    let (key, value) = (machine.atom(key)?, Record::of(&machine.store, value));
    let (size, old) = (value.size(), machine.state::<Values>().0.insert(key, value));
    machine.note_kept(size.saturating_sub(old.map_or(0, |old| old.size())));
    Ok(true)
}

/// `nb_getval(+Key, -Value)`
fn nb_getval(machine: &mut Machine, [key, value]: [Term; 2]) -> Outcome {
    let found = value_of(machine, machine.atom(key)?);
    Ok(machine
        .unify(value, found.ok_or_else(|| Error::new(ErrorNumber::BadArgument, Formal::Existence("variable", key)))?))
}

/// `nb_current(?Key, ?Value)`: enumerates by name, without the library's own keys, which start with `$`.
fn nb_current(machine: &mut Machine, [key, value]: [Term; 2]) -> Next {
    if !key.is_unbound() {
        let found = key.as_atom().and_then(|key| value_of(machine, key));
        return Ok(found.is_some_and(|found| machine.unify(value, found)).into());
    }
    let (Values(values), store) = machine.state_and_store();
    let mut entries: Vec<_> = values.iter().filter(|(key, _)| !store.atoms.text(**key).starts_with('$')).collect();
    entries.sort_by_key(|(key, _)| store.atoms.text(**key));
    let pair = |(&key, value): (&Atom, &Record)| store.compound(atoms::MINUS, &[key.into(), value.load(store)]);
    let pairs: Vec<Term> = entries.into_iter().map(pair).collect();
    machine.unify_each(machine.store.compound(atoms::MINUS, &[key, value]), pairs)
}
