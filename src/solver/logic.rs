//! Truth values: variables over 0 and 1 that say whether a constraint holds, and the connectives between them.

use smallvec::SmallVec;

use super::linear::{self, Sum};
use super::{Domain, Int, Kind, Operand, Propagated, Space, Status, require};

/// A function of two truth values P and Q. Bit 2 × P + Q of its number is the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And = 0b1000,
    Or = 0b1110,
    ExclusiveOr = 0b0110,
    Equivalent = 0b1001,
    Implies = 0b1011,
    /// It is given the same operand twice.
    Not = 0b0001,
}

impl Connective {
    pub fn post<S: Space>(self, space: &mut S, [truth, p, q]: [S::Operand; 3]) {
        let table = space.constant(Int::count(self as usize));
        space.post(Kind::Connective, &[truth, p, q, table]);
    }
}

#[inline]
pub(super) fn connective<S: Space>(space: &mut S, [truth, p, q, table]: [S::Operand; 4]) -> Propagated {
    // Each of these is a set of the four rows of the table.
    let ones = [table.min().index(), 0b1100, 0b1010];
    let allowed = |operand: S::Operand, ones: usize| {
        operand.value().map_or(0b1111, |bit| if bit == Int::ONE { ones } else { !ones })
    };
    let by_operands = allowed(p, ones[1]) & allowed(q, ones[2]) & if p == q { 0b1001 } else { 0b1111 };
    let rows = by_operands & allowed(truth, ones[0]);
    require(rows != 0)?;
    for (operand, ones) in [truth, p, q].into_iter().zip(ones) {
        if rows & ones == 0 || rows & !ones == 0 {
            space.fix(operand, (rows & ones != 0).into())?;
        }
    }
    Ok(if rows == by_operands && truth.is_fixed() && truth != p && truth != q {
        Status::Entailed
    } else {
        Status::Waiting
    })
}

/// Makes `truth` say whether `x` is in `domain`, or with `inside` false whether it is not.
pub fn post_member<S: Space>(space: &mut S, truth: S::Operand, inside: bool, x: S::Operand, domain: &Domain) {
    let mut operands: SmallVec<[S::Operand; 8]> = [truth, space.constant(inside.into()), x].into_iter().collect();
    domain.ranges().iter().for_each(|&(low, high)| operands.extend([space.constant(low), space.constant(high)]));
    space.post(Kind::Member, &operands);
}

#[inline(always)]
pub(super) fn member<S: Space>(space: &mut S, [truth, inside, x]: [S::Operand; 3], ends: &[S::Operand]) -> Propagated {
    let (value, inside) = match ends {
        &[low, high] if low.min() == high.min() => (low.min(), inside.min()),
        _ => return member_of_ranges(space, [truth, inside, x], ends),
    };
    match truth.value() {
        Some(truth) if truth == inside => space.fix(x, value)?,
        Some(_) => space.remove(x, value)?,
        None if !x.contains(value) => space.fix(truth, Int::ONE - inside)?,
        None if x.is_fixed() => space.fix(truth, inside)?,
        None => return Ok(Status::Waiting),
    }
    Ok(Status::Entailed)
}

#[inline(never)]
fn member_of_ranges<S: Space>(space: &mut S, [truth, inside, x]: [S::Operand; 3], ends: &[S::Operand]) -> Propagated {
    let (inside, ranges) = (inside.min(), ends.as_chunks().0.iter().map(|&[low, high]| (low.min(), high.min())));
    let domain: Domain = ranges.collect();
    let own = x.domain();
    match (truth.value(), own.intersection(&domain)) {
        (Some(truth), _) => space.restrict(x, &if truth == inside { domain } else { domain.complement() })?,
        (None, common) if common == own => space.fix(truth, inside)?,
        (None, common) if common.bounds().is_none() => space.fix(truth, Int::ONE - inside)?,
        (None, _) => return Ok(Status::Waiting),
    }
    Ok(Status::Entailed)
}

/// `truth` says whether the sum equals its constant, or with `is_equal` false whether it does not.
pub(super) fn reified_equal<S: Space>(
    space: &mut S,
    truth: S::Operand,
    is_equal: bool,
    sum: Sum<S::Operand>,
) -> Propagated {
    if let Some(truth) = truth.value() {
        return if truth == is_equal.into() { linear::equal(space, sum) } else { linear::unequal(space, sum) };
    }
    let survey = sum.survey(Int::ONE);
    let (least, most) = survey.bounds();
    let can_be_equal = least <= sum.constant
        && sum.constant <= most
        && (survey.open != 1 || {
            let ([(coefficient, x)], rest) = sum.rest();
            rest.div_exact(coefficient).is_some_and(|value| x.contains(value))
        });
    if can_be_equal && survey.open > 0 {
        return Ok(Status::Waiting);
    }
    space.fix(truth, (can_be_equal == is_equal).into()).map(|()| Status::Entailed)
}

pub(super) fn reified_at_most<S: Space>(space: &mut S, truth: S::Operand, sum: Sum<S::Operand>) -> Propagated {
    match truth.value() {
        Some(Int::ONE) => return linear::at_most(space, sum),
        Some(_) => return linear::signed_at_most(space, sum, Int::MINUS_ONE, -sum.constant - Int::ONE),
        None => {}
    }
    let (least, most) = sum.survey(Int::ONE).bounds();
    if least <= sum.constant && sum.constant < most {
        return Ok(Status::Waiting);
    }
    space.fix(truth, (most <= sum.constant).into()).map(|()| Status::Entailed)
}
