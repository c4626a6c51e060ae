//! What a collection leaves behind, looked at from inside a running program.

use crate::builtins::TABLES;
use crate::dialect;
use crate::engine::run;
use crate::machine::{Builtin, Machine, Next, Settings, Step, Stop, Tier, control};
use crate::stream::Streams;
use crate::term::{Term, TrailEntry};
use crate::{Engine, builtins};

/// `inspect(-Cells)`: collects, checks the invariants, and gives the size of the heap.
fn inspect(machine: &mut Machine, [_]: [Term; 1]) -> Next {
    machine.collect_garbage(machine.running_builtin().unwrap(), true);
    let store = &machine.store;
    let mut newer = store.mark();
    assert_eq!(store.boundary(), machine.choice.mark().heap);
    for mark in machine.choice.and_older().map(|choice| choice.mark()) {
        assert!(mark.heap <= newer.heap && mark.trail <= newer.trail, "choice points divide the heap in order");
        for TrailEntry { cell, .. } in TrailEntry::between(mark.trail, newer.trail) {
            assert!((store.bottom()..mark.heap).contains(&cell), "a needless entry is on the trail");
            assert_ne!(cell.get(), Term::reference(cell), "a cell on the trail is bound");
        }
        newer = mark;
    }
    let size = Term::count(machine.cells_in_use()[0]);
    Ok(machine.unify(machine.registers.get(), size).into())
}

/// `assign(+Structure, ?Value, -Entries)`: replaces its first argument, and gives the size of the trail.
fn assign(machine: &mut Machine, [structure, value, entries]: [Term; 3]) -> Next {
    machine.store.assign(machine.callable(structure)?.place, value);
    Ok(machine.unify(entries, Term::count(machine.cells_in_use()[1])).into())
}

const PROGRAM: &str = "
    assertz((count(0, _) :- !)),
    assertz((count(N, Box) :- assign(Box, N, Cells), Cells < 50, (N mod 7 =:= 0 -> inspect(_) ; true), M is N - 1, count(M, Box))),
    assertz((chain(0, _) :- inspect(Cells), Cells < 100)),
    assertz((chain(N, _) :- N > 0, M is N - 1, chain(M, f(M, _)))),
    assertz((choices(0, _) :- inspect(_))),
    assertz((choices(N, [X|Xs]) :- N > 0, (X = f(N, _) ; X = g), length(_, 5), M is N - 1, choices(M, Xs)))";

fn holds_in_each_tier(goal: &str) {
    const INSPECT: &[Builtin] = &[control!("inspect", inspect), control!("assign", assign)];
    for tier in [Tier::Interpret, Tier::Compile] {
        let settings = Settings { tier, ..Settings::default() };
        let mut machine =
            Machine::new(settings, Streams::new(&dialect::DEFAULT, None), [TABLES, &[INSPECT]].concat().leak())
                .unwrap();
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
fn backtracking_undoes_assignments_after_their_cells_and_values_have_moved() {
    holds_in_each_tier(
        "length(_, 50), numlist(1, 3, Old), Box =.. [box, Old],
         (   length(_, 50), assign(Box, new(_), _), inspect(_),
             ( count(500, Box), Box == box(1) -> fail ; inspect(_), Box = box(New), \\+ New = new(_), throw(lost) )
         ;   inspect(_), Box == box([1, 2, 3])
         )",
    );
}

#[test]
fn a_global_value_keeps_its_variables_through_collections_and_backtracking() {
    holds_in_each_tier(
        "length(Older, 50), nb_setval(k, f(_, 2.5)),
         ( nb_getval(k, f(X, _)), X = g(Older), nb_setval(other, [_]), inspect(_), nb_getval(k, f(Y, _)), Y \\== g(Older) -> fail ; true ),
         inspect(_), inspect(_), nb_getval(k, f(Z, 2.5)), var(Z), nb_getval(k, f(Same, _)), Z == Same",
    );
}

#[test]
fn variables_keep_their_order() {
    holds_in_each_tier("length(_, 50), length(L, 50), msort(L, Before), inspect(_), msort(L, After), Before == After");
}

#[test]
fn a_sweep_frees_what_was_removed_and_keeps_the_rest() {
    // Under another tier the library would grow hot, and its code would count too.
    let mut engine = Engine::builder().tier(Tier::Interpret).build().unwrap();
    let mut sizes_after = |goal: &str| {
        assert_eq!(engine.run(goal), Ok(true));
        let machine = engine.machine();
        machine.collect_garbage(machine.idle, true);
        (machine.database.bytes(), machine.database.statistics().ground_terms, machine.store.atoms.iter().count())
    };
    let fill = "forall(between(1, 50, N), (atom_concat(name, N, A), assertz((row(f(A), X) :- X > N)))), compile(row/2)";
    sizes_after(fill);
    let empty = sizes_after("retractall(row(_, _))");
    let full = sizes_after(fill);
    assert_eq!((full.1, full.2), (empty.1 + 50, empty.2 + 51), "fifty terms, with their names and `f`");
    assert_eq!(sizes_after("retractall(row(_, _))"), empty);
}
