// SPDX-License-Identifier: GPL-2.0-only

//! Regulator, GPIO, PWM and allocation failures, at every step.

use auo_rig::{Model, Panel, Pin, Run, Scenario};
use auo_tests::{DOWN, UP};

/// The command that fails a pin of panel `#`, and the pin's name.
const PINS: [(&str, &str); 4] = [
    ("fail_gpio # $VDD", "VDD"),
    ("fail_gpio # $VLED", "VLED"),
    ("fail_pwm #", "PWM"),
    ("fail_gpio # $LED_EN", "LED_EN"),
];

/// Four panels. Each has one pin fail to go to `level`, so many times, and then a second cycle.
fn fail_each_pin(level: u8, times: u8) -> Scenario {
    let panels = PINS.map(|_| Panel::new(Model::B121ew09V3).fallible_supplies());
    let mut scenario = Scenario::virt().panels(panels);
    for (n, (fail, name)) in PINS.into_iter().enumerate() {
        let (fail, way) = (
            fail.replace('#', &n.to_string()),
            ["off", "on"][level as usize],
        );
        scenario = scenario
            .expect(&format!("panel{n}: cannot switch {name} {way}"))
            .script(&format!(
                "{fail} {level} {times}; cycle {n}; mark again{n}; cycle {n}"
            ));
    }
    scenario
        .allow("failed to disable")
        .script("record users cat /sys/class/regulator/*/num_users")
        .script("record status cat $DEBUG/panel-auo/panel1")
}

#[track_caller]
fn assert_balanced(run: &Run) {
    let users: Vec<_> = run.recorded("users").lines().collect();
    // The first is the kernel's dummy regulator.
    assert_eq!(users[1..], ["0"; 8]);
}

#[test]
fn a_pin_that_fails_to_rise_unwinds_in_order() {
    fail_each_pin(1, 1)
        .leak_check()
        .expect("Skipping disable of already disabled panel")
        .expect("Skipping unprepare of already unprepared panel")
        .check(|run| {
            let stories = [
                // DRM does not tell the host, which sends its video regardless.
                "video+ video-",
                "VDD+ video+ video- VDD-",
                "VDD+ video+ VLED+ VLED- video- VDD-",
                "VDD+ video+ VLED+ PWM+ PWM- VLED- video- VDD-",
            ];
            for (n, story) in stories.into_iter().enumerate() {
                let (trace, again) = (run.panel(n), format!("again{n}"));
                assert_eq!(trace.before(&again).story(), story);
                assert_eq!(trace.after(&again).story(), [UP, DOWN].join(" "));
                match n {
                    0 => trace.after(&again).assert_kept(8),
                    _ => trace.assert_nine_kept(),
                }
                run.log().complaint(&format!("panel{n}: cannot"));
            }
            assert!(run.recorded("status").contains("cannot switch VLED on"));
            assert_balanced(run);
        });
}

#[test]
fn a_pin_that_fails_to_fall_once_costs_nothing() {
    fail_each_pin(0, 1).check(|run| {
        for n in 0..PINS.len() {
            run.panel(n).assert_nine_kept();
            assert_eq!(run.panel(n).story(), [UP, DOWN, UP, DOWN].join(" "));
        }
        assert_balanced(run);
    });
}

#[test]
fn a_pin_that_stays_high_is_lowered_before_the_next_power_up() {
    fail_each_pin(0, 3)
        .expect("panel0: video off to VDD off took")
        .check(|run| {
            for (n, (_, name)) in PINS.into_iter().enumerate() {
                let (trace, again) = (run.panel(n), format!("again{n}"));
                let fall = format!("{name}-");
                let rest: Vec<_> = DOWN.split(' ').filter(|&edge| edge != fall).collect();
                assert_eq!(
                    trace.before(&again).story(),
                    format!("{UP} {}", rest.join(" "))
                );
                assert_eq!(trace.after(&again).story(), format!("{fall} {UP} {DOWN}"));

                let second = trace.rises(Pin::Vdd)[1];
                assert!(second - trace.fall(Pin::Vdd) >= auo_rig::ms(410));
                trace.during(second, run.mark("end")).assert_kept(8);
            }
            assert_balanced(run);
        });
}

#[test]
fn a_brightness_write_reports_a_failure_and_retries_a_failed_rise() {
    Scenario::virt()
        .panel(
            Panel::new(Model::B101ew05V1)
                .with(Pin::DcrEn)
                .with(Pin::Enable),
        )
        .expect("cannot switch LED_EN on")
        .expect("cannot change the duty of PWM")
        .expect("cannot switch DCR_EN off")
        .script(
            "echo 1 >$DEVICES/panel0/dynamic_contrast
             fail_gpio 0 $LED_EN 1; on 0; nap 0.5
             mark dark; brightness 0 100; nap 0.1
             fail_pwm 0 1; refused brightness 0 200
             mark lit; brightness 0 255
             fail_gpio 0 $DCR_EN 0; off 0",
        )
        .check(|run| {
            let trace = run.panel(0);
            trace.assert_no_violation();
            assert!(!trace.before("dark").is_high(Pin::Vled));
            assert!(trace.before("lit").is_high(Pin::LedEn));
            assert_eq!(trace.after("lit").pwm[0].duty, 2_000_000);
            assert!(trace.fall(Pin::DcrEn) < trace.fall(Pin::Vdd));
        });
}

/// Fails the first allocation of a bind, then the second, and so on until one is left over.
#[test]
fn probe_survives_the_failure_of_each_allocation() {
    let panel = Panel::new(Model::B101ew05V1).with(Pin::DcrEn);
    Scenario::virt()
        .needs("FAILSLAB")
        .panel(panel.property("label = \"front\";"))
        .unloaded(&["rig_display"])
        .leak_check()
        .allow("panel0")
        .allow("debugfs: out of free dentries")
        .allow("kobject_add_internal failed")
        .allow("of_pwm_get(): can't parse")
        .script(
            "echo 0 >$DEBUG/failslab/verbose; echo N >$DEBUG/failslab/ignore-gfp-wait
             unbind panel0; nth=0 refusals=0 left=0
             while [ $left = 0 ]; do
                 exec 5>$DRIVERS/panel-auo/bind 6<>/proc/self/fail-nth
                 echo $((nth += 1)) >&6
                 echo -n panel0 >&5 2>&- || refusals=$((refusals + 1))
                 read -r left 2>&- </proc/self/fail-nth || left=0
                 echo 0 >&6
                 [ ! -e $DEVICES/panel0/driver ] || unbind panel0
             done
             record refusals echo $refusals
             mark sound; bind panel-auo panel0; modprobe rig_display; cycle 0",
        )
        .check(|run| {
            assert!(run.recorded("refusals").parse::<u32>().unwrap() >= 10);
            assert_eq!(run.panel(0).before("sound").story(), "");
            run.panel(0).assert_kept(8);
        });
}
