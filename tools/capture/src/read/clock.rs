// SPDX-License-Identifier: GPL-2.0-only

//! The ways in which a CSV file tells the time.

use super::quote;
use crate::Nanos;

const NO_RATE: &str =
    "the file counts samples, but does not state the sample rate: give it with --sample-rate";

/// What a column of times counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    /// So many nanoseconds.
    Nanos(f64),
    Samples,
    /// The heading does not say.
    Unstated,
}

impl Unit {
    /// The unit of the column called `heading`, if it holds times.
    pub fn of(heading: &str) -> Option<Self> {
        let letters = heading.chars().filter(|c| c.is_alphanumeric());
        let heading = letters.collect::<String>().to_lowercase();
        let after_time = ["timestamp", "time"]
            .iter()
            .find_map(|w| heading.strip_prefix(w));
        Some(match (after_time, heading.as_str()) {
            (Some(""), _) => Self::Unstated,
            (Some("s"), _) | (_, "seconds") => Self::Nanos(1e9),
            (Some("ms"), _) | (_, "milliseconds") => Self::Nanos(1e6),
            (Some("us" | "\u{b5}s" | "\u{3bc}s"), _) | (_, "microseconds") => Self::Nanos(1e3),
            (Some("ns"), _) | (_, "nanoseconds") => Self::Nanos(1.0),
            (Some("ps"), _) | (_, "picoseconds") => Self::Nanos(1e-3),
            (_, "sample" | "samples" | "samplenumber") => Self::Samples,
            _ => return None,
        })
    }
}

/// Turns the cells of a column into times.
pub enum Clock {
    /// Numbers, each worth so many nanoseconds.
    Scaled(f64),
    /// ISO 8601 dates, counted from this one.
    Calendar(i128),
}

impl Clock {
    /// The clock of a column whose first cell is `first`.
    pub fn new(unit: Unit, first: &str, rate: Option<f64>) -> Result<Self, String> {
        if let Some(origin) = date(first) {
            return Ok(Self::Calendar(origin));
        }
        let Some(rate) = rate else {
            return match unit {
                Unit::Nanos(nanos) => Ok(Self::Scaled(nanos)),
                Unit::Samples => Err(NO_RATE.into()),
                Unit::Unstated => Err("the time column has no unit: call it 'Time [s]'".into()),
            };
        };

        // sigrok counts in the largest unit that is no longer than a sample. Its version 0.5 adds
        // up a period that it has rounded down, from the first row on: 41 ns at 24 MHz.
        let period = 1e9 / rate;
        let units = [1e9, 1e6, 1e3, 1.0].into_iter();
        let sigrok = { units }.find(|&unit| unit <= period).unwrap_or(1e-3);
        let step = (period / sigrok).floor();
        let stepped = first
            .parse::<u32>()
            .is_ok_and(|first| f64::from(first) == step);
        Ok(Self::Scaled(match unit {
            Unit::Samples => period,
            Unit::Nanos(nanos) if nanos != sigrok => nanos,
            _ if stepped => period / step,
            Unit::Unstated if first.contains(['.', ',']) => 1e9,
            _ => sigrok,
        }))
    }

    /// The time that `cell` gives.
    pub fn read(&self, cell: &str) -> Result<Nanos, String> {
        let time = match *self {
            Self::Scaled(_) => number(cell).and_then(|count| self.count(count)),
            Self::Calendar(origin) => {
                date(cell).and_then(|date| (date - origin).try_into().ok().map(Nanos))
            }
        };
        time.ok_or_else(|| format!("{} is not a time", quote(cell)))
    }

    /// The time after `count` of the clock's units.
    pub fn count(&self, count: f64) -> Option<Nanos> {
        let Self::Scaled(unit) = self else {
            return None;
        };
        let nanos = (count * unit).round();
        (nanos.abs() < i64::MAX as f64).then_some(Nanos(nanos as i64))
    }
}

/// A number with a decimal point or a decimal comma.
pub fn number(cell: &str) -> Option<f64> {
    let respelt = || cell.replace(',', ".").replace('\u{2212}', "-").parse().ok();
    cell.parse().ok().or_else(respelt)
}

/// The nanoseconds from a fixed day to a time such as `2024-03-01T12:00:00.000000250+01:00`.
fn date(cell: &str) -> Option<i128> {
    fn three(text: &str, separator: char) -> Option<[i128; 3]> {
        let mut parts = text
            .split(separator)
            .map(|p| p.parse::<u16>().ok().map(i128::from));
        let all = [parts.next()??, parts.next()??, parts.next()??];
        parts.next().is_none().then_some(all)
    }
    let (day, time) = cell.split_once(['T', ' '])?;
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let (time, fraction) = time.split_once('.').unwrap_or((time, "0"));
    let ([year, month, day], [hour, minute, second]) = (three(day, '-')?, three(time, ':')?);
    let ahead = match zone {
        "" | "Z" => 0,
        _ => i128::from(zone.replace(':', "").parse::<i16>().ok()?),
    };

    // With March as the first month, the leap day is the last of the year.
    let (year, month) = (year - i128::from(month < 3), (month + 9) % 12);
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    let minutes = (days * 24 + hour - ahead / 100) * 60 + minute - ahead % 100;
    let nanos: u32 = format!("{fraction:0<9.9}").parse().ok()?;
    Some((minutes * 60 + second) * 1_000_000_000 + i128::from(nanos))
}
