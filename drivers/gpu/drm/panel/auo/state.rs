// SPDX-License-Identifier: GPL-2.0-only

//! What is wanted of a panel, and the edges that are due on that account. Nothing here waits.

use crate::{
    abstractions::dp_aux::Aux,
    facts::{
        brightness::Level,
        history::History,
        interval::Interval,
        sequencer::{Edge, Goal, Line, Lines, Sequencer, Signal, Step},
        units::Instant,
    },
    pins::{now, Pins},
};
use kernel::{
    device::Device,
    prelude::*,
    sync::{aref::ARef, Arc},
};

/// How often a pin is told to go low before the sequence goes on without it.
const TRIES_TO_LOWER: usize = 3;

/// How far the display controller has taken the panel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Host {
    /// There is no video, and none is coming.
    Idle,
    /// Video may start.
    Prepared,
    /// Video runs.
    Enabled,
    /// Video may stop.
    Disabled,
    /// Video runs as the bootloader left it.
    Inherited,
}

/// A claim on VDD while the host is idle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Claim {
    None,
    Held,
    Until(Instant),
}

/// What the system as a whole is doing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum System {
    Running,
    Suspended,
    ShutDown,
}

/// A pin that did not do as it was told.
#[derive(Clone, Copy)]
pub(crate) struct Fault {
    pub(crate) edge: Edge,
    pub(crate) error: Error,
}

pub(crate) struct State {
    dev: ARef<Device>,
    pub(crate) pins: Pins,
    aux: Option<Arc<Aux>>,
    pub(crate) sequencer: Sequencer,
    pub(crate) lines: Lines,
    pub(crate) history: History,

    pub(crate) host: Host,
    pub(crate) claim: Claim,
    pub(crate) system: System,
    pub(crate) level: Level,
    pub(crate) dynamic_contrast: bool,

    /// Whether the panel has been ready for video since VDD last came on.
    pub(crate) ready: bool,
    /// Whether the last power-up was given up for want of HPD.
    pub(crate) hpd_missing: bool,
    pub(crate) ever_enabled: bool,
    /// A failed rise. It caps the goal until the next request.
    pub(crate) blocked: Option<Fault>,
    pub(crate) last_fault: Option<Fault>,
    /// Signals that count as low, but failed to go there.
    stuck: [bool; Signal::ALL.len()],
    /// Intervals whose overrun has been reported.
    reported: [bool; Interval::ALL.len()],
}

impl State {
    /// A state that wants nothing and moves nothing until [`State::take_over`].
    pub(crate) fn new(
        dev: &Device,
        pins: Pins,
        aux: Option<Arc<Aux>>,
        sequencer: Sequencer,
        level: Level,
    ) -> Self {
        Self {
            dev: dev.into(),
            pins,
            aux,
            sequencer,
            lines: Lines::default(),
            history: History::default(),
            host: Host::Idle,
            claim: Claim::None,
            system: System::Running,
            level,
            dynamic_contrast: false,
            ready: false,
            hpd_missing: false,
            ever_enabled: false,
            blocked: None,
            last_fault: None,
            stuck: Default::default(),
            reported: Default::default(),
        }
    }

    /// Takes hold of the pins as they are. What is half on is left for the sequencer to lower.
    pub(crate) fn take_over(&mut self) {
        let lit = self.pins.lit_at().is_some();

        for signal in Signal::ALL.into_iter().rev() {
            let Some(high) = self.pins.is_on(signal) else {
                continue;
            };
            let held = if high {
                self.pins.keep_on(signal)
            } else {
                self.pins.set(signal, false, Level::OFF)
            };
            self.lines[signal].high = high;
            if let Err(error) = held {
                self.report(Edge { signal, high }, error);
            }
        }

        if lit {
            self.host = Host::Inherited;
            self.lines[Signal::Video].high = true;
        } else if !self.lines[Signal::Vdd].high {
            // The bootloader may have cut VDD a moment ago.
            self.record(Signal::Vdd, false, now());
        }
        self.set_ready(lit);
        let _ = self.update_dcr();
    }

    fn goal(&self) -> Goal {
        let wanted = match self.host {
            Host::Idle => match self.claim {
                Claim::Held => Goal::Powered,
                Claim::Until(end) if now() < end => Goal::Powered,
                _ => Goal::Off,
            },
            Host::Prepared => Goal::Dark,
            Host::Disabled => Goal::Powered,
            // The host may stop video at any time now, with or without telling us.
            Host::Enabled | Host::Inherited if self.system != System::Running => Goal::Powered,
            Host::Enabled | Host::Inherited if self.level == Level::OFF => Goal::Dark,
            Host::Enabled | Host::Inherited => Goal::Lit,
        };
        match self.blocked {
            None => wanted,
            Some(fault) if fault.edge.signal == Signal::Vdd => Goal::Off,
            Some(_) => wanted.min(Goal::Dark),
        }
    }

    /// Makes every edge that is due. Returns the next step, if that still has to be waited for.
    ///
    /// Video is the host's to move: once it may, there is nothing more to do here.
    pub(crate) fn advance(&mut self) -> Option<(Signal, Instant)> {
        loop {
            // Another consumer may have moved the rail.
            let vdd = &mut self.lines[Signal::Vdd];
            vdd.since = self.pins.since(Signal::Vdd, vdd.high);

            let Step { edge, not_before } = self.sequencer.next(self.goal(), &self.lines)?;
            match not_before {
                Some(time) if time > now() => return Some((edge.signal, time)),
                _ if edge.signal == Signal::Video => return None,
                _ => self.switch(edge),
            }
        }
    }

    /// Forgets a failed rise, and has another go at each failed fall.
    pub(crate) fn retry(&mut self) {
        self.blocked = None;
        for signal in Signal::ALL.into_iter().rev() {
            if self.stuck[signal as usize] {
                self.switch(Edge {
                    signal,
                    high: false,
                });
            }
        }
    }

    fn switch(&mut self, edge: Edge) {
        let Edge { signal, high } = edge;
        if signal == Signal::Vdd && !high {
            self.set_ready(false);
        }

        let start = now();
        let mut result = self.pins.set(signal, high, self.level);
        if let Err(error) = result {
            let fault = self.report(edge, error);
            if high {
                self.blocked = Some(fault);
                return;
            }
            for _ in 1..TRIES_TO_LOWER {
                result = result.or_else(|_| self.pins.set(signal, false, self.level));
            }
        }
        // Whatever is stuck, the panel is safer with the rest of it off.
        self.stuck[signal as usize] = result.is_err();

        let since = self.pins.since(signal, high);
        self.lines[signal] = Line { high, since };
        if let Some(time) = since.filter(|&time| time >= start) {
            self.record(signal, high, time);
        }
    }

    fn report(&mut self, edge: Edge, error: Error) -> Fault {
        let fault = Fault { edge, error };
        self.dev.pr_err(format_args!("{fault}\n"));
        *self.last_fault.insert(fault)
    }

    fn record(&mut self, signal: Signal, high: bool, time: Instant) {
        let Some((interval, span)) = self.history.record(Edge { signal, high }, time) else {
            return;
        };
        let limit = self.sequencer.limits.limit(interval);
        let overrun = limit.max.is_some_and(|max| span > max);
        if overrun && !self.reported[interval as usize] {
            self.reported[interval as usize] = true;
            self.dev.pr_warn(format_args!(
                "{} took up to {span}; the panel allows {limit} ({})\n",
                interval.name(),
                limit.symbol
            ));
        }
    }

    /// Notes that video has started by now, or that it may stop from now on.
    pub(crate) fn set_video(&mut self, high: bool) {
        if self.lines[Signal::Video].high != high {
            let since = Some(now());
            self.lines[Signal::Video] = Line { high, since };
            self.record(Signal::Video, high, now());
        }
        let _ = self.update_dcr();
    }

    /// Notes whether the panel listens. AUX is open exactly while it does.
    pub(crate) fn set_ready(&mut self, ready: bool) {
        self.ready = ready;
        self.hpd_missing &= !ready;
        if let Some(aux) = &self.aux {
            aux.set_powered(ready);
        }
    }

    /// Changes the level. Returns whether the change takes more than a new duty.
    pub(crate) fn set_level(&mut self, level: Level) -> Result<bool> {
        let before = core::mem::replace(&mut self.level, level);
        if level != Level::OFF && self.lines[Signal::Pwm].high {
            self.pins.dim(level).inspect_err(|error| {
                self.dev
                    .pr_err(format_args!("cannot change the duty of PWM: {error:?}\n"));
            })?;
        }
        Ok((before == Level::OFF) != (level == Level::OFF) || self.blocked.is_some())
    }

    /// Drives DCR_EN. It follows video, which keeps it well inside VDD's ramps.
    pub(crate) fn update_dcr(&mut self) -> Result {
        let high = self.dynamic_contrast && self.lines[Signal::Video].high;
        let Some(pin) = &mut self.pins.dcr_en else {
            return Ok(());
        };
        pin.set(high).or_else(|error| {
            self.dev.pr_err(format_args!(
                "cannot switch DCR_EN {}: {error:?}\n",
                on_off(high)
            ));
            pin.set(high)
        })
    }
}

pub(crate) fn on_off(high: bool) -> &'static str {
    if high {
        "on"
    } else {
        "off"
    }
}

impl core::fmt::Display for Fault {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let Edge { signal, high } = self.edge;
        write!(
            f,
            "cannot switch {} {}: {:?}",
            signal.name(),
            on_off(high),
            self.error
        )
    }
}
