//! The names of files, as text: their parts, and their absolute form.
//!
//! `wildcards` and `search` go on to look for the files that a name may mean.

mod search;
mod wildcards;

use super::text::any_text;
use super::text::strings::proper_text;
use crate::machine::{Builtin, Error, Machine, Outcome, Result, control, det};
use crate::stream::StreamError;
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    det!("file_base_name", file_base_name).extension(),
    det!("file_directory_name", file_directory_name).extension(),
    det!("file_name_extension", file_name_extension).extension(),
    det!("directory_file_path", directory_file_path).extension(),
    det!("is_absolute_file_name", is_absolute_file_name).extension(),
    det!("expand_file_name", wildcards::expand_file_name).extension(),
    control!("absolute_file_name", search::absolute_file_name).extension(),
    control!("absolute_file_name", search::absolute_file_name_with_options).extension(),
];

/// The text of a name that is to be given to the operating system.
pub fn name_of_file(machine: &Machine, file: Term) -> Result<String> {
    match proper_text(machine, file)? {
        name if name.contains('\0') => Err(Error::domain("file_name", file)),
        name => Ok(name.into_owned()),
    }
}

/// `name` from the root on, without `.`, `..` and doubled slashes. Links are not followed, and a last slash stays.
pub fn absolute(machine: &Machine, name: &str) -> Result<String> {
    let mut whole = name.to_owned();
    if !name.starts_with('/') {
        let folder = machine.streams.folder().map_or_else(std::env::current_dir, |folder| Ok(folder.into()));
        let folder = folder.map_err(|cause| Box::new(StreamError::CannotOpen(".".into(), cause)))?;
        whole = format!("{}/{name}", machine.streams.text_of(folder.as_os_str()));
    }
    let mut parts = Vec::new();
    for part in whole.split('/') {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.extend(whole.ends_with('/').then_some(""));
    Ok(format!("/{}", parts.join("/")))
}

/// The folder and the last part of a name. Slashes at its end do not count.
fn folder_and_base(name: &str) -> (&str, &str) {
    let trimmed = name.trim_end_matches('/');
    match trimmed.rsplit_once('/').map(|(folder, base)| (folder.trim_end_matches('/'), base)) {
        Some(("", base)) => ("/", base),
        Some(parts) => parts,
        None if name.starts_with('/') => ("/", "/"),
        None => (".", trimmed),
    }
}

/// What comes before and after the last dot, if that is in the last part of the name.
fn stem_and_extension(name: &str) -> Option<(&str, &str)> {
    name.rsplit_once('.').filter(|(_, extension)| !extension.contains('/'))
}

fn without_dot(extension: &str) -> &str {
    extension.strip_prefix('.').unwrap_or(extension)
}

/// `name` with this extension, unless it has it already.
fn with_extension(name: &str, extension: &str) -> String {
    let extension = without_dot(extension);
    let is_there = extension.is_empty() || stem_and_extension(name).is_some_and(|(_, own)| own == extension);
    if is_there { name.to_owned() } else { format!("{name}.{extension}") }
}

/// What has to stand before a name to put it into `folder`.
fn prefix_for(folder: &str) -> String {
    match folder {
        "." => String::new(),
        _ if folder.ends_with('/') => folder.to_owned(),
        _ => format!("{folder}/"),
    }
}

fn joined(folder: &str, name: &str) -> String {
    if name.starts_with('/') { name.to_owned() } else { prefix_for(folder) + name }
}

fn text(machine: &Machine, term: Term) -> Result<String> {
    Ok(any_text(machine, term)?.into_owned())
}

fn unify_name(machine: &mut Machine, term: Term, name: &str) -> bool {
    let name = machine.store.atom(name);
    machine.unify(term, name)
}

/// `file_base_name(+Path, -Name)`
fn file_base_name(machine: &mut Machine, [path, base]: [Term; 2]) -> Outcome {
    let path = text(machine, path)?;
    Ok(unify_name(machine, base, folder_and_base(&path).1))
}

/// `file_directory_name(+Path, -Folder)`
fn file_directory_name(machine: &mut Machine, [path, folder]: [Term; 2]) -> Outcome {
    let path = text(machine, path)?;
    Ok(unify_name(machine, folder, folder_and_base(&path).0))
}

/// `file_name_extension(?Stem, ?Extension, ?Name)`
fn file_name_extension(machine: &mut Machine, [stem, extension, name]: [Term; 3]) -> Outcome {
    if name.is_unbound() {
        let whole = with_extension(&text(machine, stem)?, &text(machine, extension)?);
        return Ok(unify_name(machine, name, &whole));
    }
    let name = text(machine, name)?;
    let (before, after) = stem_and_extension(&name).unwrap_or((&name, ""));
    let fits = match extension.is_unbound() {
        true => unify_name(machine, extension, after),
        false => without_dot(&text(machine, extension)?) == after,
    };
    Ok(fits && unify_name(machine, stem, before))
}

/// `directory_file_path(?Folder, ?File, ?Path)`
fn directory_file_path(machine: &mut Machine, [folder, file, path]: [Term; 3]) -> Outcome {
    if !folder.is_unbound() && !file.is_unbound() {
        let whole = joined(&text(machine, folder)?, &text(machine, file)?);
        return Ok(unify_name(machine, path, &whole));
    }
    let path = text(machine, path)?;
    if !folder.is_unbound() {
        let rest = path.strip_prefix(&prefix_for(&text(machine, folder)?));
        return Ok(rest.is_some_and(|rest| unify_name(machine, file, rest)));
    }
    if !file.is_unbound() {
        let start = path.strip_suffix(&text(machine, file)?).filter(|start| start.is_empty() || start.ends_with('/'));
        return Ok(start.is_some_and(|start| unify_name(machine, folder, folder_and_base(&format!("{start}x")).0)));
    }
    let (before, after) = folder_and_base(&path);
    Ok(unify_name(machine, folder, before) && unify_name(machine, file, after))
}

/// `is_absolute_file_name(@Term)`
fn is_absolute_file_name(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    Ok(any_text(machine, name).is_ok_and(|name| name.starts_with('/')))
}
