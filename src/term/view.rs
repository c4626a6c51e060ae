//! Looking at terms. A view follows references and unfolds molecules, so its user sees only plain terms.

use super::{Address, Atom, Boxed, Functor, Molecule, Number, Store, Tag, Term, Text};

pub enum View {
    /// An unbound variable. Two are the same variable exactly when their terms are equal.
    Variable(Term),
    Atom(Atom),
    Number(Number),
    String(Text),
    /// A structure or a list cell.
    Compound(Compound),
}

/// A functor with its arguments. [`Store::callable`] also gives one for an atom, with no arguments.
#[derive(Clone, Copy)]
pub struct Compound {
    pub functor: Functor,
    /// The place of the arguments, which also tells this compound term from every other.
    pub place: Address,
}

impl Compound {
    /// The parts of a term that is known to be a structure or a list cell.
    #[inline(always)]
    pub fn of(term: Term) -> Compound {
        if term.has_tag(Tag::List) {
            return Compound { functor: Functor::LIST, place: term.untag(Tag::List) };
        }
        let start = term.untag(Tag::Structure);
        Compound { functor: Functor::from_cell(start.get()), place: start.plus(1) }
    }

    #[inline(always)]
    pub fn name(self) -> Atom {
        self.functor.name()
    }

    #[inline(always)]
    pub fn arity(self) -> usize {
        self.functor.arity()
    }

    /// The argument at `index`, counted from 0.
    #[inline(always)]
    pub fn argument(self, index: usize) -> Term {
        debug_assert!(index < self.arity());
        self.place.at(index)
    }

    #[inline(always)]
    pub fn arguments(self) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + Clone {
        self.place.cells(self.arity())
    }
}

/// What a chain of list cells ends in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListEnd {
    Nil,
    /// An unbound variable: the list is partial.
    Open(Term),
    Other(Term),
    Cycle,
}

impl Store {
    /// Dereferences a term and unfolds it if it is a molecule.
    #[inline(always)]
    pub fn resolve(&self, term: Term) -> Term {
        let term = term.dereference();
        if term.has_tag(Tag::Molecule) { self.unfold(Molecule::of(term)) } else { term }
    }

    #[inline(always)]
    pub fn view(&self, term: Term) -> View {
        let term = self.resolve(term);
        match term.tag() {
            Tag::Reference | Tag::Attributed => View::Variable(term),
            Tag::Atom => View::Atom(Functor::from_cell(term).name()),
            Tag::Integer => View::Number(Number::Integer(term.small_value())),
            Tag::Boxed => Boxed::of(term).view(),
            Tag::Structure | Tag::List | Tag::Molecule => View::Compound(Compound::of(term)),
        }
    }

    #[inline(always)]
    pub fn as_compound(&self, term: Term) -> Option<Compound> {
        let term = self.resolve(term);
        term.is_compound().then(|| Compound::of(term))
    }

    /// An atom or a compound term, as a goal or the head of a clause.
    #[inline(always)]
    pub fn callable(&self, term: Term) -> Option<Compound> {
        let atom = || Some(Compound { functor: Functor::new(term.as_atom()?, 0), place: Address::NULL });
        self.as_compound(term).or_else(atom)
    }

    /// The arguments of `term`, if it is `name` with `N` arguments.
    #[inline]
    pub fn arguments_of<const N: usize>(&self, term: Term, name: Atom) -> Option<[Term; N]> {
        let compound = self.as_compound(term).filter(|compound| compound.functor == Functor::new(name, N))?;
        Some(std::array::from_fn(|index| compound.argument(index)))
    }

    /// Calls `visit` with each element of a list, and says how the list ends. In a cyclic list, some elements are
    /// visited more than once.
    #[inline]
    pub fn walk_list(&self, list: Term, mut visit: impl FnMut(Term)) -> ListEnd {
        // Brent's method: a cycle comes back to the cell at the last power of two.
        let (mut rest, mut checkpoint, mut length) = (self.resolve(list), Term::NIL, 0usize);
        while rest.has_tag(Tag::List) {
            if rest == checkpoint {
                return ListEnd::Cycle;
            }
            length += 1;
            if length.is_power_of_two() {
                checkpoint = rest;
            }
            let cell = rest.untag(Tag::List);
            visit(cell.get());
            rest = self.resolve(cell.at(1));
        }
        match rest {
            Term::NIL => ListEnd::Nil,
            _ if rest.is_reference() => ListEnd::Open(rest),
            _ => ListEnd::Other(rest),
        }
    }

    /// The elements of a proper list, or how it ends instead.
    pub fn elements(&self, list: Term) -> Result<Vec<Term>, ListEnd> {
        let mut elements = Vec::new();
        match self.walk_list(list, |element| elements.push(element)) {
            ListEnd::Nil => Ok(elements),
            end => Err(end),
        }
    }

    /// The number that an unbound variable is written with.
    pub fn variable_number(&self, variable: Term) -> usize {
        variable.address().above(self.heap().start())
    }
}
