//! Products, absolute values, extremes and the bitwise functions. The first operand of each is its result.

use dashu_int::ops::UnsignedAbs;

use super::linear::confine_scaled;
use super::{Domain, Int, Kind, Narrowed, Operand, Propagated, Space, Status, Stop, powers};

/// The least range that has what `function` gives at the ends of two ranges.
pub(super) fn corners((a, b): (Int, Int), (c, d): (Int, Int), function: impl Fn(Int, Int) -> (Int, Int)) -> (Int, Int) {
    hull([function(a, c), function(a, d), function(b, c), function(b, d)])
}

/// The least range that has all of these. It is empty if there are none.
pub(super) fn hull(ranges: impl IntoIterator<Item = (Int, Int)>) -> (Int, Int) {
    ranges.into_iter().fold((Int::SUP, Int::INF), |all, (low, high)| (all.0.min(low), all.1.max(high)))
}

/// The ranges of the negative and of the positive values of an operand, as far as it has those.
pub(super) fn sides<O: Operand>(operand: O) -> impl Iterator<Item = (Int, Int)> {
    let (low, high) = operand.bounds();
    [(low, high.min(Int::MINUS_ONE)), (low.max(Int::ONE), high)].into_iter().filter(|(low, high)| low <= high)
}

pub(super) fn product<S: Space>(space: &mut S, [z, x, y]: [S::Operand; 3]) -> Propagated {
    match (x.value(), y.value()) {
        (Some(factor), _) => return multiple(space, z, factor, y),
        (_, Some(factor)) => return multiple(space, z, factor, x),
        _ if x == y => return powers::fixed_power(space, z, x, Int::TWO),
        _ => {}
    }
    let (low, high) = corners(x.bounds(), y.bounds(), |x, y| (x * y, x * y));
    space.confine(z, low, high)?;
    if !z.contains(Int::ZERO) {
        space.remove(x, Int::ZERO)?;
        space.remove(y, Int::ZERO)?;
    }
    factor(space, x, z, y)?;
    factor(space, y, z, x)?;
    Ok(Status::Waiting)
}

/// Narrows `x` to `z / y`. If `y` can be zero, so can `z`, and then `x` can be anything.
fn factor<S: Space>(space: &mut S, x: S::Operand, z: S::Operand, y: S::Operand) -> Narrowed {
    if y.contains(Int::ZERO) {
        return Ok(());
    }
    let (low, high) = hull(sides(y).map(|side| corners(z.bounds(), side, |z, y| (z.div_ceil(y), z.div_floor(y)))));
    space.confine(x, low, high)
}

/// `z = factor * x`. The gaps of `x` show in `z`, but the gaps between neighbouring multiples do not.
fn multiple<S: Space>(space: &mut S, z: S::Operand, factor: Int, x: S::Operand) -> Propagated {
    match x.value() {
        Some(value) => space.fix(z, factor * value)?,
        None if factor == Int::ONE => space.equate(z, x),
        None if factor == Int::ZERO || z == x => space.fix(z, Int::ZERO)?,
        None => {
            let ordered = |low: Int, high: Int| if factor.is_negative() { (high, low) } else { (low, high) };
            let quotients = |low, high| {
                let (low, high) = ordered(low, high);
                (low.div_ceil(factor), high.div_floor(factor))
            };
            space.restrict(x, &z.domain().map(quotients))?;
            space.restrict(z, &x.domain().map(|low, high| ordered(factor * low, factor * high)))?;
            return Ok(Status::Waiting);
        }
    }
    Ok(Status::Entailed)
}

pub(super) fn absolute<S: Space>(space: &mut S, [z, x]: [S::Operand; 2]) -> Propagated {
    let magnitudes = |low: Int, high: Int| (low.max(-high).max(Int::ZERO), high.max(-low));
    space.restrict(z, &x.domain().map(magnitudes))?;
    let (magnitudes, is_fixed) = (z.domain(), z.is_fixed());
    let both_signs: Domain = magnitudes.negated().ranges().iter().chain(magnitudes.ranges()).copied().collect();
    space.restrict(x, &both_signs)?;
    Ok(if is_fixed { Status::Entailed } else { Status::Waiting })
}

/// `z = min(x, y)` if `sign` is 1. With -1 all values count as their negations, which makes it `max`.
pub(super) fn extreme<S: Space>(space: &mut S, [z, x, y]: [S::Operand; 3], sign: Int) -> Propagated {
    let ((x_low, x_high), (y_low, y_high)) = (x.scaled(sign), y.scaled(sign));
    confine_scaled(space, z, sign, x_low.min(y_low), x_high.min(y_high))?;
    for (this, other) in [(x, y), (y, x)] {
        confine_scaled(space, this, sign, z.scaled(sign).0, Int::SUP)?;
        if other.is_fixed() && this.scaled(sign).1 <= other.scaled(sign).0 {
            space.equate(z, this);
            return Ok(Status::Entailed);
        }
    }
    Ok(Status::Waiting)
}

/// A function that only gives its result, once its arguments are known.
pub(super) fn bitwise<S: Space>(space: &mut S, kind: Kind, operands: &[S::Operand]) -> Propagated {
    let (Some(x), Some(y)) = (operands[1].value(), operands[operands.len() - 1].value()) else {
        return Ok(Status::Waiting);
    };
    let magnitude = || x.to_big().unsigned_abs();
    let value = match kind {
        Kind::And => (x.to_big() & y.to_big()).into(),
        Kind::Or => (x.to_big() | y.to_big()).into(),
        Kind::ExclusiveOr => (x.to_big() ^ y.to_big()).into(),
        Kind::ShiftLeft => shifted(x, y),
        Kind::ShiftRight => shifted(x, -y),
        Kind::BitCount if x.is_negative() => return Err(Stop::BelowZero),
        Kind::BitCount => Int::count(magnitude().count_ones()),
        _ if !x.is_positive() => return Err(Stop::BelowOne),
        Kind::HighestBit => Int::count(x.bits() - 1),
        _ => Int::count(magnitude().trailing_zeros().unwrap_or(0)),
    };
    space.fix(operands[0], value).map(|()| Status::Entailed)
}

/// `x` times two to the power of `places`, rounded down.
fn shifted(x: Int, places: Int) -> Int {
    match () {
        _ if x == Int::ZERO => x,
        _ if places.is_negative() => (x.to_big() >> (-places).min(Int::count(x.bits())).index()).into(),
        _ => x * Int::TWO.pow(places),
    }
}
