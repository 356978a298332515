// SPDX-License-Identifier: GPL-2.0-only

//! The wires between a board and a panel.

use auo_capture::Signal;
use std::fmt;

/// A wire to a panel. The numbers are those of `tests/boards/pins.h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pin {
    /// The logic supply.
    Vdd = 0,
    /// The backlight supply.
    Vled = 1,
    /// The dimming input, which counts as high at any duty above zero.
    Pwm = 2,
    /// The backlight enable.
    LedEn = 3,
    /// High while the host sends video.
    Video = 4,
    /// The line of `enable-gpios`.
    Enable = 5,
    /// The dynamic contrast enable.
    DcrEn = 6,
    /// An eDP panel's hot-plug detect.
    Hpd = 7,
}

impl Pin {
    /// Every pin, by number.
    pub const ALL: [Self; 8] = [
        Self::Vdd,
        Self::Vled,
        Self::Pwm,
        Self::LedEn,
        Self::Video,
        Self::Enable,
        Self::DcrEn,
        Self::Hpd,
    ];

    /// The line on the board's GPIO chip that is this pin of panel number `panel`.
    pub const fn line(self, panel: usize) -> usize {
        panel * 16 + self as usize
    }

    /// What the judge knows it as, if it has a place in the power sequence.
    pub(crate) const fn signal(self) -> Option<Signal> {
        match self {
            Self::Vdd => Some(Signal::Vdd),
            Self::Vled => Some(Signal::Vled),
            Self::Pwm => Some(Signal::Pwm),
            Self::LedEn => Some(Signal::LedEn),
            Self::Video => Some(Signal::Video),
            Self::Hpd => Some(Signal::Hpd),
            Self::Enable | Self::DcrEn => None,
        }
    }
}

impl fmt::Display for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.signal() {
            Some(signal) => signal.name(),
            None if *self == Self::Enable => "enable",
            None => "DCR_EN",
        })
    }
}
