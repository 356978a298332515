// SPDX-License-Identifier: GPL-2.0-only

//! Nodes that mainline boards already have, and which the C drivers claim too.

use auo_rig::{edid_property, Model, Panel, Pin, Scenario};
use auo_tests::{panel_timing, Connector};

/// A panel whose `backlight` is a plain pwm-backlight.
fn with_backlight(model: Model) -> Panel {
    let panel = Panel::new(model).without(Pin::Vled).without(Pin::LedEn);
    panel.pwm_backlight("")
}

/// As in tegra20-harmony.dts.
fn harmony() -> Panel {
    let panel = with_backlight(Model::B101aw03V1).compatible(&["auo,b101aw03"]);
    panel.with(Pin::Enable).portless()
}

/// As in tegra20-acer-a500-picasso.dts.
fn acer() -> Panel {
    with_backlight(Model::B101ew05V1)
        .compatible(&["auo,b101ew05", "panel-lvds"])
        .property("ddc-i2c-bus = <&ddc>; width-mm = <218>; height-mm = <135>;")
        .property("data-mapping = \"jeida-18\";")
        .property(&panel_timing(71_200, [1280, 8, 184, 18], [800, 4, 3, 8]))
}

#[track_caller]
fn both_boards() -> Scenario {
    let eeprom = edid_property(&Model::B101ew05V1.edid());
    Scenario::virt()
        .dts(&format!(
            "/ {{ ddc: ddc {{ compatible = \"rig,ddc\"; {eeprom} }}; }};"
        ))
        .panels([harmony(), acer()])
        .modules(&["rig_ddc"])
}

const DRIVERS: &str = "drivers() { driver_of panel0; driver_of panel1; }";

#[test]
fn they_bind_unchanged_and_gain_the_sequence_when_our_driver_loads_first() {
    both_boards()
        // Only after the DDC bus: a deferred probe would leave the node to whoever comes next.
        .unloaded(&["panel_auo", "panel_simple", "panel_lvds", "rig_display"])
        .script(DRIVERS)
        .script(
            "modprobe -a panel_auo panel_simple panel_lvds rig_display
             record drivers drivers
             for n in 0 1; do cycle $n; cycle $n; done
             record link link 1; record connector kms 1 -c",
        )
        .check(|run| {
            assert_eq!(run.recorded("drivers"), "panel-auo\npanel-auo");
            run.panel(0).assert_kept(5);
            run.panel(1).assert_kept(5);
            assert_eq!(run.panel(0).rises(Pin::Enable).len(), 2);

            let link = "clock=71200 h=1280/8/184/18 v=800/4/3/8 sync=-- format=0x1010 ";
            assert!(run.recorded("link").starts_with(link));
            let connector = Connector::parse(run.recorded("connector"));
            assert_eq!(connector.size_mm, "218x135");
        });
}

#[test]
fn driver_override_takes_them_from_the_c_drivers() {
    both_boards()
        .modules(&["panel_simple", "panel_lvds"])
        .unloaded(&["panel_auo", "rig_display"])
        .allow("panel-lvds panel1: Skipping disable")
        .script(DRIVERS)
        .script(
            "modprobe panel_auo; record before drivers
             for panel in panel0 panel1; do
                 echo panel-auo >$DEVICES/$panel/driver_override
                 unbind $panel
                 echo $panel >/sys/bus/platform/drivers_probe
             done
             record after drivers
             mark ours; modprobe rig_display
             for n in 0 1; do cycle $n; cycle $n; done",
        )
        .check(|run| {
            assert_eq!(run.recorded("before"), "panel-simple\npanel-lvds");
            assert_eq!(run.recorded("after"), "panel-auo\npanel-auo");
            run.panel(0).after("ours").assert_kept(5);
            run.panel(1).after("ours").assert_kept(5);
        });
}

#[test]
fn the_alias_loads_our_driver_alone_when_the_c_drivers_are_blacklisted() {
    both_boards()
        .unloaded(&["panel_auo", "panel_simple", "panel_lvds"])
        .file(
            "/etc/modprobe.d/panel-auo.conf",
            "blacklist panel_simple\nblacklist panel_lvds\n",
        )
        .script(DRIVERS)
        .script(
            "for panel in panel0 panel1; do modprobe -b \"$(cat $DEVICES/$panel/modalias)\"; done
             record drivers drivers; record modules grep -o '^panel_[a-z]*' /proc/modules
             cycle 0; cycle 1",
        )
        .check(|run| {
            assert_eq!(run.recorded("drivers"), "panel-auo\npanel-auo");
            assert_eq!(run.recorded("modules"), "panel_auo");
            run.panel(0).assert_kept(4);
            run.panel(1).assert_kept(4);
        });
}

#[test]
fn each_versioned_compatible_loads_our_driver_and_no_c_driver_claims_it() {
    let panels = Model::ALL.map(|model| Panel::new(model).hostless());
    Scenario::virt()
        .panels(panels)
        .modules(&["panel_simple", "panel_lvds"])
        .unloaded(&["panel_auo"])
        .script(
            "for n in 0 1 2 3 4; do
                 driver_of panel$n
                 modprobe \"$(cat $DEVICES/panel$n/modalias)\"
                 driver_of panel$n
                 rmmod panel_auo
             done",
        )
        .check(|run| assert_eq!(run.output(), "none\npanel-auo\n".repeat(5)));
}
