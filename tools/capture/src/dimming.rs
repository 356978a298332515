// SPDX-License-Identifier: GPL-2.0-only

//! Measures the frequency and the duty of a PWM.

use crate::Nanos;

/// Periods are averaged over runs of up to this many, which evens out the sampling grid.
const LONGEST_RUN: i64 = 8;
/// A shorter run is a start, a stop or a change of setting, and is left out.
const SHORTEST_RUN: i64 = 3;

/// One period of a PWM.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pulse {
    /// From rise to rise.
    pub period: Nanos,
    /// From rise to fall.
    pub high: Nanos,
}

impl Pulse {
    /// The frequency in hertz.
    pub fn hertz(self) -> f64 {
        1e9 / self.period.0 as f64
    }

    /// The duty in per cent.
    pub fn duty(self) -> f64 {
        100.0 * self.high.0 as f64 / self.period.0 as f64
    }
}

/// The extremes of a PWM while it pulsed steadily.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimming {
    /// The lowest frequency.
    pub slowest: Pulse,
    /// The highest frequency.
    pub fastest: Pulse,
    /// The lowest duty.
    pub dimmest: Pulse,
    /// The highest duty.
    pub brightest: Pulse,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Meter {
    rose: Option<Nanos>,
    fell: Nanos,
    /// The latest period.
    period: Option<Nanos>,
    /// The sum of the run of like periods, and how many they are.
    run: (Pulse, i64),
    dimming: Option<Dimming>,
}

impl Meter {
    pub fn edge(&mut self, at: Nanos, high: bool) {
        if !high {
            self.fell = at;
            return;
        }
        let Some(rose) = self.rose.replace(at).filter(|&rose| rose < at) else {
            return;
        };
        let period = at - rose;
        let unlike = |last: Nanos| (period - last).0.abs() > last.0 / 4;
        if self.period.replace(period).is_some_and(unlike) || self.run.1 == LONGEST_RUN {
            self.end_run();
        }
        let (sum, count) = &mut self.run;
        sum.period = sum.period + period;
        sum.high = sum.high + (self.fell - rose);
        *count += 1;
    }

    /// When the next pulse would start, if there have been enough to tell.
    pub fn due(&self) -> Option<Nanos> {
        Some(self.rose? + self.period?)
    }

    /// Takes note that the pulses have stopped, and returns the extremes so far.
    pub fn stop(&mut self) -> Option<Dimming> {
        self.end_run();
        (self.rose, self.period) = (None, None);
        self.dimming
    }

    fn end_run(&mut self) {
        let (sum, count) = std::mem::take(&mut self.run);
        if count < SHORTEST_RUN {
            return;
        }
        let mean = Pulse {
            period: Nanos(sum.period.0 / count),
            high: Nanos(sum.high.0 / count),
        };
        let known = self.dimming.get_or_insert(Dimming {
            slowest: mean,
            fastest: mean,
            dimmest: mean,
            brightest: mean,
        });
        for (beaten, extreme) in [
            (mean.period > known.slowest.period, &mut known.slowest),
            (mean.period < known.fastest.period, &mut known.fastest),
            (mean.duty() < known.dimmest.duty(), &mut known.dimmest),
            (mean.duty() > known.brightest.duty(), &mut known.brightest),
        ] {
            if beaten {
                *extreme = mean;
            }
        }
    }
}
