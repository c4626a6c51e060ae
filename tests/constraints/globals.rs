//! The global constraints, each as text and as a function that says what it means.

use dashu_int::IBig;

use crate::formulas::{Expression, Formula, RELATIONS};
use crate::model::{Audience, Generator, list};

/// Variables and integers.
struct Row(Vec<Expression>);

impl Row {
    fn text(&self) -> String {
        list(self.0.iter().map(|operand| &operand.text))
    }

    fn values(&self, assignment: &[IBig]) -> Vec<IBig> {
        self.0.iter().map(|operand| (operand.value)(assignment).unwrap()).collect()
    }
}

/// A constraint that is a test of the values of one row.
fn on_row(text: String, row: Row, test: impl Fn(&[IBig]) -> bool + 'static) -> Formula {
    Formula::new(text, move |assignment| test(&row.values(assignment)))
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(move |(place, one)| items[place + 1..].iter().map(move |other| (one, other)))
}

/// The place, from zero, that a value from one stands for.
fn place(value: &IBig, count: usize) -> Option<usize> {
    usize::try_from(value - 1).ok().filter(|&place| place < count)
}

impl Generator {
    fn row(&mut self, length: usize) -> Row {
        Row((0..length).map(|_| self.operand()).collect())
    }

    /// Mostly different variables, since a constraint that wants different values has no solution otherwise.
    fn varied_row(&mut self) -> Row {
        let (length, mut row) = (self.random.usize(1..=self.domains.len()).max(2), Vec::<Expression>::new());
        while row.len() < length {
            let operand = self.operand();
            if row.iter().all(|other| other.text != operand.text) || self.one_in(30) {
                row.push(operand);
            }
        }
        Row(row)
    }

    /// A size or an amount: a small integer, or sometimes a variable.
    fn amount(&mut self, least: i32) -> Expression {
        if self.one_in(4) { self.variable() } else { Expression::constant(self.random.i32(least..=3)) }
    }

    pub fn global(&mut self) -> Formula {
        match self.random.usize(..15) {
            0 | 1 => self.weighted_sum(),
            2 | 3 => {
                let (name, row) = (self.pick(&["all_different", "all_distinct"]), self.varied_row());
                on_row(format!("{name}({})", row.text()), row, |values| pairs(values).all(|(one, other)| one != other))
            }
            4 => {
                let length = self.random.usize(3..=6);
                let row = self.row(length);
                let text = format!(
                    "element({}, {}, {})",
                    row.0[0].text,
                    list(row.0[2..].iter().map(|item| &item.text)),
                    row.0[1].text
                );
                on_row(text, row, move |values| {
                    place(&values[0], length - 2).is_some_and(|place| values[2 + place] == values[1])
                })
            }
            5 => self.tuples_in(),
            6 => self.cardinality(),
            7 => self.circuit(),
            8 => self.cumulative(),
            9 => self.serialized(),
            10 => self.rectangles(),
            11 => {
                let (width, height) = (self.random.usize(1..=3), self.random.usize(2..=3));
                let row = self.row(width * height);
                let text = list(row.0.chunks(width).map(|part| list(part.iter().map(|operand| &operand.text))));
                on_row(format!("lex_chain({text})"), row, move |values| values.chunks(width).is_sorted())
            }
            12 => {
                let ((name, test), row) = (self.pick(&RELATIONS[..5]), self.varied_row());
                on_row(format!("chain({}, {name})", row.text()), row, move |values| {
                    values.is_sorted_by(|one, other| test(one.cmp(other)))
                })
            }
            13 => self.automaton(),
            _ => {
                let (row, (order, expected), name) =
                    (self.row(2), self.pick(&[("<", -1), ("=", 0), (">", 1)]), self.random.u32(..));
                let goals = [
                    format!("zcompare(O{name}, {}, {})", row.0[0].text, row.0[1].text),
                    format!("O{name} = ({order})"),
                ];
                let text =
                    if self.one_in(2) { goals.join(", ") } else { format!("{}, dif(O{name}, {order})", goals[0]) };
                let is_wanted = !text.contains("dif(");
                on_row(text, row, move |values| (values[0].cmp(&values[1]) as i32 == expected) == is_wanted)
            }
        }
    }

    fn weighted_sum(&mut self) -> Formula {
        let (length, (name, test), is_plain) = (self.random.usize(0..=5), self.pick(&RELATIONS), self.one_in(2));
        let weights: Vec<i32> = (0..length).map(|_| if is_plain { 1 } else { self.random.i32(-4..=5) }).collect();
        let (row, total) = (self.row(length), self.total_expression());
        let start = if is_plain { "sum(".to_owned() } else { format!("scalar_product({}, ", list(&weights)) };
        Formula::new(format!("{start}{}, {name}, {})", row.text(), total.text), move |assignment| {
            let sum: IBig = row.values(assignment).iter().zip(&weights).map(|(value, &weight)| value * weight).sum();
            test(sum.cmp(&(total.value)(assignment).unwrap()))
        })
    }

    pub fn tuples_in(&mut self) -> Formula {
        let (width, count) = (self.random.usize(1..=3), self.pick(&[1, 1, 1, 2]));
        let rows: Vec<Vec<IBig>> =
            (0..self.random.usize(1..=14)).map(|_| (0..width).map(|_| self.likely_value()).collect()).collect();
        let row = self.row(width * count);
        let tuples = list(row.0.chunks(width).map(|tuple| list(tuple.iter().map(|operand| &operand.text))));
        let text = format!("tuples_in({tuples}, {})", list(rows.iter().map(list)));
        on_row(text, row, move |values| values.chunks(width).all(|tuple| rows.iter().any(|row| row == tuple)))
    }

    fn cardinality(&mut self) -> Formula {
        let mut keys: Vec<IBig> = (0..self.random.usize(2..=6)).map(|_| self.likely_value()).collect();
        keys.sort();
        keys.dedup();
        self.random.shuffle(&mut keys);
        let (row, total) = (self.varied_row(), self.variable());
        let counts: Vec<Option<Expression>> = keys.iter().map(|_| (!self.one_in(2)).then(|| self.amount(0))).collect();
        let pair = |(key, count): (&IBig, &Option<Expression>)| {
            format!("({key})-{}", count.as_ref().map_or("_", |count| &count.text))
        };
        let costs: Vec<Vec<i32>> =
            row.0.iter().map(|_| keys.iter().map(|_| self.random.i32(-1..=2)).collect()).collect();
        let has_cost = self.one_in(5);
        let options = match has_cost {
            true => format!(", [cost({}, {})]", total.text, list(costs.iter().map(list))),
            false => self.pick(&["", "", ", [consistency(value)]"]).to_owned(),
        };
        let text = format!("global_cardinality({}, {}{options})", row.text(), list(keys.iter().zip(&counts).map(pair)));
        Formula::new(text, move |assignment| {
            let places: Option<Vec<usize>> =
                row.values(assignment).iter().map(|value| keys.iter().position(|key| key == value)).collect();
            places.is_some_and(|places| {
                let is_right = |(key, count): (usize, &Option<Expression>)| {
                    let found = places.iter().filter(|&&place| place == key).count();
                    count.as_ref().is_none_or(|count| (count.value)(assignment) == Some(found.into()))
                };
                let cost: i32 = places.iter().zip(&costs).map(|(&place, costs)| costs[place]).sum();
                counts.iter().enumerate().all(is_right) && (!has_cost || (total.value)(assignment) == Some(cost.into()))
            })
        })
    }

    fn circuit(&mut self) -> Formula {
        let row = self.varied_row();
        on_row(format!("circuit({})", row.text()), row, |values| {
            let tour = std::iter::successors(Some(0), |&at| place(&values[at], values.len()));
            tour.take(values.len() + 1).skip(1).position(|at| at == 0) == Some(values.len() - 1)
        })
    }

    fn cumulative(&mut self) -> Formula {
        // SWI-Prolog makes a variable for each task at each time.
        if self.audience == Audience::Peer
            && self.domains.iter().flatten().any(|value| !(IBig::from(-9)..IBig::from(9)).contains(value))
        {
            return self.serialized();
        }
        self.needs_bounds = true;
        let (starts, limit) = (self.varied_row(), self.random.i32(1..=4));
        let row = Row(starts.0.into_iter().flat_map(|start| [start, self.amount(1), self.amount(0)]).collect());
        let tasks = list(
            row.0.chunks(3).map(|task| format!("task({}, {}, _, {}, _)", task[0].text, task[1].text, task[2].text)),
        );
        let text =
            if limit == 1 { format!("cumulative({tasks})") } else { format!("cumulative({tasks}, [limit({limit})])") };
        on_row(text, row, move |values| {
            let load = |time: &IBig| -> IBig {
                values
                    .chunks(3)
                    .filter(|task| task[0] <= *time && *time < &task[0] + &task[1])
                    .map(|task| &task[2])
                    .sum()
            };
            values.chunks(3).all(|task| task[1] > IBig::ZERO && task[2] >= IBig::ZERO && load(&task[0]) <= limit.into())
        })
    }

    fn serialized(&mut self) -> Formula {
        let row = self.varied_row();
        let durations: Vec<i32> = row.0.iter().map(|_| self.random.i32(0..=3)).collect();
        on_row(format!("serialized({}, {})", row.text(), list(&durations)), row, move |starts| {
            let tasks =
                Vec::from_iter(starts.iter().zip(&durations).map(|(start, &duration)| (start, start + duration)));
            pairs(&tasks).all(|(one, other)| one.1 <= *other.0 || other.1 <= *one.0)
        })
    }

    fn rectangles(&mut self) -> Formula {
        let count = self.random.usize(2..=3);
        let row = Row((0..2 * count).flat_map(|_| [self.operand(), self.amount(1)]).collect());
        let rectangles = row
            .0
            .chunks(4)
            .map(|parts| format!("r({})", Vec::from_iter(parts.iter().map(|part| &part.text[..])).join(", ")));
        on_row(format!("disjoint2({})", list(rectangles)), row, |values| {
            // A side is its start and its length. A rectangle without area still must not start within another.
            let starts_within = |one: &[IBig], other: &[IBig]| other[0] <= one[0] && one[0] < &other[0] + &other[1];
            let is_before = |one: &[IBig], other: &[IBig]| &one[0] + &one[1] <= other[0];
            pairs(&Vec::from_iter(values.chunks(4))).all(|(one, other)| {
                [(0, 2), (2, 0)].into_iter().all(|(axis, across)| {
                    let meet =
                        starts_within(&one[axis..], &other[axis..]) || starts_within(&other[axis..], &one[axis..]);
                    !meet || is_before(&one[across..], &other[across..]) || is_before(&other[across..], &one[across..])
                })
            })
        })
    }

    /// It is deterministic, so that a word fixes its states and its counter.
    fn automaton(&mut self) -> Formula {
        let mut arcs: Vec<(usize, IBig, usize, i32)> = Vec::new();
        for _ in 0..self.random.usize(4..=16) {
            let (from, label) = (self.random.usize(..3), self.likely_value());
            if arcs.iter().all(|arc| (arc.0, &arc.1) != (from, &label)) {
                arcs.push((from, label, self.random.usize(..3), self.random.i32(-1..=2)));
            }
        }
        let (length, sink, has_counter, name) =
            (self.random.usize(1..=4), self.random.usize(..3), self.one_in(2), self.random.u32(..));
        let (row, total) = (self.row(length), self.variable());
        let arc = |(from, label, to, step): &(usize, IBig, usize, i32)| {
            let update = if has_counter && *step != 0 { format!(", [C{name} + ({step})]") } else { String::new() };
            format!("arc(s{from}, {label}, s{to}{update})")
        };
        let parts = format!("{}, [source(s0), sink(s0), sink(s{sink})], {}", row.text(), list(arcs.iter().map(arc)));
        let text = if has_counter {
            format!("automaton(_, _, {parts}, [C{name}], [0], [{}])", total.text)
        } else {
            format!("automaton({parts})")
        };
        Formula::new(text, move |assignment| {
            let step = |(state, count): (usize, i32), label: IBig| {
                arcs.iter().find(|arc| (arc.0, &arc.1) == (state, &label)).map(|arc| (arc.2, count + arc.3))
            };
            row.values(assignment).into_iter().try_fold((0, 0), step).is_some_and(|(state, count)| {
                [0, sink].contains(&state) && (!has_counter || (total.value)(assignment) == Some(count.into()))
            })
        })
    }
}
