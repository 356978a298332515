// SPDX-License-Identifier: GPL-2.0-only

//! Sends the card through a model of the LVDS link, with and without a fault, and reads what
//! arrives the way the manual tells a person to.

use super::*;
use auo_facts::table::MODELS;

#[derive(Clone, Copy, Debug)]
enum Fault {
    None,
    /// The host sends vesa-24, whose first three pairs hold the low six bits of each colour.
    Vesa,
    /// Every colour bit of a pair arrives at this level.
    Dead(usize, bool),
    /// The picture lands so far right and down, and what it uncovers is black.
    Shift(i32, i32),
    /// The picture lands so far right, and what leaves on the right comes back on the left.
    Wrap(i32),
}

/// The six-bit colours on the glass.
struct Glass<'a> {
    area: Area,
    lines: Vec<&'a [Rgb]>,
    fault: Fault,
}

impl<'a> Glass<'a> {
    fn new(card: &'a Canvas, fault: Fault) -> Self {
        let (area, lines) = (card.area(), card.lines().collect());
        Self { area, lines, fault }
    }

    fn at(&self, (x, y): (i32, i32)) -> Rgb {
        let (x, y) = match self.fault {
            Fault::Shift(right, down) => (x - right, y - down),
            Fault::Wrap(right) => ((x - right).rem_euclid(self.area.width), y),
            _ => (x, y),
        };
        let sent = self
            .lines
            .get(y as usize)
            .and_then(|line| line.get(x as usize));
        let [r, g, b] = sent.unwrap_or(&BLACK).map(|colour| match self.fault {
            Fault::Vesa => u32::from(colour & 0x3f),
            _ => u32::from(colour >> 2),
        });
        // The pairs take seven bits each of blue, green and red in a row, lowest first.
        let mut word = (b << 12) | (g << 6) | r;
        match self.fault {
            Fault::Dead(pair, true) => word |= 0x7f << (7 * pair),
            Fault::Dead(pair, false) => word &= !(0x7f << (7 * pair)),
            _ => {}
        }
        [0, 6, 12].map(|shift| (word >> shift) as u8 & 0x3f)
    }

    /// The greatest difference in any one colour among `points`.
    fn contrast(&self, points: impl Iterator<Item = (i32, i32)>) -> u8 {
        let colours: Vec<_> = points.map(|point| self.at(point)).collect();
        let spread = |channel: usize| {
            let levels = colours.iter().map(|colour| colour[channel]);
            levels.clone().max().unwrap() - levels.min().unwrap()
        };
        spread(0).max(spread(1)).max(spread(2))
    }

    /// The contrast along the middle of `part`, where its lettering is.
    fn lettering(&self, part: Area) -> u8 {
        let middle = Area::new(
            part.x + GAP,
            part.y + part.height / 2,
            part.width - 2 * GAP,
            1,
        );
        self.contrast(middle.points())
    }

    fn read(&self) -> Reading {
        let layout = Layout::new(self.area);
        let (right, bottom) = (self.area.width - 1, self.area.height - 1);
        let line = |outer, inner| self.contrast([outer, inner].into_iter()) >= PLAIN;
        Reading {
            mapping_ok: self.lettering(layout.mapping) >= PLAIN,
            names: (layout.tiles.columns(GAP)).map(|tile| self.lettering(tile) >= PLAIN),
            frame: [
                line((0, 100), (20, 100)),
                line((right, 100), (right - 20, 100)),
                line((100, 0), (100, 20)),
                line((100, bottom), (100, bottom - 20)),
            ],
        }
    }
}

/// A contrast that nobody can miss: half of full scale.
const PLAIN: u8 = 32;

#[derive(Debug, PartialEq)]
struct Reading {
    mapping_ok: bool,
    /// Whether each pair's name can be read.
    names: [bool; 3],
    /// Whether the left, right, top and bottom edges are lit.
    frame: [bool; 4],
}

const SOUND: Reading = Reading {
    mapping_ok: true,
    names: [true; 3],
    frame: [true; 4],
};

/// The card at each size that a model has.
fn cards() -> Vec<Canvas> {
    let size = |model: &auo_facts::model::Model| (model.ranges.width, model.ranges.height);
    let sizes: std::collections::BTreeSet<_> = MODELS.iter().map(size).collect();
    let draw = |(width, height)| draw(width as u16, height as u16, true);
    sizes.into_iter().map(draw).collect()
}

#[test]
fn a_sound_link_shows_no_sign() {
    for card in cards() {
        assert_eq!(Glass::new(&card, Fault::None).read(), SOUND);
    }
}

#[test]
fn a_wrong_mapping_hides_its_own_tile_and_nothing_else() {
    for card in cards() {
        let expected = Reading {
            mapping_ok: false,
            ..SOUND
        };
        assert_eq!(Glass::new(&card, Fault::Vesa).read(), expected);
    }
}

#[test]
fn a_dead_pair_hides_its_own_name_and_nothing_else() {
    for card in cards() {
        for (pair, level) in (0..3).flat_map(|pair| [(pair, false), (pair, true)]) {
            let mut expected = SOUND;
            expected.names[pair] = false;
            let fault = Fault::Dead(pair, level);
            assert_eq!(Glass::new(&card, fault).read(), expected, "{fault:?}");
        }
    }
}

#[test]
fn a_shift_breaks_the_frame_and_nothing_else() {
    let faults = [
        Fault::Shift(1, 0),
        Fault::Shift(-1, 0),
        Fault::Shift(0, 1),
        Fault::Shift(0, -1),
        Fault::Wrap(1),
    ];
    for card in cards() {
        for fault in faults {
            let reading = Glass::new(&card, fault).read();
            assert_ne!(reading.frame, SOUND.frame, "{fault:?}");
            let rest = Reading {
                frame: SOUND.frame,
                ..reading
            };
            assert_eq!(rest, SOUND, "{fault:?}");
        }
    }
}

#[test]
fn missing_teeth_count_the_lost_pixels() {
    let card = draw(1024, 600, true);
    for lost in [0, 1, 7, TEETH] {
        let glass = Glass::new(&card, Fault::Shift(-lost, 0));
        let lit = |y| glass.at((0, y)) != BLACK;
        let ruler = 300 - 100..300 + 100;
        let teeth = ruler.filter(|&y| lit(y) && !lit(y - 1)).count();
        assert_eq!(teeth as i32, TEETH - lost);
    }
}

#[test]
fn a_ramp_has_every_level_once_unless_the_mapping_is_wrong() {
    let card = draw(1024, 600, true);
    let grey = Area {
        height: 1,
        ..Layout::new(card.area()).ramps
    };
    for (fault, rises) in [(Fault::None, 1), (Fault::Vesa, 4)] {
        let glass = Glass::new(&card, fault);
        let mut levels: Vec<_> = grey.points().map(|point| glass.at(point)[0]).collect();
        levels.dedup();
        assert_eq!(levels, (0..64).collect::<Vec<u8>>().repeat(rises));
    }
}

#[test]
fn a_mode_too_small_for_the_card_is_clipped() {
    for (width, height) in [(1, 1), (79, 300), (81, 81), (320, 40)] {
        let card = draw(width, height, false);
        assert_eq!(card.lines().count(), usize::from(height));
    }
}
