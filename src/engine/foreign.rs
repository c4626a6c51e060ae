//! Predicates that the embedding program writes in Rust. Each is a built-in whose function looks up its closure.

use rustc_hash::FxHashMap;

use super::Value;
use super::conversion::Conversion;
use crate::machine::{Builtin, Error, Machine, Outcome, Result, Run, State};
use crate::term::{Functor, Term};

pub type Closure = Box<dyn FnMut(&mut [Value]) -> std::result::Result<bool, Value>>;

#[derive(Default)]
struct Closures(FxHashMap<Functor, Closure>);

impl State for Closures {}

pub fn define(machine: &mut Machine, name: &'static str, arity: usize, closure: Closure) -> Result<()> {
    let functor = machine.add_builtin(Builtin::new(name, arity, Run::Det(call)))?;
    machine.state::<Closures>().0.insert(functor, closure);
    Ok(())
}

fn call(machine: &mut Machine) -> Outcome {
    let functor = machine.running_builtin().expect("this is a built-in").functor;
    let terms: Vec<Term> = machine.registers.cells(functor.arity()).collect();
    let mut variables = Conversion::default();
    let mut values = terms.iter().map(|&term| variables.value_of(machine, term)).collect::<Result<Vec<_>>>()?;
    let closure = machine.state::<Closures>().0.get_mut(&functor).expect("`define` has kept the closure");
    match closure(&mut values) {
        Ok(false) => Ok(false),
        Ok(true) => {
            let mut results = Vec::with_capacity(terms.len());
            for (&term, value) in terms.iter().zip(&values) {
                // Two private atoms may share a spelling, which is all that a value has of them.
                if variables.has_met_private_atoms() && variables.value_of(machine, term)? == *value {
                    continue;
                }
                results.push((term, variables.term_of(machine, value)?));
            }
            Ok(results.into_iter().all(|(term, result)| machine.unify(term, result)))
        }
        Err(ball) => Err(Error::ball(variables.term_of(machine, &ball)?)),
    }
}
