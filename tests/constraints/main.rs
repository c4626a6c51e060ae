//! Small random models must have just the solutions that trying all values finds, in the order that labelling promises.
//!
//! `MODELS=FROM..TO` chooses the seeds. The long run, which also compares with `swipl`, is
//!
//! ```text
//! MODELS=0..200000 cargo test --release --test constraints -- --include-ignored --nocapture
//! ```

mod formulas;
mod globals;
mod model;
#[path = "../support/seeds.rs"]
mod seeds;
#[path = "../support/swipl.rs"]
mod swipl;
#[path = "../support/tiers.rs"]
mod tiers;

use std::fmt::Write;
use std::ops::Range;

use huprolog::{Capture, Engine};
use model::{Audience, Model};

/// A test ends when it has found this many disagreements.
const MOST_FAILURES: usize = 8;
/// So many models share an engine.
const BATCH: u64 = 100;

/// Bounds can creep through a huge range one by one, so a model has a time limit. `Detour` is one of the ways that
/// the constraints must survive before they are labelled.
const DRIVER: &str = "
:- use_module(library(clpfd)).
show(Goal) :- catch(call_with_time_limit(2, Goal), Ball, ( Ball = error(Formal, _) -> print(Formal) ; print(Ball) )), nl.
all_solutions(Seed, Detour) :-
    findall(Xs, ( model(Seed, Ys, Others), detour(Detour, Ys-Others, Xs-Options), labeling(Options, Xs) ), All),
    write_canonical(All).
first_solution(Seed) :- ( model(Seed, Xs, Options), labeling(Options, Xs) -> write_canonical(Xs) ; write(none) ).
detour(none, Term, Term).
detour(collection, Term, Term) :- garbage_collect.
detour(copy, Term, Copy) :- copy_term(Term, Copy).
detour(ball, Term, Copy) :- catch(throw(Term), Copy, true).
detour(residue, Term, Copy) :- copy_term(Term, Copy, Goals), maplist(call, Goals).
detour(frozen, Xs-Options, Xs-Options) :- maplist(watch, Xs).
watch(X) :- freeze(X, integer(X)).
";
const DETOURS: [&str; 7] = ["none", "collection", "copy", "ball", "residue", "frozen", "residue"];

fn seeds() -> Range<u64> {
    seeds::chosen("MODELS", 0..3000)
}

fn program(models: &[Model]) -> String {
    models.iter().fold(DRIVER.to_owned(), |text, model| text + &model.clause())
}

/// The line that each goal prints. The batches take turns at the tiers, the dialects and eager collection.
fn run(batch: u64, models: &[Model], goal: impl Fn(&Model) -> String) -> Vec<String> {
    let (output, mut builder) = (Capture::new(), tiers::in_tier(Engine::builder(), tiers::TIERS[batch as usize % 4]));
    builder = if batch.is_multiple_of(3) { builder } else { builder.modern() };
    builder = if batch % 11 == 5 { builder.collect_eagerly() } else { builder };
    let mut engine = builder.output(output.clone()).errors(std::io::sink()).build().unwrap();
    engine.consult_text(&program(models)).unwrap();
    let line = |model| {
        engine.run(&format!("show({})", goal(model))).unwrap();
        output.take().trim_end().to_owned()
    };
    models.iter().map(line).collect()
}

#[test]
fn models_have_the_solutions_that_trying_all_values_finds() {
    let (mut failures, mut solvable, mut endless) = (Vec::new(), 0, 0);
    let detour = |model: &Model| DETOURS[model.seed as usize % DETOURS.len()];
    for start in seeds().step_by(BATCH as usize) {
        let models: Vec<Model> =
            (start..seeds().end.min(start + BATCH)).map(|seed| Model::new(seed, Audience::Oracle)).collect();
        let lines = run(start / BATCH, &models, |model| format!("all_solutions({}, {})", model.seed, detour(model)));
        for (model, found) in models.iter().zip(lines) {
            solvable += usize::from(model.has_solutions());
            if found == "time_limit_exceeded" && model.may_creep {
                endless += 1;
            } else if let Err(expected) = model.check(&found) {
                failures.push(format!(
                    "{}detour: {}\nexpected: {expected:.300}\nfound:    {found:.300}\n",
                    model.clause(),
                    detour(model)
                ));
            }
        }
        if failures.len() >= MOST_FAILURES {
            break;
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    println!("{} models agree; {solvable} have solutions, and {endless} crept without end", seeds().count() - endless);
    assert!(2 * solvable > seeds().count() && endless <= 1 + seeds().count() / 2000);
}

/// SWI-Prolog is far slower, so it gets one seed in 39. Version 9.0.4 loses solutions of a few models, most of
/// them with a `//` of negative numbers. A model does not count where trying all values shows its answer to be wrong.
#[test]
#[ignore = "needs swipl"]
fn first_solutions_are_those_of_swi_prolog() {
    let models: Vec<Model> = seeds().step_by(39).map(|seed| Model::new(seed, Audience::Peer)).collect();
    let (mut leftmost, mut others, mut refuted) = (Vec::new(), Vec::new(), 0);
    for (batch, models) in (0..).zip(models.chunks(BATCH as usize)) {
        let goal = |model: &Model| format!("first_solution({})", model.seed);
        let mut text = program(models).replace("limit(2,", "limit(20,");
        models.iter().for_each(|model| writeln!(text, ":- show({}).", goal(model)).unwrap());
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("models.pl"), text).unwrap();
        let (expected, errors) = swipl::run(folder.path(), "models.pl");
        assert_eq!(expected.lines().count(), models.len(), "{errors:.2000}");
        for ((model, found), expected) in models.iter().zip(run(batch, models, goal)).zip(expected.lines()) {
            if !model.may_begin_with(expected) && model.may_begin_with(&found) {
                refuted += 1;
                continue;
            }
            let difference =
                (found != expected).then(|| format!("{}expected: {expected}\nfound:    {found}\n", model.clause()));
            if model.is_leftmost() { &mut leftmost } else { &mut others }.push(difference);
        }
    }
    let [leftmost_count, other_count] = [&leftmost, &others].map(Vec::len);
    let [leftmost, others] = [leftmost, others].map(|all| Vec::from_iter(all.into_iter().flatten()));
    println!(
        "{} of {leftmost_count} differ under leftmost, and {} of {other_count} under the others; swipl is wrong on {refuted} more",
        leftmost.len(),
        others.len()
    );
    assert!(refuted <= 1 + models.len() / 200);
    assert!(leftmost.is_empty(), "\n{}", leftmost.join("\n"));
    assert!(others.len() <= other_count.div_ceil(50), "\n{}", others.join("\n"));
}
