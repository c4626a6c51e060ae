//! Builds `lib/` and `help/` into the binary.
//!
//! For the library it also makes the index that lets start-up skip parsing. `lib/README.md` describes the comment lines
//! that it is made from.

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

/// The Prolog files in `folder` and below.
fn library_files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("cannot list {folder}: {error}"));
    let mut folders: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).filter(|path| path.is_dir()).collect();
    folders.sort();
    let below = folders.iter().flat_map(|folder| library_files(&folder.to_string_lossy()));
    files(folder, "pl").into_iter().chain(below).collect()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("cannot read {path:?}: {error}"))
}

/// The `Name` of `library(Name)` that a file holds, if it holds one.
fn library_name(path: &Path) -> Option<&str> {
    let is_built_in = path.starts_with("lib/built_in") || path.starts_with("lib/modern");
    path.to_str()?.strip_prefix("lib/")?.strip_suffix(".pl").filter(|_| !is_built_in)
}

fn library() -> String {
    // The modern dialect has no global start-up file, so what that defines is part of its library.
    let paths = [library_files("lib"), vec!["prologrc".into()]].concat();
    let first_release = read(Path::new("lib/first_release.txt"));
    let first_release = first_release.lines().filter(|line| !line.starts_with('%')).flat_map(str::split_whitespace);
    let first_release: Vec<&str> = first_release.collect();
    let (mut files, mut exports) = (String::new(), String::new());
    for (file, path) in paths.iter().enumerate() {
        let text = read(path);
        let only_if = match path.strip_prefix("lib/built_in") {
            Ok(name) => paths.contains(&Path::new("lib/modern").join(name)).then_some(false),
            Err(_) => library_name(path).is_none().then_some(true),
        };
        let also = text.lines().filter_map(|line| line.strip_prefix("%: also ")).collect::<Vec<_>>().join(" ");
        let (name, needs_import) = (library_name(path), text.lines().any(|line| line == "%: needs use_module"));
        let text_of_file = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))");
        let fields = format!("path: {path:?}, name: {name:?}, needs_import: {needs_import}, also: {also:?}");
        let _ = writeln!(files, "File {{ {fields}, text: {text_of_file} }},");
        for (name, marks) in text.lines().filter_map(announced) {
            let (arity, meta) = (marks.len(), format!("MetaArguments::of({marks:?})"));
            let is_new = !name.starts_with('$') && !first_release.contains(&format!("{name}/{arity}").as_str());
            let fields = format!("name: {name:?}, arity: {arity}, meta: {meta}, file: {file}, only_if: {only_if:?}");
            let _ = writeln!(exports, "Export {{ {fields}, is_extension: {} }},", is_new && only_if != Some(true));
        }
    }
    format!("const FILES: &[File] = &[\n{files}];\nconst EXPORTS: &[Export] = &[\n{exports}];\n")
}

fn main() {
    let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    let help = [files("help", "md"), files("help/modern", "md")].concat();
    for (name, text) in [("library.rs", library()), ("help.rs", included(&help))] {
        fs::write(Path::new(&folder).join(name), text).unwrap_or_else(|error| panic!("cannot write {name}: {error}"));
    }
}
