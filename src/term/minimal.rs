//! The smallest term that is identical to a given one.
//!
//! `X = f(X)` and `Y = f(f(Y))` are the same infinite tree. Which of them a computation ends up with depends on the
//! order of its unifications and on the copies that it has made, so a cyclic term is made smallest before it is
//! written. That is the minimisation of an automaton, whose states are the subterms, by Hopcroft's method.

use rustc_hash::FxHashMap;

use super::{Boxed, Compound, Store, Tag, Term};

/// The subterms of a term, by their numbers. The whole term has 0.
#[derive(Default)]
struct Graph {
    terms: Vec<Term>,
    numbers: FxHashMap<Term, usize>,
    /// For each subterm, the position that it has in each term that it is an argument of, and that term.
    parents: Vec<Vec<(usize, usize)>>,
}

impl Graph {
    fn of(store: &Store, root: Term) -> Graph {
        let (mut graph, mut next) = (Graph::default(), 0);
        graph.number(store.resolve(root));
        while let Some(&term) = graph.terms.get(next) {
            for (position, argument) in store.as_compound(term).into_iter().flat_map(Compound::arguments).enumerate() {
                let child = graph.number(store.resolve(argument));
                graph.parents[child].push((position, next));
            }
            next += 1;
        }
        graph
    }

    fn number(&mut self, term: Term) -> usize {
        *self.numbers.entry(term).or_insert_with(|| {
            self.terms.push(term);
            self.parents.push(Vec::new());
            self.terms.len() - 1
        })
    }
}

/// Classes of subterms that have not been told apart yet.
#[derive(Default)]
struct Partition {
    classes: Vec<Vec<usize>>,
    /// For each subterm, its class and its place in that.
    places: Vec<(usize, usize)>,
}

impl Partition {
    fn by_tops(terms: &[Term]) -> Partition {
        let (mut partition, mut classes) = (Partition::default(), FxHashMap::<Vec<Term>, usize>::default());
        for (member, &term) in terms.iter().enumerate() {
            let top = match term.tag() {
                Tag::List | Tag::Structure => vec![Compound::of(term).functor.cell()],
                Tag::Boxed => Boxed::of(term).cells().collect(),
                _ => vec![term],
            };
            let class = *classes.entry(top).or_insert_with(|| partition.new_class());
            partition.places.push((class, partition.classes[class].len()));
            partition.classes[class].push(member);
        }
        partition
    }

    fn new_class(&mut self) -> usize {
        self.classes.push(Vec::new());
        self.classes.len() - 1
    }

    /// Parts some `members` of one class from the others, if there are any. The fewer get the new class, which this
    /// gives.
    fn split(&mut self, members: &[usize]) -> Option<usize> {
        let old = self.places[members[0]].0;
        let new = (members.len() < self.classes[old].len()).then(|| self.new_class())?;
        for &member in members {
            let place = self.places[member].1;
            self.classes[old].swap_remove(place);
            self.classes[old].get(place).into_iter().for_each(|&moved| self.places[moved].1 = place);
            self.places[member] = (new, self.classes[new].len());
            self.classes[new].push(member);
        }
        if self.classes[new].len() > self.classes[old].len() {
            self.classes.swap(old, new);
            [old, new]
                .into_iter()
                .for_each(|class| self.classes[class].iter().for_each(|&member| self.places[member].0 = class));
        }
        Some(new)
    }

    /// Splits classes until the members of each have their arguments in the same classes.
    fn refine(&mut self, graph: &Graph) {
        let mut pending = Vec::from_iter(0..self.classes.len());
        while let Some(class) = pending.pop() {
            let mut uses: Vec<(usize, usize)> =
                self.classes[class].iter().flat_map(|&member| &graph.parents[member]).copied().collect();
            uses.sort_unstable();
            for at_one_position in uses.chunk_by(|one, other| one.0 == other.0) {
                let mut parents: Vec<(usize, usize)> =
                    at_one_position.iter().map(|&(_, parent)| (self.places[parent].0, parent)).collect();
                parents.sort_unstable();
                for of_one_class in parents.chunk_by(|one, other| one.0 == other.0) {
                    pending.extend(self.split(&Vec::from_iter(of_one_class.iter().map(|&(_, parent)| parent))));
                }
            }
        }
    }
}

impl Store {
    /// A copy of `term` that shares its variables, and in which identical parts are one part.
    pub fn smallest_copy(&self, term: Term) -> Term {
        let graph = Graph::of(self, term);
        let mut partition = Partition::by_tops(&graph.terms);
        partition.refine(&graph);
        let originals = || partition.classes.iter().map(|class| graph.terms[class[0]]);
        let blank =
            |term: Term| if term.is_compound() { self.allocate_compound(Compound::of(term).functor).0 } else { term };
        let copies: Vec<Term> = originals().map(blank).collect();
        let copy_of = |term: Term| copies[partition.places[graph.numbers[&self.resolve(term)]].0];
        for (original, &copy) in originals().zip(&copies).filter(|(original, _)| original.is_compound()) {
            let arguments = Compound::of(original).arguments().enumerate();
            arguments.for_each(|(index, argument)| Compound::of(copy).place.plus(index).set(copy_of(argument)));
        }
        copy_of(term)
    }
}
