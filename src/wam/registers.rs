//! Register allocation, in one pass forwards.
//!
//! A variable stays in the register that it is made in, and is made in the argument register that it is headed for
//! whenever that is free. So arguments that pass through a clause are never moved. A call ends the life of every
//! register: what is needed after it goes into the environment first, which is allocated only on the paths that need
//! it.
//!
//! The first path to reach a label decides where the variables are there, and later paths move theirs to match.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::assemble::Assembly;
use super::code::{EscapePlan, SavedValue};
use super::emit;
use super::encoding::{Register, Slot};
use super::form::{Callee, Escape, EscapeTask, Few, Kind, Operand, Operation, Place, Unit, Variable};
use super::instruction::Instruction;
use super::liveness::{Analysis, Set};

/// Where the live variables are at one point.
#[derive(Clone, Default)]
struct Allocation {
    registers: SmallVec<[(Variable, Register); 8]>,
    /// Those that are in their slots, whether or not they are in a register too.
    saved: Set,
    has_environment: bool,
}

impl Allocation {
    /// After a call or backtracking, when no register has a value.
    fn in_slots(saved: Set) -> Allocation {
        Allocation { registers: SmallVec::new(), saved, has_environment: true }
    }

    fn register(&self, variable: Variable) -> Option<Register> {
        self.registers.iter().find(|&&(other, _)| other == variable).map(|&(_, register)| register)
    }

    fn only(mut self, live: Set) -> Allocation {
        self.registers.retain(|&mut (variable, _)| live.has(variable));
        self.saved = self.saved.without(self.saved.without(live));
        self
    }
}

/// The variables of an operation that the next call takes, each with its position among the arguments.
type Destinations = [(Variable, usize)];

/// The register of each part of a `Match` or a `Build`, and whether the part is a new variable there.
fn locate_parts(
    operation: &Operation,
    inputs: &[Register],
    outputs: &[Register],
) -> Option<(Few<Register>, Few<bool>)> {
    let parts = operation.kind.parts();
    let locate = |(index, part): (usize, &Variable)| match operation.outputs.iter().position(|output| output == part) {
        Some(position) => Some((outputs[position], !parts[..index].contains(part))),
        None => Some((inputs[operation.inputs.iter().position(|input| input == part)?], false)),
    };
    parts.iter().enumerate().map(locate).collect()
}

/// The variable of each slot of the environment. A slot is never reused, because a choice point may still need it.
#[derive(Default)]
struct Slots(Vec<Variable>);

impl Slots {
    fn of(&mut self, variable: Variable) -> Slot {
        let index = self.0.iter().position(|&other| other == variable).unwrap_or_else(|| {
            self.0.push(variable);
            self.0.len() - 1
        });
        Slot(index as u8)
    }

    fn of_all(&mut self, variables: Set) -> Vec<u8> {
        variables.iter().map(|variable| self.of(variable).0).collect()
    }

    /// Where the value of `operand` is to be had in `state`.
    fn source(&mut self, state: &Allocation, operand: Operand) -> SavedValue {
        match operand {
            Operand::Constant(constant) => SavedValue::Constant(constant),
            Operand::Variable(variable) => {
                state.register(variable).map_or_else(|| SavedValue::Slot(self.of(variable)), SavedValue::Register)
            }
        }
    }
}

struct Allocator<'a> {
    assembly: &'a mut Assembly,
    analysis: &'a Analysis,
    clause: usize,
    state: Allocation,
    arrivals: FxHashMap<Place, Allocation>,
    slots: Slots,
    has_called: bool,
}

/// Appends the code of an attempt at the clause with this number, unless the registers or the slots do not suffice.
pub fn allocate(assembly: &mut Assembly, clause: usize, unit: &Unit, analysis: &Analysis) -> Option<()> {
    assembly.begin_clause(clause);
    let registers = (0..analysis.arity).map(|index| (Variable(index), Register(index as u8))).collect();
    let (state, start) = (Allocation { registers, ..Allocation::default() }, assembly.position());
    let mut allocator = Allocator {
        assembly,
        analysis,
        clause,
        state,
        arrivals: FxHashMap::default(),
        slots: Slots::default(),
        has_called: false,
    };
    let mut is_reachable = true;
    for (index, operation) in unit.operations.iter().enumerate() {
        if let Kind::Label(place) = operation.kind {
            is_reachable = allocator.label(place, is_reachable)?;
        } else if is_reachable {
            allocator.operation(operation, analysis.live_after[index], &analysis.destinations[index])?;
            is_reachable = !operation.kind.is_final();
        }
    }
    let slot_count = u8::try_from(allocator.slots.0.len()).ok()?;
    assembly.size_environments(start, slot_count);
    Some(())
}

impl Allocator<'_> {
    /// Gives `variable` a register that holds none of `busy`: the one that it is headed for if possible.
    fn assign(&mut self, variable: Variable, busy: Set, destinations: &Destinations) -> Option<Register> {
        let is_free = |&index: &usize| {
            !self.state.registers.iter().any(|&(other, register)| usize::from(register.0) == index && busy.has(other))
        };
        let wanted = destinations.iter().filter(|&&(other, _)| other == variable).map(|&(_, index)| index);
        let index = wanted.chain(self.analysis.argument_registers..Register::SCRATCH.0.into()).find(is_free)?;
        let register = Register(u8::try_from(index).ok().filter(|&index| index != Register::SCRATCH.0)?);
        self.state.registers.retain(|&mut (_, other)| other != register);
        self.state.registers.push((variable, register));
        Some(register)
    }

    /// Notes that a path comes to `place`, in the present state unless it has another.
    fn arrive(&mut self, place: Place, other: Option<&Allocation>) {
        let state = other.unwrap_or(&self.state);
        self.arrivals.entry(place).or_insert_with(|| state.clone().only(self.analysis.live_at(place)));
    }

    /// Whether the code after the label is reachable.
    fn label(&mut self, place: Place, is_reached_in_line: bool) -> Option<bool> {
        if is_reached_in_line {
            self.conform(place);
        }
        let Some(state) = self.arrivals.get(&place) else { return Some(false) };
        self.state = state.clone();
        self.assembly.label(place);
        Some(true)
    }

    /// Moves the variables to where they must be at `place`.
    fn conform(&mut self, place: Place) {
        let Some(wanted) = self.arrivals.get(&place).cloned() else { return self.arrive(place, None) };
        if wanted.has_environment {
            self.save(wanted.saved);
        }
        let moves = wanted
            .registers
            .iter()
            .map(|&(variable, to)| (to, self.slots.source(&self.state, Operand::Variable(variable))))
            .collect();
        emit::moves(self.assembly, moves);
        if !wanted.has_environment {
            self.deallocate();
        }
    }

    fn save(&mut self, variables: Set) {
        if !std::mem::replace(&mut self.state.has_environment, true) {
            self.assembly.push(Instruction::Allocate { slots: 0 });
        }
        for variable in variables.without(self.state.saved).iter() {
            let (to, from) =
                (self.slots.of(variable), self.state.register(variable).expect("a live variable is somewhere"));
            self.assembly.push(Instruction::Save { to, from });
        }
        self.state.saved = self.state.saved.union(variables);
    }

    fn deallocate(&mut self) {
        if std::mem::take(&mut self.state.has_environment) {
            self.assembly.push(Instruction::Deallocate {});
        }
    }

    fn operation(&mut self, operation: &Operation, live: Set, destinations: &Destinations) -> Option<()> {
        match &operation.kind {
            Kind::Jump if operation.otherwise == Place::FAIL => self.assembly.jump(Place::FAIL),
            Kind::Jump => {
                self.conform(operation.otherwise);
                self.assembly.jump(operation.otherwise);
            }
            Kind::Call { callee, arguments, is_last } => {
                self.call(*callee, arguments, &operation.outputs, (!is_last).then_some(live))?
            }
            Kind::Proceed { heeds_alarm } => {
                self.deallocate();
                self.assembly.push(if self.has_called || *heeds_alarm {
                    Instruction::Return {}
                } else {
                    Instruction::Proceed {}
                });
            }
            Kind::TryElse => {
                let saved = self.analysis.live_at(operation.otherwise);
                self.save(saved);
                self.arrive(operation.otherwise, Some(&Allocation::in_slots(saved)));
                self.assembly.push(Instruction::TryElse { alternative: operation.otherwise.into() });
            }
            Kind::Else => {
                let slots = self.slots.of_all(self.state.saved);
                self.assembly.stack_map(slots);
                self.assembly.push(Instruction::Else {});
            }
            Kind::Interpret { undo } => {
                self.assembly.push(Instruction::Interpret { undo: *undo, clause: self.clause as u16 })
            }
            Kind::Escape(escape) => self.escape(escape, operation, live)?,
            _ => self.in_registers(operation, live, destinations)?,
        }
        Some(())
    }

    /// An operation that works on registers only.
    ///
    /// ```text
    /// Load x3, y0               each input that is only in its slot
    /// Add x1, x3, x2, slow      the outputs go where they are headed, if those registers are free
    /// ```
    fn in_registers(&mut self, operation: &Operation, live: Set, destinations: &Destinations) -> Option<()> {
        let inputs = self.load_inputs(operation, live, destinations)?;
        if matches!(operation.kind, Kind::Copy) && !live.has(operation.inputs[0]) {
            // A value that only changes its name stays where it is.
            self.state.registers.iter_mut().find(|(variable, _)| *variable == operation.inputs[0])?.0 =
                operation.outputs[0];
            return Some(());
        }
        for exit in [operation.otherwise, operation.slow].into_iter().filter(|&place| place != Place::FAIL) {
            self.arrive(exit, None);
        }
        let outputs = self.assign_outputs(operation, live, destinations)?;
        let (parts, fresh) = locate_parts(operation, &inputs, &outputs)?;
        emit::operation(self.assembly, operation, &emit::Operands { inputs, outputs, parts, fresh });
        Some(())
    }

    /// Brings each input into a register, and returns those registers.
    fn load_inputs(&mut self, operation: &Operation, live: Set, destinations: &Destinations) -> Option<Few<Register>> {
        let at_exits = self.analysis.live_at(operation.otherwise).union(self.analysis.live_at(operation.slow));
        let busy = live.union(at_exits).union(Set::of(operation.inputs.iter().copied()));
        let load = |&input: &Variable| {
            self.state.register(input).or_else(|| {
                let (to, from) = (self.assign(input, busy, destinations)?, self.slots.of(input));
                self.assembly.push(Instruction::Load { to, from });
                Some(to)
            })
        };
        operation.inputs.iter().map(load).collect()
    }

    /// Gives each output a register. It may take that of an input which dies here, if the instruction has read the
    /// input by the time that it writes the output.
    fn assign_outputs(
        &mut self,
        operation: &Operation,
        live: Set,
        destinations: &Destinations,
    ) -> Option<Few<Register>> {
        let parts = operation.kind.parts();
        let read_late = match operation.kind {
            // A wide term is read by one instruction for each argument.
            Kind::Read(functor) if !emit::is_narrow(functor) => &operation.inputs[..],
            _ => parts,
        };
        let mut registers = Few::from_elem(Register::SCRATCH, operation.outputs.len());
        for (index, &output) in operation.outputs.iter().enumerate().rev() {
            // The term that a `Build` makes is written after all its parts have been read.
            let is_written_last = index == 0 && matches!(operation.kind, Kind::Build(..));
            let busy = if is_written_last { live } else { live.union(Set::of(read_late.iter().copied())) };
            if live.has(output) || parts.iter().filter(|&&part| part == output).count() > 1 {
                registers[index] = self.assign(output, busy, destinations)?;
            }
        }
        Some(registers)
    }

    /// A call, with the variables that are needed after it unless it is the last.
    fn call(&mut self, callee: Callee, arguments: &[Operand], fresh: &[Variable], live: Option<Set>) -> Option<()> {
        if arguments.len() >= Register::SCRATCH.0.into() {
            return None;
        }
        if let Some(live) = live {
            self.save(live.without(Set::of(fresh.iter().copied())));
        }
        let is_fresh = |argument: Operand| matches!(argument, Operand::Variable(variable) if fresh.contains(&variable));
        let positions = || (0..).map(Register).zip(arguments.iter().copied());
        let moves = positions()
            .filter(|&(_, argument)| !is_fresh(argument))
            .map(|(to, argument)| (to, self.slots.source(&self.state, argument)))
            .collect();
        emit::moves(self.assembly, moves);
        for &variable in fresh {
            let mut targets =
                positions().filter(|&(_, argument)| argument == Operand::Variable(variable)).map(|(to, _)| to);
            let from = targets.next()?;
            self.assembly.push(Instruction::PutVariable { to: from });
            if live.is_some_and(|live| live.has(variable)) {
                let to = self.slots.of(variable);
                self.assembly.push(Instruction::Save { to, from });
            }
            targets.for_each(|to| self.assembly.push(Instruction::Move { to, from }));
        }
        if live.is_none() {
            self.deallocate();
        }
        self.assembly.push(match callee {
            Callee::Solve => Instruction::Solve { is_last: live.is_none() },
            Callee::Predicate(callee) if live.is_some() => Instruction::Call { callee },
            Callee::Predicate(callee) if callee == self.assembly.predicate() && !callee.has_prologue() => {
                Instruction::Loop { entry: Place::ENTRY.into(), callee }
            }
            Callee::Predicate(callee) => Instruction::Execute { callee },
        });
        if let Some(saved) = live {
            let slots = self.slots.of_all(saved);
            self.assembly.stack_map(slots);
            self.state = Allocation::in_slots(saved);
            self.has_called = true;
        }
        Some(())
    }

    /// Plans how the registers get from where they were at the slow exit to where they must be afterwards.
    fn escape(&mut self, escape: &Escape, operation: &Operation, live: Set) -> Option<()> {
        let Some(start) = self.arrivals.get(&operation.slow).cloned() else { return Some(()) };
        let mut cells = match escape.task {
            EscapeTask::Cut => vec![self.slots.source(&start, Operand::Variable(operation.inputs[0]))],
            EscapeTask::Wake => Vec::new(),
            _ => vec![SavedValue::NewVariable; self.assembly.clause(self.clause).variable_count()],
        };
        for &(slot, operand) in &escape.before {
            cells[slot] = self.slots.source(&start, operand);
        }
        let mut plan_for = |allocator: &mut Self, state: Allocation| {
            let cell_of = |(variable, register): (Variable, Register)| {
                let result = escape.after.iter().find(|&&(_, other)| other == variable).map(|&(slot, _)| slot);
                let cell = result.unwrap_or_else(|| {
                    cells.push(allocator.slots.source(&start, Operand::Variable(variable)));
                    cells.len() - 1
                });
                (register, cell)
            };
            state.registers.into_iter().map(cell_of).collect::<Vec<_>>()
        };
        let on_success = plan_for(self, self.state.clone().only(live));
        let otherwise = Some(operation.otherwise).filter(|&place| place != Place::FAIL);
        otherwise.inspect(|&place| self.arrive(place, Some(&start)));
        let on_failure = otherwise.map(|place| plan_for(self, self.arrivals[&place].clone()));
        let live_slots = start.has_environment.then(|| self.slots.of_all(start.saved));
        let plan =
            EscapePlan { task: escape.task, cells, on_success, on_failure, has_environment: start.has_environment };
        self.assembly.escape(operation.slow, plan, live_slots, otherwise)
    }
}
