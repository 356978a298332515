// SPDX-License-Identifier: GPL-2.0-only

//! What `verify` found, as text and as JSON.

use super::{channels, pwm::Check};
use crate::report::{escaped, Report, BAD, DOUBTFUL, GOOD, STRONG};
use auo_capture::{Analyser, Analysis, Nanos, Probe, Signal, Verdict};
use auo_facts::model::Model;
use serde_json::{json, Value};

pub struct Findings<'a> {
    pub model: &'a Model,
    pub channels: &'a [String],
    pub probes: &'a [Probe],
    pub pwm: Vec<Check>,
    pub analysis: &'a Analysis,
}

fn paint(verdict: Verdict) -> String {
    let style = match verdict {
        Verdict::Kept => GOOD,
        Verdict::Broken => BAD,
        Verdict::NeverSeen | Verdict::NotWired => DOUBTFUL,
    };
    format!("{style}{verdict}{style:#}")
}

impl Findings<'_> {
    pub fn report(&self) -> Report {
        let judged = &self.analysis.report;
        let mut report = Report::new(self.ok(), self.json());

        let (name, start, end) = (self.model.name, judged.setup.start, self.analysis.end);
        report.line(format!(
            "{STRONG}{name}{STRONG:#}, captured from {start} to {end}"
        ));
        for probe in self.probes {
            let channel = channels::names([&self.channels[probe.channel]]);
            let inverted = if probe.inverted { ", inverted" } else { "" };
            report.line(format!(
                "  {:<7} channel {}{inverted}",
                probe.signal,
                escaped(&channel)
            ));
        }
        report.line("");
        report.line(judged.table(paint));

        for check in &self.pwm {
            let Check { name, unit, .. } = check;
            let ([least, greatest], [min, max]) =
                (check.measured.map(|m| format!("{m:.1}")), check.allowed);
            let measured = if least == greatest {
                least
            } else {
                format!("{least} to {greatest}")
            };
            let verdict = paint(check.verdict);
            report.line(format!(
                "PWM {name} {measured} {unit}, allowed {min} to {max} {unit}: {verdict}"
            ));
        }
        for note in self.notes() {
            report.line(format!("{DOUBTFUL}note:{DOUBTFUL:#} {note}"));
        }
        let style = if report.ok { GOOD } else { BAD };
        report.line(format!("{style}{}{style:#}", self.summary()));
        report
    }

    fn pwm_is_broken(&self) -> bool {
        self.pwm
            .iter()
            .any(|check| check.verdict == Verdict::Broken)
    }

    /// A capture in which nothing was measured confirms nothing.
    fn ok(&self) -> bool {
        let judged = &self.analysis.report;
        judged.is_clean() && judged.count(Verdict::Kept) > 0 && !self.pwm_is_broken()
    }

    fn summary(&self) -> String {
        let pwm = if self.pwm_is_broken() {
            "; PWM out of range"
        } else {
            ""
        };
        self.analysis.report.summary() + pwm
    }

    /// What limits the verdict.
    fn notes(&self) -> Vec<String> {
        let Analysis {
            report, glitches, ..
        } = self.analysis;
        let mut notes = Vec::new();

        let unused = |&(index, _): &(usize, _)| self.probes.iter().all(|p| p.channel != index);
        let unused = self.channels.iter().enumerate().filter(unused);
        let unused = channels::names(unused.map(|(_, name)| name));
        if report.count(Verdict::NotWired) > 0 && !unused.is_empty() {
            notes.push(format!(
                "no signal is mapped to {}; see --map",
                escaped(&unused)
            ));
        }
        for (signal, count) in Signal::ALL
            .iter()
            .zip(glitches)
            .filter(|(_, &count)| count > 0)
        {
            let glitch = Analyser::GLITCH;
            notes.push(format!(
                "pulses under {glitch:.1} ignored on {signal}: {count}"
            ));
        }
        if report.setup.wired.contains(Signal::Pwm) && self.pwm.is_empty() {
            notes.push(
                "PWM never pulsed steadily, as at 100 % duty, so its frequency is unchecked".into(),
            );
        }
        if report.is_clean() && report.count(Verdict::Kept) == 0 {
            notes.push("no interval lies within the capture: record a whole power cycle".into());
        }
        notes
    }

    fn json(&self) -> Value {
        let judged = &self.analysis.report;
        let millis = |time: Option<Nanos>| time.map(Nanos::as_millis);
        let channels = self.probes.iter().map(|probe| {
            json!({
                "signal": probe.signal.name(),
                "channel": escaped(&self.channels[probe.channel]),
                "inverted": probe.inverted,
            })
        });
        let intervals = judged.rows.iter().map(|row| {
            json!({
                "interval": row.label,
                "symbol": row.limit.symbol,
                "min_ms": row.limit.min.as_millis(),
                "max_ms": millis(row.limit.max),
                "count": row.count,
                "least_ms": millis(row.least),
                "greatest_ms": millis(row.greatest),
                "verdict": row.verdict.to_string(),
            })
        });
        let violations = judged.violations.iter().map(|violation| {
            json!({ "at_ms": violation.at.as_millis(), "message": judged.describe(violation.cause) })
        });
        let pwm = self.pwm.iter().map(|check| {
            let [least, greatest] = check.measured.map(|value| (value * 100.0).round() / 100.0);
            json!({
                "quantity": check.name,
                "unit": check.unit,
                "min": check.allowed[0],
                "max": check.allowed[1],
                "least": least,
                "greatest": greatest,
                "verdict": check.verdict.to_string(),
            })
        });
        json!({
            "model": self.model.name,
            "ok": self.ok(),
            "summary": self.summary(),
            "start_ms": judged.setup.start.as_millis(),
            "end_ms": self.analysis.end.as_millis(),
            "tolerance_ms": judged.setup.tolerance.as_millis(),
            "channels": Value::from_iter(channels),
            "intervals": Value::from_iter(intervals),
            "violations": Value::from_iter(violations),
            "violation_count": judged.violation_count,
            "pwm": Value::from_iter(pwm),
            "notes": self.notes(),
        })
    }
}
