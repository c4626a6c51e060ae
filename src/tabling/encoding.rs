//! From terms to the words of a row, and back.
//!
//! ```text
//! an atom, a small integer     itself
//! any other ground term        the database's shared term
//! a variable                   its number, by first occurrence in the row
//! a term with variables        the shared term [OPEN | Term], where the arguments of Term are words again
//! ```

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::database::Database;
use crate::term::{Address, Boxed, Compound, CycleGuard, Internal, Numbering, Pattern, Store, Tag, Term};

/// No term of a program has this word in it.
const OPEN: Term = Term::internal(Internal::Numbered, u32::MAX as usize);

/// Why a term cannot be in a table.
#[derive(Clone, Copy)]
pub enum Unfit {
    Cyclic,
    Attributed,
}

/// Whether a word is an atom or a small integer, and so is its own term.
#[inline(always)]
pub fn is_plain(word: Term) -> bool {
    word.is_immediate() && !word.is_internal(Internal::Numbered)
}

/// The term within a word that has variables.
#[inline(always)]
fn open_term(word: Term) -> Option<Term> {
    (word.has_tag(Tag::List) && word.address().get() == OPEN).then(|| word.address().at(1))
}

/// Only its room is kept from one row to the next.
#[derive(Default)]
pub struct Encoder {
    pub row: Vec<Term>,
    /// The variables of the row, by their numbers.
    pub variables: Vec<Term>,
    /// The size of the row's terms with variables. They may share their cells, but each use builds them anew.
    pub open_bytes: usize,
    numbering: Numbering,
    /// The compound terms that are under way, each with the place in the row where its cells start.
    unfinished: Vec<(Term, usize)>,
}

impl Encoder {
    /// Makes `row` the words for these terms.
    #[inline(always)]
    pub fn encode(
        &mut self,
        store: &Store,
        database: &mut Database,
        terms: impl Iterator<Item = Term>,
    ) -> Result<(), Unfit> {
        /// The variables must be unbound again, even if the heap runs out.
        struct Tidy<'a>(&'a mut Encoder);
        impl Drop for Tidy<'_> {
            #[inline(always)]
            fn drop(&mut self) {
                self.0.numbering.clear();
            }
        }
        self.row.clear();
        self.variables.clear();
        self.open_bytes = 0;
        let tidy = Tidy(self);
        for term in terms {
            match term.dereference() {
                word if word.is_immediate() => tidy.0.row.push(word),
                term if term.is_reference() => tidy.0.push_variable(term)?,
                term if !store.holds(term) => tidy.0.row.push(term),
                term => tidy.0.push_compound(store, database, term)?,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn push_variable(&mut self, variable: Term) -> Result<(), Unfit> {
        if variable.is_attributed() {
            return Err(Unfit::Attributed);
        }
        self.row.push(Term::internal(Internal::Numbered, self.variables.len()));
        self.numbering.number(variable, self.variables.len());
        self.variables.push(variable);
        Ok(())
    }

    /// The end of the row serves as a stack: the cells of a term are gathered there, and then give way to its word.
    #[inline(never)]
    fn push_compound(&mut self, store: &Store, database: &mut Database, whole: Term) -> Result<(), Unfit> {
        let (mut guard, mut words, mut next) = (CycleGuard::new(whole), FxHashMap::default(), whole);
        self.unfinished.clear();
        loop {
            match store.resolve(next) {
                term if term.is_reference() => self.push_variable(term)?,
                term if term.is_immediate() || !store.holds(term) => self.row.push(term),
                term if term.has_tag(Tag::Boxed) => {
                    self.row.push(database.share(Tag::Boxed, &Vec::from_iter(Boxed::of(term).cells())))
                }
                term if let Some(&word) = words.get(&term) => self.row.push(word),
                term => {
                    guard.enter(store, Compound::of(term)).map_err(|_| Unfit::Cyclic)?;
                    self.unfinished.push((term, self.row.len()));
                    self.row.extend(term.has_tag(Tag::Structure).then(|| term.address().get()));
                }
            }
            next = loop {
                let Some(&(term, start)) = self.unfinished.last() else { return Ok(()) };
                let (compound, cells) = (Compound::of(term), &self.row[start..]);
                let done = cells.len() - usize::from(term.has_tag(Tag::Structure));
                if done < compound.arity() {
                    break compound.argument(done);
                }
                let is_open =
                    cells.iter().any(|&word| word.is_internal(Internal::Numbered) || open_term(word).is_some());
                self.open_bytes += if is_open { size_of_val(cells) } else { 0 };
                let shared = database.share(term.tag(), cells);
                let word = if is_open { database.share(Tag::List, &[OPEN, shared]) } else { shared };
                if guard.found_sharing() {
                    words.insert(term, word);
                }
                self.unfinished.pop();
                self.row.truncate(start);
                self.row.push(word);
            };
        }
    }
}

/// Makes terms of the words of one row.
pub struct Decoder<'a> {
    store: &'a Store,
    variables: SmallVec<[Term; 4]>,
}

impl<'a> Decoder<'a> {
    /// The variables that are not given are made as they are met.
    #[inline(always)]
    pub fn new(store: &'a Store, variables: impl IntoIterator<Item = Term>) -> Decoder<'a> {
        Decoder { store, variables: variables.into_iter().collect() }
    }

    #[inline(always)]
    pub fn term(&mut self, word: Term) -> Term {
        let is_itself = is_plain(word) || !word.is_immediate() && open_term(word).is_none() && !self.store.is_mutable();
        if is_itself { word } else { self.build(word) }
    }

    #[inline(never)]
    fn build(&mut self, whole: Term) -> Term {
        let (store, result) = (self.store, self.store.allocate(1));
        let (mut pending, mut built) =
            (SmallVec::<[(Term, Address); 8]>::from_iter([(whole, result)]), FxHashMap::default());
        let mut steps = 0;
        while let Some((word, place)) = pending.pop() {
            place.set(match open_term(word) {
                Some(_) if let Some(&term) = built.get(&word) => term,
                Some(inner) => {
                    let compound = Compound::of(inner);
                    let (term, arguments) = store.allocate_compound(compound.functor);
                    pending.extend(compound.arguments().enumerate().map(|(index, word)| (word, arguments.plus(index))));
                    // A large term may have its parts many times over, and then must not be built as a tree.
                    steps += 1;
                    if steps > 1000 && !store.is_mutable() {
                        built.insert(word, term);
                    }
                    term
                }
                None if let Some(number) = Numbering::number_of(word) => {
                    self.variables.resize_with(self.variables.len().max(number + 1), || store.variable());
                    self.variables[number]
                }
                // An assignment must not reach the table.
                None if word.is_compound() && store.is_mutable() => {
                    store.build(Pattern::from_cell(word), |_| unreachable!("it is ground"))
                }
                None => word,
            });
        }
        result.get()
    }
}
