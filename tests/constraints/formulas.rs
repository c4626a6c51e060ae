//! Expressions, comparisons and connectives, each as text and as a function that says what it means.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest, UnsignedAbs};

use crate::model::{Audience, Generator};

type Meaning<T> = Box<dyn Fn(&[IBig]) -> T>;

/// It has no value where it divides by zero, or where a power is no integer.
pub struct Expression {
    pub text: String,
    pub value: Meaning<Option<IBig>>,
}

pub struct Formula {
    pub text: String,
    pub holds: Meaning<bool>,
}

impl Formula {
    pub fn new(text: String, holds: impl Fn(&[IBig]) -> bool + 'static) -> Formula {
        Formula { text, holds: Box::new(holds) }
    }
}

impl Expression {
    pub fn constant(value: impl Into<IBig>) -> Expression {
        let value: IBig = value.into();
        Expression { text: format!("({value})"), value: Box::new(move |_| Some(value.clone())) }
    }

    pub fn negated(self) -> Expression {
        self.unary("-", |x| -x)
    }

    fn unary(self, name: &str, function: fn(IBig) -> IBig) -> Expression {
        Expression {
            text: format!("{name}({})", self.text),
            value: Box::new(move |values| (self.value)(values).map(function)),
        }
    }

    fn binary(self, name: &'static str, other: Expression) -> Expression {
        let text = format!("{name}({}, {})", self.text, other.text);
        Expression { text, value: Box::new(move |values| apply(name, (self.value)(values)?, (other.value)(values)?)) }
    }
}

fn apply(name: &str, x: IBig, y: IBig) -> Option<IBig> {
    let divisor = Some(&y).filter(|&y| *y != IBig::ZERO);
    let modulo = || divisor.map(|y| (&x % y + y) % y);
    let count = || usize::try_from((&y).unsigned_abs()).unwrap();
    Some(match name {
        "+" => x + y,
        "-" => x - y,
        "*" => x * y,
        "//" => &x / divisor?,
        "rem" => &x % divisor?,
        "mod" => modulo()?,
        "div" => (&x - modulo()?) / &y,
        "min" => x.min(y),
        "max" => x.max(y),
        "/\\" => x & y,
        "\\/" => x | y,
        "xor" => x ^ y,
        "^" => (y >= IBig::ZERO || (&x).abs() == IBig::ONE).then(|| x.pow(count()))?,
        _ if (name == "<<") == (y >= IBig::ZERO) => &x << count(),
        _ => &x >> count(),
    })
}

/// A name, and the orders of its operands that it holds for.
type Relation = (&'static str, fn(Ordering) -> bool);

pub const RELATIONS: [Relation; 6] = [
    ("#=", Ordering::is_eq),
    ("#<", Ordering::is_lt),
    ("#>", Ordering::is_gt),
    ("#=<", Ordering::is_le),
    ("#>=", Ordering::is_ge),
    ("#\\=", Ordering::is_ne),
];

impl Generator {
    pub fn variable(&mut self) -> Expression {
        let number = self.random.usize(..self.domains.len());
        Expression { text: format!("X{number}"), value: Box::new(move |values| Some(values[number].clone())) }
    }

    /// A variable or an integer.
    pub fn operand(&mut self) -> Expression {
        if self.one_in(5) { Expression::constant(self.likely_value()) } else { self.variable() }
    }

    /// An expression that has a value for all values.
    pub fn total_expression(&mut self) -> Expression {
        let name = self.pick(&["+", "-", "*", "max"]);
        if self.one_in(2) { self.variable() } else { self.variable().binary(name, self.operand()) }
    }

    /// An exponent or a shift, from `least` to 3.
    fn small_expression(&mut self, least: i32) -> Expression {
        let small = |values: &Vec<IBig>| values.iter().all(|value| (IBig::from(least)..IBig::from(7)).contains(value));
        let variable = self.variable();
        match self.random.usize(..3) {
            0 if small(&self.domains[variable.text[1..].parse::<usize>().unwrap()]) => {
                // A power of variables without bounds can be too large to compute.
                self.needs_bounds = true;
                variable
            }
            1 => variable.binary("max", Expression::constant(least)).binary("min", Expression::constant(3)),
            _ => Expression::constant(self.random.i32(least..=3)),
        }
    }

    fn expression(&mut self, depth: usize, is_reified: bool) -> Expression {
        if depth == 0 || self.one_in(4) {
            return self.operand();
        }
        let left = self.expression(depth - 1, is_reified);
        match self.random.usize(..24) {
            0..=7 => left.binary(self.pick(&["+", "-"]), self.expression(depth - 1, is_reified)),
            8..=10 => Expression::constant(self.random.i32(-4..=5)).binary("*", left),
            11..=17 => {
                let name =
                    self.pick(&["*", "*", "*", "//", "div", "mod", "mod", "rem", "min", "max", "/\\", "\\/", "xor"]);
                left.binary(
                    name,
                    if self.one_in(3) {
                        Expression::constant(self.random.i32(-4..=5))
                    } else {
                        self.expression(depth - 1, is_reified)
                    },
                )
            }
            18 | 19 => left.unary("abs", Abs::abs),
            20 => {
                if self.one_in(2) {
                    left.negated()
                } else {
                    left.unary("\\", |x| !x)
                }
            }
            // A power that is no integer fails even under reification. SWI-Prolog takes 0 ^ -1 for 0.
            21 => left
                .binary("^", self.small_expression(if is_reified || self.audience == Audience::Peer { 0 } else { -2 })),
            22 => left.binary(self.pick(&["<<", ">>"]), self.small_expression(-2)),
            _ => {
                let positive = left.unary("abs", Abs::abs).binary("+", Expression::constant(1));
                match self.random.usize(..3) {
                    0 => positive.unary("msb", |x| (x.bit_len() - 1).into()),
                    1 => positive.unary("lsb", |x| x.trailing_zeros().unwrap().into()),
                    _ => positive.unary("popcount", |x| x.unsigned_abs().count_ones().into()),
                }
            }
        }
    }

    pub fn comparison(&mut self, is_reified: bool) -> Formula {
        let (name, test) = if self.one_in(3) { RELATIONS[0] } else { self.pick(&RELATIONS) };
        let depths = [self.random.usize(..=2), self.random.usize(..=1)];
        let [left, right] = depths.map(|depth| self.expression(depth, is_reified));
        Formula::new(format!("{} {name} {}", left.text, right.text), move |values| {
            (left.value)(values).zip((right.value)(values)).is_some_and(|(left, right)| test(left.cmp(&right)))
        })
    }

    fn reifiable(&mut self, depth: usize) -> Formula {
        let truths =
            Vec::from_iter((0..self.domains.len()).filter(|&number| self.domains[number] == [IBig::ZERO, IBig::ONE]));
        match self.random.usize(..12) {
            0..=2 if depth > 0 => self.connection(depth),
            3..=5 if !truths.is_empty() => {
                let number = self.pick(&truths);
                self.truths.push(number);
                Formula::new(format!("X{number}"), move |values| values[number] == IBig::ONE)
            }
            6 => {
                let (variable, low, single) = (self.variable(), self.likely_value(), self.likely_value());
                let high = &low + self.random.i32(0..3);
                Formula::new(format!("{} in ({low})..({high}) \\/ ({single})", variable.text), move |values| {
                    (variable.value)(values).is_some_and(|value| value == single || low <= value && value <= high)
                })
            }
            7 if self.one_in(2) => self.tuples_in(),
            8 if self.one_in(4) => {
                let truth = self.one_in(2);
                Formula::new(u8::from(truth).to_string(), move |_| truth)
            }
            _ => self.comparison(true),
        }
    }

    pub fn connection(&mut self, depth: usize) -> Formula {
        // Bit 2P + Q of the table is the result.
        let (name, table) = self.pick(&[
            ("#/\\", 8),
            ("#\\/", 14),
            ("#\\/", 14),
            ("#\\", 6),
            ("#<==>", 9),
            ("#<==>", 9),
            ("#==>", 11),
            ("#<==", 13),
        ]);
        let p = self.reifiable(depth - 1);
        if self.one_in(8) {
            return Formula::new(format!("#\\ ({})", p.text), move |values| !(p.holds)(values));
        }
        let q = self.reifiable(depth - 1);
        Formula::new(format!("({}) {name} ({})", p.text, q.text), move |values| {
            table >> (2 * u8::from((p.holds)(values)) + u8::from((q.holds)(values))) & 1 == 1
        })
    }
}
