//! What only programs of the modern dialect have: strings, and a module.

use crate::program::{Generator, Language};

pub const STYLE: &str = ":- style_check(-singleton), style_check(-no_effect), style_check(-var_branches).\n";

/// With this flag on, SWI-Prolog 9.0.4 loses some unifications.
pub const PLAIN_CLAUSES: &str = ":- set_prolog_flag(optimise_unify, false).\n";

/// Here a comparison does not read global variables.
pub const TICK: &str = "tick(Cost) :- Left := fuel - Cost, Left >= 0, fuel := Left.\n";

/// `ask/2` runs one query, with the same text on both systems. The occurs check keeps terms finite.
pub const PORTABLE_DRIVER: &str = "\
:- set_prolog_flag(occurs_check, true).
tick(Cost) :- nb_getval(fuel, Fuel), Fuel >= Cost, Left is Fuel - Cost, nb_setval(fuel, Left).
ask(N, Fuel) :- nb_setval(fuel, Fuel), catch((query(N) -> Out = true ; Out = false), Ball, formal(Ball, Out)), print(Out), nl.
formal(error(Formal, _), Formal) :- !.
formal(Ball, Ball).
";

/// The module's meta-predicates, and one predicate that it keeps to itself.
const MODULE_HELPERS: &[&str] = &[
    ":- meta_predicate run(0), apply_to(1, ?), owner(:, -).",
    "run(Goal) :- Goal.",
    "apply_to(Closure, X) :- call(Closure, X).",
    "owner(Module:_, Module).",
    "secret(\"low\").",
];

/// Some fill their last cell exactly, and some differ only in their second cell.
pub const STRINGS: &[&str] = &[
    r#""a""#,
    r#""a""#,
    r#""b""#,
    r#""""#,
    r#""1""#,
    r#""a b é""#,
    r#""abcdefgh""#,
    r#""abcdefgh i""#,
    r#""abcdefgh j""#,
];

impl Generator {
    /// The file of the module `low`, which defines `p0`. It finds `note/2` and the like in `user`.
    pub fn module(&mut self) -> Vec<String> {
        let arity = self.predicates[0].len();
        let mut clauses = vec![format!(":- module(low, [p0/{arity}, run/1, apply_to/2, owner/2]).")];
        clauses.extend(self.is_common().then(|| PLAIN_CLAUSES.trim_end().to_owned()));
        clauses.extend([STYLE.trim_end()].iter().chain(MODULE_HELPERS).map(|&clause| clause.to_owned()));
        clauses.extend(self.one_in(2).then(|| "either(3). either(1).".to_owned()));
        // Without a table of its own, the module sees that of `user` until it asserts a row. In SWI-Prolog it depends
        // on earlier calls where that row goes.
        if self.language == Language::Swi || self.one_in(2) {
            clauses.push(":- dynamic(row/2).".to_owned());
            clauses.extend([self.row() + ".", self.row() + ".", "row(_, _).".to_owned()]);
        }
        clauses.extend(self.predicate(0));
        clauses
    }

    /// A goal that crosses from one module to another.
    pub fn module_goal(&mut self) -> String {
        let module = self.pick(&["user", if self.has_module { "low" } else { "user" }]);
        match self.random.usize(..if self.has_module { 10 } else { 4 }) {
            0 => format!("once({module}:either({}))", self.new_number()),
            1 => format!("{module}:({}, {})", self.step(), self.note()),
            2 => {
                let name = self.new_variable();
                format!("{name} = {module}, once({name}:row({}, {}))", self.new_term(), self.new_term())
            }
            3 => format!("(tick(3) -> assertz({module}:row({}, {})) ; true)", self.term(1), self.term(1)),
            4 | 5 => self.branch(|this| format!("run(({}, {}))", this.goal(0), this.note())),
            6 => format!(
                "once(apply_to({}, {}))",
                self.pick(&["either", "user:either", "low:either"]),
                self.new_number()
            ),
            7 => format!("owner({}, {})", self.pick(&["a", "low:a", "user:low:a", "\"a\""]), self.new_term()),
            8 => format!("catch(secret({}), error({}, _), true)", self.new_term(), self.new_term()),
            _ => {
                let (outer, inner) = self.pick(&[("", "low:"), ("low:", "")]);
                format!("{outer}findall(K, ({inner}row(K, _), atomic(K)), {})", self.new_term())
            }
        }
    }

    /// A goal that makes a string or takes one apart. No string grows by more than a constant.
    pub fn string_goal(&mut self) -> String {
        let (source, text, constant) = (self.variable(), self.new_variable(), self.pick(STRINGS));
        let goal = match self.random.usize(..11) {
            0 | 1 => format!("string_concat({text}, {constant}, {})", self.new_term()),
            2 => format!("string_length({text}, {})", self.new_number()),
            3 => format!("(sub_string({text}, 1, _, 1, {}) -> true ; true)", self.new_term()),
            4 => format!("findall(A-B, (string_concat(A, B, {text}), string_length(A, 1)), {})", self.new_term()),
            5 => format!("split_string({text}, \" \", \"a\", {})", self.new_term()),
            6 => format!("atom_string({}, {text})", self.new_term()),
            7 => format!("format(string({}), \"~w~s\", [{text}, `x`])", self.new_term()),
            8 => format!("string_upper({text}, {})", self.new_term()),
            9 => format!("compare({}, f({text}), f({}))", self.new_term(), self.pick(&[constant, "a", "2.5", "f(a)"])),
            _ => format!("msort([{text}, b, {constant}, 1, g(a, b), h(a)], {})", self.new_term()),
        };
        format!("(string({source}) -> {text} = {source} ; {text} = {}), {goal}", self.pick(STRINGS))
    }
}
