//! Unification of a stored clause's head with the arguments of a call, by structure sharing.
//!
//! Nothing is copied. A skeleton that meets an unbound variable becomes a molecule, and one that meets a molecule is
//! compared with that molecule's skeleton, each under its own frame.

use super::Core;
use crate::database::Clause;
use crate::term::{Address, Compound, Molecule, Pattern, Piece, Skeleton, Tag, Term};

/// Deeper skeletons are left to general unification, which needs no recursion.
const DEPTH: u32 = 64;

impl Core {
    /// Unifies the head of `clause` with `arguments` in order to run it, and returns its new frame.
    #[inline(always)]
    pub fn enter_head(&self, clause: Clause, arguments: Address, arity: usize) -> Option<Address> {
        let frame = self.store.frame(clause.frame_size());
        for index in 0..arity {
            let (pattern, argument) = (clause.head().pattern(index), arguments.at(index));
            let matches = match pattern.piece() {
                Piece::Variable(variable) if let Some(first) = variable.argument() => {
                    variable.is_first() || self.unify(arguments.at(first), argument)
                }
                piece => self.match_piece(piece, frame, argument, DEPTH),
            };
            if !matches {
                return None;
            }
        }
        Some(frame)
    }

    /// Unifies the head of `clause` with `arguments`, and returns its body as a term.
    #[inline]
    pub fn unify_head(&self, clause: Clause, arguments: Address) -> Option<Term> {
        let frame = self.store.frame(clause.variable_count());
        let matches = |index| self.match_piece(clause.head().pattern(index).piece(), frame, arguments.at(index), DEPTH);
        (0..clause.arity()).all(matches).then(|| self.store.instance(clause.body, frame))
    }

    /// A new instance of the head and the body of `clause`.
    pub fn instantiate(&self, clause: Clause) -> (Term, Term) {
        let frame = self.store.frame(clause.variable_count());
        let head = self.store.most_general(clause.predicate.functor);
        if let Some(Compound { place, .. }) = self.store.as_compound(head) {
            (0..clause.arity())
                .for_each(|index| place.plus(index).set(self.store.instance(clause.head().pattern(index), frame)));
        }
        (head, self.store.instance(clause.body, frame))
    }

    #[inline(always)]
    fn match_piece(&self, piece: Piece, frame: Address, term: Term, depth: u32) -> bool {
        match piece {
            Piece::Variable(variable) if variable.is_first() => {
                frame.plus(variable.slot()).set(term);
                true
            }
            Piece::Variable(variable) => self.unify_out_of_line(frame.at(variable.slot()), term),
            Piece::Ground(constant) => {
                let constant = self.store.instance(Pattern::from_cell(constant), frame);
                let term = term.dereference();
                if term.is_reference() {
                    self.store.bind(term, constant);
                    return true;
                }
                term == constant || !constant.is_immediate() && self.unify_out_of_line(constant, term)
            }
            Piece::Skeleton(skeleton) => {
                let term = term.dereference();
                if term.is_reference() && !self.occurs_check {
                    self.store.bind(term, self.store.instance(skeleton.pattern(), frame));
                    return true;
                }
                self.match_skeleton(skeleton, frame, term, depth)
            }
        }
    }

    #[inline(never)]
    pub fn unify_out_of_line(&self, left: Term, right: Term) -> bool {
        self.unify(left, right)
    }

    /// `term` is dereferenced.
    fn match_skeleton(&self, skeleton: Skeleton, frame: Address, term: Term, depth: u32) -> bool {
        let (functor, patterns) = (skeleton.functor(), skeleton.arguments());
        if depth == 0 || term.is_reference() {
            return self.unify_out_of_line(self.store.instance(skeleton.pattern(), frame), term);
        }
        let matches = |index, argument| self.match_piece(patterns.pattern(index).piece(), frame, argument, depth - 1);
        if term.has_tag(Tag::Molecule) {
            let other = Molecule::of(term);
            return other.skeleton().functor() == functor
                && (0..functor.arity()).all(|index| matches(index, self.store.argument_of(other, index)));
        }
        term.is_compound() && {
            let compound = Compound::of(term);
            compound.functor == functor && (0..functor.arity()).all(|index| matches(index, compound.argument(index)))
        }
    }
}
