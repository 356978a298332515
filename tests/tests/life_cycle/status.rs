// SPDX-License-Identifier: GPL-2.0-only

//! The status file, and the warnings about a slow host.

use auo_rig::{Interval, Model, Nanos, Panel, Pin, Scenario};

/// What follows `name` in its row.
#[track_caller]
fn row<'a>(status: &'a str, name: &str) -> &'a str {
    let mut rows = status.lines().map(str::trim);
    let row = rows.find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    row.unwrap_or_else(|| panic!("no {name} in:\n{status}"))
        .trim()
}

/// The length in the row of the interval `symbol`.
fn measured(status: &str, symbol: &str) -> Nanos {
    let (before, _) = row(status, symbol).split_once(" ms").unwrap();
    let millis: f64 = before.rsplit(' ').next().unwrap().parse().unwrap();
    Nanos((millis * 1e6) as i64)
}

#[test]
fn the_status_file_agrees_with_the_trace() {
    Scenario::virt()
        .panel(Panel::new(Model::B101aw03V1).property("label = \"front\";"))
        .panel(Panel::new(Model::B101ew05V1).hostless().without(Pin::Vled))
        .script(
            "record alone cat $DEBUG/panel-auo/panel1
             cycle 0; brightness 0 1; on 0; nap 0.3
             record lit cat $DEBUG/panel-auo/panel0",
        )
        .check(|run| {
            let alone = run.recorded("alone");
            assert_eq!(row(alone, "model"), "B101EW05 V1");
            assert_eq!(row(alone, "host"), "never enabled by a display controller");
            assert_eq!(row(alone, "VDD"), "off");
            assert_eq!(row(alone, "VLED"), "not wired");
            assert!(row(alone, "T2").contains("not seen"));

            let lit = run.recorded("lit");
            for (name, value) in [
                ("label", "front"),
                ("EDID", "no bus to read it on"),
                ("host", "enabled"),
                ("VDD", "on"),
                ("PWM", "on, duty 5.0 % (100000 ns of 2000000 ns)"),
                ("LED_EN", "on"),
                ("level", "1 of 255"),
            ] {
                assert_eq!(row(lit, name), value);
            }
            assert!(row(lit, "T2").ends_with("(limit: 40 ms to 50 ms)"));
            assert!(row(lit, "T11").ends_with("(limit: at least 1010 ms)"));

            // From the first fall on, the trace has each interval once.
            let trace = run.panel(0);
            let edges = &trace.changes[5..];
            let symbols = ["T6", "T7", "T8", "T9", "T11", "T2", "T3", "T4", "T5"];
            assert_eq!(edges.len(), Interval::ALL.len() + 1);
            for (pair, symbol) in edges.windows(2).zip(symbols) {
                let error = measured(lit, symbol) - (pair[1].at - pair[0].at);
                assert!(error.0.abs() < 500_000, "{symbol} is off by {error}");
            }
        });
}

#[test]
fn a_host_that_overruns_a_maximum_draws_one_warning() {
    let slow = "rig,video-on-delay-us = <30000>; rig,video-off-delay-us = <60000>;";
    Scenario::virt()
        .panel(Panel::new(Model::B101aw03V1).host_property(slow))
        .expect("took up to")
        .script("cycle 0; cycle 0; record status cat $DEBUG/panel-auo/panel0")
        .check(|run| {
            let up = run.log().complaint("VDD on to video took up to 7");
            assert!(up.ends_with("the panel allows 40 ms to 50 ms (T2)"), "{up}");
            run.log().complaint("video off to VDD off took up to 6");
            assert_eq!(run.recorded("status").matches("OVERRUN").count(), 2);
        });
}
