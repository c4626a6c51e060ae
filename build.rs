//! Builds `lib/` and `help/` into the binary.
//!
//! For the library it also makes the index that lets start-up skip parsing: a predicate is public exactly when a line
//! of the form `%! name(?Argument, ...)` announces it.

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

/// The name and arity that a `%!` line announces.
fn announced(line: &str) -> Option<(&str, usize)> {
    let pattern = line.strip_prefix("%! ")?;
    let name_end = pattern.find(['(', ':', ' ']).unwrap_or(pattern.len());
    let (name, rest) = pattern.split_at(name_end);
    let arguments = rest.strip_prefix('(').and_then(|rest| rest.split(')').next());
    Some((name, arguments.map_or(0, |arguments| arguments.split(',').count())))
}

fn library() -> String {
    let paths = files("lib", "pl");
    let mut exports = String::new();
    for (number, path) in paths.iter().enumerate() {
        let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("cannot read {path:?}: {error}"));
        for (name, arity) in text.lines().filter_map(announced) {
            let _ = writeln!(exports, "({name:?}, {arity}, {number}),");
        }
    }
    format!(
        "/// The name and the text of each library file.\nconst FILES: &[(&str, &str)] = {};\n\
         /// The name, the arity and the file's number of each public predicate.\n\
         const EXPORTS: &[(&str, usize, u16)] = &[\n{exports}];\n",
        included(&paths)
    )
}

fn main() {
    let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    for (name, text) in [("library.rs", library()), ("help.rs", included(&files("help", "md")))] {
        fs::write(Path::new(&folder).join(name), text).unwrap_or_else(|error| panic!("cannot write {name}: {error}"));
    }
}
