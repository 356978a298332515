// SPDX-License-Identifier: GPL-2.0-only

//! The manual page and the shell completions, both made from the command line's definition.

use crate::{
    report::{Error, Outcome, Report},
    Cli, EXIT_STATUS,
};
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use serde_json::json;
use std::io::{self, Write};

pub fn page() -> Outcome {
    let mut roff = Vec::new();
    render(&mut roff).map_err(|error| Error::of("the manual page", error))?;
    Ok(verbatim(&roff))
}

/// Writes one page with a section for each command, where clap_mangen would write a page for each.
fn render(roff: &mut Vec<u8>) -> io::Result<()> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();

    let top = Man::new(cli.clone());
    top.render_title(roff)?;
    top.render_name_section(roff)?;
    top.render_synopsis_section(roff)?;
    top.render_options_section(roff)?;

    for command in cli.get_subcommands() {
        let (man, mut section) = (Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut section)?;
        man.render_description_section(&mut section)?;
        man.render_options_section(&mut section)?;

        writeln!(roff, ".SH {}", command.get_name().to_uppercase())?;
        for line in String::from_utf8_lossy(&section).lines() {
            let line = if line.starts_with(".SH") { ".PP" } else { line };
            writeln!(roff, "{line}")?;
        }
    }
    writeln!(roff, ".SH NOTES\n{EXIT_STATUS}")
}

pub fn completions(shell: Shell) -> Report {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "auo-panel", &mut script);
    verbatim(&script)
}

fn verbatim(bytes: &[u8]) -> Report {
    let text = String::from_utf8_lossy(bytes).into_owned();
    Report {
        ok: true,
        json: json!({ "text": text }),
        text,
    }
}
