//! The option lists of the ISO built-ins, such as `[quoted(true)]`.

use crate::machine::{Error, Machine, Result};
use crate::term::{Atom, Term, atoms};

/// One element of an option list, written `name(Value)` or `name = Value`.
pub struct Setting {
    pub name: String,
    pub value: Term,
    whole: Term,
    domain: &'static str,
}

/// The options of `write_term/2` that may stand without a value.
const SWITCHES: [&str; 7] = ["quoted", "ignore_ops", "numbervars", "portray", "dotlists", "fullstop", "nl"];

/// The options in `list`. `domain` is what an error calls them.
pub fn settings(machine: &Machine, list: Term, domain: &'static str) -> Result<Vec<Setting>> {
    let setting = |whole: Term| {
        let applied = || {
            let compound = machine.store.as_compound(whole).filter(|compound| compound.arity() == 1)?;
            Some((compound.name(), compound.argument(0)))
        };
        let equated = || {
            let [name, value] = machine.store.arguments_of(whole, atoms::UNIFY)?;
            Some((name.as_atom()?, value))
        };
        // SWI-Prolog takes `quoted` for `quoted(true)`, and ISO refuses a name that is no option.
        let is_switch =
            |&name: &Atom| machine.policies().writes_as_swi && SWITCHES.contains(&machine.store.atoms.text(name));
        let bare = || whole.as_atom().filter(is_switch).map(|name| (name, atoms::TRUE.into()));
        match applied().or_else(equated).or_else(bare) {
            Some((name, value)) => Ok(Setting { name: machine.store.atoms.text(name).into(), value, whole, domain }),
            None if whole.is_unbound() => Err(Error::instantiation()),
            None => Err(Error::domain(domain, whole)),
        }
    };
    machine.list(list)?.into_iter().map(setting).collect()
}

impl Setting {
    /// The error for a value that the option cannot have.
    pub fn unsuitable(&self) -> Error {
        if self.value.is_unbound() { Error::instantiation() } else { Error::domain(self.domain, self.whole) }
    }

    /// The value, which must be an atom.
    pub fn word<'a>(&self, machine: &'a Machine) -> Result<&'a str> {
        machine.atom_text(self.value).map_err(|_| self.unsuitable())
    }

    pub fn boolean(&self, machine: &Machine) -> Result<bool> {
        match self.word(machine)? {
            word @ ("on" | "off") if machine.policies().has_iso_flags => Ok(word == "on"),
            word => word.parse().map_err(|_| self.unsuitable()),
        }
    }
}
