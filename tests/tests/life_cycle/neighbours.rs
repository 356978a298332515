// SPDX-License-Identifier: GPL-2.0-only

//! Other panels, and touch controllers that follow one.

use auo_rig::{assert_ms, ms, Model, Panel, Pin, Scenario};
use auo_tests::{DOWN, UP};

#[test]
fn two_panels_do_not_wait_for_each_other() {
    // One with a backlight of its own and one with another driver's, for lockdep to see both.
    let foreign = "brightness-levels = <0 255>; default-brightness-level = <1>;";
    Scenario::virt()
        .panel(Panel::new(Model::B101aw03V1))
        .panel(Panel::new(Model::B101ew05V1).pwm_backlight(foreign))
        .leak_check()
        .script(
            "on 0; nap 0.3; brightness 0 9; off 0
             cycle 0 & first=$!
             nap 0.1; mark second; cycle 1
             wait $first",
        )
        .check(|run| {
            run.panel(0).assert_nine_kept();
            let second = run.panel(1).after("second");
            assert_ms(second.rise(Pin::Vdd) - run.mark("second"), 0, 200);
            assert!(second.rise(Pin::Pwm) - second.rise(Pin::Video) >= ms(200));
            // All of its cycle fell within the first panel's off time.
            assert!(second.fall(Pin::Vdd) < run.panel(0).rises(Pin::Vdd)[1]);
        });
}

#[test]
fn a_shared_supply_stays_on_for_either_and_its_off_time_binds_both() {
    let panel = || Panel::new(Model::B101aw03V1);
    Scenario::virt()
        .panels([panel(), panel().sharing(Pin::Vdd, 0)])
        .script(
            "on 0; mark join; on 1; nap 0.3
             off 0; mark rejoin; on 0; nap 0.3; off 0
             nap 2; mark last; off 1
             mark next; cycle 0",
        )
        .check(|run| {
            let [first, second] = [run.panel(0), run.panel(1)];
            assert_eq!(first.before("last").falls(Pin::Vdd), []);
            assert_eq!(second.before("next").story(), [UP, DOWN].join(" "));
            // The rail stayed on, so the first panel owed no off time.
            let again = first.after("rejoin").rise(Pin::Video);
            assert_ms(again - run.mark("rejoin"), 0, 200);
            // The second panel cut the rail, long after the first had let go of it.
            assert_ms(first.rises(Pin::Vdd)[1] - first.fall(Pin::Vdd), 1010, 1012);
            first.after("next").assert_kept(8);
        });
}

#[test]
fn a_follower_gets_its_callbacks_while_vdd_is_on() {
    Scenario::virt()
        .panel(Panel::new(Model::B101ew05V4).follower())
        .script("cycle 0")
        .check(|run| {
            let calls = run.log().lines("touch0: ");
            let calls: Vec<_> = calls
                .iter()
                .map(|l| l.rsplit(": ").next().unwrap())
                .collect();
            let events = ["prepared", "enabled", "disabling", "unpreparing"];
            assert_eq!(calls, events.map(|event| format!("{event}, VDD on")));
        });
}
