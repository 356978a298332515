// SPDX-License-Identifier: GPL-2.0-only

//! A connector, as user space sees it.

/// What `modetest -c` says of a card's only connector.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Connector {
    /// Such as `LVDS-1`.
    pub name: String,
    /// Such as `223x125`.
    pub size_mm: String,
    /// The clock of each mode, in kHz.
    pub clocks: Vec<u32>,
    /// The clock of each mode that is marked as preferred.
    pub preferred: Vec<u32>,
    /// The value of the `panel orientation` property, if there is one.
    pub orientation: Option<String>,
}

impl Connector {
    /// Reads modetest's output, and panics if it lists no connector.
    pub fn parse(listing: &str) -> Self {
        let row = listing.lines().find(|line| line.contains("\tconnected\t"));
        let row: Vec<_> = row.expect(listing).split_whitespace().collect();
        let clocks = |kind: &str| {
            let modes = listing.lines().filter(|line| line.starts_with("  #"));
            let clock = |mode: &str| mode.split_whitespace().nth(11)?.parse().ok();
            let modes = modes.filter(|mode| mode.contains(kind));
            modes.map(|mode| clock(mode).expect(mode)).collect()
        };
        Self {
            name: row[3].into(),
            size_mm: row[4].into(),
            clocks: clocks("type:"),
            preferred: clocks("preferred"),
            orientation: orientation(listing),
        }
    }
}

fn orientation(listing: &str) -> Option<String> {
    let (_, property) = listing.split_once("panel orientation:")?;
    let field = |name| property.split_once(name)?.1.lines().next();
    let (before, _) = field("enums:")?.split_once(&format!("={}", field("value: ")?))?;
    let name = before.rsplit(|c: char| c.is_ascii_digit()).next()?;
    Some(name.trim().into())
}
