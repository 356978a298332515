// SPDX-License-Identifier: GPL-2.0-only

//! What the device tree says of a panel, other than its pins.
//!
//! What cannot work fails the probe. What has an obvious correction gets it, and a warning.

use crate::{
    abstractions::{
        connector::{BusFormat, DisplayInfo},
        drm_panel::Orientation,
        of::Node,
    },
    facts::{
        brightness::Level,
        model::{Link, Model, BITS_PER_COLOUR},
        table,
        timing::{Axis, Polarity, Timing},
        units::{Kilohertz, Span},
    },
    tree::{text, Tree},
};
use core::ffi::CStr;
use kernel::{prelude::*, str::CString};

/// The panel that a node names.
#[derive(Clone, Copy)]
pub(crate) struct Named {
    pub(crate) model: &'static Model,
    /// Whether the compatible is a legacy one, which leaves the version open.
    pub(crate) any_version: bool,
}

impl Named {
    /// Looks `compatible` up, and refuses a node that asks for what that model does not have.
    pub(crate) fn check(tree: &Tree<'_>, compatible: &str, on_aux_bus: bool) -> Result<Self> {
        let model = table::by_compatible(compatible).ok_or(ENODEV)?;
        let any_version = compatible != model.compatible;
        let lvds = model.link == Link::Lvds;

        if lvds && on_aux_bus {
            return Err(tree.refuse(
                c"compatible",
                format_args!("{compatible} is an LVDS panel, but is on a DP AUX bus"),
            ));
        }
        for (property, applies) in [
            (c"data-mapping", lvds),
            (c"data-mirror", false),
            (c"hpd-gpios", !lvds),
            (c"dcr-enable-gpios", model.has_dcr && !any_version),
        ] {
            if !applies && tree.node.has(property) {
                return Err(tree.refuse(property, format_args!("does not apply to {compatible}")));
            }
        }
        Ok(Self { model, any_version })
    }
}

/// One panel's settings.
pub(crate) struct Config {
    pub(crate) named: Named,
    pub(crate) label: Option<CString>,
    /// The preferred mode.
    pub(crate) timing: Timing,
    pub(crate) display: DisplayInfo,
    pub(crate) orientation: Orientation,
    pub(crate) default_level: Level,
    pub(crate) video_delay: Span,
}

impl Config {
    /// `top` is the highest level of our own backlight, if there is one.
    #[inline(never)] // Keeps its temporaries out of the probe's stack frame.
    pub(crate) fn read(tree: &Tree<'_>, named: Named, top: Option<Level>) -> Result<Self> {
        let model = named.model;
        let [width, height] = model.active_area;

        let mut config = Self {
            named,
            label: tree.string(c"label")?,
            timing: model.preferred,
            display: DisplayInfo {
                size_mm: [
                    tree.number(c"width-mm")?.unwrap_or(width.millimetres()),
                    tree.number(c"height-mm")?.unwrap_or(height.millimetres()),
                ],
                bits_per_colour: BITS_PER_COLOUR,
                bus_format: bus_format(tree, model)?,
                data_enable_high: true,
                drive_on_rising_edge: None,
            },
            orientation: orientation(tree)?,
            video_delay: Span::from_micros(tree.number(c"auo,video-delay-us")?.unwrap_or(0)),
            default_level: default_level(tree, top)?,
        };
        if let Some(node) = tree.node.child(c"panel-timing") {
            config.take_timing(tree, &node);
        }
        Ok(config)
    }

    fn take_timing(&mut self, tree: &Tree<'_>, node: &Node) {
        let model = self.named.model;
        let reject = |why: &dyn core::fmt::Display| {
            tree.warn(
                c"panel-timing",
                format_args!("{why}; using the datasheet's mode"),
            );
        };

        let timing = match timing(node, &model.preferred) {
            Ok(timing) => timing,
            Err(name) => return reject(&format_args!("{} is missing or malformed", text(name))),
        };
        if let Err(misfit) = model.ranges.check(&timing) {
            return reject(&misfit);
        }
        self.timing = timing;
        self.display.data_enable_high = flag(node, c"de-active").unwrap_or(true);
        self.display.drive_on_rising_edge = flag(node, c"pixelclk-active");
    }
}

fn bus_format(tree: &Tree<'_>, model: &Model) -> Result<BusFormat> {
    const PROPERTY: &CStr = c"data-mapping";

    if model.link != Link::Lvds {
        return Ok(BusFormat::Rgb666);
    }
    let Some(mapping) = tree.string(PROPERTY)? else {
        return Ok(BusFormat::Jeida18);
    };
    match mapping.to_str().unwrap_or_default() {
        "jeida-18" => Ok(BusFormat::Jeida18),
        "jeida-24" => Ok(BusFormat::Jeida24),
        other => Err(tree.refuse(
            PROPERTY,
            format_args!("{other} gives false colours; the panel takes jeida-18 or jeida-24"),
        )),
    }
}

fn orientation(tree: &Tree<'_>) -> Result<Orientation> {
    const PROPERTY: &CStr = c"rotation";

    match tree.number(PROPERTY)? {
        None => Ok(Orientation::Unknown),
        Some(0) => Ok(Orientation::Normal),
        Some(90) => Ok(Orientation::RightUp),
        Some(180) => Ok(Orientation::BottomUp),
        Some(270) => Ok(Orientation::LeftUp),
        Some(other) => Err(tree.refuse(PROPERTY, format_args!("{other} is not 0, 90, 180 or 270"))),
    }
}

fn default_level(tree: &Tree<'_>, top: Option<Level>) -> Result<Level> {
    const PROPERTY: &CStr = c"default-brightness";

    let (Some(top), Some(wanted)) = (top, tree.number(PROPERTY)?) else {
        return Ok(top.unwrap_or(Level::MAX));
    };
    let level = u8::try_from(wanted).map(Level).unwrap_or_else(|_| {
        let max = Level::MAX.0;
        tree.warn(
            PROPERTY,
            format_args!("{wanted} is outside 0 to {max}; using {max}"),
        );
        Level::MAX
    });
    Ok(level.min(top))
}

fn flag(node: &Node, name: &CStr) -> Option<bool> {
    node.cells(name).map(|[value]| value != 0)
}

/// Reads a `panel-timing` node, or names a property that it lacks. Polarities may be left out.
fn timing(node: &Node, datasheet: &Timing) -> core::result::Result<Timing, &'static CStr> {
    // Each figure is one value, or the least, the typical and the greatest.
    let typical = |name: &'static CStr| {
        let single = node.cells(name).map(|[value]| value);
        single
            .or_else(|| node.cells(name).map(|[_, value, _]| value))
            .ok_or(name)
    };
    let axis = |[active, front, sync, back, level]: [&'static CStr; 5], usual: &Axis| {
        let polarity = match flag(node, level) {
            Some(true) => Polarity::Positive,
            Some(false) => Polarity::Negative,
            None => usual.polarity,
        };
        let blanking = [typical(front)?, typical(sync)?, typical(back)?];
        typical(active).map(|active| Axis::new(active, blanking, polarity))
    };

    let h = [
        c"hactive",
        c"hfront-porch",
        c"hsync-len",
        c"hback-porch",
        c"hsync-active",
    ];
    let v = [
        c"vactive",
        c"vfront-porch",
        c"vsync-len",
        c"vback-porch",
        c"vsync-active",
    ];
    Ok(Timing {
        clock: Kilohertz(typical(c"clock-frequency")? / 1000),
        h: axis(h, &datasheet.h)?,
        v: axis(v, &datasheet.v)?,
    })
}
