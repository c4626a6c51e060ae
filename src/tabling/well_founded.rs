//! The well-founded model of a program without variables: that of the conditional answers of one component.
//!
//! An atom is true once all conditions of one of its rules are, and false once each of its rules has a false one. When
//! that gets no further, the atoms that could only be derived from each other are false too, and it starts again. What
//! is left at the end is undefined.

use std::hash::Hash;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    False,
    Undefined,
    True,
}

struct Rule {
    head: usize,
    /// How many of its conditions are not known to hold. One that is undefined for good is never counted off.
    open: usize,
    /// How many of those are not negated.
    open_positive: usize,
    is_refuted: bool,
}

#[derive(Default)]
struct Uses {
    /// The rules that have the atom as a condition, and those that have its negation.
    positive: Vec<usize>,
    negative: Vec<usize>,
    /// How many rules for it have not been refuted.
    rules: usize,
}

pub struct Program<Atom> {
    numbers: FxHashMap<Atom, usize>,
    uses: Vec<Uses>,
    rules: Vec<Rule>,
}

impl<Atom> Default for Program<Atom> {
    fn default() -> Self {
        Program { numbers: FxHashMap::default(), uses: Vec::new(), rules: Vec::new() }
    }
}

impl<Atom: Eq + Hash> Program<Atom> {
    fn number(&mut self, atom: Atom) -> usize {
        let number = *self.numbers.entry(atom).or_insert(self.uses.len());
        self.uses.resize_with(self.numbers.len(), Uses::default);
        number
    }

    /// With `is_undefined`, the rule has a further condition that is neither true nor false.
    pub fn add_rule(
        &mut self,
        head: Atom,
        positive: impl IntoIterator<Item = Atom>,
        negative: impl IntoIterator<Item = Atom>,
        is_undefined: bool,
    ) {
        let mut rule =
            Rule { head: self.number(head), open: usize::from(is_undefined), open_positive: 0, is_refuted: false };
        for (atom, is_positive) in
            positive.into_iter().map(|atom| (atom, true)).chain(negative.into_iter().map(|atom| (atom, false)))
        {
            let number = self.number(atom);
            let uses = &mut self.uses[number];
            if is_positive { &mut uses.positive } else { &mut uses.negative }.push(self.rules.len());
            (rule.open, rule.open_positive) = (rule.open + 1, rule.open_positive + usize::from(is_positive));
        }
        self.uses[rule.head].rules += 1;
        self.rules.push(rule);
    }

    /// Gives the truth of each atom.
    pub fn solve(mut self) -> impl Fn(&Atom) -> Truth {
        let mut truths = vec![Truth::Undefined; self.uses.len()];
        let facts = self.rules.iter().filter(|rule| rule.open == 0);
        let mut decided: Vec<(usize, Truth)> = facts.map(|rule| (rule.head, Truth::True)).collect();
        loop {
            while let Some((atom, truth)) = decided.pop() {
                if truths[atom] == Truth::Undefined {
                    truths[atom] = truth;
                    self.pass_on(atom, truth, &mut decided);
                }
            }
            decided.extend(self.unfounded(&truths).map(|atom| (atom, Truth::False)));
            if decided.is_empty() {
                return move |atom: &Atom| self.numbers.get(atom).map_or(Truth::False, |&number| truths[number]);
            }
        }
    }

    fn pass_on(&mut self, atom: usize, truth: Truth, decided: &mut Vec<(usize, Truth)>) {
        let (positive, negative) =
            (std::mem::take(&mut self.uses[atom].positive), std::mem::take(&mut self.uses[atom].negative));
        let (helped, refuted) = if truth == Truth::True { (positive, negative) } else { (negative, positive) };
        for number in helped {
            let rule = &mut self.rules[number];
            (rule.open, rule.open_positive) = (rule.open - 1, rule.open_positive - usize::from(truth == Truth::True));
            decided.extend((rule.open == 0).then_some((rule.head, Truth::True)));
        }
        for number in refuted {
            let rule = &mut self.rules[number];
            if !std::mem::replace(&mut rule.is_refuted, true) {
                self.uses[rule.head].rules -= 1;
                decided.extend((self.uses[rule.head].rules == 0).then_some((rule.head, Truth::False)));
            }
        }
    }

    /// The undecided atoms that would not follow even if every undecided negation held.
    fn unfounded(&self, truths: &[Truth]) -> impl Iterator<Item = usize> {
        let mut missing: Vec<usize> = self.rules.iter().map(|rule| rule.open_positive).collect();
        let mut pending: Vec<usize> = (0..self.rules.len()).filter(|&rule| missing[rule] == 0).collect();
        let mut is_possible = vec![false; truths.len()];
        while let Some(rule) = pending.pop().map(|number| &self.rules[number]) {
            if !rule.is_refuted && !std::mem::replace(&mut is_possible[rule.head], true) {
                for &user in &self.uses[rule.head].positive {
                    missing[user] -= 1;
                    pending.extend((missing[user] == 0).then_some(user));
                }
            }
        }
        (0..truths.len()).filter(move |&atom| truths[atom] == Truth::Undefined && !is_possible[atom])
    }
}
