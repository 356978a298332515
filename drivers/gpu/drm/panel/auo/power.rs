// SPDX-License-Identifier: GPL-2.0-only

//! Requests for power, and the waiting that they take.
//!
//! A request changes what the [`State`] wants. If its caller has to see the outcome, it then
//! sleeps from edge to edge; if not, it leaves that to a worker. Both make whatever edge is due,
//! so it does not matter who comes first, and neither holds the state's lock while it waits.
//!
//! The lock order is [`Power::turn`], then the state.

use crate::{
    abstractions::{
        clock,
        worker::{Job, Worker},
    },
    facts::{
        brightness::Level,
        sequencer::{Dimmer, Signal},
        units::Span,
    },
    hpd::Hpd,
    pins::now,
    state::{Claim, Host, State, System},
};
use kernel::{
    device::Device,
    prelude::*,
    sync::{aref::ARef, new_mutex, Arc, Mutex},
};

/// How many power-ups a panel gets to raise HPD.
const HPD_TRIES: u32 = 3;

/// How long VDD stays on after a look at the panel, so that a modeset need not wait out an off time.
const LINGER: Span = Span::from_millis(5000);

impl Job for Mutex<State> {
    fn run(&self) -> Option<u64> {
        let mut state = self.lock();
        let wake = match (state.advance(), state.claim) {
            // Only whoever will return to the host cares when video may move.
            (Some((signal, time)), _) if signal != Signal::Video => time,
            (_, Claim::Until(end)) if state.lines[Signal::Vdd].high => end,
            _ => return None,
        };
        Some(wake.0)
    }
}

/// One panel's power.
#[pin_data]
pub(crate) struct Power {
    pub(crate) dev: ARef<Device>,
    worker: Worker,
    pub(crate) state: Arc<Mutex<State>>,
    hpd: Option<Hpd>,
    /// Held through each request that waits.
    #[pin]
    turn: Mutex<()>,
}

impl Power {
    pub(crate) fn new(dev: &Device, state: State, hpd: Option<Hpd>) -> Result<Pin<KBox<Self>>> {
        // Our own backlight calls us under its lock, and we call a foreign one under ours. All
        // backlights share one lock class, so the two kinds of panel need a class each.
        let state = match state.sequencer.wiring.dimmer {
            Dimmer::Backlight => Arc::pin_init(new_mutex!(state), GFP_KERNEL),
            Dimmer::Pwm | Dimmer::None => Arc::pin_init(new_mutex!(state), GFP_KERNEL),
        }?;
        let (dev, worker) = (dev.into(), Worker::new(state.clone())?);
        let init = pin_init!(Self { dev, worker, state, hpd, turn <- new_mutex!(()) });
        KBox::pin_init(init, GFP_KERNEL)
    }

    /// Makes a request, and leaves it to the worker.
    fn start<R>(&self, request: impl FnOnce(&mut State) -> R) -> R {
        let result = request(&mut self.state.lock());
        self.worker.kick();
        result
    }

    /// Makes a request, and returns when it is met or only the host can take it further.
    fn finish(&self, request: impl FnOnce(&mut State)) {
        request(&mut self.state.lock());
        self.settle();
    }

    fn settle(&self) {
        loop {
            let Some((_, time)) = self.state.lock().advance() else {
                break;
            };
            clock::sleep(time.since(now()).as_micros());
        }
        // Its timer may be set for an edge that is no longer wanted.
        self.worker.kick();
    }

    /// Claims VDD and waits until the panel listens. On failure, VDD is off again.
    fn power_up(&self) -> Result {
        // What the bootloader left half on has to come down before it can go up in order.
        self.settle();

        let mut error = ETIMEDOUT;
        for _ in 0..HPD_TRIES {
            self.finish(|state| {
                state.retry();
                state.claim = Claim::Held;
            });

            let mut state = self.state.lock();
            let vdd = state.lines[Signal::Vdd];
            if !vdd.high {
                state.claim = Claim::None;
                return Err(state.blocked.map_or(EIO, |fault| fault.error));
            }
            let hpd = self.hpd.as_ref().filter(|_| !state.ready);
            drop(state);

            match hpd.map_or(Ok(()), |hpd| hpd.wait(vdd.since.unwrap_or_else(now))) {
                Ok(()) => {
                    self.state.lock().set_ready(true);
                    return Ok(());
                }
                Err(cause) => error = cause,
            }
            self.finish(|state| state.claim = Claim::None);
        }

        let reported = core::mem::replace(&mut self.state.lock().hpd_missing, true);
        if let Some(hpd) = self.hpd.as_ref().filter(|_| !reported) {
            self.dev.pr_err(format_args!(
                "no HPD within {} of VDD in {HPD_TRIES} tries ({error:?}); check the cable and the \
                 supply, or set no-hpd if the pin is not wired\n",
                hpd.within()
            ));
        }
        Err(error)
    }

    /// Calls `look` while the panel listens, and leaves VDD on for a while if it was off.
    pub(crate) fn visit<R>(&self, look: impl FnOnce() -> R) -> Result<R> {
        let _turn = self.turn.lock();
        if self.state.lock().system != System::Running {
            return Err(EBUSY);
        }
        self.power_up()?;
        let seen = look();
        self.start(|state| {
            state.claim = match state.host {
                Host::Idle => Claim::Until(now().after(LINGER)),
                _ => Claim::None,
            }
        });
        Ok(seen)
    }

    /// Starts to look after the pins, without waiting for anything.
    pub(crate) fn take_over(&self) {
        self.start(State::take_over);
    }

    /// Returns when video may start.
    pub(crate) fn prepare(&self) -> Result {
        let _turn = self.turn.lock();
        let state = self.state.lock();
        match (state.system, state.host) {
            (System::ShutDown, _) => return Err(ENODEV),
            (_, Host::Inherited) => return Ok(()),
            _ => drop(state),
        }

        self.power_up()?;
        self.finish(|state| (state.host, state.claim) = (Host::Prepared, Claim::None));
        Ok(())
    }

    /// Video has started. The light follows in its own time.
    pub(crate) fn enable(&self) -> Result {
        let _turn = self.turn.lock();
        self.start(|state| {
            if state.host == Host::Idle {
                // `prepare` failed, and has said why.
                return Err(EIO);
            }
            (state.host, state.ever_enabled) = (Host::Enabled, true);
            state.set_video(true);
            state.retry();
            // A bootloader's period and duty need not be ones that the panel accepts.
            let _ = state.set_level(state.level);
            Ok(())
        })
    }

    /// Returns when video may stop.
    pub(crate) fn disable(&self) {
        let _turn = self.turn.lock();
        self.finish(|state| {
            if state.host != Host::Idle {
                state.host = Host::Disabled;
            }
        });
        self.state.lock().set_video(false);
    }

    /// Video has stopped. Returns when VDD is off.
    pub(crate) fn unprepare(&self) {
        let _turn = self.turn.lock();
        self.finish(|state| {
            state.set_video(false);
            // It could stop since `disable`, but only now is it sure to have.
            state.lines[Signal::Video].since = Some(now());
            (state.host, state.claim) = (Host::Idle, Claim::None);
        });
    }

    pub(crate) fn set_level(&self, level: Level) -> Result {
        let mut state = self.state.lock();
        if state.set_level(level)? {
            state.retry();
            self.worker.kick();
        }
        Ok(())
    }

    /// Returns when the host may stop video. VDD goes when the host says that it has, if ever.
    pub(crate) fn halt(&self, system: System) {
        let _turn = self.turn.lock();
        self.finish(|state| (state.system, state.claim) = (system, Claim::None));
    }

    pub(crate) fn resume(&self) {
        self.start(|state| {
            state.system = System::Running;
            state.retry();
        });
    }

    /// Takes everything down for good.
    pub(crate) fn release(&self) {
        if self.state.lock().host != Host::Idle {
            self.dev.pr_notice(format_args!(
                "unbound while in use; VDD goes off under video\n"
            ));
        }
        self.disable();
        self.unprepare();
        self.state.lock().retry();
    }
}
