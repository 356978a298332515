// SPDX-License-Identifier: GPL-2.0-only

//! Takes the console apart into the kernel's log, the script's output and the trace.

use crate::{
    event::{self, parse_time, Event},
    Log, Message, Scenario,
};
use std::mem;

/// What the kernel says at the level of a warning when nothing is wrong.
const HARMLESS: &[&str] = &[
    "loading out-of-tree module taints kernel",
    "Kernel memory protection not selected",
    "reboot: Power down",
    "reboot: Restarting system",
    // The stock PL111 driver's own, at each deferred probe and on Linux 7.3.
    "mcc:muxfpga' already exists in 'regmap'",
    "pixel format with alpha exposed but blend mode not setup",
];

/// How the events that `tp_printk` sends to the log begin.
const LOGGED_EVENTS: &[&str] = &[
    "gpio_value: ",
    "gpio_direction: ",
    "pwm_apply: ",
    "rig_pin_",
];

/// How many lines of one kind a failure quotes.
const QUOTED: usize = 40;

#[derive(Debug, Default)]
pub(crate) struct Console {
    pub log: Vec<Message>,
    pub output: String,
    pub events: Vec<Event>,
    /// What the trace says of events that it dropped.
    losses: Vec<String>,
}

impl Console {
    pub fn parse(text: &str) -> Self {
        let mut console = Self::default();
        // A message of the kernel's may land in the middle of a program's line.
        let mut printed = String::new();
        for line in text.split_inclusive('\n') {
            let (before, message) = split_message(line);
            printed += before;
            console.log.extend(message);
        }

        let mut in_trace = false;
        for line in printed.lines() {
            if let Some(before) = line.strip_suffix("@rig trace") {
                console.output += before;
                in_trace = true;
            } else if line == "@rig output" {
                in_trace = false;
            } else if in_trace {
                console.trace_line(line);
            } else {
                console.output += &format!("{line}\n");
            }
        }
        console.take_logged_events();
        // A streamed trace is in order only for each CPU.
        console.events.sort_by_key(|event| event.at);
        console
    }

    /// Takes a line such as `sh-57 [000] 1.500000: gpio_value: 512 set 1`.
    fn trace_line(&mut self, line: &str) {
        if let Some(counts) = line.strip_prefix("# entries-in-buffer/entries-written: ") {
            let mut counts = counts.split(['/', ' ']);
            if counts.next() != counts.next() {
                self.losses.push(line.into());
            }
        } else if !line.starts_with('#') && !line.is_empty() {
            let rest = line.split_once("] ").and_then(|(_, r)| r.split_once(": "));
            match rest.and_then(|(time, text)| Some((parse_time(time)?, text))) {
                Some((at, text)) => event::push(&mut self.events, at, text),
                None => self.losses.push(line.into()),
            }
        }
    }

    /// With `tp_printk`, the log has every event and takes the trace's place.
    fn take_logged_events(&mut self) {
        let is_event = |m: &Message| LOGGED_EVENTS.iter().any(|&e| m.text.starts_with(e));
        if !self.log.iter().any(is_event) {
            return;
        }
        self.events.clear();
        for message in mem::take(&mut self.log) {
            if let Some(name) = message.text.strip_prefix("rig: mark ") {
                let text = format!("tracing_mark_write: {name}");
                event::push(&mut self.events, message.at, &text);
            }
            match is_event(&message) {
                true => event::push(&mut self.events, message.at, &message.text),
                false => self.log.push(message),
            }
        }
    }

    /// Every reason to fail the scenario.
    pub fn faults(&self, scenario: &Scenario) -> Vec<String> {
        let log = Log(&self.log);
        let excuses = HARMLESS.iter().copied();
        let excuses = excuses.chain(scenario.allowed.iter().map(String::as_str));
        let mut faults: Vec<_> = (self.log.iter())
            .filter(|message| message.is_complaint())
            .filter(|message| !excuses.clone().any(|text| message.text.contains(text)))
            .take(QUOTED)
            .map(|message| format!("the kernel said: {}", message.text))
            .collect();

        let missing = scenario.expected.iter().filter(|text| log.count(text) == 0);
        faults.extend(missing.map(|text| format!("the kernel never said: {text}")));
        let losses = self.losses.iter().take(QUOTED);
        faults.extend(losses.map(|line| format!("the trace lost events: {line}")));
        if self.output.contains("printk messages dropped") {
            faults.push("the log lost messages".into());
        }

        let ending = match (&log.lines("rig: exit ")[..], scenario.shuts_down) {
            (["rig: exit 0"], false) => return faults,
            ([], true) if log.count("reboot: ") > 0 => return faults,
            (["rig: exit 0"], true) => "the guest did not shut down",
            ([], _) => "the guest did not finish",
            _ => "the script failed",
        };
        let lines: Vec<_> = self.output.lines().collect();
        let tail = lines[lines.len().saturating_sub(QUOTED)..].join("\n");
        faults.push(format!("{ending}:\n{tail}"));
        faults
    }
}

/// Splits `line` where a message such as `<4>[    1.500000] text` starts.
fn split_message(line: &str) -> (&str, Option<Message>) {
    let message = |text: &str| {
        let (priority, text) = text.split_once(">[")?;
        let (time, text) = text.split_once(']')?;
        Some(Message {
            level: priority.parse::<u8>().ok()? % 8,
            at: parse_time(time)?,
            text: text.strip_prefix(' ').unwrap_or(text).trim_end().into(),
        })
    };
    line.match_indices('<')
        .find_map(|(start, _)| Some((&line[..start], Some(message(&line[start + 1..])?))))
        .unwrap_or((line, None))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::event::What;

    const PRINTED: &str = "@rig output\n1 < 2\n@rig trace\n\
        sh-9 [000]  1.000001: gpio_value: 512 set 1\n\
        sh-9 [000]  1.000002: gpio_value: 513 set 1\n\
        sh-9 [000]  1.000003: rig_pin_refused: 513 1\n\
        sh-9 [000]  1.000004: gpio_value: 515 set 1\n\
        sh-9 [000]  1.000005: gpio_direction: 515 out (-5)\n";

    #[test]
    fn a_message_may_land_anywhere_and_failed_sets_are_no_events() {
        for cut in 0..=PRINTED.len() {
            let (before, after) = PRINTED.split_at(cut);
            let console = Console::parse(&format!("{before}<3>[    2.000000] a <b>\n{after}"));

            let log: Vec<_> = console.log.iter().map(|m| (m.level, &*m.text)).collect();
            assert_eq!(log, [(3, "a <b>")]);
            assert_eq!(console.output, "1 < 2\n");
            assert!(console.losses.is_empty());
            let events: Vec<_> = console.events.into_iter().map(|e| e.what).collect();
            let (line, high) = (0, true);
            assert_eq!(events, [What::Line { line, high }]);
        }
    }

    #[test]
    fn a_gap_in_a_streamed_trace_is_a_loss() {
        let console = Console::parse("@rig trace\nCPU:0 [LOST 12 EVENTS]\n");
        assert_eq!(console.losses, ["CPU:0 [LOST 12 EVENTS]"]);
    }
}
