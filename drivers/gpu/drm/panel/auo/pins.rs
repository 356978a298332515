// SPDX-License-Identifier: GPL-2.0-only

//! The supplies, PWM and GPIOs behind the sequencer's signals. Nothing here waits or keeps order.

use crate::{
    abstractions::{
        backlight::Backlight,
        clock,
        gpio::Output,
        pwm::{self, Pwm},
        regulator::Rail,
    },
    facts::{
        brightness::Level,
        model::Model,
        sequencer::{Dimmer, Signal, Wiring},
        units::{Instant, Nanoseconds, Span},
    },
    tree::Tree,
};
use kernel::prelude::*;

pub(crate) fn now() -> Instant {
    Instant(clock::now())
}

/// Since when `rail` has been at `high`, or `None` if it is not.
fn rail_since(rail: &Rail, high: bool) -> Option<Instant> {
    let level = rail.level();
    (level.on == high).then_some(Instant(level.since))
}

/// VDD: a rail, and the board's `enable-gpios`.
///
/// That line may be a switch in the supply, or may enable a transmitter, whose outputs must stay
/// quiet while VDD is off. Moving it inside the rail's edges, and timing from it, suits both.
struct Vdd {
    rail: Rail,
    enable: Option<Output>,
    enable_since: Instant,
}

impl Vdd {
    fn set(&mut self, high: bool) -> Result {
        if high {
            self.rail.hold(true)?;
        }
        let enabled = self.enable.as_mut().map_or(Ok(()), |enable| {
            let moves = enable.is_high() != high;
            enable.set(high)?;
            if moves {
                self.enable_since = now();
            }
            Ok(())
        });
        if !high || enabled.is_err() {
            self.rail.hold(false)?;
        }
        enabled
    }

    fn since(&self, high: bool) -> Option<Instant> {
        rail_since(&self.rail, high).max(self.enable.as_ref().map(|_| self.enable_since))
    }
}

/// Our own dimming signal.
struct Dimming {
    pwm: Pwm,
    period: Nanoseconds,
    /// A disabled PWM may rest at its active level. Where that could give light, off is 0 % duty.
    runs_while_off: bool,
}

impl Dimming {
    fn set(&mut self, level: Level) -> Result {
        self.pwm.apply(pwm::State {
            enabled: level != Level::OFF || self.runs_while_off,
            period: self.period.0,
            duty: level.duty(self.period).0,
        })
    }

    /// The active part and the period of the output, unless it is off.
    fn output(&self) -> Option<[Nanoseconds; 2]> {
        let state = self.pwm.state();
        (state.enabled && state.duty > 0)
            .then_some([Nanoseconds(state.duty), Nanoseconds(state.period)])
    }
}

enum Light {
    Own(Dimming),
    Foreign(Backlight),
}

/// Everything that a board lets us move.
pub(crate) struct Pins {
    vdd: Vdd,
    vled: Option<Rail>,
    light: Option<Light>,
    led_en: Option<Output>,
    pub(crate) dcr_en: Option<Output>,
}

impl Pins {
    /// Takes each resource as it is.
    #[inline(never)] // Keeps its temporaries out of the probe's stack frame.
    pub(crate) fn get(tree: &Tree<'_>) -> Result<Self> {
        if tree.node.has(c"pwms") && tree.node.has(c"backlight") {
            return Err(tree.refuse(c"pwms", format_args!("cannot go with backlight; keep one")));
        }
        let rail = |property, name| tree.supplier(property, |dev| Rail::get(dev, name));
        let output = |property, name| tree.supplier(property, |dev| Output::get(dev, name));

        let vdd = Vdd {
            rail: rail(c"power-supply", c"power")?.ok_or_else(|| {
                tree.refuse(c"power-supply", format_args!("is required, for VDD"))
            })?,
            enable: output(c"enable-gpios", c"enable")?,
            enable_since: now(),
        };
        let vled = rail(c"vled-supply", c"vled")?;
        let led_en = output(c"led-enable-gpios", c"led-enable")?;
        let dcr_en = output(c"dcr-enable-gpios", c"dcr-enable")?;
        let light = match tree.supplier(c"pwms", Pwm::get)? {
            Some(pwm) => Some(Light::Own(Dimming {
                period: Nanoseconds(pwm.period()),
                runs_while_off: pwm.is_inverted() || led_en.is_none(),
                pwm,
            })),
            None => tree
                .supplier(c"backlight", Backlight::get)?
                .map(Light::Foreign),
        };
        Ok(Self {
            vdd,
            vled,
            light,
            led_en,
            dcr_en,
        })
    }

    /// Replaces a PWM period that `model` does not accept.
    pub(crate) fn fit_period(&mut self, tree: &Tree<'_>, model: &Model) {
        let Some(Light::Own(dimming)) = &mut self.light else {
            return;
        };
        let (asked, range) = (dimming.period, model.pwm_period());
        dimming.period = range.nearest(asked);
        if dimming.period != asked {
            let used = dimming.period;
            tree.warn(
                c"pwms",
                format_args!("period {asked} is outside {range}; using {used}"),
            );
        }
    }

    pub(crate) fn wiring(&self, video_delay: Span) -> Wiring {
        Wiring {
            vled: self.vled.is_some(),
            dimmer: match self.light {
                None => Dimmer::None,
                Some(Light::Own(_)) => Dimmer::Pwm,
                Some(Light::Foreign(_)) => Dimmer::Backlight,
            },
            led_en: self.led_en.is_some(),
            video_delay,
        }
    }

    /// The highest level of our own backlight device, if these pins call for one.
    pub(crate) fn top_level(&self) -> Option<Level> {
        match self.light {
            Some(Light::Own(_)) => Some(Level::MAX),
            None if self.vled.is_some() || self.led_en.is_some() => Some(Level::MIN),
            _ => None,
        }
    }

    /// The active part and the period of our own PWM, if it is on.
    pub(crate) fn duty(&self) -> Option<[Nanoseconds; 2]> {
        match &self.light {
            Some(Light::Own(dimming)) => dimming.output(),
            _ => None,
        }
    }

    /// Whether `signal` is on, whoever switched it. `None` if it is not ours to see.
    pub(crate) fn is_on(&self, signal: Signal) -> Option<bool> {
        Some(match signal {
            Signal::Vdd => self.vdd.rail.level().on,
            Signal::Video => return None,
            Signal::Vled => self.vled.as_ref()?.level().on,
            Signal::Pwm => match self.light.as_ref()? {
                Light::Own(dimming) => dimming.output().is_some(),
                Light::Foreign(backlight) => backlight.is_lit(),
            },
            Signal::LedEn => self.led_en.as_ref()?.is_high(),
        })
    }

    /// The level at which the panel is lit, if everything that we can see is on.
    pub(crate) fn lit_at(&self) -> Option<Level> {
        let lit = Signal::ALL.iter().all(|&s| self.is_on(s) != Some(false))
            && self.vdd.enable.as_ref().is_none_or(Output::is_high);
        lit.then(|| match self.duty() {
            Some([duty, period]) => Level::nearest(duty, period),
            None => Level::MIN,
        })
    }

    /// Switches `signal`. `level` is the one at which PWM comes on.
    pub(crate) fn set(&mut self, signal: Signal, high: bool, level: Level) -> Result {
        match (signal, self) {
            (Signal::Vdd, Self { vdd, .. }) => vdd.set(high),
            (
                Signal::Vled,
                Self {
                    vled: Some(vled), ..
                },
            ) => vled.hold(high),
            (
                Signal::Pwm,
                Self {
                    light: Some(light), ..
                },
            ) => match light {
                Light::Own(dimming) => dimming.set(if high { level } else { Level::OFF }),
                Light::Foreign(backlight) => backlight.set(high),
            },
            (
                Signal::LedEn,
                Self {
                    led_en: Some(led_en),
                    ..
                },
            ) => led_en.set(high),
            _ => Ok(()),
        }
    }

    /// Takes hold of `signal`, which is on, without changing it.
    pub(crate) fn keep_on(&mut self, signal: Signal) -> Result {
        match signal {
            // The rail alone: if the enable line is low, the panel is on its way down.
            Signal::Vdd => self.vdd.rail.hold(true),
            Signal::Pwm => Ok(()),
            _ => self.set(signal, true, Level::OFF),
        }
    }

    /// Changes the duty of a PWM that is on.
    pub(crate) fn dim(&mut self, level: Level) -> Result {
        match &mut self.light {
            Some(Light::Own(dimming)) => dimming.set(level),
            _ => Ok(()),
        }
    }

    /// When the wire of `signal`, which we have just set, came to that level.
    pub(crate) fn since(&self, signal: Signal, high: bool) -> Option<Instant> {
        match signal {
            Signal::Vdd => self.vdd.since(high),
            Signal::Vled => rail_since(self.vled.as_ref()?, high),
            _ => Some(now()),
        }
    }
}
