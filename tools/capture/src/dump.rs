// SPDX-License-Identifier: GPL-2.0-only

//! Writes edges as a value change dump, for PulseView or GTKWave.

use crate::{Edge, Nanos, Setup, Signal};
use std::io;
use vcd::{SimulationCommand, TimescaleUnit, Writer};

/// How long the dump runs on after its last edge, so that viewers show that edge.
const TAIL: Nanos = Nanos::from_millis(50);

/// Writes the wired signals of `setup`. Time 0 in the file is [`Setup::start`].
///
/// The unit is the microsecond: PulseView makes a sample of every unit, and cannot open seconds
/// of nanoseconds.
pub fn write_vcd(
    out: impl io::Write,
    setup: &Setup,
    edges: impl IntoIterator<Item = Edge>,
) -> io::Result<()> {
    let tick = |at: Nanos| u64::try_from((at - setup.start).0 / 1000).unwrap_or(0);
    let mut vcd = Writer::new(out);
    let mut codes = [None; Signal::ALL.len()];

    vcd.timescale(1, TimescaleUnit::US)?;
    vcd.add_module("panel")?;
    for signal in setup.wired.iter() {
        codes[signal as usize] = Some(vcd.add_wire(1, signal.name())?);
    }
    vcd.upscope()?;
    vcd.enddefinitions()?;

    vcd.timestamp(0)?;
    vcd.begin(SimulationCommand::Dumpvars)?;
    for (signal, code) in Signal::ALL.into_iter().zip(codes) {
        if let Some(code) = code {
            vcd.change_scalar(code, setup.initial.contains(signal))?;
        }
    }
    vcd.end()?;

    let (mut now, mut last) = (0, setup.start);
    for edge in edges {
        let Some(code) = codes[edge.signal as usize] else {
            continue;
        };
        // An edge at time 0 would be read back as an initial level.
        if tick(edge.at).max(1) > now {
            now = tick(edge.at).max(1);
            vcd.timestamp(now)?;
        }
        vcd.change_scalar(code, edge.high)?;
        last = last.max(edge.at);
    }
    vcd.timestamp(tick(last + TAIL))?;
    vcd.flush()
}
