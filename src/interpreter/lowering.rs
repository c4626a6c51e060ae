//! Turning a stored body into a row of goals, when its clause first runs.
//!
//! ```text
//! A ; B          Try(else)  A  Jump(end)  else: B  end:
//! C -> T ; E     SetBarrier(n)  Try(else)  C  Cut(n)  T  Jump(end)  else: E  end:
//! \+ G           SetBarrier(n)  Try(end)  G  Cut(n)  Fail  end:
//! ```
//!
//! Where nothing follows a construct, each of its branches ends the clause, so that its last goal is a last call.

use crate::database::{Action, Clause, Goal, NameSpace, Routine};
use crate::machine::{Commit, Construct, Machine};
use crate::term::{Address, Handle, Pattern, Piece};

/// A construct that is nested deeper is run as a term. That needs all its variables in the frame, and they are: a
/// clause that has local variables is too small for this depth.
const DEPTH: usize = Clause::SMALL / 4;

/// The routine for the body of `clause`, in the form that the machine now needs.
#[inline(always)]
pub fn routine(machine: &mut Machine, clause: Clause) -> Handle<Routine> {
    match clause.routine() {
        Some(routine) if !machine.observation().is_on() => routine,
        _ => make_routine(machine, clause),
    }
}

#[cold]
#[inline(never)]
fn make_routine(machine: &mut Machine, clause: Clause) -> Handle<Routine> {
    let plain = clause.routine().unwrap_or_else(|| {
        let observed = machine.mentions_tracer(clause);
        let routine = lower(machine, clause, observed);
        clause.set_routine(routine);
        routine
    });
    if !machine.observation().is_on() || clause.predicate.space == NameSpace::Library {
        return plain;
    }
    let observed = plain.observed.get().unwrap_or_else(|| lower(machine, clause, true));
    plain.observed.set(Some(observed));
    observed
}

fn lower(machine: &mut Machine, clause: Clause, observed: bool) -> Handle<Routine> {
    let mut lowering = Lowering { machine, clause, observed, goals: Vec::new(), barrier_count: 0, visits: 0 };
    lowering.goal(clause.body, GoalPosition { barrier: None, is_last: true, depth: 0 });
    let Lowering { goals, barrier_count, .. } = lowering;
    let is_test = |goal: &&Goal| matches!(goal.action, Action::Inline(inline, _) if inline.is_test());
    let guard_count = goals.iter().take_while(is_test).count();
    Handle::new(Routine {
        // The tracer shows the failure of every test.
        guard: machine.guard_of(clause).filter(|_| !observed),
        goals: goals.into(),
        guard_count,
        barrier_count: barrier_count as usize,
        observed: None.into(),
    })
}

struct Lowering<'a> {
    machine: &'a mut Machine,
    clause: Clause,
    observed: bool,
    goals: Vec<Goal>,
    barrier_count: u32,
    /// How many goals have been looked at, `true` included.
    visits: usize,
}

#[derive(Clone, Copy)]
struct GoalPosition {
    /// Where a cut goes.
    barrier: Option<u32>,
    /// Whether the clause ends after this goal.
    is_last: bool,
    depth: usize,
}

impl Lowering<'_> {
    fn emit(&mut self, action: Action) -> usize {
        self.goals.push(Goal { action, arguments: Address::NULL, clause: self.clause });
        self.goals.len() - 1
    }

    fn emit_with(&mut self, action: Action, arguments: Address) {
        self.goals.push(Goal { action, arguments, clause: self.clause });
    }

    /// Makes the `Try` or `Jump` at `index` lead to the next goal that is emitted.
    fn land(&mut self, index: usize) {
        let here = (self.goals.len() - index) as u32;
        if let Action::Try(distance) | Action::Jump(distance) = &mut self.goals[index].action {
            *distance = here;
        }
    }

    fn new_barrier(&mut self) -> Option<u32> {
        self.emit(Action::SetBarrier(self.barrier_count));
        self.barrier_count += 1;
        Some(self.barrier_count - 1)
    }

    fn construct(&mut self, goal: Pattern, depth: usize) -> Construct {
        self.visits += 1;
        // A ground goal may share its parts, which would make the row exponentially longer than the clause. Only such a
        // goal is cut off for that: any other may have local variables, which a term cannot reach.
        let is_too_long =
            self.visits > 2 * (self.clause.size() + (1 << 16)) && matches!(goal.piece(), Piece::Ground(_));
        if (depth > DEPTH || is_too_long) && goal.cell().is_compound() {
            return Construct::Solve(goal);
        }
        self.machine.construct(goal, self.clause.predicate.space, self.observed)
    }

    fn goal(&mut self, mut goal: Pattern, context: GoalPosition) {
        let inner = GoalPosition { depth: context.depth + 1, ..context };
        let leading = GoalPosition { is_last: false, ..inner };
        let construct = loop {
            match self.construct(goal, context.depth) {
                Construct::And(first, rest) => {
                    self.goal(first, leading);
                    goal = rest;
                }
                construct => break construct,
            }
        };
        match construct {
            Construct::True | Construct::And(..) => {}
            Construct::Fail => _ = self.emit(Action::Fail),
            Construct::Cut => _ = self.emit(Action::Cut(context.barrier)),
            Construct::Inline(inline, predicate, arguments) => {
                self.emit_with(Action::Inline(inline, predicate), arguments)
            }
            Construct::Call(predicate, arguments) => {
                let action = if context.is_last { Action::LastCall(predicate) } else { Action::Call(predicate) };
                self.emit_with(action, arguments);
                // Only debug mode comes back from a last call.
                if !self.observed {
                    return;
                }
            }
            Construct::Solve(goal) => {
                return self
                    .emit_with(Action::Solve { goal, barrier: context.barrier, last: context.is_last }, Address::NULL);
            }
            Construct::Or(first, second) => {
                let choice = self.emit(Action::Try(0));
                return self.branches(choice, first, Some(second), inner);
            }
            Construct::If { condition, then, otherwise, commit } => {
                let choice = self.condition(condition, commit, leading);
                return self.branches(choice, then, otherwise, inner);
            }
            Construct::Not(negated) => {
                let choice = self.condition(negated, Commit::Construct, leading);
                self.emit(Action::Fail);
                self.land(choice);
            }
        }
        if context.is_last {
            self.emit(Action::Exit);
        }
    }

    /// Emits a condition with the commitment that follows it, and returns the place of its `Try`.
    fn condition(&mut self, condition: Pattern, commit: Commit, context: GoalPosition) -> usize {
        let before = if commit == Commit::Construct { self.new_barrier() } else { context.barrier };
        let choice = self.emit(Action::Try(0));
        let is_plain = matches!(self.construct(condition, context.depth), Construct::Inline(..) | Construct::Call(..));
        let needs_barrier = commit == Commit::Soft || commit == Commit::Construct && !is_plain;
        let barrier = if needs_barrier { self.new_barrier() } else { before };
        self.goal(condition, GoalPosition { barrier, ..context });
        self.emit(match barrier {
            Some(own) if commit == Commit::Soft => Action::Disarm(own),
            _ => Action::Cut(before),
        });
        choice
    }

    /// Emits `first`, and then `second` as what the `Try` at `choice` leads to.
    fn branches(&mut self, choice: usize, first: Pattern, second: Option<Pattern>, context: GoalPosition) {
        self.goal(first, context);
        let exit = (!context.is_last).then(|| self.emit(Action::Jump(0)));
        self.land(choice);
        match second {
            Some(second) => self.goal(second, context),
            None => _ = self.emit(Action::Fail),
        }
        exit.into_iter().for_each(|exit| self.land(exit));
    }
}
