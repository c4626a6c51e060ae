//! Making predicates of the goals and lambdas that a clause passes as terms, so that they can be compiled.
//!
//! ```text
//! forall(member(X, L), (Y is X * X, Y < Max))    becomes    forall(member(X, L), goal(X, Max))
//!                                                with       goal(X, Max) :- Y is X * X, Y < Max.
//! maplist([X, Y]>>(Y is X + 1), L, M)            becomes    maplist(goal, L, M)
//!                                                with       goal(X, Y) :- Y is X + 1.
//! ```
//!
//! That is done only for the system's own predicates that do nothing with such a term but call it. Where the term could
//! still be seen, in an error or under the tracer, the original is put back.

use super::{Construct, Machine, Purpose};
use crate::database::{Clause, Control, Inline, NameSpace, Origin, Predicate};
use crate::term::{Address, Atom, Compound, Functor, Pattern, Piece, Record, Term, atoms};

/// The predicates that only call their goals and closures.
#[rustfmt::skip]
const CALLERS: [&str; 31] = [
    "aggregate_all", "bagof", "call", "call_cleanup", "call_nth", "catch", "catch_with_backtrace", "convlist",
    "exclude", "findall", "findnsols", "foldl", "forall", "ignore", "include", "limit", "map_assoc",
    "map_list_to_pairs", "mapargs", "maplist", "offset", "once", "partition", "rb_fold", "rb_map", "reset", "scanl",
    "setof", "setup_call_cleanup", "time", "with_output_to",
];
/// A goal with more parts stays a term.
const MOST_GOALS: usize = 200;
/// So does one with more variables to pass.
const MOST_VARIABLES: usize = 40;

/// An argument of a call that can become a predicate.
#[derive(Clone, Copy)]
pub struct PassedGoal {
    whole: Pattern,
    body: Pattern,
    kind: Passing,
}

#[derive(Clone, Copy)]
enum Passing {
    Goal,
    /// For `bagof/3` and `setof/3`, which look for the free variables of the goal.
    Quantified,
    Lambda {
        shared: Option<Pattern>,
        parameters: Pattern,
        count: usize,
    },
}

/// The variables of the clause that an auxiliary predicate takes, by their slots.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Captures {
    pub slots: Vec<usize>,
    /// So many of the last are copied at each call of a lambda.
    copied: usize,
}

fn parts_of(pattern: Pattern, name: Atom) -> Option<[Pattern; 2]> {
    let (_, place) = pattern.callable().filter(|&(functor, _)| functor == Functor::new(name, 2))?;
    Some([place.pattern(0), place.pattern(1)])
}

/// The slot of each occurrence of a variable in these patterns, from left to right.
fn occurrences(patterns: impl IntoIterator<Item = Pattern>) -> Vec<usize> {
    let mut slots = Vec::new();
    patterns.into_iter().for_each(|pattern| pattern.for_each_slot(&mut |slot| slots.push(slot)));
    slots
}

fn without_repeats(slots: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut kept = Vec::new();
    slots.into_iter().for_each(|slot| kept.extend(Some(slot).filter(|slot| !kept.contains(slot))));
    kept
}

impl PassedGoal {
    /// Two passed goals of one predicate mean the same if they have one key and equal captures.
    pub fn key(self) -> (Pattern, Pattern) {
        (self.whole, self.body)
    }
    /// What must be passed in `goal` of `clause`, which must be small. `has_value` says which variables have occurred.
    pub fn captures(self, clause: Clause, goal: Pattern, has_value: impl Fn(usize) -> bool) -> Option<Captures> {
        let own = occurrences([self.whole]);
        let count = |slots: &[usize], slot: usize| slots.iter().filter(|&&other| other == slot).count();
        let everywhere =
            || occurrences((0..clause.arity()).map(|index| clause.head().pattern(index)).chain([clause.body]));
        let captures = match self.kind {
            Passing::Goal => {
                let all = everywhere();
                Captures {
                    slots: without_repeats(own.iter().copied().filter(|&slot| count(&all, slot) > count(&own, slot))),
                    copied: 0,
                }
            }
            Passing::Quantified => {
                let (all, body) = (everywhere(), occurrences([self.body]));
                let is_quantified = |&slot: &usize| count(&own, slot) > count(&body, slot);
                own.iter().all(|slot| !is_quantified(slot) || count(&all, *slot) == count(&own, *slot)).then_some(())?;
                Captures { slots: without_repeats(body.iter().copied().filter(|slot| !is_quantified(slot))), copied: 0 }
            }
            // A variable that nothing can have bound when the lambda is called is as good as its own.
            Passing::Lambda { shared, .. } => {
                let (shared, in_goal) = (without_repeats(occurrences(shared)), occurrences([goal]));
                let is_outer = |&slot: &usize| has_value(slot) || count(&in_goal, slot) > count(&own, slot);
                let slots = without_repeats(shared.iter().copied().chain(own.iter().copied().filter(is_outer)));
                Captures { copied: slots.len() - shared.len(), slots }
            }
        };
        Some(captures).filter(|captures| captures.slots.len() <= MOST_VARIABLES)
    }
}

impl Machine {
    fn is_provided(&self, predicate: Predicate) -> bool {
        predicate.original().origin() != Origin::Program
    }

    /// The argument at `index` of a call that a clause in `space` makes, if it is worth a predicate of its own.
    pub fn passed_goal(
        &mut self,
        space: NameSpace,
        callee: Predicate,
        arguments: Address,
        index: usize,
    ) -> Option<PassedGoal> {
        let (whole, mark) = (arguments.pattern(index), callee.meta_arguments().mark(index));
        if !(mark.is_ascii_digit() || mark == '^')
            || !whole.cell().is_compound()
            || space == NameSpace::Library
            // `Module:findall(...)` runs its goal in that module, and an auxiliary predicate belongs to the clause's.
            || callee.space != space
            || !self.is_provided(callee)
        {
            return None;
        }
        CALLERS.contains(&self.store.atoms.text(callee.original().functor.name())).then_some(())?;
        let passed = match mark.to_digit(10) {
            Some(0) => PassedGoal { whole, body: whole, kind: Passing::Goal },
            Some(extra) => self.lambda(space, whole, extra as usize)?,
            None => {
                let body = std::iter::successors(Some(whole), |&goal| Some(parts_of(goal, atoms::CARET)?[1]))
                    .take(MOST_GOALS)
                    .last()?;
                PassedGoal { whole, body, kind: Passing::Quantified }
            }
        };
        let is_plain_call = match self.construct(passed.body, space, false) {
            Construct::Call(callee, _) => callee.meta_arguments().qualified().next().is_none(),
            _ => false,
        };
        let is_worth_it = matches!(passed.kind, Passing::Lambda { .. })
            || !is_plain_call && parts_of(passed.body, atoms::COLON).is_none();
        (is_worth_it && self.means_the_same_in_a_clause(space, passed.body)).then_some(passed)
    }

    fn lambda(&mut self, space: NameSpace, whole: Pattern, count: usize) -> Option<PassedGoal> {
        let [head, body] = parts_of(whole, atoms::LAMBDA)?;
        let (shared, parameters) =
            parts_of(head, atoms::SLASH).map_or((None, head), |[shared, rest]| (Some(shared), rest));
        let end = (0..count).try_fold(parameters, |list, _| Some(parts_of(list, atoms::DOT)?[1]))?;
        let may_be_refused =
            self.policies().has_iso_errors && shared.is_some_and(|shared| matches!(shared.piece(), Piece::Variable(_)));
        let arrow = self.database.predicate_in(space, Functor::new(atoms::LAMBDA, 2 + count));
        let is_fit = end.cell() == Term::NIL && !may_be_refused && self.is_provided(arrow);
        is_fit.then_some(PassedGoal { whole, body, kind: Passing::Lambda { shared, parameters, count } })
    }

    fn means_the_same_in_a_clause(&mut self, space: NameSpace, body: Pattern) -> bool {
        let mut pending = vec![body];
        for _ in 0..MOST_GOALS {
            let Some(goal) = pending.pop() else { return true };
            // A variable may be bound to a cut by the time of the call, and a number is an error before anything runs.
            let Some((functor, arguments)) = goal.callable() else { return false };
            if matches!(functor.name(), atoms::TRACE | atoms::SPY | atoms::BAR | atoms::COLON) {
                return false;
            }
            pending.extend(Control::parts(goal));
            // A clause makes its terms anew each time that it is run, which shows once they can be changed.
            let has_terms =
                Control::of(functor).is_none() && (0..functor.arity()).any(|index| arguments.at(index).is_compound());
            if has_terms
                && self.store.is_mutable()
                && !matches!(
                    self.construct(goal, space, false),
                    Construct::Inline(Inline::Is | Inline::Compare(_) | Inline::Constrain(_), ..)
                )
            {
                return false;
            }
        }
        false
    }

    /// Makes the auxiliary predicate for a goal that `clause` passes, and gives its name.
    pub fn outline(&mut self, clause: Clause, passed: PassedGoal, captures: &Captures) -> Atom {
        let (name, top) = (self.store.atoms.new_hidden("$goal"), self.store.top());
        let store = &self.store;
        let frame = store.frame(clause.variable_count());
        let mut arguments: Vec<Term> = captures.slots.iter().map(|&slot| frame.at(slot)).collect();
        let source =
            Record::of(store, store.list([store.compound(name, &arguments), store.instance(passed.whole, frame)]));
        let mut body = store.instance(passed.body, frame);
        if let Passing::Lambda { parameters, count, .. } = passed.kind {
            let parameters =
                std::iter::successors(parts_of(parameters, atoms::DOT), |&[_, rest]| parts_of(rest, atoms::DOT));
            let parameters: Vec<Term> = parameters.take(count).map(|[first, _]| store.instance(first, frame)).collect();
            body = self.lambda_body(&mut arguments, captures.copied, &parameters, body);
        }
        let (space, head) = (clause.predicate.space, self.store.compound(name, &arguments));
        if self.policies().converts_bodies {
            body = self.convert_body(body, space, Purpose::Clause(space)).ok().expect("each part is a goal");
        }
        let head = self.store.callable(head).expect("it has a name");
        self.database.add_auxiliary(&self.core.store, space, head, body, source).expect("a clause has no cycle");
        // All that has been bound since then is a new molecule, and nothing refers to those.
        self.store.set_top(top);
        name
    }

    /// The body for a lambda. This adds the parameters to the `arguments`, of which so many of the last are `copied`.
    fn lambda_body(&self, arguments: &mut Vec<Term>, copied: usize, parameters: &[Term], body: Term) -> Term {
        if copied == 0 {
            arguments.extend(parameters);
            return body;
        }
        let store = &self.store;
        let all = |goals: Vec<Term>| {
            goals
                .into_iter()
                .rev()
                .reduce(|rest, first| store.compound(atoms::COMMA, &[first, rest]))
                .expect("there is a goal")
        };
        let unifications = |lefts: &[Term], rights: &[Term]| {
            all(lefts.iter().zip(rights).map(|(&left, &right)| store.compound(atoms::UNIFY, &[left, right])).collect())
        };
        let [originals, given] =
            [copied, parameters.len()].map(|count| (0..count).map(|_| store.variable()).collect::<Vec<_>>());
        let copies = arguments.split_off(arguments.len() - copied);
        let lists = [&arguments[..], &[], &originals, &[], &copies].map(|terms| store.list(terms.iter().copied()));
        let are_atomic = all(originals.iter().map(|&original| store.compound(atoms::ATOMIC, &[original])).collect());
        let when_atomic = store.compound(atoms::ARROW, &[are_atomic, unifications(&copies, &originals)]);
        let copying = store.compound(atoms::SEMICOLON, &[when_atomic, store.compound(atoms::COPY_LAMBDA, &lists)]);
        arguments.extend(originals.iter().chain(&given));
        all(vec![copying, unifications(parameters, &given), body])
    }

    /// The goal or the lambda that `term` stands for, with any further arguments, if it calls an auxiliary predicate.
    pub fn original_of(&self, term: Term) -> Option<Term> {
        let store = &self.store;
        let goal = store.callable(term)?;
        let [passed, original] = store.elements(self.database.auxiliary(goal.name())?.source.load(store)).ok()?[..]
        else {
            return None;
        };
        let captured = store.callable(passed)?;
        captured
            .arguments()
            .zip(goal.arguments())
            .for_each(|(variable, value)| store.bind(variable.dereference(), value));
        let extra = goal.arguments().skip(captured.arity());
        Some(if extra.len() == 0 {
            original
        } else {
            store.compound(atoms::CALL, &Vec::from_iter([original].into_iter().chain(extra)))
        })
    }

    /// Puts the originals back into a row of cells, in place of the auxiliary predicates.
    pub fn restore_goals(&self, place: Address, count: usize) {
        for cell in (0..count).map(|index| place.plus(index)) {
            let qualified = self.store.arguments_of(cell.get(), atoms::COLON);
            let original = match qualified {
                Some([module, goal]) => {
                    self.original_of(goal).map(|goal| self.store.compound(atoms::COLON, &[module, goal]))
                }
                None => self.original_of(cell.get()),
            };
            original.into_iter().for_each(|original| cell.set(original));
        }
    }

    /// `goal` as the program wrote it.
    pub fn as_written(&self, goal: Term) -> Term {
        let passes = |goal: &Compound| CALLERS.contains(&self.store.atoms.text(goal.name()));
        let Some(call) = self.store.as_compound(goal).filter(passes) else { return goal };
        let copy = self.store.compound_from(call.functor, call.place);
        self.restore_goals(Compound::of(copy).place, call.arity());
        copy
    }
}
