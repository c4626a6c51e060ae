//! Evaluating an expression of any depth, from left to right.
//!
//! The functions that wait for an operand are kept on a stack of their own. Under `:=` and the comparisons, an
//! expression may call Prolog. The waiting functions then move to a list on the heap, which a native frame holds, and
//! come back from there one at a time. So each is moved once, however many calls there are.

use super::{Failure, Function};
use crate::database::{Comparison, Definition, Origin, Predicate};
use crate::error_number::ErrorNumber;
use crate::machine::{ChoicePoint, Continuation, Error, Machine, Native, Next, Result, Step, native};
use crate::term::{Compound, CycleGuard, Functor, Tag, Term, atoms};

/// A function, or the comparison at the root, that waits for an operand.
#[derive(Clone, Copy)]
pub struct WaitingFunction {
    /// A structure.
    node: Term,
    /// The value of the first operand, once the second is being evaluated.
    left: Option<Term>,
}

/// How far an evaluation got.
enum Progress {
    Value(Term),
    /// The value of this term is the first argument of this predicate's first solution.
    Call(Predicate, Term),
}

/// Where an evaluation goes on.
#[derive(Clone, Copy)]
enum From {
    Expression(Term),
    Value(Term),
}

const UNUSED: Term = Term::small(0);

impl Comparison {
    /// The comparison that a goal with this functor makes.
    pub fn of(functor: Functor) -> Option<Comparison> {
        let comparison = match functor.name() {
            atoms::LESS => Comparison::LESS,
            atoms::GREATER => Comparison::GREATER,
            atoms::AT_MOST => Comparison::AT_MOST,
            atoms::AT_LEAST => Comparison::AT_LEAST,
            atoms::EQUAL => Comparison::EQUAL,
            atoms::UNEQUAL => Comparison::UNEQUAL,
            _ => return None,
        };
        (functor.arity() == 2).then_some(comparison)
    }
}

impl Machine {
    /// The value of `expression` as `is/2` has it: a number.
    #[inline]
    pub fn evaluate(&mut self, expression: Term) -> Result<Term> {
        let expression = expression.dereference();
        if expression.is_small() {
            return Ok(expression);
        }
        if self.policies().evaluates_strictly {
            return self.evaluate_strictly(expression);
        }
        match self.advance::<false>(From::Expression(expression), &mut { Term::NIL })? {
            Progress::Value(value) => Ok(value),
            Progress::Call(..) => unreachable!("only `:=` and the comparisons call predicates"),
        }
    }

    /// Runs `left := right` or a comparison, whose name this is. Both may call a program's functions.
    pub fn evaluate_goal(&mut self, name: crate::term::Atom, [left, right]: [Term; 2]) -> Next {
        if self.policies().evaluates_strictly
            && let Some(comparison) = Comparison::of(Functor::new(name, 2))
        {
            let order = self.evaluate(left)?.compare_numbers(self.evaluate(right)?);
            // A real that is not a number is unequal to all, and has no order.
            return Ok(order.map_or(comparison == Comparison::UNEQUAL, |order| comparison.holds(order)).into());
        }
        let goal = self.store.compound(name, &[left, right]);
        let from = From::Expression(if name == atoms::ASSIGN { right } else { left });
        self.continue_goal(
            goal,
            if name == atoms::ASSIGN { left } else { UNUSED },
            name == atoms::ASSIGN,
            from,
            Term::NIL,
        )
    }

    /// Evaluates on. Once `on_right`, `left` is the target of `:=` or the value of a comparison's left side.
    fn continue_goal(
        &mut self,
        goal: Term,
        mut left: Term,
        mut on_right: bool,
        mut from: From,
        mut waiting: Term,
    ) -> Next {
        let root = Compound::of(goal);
        let right = loop {
            match self.advance::<true>(from, &mut waiting).map_err(|error| error.in_goal(goal))? {
                Progress::Value(value) if on_right => break value,
                Progress::Value(value) => (left, on_right, from) = (value, true, From::Expression(root.argument(1))),
                Progress::Call(predicate, term) => {
                    return Ok(self.call_function(
                        predicate,
                        term,
                        [goal, left, Term::count(on_right.into()), waiting],
                    ));
                }
            }
        };
        let outcome = match (Comparison::of(root.functor), left.as_number(), right.as_number()) {
            (None, ..) => self.assign(left, right),
            (Some(comparison), Some(left), Some(right)) => Ok(comparison.holds(left.compare(&right))),
            (_, None, _) => Err(self.not_a_number(left)),
            _ => Err(self.not_a_number(right)),
        };
        Ok(outcome.map_err(|error| error.in_goal(goal))?.into())
    }

    /// Error 2, for the value of a side of a comparison. It names the part that kept it from being a number.
    fn not_a_number(&self, mut value: Term) -> Error {
        for _ in 0..1000 {
            let Some(compound) = self.store.callable(value) else { break };
            let Some(function) = self.function(compound.functor) else {
                return Error::wrong_type("evaluable", self.store.indicator(compound.functor));
            };
            if let Some(operand) = compound.arguments().find(|operand| operand.as_number().is_none()) {
                value = operand;
                continue;
            }
            // Its operands are numbers, so the function has stayed as it is because one has the wrong type.
            let operands = [0, 1].map(|index| compound.arguments().nth(index).map_or(UNUSED, Term::dereference));
            return match self.apply(function, operands[0], operands[1]) {
                Err(Failure::Type(kind, index)) => Error::wrong_type(kind, operands[index]),
                _ => Error::wrong_type("evaluable", self.store.indicator(compound.functor)),
            };
        }
        Error::wrong_type("number", value)
    }

    fn call_function(
        &mut self,
        predicate: Predicate,
        term: Term,
        [goal, left, on_right, mut waiting]: [Term; 4],
    ) -> Step {
        let store = &self.core.store;
        for WaitingFunction { node, left } in self.evaluation.drain(..) {
            waiting = store.cons(left.map_or(node, |left| store.cons(node, left)), waiting);
        }
        let (value, barrier) = (self.store.variable(), self.choice.term());
        self.otherwise(&RESUME_WITH, &[goal, left, on_right, waiting, term]);
        self.then(&FUNCTION_RETURNED, &[goal, left, on_right, waiting, value, barrier]);
        self.registers.set(value);
        if let Some(compound) = self.store.as_compound(term) {
            compound.place.copy_to(self.registers.plus(1), compound.arity());
        }
        Step::Call(predicate)
    }

    /// The predicate that gives the value of a term with this functor, if there is one to call.
    fn function_predicate(&mut self, functor: Functor) -> Option<Predicate> {
        let is_list = functor == Functor::LIST || functor == Functor::new(atoms::NIL, 0);
        let functor = self.functor(functor.name(), functor.arity() + 1).ok()?;
        let defined = self.database.find(functor).filter(|&predicate| !self.is_unknown(predicate));
        let unknown_matters = !is_list
            && (self.policies().calls_unknown_functions || self.system_hook(Functor::new(atoms::UNKNOWN, 1)).is_some());
        match defined {
            Some(predicate) => (predicate.origin() != Origin::Library).then_some(predicate),
            None => unknown_matters.then(|| self.database.predicate(functor)),
        }
    }

    /// Whether the predicate that is being entered was called for the value of a function.
    pub fn is_calling_function(&self) -> bool {
        self.continuation == Continuation::native(&FUNCTION_RETURNED)
    }

    /// Whether a program has a function of its own with this functor.
    pub fn has_own_function(&mut self, functor: Functor) -> bool {
        let predicate = self.database.find(Functor::new(functor.name(), functor.arity() + 1));
        predicate.is_some_and(|predicate| predicate.definition() == Definition::Clauses && predicate.clause_count() > 0)
    }

    /// Evaluates until there is a value for the root or, if `EXTENDED`, a predicate must be called.
    fn advance<const EXTENDED: bool>(&mut self, mut from: From, waiting: &mut Term) -> Result<Progress> {
        self.evaluation.clear();
        // An evaluation that has called a user function goes on later, with some part of its expression. The cycle
        // guard checks only the term that it starts from, so each such part gets a new one.
        let mut guard = CycleGuard::new(match from {
            From::Expression(term) | From::Value(term) => term,
        });
        loop {
            let value = match from {
                From::Value(value) => value.dereference(),
                From::Expression(expression) => {
                    let term = self.store.resolve(expression);
                    match self.store.callable(term).filter(|_| !term.is_small()) {
                        None if term.is_reference() && !EXTENDED => {
                            return Err(Error::instantiation().numbered(ErrorNumber::BadOperand));
                        }
                        None => term,
                        Some(compound) => match self.applicable::<EXTENDED>(compound.functor) {
                            Some(function) if function.arity == 0 => {
                                self.apply_to::<EXTENDED>(function, term, UNUSED, UNUSED)?
                            }
                            Some(_) => {
                                guard.enter(&self.store, compound)?;
                                // With shared parts, even a small expression may take for ever.
                                if guard.found_sharing() && self.alarm.is_interrupted() {
                                    return Err(Error::interrupted_work());
                                }
                                self.evaluation.push(WaitingFunction { node: term, left: None });
                                from = From::Expression(compound.argument(0));
                                continue;
                            }
                            None if !EXTENDED => {
                                return Err(Error::wrong_type("evaluable", self.store.indicator(compound.functor))
                                    .numbered(ErrorNumber::UndefinedFunction));
                            }
                            None if compound.functor == Functor::new(atoms::QUOTE, 1) => {
                                compound.argument(0).dereference()
                            }
                            None => match self.function_predicate(compound.functor) {
                                None => term,
                                Some(predicate) => match predicate.value_cell().filter(|_| !self.observation().is_on())
                                {
                                    Some(cell) => cell.get(),
                                    None => return Ok(Progress::Call(predicate, term)),
                                },
                            },
                        },
                    }
                }
            };
            let pending = self.evaluation.pop().or_else(|| {
                let pending = self.take_waiting(waiting)?;
                guard = CycleGuard::new(Compound::of(pending.node).arguments().last()?);
                Some(pending)
            });
            let Some(WaitingFunction { node, left }) = pending else { return Ok(Progress::Value(value)) };
            let compound = Compound::of(node);
            from = if compound.arity() == 2 && left.is_none() {
                self.evaluation.push(WaitingFunction { node, left: Some(value) });
                From::Expression(compound.argument(1))
            } else {
                let function = self.function(compound.functor).expect("only functions wait for operands");
                let (left, right) = left.map_or((value, UNUSED), |left| (left.dereference(), value));
                From::Value(self.apply_to::<EXTENDED>(function, node, left, right)?)
            };
        }
    }

    #[inline]
    fn applicable<const EXTENDED: bool>(&mut self, functor: Functor) -> Option<&'static Function> {
        self.function(functor).filter(|function| !(EXTENDED && function.in_library && self.has_own_function(functor)))
    }

    fn take_waiting(&self, waiting: &mut Term) -> Option<WaitingFunction> {
        let [entry, rest] = self.store.arguments_of(*waiting, atoms::DOT)?;
        *waiting = rest;
        let pair = Some(entry).filter(|entry| entry.has_tag(Tag::List)).map(Compound::of);
        Some(pair.map_or(WaitingFunction { node: entry, left: None }, |pair| WaitingFunction {
            node: pair.argument(0),
            left: Some(pair.argument(1)),
        }))
    }

    #[inline]
    fn apply_to<const EXTENDED: bool>(&self, function: &Function, node: Term, left: Term, right: Term) -> Result<Term> {
        self.apply(function, left, right).or_else(|failure| match failure {
            Failure::Type(..) if EXTENDED => {
                Ok(self.store.compound(Compound::of(node).name(), &[left, right][..function.arity]))
            }
            failure => Err(failure.error(&[left, right])),
        })
    }
}

static FUNCTION_RETURNED: Native = native!(function_returned);
static RESUME_WITH: Native = native!(resume_with);

fn function_returned(machine: &mut Machine, [goal, left, on_right, waiting, value, barrier]: [Term; 6]) -> Next {
    let (barrier, state) = (ChoicePoint::from_term(barrier), [goal, left, on_right, waiting, value]);
    if machine.try_cut(barrier) {
        return resume_with(machine, state);
    }
    machine.then(&RESUME_WITH, &state);
    Ok(machine.cut(barrier))
}

fn resume_with(machine: &mut Machine, [goal, left, on_right, waiting, value]: [Term; 5]) -> Next {
    let next = machine.continue_goal(goal, left, on_right.count_value() == 1, From::Value(value), waiting);
    machine.check_database_growth();
    next
}
