// SPDX-License-Identifier: GPL-2.0-only

//! The clocks and porches that display hosts can make, each rule from the driver that applies it.

use auo_facts::{
    model::Link,
    timing::Timing,
    units::{Kilohertz, Range},
};

/// BCM2711's PLLD, as the Raspberry Pi firmware sets it. `vc4_dsi.c` never changes it.
const PLLD_HZ: u64 = 3_000_000_000;

/// Both TI drivers ask their DSI host for RGB888.
const DSI_BITS_PER_PIXEL: u32 = 24;

/// The top of the SN65DSI83's DSI clock range, 500 MHz, and the most that the Pi's PHY is made for.
const MAX_LANE_KBPS: u32 = 1_000_000;

/// Both TI drivers write each porch to a register of 8 bits.
pub const TI_MAX_PORCH: u32 = 255;

/// `ti_sn_attach_host()` takes no notice of the device tree.
pub const SN65DSI86_LANES: u32 = 4;

/// `video_pll1`, as `imx8mp.dtsi` assigns it.
const VIDEO_PLL_KHZ: u32 = 1_039_500;

/// An LVDS pair carries seven bits for each pixel.
pub const LVDS_BITS: u32 = 7;

/// The limit in `fsl_ldb_mode_valid()` for one channel.
pub const LDB_MAX_CLOCK: Kilohertz = Kilohertz(80_000);

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Host {
    /// Raspberry Pi 4 or CM4: DSI to an SN65DSI83 (LVDS)
    Rpi4Sn65dsi83,
    /// Raspberry Pi CM4: DSI to an SN65DSI86 (eDP)
    Rpi4Sn65dsi86,
    /// i.MX8MP LVDS port, with the video PLL at its default rate
    Imx8mp,
    /// i.MX8MP LVDS port, with the video PLL set for the panel
    Imx8mpPll,
    /// i.MX8MP LVDS port, under NXP's own kernel
    Imx8mpNxp,
}

/// A pixel clock that a host makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    pub pixel: Kilohertz,
    /// The DSI lanes that it takes.
    pub lanes: Option<u32>,
}

impl Clock {
    /// The bit rate of each DSI lane.
    pub fn lane_kbps(&self) -> Option<u32> {
        Some(self.pixel.0 * (DSI_BITS_PER_PIXEL / self.lanes?))
    }
}

impl Host {
    pub fn drives(self, link: Link) -> bool {
        (self == Self::Rpi4Sn65dsi86) != (link == Link::Lvds)
    }

    pub fn is_dsi(self) -> bool {
        matches!(self, Self::Rpi4Sn65dsi83 | Self::Rpi4Sn65dsi86)
    }

    pub fn max_porch(self) -> Option<u32> {
        self.is_dsi().then_some(TI_MAX_PORCH)
    }

    /// Every clock that the host makes.
    pub fn clocks(self) -> Vec<Clock> {
        let lvds = |khz| Clock {
            pixel: Kilohertz(khz),
            lanes: None,
        };
        let mut clocks: Vec<_> = match self {
            Self::Rpi4Sn65dsi83 => (1..=4).flat_map(vc4_clocks).collect(),
            Self::Rpi4Sn65dsi86 => vc4_clocks(SN65DSI86_LANES).collect(),
            Self::Imx8mp => {
                let dividers = (1..=8).map(|n| n * LVDS_BITS);
                let exact = dividers.filter(|&divider| VIDEO_PLL_KHZ.is_multiple_of(divider));
                exact.map(|divider| lvds(VIDEO_PLL_KHZ / divider)).collect()
            }
            // With a pre-divider of 15, the PLL's fraction hits 7 times any of these exactly.
            Self::Imx8mpPll => (25_000..=LDB_MAX_CLOCK.0).step_by(100).map(lvds).collect(),
            Self::Imx8mpNxp => vec![lvds(74_250)],
        };
        clocks.retain(|clock| match clock.lane_kbps() {
            Some(rate) => Range::new(80_000, MAX_LANE_KBPS).contains(rate),
            None => clock.pixel <= LDB_MAX_CLOCK,
        });
        clocks
    }

    /// The rules behind the answer, each with the driver that it comes from.
    pub fn rules(self) -> Vec<[&'static str; 2]> {
        let vc4 = [
            "drivers/gpu/drm/vc4/vc4_dsi.c",
            "a lane's rate is PLLD (3 GHz) divided by a whole number",
        ];
        let ldb = [
            "drivers/gpu/drm/bridge/fsl-ldb.c",
            "the LDB needs exactly 7 times the pixel clock, which is at most 80 MHz",
        ];
        let imx = |rule| ["drivers/clk/imx/clk-imx8mp.c", rule];
        match self {
            Self::Rpi4Sn65dsi83 => vec![
                vc4,
                [
                    "drivers/gpu/drm/bridge/ti-sn65dsi83.c",
                    "24 bits a pixel, 80 to 1000 Mbit/s a lane, porches up to 255",
                ],
            ],
            Self::Rpi4Sn65dsi86 => vec![
                vc4,
                [
                    "drivers/gpu/drm/bridge/ti-sn65dsi86.c",
                    "24 bits a pixel, always 4 lanes, porches up to 255; needs a refclk at these rates",
                ],
            ],
            Self::Imx8mp => vec![
                ldb,
                imx("the LDB's clock is video_pll1 (1039.5 MHz) divided by a whole number"),
            ],
            Self::Imx8mpPll => vec![
                ldb,
                imx("the LDB cannot set video_pll1, which the DSI output shares, so the tree must"),
            ],
            Self::Imx8mpNxp => vec![[
                "imx8mp-ldb.c in NXP's kernel",
                "one channel runs at 74.25 MHz, whatever the mode asks",
            ]],
        }
    }
}

fn vc4_clock(divider: u64, lanes: u32) -> Kilohertz {
    let hertz = PLLD_HZ / divider / u64::from(DSI_BITS_PER_PIXEL / lanes);
    Kilohertz((hertz / 1000) as u32)
}

/// From the fastest down.
fn vc4_clocks(lanes: u32) -> impl Iterator<Item = Clock> {
    (1..=255).map(move |divider| Clock {
        pixel: vc4_clock(divider, lanes),
        lanes: Some(lanes),
    })
}

/// What a Pi 4 sends when it is asked for `timing` on 1 to 4 `lanes`.
///
/// `vc4_dsi_bridge_mode_fixup()` rounds the clock up to one that it can make, and stretches the
/// front porch to keep the refresh rate.
pub fn vc4_output(timing: &Timing, lanes: u32) -> Timing {
    let clocks = vc4_clocks(lanes).map(|clock| clock.pixel);
    let enough = clocks.take_while(|&clock| clock >= timing.clock).last();
    let clock = enough.unwrap_or(vc4_clock(1, lanes));

    let total = u64::from(timing.h.total());
    let stretched = total * u64::from(clock.0) / u64::from(timing.clock.0.max(1));
    let extra = u32::try_from(stretched.saturating_sub(total)).unwrap_or(u32::MAX);
    let mut sent = Timing { clock, ..*timing };
    sent.h.front = sent.h.front.saturating_add(extra);
    sent
}
