//! When WAM code becomes machine code.
//!
//! ```text
//! emulated --hot--> watched --enough seen--> translated --many misses--> translated anew
//! ```
//!
//! The emulator stops whenever it has used up its fuel, and the code that it is in gets the heat for that stretch. Code
//! is hot when it has taken about five times as long as translating it would, so that a program which ends just then
//! has lost little. Its entry points then get traps, so that it is run one instruction at a time, with a look at
//! each.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::arena::{Arena, Placed, Refusal};
use super::closures::ClosureCache;
use super::profile::Profile;
use super::program::{Line, Program};
use super::stubs::Stubs;
use super::{emitter, translator};
use crate::database::{Predicate, RootSet};
use crate::machine::{Machine, Settings, State, Step, Tier};
use crate::term::{Address, Handle, Term};
use crate::wam::{self, Attachment, Compiled};

/// A count that grows with the size of the code: so much for any, and so much for each instruction.
struct Effort(usize, usize);

/// The dispatches that make code hot.
const HEAT: Effort = Effort(160_000, 3000);
/// The instructions that are watched before the first translation.
const WATCHING: Effort = Effort(300, 6);
/// The instructions that are watched after misses before the second. That doubles for each one after it.
const MISSES: Effort = Effort(200, 4);

/// The dispatches between two samples, for each unit of the threshold for WAM code.
const FUEL_PER_UNIT: u32 = 42;

/// Machine code saves what a wake-up costs it in about so many instructions.
const INSTRUCTIONS_PER_WAKE: u32 = 40;

impl Effort {
    /// Tests lower the threshold for WAM code, and these sink with it.
    fn of(&self, machine: &Machine, code: &Compiled) -> u32 {
        scaled(machine, (self.0 + self.1 * code.instruction_count()) as u64)
    }
}

fn scaled(machine: &Machine, usual: u64) -> u32 {
    let count = usual.saturating_mul(machine.settings.hot_threshold.into()) / u64::from(Settings::HOT_THRESHOLD);
    u32::try_from(count).unwrap_or(u32::MAX)
}

/// What all machine code of one machine shares.
pub struct Runtime {
    arena: Rc<Arena>,
    pub stubs: Stubs,
    pub closures: ClosureCache,
}

#[derive(Default)]
enum Availability {
    /// Nothing is mapped until some code is hot.
    #[default]
    Untried,
    Ready(Rc<Runtime>),
    Absent,
}

impl State for Availability {
    fn report(&self, roots: &mut RootSet) {
        if let Availability::Ready(runtime) = self {
            runtime.closures.report(roots);
        }
    }
}

fn runtime(machine: &mut Machine) -> Option<Rc<Runtime>> {
    if let Availability::Untried = machine.state() {
        let runtime = Arena::new()
            .and_then(|arena| Some(Runtime { stubs: Stubs::new(&arena)?, arena, closures: ClosureCache::new() }));
        if let Some(runtime) = &runtime {
            machine.gates = runtime.stubs.gates;
            machine.database.all_code().for_each(|code| Compiled::of(code).set_fallback(machine.gates.fallback));
        }
        *machine.state() = runtime.map_or(Availability::Absent, |runtime| Availability::Ready(runtime.into()));
    }
    if let Availability::Ready(runtime) = machine.state() { Some(Rc::clone(runtime)) } else { None }
}

/// What is kept with hot code.
pub struct Translation {
    code: Handle<Compiled>,
    runtime: Rc<Runtime>,
    program: Program,
    profile: RefCell<Profile>,
    /// The size of those two.
    table_bytes: usize,
    machine_code: RefCell<Option<Placed>>,
    /// How many more instructions are watched before it is translated, and what that starts from afterwards.
    countdown: Cell<u32>,
    patience: Cell<u32>,
    /// How many of the instructions that have been watched woke a goal.
    wakes: Cell<u32>,
}

impl Attachment for Translation {
    fn bytes(&self) -> usize {
        self.table_bytes + self.machine_code.borrow().as_ref().map_or(0, Placed::bytes)
    }
}

/// To be called when the emulator has used up its fuel at `address`.
pub fn take_sample(machine: &mut Machine, address: Address) {
    let is_sampling = machine.settings.tier == Tier::Auto;
    machine.fuel = if is_sampling {
        // Tests lower the threshold, and then need samples more often. The usual one gives all the fuel there is.
        machine.settings.hot_threshold.saturating_mul(FUEL_PER_UNIT).clamp(1, wam::MOST_FUEL)
    } else {
        wam::MOST_FUEL
    };
    // Machine code knows no occurs check, and would leave at each call for the tracer.
    if !is_sampling || machine.occurs_check || machine.observation().is_on() {
        return;
    }
    let code = Compiled::at(machine, address);
    // The programs of tests are tiny and must get to machine code all the same, so the heat sinks twice over.
    let (before, threshold) = (code.heat.get(), scaled(machine, HEAT.of(machine, &code).into()));
    code.heat.set(before.saturating_add(machine.fuel));
    if before <= threshold && threshold < code.heat.get() {
        Translation::begin(machine, code, Profile::empty);
    }
}

/// To be called when `predicate` may have got code. If the settings say so, that is translated at once.
pub fn adopt(machine: &mut Machine, predicate: Predicate) {
    let code = predicate.code().filter(|_| machine.settings.is_native).map(|code| Compiled::of(&*code));
    if let Some(translation) = code.and_then(|code| Translation::begin(machine, code, Profile::guessed)) {
        translation.translate(machine);
    }
}

impl Translation {
    fn begin(
        machine: &mut Machine,
        code: Handle<Compiled>,
        profile: fn(&Program) -> Profile,
    ) -> Option<Rc<Translation>> {
        if code.is_retired() || code.attachment().is_some() {
            return None;
        }
        let (runtime, program) = (runtime(machine)?, Program::of(machine, &code));
        // Code that only hands each call to the interpreter has nothing to translate.
        let mut entry_points = program.lines.iter().filter(|line| line.may_start_machine_code()).peekable();
        entry_points.peek()?;
        entry_points.for_each(|line| code.set_trap(line.address));
        let profile = profile(&program);
        let translation = Rc::new(Translation {
            code,
            runtime,
            table_bytes: size_of_val::<[Line]>(&program.lines) + profile.bytes(),
            profile: profile.into(),
            program,
            machine_code: None.into(),
            wakes: 0.into(),
            countdown: WATCHING.of(machine, &code).into(),
            patience: MISSES.of(machine, &code).max(1).into(),
        });
        machine.database.count_code(translation.bytes());
        code.attach(translation.clone());
        Some(translation)
    }

    /// That of the code with a trap at `address`, and the position of the line there.
    pub fn at_trap(machine: &Machine, address: Address) -> (Rc<Translation>, usize) {
        let attachment: Rc<dyn std::any::Any> =
            Compiled::at(machine, address).attachment().expect("a trap has a translation");
        let translation: Rc<Translation> = attachment.downcast().expect("all attachments are made here");
        let position = translation.program.position_of(address).expect("a trap is on a line");
        (translation, position)
    }

    /// The one whose machine code has just left with its address.
    pub fn at(address: Address) -> Rc<Translation> {
        // SAFETY: the address is that of a translation in an `Rc`, which lives as long as its machine code does.
        unsafe {
            Rc::increment_strong_count(address.pointer::<Translation>());
            Rc::from_raw(address.pointer())
        }
    }

    /// Has the emulator do the line at `position`. It goes on to the next entry point for as long as there is something
    /// to learn.
    pub fn watch(self: Rc<Translation>, machine: &mut Machine, mut position: usize) -> Step {
        let mut is_learning = self.machine_code.borrow().is_none();
        let step = loop {
            let line = &self.program.lines[position];
            let mut profile = self.profile.borrow_mut();
            profile.note(position, &line.template, machine.registers, machine.store.boundary());
            is_learning |= profile.line(position).is_outdated;
            self.countdown.set(self.countdown.get().saturating_sub(is_learning.into()));
            if let Some((space, extra)) = line.template.meta_call() {
                self.runtime.closures.learn(machine, space, extra);
            }
            let (had_woken, step) = (machine.store.has_woken(), wam::run_one(machine, line.address));
            self.wakes.set(self.wakes.get().saturating_add(u32::from(!had_woken && machine.store.has_woken())));
            let Step::Run(address) = step else { break step };
            let next = match self.program.lines.get(position + 1) {
                Some(next) if next.address == address => {
                    profile.note_success(position);
                    Some(position + 1)
                }
                _ => self.program.position_of(address),
            };
            match next
                .filter(|&next| !self.program.lines[next].is_entry && (is_learning || profile.line(next).runs == 0))
            {
                Some(next) => position = next,
                None => break step,
            }
        };
        if is_learning && self.countdown.get() == 0 && !self.code.is_retired() {
            if self.mostly_wakes(machine) { self.code.detach() } else { self.translate(machine) }
        }
        step
    }

    /// Each wake-up is a miss, so code that does little between them is faster in the emulator.
    fn mostly_wakes(&self, machine: &Machine) -> bool {
        let watched = WATCHING.of(machine, &self.code);
        self.machine_code.borrow().is_none() && self.wakes.get() > 1 + watched / INSTRUCTIONS_PER_WAKE
    }

    fn translate(self: &Rc<Translation>, machine: &mut Machine) {
        let owner = Address::of(Rc::as_ptr(self));
        let (listing, entries) =
            translator::translate(machine, &self.runtime, &self.program, &self.profile.borrow(), owner);
        let placed = match self.runtime.arena.place(emitter::emit(listing).expect("the stubs had an emitter")) {
            Ok(placed) => placed,
            Err(Refusal::Full) => return self.code.detach(),
            Err(Refusal::Denied) => return give_up(machine),
        };
        for (position, label) in entries {
            let cell = Compiled::machine_code_cell(self.program.lines[position].address);
            cell.set(Term::from_bits(placed.address_of(label).bits() as u64));
        }
        machine.database.count_code(placed.bytes());
        machine.check_database_growth();
        self.machine_code.replace(Some(placed));
        self.profile.borrow_mut().settle();
        self.countdown.set(self.patience.replace(self.patience.get().saturating_mul(2)));
    }
}

/// Leaves all code to the emulator, for good.
fn give_up(machine: &mut Machine) {
    machine.database.all_code().for_each(|code| Compiled::of(code).detach());
    *machine.state() = Availability::Absent;
}
