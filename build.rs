//! Builds `lib/` and `help/` into the binary.
//!
//! For the library it also makes the index that lets start-up skip parsing: a predicate is public exactly when a line
//! of the form `%! name(?Argument, ...)` announces it. An argument written `:Goal` there is a goal. One written
//! `2:Closure`, `^:Goal`, `/:Body` or `::Term` has that mark of a `meta_predicate` declaration.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    println!("cargo::rerun-if-changed={folder}");
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("cannot list {folder}: {error}"));
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension) && !path.ends_with("README.md"));
    paths.sort();
    paths
}

/// A Rust expression for the slice of these files' names and texts.
fn included(paths: &[PathBuf]) -> String {
    let row =
        |path: &PathBuf| format!("({path:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))),\n");
    format!("&[\n{}]", paths.iter().map(row).collect::<String>())
}

/// The name that a `%!` line announces, and the mark of each argument.
fn announced(line: &str) -> Option<(&str, String)> {
    let pattern = line.strip_prefix("%! ")?;
    let name_end = pattern.find(['(', ':', ' ']).unwrap_or(pattern.len());
    let (name, rest) = pattern.split_at(name_end);
    let arguments = rest.strip_prefix('(').and_then(|rest| rest.split(')').next());
    let mark = |argument: &str| match *argument.trim().as_bytes() {
        [mark, b':', ..] => char::from(mark),
        [b':', ..] => '0',
        _ => '?',
    };
    Some((name, arguments.into_iter().flat_map(|arguments| arguments.split(',')).map(mark).collect()))
}

fn library() -> String {
    let modern = files("lib/modern", "pl");
    // The modern dialect has no global start-up file, so what that defines is part of its library.
    let paths = [files("lib", "pl"), modern.clone(), vec!["prologrc".into()]].concat();
    let mut exports = String::new();
    for (number, path) in paths.iter().enumerate() {
        let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("cannot read {path:?}: {error}"));
        let only_if = match path {
            _ if !path.starts_with("lib") || modern.contains(path) => Some(true),
            _ => modern.iter().any(|other| other.file_name() == path.file_name()).then_some(false),
        };
        for (name, marks) in text.lines().filter_map(announced) {
            let (arity, meta) = (marks.len(), format!("MetaArguments::of({marks:?})"));
            let fields = format!("name: {name:?}, arity: {arity}, meta: {meta}, file: {number}, only_if: {only_if:?}");
            let _ = writeln!(exports, "Export {{ {fields} }},");
        }
    }
    format!(
        "/// The name and the text of each library file.\nconst FILES: &[(&str, &str)] = {};\n\
         const EXPORTS: &[Export] = &[\n{exports}];\n",
        included(&paths)
    )
}

fn main() {
    let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    let help = [files("help", "md"), files("help/modern", "md")].concat();
    for (name, text) in [("library.rs", library()), ("help.rs", included(&help))] {
        fs::write(Path::new(&folder).join(name), text).unwrap_or_else(|error| panic!("cannot write {name}: {error}"));
    }
}
