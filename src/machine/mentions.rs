//! What the machine must do beforehand because a program mentions something, and what it spares all other programs.
//!
//! | the program mentions | from then on |
//! | --- | --- |
//! | `ancestors/1` | calls keep their frames |
//! | `library(clpfd)`, or `dif/2` and the others that make attributed variables | code is compiled with checks for woken goals |
//! | `setarg/3` and its like | terms [are mutable](crate::term::Store::is_mutable) |
//! | `debug` or `debugging` as a goal of a clause, where it is likely a switch whose fact is left out | that name is the program's own |
//! | an extension as what it asserts, retracts or assigns to | that name is the program's own |
//!
//! A program may also put a goal together while it runs. Then the first attributed variable, or the first assignment,
//! has the same effect. Only the compiled bodies that are under way at that moment go on as they were compiled.

use super::{Machine, Observation};
use crate::database::{Control, Definition, Library, NameSpace, Origin, Predicate, Property};
use crate::term::{Atom, Compound, Functor, Term, atoms};

const COROUTINING: [(Atom, usize); 5] =
    [(atoms::DIF, 2), (atoms::FREEZE, 2), (atoms::WHEN, 2), (atoms::PUT_ATTR, 3), (atoms::PUT_ATTRS, 2)];
const ASSIGNMENT: [(Atom, usize); 4] =
    [(atoms::SETARG, 3), (atoms::NB_SETARG, 3), (atoms::NB_LINKARG, 3), (atoms::SAME_TERM, 2)];

#[derive(Default)]
pub struct Mentions {
    /// What has been mentioned since the last safepoint. The program may yet define these itself, further down its
    /// file.
    pub(super) pending: Vec<(Atom, usize)>,
    checks_for_waking: bool,
    has_attributes: bool,
}

impl Machine {
    /// Whether compiled code must see to it that woken goals run in time.
    pub fn checks_for_waking(&self) -> bool {
        self.mentions.checks_for_waking
    }

    /// Whether there has ever been an attributed variable.
    #[inline(always)]
    pub fn has_attributes(&self) -> bool {
        self.mentions.has_attributes
    }

    /// To be called before a variable gets attributes.
    #[inline]
    pub fn allow_attributes(&mut self) {
        if !std::mem::replace(&mut self.mentions.has_attributes, true) {
            self.begin_checks_for_waking();
        }
    }

    fn begin_checks_for_waking(&mut self) {
        if !std::mem::replace(&mut self.mentions.checks_for_waking, true) {
            self.database.retire_all_code();
        }
    }

    /// Makes all terms mutable, at a call with so many arguments.
    #[inline]
    pub fn allow_assignment(&mut self, arguments: usize) {
        if !self.store.is_mutable() {
            self.store.make_mutable();
            self.database.retire_all_code();
            self.unshare_terms(arguments);
        }
    }

    /// Takes note of what a query, a directive or the body of a clause mentions.
    pub fn note_goal(&mut self, goal: Term) {
        for part in self.noteworthy_parts(goal) {
            let head_of = |clause| self.store.arguments_of(clause, atoms::NECK).map_or(clause, |[head, _]| head);
            let changed = match (part.name(), part.arity()) {
                (atoms::ANCESTORS, 1) if !self.observation().keeping_ancestors => {
                    self.set_observation(Observation { keeping_ancestors: true, ..self.observation() });
                    None
                }
                (atoms::ASSERT | atoms::ASSERTA | atoms::ASSERTZ | atoms::RETRACT | atoms::RETRACTALL, 1) => {
                    self.store.callable(head_of(part.argument(0))).map(|head| head.functor)
                }
                (atoms::ASSIGN, 2) => {
                    self.store.callable(part.argument(0)).map(|name| Functor::new(name.name(), name.arity() + 1))
                }
                _ => None,
            };
            changed.into_iter().for_each(|functor| self.withhold(functor));
            self.note_closure(part);
        }
    }

    /// Like [`Machine::note_goal`], for a clause. A head may hold goals that something calls later.
    #[cold]
    pub(super) fn note_clause(&mut self, head: Compound, body: Option<Term>) {
        for argument in head.arguments() {
            self.noteworthy_parts(argument).into_iter().for_each(|part| self.note_closure(part));
        }
        let Some(body) = body else { return };
        self.note_goal(body);
        let mut goals = vec![body];
        self.store.any_subterm(body, |part| {
            let construct = self.store.as_compound(part).filter(|part| Control::of(part.functor).is_some());
            goals.extend(construct.into_iter().flat_map(|construct| construct.arguments()));
            false
        });
        let names = goals.into_iter().filter_map(Term::as_atom);
        let switches = names.filter(|&name| matches!(name, atoms::DEBUG | atoms::DEBUGGING));
        switches.for_each(|name| self.withhold(Functor::new(name, 0)));
    }

    fn noteworthy_parts(&self, term: Term) -> Vec<Compound> {
        let mut parts = Vec::new();
        self.store.any_subterm(term, |part| {
            parts.extend(self.store.callable(part).filter(|part| part.name().is_noteworthy()));
            false
        });
        parts
    }

    fn note_closure(&mut self, closure: Compound) {
        // A bare `when` is far more likely a word of some grammar.
        let arities = usize::from(closure.name() == atoms::WHEN)..;
        let fits = |&(name, arity): &(Atom, usize)| name == closure.name() && closure.arity() <= arity;
        if let Some(meant) = COROUTINING.into_iter().chain(ASSIGNMENT).find(fits)
            && arities.contains(&closure.arity())
            && !self.mentions.pending.contains(&meant)
        {
            self.mentions.pending.push(meant);
            self.alarm.raise();
        }
    }

    /// Acts on what has been mentioned, at a call with so many arguments.
    #[cold]
    pub(super) fn heed_mentions(&mut self, arguments: usize) {
        for meant @ (name, arity) in std::mem::take(&mut self.mentions.pending) {
            let is_library = |found: Predicate| found.origin() == Origin::Library;
            if !self.database.find(Functor::new(name, arity)).is_some_and(is_library) {
                continue;
            }
            if ASSIGNMENT.contains(&meant) { self.allow_assignment(arguments) } else { self.begin_checks_for_waking() }
        }
    }

    /// If `functor` is that of an extension, makes it unknown to the program, as it was before the extension came.
    fn withhold(&mut self, functor: Functor) {
        if self.policies().withholds_extensions && self.database.provided(functor).is_some_and(|it| it.is_extension) {
            let predicate = self.database.predicate(functor);
            if predicate.definition() != Definition::Clauses && !predicate.is(Property::Imported) {
                predicate.become_ordinary();
            }
        }
    }

    /// A program that defines `unknown/1` expects to get the calls of all names that HU-Prolog lacks.
    #[cold]
    pub(super) fn withhold_all_extensions(&mut self) {
        let functors: Vec<Functor> = self.database.predefined().map(|(functor, _)| functor).collect();
        functors.into_iter().for_each(|functor| self.withhold(functor));
    }

    /// The program asks for the predicate with this functor. If that is an extension or must be imported, it gets it,
    /// unless it has clauses of that name.
    pub fn grant_extension(&mut self, functor: Functor) {
        let is_extension = self.database.provided(functor).is_some_and(|provided| provided.is_extension);
        if !is_extension && self.database.library_of(functor).is_none() {
            return;
        }
        let (own, original) =
            (self.database.predicate(functor), self.database.predicate_in(NameSpace::Library, functor));
        if own.clause_count() == 0 && !own.is(Property::Dynamic) {
            own.import(original, false);
            self.note_import(own);
        }
    }

    /// Takes note that `alias` has been imported. Constraints make attributed variables.
    pub fn note_import(&mut self, alias: Predicate) {
        let original = alias.original();
        if original.space == NameSpace::Library && self.database.library_of(original.functor) == Some(Library::CLPFD) {
            self.begin_checks_for_waking();
        }
    }
}
