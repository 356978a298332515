// SPDX-License-Identifier: GPL-2.0-only

//! `auo-panel testcard`, as far as it goes without a display controller.

use std::{
    fs,
    io::Cursor,
    process::{Command, Output},
};

fn testcard(args: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_auo-panel"));
    command.arg("testcard").args(args).output().unwrap()
}

#[test]
fn the_png_has_the_panels_size_and_is_lit_to_its_corners() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/card.png");
    for (model, size) in [("b101aw03-v1", (1024, 600)), ("b116xtn02-3", (1366, 768))] {
        assert!(testcard(&[model, "--png", path]).status.success());
        let decoder = png::Decoder::new(Cursor::new(fs::read(path).unwrap()));
        let mut reader = decoder.read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        assert_eq!((frame.width, frame.height), size);
        assert_eq!(
            [pixels.first_chunk(), pixels.last_chunk()],
            [Some(&[0xff; 3]); 2]
        );
    }
}

#[test]
fn a_file_that_is_no_display_controller_is_refused() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/not-a-card");
    fs::write(path, "").unwrap();
    let output = testcard(&["--device", path]);
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("not-a-card: not a KMS device"));
}
