//! The example programs that talk to a person. `examples/README.md` holds the tests of the others.

use std::path::Path;

use crate::home;
use crate::session::Session;

fn launch(home: &tempfile::TempDir, example: &str) -> Session {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(example);
    Session::launch(home.path(), &["-g", "main", path.to_str().unwrap()], &[])
}

#[test]
fn the_expert_explains_its_questions_and_asks_each_only_once() {
    let home = home(&[]);
    let mut session = launch(&home, "expert.pl");
    session.wait_at("limp?").enter("yes").wait_at("yellow?").enter("why");
    session.wait_at(
        "why\n  to find out whether its roots are rotting\n  to find out whether it gets too much water\n\
         Are they turning yellow?",
    );
    session.enter("perhaps").wait_at("Please answer yes, no or why.\nAre they turning yellow?");
    session.enter("no").wait_at("no\nIs the soil dry?").enter("yes");
    session.wait_for("I think it gets too little water.");
    assert!(session.finish().success());
}

#[test]
fn noughts_and_crosses_ignores_a_taken_square_and_wins_against_a_blunder() {
    let home = home(&[]);
    let mut session = launch(&home, "noughts.pl");
    session.wait_for("7 | 8 | 9").press("1").wait_for("4 | o | 6");
    session.press("59").wait_for("x | o | 3");
    assert!(!session.text().contains("You take 5."));
    session.press("3").wait_for("── Game over ──").wait_for("I win.").wait_for("7 | o | x");
    assert!(session.press(" ").finish().success());
}

#[test]
fn noughts_and_crosses_can_be_left_at_any_time() {
    let home = home(&[]);
    assert!(launch(&home, "noughts.pl").wait_for("7 | 8 | 9").press("q").finish().success());
}
