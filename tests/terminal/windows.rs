//! Windows on a real screen.

use crate::session::{CONTROL_C, CONTROL_D, Session, rows};
use crate::{DIALECTS, home};

const PROGRAM: &str = "
    show(Name, X, Y, Attributes) :- assign(Name, window(X, Y, 12, 3, Name, Attributes)), tell(Name).
    key :- flush_output, wget0(_).
    overlap :-
        show(back, 41, 11, []), write('aaaaaaaaaaaabbbbbbbbbbbbcccccc'),
        show(front, 47, 13, []), write(top), key,
        tell(back), key,
        tell(front), close(front), key,
        close(back).
    count(Last) :- forall(between(1, Last, N), (write(line(N)), nl)).
";

fn start(home: &tempfile::TempDir) -> Session {
    std::fs::write(home.path().join("main.pl"), PROGRAM).unwrap();
    Session::start(home.path(), &["main"])
}

/// Waits until the screen shows `picture` from column 40 and row 10 on.
#[track_caller]
fn wait_for_picture(session: &mut Session, picture: &[&str]) {
    session.wait_until(&picture.join("\n"), |screen| {
        screen.rows(39, 20).skip(9).zip(picture).all(|(row, expected)| row.trim_end() == *expected)
    });
}

#[test]
fn windows_overlap_and_closing_one_restores_what_it_covered() {
    let home = home(&[]);
    let mut session = start(&home);
    session.enter("overlap.");
    let covered =
        ["┌────back────┐", "│aaaaaaaaaaaa│", "│bbbbb┌───front────┐", "│ccccc│top         │", "└─────│            │"];
    wait_for_picture(&mut session, &covered);
    let raised =
        ["┌────back────┐", "│aaaaaaaaaaaa│", "│bbbbbbbbbbbb│t────┐", "│cccccc      │     │", "└────────────┘     │"];
    wait_for_picture(session.press(" "), &raised);
    let alone = ["┌────back────┐", "│aaaaaaaaaaaa│", "│bbbbbbbbbbbb│", "│cccccc      │", "└────────────┘", "", ""];
    wait_for_picture(session.press(" "), &alone);
    session.press(" ").wait_at("?- overlap.\nyes\n?-");
    assert!(!session.screen().alternate_screen());
}

#[test]
fn input_is_echoed_and_edited_in_its_window() {
    let home = home(&[]);
    let mut session = start(&home);
    session.enter("show(ask, 41, 11, []), write('Who? '), see(ask), read(Who), close(ask).").wait_at("│Who?");
    session.press("adx\x7fa.").wait_for("│Who? ada.   │").enter("").wait_for("\nWho = ada");
}

#[test]
fn a_full_page_waits_for_a_key() {
    let home = home(&[]);
    let mut session = start(&home);
    session.enter("show(page, 41, 11, [paging]), count(5), key, close(page).").wait_for(" more ");
    assert!(session.text().contains("│line(1) ") && !session.text().contains("line(4)"));
    session.press(" ").wait_for("│line(5) ");
    session.press(" ").wait_at("yes\n?-");
}

#[test]
fn a_resize_draws_the_windows_again() {
    let home = home(&[]);
    let mut session = start(&home);
    session.enter("show(box, 41, 11, []), write(contents), key, close(box).").wait_for("│contents    │");
    // The emulator forgets what a narrow screen cuts off, and only a redraw puts the rest back.
    session.resize(24, 44);
    session.resize(30, 100);
    session.wait_for("│contents    │").press(" ").wait_at("yes\n?-");
}

#[test]
fn the_standard_layout_gives_each_stream_its_window() {
    let home = home(&[]);
    let mut session = start(&home);
    let row_of = |session: &Session, text: &str| rows(session.screen()).iter().position(|row| row.contains(text));
    session.enter("windows.").wait_for("─ HU-Prolog ─").wait_at("yes\n?-");
    session.enter("member(X, [a, b]).").wait_at("\nX = a").press(";");
    session
        .wait_at("X = a ;\nX = b\nyes\n?-")
        .enter("missing.")
        .wait_for("unknown relation missing/0")
        .wait_at("no\n?-");
    assert_eq!(row_of(&session, "─ Warnings ─"), Some(16));
    session.enter("trace, atom(a), notrace.").wait_at("atom(a) [sanft?]");
    assert_eq!(row_of(&session, "─ Trace ─"), Some(15));
    session.press("\r").wait_at("yes\n?-").press("half").wait_at("?- half").press(CONTROL_C).wait_at("\n?-");
    session.enter("help(halt/0).").wait_for("─ Help ─").wait_for("q quit:").press("q").wait_at("yes\n?-");
    session.enter("abort.").wait_for("─ Error ─").wait_for("│ERROR 1: execution aborted.");
    assert!(session.press(CONTROL_D).finish().success());
}

#[test]
fn the_standard_layout_fits_the_screen() {
    let home = home(&[]);
    for (height, width) in [(50, 132), (14, 40)] {
        let mut session = start(&home);
        session.resize(height, width);
        session.enter("windows, open(stderr), open(stdhelp), open(stdwarn), tell(stdwin), open(stdtrace).");
        session.wait_for("─ Trace ─").wait_at("yes\n?-");
        let rule = "─".repeat(width.into());
        session.wait_until("a frame along the bottom", |screen| rows(screen).last() == Some(&rule));
    }
}

#[test]
fn an_error_leaves_the_warnings_in_sight_and_goes_at_the_next_key() {
    let home = home(&[]);
    for (height, width) in [(24, 80), (50, 132), (20, 60)] {
        let mut session = start(&home);
        session.resize(height, width);
        session.enter("windows.").wait_for("─ HU-Prolog ─").wait_at("yes\n?-");
        session.enter("missing ; abort.").wait_for("│ERROR 1: execution aborted.").wait_at("?-");
        assert!(session.text().contains("─ Warnings ─") && session.text().contains("unknown relation missing/0"));
        session.press("next").wait_at("?- next");
        assert_eq!(session.text().matches('└').count(), 1, "only the warnings have corners\n{}", session.text());
    }
}

#[test]
fn a_window_that_does_not_fit_says_so_first() {
    let home = home(&[]);
    for (option, _) in DIALECTS {
        let mut session = Session::start(home.path(), &[option]);
        session.enter("assign(wide, window(1, 1, 81, 5, t, [])), tell(wide).").wait_for("on the screen of 80 x 24");
        let text = session.text();
        let error = text.lines().find(|line| line.starts_with("ERROR")).unwrap();
        assert!(error.contains(": the window does not fit the screen") && !text.contains("many files"), "{text}");
    }
}

#[test]
fn a_layout_for_a_larger_screen_is_cut_down() {
    let layout = ":- window,
        assign(stdtrace, window(1, 17, 80, 7, ' Trace ', [])),
        assign(stdwin, window(1, 2, 80, 14, ' Top ', [])),
        assign(stdin, stdwin), assign(stdout, stdwin).";
    let home = home(&[("layout.pl", layout)]);
    for (option, end) in DIALECTS {
        let mut session = Session::launch_sized(home.path(), &[option, "-s", "layout.pl"], (20, 70));
        session.wait_for("─ Top ─").wait_at("?-").enter("X = 1.").wait_at(&format!("?- X = 1.\nX = 1{end}"));
        session.enter("trace, atom(a).").wait_for("─ Trace ─").wait_at("[sanft?]");
        assert!(!session.text().contains("ERROR"));
    }
}

#[test]
fn the_standard_layout_has_room_for_a_warning_on_a_tiny_screen() {
    let home = home(&[("slip.pl", "p(Lone).")]);
    for (option, _) in DIALECTS {
        let mut session = Session::launch_sized(home.path(), &[option], (8, 30));
        session.wait_at("?-").enter("windows.").wait_for("─ HU-Prolog ─").wait_at("?-");
        session.enter("[slip].").wait_for("─ Warnings ─").wait_for("Lone used only once");
        assert!(!session.text().contains("ERROR"));
    }
}

#[test]
fn the_standard_layout_grows_with_the_screen() {
    let home = home(&[]);
    for (option, end) in DIALECTS {
        let mut session = Session::start(home.path(), &[option]);
        session.enter("windows, open(stdtrace), X = 1.").wait_for("─ Trace ─").wait_at(&format!("X = 1{end}"));
        session.press("Y = f(").wait_at("?- Y = f(").resize(40, 120);
        let rule = "─".repeat(120);
        session.wait_until("a frame along the bottom", |screen| rows(screen).last() == Some(&rule));
        let long = "a".repeat(100);
        session.enter(&format!("{long},")).wait_at("\n|").enter("b).").wait_for(&format!("\nY = f({long}, b)"));
        assert!(session.text().contains("X = 1"));
        assert_eq!(rows(session.screen())[25], rule, "the frame between the two windows");
    }
}

#[test]
fn control_z_suspends_the_windows_and_fg_brings_them_back() {
    let home = home(&[]);
    for (option, end) in DIALECTS {
        let mut session = Session::launch_program("/bin/sh".as_ref(), home.path(), &["-i"], &[("PS1", "shell>")]);
        session.wait_at("shell>").enter(&format!("'{}' {option}", env!("CARGO_BIN_EXE_prolog"))).wait_at("?-");
        session.enter("windows.").wait_for("─ HU-Prolog ─").wait_at("?-").press("X = ").wait_at("?- X =");
        assert!(!session.press("\x1a").wait_at("shell>").screen().alternate_screen());
        session.enter("echo typed").wait_at("shell>echo typed\ntyped\nshell>");
        session.enter("fg").wait_for("─ HU-Prolog ─").wait_at("?- X =").enter("1.").wait_at(&format!("X = 1{end}"));
        session.enter("write(busy), repeat, fail.").wait_at("\nbusy").press("\x1a").wait_at("shell>").enter("fg");
        session.wait_until("the windows' screen", vt100::Screen::alternate_screen);
        session.press(CONTROL_C).wait_for("interrupted").wait_for("─ HU-Prolog ─");
    }
}
