// SPDX-License-Identifier: GPL-2.0-only

//! The datasheets' power sequences, typed in apart from the driver's table so that a slip in one
//! shows against the other.

use crate::ms;
use auo_capture::{Interval, Limit, Limits, Nanos};

/// What a supply may take to rise or fall, in milliseconds.
const RAMP: i64 = 10;

/// A panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// B101EW05 V1.
    B101ew05V1,
    /// B101EW05 V4.
    B101ew05V4,
    /// B101AW03 V1.
    B101aw03V1,
    /// B121EW09 V3.
    B121ew09V3,
    /// B116XTN02.3, the eDP panel.
    B116xtn023,
}

impl Model {
    /// Every model.
    pub const ALL: [Self; 5] = {
        let [a, b, c, d] = Self::LVDS;
        [a, b, c, d, Self::B116xtn023]
    };

    /// The LVDS models.
    pub const LVDS: [Self; 4] = [
        Self::B101ew05V1,
        Self::B101ew05V4,
        Self::B101aw03V1,
        Self::B121ew09V3,
    ];

    /// Its compatible, less the vendor prefix.
    pub const fn id(self) -> &'static str {
        match self {
            Self::B101ew05V1 => "b101ew05-v1",
            Self::B101ew05V4 => "b101ew05-v4",
            Self::B101aw03V1 => "b101aw03-v1",
            Self::B121ew09V3 => "b121ew09-v3",
            Self::B116xtn023 => "b116xtn02-3",
        }
    }

    /// Its name on the datasheet.
    pub const fn name(self) -> &'static str {
        match self {
            Self::B101ew05V1 => "B101EW05 V1",
            Self::B101ew05V4 => "B101EW05 V4",
            Self::B101aw03V1 => "B101AW03 V1",
            Self::B121ew09V3 => "B121EW09 V3",
            Self::B116xtn023 => "B116XTN02.3",
        }
    }

    /// Its nine intervals, counted from the switch.
    pub const fn limits(self) -> Limits {
        match self {
            Self::B101ew05V1 | Self::B101ew05V4 => Limits::lvds([
                Limit::between("T2", RAMP, 50),
                Limit::at_least("T3", 200),
                Limit::at_least("T8", RAMP + 10),
                Limit::between("T9", 0, 180),
                Limit::between("T10", 0, 180),
                Limit::at_least("T11", 10),
                Limit::at_least("T4", RAMP + 200),
                Limit::between("T5", 0, 50),
                Limit::at_least("T7", RAMP + 500),
            ]),
            Self::B101aw03V1 => Limits::lvds([
                Limit::between("T2", RAMP + 30, 50),
                Limit::at_least("T3", 200),
                Limit::at_least("T4", RAMP + 10),
                Limit::at_least("T5", 10),
                Limit::at_least("T6", 0),
                Limit::at_least("T7", 10),
                Limit::at_least("T8", RAMP + 100),
                Limit::between("T9", 0, 50),
                Limit::at_least("T11", RAMP + 1000),
            ]),
            Self::B121ew09V3 => Limits::lvds([
                Limit::between("T2", RAMP, 50),
                Limit::at_least("T3", 200),
                Limit::at_least("T5", RAMP + 10),
                Limit::at_least("T6", 10),
                Limit::at_least("T7", 0),
                Limit::at_least("T8", 10),
                Limit::at_least("T10", RAMP + 200),
                Limit {
                    min: Nanos::from_micros(500),
                    ..Limit::between("T11", 0, 50)
                },
                Limit::at_least("T13", RAMP + 400),
            ]),
            Self::B116xtn023 => Limits::edp(
                ms(200),
                [
                    Limit::between("T3", 0, 200),
                    Limit::at_least("T7", 50),
                    Limit::at_least("T14", RAMP + 10),
                    Limit::at_least("T15", 10),
                    Limit::at_least("T16", 10),
                    Limit::at_least("T17", 10),
                    Limit::at_least("T9", RAMP),
                    Limit::between("T10", 0, 500),
                    Limit::at_least("T12", RAMP + 500),
                ],
            ),
        }
    }

    /// The least that `interval` may take.
    pub const fn least(self, interval: Interval) -> Nanos {
        self.limits().of(interval).min
    }

    /// The least time from VDD on to LED_EN high. On eDP, HPD and link training come on top.
    pub fn floor_up(self) -> Nanos {
        self.sum(&Interval::ALL[..4])
    }

    /// The least time from LED_EN low to VDD off.
    pub fn floor_down(self) -> Nanos {
        self.sum(&Interval::ALL[4..8])
    }

    fn sum(self, intervals: &[Interval]) -> Nanos {
        (intervals.iter()).fold(Nanos::ZERO, |sum, &interval| sum + self.least(interval))
    }
}
