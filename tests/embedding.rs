//! The public API, as a program that embeds an engine uses it.

#[path = "support/tiers.rs"]
mod tiers;

use std::cell::{OnceCell, RefCell};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use huprolog::{Capture, Dialect, Engine, Error, Interrupter, Tier, Value};

/// The values of `X` in all solutions.
fn all(engine: &mut Engine, query: &str) -> Result<Vec<Value>, Error> {
    engine.query(query)?.map(|solution| Ok(solution?["X"].clone())).collect()
}

fn error_number(engine: &mut Engine, query: &str) -> Option<u8> {
    all(engine, query).unwrap_err().number()
}

/// What `value` is after a trip through the engine.
fn round_trip(engine: &mut Engine, value: &Value) -> Result<Value, Error> {
    let goal = Value::compound("=", [value.clone(), Value::variable("Result")]);
    Ok(engine.solve(&goal)?.next().unwrap()?["Result"].clone())
}

#[test]
fn solutions_come_on_demand_in_every_tier() {
    for tier in tiers::TIERS {
        let mut engine = tiers::in_tier(Engine::builder(), tier).build().unwrap();
        engine.consult_text("from(N, N). from(N, X) :- M is N + 1, from(M, X).").unwrap();
        let solution = engine.query("from(0, X), Y = f(X).").unwrap().nth(500).unwrap().unwrap();
        let shown: Vec<String> = solution.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        assert_eq!(shown, ["X = 500", "Y = f(500)"]);
        assert_eq!(solution.get("Z"), None);
        assert_eq!(all(&mut engine, "member(X, [])"), Ok(vec![]));
    }
}

#[test]
fn dropping_the_solutions_runs_cleanups() {
    let output = Capture::new();
    let mut engine = Engine::builder().output(output.clone()).build().unwrap();
    let mut solutions = engine.query("setup_call_cleanup(true, (repeat, write(found)), write(cleaned))").unwrap();
    solutions.next().unwrap().unwrap();
    assert_eq!(output.take(), "found");
    drop(solutions);
    assert_eq!(output.take(), "cleaned");
}

#[test]
fn every_kind_of_value_survives_a_round_trip() {
    let mut engine = Engine::new().unwrap();
    let partial = Value::compound(".", [1.into(), Value::compound(".", [2.into(), Value::variable("Tail")])]);
    let value = Value::list([
        Value::atom("it's \"größer\".\n"),
        i64::MIN.into(),
        Value::BigInteger("-123456789012345678901234567890".into()),
        0.1.into(),
        Value::List(vec![]),
        Value::compound("f", [Value::variable("A"), Value::variable("A"), partial]),
    ]);
    assert_eq!(round_trip(&mut engine, &value), Ok(value));
    assert_eq!(all(&mut engine, "X = f(_, Y, Y, \"a\")").unwrap()[0].to_string(), "f(_1, Y, Y, [97])");
}

#[test]
fn values_that_are_no_terms_are_errors() {
    let mut engine = Engine::builder().dialect(Dialect::Classic).build().unwrap();
    let wide = Value::compound("f", vec![Value::Integer(0); 128]);
    for (value, number) in
        [(f64::NAN.into(), 35), (Value::BigInteger("1x".into()), 22), ((1 << 40).into(), 2), (wide, 4)]
    {
        assert_eq!(round_trip(&mut engine, &value).unwrap_err().number(), Some(number), "{value}");
    }
}

#[test]
fn deep_values_need_no_native_stack() {
    const DEPTH: usize = 300_000;
    let mut engine = Engine::new().unwrap();
    let wrappers: [fn(Value) -> Value; 3] = [
        |inner| Value::compound("f", [inner, 1.into()]),
        |inner| Value::List(vec![inner]),
        |inner| Value::compound(".", [1.into(), inner]),
    ];
    for wrap in wrappers {
        let value = (0..DEPTH).fold(Value::atom("leaf"), |inner, _| wrap(inner));
        assert!(round_trip(&mut engine, &value).unwrap() == value);
        assert!(value.to_string().len() > 2 * DEPTH);
    }
}

#[test]
fn a_term_without_a_finite_value_is_an_error() {
    let mut engine = Engine::builder().stack_limit(1 << 20).build().unwrap();
    engine.consult_text("tree(0, leaf) :- !. tree(N, t(T, T)) :- M is N - 1, tree(M, T).").unwrap();
    assert_eq!(error_number(&mut engine, "X = f(X)"), Some(13));
    assert!(matches!(error_number(&mut engine, "tree(60, X)"), Some(16 | 18)));
    let long = Value::list(0..1_000_000);
    assert!(matches!(round_trip(&mut engine, &long).unwrap_err().number(), Some(16 | 18)));
    assert_eq!(all(&mut engine, "tree(1, X)").unwrap()[0].to_string(), "t(leaf, leaf)");
}

#[test]
fn errors_are_values_and_the_engine_goes_on() {
    let errors = Capture::new();
    let mut engine = Engine::builder().errors(errors.clone()).build().unwrap();
    assert_eq!(error_number(&mut engine, "p(X) q"), Some(19));
    assert_eq!(all(&mut engine, "X = 1, halt"), Err(Error::Halted(0)));
    assert_eq!(engine.consult_text(":- exit(7)."), Err(Error::Halted(7)));
    assert_eq!(engine.run("restart"), Err(Error::Restarted));
    assert_eq!(engine.consult_file("no/such/file").unwrap_err().number(), Some(37));
    let items: Vec<_> = engine.query("member(N, [1, 0, 2]), X is 2 // N").unwrap().collect();
    assert!(matches!(&items[..], [Ok(_), Err(error)] if error.to_string().contains("ERROR 14")));
    assert_eq!(errors.take(), "");

    assert_eq!(engine.consult_text("n(1).\nn(2) n(3).\nn(4)."), Err(Error::FaultyClauses(1)));
    assert!(errors.take().starts_with("text:2:6\n"));
    assert_eq!(all(&mut engine, "n(X)"), Ok(vec![1.into(), 4.into()]));
}

#[test]
fn files_and_streams_are_the_embedders() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("echo.pl"),
        ":- read(T), write(T).\nfrom_file.\n:- see(user), read(T), write(T).",
    )
    .unwrap();
    let output = Capture::new();
    let mut engine = Engine::builder().input(&b" from_input. "[..]).output(output.clone()).build().unwrap();
    engine.consult_file(folder.path().join("echo")).unwrap();
    assert_eq!(output.take(), "from_filefrom_input");
}

#[test]
fn a_rust_predicate_keeps_state_and_sees_shared_variables() {
    let calls = Rc::new(RefCell::new(Vec::new()));
    let seen = calls.clone();
    let swap = move |arguments: &mut [Value]| {
        seen.borrow_mut().push(arguments[0].clone());
        let [left, right] = arguments[0].as_list().ok_or_else(|| arguments[0].clone())? else { return Ok(false) };
        arguments[1] = Value::list([right.clone(), left.clone()]);
        Ok(true)
    };
    let mut engine = Engine::builder().tier(Tier::Compile).predicate("swap", 2, swap).build().unwrap();
    engine.consult_text("turn(In, Out) :- swap(In, Out), true.").unwrap();
    assert_eq!(all(&mut engine, "turn([A, b], X), A = a"), Ok(vec![Value::list(["b", "a"])]));
    assert_eq!(engine.run("turn([a, b], [a, b])"), Ok(false));
    assert_eq!(engine.run("turn([a], _)"), Ok(false));
    assert_eq!(all(&mut engine, "catch(turn(odd, _), X, true)"), Ok(vec!["odd".into()]));
    assert_eq!(calls.borrow().len(), 4);
    assert_eq!(error_number(&mut engine, "assert(swap(X, X))"), Some(29));
    let clash = Engine::builder().predicate("write", 1, |_| Ok(true)).build();
    assert_eq!(clash.err().and_then(|error| error.number()), Some(29));
}

#[test]
fn another_thread_interrupts_a_running_query() {
    let (sender, receiver) = mpsc::channel();
    let running = move |_: &mut [Value]| Ok(sender.send(()).is_ok());
    let mut engine = Engine::builder().predicate("running", 0, running).build().unwrap();
    let interrupter = engine.interrupter();
    thread::spawn(move || receiver.iter().for_each(|()| interrupter.interrupt()));
    engine.consult_text("spin :- spin.").unwrap();
    assert_eq!(engine.run("running, spin").unwrap_err().number(), Some(1));
    engine.consult_text("interrupt :- throw(stopped).").unwrap();
    assert_eq!(engine.run("catch((running, spin), stopped, true)"), Ok(true));
}

#[test]
fn engines_are_independent() {
    let (mut one, mut other) = (Engine::new().unwrap(), Engine::new().unwrap());
    one.consult_text(":- op(700, xfx, likes). n(1). n(2).").unwrap();
    other.consult_text("n(other).").unwrap();
    let mut solutions = one.query("n(X), _ = (a likes b)").unwrap();
    assert_eq!(solutions.next().unwrap().unwrap()["X"], 1.into());
    assert_eq!(all(&mut other, "n(X)"), Ok(vec!["other".into()]));
    assert_eq!(error_number(&mut other, "X = (a likes b)"), Some(19));
    other.interrupter().interrupt();
    drop(other);
    assert_eq!(solutions.next().unwrap().unwrap()["X"], 2.into());
}

#[test]
fn an_uncaught_ball_is_a_value() {
    let mut engine = Engine::new().unwrap();
    engine.consult_text("tree(0, leaf) :- !. tree(N, t(T, T)) :- M is N - 1, tree(M, T).").unwrap();
    let mut ball = |query| engine.run(query).unwrap_err().ball().map(Value::to_string);
    assert_eq!(ball("X = 1, throw(f(X, Y, Y, [2.5]))").unwrap(), "f(1, _0, _0, [2.5])");
    assert!(ball("_ is 1 // 0").unwrap().starts_with("error(evaluation_error(zero_divisor), "));
    assert!(ball("p(X) q").unwrap().starts_with("error(syntax_error("));
    // While the cleanup runs, nothing but the ball holds its atom.
    let cleaned_up =
        "setup_call_cleanup(true, (atom_concat(fre, sh, A), throw(A)), (garbage_collect, atom_concat(x, y, _)))";
    assert_eq!(ball(cleaned_up).unwrap(), "fresh");
    for query in ["abort", "X = f(X), throw(X)", "tree(60, X), throw(X)"] {
        assert_eq!(ball(query), None, "{query}");
    }
}

/// Output is flushed as the last thing before a wait for input, so this interrupts when no call can notice any more.
struct InterruptingOutput(Rc<OnceCell<Interrupter>>);

impl Write for InterruptingOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.get().unwrap().interrupt();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn an_interrupt_just_before_a_read_ends_the_wait_for_a_pipe() {
    let interrupter = Rc::new(OnceCell::new());
    let mut engine = Engine::builder().output(InterruptingOutput(interrupter.clone())).build().unwrap();
    interrupter.get_or_init(|| engine.interrupter());
    let (reader, writer) = io::pipe().unwrap();
    let (finished, waiting) = mpsc::channel();
    // Only a failing test waits until the pipe is closed.
    let holder = thread::spawn(move || (waiting.recv_timeout(Duration::from_secs(20)).is_ok(), writer).0);
    let outcome = engine.run(&format!("see('/dev/fd/{}'), write(ready), get0(_)", reader.as_raw_fd()));
    finished.send(()).expect("the read ends while the pipe is open");
    assert!(holder.join().unwrap());
    assert_eq!(outcome.unwrap_err().number(), Some(1));
}

#[test]
fn a_panic_in_a_rust_predicate_ends_its_query_and_leaves_the_engine_usable() {
    let output = Capture::new();
    let mut engine =
        Engine::builder().predicate("crash", 0, |_| panic!("crash")).output(output.clone()).build().unwrap();
    let query = "call_cleanup(with_output_to(atom(_), (write(lost), crash)), assert(cleaned))";
    let panic = catch_unwind(AssertUnwindSafe(|| engine.run(query))).unwrap_err();
    assert_eq!(panic.downcast_ref::<&str>(), Some(&"crash"));
    assert_eq!(engine.run("cleaned, write(later)"), Ok(true));
    assert_eq!(output.take(), "later");
}

#[test]
fn a_rust_predicate_passes_private_atoms_through() {
    let copy = |arguments: &mut [Value]| {
        arguments[1] = arguments[0].clone();
        Ok(true)
    };
    let mut engine = Engine::builder().predicate("look", 1, |_| Ok(true)).predicate("copy", 2, copy).build().unwrap();
    engine.consult_text(":- private(key). one(key). :- hide(key). :- private(key). other(key). :- hide(key).").unwrap();
    assert_eq!(engine.run("one(A), other(B), A \\== B, look(A), look(f(A, B, key))"), Ok(true));
    assert_eq!(engine.run("one(A), copy([A], [B]), A == B"), Ok(true));
}

#[test]
fn strings_pass_between_rust_and_the_modern_dialect() {
    let shout = |arguments: &mut [Value]| {
        let text = arguments[0].as_string().ok_or_else(|| Value::atom("string_expected"))?;
        arguments[1] = Value::string(text.to_uppercase());
        Ok(true)
    };
    let mut engine = Engine::builder().modern().predicate("shout", 2, shout).build().unwrap();
    engine
        .consult_text(":- module(greeting, [greet/2]). greet(Name, Loud) :- shout(Name, Loud), string(Loud).")
        .unwrap();
    let goal = Value::compound("greet", [Value::string("it's \"é\""), Value::variable("Loud")]);
    let solution = engine.solve(&goal).unwrap().next().unwrap().unwrap();
    assert_eq!(solution["Loud"], Value::string("IT'S \"É\""));
    assert_eq!(engine.run("greet(atom, _)").unwrap_err().ball(), Some(&Value::atom("string_expected")));
}
