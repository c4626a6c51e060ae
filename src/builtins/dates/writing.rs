//! The templates of `format_time/3`, whose directives are those of C's `strftime` in the POSIX locale.

use chrono::Datelike;

use super::calendar::{Moment, Zone};

/// No real has a digit other than 0 after so many.
const MOST_DIGITS: usize = 1074;

/// The text for `moment`, or else the directive that is unknown.
pub fn fill_in(template: &str, moment: &Moment) -> Result<String, String> {
    let (mut text, mut rest) = (String::new(), template);
    while let Some((plain, directive)) = rest.split_once('%') {
        let letters = directive.trim_start_matches(|character: char| character.is_ascii_digit());
        let count = &directive[..directive.len() - letters.len()];
        let length = if letters.starts_with(":z") || letters.starts_with("Oz") { 2 } else { 1 };
        let name;
        (name, rest) = letters.split_at(letters.ceil_char_boundary(length));
        text += plain;
        text += &expansion(name, count, moment).ok_or_else(|| format!("%{name}"))?;
    }
    Ok(text + rest)
}

/// What the directive `%<count><name>` stands for.
fn expansion(name: &str, count: &str, moment: &Moment) -> Option<String> {
    let (year, week_year) = (moment.shown.year(), moment.shown.iso_week().year());
    Some(match name {
        "c" | "+" => fill_in("%a %b %e %T %Y", moment).ok()?,
        "D" | "x" => fill_in("%m/%d/%y", moment).ok()?,
        "F" => fill_in("%Y-%m-%d", moment).ok()?,
        // chrono would pad a year to four digits, and put a plus before a longer one.
        "Y" => year.to_string(),
        "G" => week_year.to_string(),
        "C" => format!("{:02}", year.div_euclid(100)),
        "y" => format!("{:02}", year.rem_euclid(100)),
        "g" => format!("{:02}", week_year.rem_euclid(100)),
        "s" => (moment.stamp().round_ties_even() as i64).to_string(),
        "f" if count.is_empty() => fraction_digits(moment.fraction, 6),
        "f" => fraction_digits(moment.fraction, count.parse().ok().filter(|&count| count <= MOST_DIGITS)?),
        "z" => offset_text(moment.zone.east, ""),
        ":z" | "Oz" => offset_text(moment.zone.east, ":"),
        "Z" => zone_name(moment),
        "a" | "A" | "b" | "B" | "d" | "e" | "h" | "H" | "I" | "j" | "k" | "l" | "m" | "M" | "n" | "p" | "P" | "r"
        | "R" | "S" | "t" | "T" | "u" | "U" | "V" | "w" | "W" | "X" | "%" => {
            moment.shown.format(&format!("%{name}")).to_string()
        }
        _ => return None,
    })
}

/// The rounded digits after the point. They stop at all nines, because the seconds before them do not go up.
fn fraction_digits(fraction: f64, count: usize) -> String {
    format!("{fraction:.count$}").strip_prefix("0.").map_or_else(|| "9".repeat(count), str::to_owned)
}

fn offset_text(east: i64, separator: &str) -> String {
    let minutes = east.abs() / 60;
    format!("{}{:02}{separator}{:02}", if east < 0 { '-' } else { '+' }, minutes / 60, minutes % 60)
}

/// A zone without a name borrows that of the local one, or of UTC, if it has the same offset.
fn zone_name(moment: &Moment) -> String {
    let east = moment.zone.east;
    let borrowed = || Zone::local(moment.seconds).filter(|local| local.east == east)?.name;
    let name = moment.zone.name.clone().or_else(borrowed);
    name.unwrap_or_else(|| if east == 0 { "UTC".into() } else { offset_text(east, "") })
}
