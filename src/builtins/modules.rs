//! Modules as a program meets them: their declaration, their exports and imports, and questions about them.

use super::database::declarations::{indicated, indicated_once};
use super::database::properties::is_programs;
use super::load;
use super::names::{declare_operator, operator_declarations};
use super::prolog_flags::argv;
use crate::database::{Library, NameSpace, OperatorDeclaration, Predicate, Property};
use crate::error_number::ErrorNumber;
use crate::machine::{
    Builtin, Error, Formal, Machine, Next, Outcome, Result, Warning, control, det, library_named, library_of_module,
};
use crate::syntax::Quotes;
use crate::term::{Atom, Functor, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("$library_module", library_module).in_library(),
    det!("$grant_library", grant_library).in_library(),
    det!("expects_dialect", expects_dialect).in_library(),
    with_modules(det!("module", module)),
    with_modules(det!("export", export).meta(":")),
    with_modules(det!("strip_module", strip_module).meta(":")),
    with_modules(control!("current_module", current_module)),
    with_modules(det!("$import", import)),
    with_modules(control!("$main", main)),
    control!("main", main_without_modules).extension().only_if(|policies| !policies.has_modules),
];

/// Whether `predicate` stands for one of the library because its module has imported that. Such an import gives way
/// to any other, and to a definition, without a word.
pub fn is_imported_from_library(predicate: Predicate) -> bool {
    predicate.is(Property::Imported) && predicate.original().space == NameSpace::Library
}

/// Whether `predicate` is the library's under the library's own name, as `lists:append/3` is.
fn is_provided(predicate: Predicate) -> bool {
    predicate.original().space == NameSpace::Library && predicate.original().functor == predicate.functor
}

/// `predicate` has just been defined or imported. If it is `main/1`, a module without `main/0` gets the library's.
pub fn offer_main(machine: &mut Machine, predicate: Predicate) {
    let name = predicate.functor.name();
    if predicate.functor.arity() != 1 || machine.store.atoms.text(name) != "main" {
        return;
    }
    let provided = Functor::new(machine.store.atoms.intern_original("$main"), 0);
    let provided = machine.database.predicate_in(NameSpace::Library, provided);
    let main = machine.database.predicate_in(predicate.space, Functor::new(name, 0));
    if main.link().is_some() && !main.is(Property::Imported) || machine.is_unknown(main) {
        main.import(provided, false);
    }
}

/// `main`: calls `main/1` with the flag `argv`, in the module that [`offer_main`] has given it to.
fn main(machine: &mut Machine, []: [Term; 0]) -> Next {
    let links = std::iter::successors(machine.running_builtin(), |alias| alias.link());
    let space = links.filter(|alias| alias.is(Property::Imported)).last().map_or(NameSpace::Program, |own| own.space);
    let (name, arguments) = (machine.store.atoms.intern("main"), argv(machine));
    Ok(machine.call(machine.qualified(space, machine.store.compound(name, &[arguments]))))
}

/// `main`, where there is one name space. A program without `main/1` has more likely forgotten its own `main/0`.
fn main_without_modules(machine: &mut Machine, []: [Term; 0]) -> Next {
    let name = machine.store.atoms.intern("main");
    let [entry, body] = [0, 1].map(|arity| machine.database.predicate(Functor::new(name, arity)));
    if machine.is_unknown(body) { machine.call_unknown(entry) } else { main(machine, []) }
}

/// `main/0`, if `module` is that of `library(main)`. It is not among the exports, since it is [offered](offer_main).
fn main_of(machine: &Machine, module: Atom) -> Option<Functor> {
    (machine.store.atoms.text(module) == "main").then_some(Functor::new(module, 0))
}

const fn with_modules(builtin: Builtin) -> Builtin {
    builtin.in_library().only_if(|policies| policies.has_modules)
}

/// `$library_module(+Name, -Module)`: `library(Name)` is built in, and is this module. `Name` may be `Folder/File`.
fn library_module(machine: &mut Machine, [name, module]: [Term; 2]) -> Outcome {
    let parts = machine.store.arguments_of::<2>(name, atoms::SLASH).map_or(vec![name], Vec::from);
    let parts: Option<Vec<&str>> = parts.into_iter().map(|part| machine.atom_text(part).ok()).collect();
    let Some(library) = parts.and_then(|parts| library_named(&parts.join("/"))) else { return Ok(false) };
    let name = machine.store.atoms.intern(&library.module());
    Ok(machine.unify(module, name.into()))
}

/// `$grant_library(+Module)`: a program without modules has asked for this library, so none of it is withheld.
fn grant_library(machine: &mut Machine, [module]: [Term; 1]) -> Outcome {
    let Some(library) = library_of_module(machine.atom_text(module)?) else { return Ok(false) };
    for functor in machine.library_exports(library).into_iter().chain(main_of(machine, machine.atom(module)?)) {
        machine.grant_extension(functor);
    }
    for (priority, kind, name) in library.operators() {
        // A program that has made such a name a postfix operator keeps that.
        _ = machine.operators.define(machine.core.store.atoms.intern_original(name), priority, kind);
    }
    Ok(true)
}

/// `expects_dialect(+Name)`. As the first term of the first file, `swi` has chosen the dialect before this runs.
fn expects_dialect(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    match machine.atom_text(name)? {
        "swi" if machine.policies().points_to_modern => {
            let error = Error::new(ErrorNumber::BadArgument, Formal::Permission("choose", "dialect", name));
            Err(error.with_note("only the first term of the first file can do that").pointing_to_modern(true))
        }
        "swi" => Ok(true),
        _ => machine.warn(Warning::Other, &format!("there is no dialect {}", machine.abridged(name))).map(|()| false),
    }
}

/// `strip_module(:Term, -Module, -Plain)`
fn strip_module(machine: &mut Machine, [term, module, plain]: [Term; 3]) -> Outcome {
    let (space, rest) = machine.strip_atoms(term, NameSpace::Program)?;
    Ok(machine.unify(module, space.name().into()) && machine.unify(plain, rest))
}

/// `user`, and the other modules by name.
pub fn all(machine: &Machine) -> Vec<NameSpace> {
    let mut names: Vec<Atom> = machine.database.modules().map(|(name, _)| name).collect();
    names.sort_by_key(|&name| machine.store.atoms.text(name));
    [NameSpace::Program].into_iter().chain(names.into_iter().map(NameSpace::Module)).collect()
}

/// `current_module(?Name)`
fn current_module(machine: &mut Machine, [name]: [Term; 1]) -> Next {
    if machine.atom_text(name).is_ok_and(|name| library_of_module(name).is_some()) {
        return Ok(true.into());
    }
    machine.unify_each(name, all(machine).into_iter().map(|space| space.name().into()))
}

/// The arguments of `term`, if it is `op/3`.
fn as_operator(machine: &Machine, term: Term) -> Option<[Term; 3]> {
    machine.store.arguments_of(term, machine.store.atoms.find("op")?)
}

/// `module(+Name, +Exports)`: the rest of the file that is being loaded belongs to this module.
fn module(machine: &mut Machine, [name_term, list]: [Term; 2]) -> Outcome {
    let name = machine.atom(name_term)?;
    let refusal = |note: String| {
        Error::new(ErrorNumber::BadArgument, Formal::Permission("create", "module", name_term)).with_note(note)
    };
    let file = load::file_being_loaded(machine)
        .ok_or_else(|| refusal("`module` works only as a directive in a file".into()))?;
    let (space, mut exports, mut operators) = (machine.space_named(name), Vec::new(), Vec::new());
    for item in machine.list(list)? {
        match as_operator(machine, item) {
            Some(arguments) => {
                operators.extend(operator_declarations(machine, space, arguments)?.into_iter().map(|(_, found)| found))
            }
            None => exports.push(indicated_once(machine, space, item)?.1),
        }
    }
    if space != NameSpace::Program {
        let (loader, module) = (machine.source_module.space, machine.database.module(name));
        if let Some(other) = module.file.as_ref().filter(|&other| Some(other) != file.as_ref()) {
            return Err(refusal(format!("{} is a module of this name already", other.display())));
        }
        // Text that is no file cannot be named in `use_module/1`, so whoever loads it imports it.
        if file.is_none() && !module.importers.contains(&loader) {
            module.importers.push(loader);
        }
        (module.file, module.exports, module.prefers_library) = (file, exports, false);
        (module.operators, module.exported_operators) = (operators.clone(), operators);
    }
    machine.flags.quotes = Quotes::standard(machine.policies());
    machine.set_source_module(space);
    Ok(true)
}

/// `export(:Indicators)`
fn export(machine: &mut Machine, [indicators]: [Term; 1]) -> Outcome {
    indicated(machine, indicators)?.into_iter().for_each(|(space, functor)| add_export(machine, space, functor));
    Ok(true)
}

fn add_export(machine: &mut Machine, space: NameSpace, functor: Functor) {
    if let NameSpace::Module(name) = space {
        let exports = &mut machine.database.module(name).exports;
        if !exports.contains(&functor) {
            exports.push(functor);
        }
    }
}

/// What one module takes from another.
struct Imports {
    /// Each predicate with the name that it gets.
    predicates: Vec<(Functor, Atom)>,
    operators: Vec<OperatorDeclaration>,
    /// They were named one by one.
    are_named: bool,
}

impl Imports {
    fn all_of(machine: &mut Machine, from: Atom) -> Imports {
        let is_built_in = machine.database.module(from).prefers_library;
        let library = library_of_module(machine.store.atoms.text(from)).filter(|_| is_built_in);
        let provided = library.map(|library| machine.library_exports(library));
        let declaration =
            |(priority, kind, name)| OperatorDeclaration { priority, kind, name: machine.store.atoms.intern(name) };
        let mut operators = Vec::from_iter(library.into_iter().flat_map(Library::operators).map(declaration));
        let module = machine.database.module(from);
        operators.extend(&module.exported_operators);
        let exports = module.exports.iter().chain(provided.iter().flatten());
        let predicates = exports.map(|&functor| (functor, functor.name())).collect();
        Imports { predicates, operators, are_named: false }
    }

    /// What a list of imports, or `except(List)`, asks of the module `from`.
    fn asked(machine: &mut Machine, from: Atom, request: Term) -> Result<Imports> {
        let [except, renamed] = ["except", "as"].map(|name| machine.store.atoms.intern(name));
        let exceptions = machine.store.arguments_of(request, except).map(|[list]| list);
        let mut all = Imports::all_of(machine, from);
        let mut named = Imports { predicates: Vec::new(), operators: Vec::new(), are_named: true };
        for item in machine.list(exceptions.unwrap_or(request))? {
            if as_operator(machine, item).is_some() {
                let (op, pattern) = (machine.callable(item)?.name(), item);
                let matches = |operator: &mut OperatorDeclaration| {
                    let kind = machine.store.atom(operator.kind.name());
                    let parts = [Term::count(operator.priority.into()), kind, operator.name.into()];
                    machine.unifiable(pattern, machine.store.compound(op, &parts))
                };
                named.operators.extend(all.operators.extract_if(.., matches));
                continue;
            }
            let renaming = machine.store.arguments_of(item, renamed);
            let (_, functor) = indicated_once(machine, NameSpace::Program, renaming.map_or(item, |[old, _]| old))?;
            let new_name = renaming.map(|[_, new]| machine.atom(new)).transpose()?;
            named.predicates.push((functor, new_name.unwrap_or(functor.name())));
            all.predicates.retain(|&(other, _)| other != functor);
            all.predicates.extend(new_name.map(|name| (functor, name)));
        }
        if machine.database.module(from).prefers_library {
            named.predicates.retain(|&(functor, _)| Some(functor) != main_of(machine, from));
        }
        Ok(if exceptions.is_some() { all } else { named })
    }

    /// Makes all the imports that can be made, and gives the error of the first that cannot.
    fn make(&self, machine: &mut Machine, into: NameSpace, from: NameSpace) -> Result<()> {
        self.operators.iter().for_each(|&operator| declare_operator(machine, into, operator));
        let outcomes =
            self.predicates.iter().map(|&(functor, name)| self.make_one(machine, [into, from], functor, name));
        outcomes.fold(Ok(()), Result::and)
    }

    fn make_one(
        &self,
        machine: &mut Machine,
        [into, from]: [NameSpace; 2],
        functor: Functor,
        name: Atom,
    ) -> Result<()> {
        let source = machine.database.predicate_in(from, functor);
        let alias = machine.changeable(into, Functor::new(name, functor.arity()))?;
        let is_same = alias.original() == source.original();
        let is_provided = is_provided(source) && name == functor.name();
        let is_imported = alias.is(Property::Imported) && !is_imported_from_library(alias);
        if alias == source || is_same && alias.is(Property::Imported) {
            return Ok(());
        }
        if is_provided && (!self.are_named || !is_imported && !is_programs(alias)) {
            // `user` has most of what the library provides anyway. Another module would look in `user` first.
            let is_needed = into != NameSpace::Program || machine.database.library_of(functor).is_some();
            if is_needed && !is_imported && !is_programs(alias) {
                alias.import(source, false);
                machine.note_import(alias);
            }
            return Ok(());
        }
        let (indicator, module) = (machine.indicator_text(alias.functor), machine.abridged(into.name().into()));
        let obstacle = if is_imported {
            format!(
                "{module} has imported {indicator} from {} already",
                machine.abridged(alias.original().space.name().into())
            )
        } else if is_programs(alias) {
            format!("{module} has its own {indicator}")
        } else {
            alias.import(source, self.are_named);
            machine.note_import(alias);
            offer_main(machine, alias);
            return Ok(());
        };
        if !self.are_named && !is_imported {
            return machine.warn(Warning::Consult, &format!("{obstacle}, which overrides the import"));
        }
        let [error, action, kind] =
            ["permission_error", "import_into", "procedure"].map(|name| machine.store.atoms.intern(name));
        let parts =
            [machine.store.compound(action, &[into.name().into()]), kind.into(), machine.indicator_in(from, functor)];
        Err(Error::new(ErrorNumber::ProtectedPredicate, Formal::Term(machine.store.compound(error, &parts)))
            .with_note(obstacle))
    }
}

/// `$import(+Into, +From, +Imports, +Reexport)`: `Imports` is `all`, a list or `except(List)`.
fn import(machine: &mut Machine, [into, from, request, reexport]: [Term; 4]) -> Outcome {
    let (into, name) = (machine.space_named(machine.atom(into)?), machine.atom(from)?);
    let from @ NameSpace::Module(_) = machine.space_named(name) else { return Ok(true) };
    let imports = if machine.atom_text(request).is_ok_and(|word| word == "all") {
        let importers = &mut machine.database.module(name).importers;
        importers.retain(|&other| other != into);
        importers.push(into);
        Imports::all_of(machine, name)
    } else {
        Imports::asked(machine, name, request)?
    };
    if let (NameSpace::Module(front), Some(atoms::TRUE)) = (into, reexport.as_atom()) {
        imports
            .predicates
            .iter()
            .for_each(|&(functor, name)| add_export(machine, into, Functor::new(name, functor.arity())));
        machine.database.module(front).exported_operators.extend(&imports.operators);
    }
    imports.make(machine, into, from).map(|()| true)
}

/// Ends the text of the module `name`: warns of exports that it lacks, and gives new ones to those who import it all.
pub fn finish(machine: &mut Machine, name: Atom) -> Result<()> {
    let (space, imports) = (NameSpace::Module(name), Imports::all_of(machine, name));
    for &(functor, _) in &imports.predicates {
        let exported = machine.database.predicate_in(space, functor);
        if machine.is_unknown(exported.original()) && !exported.is(Property::Imported) {
            machine
                .warn(Warning::Consult, &format!("{} is exported, but not defined", machine.indicator_text(functor)))?;
        }
    }
    machine.database.module(name).importers.clone().into_iter().try_for_each(|into| imports.make(machine, into, space))
}
