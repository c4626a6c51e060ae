//! Templates for type tests, `arg/3`, `functor/3` and the global variables of `:=`.

use super::context::Known;
use super::selection::Shape;
use super::{Course, Translator};
use crate::database::{Comparison, Predicate, PredicateData, TypeTest};
use crate::native::assembler::{Condition, Gpr, Memory, WordOperator};
use crate::native::profile::Case;
use crate::native::stubs::store_field;
use crate::term::{Functor, Store, Tag, Term, atoms};
use crate::wam::Register;

/// `functor/3` makes a wider term in the emulator.
const WIDEST_NEW: usize = 255;

impl Translator<'_> {
    pub(super) fn test(&mut self, register: Register, test: TypeTest) -> Course {
        let examined = self.examine(register, 0, Gpr::FIRST);
        let kinds: [(Shape, &[Case], TypeTest); 7] = [
            (Shape::Unbound, Case::UNBOUND, TypeTest::VARIABLE),
            (Shape::Attributed, &[Case::Attributed], TypeTest::VARIABLE),
            (Shape::SMALL, &[Case::Small], TypeTest::INTEGER),
            (Shape::Tagged(Tag::Atom), &[Case::Atom], TypeTest::ATOM),
            (Shape::Tagged(Tag::List), &[Case::List], TypeTest::COMPOUND),
            (Shape::Tagged(Tag::Structure), &[Case::Structure], TypeTest::COMPOUND),
            (Shape::Real, &[Case::Real], TypeTest::REAL),
        ];
        let mut shapes = kinds.map(|(shape, cases, _)| (shape, examined.seen.count(cases))).to_vec();
        if test == TypeTest::VARIABLE || test == TypeTest::NONVARIABLE {
            shapes.truncate(2);
            shapes.push((Shape::Other, examined.seen.count(Case::BOUND)));
        }
        self.select(examined, &shapes, |translator, shape| {
            let kind = kinds.iter().find(|kind| kind.0 == shape).map_or(TypeTest::NONVARIABLE, |kind| kind.2);
            if test.excludes(kind) { translator.go_to(translator.line().otherwise) } else { translator.next() }
        })
    }

    pub(super) fn heed_woken(&mut self) {
        self.miss_if(Condition::unequal(store_field(Store::WOKEN), Term::NIL));
    }

    /// A field of a predicate, whose address goes into `SECOND`.
    pub(super) fn field_of(&mut self, predicate: Predicate, offset: usize) -> Memory {
        self.code.set(Gpr::SECOND, predicate.address());
        Gpr::SECOND.plus(offset)
    }

    fn value_cell(&mut self, variable: Predicate) -> Memory {
        let field = self.field_of(variable, PredicateData::VALUE_CELL);
        self.code.set(Gpr::SECOND, field);
        self.miss_if(Condition::equal(Gpr::SECOND, 0));
        Gpr::SECOND.cell(0)
    }

    pub(super) fn get_global(&mut self, to: Register, variable: Predicate) {
        let cell = self.value_cell(variable);
        self.code.set(Gpr::FIRST, cell);
        self.miss_if(Condition::lacks_tag(Gpr::FIRST, Tag::Integer));
        self.output(to, Gpr::FIRST, Known::Small);
    }

    pub(super) fn set_global(&mut self, from: Register, variable: Predicate) {
        let examined = self.examine(from, 0, Gpr::FIRST);
        let (value, cell) = (self.expect(examined, Shape::SMALL), self.value_cell(variable));
        self.code.set(cell, value);
    }

    pub(super) fn check_unreplaced(&mut self, function: Predicate) {
        let count = self.field_of(function, PredicateData::CLAUSE_COUNT);
        self.miss_if(Condition::unequal(count, 0));
    }

    fn compound_shapes(&self, operand: usize) -> [(Shape, u32); 2] {
        [(Tag::Structure, Case::Structure), (Tag::List, Case::List)]
            .map(|(tag, case)| (Shape::Tagged(tag), self.seen(operand).count(&[case])))
    }

    pub(super) fn argument(&mut self, to: Register, position: Register, term: Register) -> Course {
        let examined = self.examine(position, 0, Gpr::SECOND);
        let (position, whole) = (self.expect(examined, Shape::SMALL), self.examine(term, 1, Gpr::FIRST));
        self.select(whole, &self.compound_shapes(1), |translator, shape| {
            // The distance in bytes from the first argument, which wraps round for a position below 1.
            let (distance, is_list) = (Gpr::SECOND, shape == Shape::Tagged(Tag::List));
            translator.code.offset(distance, position.plus(0).shifted(-(Term::small(1).bits() as i32)));
            if is_list {
                translator.code.set(Gpr::TEMPORARY, 16);
            } else {
                translator.code.set(Gpr::TEMPORARY, whole.term.part(Tag::Structure, 0));
                translator.code.arity_in_bytes(Gpr::TEMPORARY);
            }
            translator.miss_if(Condition::unsigned(distance, Comparison::AT_LEAST, Gpr::TEMPORARY));
            translator.code.compute(WordOperator::Add, distance, whole.term);
            translator.output(
                to,
                if is_list { distance.part(Tag::List, 0) } else { distance.part(Tag::Structure, 1) },
                Known::Anything,
            );
            translator.next()
        })
    }

    pub(super) fn decompose(&mut self, name: Register, arity: Register, term: Register) -> Course {
        let whole = self.examine(term, 0, Gpr::FIRST);
        let [structure, list] = self.compound_shapes(0);
        let shapes = [structure, list, (Shape::Other, whole.seen.count(Case::BOUND) - structure.1 - list.1)];
        self.select(whole, &shapes, |translator, shape| {
            match shape {
                Shape::Tagged(Tag::Structure) => {
                    translator.code.set(Gpr::FIRST, whole.term.part(Tag::Structure, 0));
                    translator.code.set(Gpr::SECOND, Gpr::FIRST);
                    translator.code.arity_in_bytes(Gpr::SECOND);
                    translator.code.compute(WordOperator::Or, Gpr::SECOND, Term::small(0));
                    translator.code.compute(WordOperator::And, Gpr::FIRST, !(Functor::ARITY_BITS as i64));
                    translator.output(name, Gpr::FIRST, Known::Atom);
                    translator.output(arity, Gpr::SECOND, Known::Small);
                }
                Shape::Tagged(_) => {
                    translator.output(name, Term::atom(atoms::DOT), Known::Atom);
                    translator.output(arity, Term::small(2), Known::Small);
                }
                _ => {
                    translator.output(name, whole.term, Known::Bound);
                    translator.output(arity, Term::small(0), Known::Small);
                }
            }
            translator.next()
        })
    }

    /// Makes the most general structure for an unbound term. The emulator does all other cases.
    pub(super) fn unify_functor(&mut self, term: Register, name: Register, arity: Register) -> Course {
        let makes_structure = self.seen(0).is_mostly(Case::UNBOUND) && self.seen(1).is_mostly(&[Case::Atom]);
        if !makes_structure || self.machine.store.is_mutable() {
            return self.delegate();
        }
        // The term may be wider than an instruction may take unchecked.
        let miss = self.miss_label();
        self.code.branch_if_alarm(miss);
        let examined = self.examine(arity, 2, Gpr::SECOND);
        let (count, widest) = (self.expect(examined, Shape::SMALL), WIDEST_NEW.min(self.machine.policies().max_arity));
        let (size, functor) = (Gpr::SECOND, Gpr::FIRST);
        self.code.offset(size, count.plus(0).shifted(-(Term::small(1).bits() as i32)));
        self.miss_if(Condition::unsigned(size, Comparison::AT_LEAST, 8 * widest as i64));
        let examined = self.examine(name, 1, Gpr::FIRST);
        let name = self.expect(examined, Shape::Tagged(Tag::Atom));
        self.miss_if(Condition::equal(name, Term::atom(atoms::DOT)));
        self.code.offset(Gpr::TEMPORARY, size.cell(1));
        self.code.compute(WordOperator::ShiftLeft, Gpr::TEMPORARY, 8 - 3);
        self.code.offset(functor, name.plus(Functor::MARK as usize));
        self.code.compute(WordOperator::Or, functor, Gpr::TEMPORARY);
        self.code.set(Gpr::HEAP.cell(0), functor);

        let examined = self.examine(term, 0, Gpr::FIRST);
        self.expect(examined, Shape::Unbound);
        self.code.offset(Gpr::TEMPORARY, Gpr::HEAP.plus(Tag::Structure as usize));
        self.bind(examined, Gpr::TEMPORARY.into());
        self.context.set(term, Known::Anything);
        self.take_cells(1);
        let last = size;
        self.code.compute(WordOperator::Add, last, Gpr::HEAP);
        let next = self.code.here();
        self.code.set(Gpr::HEAP.cell(0), Gpr::HEAP);
        self.take_cells(1);
        self.code.branch(Condition::unsigned(Gpr::HEAP, Comparison::AT_MOST, last), next);
        self.next()
    }
}
