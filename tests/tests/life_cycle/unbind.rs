// SPDX-License-Identifier: GPL-2.0-only

//! Unbinding and unloading, while lit and in any order. The kernel's checkers are the judge.

use auo_rig::{Model, Panel, Pin, Scenario};
use auo_tests::{DOWN, UP};

/// Sets a mode on whatever is left of a display controller, and expects nothing of it.
const POKE: &str = "poke() {
    for file in /sys/class/drm/card*-*/status; do [ ! -e $file ] || echo detect >$file; done
    cat /sys/class/drm/card*-*/modes $DEBUG/dri/bridges >/dev/null 2>&1 || :
}";

fn one_panel() -> Scenario {
    Scenario::virt()
        .panel(Panel::new(Model::B101ew05V1).with(Pin::DcrEn).follower())
        .leak_check()
        .script(POKE)
}

#[test]
fn panel_and_host_unbind_in_either_order_while_lit() {
    one_panel()
        .script(
            "again() { off 0; poke; bind panel-auo panel0; bind rig-display display0; }
             on 0; nap 0.3; unbind panel0
             record host driver_of display0
             again
             on 0; nap 0.3; unbind display0; poke; unbind panel0
             again
             on 0; unbind panel0 # before the light
             again
             cycle 0",
        )
        .check(|run| {
            assert_eq!(run.recorded("host"), "none");
            let trace = run.panel(0);
            trace.assert_nine_kept();
            let unlit = "VDD+ video+ video- VDD-";
            assert_eq!(
                trace.story(),
                [UP, DOWN, UP, DOWN, unlit, UP, DOWN].join(" ")
            );
        });
}

#[test]
fn panel_and_host_unload_in_either_order_while_lit() {
    one_panel()
        .unloaded(&["panel_auo"])
        .fbcon()
        .script(
            "modprobe panel_auo; nap 1
             rmmod panel_auo; poke
             modprobe panel_auo; bind rig-display display0; nap 1
             rmmod rig_display; rmmod panel_auo
             modprobe -a panel_auo rig_display; nap 1
             exec 5<$DEBUG/panel-auo/panel0
             refused rmmod panel_auo
             unbind panel0
             refused read -r _ <&5
             exec 5<&-
             rmmod panel_auo",
        )
        .check(|run| {
            run.panel(0).assert_nine_kept();
            assert_eq!(run.panel(0).story(), [[UP, DOWN]; 3].concat().join(" "));
        });
}

/// A host cannot be made to go before its own child, so it is left with the panel's pointer.
#[test]
fn a_host_that_outlives_the_module_can_still_set_modes() {
    Scenario::virt()
        .panel(Panel::new(Model::B101ew05V1).child_of_host())
        .unloaded(&["panel_auo", "rig_display"])
        .fbdev()
        .leak_check()
        .expect("unbound while in use")
        .script(POKE)
        .script(
            "modprobe -a panel_auo rig_display
             unblank 0; nap 0.3
             mark gone; rmmod panel_auo
             blank 0; unblank 0; poke
             record modes cat $connector/modes
             unbind display0",
        )
        .check(|run| {
            let trace = run.panel(0).after("gone");
            assert!(trace.story().starts_with("LED_EN- PWM- VLED- VDD- video-"));
            assert!(trace.fall(Pin::Vdd) - trace.fall(Pin::Vled) >= auo_rig::ms(210));
            assert_eq!(trace.rises(Pin::Vdd), []);
            assert!(!run.recorded("modes").contains("1280x800"));
        });
}

#[test]
fn a_supplier_that_unbinds_takes_the_panel_down_first() {
    one_panel()
        .script("on 0; nap 0.3; unbind vled0; record panel driver_of panel0; off 0; poke")
        .check(|run| {
            assert_eq!(run.recorded("panel"), "none");
            run.panel(0).assert_kept(8);
        });
}

#[test]
fn stock_drivers_survive_a_reload_and_light_the_panel_again() {
    Scenario::vexpress()
        .panel(Panel::new(Model::B101aw03V1))
        .unloaded(&["panel_auo"])
        .script(
            "host() { echo 10020000.clcd >/sys/bus/amba/drivers/drm-clcd-pl111/$1; }
             modprobe panel_auo; cycle 0
             rmmod panel_auo
             modprobe panel_auo
             unbind lvds-encoder; bind lvds-codec lvds-encoder; host bind
             cycle 0",
        )
        .check(|run| run.panel(0).assert_nine_kept());
}
