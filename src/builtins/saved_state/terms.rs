//! Terms in postfix code: a compound term follows its arguments, so that no direction needs recursion.
//!
//! A *row* is a few terms that share their variables, such as the head's arguments and the body of a clause. A ground
//! compound term that occurs in a row again is only referred to, which keeps the row as small as the stored terms.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::bytes::{Decoded, Decoder, Encoder, Malformed, require};
use crate::dialect::Policies;
use crate::term::{Atom, Compound, Number, Skeleton, Store, Term, View};

const VARIABLE: u64 = 0;
const ATOM: u64 = 1;
const INTEGER: u64 = 2;
const BIG_INTEGER: u64 = 3;
const REAL: u64 = 4;
const COMPOUND: u64 = 5;
const REPEAT: u64 = 6;
const STRING: u64 = 7;

/// Numbers the atoms in the order in which they are first written.
#[derive(Default)]
pub struct AtomNumbers {
    numbers: FxHashMap<Atom, usize>,
    pub atoms: Vec<Atom>,
}

impl AtomNumbers {
    pub fn of(&mut self, atom: Atom) -> usize {
        *self.numbers.entry(atom).or_insert_with(|| {
            self.atoms.push(atom);
            self.atoms.len() - 1
        })
    }
}

/// The code of a row of terms, which must have no cycle.
pub fn encode(store: &Store, row: impl DoubleEndedIterator<Item = Term>, atoms: &mut AtomNumbers) -> Vec<u8> {
    enum Task {
        Write(Term),
        /// With the number of variable occurrences before its arguments.
        Close(Compound, usize),
    }
    let (mut code, mut tasks): (_, Vec<Task>) = (Encoder::default(), row.rev().map(Task::Write).collect());
    let (mut variables, mut ground) = (FxHashMap::default(), FxHashMap::default());
    let (mut occurrences, mut compounds) = (0, 0);
    let emit = |code: &mut Encoder, kind: u64, operand: usize| {
        code.word(kind);
        code.count(operand);
    };
    while let Some(task) = tasks.pop() {
        match task {
            Task::Close(compound, before) => {
                emit(&mut code, COMPOUND, atoms.of(compound.name()));
                code.count(compound.arity());
                if before == occurrences {
                    ground.insert(compound.place, compounds);
                }
                compounds += 1;
            }
            Task::Write(term) => match store.view(term) {
                View::Variable(variable) => {
                    let fresh = variables.len();
                    emit(&mut code, VARIABLE, *variables.entry(variable).or_insert(fresh));
                    occurrences += 1;
                }
                View::Atom(atom) => emit(&mut code, ATOM, atoms.of(atom)),
                View::Number(number) => encode_number(&mut code, &number),
                View::String(text) => {
                    code.word(STRING);
                    code.bytes(text.as_str().as_bytes());
                }
                View::Compound(compound) if let Some(&earlier) = ground.get(&compound.place) => {
                    emit(&mut code, REPEAT, earlier)
                }
                View::Compound(compound) => {
                    tasks.push(Task::Close(compound, occurrences));
                    tasks.extend(compound.arguments().rev().map(Task::Write));
                }
            },
        }
    }
    code.0
}

fn encode_number(code: &mut Encoder, number: &Number) {
    match number {
        Number::Integer(value) => {
            code.word(INTEGER);
            code.word((value << 1 ^ value >> 63) as u64);
        }
        Number::Big(value) => {
            code.word(BIG_INTEGER);
            code.bytes(&value.to_le_bytes());
        }
        Number::Real(value) => {
            code.word(REAL);
            code.word(value.to_bits());
        }
    }
}

enum Token<'a> {
    String(&'a str),
    Variable(usize),
    Atom(usize),
    Number(Number),
    Compound { name: usize, arity: usize },
    Repeat(usize),
}

fn token<'a>(code: &mut Decoder<'a>) -> Decoded<Token<'a>> {
    Ok(match code.word()? {
        VARIABLE => Token::Variable(code.below(usize::MAX)?),
        ATOM => Token::Atom(code.below(usize::MAX)?),
        INTEGER => Token::Number(code.word().map(|word| Number::Integer((word >> 1) as i64 ^ -((word & 1) as i64)))?),
        BIG_INTEGER => Token::Number(IBig::from_le_bytes(code.bytes()?).into()),
        REAL => Token::Number(Number::Real(f64::from_bits(code.word()?))),
        COMPOUND => Token::Compound { name: code.below(usize::MAX)?, arity: code.below(usize::MAX)? },
        STRING => Token::String(code.text()?),
        REPEAT => Token::Repeat(code.below(usize::MAX)?),
        _ => return Err(Malformed),
    })
}

/// Code that has been checked.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    code: &'a [u8],
    /// A bound on the cells that the terms take, in the heap or as a clause.
    pub cells: usize,
}

impl<'a> Row<'a> {
    /// Checks that `code` gives `length` terms of the dialect, and that it names no more than `atoms` atoms.
    pub fn check(code: &'a [u8], length: usize, atoms: usize, policies: &'static Policies) -> Decoded<Row<'a>> {
        // For each term on the stack, and for each compound term so far: whether it is ground.
        let (mut stack, mut compounds): (Vec<bool>, Vec<bool>) = (Vec::new(), Vec::new());
        let (mut rest, mut variables, mut cells) = (Decoder(code), 0, 0);
        while !rest.0.is_empty() {
            let (before, token) = (rest.0.len(), token(&mut rest)?);
            require(match token {
                Token::Variable(number) => number <= variables,
                Token::Atom(number) => number < atoms,
                Token::String(_) => policies.has_strings,
                Token::Number(Number::Real(value)) => value.is_finite() || policies.has_special_reals,
                Token::Number(Number::Integer(value)) => !policies.wraps_integers || i32::try_from(value).is_ok(),
                Token::Number(Number::Big(_)) => !policies.wraps_integers,
                Token::Compound { name, arity } => {
                    name < atoms && (1..=policies.max_arity.min(stack.len())).contains(&arity)
                }
                Token::Repeat(number) => compounds.get(number) == Some(&true),
            })?;
            cells += match token {
                Token::Atom(_) | Token::Repeat(_) => 0,
                Token::Variable(_) => 1,
                Token::String(text) => text.len() / 4 + 4,
                Token::Number(_) => (before - rest.0.len()) / size_of::<Term>() + 2,
                Token::Compound { arity, .. } => Skeleton::PREFIX + 1 + arity,
            };
            let is_ground = match token {
                Token::Variable(number) => {
                    variables += usize::from(number == variables);
                    false
                }
                Token::Compound { arity, .. } => {
                    let is_ground = stack.drain(stack.len() - arity..).all(|argument| argument);
                    compounds.push(is_ground);
                    is_ground
                }
                _ => true,
            };
            stack.push(is_ground);
        }
        require(stack.len() == length).map(|()| Row { code, cells })
    }

    pub fn build(self, store: &Store, atoms: &[Atom]) -> Vec<Term> {
        let (mut stack, mut compounds, mut variables) = (Vec::new(), Vec::new(), Vec::new());
        let mut rest = Decoder(self.code);
        while let Ok(token) = token(&mut rest) {
            let term = match token {
                Token::Variable(number) => {
                    if number == variables.len() {
                        variables.push(store.variable());
                    }
                    variables[number]
                }
                Token::Atom(number) => atoms[number].into(),
                Token::String(text) => store.string(text),
                Token::Number(number) => store.number(&number),
                Token::Compound { name, arity } => {
                    let first = stack.len() - arity;
                    let term = store.compound(atoms[name], &stack[first..]);
                    stack.truncate(first);
                    compounds.push(term);
                    term
                }
                Token::Repeat(number) => compounds[number],
            };
            stack.push(term);
        }
        stack
    }
}
