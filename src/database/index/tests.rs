//! Whatever has been added and removed, every index lists exactly the live clauses, in order, under their keys.

use super::{Bucket, Chain, Clause, Indexes, Scheme};
use crate::Engine;
use crate::term::Functor;

fn clauses_of(chain: Chain) -> Vec<Clause> {
    let clauses: Vec<Clause> =
        std::iter::successors(chain.first(), |link| link.next.get()).map(|link| link.clause).collect();
    assert_eq!(clauses.len(), chain.length());
    clauses
}

fn check(indexes: &Indexes, live: &[Clause]) {
    for index in &indexes.indexes {
        let keyed = index.hashes().map(|hash| (Some(hash), index.bucket(hash)));
        let mut listed = 0;
        for (hash, bucket) in keyed.chain([(None, Bucket::Many(index.open))]) {
            assert!(hash.is_none() || bucket.length() > 0, "an empty bucket is kept");
            let clauses = match bucket {
                Bucket::One(clause) => vec![clause],
                Bucket::Many(chain) => clauses_of(chain),
            };
            let belongs = |&clause: &Clause| index.scheme.hash(clause) == hash;
            assert!(clauses == live.iter().copied().filter(belongs).collect::<Vec<_>>());
            listed += clauses.len();
        }
        assert_eq!(listed, live.len());
    }
}

#[test]
fn indexes_follow_every_change() {
    let (mut engine, mut random) = (Engine::new().unwrap(), fastrand::Rng::with_seed(1));
    let mut most_indexes = 0;
    for _ in 0..1500 {
        let mut argument = || {
            let number = random.u8(..12);
            [format!("{number}"), format!("{number}.5"), format!("f({number})"), format!("[{number}|_]"), "_".into()]
                [random.usize(..5)]
            .clone()
        };
        let fact = format!("row({}, {})", argument(), argument());
        let action = ["assertz", "assertz", "asserta", "retract", "retract", "clause", "call"][random.usize(..7)];
        let goal = match action {
            _ if random.u8(..) == 0 => "retractall(row(_, _)), garbage_collect".to_owned(),
            "clause" => format!("clause({fact}, _)"),
            _ => format!("{action}({fact})"),
        };
        engine.run(&format!("warn(off), {goal}")).unwrap();
        let machine = engine.machine();
        let row = Functor::new(machine.store.atoms.intern("row"), 2);
        let predicate = machine.database.predicate(row);
        check(&predicate.indexes.borrow(), &predicate.clauses().collect::<Vec<_>>());
        most_indexes = most_indexes.max(predicate.index_count());
    }
    assert!(most_indexes >= 2);
}

#[test]
fn an_index_leaves_few_candidates_even_for_a_key_inside_an_argument() {
    let mut engine = Engine::new().unwrap();
    assert_eq!(engine.run("forall(between(1, 500, N), assertz(row(same, word(N)))), row(same, word(77))"), Ok(true));
    let machine = engine.machine();
    let row = Functor::new(machine.store.atoms.intern("row"), 2);
    let predicate = machine.database.predicate(row);
    let indexes = predicate.indexes.borrow();
    assert_eq!(
        indexes.indexes.iter().map(|index| index.scheme.clone()).collect::<Vec<_>>(),
        [Scheme::Paths(vec![vec![1, 0]])]
    );
    assert_eq!(indexes.indexes[0].hashes().count(), 500);
}

#[test]
fn clauses_that_differ_only_far_inside_get_a_bucket_each() {
    const PROGRAM: &str = "
        padded(N, List) :- findall(0, between(1, 300, _), Zeros), append(Zeros, [N], List).
        fact(list, N, row(List, N)) :- padded(N, List).
        fact(wide, N, row(Board, N)) :- padded(N, List), Board =.. [b|List].
        fact(variable_inside, N, row(Board, N)) :- padded(N, List), Board =.. [b, _|List].
        fact(one_of_many_places, N, row(List, N)) :- findall(B, (between(1, 200, I), (I = N -> B = 1 ; B = 0)), List).
        fact(longer_and_longer, N, row(state(List, _), N)) :- M is N + 50, findall(0, between(1, M, _), List).
        look_up(Kind) :-
            forall((between(1, 200, N), fact(Kind, N, Fact)), assertz(Fact)),
            forall((between(1, 200, N), fact(Kind, N, row(Key, _))), findall(M, row(Key, M), [N])).";
    for kind in ["list", "wide", "variable_inside", "one_of_many_places", "longer_and_longer"] {
        let mut engine = Engine::new().unwrap();
        engine.consult_text(PROGRAM).unwrap();
        assert_eq!(engine.run(&format!("look_up({kind})")), Ok(true), "{kind}");
        let machine = engine.machine();
        let row = Functor::new(machine.store.atoms.intern("row"), 2);
        let predicate = machine.database.predicate(row);
        let indexes = predicate.indexes.borrow();
        check(&indexes, &predicate.clauses().collect::<Vec<_>>());
        assert_eq!(indexes.indexes.iter().map(|index| index.hashes().count()).collect::<Vec<_>>(), [200], "{kind}");
    }
}

#[test]
fn a_later_kind_of_clause_that_fills_one_bucket_gets_an_index_of_its_own() {
    let mut engine = Engine::new().unwrap();
    let add_new = |fact| format!("forall((between(1, 3000, N), \\+ {fact}), assertz({fact}))");
    let query =
        format!("dynamic(row/2), {}, {}", add_new("row(N, early)"), add_new("row(late, N)").replace("3000", "200"));
    assert_eq!(engine.run(&query), Ok(true));
    let machine = engine.machine();
    let row = Functor::new(machine.store.atoms.intern("row"), 2);
    let predicate = machine.database.predicate(row);
    let indexes = predicate.indexes.borrow();
    assert_eq!(indexes.indexes.iter().map(|index| index.hashes().count()).collect::<Vec<_>>(), [3001, 201]);
}
