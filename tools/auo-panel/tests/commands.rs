// SPDX-License-Identifier: GPL-2.0-only

//! `list`, `show`, `identify` and `fit`, and what all commands share, as a user runs them.

use serde_json::{json, Value};
use std::{
    fs,
    io::Write,
    path::Path,
    process::{Command, Stdio},
};

const MODELS: [&str; 5] = [
    "b101ew05-v1",
    "b101ew05-v4",
    "b101aw03-v1",
    "b121ew09-v3",
    "b116xtn02-3",
];

fn command(args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_auo-panel"));
    command.args(args.split(' ')).env_remove("CLICOLOR_FORCE");
    command
}

/// The exit status, and all that `command` printed.
fn pipe(mut command: Command, input: &[u8]) -> (i32, String) {
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    // It may refuse its input before the end.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text)
}

#[track_caller]
fn says(args: &str, input: &[u8], status: i32, words: &str) -> String {
    let (code, text) = pipe(command(args), input);
    assert!(code == status && text.contains(words), "{code}: {text}");
    assert!(!text.contains('\x1b'), "{text:?}");
    text
}

#[track_caller]
fn answer(args: &str, status: i32) -> Value {
    serde_json::from_str(&says(&format!("{args} --json"), b"", status, "")).unwrap()
}

fn checkout() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

fn hex(model: &str) -> String {
    fs::read_to_string(checkout().join(format!("tests/data/edid/{model}.hex"))).unwrap()
}

fn binary(model: &str) -> Vec<u8> {
    let byte = |digits| u8::from_str_radix(digits, 16).unwrap();
    hex(model).split_whitespace().map(byte).collect()
}

#[test]
fn list_has_every_model() {
    for model in MODELS {
        says("list", b"", 0, &format!("auo,{model}"));
    }
    assert_eq!(answer("list", 0).as_array().unwrap().len(), MODELS.len());
}

#[test]
fn show_has_the_datasheets_figures() {
    let shown = answer("show B116XTN02.3", 0);
    assert_eq!(shown["pwm_hz"], json!({ "min": 200, "max": 2000 }));
    assert_eq!(shown["modes"][1]["refresh_hz"], 48.02);
    assert_eq!(shown["sequence"][8]["min_us"], 510_000);
    says("show auo,b101aw03", b"", 0, "real units");
    says("show b101ew05-v2", b"", 2, "the supported panels are");

    for (model, count, [vdd, pwm, led_en, vled]) in [
        ("b101ew05-v1", 40, [2, 35, 36, 38]),
        ("b101ew05-v4", 40, [2, 35, 36, 38]),
        ("b101aw03-v1", 40, [2, 35, 36, 38]),
        ("b121ew09-v3", 30, [2, 28, 29, 25]),
        ("b116xtn02-3", 30, [12, 23, 22, 26]),
    ] {
        let shown = answer(&format!("show {model}"), 0);
        let pins = shown["pins"].as_array().unwrap();
        let first = |name| &pins.iter().find(|pin| pin["signal"] == name).unwrap()["pin"];
        assert_eq!(pins.len(), count);
        let found = ["VDD", "PWM", "LED_EN", "VLED"].map(first);
        assert_eq!(json!(found), json!([vdd, pwm, led_en, vled]), "{model}");
    }
}

#[test]
fn identify_reads_what_real_programs_print() {
    for model in MODELS {
        let clean = says("identify", &binary(model), 0, &format!("auo,{model}\n"));
        assert_eq!(says("identify -", hex(model).as_bytes(), 0, ""), clean);

        // An EEPROM of 256 bytes, half of it erased.
        let eeprom = [binary(model), vec![0xff; 128]].concat();
        assert_eq!(says("identify", &eeprom, 0, ""), clean);
        let dumpers = ["xxd", "xxd -p", "xxd -i", "xxd -g1 -c8 -u", "hexdump -C"];
        for dumper in dumpers.into_iter().chain(["hexdump", "od -Ax -tx1z"]) {
            let mut shell = Command::new("sh");
            shell.args(["-c", dumper]);
            match pipe(shell, &eeprom) {
                (127, _) => eprintln!("SKIPPED {dumper}: it is not installed"),
                (_, dump) => assert_eq!(says("identify", dump.as_bytes(), 0, ""), clean),
            }
        }
    }
}

#[test]
fn identify_reads_edid_decode_as_it_reads_the_binary() {
    let dumps = checkout().join("../shared/edid");
    let Ok(texts) = fs::read_dir(dumps.join("text")) else {
        return eprintln!("SKIPPED: ../shared/edid is absent");
    };
    let mut compared = 0;
    for path in texts.map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        if let Ok(binary) = fs::read(dumps.join(name.replace('_', "/") + ".bin")) {
            let text = pipe(command("identify"), &fs::read(&path).unwrap());
            assert_eq!(text, pipe(command("identify"), &binary), "{name}");
            compared += 1;
        }
    }
    assert!(compared > 0);
}

/// The B101EW05 V1's EDID with its version changed, and the checksum kept.
fn sibling() -> String {
    hex("b101ew05-v1").replace("56 31 20 0a 00 16", "56 33 20 0a 00 14")
}

#[test]
fn identify_names_another_panel_and_its_sibling() {
    let text = says("identify", sibling().as_bytes(), 1, "\"B101EW05 V3\"");
    assert!(text.contains("sibling  B101EW05 V1"), "{text}");

    let escape = hex("b101ew05-v1").replace("56 31 20 0a 00 16", "56 1b 20 0a 00 2c");
    says("identify", escape.as_bytes(), 1, r"B101EW05 V\x1b");
    says("identify --json", escape.as_bytes(), 1, r"B101EW05 V\\x1b");
}

#[test]
fn identify_finds_the_panel_among_other_outputs() {
    let (other, ours) = (sibling(), hex("b121ew09-v3"));
    let log = format!("HDMI:\n{other}LVDS:\n{ours}again:\n{ours}");
    let text = says("identify", log.as_bytes(), 0, "B101EW05 V3");
    assert!(text.starts_with("auo,b121ew09-v3\n"), "{text}");
    assert_eq!(text.matches("auo,b121ew09-v3").count(), 1);
}

#[test]
fn identify_takes_every_connector_at_once() {
    let edid = binary("b101aw03-v1");
    let text = says("identify /dev/null -", &edid, 0, "file     standard input");
    assert!(text.starts_with("auo,b101aw03-v1\n") && text.contains("skipped /dev/null"));
    says("identify /dev/null absent", b"", 2, "; absent: ");
}

#[test]
fn identify_says_why_something_is_no_edid() {
    let good = hex("b101aw03-v1");
    let cases: [(&[u8], &str); 8] = [
        (b"", "empty"),
        (b"Can't open display\n", "no hex dump"),
        (&[0xff; 256], "every byte is 0xff"),
        (&[0; 128], "every byte is 0x00"),
        (&binary("b101aw03-v1")[..100], "only 100 of"),
        (&good.as_bytes()[..96], "only 32 of"),
        (
            b"00: XX XX XX XX    XXXX\n10: XX XX XX XX    XXXX\n",
            "did not answer",
        ),
        (
            b"00000000  ff ff ff ff  |....|\n*\n00000100\n",
            "every byte is 0xff",
        ),
    ];
    for (input, cause) in cases {
        says("identify", input, 2, cause);
    }
    says(
        "identify",
        good.replace("d2", "d3").as_bytes(),
        2,
        "checksum",
    );
    says(
        "identify",
        good.replacen("ff", "fe", 1).as_bytes(),
        2,
        "header",
    );
}

#[test]
fn fit_takes_the_clocks_that_hosts_make() {
    for (args, khz, lanes) in [
        ("b101ew05-v1 --host rpi4-sn65dsi83", 83_333, json!(2)),
        (
            "b101ew05-v1 --host rpi4-sn65dsi83 --lanes 4",
            71_428,
            json!(4),
        ),
        ("b101aw03-v1 --host rpi4-sn65dsi83", 53_571, json!(3)),
        ("b116xtn02-3 --host rpi4-sn65dsi86", 71_428, json!(4)),
        ("b121ew09-v3 --host imx8mp", 74_250, json!(null)),
        ("b101ew05-v4 --host imx8mp-nxp", 74_250, json!(null)),
        ("b101aw03-v1 --host imx8mp-pll", 50_400, json!(null)),
        ("b121ew09-v3 --clock 65MHz", 65_000, json!(null)),
    ] {
        let fit = answer(&format!("fit {args}"), 0);
        assert_eq!(fit["timing"]["clock_khz"], khz, "{args}");
        assert_eq!(fit["dsi"]["lanes"], lanes, "{args}");
        let total = |axis: &str| fit["timing"][axis]["total"].as_f64().unwrap();
        let refresh = f64::from(khz) * 1e3 / total("h") / total("v");
        assert!((refresh - 60.0).abs() < 0.01, "{args}: {refresh}");
    }
    says("fit b101aw03-v1 --host imx8mp-pll", b"", 0, "<352800000>");
    says("fit b101aw03-v1 --clock 55", b"", 0, "real units");
    says("fit b121ew09-v3 --host rpi4-sn65dsi83", b"", 0, "59.05 Hz");
    says("fit b121ew09-v3 --host rpi4-sn65dsi83", b"", 0, "vc4_dsi.c");
}

#[test]
fn fit_says_why_there_is_none() {
    for (args, why) in [
        ("b101aw03-v1 --host imx8mp", "49500 kHz or 74250 kHz"),
        (
            "b101aw03-v1 --host rpi4-sn65dsi83 --lanes 2",
            "50000 kHz or 62500 kHz",
        ),
        ("b116xtn02-3 --host imx8mp", "takes eDP"),
        (
            "b116xtn02-3 --host rpi4-sn65dsi86 --lanes 2",
            "always 4 lanes",
        ),
        ("b101ew05-v1 --clock 85001kHz", "64000 kHz to 85000 kHz"),
    ] {
        says(&format!("fit {args}"), b"", 1, why);
        assert!(answer(&format!("fit {args}"), 1)["timing"].is_null());
    }
    says("fit b101ew05-v1", b"", 2, "--host");
    says("fit b101ew05-v1 --host imx8mp --lanes 2", b"", 2, "no DSI");
}

#[test]
fn unusable_files_are_refused_by_name() {
    says("identify /dev/zero", b"", 2, "limit of 16 MiB");
    says("check /dev/zero", b"", 2, "limit of 8 MiB");
    says("check -", b"/dts-v1/;\n/ { };", 2, "compile it first");
    says("check /dev", b"", 2, "not the root of a device tree");
    says("identify no\x1b[2Jfile", b"", 2, r"no\u{1b}[2Jfile");
    let error = &answer("check absent.dtb", 2)["error"];
    assert!(error.as_str().unwrap().starts_with("absent.dtb: "));
}

#[test]
fn output_that_cannot_be_written_is_no_crash() {
    let mut child = command("identify");
    let child = child.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = child.spawn().unwrap();
    drop(child.stdout.take());
    let edid = binary("b101aw03-v1");
    child.stdin.take().unwrap().write_all(&edid).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));

    let full = fs::File::create("/dev/full").unwrap();
    let output = command("list").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}

#[test]
fn the_manual_and_the_completions_cover_the_commands() {
    for name in [
        "list", "show", "identify", "fit", "check", "verify", "testcard",
    ] {
        says("man", b"", 0, &format!(".SH {}\n", name.to_uppercase()));
        for shell in ["bash", "zsh", "fish"] {
            says(&format!("completions {shell}"), b"", 0, name);
        }
    }
    says("completions bash", b"", 0, "b116xtn02-3");
}
