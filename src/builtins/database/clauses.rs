//! Adding, removing and reading clauses.
//!
//! As in the interpreter, a clause is unified on trial, and a choice point is made only if it matches.

use crate::database::{Clause, Cursor, End, Predicate, Property};
use crate::error_number::ErrorNumber;
use crate::machine::{
    Builtin, Continuation, Error, Formal, Machine, Native, Next, Outcome, Result, Step, control, det, native,
};
use crate::term::{Compound, Functor, Key, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("assert", assert_last),
    det!("assertz", assert_last),
    det!("asserta", assert_first),
    det!(":-", assert_rule),
    control!("retract", retract),
    det!("retractall", retract_all),
    det!("abolish", abolish_named),
    det!("abolish", abolish),
    control!("clause", clause),
];

/// `assertz(+Clause)`
fn assert_last(machine: &mut Machine, [clause]: [Term; 1]) -> Outcome {
    machine.assert(clause, End::Back).map(|_| true)
}

/// `asserta(+Clause)`
fn assert_first(machine: &mut Machine, [clause]: [Term; 1]) -> Outcome {
    machine.assert(clause, End::Front).map(|_| true)
}

/// `(+Head :- +Body)`
fn assert_rule(machine: &mut Machine, parts: [Term; 2]) -> Outcome {
    assert_last(machine, [machine.store.compound(atoms::NECK, &parts)])
}

/// The clauses that `retract/1` or `retractall/1` is asked for.
#[derive(Clone, Copy)]
struct Wanted {
    head: Compound,
    /// `None` if only a head was given.
    body: Option<Term>,
}

impl Wanted {
    #[inline(always)]
    fn of(machine: &Machine, pattern: Term) -> Result<Wanted> {
        let whole = machine.callable(pattern)?;
        if whole.functor != Functor::new(atoms::NECK, 2) {
            return Ok(Wanted { head: whole, body: None });
        }
        Ok(Wanted { head: machine.callable(whole.argument(0))?, body: Some(whole.argument(1)) })
    }

    /// Unifies it with `clause`. A failure may leave bindings.
    #[inline(always)]
    fn unify(self, machine: &Machine, clause: Clause) -> bool {
        let is_right_kind = match self.body {
            None => clause.is_fact(),
            Some(_) => !clause.is_fact() || machine.policies().facts_are_rules,
        };
        let body = || machine.unify_head(clause, self.head.place);
        is_right_kind && body().is_some_and(|found| self.body.is_none_or(|body| machine.unify(body, found)))
    }
}

#[inline(always)]
fn first_key(head: Compound) -> Key {
    if head.arity() == 0 { Key::ANY } else { Key::of(head.argument(0)) }
}

/// Error 2, unless the program may remove clauses of `predicate`.
#[inline(always)]
fn check_removable(machine: &Machine, predicate: Predicate) -> Result<()> {
    if machine.may_change(predicate) {
        return Ok(());
    }
    Err(Error::new(
        ErrorNumber::BadArgument,
        Formal::Permission("access", "private_procedure", machine.store.indicator(predicate.functor)),
    ))
}

/// `retract(+Clause)`
fn retract(machine: &mut Machine, [pattern]: [Term; 1]) -> Next {
    let wanted = Wanted::of(machine, pattern)?;
    let Some(predicate) = machine.database.find(wanted.head.functor) else { return Ok(Step::Fail) };
    check_removable(machine, predicate)?;
    let cursor = machine.database.select(&machine.core.store, predicate, wanted.head.place);
    Ok(retract_from(machine, pattern, wanted, predicate, cursor).into())
}

static RETRACT_NEXT: Native = native!(retract_next).holding_cursor(|machine, saved| {
    let head = Wanted::of(machine, saved.get()).ok()?.head;
    machine.database.predicate(head.functor).is(Property::Dynamic).then_some(head.place)
});

/// Unless the predicate is dynamic, this looks again from the first clause. The clauses that the cursor has passed
/// would only fail again, so that can wait for as long as no new clause comes before the cursor's next match.
fn retract_next(machine: &mut Machine, [pattern, predicate, ..]: [Term; 2 + Cursor::SIZE]) -> Next {
    let wanted = Wanted::of(machine, pattern)?;
    let Some(predicate) = Predicate::at(predicate.address()) else { return Ok(Step::Fail) };
    let cursor = Cursor::load(machine.registers.plus(2));
    let is_stale = |end| !predicate.is(Property::Dynamic) && predicate.has_gained(end, cursor.generation());
    if !is_stale(End::Front) {
        let is_found = retract_from(machine, pattern, wanted, predicate, cursor);
        if is_found || !is_stale(End::Back) {
            return Ok(is_found.into());
        }
    }
    let cursor = machine.database.select(&machine.core.store, predicate, wanted.head.place);
    Ok(retract_from(machine, pattern, wanted, predicate, cursor).into())
}

#[inline(always)]
fn retract_from(
    machine: &mut Machine,
    pattern: Term,
    wanted: Wanted,
    predicate: Predicate,
    mut cursor: Cursor,
) -> bool {
    let (key, arguments) = (first_key(wanted.head), wanted.head.place);
    while let Some(clause) = cursor.take(key) {
        // Any other predicate may get a matching clause before the program backtracks.
        let has_rest = !predicate.is(Property::Dynamic) || cursor.look_ahead(key, arguments).is_some();
        if let Some(mark) = machine.store.on_trial(|| wanted.unify(machine, clause)) {
            machine.database.remove(clause);
            if has_rest {
                let saved = machine.push_cursor(Continuation::native(&RETRACT_NEXT), 2, cursor, mark);
                saved.set(pattern);
                saved.plus(1).set(Term::opaque(predicate.address()));
            }
            return true;
        }
    }
    false
}

/// `retractall(+Head)`
fn retract_all(machine: &mut Machine, [pattern]: [Term; 1]) -> Outcome {
    let wanted = Wanted::of(machine, pattern)?;
    let predicate = machine.database.predicate(wanted.head.functor);
    check_removable(machine, predicate)?;
    if !machine.is_system(predicate) {
        predicate.take_over();
    }
    let any_body = wanted.body.is_none() && machine.policies().facts_are_rules;
    let (key, arguments) = (first_key(wanted.head), wanted.head.place);
    let mut cursor = machine.database.select(&machine.core.store, predicate, arguments);
    while let Some(clause) = cursor.take(key) {
        let matches =
            || if any_body { machine.unify_head(clause, arguments).is_some() } else { wanted.unify(machine, clause) };
        if machine.store.tentatively(matches) {
            machine.database.remove(clause);
        }
    }
    Ok(true)
}

/// `abolish(+Name)` and `abolish(+Name/+Arity)`
fn abolish_named(machine: &mut Machine, [what]: [Term; 1]) -> Outcome {
    let Some(name) = what.as_atom() else {
        let functor = machine.indicator(what)?;
        return abolish_predicate(machine, functor);
    };
    let is_doomed = |predicate: &Predicate| predicate.functor.name() == name && machine.may_change(*predicate);
    let doomed: Vec<Predicate> = machine.database.predicates().filter(is_doomed).collect();
    doomed.into_iter().try_fold(true, |_, predicate| abolish_predicate(machine, predicate.functor))
}

/// `abolish(+Name, +Arity)`
fn abolish(machine: &mut Machine, [name, arity]: [Term; 2]) -> Outcome {
    let arity = machine.integer_argument(arity)?;
    let functor = machine.functor(machine.atom(name)?, machine.natural(arity)?)?;
    abolish_predicate(machine, functor)
}

fn abolish_predicate(machine: &mut Machine, functor: Functor) -> Outcome {
    if let Some(predicate) = machine.database.find(functor) {
        if machine.policies().abolish_skips_system_predicates && !machine.may_change(predicate) {
            return Ok(true);
        }
        check_removable(machine, predicate)?;
        machine.database.remove_all(predicate);
        predicate.set(Property::System, false);
        predicate.set(Property::Ensured, false);
    }
    Ok(true)
}

/// `clause(+Head, ?Body)`
fn clause(machine: &mut Machine, [head, body]: [Term; 2]) -> Next {
    let goal = machine.callable(head)?;
    let readable = machine.database.find(goal.functor).filter(|&predicate| machine.may_change(predicate));
    let Some(predicate) = readable else { return Ok(Step::Fail) };
    let cursor = machine.database.select(&machine.core.store, predicate, goal.place);
    Ok(clause_from(machine, [head, body], goal, cursor).into())
}

static CLAUSE_NEXT: Native =
    native!(clause_next).holding_cursor(|machine, saved| Some(machine.store.callable(saved.get())?.place));

fn clause_next(machine: &mut Machine, [head, body, ..]: [Term; 2 + Cursor::SIZE]) -> Next {
    let (goal, cursor) = (machine.callable(head)?, Cursor::load(machine.registers.plus(2)));
    Ok(clause_from(machine, [head, body], goal, cursor).into())
}

/// Like a call, this takes a fresh view of the later clauses each time a head unifies, unless the predicate is dynamic.
#[inline(always)]
fn clause_from(machine: &mut Machine, [head, body]: [Term; 2], goal: Compound, mut cursor: Cursor) -> bool {
    let (key, arguments) = (first_key(goal), goal.place);
    while let Some(clause) = cursor.take(key) {
        let predicate = clause.predicate;
        let mut has_rest = cursor.look_ahead(key, arguments).is_some();
        let mut rest = cursor;
        if cursor.generation() != predicate.generation() && !predicate.is(Property::Dynamic) {
            rest = machine.database.select_after(&machine.core.store, clause, arguments);
            has_rest = rest.look_ahead(key, arguments).is_some();
        }
        let mut found = None;
        let unify = || {
            found = machine.unify_head(clause, arguments);
            found.is_some_and(|found| machine.unify(body, found))
        };
        if let Some(mark) = machine.store.on_trial(unify) {
            if has_rest {
                let saved = machine.push_cursor(Continuation::native(&CLAUSE_NEXT), 2, rest, mark);
                saved.set(head);
                saved.plus(1).set(body);
            }
            return true;
        }
        if found.is_some() {
            cursor = rest;
        }
    }
    false
}
