//! Calls every built-in and library predicate with awkward arguments. A call must succeed, fail or raise an error, and
//! leave the engine usable. One that takes long is interrupted, which it must heed.
//!
//! `AWKWARD_CALLS=N` sets the calls for each predicate, and `CASE=TEXT` keeps those with `TEXT` in `Name/Arity`. This
//! is the only test in its binary, because it changes the working folder.

#[path = "support/dialect.rs"]
mod dialect;
#[path = "support/tiers.rs"]
mod tiers;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{env, fs, process, thread};

use dialect::Dialect;
use fastrand::Rng;
use huprolog::{Engine, Error, Interrupter, Value};

/// A call may be endless by rights, as `last(Cyclic, _)` is.
const INTERRUPT_AFTER: Duration = Duration::from_millis(40);
/// An interrupt that has not been heeded by then never will be.
const PATIENCE: Duration = Duration::from_secs(60);

/// Arguments that suit many predicates, so that a call gets as far as its awkward argument.
const ORDINARY: &[&str] = &[
    "X = _",
    "X = _",
    "X = a",
    "X = 1",
    "X = 0",
    "X = []",
    "X = [b, a]",
    "X = \"12\"",
    "X = p(_)",
    "X = p / 1",
    "X = true",
    "X = stdout",
    "X = user_output",
    "X = ':'(m, p(_))",
    "X = [a - 1]",
    "X = '~w'",
    "X = atom(_)",
    "X = write",
    "X = on",
    "X = xfx",
    "X = [_, _]",
    "X = [[_, 1], [2, _]]",
    "X = '..'(1, 3)",
    "X = '#='",
    "X = '#<'(_, _)",
];
const AWKWARD: &[&str] = &[
    "X = -1",
    "X = 1.5",
    "X = 1.0e308",
    "X is maxint",
    "X is minint",
    "X = 65536",
    "X = 55296",
    "X = 10000000000",
    "X = 1000000000000000000000000000000",
    "X = ''",
    "name(X, [0, 233])",
    "X = [a | _]",
    "X = [a | b]",
    "X = [_]",
    "X = [-1]",
    "X = [f(_)]",
    "X = _ / _",
    "X = p / 10000000000",
    "X = (a, 1)",
    "X = ':'(_, a)",
    "X = '=>'((p(Y), Y = f(X)), true)",
    "X = \"\"",
    "X = (_ :- _)",
    "X = f(X)",
    "X = [a | X]",
    "X = [97 | X]",
    "X = [X]",
    "X = [a - 1 | X]",
    "X = X + 1",
    "X = (X, X)",
    "X = (true, X)",
    "X = (p(_) :- X)",
    "X = ':'(a, X)",
    "X = '^'(a, X)",
    "doubled(f, a, X)",
    "doubled(f, _, X)",
    "doubled(+, 1, X)",
    "doubled('.', [], X)",
    "doubled(',', true, X)",
    "doubled(';', p(_), Y), X = (p(_) :- Y)",
    "constrained(X)",
    "X = [Y, Y], constrained(Y)",
    "long(X)",
    "long(Y), name(X, Y)",
    "deep(X)",
];
/// For the predicates that run programs, delete or move files, or leave the scratch folder: nothing that could name
/// one.
const HARMLESS: &[&str] = &["X = _", "X = f(X)", "X = [X]", "X = [_]", "X = [f(_) | _]", "doubled(f, _, X)"];
const DANGEROUS: &[&str] = &["system", "shell", "delete_file", "delete_directory", "rename_file", "working_directory"];

const PROGRAM: &str = "
    p(1). p(2).
    doubled(Name, Leaf, Term) :- doubled(60, Name, Leaf, Term).
    doubled(0, _, Term, Term) :- !.
    doubled(N, Name, Part, Term) :- Next =.. [Name, Part, Part], M is N - 1, doubled(M, Name, Next, Term).
    constrained(X) :- call(in(X, '..'(1, 3))), call('#<'(X, _)).
    long(List) :- long(20000, List).
    long(0, []) :- !.
    long(N, [97 | Rest]) :- M is N - 1, long(M, Rest).
    deep(Term) :- deep(20000, Term).
    deep(0, 1) :- !.
    deep(N, Term + 1) :- M is N - 1, deep(M, Term).
";

/// A call that begins, with the way to interrupt it, or `None` when it has ended.
type Watch = Sender<Option<(String, Interrupter)>>;

fn watch() -> Watch {
    let (sender, calls): (Watch, _) = mpsc::channel();
    thread::spawn(move || {
        while let Ok(Some((call, interrupter))) = calls.recv() {
            if calls.recv_timeout(INTERRUPT_AFTER).is_err() {
                interrupter.interrupt();
                if calls.recv_timeout(PATIENCE).err() == Some(RecvTimeoutError::Timeout) {
                    writeln!(io::stderr(), "hangs: {call}").ok();
                    process::exit(1);
                }
            }
        }
    });
    sender
}

fn engine(dialect: Dialect, tier: &str) -> Engine {
    let builder = tiers::in_tier(dialect.builder(), tier).stack_limit(4 << 20);
    let mut engine = builder.input(&b"a. b.\n"[..]).output(io::sink()).errors(io::sink()).build().unwrap();
    assert!(dialect == Dialect::Classic || engine.run("use_module(library(clpfd))") == Ok(true));
    engine
}

fn predicates(dialect: Dialect) -> BTreeSet<(String, i64)> {
    let query = match dialect {
        Dialect::Classic => "current_predicate(Name / Arity)",
        Dialect::Default => "predicate_property(Head, built_in), functor(Head, Name, Arity)",
        Dialect::Modern => "predicate_property(Head, visible), functor(Head, Name, Arity)",
    };
    let mut engine = engine(dialect, "auto");
    let solutions = engine.query(query).unwrap().map(Result::unwrap);
    solutions.map(|found| (found["Name"].as_atom().unwrap().to_owned(), found["Arity"].as_integer().unwrap())).collect()
}

/// A clause for `try/0` that makes the arguments, calls the predicate and backtracks into it.
fn random_call(name: &str, arity: i64, random: &mut Rng) -> String {
    let (awkward_one, mut clause) = (random.i64(0..arity.max(1)), "try :- ".to_owned());
    for index in 0..arity {
        let recipes = match () {
            _ if DANGEROUS.contains(&name) => HARMLESS,
            _ if (index == awkward_one) != (random.u8(..6) == 0) => AWKWARD,
            _ => ORDINARY,
        };
        let recipe = recipes[random.usize(..recipes.len())];
        clause += &(recipe.replace('X', &format!("X{index}")).replace('Y', &format!("Y{index}")) + ", ");
    }
    let arguments = (0..arity).map(|index| Value::variable(format!("X{index}")));
    format!("{clause}({}).", if arity == 0 { Value::atom(name) } else { Value::compound(name, arguments) })
}

fn check(dialect: Dialect, tier: &str, clause: &str, watch: &Watch) -> Result<(), String> {
    let mut engine = engine(dialect, tier);
    engine.consult_text(&format!("{PROGRAM}{clause}")).map_err(|error| error.to_string())?;
    watch.send(Some((format!("{dialect:?} {tier:?} {clause}"), engine.interrupter()))).unwrap();
    let outcome = catch_unwind(AssertUnwindSafe(|| engine.query("try").unwrap().take(3).find_map(Result::err)));
    watch.send(None).unwrap();
    if let Some(Error::Prolog { message, .. }) = outcome.map_err(|_| "panic")?
        && message.len() > 5000
    {
        return Err(format!("the message has {} bytes", message.len()));
    }
    // An interrupt may have come too late for the call.
    let mut afterwards = || engine.run("'='(f(X), f(1)), integer(X)");
    if afterwards() == Ok(true) || afterwards() == Ok(true) { Ok(()) } else { Err("the engine is broken".into()) }
}

#[test]
fn every_predicate_survives_awkward_arguments() {
    let calls = env::var("AWKWARD_CALLS").map_or(8, |calls| calls.parse().unwrap());
    let (filter, folder) = (env::var("CASE").unwrap_or_default(), tempfile::tempdir().unwrap());
    env::set_current_dir(&folder).unwrap();
    // After an abort, this file still tells which call it was.
    let last_call = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("awkward.call");
    let (watch, mut failures, mut count) = (watch(), Vec::new(), 0);
    for dialect in [Dialect::Default, Dialect::Classic, Dialect::Modern] {
        let predicates = predicates(dialect);
        assert!(predicates.contains(&("functor".into(), 3)));
        for predicate in [("append", 3), ("labeling", 2), ("automaton", 8)].map(|(name, arity)| (name.into(), arity)) {
            assert_eq!(predicates.contains(&predicate), dialect != Dialect::Classic, "{predicate:?}");
        }
        for (name, arity) in predicates.iter().filter(|(name, arity)| format!("{name}/{arity}").contains(&filter)) {
            let mut random = Rng::with_seed(crc32fast::hash(format!("{name}{arity}{dialect:?}").as_bytes()).into());
            let clauses: BTreeSet<String> = (0..calls).map(|_| random_call(name, *arity, &mut random)).collect();
            for clause in clauses {
                let tier = tiers::TIERS[random.usize(..tiers::TIERS.len())];
                fs::write(&last_call, &clause).unwrap();
                let problem = check(dialect, tier, &clause, &watch).err();
                failures.extend(problem.map(|problem| format!("{dialect:?} {tier:?} {clause} {problem}")));
                count += 1;
            }
        }
    }
    println!("{count} calls");
    assert!(count > 0 && failures.is_empty(), "\n{}", failures.join("\n"));
}
