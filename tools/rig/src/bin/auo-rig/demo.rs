// SPDX-License-Identifier: GPL-2.0-only

//! Lights one panel, and leaves the picture and its pins in `out/demo/`.

use auo_rig::{prepare, root, Bridge, Error, Model, Panel, Result, Scenario, Verdict};
use std::{
    fs::{self, File},
    io::BufWriter,
};

/// Two power-ups, since the off time lies between them.
const SCRIPT: &str = "
    await find_connector 0
    cycle 0
    hold 0 auo-panel testcard
    nap 0.3
    screendump frame
    record status cat $DEBUG/panel-auo/*
    off 0";

pub fn run(model: Model) -> Result<()> {
    let name = model.name();
    let scenario = Scenario::virt().named(&format!("demo/{}", model.id()));
    let scenario = match model {
        Model::B116xtn023 => scenario.bridged(Bridge::sn65dsi86().hpd_gpio(), Panel::new(model)),
        _ => scenario.panel(Panel::new(model)),
    };

    eprintln!("[1/4] the kernel, which is built only once");
    let kernel = scenario.find_kernel()?;
    eprintln!("[2/4] the module");
    kernel.module("panel_auo")?;
    eprintln!("[3/4] the test card's program");
    prepare("build-guest-tool", kernel.arch())?;
    eprintln!("[4/4] booting Linux {} with a {name}", kernel.release()?);
    let run = scenario.screen().tool().script(SCRIPT).boot()?;

    let trace = run.panel(0);
    let report = trace.report();
    let folder = format!("out/demo/{}", model.id());
    let out = root().join(&folder);
    fs::create_dir_all(&out)?;
    for file in ["frame.png", "console.log"] {
        fs::copy(run.dir().join(file), out.join(file))?;
    }
    fs::write(out.join("timing.svg"), auo_capture::svg(&report, name))?;
    fs::write(out.join("intervals.txt"), format!("{report}\n"))?;
    fs::write(
        out.join("status.txt"),
        format!("{}\n", run.recorded("status")),
    )?;
    let vcd = BufWriter::new(File::create(out.join("pins.vcd"))?);
    auo_capture::write_vcd(vcd, &trace.setup(), trace.edges())?;

    println!(
        "
{name}

{report}

In {folder}:
  frame.png      the picture that was scanned out
  timing.svg     a timing diagram of the pins
  pins.vcd       the same edges, for PulseView or GTKWave
  intervals.txt  the table above
  status.txt     the driver's status file
  console.log    the kernel's log and the raw trace"
    );
    match report.is_clean() && report.count(Verdict::Kept) == report.rows.len() {
        true => Ok(()),
        false => Err(Error::Failed("the power sequence was not kept".into())),
    }
}
