//! The help as a person uses it.

use crate::home;
use crate::session::Session;

fn running(goal: &str) -> (tempfile::TempDir, Session) {
    let home = home(&[]);
    let session = Session::launch(home.path(), &["-g", goal], &[]);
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
fn a_long_page_comes_a_screen_at_a_time() {
    let (_home, mut session) = running("help");
    let first = answer(&mut session, "", "toplevel[2]");
    assert!(first.starts_with("contents\n") && first.contains("Enter for more") && !first.contains("porting"));
    answer(&mut session, "\r", "sorting[");
    assert!(session.press("0\r").finish().success());
}

#[test]
fn numbers_and_words_lead_on_and_two_dots_lead_back() {
    let (_home, mut session) = running("help(nl/0)");
    answer(&mut session, "", "See also: format/2[1], put/1[2]");
    answer(&mut session, "7\r", "This page has no link 7.");
    answer(&mut session, "1\r", "text from a template");
    answer(&mut session, "..\r", "a number of spaces");
    answer(&mut session, "isattz\x7fy\r", "Tests whether a stream is a terminal.");
    assert!(session.press("q\r").finish().success());
}

#[test]
fn a_window_pages_and_reads_by_itself() {
    let (_home, mut session) = running("assign(stdhelp, window(3, 3, 70, 12, ' Help ', [])), help(format)");
    let first = answer(&mut session, "", "text from a template");
    assert!(first.contains(" Help ") && !first.contains("a tilde"));
    answer(&mut session, "isatty\r", "Tests whether a stream is a terminal.");
    assert!(session.press("q\r").finish().success());
}
