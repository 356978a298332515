// SPDX-License-Identifier: GPL-2.0-only

//! The sample overlays, applied to the kernel's own boards and held against its schemas and ours.

use crate::shell::{kernel, Shell};

/// `vc4_dsi.c` finds its bridge through a `port`, which its schema omits. No tree that uses the
/// Raspberry Pi's DSI output can avoid this.
const GAP_IN_THE_KERNELS_SCHEMA: &str =
    "dsi@7e700000 (brcm,bcm2711-dsi1): Unevaluated properties are not allowed ('port' was unexpected)";

/// What `report` says about the file `name`.
fn findings<'a>(report: &'a str, name: &str) -> Vec<&'a str> {
    let prefix = format!("{name}: ");
    let lines = report.lines();
    lines.filter_map(|l| l.strip_prefix(&prefix)).collect()
}

#[test]
fn dt_validate_reports_nothing_that_the_base_tree_did_not_but_finds_a_planted_fault() {
    let shell = Shell::new("samples-validate");
    let Some(names) = shell.prepare(
        r#"dir=$("$ENV/build-samples"); cp "$dir"/*.dtb .
        basename -s .dtso "$ROOT"/samples/overlays/*.dtso"#,
    ) else {
        return;
    };
    // One fault for our schema, and one for the kernel's.
    shell.ok("cp cm4-io-sn65dsi83.dtb planted.dtb
        fdtput -ts planted.dtb /panel data-mapping vesa-24
        fdtput planted.dtb /i2c-mux0/i2c@1/bridge@2c no-such-property 1");
    // A tree takes seconds, so ask about a base only if there is something to explain. The answers
    // to the first round are cached.
    let report = shell.ok(r#"mkdir bases; mv *.base.dtb bases
        for name in $("$ENV/validate-dtbs" *.dtb | sed -n 's/\.dtb: .*//p' | sort -u); do
            [ "$name" = planted ] || mv "bases/$name.base.dtb" .
        done
        "$ENV/validate-dtbs" *.dtb"#);

    let new_in = |name: &str, base: &str| {
        let old = findings(&report, &format!("{base}.base.dtb"));
        let mut new = findings(&report, &format!("{name}.dtb"));
        new.retain(|line| !old.contains(line) && *line != GAP_IN_THE_KERNELS_SCHEMA);
        new
    };
    for name in names.lines() {
        shell.ok(&format!("dtc -q -O dts {name}.dtb | grep -F '\"auo,b1'"));
        assert_eq!(new_in(name, name), [""; 0], "{name}");
    }
    let planted = new_in("planted", "cm4-io-sn65dsi83").join("\n");
    let found = planted.contains("'vesa-24' is not one of") && planted.contains("no-such-property");
    assert!(found, "{report}");
}

#[test]
fn each_overlay_applies_to_the_oldest_kernels_boards_with_each_model() {
    let shell = Shell::new("samples-lts");
    let build = format!(r#""$ENV/build-samples" {}"#, kernel("arm-lts"));
    let Some(dir) = shell.prepare(&build) else {
        return;
    };
    for model in ["b101aw03-v1", "b101ew05-v4", "b121ew09-v3"] {
        let found = shell.ok(&format!(
            "for base in '{dir}'/models/{model}/*.base.dtb; do
                fdtget \"${{base%.base.dtb}}.dtb\" /panel compatible | cut -d' ' -f1
            done | sort -u"
        ));
        assert_eq!(found, format!("auo,{model}"));
    }
}

#[test]
fn a_model_that_an_overlay_cannot_drive_is_refused() {
    let shell = Shell::new("samples-refused");
    let Some(tree) = shell.prepare("source_of arm64-debug") else {
        return;
    };
    for (overlay, model, words) in [
        ("imx8mp-evk-lvds", "b116xtn02-3", "this overlay takes"),
        ("rk3399-nanopc-t4-edp", "b101aw03-v1", "one model only"),
    ] {
        let error = shell.fails(&format!(
            r#""$ROOT/tools/build-overlay" '{tree}' "$ROOT/samples/overlays/{overlay}.dtso" . {model}"#
        ));
        assert!(error.contains(words), "{error}");
    }
    assert_eq!(shell.ok("ls"), "");
}
