//! Keys while a query runs: Ctrl-C, the tracer and the help; and the terminal afterwards.

use crate::session::{CONTROL_C, Session};
use crate::{DIALECTS, home};

const PROGRAM: &str = "
    started :- write(started), nl, flush_output.
    spin(N) :- M is N + 1, spin(M).
    count :- between(1, 1000000000000, N), N < 0.
    p(1). p(2).
    q(X) :- p(X), X > 1.
";

#[test]
fn control_c_ends_any_running_query() {
    let home = home(&[("main.pl", PROGRAM)]);
    let mut session = Session::start(home.path(), &["--tier=native", "main"]);
    for goal in ["spin(0)", "repeat, fail", "catch(spin(0), _, true)", "count"] {
        session.enter(&format!("started, {goal}.")).wait_at("\nstarted\n").press(CONTROL_C);
        session.wait_at("started\n^C\nERROR 1: execution aborted.\n    interrupted\n?-");
    }
    session
        .enter("write(ready), read(_).")
        .wait_at("\nready")
        .wait_for_editor()
        .press(CONTROL_C)
        .wait_at("interrupted\n?-");
    session.enter("q(2).").wait_at("yes\n?-");
}

#[test]
fn control_c_leaves_no_incomplete_table() {
    let program = "
        :- table step/1.
        :- dynamic stuck/0.
        stuck.
        step(0).
        step(N) :- step(M), M < 3, ( M = 2, stuck -> started, repeat, fail ; N is M + 1 ).
    ";
    let home = home(&[("main.pl", PROGRAM), ("long.pl", program)]);
    let mut session = Session::start(home.path(), &["main", "long"]);
    session.enter("step(_).").wait_at("\nstarted\n").press(CONTROL_C);
    session.wait_at("started\n^C\nERROR 1: execution aborted.\n    interrupted\n?-");
    session.enter("retract(stuck), \\+ \\+ findall(N, step(N), [0, 1, 2, 3]), write(whole), nl, fail.");
    session.wait_at("whole\nno\n?-");
}

#[test]
fn control_c_ends_a_propagation_and_a_search() {
    let program = "
        :- use_module(library(clpfd)).
        creep :- X in 0..1000000000000000, X #> Y, Y #> X.
        pigeons :- length(Holes, 30), Holes ins 1..29, all_different(Holes), label(Holes).
        odd :- X in 0..1000000000000000, X /\\ 1 #= 2, labeling([enum], [X]).
    ";
    let home = home(&[("main.pl", PROGRAM), ("long.pl", program)]);
    let mut session = Session::start(home.path(), &["main", "long"]);
    for goal in ["creep", "pigeons", "odd"] {
        session.enter(&format!("started, {goal}.")).wait_at("\nstarted\n").press(CONTROL_C);
        session.wait_at("started\n^C\nERROR 1: execution aborted.\n    interrupted\n?-");
    }
    session.enter("3 #= 1 + 2.").wait_at("yes\n?-");
}

#[test]
fn control_c_calls_the_hook_and_the_query_goes_on() {
    let program = "interrupt :- assert(stop). wait :- repeat, clause(stop, true), !.";
    let home = home(&[("main.pl", PROGRAM), ("hook.pl", program)]);
    let mut session = Session::start(home.path(), &["main", "hook"]);
    session.enter("started, wait, write(resumed).").wait_at("\nstarted\n").press(CONTROL_C).wait_at("resumed\nyes\n?-");
}

#[test]
fn one_key_answers_the_tracer() {
    let home = home(&[("main.pl", PROGRAM)]);
    let mut session = Session::start(home.path(), &["main"]);
    session.enter("trace, q(2).").wait_at("(1) CALL: q(2) [sanft?]").press("\r").wait_at("(2) CALL: p(2) [sanft?]");
    session.press("f").wait_at("(2) FAIL: p(2)\n(1) FAIL: q(2)\nno\n?-");
    session.enter("trace, q(2).").wait_at("(1) CALL: q(2) [sanft?]").press("s");
    session.wait_at("(1) CALL: q(2) [sanft?]\n(1) EXIT: q(2)\nyes\n?-");
    session.enter("trace, q(1).").wait_at("q(1) [sanft?]").press("?").wait_for("skip").wait_at("q(1) [sanft?]");
    session.press("a").wait_at("ERROR 1: execution aborted.\n?-");
    session.enter("trace, q(2).").wait_at("q(2) [sanft?]").press("n").wait_at("q(2) [sanft?]\nyes\n?-");
}

#[test]
fn r_starts_a_call_again() {
    let home = home(&[("main.pl", PROGRAM)]);
    for (option, _) in DIALECTS {
        let mut session = Session::start(home.path(), &[option, "main"]);
        session.enter("leash(all), trace, p(1).").wait_at("CALL: p(1) [sanft?]").press("?").wait_for("r  retry");
        session.wait_at("[sanft?]").press("\r").wait_at("EXIT: p(1) [sanft?]").press("r");
        session.wait_at("(1) EXIT: p(1) [sanft?]\n(1) CALL: p(1) [sanft?]").press("n").wait_at("?-");
    }
}

#[test]
fn control_c_ends_a_profile_with_its_table() {
    let home = home(&[("main.pl", PROGRAM)]);
    for (option, _) in DIALECTS {
        let mut session = Session::start(home.path(), &[option, "main"]);
        session.enter("profile((started, spin(0))).").wait_at("\nstarted\n").press(CONTROL_C);
        session.wait_for(" samples\n").wait_at("interrupted\n?-");
    }
}

#[test]
fn the_terminal_is_put_back_however_the_process_ends() {
    let home = home(&[("main.pl", PROGRAM)]);
    let start = || Session::start(home.path(), &["main"]);
    assert!(!start().press("half").wait_at("half").signal(libc::SIGHUP).finish().success());
    assert!(!start().enter("trace, p(_).").wait_at("[sanft?]").signal(libc::SIGTERM).finish().success());
    assert!(!start().enter("windows.").wait_for(" HU-Prolog ").wait_at("?-").signal(libc::SIGTERM).finish().success());
    assert_eq!(start().enter("windows, write(inside), nl, exit(3).").finish().exit_code(), 3);
}

/// The test runs itself on a terminal, as a program that embeds an engine and panics behind its windows.
#[test]
fn a_panic_puts_the_terminal_back_before_its_message() {
    if std::env::var_os("IS_ON_TERMINAL").is_some() {
        let mut engine = huprolog::Engine::builder()
            .protect_terminal()
            .predicate("crash", 0, |_| panic!("last words"))
            .build()
            .unwrap();
        engine.consult_text(include_str!("../../prologrc")).unwrap();
        engine.run("windows, write(ready), wget0(_), crash").unwrap();
        return;
    }
    let (program, home) = (std::env::current_exe().unwrap(), home(&[]));
    let arguments = ["a_panic_puts_the_terminal_back", "--nocapture"];
    let mut session = Session::launch_program(&program, home.path(), &arguments, &[("IS_ON_TERMINAL", "1")]);
    assert!(session.wait_for("ready").screen().alternate_screen());
    assert!(!session.press("x").finish().success());
    assert!(session.text().contains("last words"), "{}", session.text());
}

/// The test runs itself on a terminal, as a program that embeds an engine and lets it open windows and read a key.
#[test]
fn an_engine_that_was_not_asked_to_installs_no_handlers() {
    if std::env::var_os("IS_ON_TERMINAL").is_some() {
        let handler = |signal| {
            // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only reports.
            unsafe {
                let mut action: libc::sigaction = std::mem::zeroed();
                libc::sigaction(signal, std::ptr::null(), &mut action);
                action.sa_sigaction
            }
        };
        let before: Vec<usize> = (1..32).map(handler).collect();
        let mut engine = huprolog::Engine::new().unwrap();
        engine.consult_text(include_str!("../../prologrc")).unwrap();
        assert_eq!(engine.run("windows, write(ready), wget0(_)"), Ok(true));
        assert_eq!((1..32).map(handler).collect::<Vec<_>>(), before);
        return;
    }
    let (program, home) = (std::env::current_exe().unwrap(), home(&[]));
    let arguments = ["an_engine_that_was_not_asked_to", "--nocapture"];
    let mut session = Session::launch_program(&program, home.path(), &arguments, &[("IS_ON_TERMINAL", "1")]);
    assert!(session.wait_for("ready").press("x").finish().success(), "{}", session.text());
}

#[test]
fn any_number_of_resizes_during_a_query_leaves_it_running() {
    let home = home(&[("main.pl", PROGRAM)]);
    let mut session = Session::start(home.path(), &["main"]);
    session.enter("started, spin(0).").wait_at("\nstarted\n");
    for _ in 0..1000 {
        session.signal(libc::SIGWINCH);
        // Signals of one kind that wait together are delivered as one.
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    session.press(CONTROL_C).wait_at("interrupted\n?-").enter("q(2).").wait_at("yes\n?-");
}
