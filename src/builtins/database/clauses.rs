//! Adding, removing and reading clauses.
//!
//! As in the interpreter, a clause is unified on trial, and a choice point is made only if it matches.

use super::references::{self, Kind};
use crate::database::{Clause, Cursor, Definition, End, Moment, NameSpace, Now, Predicate, Property, TypeTest};
use crate::error_number::ErrorNumber;
use crate::machine::{
    Builtin, Continuation, Error, Formal, Machine, Native, Next, Outcome, Purpose, Result, Step, control, det, native,
};
use crate::term::{Address, Compound, Functor, Key, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("assert", assert_last).meta(":"),
    det!("assertz", assert_last).meta(":"),
    det!("asserta", assert_first).meta(":"),
    det!(":-", assert_rule).only_if(|policies| !policies.has_swi_predicates),
    control!("retract", retract).meta(":"),
    det!("retractall", retract_all).meta(":"),
    det!("abolish", abolish_named).meta(":"),
    det!("abolish", abolish).meta(":"),
    control!("clause", clause).meta(":"),
    det!("assert", assert_last_with_reference).meta(":").extension(),
    det!("assertz", assert_last_with_reference).meta(":").extension(),
    det!("asserta", assert_first_with_reference).meta(":").extension(),
    control!("clause", clause_with_reference).meta(":").extension(),
    det!("instance", instance).extension(),
    det!("erase", erase).extension(),
];

/// `assertz(+Clause)`
fn assert_last(machine: &mut Machine, [clause]: [Term; 1]) -> Outcome {
    machine.assert(clause, End::Back).map(|_| true)
}

/// `asserta(+Clause)`
fn assert_first(machine: &mut Machine, [clause]: [Term; 1]) -> Outcome {
    machine.assert(clause, End::Front).map(|_| true)
}

/// `assertz(+Clause, -Reference)`
fn assert_last_with_reference(machine: &mut Machine, [clause, reference]: [Term; 2]) -> Outcome {
    references::to_new(machine, reference, |machine| machine.assert(clause, End::Back))
}

/// `asserta(+Clause, -Reference)`
fn assert_first_with_reference(machine: &mut Machine, [clause, reference]: [Term; 2]) -> Outcome {
    references::to_new(machine, reference, |machine| machine.assert(clause, End::Front))
}

/// `erase(+Reference)`: fails if the clause or the record is gone already.
fn erase(machine: &mut Machine, [reference]: [Term; 1]) -> Outcome {
    let Some(clause) = references::referent(machine, reference)? else { return Ok(false) };
    if Kind::of(clause) == Kind::Clause {
        check_removable(machine, clause.predicate)?;
        machine.refuse_static(clause.predicate)?;
    }
    machine.database.remove(clause);
    Ok(true)
}

/// `(+Head :- +Body)`
fn assert_rule(machine: &mut Machine, parts: [Term; 2]) -> Outcome {
    assert_last(machine, [machine.store.compound(atoms::NECK, &parts)])
}

/// The clauses that `retract/1` or `retractall/1` is asked for.
#[derive(Clone, Copy)]
struct Wanted {
    space: NameSpace,
    head: Compound,
    /// `None` if only a head was given.
    body: Option<Term>,
}

impl Wanted {
    #[inline(always)]
    fn of(machine: &mut Machine, pattern: Term) -> Result<Wanted> {
        let (space, pattern) = machine.strip_module(pattern, NameSpace::Program)?;
        let whole = machine.callable(pattern)?;
        if whole.functor != Functor::new(atoms::NECK, 2) {
            return Ok(Wanted { space, head: whole, body: None });
        }
        let (space, head) = machine.strip_module(whole.argument(0), space)?;
        Ok(Wanted { space, head: machine.callable(head)?, body: Some(whole.argument(1)) })
    }

    /// Unifies it with `clause`. A failure may leave bindings.
    #[inline(always)]
    fn unify(self, machine: &Machine, clause: Clause) -> bool {
        let is_right_kind = match self.body {
            None => clause.is_fact(),
            Some(_) => !clause.is_fact() || machine.policies().facts_are_rules,
        };
        let body = || machine.unify_clause(clause, self.head.place);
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
    Err(if machine.policies().has_iso_errors {
        machine.protected(predicate.functor)
    } else {
        private(machine, predicate)
    })
}

fn private(machine: &Machine, predicate: Predicate) -> Error {
    let culprit = machine.store.indicator(predicate.functor);
    Error::new(ErrorNumber::BadArgument, Formal::Permission("access", "private_procedure", culprit))
}

/// Whether a call of `predicate` never sees a clause that is added while it runs.
#[inline(always)]
fn ignores_additions(machine: &Machine, predicate: Predicate) -> bool {
    predicate.is(Property::Dynamic) || machine.database.keeps_past
}

/// `retract(+Clause)`
fn retract(machine: &mut Machine, [pattern]: [Term; 1]) -> Next {
    let wanted = Wanted::of(machine, pattern)?;
    let Some(predicate) = machine.database.find_in(wanted.space, wanted.head.functor).map(Predicate::changed_by_name)
    else {
        return Ok(Step::Fail);
    };
    check_removable(machine, predicate)?;
    machine.refuse_static(predicate)?;
    let cursor = machine.database.select(&machine.core.store, predicate, wanted.head.place);
    Ok(retract_from(machine, Now, pattern, wanted, predicate, cursor).into())
}

static RETRACT_NEXT: Native = native!(retract_next).holding_cursor(|machine, saved| {
    let head = Wanted::of(machine, saved.get()).ok()?.head;
    ignores_additions(machine, Predicate::at(saved.at(1).address())?).then_some(head.place)
});

/// Unless the predicate is dynamic, this looks again from the first clause. The clauses that the cursor has passed
/// would only fail again, so that can wait for as long as no new clause comes before the cursor's next match.
fn retract_next(machine: &mut Machine, [pattern, predicate, ..]: [Term; 2 + Cursor::SIZE]) -> Next {
    let wanted = Wanted::of(machine, pattern)?;
    let Some(predicate) = Predicate::at(predicate.address()) else { return Ok(Step::Fail) };
    let cursor = Cursor::load(machine.registers.plus(2));
    if machine.database.keeps_past {
        let then = machine.database.then();
        return Ok(retract_from(machine, then, pattern, wanted, predicate, cursor).into());
    }
    let is_stale = |end| !predicate.is(Property::Dynamic) && predicate.has_gained(end, cursor.generation());
    if !is_stale(End::Front) {
        let is_found = retract_from(machine, Now, pattern, wanted, predicate, cursor);
        if is_found || !is_stale(End::Back) {
            return Ok(is_found.into());
        }
    }
    let cursor = machine.database.select(&machine.core.store, predicate, wanted.head.place);
    Ok(retract_from(machine, Now, pattern, wanted, predicate, cursor).into())
}

#[inline(always)]
fn retract_from(
    machine: &mut Machine,
    moment: impl Moment,
    pattern: Term,
    wanted: Wanted,
    predicate: Predicate,
    mut cursor: Cursor,
) -> bool {
    let (key, arguments) = (first_key(wanted.head), wanted.head.place);
    while let Some(clause) = cursor.take(moment, key) {
        // Any other predicate may get a matching clause before the program backtracks.
        let has_rest = !predicate.is(Property::Dynamic) || cursor.look_ahead(moment, key, arguments).is_some();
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
    let mut predicate = machine.database.predicate_in(wanted.space, wanted.head.functor);
    check_removable(machine, predicate)?;
    if machine.policies().has_static_code {
        predicate = machine.assertable(wanted.space, predicate.functor)?;
    } else if !machine.is_system(predicate) {
        predicate.take_over();
    }
    let any_body = wanted.body.is_none() && machine.policies().facts_are_rules;
    let (key, arguments) = (first_key(wanted.head), wanted.head.place);
    let mut cursor = machine.database.select(&machine.core.store, predicate, arguments);
    while let Some(clause) = cursor.take(Now, key) {
        let matches =
            || if any_body { machine.unify_clause(clause, arguments).is_some() } else { wanted.unify(machine, clause) };
        if machine.store.tentatively(matches) {
            machine.database.remove(clause);
        }
    }
    Ok(true)
}

/// `abolish(+Name)` and `abolish(+Name/+Arity)`
fn abolish_named(machine: &mut Machine, [what]: [Term; 1]) -> Outcome {
    let (space, what) = machine.strip_module(what, NameSpace::Program)?;
    let Some(name) = what.as_atom().filter(|_| !machine.policies().has_swi_predicates) else {
        let functor = machine.indicator(what)?;
        return abolish_predicate(machine, space, functor);
    };
    let is_doomed = |predicate: &Predicate| predicate.functor.name() == name && machine.may_change(*predicate);
    let doomed: Vec<Predicate> = machine.database.predicates().filter(is_doomed).collect();
    doomed.into_iter().try_fold(true, |_, predicate| abolish_predicate(machine, space, predicate.functor))
}

/// `abolish(+Name, +Arity)`
fn abolish(machine: &mut Machine, [name, arity]: [Term; 2]) -> Outcome {
    let arity = machine.integer_argument(arity)?;
    let (space, name) = machine.strip_module(name, NameSpace::Program)?;
    let functor = machine.functor(machine.atom(name)?, machine.natural(arity)?)?;
    abolish_predicate(machine, space, functor)
}

fn abolish_predicate(machine: &mut Machine, space: NameSpace, functor: Functor) -> Outcome {
    if let Some(predicate) = machine.database.find_in(space, functor) {
        if machine.policies().abolish_skips_system_predicates && !machine.may_change(predicate) {
            return Ok(true);
        }
        check_removable(machine, predicate)?;
        machine.abolish_tables(Some(predicate));
        if machine.policies().has_static_code {
            machine.database.reset(predicate);
        }
        machine.database.remove_all(predicate);
        predicate.set(Property::System, false);
        predicate.set(Property::Ensured, false);
    }
    Ok(true)
}

/// `clause(+Head, ?Body)`, or with `N` at 3, `clause(+Head, ?Body, -Reference)`.
#[inline(always)]
fn find_clauses<const N: usize>(machine: &mut Machine, mut parts: [Term; N]) -> Next {
    let space;
    (space, parts[0]) = machine.strip_module(parts[0], NameSpace::Program)?;
    let goal = machine.callable(parts[0])?;
    let found = machine.database.find_in(space, goal.functor);
    let readable = match machine.policies().has_iso_errors {
        true => readable(machine, found, parts[1])?,
        false => found.filter(|&predicate| machine.may_change(predicate)),
    };
    readable.map_or(Ok(Step::Fail), |predicate| clauses_of(machine, predicate, parts))
}

/// Unifies a head without a module, a body and perhaps a reference with those of each clause of `predicate` in turn.
#[inline(always)]
pub(super) fn clauses_of<const N: usize>(machine: &mut Machine, predicate: Predicate, parts: [Term; N]) -> Next {
    let goal = machine.callable(parts[0])?;
    let cursor = machine.database.select(&machine.core.store, predicate, goal.place);
    Ok(clause_from(machine, Now, parts, goal, cursor).into())
}

/// `clause(+Head, ?Body)`
fn clause(machine: &mut Machine, parts: [Term; 2]) -> Next {
    find_clauses(machine, parts)
}

/// `clause(?Head, ?Body, ?Reference)`: one of `Head` and `Reference` must be given.
fn clause_with_reference(machine: &mut Machine, parts @ [head, body, reference]: [Term; 3]) -> Next {
    if reference.is_unbound() {
        return find_clauses(machine, parts);
    }
    let Some(clause) = references::referent_of_kind(machine, reference, Kind::Clause)? else { return Ok(Step::Fail) };
    let (space, head) = machine.strip_atoms(head, NameSpace::Program)?;
    let [mut own_head, own_body] = references::parts_of(machine, clause);
    let is_visible = machine.database.find_in(space, clause.predicate.functor).map(Predicate::original);
    if is_visible != Some(clause.predicate) || machine.store.arguments_of::<2>(head, atoms::COLON).is_some() {
        own_head = machine.store.compound(atoms::COLON, &[clause.predicate.space.name().into(), own_head]);
    }
    Ok((machine.unify(head, own_head) && machine.unify(body, own_body)).into())
}

/// `instance(+Reference, -Term)`: a record's value, or a clause as `Head :- Body`.
fn instance(machine: &mut Machine, [reference, term]: [Term; 2]) -> Outcome {
    let Some(clause) = references::referent(machine, reference)? else { return Ok(false) };
    let parts = references::parts_of(machine, clause);
    let found = match Kind::of(clause) {
        Kind::Clause => machine.store.compound(atoms::NECK, &parts),
        Kind::Record => machine.callable(parts[0])?.argument(1),
    };
    Ok(machine.unify(term, found))
}

/// The predicate that holds the clauses of the one that was `found`, with ISO's errors for `clause/2`.
fn readable(machine: &mut Machine, found: Option<Predicate>, body: Term) -> Result<Option<Predicate>> {
    if !TypeTest::VARIABLE.or(TypeTest::ATOM).or(TypeTest::COMPOUND).holds(body) {
        return Err(Error::wrong_type("callable", body));
    }
    let Some(predicate) = found.map(Predicate::original) else { return Ok(None) };
    if super::properties::is_built_in(machine, predicate) {
        return Err(private(machine, predicate));
    }
    if let Definition::Unloaded(file) = predicate.definition() {
        machine.load_library(file)?;
    }
    Ok(Some(predicate))
}

/// The body of a library clause, with a module before each goal so that its private predicates can be found.
#[cold]
fn library_body(machine: &mut Machine, body: Term) -> Option<Term> {
    if body.as_atom() == Some(atoms::TRUE) {
        return Some(body);
    }
    let system = machine.store.atoms.intern_original("system");
    let space = machine.space_named(system);
    machine.convert_body(body, space, Purpose::Clause(NameSpace::Program)).ok()
}

static CLAUSE_NEXT: Native = native!(clause_next).holding_cursor(saved_head);
static REFERENCE_NEXT: Native = native!(reference_next).holding_cursor(saved_head);

fn saved_head(machine: &mut Machine, saved: Address) -> Option<Address> {
    Some(machine.store.callable(saved.get())?.place)
}

fn clause_next(machine: &mut Machine, [head, body, ..]: [Term; 2 + Cursor::SIZE]) -> Next {
    later_clauses(machine, [head, body])
}

fn reference_next(machine: &mut Machine, [head, body, reference, ..]: [Term; 3 + Cursor::SIZE]) -> Next {
    later_clauses(machine, [head, body, reference])
}

#[inline(always)]
fn later_clauses<const N: usize>(machine: &mut Machine, parts: [Term; N]) -> Next {
    let (goal, cursor) = (machine.callable(parts[0])?, Cursor::load(machine.registers.plus(N)));
    if machine.database.keeps_past {
        let then = machine.database.then();
        return Ok(clause_from(machine, then, parts, goal, cursor).into());
    }
    Ok(clause_from(machine, Now, parts, goal, cursor).into())
}

/// Like a call, this takes a fresh view of the later clauses each time a head unifies, unless the predicate is dynamic.
#[inline(always)]
fn clause_from<const N: usize>(
    machine: &mut Machine,
    moment: impl Moment,
    parts: [Term; N],
    goal: Compound,
    mut cursor: Cursor,
) -> bool {
    let (key, arguments, body) = (first_key(goal), goal.place, parts[1]);
    while let Some(clause) = cursor.take(moment, key) {
        let predicate = clause.predicate;
        let mut has_rest = cursor.look_ahead(moment, key, arguments).is_some();
        let mut rest = cursor;
        if cursor.generation() != predicate.generation() && !ignores_additions(machine, predicate) {
            rest = machine.database.select_after(&machine.core.store, clause, arguments);
            has_rest = rest.look_ahead(moment, key, arguments).is_some();
        }
        let (mut found, is_in_library) = (None, predicate.space == NameSpace::Library);
        let unify = || {
            found = machine.unify_clause(clause, arguments);
            found.is_some_and(|found| is_in_library || machine.unify(body, found))
        };
        if let Some(mark) = machine.store.on_trial(unify) {
            if has_rest {
                let next = Continuation::native(if N == 2 { &CLAUSE_NEXT } else { &REFERENCE_NEXT });
                let saved = machine.push_cursor(next, N, rest, mark);
                parts.into_iter().enumerate().for_each(|(index, part)| saved.plus(index).set(part));
            }
            if parts.get(2).is_some_and(|&reference| !references::unify(machine, reference, clause)) {
                return false;
            }
            return !is_in_library
                || found
                    .and_then(|found| library_body(machine, found))
                    .is_some_and(|found| machine.unify(body, found));
        }
        if found.is_some() {
            cursor = rest;
        }
    }
    false
}
