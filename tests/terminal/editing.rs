//! The line editor: entries, replies, history, completion and colour.

use crate::session::{CONTROL_C, CONTROL_D, Session, UP};
use crate::{DIALECTS, home};

#[test]
fn a_dialogue_has_a_banner_replies_and_verdicts() {
    let home = home(&[]);
    let mut session = Session::start(home.path(), &[]);
    assert!(session.text().starts_with(concat!("huprolog ", env!("CARGO_PKG_VERSION"))));
    session.enter("member(X, [a, b, c]).").wait_at("X = a").press(";").wait_at("X = b").enter("");
    session.wait_at("?- member(X, [a, b, c]).\nX = a ;\nX = b\nyes\n?-");
    session.enter("write('Name? '), read(N).").wait_at("\nName?").enter("ada.");
    session.wait_at("Name? ada.\nN = ada\nyes\n?-").enter("atom(1).").wait_at("\nno\n?-");
    session.enter("write(open), abort.").wait_at("\nopen\nERROR 1: execution aborted.\n?-");
    assert!(session.press(CONTROL_D).finish().success());
}

#[test]
fn the_classic_dialect_has_its_own_layout() {
    let home = home(&[]);
    let mut session = Session::start(home.path(), &["--classic"]);
    session.enter("X = 1.").wait_at("\nX = 1").enter("").wait_at("\n\n?-X = 1.\nX = 1\n\nyes\n?-");
    session.enter("X = 'A',").enter("true.").wait_at("?-X = 'A',\ntrue.\nX = A").enter(";").wait_at("no\n?-");
}

#[test]
fn the_prompt_hook_stays_on_the_edited_line() {
    let home = home(&[(".prologrc", "prompt :- write('mine ?- ').")]);
    let mut session = Session::start(home.path(), &[]);
    session.press("rue,\x01t\x05").enter("").enter("true.").wait_at("\nmine ?- true,\n|  true.\nyes\nmine ?-");
}

#[test]
fn history_lasts_and_two_sessions_keep_each_others() {
    let home = home(&[]);
    let (mut one, mut other) = (Session::start(home.path(), &[]), Session::start(home.path(), &[]));
    one.enter("First = 1,").enter("true.").wait_at("\nFirst = 1\nyes\n?-");
    other.enter("atom(second).").wait_at("yes\n?-");
    one.enter("atom(third).").wait_at("yes\n?-").press(CONTROL_D).finish();
    other.signal(libc::SIGTERM).finish();

    let mut next = Session::start(home.path(), &[]);
    next.press(UP).wait_at("?- atom(third).").press(UP).wait_at("?- atom(second).");
    next.press(UP).wait_at("?- First = 1,\ntrue.").press(CONTROL_C).wait_at("\n?-");
    next.press("\x12seco").wait_for("atom(second).").enter("").wait_at("atom(second).\nyes\n?-");
}

#[test]
fn tab_completes_predicates_topics_and_files() {
    let home = home(&[("family.pl", "grandparent(a, b). grandchild(b, a)."), ("old notes/it's.txt", "noted.")]);
    let mut session = Session::start(home.path(), &[]);
    session.press("[fam\t").wait_at("?- [family").enter("].").wait_at("yes\n?-");
    session.press("consult(ol\t").wait_at("consult('old notes/").press("\t").wait_at(r"consult('old notes/it\'s.txt'");
    session.enter("), noted.").wait_at("noted.\nyes\n?-");
    session.press("gra\t").wait_at("?- grand").press("\t\t").wait_for("grandchild   grandparent");
    session.press("p\t").wait_at("?- grandparent").press("(_, _), atom_len\t").wait_at("atom_length");
    session.press(", help(scrip\t").wait_at("help(scripts");
}

#[test]
fn a_pasted_clause_of_several_lines_is_one_entry() {
    let home = home(&[]);
    let mut session = Session::start(home.path(), &[]);
    session.enter("[user].").wait_at("user>");
    session.press("\x1b[200~both(X) :-\r\tX = 'a. b',\r\tatom(X). % done.\rsecond.\x1b[201~").wait_at("second.");
    session.enter("").wait_at("second.\nuser>").press(UP).wait_at("second.").press(CONTROL_C).wait_at("\n?-");
    // Without brackets, a paste is the same as typing ahead.
    session.press("second,\r(both(X) ; fail).\r;\r").wait_at("X = 'a. b' ;\nno\n?-");
}

#[test]
fn control_c_drops_a_half_typed_query() {
    let home = home(&[(".prologrc", "interrupt :- write(hooked).")]);
    let mut session = Session::start(home.path(), &[]);
    session.enter("write(dropped),").press("write(").wait_at("\n|  write(").press(CONTROL_C).wait_at("write(\n?-");
    session.enter("write(kept).").wait_at("write(\n?- write(kept).\nkept\nyes\n?-");
    session.enter("repeat, X = 1.").wait_at("\nX = 1").press(CONTROL_C).wait_at("\nX = 1\n?-");
}

#[test]
fn colour_and_matching_brackets_follow_no_color() {
    for (no_color, is_coloured) in [("", true), ("1", false)] {
        let home = home(&[]);
        let mut session = Session::start_with(home.path(), &[], &[("NO_COLOR", no_color)]);
        session.enter("abort.").wait_at("aborted.\n?-").press("f(g(a))").wait_at("f(g(a))");
        let (row, _) = session.screen().cursor_position();
        let is_plain =
            |screen: &vt100::Screen, row, column| screen.cell(row, column).unwrap().fgcolor() == vt100::Color::Default;
        session.wait_until("the matching bracket", |screen| is_plain(screen, row, 4) != is_coloured);
        assert!(is_plain(session.screen(), row, 6));
        assert_eq!(is_plain(session.screen(), row - 1, 0), !is_coloured);
    }
}

#[test]
fn what_is_typed_has_colours_by_its_kind() {
    let home = home(&[]);
    for (option, _) in DIALECTS {
        let mut session = Session::start(home.path(), &[option]);
        session.press("f(X, 12, 'a', b) % c").wait_at("% c");
        let (row, _) = session.screen().cursor_position();
        let [variable, number, quoted, name, comment] =
            [5, 8, 13, 17, 22].map(|column| session.screen().cell(row, column).unwrap().fgcolor());
        assert_eq!(name, vt100::Color::Default);
        let colours = [variable, number, quoted, name, comment];
        assert!(colours.iter().all(|colour| colours.iter().filter(|&other| other == colour).count() == 1));
    }
}

#[test]
fn the_editor_gets_the_terminal_and_its_changes_are_loaded() {
    let editor = "printf 'line %s? ' \"$1\"; read word; echo \"pet($word).\" > \"$2\"";
    for (option, end) in DIALECTS {
        let home = home(&[("main.pl", "\npet(cat)."), ("editor", editor)]);
        let mut session = Session::start_with(home.path(), &[option, "main"], &[("VISUAL", "sh editor")]);
        session.enter("edit(pet/1), pet(X).").wait_at("line +2?").enter("horse");
        session.wait_at(&format!("\nX = horse{end}"));
    }
}
