// SPDX-License-Identifier: GPL-2.0-only

//! What the panel and its host wait for before they probe, and whether it can ever come.

use super::{
    finding::{Findings, Kind},
    graph::SN65DSI86,
    tree::Node,
};
use std::collections::HashSet;

/// What a property refers to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Resource {
    Regulator,
    Gpio,
    Pwm,
    Clock,
    /// A backlight or an I2C bus.
    Device,
}

impl Resource {
    fn of(node: Node<'_>, property: &str) -> Option<Self> {
        match property.rsplit('-').next()? {
            "supply" => Some(Self::Regulator),
            // In a hog and in nr-gpios the cells are numbers, not references.
            _ if node.has("gpio-hog") || property.ends_with("nr-gpios") => None,
            "gpios" | "gpio" => Some(Self::Gpio),
            _ => match property {
                "pwms" => Some(Self::Pwm),
                "clocks" => Some(Self::Clock),
                "backlight" | "ddc-i2c-bus" => Some(Self::Device),
                _ => None,
            },
        }
    }

    /// The provider's property that says how many cells follow its phandle.
    fn cells(self) -> Option<&'static str> {
        match self {
            Self::Gpio => Some("#gpio-cells"),
            Self::Pwm => Some("#pwm-cells"),
            Self::Clock => Some("#clock-cells"),
            Self::Regulator | Self::Device => None,
        }
    }
}

/// One entry of a property such as `pwms`.
pub struct Reference<'t> {
    pub provider: Node<'t>,
    pub args: Vec<u32>,
}

/// The entries of `property`, or what is wrong with it. `cells` is as in [`Resource::cells`].
pub fn references<'t>(
    node: Node<'t>,
    property: &str,
    cells: Option<&str>,
) -> Result<Vec<Reference<'t>>, String> {
    let (mut rest, mut found) = (node.cells(property), Vec::new());
    if rest.len() == 0 {
        return Err("holds no phandle".into());
    }
    while let Some(phandle) = rest.next() {
        // A list may leave a place empty.
        if phandle == 0 && cells.is_some() && node.cells(property).len() > 1 {
            continue;
        }
        let provider = node.by_phandle(phandle);
        let provider = provider.ok_or_else(|| format!("no node has phandle {phandle:#x}"))?;
        let Some(cells) = cells else {
            let args = Vec::new();
            return Ok(vec![Reference { provider, args }]);
        };
        let count = provider.cell(cells);
        let count = count.ok_or_else(|| format!("{provider} has no {cells}"))? as usize;
        if rest.len() < count {
            let left = rest.len();
            return Err(format!("{provider} takes {count} cells, not {left}"));
        }
        let args = rest.by_ref().take(count).collect();
        found.push(Reference { provider, args });
    }
    Ok(found)
}

/// One node's wait for another.
struct Wait<'t> {
    through: &'t str,
    on: Node<'t>,
}

/// Follows every supplier of `chain`, which runs from the panel to its display controller.
pub fn check(chain: &[Node<'_>], findings: &mut Findings) {
    let mut done = HashSet::new();
    for &start in chain {
        if !done.insert(start.index) {
            continue;
        }
        // Depth first, with the way here, and the waits still to follow from each step of it.
        let mut way = vec![(start, "", waits(start, chain, findings))];
        let mut on_way = HashSet::from([start.index]);
        let mut found_cycle = false;
        while let Some((node, through, pending)) = way.last_mut() {
            let Some(wait) = pending.pop() else {
                on_way.remove(&node.index);
                way.pop();
                continue;
            };
            *through = wait.through;
            if done.insert(wait.on.index) {
                on_way.insert(wait.on.index);
                way.push((wait.on, "", waits(wait.on, chain, findings)));
            } else if on_way.contains(&wait.on.index) && !found_cycle {
                found_cycle = true;
                let ring = way.iter().skip_while(|(node, ..)| *node != wait.on);
                let steps = ring.map(|(node, through, _)| format!("{node} ({through}) -> "));
                let steps: String = steps.take(16).collect();
                let message = format!("each waits for the next: {steps}{}", wait.on);
                findings.fault(Kind::Cycle, wait.on, message);
            }
        }
    }
    check_sharing(chain[0], findings);
}

/// What `node` waits for. References that can never be met are reported and left out.
fn waits<'t>(node: Node<'t>, chain: &[Node<'t>], findings: &mut Findings) -> Vec<Wait<'t>> {
    let mut waits = Vec::new();
    if let Some(pair) = chain.windows(2).find(|pair| pair[1] == node) {
        let (through, on) = ("its output", pair[0]);
        waits.push(Wait { through, on });
    }

    for through in node.property_names() {
        let Some(resource) = Resource::of(node, through) else {
            continue;
        };
        // Clock controllers list parents that may be absent, and often their own consumers.
        if resource == Resource::Clock && !chain.contains(&node) {
            continue;
        }
        let found = references(node, through, resource.cells()).unwrap_or_else(|cause| {
            findings.fault(Kind::Dangling, node, format!("{through}: {cause}"));
            Vec::new()
        });
        for reference in found {
            let on = reference.provider;
            if let Some(why) = on.disablement() {
                findings.fault(Kind::Disabled, node, format!("{through}: {why}"));
            } else if let Some(why) = cannot_provide(&reference, resource) {
                findings.fault(Kind::Dangling, node, format!("{through}: {on} {why}"));
            } else if resource != Resource::Clock {
                waits.extend(waited_for(on, node, chain).map(|on| Wait { through, on }));
            }
        }
    }
    waits
}

/// The node that has to probe before `consumer` can have `provider`, if that can be held up.
fn waited_for<'t>(provider: Node<'t>, consumer: Node<'t>, chain: &[Node<'t>]) -> Option<Node<'t>> {
    // A node with no compatible is part of the device above it.
    let device = provider.lineage().find(|node| node.has("compatible"));
    match device.filter(|device| chain.contains(device)) {
        // ti-sn65dsi86.c offers its PWM and GPIOs without waiting for the panel.
        Some(device) if device.is(SN65DSI86) => None,
        Some(device) if device != consumer => Some(device),
        _ => Some(provider),
    }
}

fn cannot_provide(Reference { provider, args }: &Reference<'_>, what: Resource) -> Option<String> {
    match (what, &args[..]) {
        (Resource::Regulator, _) => {
            let mut words = provider.property_names().chain(provider.compatibles());
            // A PMIC's outputs need have no properties at all.
            let may_be = !provider.has("compatible") || words.any(|w| w.contains("regulator"));
            (!may_be).then(|| "is not a regulator".into())
        }
        (Resource::Gpio, &[line, _flags]) => {
            let count = provider.cell("ngpios").filter(|&count| line >= count)?;
            Some(format!("has {count} lines, so no line {line}"))
        }
        _ => None,
    }
}

/// A PWM channel or a GPIO line: its provider's index, and the cells that select it.
type Pin = (&'static str, usize, Vec<u32>);

fn pins(node: Node<'_>) -> impl Iterator<Item = (&str, Pin)> {
    node.property_names().flat_map(move |property| {
        let resource = Resource::of(node, property);
        let cells = resource.filter(|&r| r != Resource::Clock);
        let cells = cells.and_then(Resource::cells);
        let found = cells.and_then(|cells| references(node, property, Some(cells)).ok());
        found.into_iter().flatten().filter_map(move |reference| {
            let (what, select) = match (resource?, &reference.args[..]) {
                (Resource::Pwm, &[channel, _period, ..]) => ("PWM channel", vec![channel]),
                (Resource::Gpio, [line @ .., _flags]) => ("GPIO line", line.to_vec()),
                _ => return None,
            };
            Some((property, (what, reference.provider.index, select)))
        })
    })
}

/// Finds other users of the panel's pins, such as a base tree's own backlight.
fn check_sharing(panel: Node<'_>, findings: &mut Findings) {
    // The binding has five pins at most.
    let own: Vec<_> = pins(panel).take(16).collect();
    for node in panel.tree.nodes() {
        for (theirs, pin) in pins(node) {
            let is_other = |ours: &str| node != panel || ours < theirs;
            for (ours, _) in own.iter().filter(|(ours, p)| *p == pin && is_other(ours)) {
                if node.disabled_by().is_none() {
                    let message = format!("{ours}: {theirs} of {node} takes the same {}", pin.0);
                    findings.fault(Kind::Shared, panel, message);
                }
            }
        }
    }
}
