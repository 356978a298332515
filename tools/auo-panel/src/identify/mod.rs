// SPDX-License-Identifier: GPL-2.0-only

//! `identify`: which panel an EDID came from.

mod dump;
mod text;

use crate::{
    input::{self, MIB},
    models::{refresh, timing_json},
    report::{Error, Outcome, Report, BAD, DOUBTFUL, GOOD},
};
use auo_facts::{edid::Edid, identify::Unit};
use serde_json::{json, Value};
use std::{collections::HashSet, path::PathBuf};

const LIMIT: u64 = 16 * MIB;

/// Tell which panel an EDID came from
///
/// Takes the EDID as binary, as plain hex, or inside the output of edid-decode, xrandr --verbose,
/// i2cdump, xxd or hexdump, or an Xorg log, in UTF-8 or UTF-16. Where there are several, each is
/// named, and the exit status is 0 if one of them is a supported panel.
#[derive(clap::Args)]
pub struct Args {
    /// The EDID, of at most 16 MiB with any text around it; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
}

pub fn run(args: &Args) -> Outcome {
    let bytes = input::read(&args.file, LIMIT)?;
    let no_edid = |cause: &str| Error::of(input::name(&args.file), format!("no EDID: {cause}"));

    let mut blocks = match text::decode(&bytes) {
        _ if bytes.is_empty() => {
            return Err(no_edid(
                "it is empty, as a connector's edid file is until one has been read",
            ))
        }
        Some(text) => dump::blocks(&text).map_err(no_edid)?,
        None => vec![bytes],
    };
    // A log repeats the EDID at each probe.
    let mut seen = HashSet::new();
    blocks.retain(|block| seen.insert(block.clone()));

    let (mut units, mut broken) = (Vec::new(), Vec::new());
    for block in &blocks {
        match Edid::parse(block) {
            Ok(edid) => units.push(Unit::of(&edid)),
            Err(cause) => broken.push(cause.to_string()),
        }
    }
    if let ([], [cause, ..]) = (&units[..], &broken[..]) {
        return Err(no_edid(cause));
    }
    // A supported panel comes first, so that a script finds its compatible on the first line.
    units.sort_by_key(|unit| unit.model().is_none());

    let model = units.iter().find_map(Unit::model);
    let json = json!({
        "compatible": model.map(|model| model.compatible),
        "units": units.iter().map(unit_json).collect::<Value>(),
        "unreadable": broken,
    });
    let mut report = Report::new(model.is_some(), json);
    for unit in &units {
        describe(&mut report, unit);
    }
    for cause in broken {
        report.line(format!("{BAD}unreadable{BAD:#}\n  {cause}"));
    }
    Ok(report)
}

fn unit_json(unit: &Unit) -> Value {
    json!({
        "id": unit.id.to_string(),
        "name": unit.name.map(|name| name.to_string()),
        "timing": unit.timing.as_ref().map(timing_json),
        "model": unit.model().map(|model| model.name),
        "compatible": unit.model().map(|model| model.compatible),
        "sibling": unit.sibling().map(|model| model.name),
    })
}

fn describe(report: &mut Report, unit: &Unit) {
    match unit.model() {
        Some(model) => {
            report.line(format!("{GOOD}{}{GOOD:#}", model.compatible));
            report.line(format!("  model    AUO {}", model.name));
        }
        None => report.line(format!("{DOUBTFUL}not a supported panel{DOUBTFUL:#}")),
    }
    match unit.name {
        Some(name) => report.line(format!("  unit     {} \"{name}\"", unit.id)),
        None => report.line(format!("  unit     {}, with no name", unit.id)),
    }
    match &unit.timing {
        Some(timing) => report.line(format!("  timing   {timing}, {:.2} Hz", refresh(timing))),
        None => report.line("  timing   none that adds up"),
    }
    if let Some(sibling) = unit.sibling() {
        report.line(format!(
            "  sibling  {} ({}): another version, so compare their datasheets",
            sibling.name, sibling.compatible
        ));
    }
}
