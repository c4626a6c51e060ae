//! WAM code as the translator reads it: instructions that differ only in their operands share one [`Template`], labels
//! are positions, and each line says which registers are live.

use super::reading::InstructionReader;
use crate::database::{Code, Comparison, NameSpace, Predicate, TypeTest};
use crate::machine::{Arithmetic, Intrinsic, Machine};
use crate::term::{Address, Functor, Key, Tag, Term};
use crate::wam::{Compiled, Fresh, Instruction, Register, Slot};

/// The position of a line, or `None` for backtracking.
pub type Successor = Option<usize>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    Register(Register),
    Constant(Term),
}

/// The registers for the arguments of a compound term.
#[derive(Clone, Copy)]
pub struct Parts {
    registers: [Register; 4],
    count: u8,
    fresh: Fresh,
}

impl Parts {
    pub fn of<const N: usize>(parts: [Register; N], fresh: Fresh) -> Parts {
        Parts { registers: std::array::from_fn(|index| parts[index.min(N - 1)]), count: N as u8, fresh }
    }

    pub fn len(self) -> usize {
        self.count.into()
    }

    /// Each with its index, and whether it is a new variable.
    pub fn iter(self) -> impl Iterator<Item = (usize, Register, bool)> {
        (0..self.len()).map(move |index| (index, self.registers[index], self.fresh.has(index)))
    }

    pub fn with_values(self) -> impl Iterator<Item = (usize, Register)> {
        self.iter().filter_map(|(index, register, is_fresh)| (!is_fresh).then_some((index, register)))
    }

    pub fn fresh(self) -> impl Iterator<Item = (usize, Register)> {
        self.iter().filter_map(|(index, register, is_fresh)| is_fresh.then_some((index, register)))
    }
}

/// The tag of a term with this functor, and the cell of its first argument.
pub fn layout_of(functor: Functor) -> (Tag, usize) {
    if functor == Functor::LIST { (Tag::List, 0) } else { (Tag::Structure, 1) }
}

/// What a walk over two terms is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Unify,
    /// A failure leaves no bindings.
    UnifyCleanly,
    /// Neither does a success.
    Unifiable,
    Identical,
}

/// See [`Instruction`] for what they do.
#[derive(Clone)]
pub enum Template {
    Move {
        to: Register,
        from: Input,
    },
    Load {
        to: Register,
        from: Slot,
    },
    Save {
        to: Slot,
        from: Register,
    },
    PutVariable {
        to: Register,
    },
    Put {
        to: Register,
        functor: Functor,
        parts: Parts,
    },
    Push {
        from: Input,
    },
    PutPushed {
        to: Register,
        arity: usize,
    },
    /// The parts are the cells from `first` on.
    Read {
        term: Register,
        tag: Tag,
        first: usize,
        parts: Parts,
    },
    Get {
        term: Register,
        functor: Functor,
        parts: Parts,
    },
    GetFunctor {
        to: Register,
        term: Register,
        functor: Functor,
    },
    GetConstant {
        term: Register,
        constant: Term,
    },
    /// It goes on in line if whether the relation holds is as `expected`.
    Relate {
        left: Register,
        right: Register,
        relation: Relation,
        expected: bool,
    },
    Test {
        term: Register,
        test: TypeTest,
    },
    Wake,
    Compare {
        left: Register,
        comparison: Comparison,
        right: Input,
    },
    Number {
        to: Register,
        from: Register,
    },
    Operate {
        operation: Arithmetic,
        to: Register,
        left: Register,
        right: Input,
    },
    Wrap {
        to: Register,
        from: Register,
    },
    GetGlobal {
        to: Register,
        variable: Predicate,
    },
    SetGlobal {
        from: Register,
        variable: Predicate,
    },
    Unreplaced {
        function: Predicate,
    },
    Argument {
        to: Register,
        position: Register,
        term: Register,
    },
    Decompose {
        name: Register,
        arity: Register,
        term: Register,
    },
    UnifyFunctor {
        term: Register,
        name: Register,
        arity: Register,
    },
    Switch {
        term: Register,
        unbound: Successor,
        other: Successor,
        branches: Box<[(Key, Successor)]>,
    },
    Try {
        count: usize,
        alternative: usize,
    },
    TryShallow {
        alternative: usize,
    },
    TryElse {
        alternative: usize,
    },
    Trust {
        count: usize,
    },
    /// The `Try` after it is passed over.
    Retry {
        count: usize,
    },
    Commit,
    Barrier {
        to: Register,
        is_below: bool,
    },
    Cut {
        barrier: Register,
    },
    Allocate {
        slots: usize,
    },
    Deallocate,
    Call {
        callee: Predicate,
        intrinsic: Option<Intrinsic>,
        is_last: bool,
    },
    Solve {
        is_last: bool,
    },
    Proceed {
        heeds_alarm: bool,
    },
    Jump {
        target: Successor,
    },
    /// The emulator does it, and machine code goes on.
    Delegate {
        inputs: Registers,
        to: Register,
    },
    /// The emulator does it, and what follows.
    Leave {
        inputs: Registers,
    },
}

/// A set of registers. It holds all those that it has no bit for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Registers(u64);

impl Registers {
    pub fn below(count: usize) -> Registers {
        Registers(if count < 64 { (1 << count) - 1 } else { u64::MAX })
    }

    pub fn of(registers: impl IntoIterator<Item = Register>) -> Registers {
        Registers(
            registers.into_iter().filter(|register| register.0 < 64).fold(0, |bits, register| bits | 1 << register.0),
        )
    }

    pub fn has(self, register: Register) -> bool {
        register.0 >= 64 || self.0 >> register.0 & 1 == 1
    }
}

pub struct Line {
    pub address: Address,
    pub template: Template,
    /// Where it goes if its test fails.
    pub otherwise: Successor,
    slow: Successor,
    pub is_entry: bool,
    /// A shallow choice point needs the arguments as they are. Its failure undoes bindings and unfoldings, so an
    /// argument must not be replaced by what it now leads to.
    pub keeps_arguments: bool,
    pub inputs: Registers,
    /// The registers that are needed from the start of this line on.
    pub live: Registers,
}

impl Line {
    pub fn may_start_machine_code(&self) -> bool {
        self.is_entry && !matches!(self.template, Template::Leave { .. })
    }
}

pub struct Program {
    pub predicate: Predicate,
    pub lines: Vec<Line>,
}

impl Program {
    pub fn of(machine: &Machine, code: &Compiled) -> Program {
        let instructions: Vec<(Address, Instruction)> = code.instructions().collect();
        let position_of = |address: Address| instructions.binary_search_by_key(&address, |&(other, _)| other).ok();
        let mut entry_points = code.entry_points().iter().peekable();
        let lines = instructions.iter().enumerate().map(|(position, &(address, instruction))| {
            let reader = InstructionReader { machine, code, address, next: position + 1, position_of: &position_of };
            let (template, otherwise, slow) = reader.read(instruction);
            let (inputs, is_entry) = (template.inputs(code.predicate()), entry_points.next_if_eq(&&address).is_some());
            Line { address, template, otherwise, slow, is_entry, keeps_arguments: false, inputs, live: inputs }
        });
        let mut program = Program { predicate: code.predicate(), lines: lines.collect() };
        program.find_shallow_choices();
        program.find_live_registers();
        program
    }

    pub fn position_of(&self, address: Address) -> Option<usize> {
        self.lines.binary_search_by_key(&address, |line| line.address).ok()
    }

    pub fn arity(&self) -> usize {
        self.predicate.functor.arity()
    }

    /// The lines from a `TryShallow` to its `Commit` follow each other.
    fn find_shallow_choices(&mut self) {
        let mut is_shallow = false;
        for line in &mut self.lines {
            is_shallow = matches!(line.template, Template::TryShallow { .. })
                || is_shallow && !matches!(line.template, Template::Commit);
            line.keeps_arguments = is_shallow;
            if is_shallow {
                line.inputs.0 |= Registers::below(self.predicate.functor.arity()).0;
            }
        }
    }

    /// Whether the line after this one is reached with the registers that this one leaves.
    fn runs_on(&self, position: usize) -> bool {
        use Template::*;
        !matches!(
            self.lines[position].template,
            Switch { .. } | Call { .. } | Solve { .. } | Proceed { .. } | Jump { .. } | Leave { .. }
        )
    }

    fn successors(&self, position: usize) -> impl Iterator<Item = usize> {
        let line = &self.lines[position];
        let (fixed, branches) = match &line.template {
            Template::Switch { unbound, other, branches, .. } => ([*unbound, *other], &branches[..]),
            Template::Jump { target } => ([*target, None], &[][..]),
            _ => ([line.otherwise, line.slow], &[][..]),
        };
        fixed.into_iter().chain(branches.iter().map(|&(_, target)| target)).flatten()
    }

    /// A jump may lead backwards, but never round in a circle. So each line is done when all that follow it are.
    fn find_live_registers(&mut self) {
        let (mut is_open, mut is_done) = (vec![false; self.lines.len()], vec![false; self.lines.len()]);
        let mut pending: Vec<usize> = (0..self.lines.len()).collect();
        while let Some(&position) = pending.last() {
            let next = self.runs_on(position).then_some(position + 1);
            if !std::mem::replace(&mut is_open[position], true) {
                pending.extend(self.successors(position).chain(next).filter(|&successor| !is_done[successor]));
                continue;
            }
            let outputs = self.lines[position].template.outputs();
            let in_line = next.map_or(0, |next| self.lines[next].live.0 & !outputs.0);
            let elsewhere = self.successors(position).fold(0, |live, successor| live | self.lines[successor].live.0);
            self.lines[position].live = Registers(self.lines[position].inputs.0 | in_line | elsewhere);
            is_done[position] = true;
            pending.pop();
        }
    }
}

impl Input {
    fn register(self) -> Option<Register> {
        if let Input::Register(register) = self { Some(register) } else { None }
    }
}

impl Template {
    /// If it calls the closure in the first register: in which name space, and with how many more arguments.
    pub fn meta_call(&self) -> Option<(NameSpace, usize)> {
        match *self {
            Template::Call { callee, intrinsic: Some(Intrinsic::Call), .. } => {
                Some((callee.space, callee.functor.arity() - 1))
            }
            Template::Call { callee, intrinsic: Some(Intrinsic::Catch), .. } => Some((callee.space, 0)),
            Template::Solve { .. } => Some((NameSpace::Program, 0)),
            _ => None,
        }
    }
    fn inputs(&self, predicate: Predicate) -> Registers {
        use Template::*;
        let values = |parts: Parts| parts.with_values().map(|(_, register)| register);
        match *self {
            Move { from, .. } | Push { from } => Registers::of(from.register()),
            Save { from, .. }
            | Number { from, .. }
            | Wrap { from, .. }
            | SetGlobal { from, .. }
            | Cut { barrier: from } => Registers::of([from]),
            Read { term, .. }
            | GetFunctor { term, .. }
            | GetConstant { term, .. }
            | Test { term, .. }
            | Decompose { term, .. }
            | Switch { term, .. } => Registers::of([term]),
            Put { parts, .. } => Registers::of(values(parts)),
            Get { term, parts, .. } => Registers::of(values(parts).chain([term])),
            Relate { left, right, .. } | Argument { position: left, term: right, .. } => Registers::of([left, right]),
            Compare { left, right, .. } | Operate { left, right, .. } => {
                Registers::of(right.register().into_iter().chain([left]))
            }
            UnifyFunctor { term, name, arity } => Registers::of([term, name, arity]),
            Try { count, .. } => Registers::below(count),
            TryShallow { .. } => Registers::below(predicate.functor.arity()),
            Call { callee, .. } => Registers::below(callee.functor.arity()),
            Solve { .. } => Registers::below(2),
            Delegate { inputs, .. } | Leave { inputs } => inputs,
            _ => Registers::default(),
        }
    }

    pub fn outputs(&self) -> Registers {
        use Template::*;
        let fresh = |parts: Parts| parts.fresh().map(|(_, register)| register);
        match *self {
            Move { to, .. }
            | Load { to, .. }
            | PutVariable { to }
            | PutPushed { to, .. }
            | GetFunctor { to, .. }
            | Number { to, .. }
            | Operate { to, .. }
            | Wrap { to, .. }
            | GetGlobal { to, .. }
            | Argument { to, .. }
            | Barrier { to, .. }
            | Delegate { to, .. } => Registers::of([to]),
            Put { to, parts, .. } => Registers::of(fresh(parts).chain([to])),
            Read { parts, .. } | Get { parts, .. } => Registers::of(fresh(parts)),
            Decompose { name, arity, .. } => Registers::of([name, arity]),
            Trust { count } | Retry { count } => Registers::below(count),
            _ => Registers::default(),
        }
    }
}
