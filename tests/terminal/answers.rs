//! Answers, and the keys that reply to them.

use crate::session::{CONTROL_C, Session, rows};
use crate::{DIALECTS, home};

const PROGRAM: &str = "
    p(a). p(b). p(c). p(d). p(e). p(f).
    w(written). n(named).
    slow :- write(started), nl, flush_output, repeat, exists_file(go), !.
    inner_cycle(g(Cycle)) :- Cycle = h(Cycle).
    long(N, List) :- numlist(1000, N, List).
    huge(Atom) :- long(400000, List), atomic_list_concat(List, Atom).
";

/// Runs `test` in each dialect and with each kind of line editing, with the text that ends an answer.
fn in_each(test: impl Fn(&mut Session, &str, &std::path::Path)) {
    for (option, end) in DIALECTS {
        for terminal in ["xterm", "dumb"] {
            let home = home(&[("main.pl", PROGRAM)]);
            test(&mut Session::start_with(home.path(), &[option, "main"], &[("TERM", terminal)]), end, home.path());
        }
    }
}

/// What follows an answer that is accepted while it has choices left.
fn accepted(end: &str) -> String {
    end.replacen('.', " .", 1)
}

#[test]
fn a_determinate_answer_ends_at_once() {
    in_each(|session, end, _| {
        session.enter("X is 2^100.").wait_at(&format!("\nX = 1267650600228229401496703205376{end}"));
        session.enter("?- Y = 'A b'.").wait_at(&format!("\nY = 'A b'{end}"));
        session.enter(";").wait_at("?- ;\n?-").enter("Z = 1.").wait_at(&format!("\nZ = 1{end}"));
    });
}

#[test]
fn one_key_replies() {
    in_each(|session, end, _| {
        session.enter("p(X).").wait_at("\nX = a").press(";").wait_at("\nX = b").press(" ").wait_at("\nX = c");
        session.press("\t").wait_at("\nX = d").press("n").wait_at("\nX = e").press(";");
        session.wait_at(&format!("\nX = a ;\nX = b ;\nX = c ;\nX = d ;\nX = e ;\nX = f{end}"));
        session.enter("p(Y).").wait_at("\nY = a").press("?").wait_at("the next query.\nY = a");
        session.press(".").wait_at(&format!("\nY = a{}", accepted(end)));
        session.enter("p(Z).").wait_at("\nZ = a").press("\r").wait_at(&format!("\nZ = a{}", accepted(end)));
    });
}

#[test]
fn a_query_is_never_taken_as_a_reply() {
    in_each(|session, end, home| {
        let followed = |query: &str| format!("\nX = a{} {query}", accepted(end));
        // Pasted along with the query, pasted at the answer, and typed there.
        session.press("p(X).\rn(N).\r").wait_at(&format!("\nN = named{end}"));
        assert!(session.text().contains(&followed("n(N).")), "{}", session.text());
        session.enter("p(X).").wait_at("?- p(X).\nX = a").press("w(W).\r").wait_at(&format!("\nW = written{end}"));
        session.enter("p(X).").wait_at("?- p(X).\nX = a").press("V").wait_at(&followed("V"));
        session.enter(" = 1.").wait_at(&format!("\nV = 1{end}"));
        // Typed while the query runs.
        session.enter("slow, p(X).").wait_at("\nstarted\n").press("n").wait_at("\nstarted\nn");
        std::fs::write(home.join("go"), "").unwrap();
        session.wait_at(&format!("{} n", accepted(end))).enter("(M).").wait_at(&format!("\nM = named{end}"));
        session.press("p(X).\r;;").wait_at("X = b ;\nX = c");
    });
}

#[test]
fn long_answers_are_shortened_and_w_shows_them_whole() {
    in_each(|session, end, _| {
        session.enter("long(1000000, L).").wait_at(&format!("...]{end}"));
        assert!(session.text().contains("L = [1000, 1001, "));
        session.enter("long(1100, L) ; fail.").wait_at("...]").press("w").wait_at(" 1100]").press("\r").wait_at("?-");
        session.enter("huge(A).").wait_at(&format!("...{}", end.replacen('.', " .", 1)));
    });
}

#[test]
fn cyclic_terms_are_shown() {
    in_each(|session, end, _| {
        session.enter("X = f(X).").wait_at(&format!("\nX = f(X){end}"));
        session.enter("inner_cycle(Y).").wait_for("\nY = g(_S1)").wait_at(&format!("_S1 = h(_S1){end}"));
    });
}

#[test]
fn control_c_ends_the_printing() {
    for (option, _) in DIALECTS {
        let home = home(&[("main.pl", PROGRAM)]);
        for query in ["huge(A) ; fail.", "huge(A), write(A), fail."] {
            let mut session = Session::start(home.path(), &[option, "main"]);
            session.enter(query);
            if query.contains(';') {
                session.wait_at("...").press("w");
            }
            // One block of output is more than a screen, so any given number may scroll past unseen.
            let is_all_digits = |row: &String| row.len() == 80 && row.bytes().all(|byte| byte.is_ascii_digit());
            session.wait_until("a screen of digits", |screen| rows(screen)[..20].iter().all(is_all_digits));
            session.press(CONTROL_C).wait_for_editor().wait_at("?-");
            assert!(!session.text().contains("399999400000"), "{}", session.text());
        }
    }
}

#[test]
fn further_lines_have_a_prompt() {
    in_each(|session, end, _| {
        session.enter("X = f(").wait_at("?- X = f(\n|").enter("1)").wait_at("\n|  1)\n|").enter(".");
        session.wait_at(&format!("\nX = f(1){end}")).enter("").wait_at(&format!("{end}\n?-"));
    });
}
