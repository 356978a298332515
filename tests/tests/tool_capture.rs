// SPDX-License-Identifier: GPL-2.0-only

//! `auo-panel testcard` through KMS, and `auo-panel verify` on the power cycles that it causes.

mod tool;

use auo_rig::{Model, Panel, Scenario};
use std::{
    fs::{self, File},
    io::BufReader,
};

#[test]
fn the_card_is_scanned_out_as_drawn_and_its_power_cycles_verify() {
    let model = Model::B121ew09V3;
    Scenario::virt()
        .needs("ARM64")
        .tool()
        .panel(Panel::new(model))
        .screen()
        .script(
            "await find_connector 0
             record connector refused auo-panel testcard --connector HDMI-A-1 2>&1
             record size refused auo-panel testcard b101aw03-v1 2>&1

             hold 0 auo-panel testcard
             nap 0.3
             screendump card
             record busy refused auo-panel testcard --seconds 0 2>&1
             off 0

             auo-panel testcard </dev/null 2>/tmp/said &
             await test -s /tmp/said
             nap 0.3
             kill $!
             refused wait $!",
        )
        .check(|run| {
            for (name, cause) in [
                ("connector", "no usable HDMI-A-1 connector among [LVDS-1]"),
                ("size", "its mode is 1280x800, which is not"),
                ("busy", "another program owns the display"),
            ] {
                assert!(run.recorded(name).contains(cause), "{}", run.output());
            }

            let path = |name| run.dir().join(name).display().to_string();
            let (png, vcd) = (path("drawn.png"), path("pins.vcd"));
            assert_eq!(tool::run(&["testcard", model.id(), "--png", &png]).0, 0);
            let decoder = png::Decoder::new(BufReader::new(File::open(png).unwrap()));
            let scanned = run.frame("card").rgb;
            let mut drawn = vec![0; scanned.len()];
            decoder.read_info().unwrap().next_frame(&mut drawn).unwrap();
            assert!(scanned == drawn, "the frame differs from the PNG");

            let (pins, mut dump) = (run.panel(0), Vec::new());
            pins.assert_nine_kept();
            auo_capture::write_vcd(&mut dump, &pins.setup(), pins.edges()).unwrap();
            fs::write(&vcd, dump).unwrap();
            let (status, text) = tool::run(&["verify", model.id(), &vcd]);
            assert!(
                status == 0 && text.ends_with("9 of 9 intervals kept\n"),
                "{text}"
            );
        });
}
