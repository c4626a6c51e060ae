//! The fresh copy of a lambda that each of its calls works on.
//!
//! A lambda often mentions a large term, such as a table that it looks things up in, and is called for each element of
//! a list. So only the parts that lead to a variable of its own are copied. A large ground part is not even looked at
//! again, because the machine remembers that it is ground.

use rustc_hash::FxHashMap;

use crate::machine::{Builtin, Machine, Outcome, det};
use crate::term::{Address, Compound, Numbering, Revisits, Store, Term};

pub const BUILTINS: &[Builtin] = &[det!("$copy_lambda", copy_lambda).in_library()];

/// A ground term is remembered if it took a look at this many compound terms to find that out.
const LARGE: usize = 64;
/// How many large ground terms are remembered.
const REMEMBERED: usize = 8;
/// How many parts of the shared term are recognised where the body mentions them.
const SHARED_PARTS: usize = 24;

/// `$copy_lambda(+Shared, +Parameters, +Body, -FreshParameters, -FreshBody)`: renames the variables that are not in
/// `Shared`.
fn copy_lambda(machine: &mut Machine, [shared, parameters, body, fresh_parameters, fresh_body]: [Term; 5]) -> Outcome {
    let (store, cache) = (&machine.store, machine.globals.known_ground());
    let mut copier = Copier::new(store, cache);
    let is_all_shared = copier.share(shared);
    let parameters = copier.copy(parameters);
    let parameter_count = copier.variables.len();
    let body = copier.copy(body);
    // A variable of the body may also lie deep inside the shared term.
    let may_lie_deeper = !is_all_shared && copier.variables.len() > parameter_count;
    let deep = if may_lie_deeper { copier.renamed_in(shared) } else { Vec::new() };
    let Copier { numbering, variables, mut known_ground, has_learned, .. } = copier;
    drop(numbering);
    if has_learned && !store.is_mutable() {
        let remembered = known_ground.split_off(known_ground.len().saturating_sub(REMEMBERED));
        store.assign(cache, store.list(remembered));
    }
    let mut pairs =
        deep.into_iter().map(|number| variables[number]).chain([(fresh_parameters, parameters), (fresh_body, body)]);
    Ok(pairs.all(|(left, right)| machine.unify(left, right)))
}

/// A copy of `term` that shares its ground parts, and has no attributes.
pub fn copy_open_parts(machine: &Machine, term: Term) -> Term {
    Copier::new(&machine.store, machine.globals.known_ground()).copy(term)
}

/// What has become of a term.
#[derive(Clone, Copy)]
struct Copied {
    term: Term,
    is_ground: bool,
    is_changed: bool,
}

/// A compound term whose arguments are being copied.
struct OpenTerm {
    term: Term,
    /// Where its arguments start among the results.
    start: usize,
    /// The count of the compound terms that had been visited before it.
    visits: usize,
}

struct Copier<'a> {
    store: &'a Store,
    numbering: Numbering,
    /// Each variable that has been met, by its number, with its copy. A shared one is its own copy.
    variables: Vec<(Term, Term)>,
    shared: Vec<Term>,
    known_ground: Vec<Term>,
    has_learned: bool,
}

impl<'a> Copier<'a> {
    fn new(store: &'a Store, cache: Address) -> Copier<'a> {
        // An assignment can put a variable into a term that was ground.
        let known_ground = store.elements(cache.get()).ok().filter(|_| !store.is_mutable()).unwrap_or_default();
        let (numbering, variables, shared) = Default::default();
        Copier { store, numbering, variables, shared, known_ground, has_learned: false }
    }

    /// Takes note of the top of `term`, breadth first, as parts not to copy. Says whether that was all of it.
    fn share(&mut self, term: Term) -> bool {
        let (mut next, mut is_whole) = (0, true);
        self.share_part(term);
        while let Some(&part) = self.shared.get(next) {
            let room = SHARED_PARTS.saturating_sub(self.shared.len() + self.variables.len());
            is_whole &= Compound::of(part).arity() <= room;
            Compound::of(part).arguments().take(room).for_each(|argument| self.share_part(argument));
            next += 1;
        }
        is_whole
    }

    fn share_part(&mut self, term: Term) {
        let term = self.store.resolve(term);
        if term.is_reference() {
            self.number(term, term);
        } else if term.is_compound() && self.store.holds(term) {
            self.shared.push(term);
        }
    }

    fn number(&mut self, variable: Term, copy: Term) {
        self.numbering.number(variable, self.variables.len());
        self.variables.push((variable, copy));
    }

    /// The copy of a resolved term, unless that takes a look at its arguments.
    #[inline]
    fn copy_at_once(&mut self, term: Term) -> Option<Copied> {
        if term.is_reference() {
            self.number(term, self.store.variable());
        }
        if let Some(number) = Numbering::number_of(term.dereference()) {
            let (variable, copy) = self.variables[number];
            return Some(Copied { term: copy, is_ground: false, is_changed: copy != variable });
        }
        let is_ground = !term.is_compound() || !self.store.holds(term) || self.known_ground.contains(&term);
        (is_ground || self.shared.contains(&term)).then_some(Copied { term, is_ground, is_changed: false })
    }

    fn copy(&mut self, mut next: Term) -> Term {
        let (mut open, mut results, mut visits) = (Vec::<OpenTerm>::new(), Vec::<Copied>::new(), 0);
        // Once the term is known to share parts or to have a cycle, each part is copied once. Until its copy is
        // finished, a variable stands for it.
        let (mut revisits, mut copies) = (Revisits::new(), FxHashMap::<Term, Copied>::default());
        loop {
            let term = self.store.resolve(next);
            match self.copy_at_once(term).or_else(|| copies.get(&term).copied()) {
                Some(copy) => results.push(copy),
                None => {
                    if revisits.note(term) {
                        copies.insert(term, Copied { term: self.store.variable(), is_ground: false, is_changed: true });
                    }
                    open.push(OpenTerm { term, start: results.len(), visits });
                    visits += 1;
                }
            }
            next = loop {
                let Some(&OpenTerm { term, start, visits: before }) = open.last() else { return results[0].term };
                if results.len() - start < Compound::of(term).arity() {
                    break Compound::of(term).argument(results.len() - start);
                }
                open.pop();
                let copy = self.close(term, &results[start..]);
                if copy.is_ground && visits - before >= LARGE {
                    self.remember(term);
                }
                if let Some(stand_in) = copies.get_mut(&term).filter(|stand_in| stand_in.term.is_unbound()) {
                    self.store.bind(std::mem::replace(stand_in, copy).term, copy.term);
                }
                results.truncate(start);
                results.push(copy);
            };
        }
    }

    /// The copy of a compound term with these copies of its arguments.
    fn close(&self, mut term: Term, arguments: &[Copied]) -> Copied {
        let is_changed = arguments.iter().any(|argument| argument.is_changed);
        if is_changed {
            let place;
            (term, place) = self.store.allocate_compound(Compound::of(term).functor);
            arguments.iter().enumerate().for_each(|(index, argument)| place.plus(index).set(argument.term));
        }
        Copied { term, is_ground: arguments.iter().all(|argument| argument.is_ground), is_changed }
    }

    /// Notes a large ground term, in place of those that this copy has just found among its arguments.
    fn remember(&mut self, term: Term) {
        let is_argument =
            |known: &mut Term| Compound::of(term).arguments().any(|argument| argument.dereference() == *known);
        while self.has_learned && self.known_ground.pop_if(is_argument).is_some() {}
        self.known_ground.push(term);
        self.has_learned = true;
    }

    /// The numbers of the renamed variables that occur in `shared`.
    fn renamed_in(&mut self, shared: Term) -> Vec<usize> {
        let (shared, mut numbers, mut is_ground) = (self.store.resolve(shared), Vec::new(), true);
        if self.known_ground.contains(&shared) {
            return numbers;
        }
        self.store.any_subterm(shared, |part| {
            numbers.extend(Numbering::number_of(part));
            is_ground &= !part.is_reference();
            false
        });
        if is_ground && numbers.is_empty() {
            self.remember(shared);
        }
        numbers
    }
}
