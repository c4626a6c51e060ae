//! Templates for calls and returns, and for the built-ins that are [intrinsics](Intrinsic).

use std::mem::offset_of;

use super::context::{Known, Top, TypeContext};
use super::selection::{Examined, Shape};
use super::{Course, SharedEnd, Translator, home};
use crate::database::{Comparison, Predicate, PredicateData};
use crate::machine::{CATCH, COUNT_UP, ChoicePoint, Continuation, Environment, Intrinsic, LEAVE};
use crate::native::assembler::{Condition, Gpr, Location, MacroOp, WordOperator};
use crate::native::closures::{CachedClosure, ClosureCache};
use crate::native::profile::{Case, Closures, Seen};
use crate::native::program::Template;
use crate::native::stubs::{Reason, in_choice};
use crate::term::{Functor, Tag, Term, atoms};
use crate::wam::Register;

/// No meta-call has so many arguments, so these registers are free in one.
const MODULE: Register = Register(40);
const CLOSURE: Register = Register(41);

impl Translator<'_> {
    fn heed_alarm(&mut self) {
        let miss = self.miss_label();
        self.code.branch_if_alarm(miss);
    }

    fn set_continuation(&mut self, is_last: bool) {
        if !is_last {
            self.code.set(Gpr::CONTINUATION, self.program.lines[self.position + 1].address);
        }
    }

    pub(super) fn proceed(&mut self, heeds_alarm: bool) -> Course {
        if heeds_alarm {
            self.heed_alarm();
        }
        let foreign = self.shared_end(SharedEnd::ForeignContinuation);
        self.code.proceed(foreign);
        Course::Nowhere
    }

    pub(super) fn call(&mut self, callee: Predicate, intrinsic: Option<Intrinsic>, is_last: bool) -> Course {
        if callee == self.program.predicate && !callee.has_prologue() {
            self.heed_alarm();
            self.set_continuation(is_last);
            // What is known of the arguments may hold for each round of the loop, but hardly their values.
            self.context.change_all(|_, known| known.kind());
            (self.context.top, self.context.alternative) = (Top::Either, None);
            return Course::To(0);
        }
        self.box_reals(self.line().inputs);
        self.heed_alarm();
        self.set_continuation(is_last);
        let is_small = |translator: &Self, operand| translator.seen(operand).count(&[Case::Small]) > 0;
        match intrinsic.filter(|_| self.machine.intrinsic(callee) == intrinsic) {
            Some(Intrinsic::Call) => {
                self.check_definition(callee);
                self.call_closure()
            }
            // In a module, the recovery would have to be given the module first.
            Some(Intrinsic::Catch) if !callee.qualifies() => {
                self.check_definition(callee);
                self.call_closure()
            }
            Some(Intrinsic::Between) if is_small(self, 1) => self.in_place(callee, is_last, Translator::between),
            Some(Intrinsic::Compare) if is_small(self, 1) => self.in_place(callee, is_last, Translator::compare_terms),
            Some(Intrinsic::Order(comparison)) if is_small(self, 0) => self.in_place(callee, is_last, |translator| {
                let ([left, right], fail) = (translator.two_integers(0), translator.fail_label());
                translator.code.branch(!Condition::signed(left, comparison, right), fail);
            }),
            _ => {
                self.code.set(Gpr::SECOND, callee.address());
                self.enter()
            }
        }
    }

    /// Calls the predicate in `SECOND`.
    fn enter(&mut self) -> Course {
        let no_code = self.code.label();
        self.code.set(Gpr::FIRST, Gpr::SECOND.plus(PredicateData::ENTRY));
        self.code.branch(Condition::equal(Gpr::FIRST, 0), no_code);
        self.code.go_to_entry_point();
        self.aside(no_code, |translator| {
            translator.code.offset(Gpr::FIRST, Gpr::SECOND.plus(Reason::Call as usize));
            translator.code.set(Gpr::SECOND, translator.line().address);
            translator.code.jump_to(translator.runtime.stubs.leave);
        });
        Course::Nowhere
    }

    /// A program may define a built-in of the library anew.
    fn check_definition(&mut self, callee: Predicate) {
        let generation = self.field_of(callee, PredicateData::GENERATION);
        self.miss_if(Condition::unequal(generation, callee.generation()));
    }

    /// Does what `emit` makes in place of a call. Where that would have a miss, the built-in is called after all.
    fn in_place(&mut self, callee: Predicate, is_last: bool, emit: impl FnOnce(&mut Self)) -> Course {
        let ordinary = self.code.label();
        self.aside(ordinary, |translator| {
            translator.code.set(Gpr::SECOND, callee.address());
            translator.enter();
        });
        self.miss = Some(ordinary);
        self.check_definition(callee);
        emit(self);
        self.context = TypeContext::EMPTY;
        if is_last { self.proceed(false) } else { self.next() }
    }

    /// An argument of an intrinsic. No miss will tell the profile of references, so it is ready for them.
    fn argument_of_call(&mut self, index: usize, spare: Gpr) -> Examined {
        let examined = self.examine(Register(index as u8), index, spare);
        Examined { seen: examined.seen.with_references(), ..examined }
    }

    fn two_integers(&mut self, first: usize) -> [Gpr; 2] {
        [(first, Gpr::FIRST), (first + 1, Gpr::SECOND)].map(|(index, spare)| {
            let examined = self.argument_of_call(index, spare);
            self.expect(examined, Shape::SMALL)
        })
    }

    fn compare_terms(&mut self) {
        let ([left, right], order, other) = (self.two_integers(1), Gpr::SECOND, Gpr::FIRST);
        // Anything but a variable or one of the three atoms is an error, which is for the built-in to raise.
        let result = self.argument_of_call(0, Gpr::FIRST);
        self.expect(result, Shape::Unbound);
        self.code.set(order, Term::atom(atoms::UNIFY));
        for (comparison, name) in [(Comparison::LESS, atoms::LESS), (Comparison::GREATER, atoms::GREATER)] {
            self.code.set(other, Term::atom(name));
            self.code.emit(MacroOp::MoveIf(order, other, Condition::signed(left, comparison, right)));
        }
        self.bind(result, order.into());
    }

    fn between(&mut self) {
        let ([low, high], value, fail) =
            (self.two_integers(0), self.argument_of_call(2, Gpr::FIRST), self.fail_label());
        if value.known == Known::Small || value.known != Known::Fresh && value.seen.is_mostly(&[Case::Small]) {
            let value = self.expect(value, Shape::SMALL);
            self.code.branch(Condition::signed(value, Comparison::LESS, low), fail);
            return self.code.branch(Condition::signed(value, Comparison::GREATER, high), fail);
        }
        let (variable, is_last) = (self.expect(value, Shape::Unbound), self.code.label());
        self.code.branch(Condition::signed(low, Comparison::GREATER, high), fail);
        self.code.branch(Condition::equal(low, high), is_last);
        let frame = self.claim_choice(3);
        self.push_choice(frame, 3, Continuation::native(&COUNT_UP).cell().into());
        self.code.offset(in_choice(ChoicePoint::HEADER), low.cell(1));
        self.code.set(in_choice(ChoicePoint::HEADER + 1), high);
        self.code.set(in_choice(ChoicePoint::HEADER + 2), variable);
        self.code.bind(is_last);
        self.code.set(variable.cell(0), low);
        self.code.push_on_trail(variable);
    }

    pub(super) fn solve(&mut self, is_last: bool) -> Course {
        self.heed_alarm();
        self.set_continuation(is_last);
        self.call_closure()
    }

    /// Calls the closure in the first register, with any extra arguments that follow it.
    fn call_closure(&mut self) -> Course {
        let (space, extra) = self.line().template.meta_call().expect("the line is a meta-call");
        let (Closures { plain, qualified }, examined) =
            (self.counts().closures, self.examine(Register(0), 0, Gpr::FIRST));
        let module = ClosureCache::module_word(space).into();
        if qualified == 0 {
            return self.call_plain_closure(examined, module, plain, extra);
        }
        let with_module = Shape::Functor(Functor::new(atoms::COLON, 2));
        self.select(examined, &[(with_module, 2), (Shape::Other, u32::from(plain != 0))], |translator, shape| {
            if shape == Shape::Other {
                return translator.call_plain_closure(
                    Examined { known: Known::Bound, ..examined },
                    module,
                    plain,
                    extra,
                );
            }
            (0..2).for_each(|index| {
                translator.code.set(home([MODULE, CLOSURE][index]), examined.term.part(Tag::Structure, 1 + index))
            });
            let part = |translator: &mut Self, register| {
                translator.code.set(Gpr::FIRST, home(register));
                Examined { term: Gpr::FIRST, register: Some(register), known: Known::Anything, seen: Seen::ANYTHING }
            };
            let name = part(translator, MODULE);
            translator.expect(name, Shape::Tagged(Tag::Atom));
            let closure = part(translator, CLOSURE);
            translator.call_plain_closure(closure, home(MODULE), qualified, extra)
        })
    }

    /// `arities` has a bit for each number of arguments that the closure may have.
    fn call_plain_closure(&mut self, closure: Examined, module: Location, arities: u16, extra: usize) -> Course {
        let source = home(closure.register.expect("no call lies under a shallow choice point"));
        let shapes = [
            (Shape::Tagged(Tag::Structure), u32::from(arities > 1) * (1 + closure.seen.count(&[Case::Structure]))),
            (Shape::Tagged(Tag::Atom), u32::from(arities & 1) * (1 + closure.seen.count(&[Case::Atom]))),
        ];
        self.select(closure, &shapes, |translator, shape| {
            let (functor, is_atom) = (Gpr::FIRST, shape == Shape::Tagged(Tag::Atom));
            if is_atom {
                translator.code.offset(functor, closure.term.plus(Functor::MARK as usize));
            } else {
                translator.code.set(functor, closure.term.part(Tag::Structure, 0));
            }
            translator.code.offset(functor, functor.plus(extra << 8));
            translator.look_up_closure(functor, module);
            if is_atom {
                return translator.spread_closure(source, 0, extra);
            }
            translator.code.compute(WordOperator::And, functor, 0xff00);
            for arity in (1..=Closures::MOST_ARGUMENTS).filter(|arity| arities >> arity & 1 == 1) {
                let other = translator.code.label();
                translator.code.branch(Condition::unequal(functor, ((arity + extra) << 8) as i64), other);
                translator.spread_closure(source, arity, extra);
                translator.code.bind(other);
            }
            let miss = translator.miss_label();
            translator.jump(miss)
        })
    }

    /// Finds the predicate for the functor of a whole goal, in `SECOND`.
    fn look_up_closure(&mut self, functor: Gpr, module: Location) {
        let entry = Gpr::SECOND;
        self.code.set(entry, functor);
        self.hash(entry, ClosureCache::SHIFT);
        self.code.compute(WordOperator::ShiftLeft, entry, i64::from(size_of::<CachedClosure>().ilog2()));
        self.code.compute(WordOperator::Add, entry, self.runtime.closures.address());
        self.miss_if(Condition::unequal(functor, entry.plus(offset_of!(CachedClosure, functor))));
        self.miss_if(Condition::unequal(entry.plus(offset_of!(CachedClosure, module)), module));
        self.code.set(Gpr::SECOND, entry.plus(offset_of!(CachedClosure, predicate)));
    }

    /// Pushes the marker of a `catch/3`, and the frame that its goal goes on in. `SECOND` is kept.
    fn install_catcher(&mut self) {
        const FRAME: usize = Environment::HEADER + 1;
        let (context, frame) = (self.context, self.claim(FRAME + ChoicePoint::HEADER + ChoicePoint::ROOM));
        self.code.offset(frame, frame.cell(FRAME));
        self.code.set(frame.cell(ChoicePoint::HEADER), Gpr::HEAP);
        self.code.set(Gpr::HEAP.cell(0), Gpr::HEAP);
        self.take_cells(1);
        self.push_choice(frame, 3, Continuation::native(&CATCH).cell().into());
        (1..3).for_each(|index| self.code.set(frame.cell(ChoicePoint::HEADER + index), home(Register(index as u8))));
        self.code.offset(frame, frame.plus(0).shifted(-8 * FRAME as i32));
        self.push_environment(frame);
        self.code.set(Gpr::FIRST, Gpr::CHOICE);
        self.code.barrier_of(Gpr::FIRST);
        self.code.set(Gpr::ENVIRONMENT.cell(Environment::HEADER), Gpr::FIRST);
        self.code.set(Gpr::CONTINUATION, Continuation::native(&LEAVE).cell());
        // The code for a closure of another size follows, and none of this has happened there.
        self.context = context;
    }

    /// Puts the arguments of a closure before the extra ones, and calls the predicate in `SECOND`.
    fn spread_closure(&mut self, closure: Location, arity: usize, extra: usize) -> Course {
        let register = |index: usize| home(Register(index as u8));
        if let Template::Call { intrinsic: Some(Intrinsic::Catch), .. } = self.line().template {
            self.install_catcher();
        }
        self.code.set(Gpr::FIRST, closure);
        for index in (0..extra).map(|index| if arity > 0 { extra - 1 - index } else { index }) {
            self.code.set(register(arity + index), register(1 + index));
        }
        (0..arity).for_each(|index| self.code.set(register(index), Gpr::FIRST.part(Tag::Structure, 1 + index)));
        self.enter()
    }
}
