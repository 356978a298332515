// SPDX-License-Identifier: GPL-2.0-only

//! Comma-separated values.
//!
//! Saleae writes a heading, then a time and the levels at each change. sigrok writes a row for
//! each sample, by default with no time, and with the names and the rate in comments.

use super::{
    clock::{number, Clock, Unit},
    lines::Lines,
    quote, Body, Header, Moment, Probe, ReadError,
};

const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];

/// The cells of `line`, trimmed and without their quotes.
fn cells(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let ends_cell = move |c| {
        quoted ^= c == '"';
        c == separator && !quoted
    };
    line.split(ends_cell)
        .map(|cell| cell.trim().trim_matches('"').trim())
}

/// The length of `row` without empty cells at its end.
fn filled(row: &[String]) -> usize {
    row.len() - row.iter().rev().take_while(|cell| cell.is_empty()).count()
}

/// Whether `line` holds no data. Without its space, a comment's mark could be a spreadsheet's
/// `#VALUE!` or an empty cell.
fn is_blank(line: &str) -> bool {
    line.starts_with("; ")
        || line.starts_with("# ")
        || line.trim_start_matches(SEPARATORS).is_empty()
}

pub struct Rows<'a> {
    lines: Lines<'a>,
    separator: char,
    /// How many cells the first row has.
    width: usize,
    /// Each channel's column.
    columns: Vec<usize>,
    /// The column of times. Without one, each row is a sample.
    time: Option<usize>,
    clock: Clock,
    /// How many rows have been read.
    count: u64,
}

/// What a file has up to its first row of data.
#[derive(Default)]
struct Opening {
    /// The channels that a comment lists.
    listed: Vec<String>,
    headings: Vec<String>,
    first: Vec<String>,
    separator: char,
}

impl Opening {
    /// Reads from the current line on, and leaves the first row of data as the current line.
    fn read(lines: &mut Lines<'_>, header: &mut Header) -> Result<Self, ReadError> {
        let mut opening = Self::default();
        loop {
            let line = lines.text();
            let comment = line.trim_start_matches([';', '#', ' ', '"']);
            let list = comment
                .strip_prefix("Channels (")
                .and_then(|rest| rest.split_once("): "));
            let splits = |&separator: &char| cells(line, separator).nth(1).is_some();

            if let Some((_, names)) = list {
                let names = names
                    .split(SEPARATORS)
                    .map(|name| name.trim_matches(['"', ' ']));
                opening.listed = names
                    .filter(|name| !name.is_empty())
                    .map(str::to_owned)
                    .collect();
            } else if header.take_rate(comment) || is_blank(line) {
                // Neither headings nor data.
            } else if let Some(separator) = SEPARATORS.into_iter().find(splits) {
                let row: Vec<_> = cells(line, separator).map(str::to_owned).collect();
                let has_level = row.iter().any(|cell| level(cell).is_some());
                if has_level && row.iter().all(|cell| Unit::of(cell).is_none()) {
                    (opening.first, opening.separator) = (row, separator);
                    return Ok(opening);
                }
                opening.headings = row;
            }
            if !lines.advance_in_header()? {
                return Err(ReadError::new(
                    0,
                    "this is not VCD, and has no CSV rows of levels",
                ));
            }
        }
    }
}

impl<'a> Rows<'a> {
    /// Reads the header, which starts at the current line.
    pub fn new(mut lines: Lines<'a>, header: &mut Header) -> Result<Self, ReadError> {
        let Opening {
            listed,
            headings,
            first,
            separator,
        } = Opening::read(&mut lines, header)?;

        let mut times =
            (headings.iter().enumerate()).filter_map(|(n, name)| Some((n, Unit::of(name)?)));
        let time = match times.next() {
            Some(_) if times.next().is_some() => {
                return Err(lines
                    .error("there are several time columns: export the digital channels alone"));
            }
            None if headings.is_empty() && filled(&first) == listed.len() + 1 => {
                Some((0, Unit::Unstated))
            }
            time => time,
        };
        let columns: Vec<_> = (0..filled(&first).max(filled(&headings)))
            .filter(|&column| time.is_none_or(|(time, _)| column != time))
            .collect();

        // By default sigrok heads each column with its unit, which is "logic".
        let named = !headings.is_empty()
            && !headings
                .iter()
                .any(|heading| heading.eq_ignore_ascii_case("logic"));
        header.channels = if named {
            let name = |&column: &usize| headings.get(column).cloned().unwrap_or_default();
            columns.iter().map(name).collect()
        } else if listed.len() == columns.len() {
            listed
        } else {
            return Err(lines.error("the columns have no names: export them with a header"));
        };

        let clock = match time {
            Some((column, unit)) => {
                Clock::new(unit, first.get(column).map_or("", |cell| cell), header.rate)
            }
            None => Clock::new(Unit::Samples, "", header.rate),
        };
        Ok(Self {
            clock: clock.map_err(|message| lines.error(message))?,
            lines,
            separator,
            width: first.len(),
            columns,
            time: time.map(|(column, _)| column),
            count: 0,
        })
    }

    fn row(&self, probes: &[Probe]) -> Result<Moment, String> {
        let mut moment = Moment {
            line: self.lines.number(),
            ..Moment::default()
        };
        if self.time.is_none() {
            moment.at = (self.clock.count(self.count as f64)).ok_or("the time is out of range")?;
        }
        let mut width = 0;
        for (column, cell) in cells(self.lines.text(), self.separator).enumerate() {
            width += 1;
            if self.time == Some(column) {
                moment.at = self.clock.read(cell)?;
            }
            for probe in probes.iter().filter(|p| self.columns[p.channel] == column) {
                let level = level(cell)
                    .ok_or_else(|| format!("{} is {}, not 0 or 1", probe.signal, quote(cell)))?;
                moment.set(probe, level);
            }
        }
        if width != self.width {
            return Err(format!(
                "{width} columns, where the first row has {}",
                self.width
            ));
        }
        Ok(moment)
    }
}

/// The level in `cell`. Saleae writes `X` where it has none.
fn level(cell: &str) -> Option<Option<bool>> {
    match cell {
        "0" => Some(Some(false)),
        "1" => Some(Some(true)),
        "X" | "x" => Some(None),
        _ => number(cell)
            .filter(|n| [0.0, 1.0].contains(n))
            .map(|n| Some(n == 1.0)),
    }
}

impl Body for Rows<'_> {
    fn next(&mut self, probes: &[Probe]) -> Result<Option<Moment>, ReadError> {
        // The first row is the current line already.
        while self.count == 0 || self.lines.advance()? {
            if self.count == 0 || !is_blank(self.lines.text()) {
                let row = self
                    .row(probes)
                    .map_err(|message| self.lines.error(message));
                self.count += 1;
                return row.map(Some);
            }
        }
        Ok(None)
    }
}
