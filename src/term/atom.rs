//! Atoms and their table.
//!
//! Several atoms may share one spelling, because `private/1` and `hide/1` make new ones. At most one of them is
//! *visible*: the one that reading that spelling gives.

use std::hash::Hasher;

use compact_str::CompactString;
use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Atom(u32);

impl Atom {
    #[inline(always)]
    pub const fn from_index(index: u32) -> Atom {
        Atom(index)
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

macro_rules! well_known_atoms {
    ($($name:ident $text:literal)*) => {
        /// The atoms that Rust code matches on. They have the same index in every table and are never collected.
        pub mod atoms {
            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Index { $($name),* }
            $(pub const $name: super::Atom = super::Atom(Index::$name as u32);)*
            pub(super) const TEXTS: &[&str] = &[$($text),*];
        }
    };
}

well_known_atoms! {
    NIL "[]"  DOT "."  BRACES "{}"  COMMA ","  SEMICOLON ";"  BAR "|"  ARROW "->"  SOFT_ARROW "*->"  NECK ":-"
    QUERY "?-"  GRAMMAR_ARROW "-->"  CUT "!"  TRUE "true"  FAIL "fail"  NOT "not"  NEGATION "\\+"  CALL "call"
    UNIFY "="  NOT_UNIFY "\\="  IDENTICAL "=="  NOT_IDENTICAL "\\=="  IS "is"  QUOTE "`"
    LESS "<"  GREATER ">"  AT_MOST "=<"  AT_LEAST ">="  EQUAL "=:="  UNEQUAL "=\\="
    VAR "var"  NONVAR "nonvar"  ATOM "atom"  INTEGER "integer"  NUMBER "number"  ATOMIC "atomic"  COMPOUND "compound"
    ARG "arg"  FUNCTOR "functor"  PLUS "+"  MINUS "-"  SLASH "/"  NUMBERED_VARIABLE "$VAR"
    END "end"  END_OF_FILE "end_of_file"  ERROR "error"  CONTEXT "context"  UNKNOWN "unknown"  INTERRUPT "interrupt"
    TRACE "trace"  SPY "spy"  ON "on"  OFF "off"
    TIMES "*"  QUOTIENT "//"    COLON ":"  USER "user"  MATCH_ARROW "=>"  AT "@"
    NO_MATCHING_RULE "$no_matching_rule"  ROUND_TOWARD "roundtoward"  MODULAR_POWER "powm"  ABORTED "$aborted"
    ATTRIBUTE "att"  WAKE "$wake"  BOTH "$and"  UNIFY_HOOK "attr_unify_hook"  WAKE_DIF "$wake_dif"  WAKE_WHEN "$wake_when"
    CONTINUATION "call_continuation"  FRAME "$frame"  IN_LIBRARY "$library"  CATCH "catch"  RESET "reset"
    ANSWER "ret"  TABLED_NOT "tnot"  UNDEFINED "undefined"  TABLE "table"  AS "as"
    CARET "^"  LAMBDA ">>"  COPY_LAMBDA "$copy_lambda"  RECORD "$record"  FLAG "$flag"  BOUNDARY "$boundary"
    DEPTH "$depth"  DEPTH_LIMIT "$depth_limit"  LAZY_LIST "pure_input"  WAKE_LAZY_LIST "$wake_lazy_list"
    CLPFD "clpfd"  INF "inf"  SUP "sup"  RANGE ".."  IN "in"  TUPLES_IN "tuples_in"
    FD_EQUAL "#="  FD_UNEQUAL "#\\="  FD_LESS "#<"  FD_GREATER "#>"  FD_AT_MOST "#=<"  FD_AT_LEAST "#>="
    FD_EQUIVALENT "#<==>"  FD_IMPLIES "#==>"  FD_FOLLOWS "#<=="  FD_OR "#\\/"  FD_AND "#/\\"  FD_NOT "#\\"
    ABS "abs"  MIN "min"  MAX "max"  DIV "div"  MOD "mod"  REM "rem"  BIT_AND "/\\"  BIT_OR "\\/"  XOR "xor"
    COMPLEMENT "\\"  SHIFT_LEFT "<<"  MSB "msb"  LSB "lsb"  POPCOUNT "popcount"  HASH "#"  QUESTION "?"
    // From here on, `Atom::is_noteworthy` holds.
    ANCESTORS "ancestors"  ASSIGN ":="  ASSERT "assert"  ASSERTA "asserta"  ASSERTZ "assertz"  RETRACT "retract"
    RETRACTALL "retractall"  DIF "dif"  FREEZE "freeze"  WHEN "when"  PUT_ATTR "put_attr"  PUT_ATTRS "put_attrs"
    DEBUG "debug"  DEBUGGING "debugging"
    SETARG "setarg"  NB_SETARG "nb_setarg"  NB_LINKARG "nb_linkarg"  SAME_TERM "same_term"
}

impl Atom {
    /// Whether a clause that mentions this name may need something of the machine before it runs.
    #[inline(always)]
    pub fn is_noteworthy(self) -> bool {
        (atoms::ANCESTORS.0..=atoms::SAME_TERM.0).contains(&self.0)
    }
}

struct AtomEntry {
    /// Nearly all spellings are short enough to need no allocation.
    text: CompactString,
    state: AtomState,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum AtomState {
    Visible,
    /// Out of sight until `hide/1` ends the `private/1` that covered it.
    Covered,
    Hidden,
    Free,
}

/// The history of a spelling that `private/1` or `hide/1` has acted on.
struct Scope {
    /// The atom that was visible at first, which is the one that the library means.
    original: Atom,
    covered: Vec<Atom>,
}

pub struct AtomTable {
    entries: Vec<AtomEntry>,
    visible: HashTable<Slot>,
    scopes: FxHashMap<Box<str>, Scope>,
    free: Vec<Atom>,
    permanent: usize,
    bytes: usize,
}

/// A visible atom, with enough of its spelling that growing the table, or finding a short name, reads nothing else.
/// In a large table, each further read would be a cache miss.
struct Slot {
    atom: Atom,
    hash: u32,
    /// See [`packed`].
    packed: u64,
}

/// Room for the names that come with the system, so that start-up does not grow the table.
const AT_START: usize = 1500;

const LONG: u64 = u64::MAX;

/// A spelling of up to seven bytes, with its length, in one word. Any other gives [`LONG`].
#[inline]
fn packed(text: &str) -> u64 {
    if text.len() > 7 { LONG } else { text.bytes().fold(text.len() as u64, |word, byte| word << 8 | u64::from(byte)) }
}

/// Numbered names such as `item41` and `item42` get neighbouring hashes, so that making them in order stays in the
/// processor's cache.
#[inline]
fn hash(text: &str) -> u32 {
    let (&last, leading) = text.as_bytes().split_last().unwrap_or((&0, &[]));
    let mut hasher = FxHasher::default();
    hasher.write(leading);
    (hasher.finish() as u32).wrapping_add(last.into())
}

/// The table takes the place from the low bits of a hash, and tells neighbours apart by the high ones.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash.wrapping_mul(0x9e37_79b9)) << 32 | u64::from(hash)
}

impl AtomTable {
    pub fn new() -> AtomTable {
        let mut table = AtomTable {
            entries: Vec::with_capacity(AT_START),
            visible: HashTable::with_capacity(AT_START),
            scopes: FxHashMap::default(),
            free: Vec::new(),
            permanent: 0,
            bytes: 0,
        };
        for text in atoms::TEXTS {
            table.intern(text);
        }
        table.make_all_permanent();
        table
    }

    /// Exempts the atoms made so far from collection.
    pub fn make_all_permanent(&mut self) {
        self.permanent = self.entries.len();
    }

    /// The atoms with an index below this are never collected.
    pub fn permanent(&self) -> usize {
        self.permanent
    }

    /// The visible atom with this spelling, which is made if there is none.
    #[inline]
    pub fn intern(&mut self, text: &str) -> Atom {
        let (hash, packed) = (hash(text), packed(text));
        self.find_hashed(text, hash, packed).unwrap_or_else(|| {
            let atom = self.new_hidden(text);
            self.show_in(Slot { atom, hash, packed });
            atom
        })
    }

    /// The atom that this spelling would give if no program had used `private/1` or `hide/1`.
    pub fn intern_original(&mut self, text: &str) -> Atom {
        match self.scopes.get(text) {
            Some(scope) => scope.original,
            None => self.intern(text),
        }
    }

    /// The visible atom with this spelling.
    #[inline]
    pub fn find(&self, text: &str) -> Option<Atom> {
        self.find_hashed(text, hash(text), packed(text))
    }

    #[inline(always)]
    fn find_hashed(&self, text: &str, hash: u32, packed: u64) -> Option<Atom> {
        let matches = |slot: &Slot| {
            slot.packed == packed && (packed != LONG || slot.hash == hash && self.text(slot.atom) == text)
        };
        self.visible.find(widen(hash), matches).map(|slot| slot.atom)
    }

    #[inline]
    pub fn text(&self, atom: Atom) -> &str {
        let entry = &self.entries[atom.index()];
        assert!(!super::checks::ARE_ON || entry.state != AtomState::Free, "use of a freed atom");
        &entry.text
    }

    /// Whether the last sweep has freed it. Its index may be used again by the next new atom.
    pub fn is_freed(&self, atom: Atom) -> bool {
        self.entries[atom.index()].state == AtomState::Free
    }

    pub fn is_visible(&self, atom: Atom) -> bool {
        self.entries[atom.index()].state == AtomState::Visible
    }

    /// A new atom that no spelling gives.
    pub fn new_hidden(&mut self, text: &str) -> Atom {
        self.bytes += Self::cost(text);
        let entry = AtomEntry { text: text.into(), state: AtomState::Hidden };
        if let Some(atom) = self.free.pop() {
            self.entries[atom.index()] = entry;
            return atom;
        }
        self.entries.push(entry);
        Atom(self.entries.len() as u32 - 1)
    }

    /// `private/1`: from now on, this spelling gives a new atom.
    pub fn make_private(&mut self, text: &str) {
        let atom = self.withdraw(text, AtomState::Covered);
        self.scope(atom).covered.push(atom);
    }

    /// `hide/1`: this spelling gives what it gave before the last `private/1`, or else a new atom.
    pub fn hide(&mut self, text: &str) {
        let atom = self.withdraw(text, AtomState::Hidden);
        if let Some(covered) = self.scope(atom).covered.pop() {
            self.show(covered);
        }
    }

    /// Whether `atom` is what its spelling would give if no program had used `private/1` or `hide/1`.
    pub fn is_original(&self, atom: Atom) -> bool {
        self.scopes.get(self.text(atom)).map_or_else(|| self.is_visible(atom), |scope| scope.original == atom)
    }

    /// For each spelling that `private/1` or `hide/1` has acted on: the original atom, and those that are covered.
    pub fn scopes(&self) -> impl Iterator<Item = (Atom, &[Atom])> {
        self.scopes.values().map(|scope| (scope.original, &scope.covered[..]))
    }

    /// Undoes every `private/1` and `hide/1`. The atoms that they made stay hidden.
    pub fn forget_scopes(&mut self) {
        for (text, scope) in std::mem::take(&mut self.scopes) {
            self.withdraw(&text, AtomState::Hidden);
            scope.covered.iter().for_each(|atom| self.entries[atom.index()].state = AtomState::Hidden);
            self.show(scope.original);
        }
    }

    /// Gives the spelling of `original`, which has no scope yet, these atoms of that spelling.
    pub fn set_scope(&mut self, original: Atom, covered: Vec<Atom>, visible: Option<Atom>) {
        self.remove_from_sight(original);
        self.entries[original.index()].state = AtomState::Hidden;
        covered.iter().for_each(|atom| self.entries[atom.index()].state = AtomState::Covered);
        self.scope(original).covered = covered;
        if let Some(visible) = visible {
            self.show(visible);
        }
    }

    fn scope(&mut self, atom: Atom) -> &mut Scope {
        self.scopes.entry(self.text(atom).into()).or_insert(Scope { original: atom, covered: Vec::new() })
    }

    fn show(&mut self, atom: Atom) {
        self.show_in(Slot { atom, hash: hash(self.text(atom)), packed: packed(self.text(atom)) });
    }

    #[inline]
    fn show_in(&mut self, slot: Slot) {
        self.entries[slot.atom.index()].state = AtomState::Visible;
        self.visible.insert_unique(widen(slot.hash), slot, |other| widen(other.hash));
    }

    fn withdraw(&mut self, text: &str, state: AtomState) -> Atom {
        let atom = self.intern(text);
        self.remove_from_sight(atom);
        self.entries[atom.index()].state = state;
        atom
    }

    fn remove_from_sight(&mut self, atom: Atom) {
        if let Ok(entry) = self.visible.find_entry(widen(hash(self.text(atom))), |slot| slot.atom == atom) {
            entry.remove();
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Atom> {
        (0..).zip(&self.entries).filter(|(_, entry)| entry.state != AtomState::Free).map(|(index, _)| Atom(index))
    }

    /// One more than the highest index in use.
    pub fn capacity(&self) -> usize {
        self.entries.len()
    }

    /// Roughly the memory that the atoms take.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    fn cost(text: &str) -> usize {
        text.len() + 2 * size_of::<AtomEntry>()
    }

    /// Frees the atoms that are not `in_use`, and that the table itself does not need.
    pub fn sweep(&mut self, in_use: impl Fn(Atom) -> bool) {
        for index in self.permanent..self.entries.len() {
            let (atom, entry) = (Atom(index as u32), &self.entries[index]);
            let is_original = || self.scopes.get(entry.text.as_str()).is_some_and(|scope| scope.original == atom);
            if in_use(atom) || matches!(entry.state, AtomState::Free | AtomState::Covered) || is_original() {
                continue;
            }
            self.bytes -= Self::cost(&entry.text);
            self.remove_from_sight(atom);
            self.entries[index] = AtomEntry { text: CompactString::default(), state: AtomState::Free };
            self.free.push(atom);
        }
    }
}
