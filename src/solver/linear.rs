//! Linear constraints: bringing one into its simplest form, and the propagators of those forms.
//!
//! A sum narrows bounds only. Once two variables with equal or opposite coefficients are all that is left of an
//! equation, it passes holes on too.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Domain, Int, Kind, Narrowed, Operand, Propagated, Space, Status, logic, require};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    AtMost,
}

impl Relation {
    pub(super) fn kind(self, is_reified: bool) -> Kind {
        match (self, is_reified) {
            (Relation::Equal, false) => Kind::Equal,
            (Relation::Unequal, false) => Kind::Unequal,
            (Relation::AtMost, false) => Kind::AtMost,
            (Relation::Equal, true) => Kind::ReifiedEqual,
            (Relation::Unequal, true) => Kind::ReifiedUnequal,
            (Relation::AtMost, true) => Kind::ReifiedAtMost,
        }
    }
}

/// Coefficients with their operands.
pub type Terms<O> = SmallVec<[(Int, O); 8]>;

/// A linear constraint on its way to a propagator: the sum of the terms stands in the relation to the constant.
#[derive(Clone)]
pub struct Linear<O> {
    pub terms: Terms<O>,
    pub relation: Relation,
    pub constant: Int,
}

impl<O: Operand> Linear<O> {
    /// The constraint of a linear propagator, with its truth value if that is reified.
    pub fn of(kind: Kind, operands: &[O]) -> Option<(Linear<O>, Option<O>)> {
        let (relation, is_reified) = kind.relation()?;
        let sum = Sum::of(&operands[usize::from(is_reified)..]);
        Some((
            Linear { terms: sum.terms().collect(), relation, constant: sum.constant },
            is_reified.then(|| operands[0]),
        ))
    }

    /// The constraint that holds exactly when this one does not.
    pub fn negated(mut self) -> Linear<O> {
        match self.relation {
            Relation::Equal => self.relation = Relation::Unequal,
            Relation::Unequal => self.relation = Relation::Equal,
            Relation::AtMost => {
                self.terms.iter_mut().for_each(|term| term.0 = -term.0);
                self.constant = -self.constant - Int::ONE;
            }
        }
        self
    }

    /// Moves what is fixed into the constant, and leaves each variable once, in the order of first occurrence.
    pub fn collect_terms(&mut self) {
        const FEW: usize = 16;
        let (mut kept, mut places) = (0, FxHashMap::default());
        for index in 0..self.terms.len() {
            let (coefficient, operand) = self.terms[index];
            if let Some(value) = operand.value() {
                self.constant = self.constant - coefficient * value;
                continue;
            }
            let place = match self.terms.len() {
                ..=FEW => self.terms[..kept].iter().position(|term| term.1 == operand).unwrap_or(kept),
                _ => *places.entry(operand).or_insert(kept),
            };
            let earlier = if place < kept { self.terms[place].0 } else { Int::ZERO };
            self.terms[place] = (earlier + coefficient, operand);
            kept = kept.max(place + 1);
        }
        self.terms.truncate(kept);
        self.terms.retain(|term| term.0 != Int::ZERO);
    }

    /// Gives it its simplest form, and says whether it holds if that needs no look at the domains.
    fn simplify(&mut self) -> Option<bool> {
        self.collect_terms();
        let common = |divisor: Int, term: &(Int, O)| if divisor == Int::ONE { divisor } else { divisor.gcd(term.0) };
        match (self.terms.iter().fold(Int::ZERO, common), self.relation) {
            (Int::ZERO, Relation::AtMost) => Some(!self.constant.is_negative()),
            (Int::ZERO, relation) => Some((self.constant == Int::ZERO) == (relation == Relation::Equal)),
            (Int::ONE, _) => None,
            (divisor, relation) if relation != Relation::AtMost && self.constant.div_exact(divisor).is_none() => {
                Some(relation == Relation::Unequal)
            }
            (divisor, _) => {
                self.terms.iter_mut().for_each(|term| term.0 = term.0.div_floor(divisor));
                self.constant = self.constant.div_floor(divisor);
                None
            }
        }
    }

    /// Makes it hold.
    pub fn post<S: Space<Operand = O>>(mut self, space: &mut S) -> Narrowed {
        if let Some(holds) = self.simplify() {
            return require(holds);
        }
        let constant = self.constant;
        // The coefficient of a single variable is 1 or -1 by now, so multiplying by it divides by it too.
        match (self.relation, &self.terms[..]) {
            (Relation::Equal, &[(sign, x)]) => return space.fix(x, sign * constant),
            (Relation::Unequal, &[(sign, x)]) => return space.remove(x, sign * constant),
            (Relation::AtMost, &[(Int::ONE, x)]) => return space.at_most(x, constant),
            (Relation::AtMost, &[(_, x)]) => return space.at_least(x, -constant),
            (Relation::Equal, &[(a, x), (b, y)]) if a.abs() == b.abs() => {
                post_offset(space, x, -a * b, y, a * constant)
            }
            (Relation::Equal, &[(a, x), (b, y)]) if constant == Int::ZERO && a.abs().min(b.abs()) == Int::ONE => {
                let (product, multiplied, factor) = if a.abs() == Int::ONE { (x, y, -a * b) } else { (y, x, -a * b) };
                let factor = space.constant(factor);
                space.post(Kind::Product, &[product, factor, multiplied]);
            }
            (Relation::Unequal, &[(a, x), (b, y)]) if a == -b => {
                let offset = space.constant(a * constant);
                space.post(Kind::Apart, &[x, y, offset]);
            }
            _ => self.post_sum(space, None),
        }
        Ok(())
    }

    /// Makes `truth`, which is 0 or 1, say whether it holds.
    pub fn reify<S: Space<Operand = O>>(mut self, space: &mut S, truth: O) -> Narrowed {
        match truth.value() {
            Some(Int::ONE) => return self.post(space),
            Some(_) => return self.negated().post(space),
            None => {}
        }
        if let Some(holds) = self.simplify() {
            return space.fix(truth, holds.into());
        }
        let &[(sign, x)] = &self.terms[..] else {
            self.post_sum(space, Some(truth));
            return Ok(());
        };
        let (low, high) = match (self.relation, sign) {
            (Relation::AtMost, Int::ONE) => (Int::INF, self.constant),
            (Relation::AtMost, _) => (-self.constant, Int::SUP),
            _ => (sign * self.constant, sign * self.constant),
        };
        logic::post_member(space, truth, self.relation != Relation::Unequal, x, &Domain::interval(low, high));
        Ok(())
    }

    fn post_sum<S: Space<Operand = O>>(self, space: &mut S, truth: Option<O>) {
        if let (Relation::AtMost, &[(Int::ONE, x), (Int::MINUS_ONE, y)] | &[(Int::MINUS_ONE, y), (Int::ONE, x)]) =
            (self.relation, &self.terms[..])
        {
            let operands = [truth.unwrap_or_else(|| space.constant(Int::ONE)), x, y, space.constant(self.constant)];
            return space.post(Kind::Precedes, &operands);
        }
        let mut operands: SmallVec<[O; 18]> = truth.into_iter().chain([space.constant(self.constant)]).collect();
        for &(coefficient, operand) in &self.terms {
            operands.extend([space.constant(coefficient), operand]);
        }
        space.post(self.relation.kind(truth.is_some()), &operands);
    }
}

/// Makes `x = sign * y + offset` hold.
fn post_offset<S: Space>(space: &mut S, x: S::Operand, sign: Int, y: S::Operand, offset: Int) {
    if sign == Int::ONE && offset == Int::ZERO {
        return space.equate(x, y);
    }
    let operands = [x, y, space.constant(offset), space.constant(sign)];
    space.post(Kind::Offset, &operands);
}

/// The operands of a linear propagator.
#[derive(Clone, Copy)]
pub struct Sum<'a, O> {
    pub(super) constant: Int,
    pairs: &'a [[O; 2]],
}

/// The least or the greatest value of a sum, kept so that any one term can be taken out again.
#[derive(Clone, Copy)]
struct Extreme {
    finite: Int,
    /// How many terms have no bound on this side.
    unbounded: usize,
}

impl Extreme {
    const ZERO: Extreme = Extreme { finite: Int::ZERO, unbounded: 0 };

    #[inline(always)]
    fn add(&mut self, bound: Int) {
        if bound.is_finite() { self.finite = self.finite + bound } else { self.unbounded += 1 }
    }

    /// What `constant` leaves for a term that has added `own`, if the others are at this extreme and have one.
    #[inline(always)]
    fn leaves(self, constant: Int, own: Int) -> Option<Int> {
        match self.unbounded {
            0 => Some(constant - self.finite + own),
            1 if !own.is_finite() => Some(constant - self.finite),
            _ => None,
        }
    }

    #[inline(always)]
    fn or(self, infinity: Int) -> Int {
        if self.unbounded == 0 { self.finite } else { infinity }
    }
}

/// What one pass over a sum finds.
pub(super) struct Survey {
    low: Extreme,
    high: Extreme,
    /// The widest range of one term. If the sum has that much room, no term can be narrowed.
    widest: Int,
    /// How many operands are not fixed.
    pub open: usize,
}

impl Survey {
    #[inline(always)]
    pub fn bounds(&self) -> (Int, Int) {
        (self.low.or(Int::INF), self.high.or(Int::SUP))
    }
}

impl<'a, O: Operand> Sum<'a, O> {
    #[inline(always)]
    pub(super) fn of(operands: &'a [O]) -> Self {
        Sum { constant: operands[0].min(), pairs: operands[1..].as_chunks().0 }
    }

    #[inline(always)]
    fn terms(self) -> impl Iterator<Item = (Int, O)> {
        self.pairs.iter().map(|&[coefficient, operand]| (coefficient.min(), operand))
    }

    /// With the coefficients multiplied by `sign`.
    #[inline(always)]
    pub(super) fn survey(self, sign: Int) -> Survey {
        let (mut low, mut high, mut widest, mut open) = (0i64, 0i64, 0, 0);
        // Nearly always the processor's own arithmetic will do. These gather the bits that tell afterwards.
        let (mut coefficients, mut values) = (0, 0);
        for (coefficient, operand) in self.terms() {
            let (min, max) = operand.bounds();
            let (coefficient, min, max) = (coefficient.word().wrapping_mul(sign.word()), min.word(), max.word());
            let (one, other) = (coefficient.wrapping_mul(min), coefficient.wrapping_mul(max));
            (low, high) = (low.wrapping_add(one.min(other)), high.wrapping_add(one.max(other)));
            (widest, open) = (widest.max(one.abs_diff(other)), open + usize::from(min != max));
            (coefficients, values) =
                (coefficients | coefficient.unsigned_abs(), values | min.unsigned_abs() | max.unsigned_abs());
        }
        let most =
            coefficients.checked_mul(values | 1).and_then(|product| product.checked_mul(self.pairs.len() as u64));
        if most.is_none_or(|most| most >= 1 << 58) {
            return self.survey_slowly(sign);
        }
        let [low, high] = [low, high].map(|finite| Extreme { finite: Int::small(finite), unbounded: 0 });
        Survey { low, high, widest: Int::small(widest as i64), open }
    }

    #[inline(never)]
    fn survey_slowly(self, sign: Int) -> Survey {
        let mut survey = Survey { low: Extreme::ZERO, high: Extreme::ZERO, widest: Int::ZERO, open: 0 };
        for (coefficient, operand) in self.terms() {
            let (low, high) = operand.scaled(sign * coefficient);
            survey.low.add(low);
            survey.high.add(high);
            if low != high {
                survey.open += 1;
                survey.widest = survey.widest.max(high - low);
            }
        }
        survey
    }

    /// The first `N` terms that are not fixed, and what the fixed ones leave of the constant. There must be just so
    /// many.
    pub(super) fn rest<const N: usize>(self) -> ([(Int, O); N], Int) {
        let (mut open, mut count, mut rest) = ([(Int::ZERO, self.pairs[0][1]); N], 0, self.constant);
        for (coefficient, operand) in self.terms() {
            match operand.value() {
                Some(value) => rest = rest - coefficient * value,
                None => (open[count], count) = ((coefficient, operand), count + 1),
            }
        }
        (open, rest)
    }
}

/// Keeps the values of `x` with which `coefficient * x` lies from `low` to `high`.
#[inline(always)]
pub(super) fn confine_scaled<S: Space>(
    space: &mut S,
    x: S::Operand,
    coefficient: Int,
    low: Int,
    high: Int,
) -> Narrowed {
    let (divisor, low, high) =
        if coefficient.is_negative() { (-coefficient, -high, -low) } else { (coefficient, low, high) };
    if divisor == Int::ONE {
        space.confine(x, low, high)
    } else {
        space.confine(x, low.div_ceil(divisor), high.div_floor(divisor))
    }
}

#[inline(always)]
pub(super) fn apart<S: Space>(space: &mut S, [x, y, offset]: [S::Operand; 3], cause: Option<S::Operand>) -> Propagated {
    let Some(fixed) = cause.or_else(|| [x, y].into_iter().find(|operand| operand.is_fixed())) else {
        return if x == y {
            require(offset.min() != Int::ZERO).map(|()| Status::Entailed)
        } else {
            Ok(Status::Waiting)
        };
    };
    let (value, offset) = (fixed.min(), offset.min());
    let (other, excluded) = std::hint::select_unpredictable(fixed == x, (y, value - offset), (x, value + offset));
    space.remove(other, excluded).map(|()| Status::Waiting)
}

pub(super) fn offset<S: Space>(space: &mut S, [x, y, offset, sign]: [S::Operand; 4]) -> Propagated {
    let (offset, sign) = (offset.min(), sign.min());
    if x == y {
        let terms = Terms::from_iter([(Int::ONE - sign, x)]);
        return Linear { terms, relation: Relation::Equal, constant: offset }.post(space).map(|()| Status::Entailed);
    }
    if let Some(value) = y.value() {
        return space.fix(x, sign * value + offset).map(|()| Status::Waiting);
    }
    if let Some(value) = x.value() {
        return space.fix(y, sign * (value - offset)).map(|()| Status::Waiting);
    }
    if let (Some(xs), Some(ys), Some(offset)) = (x.window(), y.window(), offset.as_small()) {
        let kept = xs.among(sign, ys, offset);
        space.narrow_window(x, xs, kept)?;
        space.narrow_window(y, ys, ys.among(sign, kept, if sign == Int::ONE { -offset } else { offset }))?;
        return Ok(Status::Waiting);
    }
    let signed = |domain: Domain| if sign == Int::ONE { domain } else { domain.negated() };
    space.restrict(x, &signed(y.domain()).shifted(offset))?;
    space.restrict(y, &signed(x.domain().shifted(-offset)))?;
    Ok(Status::Waiting)
}

#[inline(always)]
pub(super) fn precedes<S: Space>(space: &mut S, [truth, x, y, offset]: [S::Operand; 4]) -> Propagated {
    let (x, y, offset) = match truth.value() {
        Some(Int::ZERO) => (y, x, Int::MINUS_ONE - offset.min()),
        _ => (x, y, offset.min()),
    };
    let ((x_min, x_max), (y_min, y_max)) = (x.bounds(), y.bounds());
    let (lowest, highest) = (y_min + offset, y_max + offset);
    if x_max <= lowest || x_min > highest || x == y {
        let holds = if x == y { !offset.is_negative() } else { x_max <= lowest };
        if truth.is_fixed() { require(holds) } else { space.fix(truth, holds.into()) }?;
        return Ok(Status::Entailed);
    }
    if truth.is_fixed() {
        space.at_most(x, highest)?;
        space.at_least(y, x_min - offset)?;
    }
    Ok(Status::Waiting)
}

pub(super) fn equal<S: Space>(space: &mut S, sum: Sum<S::Operand>) -> Propagated {
    let (survey, constant) = (sum.survey(Int::ONE), sum.constant);
    let (least, most) = survey.bounds();
    require(least <= constant && constant <= most)?;
    match survey.open {
        0 => return Ok(Status::Waiting),
        2 => {
            let ([(a, x), (b, y)], rest) = sum.rest();
            if a.abs() == b.abs() {
                let offset = rest.div_exact(a).ok_or(super::Stop::Failure)?;
                post_offset(space, x, if a == b { Int::MINUS_ONE } else { Int::ONE }, y, offset);
                return Ok(Status::Entailed);
            }
            // Without this, bounds would creep towards each other one by one, or for ever.
            require(rest.div_exact(a.gcd(b)).is_some())?;
        }
        _ => {}
    }
    let room = (constant - least).min(most - constant);
    if survey.widest <= room && survey.widest.is_finite() {
        return Ok(Status::Waiting);
    }
    let (mut status, mut open) = (Status::Waiting, survey.open);
    for (coefficient, x) in sum.terms().filter(|term| !term.1.is_fixed()) {
        let (low, high) = x.scaled(coefficient);
        if high - low <= room && (high - low).is_finite() {
            continue;
        }
        let new_low = survey.high.leaves(constant, high).map_or(low, |bound| bound.max(low));
        let new_high = survey.low.leaves(constant, low).map_or(high, |bound| bound.min(high));
        confine_scaled(space, x, coefficient, new_low, new_high)?;
        open -= usize::from(x.is_fixed());
        // Rounding or a hole has moved a bound further than the other terms have been told.
        if x.scaled(coefficient) != (new_low, new_high) {
            status = Status::Unfinished;
        }
    }
    Ok(if open == 2 && survey.open > 2 { Status::Unfinished } else { status })
}

pub(super) fn unequal<S: Space>(space: &mut S, sum: Sum<S::Operand>) -> Propagated {
    match sum.terms().filter(|term| !term.1.is_fixed()).take(2).count() {
        0 => require(sum.rest::<0>().1 != Int::ZERO)?,
        1 => {
            let ([(coefficient, x)], rest) = sum.rest();
            rest.div_exact(coefficient).map_or(Ok(()), |value| space.remove(x, value))?;
        }
        _ => return Ok(Status::Waiting),
    }
    Ok(Status::Entailed)
}

pub(super) fn at_most<S: Space>(space: &mut S, sum: Sum<S::Operand>) -> Propagated {
    signed_at_most(space, sum, Int::ONE, sum.constant)
}

/// Makes `sign` times the sum at most `limit`.
#[inline(always)]
pub(super) fn signed_at_most<S: Space>(space: &mut S, sum: Sum<S::Operand>, sign: Int, limit: Int) -> Propagated {
    let survey = sum.survey(sign);
    let (least, most) = survey.bounds();
    require(least <= limit)?;
    if most <= limit {
        return Ok(Status::Entailed);
    }
    let room = limit - least;
    if survey.widest > room || !survey.widest.is_finite() {
        for (coefficient, x) in sum.terms().filter(|term| !term.1.is_fixed()) {
            let coefficient = if sign == Int::ONE { coefficient } else { -coefficient };
            let (low, high) = x.scaled(coefficient);
            if let Some(bound) = survey.low.leaves(limit, low).filter(|&bound| bound < high) {
                confine_scaled(space, x, coefficient, low, bound)?;
            }
        }
    }
    Ok(if survey.open == 1 { Status::Entailed } else { Status::Waiting })
}
