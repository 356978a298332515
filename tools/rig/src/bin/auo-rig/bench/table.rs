// SPDX-License-Identifier: GPL-2.0-only

//! The results as a reStructuredText table, with a column for each model.

use auo_rig::Model;
use std::{fmt, iter};

/// Our figure and the C driver's, and whether ours meets the goal.
pub struct Cell {
    pub ours: String,
    pub peer: String,
    pub met: bool,
}

pub struct Table {
    lines: Vec<Vec<String>>,
    /// The goals that were missed.
    pub missed: Vec<String>,
}

impl Table {
    /// `peers` names the C driver of each model.
    pub fn new(peers: [&str; Model::ALL.len()]) -> Self {
        let line = |start: [&str; 2], cells: [&str; Model::ALL.len()]| {
            start.into_iter().chain(cells).map(String::from).collect()
        };
        Self {
            lines: vec![
                line(["figure", "goal"], Model::ALL.map(Model::name)),
                line(["C driver", "-"], peers),
            ],
            missed: Vec::new(),
        }
    }

    /// Adds a row, with a cell for each model that has one.
    pub fn row(&mut self, figure: &str, goal: &str, cell: impl Fn(usize) -> Option<Cell>) {
        let mut line = vec![figure.to_string(), goal.to_string()];
        for (index, model) in Model::ALL.into_iter().enumerate() {
            let Some(Cell { ours, peer, met }) = cell(index) else {
                line.push("-".into());
                continue;
            };
            if !met {
                let model = model.name();
                let miss = format!("{model}: {figure} is {ours}; the goal is {goal}");
                self.missed.push(miss);
            }
            line.push(format!("{ours} ({peer})"));
        }
        self.lines.push(line);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A lone dash would start a list.
        let escape = |cell: &String| {
            if cell == "-" {
                "\\-".into()
            } else {
                cell.clone()
            }
        };
        let lines = self.lines.iter().map(|line| line.iter().map(escape));
        let lines: Vec<Vec<String>> = lines.map(Iterator::collect).collect();

        let width = |column: usize| lines.iter().map(|line| line[column].len()).max();
        let widths: Vec<_> = (0..lines[0].len()).filter_map(width).collect();
        let rule: Vec<_> = widths.iter().map(|&width| "=".repeat(width)).collect();
        let head = [&rule, &lines[0], &rule].into_iter();
        for line in head.chain(&lines[1..]).chain(iter::once(&rule)) {
            let cells = iter::zip(line, &widths).map(|(cell, &width)| format!("{cell:width$}"));
            writeln!(f, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}
