//! Templates that move terms, make them and take them apart.

use super::context::{Known, TypeContext};
use super::selection::Shape;
use super::unification::Side;
use super::{Course, Translator, home};
use crate::machine::Environment;
use crate::native::assembler::{Gpr, Location, MacroOp, Memory, RealOperator};
use crate::native::profile::Case;
use crate::native::program::{Input, Parts, Relation, layout_of};
use crate::term::{Functor, Tag, Term};
use crate::wam::{Register, Slot};

pub fn slot(slot: Slot) -> Memory {
    Gpr::ENVIRONMENT.cell(Environment::HEADER + usize::from(slot.0))
}

impl Translator<'_> {
    pub(super) fn copy(&mut self, to: Register, from: Input) {
        let (mut known, Input::Register(source)) = (self.known(from), from) else {
            return self.output(to, self.location(from), self.known(from));
        };
        if source == to {
            return;
        }
        if let (Known::Unboxed, Some(real)) = (known, TypeContext::fpr(source)) {
            let Some(target) = TypeContext::fpr(to) else { return self.put_real(to, real) };
            self.code.emit(MacroOp::ComputeReal(RealOperator::Copy, target, real));
            return self.context.set(to, known);
        }
        if known == Known::Fresh && self.is_needed_next(source) {
            known = Known::Anything;
        }
        // A cycle of moves goes through the scratch register, so that is no dead one here.
        self.code.set(home(to), home(source));
        self.context.set(to, known);
    }

    /// Makes the heap cell at `index` a new variable, for `to`.
    fn new_variable(&mut self, to: Register, index: usize) {
        let variable = if let Location::Register(pinned) = home(to) { pinned } else { Gpr::TEMPORARY };
        self.code.offset(variable, Gpr::HEAP.cell(index));
        self.code.set(Gpr::HEAP.cell(index), variable);
        if to != Register::SCRATCH {
            self.code.set(home(to), variable);
        }
        self.context.set(to, Known::Fresh);
    }

    pub(super) fn put_variable(&mut self, to: Register) {
        self.new_variable(to, 0);
        self.take_cells(1);
    }

    /// Fills the cells of a compound term at the top of the heap, and gives their number.
    fn fill(&mut self, functor: Functor, parts: Parts) -> usize {
        let (_, first) = layout_of(functor);
        if first > 0 {
            self.code.set(Gpr::HEAP.cell(0), functor.cell());
        }
        for (index, part, is_fresh) in parts.iter() {
            if is_fresh {
                self.new_variable(part, first + index)
            } else {
                self.code.set(Gpr::HEAP.cell(first + index), home(part))
            }
        }
        first + parts.len()
    }

    pub(super) fn put(&mut self, to: Register, functor: Functor, parts: Parts) {
        let (cells, (tag, _)) = (self.fill(functor, parts), layout_of(functor));
        self.code.offset(home(to), Gpr::HEAP.plus(tag as usize));
        self.context.set(to, Known::of_tag(tag));
        self.take_cells(cells);
    }

    pub(super) fn push(&mut self, from: Input) {
        // No box may come between the cells of the structure, so all are made before its functor.
        self.box_reals(self.line().live);
        self.code.set(Gpr::HEAP.cell(0), self.location(from));
        self.take_cells(1);
    }

    pub(super) fn put_pushed(&mut self, to: Register, arity: usize) {
        self.code.offset(home(to), Gpr::HEAP.plus(Tag::Structure as usize).shifted(-8 * (arity as i32 + 1)));
        self.context.set(to, Known::Structure);
    }

    /// Takes the fresh parts of a compound term. One of them may take the term's own register.
    pub(super) fn read(&mut self, term: Location, tag: Tag, first: usize, parts: Parts) {
        let term = self.code.in_register(term, Gpr::FIRST);
        for is_own in [false, true] {
            for (index, part) in parts.fresh().filter(|&(_, part)| (home(part) == term.into()) == is_own) {
                self.output(part, term.part(tag, first + index), Known::Anything);
            }
        }
    }

    /// How often the line has failed for a bound term. Where a failure backtracks, it only shows in the runs.
    fn failures(&self) -> u32 {
        self.counts().runs.saturating_sub(self.counts().successes)
    }

    pub(super) fn get(&mut self, register: Register, functor: Functor, parts: Parts) -> Course {
        let (examined, (tag, first)) = (self.examine(register, 0, Gpr::FIRST), layout_of(functor));
        let (seen, fitting) = (examined.seen, if tag == Tag::List { Case::List } else { Case::Structure });
        let misfits = if parts.with_values().count() == 0 { self.failures() } else { 0 }
            .max(seen.count(Case::BOUND) - seen.count(&[fitting]));
        let fits = seen.count(Case::BOUND).saturating_sub(misfits);
        let shapes =
            [(Shape::of_functor(functor), fits), (Shape::Unbound, seen.count(Case::UNBOUND)), (Shape::Other, misfits)];
        self.select(examined, &shapes, |translator, shape| {
            match shape {
                Shape::Other => return translator.go_to(None),
                Shape::Unbound => {
                    translator.code.offset(Gpr::SECOND, Gpr::HEAP.plus(tag as usize));
                    translator.bind(examined, Gpr::SECOND.into());
                    translator.context.set(register, Known::Anything);
                    let cells = translator.fill(functor, parts);
                    translator.take_cells(cells);
                }
                // The read stream is left to the emulator until it has been seen.
                _ if seen.count(&[fitting]) == 0 => return translator.leave_to_emulator(),
                _ => translator.match_parts(examined.term, tag, first, parts),
            }
            translator.next()
        })
    }

    /// The read stream. The unifications come first, because the emulator can do those again.
    fn match_parts(&mut self, term: Gpr, tag: Tag, first: usize, parts: Parts) {
        let mut whole = Location::from(term);
        if term == Gpr::FIRST && parts.with_values().count() > 0 {
            whole = home(Register::SCRATCH);
            self.code.set(whole, term);
        }
        for (number, (index, part)) in parts.with_values().enumerate() {
            let (term, holds, fails) =
                (self.code.in_register(whole, Gpr::SECOND), self.code.label(), self.fail_label());
            self.code.set(Gpr::SECOND, term.part(tag, first + index));
            let cell = Side {
                location: Gpr::SECOND.into(),
                register: None,
                known: Known::Anything,
                seen: self.seen(2 + 2 * number),
            };
            self.walk([self.side(part, 1 + 2 * number), cell], Relation::Unify, holds, fails);
            self.code.bind(holds);
        }
        self.read(whole, tag, first, parts);
    }

    pub(super) fn get_functor(&mut self, to: Register, term: Register, functor: Functor) -> Course {
        let examined = self.examine(term, 0, Gpr::FIRST);
        let shapes = [(Shape::Functor(functor), self.counts().successes), (Shape::Other, self.failures())];
        self.select(examined, &shapes, |translator, shape| {
            if shape == Shape::Other {
                return translator.go_to(None);
            }
            translator.output(to, examined.term, Known::Structure);
            translator.next()
        })
    }

    pub(super) fn get_constant(&mut self, register: Register, constant: Term) -> Course {
        let examined = self.examine(register, 0, Gpr::FIRST);
        let unbound = examined.seen.count(Case::UNBOUND);
        let equal = self.counts().successes.saturating_sub(unbound);
        let shapes = [(Shape::Word(constant), equal), (Shape::Unbound, unbound), (Shape::Other, self.failures())];
        self.select(examined, &shapes, |translator, shape| match shape {
            Shape::Other => translator.go_to(translator.line().otherwise),
            Shape::Unbound => {
                translator.bind(examined, constant.into());
                translator.next()
            }
            _ => translator.next(),
        })
    }
}
