// SPDX-License-Identifier: GPL-2.0-only

//! Reads the files that logic analysers export, a line at a time.

mod clock;
mod csv;
mod lines;
mod vcd;

use crate::{Nanos, Signal, Signals};
use lines::Lines;
use std::{error, fmt, io};

/// The longest line, and the longest VCD command, in bytes.
pub const MAX_LINE: usize = 64 << 10;
/// The most bytes before the first sample.
pub const MAX_HEADER: u64 = 1 << 20;
/// The most bytes in a capture.
pub const MAX_SIZE: u64 = 256 << 30;

/// Why a capture cannot be read. The message quotes the file, so escape it before showing it.
#[derive(Debug)]
pub struct ReadError {
    /// The line at fault, from 1, or 0 for the file as a whole.
    pub line: u64,
    /// What is wrong.
    pub message: String,
}

impl ReadError {
    fn new(line: u64, message: impl ToString) -> Self {
        let message = message.to_string();
        Self { line, message }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => f.write_str(&self.message),
            line => write!(f, "line {line}: {}", self.message),
        }
    }
}

impl error::Error for ReadError {}

/// The start of `text`, in quotes, for a message.
fn quote(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("'{}...'", &text[..end]),
        None => format!("'{text}'"),
    }
}

/// A channel of the analyser, and the signal that it is clipped to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Probe {
    /// The signal.
    pub signal: Signal,
    /// The channel's place in [`Reader::channels`].
    pub channel: usize,
    /// The channel is low when the signal is high.
    pub inverted: bool,
}

/// The levels of the probed pins from one moment on. PWM and the video clock are still pulses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    /// When.
    pub at: Nanos,
    /// The pins that are high.
    pub high: Signals,
}

/// What a file says before its first sample.
#[derive(Default)]
struct Header {
    channels: Vec<String>,
    /// Samples a second.
    rate: Option<f64>,
}

impl Header {
    /// Takes the sample rate from `line`, if it is one of the two in which sigrok gives it.
    fn take_rate(&mut self, line: &str) -> bool {
        let prefixes = ["Samplerate:", "META samplerate:"];
        let rate = prefixes.iter().find_map(|prefix| line.strip_prefix(prefix));
        // A spreadsheet may have quoted and padded the line.
        let bare = rate.map(|rate| rate.trim_end_matches(['"', ',', ';']));
        self.rate = bare.and_then(parse_rate).or(self.rate);
        rate.is_some()
    }
}

/// A moment in a file, at which some channels may have no level.
#[derive(Clone, Copy, Default)]
struct Moment {
    line: u64,
    at: Nanos,
    high: Signals,
    known: Signals,
}

impl Moment {
    fn set(&mut self, probe: &Probe, level: Option<bool>) {
        self.known.set(probe.signal, level.is_some());
        self.high.set(probe.signal, level == Some(!probe.inverted));
    }
}

/// The samples of a file in one of the formats.
trait Body {
    fn next(&mut self, probes: &[Probe]) -> Result<Option<Moment>, ReadError>;
}

/// A VCD or CSV capture whose header has been read.
pub struct Reader<'a> {
    header: Header,
    body: Box<dyn Body + 'a>,
}

impl<'a> Reader<'a> {
    /// Tells the format and the encoding from the content, and reads the header.
    ///
    /// `rate`, in samples a second, is for a file that does not state its own.
    pub fn new(input: impl io::Read + 'a, rate: Option<f64>) -> Result<Self, ReadError> {
        let mut lines = Lines::new(input)?;
        let mut header = Header::default();
        loop {
            if !lines.advance_in_header()? {
                return Err(ReadError::new(0, "the capture is empty"));
            }
            if !lines.text().is_empty() && !header.take_rate(lines.text()) {
                break;
            }
        }
        header.rate = header.rate.or(rate);
        let body: Box<dyn Body> = match lines.text().starts_with('$') {
            true => Box::new(vcd::Changes::new(lines, &mut header)?),
            false => Box::new(csv::Rows::new(lines, &mut header)?),
        };
        Ok(Self { header, body })
    }

    /// The names of the channels.
    pub fn channels(&self) -> &[String] {
        &self.header.channels
    }

    /// The time between two samples, if it is known.
    pub fn sample_period(&self) -> Option<Nanos> {
        self.header
            .rate
            .map(|rate| Nanos((1e9 / rate).ceil() as i64))
    }

    /// Goes on to the samples of `probes`, each of which must name one of [`Reader::channels`].
    pub fn samples(self, probes: &'a [Probe]) -> Samples<'a> {
        Samples {
            reader: self,
            probes,
            previous: None,
            gap: None,
            started: false,
        }
    }
}

/// The samples of a capture, in order of time.
///
/// A probed channel may lack a level at the start and at the end, but not while others move.
pub struct Samples<'a> {
    reader: Reader<'a>,
    probes: &'a [Probe],
    previous: Option<Moment>,
    /// The first channel to have no level since the last sample, and the line that says so.
    gap: Option<(usize, u64)>,
    started: bool,
}

impl Samples<'_> {
    /// The first sample. It is an error for a capture to have none.
    pub(crate) fn first(&mut self) -> Result<Sample, ReadError> {
        self.following()?.ok_or_else(|| match self.gap {
            Some(gap) => self.no_level(gap),
            None => ReadError::new(0, "the capture has no samples"),
        })
    }

    /// The next sample, or none at the end of the capture.
    pub fn following(&mut self) -> Result<Option<Sample>, ReadError> {
        while let Some(now) = self.reader.body.next(self.probes)? {
            let Moment {
                line,
                at,
                high,
                known,
            } = now;
            let before = self.previous.replace(now).unwrap_or(now);
            if at < before.at {
                let message = format!("time goes back from {:.6} to {at:.6}", before.at);
                return Err(ReadError::new(line, message));
            }
            let both = known.among(before.known);
            let moved = high.among(both) != before.high.among(both);
            let unknown = self
                .probes
                .iter()
                .find(|probe| !known.contains(probe.signal));
            self.gap = self.gap.or(unknown.map(|probe| (probe.channel, line)));

            match (self.gap, unknown) {
                (Some(gap), None) if self.started => return Err(self.no_level(gap)),
                (Some(gap), Some(_)) if moved => return Err(self.no_level(gap)),
                (_, Some(_)) => {}
                (_, None) => {
                    (self.started, self.gap) = (true, None);
                    return Ok(Some(Sample { at, high }));
                }
            }
        }
        Ok(None)
    }

    fn no_level(&self, (channel, line): (usize, u64)) -> ReadError {
        let name = quote(&self.reader.channels()[channel]);
        ReadError::new(line, format!("channel {name} is neither high nor low"))
    }
}

/// A sample rate such as `24 MHz`, `500k` or `1000000`, in samples a second.
pub fn parse_rate(text: &str) -> Option<f64> {
    let text = text.trim().to_ascii_lowercase();
    let text = text.strip_suffix("hz").unwrap_or(&text);
    let prefixes = [('k', 1e3), ('m', 1e6), ('g', 1e9)];
    let scaled = |&(prefix, scale)| Some((text.strip_suffix(prefix)?, scale));
    let (number, scale) = prefixes.iter().find_map(scaled).unwrap_or((text, 1.0));
    let rate = number.trim().parse::<f64>().ok()? * scale;
    (1.0..=1e12).contains(&rate).then_some(rate)
}
