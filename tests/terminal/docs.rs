//! The examples in the docs that need a screen.

use regex::Regex;

use crate::home;
use crate::session::Session;

/// The first block of plain text in a page after `heading`.
fn example<'a>(page: &'a str, heading: &str) -> &'a str {
    let (_, rest) = page.split_once(heading).unwrap().1.split_once("```text\n").unwrap();
    rest.split_once("\n```").unwrap().0
}

#[test]
fn the_window_of_the_tour_stays_until_a_key() {
    let home = home(&[]);
    let mut session = Session::start(home.path(), &[]);
    session.enter(example(include_str!("../../docs/tour.md"), "## Files and windows"));
    session.wait_for(" Diary ").wait_for("│Rain on Monday.").press(" ").wait_at("yes\n?-");
    assert!(!session.screen().alternate_screen());
}

#[test]
fn the_window_of_the_help_asks_for_a_name() {
    let home = home(&[]);
    let mut session = Session::start(home.path(), &[]);
    session.enter(&example(include_str!("../../help/windows.md"), "## `windows`").replace('\n', "\r"));
    session.wait_at("│Who are you?").enter("ada.").wait_at("\nName = ada\nyes\n?-");
}

#[test]
fn the_picture_in_the_readme_is_what_the_screen_shows() {
    let program = "parent(ada, ben). parent(ben, cleo). grandparent(X, Y) :- parent(X, Z), parent(Z, Y).";
    let (home, picture) = (home(&[("main.pl", program)]), example(include_str!("../../README.md"), "## Windows"));
    let mut session = Session::start(home.path(), &["main"]);
    session.wait_for_editor().resize(picture.lines().count() as u16, 64);
    session.enter("windows.").wait_for("─ HU-Prolog ─").wait_at("yes\n?-");
    session.enter("listing(grandparent).").wait_at("Y).\nyes\n?-").enter("trace, grandparent(ada, Who).");
    for call in ["(1) CALL: grandparent(ada", "(2) CALL: parent(ada", "(2) CALL: parent(ben"] {
        session.wait_for(call).press("\r");
    }
    session.wait_at("Who = cleo\nyes\n?-");
    let nameless = |text: &str| Regex::new(r"_\d+").unwrap().replace_all(text, "_").into_owned();
    assert_eq!(nameless(&session.text()), nameless(picture), "\n{}", session.text());
}
