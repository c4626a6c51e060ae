//! Clauses as the modern dialect writes them: with modules, with a body to convert, or with `=>`.
//!
//! A rule with `=>` is stored as an ordinary clause whose body starts by matching the head, so every tier runs it as
//! it is. One more clause, always the last, raises the error for a call that no rule matches.
//!
//! ```text
//! p([X|_], X), X > 0 => q.      p(A, X) :- ((nonvar(A), A = [B|_], B == X), X > 0, !), q.
//!                               p(A, B) :- '$no_matching_rule'(p(A, B)).
//! ```
//!
//! The tracer would show a `true` in the place of a part that a rule lacks, so the brackets tell which parts it has:
//!
//! ```text
//! (Matches, Guard, !), Body      (Matches, !), Body      Guard, !, Body      !, Body
//! ```

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::bodies::Purpose;
use super::{Error, Formal, Machine, Result};
use crate::database::{Clause, End, NameSpace, Predicate, Property};
use crate::error_number::ErrorNumber;
use crate::term::{Address, Atom, Compound, Cyclic, Functor, Key, Term, atoms};

const TRUE: Term = Term::atom(atoms::TRUE);

/// A clause, taken apart.
#[derive(Clone, Copy)]
pub struct Rule {
    /// The module of the head.
    pub space: NameSpace,
    pub head: Compound,
    /// `None` in a fact.
    pub body: Option<Term>,
    body_space: NameSpace,
    /// The guard of a rule with `=>`, which is `true` if it has none.
    guard: Option<Term>,
}

impl Machine {
    /// Takes apart a clause that is given in `space`.
    #[inline]
    pub fn rule_of(&mut self, clause: Term, space: NameSpace) -> Result<Rule> {
        if !self.policies().has_modules {
            let (head, body) = self.clause_parts(clause)?;
            return Ok(Rule { space, head, body, body_space: space, guard: None });
        }
        let (body_space, clause) = self.strip_clause_module(clause, space)?;
        let matching =
            self.store.arguments_of(clause, atoms::MATCH_ARROW).filter(|_| self.policies().has_matching_rules);
        let (head, guard, body) = match (matching, self.store.arguments_of(clause, atoms::NECK)) {
            (Some([left, body]), _) => {
                let [head, guard] = self.store.arguments_of(left, atoms::COMMA).unwrap_or([left, TRUE]);
                (head, Some(guard), Some(body))
            }
            (_, Some([head, body])) => (head, None, Some(body).filter(|body| body.dereference() != TRUE)),
            _ => (clause, None, None),
        };
        let (space, head) = self.strip_clause_module(head, body_space)?;
        Ok(Rule { space, head: self.callable(head)?, body, body_space, guard })
    }

    fn strip_clause_module(&mut self, term: Term, space: NameSpace) -> Result<(NameSpace, Term)> {
        let (space, plain) = self.strip_atoms(term, space)?;
        match self.store.arguments_of(plain, atoms::COLON) {
            Some([module, _]) => Err(Error::wrong_type("module", module)),
            None => Ok((space, plain)),
        }
    }

    /// Adds `rule` to a predicate that the program may change.
    #[inline]
    pub fn add_rule(&mut self, predicate: Predicate, rule: &Rule, end: End) -> Result<Clause> {
        if !self.policies().converts_bodies || rule.body.is_none() && !predicate.is(Property::Matching) {
            return self.add_clause(predicate, rule.head, rule.body, end);
        }
        if predicate.clause_count() > 0 && predicate.is(Property::Matching) != rule.guard.is_some() {
            let culprit = self.indicator_in(predicate.space, predicate.functor);
            let error = Error::new(ErrorNumber::ProtectedPredicate, Formal::Permission("assert", "procedure", culprit));
            return Err(error.with_note("the clauses of a predicate are written either all with => or all without"));
        }
        let mut convert = |goal| self.convert_body(goal, rule.body_space, Purpose::Clause(predicate.space));
        let (guard, body) = (rule.guard.map(&mut convert).transpose()?, rule.body.map(&mut convert).transpose()?);
        let clause = match guard.zip(body) {
            Some((guard, body)) => self.add_matching_rule(predicate, rule.head, [guard, body], end)?,
            None => self.add_clause(predicate, rule.head, body, end)?,
        };
        predicate.set(Property::Matching, guard.is_some());
        Ok(clause)
    }

    fn add_matching_rule(
        &mut self,
        predicate: Predicate,
        head: Compound,
        [guard, body]: [Term; 2],
        end: End,
    ) -> Result<Clause> {
        if head.arguments().any(|argument| self.store.is_cyclic(argument)) || self.store.is_cyclic(guard) {
            return Err(Cyclic.into());
        }
        let (head, matches) = self.matching_goals(head, guard);
        let and = |first, second| self.store.compound(atoms::COMMA, &[first, second]);
        let cut = atoms::CUT.into();
        let body = match (matches, guard.dereference() != TRUE) {
            (None, false) => and(cut, body),
            (Some(matches), false) => and(and(matches, cut), body),
            // A guard that ends in a cut itself would be taken for one of the other forms.
            (None, true) if self.tests_before_cut(guard).is_none() => and(guard, and(cut, body)),
            (matches, true) => and(and(matches.unwrap_or(TRUE), and(guard, cut)), body),
        };
        let old_last = predicate.last_clause().filter(|&last| is_last_resort(last));
        let clause = self.add_clause(predicate, head, Some(body), end)?;
        old_last.into_iter().for_each(|last| self.database.remove(last));
        let call = self.store.most_general(predicate.functor);
        let complaint = self.store.compound(atoms::NO_MATCHING_RULE, &[self.qualified(predicate.space, call)]);
        self.add_clause(predicate, self.callable(call)?, Some(complaint), End::Back)?;
        Ok(clause)
    }

    /// A head of different variables, and the goals that succeed if `head` is at least as general as those.
    fn matching_goals(&self, head: Compound, guard: Term) -> (Compound, Option<Term>) {
        let store = &self.store;
        let (mut seen, mut pending) = (FxHashSet::default(), VecDeque::new());
        // A variable stays where it first occurs. Anything else waits for its test, behind a new variable.
        let mut opened = |compound: Compound, pending: &mut VecDeque<(Term, Term)>| {
            let term = store.most_general(compound.functor);
            let place = store.as_compound(term).map_or(Address::NULL, |fresh| fresh.place);
            for (index, argument) in compound.arguments().enumerate() {
                if argument.is_unbound() && seen.insert(argument.dereference()) {
                    place.plus(index).set(argument);
                } else {
                    pending.push_back((place.at(index), argument));
                }
            }
            (term, Compound { functor: compound.functor, place })
        };
        let general = opened(head, &mut pending).1;
        let [mut goals, guard_goals] = [pending, self.patterns_of_guard(head, guard)].map(|mut pending| {
            let mut goals = Vec::new();
            while let Some((variable, pattern)) = pending.pop_front() {
                match store.as_compound(pattern) {
                    Some(compound) => goals.extend([
                        store.compound(atoms::NONVAR, &[variable]),
                        store.compound(atoms::UNIFY, &[variable, opened(compound, &mut pending).0]),
                    ]),
                    None => goals.push(store.compound(atoms::IDENTICAL, &[variable, pattern])),
                }
            }
            goals
        });
        let conjunction =
            |goals: Vec<Term>| goals.into_iter().rev().reduce(|rest, goal| store.compound(atoms::COMMA, &[goal, rest]));
        // The guard stays as it was written and makes its own bindings, so these goals only test.
        let not = |goal| store.compound(atoms::NEGATION, &[goal]);
        goals.extend(conjunction(guard_goals).map(not).map(not));
        (general, conjunction(goals))
    }

    /// The unifications of an argument of `head` with a pattern that `guard` starts with. They match as a head does:
    /// `p(X), X = f(_) => q` does not bind the `X` of a call.
    fn patterns_of_guard(&self, head: Compound, guard: Term) -> VecDeque<(Term, Term)> {
        let store = &self.store;
        let (mut patterns, mut goals) = (VecDeque::new(), vec![guard]);
        while let Some(goal) = goals.pop() {
            if let Some([first, rest]) = store.arguments_of(goal, atoms::COMMA) {
                goals.extend([rest, first]);
            } else if goal.dereference() != TRUE {
                let Some([left, right]) = store.arguments_of(goal, atoms::UNIFY) else { break };
                if left.is_unbound() && left.dereference() == right.dereference() {
                    continue;
                }
                let (variable, pattern) = if left.is_unbound() { (left, right) } else { (right, left) };
                let variable = variable.dereference();
                let home = head.arguments().find(|&argument| store.any_subterm(argument, |part| part == variable));
                let is_argument = variable.is_reference() && home.is_some_and(|home| home.dereference() == variable);
                if !is_argument || pattern.is_unbound() || patterns.iter().any(|&(other, _)| other == variable) {
                    break;
                }
                patterns.push_back((variable, pattern));
            }
        }
        patterns
    }

    /// From the stored `body` of a rule with `=>`, makes its head what was written, and gives the guard and the body.
    /// The clause that raises the error has none.
    pub fn unpack_matching_rule(&self, body: Term) -> Option<[Term; 2]> {
        let parts = |term: Term, name: Atom| self.store.arguments_of::<2>(term, name);
        let [first, rest] = parts(body, atoms::COMMA)?;
        let Some([mut matches, guard]) = self.tests_before_cut(first) else {
            return parts(rest, atoms::COMMA).map(|[_, body]| [first, body]);
        };
        while matches.dereference() != TRUE {
            let [goal, others] = parts(matches, atoms::COMMA).unwrap_or([matches, TRUE]);
            let equation = parts(goal, atoms::UNIFY).or_else(|| parts(goal, atoms::IDENTICAL));
            equation.is_none_or(|[left, right]| self.unify(left, right)).then_some(())?;
            matches = others;
        }
        Some([guard, rest])
    }

    /// The matches and the guard of `(Matches, Guard, !)`, `(Matches, !)` or `!`, with `true` for what is absent.
    fn tests_before_cut(&self, goal: Term) -> Option<[Term; 2]> {
        let is_cut = |goal: Term| goal.as_atom() == Some(atoms::CUT);
        match self.store.arguments_of(goal, atoms::COMMA) {
            None => is_cut(goal).then_some([TRUE, TRUE]),
            Some([matches, last]) if is_cut(last) => Some([matches, TRUE]),
            Some([matches, rest]) => {
                let [guard, last] = self.store.arguments_of(rest, atoms::COMMA)?;
                is_cut(last).then_some([matches, guard])
            }
        }
    }

    /// Unifies the head of `clause` with `arguments`, and gives the body that `clause/2` shows.
    #[inline(always)]
    pub fn unify_clause(&self, clause: Clause, arguments: Address) -> Option<Term> {
        let body = self.unify_head(clause, arguments)?;
        if clause.predicate.is(Property::Matching) { self.guard_and_body(body) } else { Some(body) }
    }

    #[cold]
    fn guard_and_body(&self, stored: Term) -> Option<Term> {
        let [guard, body] = self.unpack_matching_rule(stored)?;
        let and = |first, second| self.store.compound(atoms::COMMA, &[first, second]);
        if guard.dereference() == TRUE {
            return Some(body);
        }
        let (mut goals, mut last) = (Vec::new(), guard);
        while let Some([goal, rest]) = self.store.arguments_of(last, atoms::COMMA) {
            goals.push(goal);
            last = rest;
        }
        Some(goals.into_iter().chain([last, atoms::CUT.into()]).rfold(body, |rest, goal| and(goal, rest)))
    }

    /// Makes the unifications that a body starts with part of the head, where indexing sees them: `p(X) :- X = a, q`
    /// becomes `p(a) :- q`. This binds variables of the rule.
    pub fn move_unifications_into_head(&self, rule: &mut Rule) {
        let store = &self.store;
        while let Some(body) = rule.body.filter(|_| rule.guard.is_none()) {
            let [first, rest] = store.arguments_of(body, atoms::COMMA).unwrap_or([body, TRUE]);
            let Some([left, right]) = store.arguments_of(first, atoms::UNIFY) else { return };
            let (variable, value) =
                if left.is_unbound() { (left.dereference(), right) } else { (right.dereference(), left) };
            let mentions = |term: &Term| store.any_subterm(*term, |part| part == variable);
            let is_argument =
                variable.is_reference() && rule.head.arguments().any(|part| part.dereference() == variable);
            if !is_argument
                || value.is_unbound()
                || rule.head.arguments().chain([value, rest]).filter(mentions).count() > 1
            {
                return;
            }
            store.bind(variable, value);
            rule.body = Some(rest).filter(|rest| rest.dereference() != TRUE);
        }
    }
}

/// Whether this is the clause that raises the error when no rule with `=>` matches.
pub fn is_last_resort(clause: Clause) -> bool {
    Key::of_pattern(clause.body) == Key::of_functor(Functor::new(atoms::NO_MATCHING_RULE, 1))
}
