//! The well-founded model of a program, by applying all rules until nothing changes.

use std::collections::{BTreeMap, BTreeSet};

use crate::program::{Argument, Atom, Fact, GREATEST, Literal, Mode, Program, Rule, Step};

/// The atoms that hold, each with its value, which counts only if it is moded.
type Model = BTreeMap<Fact, u8>;

/// The variables of a rule are numbered in the order in which they are bound.
fn matched(atom: &Atom, (predicate, constants): &Fact, bindings: &[u8]) -> Option<Vec<u8>> {
    let mut bindings = (atom.predicate == *predicate).then(|| bindings.to_vec())?;
    for (&argument, &constant) in atom.arguments.iter().zip(constants) {
        bindings.extend((argument == Argument::Variable(bindings.len() as u8)).then_some(constant));
        (value_of(argument, &bindings) == constant).then_some(())?;
    }
    Some(bindings)
}

fn value_of(argument: Argument, bindings: &[u8]) -> u8 {
    match argument {
        Argument::Constant(constant) => constant,
        Argument::Variable(number) => bindings[usize::from(number)],
    }
}

fn instance(atom: &Atom, bindings: &[u8]) -> Fact {
    (atom.predicate, atom.arguments.iter().map(|&argument| value_of(argument, bindings)).collect())
}

/// One reading of the negations: an atom fails if it is not `assumed`.
struct Reading<'a> {
    program: &'a Program,
    assumed: &'a Model,
    /// Whether `undefined` counts as true.
    is_generous: bool,
}

impl Reading<'_> {
    fn better(&self, one: u8, other: u8) -> u8 {
        match self.program.mode {
            Mode::Min | Mode::Order => one.min(other),
            Mode::Max => one.max(other),
            Mode::Lattice => one | other,
        }
    }

    fn consequences(&self, rule: &Rule, model: &Model) -> Vec<(Fact, u8)> {
        let mut ways = vec![(Vec::new(), rule.weight)];
        for literal in &rule.body {
            let mut further = Vec::new();
            for (bindings, total) in ways {
                let matches = |atom| {
                    model
                        .iter()
                        .filter_map(|(fact, &value)| Some((matched(atom, fact, &bindings)?, value)))
                        .collect::<Vec<_>>()
                };
                let only_if = |holds: bool| Vec::from_iter(holds.then(|| (bindings.clone(), 0)));
                let mut found = match literal {
                    Literal::Holds(atom) | Literal::Adds(atom) | Literal::Reaches(atom, _) => matches(atom),
                    Literal::Fails(atom) => only_if(!self.assumed.contains_key(&instance(atom, &bindings))),
                    Literal::Differs(one, other) => only_if(value_of(*one, &bindings) != value_of(*other, &bindings)),
                    Literal::Undefined => only_if(self.is_generous),
                };
                if let &Literal::Reaches(_, goal) = literal {
                    found.retain(|&(_, value)| self.better(value, goal) == value);
                }
                further.extend(found.into_iter().map(|(bindings, value)| match literal {
                    Literal::Adds(_) if self.program.mode == Mode::Lattice => (bindings, total | value),
                    Literal::Adds(_) => (bindings, GREATEST.min(total + value)),
                    _ => (bindings, total),
                }));
            }
            ways = further;
        }
        ways.into_iter().map(|(bindings, total)| (instance(&rule.head, &bindings), total)).collect()
    }

    fn least_model(&self, facts: &Model) -> Model {
        let mut model = facts.clone();
        loop {
            let mut next = model.clone();
            for (fact, value) in self.program.rules.iter().flat_map(|rule| self.consequences(rule, &model)) {
                next.entry(fact).and_modify(|old| *old = self.better(*old, value)).or_insert(value);
            }
            if next == model {
                return model;
            }
            model = next;
        }
    }
}

/// The atoms that are true, and those that are true or undefined: the alternating fixed point.
fn well_founded(program: &Program, facts: &BTreeSet<Fact>) -> [Model; 2] {
    let facts = Model::from_iter(facts.iter().map(|fact| (fact.clone(), 0)));
    let mut certain = facts.clone();
    loop {
        let possible = Reading { program, assumed: &certain, is_generous: true }.least_model(&facts);
        let next = Reading { program, assumed: &possible, is_generous: false }.least_model(&facts);
        if next == certain {
            return [certain, possible];
        }
        certain = next;
    }
}

/// The sorted answers to each question among the steps. One that is undefined ends in a question mark.
pub fn answers(program: &Program) -> Vec<Vec<String>> {
    let (mut facts, mut models, mut all) = (program.facts.clone(), None, Vec::new());
    for step in &program.steps {
        match step {
            Step::Toggle(fact) => {
                _ = facts.remove(fact) || facts.insert(fact.clone());
                models = None;
            }
            Step::Ask(atom) => {
                let [certain, possible] = models.get_or_insert_with(|| well_founded(program, &facts));
                let found = possible.iter().filter(|(fact, _)| matched(atom, fact, &[]).is_some());
                let text =
                    |(fact, &value)| program.fact_text(fact, value) + if certain.contains_key(fact) { "" } else { "?" };
                all.push(Vec::from_iter(BTreeSet::from_iter(found.map(text))));
            }
            _ => {}
        }
    }
    all
}
