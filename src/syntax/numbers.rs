//! Numbers as text, in both directions.

use std::fmt::Write;

use dashu_int::IBig;

use super::Style;
use super::characters::{in_ascii_digits, is_layout};
use super::lexer::{Lexer, TokenKind, radix_of};
use super::quoting::{escape, unknown_escape};
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;
use crate::term::Number;

/// The number that `text` spells, with layout and a sign before it if need be, and nothing after it.
pub fn parse_number(text: &str, policies: &'static Policies) -> Option<Number> {
    let signed = text.trim_start_matches(is_layout);
    let unsigned = signed.strip_prefix(['-', '+']).unwrap_or(signed);
    let is_one_token = || {
        let token = Lexer::new(unsigned, policies).next();
        (token.kind, token.start, token.end) == (TokenKind::Number, 0, unsigned.len())
    };
    if unsigned.is_empty() || !unsigned.bytes().all(|byte| byte.is_ascii_digit()) && !is_one_token() {
        return None;
    }
    let number = literal_value(unsigned, signed.starts_with('-'), policies).ok()?;
    Some(converted_to_real(&number, policies).ok()?.map_or(number, Number::Real))
}

/// The value of a number token.
#[inline]
pub fn literal_value(token: &str, negative: bool, policies: &'static Policies) -> Result<Number, ErrorNumber> {
    const DIGITS_THAT_FIT: usize = 18;
    let integer = |value: i64| Number::Integer(if negative { -value } else { value });
    let is_decimal = token.bytes().all(|byte| byte.is_ascii_digit());
    if is_decimal && token.len() <= DIGITS_THAT_FIT {
        return Ok(integer(token.bytes().fold(0, |value, digit| value * 10 + i64::from(digit - b'0'))));
    }
    if let Some(ascii) = in_ascii_digits(token) {
        return literal_value(&ascii, negative, policies);
    }
    if let Some(body) = token.strip_prefix("0'") {
        let character = match body.strip_prefix('\\') {
            Some("s") => Some(' '),
            Some(_) if policies.has_swi_tokens && unknown_escape(body, policies).is_some() => {
                return Err(ErrorNumber::BadNumber);
            }
            Some(escaped) => escape(escaped, policies).0.and_then(char::from_u32),
            None => body.chars().next(),
        };
        return Ok(integer(character.ok_or(ErrorNumber::CharacterOutOfRange)? as i64));
    }
    let (digits, radix) = match radix_of(token) {
        Some((radix, digits)) => (&token[digits..], radix),
        None if is_decimal || token.contains(['_', ' ']) => (token, 10),
        None if token.ends_with("Inf") => {
            return Ok(Number::Real(if negative { -f64::INFINITY } else { f64::INFINITY }));
        }
        None if token.ends_with("NaN") => return Ok(Number::Real(f64::NAN)),
        None => {
            let real = token.parse::<f64>().ok().filter(|real| real.is_finite()).ok_or(ErrorNumber::BadNumber)?;
            return Ok(Number::Real(if negative { -real } else { real }));
        }
    };
    let digits = digits.replace(|character: char| !character.is_ascii_alphanumeric(), "");
    let magnitude = IBig::from_str_radix(&digits, radix).map_err(|_| ErrorNumber::BadNumber)?;
    Ok(Number::from(if negative { -magnitude } else { magnitude }))
}

/// The real that stands in for an integer which is too large for the dialect.
#[inline]
pub fn converted_to_real(number: &Number, policies: &'static Policies) -> Result<Option<f64>, ErrorNumber> {
    match number {
        _ if !policies.wraps_integers => Ok(None),
        Number::Real(_) => Ok(None),
        Number::Integer(value) if i32::try_from(*value).is_ok() => Ok(None),
        _ if number.to_real().is_finite() => Ok(Some(number.to_real())),
        _ => Err(ErrorNumber::BadNumber),
    }
}

pub fn write_number(out: &mut String, number: &Number, style: Style, policies: &'static Policies) {
    match number {
        Number::Integer(value) => write_integer(out, *value),
        Number::Big(value) => {
            let _ = write!(out, "{value}");
        }
        Number::Real(value) => write_real(out, *value, style, policies),
    }
}

pub fn write_integer(out: &mut String, value: i64) {
    if value < 0 {
        out.push('-');
    }
    let (mut digits, mut first, mut rest) = ([0u8; 20], 20, value.unsigned_abs());
    loop {
        first -= 1;
        (digits[first], rest) = (b'0' + (rest % 10) as u8, rest / 10);
        if rest == 0 {
            break;
        }
    }
    out.extend(digits[first..].iter().map(|&digit| char::from(digit)));
}

fn write_real(out: &mut String, value: f64, style: Style, policies: &'static Policies) {
    if value.is_nan() {
        return out.push_str("1.5NaN");
    }
    if value.is_sign_negative() {
        out.push('-');
    }
    if value == 0.0 || value.is_infinite() {
        return out.push_str(if value == 0.0 { "0.0" } else { "1.0Inf" });
    }
    let value = value.abs();
    let rounded = |digits: usize| format!("{value:.0$e}", digits - 1);
    let mut scientific = policies.real_digits.map_or_else(|| format!("{value:e}"), rounded);
    // Two texts of 16 or 17 digits may be equally near. Rust takes the greater, and SWI-Prolog the even one.
    if policies.writes_as_swi
        && let Some(length @ 17..) = scientific.find('e')
        && let even = rounded(length - 1)
        && even.parse() == Ok(value)
    {
        scientific = even;
    }
    let Some((mantissa, Ok(exponent))) = scientific.split_once('e').map(|(left, right)| (left, right.parse::<i32>()))
    else {
        return out.push_str(&scientific);
    };
    let (first, rest) = (&mantissa[..1], mantissa.get(2..).unwrap_or("").trim_end_matches('0'));
    let _ = match (style, exponent) {
        (Style::Hu, _) => write!(out, "0.{first}{rest}e{:+03}", exponent + 1),
        (Style::Iso, -4..0) => write!(out, "0.{first:0>width$}{rest}", width = exponent.unsigned_abs() as usize),
        // SWI-Prolog also writes a larger number in full, if it has a fraction.
        (Style::Iso, 0..) if exponent < 15 || policies.writes_as_swi && rest.len() > exponent as usize => {
            let width = exponent as usize;
            let (whole, fraction) = rest.split_at(width.min(rest.len()));
            write!(out, "{first}{whole:0<width$}.{fraction:0<1}")
        }
        (Style::Iso, _) => write!(out, "{first}.{rest:0<1}e{exponent:+}"),
    };
}
