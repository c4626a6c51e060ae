//! From terms to values and back, without recursion. All of it happens within one step of the machine.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::Value;
use crate::error_number::ErrorNumber;
use crate::machine::{Error, Formal, Machine, Result};
use crate::term::{Atom, Cyclic, Functor, ListEnd, Number, Record, Resource, Term, View, exhausted, until_exhausted};

/// What a conversion has met, in either direction, so that converting back gives the same variables and atoms.
#[derive(Default)]
pub struct Conversion {
    in_order: Vec<(String, Term)>,
    by_name: FxHashMap<String, Term>,
    by_term: FxHashMap<Term, String>,
    /// The atoms that their spellings do not give, because of `private/1` or `hide/1`.
    private_atoms: FxHashMap<String, Atom>,
}

/// What is left to do to make a value.
enum Task {
    Convert(Term),
    /// Convert the tail of a list that is known not to be proper.
    ConvertTail(Term),
    /// Gather the last values into a list.
    List(usize),
    Compound(Functor),
}

impl Conversion {
    /// Gives those of a query's variables that are still unbound their names.
    pub fn named(bindings: &[(&str, Term)]) -> Conversion {
        let mut variables = Conversion::default();
        for &(name, term) in bindings.iter().filter(|(_, term)| term.is_unbound()) {
            variables.add(name, term.dereference());
        }
        variables
    }

    pub fn into_list(self) -> Vec<(String, Term)> {
        self.in_order
    }

    fn add(&mut self, name: &str, variable: Term) {
        self.in_order.push((name.to_owned(), variable));
        self.by_name.insert(name.to_owned(), variable);
        self.by_term.entry(variable).or_insert_with(|| name.to_owned());
    }

    pub fn has_met_private_atoms(&self) -> bool {
        !self.private_atoms.is_empty()
    }

    fn spelling(&mut self, machine: &Machine, atom: Atom) -> String {
        let text = machine.store.atoms.text(atom).to_owned();
        if !machine.store.atoms.is_visible(atom) {
            self.private_atoms.entry(text.clone()).or_insert(atom);
        }
        text
    }

    fn atom_spelled(&self, machine: &mut Machine, text: &str) -> Atom {
        self.private_atoms.get(text).copied().unwrap_or_else(|| machine.store.atoms.intern(text))
    }

    fn name_of(&mut self, variable: Term) -> String {
        if !self.by_term.contains_key(&variable) {
            let mut name = format!("_{}", self.in_order.len());
            while self.by_name.contains_key(&name) {
                name.push('_');
            }
            self.add(&name, variable);
        }
        self.by_term[&variable].clone()
    }

    fn variable_named(&mut self, machine: &Machine, name: &str) -> Term {
        self.by_name.get(name).copied().unwrap_or_else(|| {
            let variable = machine.store.variable();
            if name != "_" {
                self.add(name, variable);
            }
            variable
        })
    }

    pub fn term_of(&mut self, machine: &mut Machine, value: &Value) -> Result<Term> {
        value.fold(|value, parts| match value {
            Value::Variable(name) => Ok(self.variable_named(machine, name)),
            Value::Atom(text) => Ok(self.atom_spelled(machine, text).into()),
            Value::Integer(value) => integer(machine, Number::Integer(*value)),
            Value::BigInteger(digits) => match digits.parse::<IBig>() {
                Ok(value) => integer(machine, value.into()),
                Err(_) => {
                    Err(Error::wrong_type("integer", machine.store.atom(digits)).numbered(ErrorNumber::BadNumber))
                }
            },
            _ if let Some(text) = value.as_string().filter(|_| machine.policies().has_strings) => {
                Ok(machine.store.string(text))
            }
            Value::Real(value) if value.is_finite() || machine.policies().has_special_reals => {
                Ok(machine.store.real(*value))
            }
            Value::Real(_) => Err(Error::new(ErrorNumber::FloatingPoint, Formal::Evaluation("undefined"))),
            Value::List(_) => Ok(machine.store.list(parts)),
            Value::Compound(name, _) => {
                let name = self.atom_spelled(machine, name);
                machine.functor(name, parts.len())?;
                Ok(machine.store.compound(name, &parts))
            }
        })
    }

    pub fn value_of(&mut self, machine: &Machine, term: Term) -> Result<Value> {
        self.value_within(machine, term, machine.settings.stack_limit.saturating_mul(4))
    }

    /// A value shares no parts, so a small term can stand for one that no memory would hold. `room` is in bytes.
    fn value_within(&mut self, machine: &Machine, term: Term, mut room: usize) -> Result<Value> {
        let store = &machine.store;
        if store.is_cyclic(term) {
            return Err(Cyclic.into());
        }

        let (mut tasks, mut values) = (vec![Task::Convert(term)], Vec::new());
        while let Some(task) = tasks.pop() {
            let value = match task {
                Task::List(length) => Value::List(values.split_off(values.len() - length)),
                Task::Compound(functor) => {
                    let arguments = values.split_off(values.len() - functor.arity());
                    Value::Compound(self.spelling(machine, functor.name()), arguments)
                }
                Task::Convert(term) | Task::ConvertTail(term) => match store.view(term) {
                    View::Variable(variable) => Value::Variable(self.name_of(variable)),
                    View::Atom(atom) if Term::from(atom) == Term::NIL => Value::List(Vec::new()),
                    View::Atom(atom) => Value::Atom(self.spelling(machine, atom)),
                    View::Number(Number::Integer(value)) => Value::Integer(value),
                    View::Number(Number::Big(value)) => Value::BigInteger(value.to_string()),
                    View::Number(Number::Real(value)) => Value::Real(value),
                    View::String(text) => Value::string(text.as_str()),
                    View::Compound(compound) if compound.functor != Functor::LIST => {
                        tasks.push(Task::Compound(compound.functor));
                        tasks.extend(compound.arguments().rev().map(Task::Convert));
                        continue;
                    }
                    View::Compound(cell) => {
                        let mut elements = Vec::new();
                        if matches!(task, Task::Convert(_))
                            && store.walk_list(term, |element| elements.push(element)) == ListEnd::Nil
                        {
                            tasks.push(Task::List(elements.len()));
                            tasks.extend(elements.into_iter().rev().map(Task::Convert));
                        } else {
                            let (head, tail) = (cell.argument(0), cell.argument(1));
                            tasks.extend([Task::Compound(Functor::LIST), Task::ConvertTail(tail), Task::Convert(head)]);
                        }
                        continue;
                    }
                },
            };
            room = room.checked_sub(size(&value)).unwrap_or_else(|| exhausted(Resource::Heap));
            values.push(value);
        }
        Ok(values.pop().expect("the tasks of a term leave one value"))
    }
}

/// The value of a ball, unless it is cyclic or huge. Every uncaught error pays for this, so the bound is low.
pub fn value_of_ball(machine: &Machine, ball: &Record) -> Option<Value> {
    const ROOM: usize = 16 << 20;
    let mark = machine.store.mark();
    let value = until_exhausted(|| Conversion::default().value_within(machine, ball.load(&machine.store), ROOM));
    machine.store.reset(mark);
    value.ok()?.ok()
}

/// The memory that a value takes apart from its parts.
fn size(value: &Value) -> usize {
    size_of::<Value>()
        + match value {
            _ if let Some(text) = value.as_string() => size_of::<Value>() + text.len(),
            Value::Variable(text) | Value::Atom(text) | Value::BigInteger(text) | Value::Compound(text, _) => {
                text.len()
            }
            _ => 0,
        }
}

fn integer(machine: &Machine, number: Number) -> Result<Term> {
    if machine.policies().wraps_integers && !matches!(number, Number::Integer(value) if i32::try_from(value).is_ok()) {
        return Err(Error::new(ErrorNumber::BadArgument, Formal::Representation("max_integer")));
    }
    Ok(machine.store.number(&number))
}
