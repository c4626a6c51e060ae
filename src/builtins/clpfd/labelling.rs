//! The search for values: choose a variable, split its domain, propagate, and go on. Each split is a choice point.

use super::exported;
use crate::constraints::{Network, Value, int_term};
use crate::database::NameSpace;
use crate::machine::{Builtin, Error, Machine, Native, Next, Posted, Result, Step, control, native};
use crate::solver::{Int, Operand, Space};
use crate::term::{Compound, Functor, Tag, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    exported(control!("labeling", labeling)),
    exported(control!("label", label)),
    exported(control!("indomain", indomain)),
    control!("$minimum", minimum).in_library(),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Selection {
    Leftmost,
    FewestValues,
    /// Of those with the fewest values, the one with the most constraints.
    MostConstrained,
    LeastMinimum,
    GreatestMaximum,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branching {
    /// The first value, or any other. In the second case a variable is chosen anew.
    Step,
    /// Each value in turn.
    Enumerate,
    /// One half of the range, or the other.
    Bisect,
}

/// The options of each group. The first is the default.
const OPTIONS: [&[&str]; 3] = [&["leftmost", "ff", "ffc", "min", "max"], &["up", "down"], &["step", "enum", "bisect"]];

/// The place of the chosen option in each group, with a byte for each, as a small integer that a frame can keep.
#[derive(Clone, Copy)]
struct Strategy(Term);

impl Strategy {
    const DEFAULT: Strategy = Strategy(Term::small(0));

    fn choice(self, group: usize) -> usize {
        self.0.count_value() >> (8 * group) & 0xff
    }

    fn selection(self) -> Selection {
        use Selection::*;
        [Leftmost, FewestValues, MostConstrained, LeastMinimum, GreatestMaximum][self.choice(0)]
    }

    fn is_upwards(self) -> bool {
        self.choice(1) == 0
    }

    fn branching(self) -> Branching {
        [Branching::Step, Branching::Enumerate, Branching::Bisect][self.choice(2)]
    }

    fn options(self, machine: &mut Machine) -> Term {
        let names: [Term; 3] = std::array::from_fn(|group| machine.store.atom(OPTIONS[group][self.choice(group)]));
        machine.store.list(names)
    }

    /// The strategy that a list of options asks for, and its options `min(Expression)` and `max(Expression)`.
    fn of(machine: &Machine, options: Term) -> Result<(Strategy, Vec<Term>)> {
        let (mut chosen, mut objectives) = ([None; 3], Vec::new());
        for option in machine.list(options)? {
            if [atoms::MIN, atoms::MAX].into_iter().any(|name| machine.store.arguments_of::<1>(option, name).is_some())
            {
                objectives.push(option);
                continue;
            }
            let name = machine.atom_text(option).ok();
            let place =
                |(group, names): (usize, &[&str])| Some((group, names.iter().position(|&other| Some(other) == name)?));
            let Some((group, choice)) = OPTIONS.into_iter().enumerate().find_map(place) else {
                let known =
                    format!("the options are {}, min(Expression) and max(Expression)", OPTIONS.concat().join(", "));
                return Err(if option.is_unbound() {
                    Error::instantiation()
                } else {
                    Error::domain("labeling_option", option).with_note(known)
                });
            };
            match chosen[group].replace(choice) {
                None => {}
                Some(earlier) if earlier == choice => {
                    return Err(Error::domain("nonrepeating_labeling_options", options));
                }
                Some(_) => return Err(Error::domain("consistent_labeling_options", options)),
            }
        }
        let bytes = chosen.into_iter().rev().fold(0, |bytes, choice| bytes << 8 | choice.unwrap_or(0));
        Ok((Strategy(Term::count(bytes)), objectives))
    }
}

fn unbounded() -> Error {
    Error::instantiation().with_note("a variable has no finite domain: give it one first, with in/2 or ins/2")
}

/// A new list of the variables in `list`, which must all have finite domains. The program cannot change that one.
fn finite_variables(machine: &Machine, list: Term) -> Result<Term> {
    let mut variables = machine.list(list)?;
    for &variable in &variables {
        match Value::of(variable) {
            Some(value) if value.has_finite_domain() => {}
            None if !variable.is_unbound() => return Err(Error::wrong_type("integer", variable)),
            _ => return Err(unbounded()),
        }
    }
    variables.retain(|variable| variable.is_unbound());
    Ok(machine.store.list(variables))
}

/// `labeling(+Options, +Variables)`
fn labeling(machine: &mut Machine, [options, variables]: [Term; 2]) -> Next {
    machine.list(options)?;
    let (variables, (strategy, objectives)) = (finite_variables(machine, variables)?, Strategy::of(machine, options)?);
    if objectives.is_empty() {
        return search(machine, [strategy.0, variables, Term::NIL]);
    }
    let (options, name) = (strategy.options(machine), machine.store.atoms.intern_original("$label_best_first"));
    machine.set_arguments(&[machine.store.list(objectives), options, variables]);
    Ok(Step::Call(machine.database.predicate_in(NameSpace::Library, Functor::new(name, 3))))
}

/// `label(+Variables)`
fn label(machine: &mut Machine, [variables]: [Term; 1]) -> Next {
    search(machine, [Strategy::DEFAULT.0, finite_variables(machine, variables)?, Term::NIL])
}

/// `indomain(?Variable)`
fn indomain(machine: &mut Machine, [variable]: [Term; 1]) -> Next {
    label(machine, [machine.store.list([variable])])
}

/// The variable to split next, and the list from the first variable on that has no value yet.
#[inline]
fn select(selection: Selection, mut list: Term) -> Result<Option<(Value, Term)>> {
    let (mut best, mut rest) = (None::<(Value, Int)>, list);
    while list != Term::NIL {
        let cell = list.untag(Tag::List);
        let variable = cell.get().dereference();
        list = cell.at(1);
        if !variable.is_reference() {
            rest = if best.is_none() { list } else { rest };
            continue;
        }
        // A woken goal may have taken the attribute away, or have put another in its place.
        let value =
            Value::of(variable).filter(|value| value.has_finite_domain() && !value.is_fixed()).ok_or_else(unbounded)?;
        let rank = match selection {
            Selection::Leftmost => return Ok(Some((value, rest))),
            Selection::FewestValues | Selection::MostConstrained => value.size(),
            Selection::LeastMinimum => value.min(),
            Selection::GreatestMaximum => -value.max(),
        };
        let breaks_tie = |other: Value| selection == Selection::MostConstrained && value.degree() > other.degree();
        if best.is_none_or(|(other, least)| rank < least || rank == least && breaks_tie(other)) {
            best = Some((value, rank));
        }
        if selection == Selection::FewestValues && rank == Int::TWO {
            break;
        }
    }
    Ok(best.map(|(value, _)| (value, rest)))
}

/// A search is its strategy, its variables and its objective. That is `[]`, or a structure with the cost and the least
/// that it has had in a solution, which backtracking leaves alone.
static SEARCH: Native = native!(search).captured_by(|machine, slots, rest| {
    let (options, name) = (Strategy(slots.get()).options(machine), machine.store.atoms.intern_original("labeling"));
    let variables = machine.store.list(machine.store.elements(slots.at(1)).unwrap_or_default());
    rest.push(machine.store.compound(atoms::IN_LIBRARY, &[machine.store.compound(name, &[options, variables])]));
});
static OTHER_BRANCH: Native = native!(other_branch);

fn search(machine: &mut Machine, [strategy, mut variables, objective]: [Term; 3]) -> Next {
    loop {
        let state = [strategy, variables, objective];
        if machine.store.has_woken() || machine.needs_attention() {
            machine.then(&SEARCH, &state);
            return Ok(Step::Call(machine.idle));
        }
        let strategy = Strategy(strategy);
        let Some((value, rest)) = select(strategy.selection(), variables)? else { return Ok(Step::Proceed) };
        variables = rest;
        let (min, max) = (value.min(), value.max());
        let pivot = match strategy.branching() {
            Branching::Bisect => (min + max).quotient(Int::TWO).min(max - Int::ONE),
            _ => {
                if strategy.is_upwards() {
                    min
                } else {
                    max
                }
            }
        };
        if !first_branch(machine, [strategy.0, rest, objective], value, pivot)? {
            return Ok(Step::Fail);
        }
    }
}

/// Gives `value` the `pivot`, or the half of its range that comes first, and leaves a choice point for the rest.
#[inline]
fn first_branch(
    machine: &mut Machine,
    [strategy, variables, objective]: [Term; 3],
    value: Value,
    pivot: Int,
) -> Result<bool> {
    let (is_upwards, branching) = (Strategy(strategy).is_upwards(), Strategy(strategy).branching());
    if branching != Branching::Enumerate || pivot != if is_upwards { value.max() } else { value.min() } {
        let saved = [strategy, variables, objective, value.cell(), int_term(&machine.store, pivot)];
        machine.otherwise(&OTHER_BRANCH, &saved);
    }
    machine.constrain(|network| {
        match branching {
            Branching::Bisect => keep_half(network, value, pivot, is_upwards)?,
            _ => network.fix(value, pivot)?,
        }
        improve(network, objective)
    })
}

fn keep_half(network: &mut Network, value: Value, pivot: Int, is_lower: bool) -> Posted {
    Ok(if is_lower { network.at_most(value, pivot) } else { network.at_least(value, pivot + Int::ONE) }?)
}

fn other_branch(machine: &mut Machine, [strategy, variables, objective, value, pivot]: [Term; 5]) -> Next {
    let (state, strategy) = ([strategy, variables, objective], Strategy(strategy));
    let (value, pivot) = (Value::from_cell(value), Value::from_cell(pivot).min());
    let is_consistent = match strategy.branching() {
        Branching::Enumerate => {
            let next = if strategy.is_upwards() { value.next_above(pivot) } else { value.next_below(pivot) };
            // If every value fails at once, there is no other safepoint in this loop.
            if machine.alarm.is_interrupted() {
                let saved = [state[0], state[1], state[2], value.cell(), int_term(&machine.store, pivot)];
                machine.then(&OTHER_BRANCH, &saved);
                return Ok(Step::Call(machine.idle));
            }
            first_branch(machine, state, value, next)?
        }
        branching => machine.constrain(|network| {
            match branching {
                Branching::Bisect => keep_half(network, value, pivot, !strategy.is_upwards())?,
                _ => network.remove(value, pivot)?,
            }
            improve(network, objective)
        })?,
    };
    if is_consistent { search(machine, state) } else { Ok(Step::Fail) }
}

/// Demands a cost below the least so far.
#[inline]
fn improve(network: &mut Network, objective: Term) -> Posted {
    if objective == Term::NIL {
        return Ok(());
    }
    let [cost, least] = [0, 1].map(|index| Value::of(Compound::of(objective).argument(index)));
    Ok(cost.zip(least).map_or(Ok(()), |(cost, least)| network.at_most(cost, least.min() - Int::ONE))?)
}

static SOLUTION_FOUND: Native = native!(solution_found);
static SEARCH_ENDED: Native = native!(search_ended);

/// `$minimum(+Options, +Variables, ?Cost, -Least)`: branch and bound. It binds nothing but `Least`.
fn minimum(machine: &mut Machine, [options, variables, cost, least]: [Term; 4]) -> Next {
    let (variables, (strategy, _)) = (finite_variables(machine, variables)?, Strategy::of(machine, options)?);
    let objective = machine.store.compound(atoms::MIN, &[cost, Term::NIL]);
    machine.otherwise(&SEARCH_ENDED, &[objective, least]);
    machine.then(&SOLUTION_FOUND, &[objective]);
    // Only the least cost counts here, and `step` finds out sooner than `enum` that no other value can improve on it.
    let is_enumerating = strategy.branching() == Branching::Enumerate;
    search(
        machine,
        [
            if is_enumerating { Term::count(strategy.0.count_value() & 0xffff) } else { strategy.0 },
            variables,
            objective,
        ],
    )
}

fn solution_found(machine: &mut Machine, [objective]: [Term; 1]) -> Next {
    let (cost, least) = (Compound::of(objective).argument(0).dereference(), Compound::of(objective).place.plus(1));
    if cost.is_unbound() {
        return Err(Error::instantiation().with_note("labelling has given the expression of min/1 or max/1 no value"));
    }
    // A woken goal may have had further solutions since the bound was last applied.
    if cost.compare_numbers(least.get()).is_none_or(|order| order.is_lt()) {
        machine.make_last(cost, least);
        least.set(cost);
    }
    Ok(Step::Fail)
}

fn search_ended(machine: &mut Machine, [objective, least]: [Term; 2]) -> Next {
    let found = Compound::of(objective).argument(1);
    Ok((found != Term::NIL && machine.unify(least, found)).into())
}
