//! The top level of the modern dialect.

use crate::home;
use crate::session::{CONTROL_C, Session};

#[test]
fn answers_are_quoted_and_a_determinate_one_ends_at_once() {
    let home = home(&[("main.pl", "pet(\"Rex\"). pet('Miss T').")]);
    let mut session = Session::start(home.path(), &["--modern", "main"]);
    session.enter("X is 6 / 2.").wait_at("\nX = 3.\n\n?-");
    session.enter("pet(X).").wait_at("\nX = \"Rex\"").press(";").wait_at("X = \"Rex\" ;\nX = 'Miss T'.\n\n?-");
    session.enter("pet(X).").wait_at("?- pet(X).\nX = \"Rex\"").press("\r").wait_at("X = \"Rex\" .\n\n?-");
    session.enter("pet(tom).").wait_at("\nfalse.\n\n?-");
}

#[test]
fn control_c_ends_a_query_and_the_start_up_file_is_init_pl() {
    let files = [(".config/huprolog/init.pl", "spin :- writeln(started), repeat, fail."), (".prologrc", "old.")];
    let home = home(&files);
    let mut session = Session::start(home.path(), &["--modern"]);
    session.enter("spin.").wait_at("\nstarted\n").press(CONTROL_C).wait_for("interrupted");
    session.wait_for_editor().enter("current_predicate(old/0).").wait_at("\nfalse.\n\n?-");
}
