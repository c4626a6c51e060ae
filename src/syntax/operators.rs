//! The operator table.
//!
//! A name can be a prefix and an infix operator at once. In HU-Prolog, a postfix operator is nothing else, and the
//! library's operators are marked, because they must give way to programs that were written without them.

use rustc_hash::FxHashMap;

use crate::dialect::Policies;
use crate::term::{Atom, AtomTable, atoms};
use OperatorKind::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

/// Where an operator (`f`) stands, and whether an operand may have the same priority (`y`) or only a lower one (`x`).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorKind {
    Xfx,
    Xfy,
    Yfx,
    Fx,
    Fy,
    Xf,
    Yf,
}

impl OperatorKind {
    pub const ALL: [OperatorKind; 7] = [Xfx, Xfy, Yfx, Fx, Fy, Xf, Yf];

    pub fn from_name(name: &str) -> Option<OperatorKind> {
        OperatorKind::ALL.into_iter().find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["xfx", "xfy", "yfx", "fx", "fy", "xf", "yf"][self as usize]
    }

    pub fn arity(self) -> usize {
        if matches!(self, Xfx | Xfy | Yfx) { 2 } else { 1 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub priority: u16,
    pub kind: OperatorKind,
    pub from_library: bool,
}

impl Operator {
    /// The highest priority of the operand on the left.
    #[inline]
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Yfx | Yf))
    }

    /// The highest priority of the operand on the right.
    #[inline]
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Xfy | Fy))
    }
}

/// What one name is declared as.
#[derive(Clone, Copy, Debug, Default)]
pub struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

impl Roles {
    fn iter(self) -> impl Iterator<Item = Operator> {
        [self.infix, self.prefix, self.postfix].into_iter().flatten()
    }

    fn has_conflict(self, policies: &Policies) -> bool {
        !policies.has_swi_operators && self.postfix.is_some() && self.prefix.or(self.infix).is_some()
    }

    #[inline]
    pub fn is_operator(self) -> bool {
        self.prefix.is_some() || self.after_operand().is_some()
    }

    /// Whether the name would be a plain atom without the library.
    #[inline]
    pub fn is_plain_without_library(self) -> bool {
        self.iter().all(|operator| operator.from_library)
    }

    /// The operator that the name is where it follows an operand.
    #[inline]
    pub fn after_operand(self) -> Option<Operator> {
        self.infix.or(self.postfix)
    }
}

/// A name would be a postfix operator and also a prefix or an infix one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PostfixConflict;

type Declarations<'a> = &'a [(u16, OperatorKind, &'static [&'static str])];

const STANDARD: Declarations = &[
    (1200, Xfx, &[":-", "-->"]),
    (1200, Fx, &[":-", "?-"]),
    (1100, Xfy, &[";"]),
    (1050, Xfy, &["->"]),
    (1000, Xfy, &[","]),
    (700, Xfy, &[":="]),
    (700, Xfx, &["is", "=", "\\=", "==", "\\==", "=..", "=:=", "=\\=", "<", "=<", ">=", ">"]),
    (700, Xfx, &["@=", "@\\=", "@<", "@=<", "@>=", "@>"]),
    (650, Xfy, &["\\", "\\\\", "&", "&&"]),
    (650, Fy, &["`"]),
    (600, Xfy, &[">>", "<<"]),
    (500, Yfx, &["+", "-"]),
    (400, Yfx, &["*", "/", "//", "mod"]),
    (350, Xfy, &["**"]),
    (300, Xfy, &["."]),
    (300, Fy, &["-", "~", "/"]),
];

const LIBRARY: Declarations = &[
    (1150, Fx, &["dynamic", "discontiguous", "multifile", "mode", "initialization"]),
    (1050, Xfy, &["*->"]),
    (700, Xfx, &["=@=", "\\=@="]),
    (500, Yfx, &["/\\", "\\/", "xor"]),
    (400, Yfx, &["rem", "div"]),
    (300, Fy, &["+", "\\"]),
    (200, Xfy, &["^", ":"]),
];

/// SWI-Prolog's table, in place of the two above.
const SWI: Declarations = &[
    (1200, Xfx, &[":-", "-->", "=>"]),
    (1200, Fx, &[":-", "?-"]),
    (1150, Fx, &["dynamic", "discontiguous", "initialization", "meta_predicate", "module_transparent", "multifile"]),
    (1150, Fx, &["public", "volatile", "thread_local", "thread_initialization", "table"]),
    (1105, Xfy, &["|"]),
    (1100, Xfy, &[";"]),
    (1050, Xfy, &["->", "*->"]),
    (1000, Xfy, &[","]),
    (900, Fy, &["\\+"]),
    (800, Xfx, &[":="]),
    (700, Xfx, &["is", "=", "\\=", "==", "\\==", "=..", "=:=", "=\\=", "<", "=<", ">=", ">"]),
    (700, Xfx, &["@<", "@=<", "@>=", "@>", "=@=", "\\=@=", "as", ":<", ">:<"]),
    (600, Xfy, &[":"]),
    (500, Yfx, &["+", "-", "/\\", "\\/"]),
    (400, Yfx, &["*", "/", "//", "mod", "rem", "div", "rdiv", "xor", "<<", ">>"]),
    (200, Xfx, &["**"]),
    (200, Xfy, &["^"]),
    (200, Fy, &["-", "+", "\\"]),
    (100, Yfx, &["."]),
    (1, Fx, &["$"]),
];

#[derive(Clone)]
pub struct Operators {
    names: FxHashMap<Atom, Roles>,
    policies: &'static Policies,
}

impl Operators {
    pub const MAX_PRIORITY: u16 = 2047;
    /// The highest priority that an argument has without brackets.
    pub const ARGUMENT_PRIORITY: u16 = 999;

    /// The operators that a program starts with.
    pub fn standard(policies: &'static Policies, atoms: &mut AtomTable) -> Operators {
        let mut names: FxHashMap<Atom, Roles> = FxHashMap::with_capacity_and_hasher(100, Default::default());
        let negation: Declarations = &[(policies.negation_priority, Fy, &["not", "\\+"])];
        let library = if policies.has_library { LIBRARY } else { &[] };
        let tables: &[(Declarations, bool)] = match policies.has_swi_operators {
            true => &[(SWI, false)],
            false => &[(STANDARD, false), (negation, false), (library, true)],
        };
        for &(declarations, from_library) in tables {
            for &(priority, kind, texts) in declarations {
                for text in texts {
                    let roles = names.entry(atoms.intern_original(text)).or_default();
                    *slot(roles, kind) = Some(Operator { priority, kind, from_library });
                }
            }
        }
        Operators { names, policies }
    }

    /// The highest priority that an operator may be given.
    pub fn highest_priority(&self) -> u16 {
        if self.policies.has_swi_operators { 1200 } else { Operators::MAX_PRIORITY }
    }

    /// Declares an operator, or removes it if `priority` is 0. Either replaces what the library declared for `name`.
    pub fn define(&mut self, name: Atom, priority: u16, kind: OperatorKind) -> Result<(), PostfixConflict> {
        let mut roles = self.roles(name);
        roles.prefix.take_if(|operator| operator.from_library);
        roles.infix.take_if(|operator| operator.from_library);
        *slot(&mut roles, kind) = (priority > 0).then_some(Operator { priority, kind, from_library: false });
        if roles.has_conflict(self.policies) {
            return Err(PostfixConflict);
        }
        if roles.is_operator() {
            self.names.insert(name, roles);
        } else {
            self.names.remove(&name);
        }
        Ok(())
    }

    /// All operators. The names come in no particular order; of one name, the infix operator comes first.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, u16, OperatorKind)> {
        self.declarations().map(|(name, operator)| (name, operator.priority, operator.kind))
    }

    /// Like [`Operators::iter`], with all that [`Operators::from_declarations`] needs.
    pub fn declarations(&self) -> impl Iterator<Item = (Atom, Operator)> {
        self.names.iter().flat_map(|(&name, roles)| roles.iter().map(move |operator| (name, operator)))
    }

    /// The table of just these operators, unless [`Operators::define`] could never have made it.
    pub fn from_declarations(
        declarations: impl Iterator<Item = (Atom, Operator)>,
        policies: &'static Policies,
    ) -> Option<Operators> {
        let mut names: FxHashMap<Atom, Roles> = FxHashMap::default();
        for (name, operator) in declarations {
            let roles = names.entry(name).or_default();
            *slot(roles, operator.kind) = Some(operator);
            if roles.has_conflict(policies) || !(1..=Operators::MAX_PRIORITY).contains(&operator.priority) {
                return None;
            }
        }
        Some(Operators { names, policies })
    }

    /// What `table` and `as` are where the text would otherwise be a syntax error. In HU-Prolog's table they are
    /// atoms, and programs that use them so must read and write as they always have.
    pub(super) fn roles_as_last_resort(&self, name: Atom) -> Roles {
        let is_wanted = self.policies.has_library && !self.policies.has_swi_operators;
        let operator = |priority, kind| is_wanted.then_some(Operator { priority, kind, from_library: true });
        match name {
            atoms::TABLE => Roles { prefix: operator(1150, Fx), ..Roles::default() },
            atoms::AS => Roles { infix: operator(700, Xfx), ..Roles::default() },
            _ => Roles::default(),
        }
    }

    #[inline]
    pub(super) fn roles(&self, name: Atom) -> Roles {
        self.names.get(&name).copied().unwrap_or_default()
    }
}

fn slot(roles: &mut Roles, kind: OperatorKind) -> &mut Option<Operator> {
    match kind {
        Xfx | Xfy | Yfx => &mut roles.infix,
        Fx | Fy => &mut roles.prefix,
        Xf | Yf => &mut roles.postfix,
    }
}
