// SPDX-License-Identifier: GPL-2.0-only

//! A panel, as DRM, the backlight class and sysfs see it.

use crate::{
    abstractions::{
        backlight,
        connector::{Connector, Mode, Scan},
        device,
        drm_panel::{self, ConnectorType, Orientation, Spread, TimingRanges},
        sysfs,
    },
    config::Config,
    ddc::{self, Ddc},
    facts::{
        brightness::Level,
        model::Link,
        timing::{Axis, Polarity, Timing},
        units::{Kilohertz, Range},
    },
    power::Power,
};
use core::ffi::CStr;
use kernel::prelude::*;

/// The most modes there can be: two of the datasheet's, the tree's, and four in an EDID block.
const MAX_MODES: usize = 7;

pub(crate) struct Panel {
    pub(crate) config: Config,
    /// `None` if the board gives no way to the EEPROM.
    pub(crate) ddc: Option<Ddc>,
    pub(crate) power: Pin<KBox<Power>>,
}

impl Panel {
    pub(crate) fn connector_type(&self) -> ConnectorType {
        match self.config.named.model.link {
            Link::Lvds => ConnectorType::Lvds,
            Link::Edp { .. } => ConnectorType::Edp,
        }
    }

    fn describe(&self, connector: &mut Connector) -> Result {
        let model = self.config.named.model;
        let reading = self
            .ddc
            .as_ref()
            .map(|ddc| ddc.read(connector, &self.power));
        let edid = reading.as_ref().and_then(|reading| reading.edid());
        let described = connector.describe(&self.config.display, edid);

        let mut added = [None::<Timing>; MAX_MODES];
        let mut offer = |timing: Timing| {
            let new = added
                .iter()
                .flatten()
                .all(|other| timing.differs_from(other));
            match added.iter_mut().find(|slot| slot.is_none()) {
                Some(slot) if new && model.ranges.check(&timing).is_ok() => {
                    connector.add_mode(&mode(slot.insert(timing)))
                }
                _ => Ok(()),
            }
        };

        offer(self.config.timing)?;
        // A board that brings its own timing may not be able to make the datasheet's clocks.
        if self.config.timing == model.preferred {
            model.slower.map_or(Ok(()), &mut offer)?;
        }
        if let Some(facts) = edid.and_then(ddc::parse) {
            facts.timings().try_for_each(offer)?;
        }
        described
    }
}

fn mode(timing: &Timing) -> Mode {
    let scan = |axis: &Axis| Scan {
        lengths: [axis.active, axis.front, axis.sync, axis.back],
        sync_high: axis.polarity == Polarity::Positive,
    };
    Mode {
        clock_khz: timing.clock.0,
        h: scan(&timing.h),
        v: scan(&timing.v),
    }
}

/// Spreads the room in `total` over the porches so that every choice among them stays inside it.
fn spreads(axis: &Axis, total: Range<u32>) -> [Spread; 4] {
    let shrink = axis.total().saturating_sub(total.min).min(axis.back);
    let grow = total.max.saturating_sub(axis.total());
    let back = [
        axis.back - shrink,
        axis.back,
        axis.back.saturating_add(grow),
    ];
    [[axis.active; 3], [axis.front; 3], [axis.sync; 3], back]
}

impl drm_panel::Operations for Panel {
    fn prepare(&self) -> Result {
        self.power.prepare()
    }

    fn enable(&self) -> Result {
        self.power.enable()?;
        self.ddc.iter().for_each(Ddc::powered);
        Ok(())
    }

    fn disable(&self) {
        self.power.disable();
    }

    fn unprepare(&self) {
        self.power.unprepare();
    }

    fn get_modes(&self, connector: &mut Connector) {
        // Only the host can stop video, so it has to go first when we are unbound.
        if let Some(host) = connector.host() {
            device::link(host, &self.power.dev);
        }
        if let Err(error) = self.describe(connector) {
            let dev = &self.power.dev;
            dev.pr_err(format_args!(
                "cannot describe the panel to DRM: {error:?}\n"
            ));
        }
    }

    fn orientation(&self) -> Orientation {
        self.config.orientation
    }

    fn timing_ranges(&self) -> TimingRanges {
        let (timing, ranges) = (&self.config.timing, &self.config.named.model.ranges);
        let hz = |clock: Kilohertz| clock.0.saturating_mul(1000);
        TimingRanges {
            clock_hz: [hz(ranges.clock.min), hz(timing.clock), hz(ranges.clock.max)],
            h: spreads(&timing.h, ranges.h_total),
            v: spreads(&timing.v, ranges.v_total),
        }
    }
}

impl backlight::Operations for Panel {
    fn set_brightness(&self, brightness: u8) -> Result {
        self.power.set_level(Level(brightness))
    }
}

impl sysfs::Switch for Panel {
    const NAME: &'static CStr = c"dynamic_contrast";

    fn get(&self) -> bool {
        self.power.state.lock().dynamic_contrast
    }

    fn set(&self, on: bool) -> Result {
        let mut state = self.power.state.lock();
        state.dynamic_contrast = on;
        state.update_dcr()
    }
}
