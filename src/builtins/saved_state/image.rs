//! The body of a saved state, decoded and checked. Installing an image cannot go wrong for anything that it holds.

use rustc_hash::FxHashSet;

use super::bytes::{Decoded, Decoder, Malformed, require};
use super::modules::Extension;
use super::terms::Row;
use crate::database::{NameSpace, Property};
use crate::dialect::{self, Policies};
use crate::machine::{Flags, Unknown, Warnings};
use crate::syntax::{Operator, OperatorKind, Operators, Quotes, Style, TextForm};
use crate::tabling::Mode;
use crate::term::Atom;

// A value is written as its position in one of these lists, so their order is part of the format.
pub static DIALECTS: [&Policies; 3] = [&dialect::DEFAULT, &dialect::CLASSIC, &dialect::MODERN];
pub const UNKNOWNS: [Unknown; 3] = [Unknown::Warning, Unknown::Fail, Unknown::Error];
pub const TEXT_FORMS: [TextForm; 4] = [TextForm::Codes, TextForm::Chars, TextForm::Atom, TextForm::String];
pub const STYLES: [Style; 2] = [Style::Hu, Style::Iso];
pub const PROPERTIES: [Property; 9] = [
    Property::Dynamic,
    Property::System,
    Property::Ensured,
    Property::Discontiguous,
    Property::Multifile,
    Property::Matching,
    Property::Hook,
    Property::Tabled,
    Property::Incremental,
];
/// The first of the [`modes`] that has a predicate.
const FIRST_WITH_PREDICATE: usize = 6;

pub fn modes(space: NameSpace, name: Atom) -> [Mode; 8] {
    [
        Mode::Index,
        Mode::Min,
        Mode::Max,
        Mode::First,
        Mode::Last,
        Mode::Sum,
        Mode::Lattice(space, name),
        Mode::Order(space, name),
    ]
}

/// The number of an atom, and an arity.
pub type Indicator = (usize, usize);

pub struct SavedAtom<'a> {
    pub text: &'a str,
    /// Whether it is the atom that the system means by this spelling, and not one that `private/1` or `hide/1` made.
    pub is_original: bool,
}

/// What `private/1` and `hide/1` have made of one spelling.
pub struct SavedScope {
    pub original: usize,
    pub covered: Vec<usize>,
    pub visible: Option<usize>,
}

pub struct SavedPredicate<'a> {
    pub indicator: Indicator,
    pub properties: Vec<Property>,
    /// If it is tabled.
    pub modes: Option<Vec<SavedMode>>,
    pub clauses: Vec<SavedClause<'a>>,
}

/// The place of a mode among the [`modes`], and the numbers of the module and the name of its predicate.
pub type SavedMode = (usize, Option<(usize, usize)>);

pub struct SavedClause<'a> {
    /// The place of its file among the loaded ones.
    pub file: Option<usize>,
    /// Whether it is a rule even if its body is `true`.
    pub is_rule: bool,
    /// The arguments of the head, and then the body.
    pub row: Row<'a>,
}

pub struct Image<'a> {
    pub policies: &'static Policies,
    pub atoms: Vec<SavedAtom<'a>>,
    pub occurs_check: bool,
    pub flags: Flags,
    pub scopes: Vec<SavedScope>,
    pub operators: Vec<(usize, Operator)>,
    pub predicates: Vec<SavedPredicate<'a>>,
    /// Those of `nb_setval/2`.
    pub variables: Vec<(usize, Row<'a>)>,
    pub ensured: Vec<Indicator>,
    pub defaults: Vec<Indicator>,
    pub files: Vec<&'a [u8]>,
    /// It is empty in a dialect without modules.
    pub extension: Extension<'a>,
    /// In a dialect without modules: what `use_module/1` has imported from the library.
    pub imports: Vec<Indicator>,
}

impl<'a> Image<'a> {
    pub fn decode(version: u32, body: &'a [u8]) -> Decoded<Image<'a>> {
        let input = &mut Decoder(body);
        let policies = input.choice(&DIALECTS)?;
        let atoms = input.list(|input| Ok(SavedAtom { text: input.text()?, is_original: input.flag()? }))?;
        let count = atoms.len();
        let indicator = |input: &mut Decoder| Ok((input.below(count)?, input.below(policies.max_arity + 1)?));
        let row = |input: &mut Decoder<'a>, length| Row::check(input.bytes()?, length, count, policies);
        let clause = |input: &mut Decoder<'a>, arity: usize| {
            let (file, is_rule) =
                if version >= 2 { (input.below(usize::MAX)?.checked_sub(1), input.flag()?) } else { (None, false) };
            Ok(SavedClause { file, is_rule, row: row(input, arity + 1)? })
        };
        let predicates = |input: &mut Decoder<'a>| {
            input.list(|input| {
                let (indicator, properties) = (indicator(input)?, input.list(|input| input.choice(&PROPERTIES))?);
                let modes = properties
                    .contains(&Property::Tabled)
                    .then(|| input.list(|input| mode(input, count)))
                    .transpose()?;
                require(modes.as_ref().is_none_or(|modes| [0, indicator.1].contains(&modes.len())))?;
                let clauses = input.list(|input| clause(input, indicator.1))?;
                Ok(SavedPredicate { indicator, properties, modes, clauses })
            })
        };
        let image = Image {
            policies,
            atoms,
            occurs_check: input.flag()?,
            flags: flags(input, version, policies)?,
            scopes: input.list(|input| scope(input, count))?,
            operators: input.list(|input| Ok((input.below(count)?, operator(input)?)))?,
            predicates: predicates(input)?,
            variables: input.list(|input| Ok((input.below(count)?, row(input, 1)?)))?,
            ensured: input.list(indicator)?,
            defaults: input.list(indicator)?,
            files: input.list(Decoder::bytes)?,
            extension: match policies.has_modules {
                true => Extension::decode(input, count, &indicator, &predicates, &|input| row(input, 1))?,
                false => Extension::default(),
            },
            imports: if version < 2 || policies.has_modules || input.0.is_empty() {
                Vec::new()
            } else {
                input.list(indicator)?
            },
        };
        require(input.0.is_empty() && u32::try_from(count).is_ok() && image.has_consistent_atoms())?;
        require(image.clauses().filter_map(|clause| clause.file).all(|file| file < image.files.len()))?;
        image.operator_table(|number| Atom::from_index(number as u32)).ok_or(Malformed)?;
        Ok(image)
    }

    /// Whether each spelling has one original and one scope at most, in which no atom stands twice.
    fn has_consistent_atoms(&self) -> bool {
        let (mut spellings, mut originals, mut members) =
            (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
        self.atoms.iter().filter(|atom| atom.is_original).all(|atom| spellings.insert(atom.text))
            && self.scopes.iter().all(|scope| {
                let original = &self.atoms[scope.original];
                let belongs = |&member: &usize| self.atoms[member].text == original.text && members.insert(member);
                original.is_original
                    && originals.insert(scope.original)
                    && scope.covered.iter().chain(&scope.visible).all(belongs)
            })
    }

    /// `None` if the declarations contradict each other.
    pub fn operator_table(&self, atom: impl Fn(usize) -> Atom) -> Option<Operators> {
        Operators::from_declarations(
            self.operators.iter().map(|&(name, operator)| (atom(name), operator)),
            self.policies,
        )
    }

    fn clauses(&self) -> impl Iterator<Item = &SavedClause<'a>> {
        let in_modules = self.extension.modules.iter().flat_map(|module| &module.predicates);
        self.predicates.iter().chain(in_modules).flat_map(|predicate| &predicate.clauses)
    }

    /// The cells that the largest clause or value takes.
    pub fn most_cells(&self) -> usize {
        let values = self.variables.iter().chain(&self.extension.own_flags).map(|(_, value)| value.cells);
        self.clauses().map(|clause| clause.row.cells).chain(values).max().unwrap_or(0)
    }

    /// The cells that all values take together.
    pub fn value_cells(&self) -> usize {
        self.variables.iter().map(|(_, value)| value.cells).sum()
    }
}

fn flags(input: &mut Decoder, version: u32, policies: &Policies) -> Decoded<Flags> {
    let kinds = Warnings::NAMES.map(|(_, kind)| kind);
    Ok(Flags {
        warnings: match version {
            1 => Warnings::all(input.flag()?),
            _ => input.list(|input| input.choice(&kinds))?.into_iter().collect(),
        },
        system_mode: input.flag()?,
        file_errors: input.flag()?,
        unknown: input.choice(&UNKNOWNS)?,
        quotes: Quotes {
            double: input.choice(&TEXT_FORMS[..3 + usize::from(policies.has_strings)])?,
            back: if policies.has_iso_flags { input.choice(&TEXT_FORMS)? } else { TextForm::Codes },
        },
        write_style: input.choice(&STYLES)?,
        converts_characters: policies.has_iso_flags && input.flag()?,
    })
}

fn mode(input: &mut Decoder, atoms: usize) -> Decoded<SavedMode> {
    let kind = input.below(FIRST_WITH_PREDICATE + 2)?;
    Ok((kind, if kind < FIRST_WITH_PREDICATE { None } else { Some((input.below(atoms)?, input.below(atoms)?)) }))
}

fn scope(input: &mut Decoder, atoms: usize) -> Decoded<SavedScope> {
    let (original, covered) = (input.below(atoms)?, input.list(|input| input.below(atoms))?);
    Ok(SavedScope { original, covered, visible: input.below(atoms + 1)?.checked_sub(1) })
}

fn operator(input: &mut Decoder) -> Decoded<Operator> {
    let priority = input.below(usize::from(u16::MAX))? as u16;
    Ok(Operator { priority, kind: input.choice(&OperatorKind::ALL)?, from_library: input.flag()? })
}
