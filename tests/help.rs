//! Runs every example in `help/`, the README and the guides against the binary, as `help/README.md` describes them, and
//! checks that the options and flags that the binary knows have entries.

// The examples that `--modern` shows are not all written down as it shows them, so they are taken from the help itself.
#[allow(dead_code)]
#[path = "../src/builtins/help/entries.rs"]
mod entries;
#[path = "../src/builtins/help/modern.rs"]
mod modern;
#[path = "support/signals.rs"]
mod signals;
#[path = "support/tiers.rs"]
mod tiers;
#[path = "support/variables.rs"]
mod variables;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use entries::Edition;
use regex::Regex;

const PROLOG: &str = env!("CARGO_BIN_EXE_prolog");
const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

/// The pages outside `help/` whose examples run. Each section is like an entry, and may use `examples/`.
const GUIDES: [(&str, Manner); 7] = [
    ("README.md", Manner::Default),
    ("docs/tour.md", Manner::Default),
    ("docs/modern-tour.md", Manner::Modern),
    ("docs/scripts.md", Manner::Default),
    ("docs/dialects.md", Manner::Default),
    ("docs/porting.md", Manner::Default),
    ("examples/README.md", Manner::Default),
];

/// A heading and what follows it.
type Section = (String, String);

fn sections(path: &Path) -> Vec<Section> {
    let text = fs::read_to_string(path).unwrap();
    let sections = text.split("\n## ").filter_map(|section| section.split_once('\n'));
    sections.map(|(heading, body)| (heading.to_owned(), body.to_owned())).collect()
}

fn entries(edition: Edition) -> Vec<Section> {
    edition.entries().iter().map(|entry| (entry.keys.join(", "), entry.body.to_string())).collect()
}

/// In which dialect a dialogue runs, and how closely an example must match.
#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Default,
    Modern,
    /// It was written for the default dialect, so it may have other blanks than `--modern` prints.
    Restyled,
}

/// The lines of the fenced blocks that have this mark.
fn fenced<'a>(body: &'a str, mark: &str) -> Vec<&'a str> {
    let blocks = body.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    blocks.filter(|&(found, _)| found == mark).flat_map(|(_, text)| text.lines()).collect()
}

/// What a shell script prints on both outputs, in a fresh folder that holds these files.
fn run(script: &str, files: &[(&str, &str)]) -> String {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let path = format!("{}:{}", Path::new(PROLOG).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let output = signals::with_default_signals(&mut Command::new("sh"))
        .args(["-c", &format!("exec 2>&1\nulimit -t 60\n{script}")])
        .current_dir(folder.path())
        .env_clear()
        .envs([("PATH", path.as_ref()), ("HOME", folder.path())])
        .stdin(Stdio::null())
        .output()
        .unwrap();
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// The lines of `output` as the help shows them: variables numbered afresh, and of an error only its `ERROR` line.
fn as_shown(output: &str) -> Vec<String> {
    let (mut lines, mut in_message) = (Vec::<String>::new(), false);
    for line in output.lines() {
        let is_error = line.starts_with("ERROR ") || line.starts_with("ERROR:");
        if is_error {
            // A syntax error has three lines before it, an abort may have none, and any other has the goal.
            let has_caret = lines.last().is_some_and(|last| last.trim() == "^");
            let is_abort = line.starts_with("ERROR 1:") || line == "ERROR: execution aborted";
            let heading = if has_caret { 3 } else { usize::from(!is_abort) };
            lines.truncate(lines.len().saturating_sub(heading));
        } else if in_message && line.starts_with("    ") {
            continue;
        }
        in_message = is_error;
        lines.push(variables::renumber(line));
    }
    lines
}

fn line_matches(expected: &str, found: &str) -> bool {
    let Some((start, rest)) = expected.split_once("[..]") else { return expected.trim_end() == found.trim_end() };
    let Some(found) = found.strip_prefix(start) else { return false };
    (0..=found.len()).filter_map(|skipped| found.get(skipped..)).any(|found| line_matches(rest, found))
}

/// A script, the input for it, and the lines that it should print.
struct Example<'a> {
    script: String,
    input: String,
    expected: Vec<&'a str>,
}

fn dialogue<'a>(lines: &[&'a str], manner: Manner) -> Example<'a> {
    let option = if manner == Manner::Default { "" } else { "--modern" };
    let mut example =
        Example { script: format!("prolog {option} example.pl < input"), input: String::new(), expected: Vec::new() };
    for line in lines {
        if let Some(typed) = line.strip_prefix("?- ").or(line.strip_prefix("|: ")) {
            example.input += &format!("{typed}\n");
        } else if let Some(binding) = line.strip_suffix(" ;") {
            example.input += ";\n";
            example.expected.push(if manner == Manner::Default { binding } else { line });
        } else {
            example.expected.push(line);
        }
    }
    example
}

fn shell<'a>(lines: &[&'a str]) -> Example<'a> {
    let script = lines.iter().filter_map(|line| line.strip_prefix("$ ")).collect::<Vec<_>>().join("\n");
    Example {
        script,
        input: String::new(),
        expected: lines.iter().copied().filter(|line| !line.starts_with("$ ")).collect(),
    }
}

/// Whether the entry with these keys is to be checked. `CASE=PAGE` keeps those of `help/PAGE.md` and its namesake in
/// `help/modern/`. A name that is no page keeps all.
fn is_chosen(keys: &str) -> bool {
    let page = std::env::var("CASE").unwrap_or_default();
    let paths =
        ["help", "help/modern"].map(|folder| Path::new(REPOSITORY).join(folder).join(&page).with_extension("md"));
    let mut headings =
        paths.iter().filter(|path| !page.is_empty() && path.is_file()).flat_map(|path| sections(path)).peekable();
    headings.peek().is_none() || headings.any(|(heading, _)| keys_of(&heading) == keys)
}

fn keys_of(heading: &str) -> String {
    entries::code_spans(heading).collect::<Vec<_>>().join(", ")
}

/// Runs the examples of these sections, each after the shell commands `preamble`, and says how many there are.
fn check_examples(sections: Vec<Section>, preamble: &str, manner: Manner) -> usize {
    let (mut count, mut failures) = (0, Vec::new());
    for (heading, body) in sections {
        let program = fenced(&body, "prolog").join("\n") + "\n";
        let examples = [dialogue(&fenced(&body, "dialogue"), manner), shell(&fenced(&body, "sh"))];
        for example in examples.iter().filter(|example| !example.expected.is_empty()) {
            count += 1;
            if !is_chosen(&heading) {
                continue;
            }
            let script = format!("{preamble}\n{}", example.script);
            let output = run(&script, &[("example.pl", &program), ("input", &example.input)]);
            let mut found = as_shown(&output);
            let mut expected: Vec<String> = example.expected.iter().map(|&line| line.to_owned()).collect();
            for lines in [&mut found, &mut expected] {
                lines.retain(|line| manner == Manner::Default || !line.is_empty());
                lines.iter_mut().for_each(|line| line.retain(|next| manner != Manner::Restyled || next != ' '));
            }
            if found.len() != expected.len()
                || !expected.iter().zip(&found).all(|(expected, found)| line_matches(expected, found))
            {
                failures.push(format!(
                    "{heading}\n{}--- shown\n{}\n--- printed\n{output}",
                    example.input,
                    example.expected.join("\n")
                ));
            }
        }
    }
    assert!(failures.is_empty(), "{} of {count} examples differ:\n\n{}", failures.len(), failures.join("\n"));
    count
}

#[test]
fn every_example_in_the_help_prints_what_it_shows() {
    let count = check_examples(entries(Edition::Original), "", Manner::Default);
    assert!(count > 200, "only {count} examples were found");
}

/// The entries of the modern dialect that stand in `help/modern/`, and the others.
fn own_and_shared_entries() -> (Vec<Section>, Vec<Section>) {
    let paths = fs::read_dir(Path::new(REPOSITORY).join("help/modern")).unwrap().map(|file| file.unwrap().path());
    let own: Vec<String> = paths.flat_map(|path| sections(&path)).map(|(heading, _)| keys_of(&heading)).collect();
    entries(Edition::Modern).into_iter().partition(|(heading, _)| own.contains(heading))
}

#[test]
fn every_modern_example_prints_what_it_shows() {
    let count = check_examples(own_and_shared_entries().0, "", Manner::Modern);
    assert!(count > 100, "only {count} examples were found");
}

#[test]
fn every_shared_example_holds_in_the_modern_dialect() {
    let count = check_examples(own_and_shared_entries().1, "", Manner::Restyled);
    assert!(count > 100, "only {count} examples were found");
}

#[test]
fn every_example_in_the_guides_prints_what_it_shows_in_every_tier() {
    for tier in tiers::TIERS {
        let examples = shell_words::quote(REPOSITORY) + "/examples";
        let preamble = format!("ln -s {examples} examples; export HUPROLOG=--tier={tier}");
        for (guide, manner) in GUIDES {
            let count = check_examples(sections(&Path::new(REPOSITORY).join(guide)), &preamble, manner);
            assert!(count > 0, "{guide} has none");
        }
    }
}

fn text_of(path: &str) -> String {
    fs::read_to_string(Path::new(REPOSITORY).join(path)).unwrap()
}

#[test]
fn every_page_with_an_example_is_a_guide() {
    for page in fs::read_dir(Path::new(REPOSITORY).join("docs")).unwrap() {
        let path = format!("docs/{}", page.unwrap().file_name().display());
        let has_example = ["```prolog\n", "```dialogue\n", "```sh\n"].iter().any(|mark| text_of(&path).contains(mark));
        assert_eq!(has_example, GUIDES.iter().any(|&(guide, _)| guide == path), "{path}");
    }
}

#[test]
fn the_examples_for_developers_are_taken_from_code_that_runs() {
    for (page, start, source) in [
        ("docs/architecture.md", "```rust\n", "src/builtins/timing.rs"),
        ("docs/testing.md", "```text\n=== ", "tests/language/control.txt"),
    ] {
        let (page, source) = (text_of(page), text_of(source));
        let (example, _) = page.split_once(start).unwrap().1.split_once("```").unwrap();
        example.lines().for_each(|line| assert!(source.contains(line.trim()), "{line}"));
    }
}

fn assert_all_have_entries(edition: Edition, kind: &str, names: Vec<&str>) {
    assert!(names.len() > 3, "{names:?}");
    let missing: Vec<_> = names.iter().filter(|name| edition.entry(&format!("{kind} {name}")).is_none()).collect();
    assert!(missing.is_empty(), "{edition:?}: no entry for {missing:?}");
}

#[test]
fn every_option_has_an_entry() {
    let (usage, option) = (run("prolog --help", &[]), Regex::new(r"[ ,](--?[a-zA-Z][a-z-]*)").unwrap());
    for edition in [Edition::Original, Edition::Modern] {
        let names = option.captures_iter(&usage).map(|found| found.get(1).unwrap().as_str());
        assert_all_have_entries(edition, "option", names.collect());
    }
}

#[test]
fn every_flag_has_an_entry() {
    for (edition, option) in [(Edition::Original, ""), (Edition::Modern, "--modern")] {
        let flags = run(&format!("prolog {option} -g 'forall(current_prolog_flag(Name, _), writeln(Name))'"), &[]);
        assert_all_have_entries(edition, "flag", flags.lines().collect());
    }
}
