//! The end of a state that only the modern dialect has: its modules, a program's own flags, and the conversions of
//! characters. It is encoded, decoded and installed here.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use super::bytes::{Decoded, Decoder, Encoder, Malformed, require};
use super::image::{Indicator, SavedPredicate};
use super::restore::install_predicates;
use super::save::{self, indicator, rank};
use super::terms::{self, AtomNumbers, Row};
use crate::builtins::modules::all;
use crate::builtins::prolog_flags::OwnFlags;
use crate::builtins::reading::conversion::Conversions;
use crate::database::{MetaArguments, Module, NameSpace, OperatorDeclaration, Predicate, Property, SourceId};
use crate::machine::{Machine, Result};
use crate::syntax::OperatorKind;
use crate::term::{Atom, Cyclic, Functor, Record};

/// A priority, a kind, and the number of an atom.
type SavedOperator = (u16, OperatorKind, usize);

struct SavedImport {
    indicator: Indicator,
    /// The numbers of the atoms for the module that it comes from, and for its name there.
    source: (usize, usize),
    is_by_name: bool,
}

pub struct SavedModule<'a> {
    name: usize,
    /// Empty if it has none.
    file: &'a [u8],
    prefers_library: bool,
    exports: Vec<Indicator>,
    exported_operators: Vec<SavedOperator>,
    operators: Vec<SavedOperator>,
    importers: Vec<usize>,
    /// Those of `user` come earlier in the state, as in every dialect.
    pub predicates: Vec<SavedPredicate<'a>>,
    meta_predicates: Vec<(Indicator, MetaArguments)>,
    imports: Vec<SavedImport>,
}

#[derive(Default)]
pub struct Extension<'a> {
    pub modules: Vec<SavedModule<'a>>,
    pub own_flags: Vec<(usize, Row<'a>)>,
    conversions: Vec<(char, char)>,
}

/// What the built-ins keep that belongs into a state.
pub struct Settings(Vec<(Atom, Record)>, Conversions);

impl Settings {
    pub fn of(machine: &mut Machine) -> Settings {
        Settings(machine.state::<OwnFlags>().0.clone(), machine.state::<Conversions>().clone())
    }
}

pub fn encode(
    out: &mut Encoder,
    machine: &Machine,
    atoms: &mut AtomNumbers,
    file_of: &dyn Fn(SourceId) -> Option<usize>,
    Settings(own_flags, conversions): &Settings,
) -> Result<()> {
    let undeclared = Module::default();
    out.list(all(machine), |out, space| {
        let module = machine.database.find_module(space.name()).unwrap_or(&undeclared);
        out.count(atoms.of(space.name()));
        out.bytes(module.file.as_ref().map_or(&[], |path| path.as_os_str().as_bytes()));
        out.flag(module.prefers_library);
        out.list(&module.exports, |out, &functor| indicator(out, functor, atoms));
        for operators in [&module.exported_operators, &module.operators] {
            out.list(operators, |out, operator| {
                out.count(operator.priority.into());
                out.choice(operator.kind, &OperatorKind::ALL);
                out.count(atoms.of(operator.name));
            });
        }
        out.list(&module.importers, |out, importer| out.count(atoms.of(importer.name())));
        if space == NameSpace::Program {
            out.count(0)
        } else {
            save::predicates(out, machine, space, atoms, file_of)
        }
        encode_links(out, machine, space, atoms);
    });
    out.count(own_flags.len());
    for (name, value) in own_flags {
        let (store, value) = (&machine.store, value.load(&machine.store));
        if store.is_cyclic(value) {
            return Err(Cyclic.into());
        }
        out.count(atoms.of(*name));
        out.bytes(&terms::encode(store, [value].into_iter(), atoms));
    }
    out.list(&conversions.0, |out, (&from, &to)| {
        [from, to].into_iter().for_each(|character| out.count(character as usize))
    });
    Ok(())
}

/// The meta predicates and the imports of `space`.
fn encode_links(out: &mut Encoder, machine: &Machine, space: NameSpace, atoms: &mut AtomNumbers) {
    let mut predicates: Vec<Predicate> = machine.database.predicates_in(space).collect();
    predicates.sort_by_key(|predicate| rank(machine, predicate.functor));
    let declared = predicates.iter().filter(|predicate| predicate.link().is_none() && predicate.qualifies());
    out.list(Vec::from_iter(declared), |out, predicate| {
        indicator(out, predicate.functor, atoms);
        out.word(predicate.meta_arguments().0);
    });
    let imports =
        predicates.iter().filter_map(|alias| Some((alias, alias.link().filter(|_| alias.is(Property::Imported))?)));
    out.list(Vec::from_iter(imports), |out, (alias, source)| {
        indicator(out, alias.functor, atoms);
        [source.space.name(), source.functor.name()].into_iter().for_each(|name| out.count(atoms.of(name)));
        out.flag(alias.is(Property::ImportedByName));
    });
}

type Part<'r, 'a, T> = &'r dyn Fn(&mut Decoder<'a>) -> Decoded<T>;

impl<'a> Extension<'a> {
    /// The state has so many `atoms`, and the functions decode the parts that its beginning has too.
    pub fn decode(
        input: &mut Decoder<'a>,
        atoms: usize,
        indicator: Part<'_, 'a, Indicator>,
        predicates: Part<'_, 'a, Vec<SavedPredicate<'a>>>,
        value: Part<'_, 'a, Row<'a>>,
    ) -> Decoded<Extension<'a>> {
        let operator = |input: &mut Decoder| {
            Ok((input.below(1201)? as u16, input.choice(&OperatorKind::ALL)?, input.below(atoms)?))
        };
        let meta_predicate = |input: &mut Decoder<'a>| {
            let (indicator, meta) = (indicator(input)?, MetaArguments(input.word()?));
            require(meta.qualified().all(|index| index < indicator.1)).map(|()| (indicator, meta))
        };
        let import = |input: &mut Decoder<'a>| {
            Ok(SavedImport {
                indicator: indicator(input)?,
                source: (input.below(atoms)?, input.below(atoms)?),
                is_by_name: input.flag()?,
            })
        };
        let module = |input: &mut Decoder<'a>| {
            Ok(SavedModule {
                name: input.below(atoms)?,
                file: input.bytes()?,
                prefers_library: input.flag()?,
                exports: input.list(indicator)?,
                exported_operators: input.list(operator)?,
                operators: input.list(operator)?,
                importers: input.list(|input| input.below(atoms))?,
                predicates: predicates(input)?,
                meta_predicates: input.list(meta_predicate)?,
                imports: input.list(import)?,
            })
        };
        let character = |input: &mut Decoder| char::from_u32(input.below(1 << 21)? as u32).ok_or(Malformed);
        Ok(Extension {
            modules: input.list(module)?,
            own_flags: input.list(|input| Ok((input.below(atoms)?, value(input)?)))?,
            conversions: input.list(|input| Ok((character(input)?, character(input)?)))?,
        })
    }
}

pub fn install(machine: &mut Machine, extension: &Extension, atoms: &[Atom], sources: &[SourceId]) -> Result<()> {
    let functor = |&(name, arity): &Indicator| Functor::new(atoms[name], arity);
    let operators = |saved: &[SavedOperator]| {
        saved.iter().map(|&(priority, kind, name)| OperatorDeclaration { priority, kind, name: atoms[name] }).collect()
    };
    for saved in &extension.modules {
        let space = machine.space_named(atoms[saved.name]);
        let importers = saved.importers.iter().map(|&name| machine.space_named(atoms[name])).collect();
        if let NameSpace::Module(name) = space {
            let module = machine.database.module(name);
            module.file = (!saved.file.is_empty()).then(|| OsStr::from_bytes(saved.file).into());
            (module.prefers_library, module.importers) = (saved.prefers_library, importers);
            module.exports = saved.exports.iter().map(functor).collect();
            (module.exported_operators, module.operators) =
                (operators(&saved.exported_operators), operators(&saved.operators));
        }
        install_predicates(machine, space, &saved.predicates, atoms, sources)?;
        for (indicator, meta) in &saved.meta_predicates {
            machine.database.predicate_in(space, functor(indicator)).make_meta_predicate(*meta);
        }
    }
    for (saved, import) in
        extension.modules.iter().flat_map(|saved| saved.imports.iter().map(move |import| (saved, import)))
    {
        let [into, from] = [saved.name, import.source.0].map(|name| machine.space_named(atoms[name]));
        let source = machine.database.predicate_in(from, Functor::new(atoms[import.source.1], import.indicator.1));
        let alias = machine.database.predicate_in(into, functor(&import.indicator));
        if alias.clause_count() == 0 && !machine.is_system(alias) {
            alias.import(source, import.is_by_name);
        }
    }
    // An import may lead to the library by way of others, so this waits until all are made.
    Vec::from_iter(machine.database.predicates()).into_iter().for_each(|alias| machine.note_import(alias));
    machine.set_source_module(machine.source_module.space);
    let store = &machine.store;
    let flag = |&(name, value): &(usize, Row)| {
        (atoms[name], store.tentatively(|| Record::of(store, value.build(store, atoms)[0])))
    };
    machine.state::<OwnFlags>().0 = extension.own_flags.iter().map(flag).collect();
    machine.state::<Conversions>().0 = extension.conversions.iter().copied().collect();
    Ok(())
}
