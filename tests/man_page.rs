//! `docs/prolog.1` agrees with `prolog --help`.

use std::process::Command;

use regex::Regex;

/// The man page without its changes of font.
fn page() -> String {
    let fonts = Regex::new(r"\\f[BIR]").unwrap();
    fonts.replace_all(include_str!("../docs/prolog.1"), "").replace(r"\-", "-")
}

fn usage() -> String {
    String::from_utf8(Command::new(env!("CARGO_BIN_EXE_prolog")).arg("--help").output().unwrap().stdout).unwrap()
}

fn uncapitalised(sentence: &str) -> String {
    sentence[..1].to_lowercase() + &sentence[1..]
}

#[test]
fn both_list_the_same_options_with_the_same_words() {
    let (page, usage) = (page(), usage());
    let options = page.split("\n.SH ").find_map(|section| section.strip_prefix("OPTIONS")).unwrap();
    let in_page: Vec<String> = options
        .split("\n.TP\n")
        .skip(1)
        .map(|item| {
            let lines: Vec<&str> = item.lines().collect();
            format!("{} {}", lines[0], uncapitalised(lines[1].trim_end_matches('.')))
        })
        .collect();

    let table = usage.split("\n\n").find(|paragraph| paragraph.starts_with("  -")).unwrap();
    let in_usage: Vec<String> = Regex::new(r"(?m)^ +-")
        .unwrap()
        .split(table)
        .skip(1)
        .map(|item| format!("-{}", item.split_whitespace().collect::<Vec<_>>().join(" ")))
        .collect();
    assert_eq!(in_page, in_usage);
}

#[test]
fn both_give_the_same_synopsis_and_exit_status() {
    let (page, usage) = (page(), usage());
    let after = |label| usage.lines().find_map(|line| line.strip_prefix(label)).unwrap();
    assert!(page.contains(&format!(".B prolog\n{}\n", after("Usage: prolog "))));
    assert!(page.to_lowercase().contains(&after("Exit status: ").to_lowercase()));
}
