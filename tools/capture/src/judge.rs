// SPDX-License-Identifier: GPL-2.0-only

//! Holds a stream of edges against a power sequence.
//!
//! The inputs form a ladder, VDD, video, VLED, PWM, LED_EN, on which nothing may be on without all
//! that is below it. Each [`Rung`] joins two neighbours and times one interval on the way up and
//! one on the way down. It does not care what the other rungs do, so a sequence may stop or turn
//! round anywhere.

use crate::{
    excerpt::{Recorder, Span, Step},
    Cause, Edge, Interval, Nanos, Report, Row, Setup, Signal, Signals, Violation,
};

/// Two neighbours on the ladder.
#[derive(Clone, Debug)]
struct Rung {
    lower: Signal,
    /// Counts as on while any of its members is.
    upper: Signals,
    up: Interval,
    down: Interval,
    /// The first of the two edges of `up`, while the second is awaited.
    rising: Option<Edge>,
    /// The same for `down`.
    falling: Option<Edge>,
}

/// What an edge means to a rung.
enum Finding {
    /// The interval ran between these edges, in the right order.
    Measured(Interval, [Edge; 2]),
    /// The edge that should end the interval came first.
    Premature(Interval),
    /// The edge that should have started it has now come too.
    Reversed(Interval, [Edge; 2]),
}

impl Rung {
    fn step(&mut self, edge: Edge, before: Signals, after: Signals) -> Option<Finding> {
        let state = |high: Signals| {
            let upper = !high.among(self.upper).is_empty();
            (high.contains(self.lower), upper)
        };
        let (before, after) = (state(before), state(after));
        if before == after {
            return None;
        }
        let (rising, falling) = (self.rising.take(), self.falling.take());

        // Each state is (lower, upper). Turning round forgets the edge that was waiting.
        match (before, after) {
            ((false, false), (_, upper)) => {
                self.rising = Some(edge);
                upper.then_some(Finding::Premature(self.up))
            }
            ((true, true), (_, upper)) => {
                self.falling = Some(edge);
                upper.then_some(Finding::Premature(self.down))
            }
            ((true, false), (true, true)) => Some(Finding::Measured(self.up, [rising?, edge])),
            ((true, false), _) => Some(Finding::Measured(self.down, [falling?, edge])),
            ((false, true), (true, true)) => Some(Finding::Reversed(self.up, [edge, rising?])),
            ((false, true), _) => Some(Finding::Reversed(self.down, [edge, falling?])),
        }
    }
}

/// Measures every interval in a stream of edges, in constant memory.
#[derive(Clone, Debug)]
pub struct Judge {
    setup: Setup,
    high: Signals,
    rungs: Vec<Rung>,
    /// The last edge of VDD, if there has been one.
    vdd: Option<Edge>,
    /// Whether HPD has risen since that edge.
    hpd_answered: bool,
    rows: [Row; Interval::ALL.len()],
    violations: Vec<Violation>,
    violation_count: u64,
    recorder: Recorder,
}

impl Judge {
    /// A judge that has seen no edge yet.
    ///
    /// The initial levels may be a bootloader's doing, and are faulted only for an input that is
    /// on without VDD.
    pub fn new(setup: Setup) -> Self {
        Self::needing(setup, Signals::of(&[Signal::Vdd]))
    }

    /// A judge that faults an input for being on at the start without one of `needed` below it.
    pub(crate) fn needing(mut setup: Setup, needed: Signals) -> Self {
        if setup.limits.hpd_within.is_none() {
            setup.wired = setup.wired.without(Signal::Hpd);
        }
        let wired = setup.wired;
        let [_, above_vled] = setup.ends(Interval::VledToPwm);
        let only = |signal| Signals::of(&[signal]);
        let rungs = {
            use {Interval::*, Signal::*};
            [
                (Vdd, only(Video), VddToVideo, VideoToVdd),
                (Video, Signals::BACKLIGHT, VideoToVled, VledToVideo),
                (Vled, only(above_vled), VledToPwm, PwmToVled),
                (Pwm, only(LedEn), PwmToLedEn, LedEnToPwm),
            ]
        };
        let rungs = rungs.into_iter().map(|(lower, upper, up, down)| Rung {
            lower,
            upper,
            up,
            down,
            rising: None,
            falling: None,
        });

        let mut judge = Self {
            setup,
            high: setup.initial.among(wired),
            rungs: rungs.filter(|rung| wired.contains(rung.lower)).collect(),
            vdd: None,
            hpd_answered: false,
            rows: Interval::ALL.map(|interval| Row::new(&setup, interval)),
            violations: Vec::new(),
            violation_count: 0,
            recorder: Recorder::default(),
        };
        let high = judge.high;
        for signal in high.among(Signals::INPUTS).iter() {
            let mut below = needed.among(wired).iter().filter(|&below| below < signal);
            if let Some(missing) = below.find(|&below| !high.contains(below)) {
                judge.violate(setup.start, Cause::OnAtStart { signal, missing });
            }
        }
        judge
    }

    /// Counts the off time from `at`, as a driver must from its probe. Does nothing if VDD is on.
    pub fn assume_vdd_fell(&mut self, at: Nanos) {
        if !self.high.contains(Signal::Vdd) {
            self.vdd = Some(Edge::fall(at, Signal::Vdd));
        }
    }

    /// Takes the next edge. Of two at the same time, the one that is fed first came first.
    ///
    /// An edge that leaves its signal as it was is ignored.
    pub fn feed(&mut self, edge: Edge) {
        if !self.setup.wired.contains(edge.signal) || self.high.contains(edge.signal) == edge.high {
            return;
        }
        let (before, known) = (self.high, self.violation_count);
        self.high.set(edge.signal, edge.high);

        let disorder = self.disorder(edge);
        if let Some(cause) = disorder {
            self.violate(edge.at, cause);
        }
        let mut findings: Vec<_> = (self.rungs.iter_mut())
            .filter_map(|rung| rung.step(edge, before, self.high))
            .collect();
        if self.setup.hpd_within().is_some() {
            // The first interval ends at HPD instead.
            findings.retain(|finding| {
                use {Finding::*, Interval::VddToVideo};
                !matches!(finding, Measured(VddToVideo, _) | Reversed(VddToVideo, _))
            });
        }
        findings.extend(self.follow_vdd(edge));

        let spans = findings.into_iter().filter_map(|f| self.enter(f)).collect();
        let step = Step {
            edge,
            before,
            spans,
            disorder,
        };
        self.recorder.push(step, self.violation_count > known);
    }

    /// What has been found so far.
    pub fn report(&self) -> Report {
        Report {
            setup: self.setup,
            rows: self.rows.clone(),
            violations: self.violations.clone(),
            violation_count: self.violation_count,
            excerpt: self.recorder.excerpt(),
        }
    }

    /// What is wrong with the order, now that `edge` has happened.
    fn disorder(&self, edge: Edge) -> Option<Cause> {
        let Edge { signal, high, at } = edge;
        let mut inputs = self.setup.wired.among(Signals::INPUTS).iter();
        if signal == Signal::Hpd {
            None
        } else if high {
            let early = signal == Signal::Video && !self.ready_for_video(at);
            let missing = inputs.find(|&below| below < signal && !self.high.contains(below));
            let missing = missing.or(early.then_some(Signal::Hpd))?;
            Some(Cause::OnWithout { signal, missing })
        } else {
            let still_on = inputs.find(|&above| above > signal && self.high.contains(above))?;
            Some(Cause::OffUnder { signal, still_on })
        }
    }

    /// Whether HPD allows video. One that was high before VDD came on is no answer from the panel,
    /// and counts only when the panel's time is up.
    fn ready_for_video(&self, now: Nanos) -> bool {
        let Some(within) = self.setup.hpd_within() else {
            return true;
        };
        let time_is_up = |vdd: Edge| now - vdd.at + self.setup.tolerance >= within;
        self.high.contains(Signal::Hpd) && (self.hpd_answered || self.vdd.is_none_or(time_is_up))
    }

    /// Times what is on no rung: the off time, and HPD.
    fn follow_vdd(&mut self, edge: Edge) -> Option<Finding> {
        match (edge.signal, edge.high) {
            (Signal::Vdd, high) => {
                self.hpd_answered = false;
                let fell = self.vdd.replace(edge).filter(|_| high)?;
                Some(Finding::Measured(Interval::OffTime, [fell, edge]))
            }
            (Signal::Hpd, true) if !self.hpd_answered => {
                self.hpd_answered = true;
                let rose = self.vdd.filter(|vdd| vdd.high)?;
                Some(Finding::Measured(Interval::VddToVideo, [rose, edge]))
            }
            (Signal::Video, true) if !self.ready_for_video(edge.at) => {
                Some(Finding::Premature(Interval::VddToVideo))
            }
            _ => None,
        }
    }

    /// Enters `finding` in its row. A wrong order is already among the violations.
    fn enter(&mut self, finding: Finding) -> Option<Span> {
        let (interval, [from, to], in_order) = match finding {
            Finding::Measured(interval, edges) => (interval, edges, true),
            Finding::Reversed(interval, edges) => (interval, edges, false),
            Finding::Premature(interval) => {
                self.rows[interval as usize].enter_disorder();
                return None;
            }
        };
        let row = &mut self.rows[interval as usize];
        let measured = to.at - from.at;
        let kept = in_order && row.limit.allows(measured, self.setup.tolerance);
        row.enter(measured, kept);
        if in_order && !kept {
            self.violate(to.at, Cause::Length { interval, measured });
        }
        Some(Span {
            interval,
            from,
            to,
            kept,
        })
    }

    fn violate(&mut self, at: Nanos, cause: Cause) {
        self.violation_count += 1;
        if self.violations.len() < Report::VIOLATIONS_KEPT {
            self.violations.push(Violation { at, cause });
        }
    }
}

impl Extend<Edge> for Judge {
    fn extend<I: IntoIterator<Item = Edge>>(&mut self, edges: I) {
        edges.into_iter().for_each(|edge| self.feed(edge));
    }
}
