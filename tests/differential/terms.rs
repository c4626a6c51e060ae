//! Random terms and expressions. They come from small sets, so that they often match each other.

use crate::modern::STRINGS;
use crate::program::{FUNCTIONS, Generator, Language, compound};

/// The edges of an instruction's operand, of the classic dialect's integers, of a cell and of a machine word.
const EDGES_32: &[&str] = &["2147483647", "-2147483647", "2147483646", "1073741824", "65536", "46341", "31", "32"];
const EDGES_64: &[&str] = &[
    "2147483648",
    "-2147483648",
    "4294967296",
    "1152921504606846975",
    "1152921504606846976",
    "-1152921504606846976",
    "-1152921504606846977",
    "9223372036854775807",
    "9223372036854775808",
    "-9223372036854775808",
    "18446744073709551616",
];
const REALS: &[&str] =
    &["1.0", "1.0", "2.0", "0.0", "-0.0", "2.5", "-0.5", "0.1", "1.0e308", "1.0e-308", "9007199254740992.0"];

impl Generator {
    pub fn new_number(&mut self) -> String {
        let name = self.new_variable();
        self.scope.numbers.push(name.clone());
        name
    }

    pub fn new_term(&mut self) -> String {
        let name = self.new_variable();
        self.scope.terms.push(name.clone());
        name
    }

    /// A variable that has occurred already, if there is one.
    pub fn variable(&mut self) -> String {
        let Some(index) = self.random.choice(0..self.scope.terms.len() + self.scope.numbers.len()) else {
            return self.new_term();
        };
        self.scope.terms.iter().chain(&self.scope.numbers).nth(index).unwrap().clone()
    }

    pub fn number(&mut self) -> String {
        match self.random.usize(..16) {
            0 => self.pick(EDGES_32),
            // SWI-Prolog rounds an integer before it compares it with a real.
            1 | 2 if self.language == Language::Swi && self.favours_reals => self.pick(REALS),
            1 | 2 if self.language != Language::Classic => self.pick(EDGES_64),
            1 => self.pick(EDGES_32),
            3 if !self.is_common() => self.pick(REALS),
            4..=8 if self.favours_reals => self.pick(REALS),
            _ => self.pick(&["0", "1", "1", "2", "2", "3", "-1"]),
        }
        .to_owned()
    }

    /// A number, or a variable that most likely holds one.
    pub fn operand(&mut self) -> String {
        if self.scope.numbers.is_empty() || self.one_in(4) {
            return self.number();
        }
        self.scope.numbers[self.random.usize(..self.scope.numbers.len())].clone()
    }

    pub fn term(&mut self, depth: usize) -> String {
        match self.random.usize(..if depth == 0 { 7 } else { 12 }) {
            0..=2 => self.variable(),
            3 => self.new_term(),
            4 => self.number(),
            5 | 6 => self.atom(),
            _ => self.structure(|generator| generator.term(depth - 1)),
        }
    }

    /// A term for a head: it has more new variables.
    pub fn pattern(&mut self, depth: usize) -> String {
        match self.random.usize(..if depth == 0 { 8 } else { 14 }) {
            0..=3 => self.new_term(),
            4 => self.variable(),
            5 => self.number(),
            6 | 7 => self.atom(),
            _ => self.structure(|generator| generator.pattern(depth - 1)),
        }
    }

    /// A term in which no variable occurs twice, so that no unification with it can make a cycle.
    pub fn pattern_without_sharing(&mut self) -> String {
        let part = |this: &mut Self| if this.one_in(3) { this.atom() } else { "_".to_owned() };
        if self.one_in(3) { self.structure(part) } else { part(self) }
    }

    fn atom(&mut self) -> String {
        if self.language.is_modern() && self.one_in(2) {
            return self.pick(STRINGS).to_owned();
        }
        self.pick(&["a", "a", "b", "[]"]).to_owned()
    }

    pub fn structure(&mut self, mut part: impl FnMut(&mut Self) -> String) -> String {
        if self.one_in(400) {
            // More variables than a skeleton has bits for, and at times more than there are registers.
            let width = if self.language == Language::Classic || !self.one_in(4) { 66 } else { 260 };
            return format!("wide({}{})", "_, ".repeat(width), part(self));
        }
        let (name, arity) = self.pick(&[("f", 1), ("f", 1), ("g", 2), ("g", 2), (".", 2), (".", 2), (".", 2), ("", 0)]);
        let (name, arity) = if arity > 0 { (name, arity) } else { ("h", self.pick(&[3, 4, 5, 5])) };
        let parts: Vec<String> = (0..arity).map(|_| part(self)).collect();
        if name == "." { format!("[{}|{}]", parts[0], parts[1]) } else { compound(name, &parts) }
    }

    /// With `extended`, it is for `:=` or a comparison, and may read global variables and call functions.
    pub fn expression(&mut self, depth: usize, extended: bool) -> String {
        if self.one_in(2 * self.recklessness) {
            // SWI-Prolog evaluates a list of one element, which a variable might hold.
            return if self.is_neutral() || self.one_in(3) { "a".to_owned() } else { self.variable() };
        }
        if extended && self.has_functions && self.one_in(3) {
            let (name, arity) = self.pick(FUNCTIONS);
            return compound(name, &(0..arity).map(|_| self.expression(0, true)).collect::<Vec<_>>());
        }
        if extended && !self.is_common() && self.one_in(5) {
            return match self.random.usize(..7) {
                0 => format!("twice({})", self.operand()),
                1 => format!("cell({})", self.pick(&["0", "0", "1"])),
                2 => "either".to_owned(),
                _ => self.pick(&["count", "total"]).to_owned(),
            };
        }
        if depth == 0 || self.one_in(3) {
            return self.operand();
        }
        let left = self.expression(depth - 1, extended);
        if self.favours_reals && self.one_in(3) {
            return match self.random.usize(..4) {
                0 => format!("({left} / {})", self.operand()),
                // To SWI-Prolog, some powers of 0 and 1 are integers.
                1 if self.language == Language::Swi => {
                    format!("(({left} + 0.25) ** {})", self.pick(&["2", "0.5", "-1"]))
                }
                1 => format!("({left} ** {})", self.pick(&["2", "0.5", "-1"])),
                _ if self.language.is_modern() => {
                    compound(self.pick(&["sqrt", "sin", "exp", "floor", "truncate", "float", "sign"]), &[left])
                }
                _ => compound(self.pick(&["sqrt", "sin", "exp", "floor", "entier", "real"]), &[left]),
            };
        }
        let constant = self.number();
        // Only a constant or a remainder goes with a product, or a loop could square a number dozens of times.
        match self.random.usize(..14) {
            0 => format!("({left} * {constant})"),
            1 => format!("({constant} * {left})"),
            2 if self.language == Language::Classic => format!("({left} * {})", self.operand()),
            2 => format!("(({left} * {}) rem 36893488147419103233)", self.operand()),
            3 | 4 => {
                let operator = self.pick(&["//", if self.is_neutral() { "rem" } else { "mod" }]);
                let is_safe = !self.one_in(self.recklessness / 6);
                let right = if is_safe { self.pick(&["2", "3", "-1", "65536"]).to_owned() } else { self.operand() };
                format!("({left} {operator} {right})")
            }
            5 => format!("({left} {} {})", self.pick(&["<<", ">>"]), self.pick(&[0, 1, 3, 30, 31, 32, 60, 63])),
            6 if self.language != Language::Classic && self.one_in(2) => compound(self.pick(&["abs", "\\"]), &[left]),
            6 => format!("-({left})"),
            7 if self.language != Language::Classic => compound(self.pick(&["min", "max"]), &[left, self.operand()]),
            8 if self.language.is_modern() => {
                format!("({left} {} {})", self.pick(&["/\\", "\\/", "xor", "div"]), self.operand())
            }
            8 if self.is_neutral() => format!("({left} {} {})", self.pick(&["/\\", "\\/", "xor"]), self.operand()),
            8 => format!("({left} {} {})", self.pick(&["&", "\\", "/", "&&"]), self.operand()),
            _ => format!("({left} {} {})", self.pick(&["+", "-"]), self.expression(depth - 1, extended)),
        }
    }
}
