//! A predicate: what a call site holds a handle to. It knows its definition, its clauses and its compiled code.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::offset_of;
use std::rc::Rc;

use super::chain::{Chain, Cursor, End};
use super::clause::Clause;
use super::index::Indexes;
use super::pool::Pool;
use super::{MetaArguments, NameSpace};
use crate::term::{Address, Atom, Functor, Handle, Key, Term};

pub type Predicate = Handle<PredicateData>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Definition {
    Clauses,
    /// The built-in with this number in the machine's table.
    Builtin(u16),
    /// It stands for this predicate of the library or of another module, until it is defined itself.
    Alias(Predicate),
    /// In the library's name space: clauses in the library file with this number, which has not been read yet.
    Unloaded(u16),
}

/// Who defined a predicate, which decides whether a program may define it anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Program,
    /// A built-in that the HU-Prolog manual documents. It is protected.
    Manual,
    /// A built-in that release 2.029 added. It is protected in the classic dialect only.
    Addition,
    /// A built-in of this implementation that is in every dialect, and is protected in none.
    Replaceable,
    /// Part of the library, whether written in Prolog or in Rust. The classic dialect lacks it.
    Library,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// It has had a clause or a declaration, so a call is no mistake.
    Known,
    /// It has the logical update view.
    Dynamic,
    /// It was defined in system mode.
    System,
    Spied,
    /// It was loaded by `ensure/3`.
    Ensured,
    Discontiguous,
    Multifile,
    /// It is a built-in that a program may not define anew.
    Protected,
    /// It is an alias because its module has imported it.
    Imported,
    /// It was named in a list of imports, so its module may not define it.
    ImportedByName,
    /// Its clauses were written with `=>`.
    Matching,
    /// It has the name of a hook, and a start-up file has defined it.
    Hook,
    /// The compiler has made it of a goal or a lambda.
    Auxiliary,
    Tabled,
    /// Its tables follow the changes of what they depend on, and it tells such tables of changes to its clauses.
    Incremental,
    /// It is an alias in a module, and has been called. From then on, that module asserts into its original.
    Reached,
}

/// What the environment is that compiled code goes on in.
#[derive(Clone, Copy)]
pub enum EnvironmentKind {
    /// That of a clause, with at most so many slots.
    Clause(usize),
    /// That of an escape: a structure with the saved registers, and a barrier.
    Escape { is_within_clause: bool },
}

/// Compiled code, as far as the database and the collector need to know it.
pub trait Code: Any {
    /// The first instruction, which is the entry. The others follow it.
    fn start(&self) -> Address;
    fn bytes(&self) -> usize;
    fn predicate(&self) -> Predicate;
    /// The clauses that it was compiled from. They hold every constant and name that it mentions.
    fn clauses(&self) -> &[Clause];
    /// The clause that the call or the continuation at `address` belongs to.
    fn clause_at(&self, address: Address) -> Clause;
    /// The names of the auxiliary predicates that it passes.
    fn auxiliaries(&self) -> &[Atom];
    /// The slots of the environment that are live when execution goes on at `address`.
    fn live_slots(&self, address: Address) -> &[u8];
    fn environment_at(&self, address: Address) -> EnvironmentKind;
    /// The clauses that a call has yet to try, if `address` is where backtracking goes on with them.
    fn clauses_left_at(&self, address: Address) -> Option<Cursor>;
    /// Whether it has been translated to machine code.
    fn is_native(&self) -> bool;
    /// The predicate has changed: from now on, backtracking into this code hands the call to the interpreter.
    fn retire(&self);
}

pub struct PredicateData {
    /// Where a call enters compiled code, or null.
    entry: Cell<Address>,
    pub functor: Functor,
    definition: Cell<Definition>,
    chain: Cell<Chain>,
    /// Counts the changes to the clauses and to the definition.
    generation: Cell<i64>,
    /// While this is a plain global variable that may be overwritten in place: the cell of its value. Else null.
    value: Cell<Address>,
    /// The interpreted calls that are left until it is hot.
    countdown: Cell<u32>,
    threshold: Cell<u32>,
    /// Until it has, it counts as hot, so that the compiler gets a look at it.
    has_been_called: Cell<bool>,
    properties: Cell<u16>,
    /// A call must first put its module before the meta arguments.
    qualifies: Cell<bool>,
    /// A call has something to do before the clauses: to qualify, to see to tables, or to note the first call of an
    /// alias. Then there is never an entry.
    has_prologue: Cell<bool>,
    origin: Cell<Origin>,
    pub space: NameSpace,
    meta: Cell<MetaArguments>,
    /// What it stands for, which may be an alias in turn.
    link: Cell<Option<Predicate>>,
    /// The predicates whose link this is.
    aliases: RefCell<Vec<Predicate>>,
    code: RefCell<Option<Rc<dyn Code>>>,
    pub(super) indexes: RefCell<Indexes>,
}

impl PredicateData {
    /// Where machine code finds these fields, in bytes.
    pub const ENTRY: usize = offset_of!(PredicateData, entry);
    pub const GENERATION: usize = offset_of!(PredicateData, generation);
    pub const VALUE_CELL: usize = offset_of!(PredicateData, value);
    pub const CLAUSE_COUNT: usize = offset_of!(PredicateData, chain) + Chain::LENGTH;
    pub(super) fn new(functor: Functor, space: NameSpace, threshold: u32) -> PredicateData {
        PredicateData {
            entry: Cell::new(Address::NULL),
            functor,
            definition: Cell::new(Definition::Clauses),
            chain: Cell::default(),
            generation: Cell::new(0),
            value: Cell::new(Address::NULL),
            countdown: Cell::new(0),
            has_been_called: Cell::new(false),
            threshold: Cell::new(threshold),
            properties: Cell::new(0),
            origin: Cell::new(Origin::Program),
            space,
            qualifies: Cell::new(false),
            has_prologue: Cell::new(false),
            meta: Cell::default(),
            link: Cell::new(None),
            aliases: RefCell::default(),
            code: RefCell::new(None),
            indexes: RefCell::default(),
        }
    }

    #[inline(always)]
    pub fn entry(&self) -> Address {
        self.entry.get()
    }

    #[inline(always)]
    pub fn definition(&self) -> Definition {
        self.definition.get()
    }

    #[inline(always)]
    pub fn origin(&self) -> Origin {
        self.origin.get()
    }

    #[inline(always)]
    pub fn generation(&self) -> i64 {
        self.generation.get()
    }

    #[inline(always)]
    pub(super) fn chain(&self) -> Chain {
        self.chain.get()
    }

    #[inline(always)]
    pub fn clause_count(&self) -> usize {
        self.chain().length()
    }

    /// Whether it has a clause that was added at this end after `generation`.
    #[inline]
    pub fn has_gained(&self, end: End, generation: i64) -> bool {
        self.chain().has_gained(end, generation)
    }

    /// Its clauses in order. Removing the clause that the iterator has just given is fine.
    pub fn clauses(&self) -> impl Iterator<Item = Clause> + use<> {
        std::iter::successors(self.chain().first(), |link| link.next.get()).map(|link| link.clause)
    }

    pub fn last_clause(&self) -> Option<Clause> {
        self.chain().last().map(|link| link.clause)
    }

    #[inline(always)]
    pub fn qualifies(&self) -> bool {
        self.qualifies.get()
    }

    #[inline(always)]
    pub fn has_prologue(&self) -> bool {
        self.has_prologue.get()
    }

    pub fn meta_arguments(&self) -> MetaArguments {
        self.meta.get()
    }

    pub fn link(&self) -> Option<Predicate> {
        self.link.get()
    }

    #[inline(always)]
    pub fn is(&self, property: Property) -> bool {
        self.properties.get() >> property as u8 & 1 == 1
    }

    #[inline(always)]
    pub fn set(&self, property: Property, holds: bool) {
        self.properties.set(self.properties.get() & !(1 << property as u8) | u16::from(holds) << property as u8);
    }

    /// Whether nothing has been said about it but that it once had clauses.
    pub(super) fn is_blank(&self) -> bool {
        self.clause_count() == 0 && self.origin() == Origin::Program && self.properties.get() <= 1
    }

    /// Drops its properties, but for a spy point.
    pub(super) fn forget(&self) {
        self.properties.set(self.properties.get() & 1 << Property::Spied as u8);
    }

    /// Gives it a definition of its own.
    pub(super) fn define(&self, definition: Definition, origin: Origin, meta: MetaArguments) {
        self.cut_link();
        self.definition.set(definition);
        self.origin.set(origin);
        self.declare_meta_arguments(meta);
    }

    fn cut_link(&self) {
        if let Some(link) = self.link.take() {
            link.aliases.borrow_mut().retain(|&alias| alias != Handle::to(self));
            self.entry.set(Address::NULL);
            self.set(Property::Imported, false);
            self.set(Property::ImportedByName, false);
            self.set(Property::Reached, false);
        }
    }

    /// Sets the meta arguments of a predicate that is no alias. What the system provides takes a goal without a module
    /// as one of `user`, so only a program's own predicate needs to be told.
    fn declare_meta_arguments(&self, meta: MetaArguments) {
        self.changed();
        self.meta.set(meta);
        self.qualifies.set(meta.qualified().next().is_some() && self.origin() == Origin::Program);
        self.has_prologue.set(self.qualifies() || self.is(Property::Tabled) || self.is(Property::Incremental));
        self.update_aliases();
    }

    /// Like [`Self::set`], for a property of an ordinary predicate that may change how it is called.
    pub fn declare(&self, property: Property, holds: bool) {
        let has_changed = self.is(property) != holds;
        self.set(property, holds);
        if has_changed && matches!(property, Property::Tabled | Property::Incremental) {
            self.declare_meta_arguments(self.meta.get());
        }
    }

    /// `meta_predicate/1`. The declaration alone does not make a call of the predicate fail quietly.
    pub fn make_meta_predicate(&self, meta: MetaArguments) {
        if self.definition() != Definition::Clauses {
            self.become_ordinary();
        }
        self.declare_meta_arguments(meta);
    }

    /// Makes it an ordinary predicate, without clauses if it was a built-in or an alias.
    #[inline]
    pub fn take_over(&self) {
        if self.definition() != Definition::Clauses {
            self.become_ordinary();
        }
        self.set(Property::Known, true);
    }

    #[cold]
    pub fn become_ordinary(&self) {
        match self.space {
            NameSpace::Library => self.define(Definition::Clauses, self.origin(), self.meta.get()),
            _ => self.define(Definition::Clauses, Origin::Program, MetaArguments::NONE),
        }
    }

    /// Passes a change of its definition or its entry on to all that stand for it.
    fn update_aliases(&self) {
        let mut pending = self.aliases.borrow().clone();
        while let Some(alias) = pending.pop() {
            alias.follow_link();
            pending.extend(alias.aliases.borrow().iter());
        }
    }

    /// Takes note that an alias has been called. Only its first call needs a prologue for that.
    pub fn note_reached(&self) {
        if self.link().is_some() && !self.is(Property::Reached) {
            self.set(Property::Reached, true);
            self.follow_link();
        }
    }

    /// Makes an alias what its link now is.
    fn follow_link(&self) {
        let Some(link) = self.link() else { return };
        let (original, meta) = (link.original(), link.meta.get());
        let is_in_module = matches!(self.space, NameSpace::Module(_));
        let qualifies = original.qualifies() || is_in_module && meta.qualified().next().is_some();
        let definition = match original.definition() {
            builtin @ Definition::Builtin(_) if !qualifies => builtin,
            _ => Definition::Alias(original),
        };
        self.definition.set(definition);
        self.generation.set(self.generation() + 1);
        let awaits_call = is_in_module && original.origin() == Origin::Program && !self.is(Property::Reached);
        self.entry.set(if qualifies || awaits_call { Address::NULL } else { original.entry() });
        self.origin.set(original.origin());
        self.qualifies.set(qualifies);
        self.has_prologue.set(qualifies || awaits_call || original.has_prologue());
        self.meta.set(meta);
        self.set(Property::Protected, link.is(Property::Protected));
    }

    #[inline]
    pub(super) fn insert(&self, clause: Clause, end: End, pool: &mut Pool) {
        self.take_over();
        let mut chain = self.chain();
        chain.insert(clause.as_link(), end);
        self.chain.set(chain);
        self.changed();
        clause.order.set(if end == End::Front { -self.generation() } else { self.generation() });
        self.indexes.borrow_mut().insert(clause, end, pool);
    }

    #[inline]
    pub(super) fn unlink(&self, clause: Clause) {
        let mut chain = self.chain();
        chain.remove(clause.as_link());
        self.chain.set(chain);
        self.changed();
        clause.erase(self.generation());
        if self.index_count() > 0 {
            self.indexes.borrow_mut().remove(clause);
            if chain.length() == 0 {
                self.drop_indexes();
            }
        }
    }

    pub(super) fn drop_indexes(&self) {
        self.indexes.take();
    }

    #[inline]
    pub(super) fn index_count(&self) -> usize {
        self.indexes.borrow().len()
    }

    #[inline]
    fn changed(&self) {
        self.generation.set(self.generation() + 1);
        self.value.set(Address::NULL);
        if !self.entry().is_null() || self.has_prologue() && self.code().is_some() {
            self.retire_code();
        }
        self.cool_down();
    }

    /// Starts the count towards being hot anew.
    #[inline]
    pub fn cool_down(&self) {
        // Compiling takes longer for more clauses, so it has to wait for more calls.
        let size = (1 + self.clause_count() / 8).min(1 << 16) as u32;
        self.countdown.set(if self.has_been_called.get() { self.threshold.get().saturating_mul(size) } else { 0 });
    }

    pub(super) fn await_first_call(&self) {
        self.has_been_called.set(false);
    }

    /// Says whether the call at which it is hot is only its first. If so, the real count starts now.
    pub fn is_at_first_call(&self) -> bool {
        let is_first = !self.has_been_called.replace(true);
        if is_first {
            self.cool_down();
        }
        is_first
    }

    #[cold]
    pub fn drop_code(&self) {
        self.set_entry(Address::NULL);
        if let Some(code) = self.code.take() {
            code.retire();
            self.countdown.set(self.threshold.get());
        }
    }

    #[cold]
    fn retire_code(&self) {
        self.drop_code();
        self.threshold.set(self.threshold.get().saturating_mul(4).max(1));
    }

    fn set_entry(&self, entry: Address) {
        self.entry.set(if self.has_prologue() { Address::NULL } else { entry });
        self.update_aliases();
    }

    pub(super) fn install(&self, code: Rc<dyn Code>) {
        self.value.set(Address::NULL);
        self.set_entry(code.start());
        self.code.replace(Some(code));
    }

    pub fn code(&self) -> Option<Rc<dyn Code>> {
        self.code.borrow().clone()
    }

    /// Counts an interpreted call, and says whether the predicate is hot.
    #[inline(always)]
    pub fn warm_up(&self) -> bool {
        let (left, hot) = self.countdown.get().overflowing_sub(1);
        self.countdown.set(left);
        hot
    }

    #[inline(always)]
    pub fn is_about_to_be_hot(&self) -> bool {
        self.countdown.get() == 0
    }

    /// Counts other work of the interpreter towards the call at which the predicate is hot.
    #[inline(always)]
    pub fn note_work(&self) {
        self.countdown.set(self.countdown.get().saturating_sub(1));
    }

    /// The cell that holds the value of a plain global variable, if that may be read and overwritten in place with an
    /// atom or a small integer.
    #[inline(always)]
    pub fn value_cell(&self) -> Option<Address> {
        Some(self.value.get()).filter(|cell| !cell.is_null())
    }

    /// Allows what [`Self::value_cell`] describes, if `fact`, which `:=` has just added, is all there is. No cursor
    /// can then stand on it: older ones do not see it, and newer ones have nothing after it to wait for.
    pub fn allow_overwriting(&self, fact: Clause) {
        // An index has filed the fact under its present value, and would not notice if that were overwritten.
        // Nor would an incremental table.
        if self.index_count() > 0 || self.has_prologue() {
            return;
        }
        if self.functor.arity() == 1 && self.clause_count() == 1 && Term::is_immediate(fact.head().get()) {
            fact.key.set(Key::ANY);
            self.value.set(fact.head());
            self.countdown.set(u32::MAX);
        }
    }
}

impl Predicate {
    /// The predicate that is called in the end: itself, unless it is an alias.
    #[inline]
    pub fn original(self) -> Predicate {
        self.chain_of_links().last().unwrap_or(self)
    }

    /// The predicate whose clauses a module changes by this name.
    ///
    /// As in SWI-Prolog, that is its own, unless it has imported another or has called a dynamic one of `user`.
    #[inline(always)]
    pub fn changed_by_name(self) -> Predicate {
        let Definition::Alias(original) = self.definition() else { return self };
        let is_shared = self.is(Property::Imported) || self.is(Property::Reached) && original.is(Property::Dynamic);
        if is_shared && original.space != NameSpace::Library { original } else { self }
    }

    fn chain_of_links(self) -> impl Iterator<Item = Predicate> {
        std::iter::successors(Some(self), |alias| alias.link())
    }

    /// Makes it an alias because its module asks for that. It must have no clauses.
    pub fn import(self, source: Predicate, is_by_name: bool) {
        self.stand_for(source);
        self.set(Property::Imported, self.link().is_some());
        self.set(Property::ImportedByName, self.link().is_some() && is_by_name);
    }

    /// Makes it an alias. It must have no clauses.
    ///
    /// Say `user` imports `p` from a module that has not defined it yet, so that the module's `p` still stands for
    /// that of `user`. That would be a cycle, and the link back is cut.
    pub(super) fn stand_for(self, link: Predicate) {
        self.define(Definition::Clauses, Origin::Program, MetaArguments::NONE);
        if link == self {
            return;
        }
        if let Some(back) = link.chain_of_links().find(|alias| alias.link() == Some(self)) {
            back.define(Definition::Clauses, Origin::Program, MetaArguments::NONE);
        }
        self.link.set(Some(link));
        link.aliases.borrow_mut().push(self);
        self.follow_link();
        self.update_aliases();
    }
}
