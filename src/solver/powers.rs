//! Powers. A negative exponent gives an integer only for the bases 1 and -1, and so has no other solution.

use super::{Int, Operand, Propagated, Space, Status, require};

/// A bound of more bits than this is of no use, and would take long to compute.
const MOST_BOUND_BITS: usize = 1 << 14;

/// A power of operands that are not negative, unless it is infinite or too large for a bound.
fn bound(base: Int, exponent: Int) -> Option<Int> {
    if base <= Int::ONE {
        return Some(if exponent == Int::ZERO { Int::ONE } else { base });
    }
    (base.is_finite() && Int::count(base.bits()) * exponent <= Int::count(MOST_BOUND_BITS)).then(|| base.pow(exponent))
}

/// The least integer whose power is at least `value`, which must not be negative.
fn root_above(value: Int, degree: Int) -> Int {
    if value == Int::ZERO { value } else { (value - Int::ONE).root(degree) + Int::ONE }
}

pub(super) fn power<S: Space>(space: &mut S, [z, x, y]: [S::Operand; 3]) -> Propagated {
    if let Some(exponent) = y.value() {
        return fixed_power(space, z, x, exponent);
    }
    if x.value() == Some(Int::ONE) {
        return space.fix(z, Int::ONE).map(|()| Status::Entailed);
    }
    let (base, highest_base) = x.bounds();
    if base < Int::ONE {
        return Ok(Status::Waiting);
    }
    if base > Int::ONE {
        space.at_least(y, Int::ZERO)?;
    }
    let (least, most) = (y.min().max(Int::ZERO), y.max().max(Int::ZERO));
    space.confine(z, bound(base, least).unwrap_or(base), bound(highest_base, most).unwrap_or(Int::SUP))?;
    if base > Int::ONE {
        space.at_most(y, z.max().log(base))?;
    }
    Ok(Status::Waiting)
}

/// `z = x ^ exponent`.
pub(super) fn fixed_power<S: Space>(space: &mut S, z: S::Operand, x: S::Operand, exponent: Int) -> Propagated {
    if exponent.is_negative() {
        space.confine(x, Int::MINUS_ONE, Int::ONE)?;
        space.remove(x, Int::ZERO)?;
    }
    let exponent = exponent.abs();
    match x.value() {
        Some(base) => {
            // A power that is far too large for the result fails without being computed.
            let most = z.max().max(-z.min());
            require(
                !most.is_finite()
                    || base.abs() <= most.max(Int::ONE).root(exponent.max(Int::ONE))
                    || exponent == Int::ZERO,
            )?;
            space.fix(z, base.pow(exponent))?
        }
        None if exponent == Int::ZERO => space.fix(z, Int::ONE)?,
        None if exponent == Int::ONE => space.equate(z, x),
        None => return narrow(space, z, x, exponent),
    }
    Ok(Status::Entailed)
}

fn narrow<S: Space>(space: &mut S, z: S::Operand, x: S::Operand, exponent: Int) -> Propagated {
    let (at_least, at_most) = (|x| bound(x, exponent).unwrap_or(x), |x| bound(x, exponent).unwrap_or(Int::SUP));
    let (low, high) = x.bounds();
    if exponent.is_even() {
        space.confine(z, at_least(low.max(-high).max(Int::ZERO)), at_most(high.max(-low)))?;
        let (nearest, farthest) = (root_above(z.min(), exponent), z.max().root(exponent));
        let low = if low.is_negative() { -farthest } else { nearest };
        space.confine(x, low, if high.is_positive() { farthest } else { -nearest })?;
    } else {
        let least = if low.is_negative() { -at_most(-low) } else { at_least(low) };
        space.confine(z, least, if high.is_negative() { -at_least(-high) } else { at_most(high) })?;
        let root_below = |z: Int| if z.is_negative() { -root_above(-z, exponent) } else { z.root(exponent) };
        space.confine(x, -root_below(-z.min()), root_below(z.max()))?;
    }
    if !z.contains(Int::ZERO) {
        space.remove(x, Int::ZERO)?;
    }
    Ok(Status::Waiting)
}
