//! The solver alone, in a space of plain domains. Whole models, in the heap, are the subject of `tests/constraints/`.

use std::cell::RefCell;

use dashu_int::IBig;
use fastrand::Rng;

use super::graph::Graph;
use super::linear::{Linear, Relation};
use super::{Domain, Int, Kind, Narrowed, Operand, Overflow, Space, Stop, Window, propagate, require};

#[derive(Clone, Copy, Debug)]
struct Variable(&'static RefCell<Domain>);

impl PartialEq for Variable {
    fn eq(&self, other: &Variable) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Variable {}

impl std::hash::Hash for Variable {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl Operand for Variable {
    fn bounds(self) -> (Int, Int) {
        self.domain().bounds().unwrap()
    }

    fn contains(self, value: Int) -> bool {
        self.0.borrow().ranges().iter().any(|&(low, high)| low <= value && value <= high)
    }

    fn domain(self) -> Domain {
        self.0.borrow().clone()
    }

    fn size(self) -> Int {
        self.domain().size()
    }

    fn window(self) -> Option<Window> {
        Window::of(&self.domain())
    }
}

/// It runs all propagators again and again, until none changes anything.
#[derive(Default)]
struct Plain {
    propagators: Vec<(Kind, Vec<Variable>)>,
    equations: Vec<[Variable; 2]>,
    has_changed: bool,
}

impl Space for Plain {
    type Operand = Variable;

    fn constant(&mut self, value: Int) -> Variable {
        variable(Domain::interval(value, value))
    }

    fn confine(&mut self, operand: Variable, low: Int, high: Int) -> Narrowed {
        self.restrict(operand, &Domain::interval(low, high))
    }

    fn remove(&mut self, operand: Variable, value: Int) -> Narrowed {
        self.restrict(operand, &operand.domain().without(value))
    }

    fn restrict(&mut self, operand: Variable, domain: &Domain) -> Narrowed {
        let new = operand.domain().intersection(domain);
        require(new.bounds().is_some())?;
        self.has_changed |= operand.0.replace(new.clone()) != new;
        Ok(())
    }

    fn narrow_window(&mut self, operand: Variable, _: Window, new: Window) -> Narrowed {
        self.restrict(
            operand,
            &(0..64).filter(|bit| new.bits >> bit & 1 == 1).map(|bit| Int::from(new.base + bit)).collect(),
        )
    }

    fn equate(&mut self, one: Variable, other: Variable) {
        self.has_changed |= !self.equations.contains(&[one, other]);
        self.equations.push([one, other]);
    }

    fn post(&mut self, kind: Kind, operands: &[Variable]) {
        self.propagators.push((kind, operands.to_vec()));
        self.has_changed = true;
    }

    fn memory(&self) -> &[Variable] {
        &[]
    }

    fn remember(&mut self, _: &[Variable]) {}
}

impl Plain {
    fn settle(&mut self) -> Narrowed {
        while std::mem::take(&mut self.has_changed) {
            for [one, other] in self.equations.clone() {
                self.restrict(one, &other.domain()).and_then(|()| self.restrict(other, &one.domain()))?;
            }
            for (kind, operands) in std::mem::take(&mut self.propagators) {
                if propagate(self, kind, &operands)? != super::Status::Entailed {
                    self.propagators.push((kind, operands));
                }
            }
        }
        Ok(())
    }
}

fn variable(domain: Domain) -> Variable {
    Variable(Box::leak(Box::new(RefCell::new(domain))))
}

fn domain(values: impl IntoIterator<Item = i64>) -> Domain {
    values.into_iter().map(Int::from).collect()
}

fn values(domain: &Domain) -> Vec<i64> {
    domain.values().map(Int::small_value).collect()
}

fn narrowed(kind: Kind, domains: &[Domain]) -> Result<Vec<Domain>, Stop> {
    let (mut space, operands) = (Plain::default(), Vec::from_iter(domains.iter().cloned().map(variable)));
    space.post(kind, &operands);
    space.settle().map(|()| operands.into_iter().map(Variable::domain).collect())
}

fn random_domain(random: &mut Rng) -> Domain {
    domain((0..random.usize(1..=5)).map(|_| random.i64(-4..=6)))
}

/// For each place, the values that it has in some row of values that `holds` for.
fn supported(domains: &[Domain], holds: impl Fn(&[i64]) -> bool) -> Vec<Domain> {
    let extend = |rows: Vec<Vec<i64>>, domain: &Domain| {
        rows.iter().flat_map(|row| values(domain).into_iter().map(move |value| [&row[..], &[value]].concat())).collect()
    };
    let rows: Vec<Vec<i64>> =
        domains.iter().fold(vec![Vec::new()], extend).into_iter().filter(|row| holds(row)).collect();
    (0..domains.len()).map(|place| domain(rows.iter().map(|row| row[place]))).collect()
}

#[test]
fn integers_compute_as_big_ones_do_across_every_boundary() {
    let edges = [0, 1, 28, 29, 30, 59, 60, 61, 62, 63, 64, 100].map(|bits| IBig::ONE << bits);
    let near = |edge: &IBig| [edge - 1, edge.clone(), edge + 1, 1 - edge, -edge, -1 - edge];
    let all: Vec<IBig> = edges.iter().flat_map(near).collect();
    for (x, y) in all.iter().flat_map(|x| all.iter().map(move |y| (x, y))) {
        let (a, b) = (Int::from(x.clone()), Int::from(y.clone()));
        assert_eq!([a + b, a - b, a * b, -a], [x + y, x - y, x * y, -x].map(Int::from), "{x} and {y}");
        assert_eq!((a.cmp(&b), a < b, a <= b, a == b), (x.cmp(y), x < y, x <= y, x == y), "{x} and {y}");
        if b != Int::ZERO {
            assert_eq!((a.quotient(b), a.modulo(b)), ((x / y).into(), ((x % y + y) % y).into()), "{x} and {y}");
        }
        assert!(Int::INF < a && a < Int::SUP && Int::SUP + a == Int::SUP && a - Int::SUP == Int::INF);
        assert_eq!(Int::release(), Ok(()));
    }
}

#[test]
fn a_result_that_is_too_large_is_reported_once() {
    assert_eq!(Int::TWO.pow(Int::small(1 << 40)), Int::SUP);
    assert_eq!([Int::release(), Int::release()], [Err(Overflow), Ok(())]);
}

#[test]
fn domains_behave_as_sets() {
    let mut random = Rng::with_seed(1);
    for _ in 0..2000 {
        let (one, other, value) = (random_domain(&mut random), random_domain(&mut random), random.i64(-4..=6));
        let kept = |keep: &dyn Fn(i64) -> bool| domain(values(&one).into_iter().filter(|&value| keep(value)));
        assert_eq!(one.intersection(&other), kept(&|value| values(&other).contains(&value)));
        assert_eq!(one.intersection(&other.complement()), kept(&|value| !values(&other).contains(&value)));
        assert_eq!(one.without(value.into()), kept(&|other| other != value));
        assert_eq!(one.negated().shifted(value.into()), domain(values(&one).into_iter().map(|other| value - other)));
        assert_eq!(one.size(), Int::count(values(&one).len()));
    }
}

#[test]
fn components_are_the_sets_of_nodes_that_reach_each_other() {
    let mut random = Rng::with_seed(2);
    for count in (1..9).cycle().take(2000) {
        let mut reaches: Vec<Vec<bool>> =
            (0..count).map(|_| (0..count).map(|_| random.usize(..5) == 0).collect()).collect();
        let mut graph = Graph::default();
        reaches.iter().for_each(|row| graph.add_node((0..count).filter(|&node| row[node])));
        for (via, from, to) in (0..count * count * count).map(|n| (n / count / count, n / count % count, n % count)) {
            reaches[from][to] |= reaches[from][via] && reaches[via][to];
        }
        let components = graph.components();
        for (one, other) in (0..count * count).map(|n| (n / count, n % count)) {
            assert_eq!(
                components[one] == components[other],
                one == other || reaches[one][other] && reaches[other][one]
            );
        }
    }
}

#[test]
fn a_function_keeps_every_solution_and_refuses_fixed_operands_that_are_none() {
    type Function = fn(i64, i64) -> Option<i64>;
    let functions: [(Kind, Function); 8] = [
        (Kind::Product, i64::checked_mul),
        (Kind::Quotient, i64::checked_div),
        (Kind::FloorQuotient, |x, y| (y != 0).then(|| (x as f64 / y as f64).floor() as i64)),
        (Kind::Remainder, i64::checked_rem),
        (Kind::Modulo, |x, y| Some((x.checked_rem(y)? + y) % y)),
        (Kind::Power, |x, y| (y >= 0 || x.abs() == 1).then(|| x.pow(y.unsigned_abs() as u32))),
        (Kind::Minimum, |x, y| Some(x.min(y))),
        (Kind::Maximum, |x, y| Some(x.max(y))),
    ];
    let mut random = Rng::with_seed(3);
    for (kind, function) in functions.into_iter().cycle().take(16_000) {
        let domains = [0; 3].map(|_| random_domain(&mut random));
        let needed = supported(&domains, |row| function(row[1], row[2]) == Some(row[0]));
        // Half of the time an operand is unbounded on one side, and must keep those values all the more.
        let mut wider = domains.clone();
        if let Some(domain) = wider.get_mut(random.usize(..6)) {
            let tail = if random.bool() { (Int::INF, Int::small(-5)) } else { (Int::small(7), Int::SUP) };
            *domain = domain.ranges().iter().copied().chain([tail]).collect();
        }
        let left = narrowed(kind, &wider).unwrap_or(vec![Domain::default(); 3]);
        assert!(
            needed.iter().zip(&left).all(|(needed, left)| needed.intersection(left) == *needed),
            "{kind:?} {wider:?}: {left:?}"
        );
        if left.iter().all(|domain| domain.size() == Int::ONE) {
            let [z, x, y] = [0, 1, 2].map(|place| values(&left[place])[0]);
            assert_eq!(function(x, y), Some(z), "{kind:?} {wider:?}");
        }
    }
}

#[test]
fn all_distinct_leaves_just_the_values_that_are_in_a_solution() {
    let mut random = Rng::with_seed(4);
    for count in (2..=5).cycle().take(3000) {
        let domains: Vec<Domain> =
            (0..count).map(|_| domain((0..random.usize(1..=4)).map(|_| random.i64(0..=5)))).collect();
        let (mut space, operands) = (Plain::default(), Vec::from_iter(domains.iter().cloned().map(variable)));
        [Kind::AllDifferent, Kind::AllDistinct].into_iter().for_each(|kind| space.post(kind, &operands));
        let left =
            space.settle().map_or(vec![Domain::default(); count], |()| operands.iter().map(|it| it.domain()).collect());
        assert_eq!(
            left,
            supported(&domains, |row| domain(row.iter().copied()).size() == Int::count(count)),
            "{domains:?}"
        );
    }
}

#[test]
fn an_equation_narrows_bounds_and_with_two_variables_left_passes_holes_on() {
    let (mut space, everything) = (Plain::default(), Domain::interval(Int::INF, Int::SUP));
    let [x, y, z] = [domain([1, 2, 6, 7]), domain([10, 20]), everything].map(variable);
    let terms = [(Int::ONE, x), (Int::ONE, y), (Int::MINUS_ONE, z)].into_iter().collect();
    Linear { terms, relation: Relation::Equal, constant: Int::ZERO }
        .post(&mut space)
        .and_then(|()| space.settle())
        .unwrap();
    assert_eq!(z.domain(), domain(11..=27));
    space.fix(y, Int::small(10)).and_then(|()| space.settle()).unwrap();
    assert_eq!(z.domain(), domain([11, 12, 16, 17]));
}
