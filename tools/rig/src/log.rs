// SPDX-License-Identifier: GPL-2.0-only

//! The kernel's log.

use auo_capture::Nanos;
use std::fmt;

/// `KERN_WARNING`. Graver levels have lower numbers.
const WARNING: u8 = 4;

/// A line of the kernel's log.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    /// From 0, an emergency, to 6, information.
    pub level: u8,
    /// When, on a clock that stops in suspend.
    pub at: Nanos,
    /// What it says.
    pub text: String,
}

impl Message {
    /// Whether it is a warning or worse.
    pub fn is_complaint(&self) -> bool {
        self.level <= WARNING
    }
}

/// The kernel's log, or a stretch of it.
#[derive(Clone, Copy, Debug)]
pub struct Log<'a>(pub &'a [Message]);

impl<'a> Log<'a> {
    /// The lines that contain `text`.
    pub fn lines(self, text: &str) -> Vec<&'a str> {
        let lines = self.0.iter().map(|message| message.text.as_str());
        lines.filter(|line| line.contains(text)).collect()
    }

    /// How many lines contain `text`.
    pub fn count(self, text: &str) -> usize {
        self.lines(text).len()
    }

    /// The one warning or error that contains `text`.
    ///
    /// # Panics
    ///
    /// If there is none, or several.
    #[track_caller]
    pub fn complaint(self, text: &str) -> &'a str {
        let complaints = self.0.iter().filter(|message| message.is_complaint());
        let found: Vec<_> = complaints.filter(|m| m.text.contains(text)).collect();
        assert_eq!(found.len(), 1, "complaints with {text:?}: {found:#?}");
        &found[0].text
    }

    /// The stretch from the mark `from` to the next mark `to`.
    #[track_caller]
    pub fn between(self, from: &str, to: &str) -> Self {
        let rest = Self(&self.0[self.position(from)..]);
        Self(&rest.0[..rest.position(to)])
    }

    #[track_caller]
    fn position(self, mark: &str) -> usize {
        let is_it = |message: &Message| message.text.strip_prefix("rig: mark ") == Some(mark);
        match self.0.iter().position(is_it) {
            Some(index) => index,
            None => panic!("the log has no mark {mark:?}"),
        }
    }
}

impl fmt::Display for Log<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.0.iter()).try_for_each(|message| writeln!(f, "{}", message.text))
    }
}
