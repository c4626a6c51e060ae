//! Goals that use `library(clpfd)`. A module may be read before the operators are there, so none is used as one.

use crate::program::Generator;

impl Generator {
    /// Mostly what is known to be a number, so that the constraint is done in place. A real there is an error.
    fn constrained_expression(&mut self, depth: usize) -> String {
        if depth == 0 || self.one_in(3) {
            return match self.random.usize(..12) {
                0 => self.variable(),
                1..=4 => self.random.i32(-3..8).to_string(),
                _ => self.operand(),
            };
        }
        let [left, right] = [0; 2].map(|_| self.constrained_expression(depth - 1));
        match self.pick(&["+", "+", "-", "-", "*", "//", "div", "mod", "rem", "min", "max", "xor", "abs"]) {
            "abs" => format!("abs({left})"),
            name => format!("{name}({left}, {right})"),
        }
    }

    pub fn relation(&mut self, depth: usize) -> String {
        let name = self.pick(&["#=", "#\\=", "#\\=", "#<", "#>", "#=<", "#>="]);
        format!("{name}({}, {})", self.constrained_expression(depth), self.constrained_expression(0))
    }

    /// A few variables with small domains and some constraints, and then something that is done with them.
    fn small_model(&mut self) -> String {
        let known = self.constrained_expression(1);
        let [x, y, z] = [0; 3].map(|_| self.new_term());
        let mut goals = vec![format!("ins([{x}, {y}, {z}], ..(0, 3))")];
        for _ in 0..self.random.usize(1..=2) {
            goals.push(match self.random.usize(..8) {
                0 => format!("all_different([{x}, {y}, {z}])"),
                1 => format!("all_distinct([{x}, {y}, 1])"),
                2 => format!("#=({x} + {y}, {z})"),
                3 => format!("#<==>(#<({x}, {known}), #=({y}, {z}))"),
                4 => format!("#\\=(abs({x} - {y}), {known})"),
                5 => format!("element({x}, [{y}, 2, 0], {z})"),
                6 if self.extensions.coroutines => format!("freeze({y}, {})", self.note()),
                _ => format!("#=<({x} * {y}, {z})"),
            });
        }
        let options = self.pick(&["", "ff", "down, enum", "max, bisect"]);
        goals.push(match self.random.usize(..7) {
            0 | 1 => format!("labeling([{options}], [{x}, {y}, {z}]), tick(1)"),
            2 => format!("labeling([max({x} + {z})], [{x}, {z}]), tick(2)"),
            3 => format!("({x} = {y} -> {} ; true)", self.note()),
            4 => format!("either({z}), tick(1), fd_dom({x}, {})", self.new_term()),
            5 => format!("copy_term({x}, {}, {})", self.new_term(), self.new_term()),
            _ => format!("findall({x}-{y}, #>({z}, 1), [{}|_])", self.new_term()),
        });
        goals.join(", ")
    }

    pub fn constraint(&mut self) -> String {
        match self.random.usize(..8) {
            0..=3 => {
                let (expression, is_turned) = (self.constrained_expression(2), self.one_in(3));
                let result = if self.one_in(6) { self.variable() } else { self.new_number() };
                if is_turned { format!("#=({expression}, {result})") } else { format!("#=({result}, {expression})") }
            }
            4 => format!("({} -> {} ; true)", self.relation(1), self.note()),
            5 => {
                let (known, unknown) = (self.constrained_expression(1), self.new_number());
                format!("#=({known}, {unknown} + 2)")
            }
            _ => self.small_model(),
        }
    }
}
