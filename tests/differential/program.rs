//! Random programs that always end.
//!
//! Predicate `pN` calls only predicates with lower numbers. Whatever could multiply the work or go on for ever (a
//! second call in a clause, a recursive call, a change to the database) comes after `tick/1`, which fails once the
//! query has used up its fuel. Arguments have modes and variables have kinds, so that most goals succeed and the goals
//! after them are reached. Each clause is one line.

use fastrand::Rng;

use crate::extensions::Extensions;
use crate::modern;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Default,
    Classic,
    /// What means the same in the default dialect and in SWI-Prolog.
    Common,
    Modern,
    /// The modern dialect without HU-Prolog's own features, and without the points where it departs from SWI-Prolog.
    Swi,
}

impl Language {
    pub fn is_modern(self) -> bool {
        matches!(self, Language::Modern | Language::Swi)
    }
}

pub struct Program {
    pub language: Language,
    /// The clauses that make it end. The common language leaves `tick/1` and the occurs check to whoever runs it.
    pub prelude: String,
    /// A clause that declares a module starts a second file.
    pub clauses: Vec<String>,
    /// Whether the module is loaded before the program that uses it, or after it.
    pub loads_module_first: bool,
    /// The number of clauses of `query/1`.
    pub queries: usize,
    /// The number of `note/2` goals, each of which writes a line that starts with `n(`, and its own number.
    pub notes: usize,
}

/// How many ticks a query may take.
pub const FUEL: usize = 40;
pub const TICK: &str = "tick(Cost) :- fuel >= Cost, fuel := fuel - Cost.\n";

/// The names of the user functions, and the number of their operands.
pub const FUNCTIONS: &[(&str, usize)] = &[("one", 1), ("two", 2)];

const HELPERS: &str = "\
note(N, Term) :- writeq(n(N, Term)), nl.
element(X, [X|_]).
element(X, [_|Xs]) :- tick(1), element(X, Xs).
twice(V, X) :- number(X), V is X * 2.
either(1).
either(2).
input(1, _).
input(2, f(_)).
input(0, [a|_]).
";

/// For small stacks. `churn/1` fills them with garbage on its way down, and `climb/2` on its way back from a function.
const CHURN: &str = "\
report_lack(Error) :- nonvar(Error), Error = resource_error(_), !, write(resource_error), nl.
report_lack(_).
churn(0) :- !.
churn(N) :- functor(_, junk, 100), M is N - 1, churn(M).
climb(0, []) :- !.
climb(N, Term) :- M is N - 1, climb(M, _), Term = [X, f(N, N, N, N, N, N, N, N)], X := twice(N).
";

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Number,
    Term,
    Output,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Dynamic,
    /// It is not declared. In the modern dialect it then cannot be changed.
    Static,
    /// It has `=>` rules.
    Matching,
}

/// The variables of the clause that is being made.
#[derive(Clone, Default)]
pub struct Scope {
    /// Those that most likely hold a number.
    pub numbers: Vec<String>,
    pub terms: Vec<String>,
    /// Those of the terms that were made for assignment.
    pub states: Vec<String>,
    /// The calls so far that may have several solutions.
    pub calls: usize,
}

pub struct Generator {
    pub random: Rng,
    pub language: Language,
    /// The modes of the arguments of each predicate.
    pub predicates: Vec<Vec<Mode>>,
    /// The arguments of the heads so far, each with its predicate.
    pub heads: Vec<(usize, Vec<String>)>,
    /// The predicate that the clause belongs to. For a query, one past the last.
    pub level: usize,
    pub scope: Scope,
    /// One in this many choices is one that is likely to raise an error.
    pub recklessness: usize,
    pub favours_reals: bool,
    /// It defines `FUNCTIONS`, and calls them often.
    pub has_functions: bool,
    /// What each predicate is made of.
    pub kinds: Vec<Kind>,
    /// `p0` is defined in a module.
    pub has_module: bool,
    pub extensions: Extensions,
    /// How many control constructs and meta-calls the goal that is being made lies in.
    pub nesting: usize,
    /// The predicates that have tables.
    tabled: Vec<usize>,
    variables: usize,
    notes: usize,
}

impl Program {
    pub fn new(seed: u64, language: Language) -> Program {
        // Neighbouring seeds would start with related numbers.
        let mut random = Rng::with_seed(seed).fork();
        let favours_reals = language != Language::Common && random.usize(..5) == 0;
        let has_functions = !matches!(language, Language::Common | Language::Swi) && random.usize(..4) == 0;
        let has_module = language.is_modern() && random.bool();
        let extensions = Extensions::new(&mut random, language);
        let (predicates, kinds, heads, scope, level, variables, notes) = Default::default();
        Generator {
            random,
            language,
            predicates,
            heads,
            level,
            scope,
            recklessness: 60,
            favours_reals,
            has_functions,
            kinds,
            has_module,
            extensions,
            nesting: 0,
            tabled: Vec::new(),
            variables,
            notes,
        }
        .program()
    }

    pub fn text(&self) -> String {
        format!("{}{}\n", self.prelude, self.clauses.join("\n"))
    }

    /// The text of each file, in the order of loading.
    pub fn files(&self) -> Vec<String> {
        let text = self.text();
        let Some(start) = text.find(":- module(") else { return vec![text] };
        let (user, module) = (text[..start].to_owned(), text[start..].to_owned());
        if self.loads_module_first { vec![module, user] } else { vec![user, module] }
    }
}

impl Generator {
    pub fn one_in(&mut self, count: usize) -> bool {
        self.random.usize(..count) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    /// Whether SWI-Prolog must be able to run the program.
    pub fn is_common(&self) -> bool {
        matches!(self.language, Language::Common | Language::Swi)
    }

    /// Whether it must also mean the same in the default dialect.
    pub fn is_neutral(&self) -> bool {
        self.language == Language::Common
    }

    /// Whether it may use what huprolog adds to HU-Prolog, and what SWI-Prolog lacks.
    pub fn is_extended(&self) -> bool {
        matches!(self.language, Language::Default | Language::Modern)
    }

    pub fn new_variable(&mut self) -> String {
        self.variables += 1;
        format!("V{}", self.variables)
    }

    /// A goal that writes some of the variables.
    pub fn note(&mut self) -> String {
        let mut known = [&self.scope.numbers[..], &self.scope.terms[..]].concat();
        // Writing all of them would keep them all alive, and hide mistakes about which are.
        known.retain(|_| !self.one_in(3));
        self.notes += 1;
        format!("note({}, v(x{}))", self.notes, known.iter().map(|name| format!(", {name}")).collect::<String>())
    }

    fn program(mut self) -> Program {
        let prelude = match self.language {
            Language::Common => HELPERS.to_owned(),
            Language::Swi => [modern::STYLE, modern::PLAIN_CLAUSES, modern::PORTABLE_DRIVER, HELPERS].concat(),
            Language::Modern => format!("{}:- warn(off).\n{}{HELPERS}{CHURN}", modern::STYLE, modern::TICK),
            Language::Default | Language::Classic => format!(":- warn(off).\n{TICK}{HELPERS}{CHURN}"),
        } + &self.extensions.prelude(self.language);
        let mut clauses = if self.is_common() { Vec::new() } else { self.settings() };
        let count = self.random.usize(2..=3);
        self.predicates = (0..count).map(|_| self.modes()).collect();
        self.kinds = (0..count).map(|_| self.kind()).collect();
        if self.is_common() || self.language.is_modern() || self.kind() == Kind::Dynamic {
            clauses.push(":- dynamic(row/2).".to_owned());
        }
        let rows = if self.one_in(60) { 70 } else { self.pick(&[1, 2, 2, 3, 7, 10]) };
        clauses.extend((0..rows).map(|_| self.row() + "."));
        clauses.extend((!self.one_in(6)).then(|| "row(_, _).".to_owned()));
        if self.has_functions {
            clauses.extend(FUNCTIONS.iter().flat_map(|&(name, arity)| self.function(name, arity)).collect::<Vec<_>>());
        }
        let module = if self.has_module { self.module() } else { Vec::new() };
        for level in usize::from(self.has_module)..count {
            clauses.extend(self.predicate(level));
        }
        self.level = count;
        let queries = 2 * count;
        clauses.extend((0..queries).map(|number| self.query(number)));
        clauses.push(format!("query({queries}) :- row(K, V), writeq(row(K, V)), nl, fail."));
        clauses.extend(module);
        let loads_module_first = self.has_module && self.one_in(2);
        let (language, notes) = (self.language, self.notes);
        Program { language, prelude, clauses, loads_module_first, queries: queries + 1, notes }
    }

    fn kind(&mut self) -> Kind {
        match self.language {
            Language::Classic => Kind::Static,
            Language::Common => Kind::Dynamic,
            Language::Default => self.pick(&[Kind::Dynamic, Kind::Static, Kind::Static]),
            Language::Modern | Language::Swi => {
                self.pick(&[Kind::Dynamic, Kind::Dynamic, Kind::Static, Kind::Matching])
            }
        }
    }

    fn settings(&mut self) -> Vec<String> {
        let hook = self.pick(&[
            "",
            "error(G, N) :- writeq(error(G, N)), nl.",
            "error(G, N) :- writeq(error(G, N)), nl, N > 20.",
            "error(X is _, _) :- !, either(X), tick(1). error(G, _) :- writeq(G), nl.",
            "error(G, N) :- tick(1), either(X), writeq(error(G, N, X)), nl.",
            "error(G, _) :- arg(1, G, X), var(X), X = 3. error(_, _) :- tick(1).",
        ]);
        self.recklessness = if hook.is_empty() || self.language.is_modern() { 80 } else { 14 };
        let mut settings = vec![hook, ":- count := 0, total := 5, cell(0) := 1."];
        settings.extend(self.is_extended().then_some(":- nb_setval(kept, none)."));
        settings.extend(self.one_in(5).then_some(":- occur_check(on)."));
        settings.extend(self.one_in(8).then_some("max(V, A, _) :- V := A."));
        let unknown = self.pick(&[
            "unknown(G) :- writeq(unknown(G)), nl, fail.",
            "unknown(G) :- writeq(unknown(G)), nl.",
            "unknown(G) :- tick(1), either(X), churn(300), writeq(unknown(G, X)), nl.",
            "unknown(G) :- tick(3), functor(G, F, N), functor(H, F, N), assert((H :- writeq(H), nl)), G.",
            "unknown(G) :- arg(1, G, X), var(X), !, X = 2.",
        ]);
        // A program that defines `unknown/1` gets no extensions.
        settings.extend((self.one_in(3) && !self.extensions.any()).then_some(unknown));
        settings.into_iter().map(str::to_owned).collect()
    }

    fn modes(&mut self) -> Vec<Mode> {
        let arity = self.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 4, 6]);
        (0..arity).map(|_| self.pick(&[Mode::Number, Mode::Number, Mode::Term, Mode::Term, Mode::Output])).collect()
    }

    pub fn row(&mut self) -> String {
        self.scope = Scope::default();
        format!("row({}, {})", self.pattern(2), self.pattern(1))
    }

    /// The clauses of a user function. Any expression may call it, even one of its own, so each clause costs a tick.
    fn function(&mut self, name: &str, arity: usize) -> Vec<String> {
        let count = self.random.usize(1..=2);
        let clause = |index: usize| {
            (self.scope, self.variables) = (Scope::default(), 0);
            let (mut arguments, mut goals) = (vec!["Value".to_owned()], vec!["tick(1)".to_owned()]);
            for operand in (0..arity).map(|index| format!("Operand{index}")) {
                // An operand that stood for itself could double in size with each call.
                goals.push(format!("{0} := {operand}, number({0})", self.new_number()));
                arguments.push(operand);
            }
            goals.extend((index + 1 < count).then(|| self.guard()));
            goals.extend(self.one_in(2).then(|| self.goal(0)));
            goals.push(format!("Value := {}", self.expression(1, true)));
            format!("{} :- {}.", compound(name, &arguments), goals.join(", "))
        };
        (0..count).map(clause).collect()
    }

    pub fn predicate(&mut self, level: usize) -> Vec<String> {
        self.level = level;
        let count = if self.one_in(14) { 10 } else { self.random.usize(1..=3) };
        let (kind, arity) = (self.kinds[level], self.predicates[level].len());
        let mut clauses = Vec::from_iter((kind == Kind::Dynamic).then(|| format!(":- dynamic(p{level}/{arity}).")));
        if self.extensions.tables && self.one_in(4) {
            clauses.push(format!(":- table p{level}/{arity}."));
            self.tabled.push(level);
        }
        let has_rungs = arity > 1 && kind != Kind::Matching && self.one_in(3);
        let rungs = if has_rungs { self.pick(&[3, 3, 3, 3, 3, 3, 9, 40]) } else { 0 };
        for _ in 0..rungs {
            (self.scope, self.variables) = (Scope::default(), 0);
            clauses.push(self.rung(rungs));
        }
        for index in 0..count {
            (self.scope, self.variables) = (Scope::default(), 0);
            let is_general = index + 1 == count && !self.one_in(8);
            let length = if count > 4 { self.random.usize(..2) } else { self.random.usize(..4) };
            let depth = self.pick(&[1, 1, 2]);
            clauses.push(self.clause(is_general, length, depth) + ".");
        }
        clauses
    }

    /// A clause of the present predicate. A general one matches every call.
    pub fn clause(&mut self, is_general: bool, length: usize, depth: usize) -> String {
        let (modes, mut outputs) = (self.predicates[self.level].clone(), Vec::new());
        let is_matching = self.kinds[self.level] == Kind::Matching;
        let argument = |mode| match mode {
            Mode::Number if !is_general && self.one_in(5) => self.number(),
            Mode::Number => self.new_number(),
            Mode::Term if !is_general => self.pattern(2),
            Mode::Term => self.new_term(),
            Mode::Output if !is_matching && self.one_in(2) => self.term(2),
            Mode::Output => {
                outputs.push(self.new_variable());
                outputs[outputs.len() - 1].clone()
            }
        };
        let arguments: Vec<String> = modes.into_iter().map(argument).collect();
        let head = compound(&format!("p{}", self.level), &arguments);
        self.heads.push((self.level, arguments));
        let mut goals = Vec::new();
        if !is_general {
            (0..self.pick(&[0, 0, 0, 1, 1, 2]).min(self.scope.numbers.len() + self.scope.terms.len()))
                .for_each(|_| goals.push(self.guard()));
            goals.extend(self.one_in(6).then(|| self.step()));
            let is_selective = !goals.is_empty() || !self.predicates[self.level].is_empty() && self.one_in(2);
            goals.extend((is_selective && self.one_in(3)).then(|| "!".to_owned()));
        }
        // The guard of a `=>` rule stands before the arrow, which does the work of the cut.
        let guard: Vec<String> = goals.drain(..if is_matching { goals.len() } else { 0 }).collect();
        (0..length).for_each(|_| goals.push(self.goal(depth)));
        for output in outputs {
            goals.push(format!("{output} = {}", self.term(2)));
            self.scope.terms.push(output);
        }
        match self.random.usize(..6) {
            0 | 1 if length > 0 => goals.push(self.note()),
            2 if length > 0 => goals.push(self.call()),
            _ => {}
        }
        // A recursive call of a table is paid for once, but goes on with each answer, so answers must cost too.
        goals.extend((self.tabled.contains(&self.level) && !goals.is_empty()).then(|| "tick(1)".to_owned()));
        if is_matching {
            let left: Vec<String> = std::iter::once(head).chain(guard).filter(|goal| goal != "!").collect();
            goals.extend(goals.is_empty().then(|| "true".to_owned()));
            return format!("{} => {}", left.join(", "), goals.join(", "));
        }
        if goals.is_empty() { head } else { format!("{head} :- {}", goals.join(", ")) }
    }

    /// One of `count` clauses that start with tests of the same arguments, so that one test often excludes another.
    fn rung(&mut self, count: usize) -> String {
        let modes = self.predicates[self.level].clone();
        let argument = |mode| if mode == Mode::Number { self.new_number() } else { self.new_term() };
        let mut arguments: Vec<String> = modes.into_iter().map(argument).collect();
        // The head itself may change what the test sees, or have the tested variable in two places.
        let (from, to) = (self.random.usize(..arguments.len()), self.random.usize(..arguments.len()));
        let tested = self.scope.terms.first().unwrap_or(&arguments[0]).clone();
        let mut guard = match self.scope.numbers.clone()[..] {
            [ref one, ..] if self.one_in(3) => format!("{one} {} {}", self.comparison(), self.number()),
            _ if self.level == 1 && !self.is_common() => format!("{} {} 1", arguments[0], self.comparison()),
            [ref one, ref other, ..] if self.one_in(2) => format!("{one} {} {other}", self.comparison()),
            [ref one, ref other, ..] => format!("{other} {} {one}", self.comparison()),
            [ref one] if self.level == 0 => format!("1 {} {one}", self.comparison()),
            _ => format!("{}({tested})", self.pick(&["var", "var", "nonvar", "integer", "compound"])),
        };
        if from != to && self.one_in(2) {
            let repeated = arguments[from].clone();
            let gone = std::mem::replace(&mut arguments[to], repeated);
            guard = guard.replace(&gone, &arguments[from]);
            self.scope.numbers.retain(|name| *name != gone);
        } else if !guard.contains(&arguments[to]) && self.one_in(3) {
            self.scope.numbers.retain(|name| *name != arguments[to]);
            arguments[to] = self.pick(&["1".to_owned(), format!("f({})", arguments[from])]);
        }
        let head = compound(&format!("p{}", self.level), &arguments);
        if self.one_in(8) {
            guard = format!("{guard}, {}", self.guard());
        }
        // The more clauses there are, the fewer of them cut or answer, so that the last ones are reached too.
        let cut = if self.one_in(2 * count) { ", !" } else { "" };
        let end = if self.one_in(count / 3) { "" } else { ", fail" };
        format!("{head} :- {guard}{cut}, {}{end}.", self.note())
    }

    fn query(&mut self, number: usize) -> String {
        (self.scope, self.variables) = (Scope::default(), 0);
        let inputs = format!("input({}, {})", self.new_number(), self.new_term());
        let level = self.level - 1 - number % self.level;
        let call = self.call_of(level);
        let call = self.extended_call(call);
        let goal = if self.one_in(5) { self.goal(0) } else { "true".to_owned() };
        let known = [&self.scope.numbers[..], &self.scope.terms[..]].concat();
        format!("query({number}) :- {inputs}, {call}, {goal}, writeq({}), nl, \\+ tick(4).", compound("answer", &known))
    }
}

pub fn compound(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(", ")) }
}
