//! Residual goals: the constraints on a variable as goals that post them again.

use super::expressions::FUNCTIONS;
use super::reification::CONNECTIVES;
use crate::constraints::{Propagator, Value, domain_term, int_term};
use crate::machine::{Builtin, Machine, Outcome, det};
use crate::solver::linear::{Linear, Relation, Terms};
use crate::solver::{Domain, Int, Kind, Operand, is_entailed};
use crate::term::{Atom, Store, Term, atoms};

pub const BUILTINS: &[Builtin] = &[det!("$constraint_goals", constraint_goals).in_library()];

/// `$constraint_goals(+Variable, -Goals)`: its domain, and the constraints that no earlier call has given. Those no
/// longer work afterwards, so the caller must backtrack.
fn constraint_goals(machine: &mut Machine, [variable, goals]: [Term; 2]) -> Outcome {
    let mut residue = Residue { store: &mut machine.core.store, unnamed: Vec::from_iter(Value::of(variable)) };
    let (mut found, mut next) = (Vec::new(), 0);
    while let Some(&value) = residue.unnamed.get(next) {
        next += 1;
        let mut propagators = value.propagators();
        propagators.retain(|propagator| !is_entailed(propagator.kind(), propagator.operands()));
        if value.domain() != Domain::interval(Int::INF, Int::SUP) || propagators.is_empty() {
            found.push(residue.membership(value, &value.domain()));
        }
        for propagator in propagators.into_iter().filter(|&propagator| !must_wait(propagator, value)) {
            found.extend(propagator.is_first_shown(residue.store).then(|| residue.goal(propagator)).flatten());
        }
        _ = Int::release();
    }
    Ok(machine.unify(goals, machine.store.list(found)))
}

/// `cumulative/2` needs the bounds of its variables when it is posted, so it comes after the last of their domains. The
/// goals are asked for by the age of the variables.
fn must_wait(propagator: Propagator, value: Value) -> bool {
    let age = |value: Value| (!value.is_fixed()).then(|| value.variable()).flatten().map(Term::address);
    propagator.kind() == Kind::Cumulative && propagator.operands().iter().any(|&other| age(other) > age(value))
}

struct Residue<'a> {
    store: &'a mut Store,
    /// The records that have got their variables only here. Nobody else will ask for their goals.
    unnamed: Vec<Value>,
}

impl Residue<'_> {
    fn term(&mut self, value: Value) -> Term {
        let (term, is_new) = value.name(self.store);
        self.unnamed.extend(is_new.then_some(value));
        term
    }

    fn terms(&mut self, values: &[Value]) -> Vec<Term> {
        values.iter().map(|&value| self.term(value)).collect()
    }

    fn list(&mut self, values: &[Value]) -> Term {
        let terms = self.terms(values);
        self.store.list(terms)
    }

    fn named(&mut self, name: &str, arguments: &[Term]) -> Term {
        let name = self.store.atoms.intern_original(name);
        self.store.compound(name, arguments)
    }

    fn applied(&mut self, name: Atom, values: &[Value]) -> Term {
        let arguments = self.terms(values);
        self.store.compound(name, &arguments)
    }

    fn membership(&mut self, value: Value, domain: &Domain) -> Term {
        let parts = [self.term(value), domain_term(self.store, domain)];
        self.store.compound(atoms::IN, &parts)
    }

    /// `goal`, or what it means that `truth` says whether it holds.
    fn reified(&mut self, goal: Term, truth: Value) -> Term {
        match truth.value() {
            Some(Int::ONE) => goal,
            Some(_) => self.store.compound(atoms::FD_NOT, &[goal]),
            None => {
                let truth = self.term(truth);
                self.store.compound(atoms::FD_EQUIVALENT, &[goal, truth])
            }
        }
    }

    /// The terms with coefficients of this sign, made positive, and then `constant` unless that is a needless zero.
    fn side(&mut self, sum: &Linear<Value>, sign: Int, constant: Int) -> Term {
        let mut parts = Vec::new();
        for &(coefficient, value) in sum.terms.iter().filter(|term| (sign * term.0).is_positive()) {
            let (size, variable) = (coefficient.abs(), self.term(value));
            parts.push(if size == Int::ONE {
                variable
            } else {
                self.store.compound(atoms::TIMES, &[int_term(self.store, size), variable])
            });
        }
        parts.extend((constant != Int::ZERO || parts.is_empty()).then(|| int_term(self.store, constant)));
        parts.into_iter().reduce(|sum, part| self.store.compound(atoms::PLUS, &[sum, part])).unwrap_or(Term::small(0))
    }

    /// A linear constraint without minus signs before its variables, in the forms that SWI-Prolog shows.
    fn comparison(&mut self, mut sum: Linear<Value>) -> Term {
        sum.collect_terms();
        let count = |sign: Int| sum.terms.iter().filter(|term| (sign * term.0).is_positive()).count();
        let (plus, minus, constant) = (Int::ONE, Int::MINUS_ONE, sum.constant);
        let is_plain_pair =
            sum.terms.len() == 2 && sum.terms.iter().all(|term| term.0.abs() == plus) && count(plus) == 1;
        let (name, left, right) = match sum.relation {
            Relation::AtMost if count(plus) == 0 || is_plain_pair && constant == Int::ZERO => {
                (atoms::FD_AT_LEAST, (minus, Int::ZERO), (plus, -constant))
            }
            Relation::AtMost => (atoms::FD_AT_MOST, (plus, Int::ZERO), (minus, constant)),
            Relation::Equal if is_plain_pair && constant.is_positive() => {
                (atoms::FD_EQUAL, (minus, constant), (plus, Int::ZERO))
            }
            Relation::Equal if is_plain_pair => (atoms::FD_EQUAL, (plus, -constant), (minus, Int::ZERO)),
            relation => {
                let name = if relation == Relation::Equal { atoms::FD_EQUAL } else { atoms::FD_UNEQUAL };
                let is_turned = count(plus) == 0 || constant == Int::ZERO && count(plus) == 1 && count(minus) > 1;
                if is_turned {
                    (name, (minus, Int::ZERO), (plus, -constant))
                } else {
                    (name, (plus, Int::ZERO), (minus, constant))
                }
            }
        };
        let sides = [left, right].map(|(sign, constant)| self.side(&sum, sign, constant));
        self.store.compound(name, &sides)
    }

    fn pair(&mut self, x: Value, relation: Relation, (factor, y): (Int, Value), constant: Int) -> Term {
        self.comparison(Linear { terms: Terms::from_iter([(Int::ONE, x), (-factor, y)]), relation, constant })
    }

    /// The goal for a propagator, unless that of another says as much.
    fn goal(&mut self, propagator: Propagator) -> Option<Term> {
        let (kind, operands) = (propagator.kind(), propagator.operands());
        if let Some((sum, truth)) = Linear::of(kind, operands) {
            let goal = self.comparison(sum);
            return Some(truth.map_or(goal, |truth| self.reified(goal, truth)));
        }
        if let Some(&(_, name, _)) = FUNCTIONS.iter().find(|function| function.0 == kind) {
            let function = match operands {
                &[_, x, y] if kind == Kind::Product && x == y => {
                    let base = self.term(x);
                    self.store.compound(atoms::CARET, &[base, Term::small(2)])
                }
                _ => self.applied(name, &operands[1..]),
            };
            let sides = [function, self.term(operands[0])];
            return Some(self.store.compound(atoms::FD_EQUAL, &sides));
        }
        Some(match (kind, operands) {
            (Kind::Apart, &[x, y, offset]) => self.pair(x, Relation::Unequal, (Int::ONE, y), offset.min()),
            (Kind::Offset, &[x, y, offset, sign]) => self.pair(x, Relation::Equal, (sign.min(), y), offset.min()),
            (Kind::Precedes, &[truth, x, y, offset]) => {
                let goal = self.pair(x, Relation::AtMost, (Int::ONE, y), offset.min());
                self.reified(goal, truth)
            }
            (Kind::Member, &[truth, inside, x, ref ends @ ..]) => {
                let goal = self.member(x, inside.min() == Int::ONE, ends);
                self.reified(goal, truth)
            }
            (Kind::Connective, &[truth, p, q, table]) => {
                let goal = match CONNECTIVES.iter().find(|&&(connective, _)| connective as usize == table.min().index())
                {
                    Some(&(_, name)) => self.applied(name, &[p, q]),
                    None => self.applied(atoms::FD_NOT, &[p]),
                };
                self.reified(goal, truth)
            }
            _ if has_stronger_twin(propagator) => return None,
            _ => self.global(propagator),
        })
    }

    fn member(&mut self, x: Value, is_inside: bool, ends: &[Value]) -> Term {
        let domain: Domain = ends.as_chunks().0.iter().map(|&[low, high]| (low.min(), high.min())).collect();
        match (domain.ranges(), is_inside) {
            (&[(low, high)], _) if low == high => {
                self.applied(if is_inside { atoms::FD_EQUAL } else { atoms::FD_UNEQUAL }, &[x, ends[0]])
            }
            (&[(Int::INF, _)], true) => self.applied(atoms::FD_AT_MOST, &[x, ends[1]]),
            (&[(_, Int::SUP)], true) => self.applied(atoms::FD_AT_LEAST, &[x, ends[0]]),
            _ => self.membership(x, &if is_inside { domain } else { domain.complement() }),
        }
    }

    fn global(&mut self, propagator: Propagator) -> Term {
        let operands = propagator.operands();
        let rows = |this: &mut Self, values: &[Value], length: usize| {
            let rows: Vec<Term> = values.chunks(length).map(|row| this.list(row)).collect();
            this.store.list(rows)
        };
        let (name, arguments) = match (propagator.kind(), operands) {
            (Kind::AllDifferent, _) => ("all_different", vec![self.list(operands)]),
            (Kind::AllDistinct, _) => ("all_distinct", vec![self.list(operands)]),
            (Kind::Circuit, _) => ("circuit", vec![self.list(operands)]),
            (Kind::Element, &[index, item, ref items @ ..]) => {
                ("element", vec![self.term(index), self.list(items), self.term(item)])
            }
            (Kind::Lexicographic, _) => ("lex_chain", vec![rows(self, operands, operands.len() / 2)]),
            (Kind::Table, _) => {
                let fits =
                    |row: &&[Value]| row.iter().zip(operands).all(|(&value, operand)| operand.contains(value.min()));
                let fitting = Vec::from_iter(propagator.memory().chunks(operands.len()).filter(fits)).concat();
                ("tuples_in", vec![rows(self, operands, operands.len()), rows(self, &fitting, operands.len())])
            }
            (Kind::Disjoint, &[one, its_duration, other, duration]) => {
                ("serialized", vec![self.list(&[one, other]), self.list(&[its_duration, duration])])
            }
            (Kind::Cumulative, &[limit, ref tasks @ ..]) => {
                let task = |parts: &[Value]| {
                    let parts = [self.terms(parts), vec![self.store.variable()]].concat();
                    self.named("task", &parts)
                };
                let (tasks, limit) = (Vec::from_iter(tasks.chunks(4).map(task)), self.term(limit));
                let option = self.named("limit", &[limit]);
                ("cumulative", vec![self.store.list(tasks), self.store.list([option])])
            }
            _ => {
                let (variables, pairs) = operands[1..].split_at(operands[0].min().index());
                let pairs: Vec<Term> = pairs.chunks(2).map(|pair| self.applied(atoms::MINUS, pair)).collect();
                ("global_cardinality", vec![self.list(variables), self.store.list(pairs)])
            }
        };
        self.named(name, &arguments)
    }
}

/// Whether a propagator is one of several that a single constraint has posted, and not the last of them.
fn has_stronger_twin(propagator: Propagator) -> bool {
    let stronger = match propagator.kind() {
        Kind::AllDifferent => Kind::AllDistinct,
        Kind::AllDistinct => Kind::Circuit,
        Kind::Occurrences => Kind::Cardinality,
        _ => return false,
    };
    let operands = propagator.operands();
    let others = operands.iter().find(|operand| !operand.is_fixed()).map(|operand| operand.propagators());
    others.into_iter().flatten().any(|other| other.kind() == stronger && other.operands() == operands)
}
