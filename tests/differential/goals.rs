//! Random goals. A goal that may well fail mostly stands where a failure leads on to another branch.

use crate::program::{Generator, Kind, Language, Mode, compound};

impl Generator {
    /// A goal that most likely succeeds.
    pub fn goal(&mut self, depth: usize) -> String {
        if self.extensions.any() && self.one_in(4) {
            return self.extension_goal();
        }
        if self.language.is_modern() && self.one_in(6) {
            return if self.one_in(2) { self.string_goal() } else { self.module_goal() };
        }
        match self.random.usize(..if depth == 0 { 15 } else { 24 }) {
            0..=4 => self.step(),
            5..=7 => self.call(),
            8 | 9 => self.note(),
            10 | 11 => self.change(),
            12 if self.one_in(2) && self.may_cut() => "!".to_owned(),
            12 | 13 => self.choice(),
            14 => self.oddity(),
            _ => self.construct(depth - 1),
        }
    }

    fn goals(&mut self, depth: usize) -> String {
        (0..self.pick(&[1, 1, 2, 2, 3])).map(|_| self.goal(depth)).collect::<Vec<_>>().join(", ")
    }

    /// Goals whose variables may be left unbound, so that none of them counts as a number afterwards.
    pub fn branch(&mut self, make: impl FnOnce(&mut Self) -> String) -> String {
        let (known, states) = (self.scope.numbers.len(), self.scope.states.len());
        self.nesting += 1;
        let goals = make(self);
        self.nesting -= 1;
        self.scope.states.truncate(states);
        self.scope.terms.extend(self.scope.numbers.drain(known..));
        goals
    }

    /// A test of the kind that selects a clause: the tests of several clauses often exclude each other.
    pub fn guard(&mut self) -> String {
        if self.extensions.constraints && self.one_in(3) {
            return self.relation(0);
        }
        if self.one_in(4) {
            return format!("{} \\== {}", self.variable(), self.term(1));
        }
        if self.scope.numbers.is_empty() || self.one_in(3) {
            return self.test();
        }
        format!("{} {} {}", self.operand(), self.comparison(), self.operand())
    }

    pub fn comparison(&mut self) -> &'static str {
        self.pick(&["<", ">", "=<", "=<", ">=", ">=", "=:=", "=\\=", "=\\="])
    }

    fn test(&mut self) -> String {
        if self.extensions.constraints && self.one_in(4) {
            return self.relation(1);
        }
        match self.random.usize(..11) {
            // It often fails after it has bound something.
            10 => format!("g({}, {}) = g({}, {})", self.variable(), self.operand(), self.term(1), self.operand()),
            0..=2 => {
                let extended = !self.language.is_modern();
                format!("{} {} {}", self.expression(1, extended), self.comparison(), self.expression(1, extended))
            }
            3 if self.language.is_modern() => format!("string({})", self.variable()),
            3..=5 => {
                // `[]` is no atom in SWI-Prolog.
                let atom = if self.is_common() { "nonvar" } else { "atom" };
                let name = self.pick(&["var", "nonvar", "nonvar", atom, "integer", "number", "atomic", "compound"]);
                format!("{name}({})", self.variable())
            }
            6 | 7 => format!("{} {} {}", self.variable(), self.pick(&["==", "\\==", "\\==", "\\="]), self.term(1)),
            _ => format!("{} = {}", self.variable(), self.pattern(1)),
        }
    }

    pub fn shielded_goals(&mut self, depth: usize) -> String {
        let goals = self.goals(depth);
        self.shielded(goals)
    }

    fn condition(&mut self, depth: usize) -> String {
        let condition = match self.random.usize(..9) {
            0..=2 => self.test(),
            3 => format!("{}, {}", self.test(), self.test()),
            4 | 5 => format!("{}, {}", self.step(), self.test()),
            6 => format!("{}, {}", self.choice(), self.test()),
            7 => format!("{}, {}", self.goals(depth), self.test()),
            _ => self.call(),
        };
        self.shielded(condition)
    }

    /// A goal that both tiers do in place.
    pub fn step(&mut self) -> String {
        match self.random.usize(..14) {
            0..=3 => {
                let expression = self.expression(2, false);
                let result = if self.one_in(25) { self.operand() } else { self.new_number() };
                format!("{result} is {expression}")
            }
            4 | 5 if !self.is_common() => {
                let expression = self.expression(2, true);
                let target = match self.random.usize(..8) {
                    0..=2 => self.new_number(),
                    3 => self.pick(&["cell(0)", "cell(1)", "cell(_)"]).to_owned(),
                    4 if self.one_in(4) => self.operand(),
                    _ => self.pick(&["count", "total"]).to_owned(),
                };
                format!("{target} := {expression}")
            }
            6 => {
                let whole = self.structure(|generator| generator.term(0));
                let position = if self.is_common() || !self.one_in(4) { "1".to_owned() } else { self.operand() };
                format!("arg({position}, {whole}, {})", self.new_term())
            }
            7 if !self.is_common() => match self.random.usize(..4) {
                0 => format!("functor({}, h, {})", self.new_term(), self.pick(&["0", "3", "5", "1 + 2"])),
                1 => format!("functor({}, {}, {})", self.variable(), self.pattern(0), self.pick(&["0", "1", "2"])),
                _ => format!("functor({}, {}, {})", self.term(1), self.new_term(), self.new_number()),
            },
            8 => {
                let value = self.operand();
                format!("{} = {value}", self.new_number())
            }
            9 => {
                let (left, right) = (self.term(1), self.term(1));
                format!("g({left}, {}) = g({}, {right})", self.new_term(), self.new_term())
            }
            10 => format!("{} = {}", self.term(2), self.new_term()),
            _ => {
                let value = self.term(2);
                format!("{} = {value}", self.new_term())
            }
        }
    }

    /// `goal`, which may have several solutions, after a tick unless it is the clause's first such goal.
    fn metered(&mut self, goal: String) -> String {
        self.scope.calls += 1;
        if self.scope.calls > 1 { format!("tick(1), {goal}") } else { goal }
    }

    pub fn call(&mut self) -> String {
        if self.level < self.predicates.len() && self.one_in(10) {
            // It costs much, because each round may multiply the size of a term.
            self.scope.calls += 1;
            return format!("(tick(9), {} ; true)", self.branch(|generator| generator.call_of(generator.level)));
        }
        let Some(level) = self.random.choice(0..self.level) else { return self.choice() };
        let goal = self.call_of(level);
        let goal = if self.one_in(4) { format!("({goal} ; true)") } else { goal };
        self.metered(goal)
    }

    pub fn call_of(&mut self, level: usize) -> String {
        let modes = self.predicates[level].clone();
        // Most calls are made to fit one of the heads, with variables of their own.
        let heads: Vec<_> = self.heads.iter().filter(|(other, _)| *other == level).map(|head| head.1.clone()).collect();
        let (model, prefix) = (self.random.choice(heads), self.new_variable() + "W");
        let argument = |(index, mode): (usize, Mode)| match mode {
            Mode::Term
                if let Some(model) = &model
                    && !self.one_in(3) =>
            {
                if model[index].starts_with('V') {
                    self.term(2)
                } else {
                    model[index].replace('V', &prefix)
                }
            }
            Mode::Number if !self.is_common() && self.one_in(self.recklessness) => {
                self.pick(&["1 + 1", "count", "either", "a", "_"]).to_owned()
            }
            Mode::Number if let Some(model) = model.as_ref().filter(|model| !model[index].starts_with('V')) => {
                model[index].clone()
            }
            Mode::Number => self.operand(),
            Mode::Term => self.term(2),
            Mode::Output if self.one_in(8) => self.term(1),
            Mode::Output => self.new_term(),
        };
        compound(&format!("p{level}"), &modes.into_iter().enumerate().map(argument).collect::<Vec<_>>())
    }

    pub fn choice(&mut self) -> String {
        let goal = match self.random.usize(..6) {
            0 | 1 => format!("either({})", self.new_number()),
            2 => {
                let list = format!("[{}, {}]", self.term(1), self.term(1));
                format!("element({}, {list})", self.new_term())
            }
            3 if self.is_common() => {
                // SWI-Prolog's `clause/2` makes no occurs check, even with the flag on.
                let (key, wanted) = (self.new_variable(), self.term(1));
                format!("clause(row({key}, {}), true), {key} = {wanted}", self.new_term())
            }
            3 => format!("clause(row({}, {}), true)", self.term(1), self.new_term()),
            _ => format!("row({}, {})", self.term(2), self.new_term()),
        };
        self.metered(goal)
    }

    /// A change to the table, or to a predicate that may be running.
    fn change(&mut self) -> String {
        let assert = self.pick(&["assertz", "assertz", "asserta"]);
        let level = self.random.usize(..self.predicates.len());
        let level = if self.one_in(2) { level } else { self.level.min(self.predicates.len() - 1) };
        // In SWI-Prolog a removed clause may still run.
        let mut choice = self.random.usize(..if self.is_neutral() { 5 } else { 10 });
        // A clause for `p1` that is asserted in the module would make a second `p1` there. And after a clause for `p0`
        // that was asserted in `user`, SWI-Prolog looks for the goals of the next clauses in `user` too.
        let home = match level {
            1.. if self.has_module => "user:",
            0 if self.has_module && self.is_common() => "low:",
            _ => "",
        };
        let is_refused = self.language.is_modern() && self.kinds[level] != Kind::Dynamic;
        // SWI-Prolog cannot assert a `=>` rule with a guard.
        let may_try = self.one_in(20) && !(self.is_common() && self.kinds[level] == Kind::Matching);
        if matches!(choice, 3 | 4 | 8 | 9) && is_refused && !may_try {
            choice = self.pick(&[0, 5, 7]);
        }
        // SWI-Prolog's `retract/1` makes no occurs check, even with the flag on.
        let part = |this: &mut Self| if this.is_common() { this.pattern_without_sharing() } else { this.term(1) };
        let goal = match choice {
            0..=2 => format!("{assert}(row({}, {}))", self.term(1), self.term(1)),
            3 | 4 => {
                let outer = (std::mem::replace(&mut self.level, level), self.scope.clone());
                let (is_general, length) = (self.one_in(2), self.random.usize(..2));
                let clause = self.clause(is_general, length, 0);
                (self.level, self.scope) = outer;
                format!("{assert}({home}({clause}))")
            }
            5 | 6 => format!("retract(row({}, {})), tick(1)", part(self), self.new_term()),
            7 => format!("retractall(row({}, {}))", part(self), part(self)),
            _ if self.is_common() => {
                let head = compound(&format!("p{level}"), &vec!["_".to_owned(); self.predicates[level].len()]);
                format!("\\+ \\+ retract(({home}{head} :- _))")
            }
            _ if self.one_in(4) => format!("retract({}), tick(1)", self.call_of(level)),
            _ => format!("\\+ \\+ retract(({} :- _))", self.call_of(level)),
        };
        format!(
            "(tick(3), {goal}{})",
            if self.one_in(3) || self.language == Language::Classic { " ; true" } else { " -> true ; true" }
        )
    }

    fn oddity(&mut self) -> String {
        let has_library = self.language != Language::Classic;
        match self.random.usize(..18) {
            8 | 9 if !self.is_common() => self.pick(&["churn(300)", "climb(1000, _)"]).to_owned(),
            10 if !self.is_common() => format!("(missing({}) ; true)", self.term(1)),
            11 if !self.is_common() => {
                // Nothing but the running goal refers to this predicate.
                let (name, goal) = (self.new_variable(), self.new_variable());
                let letter = self.random.u8(b'a'..=b'c');
                format!("name({name}, [122, {letter}]), {goal} =.. [{name}, {}], ({goal} ; true)", self.term(1))
            }
            12 if self.is_extended() => {
                // The value must not grow from query to query.
                format!("nb_setval(kept, {})", self.structure(|this| this.operand()))
            }
            13 if self.is_extended() => format!("nb_getval(kept, {})", self.new_term()),
            14 if self.is_extended() => {
                let (parameter, argument) = (self.new_variable(), self.term(1));
                let free = self.variable();
                let shared = if self.language.is_modern() { format!("{{{free}}}") } else { free.clone() };
                format!("call({shared}/[{parameter}]>>note(0, v({parameter}, {free}, {})), {argument})", self.term(1))
            }
            0 if has_library => format!("({} -> throw(ball({})) ; true)", self.guard(), self.term(1)),
            1 | 2 if self.language == Language::Default => {
                let level = self.random.usize(..self.predicates.len());
                format!("compile(p{level}/{})", self.predicates[level].len())
            }
            3 if has_library => "garbage_collect".to_owned(),
            4 if !self.is_common() => format!("occur_check({})", self.pick(&["on", "off"])),
            5 if !self.is_common() => format!("({} ; true)", self.pick(&["missing(1)", "call(1)", "_", "fail"])),
            6 if self.level > 0 && !self.is_common() => {
                let (level, body) = (self.random.usize(..self.level), self.new_variable());
                format!("tick(1), clause({}, {body}), call({body})", self.call_of(level))
            }
            7 => self.test(),
            _ => "true".to_owned(),
        }
    }

    fn construct(&mut self, depth: usize) -> String {
        let kind = self.random.usize(..if self.language == Language::Classic { 13 } else { 24 });
        if kind < 7 || kind == 13 {
            return self.two_branches(kind, depth);
        }
        self.branch(|this| match kind {
            7 => format!("\\+ ({}, {})", this.condition(depth), this.pick(&["fail", "fail", "true"])),
            8 => format!("\\+ \\+ ({})", this.shielded_goals(depth)),
            9 => format!("(({}) -> {})", this.shielded_goals(depth), this.goals(depth)),
            10 => format!("call(({}))", this.goals(depth)),
            11 | 12 => {
                let (name, goals) = (this.new_variable(), this.shielded_goals(depth));
                // A cut in a variable goal cuts the clause here, but not in SWI-Prolog.
                let goal = if this.is_neutral() { format!("call({name})") } else { name.clone() };
                match this.random.usize(..4) {
                    0 => format!("{name} = ({goals}), ({goal} -> {} ; true)", this.note()),
                    1 => format!("{name} = ({goals}), ({goal} ; true)"),
                    _ => format!("{name} = ({goals}), {goal}"),
                }
            }
            14 | 15 => {
                let ball = if !this.one_in(3) { format!(", throw(ball({}))", this.term(1)) } else { String::new() };
                let goals = this.goals(depth);
                let error = if this.is_neutral() { "_".to_owned() } else { this.new_term() };
                let catcher = if ball.is_empty() { format!("error({error}, _)") } else { format!("ball({error})") };
                // A lack of memory is no disagreement, so the transcript must show it.
                let report = if this.is_common() { "true".to_owned() } else { format!("report_lack({error})") };
                format!("catch(({goals}{ball}), {catcher}, ({report}, {}))", this.note())
            }
            16 | 17 if !this.is_common() => {
                let setup = this.step();
                let goal = if this.one_in(2) { this.call() } else { this.goals(depth) };
                let cleanup = format!("{}, {}", this.note(), this.goal(0));
                format!("setup_call_cleanup({setup}, ({goal}), ({cleanup}))")
            }
            20..=23 => this.passed_goal(depth),
            _ => {
                let goals = format!("{}, {}", this.choice(), this.goal(depth));
                format!("findall({}, ({goals}), {})", this.term(1), this.new_term())
            }
        })
    }

    fn two_branches(&mut self, kind: usize, depth: usize) -> String {
        // Both branches may give the same variable its first value.
        let shared = self.one_in(2).then(|| self.new_variable());
        let side = |this: &mut Self| {
            let goals = this.goals(depth);
            match &shared {
                Some(name) if this.one_in(2) => format!("{goals}, {name} is {}", this.expression(1, false)),
                Some(name) => format!("{name} = {}, {goals}", this.operand()),
                None => goals,
            }
        };
        let first = self.branch(|this| match kind {
            0 | 1 if this.one_in(3) => format!("{}, fail", side(this)),
            0 | 1 => {
                let goals = side(this);
                // The left side of a disjunction must not be taken for a condition.
                this.metered(format!("true, {goals}"))
            }
            _ => format!("({}) {} {}", this.condition(depth), if kind == 13 { "*->" } else { "->" }, side(this)),
        });
        let second = self.branch(side);
        self.scope.numbers.extend(shared);
        format!("({first} ; {second})")
    }
}
