//! When code is partial. Programs cannot tell, so this looks at the code itself.

use super::Compiled;
use crate::Engine;
use crate::term::Functor;

const PROGRAM: &str = "
    join([], List, List).
    join([X|Xs], List, [X|Ys]) :- join(Xs, List, Ys).
    forwards(N) :- numlist(1, N, List), join(List, [], List).
    backwards(N) :- numlist(1, N, List), join(_, [N], List), !.
    walk([], _).
    walk([_|Xs], Limit) :- walk(Xs, Limit).
    walk(all, Limit) :- between(1, Limit, X), X < 0.";

/// Whether the code of `name/arity` is partial after each of these goals.
fn partial_after<const N: usize>(name: &str, arity: usize, goals: [&str; N]) -> [bool; N] {
    let mut engine = Engine::builder().build().unwrap();
    engine.consult_text(PROGRAM).unwrap();
    goals.map(|goal| {
        engine.query(goal).unwrap().next().expect("a solution").unwrap();
        let machine = engine.machine();
        let functor = Functor::new(machine.store.atoms.intern(name), arity);
        Compiled::of(&*machine.database.predicate(functor).code().expect("it is hot")).partial_for.is_some()
    })
}

#[test]
fn another_mode_gets_code_once_it_is_hot_too() {
    let goals = ["forwards(1000)", "backwards(3)", "forwards(1000)", "backwards(1000)", "forwards(1000)"];
    assert_eq!(partial_after("join", 3, goals), [true, true, true, false, false]);
}

#[test]
fn code_that_is_asked_for_is_whole() {
    assert_eq!(partial_after("join", 3, ["forwards(1000)", "compile(join/3)"]), [true, false]);
}

#[test]
fn the_code_of_a_predicate_with_a_loop_is_whole() {
    assert_eq!(partial_after("walk", 2, ["numlist(1, 1000, List), walk(List, 1)"]), [false]);
}
