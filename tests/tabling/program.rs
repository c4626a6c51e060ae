//! A random Datalog program, with the steps to take on it, and its text.

use std::collections::BTreeSet;

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Argument {
    Constant(u8),
    Variable(u8),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Facts,
    Tabled,
    /// Tabled, with a last argument that has the program's mode. That is not among the arguments of an [`Atom`].
    Moded,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Min,
    Max,
    /// The union of sets of bits.
    Lattice,
    /// The least, by a predicate that compares.
    Order,
}

#[derive(Clone)]
pub struct Atom {
    pub predicate: usize,
    pub arguments: Vec<Argument>,
}

pub enum Literal {
    Holds(Atom),
    Fails(Atom),
    Differs(Argument, Argument),
    /// The value of a moded atom is at least as good as this one.
    Reaches(Atom, u8),
    /// The value of a moded atom goes into that of the head.
    Adds(Atom),
    Undefined,
}

pub struct Rule {
    pub head: Atom,
    /// What the value of a moded head starts as.
    pub weight: u8,
    pub body: Vec<Literal>,
}

/// A predicate with constants for its arguments.
pub type Fact = (usize, Vec<u8>);

pub enum Step {
    Ask(Atom),
    /// Asks, but an exception comes after so many goals.
    Abort(Atom, usize),
    /// Asks for one answer.
    Cut(Atom),
    /// Adds the fact, or removes it if it is there.
    Toggle(Fact),
    AbolishSubgoals(Atom),
    Collect,
}

pub struct Program {
    pub seed: u64,
    pub predicates: Vec<(Kind, usize)>,
    pub mode: Mode,
    pub constants: Vec<&'static str>,
    pub facts: BTreeSet<Fact>,
    pub rules: Vec<Rule>,
    pub steps: Vec<Step>,
    is_incremental: bool,
    has_negation: bool,
}

/// Values stop here, or a cycle could raise them for ever.
pub const GREATEST: u8 = 15;

impl Program {
    pub fn new(seed: u64) -> Program {
        // Neighbouring seeds would start with related numbers.
        let random = &mut Rng::with_seed(seed).fork();
        let mut constants = vec!["0", "1", "a", "b", "f(a)", "[0,1]", "1.5", "18446744073709551616"];
        random.shuffle(&mut constants);
        constants.truncate(random.usize(2..=5));
        let mut predicates = vec![(Kind::Facts, 2), (Kind::Facts, random.usize(1..=2))];
        predicates.extend((0..random.usize(1..=4)).map(|_| (Kind::Tabled, [0, 1, 1, 2, 2][random.usize(..5)])));
        predicates.extend((0..random.usize(..5).saturating_sub(2)).map(|_| (Kind::Moded, random.usize(..=2))));
        let mode = [Mode::Min, Mode::Max, Mode::Lattice, Mode::Order][random.usize(..4)];
        let (facts, rules, steps) = Default::default();
        let (is_incremental, has_negation) = (random.bool(), random.bool());
        let mut program =
            Program { seed, predicates, mode, constants, facts, rules, steps, is_incremental, has_negation };
        program.facts = (0..random.usize(2..12)).map(|_| program.fact(random)).collect();
        for predicate in 2..program.predicates.len() {
            let rules = Vec::from_iter((0..random.usize(1..=3)).map(|_| program.rule(random, predicate)));
            program.rules.extend(rules);
        }
        program.steps = (0..random.usize(3..10)).map(|_| program.step(random)).collect();
        program.steps.push(Step::Ask(program.question(random)));
        program
    }

    fn constant(&self, random: &mut Rng) -> u8 {
        random.u8(..self.constants.len() as u8)
    }

    fn fact(&self, random: &mut Rng) -> Fact {
        let predicate = random.usize(..3) / 2;
        (predicate, (0..self.predicates[predicate].1).map(|_| self.constant(random)).collect())
    }

    /// An argument that is ground once the `bound` variables are.
    fn known(&self, random: &mut Rng, bound: u8) -> Argument {
        if bound == 0 || random.usize(..8) == 0 {
            Argument::Constant(self.constant(random))
        } else {
            Argument::Variable(random.u8(..bound))
        }
    }

    fn ground_atom(&self, random: &mut Rng, predicate: usize, bound: u8) -> Atom {
        Atom { predicate, arguments: (0..self.predicates[predicate].1).map(|_| self.known(random, bound)).collect() }
    }

    /// An atom that may bind further variables.
    fn open_atom(&self, random: &mut Rng, predicate: usize, bound: &mut u8) -> Atom {
        let argument = |_| match random.usize(..5) {
            0 | 1 if *bound > 0 => self.known(random, *bound),
            0 if random.bool() => self.known(random, 0),
            _ => Argument::Variable(std::mem::replace(bound, *bound + 1)),
        };
        Atom { predicate, arguments: (0..self.predicates[predicate].1).map(argument).collect() }
    }

    fn rule(&self, random: &mut Rng, own: usize) -> Rule {
        let (mut body, mut bound, is_moded) = (Vec::new(), 0, self.predicates[own].0 == Kind::Moded);
        for _ in 0..random.usize(1..=3) {
            let callee = [own, 0, random.usize(..self.predicates.len()), random.usize(..self.predicates.len())]
                [random.usize(..4)];
            body.push(match self.predicates[callee].0 {
                _ if bound > 1 && random.usize(..10) == 0 => {
                    Literal::Differs(self.known(random, bound), self.known(random, bound))
                }
                Kind::Moded if is_moded => Literal::Adds(self.open_atom(random, callee, &mut bound)),
                Kind::Moded => Literal::Reaches(self.open_atom(random, callee, &mut bound), random.u8(1..8)),
                Kind::Facts if random.usize(..8) == 0 => Literal::Fails(self.ground_atom(random, callee, bound)),
                // The best of values that are only undefined has no agreed meaning.
                Kind::Tabled if self.has_negation && is_moded => Literal::Holds(self.open_atom(random, 0, &mut bound)),
                Kind::Tabled if self.has_negation && random.usize(..30) == 0 => Literal::Undefined,
                Kind::Tabled if self.has_negation && random.bool() => {
                    Literal::Fails(self.ground_atom(random, callee, bound))
                }
                _ => Literal::Holds(self.open_atom(random, callee, &mut bound)),
            });
        }
        Rule { head: self.ground_atom(random, own, bound), weight: random.u8(..5), body }
    }

    fn question(&self, random: &mut Rng) -> Atom {
        let predicate = random.usize(2..self.predicates.len());
        self.open_atom(random, predicate, &mut 0)
    }

    fn step(&self, random: &mut Rng) -> Step {
        match random.usize(..16) {
            0..=3 => Step::Toggle(self.fact(random)),
            4..=6 => Step::Abort(self.question(random), random.usize(1..12)),
            7 => Step::Cut(self.question(random)),
            8 => Step::AbolishSubgoals(self.question(random)),
            9 if random.usize(..10) == 0 => Step::Collect,
            _ => Step::Ask(self.question(random)),
        }
    }

    fn argument_text(&self, argument: Argument) -> String {
        match argument {
            Argument::Constant(number) => self.constants[usize::from(number)].to_owned(),
            Argument::Variable(number) => format!("X{number}"),
        }
    }

    /// Programs share an engine, so the names have the seed in them.
    fn term(&self, predicate: usize, arguments: impl Iterator<Item = String>, value: &str) -> String {
        let arguments =
            Vec::from_iter(arguments.chain((self.predicates[predicate].0 == Kind::Moded).then(|| value.to_owned())));
        let name = format!("p{}_{predicate}", self.seed);
        if arguments.is_empty() { name } else { format!("{name}({})", arguments.join(",")) }
    }

    fn atom_text(&self, atom: &Atom, value: &str) -> String {
        self.term(atom.predicate, atom.arguments.iter().map(|&argument| self.argument_text(argument)), value)
    }

    pub fn fact_text(&self, (predicate, constants): &Fact, value: u8) -> String {
        self.term(
            *predicate,
            constants.iter().map(|&number| self.argument_text(Argument::Constant(number))),
            &value.to_string(),
        )
    }

    fn literal_text(&self, literal: &Literal, value: &str) -> String {
        match literal {
            Literal::Holds(atom) | Literal::Adds(atom) => self.atom_text(atom, value),
            Literal::Fails(atom) if self.predicates[atom.predicate].0 == Kind::Facts => {
                format!("\\+ {}", self.atom_text(atom, ""))
            }
            Literal::Fails(atom) => format!("tnot({})", self.atom_text(atom, "")),
            Literal::Differs(one, other) => format!("{} \\== {}", self.argument_text(*one), self.argument_text(*other)),
            Literal::Reaches(atom, goal) => {
                let test = match self.mode {
                    Mode::Min | Mode::Order => format!("{value} =< {goal}"),
                    Mode::Max => format!("{value} >= {goal}"),
                    Mode::Lattice => format!("{value} /\\ {goal} =:= {goal}"),
                };
                format!("{}, {test}", self.atom_text(atom, value))
            }
            Literal::Undefined => "undefined".to_owned(),
        }
    }

    /// Each goal may stand in something that does not change its meaning, but changes what has to wait for a table.
    fn rule_text(&self, random: &mut Rng, rule: &Rule) -> String {
        let (mut goals, mut value) = (Vec::new(), rule.weight.to_string());
        for (index, literal) in rule.body.iter().enumerate() {
            let goal = self.literal_text(literal, &format!("V{index}"));
            goals.push(match random.usize(..14) {
                0 => format!("through(({goal}))"),
                1 => format!("({goal} ; fail)"),
                2 => format!("catch(({goal}), never, true)"),
                3..=6 => format!("{goal}, spark"),
                7 => format!("spark, {goal}"),
                _ => goal,
            });
            if let Literal::Adds(_) = literal {
                value = format!("{value} {} V{index}", if self.mode == Mode::Lattice { "\\/" } else { "+" });
            }
        }
        goals.extend(
            (self.predicates[rule.head.predicate].0 == Kind::Moded).then(|| format!("V is min({value}, {GREATEST})")),
        );
        format!("{} :- {}.\n", self.atom_text(&rule.head, "V"), goals.join(", "))
    }

    /// The clauses, with `steps(Seed)` to take the steps.
    pub fn text(&self) -> String {
        let (mut text, random) = (String::new(), &mut Rng::with_seed(!self.seed).fork());
        let option = if self.is_incremental { " as incremental" } else { "" };
        let mode = ["min", "max", "lattice(union_of_bits/3)", "po(less/2)"][self.mode as usize];
        for (predicate, &(kind, arity)) in self.predicates.iter().enumerate() {
            text += &match kind {
                Kind::Facts => format!(":- dynamic p{}_{predicate}/{arity}{option}.\n", self.seed),
                _ => format!(":- table {}{option}.\n", self.term(predicate, (0..arity).map(|_| "_".to_owned()), mode)),
            };
        }
        text.extend(self.facts.iter().map(|fact| self.fact_text(fact, 0) + ".\n"));
        text.extend(self.rules.iter().map(|rule| self.rule_text(random, rule)));
        let forget = if self.is_incremental { "" } else { ", abolish_all_tables" };
        let goals = self.steps.iter().map(|step| match step {
            Step::Ask(atom) => format!("show({})", self.atom_text(atom, "_")),
            Step::Abort(atom, fuse) => format!("abort_after({fuse}, {})", self.atom_text(atom, "_")),
            Step::Cut(atom) => format!("\\+ \\+ ignore({})", self.atom_text(atom, "_")),
            Step::Toggle(fact) => format!("toggle({}){forget}", self.fact_text(fact, 0)),
            Step::AbolishSubgoals(atom) => format!("abolish_table_subgoals({})", self.atom_text(atom, "_")),
            Step::Collect => "garbage_collect".to_owned(),
        });
        text + &format!("steps({}) :- {}.\n", self.seed, Vec::from_iter(goals).join(",\n    "))
    }
}
