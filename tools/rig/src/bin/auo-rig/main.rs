// SPDX-License-Identifier: GPL-2.0-only

//! What `make demo` and `make bench` run.

mod bench;
mod demo;

use auo_rig::{Error, Model, Result};
use std::{env, process::ExitCode};

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
    let result = match arguments[..] {
        ["demo"] => demo::run(Model::B101aw03V1),
        ["demo", name] => model(name).and_then(demo::run),
        ["bench"] => bench::run(false),
        ["bench", "--quick"] => bench::run(true),
        _ => {
            eprintln!("usage: auo-rig demo [MODEL]\n       auo-rig bench [--quick]");
            return ExitCode::from(2);
        }
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Takes a compatible, with or without its prefix, or a datasheet's name.
fn model(name: &str) -> Result<Model> {
    let id = name.to_lowercase().replace([' ', '.', '_'], "-");
    let is_it = |model: &Model| model.id() == id.trim_start_matches("auo,");
    Model::ALL.into_iter().find(is_it).ok_or_else(|| {
        let known = Model::ALL.map(Model::id).join(", ");
        Error::Failed(format!("{name:?} is none of the models: {known}"))
    })
}
