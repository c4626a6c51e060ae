//! The hashed database: predicates, their clauses as skeletons, shared ground terms, and indexes.
//!
//! There are two name spaces. Programs and meta-calls use the *program's*. The bodies of library clauses use the
//! *library's*, so a program that defines `append/3` anew changes nothing for the library. Where a dialect has modules,
//! the program's name space is `user`, and each other module is one more.

mod auxiliaries;
mod builder;
mod chain;
mod clause;
mod control;
mod goal;
mod ground;
mod guard;
mod index;
mod libraries;
mod meta;
mod modules;
mod needs;
mod past;
mod pool;
mod predicate;
mod references;
mod roots;
mod sources;

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use chain::{Cursor, End, Moment, Now};
pub use clause::Clause;
pub use control::Control;
pub use goal::{Action, Comparison, Goal, Inline, Routine, TypeTest};
pub use guard::{Guard, Subject};
pub use index::KeyedClause;
pub use libraries::Library;
pub use meta::MetaArguments;
pub use modules::{Module, OperatorDeclaration};
pub use needs::Needs;
pub use predicate::{Code, Definition, EnvironmentKind, Origin, Predicate, PredicateData, Property};
pub use references::Referent;
pub use roots::RootSet;
pub use sources::{SourceId, SourceLine};

use crate::term::{Address, Atom, Compound, Cyclic, Functor, Handle, Key, Store, Tag, Term, atoms, checks};
use builder::Builder;
use ground::GroundTerms;
use pool::Pool;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum NameSpace {
    #[default]
    Program,
    Library,
    /// Any module but `user`.
    Module(Atom),
}

impl NameSpace {
    /// The name of its module. Goals that the library is given as terms are those of `user`.
    pub fn name(self) -> Atom {
        if let NameSpace::Module(name) = self { name } else { atoms::USER }
    }
}

/// A predicate that comes with the system.
#[derive(Clone, Copy)]
pub struct Predefined {
    /// Either `Builtin` or `Unloaded`.
    pub definition: Definition,
    pub origin: Origin,
    pub meta: MetaArguments,
    pub is_protected: bool,
    /// It came after the first release, so a program of the default dialect may be using its name for something else.
    pub is_extension: bool,
}

/// An incremental dynamic predicate has gained or lost a clause, whose arguments have these keys.
pub struct Change {
    pub predicate: Predicate,
    pub keys: Vec<Key>,
}

pub struct Database {
    program: FxHashMap<Functor, Predicate>,
    library: FxHashMap<Functor, Predicate>,
    modules: FxHashMap<Atom, Module>,
    /// There are hundreds of these, and most runs use few. Each becomes a `Predicate` when it is first looked up.
    predefined: FxHashMap<Functor, Predefined>,
    /// The same for those that a program must import.
    importable: FxHashMap<Functor, (Library, Predefined)>,
    auxiliaries: FxHashMap<Atom, auxiliaries::Auxiliary>,
    ground_terms: GroundTerms,
    /// Removed clauses, which a frame, a molecule or a choice point may still need.
    removed: Vec<Clause>,
    removals: past::Removals,
    pub references: references::References,
    /// What incremental tables have yet to hear of.
    pub changes: Vec<Change>,
    /// Whether a cursor needs the clauses that have been removed since it was made.
    pub keeps_past: bool,
    /// All compiled code, whether in use or retired, by its first address.
    code: BTreeMap<Address, Rc<dyn Code>>,
    code_bytes: usize,
    predicate_count: usize,
    pool: Pool,
    builder: Builder,
    /// What new clauses get as their source.
    pub source: SourceId,
    /// The first line of each page that has a text.
    pub page_starts: FxHashMap<usize, SourceLine>,
    /// How many calls make a new predicate hot.
    threshold: u32,
    /// Tests turn this off, to see that indexes change no answer.
    pub builds_indexes: bool,
}

/// The sizes that `stats/0` reports.
pub struct Statistics {
    pub predicates: usize,
    pub clauses: usize,
    pub ground_terms: usize,
    pub indexes: usize,
    pub compiled_predicates: usize,
    pub bytes: usize,
}

impl Database {
    pub fn new(threshold: u32) -> Database {
        Database {
            program: FxHashMap::default(),
            library: FxHashMap::default(),
            predefined: FxHashMap::with_capacity_and_hasher(800, Default::default()),
            importable: FxHashMap::with_capacity_and_hasher(56, Default::default()),
            auxiliaries: FxHashMap::default(),
            ground_terms: GroundTerms::default(),
            removed: Vec::new(),
            removals: Default::default(),
            references: Default::default(),
            changes: Vec::new(),
            keeps_past: false,
            modules: FxHashMap::default(),
            code: BTreeMap::new(),
            code_bytes: 0,
            predicate_count: 0,
            pool: Pool::new(),
            builder: Builder::default(),
            source: SourceId::default(),
            page_starts: FxHashMap::default(),
            threshold,
            builds_indexes: true,
        }
    }

    /// Adds a predicate that comes with the system. With a `library`, a program must import it from there.
    pub fn provide(&mut self, functor: Functor, predefined: Predefined, library: Option<Library>) {
        let is_new = match library {
            Some(library) => self.importable.insert(functor, (library, predefined)).is_none(),
            None => self.predefined.insert(functor, predefined).is_none(),
        };
        debug_assert!(is_new, "{functor:?} is provided twice");
    }

    /// Every built-in and library predicate that needs no import, whether or not a program has replaced it.
    pub fn predefined(&self) -> impl Iterator<Item = (Functor, Predefined)> {
        self.predefined.iter().map(|(&functor, &predefined)| (functor, predefined))
    }

    /// The program's predicate with this functor. It is made, without clauses, if there is none.
    #[inline]
    pub fn predicate(&mut self, functor: Functor) -> Predicate {
        match self.program.get(&functor) {
            Some(&predicate) => predicate,
            None => self.create(NameSpace::Program, functor),
        }
    }

    #[inline]
    pub fn predicate_in(&mut self, space: NameSpace, functor: Functor) -> Predicate {
        self.mentioned(space, functor).unwrap_or_else(|| self.create(space, functor))
    }

    /// The predicate with this functor in `space`, if something has asked for it there.
    #[inline]
    pub fn mentioned(&self, space: NameSpace, functor: Functor) -> Option<Predicate> {
        let table = match space {
            NameSpace::Program => &self.program,
            NameSpace::Library => &self.library,
            NameSpace::Module(name) => &self.modules.get(&name)?.predicates,
        };
        table.get(&functor).copied()
    }

    /// Like [`Database::find`], for what a call in `space` would reach.
    #[inline]
    pub fn find_in(&mut self, space: NameSpace, functor: Functor) -> Option<Predicate> {
        self.mentioned(space, functor).or_else(|| self.find(functor).map(|_| self.predicate_in(space, functor)))
    }

    /// What the system provides with this functor.
    pub fn provided(&self, functor: Functor) -> Option<Predefined> {
        self.predefined.get(&functor).copied()
    }

    /// The program's predicate with this functor, if it has ever been mentioned or comes with the system.
    #[inline]
    pub fn find(&mut self, functor: Functor) -> Option<Predicate> {
        let known = self.program.get(&functor).copied();
        known.or_else(|| self.predefined.contains_key(&functor).then(|| self.create(NameSpace::Program, functor)))
    }

    #[cold]
    fn create(&mut self, space: NameSpace, functor: Functor) -> Predicate {
        let predicate = Handle::new(PredicateData::new(functor, space, self.threshold));
        self.give_first_definition(predicate);
        match space {
            NameSpace::Program => self.program.insert(functor, predicate),
            NameSpace::Library => self.library.insert(functor, predicate),
            NameSpace::Module(name) => self.module(name).predicates.insert(functor, predicate),
        };
        self.predicate_count += 1;
        predicate
    }

    fn give_first_definition(&mut self, predicate: Predicate) {
        let functor = predicate.functor;
        let importable = self.importable.get(&functor).filter(|_| predicate.space == NameSpace::Library);
        match (predicate.space, importable.map(|&(_, predefined)| predefined).or(self.provided(functor))) {
            (NameSpace::Module(name), _) => {
                let fall_back = self.fall_back(name, functor);
                // `user` may have imported this very predicate, and keeps that import.
                if fall_back.original() != predicate {
                    predicate.stand_for(fall_back);
                }
            }
            (NameSpace::Program, Some(Predefined { definition: Definition::Unloaded(_), .. })) => {
                predicate.stand_for(self.predicate_in(NameSpace::Library, functor));
            }
            (_, Some(Predefined { definition, origin, meta, is_protected, .. })) => {
                predicate.set(Property::Protected, is_protected);
                predicate.define(definition, origin, meta);
            }
            (_, None) => {}
        }
    }

    /// The predicates that have been mentioned so far, in no order, but for those of the library's name space and the
    /// auxiliary ones.
    pub fn predicates(&self) -> impl Iterator<Item = Predicate> {
        let all = self.modules.values().flat_map(|module| module.predicates.values()).chain(self.program.values());
        all.copied().filter(|predicate| !self.auxiliaries.contains_key(&predicate.functor.name()))
    }

    /// The predicates of the library's name space that have been mentioned so far.
    #[cfg(test)]
    pub fn library_predicates(&self) -> impl Iterator<Item = Predicate> {
        self.library.values().copied()
    }

    /// Those of [`Database::predicates`] that are in `space`.
    pub fn predicates_in(&self, space: NameSpace) -> impl Iterator<Item = Predicate> {
        self.predicates().filter(move |predicate| predicate.space == space)
    }

    /// Makes the program's predicate `predicate` what it was at start-up: empty, or the system's own. A spy point
    /// belongs to the session, and stays.
    pub fn reset(&mut self, predicate: Predicate) {
        self.remove_all(predicate);
        predicate.forget();
        predicate.define(Definition::Clauses, Origin::Program, MetaArguments::NONE);
        self.give_first_definition(predicate);
    }

    /// Stores a rule, or without a `body` a fact, in `predicate`, which from then on is defined by its clauses.
    #[inline]
    pub fn add(
        &mut self,
        store: &Store,
        predicate: Predicate,
        head: Compound,
        body: Option<Term>,
        end: End,
    ) -> Result<Clause, Cyclic> {
        let clause = self.builder.build(store, &mut self.ground_terms, &mut self.pool, predicate, head, body)?;
        clause.source.set(self.source);
        if !self.auxiliaries.is_empty() && predicate.clause_count() == 0 {
            self.before_first_clause(predicate);
        }
        predicate.insert(clause, end, &mut self.pool);
        if predicate.is(Property::Incremental) {
            self.note_change(clause);
        }
        Ok(clause)
    }

    #[cold]
    fn note_change(&mut self, clause: Clause) {
        let keys = (0..clause.arity()).map(|index| Key::of_pattern(clause.head().pattern(index))).collect();
        self.changes.push(Change { predicate: clause.predicate, keys });
    }

    /// The shared ground term with this tag and these cells. Arguments among the cells must be shared already.
    #[inline]
    pub fn share(&mut self, tag: Tag, cells: &[Term]) -> Term {
        self.ground_terms.intern(&mut self.pool, tag, cells)
    }

    /// Whether the clause that was added last has a name that [is noteworthy](Atom::is_noteworthy).
    #[inline]
    pub fn last_was_noteworthy(&self) -> bool {
        self.builder.is_noteworthy
    }

    /// Stops all compiled code from being entered, because it must be compiled in another way from now on.
    pub fn retire_all_code(&self) {
        self.code.values().for_each(|code| code.predicate().drop_code());
    }

    /// Takes a clause out of its predicate, unless that has been done already.
    #[inline]
    pub fn remove(&mut self, clause: Clause) {
        if !clause.is_removed() {
            clause.predicate.unlink(clause);
            self.removed.push(clause);
            if clause.predicate.is(Property::Incremental) {
                self.note_change(clause);
            }
        }
    }

    pub fn remove_all(&mut self, predicate: Predicate) {
        predicate.drop_indexes();
        // A file that is loaded anew starts afresh. A program that abolishes and asserts in a loop must not be made to
        // compile in each round.
        if predicate.last_clause().is_some_and(|clause| clause.source.get() != SourceId::default()) {
            predicate.await_first_call();
        }
        while let Some(clause) = predicate.clauses().next() {
            self.remove(clause);
        }
    }

    /// A cursor over the clauses of `predicate` that may match `arguments`. This builds an index if one would help.
    #[inline(always)]
    pub fn select(&mut self, store: &Store, predicate: Predicate, arguments: Address) -> Cursor {
        if predicate.clause_count() <= index::FEW {
            return Cursor::over(predicate.chain().first(), None, predicate.generation());
        }
        index::select(store, self, predicate, arguments, None)
    }

    /// Like [`Database::select`], for the clauses that now follow `clause`.
    pub fn select_after(&mut self, store: &Store, clause: Clause, arguments: Address) -> Cursor {
        index::select(store, self, clause.predicate, arguments, Some(clause))
    }

    /// From now on, calls of `predicate` run `code`.
    pub fn install(&mut self, predicate: Predicate, code: Rc<dyn Code>) {
        self.code_bytes += code.bytes();
        self.code.insert(code.start(), Rc::clone(&code));
        predicate.install(code);
    }

    /// All compiled code, whether in use or retired.
    pub fn all_code(&self) -> impl Iterator<Item = &dyn Code> {
        self.code.values().map(|code| &**code)
    }

    /// Takes note that some code takes so many bytes more than it did.
    pub fn count_code(&mut self, bytes: usize) {
        self.code_bytes += bytes;
    }

    /// The code that `address` lies in.
    pub fn code_at(&self, address: Address) -> &Rc<dyn Code> {
        checks::assert_alive::<Rc<dyn Code>>(address);
        self.code.range(..=address).next_back().expect("an address in compiled code has its code").1
    }

    /// Roughly the memory that the database takes, garbage included.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.pool.bytes() + self.code_bytes + self.predicate_count * size_of::<PredicateData>()
    }

    pub fn statistics(&self) -> Statistics {
        let defined = || self.predicates().filter(|predicate| predicate.clause_count() > 0);
        Statistics {
            predicates: defined().count(),
            clauses: defined().map(|predicate| predicate.clause_count()).sum(),
            ground_terms: self.ground_terms.len(),
            indexes: defined().map(|predicate| predicate.index_count()).sum(),
            compiled_predicates: defined().filter(|predicate| predicate.code().is_some()).count(),
            bytes: self.bytes(),
        }
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        let tables = self.modules.values().map(|module| &module.predicates).chain([&self.program, &self.library]);
        let predicates: Vec<Predicate> = tables.flat_map(|table| table.values().copied()).collect();
        let clauses = predicates.iter().flat_map(|predicate| predicate.clauses());
        clauses.chain(self.removed.iter().copied()).for_each(|clause| clause.drop_routines());
        for predicate in predicates {
            // SAFETY: each predicate is in one table, and the machine that held the other handles is going too.
            unsafe { predicate.free() };
        }
    }
}
