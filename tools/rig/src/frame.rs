// SPDX-License-Identifier: GPL-2.0-only

//! A picture that was scanned out.

/// A picture that was scanned out.
#[derive(Clone, PartialEq, Eq)]
pub struct Frame {
    /// In pixels.
    pub width: usize,
    /// In lines.
    pub height: usize,
    /// Red, green and blue of each pixel, line by line.
    pub rgb: Vec<u8>,
}

impl Frame {
    /// Reads a PPM file as QEMU writes it.
    pub(crate) fn from_ppm(file: &[u8]) -> Option<Self> {
        let mut parts = file.splitn(4, |&byte| byte == b'\n');
        let size = String::from_utf8_lossy(parts.nth(1)?);
        let (width, height) = size.split_once(' ')?;
        let frame = Self {
            width: width.parse().ok()?,
            height: height.parse().ok()?,
            rgb: parts.nth(1)?.to_vec(),
        };
        (frame.rgb.len() == 3 * frame.width * frame.height).then_some(frame)
    }

    /// The colour of one pixel.
    pub fn pixel(&self, x: usize, y: usize) -> [u8; 3] {
        let start = 3 * (y * self.width + x);
        [0, 1, 2].map(|channel| self.rgb[start + channel])
    }
}
