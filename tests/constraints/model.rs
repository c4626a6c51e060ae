//! A model: variables with small sets of values, constraints on them, and the assignments that satisfy those.

use dashu_int::IBig;
use fastrand::Rng;

use crate::formulas::{Expression, Formula};

#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    /// All its solutions are compared with those of trying all values.
    Oracle,
    /// Its first solution is compared with SWI-Prolog's.
    Peer,
}

/// A value for each variable.
pub type Assignment = Vec<IBig>;

pub struct Generator {
    pub random: Rng,
    pub audience: Audience,
    pub domains: Vec<Vec<IBig>>,
    /// The values lie around this, so that relations between huge ones can hold.
    pub centre: IBig,
    /// Some constraint needs its variables bounded when it is posted.
    pub needs_bounds: bool,
    /// The variables that serve as truth values. It is an error if one has become another integer by then.
    pub truths: Vec<usize>,
}

pub struct Model {
    pub seed: u64,
    size: usize,
    goals: Vec<String>,
    options: Vec<String>,
    /// In ascending order.
    solutions: Vec<Assignment>,
    /// What the solutions are sorted by before all else.
    cost: Option<Expression>,
    /// It has huge values, and variables that are bounded only after their constraints.
    pub may_creep: bool,
}

pub fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(","))
}

impl Generator {
    pub fn one_in(&mut self, count: usize) -> bool {
        self.random.usize(..count) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    pub fn is_huge(&self) -> bool {
        self.centre != IBig::ZERO
    }

    /// A value that some variable can have, or a small one.
    pub fn likely_value(&mut self) -> IBig {
        let domain = self.random.usize(..self.domains.len());
        if self.one_in(4) { self.random.i32(-3..7).into() } else { self.pick(&self.domains[domain].clone()) }
    }

    /// The three spreads give the three ways in which a domain stores its holes.
    fn values(&mut self, spread: i32) -> Vec<IBig> {
        let centre = match self.random.usize(..8) {
            0 => -&self.centre,
            1 | 2 => IBig::ZERO,
            _ => self.centre.clone(),
        };
        let (count, start) = (self.random.i32(1..=5).max(self.random.i32(1..=5)), self.random.i32(-3..=2));
        let mut offsets: Vec<i32> = match self.random.usize(..6) {
            0 => return vec![IBig::ZERO, IBig::ONE],
            1 | 2 => (start..start + count).collect(),
            3 => (1..=count).collect(),
            _ => (0..count).map(|_| self.random.i32(-spread / 2..=spread)).collect(),
        };
        offsets.sort_unstable();
        offsets.dedup();
        offsets.into_iter().map(|offset| &centre + offset).collect()
    }

    /// A goal that gives a variable its values.
    fn bounding(&mut self, variable: usize) -> String {
        let values = self.domains[variable].clone();
        let ranges = values
            .chunk_by(|one, other| one + 1 == *other)
            .map(|run| format!("({})..({})", run[0], run[run.len() - 1]));
        let domain = Vec::from_iter(ranges).join(" \\/ ");
        match self.random.usize(..12) {
            // With one value it is an integer from here on, which is the case that is compiled in line.
            0..=3 if values.len() == 1 => format!("X{variable} = {}", values[0]),
            0 => format!("[X{variable}] ins {domain}"),
            1 => format!("Y{variable} in {domain}, X{variable} = Y{variable}"),
            _ => format!("X{variable} in {domain}"),
        }
    }

    fn constraint(&mut self) -> Formula {
        match self.random.usize(..20) {
            0 => {
                let [one, other] = [0; 2].map(|_| self.random.usize(..self.domains.len()));
                Formula::new(format!("X{one} = X{other}"), move |values| values[one] == values[other])
            }
            1..=7 => self.comparison(false),
            8..=11 => self.connection(2),
            _ => self.global(),
        }
    }

    fn options(&mut self) -> (Vec<String>, Option<Expression>) {
        let groups: [&[&str]; 3] =
            [&["leftmost", "ff", "ffc", "min", "max"], &["up", "down"], &["step", "enum", "bisect"]];
        let mut options = Vec::from_iter(
            groups
                .into_iter()
                .filter_map(|group| if self.one_in(4) { None } else { Some(self.pick(group).to_owned()) }),
        );
        let cost = self.one_in(6).then(|| {
            let (expression, is_maximised) = (self.total_expression(), self.one_in(2));
            options.push(format!("{}({})", if is_maximised { "max" } else { "min" }, expression.text));
            if is_maximised { expression.negated() } else { expression }
        });
        (options, cost)
    }
}

impl Model {
    pub fn new(seed: u64, audience: Audience) -> Model {
        let mut random = Rng::with_seed(seed);
        let two = |exponent| IBig::from(2).pow(exponent);
        let centres = [two(29), two(31), two(60), two(63), two(64), IBig::from(10).pow(30)];
        let centre = if random.usize(..5) == 0 { centres[random.usize(..centres.len())].clone() } else { IBig::ZERO };
        let mut generator =
            Generator { random, audience, domains: Vec::new(), centre, needs_bounds: false, truths: Vec::new() };
        let (size, spread) = (generator.random.usize(2..=5), generator.pick(&[6, 6, 6, 6, 150, 5000]));
        generator.domains = (0..size).map(|_| generator.values(spread)).collect();
        let extend = |rows: Vec<Assignment>, domain: &Vec<IBig>| {
            rows.iter()
                .flat_map(|row| domain.iter().map(|value| [&row[..], std::slice::from_ref(value)].concat()))
                .collect()
        };
        let mut solutions: Vec<Assignment> = generator.domains.iter().fold(vec![Vec::new()], extend);

        // Most random constraints have no solution or exclude none, and so would show little.
        let (mut goals, wanted) = (Vec::new(), generator.random.usize(1..=5));
        for _ in 0..40 {
            let constraint = generator.constraint();
            let left: Vec<Assignment> = solutions.iter().filter(|values| (constraint.holds)(values)).cloned().collect();
            let odds = if left.is_empty() {
                25
            } else if left.len() == solutions.len() {
                6
            } else {
                1
            };
            if generator.one_in(odds) {
                goals.push(constraint.text);
                solutions = left;
            }
            if goals.len() == wanted {
                break;
            }
        }
        let is_late = !generator.needs_bounds && generator.one_in(3);
        let (late, early): (Vec<usize>, Vec<usize>) =
            (0..size).partition(|variable| is_late && !generator.truths.contains(variable));
        for variable in late {
            goals.insert(generator.random.usize(..=goals.len()), generator.bounding(variable));
        }
        goals.splice(..0, early.into_iter().map(|variable| generator.bounding(variable)));
        let (options, cost) = generator.options();
        Model { seed, size, goals, options, solutions, cost, may_creep: is_late && (generator.is_huge() || spread > 6) }
    }

    pub fn clause(&self) -> String {
        let variables = list((0..self.size).map(|variable| format!("X{variable}")));
        format!("model({}, {variables}, {}) :-\n    {}.\n", self.seed, list(&self.options), self.goals.join(",\n    "))
    }

    pub fn has_solutions(&self) -> bool {
        !self.solutions.is_empty()
    }

    fn has_option(&self, name: &str) -> bool {
        self.options.iter().any(|option| option == name)
    }

    pub fn is_leftmost(&self) -> bool {
        !["ff", "ffc", "min", "max"].iter().any(|name| self.has_option(name))
    }

    /// Whether `text` is a solution, or `none` where there is none.
    pub fn may_begin_with(&self, text: &str) -> bool {
        if self.has_solutions() { self.solutions.iter().any(|solution| list(solution) == text) } else { text == "none" }
    }

    /// Checks the written list of all solutions, and otherwise gives one that would have been right.
    pub fn check(&self, found: &str) -> Result<(), String> {
        let cost = |values: &Assignment| self.cost.as_ref().map(|cost| (cost.value)(values));
        let mut expected = self.solutions.clone();
        if self.has_option("down") {
            expected.reverse();
        }
        expected.sort_by_cached_key(cost);
        let row = |text: &str| text.split(',').map(|number| number.parse().ok()).collect::<Option<Assignment>>();
        let rows = found
            .strip_prefix("[[")
            .and_then(|rest| rest.strip_suffix("]]"))
            .map(|rows| rows.split("],[").map(row).collect());
        let is_right = rows.unwrap_or((found == "[]").then(Vec::new)).is_some_and(|mut rows: Vec<Assignment>| {
            let is_in_order = if self.is_leftmost() { rows == expected } else { rows.is_sorted_by_key(cost) };
            rows.sort();
            is_in_order && rows == self.solutions
        });
        if is_right { Ok(()) } else { Err(list(expected.iter().map(list))) }
    }
}
