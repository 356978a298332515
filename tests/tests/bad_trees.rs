// SPDX-License-Identifier: GPL-2.0-only

//! Device trees that have to wait, be corrected or be refused.

use auo_rig::{Model, Panel, Pin, Run, Scenario};
use auo_tests::{panel_timing, DOWN, UP};

/// Panics if panel `n` saw so much as a PWM setting.
#[track_caller]
fn assert_untouched(run: &Run, n: usize) {
    let trace = run.panel(n);
    assert_eq!(trace.story(), "", "panel{n}");
    assert_eq!(trace.pwm, [], "panel{n}");
}

/// A panel that shows a probe's every move: each of its pins is one that the driver would lower.
fn half_on(model: Model) -> Panel {
    let panel = Panel::new(model).hostless().with(Pin::Enable);
    panel.left_high(&[Pin::Enable, Pin::Vled, Pin::Pwm, Pin::LedEn])
}

#[test]
fn a_missing_supplier_defers_the_probe_and_is_named() {
    let missing = [
        ("power-supply", "<&no_supply>"),
        ("vled-supply", "<&no_supply>"),
        ("pwms", "<&no_pins 0 2000000 0>"),
        ("led-enable-gpios", "<&no_pins 0 0>"),
        ("enable-gpios", "<&no_pins 1 0>"),
        ("dcr-enable-gpios", "<&no_pins 2 0>"),
        ("ddc-i2c-bus", "<&no_bus>"),
        ("backlight", "<&no_backlight>"),
    ];
    let panels = missing.map(|(property, value)| {
        let panel = half_on(Model::B101ew05V1).property(&format!("{property} = {value};"));
        match property {
            "backlight" => panel.property("/delete-property/ pwms;"),
            _ => panel,
        }
    });
    // fw_devlink keeps a device from its driver while an enabled supplier has yet to bind.
    Scenario::virt()
        .dts(
            r#"/ {
                no_supply: supply { compatible = "regulator-fixed"; status = "disabled"; };
                no_bus: i2c { status = "disabled"; };
                no_backlight: backlight { status = "disabled"; };
                no_pins: other-pins {
                    gpio-controller; #gpio-cells = <2>; #pwm-cells = <3>; status = "disabled";
                };
            };"#,
        )
        .panels(panels)
        .script("nap 1; record deferred cat $DEBUG/devices_deferred")
        .check(|run| {
            let deferred = run.recorded("deferred");
            for (n, (property, _)) in missing.into_iter().enumerate() {
                let reason = format!("panel{n}\tpanel-auo: {property}: ");
                assert!(deferred.contains(&reason), "{reason} in\n{deferred}");
                assert_untouched(run, n);
            }
        });
}

#[test]
fn a_deferred_panel_binds_when_its_supplier_comes() {
    Scenario::virt()
        .panel(Panel::new(Model::B101aw03V1).fallible_supplies())
        .unloaded(&["rig_supply"])
        .cmdline("fw_devlink=permissive")
        .script(
            "nap 2; record deferred cat $DEBUG/devices_deferred
             mark supplied; modprobe rig_supply; cycle 0",
        )
        .check(|run| {
            assert!(run.recorded("deferred").contains("power-supply"));
            let trace = run.panel(0);
            assert_eq!(trace.after("supplied").story(), [UP, DOWN].join(" "));
            assert!(trace.rise(Pin::Vdd) >= run.mark("supplied") + auo_rig::ms(1010));
        });
}

#[test]
fn what_cannot_work_fails_the_probe_by_name_and_moves_no_pin() {
    use Model::{B101aw03V1, B101ew05V1, B101ew05V4};
    let dcr = "dcr-enable-gpios = <&pins LINE(4, DCR_EN) 0>;";
    let cases = [
        (
            B101aw03V1,
            "data-mapping = \"vesa-24\";",
            "data-mapping: vesa-24",
        ),
        (
            B101aw03V1,
            "backlight = <&other>;",
            "pwms: cannot go with backlight",
        ),
        (B101aw03V1, "rotation = <45>;", "rotation: 45"),
        (
            B101aw03V1,
            "/delete-property/ power-supply;",
            "power-supply: is required",
        ),
        (B101ew05V4, dcr, "dcr-enable-gpios: does not apply"),
        (
            B101ew05V1,
            "hpd-gpios = <&pins LINE(5, HPD) 0>;",
            "hpd-gpios: does not apply",
        ),
        (B101ew05V1, "data-mirror;", "data-mirror: does not apply"),
        (
            B101ew05V1,
            "rotation = <0 90>;",
            "rotation: must be one cell",
        ),
        (
            B101ew05V1,
            "pwms = <&pwm 99 2000000 0>;",
            "pwms: cannot get",
        ),
    ];
    let mut scenario = Scenario::virt()
        .dts("/ { other: backlight { status = \"disabled\"; }; };")
        .allow("probe with driver panel-auo failed with error -22");
    for (model, property, message) in cases {
        scenario = scenario
            .panel(half_on(model).property(property))
            .expect(message);
    }
    scenario
        .leak_check()
        .script("nap 1; record bound find $DRIVERS/panel-auo /sys/class/backlight -name 'panel?'")
        .check(|run| {
            assert_eq!(run.recorded("bound"), "");
            for (n, (.., message)) in cases.into_iter().enumerate() {
                let error = run.log().complaint(message);
                assert!(error.starts_with(&format!("panel-auo panel{n}: ")));
                assert_untouched(run, n);
            }
        });
}

#[test]
fn a_pwm_period_out_of_range_becomes_the_nearest_allowed() {
    // The model, the period asked for, and the shortest and longest that the model takes.
    let cases = [
        (Model::B101ew05V1, 5_000_001, 50_000, 5_000_000),
        (Model::B101ew05V4, 49_999, 50_000, 5_000_000),
        (Model::B101aw03V1, 20_000_000, 50_000, 10_000_000),
        (Model::B121ew09V3, 1_000, 50_000, 10_000_000),
        (Model::B101ew05V1, 5_000_000, 50_000, 5_000_000),
        (Model::B101aw03V1, 50_000, 50_000, 10_000_000),
    ];
    Scenario::virt()
        .panels(cases.map(|(model, period, ..)| Panel::new(model).pwm_period(period)))
        .allow(": pwms: period ")
        .script("for n in 0 1 2 3 4 5; do cycle $n; done")
        .check(|run| {
            for (n, (_, asked, least, most)) in cases.into_iter().enumerate() {
                let used = asked.clamp(least, most);
                let trace = run.panel(n);
                trace.assert_kept(8);
                assert!(trace.pwm.iter().all(|pwm| pwm.period == u64::from(used)));

                let name = format!("panel-auo panel{n}: ");
                if used == asked {
                    assert_eq!(run.log().count(&name), 0);
                    continue;
                }
                let warning = run.log().complaint(&name);
                for figure in [asked, least, most] {
                    assert!(warning.contains(&format!(" {figure} ")), "{warning}");
                }
            }
        });
}

#[test]
fn a_bad_timing_becomes_the_datasheet_mode() {
    let (h, v) = ([1280, 8, 10, 166], [800, 3, 1, 4]);
    let cases = [
        (panel_timing(85_001, h, v), ["85001", "64000", "85000"]),
        (panel_timing(63_999, h, v), ["63999", "64000", "85000"]),
        (
            panel_timing(70_000, [1280, 8, 10, 21], v),
            ["1319", "1320", "2047"],
        ),
        (
            panel_timing(70_000, h, [800, 3, 1, 220]),
            ["1024", "808", "1023"],
        ),
        (
            panel_timing(70_000, [1366, 8, 10, 80], v),
            ["size", "1366x800", "1280x800"],
        ),
        (
            "panel-timing { hactive = <1280>; };".into(),
            ["clock-frequency", "is", "missing"],
        ),
    ];
    let panel = |(timing, _): &(String, _)| Panel::new(Model::B101ew05V1).property(timing);
    Scenario::virt()
        .panels(cases.iter().map(panel))
        .allow(": panel-timing: ")
        .script("for n in 0 1 2 3 4 5; do on $n; record $n link $n; off $n; done")
        .check(|run| {
            for (n, (_, words)) in cases.iter().enumerate() {
                let link = run.recorded(&n.to_string());
                assert!(link.starts_with("clock=71200 h=1280/8/10/166 v=800/3/1/4 "));
                let warning = run.log().complaint(&format!("panel{n}: "));
                assert!(words.iter().all(|word| warning.contains(word)), "{warning}");
            }
        });
}
