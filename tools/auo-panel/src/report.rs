// SPDX-License-Identifier: GPL-2.0-only

//! What a command answers, and how that reaches the user.

use anstyle::{AnsiColor, Style};
use serde_json::{json, Value};
use std::{
    fmt::{self, Display},
    io::{self, Write},
    process::ExitCode,
};

// Styles go into the text freely. They are taken out again unless it goes to a terminal.
pub const STRONG: Style = Style::new().bold();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();

/// A command's answer, in both forms. Whatever came from a file has been through [`escaped`].
pub struct Report {
    /// Whether all is well: exit status 0 or 1.
    pub ok: bool,
    pub text: String,
    pub json: Value,
}

impl Report {
    /// A report with no text yet.
    pub fn new(ok: bool, json: Value) -> Self {
        let text = String::new();
        Self { ok, text, json }
    }

    pub fn line(&mut self, line: impl Display) {
        self.text += &format!("{line}\n");
    }
}

/// Why there is no answer: exit status 2. The message is escaped when it is printed.
#[derive(Debug)]
pub struct Error(pub String);

impl Error {
    /// `cause`, said of a file or whatever else `subject` names.
    pub fn of(subject: impl Display, cause: impl Display) -> Self {
        Self(format!("{subject}: {cause}"))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&escaped(&self.0))
    }
}

pub type Outcome = Result<Report, Error>;

/// Spells out the characters that would control a terminal or hide themselves.
pub fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for c in text.chars() {
        match c {
            '"' | '\'' | '\\' => safe.push(c),
            _ => safe.extend(c.escape_debug()),
        }
    }
    safe
}

/// Prints `outcome` and gives the exit status for it.
pub fn deliver(outcome: Outcome, as_json: bool) -> ExitCode {
    let pretty = |value: Value| format!("{value:#}\n");
    let (status, text) = match outcome {
        Ok(report) if as_json => (u8::from(!report.ok), pretty(report.json)),
        Ok(report) => (u8::from(!report.ok), report.text),
        Err(error) if as_json => (2, pretty(json!({ "error": error.to_string() }))),
        Err(error) => return complain(&error),
    };
    let mut out = anstream::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        // A reader that has left, such as `head`, has all it wanted.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            complain(&Error::of("standard output", error))
        }
        _ => status.into(),
    }
}

fn complain(error: &Error) -> ExitCode {
    // With standard error gone too, only the status is left to tell.
    let _ = writeln!(anstream::stderr(), "{BAD}error:{BAD:#} {error}");
    2.into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn escaping_leaves_only_visible_characters() {
        assert_eq!(
            super::escaped("é \"a\"\x1b[2J\n\u{9b}\u{202e}"),
            r#"é "a"\u{1b}[2J\n\u{9b}\u{202e}"#
        );
    }
}
