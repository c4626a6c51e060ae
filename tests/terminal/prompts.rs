//! What a program asks of the person at the terminal: lines after a prompt, single keys, and the size of the screen.

use crate::home;
use crate::session::{CONTROL_C, CONTROL_D, Session};

const PROGRAM: &str = "
    lines :- prompt(_, 'more> '), prompt1('first> '), line, line, line.
    line :- read_line_to_codes(user_input, Codes), format('got ~s~n', [Codes]).
    keys :- repeat, write('key? '), get_single_char(Code), write(Code), nl, Code =:= -1, !.
";

#[test]
fn a_prompt_stands_before_each_line_until_the_query_ends() {
    let home = home(&[("main.pl", PROGRAM)]);
    // The line editor does not run on a dumb terminal.
    for terminal in ["xterm", "dumb"] {
        let mut session = Session::start_with(home.path(), &["main"], &[("TERM", terminal)]);
        session.enter("lines.").wait_at("\nfirst>").enter("a").wait_at("\nfirst> a\ngot a\nmore>");
        session.enter("b").wait_at("\nmore> b\ngot b\nmore>").enter("c").wait_at("\ngot c\nyes\n?-");
        session.enter("write(name), nl, line.").wait_at("\nname\n").enter("d").wait_at("\nname\nd\ngot d\nyes\n?-");
    }
}

#[test]
fn a_script_shows_its_prompts() {
    let home = home(&[("main.pl", PROGRAM)]);
    let mut session = Session::launch(home.path(), &["--modern", "-g", "lines", "main.pl"], &[]);
    session.wait_at("first>").enter("a").wait_at("got a\nmore>").enter("b").wait_at("got b\nmore>").enter("c");
    assert!(session.finish().success());
}

#[test]
fn a_single_key_needs_no_enter_and_is_not_shown() {
    let home = home(&[("main.pl", PROGRAM)]);
    let mut session = Session::start(home.path(), &["main"]);
    session.enter("keys.").wait_at("\nkey?").press("y").wait_at("\nkey? 121\nkey?");
    session.press("ä").wait_at("\nkey? 228\nkey?").press("\r").wait_at("\nkey? 13\nkey?");
    session.press(CONTROL_D).wait_at("\nkey? -1\nyes\n?-");
    session.enter("keys.").wait_at("keys.\nkey?").press(CONTROL_C).wait_for("interrupted");
}

#[test]
fn the_size_follows_the_terminal() {
    let home = home(&[]);
    let mut session = Session::start(home.path(), &["--modern"]);
    session.enter("tty_size(Rows, Columns).").wait_at("\nRows = 24,\nColumns = 80.\n\n?-");
    session.wait_for_editor().resize(30, 100);
    session.enter("tty_size(Rows, Columns).").wait_for("\nRows = 30,\nColumns = 100.\n");
}
