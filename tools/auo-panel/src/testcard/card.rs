// SPDX-License-Identifier: GPL-2.0-only

//! The test card.
//!
//! Each of three faults has a part of the card that answers to it and to neither of the others:
//!
//! | fault | part | why |
//! |---|---|---|
//! | wrong bit mapping | the grey tile | it is lit by the top two bits alone, which vesa-24 puts on a fourth pair |
//! | dead pair | that pair's tile | it is lit by that pair's bits alone |
//! | shifted edge | the frame | it is the outermost pixel |

use super::canvas::{Area, Canvas, Rgb, GLYPH};

const BLACK: Rgb = [0; 3];
const WHITE: Rgb = [0xff; 3];
/// Bright enough to read in either mapping.
const CAPTION: Rgb = [0xb0; 3];

/// The colours that only one LVDS pair carries. Green's lowest bit travels on pair 0 and blue's
/// lowest two on pair 1, so they are left out.
const PAIR_COLOURS: [Rgb; 3] = [[0xfc, 0, 0], [0, 0xf8, 0], [0, 0, 0xf0]];
/// Black to a panel that gets the low six bits in place of the top six.
const TOP_BITS: Rgb = [0xc0; 3];

/// The teeth of each ruler. Tooth `n` reaches `n` pixels into the picture.
const TEETH: i32 = 16;
const TOOTH_WIDTH: i32 = 6;
const TOOTH_PITCH: i32 = 12;
/// The room for the frame and its rulers.
const MARGIN: i32 = 40;
const GAP: i32 = 16;

/// Where the parts of the card are.
struct Layout {
    title: Area,
    ramps: Area,
    tiles: Area,
    mapping: Area,
    lines: Area,
    footer: Area,
}

impl Layout {
    fn new(whole: Area) -> Self {
        // From `top` to `bottom`, in hundredths of the height inside the margin.
        let band = |top: i32, bottom: i32| {
            let y = |share| MARGIN + (whole.height - 2 * MARGIN) * share / 100;
            Area::new(MARGIN, y(top), whole.width - 2 * MARGIN, y(bottom) - y(top))
        };
        let [mapping, lines] = band(70, 91).columns(GAP);
        Self {
            title: band(0, 7),
            ramps: band(15, 39),
            tiles: band(47, 62),
            mapping,
            lines,
            footer: band(95, 100),
        }
    }
}

/// Draws the card. Only an LVDS link has a pair to name on each tile.
pub fn draw(width: u16, height: u16, lvds: bool) -> Canvas {
    let mut card = Canvas::new(width, height);
    let layout = Layout::new(card.area());

    card.write(layout.title, &format!("{width} x {height}"), 4, WHITE);

    caption(
        &mut card,
        layout.ramps,
        "Each ramp rises once, in even steps",
    );
    let channels = [[1, 1, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
    for (ramp, channels) in layout.ramps.rows::<4>().into_iter().zip(channels) {
        card.shade(ramp, |x, _| {
            channels.map(|on| (on * x * 256 / ramp.width) as u8)
        });
    }

    let (words, names) = match lvds {
        true => (
            "A missing name is a dead pair",
            ["PAIR 0", "PAIR 1", "PAIR 2"],
        ),
        false => (
            "Red, green and blue, in that order",
            ["RED", "GREEN", "BLUE"],
        ),
    };
    caption(&mut card, layout.tiles, words);
    let tiles = layout.tiles.columns::<3>(GAP);
    for ((tile, colour), name) in tiles.into_iter().zip(PAIR_COLOURS).zip(names) {
        card.fill(tile, colour);
        card.write(tile, name, 4, BLACK);
    }

    caption(&mut card, layout.mapping, "Missing if the mapping is bad");
    card.fill(layout.mapping, TOP_BITS);
    card.write(layout.mapping, "MAPPING OK", 4, BLACK);

    caption(&mut card, layout.lines, "Fine lines, sharp and still");
    let patterns = [(1, 0), (1, 1), (0, 1)];
    for (patch, (across, down)) in layout.lines.columns::<3>(GAP).into_iter().zip(patterns) {
        card.shade(patch, |x, y| {
            [WHITE, BLACK][(x * across + y * down) as usize % 2]
        });
    }

    let words = format!("A frame and {TEETH} teeth on all four sides");
    card.write(layout.footer, &words, 2, CAPTION);
    frame(&mut card);
    card
}

/// Says what `part` should look like, just above it.
fn caption(card: &mut Canvas, part: Area, words: &str) {
    let above = Area::new(part.x, part.y - 3 * GLYPH, part.width, 2 * GLYPH);
    card.write(above, words, 2, CAPTION);
}

/// Lights the outermost pixels, but for a ruler in the middle of each side that loses one tooth
/// for each pixel that the side loses.
fn frame(card: &mut Canvas) {
    let Area { width, height, .. } = card.area();
    for (upright, far) in [(false, false), (false, true), (true, false), (true, true)] {
        let (length, across) = if upright {
            (height, width)
        } else {
            (width, height)
        };
        // A strip of this side: where along it, how long, and how deep into the picture.
        let strip = |at, long, deep| {
            let inward = if far { across - deep } else { 0 };
            match upright {
                true => Area::new(inward, at, deep, long),
                false => Area::new(at, inward, long, deep),
            }
        };
        let ruler = (TEETH + 1) * TOOTH_PITCH + TOOTH_WIDTH;
        let start = (length - ruler) / 2;
        card.fill(strip(0, length, 1), WHITE);
        card.fill(strip(start, ruler, 1), BLACK);
        for tooth in 1..=TEETH {
            card.fill(
                strip(start + tooth * TOOTH_PITCH, TOOTH_WIDTH, tooth),
                WHITE,
            );
        }
    }
}

#[cfg(test)]
mod tests;
