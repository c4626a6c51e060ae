//! One pass backwards over a unit: which variables are still needed after each operation, which operations are
//! needless, and which argument register each variable is headed for.

use rustc_hash::FxHashMap;

use super::form::{Few, Kind, Operand, Place, Unit, Variable};

/// A set of variables.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Set([u64; Set::WORDS]);

impl Set {
    const WORDS: usize = 8;

    pub fn of(variables: impl IntoIterator<Item = Variable>) -> Set {
        variables.into_iter().fold(Set::default(), Set::with)
    }

    pub fn has(&self, Variable(index): Variable) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    pub fn with(mut self, Variable(index): Variable) -> Set {
        self.0[index / 64] |= 1 << (index % 64);
        self
    }

    pub fn union(self, other: Set) -> Set {
        Set(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }

    pub fn without(self, other: Set) -> Set {
        Set(std::array::from_fn(|index| self.0[index] & !other.0[index]))
    }

    pub fn iter(self) -> impl Iterator<Item = Variable> {
        let lowest = |word: u64| Some(word).filter(|&word| word != 0);
        let bits = move |word| {
            std::iter::successors(lowest(word), move |word| lowest(word & (word - 1))).map(u64::trailing_zeros)
        };
        (0..Set::WORDS).flat_map(move |index| bits(self.0[index]).map(move |bit| Variable(index * 64 + bit as usize)))
    }
}

pub struct Analysis {
    pub arity: usize,
    /// For each operation, the variables that are needed after it, in line.
    pub live_after: Vec<Set>,
    /// For each operation, those of its variables that the next call takes, with their positions.
    pub destinations: Vec<Few<(Variable, usize)>>,
    /// The registers below this one are the arguments of some call, or of the clause.
    pub argument_registers: usize,
    arguments: Set,
    live_at: FxHashMap<Place, Set>,
}

impl Analysis {
    /// The variables that are needed at a place. One outside the unit leads to other clauses, and needs the arguments.
    pub fn live_at(&self, place: Place) -> Set {
        if place == Place::FAIL { Set::default() } else { *self.live_at.get(&place).unwrap_or(&self.arguments) }
    }
}

/// Analyses a unit and drops its needless operations, unless it has too many variables.
pub fn analyse(unit: &mut Unit, arity: usize) -> Option<Analysis> {
    if unit.variable_count > Set::WORDS * 64 {
        return None;
    }
    let count = unit.operations.len();
    let mut analysis = Analysis {
        arity,
        live_after: Vec::with_capacity(count),
        destinations: Vec::with_capacity(count),
        argument_registers: arity,
        arguments: Set::of((0..arity).map(Variable)),
        live_at: FxHashMap::default(),
    };
    let (mut live, mut headed, mut is_needed) = (Set::default(), Few::<(Variable, usize)>::new(), vec![false; count]);
    for (operation, is_needed) in unit.operations.iter().zip(&mut is_needed).rev() {
        if operation.kind.is_pure() && !operation.outputs.iter().any(|&output| live.has(output)) {
            continue;
        }
        if operation.kind.is_final() {
            live = Set::default();
        }
        match &operation.kind {
            Kind::Call { arguments, .. } => {
                let position = |(index, argument): (usize, &Operand)| {
                    if let Operand::Variable(variable) = *argument { Some((variable, index)) } else { None }
                };
                headed = arguments.iter().enumerate().filter_map(position).collect();
                analysis.argument_registers = analysis.argument_registers.max(arguments.len());
            }
            Kind::Copy | Kind::Wrap => {
                let destination = headed.iter().find(|(variable, _)| *variable == operation.outputs[0]);
                headed.extend(destination.map(|&(_, index)| (operation.inputs[0], index)));
            }
            _ => {}
        }
        let is_mentioned = |(variable, _): &(Variable, usize)| {
            operation.inputs.contains(variable) || operation.outputs.contains(variable)
        };
        analysis.destinations.push(headed.iter().copied().filter(is_mentioned).collect());
        analysis.live_after.push(live);

        let inputs = Set::of(operation.inputs.iter().copied());
        let before = live
            .without(Set::of(operation.outputs.iter().copied()))
            .union(inputs)
            .union(analysis.live_at(operation.otherwise));
        match operation.kind {
            Kind::Label(place) => _ = analysis.live_at.insert(place, live),
            Kind::Escape(_) => _ = analysis.live_at.insert(operation.slow, before),
            _ => live = before.union(analysis.live_at(operation.slow)),
        }
        *is_needed = true;
    }
    analysis.live_after.reverse();
    analysis.destinations.reverse();
    let mut is_needed = is_needed.into_iter();
    unit.operations.retain(|_| is_needed.next() == Some(true));
    Some(analysis)
}
