// SPDX-License-Identifier: GPL-2.0-only

//! A panel from the bootloader to power-off, and everything that can go wrong between.

mod faults;
mod neighbours;
mod sleep;
mod status;
mod takeover;
mod unbind;

/// The story of the backlight's way down under running video.
const DARKEN: &str = "LED_EN- PWM- VLED-";

/// The story of its way back up.
const RELIGHT: &str = "VLED+ PWM+ LED_EN+";
