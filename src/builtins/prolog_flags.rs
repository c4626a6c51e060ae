//! The flags of `set_prolog_flag/2` and `current_prolog_flag/2`.

use super::load;
use super::session::CommandLine;
use super::text::atom_list;
use crate::database::RootSet;
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Result, State, Step, Unknown, Warning, control};
use crate::syntax::{Style, TextForm};
use crate::term::{Atom, Record, Term, atoms};

// Setting a flag may change the occurs check, which a `det!` built-in must not.
pub const BUILTINS: &[Builtin] = &[
    control!("set_prolog_flag", set_prolog_flag).in_library(),
    control!("current_prolog_flag", current_prolog_flag).in_library(),
];

const UNKNOWN: &[(&str, Unknown)] =
    &[("warning", Unknown::Warning), ("fail", Unknown::Fail), ("error", Unknown::Error)];
const TEXT_FORMS: &[(&str, TextForm)] =
    &[("codes", TextForm::Codes), ("chars", TextForm::Chars), ("atom", TextForm::Atom), ("string", TextForm::String)];
const WRITE_STYLE: &[(&str, Style)] = &[("hu", Style::Hu), ("iso", Style::Iso)];
/// The first name of a value is the one that is reported.
const BOOLEAN: &[(&str, bool)] = &[("true", true), ("false", false), ("on", true), ("off", false)];

const FLAGS: &[&str] = &["argv", "bounded", "double_quotes", "table_space", "unknown", "version", "write_style"];
const ISO_FLAGS: &[&str] = &[
    "back_quotes",
    "char_conversion",
    "debug",
    "dialect",
    "integer_rounding_function",
    "max_arity",
    "max_integer",
    "max_tagged_integer",
    "min_integer",
    "min_tagged_integer",
    "occurs_check",
    "version_data",
];

/// The release of SWI-Prolog that the modern dialect follows. Programs test the flag `version` against such numbers.
const SWI_VERSION: i64 = 90004;

/// The flags that a program has made, oldest first. `debug` is kept here too, since it has no effect.
#[derive(Default)]
pub struct OwnFlags(pub Vec<(Atom, Record)>);

impl State for OwnFlags {
    fn report(&self, roots: &mut RootSet) {
        for (name, value) in &self.0 {
            roots.atom(*name);
            roots.record(value);
        }
    }
}

fn system_flags(policies: &Policies) -> impl Iterator<Item = &'static str> + use<> {
    FLAGS.iter().chain(if policies.has_iso_flags { ISO_FLAGS } else { &[] }).copied()
}

pub fn text_forms(policies: &Policies) -> &'static [(&'static str, TextForm)] {
    &TEXT_FORMS[..TEXT_FORMS.len() - usize::from(!policies.has_strings)]
}

/// `set_prolog_flag(+Flag, +Value)`
fn set_prolog_flag(machine: &mut Machine, [flag, value]: [Term; 2]) -> Next {
    let (policies, name) = (machine.policies(), machine.atom_text(flag)?);
    match system_flags(policies).find(|&known| known == name) {
        Some("unknown") => {
            let chosen = choice(machine, UNKNOWN, flag, value)?;
            load::keep_unknown_local(machine);
            machine.flags.unknown = chosen;
        }
        Some("double_quotes") => machine.flags.quotes.double = choice(machine, text_forms(policies), flag, value)?,
        Some("back_quotes") => machine.flags.quotes.back = choice(machine, TEXT_FORMS, flag, value)?,
        Some("write_style") => machine.flags.write_style = choice(machine, WRITE_STYLE, flag, value)?,
        Some("char_conversion") => machine.flags.converts_characters = choice(machine, BOOLEAN, flag, value)?,
        Some("occurs_check") => machine.occurs_check = choice(machine, BOOLEAN, flag, value)?,
        Some("table_space") => {
            let bytes = machine.natural(value)?;
            machine.tables.set_limit(bytes);
        }
        Some("debug") => set_debug_flag(machine, choice(machine, BOOLEAN, flag, value)?)?,
        Some("argv") if policies.has_iso_flags => machine.list(value).and_then(|_| set_own(machine, flag, value))?,
        Some(_) => return Err(Error::new(ErrorNumber::BadArgument, Formal::Permission("modify", "flag", flag))),
        None if value.is_unbound() => return Err(Error::instantiation()),
        None if policies.has_iso_flags => set_own(machine, flag, value)?,
        // Programs for other Prologs set flags that mean nothing here, and an error would end their loading.
        None => machine
            .warn(Warning::Other, &format!("there is no flag {}; the setting is ignored", machine.abridged(flag)))?,
    }
    Ok(Step::Proceed)
}

/// Sets the flag `debug`, in a dialect that has it.
pub fn set_debug_flag(machine: &mut Machine, is_on: bool) -> Result<()> {
    let word = machine.store.atom(name_of(BOOLEAN, is_on));
    if machine.policies().has_iso_flags { set_own(machine, atoms::DEBUG.into(), word) } else { Ok(()) }
}

fn set_own(machine: &mut Machine, flag: Term, value: Term) -> Result<()> {
    let (name, value) = (machine.atom(flag)?, Record::of(&machine.store, value));
    let OwnFlags(flags) = machine.state();
    flags.retain(|&(other, _)| other != name);
    flags.push((name, value));
    Ok(())
}

fn choice<T: Copy>(machine: &Machine, choices: &[(&str, T)], flag: Term, value: Term) -> Result<T> {
    if value.is_unbound() {
        return Err(Error::instantiation());
    }
    let given = machine.atom_text(value).unwrap_or_default();
    choices.iter().find(|&&(name, _)| name == given).map(|&(_, chosen)| chosen).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        Error::domain("flag_value", machine.store.compound(atoms::PLUS, &[flag, value]))
            .with_note(format!("the values are {}", names.join(", ")))
            .pointing_to_modern(given == "string")
    })
}

fn name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map(|&(name, _)| name).expect("every value has a name")
}

/// `current_prolog_flag(?Flag, ?Value)`
fn current_prolog_flag(machine: &mut Machine, [flag, value]: [Term; 2]) -> Next {
    if !flag.is_unbound() {
        let name = machine.atom(flag)?;
        return Ok(value_of(machine, name).is_some_and(|found| machine.unify(value, found)).into());
    }
    let mut names: Vec<Atom> = system_flags(machine.policies()).map(|name| machine.store.atoms.intern(name)).collect();
    names.extend(machine.state::<OwnFlags>().0.iter().map(|&(name, _)| name));
    names.sort_by_key(|&name| machine.store.atoms.text(name));
    names.dedup();
    let pair = |name: Atom| value_of(machine, name).map(|found| machine.store.cons(name.into(), found));
    let pairs: Vec<Term> = names.into_iter().filter_map(pair).collect();
    machine.unify_each(machine.store.cons(flag, value), pairs)
}

/// The value of the flag `argv`.
pub fn argv(machine: &mut Machine) -> Term {
    let flag = machine.store.atoms.intern("argv");
    value_of(machine, flag).expect("every dialect has this flag")
}

/// Whether the loader may move unifications into heads, which it does until a program sets `optimise_unify` to `false`.
pub fn optimises_unifications(machine: &mut Machine) -> bool {
    if machine.state::<OwnFlags>().0.is_empty() {
        return true;
    }
    let flag = machine.store.atoms.intern("optimise_unify");
    value_of(machine, flag).is_none_or(|value| value != machine.store.atom("false"))
}

fn value_of(machine: &mut Machine, flag: Atom) -> Option<Term> {
    if let Some((_, own)) = machine.state::<OwnFlags>().0.iter().find(|&&(name, _)| name == flag).cloned() {
        return Some(own.load(&machine.store));
    }
    let (flags, policies) = (machine.flags, machine.policies());
    let word = match system_flags(policies).find(|&known| known == machine.store.atoms.text(flag))? {
        "unknown" => name_of(UNKNOWN, flags.unknown),
        "double_quotes" => name_of(TEXT_FORMS, flags.quotes.double),
        "back_quotes" => name_of(TEXT_FORMS, flags.quotes.back),
        "write_style" => name_of(WRITE_STYLE, flags.write_style),
        "char_conversion" => name_of(BOOLEAN, flags.converts_characters),
        "occurs_check" => name_of(BOOLEAN, machine.occurs_check),
        "table_space" => return Some(Term::count(machine.tables.limit())),
        "bounded" | "debug" => "false",
        "dialect" => "swi",
        "integer_rounding_function" => "toward_zero",
        "max_arity" => "unbounded",
        "version" if policies.has_iso_flags => return Some(Term::small(SWI_VERSION)),
        "version" => {
            let parts = env!("CARGO_PKG_VERSION").split('.').take(3);
            return Some(Term::small(parts.fold(0, |number, part| number * 100 + part.parse().unwrap_or(0))));
        }
        "version_data" => {
            let [major, minor, patch] = [10000, 100, 1].map(|unit| Term::small(SWI_VERSION / unit % 100));
            let name = machine.store.atoms.intern("swi");
            return Some(machine.store.compound(name, &[major, minor, patch, Term::NIL]));
        }
        "argv" => {
            let arguments = machine.state::<CommandLine>().arguments.clone();
            return Some(atom_list(machine, arguments.iter().map(String::as_str)));
        }
        // The limits of integers are functions too.
        _ => return machine.evaluate(flag.into()).ok(),
    };
    Some(machine.store.atom(word))
}
