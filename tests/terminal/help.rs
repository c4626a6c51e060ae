//! The help as a person uses it.

use crate::session::Session;
use crate::{DIALECTS, home};

fn running(option: &str, goal: &str) -> (tempfile::TempDir, Session) {
    let home = home(&[]);
    let session = Session::launch(home.path(), &[option, "-g", goal], &[]);
    (home, session)
}

/// Types `keys`, and returns the screen once it shows `text` with the help's prompt after it.
#[track_caller]
fn answer(session: &mut Session, keys: &str, text: &str) -> String {
    let is_shown =
        |screen: &vt100::Screen| screen.contents().rsplit_once(text).is_some_and(|(_, rest)| rest.contains("q quit:"));
    session.press(keys).wait_until(text, is_shown).text()
}

#[test]
fn a_long_page_comes_a_screen_at_a_time_by_single_keys() {
    for (option, _) in DIALECTS {
        let (_home, mut session) = running(option, "help");
        let first = answer(&mut session, "", "toplevel[2]");
        assert!(first.starts_with("contents\n") && first.contains("Enter for more") && !first.contains("porting"));
        answer(&mut session, " ", "sorting[");
        assert!(session.press("q").finish().success());
    }
}

#[test]
fn a_short_page_and_a_search_leave_the_keyboard_alone() {
    let home = home(&[]);
    for (option, end) in DIALECTS {
        let mut session = Session::start(home.path(), &[option]);
        for (query, text) in
            [("help(isatty)", "See also: "), ("help(isattz)", "come near"), ("apropos(e)", "zcompare/3")]
        {
            session.enter(&format!("{query}, X = 1.")).wait_for(text).wait_at(&format!("X = 1{end}"));
            session.enter("Y = 2.").wait_at(&format!("Y = 2{end}"));
        }
    }
}

#[test]
fn numbers_and_words_lead_on_and_two_dots_lead_back() {
    let (_home, mut session) = running("--tier=auto", "help");
    answer(&mut session, "", "toplevel[2]");
    answer(&mut session, "nl/0\r", "See also: format/2[1], put/1[2]");
    answer(&mut session, "7\r", "This page has no link 7.");
    answer(&mut session, "1\r", "text from a template");
    answer(&mut session, "..\r", "a number of spaces");
    answer(&mut session, "isattz\x7fy\r", "Tests whether a stream is a terminal.");
    assert!(session.press("0").finish().success());
}

#[test]
fn the_classic_help_waits_after_a_short_page() {
    let (_home, mut session) = running("--classic", "help(isatty)");
    answer(&mut session, "", "Tests whether a stream is a terminal.");
    assert!(session.press("q").wait_at("quit: q").enter("").finish().success());
}

#[test]
fn a_window_pages_and_reads_by_itself() {
    let goal = "assign(stdhelp, window(3, 3, 70, 12, ' Help ', [])), help(format)";
    let (_home, mut session) = running("--tier=auto", goal);
    let first = answer(&mut session, "", "text from a template");
    assert!(first.contains(" Help ") && !first.contains("a tilde"));
    answer(&mut session, "isatty\r", "Tests whether a stream is a terminal.");
    assert!(session.press("q").finish().success());
}
