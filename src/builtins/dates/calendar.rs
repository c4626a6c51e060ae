//! The Gregorian calendar, extended into the past, and the local time zone.
//!
//! A *stamp* counts seconds from the start of 1970 in UTC. A *clock* is the same count for the date and time that
//! people read in some zone, as if that were UTC. `None` always means that a date is beyond the calendar.

use std::ffi::CStr;
use std::mem::MaybeUninit;

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, Timelike};

pub const DAY: i64 = 24 * 3600;

pub struct Zone {
    /// How many seconds its clocks are ahead of UTC.
    pub east: i64,
    /// Such as `CEST`.
    pub name: Option<String>,
    /// Whether daylight saving is in force.
    pub is_summer: Option<bool>,
}

impl Zone {
    /// The local zone as it is at `stamp`. This asks the C library, since chrono tells nothing but the offset.
    pub fn local(stamp: i64) -> Option<Zone> {
        let mut parts = MaybeUninit::uninit();
        // SAFETY: both pointers are valid, and the result is null or points to `parts`, which is then filled in. The
        // call reads the process's environment, which we never change.
        let parts = unsafe { libc::localtime_r(&stamp, parts.as_mut_ptr()).as_ref()? };
        // SAFETY: a name that is not null is a C string, which the C library keeps.
        let name = (!parts.tm_zone.is_null()).then(|| unsafe { CStr::from_ptr(parts.tm_zone) });
        let name = name.map(|name| name.to_string_lossy().into_owned());
        Some(Zone { east: parts.tm_gmtoff, name, is_summer: Some(parts.tm_isdst > 0) })
    }
}

/// How far local time is ahead of UTC when it shows `clock`.
///
/// When the clocks go back, an hour comes twice: the second is meant, unless `is_summer` picks the first. When they go
/// forward, an hour is left out: a time in it is read as if they had not been changed yet.
pub fn local_offset(clock: i64, is_summer: Option<bool>) -> Option<i64> {
    let (before, after) = (Zone::local(clock - DAY)?, Zone::local(clock + DAY)?);
    let fits = |zone: &Zone| Zone::local(clock - zone.east).is_some_and(|actual| actual.east == zone.east);
    let wants_first = is_summer == before.is_summer && fits(&before);
    Some(if fits(&after) && !wants_first { after.east } else { before.east })
}

/// The clock at the start of a day. A month or a day that is out of range carries over.
pub fn seconds_of(year: i64, month: i64, day: i64) -> Option<i64> {
    let (year, month) = (year + (month - 1).div_euclid(12), (month - 1).rem_euclid(12) + 1);
    let first = NaiveDate::from_ymd_opt(year.try_into().ok()?, month as u32, 1)?;
    Some(first.and_time(NaiveTime::MIN).and_utc().timestamp() + (day - 1) * DAY)
}

/// From 1 for Monday to 7 for Sunday. 1970 began on a Thursday.
pub fn weekday(clock: i64) -> i64 {
    (clock.div_euclid(DAY) + 3).rem_euclid(7) + 1
}

/// A point in time, as it is seen in one zone.
pub struct Moment {
    /// The whole seconds of the stamp.
    pub seconds: i64,
    /// From 0 up to 1.
    pub fraction: f64,
    pub zone: Zone,
    pub shown: NaiveDateTime,
}

impl Moment {
    pub fn new(seconds: i64, fraction: f64, zone: Zone) -> Option<Moment> {
        let shown = DateTime::from_timestamp(seconds + zone.east, 0)?.naive_utc();
        Some(Moment { seconds, fraction, zone, shown })
    }

    pub fn stamp(&self) -> f64 {
        self.seconds as f64 + self.fraction
    }

    /// From the year to the whole second.
    pub fn fields(&self) -> [i64; 6] {
        let shown = self.shown;
        let [month, day, hour, minute, second] =
            [shown.month(), shown.day(), shown.hour(), shown.minute(), shown.second()].map(i64::from);
        [shown.year().into(), month, day, hour, minute, second]
    }
}
