//! Time stamps, which count seconds from the start of 1970 in UTC, and the dates that they stand for.
//!
//! `calendar` converts between the two, `writing` fills in the templates of `format_time/3`, and `reading` parses the
//! standard notations. This file has the built-ins, and their terms `date/3` and `date/9`.

mod calendar;
mod reading;
mod writing;

use calendar::{Moment, Zone, local_offset, seconds_of};

use super::capture::Sink;
use super::channel::Channel;
use super::text::strings::proper_text;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    det!("stamp_date_time", stamp_date_time).extension(),
    det!("date_time_stamp", date_time_stamp).extension(),
    det!("day_of_the_week", day_of_the_week).extension(),
    det!("format_time", format_time).extension(),
    det!("format_time", format_time_in_locale).extension(),
    det!("parse_time", parse_time).extension(),
    det!("parse_time", parse_time_in_notation).extension(),
];

fn beyond_calendar() -> Error {
    Error::new(ErrorNumber::BadArgument, Formal::Representation("time"))
        .with_note("the calendar reaches from the year -262143 to 262142")
}

/// A number of seconds, as its whole part and a fraction from 0 up to 1.
fn split_seconds(term: Term) -> Result<(i64, f64)> {
    // This is far beyond the calendar, and so far from the largest integer that no sum of fields overflows.
    const LARGEST: f64 = 1e15;
    let seconds = term.as_number().ok_or_else(|| Error::wrong_type("float", term))?.to_real();
    if seconds.is_nan() || seconds.abs() > LARGEST {
        return Err(beyond_calendar());
    }
    // The difference is rounded, and for a tiny negative number it would come to 1.
    Ok((seconds.floor() as i64, (seconds - seconds.floor()).min(1f64.next_down())))
}

/// A field of a date, or an offset.
fn field(machine: &Machine, term: Term) -> Result<i64> {
    let value = i32::try_from(machine.integer(term)?);
    value.map(i64::from).map_err(|_| Error::new(ErrorNumber::BadArgument, Formal::Representation("int")))
}

fn date_fields<const N: usize>(machine: &Machine, date: Term) -> Option<[Term; N]> {
    machine.store.arguments_of(date, machine.store.atoms.find("date")?)
}

/// The seconds that a clock in UTC has counted when this day begins.
fn midnight(machine: &Machine, [year, month, day]: [Term; 3]) -> Result<i64> {
    seconds_of(field(machine, year)?, field(machine, month)?, field(machine, day)?).ok_or_else(beyond_calendar)
}

/// The last three fields of `date/9`. An offset there counts seconds to the west.
fn zone_fields(machine: &mut Machine, zone: &Zone) -> [Term; 3] {
    let is_summer = zone.is_summer.map_or("-", |is_summer| if is_summer { "true" } else { "false" });
    [Term::small(-zone.east), machine.store.atom(zone.name.as_deref().unwrap_or("-")), machine.store.atom(is_summer)]
}

/// The moment that `date/3` or `date/9` stands for. Without an offset the date is local, and the fields of its zone
/// that are unbound are filled in.
fn moment_of_date(machine: &mut Machine, date: Term) -> Result<Moment> {
    let local = |clock, fraction, is_summer| {
        let stamp = clock - local_offset(clock, is_summer)?;
        Moment::new(stamp, fraction, Zone::local(stamp)?)
    };
    if let Some(day) = date_fields(machine, date) {
        return local(midnight(machine, day)?, 0.0, None).ok_or_else(beyond_calendar);
    }
    let [year, month, day, hour, minute, second, offset, name, summer] =
        date_fields(machine, date).ok_or_else(|| Error::wrong_type("time", date))?;
    let start = midnight(machine, [year, month, day])? + 3600 * field(machine, hour)? + 60 * field(machine, minute)?;
    let (second, fraction) = split_seconds(second)?;
    let zone_name = if name.is_unbound() { "-" } else { machine.atom_text(name)? };
    let is_summer = match machine.atom_text(summer) {
        Ok("true") => Some(true),
        Ok("false") => Some(false),
        Ok("-") => None,
        _ if summer.is_unbound() => None,
        _ => return Err(Error::wrong_type("bool", summer)),
    };
    if !offset.is_unbound() {
        let name = (zone_name != "-").then(|| zone_name.to_owned());
        let zone = Zone { east: -field(machine, offset)?, name, is_summer };
        return Moment::new(start + second - zone.east, fraction, zone).ok_or_else(beyond_calendar);
    }
    let moment = local(start + second, fraction, is_summer).ok_or_else(beyond_calendar)?;
    for (given, found) in [offset, name, summer].into_iter().zip(zone_fields(machine, &moment.zone)) {
        if given.dereference().is_unbound() {
            machine.unify(given, found);
        }
    }
    Ok(moment)
}

/// `stamp_date_time(+Stamp, -Date, +Zone)`
fn stamp_date_time(machine: &mut Machine, [stamp, date, zone]: [Term; 3]) -> Outcome {
    let (seconds, fraction) = split_seconds(stamp)?;
    let zone = match machine.atom_text(zone) {
        Ok("local") => Zone::local(seconds).ok_or_else(beyond_calendar)?,
        Ok("UTC") => Zone { east: 0, name: Some("UTC".into()), is_summer: None },
        Ok(_) => return Err(Error::domain("timezone", zone)),
        Err(_) => Zone { east: -field(machine, zone)?, name: None, is_summer: None },
    };
    let moment = Moment::new(seconds, fraction, zone).ok_or_else(beyond_calendar)?;
    let [year, month, day, hour, minute, second] = moment.fields();
    let mut fields = [year, month, day, hour, minute].map(Term::small).to_vec();
    fields.push(machine.store.real(second as f64 + fraction));
    fields.extend(zone_fields(machine, &moment.zone));
    let name = machine.store.atoms.intern("date");
    Ok(machine.unify(date, machine.store.compound(name, &fields)))
}

/// `date_time_stamp(+Date, -Stamp)`
fn date_time_stamp(machine: &mut Machine, [date, stamp]: [Term; 2]) -> Outcome {
    let moment = moment_of_date(machine, date)?;
    Ok(machine.unify(stamp, machine.store.real(moment.stamp())))
}

/// `day_of_the_week(+Date, -Number)`: Monday is 1.
fn day_of_the_week(machine: &mut Machine, [date, number]: [Term; 2]) -> Outcome {
    let Some(day) = date_fields(machine, date) else {
        return if date.is_unbound() { Err(Error::instantiation()) } else { Ok(false) };
    };
    Ok(machine.unify(number, Term::small(calendar::weekday(midnight(machine, day)?))))
}

/// `format_time(+Output, +Template, +StampOrDate)`
fn format_time(machine: &mut Machine, [output, template, time]: [Term; 3]) -> Outcome {
    let template = proper_text(machine, template)?.into_owned();
    let moment = if time.as_number().is_some() {
        let (seconds, fraction) = split_seconds(time)?;
        Zone::local(seconds).and_then(|zone| Moment::new(seconds, fraction, zone)).ok_or_else(beyond_calendar)?
    } else {
        moment_of_date(machine, time)?
    };
    let text = writing::fill_in(&template, &moment).map_err(|directive| {
        Error::new(ErrorNumber::BadArgument, Formal::Existence("format", machine.store.atom(&directive)))
    })?;
    if machine.store.as_compound(output).is_some() {
        return Ok(Sink::of(machine, output)?.unify(machine, &text));
    }
    Channel::named(machine, output)?.writer(machine)?.write_str(&text)?;
    Ok(true)
}

/// `format_time(+Output, +Template, +StampOrDate, +Locale)`: names are in English, so `posix` is the only locale.
fn format_time_in_locale(machine: &mut Machine, [output, template, time, locale]: [Term; 4]) -> Outcome {
    match machine.atom_text(locale)? {
        "posix" => format_time(machine, [output, template, time]),
        _ => Err(Error::domain("locale", locale)),
    }
}

/// `parse_time(+Text, -Stamp)`
fn parse_time(machine: &mut Machine, [text, stamp]: [Term; 2]) -> Outcome {
    parse_time_in_notation(machine, [text, machine.store.variable(), stamp])
}

/// `parse_time(+Text, ?Notation, -Stamp)`
fn parse_time_in_notation(machine: &mut Machine, [text, notation, stamp]: [Term; 3]) -> Outcome {
    let Some((found, seconds)) = reading::parse(&super::text::any_text(machine, text)?) else { return Ok(false) };
    let found = machine.store.atom(found);
    Ok(machine.unify(notation, found) && machine.unify(stamp, machine.store.real(seconds)))
}
