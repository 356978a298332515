// SPDX-License-Identifier: GPL-2.0-only

//! Follows the video path from the panel back to its display controller.

use super::{
    finding::{Findings, Kind},
    tree::Node,
};
use crate::models::link_name;
use auo_facts::model::Model;

pub const SN65DSI83: [&str; 2] = ["ti,sn65dsi83", "ti,sn65dsi84"];
pub const SN65DSI86: &str = "ti,sn65dsi86";
pub const BCM2711_DSI: &str = "brcm,bcm2711-dsi1";

/// What a device sends, by a part of its compatible. The first match counts.
const OUTPUTS: [(&str, &[&str]); 3] = [
    (
        "LVDS",
        &[
            "lvds",
            "-ldb",
            "sn65dsi83",
            "sn65dsi84",
            "ds90c18",
            "lt9211",
            "ps862",
            "ptn3460",
            "tc358764",
            "tc358765",
            "tc358775",
        ],
    ),
    (
        "eDP",
        &[
            "sn65dsi86",
            "-edp",
            "ps8640",
            "tc358767",
            "anx6345",
            "anx7625",
        ],
    ),
    ("DSI", &["-dsi", "-dsim"]),
];

/// The usual node names of display controllers, all of whose ports are outputs.
const CONTROLLERS: [&str; 8] = [
    "display-controller",
    "lcd-controller",
    "display",
    "lcdif",
    "clcd",
    "vop",
    "dss",
    "ipu",
];

/// Longer than any real video path.
const MAX_CHAIN: usize = 16;

/// One end of a link, with the number of the port that it is in.
#[derive(Clone, Copy)]
pub struct Endpoint<'t> {
    pub node: Node<'t>,
    pub port: u32,
}

pub fn endpoints(device: Node<'_>) -> impl Iterator<Item = Endpoint<'_>> {
    let holders = device.children_named("ports").chain([device]);
    let ports = holders.flat_map(|holder| holder.children_named("port"));
    ports.flat_map(|port| port.children_named("endpoint").map(endpoint))
}

fn endpoint(node: Node<'_>) -> Endpoint<'_> {
    let port = node.parent().and_then(|port| port.cell("reg"));
    let port = port.unwrap_or(0);
    Endpoint { node, port }
}

/// The device that has `endpoint`.
fn owner(endpoint: Node<'_>) -> Option<Node<'_>> {
    let mut above = endpoint.lineage().skip(2);
    above.find(|node| !node.name().ends_with("ports"))
}

/// A device on the video path, and the port by which video leaves it.
type Source<'t> = (Node<'t>, Option<u32>);

/// Why a link leads nowhere.
type Break<'t> = (Kind, Node<'t>, String);

/// The panel and each device before it, as far as the links hold.
pub fn chain<'t>(panel: Node<'t>, findings: &mut Findings) -> Vec<Node<'t>> {
    let mut chain = vec![panel];
    let mut next = if endpoints(panel).next().is_some() {
        source(endpoints(panel), findings)
    } else {
        portless_host(panel, findings)
    };

    while let Some((device, output)) = next {
        if chain.contains(&device) || chain.len() == MAX_CHAIN {
            findings.fault(Kind::Cycle, device, "the video path runs in a circle");
            break;
        }
        chain.push(device);
        if let Some(why) = device.disablement() {
            findings.fault(Kind::Disabled, device, format!("on the video path: {why}"));
        }
        if CONTROLLERS.contains(&device.name()) {
            break;
        }

        // Bindings number a bridge's inputs before its outputs.
        let inputs = || endpoints(device).filter(|end| Some(end.port) < output);
        if inputs().next().is_none() && is_ti_bridge(device) {
            findings.fault(Kind::Unconnected, device, "no DSI host feeds port 0");
        }
        next = source(inputs(), findings);
    }
    check_vc4(&chain, findings);
    chain
}

pub fn is_ti_bridge(device: Node<'_>) -> bool {
    device.is(SN65DSI86) || SN65DSI83.iter().any(|name| device.is(name))
}

/// Whether `device` is an Allwinner TCON, which picks its output by the panel's compatible.
pub fn is_tcon(device: Node<'_>) -> bool {
    let mut compatibles = device.compatibles();
    compatibles.any(|name| name.starts_with("allwinner,") && name.contains("-tcon"))
}

/// What feeds one of `inputs`. A bridge may have several, so one that works is enough.
fn source<'t>(
    inputs: impl Iterator<Item = Endpoint<'t>>,
    findings: &mut Findings,
) -> Option<Source<'t>> {
    let rank = |link: &Result<Source<'t>, Break<'t>>| match link {
        Ok((device, _)) if device.disabled_by().is_none() => 0,
        Err((Kind::Unconnected, ..)) => 3,
        Err(_) => 1,
        Ok(_) => 2,
    };
    let best = inputs.map(|input| follow(input.node)).min_by_key(rank)?;
    best.map_err(|(kind, node, why)| findings.fault(kind, node, why))
        .ok()
}

fn follow(near: Node<'_>) -> Result<Source<'_>, Break<'_>> {
    const REMOTE: &str = "remote-endpoint";
    let Some(phandle) = near.cell(REMOTE) else {
        return Err((Kind::Unconnected, near, format!("it has no {REMOTE}")));
    };
    let dangling = |why| (Kind::Dangling, near, format!("{REMOTE}: {why}"));
    let far = near.by_phandle(phandle);
    let far = far.ok_or_else(|| dangling(format!("no node has phandle {phandle:#x}")))?;
    let device = owner(far).filter(|_| far.name().starts_with("endpoint") || far.has(REMOTE));
    let device = device.ok_or_else(|| dangling(format!("{far} is not an endpoint")))?;

    let one_way = |back| (Kind::OneWay, near, format!("it points to {far}, {back}"));
    match far.target(REMOTE) {
        Some(back) if back == near => Ok((device, Some(endpoint(far).port))),
        Some(other) => Err(one_way(format!("which points to {other}"))),
        None => Err(one_way("which does not point back".into())),
    }
}

/// The host of a panel with no port: its AUX bus, or a node with a property such as `nvidia,panel`.
fn portless_host<'t>(panel: Node<'t>, findings: &mut Findings) -> Option<Source<'t>> {
    let names_panel = |node: &Node<'t>| {
        let mut names = node.property_names();
        names.any(|name| name.ends_with("panel") && node.target(name) == Some(panel))
    };
    let aux_bus = panel.parent().filter(|bus| bus.name() == "aux-bus");
    let host = panel.tree.nodes().find(names_panel);
    let host = host.or(aux_bus.and_then(Node::parent));
    match host {
        Some(host) if is_ti_bridge(host) => {
            let message = format!("it has no port, and {host} finds its panel through one");
            findings.fault(Kind::Unconnected, panel, message);
        }
        Some(_) => {}
        None => findings.fault(Kind::Unconnected, panel, "no port or phandle leads to it"),
    }
    Some((host?, None))
}

/// The graph ends at the Pi's DSI host, but vc4 also needs these to drive it.
fn check_vc4(chain: &[Node<'_>], findings: &mut Findings) {
    let Some(dsi) = chain.iter().find(|node| node.is(BCM2711_DSI)) else {
        return;
    };
    let parts = ["vc5", "hvs", "pixelvalve1"].map(|part| format!("brcm,bcm2711-{part}"));
    for node in dsi.tree.nodes() {
        if parts.iter().any(|part| node.is(part)) {
            if let Some(why) = node.disablement() {
                findings.fault(Kind::Disabled, node, format!("vc4 needs it, but {why}"));
            }
        }
    }
}

/// Checks that `host`, if it is of a known kind, sends what the panel takes.
pub fn check_link(panel: Node<'_>, model: &Model, host: Node<'_>, findings: &mut Findings) {
    // An LDB's channels are nodes with no compatible of their own.
    let mut lineage = host.lineage().take(2);
    let device = lineage.find(|node| node.has("compatible")).unwrap_or(host);
    let known = OUTPUTS.iter().find(|(_, parts)| {
        let mut compatibles = device.compatibles();
        compatibles.any(|name| parts.iter().any(|part| name.contains(part)))
    });
    let has_aux = host.children_named("aux-bus").next().is_some();
    let sends = if is_tcon(host) && !panel.is("panel-lvds") {
        Some("parallel RGB to a panel that does not list \"panel-lvds\"")
    } else if is_tcon(host) {
        Some("LVDS")
    } else {
        known.map(|(link, _)| *link).or(has_aux.then_some("eDP"))
    };

    let takes = link_name(model.link);
    if let Some(sends) = sends.filter(|&sends| sends != takes) {
        let message = format!("{} takes {takes}, but {host} sends {sends}", model.name);
        findings.fault(Kind::Link, panel, message);
    }
}
