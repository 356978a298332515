// SPDX-License-Identifier: GPL-2.0-only

//! A picture in memory, and the little drawing that the card needs.

use font8x8::legacy::BASIC_LEGACY;
use std::io;

/// Red, green and blue, of which a panel shows the top six bits.
pub type Rgb = [u8; 3];

/// The width and height of a letter at scale 1.
pub const GLYPH: i32 = 8;

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Area {
    pub const fn new(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    /// `N` equal parts side by side, `gap` apart.
    pub fn columns<const N: usize>(self, gap: i32) -> [Self; N] {
        let pitch = (self.width + gap) / N as i32;
        std::array::from_fn(|n| {
            Self::new(self.x + pitch * n as i32, self.y, pitch - gap, self.height)
        })
    }

    /// `N` equal parts from top to bottom.
    pub fn rows<const N: usize>(self) -> [Self; N] {
        let pitch = self.height / N as i32;
        std::array::from_fn(|n| Self::new(self.x, self.y + pitch * n as i32, self.width, pitch))
    }

    /// The coordinates of every pixel.
    pub fn points(self) -> impl Iterator<Item = (i32, i32)> {
        let row = move |y| (self.x..self.x + self.width).map(move |x| (x, y));
        (self.y..self.y + self.height).flat_map(row)
    }
}

/// A picture. Drawing outside it does nothing.
#[derive(Clone)]
pub struct Canvas {
    width: u16,
    height: u16,
    pixels: Vec<Rgb>,
}

impl Canvas {
    /// A black picture.
    pub fn new(width: u16, height: u16) -> Self {
        Self {
            width,
            height,
            pixels: vec![[0; 3]; usize::from(width) * usize::from(height)],
        }
    }

    /// The whole picture.
    pub fn area(&self) -> Area {
        Area::new(0, 0, self.width.into(), self.height.into())
    }

    /// The rows of pixels, from the top.
    pub fn lines(&self) -> impl Iterator<Item = &[Rgb]> {
        self.pixels.chunks(self.width.max(1).into())
    }

    /// Gives each pixel of `area` the colour for its place within `area`.
    pub fn shade(&mut self, area: Area, colour: impl Fn(i32, i32) -> Rgb) {
        let Area { width, height, .. } = self.area();
        for (x, y) in area.points() {
            if (0..width).contains(&x) && (0..height).contains(&y) {
                self.pixels[y as usize * width as usize + x as usize] =
                    colour(x - area.x, y - area.y);
            }
        }
    }

    pub fn fill(&mut self, area: Area, colour: Rgb) {
        self.shade(area, |_, _| colour);
    }

    /// Writes ASCII `text` in the middle of `area`, at `scale` or as much less as it takes to fit.
    pub fn write(&mut self, area: Area, text: &str, scale: i32, colour: Rgb) {
        let length = GLYPH * text.len().max(1) as i32;
        let scale = scale.min(area.width / length).min(area.height / GLYPH);
        let left = area.x + (area.width - length * scale) / 2;
        let top = area.y + (area.height - GLYPH * scale) / 2;

        for (letter, start) in text.bytes().zip((0..).step_by(GLYPH as usize)) {
            let glyph = BASIC_LEGACY[usize::from(letter & 0x7f)];
            for (x, y) in Area::new(0, 0, GLYPH, GLYPH).points() {
                if (glyph[y as usize] >> x) & 1 == 1 {
                    let dot = Area::new(left + (start + x) * scale, top + y * scale, scale, scale);
                    self.fill(dot, colour);
                }
            }
        }
    }

    pub fn write_png(&self, out: impl io::Write) -> Result<(), png::EncodingError> {
        let mut encoder = png::Encoder::new(out, self.width.into(), self.height.into());
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()
    }
}
