//! Which predicates a program may define, change and read.

use super::{Error, Formal, Machine, Result};
use crate::database::{Control, Definition, NameSpace, Origin, Predicate, Property};
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;
use crate::term::Functor;

/// Whether this is a control construct, a built-in or a directive of ISO Prolog, or one that SWI-Prolog treats so.
fn is_iso(name: &str, arity: usize) -> bool {
    let arities: &[usize] = match name {
        "!" | "true" | "fail" | "false" | "repeat" => &[0],
        "halt" | "nl" | "flush_output" | "at_end_of_stream" => &[0, 1],
        "var" | "nonvar" | "atom" | "integer" | "float" | "number" | "atomic" | "compound" | "callable" => &[1],
        "ground" | "acyclic_term" | "\\+" | "once" | "throw" | "current_predicate" => &[1],
        "asserta" | "assertz" | "retract" | "retractall" | "abolish" => &[1],
        "dynamic" | "discontiguous" | "multifile" | "initialization" => &[1],
        "current_input" | "current_output" | "set_input" | "set_output" => &[1],
        "close" | "read" | "write" | "writeq" | "write_canonical" | "put_char" | "put_code" | "put_byte" => &[1, 2],
        "get_char" | "get_code" | "get_byte" | "peek_char" | "peek_code" | "peek_byte" => &[1, 2],
        "," | ";" | "->" | "=" | "\\=" | "==" | "\\==" | "@<" | "@=<" | "@>" | "@>=" | "=.." | "is" => &[2],
        "<" | "=<" | ">" | ">=" | "=:=" | "=\\=" | "unify_with_occurs_check" | "subsumes_term" | "copy_term" => &[2],
        "atom_chars" | "atom_codes" | "atom_length" | "char_code" | "number_chars" | "number_codes" => &[2],
        "clause" | "keysort" | "sort" | "length" | "term_variables" | "predicate_property" => &[2],
        "current_prolog_flag" | "set_prolog_flag" | "stream_property" | "set_stream_position" => &[2],
        "char_conversion" | "current_char_conversion" => &[2],
        "phrase" | "read_term" | "write_term" => &[2, 3],
        "arg" | "functor" | "compare" | "numbervars" | "atom_concat" | "op" | "current_op" => &[3],
        "catch" | "findall" | "bagof" | "setof" => &[3],
        "open" => &[3, 4],
        "sub_atom" => &[5],
        "call" => &[1, 2, 3, 4, 5, 6, 7, 8],
        _ => &[],
    };
    arities.contains(&arity)
}

/// Whether a predicate that comes with the system is a system predicate in a dialect.
pub(super) fn is_protected(policies: &Policies, name: &str, arity: usize, origin: Origin) -> bool {
    match origin {
        _ if policies.protects_iso_only => is_iso(name, arity),
        Origin::Manual => true,
        Origin::Addition => policies.protects_additions,
        Origin::Program | Origin::Replaceable | Origin::Library => false,
    }
}

impl Machine {
    /// Whether `sys/1` holds for it: a program can neither read nor change it.
    #[inline]
    pub fn is_system(&self, predicate: Predicate) -> bool {
        predicate.is(Property::Protected) || predicate.is(Property::System)
    }

    /// Whether a program may change the clauses of `predicate` now.
    #[inline]
    pub fn may_change(&self, predicate: Predicate) -> bool {
        // Control constructs never reach their predicates, so a new definition would be ignored.
        let is_control = || Control::of(predicate.functor).is_some_and(Control::is_fixed);
        !self.is_system(predicate) || self.flags.system_mode && !is_control()
    }

    /// The predicate with this functor in `space`, or error 29 if it may not be changed.
    #[inline]
    pub fn changeable(&mut self, space: NameSpace, functor: Functor) -> Result<Predicate> {
        let predicate = self.database.predicate_in(space, functor);
        if self.may_change(predicate) { Ok(predicate) } else { Err(self.protected(functor)) }
    }

    /// Like [`Machine::changeable`], for a change that a running program makes. Where loaded code is static, this
    /// refuses it, makes a new predicate dynamic, and gives the original of an imported one.
    #[inline]
    pub fn assertable(&mut self, space: NameSpace, functor: Functor) -> Result<Predicate> {
        let predicate = self.changeable(space, functor)?;
        if !self.policies().has_static_code || predicate.is(Property::Dynamic) {
            return Ok(predicate);
        }
        let predicate =
            if predicate.is(Property::Imported) { predicate.original() } else { predicate.changed_by_name() };
        self.refuse_static(predicate)?;
        predicate.take_over();
        predicate.set(Property::Dynamic, true);
        Ok(predicate)
    }

    /// An error if `predicate` has loaded clauses, which a running program may not change.
    #[inline]
    pub fn refuse_static(&self, predicate: Predicate) -> Result<()> {
        let is_loaded = predicate.clause_count() > 0 && !predicate.is(Property::Dynamic);
        if !self.policies().has_static_code || !is_loaded && predicate.space != NameSpace::Library {
            return Ok(());
        }
        let advice = format!("to change it, declare `:- dynamic {}.`", self.indicator_text(predicate.functor));
        Err(self.static_procedure(predicate.space, predicate.functor).with_note(advice))
    }

    pub fn static_procedure(&self, space: NameSpace, functor: Functor) -> Error {
        let formal = Formal::Permission("modify", "static_procedure", self.indicator_in(space, functor));
        Error::new(ErrorNumber::ProtectedPredicate, formal)
    }

    /// Error 29.
    #[cold]
    pub fn protected(&self, functor: Functor) -> Error {
        let (error, name) = (self.static_procedure(NameSpace::Program, functor), self.abridged(functor.name().into()));
        if self.policies().protects_iso_only {
            return error.with_note("it is a built-in of ISO Prolog: give your predicate another name");
        }
        let is_builtin =
            matches!(self.database.provided(functor).map(|found| found.definition), Some(Definition::Builtin(_)));
        error
            .with_note(format!("to define a predicate of your own by this name, put `:- hide({name}).` before it"))
            .pointing_to_modern(is_builtin && !is_iso(self.store.atoms.text(functor.name()), functor.arity()))
    }
}
