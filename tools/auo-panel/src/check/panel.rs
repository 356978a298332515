// SPDX-License-Identifier: GPL-2.0-only

//! Holds the panel's own node against its datasheet.

use super::{
    finding::{Findings, Kind},
    graph,
    suppliers::references,
    tree::Node,
};
use auo_facts::{
    model::{Link, Model, VDD},
    units::{Millivolts, Nanoseconds, Range},
};
use std::iter;

/// The compatibles that a panel node may carry and that mainline's C drivers bind to.
const CLAIMED: [(&str, &str); 5] = [
    ("auo,b101aw03", "panel-simple"),
    ("panel-dpi", "panel-simple"),
    ("panel-lvds", "panel-lvds"),
    ("edp-panel", "panel-edp"),
    ("auo,b116xa01", "panel-edp"),
];

/// `chain` runs from the panel to its display controller.
pub fn check(chain: &[Node<'_>], model: &Model, findings: &mut Findings) {
    let panel = chain[0];
    check_claims(chain, model, findings);
    check_properties(panel, model, findings);

    check_voltage(panel, "power-supply", "VDD", VDD, true, findings);
    check_voltage(panel, "vled-supply", "VLED", model.vled, true, findings);
    check_pwm(panel, model, findings);
    if let Some(backlight) = panel.target("backlight") {
        check_pwm(backlight, model, findings);
        // Its supply may feed a converter instead of the panel's pins.
        if !panel.has("vled-supply") {
            check_voltage(
                backlight,
                "power-supply",
                "VLED",
                model.vled,
                false,
                findings,
            );
        }
    }
}

fn check_claims(chain: &[Node<'_>], model: &Model, findings: &mut Findings) {
    let (panel, own) = (chain[0], model.compatible);
    let on_tcon = chain.get(1).is_some_and(|&host| graph::is_tcon(host));
    for (compatible, driver) in CLAIMED.into_iter().filter(|(name, _)| panel.is(name)) {
        let needed = on_tcon && compatible == "panel-lvds";
        let remedy = match needed {
            true => "sun4i_tcon.c needs it, so".into(),
            false => format!("use \"{own}\" alone, or"),
        };
        let message = format!(
            "the {driver} driver also claims \"{compatible}\", and the first to load binds; \
             {remedy} keep that driver from loading"
        );
        findings.add(!needed, Kind::Compatible, panel, message);
    }
}

/// The binding catches these too, but few people run it on an overlay.
fn check_properties(panel: Node<'_>, model: &Model, findings: &mut Findings) {
    let mut fault = |message: String| findings.fault(Kind::Property, panel, message);
    if !panel.has("power-supply") {
        fault("power-supply is missing".into());
    }
    for [one, other] in [["pwms", "backlight"], ["hpd-gpios", "no-hpd"]] {
        if panel.has(one) && panel.has(other) {
            fault(format!("{one} and {other} exclude each other"));
        }
    }

    let is_lvds = model.link == Link::Lvds;
    for (property, applies) in [
        ("hpd-gpios", !is_lvds),
        ("no-hpd", !is_lvds),
        ("data-mapping", is_lvds),
        ("data-mirror", false),
        (
            "dcr-enable-gpios",
            model.has_dcr && panel.is(model.compatible),
        ),
    ] {
        if panel.has(property) && !applies {
            fault(format!("{property} does not apply to this compatible"));
        }
    }
    match panel.strings("data-mapping").next() {
        None | Some("jeida-18" | "jeida-24") => {}
        Some(other) => fault(format!(
            "data-mapping \"{other}\" gives false colours; use \"jeida-18\" or \"jeida-24\""
        )),
    }
}

/// Checks the regulator in `property`. `sure` says whether it is known to feed `rail` directly.
fn check_voltage(
    consumer: Node<'_>,
    property: &str,
    rail: &str,
    allowed: Range<Millivolts>,
    sure: bool,
    findings: &mut Findings,
) {
    let Some(supply) = consumer.target(property) else {
        return;
    };
    // A load switch states no voltage: it passes on its input's.
    let feeds = iter::successors(Some(supply), |node| node.target("vin-supply"));
    let stated = feeds.take(16).find_map(|node| {
        let min = node.cell("regulator-min-microvolt")?;
        let max = node.cell("regulator-max-microvolt").unwrap_or(min);
        Some((node, Millivolts(min / 1000), Millivolts(max.div_ceil(1000))))
    });

    let (is_fault, fact) = match stated {
        None => (false, format!("{supply} states no voltage")),
        Some((_, min, max)) if allowed.contains(min) && allowed.contains(max) => return,
        Some((node, min, max)) if min == max => (sure, format!("{node} gives {min}")),
        Some((node, min, max)) => (
            sure && (max < allowed.min || min > allowed.max),
            format!("{node} may give {min} to {max}"),
        ),
    };
    let message = format!("{property}: {fact}, and {rail} takes {allowed}");
    findings.add(is_fault, Kind::Voltage, consumer, message);
}

fn check_pwm(consumer: Node<'_>, model: &Model, findings: &mut Findings) {
    let pwms = references(consumer, "pwms", Some("#pwm-cells")).unwrap_or_default();
    // A provider with fewer than two cells has a layout of its own.
    let Some(&period) = pwms.first().and_then(|pwm| pwm.args.get(1)) else {
        return;
    };
    let (period, allowed) = (Nanoseconds(period), model.pwm_period());
    if !allowed.contains(period) {
        let message = format!(
            "pwms: a period of {period} is outside {allowed} ({})",
            model.pwm
        );
        findings.fault(Kind::Pwm, consumer, message);
    }
}
