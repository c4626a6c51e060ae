//! What the emulator has met in hot code: how often each line ran, and what kinds of term it looked at.
//!
//! The translator lays the commonest case of each line out straight, and leaves out those that were never seen. If one
//! turns up after all, the machine code leaves the line to the emulator, and the profile takes note.

use super::program::{Input, Program, Template, layout_of};
use crate::term::{Address, Boxed, Compound, Functor, Key, Molecule, Tag, Term, atoms};
use crate::wam::Register;

/// The kinds of term that templates tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// An unbound variable that is younger than the newest choice point.
    Young,
    Old,
    Attributed,
    Small,
    Atom,
    List,
    Structure,
    Real,
    /// A big integer or a string.
    OtherBox,
}

impl Case {
    const COUNT: usize = Case::OtherBox as usize + 1;
    pub const UNBOUND: &[Case] = &[Case::Young, Case::Old];
    pub const IMMEDIATE: &[Case] = &[Case::Small, Case::Atom];
    pub const BOUND: &[Case] = &[Case::Small, Case::Atom, Case::List, Case::Structure, Case::Real, Case::OtherBox];
}

/// The terms that one operand of a line has held.
#[derive(Clone, Copy, Default)]
pub struct Seen {
    cases: [u16; Case::COUNT],
    /// How many were reached through a bound variable.
    indirect: u16,
    /// How many were reached through a bound attributed variable or a molecule.
    detours: u16,
}

impl Seen {
    /// A guess for code that has not been watched. It rules nothing out.
    pub const ANYTHING: Seen = Seen { cases: [6, 2, 1, 16, 8, 8, 8, 1, 1], indirect: 4, detours: 1 };

    pub fn count(&self, cases: &[Case]) -> u32 {
        cases.iter().map(|&case| u32::from(self.cases[case as usize])).sum()
    }

    pub fn total(&self) -> u32 {
        self.cases.iter().copied().map(u32::from).sum()
    }

    pub fn is_mostly(&self, cases: &[Case]) -> bool {
        2 * self.count(cases) > self.total()
    }

    pub fn has_indirect(&self) -> bool {
        self.indirect > 0
    }

    pub fn is_often_indirect(&self) -> bool {
        3 * u32::from(self.indirect) > self.total()
    }

    pub fn has_detours(&self) -> bool {
        self.detours > 0
    }

    /// The same, but ready for references of any kind.
    pub fn with_references(self) -> Seen {
        Seen { indirect: self.indirect.max(1), detours: self.detours.max(1), ..self }
    }

    /// Says whether this is news.
    fn note(&mut self, mut term: Term, boundary: Address) -> bool {
        let (mut is_indirect, mut has_detour) = (false, false);
        let case = loop {
            match term.tag() {
                Tag::Reference if term.address().get() == term => {
                    break if term.address() < boundary { Case::Old } else { Case::Young };
                }
                Tag::Attributed if term.address().get() == term => break Case::Attributed,
                Tag::Molecule if Molecule::of(term).unfolded().is_none() => {
                    has_detour = true;
                    break if Key::of(term) == Key::LIST { Case::List } else { Case::Structure };
                }
                Tag::Reference => is_indirect = true,
                Tag::Attributed | Tag::Molecule => has_detour = true,
                Tag::Integer => break Case::Small,
                Tag::Atom => break Case::Atom,
                Tag::List => break Case::List,
                Tag::Structure => break Case::Structure,
                Tag::Boxed => break if Boxed::of(term).real().is_some() { Case::Real } else { Case::OtherBox },
            }
            term = term.address().get();
        };
        let count = |counter: &mut u16| std::mem::replace(counter, counter.saturating_add(1)) == 0;
        count(&mut self.cases[case as usize])
            | (is_indirect && count(&mut self.indirect))
            | (has_detour && count(&mut self.detours))
    }
}

/// The forms of closure that a meta-call has met: a bit for each number of arguments, without and with a module.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Closures {
    pub plain: u16,
    pub qualified: u16,
}

impl Closures {
    pub const MOST_ARGUMENTS: usize = 15;
}

#[derive(Clone, Copy, Default)]
pub struct LineProfile {
    pub runs: u32,
    /// How many of those went on to the next line.
    pub successes: u32,
    pub closures: Closures,
    /// It has met a case for which its machine code is not ready.
    pub is_outdated: bool,
    first_operand: u32,
}

pub struct Profile {
    lines: Vec<LineProfile>,
    operands: Vec<Seen>,
    pub is_guessed: bool,
}

/// Where a line finds a term that it looks at.
enum Operand {
    Register(Register),
    Constant,
    /// This argument of the term in a register, if that has the functor.
    Part(Register, Functor, usize),
}

/// The operands of a template, in the order of their numbers.
#[inline]
fn for_each_operand(template: &Template, mut visit: impl FnMut(Operand)) {
    use Template::*;
    let mut registers =
        |registers: &[Register]| registers.iter().for_each(|&register| visit(Operand::Register(register)));
    match *template {
        GetFunctor { term, .. }
        | GetConstant { term, .. }
        | Test { term, .. }
        | Decompose { term, .. }
        | Switch { term, .. } => registers(&[term]),
        Number { from, .. } | Wrap { from, .. } | SetGlobal { from, .. } => registers(&[from]),
        Relate { left, right, .. } | Argument { position: left, term: right, .. } => registers(&[left, right]),
        UnifyFunctor { term, name, arity } => registers(&[term, name, arity]),
        _ if template.meta_call().is_some() => registers(&[Register(0)]),
        Call { callee, intrinsic: Some(_), .. } => registers(&[0, 1, 2].map(Register)[..callee.functor.arity().min(3)]),
        Compare { left, right, .. } | Operate { left, right, .. } => {
            registers(&[left]);
            visit(if let Input::Register(right) = right { Operand::Register(right) } else { Operand::Constant });
        }
        Get { term, functor, parts } => {
            registers(&[term]);
            for (index, part) in parts.with_values() {
                visit(Operand::Register(part));
                visit(Operand::Part(term, functor, index));
            }
        }
        _ => {}
    }
}

/// The closure in `term`, with its module if it has one.
pub fn closure_in(term: Term) -> Option<(Option<Term>, Functor)> {
    let functor_of = |term: Term| match term.tag() {
        Tag::Structure | Tag::Molecule => Key::of(term).functor().filter(|&functor| functor != Functor::LIST),
        _ => term.as_atom().map(|name| Functor::new(name, 0)),
    };
    let term = plain(term);
    let functor = functor_of(term)?;
    if functor != Functor::new(atoms::COLON, 2) {
        return Some((None, functor));
    }
    term.has_tag(Tag::Structure).then_some(())?;
    let [module, closure] = [0, 1].map(|index| plain(Compound::of(term).argument(index)));
    Some((Some(module.as_atom()?.into()), functor_of(closure)?))
}

/// Dereferences a term, and takes the structure that a molecule has been unfolded to.
fn plain(term: Term) -> Term {
    let term = term.dereference();
    if term.has_tag(Tag::Molecule) { Molecule::of(term).unfolded().unwrap_or(term) } else { term }
}

impl Profile {
    pub fn empty(program: &Program) -> Profile {
        let mut count = 0;
        let lines = program.lines.iter().map(|line| {
            let first_operand = count;
            for_each_operand(&line.template, |_| count += 1);
            LineProfile { first_operand, ..LineProfile::default() }
        });
        Profile { lines: lines.collect(), operands: vec![Seen::default(); count as usize], is_guessed: false }
    }

    /// One in which everything has happened.
    pub fn guessed(program: &Program) -> Profile {
        let mut profile = Profile::empty(program);
        let (runs, closures) = (Seen::ANYTHING.total(), Closures { plain: 0b1111, qualified: 0b11 });
        profile
            .lines
            .iter_mut()
            .for_each(|line| *line = LineProfile { runs, successes: runs * 3 / 4, closures, ..*line });
        profile.operands.fill(Seen::ANYTHING);
        Profile { is_guessed: true, ..profile }
    }

    pub fn line(&self, position: usize) -> &LineProfile {
        &self.lines[position]
    }

    pub fn seen(&self, position: usize, operand: usize) -> Seen {
        self.operands[self.lines[position].first_operand as usize + operand]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.lines[..]) + size_of_val(&self.operands[..])
    }

    /// Takes note of a line that is about to run on these registers.
    pub fn note(&mut self, position: usize, template: &Template, registers: Address, boundary: Address) {
        let line = &mut self.lines[position];
        let (mut is_news, mut seen) = (line.runs == 0, self.operands[line.first_operand as usize..].iter_mut());
        line.runs = line.runs.saturating_add(1);
        for_each_operand(template, |operand| {
            let term = match operand {
                Operand::Register(register) => Some(registers.at(register.0.into())),
                Operand::Constant => None,
                Operand::Part(register, functor, index) => {
                    let whole = plain(registers.at(register.0.into()));
                    let fits = whole.has_tag(layout_of(functor).0) && Compound::of(whole).functor == functor;
                    fits.then(|| Compound::of(whole).argument(index))
                }
            };
            is_news |= seen.next().zip(term).is_some_and(|(seen, term)| seen.note(term, boundary));
        });
        if template.meta_call().is_some()
            && let Some((module, functor)) = closure_in(registers.get())
            && functor.arity() <= Closures::MOST_ARGUMENTS
        {
            let before = line.closures;
            *(if module.is_some() { &mut line.closures.qualified } else { &mut line.closures.plain }) |=
                1 << functor.arity();
            is_news |= line.closures != before;
        }
        line.is_outdated |= is_news;
    }

    pub fn note_success(&mut self, position: usize) {
        self.lines[position].successes = self.lines[position].successes.saturating_add(1);
    }

    /// To be called when machine code has been made for all that it has seen.
    pub fn settle(&mut self) {
        self.lines.iter_mut().for_each(|line| line.is_outdated = false);
    }
}
