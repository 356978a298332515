// SPDX-License-Identifier: GPL-2.0-only

//! The power sequence, as a pure function.
//!
//! The five signals form a ladder. A signal may be high only while all below it are, so the way
//! to any [`Goal`] is to lower the top signal or to raise the next one. [`Sequencer::next`] says
//! which, and from when. It keeps no state: a goal can change at any moment, and the time that
//! has already passed is never waited for again.

use super::{
    interval::{Interval, Sequence},
    units::{Instant, Span},
};
use core::ops::{Index, IndexMut};

/// A rung of the ladder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Signal {
    /// The logic supply.
    Vdd,
    /// The video link. The host moves it; the sequencer only says when it may.
    Video,
    /// The backlight supply.
    Vled,
    /// The dimming signal.
    Pwm,
    /// The backlight's enable pin.
    LedEn,
}

impl Signal {
    /// Every signal, from the bottom up.
    pub const ALL: [Self; 5] = [Self::Vdd, Self::Video, Self::Vled, Self::Pwm, Self::LedEn];

    /// The signal as the datasheets name it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Vdd => "VDD",
            Self::Video => "video",
            Self::Vled => "VLED",
            Self::Pwm => "PWM",
            Self::LedEn => "LED_EN",
        }
    }

    /// The intervals between this rung and the next: on the way up, and on the way down.
    pub(super) const fn gap_above(self) -> Option<[Interval; 2]> {
        match self {
            Self::Vdd => Some([Interval::VddToVideo, Interval::VideoToVdd]),
            Self::Video => Some([Interval::VideoToVled, Interval::VledToVideo]),
            Self::Vled => Some([Interval::VledToPwm, Interval::PwmToVled]),
            Self::Pwm => Some([Interval::PwmToLedEn, Interval::LedEnToPwm]),
            Self::LedEn => None,
        }
    }
}

/// How far up the ladder the panel should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Goal {
    /// Everything off.
    Off,
    /// VDD alone.
    Powered,
    /// VDD and video.
    Dark,
    /// Everything on.
    Lit,
}

impl Goal {
    fn wants(self, signal: Signal) -> bool {
        self >= match signal {
            Signal::Vdd => Self::Powered,
            Signal::Video => Self::Dark,
            Signal::Vled | Signal::Pwm | Signal::LedEn => Self::Lit,
        }
    }
}

/// Where one signal stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Line {
    /// Whether it is switched on.
    pub high: bool,
    /// When the wire came to that level. `None` if nothing is owed on its account: it did so
    /// long ago, or it is a rail that stayed on for somebody else.
    pub since: Option<Instant>,
}

/// Where all signals stand.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lines([Line; Signal::ALL.len()]);

impl Index<Signal> for Lines {
    type Output = Line;

    fn index(&self, signal: Signal) -> &Line {
        &self.0[signal as usize]
    }
}

impl IndexMut<Signal> for Lines {
    fn index_mut(&mut self, signal: Signal) -> &mut Line {
        &mut self.0[signal as usize]
    }
}

/// A change of one signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// What moves.
    pub signal: Signal,
    /// Whether it rises.
    pub high: bool,
}

/// The next edge, and its earliest time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// What to do.
    pub edge: Edge,
    /// `None` if nothing has to be waited for.
    pub not_before: Option<Instant>,
}

/// What stands on the [`Signal::Pwm`] rung.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimmer {
    /// Nothing: the board ties the pin off.
    None,
    /// A PWM output.
    Pwm,
    /// Another driver's whole backlight, which may have a supply of its own to ramp down.
    Backlight,
}

/// What a board lets software control, beyond VDD.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wiring {
    /// Whether VLED can be switched.
    pub vled: bool,
    /// What dims the backlight.
    pub dimmer: Dimmer,
    /// Whether LED_EN can be switched.
    pub led_en: bool,
    /// The least time from letting the host start video to the video itself.
    pub video_delay: Span,
}

impl Wiring {
    /// Whether `signal` takes part in the sequence.
    pub fn has(&self, signal: Signal) -> bool {
        match signal {
            Signal::Vdd | Signal::Video => true,
            Signal::Vled => self.vled,
            Signal::Pwm => self.dimmer != Dimmer::None,
            Signal::LedEn => self.led_en,
        }
    }

    fn ramps(&self, signal: Signal) -> bool {
        signal == Signal::Vled || (signal == Signal::Pwm && self.dimmer == Dimmer::Backlight)
    }
}

/// One model's sequence on one board.
#[derive(Clone, Copy, Debug)]
pub struct Sequencer {
    /// The model's limits.
    pub limits: &'static Sequence,
    /// The board's wiring.
    pub wiring: Wiring,
}

impl Sequencer {
    /// The next step from `lines` towards `goal`, or `None` if they are there.
    ///
    /// `lines` need not be a state that the sequence allows. Whatever stands above a missing rung
    /// comes down first.
    pub fn next(&self, goal: Goal, lines: &Lines) -> Option<Step> {
        let wired = || Signal::ALL.into_iter().filter(|&s| self.wiring.has(s));
        let first_amiss = wired().find(|&s| !(lines[s].high && goal.wants(s)))?;

        let edge = match wired().rfind(|&s| s >= first_amiss && lines[s].high) {
            Some(signal) => Edge {
                signal,
                high: false,
            },
            None if goal.wants(first_amiss) => Edge {
                signal: first_amiss,
                high: true,
            },
            None => return None,
        };
        let not_before = wired()
            .filter_map(|other| Some(lines[other].since?.after(self.owed(edge, other)?)))
            .max();
        Some(Step { edge, not_before })
    }

    /// How long after the last move of `other` that `edge` may come, if the two are related.
    fn owed(&self, Edge { signal, high }: Edge, other: Signal) -> Option<Span> {
        if high && signal == Signal::Vdd && other == Signal::Vdd {
            Some(self.limits.limit(Interval::OffTime).min())
        } else if high && other < signal {
            let [up, _] = other.gap_above()?;
            let min = self.limits.limit(up).min();
            Some(match signal {
                Signal::Video => min.less(self.wiring.video_delay),
                _ => min,
            })
        } else if !high && other > signal {
            let [_, down] = signal.gap_above()?;
            let limit = self.limits.limit(down);
            Some(if self.wiring.ramps(other) {
                limit.min()
            } else {
                limit.printed_min
            })
        } else {
            None
        }
    }
}
