// SPDX-License-Identifier: GPL-2.0-only

//! Holds the panel's timing against its ranges, and against what its host makes of it.

use super::{
    finding::{Findings, Kind},
    graph::{self, BCM2711_DSI, SN65DSI83, SN65DSI86},
    suppliers::references,
    tree::Node,
};
use crate::fit::host::{vc4_output, LDB_MAX_CLOCK, LVDS_BITS, SN65DSI86_LANES, TI_MAX_PORCH};
use auo_facts::{
    interval::Interval,
    model::Model,
    timing::{Axis, Timing},
    units::{Kilohertz, Span},
};

/// From `imx8mp-clock.h`.
const IMX8MP_VIDEO_PLL1: u32 = 20;

/// How much later than [`sn65dsi83_delay`] its sleeps and the host may make the video.
const SN65DSI83_SLACK: Span = Span::from_millis(7);

/// The least that `ti-sn65dsi83.c` takes from the panel's `prepare` to its own output: 23 ms of
/// sleep, and 78 bytes on its I2C bus.
fn sn65dsi83_delay(bridge: Node<'_>) -> Span {
    let clock = bridge.parent().and_then(|bus| bus.cell("clock-frequency"));
    Span::from_millis(match clock {
        Some(400_000..) => 24,
        _ => 30,
    })
}

/// `chain` runs from the panel to its display controller.
pub fn check(chain: &[Node<'_>], model: &Model, findings: &mut Findings) {
    let panel = chain[0];
    let (node, timing) = match panel.children_named("panel-timing").next() {
        None => (panel, model.preferred),
        Some(node) => match read(node, model) {
            Ok(timing) => (node, timing),
            Err(cause) => return findings.fault(Kind::Timing, node, cause),
        },
    };
    if let Err(misfit) = model.ranges.check(&timing) {
        let basis = match model.ranges.printed {
            true => "",
            false => ", the range that real units use",
        };
        return findings.fault(Kind::Timing, node, format!("{misfit}{basis}"));
    }

    let Some(&host) = chain.get(1) else { return };
    let made = if host.is("fsl,imx8mp-ldb") {
        through_ldb(host, timing)
    } else if graph::is_ti_bridge(host) && chain.get(2).is_some_and(|dsi| dsi.is(BCM2711_DSI)) {
        through_vc4(host, timing, model)
    } else {
        Ok(())
    };
    if let Err(cause) = made {
        findings.fault(Kind::Clock, node, format!("{cause}; see `auo-panel fit`"));
    }
    check_ti_bridge(chain, model, &timing, findings);
}

fn read(node: Node<'_>, model: &Model) -> Result<Timing, String> {
    let typical = |name: &str| match node.cells(name).collect::<Vec<_>>()[..] {
        [typical] | [_, typical, _] => Ok(typical),
        [] => Err(format!("{name} is missing")),
        _ => Err(format!("{name} has neither one cell nor three")),
    };
    let axis = |letter: char, like: Axis| {
        let [active, front, sync, back] = ["active", "front-porch", "sync-len", "back-porch"]
            .map(|part| typical(&format!("{letter}{part}")));
        Ok::<_, String>(Axis::new(active?, [front?, sync?, back?], like.polarity))
    };
    Ok(Timing {
        clock: Kilohertz(typical("clock-frequency")? / 1000),
        h: axis('h', model.preferred.h)?,
        v: axis('v', model.preferred.v)?,
    })
}

fn through_ldb(ldb: Node<'_>, timing: Timing) -> Result<(), String> {
    let clock = timing.clock;
    if clock > LDB_MAX_CLOCK {
        return Err(format!("fsl-ldb.c refuses {clock}, over {LDB_MAX_CLOCK}"));
    }
    // The LDB probes after its parent, so its own assignment is the last word.
    let assigned = ldb.lineage().find_map(|node| {
        let clocks = references(node, "assigned-clocks", Some("#clock-cells")).ok()?;
        let mut rates = clocks.iter().zip(node.cells("assigned-clock-rates"));
        rates.find_map(|(clock, rate)| {
            (clock.args == [IMX8MP_VIDEO_PLL1] && rate != 0).then_some(rate)
        })
    });
    let needed = clock.0 * 1000 * LVDS_BITS;
    match assigned {
        Some(rate) if !rate.is_multiple_of(needed) => Err(format!(
            "for {clock}, fsl-ldb.c needs {needed} Hz, which video_pll1 at {rate} Hz cannot give"
        )),
        _ => Ok(()),
    }
}

fn through_vc4(bridge: Node<'_>, timing: Timing, model: &Model) -> Result<(), String> {
    let lanes = if bridge.is(SN65DSI86) {
        SN65DSI86_LANES
    } else {
        let input = graph::endpoints(bridge).find(|end| end.port == 0);
        input.map_or(0, |end| end.node.cells("data-lanes").len() as u32)
    };
    if !(1..=4).contains(&lanes) {
        return Err(format!("{bridge} needs 1 to 4 data-lanes at its input"));
    }
    let sent = vc4_output(&timing, lanes);
    model.ranges.check(&sent).map_err(|misfit| {
        let asked = timing.clock;
        format!("vc4_dsi.c cannot make {asked} on {lanes} lanes and rounds it up: {misfit}")
    })
}

fn check_ti_bridge(chain: &[Node<'_>], model: &Model, timing: &Timing, findings: &mut Findings) {
    let &[panel, bridge, ..] = chain else { return };
    let porches = [timing.h.front, timing.h.back, timing.v.front, timing.v.back];
    let widest = porches.into_iter().max().unwrap_or(0);
    if graph::is_ti_bridge(bridge) && widest > TI_MAX_PORCH {
        // One driver refuses the mode; the other cuts the porch to 8 bits.
        let message = format!("a porch of {widest} is over its registers' {TI_MAX_PORCH}");
        findings.add(bridge.is(SN65DSI86), Kind::Timing, bridge, message);
    }

    if bridge.is(SN65DSI86) && !bridge.has("clocks") {
        let message =
            "with no refclk it needs a DSI clock of 384 MHz or more, too fast for this panel";
        findings.warn(Kind::Clock, bridge, message);
    }

    if SN65DSI83.iter().any(|name| bridge.is(name)) {
        let limit = model.sequence.limit(Interval::VddToVideo);
        let allowed_for = Span::from_micros(panel.cell("auo,video-delay-us").unwrap_or(0));
        let delay = sn65dsi83_delay(bridge);
        let video = (limit.min().less(allowed_for)).plus(delay.plus(SN65DSI83_SLACK));
        if limit.max.is_some_and(|max| video > max) {
            let message = format!(
                "behind this bridge video starts about {video} after VDD, and {} is {limit}; \
                 set auo,video-delay-us = <{}>",
                limit.symbol,
                delay.as_micros()
            );
            findings.warn(Kind::Timing, panel, message);
        }
    }
}
