//! Dates in the notations of ISO 8601 and RFC 1123. A time without a zone is in UTC.

use std::ops::RangeInclusive;

use super::calendar::{DAY, seconds_of, weekday};

const DAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// The name of the notation that all of `text` is in, and its stamp.
pub fn parse(text: &str) -> Option<(&'static str, f64)> {
    let whole = |notation: fn(&mut Scanner) -> Option<f64>| {
        let mut scanner = Scanner(text);
        notation(&mut scanner).filter(|_| scanner.0.is_empty())
    };
    whole(iso_8601).map(|stamp| ("iso_8601", stamp)).or_else(|| Some(("rfc_1123", whole(rfc_1123)?)))
}

/// The text that has not been read yet.
struct Scanner<'a>(&'a str);

impl Scanner<'_> {
    /// Takes `word` if it comes next.
    fn take(&mut self, word: &str) -> bool {
        self.0.strip_prefix(word).map(|rest| self.0 = rest).is_some()
    }

    /// Takes one of `words`, and gives its number from 1.
    fn one_of(&mut self, words: &[&str]) -> Option<i64> {
        words.iter().position(|word| self.take(word)).map(|index| index as i64 + 1)
    }

    fn blanks(&mut self) {
        self.0 = self.0.trim_start();
    }

    fn digits_ahead(&self) -> usize {
        self.0.bytes().take_while(u8::is_ascii_digit).count()
    }

    fn number(&mut self, digits: usize, range: RangeInclusive<i64>) -> Option<i64> {
        let (number, rest) = (self.digits_ahead() >= digits).then(|| self.0.split_at(digits))?;
        self.0 = rest;
        number.parse().ok().filter(|number| range.contains(number))
    }
}

/// `2024-02-29T13:05:09.5+01:00`, or a shorter form.
fn iso_8601(text: &mut Scanner) -> Option<f64> {
    let day = iso_day(text)? as f64;
    if text.one_of(&["T", " "]).is_none() {
        return Some(day);
    }
    Some(day + time_of_day(text)? - zone(text)? as f64)
}

/// `2024-02-29`, `2024-060` or `2024-W09-4`, with or without the hyphens, or a month such as `2024-02`.
fn iso_day(text: &mut Scanner) -> Option<i64> {
    let year = if text.take("-") { -1 } else { 1 } * text.number(4, 0..=9999)?;
    let separator = if text.take("-") { "-" } else { "" };
    if text.take("W") {
        let week = text.number(2, 1..=53)?;
        let day = if text.0.starts_with(['T', ' ']) || text.0.is_empty() {
            1
        } else {
            text.take(separator).then(|| text.number(1, 1..=7))??
        };
        // The first week is the one with the 4th of January in it.
        let fourth = seconds_of(year, 1, 4)?;
        return Some(fourth + (7 * (week - 1) + day - weekday(fourth)) * DAY);
    }
    if text.digits_ahead() == 3 {
        return seconds_of(year, 1, text.number(3, 1..=366)?);
    }
    let month = text.number(2, 1..=12)?;
    if text.0.is_empty() && separator == "-" {
        return seconds_of(year, month, 1);
    }
    seconds_of(year, month, text.take(separator).then(|| text.number(2, 1..=31))??)
}

/// `13`, `13:05`, `13:05:09` or `13:05:09.25`, with or without the colons, in seconds.
fn time_of_day(text: &mut Scanner) -> Option<f64> {
    let mut seconds = 3600 * text.number(2, 0..=23)?;
    let has_colons = text.0.starts_with(':');
    // The 60th second is a leap second.
    for (unit, last) in [(60, 59), (1, 60)] {
        let goes_on = if has_colons { text.take(":") } else { text.digits_ahead() > 0 };
        if !goes_on {
            return Some(seconds as f64);
        }
        seconds += unit * text.number(2, 0..=last)?;
    }
    if text.one_of(&[".", ","]).is_none() {
        return Some(seconds as f64);
    }
    let digits;
    (digits, text.0) = text.0.split_at(text.digits_ahead());
    format!("{seconds}.{digits}").parse().ok().filter(|_| !digits.is_empty())
}

/// `Z`, `UTC`, `GMT`, `+01`, `+0130`, `-01:30` or nothing, in seconds ahead of UTC.
fn zone(text: &mut Scanner) -> Option<i64> {
    if text.0.is_empty() || text.one_of(&["Z", "UTC", "GMT"]).is_some() {
        return Some(0);
    }
    let sign = if text.take("-") { -1 } else { text.take("+").then_some(1)? };
    let hours = text.number(2, 0..=23)?;
    let minutes = if text.take(":") || !text.0.is_empty() { text.number(2, 0..=59)? } else { 0 };
    Some(sign * (3600 * hours + 60 * minutes))
}

/// `Thu, 29 Feb 2024 13:05:09 GMT`. The name of the day need not be the right one.
fn rfc_1123(text: &mut Scanner) -> Option<f64> {
    text.one_of(&DAYS).filter(|_| text.take(","))?;
    text.blanks();
    let day = text.number(text.digits_ahead().min(2), 1..=31)?;
    text.blanks();
    let month = text.one_of(&MONTHS)?;
    text.blanks();
    let year = text.number(4, 0..=9999)?;
    text.blanks();
    let time = time_of_day(text)?;
    text.blanks();
    Some((seconds_of(year, month, day)? - zone(text)?) as f64 + time)
}
