//! Quotients and remainders. The divisor is never zero.

use super::functions::{corners, hull, sides};
use super::{Int, Narrowed, Operand, Propagated, Space, Status};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounding {
    /// `//`, which goes with `rem`.
    TowardsZero,
    /// `div`, which goes with `mod`.
    Down,
}

impl Rounding {
    fn divide(self, dividend: Int, divisor: Int) -> Int {
        if self == Rounding::Down { dividend.div_floor(divisor) } else { dividend.quotient(divisor) }
    }

    /// The least and the greatest dividend that give this quotient.
    fn dividends(self, quotient: Int, divisor: Int) -> (Int, Int) {
        let (size, is_down) = (divisor.abs(), self == Rounding::Down);
        let low =
            if is_down || quotient.is_positive() { quotient * size } else { (quotient - Int::ONE) * size + Int::ONE };
        let high =
            if !is_down && quotient.is_negative() { quotient * size } else { (quotient + Int::ONE) * size - Int::ONE };
        if divisor.is_negative() { (-high, -low) } else { (low, high) }
    }
}

pub(super) fn quotient<S: Space>(space: &mut S, [z, x, y]: [S::Operand; 3], rounding: Rounding) -> Propagated {
    space.remove(y, Int::ZERO)?;
    let quotients = |x, y| corners(x, y, |x, y| (rounding.divide(x, y), rounding.divide(x, y)));
    let dividends = |z, y| corners(z, y, |z, y| rounding.dividends(z, y));
    if let Some(divisor) = y.value() {
        space.restrict(z, &x.domain().map(|low, high| quotients((low, high), (divisor, divisor))))?;
        let is_fixed = z.is_fixed();
        space.restrict(x, &z.domain().map(|low, high| dividends((low, high), (divisor, divisor))))?;
        return Ok(if is_fixed { Status::Entailed } else { Status::Waiting });
    }
    let (low, high) = hull(sides(y).map(|side| quotients(x.bounds(), side)));
    space.confine(z, low, high)?;
    let (low, high) = hull(sides(y).map(|side| dividends(z.bounds(), side)));
    space.confine(x, low, high)?;
    if !x.min().is_negative() && y.min().is_positive() && !z.min().is_negative() {
        let most = if z.min().is_positive() { x.max().div_floor(z.min()) } else { Int::SUP };
        space.confine(y, x.min().div_floor(z.max() + Int::ONE) + Int::ONE, most)?;
    }
    Ok(Status::Waiting)
}

pub(super) fn remainder<S: Space>(space: &mut S, [z, x, y]: [S::Operand; 3], rounding: Rounding) -> Propagated {
    space.remove(y, Int::ZERO)?;
    // The result may be the divisor itself, which then gets its value too late for what is computed here.
    let divisor = y.value();
    if let (Some(dividend), Some(divisor)) = (x.value(), divisor) {
        return space.fix(z, dividend - rounding.divide(dividend, divisor) * divisor).map(|()| Status::Entailed);
    }
    let (low, high) = match rounding {
        Rounding::Down => ((y.min() + Int::ONE).min(Int::ZERO), (y.max() - Int::ONE).max(Int::ZERO)),
        Rounding::TowardsZero => {
            let most = y.max().max(-y.min()) - Int::ONE;
            (x.min().min(Int::ZERO).max(-most), x.max().max(Int::ZERO).min(most))
        }
    };
    space.confine(z, low, high)?;
    let Some(divisor) = divisor else { return Ok(Status::Waiting) };
    if rounding == Rounding::Down && low <= x.min() && x.max() <= high {
        space.equate(z, x);
        return Ok(Status::Entailed);
    }
    if rounding == Rounding::TowardsZero {
        let (least, most) = z.bounds();
        space.confine(
            x,
            if least.is_positive() { least } else { Int::INF },
            if most.is_negative() { most } else { Int::SUP },
        )?;
    }
    // On dividends of one sign, `rem` is `mod` by the divisor with that sign.
    let modulus = match rounding {
        Rounding::Down => divisor,
        Rounding::TowardsZero if !x.min().is_negative() => divisor.abs(),
        Rounding::TowardsZero if !x.max().is_positive() => -divisor.abs(),
        Rounding::TowardsZero => return Ok(Status::Waiting),
    };
    align(space, x, modulus, z.bounds()).map(|()| Status::Waiting)
}

/// Moves each bound of `x` inwards to the next value whose remainder lies from `least` to `most`.
fn align<S: Space>(space: &mut S, x: S::Operand, modulus: Int, (least, most): (Int, Int)) -> Narrowed {
    let moved = |bound: Int, target: Int, direction: Int| match bound.is_finite().then(|| bound.modulo(modulus)) {
        Some(rest) if rest < least || rest > most => {
            bound + direction * (direction * (target - rest)).modulo(modulus.abs())
        }
        _ => bound,
    };
    space.confine(x, moved(x.min(), least, Int::ONE), moved(x.max(), most, Int::MINUS_ONE))
}
