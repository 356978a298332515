// SPDX-License-Identifier: GPL-2.0-only

//! The debugfs file that explains a dark screen. It is for people, and its layout is no ABI.

use crate::{
    facts::{
        interval::Interval,
        sequencer::{Dimmer, Signal},
    },
    panel::Panel,
    state::{on_off, Host, State, System},
};
use core::fmt::{self, Display, Formatter};

fn row(f: &mut Formatter<'_>, name: &str, value: &dyn Display) -> fmt::Result {
    writeln!(f, "{name:<8} {value}")
}

impl Display for Panel {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        row(f, "model", &self.config.named.model.name)?;
        if let Some(label) = &self.config.label {
            row(f, "label", &label.to_str().unwrap_or("not UTF-8"))?;
        }
        row(f, "mode", &self.config.timing)?;
        match &self.ddc {
            Some(ddc) => row(f, "EDID", &*ddc.reading())?,
            None => row(f, "EDID", &"no bus to read it on")?,
        }

        let state = self.power.state.lock();
        row(f, "host", &host(&state))?;
        pins(f, &state)?;
        if state.hpd_missing {
            row(f, "HPD", &"did not come at the last power-up")?;
        }
        if let Some(fault) = &state.last_fault {
            row(f, "fault", fault)?;
        }

        let [up @ .., _, _, _, _, off_time] = Interval::ALL;
        let [_, _, _, _, down @ .., _] = Interval::ALL;
        f.write_str("\nlast power-up\n")?;
        intervals(f, &state, &[off_time])?;
        intervals(f, &state, &up)?;
        f.write_str("\nlast power-down\n")?;
        intervals(f, &state, &down)
    }
}

fn host(state: &State) -> &'static str {
    match state.host {
        Host::Inherited => "never enabled by a display controller; as the bootloader left it",
        _ if !state.ever_enabled => "never enabled by a display controller",
        _ if state.system != System::Running => "halted",
        Host::Idle => "off",
        Host::Prepared => "prepared, but not enabled",
        Host::Enabled => "enabled",
        Host::Disabled => "disabled, but still prepared",
    }
}

fn pins(f: &mut Formatter<'_>, state: &State) -> fmt::Result {
    for signal in Signal::ALL {
        let (ours, wire) = (state.lines[signal].high, state.pins.is_on(signal));
        let word = match wire {
            None if signal != Signal::Video => "not wired",
            Some(true) if !ours => "on, but not by this driver",
            _ => on_off(wire.unwrap_or(ours)),
        };
        match (signal, state.pins.duty()) {
            (Signal::Pwm, Some([duty, period])) => {
                let tenths = duty.0 / (period.0 / 1000).max(1);
                let (whole, tenth) = (tenths / 10, tenths % 10);
                row(
                    f,
                    signal.name(),
                    &format_args!("{word}, duty {whole}.{tenth} % ({duty} of {period})"),
                )
            }
            (Signal::Pwm, _) if state.sequencer.wiring.dimmer == Dimmer::Backlight => row(
                f,
                signal.name(),
                &format_args!("{word} (another backlight device)"),
            ),
            _ => row(f, signal.name(), &word),
        }?;
    }
    if let Some(pin) = &state.pins.dcr_en {
        row(f, "DCR_EN", &on_off(pin.is_high()))?;
    }
    if let Some(top) = state.pins.top_level() {
        row(f, "level", &format_args!("{} of {}", state.level.0, top.0))?;
    }
    Ok(())
}

fn intervals(f: &mut Formatter<'_>, state: &State, which: &[Interval]) -> fmt::Result {
    for &interval in which {
        let limit = state.sequencer.limits.limit(interval);
        write!(f, "  {:<4}{:<23}", limit.symbol, interval.name())?;
        match state.history.measured(interval) {
            Some(span) if limit.max.is_some_and(|max| span > max) => write!(f, "{span}, OVERRUN"),
            Some(span) => span.fmt(f),
            None => f.write_str("not seen"),
        }?;
        writeln!(f, " (limit: {limit})")?;
    }
    Ok(())
}
