//! Numbers as the directives of `format/2` write them. Reals look as they do in C's `printf`.

use dashu_int::IBig;

/// No real has a digit other than zero this far after the point.
const EXACT_DIGITS: usize = 1100;

/// `~Nd` and `~ND`: a point before the last `decimals` digits, and a separator between groups of the others.
pub fn scaled(integer: &IBig, decimals: usize, grouping: Option<(char, usize)>) -> String {
    let written = integer.to_string();
    let (sign, digits) = written.split_at(usize::from(written.starts_with('-')));
    let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    let mut text = sign.to_owned();
    for (index, digit) in whole.char_indices() {
        let starts_group = |&(_, size): &(char, usize)| index > 0 && (whole.len() - index) % size == 0;
        text.extend(grouping.filter(starts_group).map(|(separator, _)| separator));
        text.push(digit);
    }
    if decimals > 0 { text + "." + fraction } else { text }
}

/// `~Nf` for an integer, which stays exact.
pub fn fixed_integer(integer: &IBig, decimals: usize) -> String {
    format!("{integer}{}{}", if decimals > 0 { "." } else { "" }, "0".repeat(decimals))
}

/// `~Nf`
pub fn fixed(real: f64, decimals: usize) -> String {
    let exact = decimals.min(EXACT_DIGITS);
    format!("{real:.exact$}") + &"0".repeat(decimals - exact)
}

/// The mantissa with `decimals` digits after its point, and the exponent.
fn normalised(real: f64, decimals: usize) -> (String, i32) {
    let exact = decimals.min(EXACT_DIGITS);
    let text = format!("{real:.exact$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned() + &"0".repeat(decimals - exact), exponent.parse().unwrap_or(0))
}

/// `~Ne`
pub fn scientific(real: f64, decimals: usize) -> String {
    let (mantissa, exponent) = normalised(real, decimals);
    format!("{mantissa}e{exponent:+03}")
}

/// `~Ng`: at most `digits` significant digits, with an exponent only where the number is very large or small.
pub fn general(real: f64, digits: usize) -> String {
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_owned()
    };
    let digits = digits.clamp(1, EXACT_DIGITS);
    let (mantissa, exponent) = normalised(real, digits - 1);
    if (-4..digits as i32).contains(&exponent) {
        trimmed(&fixed(real, (digits as i32 - 1 - exponent) as usize))
    } else {
        format!("{}e{exponent:+03}", trimmed(&mantissa))
    }
}
