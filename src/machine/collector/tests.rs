//! What a collection leaves behind, looked at from inside a running program.

use crate::builtins::TABLES;
use crate::dialect;
use crate::engine::run;
use crate::machine::{Builtin, Machine, Next, Settings, Step, Stop, Tier, control};
use crate::stream::Streams;
use crate::term::Term;
use crate::{Engine, builtins};

/// `inspect(-Cells)`: collects, checks the invariants, and gives the size of the heap.
fn inspect(machine: &mut Machine, [_]: [Term; 1]) -> Next {
    machine.collect_garbage(1, true);
    let store = &machine.store;
    let mut newer = store.mark();
    assert_eq!(store.boundary(), machine.choice.mark().heap);
    for mark in machine.choice.and_older().map(|choice| choice.mark()) {
        assert!(mark.heap <= newer.heap && mark.trail <= newer.trail, "choice points divide the heap in order");
        for entry in mark.trail.cells(newer.trail.above(mark.trail)) {
            assert!((store.heap().start()..mark.heap).contains(&entry.address()), "a needless entry is on the trail");
            assert_ne!(entry.address().get(), entry, "a cell on the trail is bound");
        }
        newer = mark;
    }
    let size = Term::count(machine.cells_in_use()[0]);
    Ok(machine.unify(machine.registers.get(), size).into())
}

const PROGRAM: &str = "
    assertz((chain(0, _) :- inspect(Cells), Cells < 100)),
    assertz((chain(N, _) :- N > 0, M is N - 1, chain(M, f(M, _)))),
    assertz((choices(0, _) :- inspect(_))),
    assertz((choices(N, [X|Xs]) :- N > 0, (X = f(N, _) ; X = g), length(_, 5), M is N - 1, choices(M, Xs)))";

fn holds_in_each_tier(goal: &str) {
    const INSPECT: &[Builtin] = &[control!("inspect", inspect)];
    for tier in [Tier::Interpret, Tier::Compile] {
        let settings = Settings { tier, ..Settings::default() };
        let mut machine =
            Machine::new(settings, Streams::new(&dialect::DEFAULT, None), &[TABLES, &[INSPECT]].concat()).unwrap();
        for text in [PROGRAM, goal] {
            let Ok(goal) = builtins::reading::read_text(&mut machine, text) else { panic!("{text}") };
            let (_, step): (_, Step) = machine.open_query(goal, Term::NIL);
            assert!(matches!(run(&mut machine, step), Stop::Succeeded), "{text} under {tier:?}");
            machine.close_query();
        }
    }
}

#[test]
fn a_molecule_does_not_keep_the_frames_before_its_own() {
    holds_in_each_tier("chain(5000, start)");
}

#[test]
fn backtracking_undoes_bindings_after_their_cells_have_moved() {
    holds_in_each_tier("length(_, 50), length(L, 4), findall(L, choices(4, L), All), sort(All, Set), length(Set, 16)");
}

#[test]
fn variables_keep_their_order() {
    holds_in_each_tier("length(_, 50), length(L, 50), msort(L, Before), inspect(_), msort(L, After), Before == After");
}

#[test]
fn a_census_frees_what_was_removed_and_keeps_the_rest() {
    // Under another tier the library would grow hot, and its code would count too.
    let mut engine = Engine::builder().tier(Tier::Interpret).build().unwrap();
    let mut sizes_after = |goal: &str| {
        assert_eq!(engine.run(goal), Ok(true));
        let machine = engine.machine();
        machine.collect_garbage(0, true);
        (machine.database.bytes(), machine.database.statistics().ground_terms, machine.store.atoms.iter().count())
    };
    let fill = "forall(between(1, 50, N), (atom_concat(name, N, A), assertz((row(f(A), X) :- X > N)))), compile(row/2)";
    sizes_after(fill);
    let empty = sizes_after("retractall(row(_, _))");
    let full = sizes_after(fill);
    assert_eq!((full.1, full.2), (empty.1 + 50, empty.2 + 51), "fifty terms, with their names and `f`");
    assert_eq!(sizes_after("retractall(row(_, _))"), empty);
}
