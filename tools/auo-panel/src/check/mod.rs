// SPDX-License-Identifier: GPL-2.0-only

//! `check`: the mistakes in a device tree that its schema cannot see.

mod finding;
mod graph;
mod load;
mod panel;
mod suppliers;
#[cfg(test)]
mod tests;
mod timing;
mod tree;

use crate::{
    input,
    report::{escaped, Error, Outcome, Report, BAD, DOUBTFUL, GOOD, STRONG},
};
use auo_facts::{model::Model, table::by_compatible};
use finding::{Finding, Findings, Kind};
use serde_json::{json, Value};
use std::path::PathBuf;
use tree::{Node, Tree};

const MAX_PANELS: usize = 16;

/// Find the mistakes around the panel in a device tree
///
/// Follows the panel's supplies, PWM, GPIOs and graph back to the display controller, and reports
/// each fault by node path. Warnings alone leave the exit status at 0.
#[derive(clap::Args)]
pub struct Args {
    /// A blob with its overlays applied, or a live tree's folder, of at most 8 MiB; - is standard
    /// input
    #[arg(default_value = "/proc/device-tree")]
    dtb: PathBuf,
}

/// An enabled panel.
struct Panel<'t> {
    model: &'static Model,
    /// Its node, then each device back to the display controller.
    chain: Vec<Node<'t>>,
}

pub fn run(args: &Args) -> Outcome {
    let tree = load::tree(&args.dtb)?;
    let (panels, findings) = examine(&tree).map_err(|e| Error::of(input::name(&args.dtb), e))?;
    Ok(report(&panels, &findings))
}

fn examine(tree: &Tree) -> Result<(Vec<Panel<'_>>, Vec<Finding>), String> {
    let ours = tree.nodes().filter_map(|node| {
        let model = node.compatibles().find_map(by_compatible)?;
        Some((node, model))
    });
    let ours: Vec<_> = ours.collect();
    if ours.len() > MAX_PANELS {
        return Err(format!("more panels than the limit of {MAX_PANELS}"));
    }

    let (mut panels, mut findings) = (Vec::new(), Findings::default());
    // A board may list several panels and enable the one that is fitted.
    let none_enabled = ours.iter().all(|(node, _)| node.disabled_by().is_some());
    for &(node, model) in &ours {
        if let Some(why) = node.disablement() {
            findings.add(none_enabled, Kind::Disabled, node, why);
            continue;
        }
        let chain = graph::chain(node, &mut findings);
        panel::check(&chain, model, &mut findings);
        if let Some(&host) = chain.get(1) {
            graph::check_link(node, model, host, &mut findings);
        }
        suppliers::check(&chain, &mut findings);
        timing::check(&chain, model, &mut findings);
        panels.push(Panel { model, chain });
    }
    if ours.is_empty() {
        no_panel(tree, &mut findings);
    }
    Ok((panels, findings.list))
}

/// Points at the nodes that may have been meant for one, or else at the root.
fn no_panel(tree: &Tree, findings: &mut Findings) {
    for node in tree.nodes() {
        let is_panel = node.name().contains("panel") && !node.has("regulator-name");
        let is_near = |name: &&str| is_panel || name.starts_with("auo,");
        if let Some(name) = node.compatibles().find(is_near) {
            let message = format!("\"{name}\" is not a supported panel; see `auo-panel list`");
            findings.fault(Kind::NoPanel, node, message);
        }
    }
    if let (Some(root), []) = (tree.nodes().next(), &findings.list[..]) {
        findings.fault(Kind::NoPanel, root, "no node is a supported panel");
    }
}

fn report(panels: &[Panel<'_>], findings: &[Finding]) -> Report {
    let path = |node: &Node<'_>| escaped(&node.to_string());
    let severity = |finding: &Finding| match finding.is_fault {
        true => ("fault", BAD),
        false => ("warning", DOUBTFUL),
    };
    let faults = findings.iter().filter(|finding| finding.is_fault).count();

    let panels_json = panels.iter().map(|panel| {
        json!({
            "path": path(&panel.chain[0]),
            "model": panel.model.name,
            "fed_by": panel.chain[1..].iter().map(path).collect::<Value>(),
        })
    });
    let findings_json = findings.iter().map(|finding| {
        json!({
            "severity": severity(finding).0,
            "kind": finding.kind.name(),
            "path": finding.path,
            "message": finding.message,
        })
    });
    let json = json!({
        "ok": faults == 0,
        "panels": panels_json.collect::<Value>(),
        "findings": findings_json.collect::<Value>(),
    });

    let mut report = Report::new(faults == 0, json);
    for Panel { model, chain } in panels {
        let panel = path(&chain[0]);
        report.line(format!("{STRONG}{panel}{STRONG:#}: AUO {}", model.name));
        for node in &chain[1..] {
            report.line(format!("  <- {}", path(node)));
        }
    }
    for finding in findings {
        let ((word, style), kind) = (severity(finding), finding.kind.name());
        report.line(format!("{style}{word}[{kind}]{style:#} {}", finding.path));
        report.line(format!("  {}", finding.message));
    }
    report.line(match faults {
        0 => format!("{GOOD}no faults{GOOD:#}"),
        1 => format!("{BAD}1 fault{BAD:#}"),
        _ => format!("{BAD}{faults} faults{BAD:#}"),
    });
    report
}
