//! Runs every case in `tests/language/*.txt` against the binary, in every tier.
//!
//! A case begins with `=== name`, `=== [classic] name`, `=== [modern] name`, or `=== [both] name` for the default and
//! the classic dialect. Text before its first section is a remark.
//!
//! | section | meaning |
//! | --- | --- |
//! | `--- program` | the file `main.pl` |
//! | `--- file NAME` | another file in the folder, which is also `$HOME` |
//! | `--- arguments` | the command line, quoted as in a shell, in place of `-q main.pl` |
//! | `--- input` | standard input |
//! | `--- output` | all of standard output |
//! | `--- errors` | lines that standard error must contain, in this order; without any, it must be empty |
//! | `--- result NAME` | all of a file afterwards |
//! | `--- status` | the exit status, if it is not 0 |
//!
//! Blanks at the end of a line or of the output do not count, and the variables of each line are numbered from `_1`.
//! `CASE=TEXT cargo test --test language` runs the cases that have `TEXT` in `FILE: NAME (DIALECT, TIER)`.

mod support;
#[path = "support/variables.rs"]
mod variables;

use std::fs;
use std::path::Path;

#[derive(Default)]
struct Case {
    name: String,
    dialects: &'static [&'static str],
    /// Each heading with its text.
    sections: Vec<(String, String)>,
}

#[test]
fn every_case_passes_in_every_tier() {
    let cases: Vec<Case> = support::files("tests/language", "txt").iter().flat_map(|path| read_cases(path)).collect();
    let mut runs = Vec::new();
    for case in &cases {
        for &dialect in case.dialects {
            runs.extend(
                support::TIERS.map(|tier| (format!("{} ({dialect}, {tier})", case.name), (case, dialect, tier))),
            );
        }
    }
    support::check_all(&runs, |&(case, dialect, tier)| case.check(dialect, tier));
}

fn read_cases(path: &Path) -> Vec<Case> {
    let file = path.file_name().unwrap().display();
    let mut cases: Vec<Case> = Vec::new();
    for line in fs::read_to_string(path).unwrap().lines() {
        if let Some(title) = line.strip_prefix("=== ") {
            let (dialects, name): (&[&str], _) = match title.split_once(' ') {
                Some(("[classic]", name)) => (&["classic"], name),
                Some(("[modern]", name)) => (&["modern"], name),
                Some(("[both]", name)) => (&["default", "classic"], name),
                _ => (&["default"], title),
            };
            cases.push(Case { name: format!("{file}: {name}"), dialects, ..Case::default() });
        } else if let Some(case) = cases.last_mut() {
            if let Some(heading) = line.strip_prefix("--- ") {
                let is_known = matches!(heading, "program" | "arguments" | "input" | "output" | "errors" | "status")
                    || matches!(heading.split_once(' '), Some(("file" | "result", _)));
                assert!(is_known && case.section(heading).is_none(), "{}: unknown or repeated `{line}`", case.name);
                case.sections.push((heading.to_owned(), String::new()));
            } else if let Some((_, text)) = case.sections.last_mut() {
                text.extend([line, "\n"]);
            }
        }
    }
    // The empty lines before the next case belong to no section.
    for (_, text) in cases.iter_mut().filter_map(|case| case.sections.last_mut()) {
        while text.ends_with("\n\n") || text == "\n" {
            text.pop();
        }
    }
    cases
}

impl Case {
    fn section(&self, heading: &str) -> Option<&str> {
        self.sections.iter().find(|(found, _)| found == heading).map(|(_, text)| text.as_str())
    }

    /// The names and texts of the sections `--- KIND NAME`.
    fn named(&self, kind: &str) -> impl Iterator<Item = (&str, &str)> {
        self.sections
            .iter()
            .filter_map(move |(heading, text)| Some((heading.strip_prefix(kind)?.trim(), text.as_str())))
    }

    fn check(&self, dialect: &str, tier: &str) -> Result<(), String> {
        let folder = tempfile::tempdir().unwrap();
        let program = self.section("program").map(|text| ("main.pl", text));
        for (name, text) in self.named("file ").chain(program) {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let words = self.section("arguments").unwrap_or(if program.is_some() { "-q main.pl" } else { "-q" });
        let mut arguments = shell_words::split(words).unwrap();
        if dialect != "default" {
            arguments.insert(0, format!("--{dialect}"));
        }
        let output = support::run(folder.path(), tier, &arguments, self.section("input").unwrap_or_default());

        let errors = String::from_utf8_lossy(&output.stderr);
        let status = output.status.code().map_or_else(|| output.status.to_string(), |code| code.to_string());
        let mut checks = vec![
            compare("output", self.section("output").unwrap_or_default(), &output.stdout),
            find_in_order(self.section("errors").unwrap_or_default(), &errors),
            compare("status", self.section("status").unwrap_or("0"), status.as_bytes()),
        ];
        checks.extend(self.named("result ").map(|(name, expected)| {
            let found = fs::read(folder.path().join(name)).map_err(|error| format!("  {name}: {error}\n"))?;
            compare(name, expected, &found)
        }));
        let problems: String = checks.into_iter().filter_map(Result::err).collect();
        if problems.is_empty() { Ok(()) } else { Err(format!("{problems}{errors:.1500}")) }
    }
}

fn compare(what: &str, expected: &str, found: &[u8]) -> Result<(), String> {
    support::compare(what, &normalise(expected), &normalise(&String::from_utf8_lossy(found)))
}

fn find_in_order(expected: &str, errors: &str) -> Result<(), String> {
    let (expected, errors) = (normalise(expected), normalise(errors));
    if expected.is_empty() && !errors.is_empty() {
        return Err("  standard error is not empty\n".to_owned());
    }
    let mut rest = errors.as_str();
    for line in expected.lines() {
        rest = rest.split_once(line).ok_or_else(|| format!("  standard error lacks: {line}\n"))?.1;
    }
    Ok(())
}

fn normalise(text: &str) -> String {
    text.trim_end().split('\n').map(|line| variables::renumber(line.trim_end())).collect::<Vec<_>>().join("\n")
}
