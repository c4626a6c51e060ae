//! What each tier promises about memory, and when code is compiled.

#[path = "support/tiers.rs"]
mod tiers;

use huprolog::Engine;
use tiers::{TIERS, in_tier};

fn engine(tier: &str, program: &str) -> Engine {
    let mut engine = in_tier(Engine::builder(), tier).build().unwrap();
    engine.consult_text(program).unwrap();
    engine
}

fn integer(engine: &mut Engine, goal: &str) -> i64 {
    engine.query(goal).unwrap().next().expect("a solution").unwrap()["Result"].as_integer().unwrap()
}

#[test]
fn a_long_loop_that_builds_and_drops_terms_needs_little_memory() {
    const PROGRAM: &str = "
        loop(0, state(Last, _), Last) :- !.
        loop(N, state(_, _), Last) :- M is N - 1, loop(M, state(N, [M, f(N, _)]), Last).";
    for tier in TIERS {
        let mut engine = in_tier(Engine::builder(), tier).stack_limit(32 << 20).build().unwrap();
        engine.consult_text(PROGRAM).unwrap();
        assert_eq!(integer(&mut engine, "loop(20000000, state(0, []), Result)"), 1, "{tier:?}");
    }
}

#[test]
fn a_recursion_a_million_deep_fits_into_the_default_limit() {
    const PROGRAM: &str = "
        sum(0, 0).
        sum(N, Sum) :- N > 0, M is N - 1, sum(M, Rest), Sum is Rest + N.";
    for tier in TIERS {
        assert_eq!(integer(&mut engine(tier, PROGRAM), "sum(1000000, Result)"), 500_000_500_000, "{tier:?}");
    }
}

#[test]
fn the_interpreter_binds_a_term_of_a_clause_in_constant_heap() {
    let bytes_to_bind = |length: usize| {
        let list = vec!["f(X)"; length].join(", ");
        let program = format!(
            "term(X, [{list}]).
             cost(Bytes) :-
                statistics(globalused, Before), term(a, List), statistics(globalused, After),
                length(List, {length}), last(List, f(Element)), Element == a, Bytes is After - Before."
        );
        integer(&mut engine("interpret", &program), "cost(Result)")
    };
    assert_eq!(bytes_to_bind(50_000), bytes_to_bind(2));
    assert!(bytes_to_bind(50_000) < 100);
}

#[test]
fn a_hot_loop_is_compiled_while_it_runs() {
    const PROGRAM: &str = "
        rounds(N, N) :- (N =:= 5000 ; predicate_property(rounds(_, _), compiled)), !.
        rounds(N, Rounds) :- M is N + 1, rounds(M, Rounds).";
    let [interpret, auto, compile, native] = TIERS.map(|tier| integer(&mut engine(tier, PROGRAM), "rounds(0, Result)"));
    assert_eq!((interpret, compile, native), (5000, 0, 0));
    assert!((1..5000).contains(&auto), "compiled after {auto} rounds");
}

/// Such a predicate is called once, and does all its work on backtracking.
#[test]
fn a_generator_that_computes_is_compiled_at_its_first_call() {
    const PROGRAM: &str = "
        square(Y) :- between(1, 9, X), Y is X * X.
        first_square(Y) :- between(1, 9, X), Y is X * X, !.
        is_compiled(Goal, Answer) :- Goal, !, (predicate_property(Goal, compiled) -> Answer = 1 ; Answer = 0).";
    assert_eq!(integer(&mut engine("auto", PROGRAM), "is_compiled(square(_), Result)"), 1);
    assert_eq!(integer(&mut engine("auto", PROGRAM), "is_compiled(first_square(_), Result)"), 0);
}
