// SPDX-License-Identifier: GPL-2.0-only

//! The brightness curve, over every period that some model accepts.

use auo_facts::{brightness::Level, units::Nanoseconds};

fn periods() -> impl Iterator<Item = Nanoseconds> {
    let mut rng = fastrand::Rng::with_seed(1);
    let random = std::iter::repeat_with(move || rng.u32(50_000..=10_000_000));
    [50_000, 50_001, 10_000_000]
        .into_iter()
        .chain(random.take(200))
        .map(Nanoseconds)
}

#[test]
fn the_ends_are_off_five_percent_and_full() {
    for period in periods() {
        assert_eq!(Level(0).duty(period), Nanoseconds(0));
        assert_eq!(Level(255).duty(period), period);
        let over_five_percent = i64::from(Level(1).duty(period).0) * 20 - i64::from(period.0);
        assert!((0..20).contains(&over_five_percent), "{period}");
    }
}

#[test]
fn each_level_is_brighter_than_the_last() {
    for period in periods() {
        for level in 1..=255 {
            assert!(Level(level).duty(period) > Level(level - 1).duty(period));
        }
    }
}

#[test]
fn levels_are_evenly_spaced_in_cie_lightness() {
    let lightness = |luminance: f64| 116.0 * luminance.cbrt() - 16.0;
    let stride = (lightness(1.0) - lightness(0.05)) / 254.0;
    for period in periods() {
        for level in 1..=255 {
            let duty = f64::from(Level(level).duty(period).0) / f64::from(period.0);
            let wanted = lightness(0.05) + stride * f64::from(level - 1);
            assert!((lightness(duty) - wanted).abs() < stride / 10.0, "{level}");
        }
    }
}

#[test]
fn a_duty_gives_its_level_back() {
    for period in periods().take(10) {
        for level in (1..=255).map(Level) {
            assert_eq!(Level::nearest(level.duty(period), period), level);
        }
    }
}

#[test]
fn any_duty_that_a_bootloader_leaves_gives_a_lit_level() {
    for duty in [0, 1, u32::MAX].map(Nanoseconds) {
        for period in [0, 1, 2_000_000, u32::MAX].map(Nanoseconds) {
            assert_ne!(Level::nearest(duty, period), Level::OFF);
        }
    }
    let period = Nanoseconds(2_000_000);
    assert_eq!(Level::nearest(Nanoseconds(1), period), Level::MIN);
    assert_eq!(Level::nearest(Nanoseconds(u32::MAX), period), Level::MAX);
}
