//! Goals and lambdas that are passed as terms, and the built-ins that machine code does itself.

use crate::program::Generator;

impl Generator {
    /// It needs the library, and must be made as a [branch](Generator::branch).
    pub fn passed_goal(&mut self, depth: usize) -> String {
        match self.random.usize(..9) {
            0 => format!("{}(({}))", self.pick(&["once", "ignore"]), self.shielded_goals(depth)),
            1 => format!("(forall(({}), ({})) ; true)", self.count(), self.shielded_goals(depth)),
            2 => {
                let (goals, total) = (format!("{}, {}", self.count(), self.shielded_goals(depth)), self.new_variable());
                format!("aggregate_all(count, ({goals}), {total}), note(0, v({total}))")
            }
            3 => format!("({}, {}, fail ; true)", self.count(), self.shielded_goals(depth)),
            4 => {
                let (order, left, right) = (self.new_variable(), self.operand(), self.operand());
                let test = format!("{left} {} {right}", self.pick(&["@<", "@>", "@=<", "@>="]));
                // The order of two unbound variables may differ between the tiers.
                format!(
                    "(integer({left}) -> compare({order}, {left}, {right}), note(0, v({order})), ({test} ; true) ; true)"
                )
            }
            5 => format!("call({}, {})", self.pick(&["note(0)", "either", "element(1)", "=(f(_))"]), self.term(1)),
            // SWI-Prolog copies a lambda only if it has not compiled it.
            _ if !self.is_extended() => format!("maplist(note(0), [{}, {}])", self.term(1), self.term(1)),
            _ => self.lambda(depth),
        }
    }

    /// A call of `between/3` whose variable counts as a number from then on.
    fn count(&mut self) -> String {
        let (first, last, number) = (self.pick(&[0, 1, -1]), self.pick(&[0, 1, 2, 3]), self.new_variable());
        self.scope.numbers.push(number.clone());
        format!("between({first}, {last}, {number}), tick(1)")
    }

    fn lambda(&mut self, depth: usize) -> String {
        let (elements, results) = (format!("[{}, {}]", self.term(1), self.term(1)), self.new_term());
        let shared = if self.one_in(2) { format!("{{{}}}/", self.variable()) } else { String::new() };
        let parameters = [(); 2].map(|()| if self.one_in(4) { self.term(1) } else { self.new_term() });
        let body = format!("tick(1), {}", self.goal(depth));
        format!("(maplist({shared}[{}]>>({body}), {elements}, {results}) ; true)", parameters.join(", "))
    }
}
