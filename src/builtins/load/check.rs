//! `prolog --check`: loading that runs nothing of the program, and keeps the text of what it reads so that a finding
//! can name its line and column.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::undefined;
use crate::database::{Clause, NameSpace, Origin, Predicate, RootSet, SourceLine};
use crate::machine::{Machine, Result, State};
use crate::stream::line_ends;
use crate::syntax::{Token, TokenKind, tokens};
use crate::term::{Functor, Record, Term, atoms};

/// The directives that a check obeys: operators, flags, properties of predicates, modules and loads.
const DECLARATIONS: &str = "op char_conversion encoding set_prolog_flag create_prolog_flag style_check expects_dialect \
    dynamic discontiguous multifile meta_predicate non_terminal table \
    module export use_module reexport private hide begin_tests end_tests \
    consult reconsult . ensure ensure_loaded load_files include else endif";

/// What the condition of an `if` may call, since it has no effect.
const TESTS: &str = "true false fail catch call once = \\= == \\== < =< > >= =:= =\\= @< @=< @> @>= is \
    var nonvar atom number integer atomic compound functor arg member memberchk atom_length atom_concat sub_atom \
    current_prolog_flag current_op current_predicate current_module predicate_property prolog_load_context \
    exists_source exists_file exists_directory getenv";

/// How deep a condition may go into the program's own rules. That rules out recursion.
const RULE_DEPTH: usize = 4;

/// The text of a clause or a directive, and where it starts.
#[derive(Clone, Default)]
pub struct Excerpt {
    pub file: Rc<str>,
    line: u64,
    /// From 1.
    column: usize,
    text: Rc<str>,
}

#[derive(Default)]
struct Texts {
    present: Excerpt,
    rules: FxHashMap<Clause, Excerpt>,
    directives: Vec<(Record, NameSpace, Excerpt)>,
}

impl State for Texts {
    fn report(&self, roots: &mut RootSet) {
        self.directives.iter().for_each(|(goal, ..)| roots.record(goal));
    }
}

impl From<SourceLine> for Excerpt {
    fn from(SourceLine { name, line, .. }: SourceLine) -> Excerpt {
        Excerpt { file: name, line, column: 1, text: Rc::default() }
    }
}

impl Excerpt {
    /// The line and the column of a token, or else of the start.
    fn position(&self, token: Option<Token>) -> (u64, usize) {
        let before = &self.text[..token.map_or(0, |token| token.start)];
        match before.rsplit_once('\n') {
            Some((_, left)) => (self.line + line_ends(before), left.chars().count() + 1),
            None => (self.line, self.column + before.chars().count()),
        }
    }

    /// Where the body has a term with this functor, or else with its name.
    pub fn find_call(&self, machine: &Machine, functor: Functor) -> (u64, usize) {
        let all = tokens(&self.text, machine.policies()).filter(|token| token.kind != TokenKind::Comment);
        let text = |token: &Token| &self.text[token.start..token.end];
        let body: Vec<Token> = all.skip_while(|token| !matches!(text(token), ":-" | "-->" | "=>" | "?-")).collect();
        let name = machine.store.atoms.text(functor.name());
        let named = || (0..body.len()).filter(|&index| text(&body[index]).trim_matches('\'') == name);
        let found = named().find(|&index| arity_at(&body[index..]) == functor.arity()).or_else(|| named().next());
        self.position(found.map(|index| body[index]))
    }
}

/// The number of arguments of the term whose name is the first of `tokens`.
fn arity_at(tokens: &[Token]) -> usize {
    let [name, first, rest @ ..] = tokens else { return 0 };
    if !matches!(first.kind, TokenKind::Open(_)) || first.start != name.end {
        return 0;
    }
    let (mut depth, mut arity) = (0, 1);
    for token in rest {
        match token.kind {
            TokenKind::Close(_) if depth == 0 => break,
            TokenKind::Close(_) => depth -= 1,
            TokenKind::Open(_) => depth += 1,
            TokenKind::Comma if depth == 0 => arity += 1,
            _ => {}
        }
    }
    arity
}

/// Makes all loads from now on those of a check.
pub fn begin(machine: &mut Machine) {
    machine.findings = Some(Default::default());
    machine.reader.kept_text = Some(String::new());
}

/// Reports the calls of undefined predicates, and gives the number of all findings.
pub fn finish(machine: &mut Machine) -> Result<usize> {
    undefined::warn(machine)?;
    Ok(machine.findings.as_ref().map_or(0, |findings| findings.count()))
}

/// The loader has read a term, which has so many characters before it on its line.
pub(super) fn note_term(machine: &mut Machine, before: usize) {
    let (file, line) = machine.place.clone().unwrap_or_default();
    let text = machine.reader.kept_text.as_deref().unwrap_or_default().into();
    machine.findings.iter_mut().for_each(|findings| findings.column = before + 1);
    machine.state::<Texts>().present = Excerpt { file, line, column: before + 1, text };
}

/// The loader has made `clause` of the term that it read last.
pub(super) fn note_clause(machine: &mut Machine, clause: Clause) {
    if !clause.is_fact() {
        let texts = machine.state::<Texts>();
        texts.rules.insert(clause, texts.present.clone());
    }
}

pub(super) fn excerpt_of(machine: &mut Machine, rule: Clause) -> Option<Excerpt> {
    machine.is_checking().then(|| machine.state::<Texts>().rules.get(&rule).cloned())?
}

pub(super) fn take_directives(machine: &mut Machine) -> Vec<(Record, NameSpace, Excerpt)> {
    std::mem::take(&mut machine.state::<Texts>().directives)
}

/// Has `report` make its finding at the first token `name` of the term that was read last.
pub(super) fn at_token<T>(machine: &mut Machine, name: &str, report: impl FnOnce(&mut Machine) -> T) -> T {
    if !machine.is_checking() {
        return report(machine);
    }
    let excerpt = machine.state::<Texts>().present.clone();
    let token = tokens(&excerpt.text, machine.policies()).find(|token| excerpt.text[token.start..token.end] == *name);
    let (line, column) = excerpt.position(token);
    machine.at_place((excerpt.file, line), column, report)
}

/// What a check runs in place of a directive: those of its goals that are declarations.
pub(super) fn declarations(machine: &mut Machine, directive: Term) -> Term {
    let (space, excerpt) = (machine.source_module.space, machine.state::<Texts>().present.clone());
    let (mut goals, mut pending, mut has_dropped) = (Vec::new(), vec![directive], false);
    while let Some(goal) = pending.pop() {
        if let Some([first, second]) = machine.store.arguments_of(goal, atoms::COMMA) {
            pending.extend([second, first]);
        } else if let Some(kept) = as_declaration(machine, goal, space) {
            // Its variables would have got their values from the goals that do not run.
            goals.extend(Some(kept).filter(|&kept| !has_dropped || machine.store.variables(kept).is_empty()));
        } else {
            has_dropped = true;
            let goal = Record::of(&machine.store, goal);
            machine.state::<Texts>().directives.push((goal, space, excerpt.clone()));
        }
    }
    let conjunction = goals.into_iter().rev().reduce(|rest, goal| machine.store.compound(atoms::COMMA, &[goal, rest]));
    conjunction.unwrap_or(atoms::TRUE.into())
}

fn is_among(machine: &Machine, names: &str, predicate: Predicate) -> bool {
    let name = machine.store.atoms.text(predicate.functor.name());
    predicate.original().origin() != Origin::Program && names.split_whitespace().any(|known| known == name)
}

/// A condition that cannot be decided without an effect counts as true.
fn as_declaration(machine: &mut Machine, goal: Term, space: NameSpace) -> Option<Term> {
    let (space, plain) = machine.strip_atoms(goal, space).ok()?;
    let plain = machine.store.callable(plain)?;
    let predicate = machine.database.predicate_in(space, plain.functor);
    if !is_among(machine, "if elif", predicate) {
        return is_among(machine, DECLARATIONS, predicate).then_some(goal);
    }
    let is_decided = is_harmless(machine, plain.argument(0), space, RULE_DEPTH);
    Some(if is_decided { goal } else { machine.store.compound(plain.name(), &[atoms::TRUE.into()]) })
}

/// Whether running `goal` has no effect, and ends.
fn is_harmless(machine: &mut Machine, goal: Term, space: NameSpace, depth: usize) -> bool {
    let Calls { known, has_others } = Calls::of(machine, goal, space);
    let is_harmless_call = |machine: &mut Machine, predicate: Predicate| {
        let original = predicate.original();
        if original.origin() != Origin::Program {
            return is_among(machine, TESTS, predicate);
        }
        original.clauses().filter(|clause| !clause.is_fact()).all(|rule| {
            let (_, body) = machine.instantiate(rule);
            depth > 0 && is_harmless(machine, body, original.space, depth - 1)
        })
    };
    !has_others
        && !may_call_function(machine, goal)
        && known.into_iter().all(|(predicate, _)| is_harmless_call(machine, predicate))
}

/// Whether a comparison could take some part of `goal` for a call of one of the program's rules.
fn may_call_function(machine: &Machine, goal: Term) -> bool {
    let has_rules = |part: Term| {
        let part = machine.store.callable(part)?;
        let functor = machine.functor(part.name(), part.arity() + 1).ok()?;
        machine.database.mentioned(NameSpace::Program, functor)?.clauses().find(|clause| !clause.is_fact())
    };
    !machine.policies().evaluates_strictly && machine.store.any_subterm(goal, |part| has_rules(part).is_some())
}
