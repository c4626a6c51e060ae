//! Goals that use coroutines, destructive assignment, delimited control, tables and references, and the choice among
//! all extensions.

use fastrand::Rng;

use crate::program::{Generator, Language};

/// What a program uses. Each changes how all of it is compiled, so most programs have only some.
#[derive(Clone, Copy, Default)]
pub struct Extensions {
    pub coroutines: bool,
    pub assignment: bool,
    pub shifts: bool,
    pub constraints: bool,
    pub tables: bool,
    /// References, records, chunks of solutions, depth limits, catchers and lazy lists.
    pub library: bool,
}

/// `watch_all/1` makes each variable of a term tell when it is bound.
const WATCH: &str = "\
watch_all(Term) :- term_variables(Term, Variables), watch_each(Variables, 1).
watch_each([], _).
watch_each([X|Xs], N) :- freeze(X, note(0, woken(N))), M is N + 1, watch_each(Xs, M).
";

/// The handlers call each continuation once, twice, or as a copy.
const HANDLERS: &str = "\
handle(Goal) :- reset(Goal, item(X), Rest), ( Rest == 0 -> true ; note(0, v(X)), tick(1), handle(Rest) ).
handle_twice(Goal) :- reset(Goal, item(X), Rest), ( Rest == 0 -> true ; note(0, v(X)), tick(2), ( \\+ handle(Rest) ; handle(Rest) ) ).
handle_copy(Goal) :- reset(Goal, item(X), Rest), ( Rest == 0 -> true ; tick(2), findall(X-Rest, true, [Y-Copy]), handle(Copy), note(0, v(Y)) ).
";

/// `tabled/1` runs a goal for the table of `stage/1`, so that a call of that within the goal has to wait for answers.
const TABLES: &str = "\
:- table stage/1, paradox/0, least(_, min).
:- nb_setval(staged, fail).
tabled(Goal) :- abolish_all_tables, nb_setval(staged, Goal), stage(Stage), Stage = solved(Goal).
stage(0).
stage(solved(Goal)) :- nb_getval(staged, Goal), tick(1), Goal.
stage(1).
paradox :- tnot(paradox).
least(Terms, Term) :- element(Term, Terms).
";

impl Extensions {
    pub fn new(random: &mut Rng, language: Language) -> Extensions {
        let mut uses = || !matches!(language, Language::Classic | Language::Common) && random.usize(..3) == 0;
        let (coroutines, assignment, shifts) = (uses(), uses(), uses());
        // SWI-Prolog wakes goals in the middle of a propagation, and gives the answers of a table in another order.
        // `tests/constraints/` compares with it.
        let [constraints, tables, library] = [0; 3].map(|_| language != Language::Swi && uses());
        Extensions { coroutines, assignment, shifts, constraints, tables, library }
    }

    pub fn any(self) -> bool {
        self.coroutines || self.assignment || self.shifts || self.constraints || self.tables || self.library
    }

    pub fn prelude(self, language: Language) -> String {
        let module = if language.is_modern() { "tag:" } else { "" };
        let hook = format!("{WATCH}{module}attr_unify_hook(Own, Value) :- note(0, v(Own, Value)), Value \\== b.\n");
        let parts = [
            (self.coroutines, &hook[..]),
            (self.assignment, ":- nb_setval(slot, none).\n"),
            (self.shifts, HANDLERS),
            (self.tables, TABLES),
            (self.constraints, ":- use_module(library(clpfd)).\n"),
        ];
        parts.into_iter().filter(|&(is_used, _)| is_used).map(|(_, text)| text).collect()
    }
}

impl Generator {
    pub fn extension_goal(&mut self) -> String {
        loop {
            match self.random.usize(..6) {
                5 if self.extensions.library => return self.library_goal(),
                4 if self.extensions.tables => return self.table_goal(),
                3 if self.extensions.constraints => return self.constraint(),
                0 if self.extensions.coroutines => return self.coroutine(),
                1 if self.extensions.assignment => return self.assignment(),
                2 if self.extensions.shifts => return self.shift(),
                _ => {}
            }
        }
    }

    /// `call`, as a query makes it.
    pub fn extended_call(&mut self, call: String) -> String {
        let is_watched = self.extensions.coroutines && !self.one_in(3);
        let call = if is_watched { format!("watch_all({call}), {call}") } else { call };
        let call = if self.extensions.shifts { format!("{}(({call}))", self.handler()) } else { call };
        if self.extensions.tables && !self.one_in(3) { format!("tabled(({call}))") } else { call }
    }

    /// `goals`, as they may stand in a condition. SWI-Prolog 9.0.4 can crash where it commits to a condition that a
    /// shift has left, so there the condition handles its own shifts.
    pub fn shielded(&self, goals: String) -> String {
        let may_shift = self.extensions.shifts && ["shift(", "p0", "p1", "p2"].iter().any(|name| goals.contains(name));
        if may_shift && self.is_common() { format!("handle(({goals}))") } else { goals }
    }

    /// SWI-Prolog has the same fault with a cut in a goal that is run as a term.
    pub fn may_cut(&self) -> bool {
        self.nesting == 0 || !(self.is_common() && self.extensions.shifts)
    }

    fn handler(&mut self) -> &'static str {
        // SWI-Prolog's continuations hold references to clauses, which do not all survive a copy.
        self.pick(&["handle", "handle", "handle_twice", if self.is_common() { "handle" } else { "handle_copy" }])
    }

    /// A goal for a variable to wake. What it binds is unbound for the goals after the one that it stands in.
    fn woken_goal(&mut self) -> String {
        self.branch(|this| match this.random.usize(..8) {
            0..=2 => this.note(),
            3 => format!("(tick(1), either({}), {})", this.new_number(), this.note()),
            4 => format!("({})", this.guard()),
            5 => format!("{} = {}", this.variable(), this.term(1)),
            6 => {
                let goal = this.goal(0);
                format!("(tick(1), {})", this.shielded(goal))
            }
            _ => format!("({}, {})", this.step(), this.note()),
        })
    }

    fn condition_for_when(&mut self, depth: usize) -> String {
        match self.random.usize(..if depth == 0 { 4 } else { 6 }) {
            0 | 1 => format!("nonvar({})", self.variable()),
            2 => format!("ground({})", self.term(1)),
            3 => format!("?=({}, {})", self.variable(), self.term(0)),
            kind => {
                let parts = [0; 2].map(|_| self.condition_for_when(0));
                format!("({})", parts.join(if kind == 4 { ", " } else { " ; " }))
            }
        }
    }

    fn coroutine(&mut self) -> String {
        let variable = if self.one_in(3) { self.new_term() } else { self.variable() };
        let goal = match self.random.usize(..14) {
            0..=3 => format!("freeze({variable}, {})", self.woken_goal()),
            4 | 5 => match self.term(1) {
                // SWI-Prolog 9.0.4 can pass two variables for `X, X` in a last call, if X occurs first in a branch.
                other if other == variable && self.is_common() => format!("dif(f({variable}), f({other}))"),
                other => format!("dif({variable}, {other})"),
            },
            6 => format!("dif(g({variable}, {}), g({}, {}))", self.variable(), self.term(0), self.term(0)),
            7 | 8 => format!("when({}, {})", self.condition_for_when(1), self.note()),
            9 | 10 => format!("(var({variable}) -> put_attr({variable}, tag, {}) ; true)", self.number()),
            11 => format!("(get_attr({variable}, tag, {}) -> del_attr({variable}, tag) ; true)", self.new_term()),
            12 => format!("{}({variable}, {})", self.pick(&["copy_term", "copy_term_nat"]), self.new_term()),
            // SWI-Prolog shows some of the same waiting goals in another form or order.
            _ if self.is_common() => format!("(memberchk({variable}, [b, 1, f(_), a]) -> true ; true)"),
            _ => format!("copy_term({variable}, {}, {})", self.new_term(), self.new_term()),
        };
        // Most goals that wait would never be woken by chance.
        match self.random.usize(..6) {
            0 => format!("{goal}, ({variable} = {} -> {} ; true)", self.pattern(1), self.note()),
            1 => format!("{goal}, ({variable} \\= {} -> {} ; true)", self.term(1), self.note()),
            2 => format!("{goal}, ({variable} = {}, {} ; true)", self.term(1), self.branch(Self::step)),
            _ => goal,
        }
    }

    fn constant_term(&mut self) -> String {
        if self.one_in(2) { self.number() } else { self.structure(Self::number).replace("_, ", "a, ") }
    }

    /// In SWI-Prolog it depends on where a variable lives whether an assignment reaches it. So there, only the ground
    /// arguments of a term that is made for the purpose are changed.
    fn assignment(&mut self) -> String {
        let states = self.scope.states.clone();
        let Some(state) = self.random.choice(states).filter(|_| !self.one_in(5)) else {
            let (value, state) = (self.constant_term(), self.new_term());
            self.scope.states.push(state.clone());
            return format!("{state} = s({value}, 0)");
        };
        let change = match self.random.usize(..10) {
            0 | 1 if self.is_common() => format!("setarg(1, {state}, {})", self.constant_term()),
            0 | 1 => format!("setarg(1, {state}, {})", self.term(1)),
            2 => format!("nb_setarg(2, {state}, {})", self.constant_term()),
            3 => format!("nb_linkarg(2, {state}, {})", self.constant_term()),
            4 => format!("b_setval(slot, {})", self.term(1)),
            5 => format!("b_getval(slot, {})", self.new_term()),
            6 => format!("duplicate_term({state}, {})", self.new_term()),
            _ if self.is_common() => format!("setarg(1, {state}, {})", self.constant_term()),
            7 => format!("(same_term({state}, {}) -> {} ; true)", self.variable(), self.note()),
            _ => {
                let any = self.variable();
                format!("(compound({any}) -> setarg(1, {any}, {}) ; true)", self.term(1))
            }
        };
        if self.one_in(3) { format!("({change}, {}, fail ; true)", self.note()) } else { change }
    }

    fn library_goal(&mut self) -> String {
        let goals = |this: &mut Self| this.branch(|this| format!("{}, {}", this.choice(), this.goal(0)));
        match self.random.usize(..11) {
            9 => format!("(call(debug), {}, nodebug ; nodebug, fail)", goals(self)),
            10 => format!("with_output_to(atom(_), profile(({})))", goals(self)),
            0 => format!("findnsols(2, {}, ({}), {}), tick(1)", self.term(1), goals(self), self.new_term()),
            1 => format!("call_with_depth_limit(({}), {}, {})", goals(self), self.random.usize(1..6), self.new_term()),
            2 => {
                let (goal, how) = (goals(self), self.new_term());
                format!("call_cleanup(({goal}), {how}, note(0, v({how})))")
            }
            3 => {
                let clause = format!("row({}, {})", self.term(1), self.term(1));
                format!("tick(3), \\+ \\+ (assertz({clause}, Ref), {}, erase(Ref))", goals(self))
            }
            4 => format!("(clause(row({}, _), true, Ref), erase(Ref), fail ; true)", self.term(1)),
            5 => format!("tick(3), {}(key, {})", self.pick(&["recorda", "recordz"]), self.term(1)),
            6 => format!("(recorded(key, {}), tick(1) ; true)", self.new_term()),
            7 => {
                let old = self.new_number();
                format!("flag(key, {old}, {old} + 1)")
            }
            _ if self.language.is_modern() => {
                let (first, second) = (self.new_number(), self.new_number());
                let pattern = format!("(Lazy = [] ; Lazy = [{first}, {second} | _])");
                format!(
                    "\\+ \\+ (open_string(abc, In), stream_to_lazy_list(In, Lazy), {pattern}, {}, close(In))",
                    self.note()
                ) + &format!(", {first} = 1, {second} = 2")
            }
            _ => self.note(),
        }
    }

    fn table_goal(&mut self) -> String {
        match self.random.usize(..8) {
            0 => format!("call_delays(tnot({}), {})", self.pick(&["paradox", "stage(2)"]), self.new_term()),
            1 => format!("least([{}, {}], {})", self.constant_term(), self.constant_term(), self.new_term()),
            2 if self.one_in(3) => "abolish_all_tables".to_owned(),
            _ => {
                let stage = self.new_number();
                format!("stage({stage}), integer({stage}), tick(1)")
            }
        }
    }

    fn shift(&mut self) -> String {
        if self.one_in(4) {
            let goals =
                self.branch(|this| format!("{}, shift(item({})), {}", this.goal(0), this.term(0), this.goal(0)));
            return format!("{}(({goals}))", self.handler());
        }
        format!("shift(item({}))", self.term(1))
    }
}
