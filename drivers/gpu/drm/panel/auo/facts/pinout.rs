// SPDX-License-Identifier: GPL-2.0-only

//! What each pin of a panel's connector carries.
//!
//! The table holds only a [`Pinout`], so none of these strings end up in the module. The
//! datasheets call one signal by several names; these are the names that the driver uses.

/// A connector and its wiring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pinout {
    /// B101EW05 V1's 40 pins.
    Lvds40Dcr,
    /// B101EW05 V4's: the same, with pin 37 withdrawn.
    Lvds40DcrWithdrawn,
    /// B101AW03's: the same, with pin 37 open.
    Lvds40,
    /// B121EW09's 30 pins.
    Lvds30,
    /// B116XTN02's 30 pins.
    Edp30,
}

/// What a pin carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal {
    /// Its name.
    pub name: &'static str,
    /// What it is for.
    pub purpose: &'static str,
}

const fn signal(name: &'static str, purpose: &'static str) -> Signal {
    Signal { name, purpose }
}

const NC: Signal = signal("NC", "leave open");
const GND: Signal = signal("GND", "ground");
const VDD: Signal = signal("VDD", "logic supply: power-supply");
const VLED: Signal = signal("VLED", "backlight supply: vled-supply");
const LED_GND: Signal = signal("LED_GND", "backlight ground");
const PWM: Signal = signal("PWM", "dimming: pwms");
const LED_EN: Signal = signal("LED_EN", "backlight enable: led-enable-gpios");

/// Pins 1 to 19, which every LVDS model shares.
const LVDS: &[Signal] = &[
    NC,
    VDD,
    VDD,
    signal("VEDID", "3.3 V for the EDID EEPROM"),
    NC,
    signal("SCL", "EDID clock: ddc-i2c-bus"),
    signal("SDA", "EDID data: ddc-i2c-bus"),
    signal("RX0-", "LVDS pair 0: R0-R5, G0"),
    signal("RX0+", "LVDS pair 0"),
    GND,
    signal("RX1-", "LVDS pair 1: G1-G5, B0-B1"),
    signal("RX1+", "LVDS pair 1"),
    GND,
    signal("RX2-", "LVDS pair 2: B2-B5, HS, VS, DE"),
    signal("RX2+", "LVDS pair 2"),
    GND,
    signal("CLK-", "LVDS clock"),
    signal("CLK+", "LVDS clock"),
    GND,
];

/// Pins 20 to 36 of the 40.
const LVDS_40: &[Signal] = &[
    NC, NC, GND, NC, NC, GND, NC, NC, GND, NC, NC, LED_GND, LED_GND, LED_GND, NC, PWM, LED_EN,
];
const DCR_EN: Signal = signal("DCR_EN", "dynamic contrast: dcr-enable-gpios");
const DCR_WITHDRAWN: Signal = signal("DCR_EN", "still listed, but its function is withdrawn");

/// Pins 20 to 30 of the 30.
const LVDS_30: &[Signal] = &[
    GND, LED_GND, LED_GND, LED_GND, NC, VLED, VLED, VLED, PWM, LED_EN, NC,
];

const EDP_30: &[Signal] = &[
    NC,
    GND,
    signal("LANE1-", "unused: the link has one lane"),
    signal("LANE1+", "unused"),
    GND,
    signal("LANE0-", "main link"),
    signal("LANE0+", "main link"),
    GND,
    signal("AUX+", "AUX channel"),
    signal("AUX-", "AUX channel"),
    GND,
    VDD,
    VDD,
    signal("TEST", "enables the panel's self test"),
    GND,
    GND,
    signal("HPD", "to the bridge, or hpd-gpios"),
    LED_GND,
    LED_GND,
    LED_GND,
    LED_GND,
    LED_EN,
    PWM,
    NC,
    NC,
    VLED,
    VLED,
    VLED,
    VLED,
    NC,
];

impl Pinout {
    /// The connector on the panel, and what mates with it.
    pub const fn connector(self) -> &'static str {
        match self {
            Self::Lvds40Dcr | Self::Lvds40DcrWithdrawn => {
                "JAE HD1S040HA1, mating with I-PEX 20453-040T-11"
            }
            Self::Lvds40 => "I-PEX 20455-040E-12, mating with I-PEX 20453-040T-11",
            Self::Lvds30 => "JAE FI-XB30SL-HF10, mating with FI-XB30SRL-HF11",
            Self::Edp30 => "MSK24036P8",
        }
    }

    /// The signals in the order of their pins, from pin 1.
    pub fn signals(self) -> impl Iterator<Item = Signal> {
        let runs: &[&[Signal]] = match self {
            Self::Lvds40Dcr => &[LVDS, LVDS_40, &[DCR_EN, VLED, VLED, VLED]],
            Self::Lvds40DcrWithdrawn => &[LVDS, LVDS_40, &[DCR_WITHDRAWN, VLED, VLED, VLED]],
            Self::Lvds40 => &[LVDS, LVDS_40, &[NC, VLED, VLED, VLED]],
            Self::Lvds30 => &[LVDS, LVDS_30],
            Self::Edp30 => &[EDP_30],
        };
        runs.iter().copied().flatten().copied()
    }
}
