//! Every built-in and library predicate is mentioned, at its arity, in a language test.
//!
//! The predicates are taken from the headings in `help/` and `help/modern/`, which a unit test keeps complete.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use regex::Regex;

fn text_of_folder(folder: &str) -> String {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths = files.map(|file| file.unwrap().path()).filter(|path| path.is_file());
    paths.map(|path| fs::read_to_string(path).unwrap()).collect()
}

/// The tokens of the cases' programs, input and arguments. Titles, remarks and expected output test nothing.
fn tokens(cases: &str) -> Vec<&str> {
    let token =
        Regex::new(r#"%.*|0'\\?.|'(\\.|[^'\\])*'|"(\\.|[^"\\])*"|[\w$]+\(?|[-+*/\\^<>=~:.?@#&]+\(?|\S"#).unwrap();
    let (mut tokens, mut is_code) = (Vec::new(), false);
    for line in cases.lines() {
        if line.starts_with("=== ") || line.starts_with("--- ") {
            is_code =
                ["--- program", "--- input", "--- file ", "--- arguments"].iter().any(|code| line.starts_with(code));
        } else if is_code {
            tokens.extend(token.find_iter(line).map(|found| found.as_str()));
        }
    }
    tokens
}

/// How many arguments there are before the bracket that is open at the start of `tokens` closes.
fn arity(tokens: &[&str]) -> usize {
    let (mut depth, mut arity) = (0, 1);
    for &token in tokens {
        match token {
            ")" | "]" | "}" if depth == 0 => break,
            ")" | "]" | "}" => depth -= 1,
            "," if depth == 0 => arity += 1,
            _ if token.ends_with(['(', '[', '{']) && !token.starts_with(['%', '0']) => depth += 1,
            _ => {}
        }
    }
    arity
}

#[test]
fn every_predicate_is_mentioned_in_a_language_test() {
    let (help, cases) = (text_of_folder("help") + &text_of_folder("help/modern"), text_of_folder("tests/language"));
    let headings: String = help.lines().filter(|line| line.starts_with("## ")).collect();
    let tokens = tokens(&cases);
    let mut mentioned = BTreeSet::new();
    for (index, &token) in tokens.iter().enumerate() {
        match token.strip_suffix('(') {
            Some(name) => mentioned.extend([format!("{name}/{}", arity(&tokens[index + 1..]))]),
            None if headings.contains(&format!("`operator {token}`")) => {
                mentioned.extend((0..=2).map(|arity| format!("{token}/{arity}")));
            }
            None => mentioned.extend([format!("{token}/0")]),
        }
    }
    let key = Regex::new(r"`([^` ]+/\d+)`").unwrap();
    let predicates: Vec<String> = key.captures_iter(&headings).map(|found| found[1].to_owned()).collect();
    assert!(predicates.len() > 400, "only {} predicates were found", predicates.len());
    let missing: Vec<_> = predicates.iter().filter(|&predicate| !mentioned.contains(predicate)).collect();
    assert!(missing.is_empty(), "no case in tests/language mentions {missing:?}");
}
