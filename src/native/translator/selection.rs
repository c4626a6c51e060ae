//! Telling the shapes of a term apart, commonest first, and the switches that rest on that.
//!
//! ```text
//! again:  test for the commonest shape, else to rest     in line, on the word as it is
//!         ...
//! rest:   test for the next shape, else to last          a trace of its own
//!         ...
//! last:   follow a reference, and go to again            only if the profile has seen one
//! ```

use super::context::{Known, TypeContext};
use super::{Course, Translator, home};
use crate::native::assembler::{CodeLabel, Condition, Gpr, Location, MacroOp, WordOperator};
use crate::native::profile::{Case, Seen};
use crate::native::program::{Successor, layout_of};
use crate::term::{Boxed, Functor, Key, Tag, Term};
use crate::wam::{Register, Table};

/// So few keys are compared one by one.
const FEW_KEYS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// A plain unbound variable.
    Unbound,
    /// An unbound attributed variable.
    Attributed,
    Tagged(Tag),
    Immediate,
    /// An atom or a small integer.
    Word(Term),
    /// A structure.
    Functor(Functor),
    Real,
    /// Any bound term that has none of the other shapes.
    Other,
}

impl Shape {
    pub const SMALL: Shape = Shape::Tagged(Tag::Integer);

    pub fn of_functor(functor: Functor) -> Shape {
        if let (Tag::List, _) = layout_of(functor) { Shape::Tagged(Tag::List) } else { Shape::Functor(functor) }
    }

    fn is_variable(self) -> bool {
        matches!(self, Shape::Unbound | Shape::Attributed)
    }

    /// Whether a term of which this much is known has the shape, if that is settled.
    fn fits(self, known: Known) -> Option<bool> {
        let lacks = |tag: Tag| known.tag().filter(|&own| own != tag).map(|_| false);
        match (self, known) {
            (_, Known::Anything) => None,
            (_, Known::Fresh) => Some(self == Shape::Unbound),
            (Shape::Unbound | Shape::Attributed, _) => Some(false),
            (Shape::Tagged(tag), _) => known.tag().map(|own| own == tag),
            (Shape::Immediate, _) => known.tag().map(|tag| matches!(tag, Tag::Atom | Tag::Integer)),
            (Shape::Word(word), Known::Constant(constant)) => Some(word == constant),
            (Shape::Word(word), _) => lacks(word.tag()),
            (Shape::Functor(_), _) => lacks(Tag::Structure),
            (Shape::Real, _) => known.tag().map(|tag| tag == Tag::Boxed),
            (Shape::Other, _) => None,
        }
    }

    fn known(self) -> Known {
        match self {
            Shape::Unbound | Shape::Attributed => Known::Anything,
            Shape::Tagged(tag) => Known::of_tag(tag),
            Shape::Word(word) => Known::Constant(word),
            Shape::Functor(_) => Known::Structure,
            Shape::Real => Known::Real,
            Shape::Immediate | Shape::Other => Known::Bound,
        }
    }
}

/// A term that is being looked at.
#[derive(Clone, Copy)]
pub struct Examined {
    pub term: Gpr,
    /// The register that it comes from, if that may be given what its references lead to.
    pub register: Option<Register>,
    pub known: Known,
    pub seen: Seen,
}

impl Translator<'_> {
    /// Whether `register` may be replaced by what it leads to, so that something can be learned about it.
    pub(super) fn may_resolve(&self, register: Register) -> bool {
        !self.line().keeps_arguments || usize::from(register.0) >= self.program.arity()
    }

    /// Begins to look at a register, which is the line's operand with this number. It may take the `spare` one.
    pub(super) fn examine(&mut self, register: Register, operand: usize, spare: Gpr) -> Examined {
        let (known, may_resolve) = (self.context.get(register), self.may_resolve(register));
        let term = match home(register) {
            Location::Register(pinned) if may_resolve || known != Known::Anything => pinned,
            location => {
                self.code.set(spare, location);
                spare
            }
        };
        Examined { term, register: may_resolve.then_some(register), known, seen: self.seen(operand) }
    }

    /// Goes on in line if the term has the shape, and has a miss otherwise.
    pub(super) fn expect(&mut self, examined: Examined, shape: Shape) -> Gpr {
        if shape.fits(examined.known) == Some(false) {
            let miss = self.miss_label();
            self.code.jump(miss);
        } else {
            self.select(examined, &[(shape, 1)], |_, _| Course::Nowhere);
        }
        examined.term
    }

    /// Emits `arm` for each of the shapes, which come with their weights. The heaviest goes in line. A shape that has
    /// no weight is left out if the profile will tell when it turns up.
    pub(super) fn select(
        &mut self,
        examined: Examined,
        shapes: &[(Shape, u32)],
        mut arm: impl FnMut(&mut Self, Shape) -> Course,
    ) -> Course {
        if let Some(&(shape, _)) = shapes.iter().find(|(shape, _)| shape.fits(examined.known) == Some(true)) {
            return arm(self, shape);
        }
        let has_other = shapes.iter().any(|&(shape, _)| shape == Shape::Other);
        let is_wanted = |&(shape, weight): &(Shape, u32)| {
            shape.fits(examined.known).is_none() && (weight > 0 || has_other && !shape.is_variable())
        };
        let mut shapes: Vec<(Shape, u32)> = shapes.iter().copied().filter(is_wanted).collect();
        shapes.sort_by_key(|&(shape, weight)| (u32::MAX - weight, shape == Shape::Other));
        let Some((&(first, _), rest)) = shapes.split_first() else { return self.leave_to_emulator() };
        if !examined.known.is_bound() && examined.seen.is_often_indirect() {
            self.step_through(examined.term);
            self.write_back(examined);
        }
        let (again, mut failed) = (self.code.here(), self.code.label());
        let mut enter = |translator: &mut Self, shape: Shape| {
            if let Some(register) = examined.register.filter(|_| shape != Shape::Other || !examined.known.is_bound()) {
                translator.context.set(register, shape.known());
            }
            arm(translator, shape)
        };
        if first == Shape::Other {
            for &(shape, weight) in rest.iter().filter(|(shape, _)| !shape.is_variable()) {
                let (fits, other) = (self.code.label(), self.code.label());
                self.jump_unless(examined, shape, other);
                self.code.jump(fits);
                self.code.bind(other);
                self.fork(fits, weight, |translator| enter(translator, shape));
            }
            self.jump_unless_bound(examined, failed);
        } else {
            self.jump_unless(examined, first, failed);
        }
        // `Other` is what is left when all else has been tried, so it is the last of the chain.
        let chain =
            rest.iter().filter(|&&(shape, _)| shape != Shape::Other && (first != Shape::Other || shape.is_variable()));
        for &(shape, weight) in chain.chain(rest.iter().filter(|&&(shape, _)| shape == Shape::Other)) {
            let start = std::mem::replace(&mut failed, self.code.label());
            self.fork(start, weight, |translator| {
                if shape == Shape::Other {
                    translator.jump_unless_bound(examined, failed)
                } else {
                    translator.jump_unless(examined, shape, failed)
                }
                enter(translator, shape)
            });
        }
        if !(has_other && examined.known.is_bound()) {
            self.follow_references(examined, failed, again);
        }
        enter(self, first)
    }

    /// Replaces a plain reference by the cell that it refers to.
    pub(super) fn step_through(&mut self, term: Gpr) {
        let done = self.code.label();
        self.code.branch(Condition::lacks_tag(term, Tag::Reference), done);
        self.code.set(term, term.cell(0));
        self.code.bind(done);
    }

    fn write_back(&mut self, examined: Examined) {
        examined.register.into_iter().for_each(|register| self.code.set(home(register), examined.term));
    }

    /// Emits at `label` what takes one step from a reference and goes to `again`, or else has a miss.
    fn follow_references(&mut self, examined: Examined, label: CodeLabel, again: CodeLabel) {
        let (Examined { term, seen, known, .. }, miss) = (examined, self.miss_label());
        self.aside(label, |translator| {
            if known.is_bound() || !seen.has_indirect() && !seen.has_detours() {
                return translator.code.jump(miss);
            }
            let followed = translator.code.label();
            if seen.has_detours() {
                translator.code.follow_detour(term, followed, miss, MacroOp::Call(translator.runtime.stubs.unfold));
            }
            translator.code.branch(Condition::lacks_tag(term, Tag::Reference), miss);
            translator.code.branch(Condition::equal(term, term.cell(0)), miss);
            translator.code.set(term, term.cell(0));
            translator.code.bind(followed);
            translator.write_back(examined);
            translator.code.jump(again);
        });
    }

    fn jump_unless(&mut self, Examined { term, known, .. }: Examined, shape: Shape, target: CodeLabel) {
        let mut check = |tag: Tag, first_cell: Option<Location>| {
            if known.tag() != Some(tag) {
                self.code.branch(Condition::lacks_tag(term, tag), target);
            }
            first_cell
                .into_iter()
                .for_each(|wanted| self.code.branch(Condition::unequal(term.part(tag, 0), wanted), target));
        };
        match shape {
            Shape::Unbound => check(Tag::Reference, Some(term.into())),
            Shape::Attributed => check(Tag::Attributed, Some(term.into())),
            Shape::Tagged(tag) => check(tag, None),
            Shape::Functor(functor) => check(Tag::Structure, Some(functor.cell().into())),
            Shape::Real => check(Tag::Boxed, Some(Boxed::REAL_HEADER.into())),
            Shape::Word(word) => self.code.branch(Condition::unequal(term, word), target),
            Shape::Immediate => self.jump_unless_immediate(term, target),
            Shape::Other => unreachable!("it has no test of its own"),
        }
    }

    pub(super) fn jump_unless_immediate(&mut self, term: Gpr, target: CodeLabel) {
        self.code.offset(Gpr::TEMPORARY, term.plus(1));
        self.code.branch(Condition::Bits(Gpr::TEMPORARY, 3, true), target);
    }

    /// Jumps for a reference of either kind and for a molecule. Those are the even tags, but for that of a list cell.
    fn jump_unless_bound(&mut self, Examined { term, known, seen, .. }: Examined, target: CodeLabel) {
        if known.is_bound() {
            return;
        }
        let (is_even, is_bound) = (self.code.label(), self.code.label());
        if seen.is_mostly(&[Case::List]) {
            self.code.branch(Condition::lacks_tag(term, Tag::List), is_even);
            self.code.aside(is_even, |code| {
                code.branch(Condition::Bits(term, 1, true), is_bound);
                code.jump(target);
            });
        } else {
            self.code.branch(Condition::Bits(term, 1, false), is_even);
            self.code.aside(is_even, |code| {
                code.branch(Condition::has_tag(term, Tag::List), is_bound);
                code.jump(target);
            });
        }
        self.code.bind(is_bound);
    }

    /// Whether a test of `register` leaves its outcome in the context.
    pub(super) fn can_learn_of(&self, register: Register) -> bool {
        self.may_resolve(register) && TypeContext::tracks(register)
    }

    fn runs_of(&self, successor: Successor) -> u32 {
        successor.map_or(0, |position| self.profile.line(position).runs)
    }

    pub(super) fn switch(
        &mut self,
        term: Register,
        unbound: Successor,
        other: Successor,
        branches: &[(Key, Successor)],
    ) -> Course {
        let examined = self.examine(term, 0, Gpr::FIRST);
        let seen = examined.seen;
        let mut shapes =
            vec![(Shape::Unbound, seen.count(Case::UNBOUND)), (Shape::Attributed, seen.count(&[Case::Attributed]))];
        if branches.len() > 2 || branches.iter().any(|(key, _)| key.is_hash()) {
            shapes.push((Shape::Immediate, seen.count(Case::IMMEDIATE)));
            shapes.extend(
                [(Tag::Structure, Case::Structure), (Tag::List, Case::List)]
                    .map(|(tag, case)| (Shape::Tagged(tag), seen.count(&[case]))),
            );
            // The key of a box is a hash, which is for the emulator to work out.
            if !branches.iter().any(|(key, _)| key.is_hash()) {
                shapes.push((Shape::Tagged(Tag::Boxed), seen.count(&[Case::Real, Case::OtherBox])));
            }
            return self.select(examined, &shapes, |translator, shape| {
                translator.switch_arm(examined.term, shape, [unbound, other], branches)
            });
        }
        let shape_of = |key: Key| key.functor().map_or(Shape::Word(Term::from_bits(key.bits())), Shape::of_functor);
        let mut left = seen.count(Case::BOUND);
        for &(key, target) in branches {
            let cases = match shape_of(key) {
                Shape::Word(_) => Case::IMMEDIATE,
                Shape::Functor(_) => &[Case::Structure],
                _ => &[Case::List],
            };
            let weight = seen.count(cases).min(target.map_or(u32::MAX, |_| self.runs_of(target)));
            left = left.saturating_sub(weight);
            shapes.push((shape_of(key), weight));
        }
        shapes.push((Shape::Other, left));
        self.select(examined, &shapes, |translator, shape| {
            let branch = branches.iter().find(|&&(key, _)| shape_of(key) == shape);
            translator.go_to(branch.map_or(if shape.is_variable() { unbound } else { other }, |&(_, target)| target))
        })
    }

    /// The rest of a switch with many keys, for the terms of one shape.
    fn switch_arm(
        &mut self,
        term: Gpr,
        shape: Shape,
        [unbound, other]: [Successor; 2],
        branches: &[(Key, Successor)],
    ) -> Course {
        let fits = |key: Key| match key.functor() {
            Some(Functor::LIST) => shape == Shape::Tagged(Tag::List),
            Some(_) => shape == Shape::Tagged(Tag::Structure),
            None => shape == Shape::Immediate && !key.is_hash(),
        };
        let mut branches: Vec<(Key, Successor)> = branches.iter().copied().filter(|&(key, _)| fits(key)).collect();
        let key = match shape {
            Shape::Immediate => term,
            Shape::Tagged(Tag::Structure) => self.code.in_register(term.part(Tag::Structure, 0).into(), Gpr::FIRST),
            _ if shape.is_variable() => return self.go_to(unbound),
            _ => return self.go_to(branches.first().map_or(other, |&(_, target)| target)),
        };
        branches.sort_by_key(|&(_, target)| u32::MAX - self.runs_of(target));
        // Keys are compared in turn for as long as each has a third of the runs that are left.
        let mut left: u64 = branches.iter().map(|&(_, target)| u64::from(self.runs_of(target))).sum();
        let is_common = |&&(_, target): &&(Key, Successor)| {
            let runs = u64::from(self.runs_of(target));
            let before = std::mem::replace(&mut left, 0);
            left = before - runs;
            runs > 0 && 3 * runs >= before
        };
        let common = branches.iter().take_while(is_common).count();
        let (compared, hashed) =
            branches.split_at(if branches.len() <= FEW_KEYS.max(common + 2) { branches.len() } else { common });
        let other = self.label_for(other);
        self.compare_keys(key, compared);
        if hashed.is_empty() {
            return self.jump(other);
        }
        let shift = 64 - (2 * hashed.len()).next_power_of_two().ilog2() as u8;
        let mut buckets = vec![Vec::new(); 1 << (64 - shift)];
        hashed.iter().for_each(|&branch| buckets[Table::home(branch.0, shift)].push(branch));
        self.code.set(Gpr::SECOND, key);
        self.hash(Gpr::SECOND, shift);
        let labels = buckets.iter().map(|bucket| {
            let Some((&(first, target), rest)) = bucket.split_first() else { return other };
            let (label, differs) = (self.code.label(), self.code.label());
            self.aside(differs, |translator| {
                translator.compare_keys(key, rest);
                translator.code.jump(other);
            });
            self.fork(label, self.runs_of(target), |translator| {
                translator.code.branch(Condition::unequal(key, first.bits() as i64), differs);
                translator.go_to(target)
            });
            label
        });
        let labels = labels.collect();
        self.code.emit(MacroOp::JumpTable(Gpr::SECOND, labels));
        Course::Nowhere
    }

    fn compare_keys(&mut self, found: Gpr, branches: &[(Key, Successor)]) {
        for &(key, target) in branches {
            let label = self.label_for(target);
            self.code.branch(Condition::equal(found, key.bits() as i64), label);
        }
    }

    /// [`Table::home`].
    pub(super) fn hash(&mut self, key: Gpr, shift: u8) {
        self.code.compute(WordOperator::Multiply, key, Table::MULTIPLIER as i64);
        self.code.compute(WordOperator::ShiftRightUnsigned, key, i64::from(shift));
    }
}
