// SPDX-License-Identifier: GPL-2.0-only

//! Plants faults in `board.dts`. These tests need `dtc`, but no kernel tree.

use super::{examine, load, report, tree::Tree};
use std::{
    fs,
    io::Write,
    path::Path,
    process::{Command, Stdio},
};

/// The board with `changes` after it, or `None` if there is no compiler.
fn compile(changes: &str) -> Option<Vec<u8>> {
    let mut dtc = Command::new("dtc");
    let dtc = dtc.args(["-qq", "-Idts", "-Odtb"]).stdin(Stdio::piped());
    let Ok(mut dtc) = dtc.stdout(Stdio::piped()).spawn() else {
        let _ = writeln!(std::io::stderr(), "SKIPPED a test of check: no dtc");
        return None;
    };
    let source = [include_str!("board.dts"), changes].concat();
    dtc.stdin.take()?.write_all(source.as_bytes()).unwrap();
    let output = dtc.wait_with_output().unwrap();
    assert!(output.status.success(), "dtc refuses: {changes}");
    Some(output.stdout)
}

fn summary(tree: &Tree) -> Vec<String> {
    let (_, findings) = examine(tree).unwrap();
    let lines = findings.iter().map(|finding| {
        let mark = if finding.is_fault { "" } else { "?" };
        format!("{}{mark} {}", finding.kind.name(), finding.path)
    });
    lines.collect()
}

/// Each finding is its kind, with `?` for a warning, and its path.
#[track_caller]
fn finds(changes: &str, expected: &[&str]) {
    if let Some(blob) = compile(changes) {
        let found = summary(&load::from_blob(&blob).unwrap());
        assert_eq!(found, expected, "after {changes}");
    }
}

fn volts(label: &str, min: u32, max: u32) -> String {
    format!("&{label} {{ regulator-min-microvolt = <{min}>; regulator-max-microvolt = <{max}>; }};")
}

fn timing(hertz: &str, back_porch: u32) -> String {
    format!(
        "&panel {{ panel-timing {{ clock-frequency = <{hertz}>;
         hactive = <1280>; hfront-porch = <8>; hsync-len = <10>; hback-porch = <{back_porch}>;
         vactive = <800>; vfront-porch = <3>; vsync-len = <1>; vback-porch = <4>; }}; }};"
    )
}

#[test]
fn a_sound_board_has_no_findings() {
    finds("", &[]);
    finds(&timing("60000000 71428000 90000000", 166), &[]);
}

#[test]
fn disabled_nodes() {
    let off = |label| format!(r#"&{label} {{ status = "disabled"; }};"#);
    finds(&off("pwm"), &["disabled /panel"]);
    finds(&off("main"), &["disabled /regulator-vdd"]);
    finds(&off("i2c"), &["disabled /i2c/bridge@2c"]);
    finds(&off("dsi"), &["disabled /dsi"]);
    finds(&off("panel"), &["disabled /panel"]);
    let spare = r#"/ { spare { compatible = "auo,b121ew09-v3"; status = "disabled"; }; };"#;
    finds(spare, &["disabled? /spare"]);
    let gpu = r#"/ { gpu { compatible = "brcm,bcm2711-vc5"; status = "disabled"; }; };"#;
    finds(gpu, &["disabled /gpu"]);
}

#[test]
fn dangling_references() {
    for property in [
        "pwms = <0x999 0 1000000 0>",
        "pwms = <&vled 0 1000000 0>",
        "pwms = <&pwm 0 1000000>",
        "ddc-i2c-bus = <0>",
        "led-enable-gpios",
        "led-enable-gpios = <&gpio 32 0>",
    ] {
        finds(&format!("&panel {{ {property}; }};"), &["dangling /panel"]);
    }
    let supply = "&bridge { vcc-supply = <&dsi>; };";
    finds(supply, &["dangling /i2c/bridge@2c"]);
}

#[test]
fn pins_with_another_user() {
    let backlight = "/ { backlight { pwms = <&pwm 0 50000 0>; }; };";
    finds(backlight, &["shared /panel"]);
    finds("&vdd { gpio = <&gpio 2 1>; };", &["shared /panel"]);
    finds("/ { fan { pwms = <&pwm 1 50000 0>; }; };", &[]);
}

#[test]
fn broken_links() {
    let cut = |label| format!("&{label} {{ /delete-property/ remote-endpoint; }};");
    finds(&cut("bridge_out"), &["one-way /panel/port/endpoint"]);
    finds(&cut("panel_in"), &["unconnected /panel/port/endpoint"]);
    let input = "one-way /i2c/bridge@2c/ports/port@0/endpoint";
    finds("&dsi_out { remote-endpoint = <&panel_in>; };", &[input]);
    let to_device = "&panel_in { remote-endpoint = <&bridge>; };";
    finds(to_device, &["dangling /panel/port/endpoint"]);

    let portless = "&bridge_out { /delete-property/ remote-endpoint; };
                    &panel { /delete-node/ port; };";
    finds(portless, &["unconnected /panel"]);
    let named = "/ { rgb { nvidia,panel = <&panel>; }; };";
    finds(&[portless, named].concat(), &[]);
}

#[test]
fn cycles() {
    finds("&main { vin-supply = <&vdd>; };", &["cycle /regulator-vdd"]);
    let own_pwm = "&bridge { #pwm-cells = <2>; }; &panel { pwms = <&bridge 0 1000000>; };";
    finds(own_pwm, &["cycle /panel"]);

    // This one driver registers its PWM apart from the bridge.
    let sn65dsi86 = r#"/ { osc: osc { #clock-cells = <0>; }; };
        &bridge { compatible = "ti,sn65dsi86"; clocks = <&osc>; };
        &dsi { compatible = "test,host"; };
        &panel { compatible = "auo,b116xtn02-3"; };"#;
    finds(&[own_pwm, sn65dsi86].concat(), &[]);
}

#[test]
fn voltages() {
    finds(&volts("main", 5_000_000, 5_000_000), &["voltage /panel"]);
    finds(&volts("vled", 5_000_000, 5_000_000), &["voltage /panel"]);
    finds(&volts("vdd", 1_800_000, 3_300_000), &["voltage? /panel"]);
    finds(&volts("vdd", 3_000_000, 3_600_000), &[]);
    let unknown = "&vdd { /delete-property/ vin-supply; };";
    finds(unknown, &["voltage? /panel"]);
}

#[test]
fn pwm_periods() {
    let period = |ns: u32| format!("&panel {{ pwms = <&pwm 0 {ns} 0>; }};");
    finds(&period(49_999), &["pwm /panel"]);
    finds(&period(50_000), &[]);
    finds(&period(5_000_000), &[]);
    finds(&period(5_000_001), &["pwm /panel"]);
    let external = "/ { light: backlight { pwms = <&pwm 0 100 0>; }; };
                    &panel { /delete-property/ pwms; backlight = <&light>; };";
    finds(external, &["pwm /backlight"]);
}

#[test]
fn timings() {
    finds(&timing("90000000", 166), &["timing /panel/panel-timing"]);
    finds(&timing("71428000", 21), &["timing /panel/panel-timing"]);
    finds(&timing("71428000", 256), &["timing? /i2c/bridge@2c"]);
    let empty = "&panel { panel-timing { }; };";
    finds(empty, &["timing /panel/panel-timing"]);
}

#[test]
fn clocks_that_the_host_cannot_make() {
    // Four lanes make 83.333 MHz, and next 100 MHz.
    finds(&timing("83333000", 166), &[]);
    finds(&timing("83334000", 166), &["clock /panel/panel-timing"]);

    let ldb = r#"/ { clk: clk { #clock-cells = <1>; }; };
        &i2c { assigned-clocks = <&clk 1>, <&clk 20>; assigned-clock-rates = <0 1039500000>; };
        &bridge { compatible = "fsl,imx8mp-ldb"; };"#;
    finds(ldb, &["clock /panel"]);
    finds(&[ldb, &timing("74250000", 166)].concat(), &[]);
    let retuned = "&bridge { assigned-clocks = <&clk 20>; assigned-clock-rates = <498400000>; };";
    finds(&[ldb, retuned].concat(), &[]);
}

#[test]
fn the_bridges_own_delay() {
    let model = r#"&panel { compatible = "auo,b101aw03-v1"; };"#;
    finds(model, &["timing? /panel"]);
    let delay = |micros| format!("{model} &panel {{ auo,video-delay-us = <{micros}>; }};");
    finds(&delay(30_000), &[]);
    finds(&delay(24_000), &["timing? /panel"]);
    finds(
        &(delay(24_000) + "&i2c { clock-frequency = <400000>; };"),
        &[],
    );
}

#[test]
fn the_wrong_kind_of_output() {
    let host = |name| format!(r#"&bridge {{ compatible = "{name}"; }};"#);
    finds(&host("parade,ps8640"), &["link /panel"]);
    finds(&host("vendor,soc-dsi"), &["link /panel"]);
    finds(&host("allwinner,sun7i-a20-tcon0"), &["link /panel"]);
    let edp = r#"&panel { compatible = "auo,b116xtn02-3"; };"#;
    finds(&(host("lvds-encoder") + edp), &["link /panel"]);
}

#[test]
fn compatibles_and_properties() {
    let generic = r#"&panel { compatible = "auo,b101ew05", "panel-lvds"; };"#;
    finds(generic, &["compatible /panel"]);
    let tcon = r#"&bridge { compatible = "allwinner,sun7i-a20-tcon0"; };"#;
    finds(&[generic, tcon].concat(), &["compatible? /panel"]);
    let misspelt = r#"&panel { compatible = "auo,b101ew05-v2"; };"#;
    finds(misspelt, &["no-panel /panel"]);

    for property in [
        "/delete-property/ power-supply",
        r#"data-mapping = "vesa-24""#,
        "hpd-gpios = <&gpio 9 0>",
        "backlight = <&gpio>",
    ] {
        finds(&format!("&panel {{ {property}; }};"), &["property /panel"]);
    }
}

#[test]
fn folders_read_as_the_blob_does() {
    let Some(blob) = compile(r#"&pwm { status = "disabled"; };"#) else {
        return;
    };
    let root = std::env::temp_dir().join(format!("auo-panel-tree-{}", std::process::id()));
    for node in load::from_blob(&blob).unwrap().nodes() {
        let folder = root.join(Path::new(&node.to_string()).strip_prefix("/").unwrap());
        fs::create_dir_all(&folder).unwrap();
        for name in node.property_names() {
            fs::write(folder.join(name), node.bytes(name)).unwrap();
        }
    }
    std::os::unix::fs::symlink(&root, root.join("loop")).unwrap();
    let tree = load::tree(&root);
    fs::remove_dir_all(&root).unwrap();
    assert_eq!(summary(&tree.unwrap()), ["disabled /panel"]);
}

#[test]
fn a_tree_that_is_too_deep_is_refused() {
    let nested = format!("/ {{ {} {} }};", "n { ".repeat(65), "}; ".repeat(65));
    if let Some(blob) = compile(&nested) {
        let cause = load::from_blob(&blob).err().unwrap();
        assert_eq!(cause, "nodes are nested more than 64 deep");
    }
}

#[test]
fn corrupt_blobs_give_an_error_or_a_printable_report() {
    let Some(sound) = compile(&timing("71428000", 166)) else {
        return;
    };
    let mut rng = fastrand::Rng::with_seed(0xd7b);
    let (mut refused, mut faulty) = (0, 0);
    for _ in 0..5000 {
        let mut blob = sound.clone();
        for _ in 0..rng.usize(1..4) {
            // The header, then anywhere. Small numbers make tokens, lengths and phandles.
            let reach = if rng.u8(..8) == 0 { 40 } else { blob.len() };
            let at = rng.usize(..reach - 4);
            let word = [rng.u32(..12), rng.u32(..), u32::MAX - rng.u32(..4)][rng.usize(..3)];
            match rng.bool() {
                true => blob[at] = rng.u8(..),
                false => blob[at & !3..][..4].copy_from_slice(&word.to_be_bytes()),
            }
        }
        if rng.u8(..16) == 0 {
            blob.truncate(rng.usize(..blob.len()));
        }

        let Ok(tree) = load::from_blob(&blob) else {
            refused += 1;
            continue;
        };
        let (panels, findings) = examine(&tree).unwrap();
        let report = report(&panels, &findings);
        faulty += usize::from(!report.ok);
        for finding in &findings {
            let mut text = finding.path.chars().chain(finding.message.chars());
            assert!(!text.any(char::is_control), "{finding:?}");
        }
    }
    assert!(refused > 500 && faulty > 200, "{refused} and {faulty}");
}
