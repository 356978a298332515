// SPDX-License-Identifier: GPL-2.0-only

//! Which panel an EDID came from.
//!
//! An ID does not settle it: Lenovo gives one ID to the panels of six makers, and AUO gives one to
//! both B116XTN02.3 and B116XAN02.3. So a unit is known by the best evidence that it offers:
//!
//! 1. its full name, under any ID;
//! 2. its name as Dell shortens it, which drops the version, together with AUO's ID;
//! 3. if it has no name, AUO's ID together with the datasheet's clock and totals.

use super::{
    edid::{Edid, Id, Text},
    model::Model,
    table::MODELS,
    timing::Timing,
};
use core::fmt;

/// Dell's strings have a part number of five characters and a revision byte before the name.
const DELL_PREFIX: usize = 6;

/// The digit of an AUO product code that holds the version: B101EW05 V4 is 0x54d4.
const VERSION_DIGIT: u16 = 0x0f00;

/// How a unit is related to a model.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kinship {
    Same,
    Sibling,
    Stranger,
}

/// What one physical panel says of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    /// Its maker and product code.
    pub id: Id,
    /// The string that names it.
    pub name: Option<Text>,
    /// Its first sane timing.
    pub timing: Option<Timing>,
}

impl Unit {
    /// The unit that `edid` describes.
    pub fn of(edid: &Edid<'_>) -> Self {
        // The name has more digits than the strings beside it, such as "AUO" or "LG Display".
        let (mut name, mut most) = (None, 0);
        for text in edid.strings() {
            let digits = text.as_bytes().iter().filter(|b| b.is_ascii_digit());
            let digits = digits.count();
            if digits > most {
                (name, most) = (Some(text), digits);
            }
        }
        Self {
            id: edid.id(),
            name,
            timing: edid.timings().next(),
        }
    }

    /// The supported model that this unit is.
    pub fn model(&self) -> Option<&'static Model> {
        self.first(Kinship::Same)
    }

    /// For a unit that is not supported, a supported version of its family.
    pub fn sibling(&self) -> Option<&'static Model> {
        match self.model() {
            Some(_) => None,
            None => self.first(Kinship::Sibling),
        }
    }

    /// Whether this unit is `model` or another version of it.
    pub fn is_of_family(&self, model: &Model) -> bool {
        self.kinship(model) != Kinship::Stranger
    }

    fn first(&self, kinship: Kinship) -> Option<&'static Model> {
        MODELS.iter().find(|model| self.kinship(model) == kinship)
    }

    fn kinship(&self, model: &Model) -> Kinship {
        let marks = &model.marks;
        let id_counts = match self.name.as_ref().map(Text::as_bytes) {
            Some(name) if name == model.name.as_bytes() => return Kinship::Same,
            Some(name) if name.starts_with(marks.family.as_bytes()) => return Kinship::Sibling,
            Some(name) => name.get(DELL_PREFIX..) == Some(marks.short_name.as_bytes()),
            None => self
                .timing
                .is_some_and(|timing| !timing.differs_from(&model.preferred)),
        };

        if !id_counts || self.id.maker != marks.id.maker {
            Kinship::Stranger
        } else if self.id == marks.id || marks.later_ids.contains(&self.id) {
            Kinship::Same
        } else if (self.id.product ^ marks.id.product) & !VERSION_DIGIT == 0 {
            Kinship::Sibling
        } else {
            Kinship::Stranger
        }
    }
}

/// Such as `AUO 235C "B116XAN02.3"`, or `AUO 205C with no name, 1366x768 in ...`.
impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.id.fmt(f)?;
        if let Some(name) = &self.name {
            return write!(f, " \"{name}\"");
        }
        f.write_str(" with no name")?;
        match &self.timing {
            Some(timing) => write!(f, ", {timing}"),
            None => Ok(()),
        }
    }
}
