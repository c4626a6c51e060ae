//! From lines to macro operations. This file lays the code out, and the others have the templates.
//!
//! A *trace* follows the commonest way on from each line, so that the processor takes few jumps. Each other way starts
//! a trace of its own, and the more often a trace runs, the earlier it lies. A trace ends where it can join a *version*
//! of a line: code that has been made for it already, in a context that knows no more than this one.

mod arithmetic;
mod calls;
mod choices;
mod context;
mod inspection;
mod selection;
mod terms;
mod unification;

use std::collections::BTreeMap;

use super::assembler::{Assembler, Block, CodeLabel, Condition, Gpr, Listing, Location, MacroOp, WordOperator};
use super::profile::{LineProfile, Profile, Seen};
use super::program::{Input, Line, Program, Registers, Successor, Template};
use super::promotion::Runtime;
use super::stubs::Reason;
use crate::machine::Machine;
use crate::term::{Address, Boxed, Tag};
use crate::wam::Register;
use context::{Known, TypeContext};

/// A line gets up to so many versions for the contexts that it is often reached in.
const HOT_VERSIONS: usize = 3;
/// After so many for any reason, the next one is good for all contexts.
const MOST_VERSIONS: usize = 5;

/// Where a trace goes after a template.
#[derive(Clone, Copy)]
enum Course {
    To(usize),
    /// The same line again, now that more is known.
    Again,
    Nowhere,
}

struct Trace {
    start: Block,
    position: usize,
    course: Course,
    context: TypeContext,
    /// About how often it has run.
    weight: u32,
}

/// The ends that many lines share. Each is emitted when it is first needed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum SharedEnd {
    /// With the position in `SECOND`.
    Miss,
    Backtrack,
    /// Backtracking to a known line.
    BacktrackTo(usize),
    ForeignContinuation,
}

struct Translator<'a> {
    machine: &'a Machine,
    runtime: &'a Runtime,
    program: &'a Program,
    profile: &'a Profile,
    /// What a miss tells Rust it comes from.
    owner: Address,
    code: Assembler,
    versions: Vec<Vec<(TypeContext, CodeLabel)>>,
    /// The traces that wait, by the logarithm of their weight.
    waiting: [Vec<Trace>; 17],
    shared_ends: BTreeMap<SharedEnd, CodeLabel>,

    position: usize,
    context: TypeContext,
    weight: u32,
    /// Where the present line goes for a case that it leaves out, once something does.
    miss: Option<CodeLabel>,
}

/// The code for all that `profile` has seen of `program`, with the label for the position of each entry point in it.
pub fn translate(
    machine: &Machine,
    runtime: &Runtime,
    program: &Program,
    profile: &Profile,
    owner: Address,
) -> (Listing, Vec<(usize, CodeLabel)>) {
    let mut translator = Translator {
        machine,
        runtime,
        program,
        profile,
        owner,
        code: Assembler::default(),
        versions: vec![Vec::new(); program.lines.len()],
        waiting: Default::default(),
        shared_ends: BTreeMap::new(),
        position: 0,
        context: TypeContext::EMPTY,
        weight: u32::MAX,
        miss: None,
    };
    let is_wanted =
        |&position: &usize| program.lines[position].may_start_machine_code() && profile.line(position).runs > 0;
    let entries = (0..program.lines.len())
        .rev()
        .filter(is_wanted)
        .map(|position| (position, translator.label_for(Some(position))))
        .collect();
    while let Some(trace) = translator.waiting.iter_mut().rev().find_map(Vec::pop) {
        translator.follow(trace);
    }
    (translator.code.finish(), entries)
}

/// Where a register of the WAM is while machine code runs.
fn home(register: Register) -> Location {
    let index = usize::from(register.0);
    Gpr::PINNED.get(index).map_or(Gpr::REGISTERS.cell(index).into(), |&pinned| pinned.into())
}

impl<'a> Translator<'a> {
    fn line(&self) -> &'a Line {
        &self.program.lines[self.position]
    }

    fn counts(&self) -> &'a LineProfile {
        self.profile.line(self.position)
    }

    fn seen(&self, operand: usize) -> Seen {
        self.profile.seen(self.position, operand)
    }

    fn next(&self) -> Course {
        Course::To(self.position + 1)
    }

    fn is_needed_next(&self, register: Register) -> bool {
        register != Register::SCRATCH && self.program.lines[self.position + 1].live.has(register)
    }

    fn follow(&mut self, Trace { start, position, mut course, context, weight }: Trace) {
        (self.position, self.context, self.weight) = (position, context, weight);
        if let Course::To(position) = course
            && position == 0
        {
            self.code.emit(MacroOp::Align);
        }
        self.code.append(start);
        loop {
            match course {
                Course::To(position) => {
                    self.position = position;
                    self.context.keep_only(self.line().live);
                    if self.counts().runs > 0 && self.join() {
                        return;
                    }
                }
                Course::Again => {}
                Course::Nowhere => return,
            }
            self.miss = None;
            course = if self.counts().runs == 0 { self.leave_to_emulator() } else { self.template() };
        }
    }

    /// Jumps to a version of the present line, or else starts a new one.
    fn join(&mut self) -> bool {
        let is_hot = self.weight.saturating_mul(4) >= self.counts().runs && !self.profile.is_guessed;
        if is_hot
            && self.position > 0
            && matches!(self.line().template, Template::Proceed { .. } | Template::Jump { .. })
        {
            return false;
        }
        let versions = &self.versions[self.position];
        let wants_own = is_hot && versions.len() < HOT_VERSIONS;
        let exact = versions.iter().find(|(context, _)| *context == self.context);
        let looser =
            || versions.iter().find(|(context, _)| self.context.common(context) == *context).filter(|_| !wants_own);
        if let Some(&(context, label)) = exact.or_else(looser) {
            self.loosen(context);
            self.code.jump(label);
            return true;
        }
        if versions.len() >= MOST_VERSIONS {
            self.loosen(TypeContext::EMPTY);
        } else if !wants_own && let Some((other, _)) = versions.last() {
            self.loosen(self.context.common(other));
        }
        let label = self.code.here();
        self.versions[self.position].push((self.context, label));
        false
    }

    /// Goes on in a context that knows less.
    fn loosen(&mut self, context: TypeContext) {
        self.context
            .unboxed()
            .filter(|&register| context.get(register) != Known::Unboxed)
            .for_each(|register| self.box_real(register));
        self.context = context;
    }

    fn box_real(&mut self, register: Register) {
        let real = TypeContext::fpr(register).expect("an unboxed real has a register");
        self.put_real(register, real);
    }

    fn put_real(&mut self, to: Register, real: super::assembler::Fpr) {
        self.code.set(Gpr::HEAP.cell(0), Boxed::REAL_HEADER);
        self.code.emit(MacroOp::StoreReal(Gpr::HEAP.cell(1).into(), real));
        self.code.offset(home(to), Gpr::HEAP.plus(Tag::Boxed as usize));
        self.take_cells(2);
        self.context.set(to, Known::Real);
    }

    fn box_reals(&mut self, registers: Registers) {
        self.context.unboxed().filter(|&register| registers.has(register)).for_each(|register| self.box_real(register));
        self.miss = None;
    }

    fn take_cells(&mut self, count: usize) {
        self.code.compute(WordOperator::Add, Gpr::HEAP, 8 * count as i64);
    }

    /// Starts a trace at `label` with what `emit` makes. The present one goes on unchanged.
    fn fork(&mut self, label: CodeLabel, weight: u32, emit: impl FnOnce(&mut Self) -> Course) {
        let (outer, context, own_weight) =
            (self.code.switch_to(vec![MacroOp::Label(label)]), self.context, self.weight);
        self.weight = weight.min(own_weight);
        let course = emit(self);
        let start = self.code.switch_to(outer);
        let trace = Trace { start, position: self.position, course, context: self.context, weight: self.weight };
        self.waiting[(33 - self.weight.leading_zeros() as usize) / 2].push(trace);
        (self.context, self.weight) = (context, own_weight);
    }

    /// Puts what `emit` makes at `label`, out of the way. It must end in a jump.
    fn aside(&mut self, label: CodeLabel, emit: impl FnOnce(&mut Self)) {
        let (outer, context) = (self.code.switch_to(vec![MacroOp::Label(label)]), self.context);
        emit(self);
        let block = self.code.switch_to(outer);
        self.code.append_cold(block);
        self.context = context;
    }

    /// A label that goes on at `successor` in the present context.
    fn label_for(&mut self, successor: Successor) -> CodeLabel {
        let Some(position) = successor else { return self.fail_label() };
        let label = self.code.label();
        self.fork(label, self.profile.line(position).runs, |_| Course::To(position));
        label
    }

    fn go_to(&mut self, successor: Successor) -> Course {
        successor.map_or_else(
            || {
                let fail = self.fail_label();
                self.jump(fail)
            },
            Course::To,
        )
    }

    fn jump(&mut self, label: CodeLabel) -> Course {
        self.code.jump(label);
        Course::Nowhere
    }

    fn shared_end(&mut self, end: SharedEnd) -> CodeLabel {
        if let Some(&label) = self.shared_ends.get(&end) {
            return label;
        }
        let (label, stubs) = (self.code.label(), &self.runtime.stubs);
        self.shared_ends.insert(end, label);
        match end {
            SharedEnd::Miss => self.code.aside(label, |code| {
                code.set(Gpr::FIRST, Reason::Miss.with(self.owner));
                code.jump_to(stubs.leave);
            }),
            SharedEnd::ForeignContinuation => self.code.aside(label, |code| code.jump_to(stubs.proceed)),
            SharedEnd::Backtrack => self.fork(label, self.weight, Translator::backtrack),
            SharedEnd::BacktrackTo(position) => self.fork(label, self.profile.line(position).runs, |translator| {
                translator.code.reset();
                translator.context = TypeContext::EMPTY;
                Course::To(position)
            }),
        }
        label
    }

    fn fail_label(&mut self) -> CodeLabel {
        self.shared_end(self.context.alternative.map_or(SharedEnd::Backtrack, SharedEnd::BacktrackTo))
    }

    /// The label that leaves the present line to the emulator. Until a template has made its last jump there, it must
    /// do nothing that the emulator cannot do again.
    fn miss_label(&mut self) -> CodeLabel {
        self.miss.unwrap_or_else(|| {
            let label = self.code.label();
            self.aside(label, |translator| _ = translator.leave_to_emulator());
            *self.miss.insert(label)
        })
    }

    fn miss_if(&mut self, condition: Condition) {
        let miss = self.miss_label();
        self.code.branch(condition, miss);
    }

    fn leave_to_emulator(&mut self) -> Course {
        self.loosen(TypeContext::EMPTY);
        self.code.set(Gpr::SECOND, self.position as i64);
        let miss = self.shared_end(SharedEnd::Miss);
        self.jump(miss)
    }

    /// Has the emulator do the present line, and goes on after it.
    fn delegate(&mut self) -> Course {
        let (line, back, elsewhere) = (self.line(), self.code.label(), self.code.label());
        self.box_reals(line.live);
        self.code.set(Gpr::FIRST, Reason::Delegate.with(line.address));
        self.code.emit(MacroOp::AddressOf(Gpr::SECOND, back));
        self.code.jump_to(self.runtime.stubs.leave);
        self.code.bind(back);
        let outputs = line.template.outputs();
        self.context.change_all(
            |register, known| if outputs.has(register) || known == Known::Fresh { Known::Anything } else { known },
        );
        (self.context.top, self.context.alternative) = (context::Top::Either, None);
        // `FIRST` now says where the emulator would go on.
        self.code.branch(Condition::unequal(Gpr::FIRST, self.program.lines[self.position + 1].address), elsewhere);
        self.aside(elsewhere, |translator| {
            if let Some(otherwise) = line.otherwise {
                let label = translator.label_for(line.otherwise);
                translator
                    .code
                    .branch(Condition::equal(Gpr::FIRST, translator.program.lines[otherwise].address), label);
            }
            translator.code.jump_to(translator.runtime.stubs.leave);
        });
        self.next()
    }

    /// Emits a test, which must end in jumps to its two labels: for going on in line, and for going `otherwise`.
    fn decide(&mut self, emit: impl FnOnce(&mut Self, CodeLabel, CodeLabel)) -> Course {
        let (&LineProfile { runs, successes, .. }, yes, no) = (self.counts(), self.code.label(), self.code.label());
        let (otherwise, failures) = (self.line().otherwise, runs.saturating_sub(successes));
        emit(self, yes, no);
        let next = self.next();
        if failures > successes && otherwise.is_some() {
            self.fork(yes, successes, |_| next);
            self.code.bind(no);
            return self.go_to(otherwise);
        }
        self.fork(no, failures, |translator| translator.go_to(otherwise));
        self.code.bind(yes);
        next
    }

    fn decide_by(&mut self, condition: Condition) -> Course {
        self.decide(|translator, yes, no| {
            translator.code.branch(condition, yes);
            translator.code.jump(no);
        })
    }

    fn known(&self, input: Input) -> Known {
        match input {
            Input::Register(register) => self.context.get(register),
            Input::Constant(constant) => Known::Constant(constant),
        }
    }

    fn location(&self, input: Input) -> Location {
        match input {
            Input::Register(register) => home(register),
            Input::Constant(constant) => constant.into(),
        }
    }

    /// Gives a register its value, unless nothing needs it.
    fn output(&mut self, to: Register, value: impl Into<Location>, known: Known) {
        let is_needed = self.is_needed_next(to);
        if is_needed {
            self.code.set(home(to), value);
        }
        self.context.set(to, if is_needed { known } else { Known::Anything });
    }

    fn template(&mut self) -> Course {
        use Template::*;
        let line = self.line();
        if !matches!(
            line.template,
            Move { .. } | Compare { .. } | Number { .. } | Operate { .. } | Wrap { .. } | Call { .. }
        ) {
            self.box_reals(line.inputs);
        }
        match line.template {
            Move { to, from } => self.copy(to, from),
            Load { to, from } => self.output(to, terms::slot(from), Known::Anything),
            Save { to, from } => self.code.set(terms::slot(to), home(from)),
            PutVariable { to } => self.put_variable(to),
            Put { to, functor, parts } => self.put(to, functor, parts),
            Push { from } => self.push(from),
            PutPushed { to, arity } => self.put_pushed(to, arity),
            Read { term, tag, first, parts } => self.read(home(term), tag, first, parts),
            Get { term, functor, parts } => return self.get(term, functor, parts),
            GetFunctor { to, term, functor } => return self.get_functor(to, term, functor),
            GetConstant { term, constant } => return self.get_constant(term, constant),
            Relate { left, right, relation, expected } => return self.relate([left, right], relation, expected),
            Test { term, test } => return self.test(term, test),
            Wake => self.heed_woken(),
            Compare { left, comparison, right } => return self.compare(left, comparison, right),
            Number { to, from } => return self.number(to, from),
            Operate { operation, to, left, right } => return self.operate(operation, to, left, right),
            Wrap { to, from } => return self.wrap(to, from),
            GetGlobal { to, variable } => self.get_global(to, variable),
            SetGlobal { from, variable } => self.set_global(from, variable),
            Unreplaced { function } => self.check_unreplaced(function),
            Argument { to, position, term } => return self.argument(to, position, term),
            Decompose { name, arity, term } => return self.decompose(name, arity, term),
            UnifyFunctor { term, name, arity } => return self.unify_functor(term, name, arity),
            Switch { term, unbound, other, ref branches } => return self.switch(term, unbound, other, branches),
            Try { count, alternative } => self.try_clause(count, alternative),
            TryShallow { alternative } => self.try_clause(0, alternative),
            TryElse { alternative } => self.try_branch(alternative),
            Trust { count } => self.trust(count),
            Retry { count } => return self.retry(count),
            Commit => self.commit(),
            Barrier { to, is_below } => self.barrier(to, is_below),
            Cut { barrier } => self.cut(barrier),
            Allocate { slots } => self.allocate(slots),
            Deallocate => self.deallocate(),
            Call { callee, intrinsic, is_last } => return self.call(callee, intrinsic, is_last),
            Solve { is_last } => return self.solve(is_last),
            Proceed { heeds_alarm } => return self.proceed(heeds_alarm),
            Jump { target: None } if self.context.alternative.is_none() => return self.backtrack(),
            Jump { target } => return self.go_to(target),
            Delegate { .. } => return self.delegate(),
            Leave { .. } => return self.leave_to_emulator(),
        }
        self.next()
    }
}
