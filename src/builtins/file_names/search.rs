//! `absolute_file_name/2,3`: finding the file that a name means, among several folders and extensions.
//!
//! A name such as `data(towns)` depends on the program's `file_search_path/2`. The library turns it into a list of
//! plain names first, and the search goes on from there.

use std::path::Path;

use super::{absolute, folder_and_base, joined, name_of_file, text, wildcards, with_extension};
use crate::builtins::files::Access;
use crate::builtins::load::{enter_original, file_being_loaded};
use crate::builtins::options::{Setting, settings};
use crate::error_number::ErrorNumber;
use crate::machine::{Error, Formal, Machine, Native, Next, Result, Step, native};
use crate::term::{Cyclic, Term, atoms};

/// No system has paths of more parts. A term with shared parts could stand for any number.
const MOST_PATH_PARTS: usize = 4096;

#[derive(Default)]
struct Search {
    extensions: Vec<String>,
    accesses: Vec<Access>,
    wants_folder: bool,
    /// Where a relative name is looked for, in this order.
    folders: Vec<String>,
    expands: bool,
    gives_all: bool,
    may_fail: bool,
}

impl Search {
    fn of(machine: &mut Machine, options: Term) -> Result<Search> {
        let (mut search, mut extensions, mut of_type) = (Search::default(), None, &[][..]);
        // Of two options with one name, the first counts.
        for setting in settings(machine, options, "absolute_file_name_option")?.iter().rev() {
            let value = setting.value;
            match setting.name.as_str() {
                "extensions" => {
                    let given = machine.list(value)?.into_iter().map(|extension| text(machine, extension));
                    extensions = Some(given.collect::<Result<Vec<_>>>()?);
                }
                "file_type" => {
                    search.wants_folder = machine.atom_text(value)? == "directory";
                    of_type = extensions_of_type(machine.atom_text(value)?)
                        .ok_or_else(|| Error::domain("file_type", value))?;
                }
                "access" => {
                    let modes = machine.one_or_list(value)?.into_iter().map(|mode| Access::named(machine, mode));
                    search.accesses = modes.collect::<Result<_>>()?;
                }
                "relative_to" => {
                    let name = name_of_file(machine, value)?;
                    let is_folder = name.ends_with('/') || machine.streams.path(&name).is_dir();
                    search.folders = vec![if is_folder { name } else { folder_and_base(&name).0.to_owned() }];
                }
                "expand" => search.expands = setting.boolean(machine)?,
                "solutions" => search.gives_all = is_second(machine, setting, "solutions", ["first", "all"])?,
                "file_errors" => search.may_fail = is_second(machine, setting, "file_errors", ["error", "fail"])?,
                _ => {}
            }
        }
        let is_plain = extensions.is_none() && of_type.is_empty();
        search.extensions = extensions.unwrap_or_default();
        search.extensions.extend(of_type.iter().copied().chain(is_plain.then_some("")).map(str::to_owned));
        search.accesses.retain(|&access| access != Access::Nothing);
        if search.folders.is_empty() {
            let loading = file_being_loaded(machine).flatten();
            let beside = loading.as_deref().and_then(Path::parent);
            search.folders.extend(beside.map(|folder| machine.streams.text_of(folder.as_os_str())));
            search.folders.push(".".into());
        }
        Ok(search)
    }

    fn accepts(&self, path: &Path) -> bool {
        let is_right_kind = if self.wants_folder { path.is_dir() } else { self.accesses.is_empty() || !path.is_dir() };
        is_right_kind && self.accesses.iter().all(|access| access.is_granted(path))
    }

    /// The absolute names that `name` may mean, the likeliest first.
    fn candidates(&self, machine: &Machine, name: &str) -> Result<Vec<String>> {
        let in_folders = self.folders.iter().map(|folder| joined(folder, name));
        let names = in_folders.flat_map(|name| self.extensions.iter().map(move |it| with_extension(&name, it)));
        names.map(|name| absolute(machine, &name)).collect()
    }

    /// Gives `path` the first acceptable meaning of each of `names`, which are what `given` stands for.
    fn answer(&self, machine: &mut Machine, given: Term, names: &[Term], path: Term) -> Next {
        let (mut found, mut missing) = (Vec::new(), "source_sink");
        for &name in names {
            let name = segments_text(machine, name)?;
            for name in if self.expands { wildcards::expand(machine, &name)? } else { vec![name] } {
                let candidates = self.candidates(machine, &name)?;
                if self.wants_folder && candidates.iter().any(|name| machine.streams.path(name).is_file()) {
                    missing = "directory";
                }
                let first = candidates.iter().find(|name| self.accepts(&machine.streams.path(name)));
                found.extend(first.map(|name| machine.store.atom(name)).filter(|name| !found.contains(name)));
            }
        }
        match found.first() {
            _ if self.gives_all => machine.unify_each(path, found),
            Some(&first) => Ok(machine.unify(path, first).into()),
            None if self.may_fail => Ok(Step::Fail),
            None => Err(Error::new(ErrorNumber::CannotOpen, Formal::Existence(missing, given))),
        }
    }
}

fn extensions_of_type(name: &str) -> Option<&'static [&'static str]> {
    Some(match name {
        "txt" | "regular" | "directory" => &[""],
        "prolog" | "source" => &["pl", "prolog", ""],
        "executable" => &["so", ""],
        "qlf" => &["qlf", ""],
        _ => return None,
    })
}

/// Whether an option that takes one of two words has the second.
fn is_second(machine: &Machine, setting: &Setting, domain: &'static str, words: [&str; 2]) -> Result<bool> {
    let word = machine.atom_text(setting.value)?;
    if words.contains(&word) { Ok(word == words[1]) } else { Err(Error::domain(domain, setting.value)) }
}

/// The name that a text or `Folder/File` spells.
fn segments_text(machine: &Machine, name: Term) -> Result<String> {
    let (mut parts, mut pending) = (Vec::new(), vec![name]);
    while let Some(part) = pending.pop() {
        match machine.store.arguments_of(part, atoms::SLASH) {
            _ if parts.len() + pending.len() > MOST_PATH_PARTS => return Err(Error::domain("source_sink", name)),
            Some([folder, file]) => pending.extend([file, folder]),
            None => parts.push(name_of_file(machine, part)?),
        }
    }
    Ok(parts.join("/"))
}

/// `absolute_file_name(+Name, -Path)`
pub fn absolute_file_name(machine: &mut Machine, [name, path]: [Term; 2]) -> Next {
    let options = [("relative_to", "./"), ("file_errors", "fail")].map(|(option, value)| {
        let (option, value) = (machine.store.atoms.intern(option), machine.store.atom(value));
        machine.store.compound(option, &[value])
    });
    absolute_file_name_with_options(machine, [name, path, machine.store.list(options)])
}

/// `absolute_file_name(+Name, -Path, +Options)`, or as older programs have it, with the options second.
pub fn absolute_file_name_with_options(machine: &mut Machine, [name, second, third]: [Term; 3]) -> Next {
    let is_older = machine.starts_list(second) && !machine.starts_list(third);
    let (path, options) = if is_older { (third, second) } else { (second, third) };
    let search = Search::of(machine, options)?;
    if machine.store.as_compound(name).is_none_or(|alias| alias.arity() != 1) {
        return search.answer(machine, name, &[name], path);
    }
    if machine.store.is_cyclic(name) {
        return Err(Cyclic.into());
    }
    if !machine.store.is_ground(name) {
        return Err(Error::instantiation());
    }
    let (plain, names) = (machine.store.variable(), machine.store.variable());
    let predicate = machine.store.atoms.intern_original("$without_alias");
    let goal = machine.store.compound(predicate, &[name, plain]);
    machine.then(&SEARCH_AMONG, &[name, path, options, names]);
    Ok(enter_original(machine, "findall", [plain, goal, names]))
}

static SEARCH_AMONG: Native = native!(search_among);

fn search_among(machine: &mut Machine, [name, path, options, names]: [Term; 4]) -> Next {
    let (search, names) = (Search::of(machine, options)?, machine.list(names)?);
    search.answer(machine, name, &names, path).map_err(|error| {
        let predicate = machine.store.atoms.intern("absolute_file_name");
        error.in_goal(machine.store.compound(predicate, &[name, path, options]))
    })
}
