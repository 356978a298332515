// SPDX-License-Identifier: GPL-2.0-only

//! Chooses the blanking for a given clock.

use crate::models::refresh;
use auo_facts::{
    model::Model,
    timing::{Axis, Timing},
    units::Kilohertz,
};

const TARGET_HZ: u32 = 60;

/// How far `timing` is from 60 Hz, in hundredths. Finer differences are not worth odd porches.
pub fn error(timing: &Timing) -> u32 {
    ((refresh(timing) - f64::from(TARGET_HZ)).abs() * 100.0).round() as u32
}

/// The timing at `clock` that is nearest 60 Hz, and among equals nearest the datasheet's totals.
pub fn best(model: &Model, clock: Kilohertz, max_porch: Option<u32>) -> Option<Timing> {
    let Model {
        ranges, preferred, ..
    } = model;
    if !ranges.clock.contains(clock) {
        return None;
    }
    let max_porch = max_porch.unwrap_or(u32::MAX);

    let candidates = (ranges.v_total.min..=ranges.v_total.max).flat_map(|lines| {
        let ideal = clock.0 * 1000 / TARGET_HZ / lines;
        [ideal, ideal + 1].map(|pixels| Timing {
            clock,
            h: with_total(&preferred.h, ranges.h_total.nearest(pixels), max_porch),
            v: with_total(&preferred.v, lines, max_porch),
        })
    });
    candidates.min_by_key(|timing| {
        let pixels = timing.h.total().abs_diff(preferred.h.total());
        let lines = timing.v.total().abs_diff(preferred.v.total());
        // Real units differ far more in the length of a line than in the number of lines.
        (error(timing), pixels + 16 * lines)
    })
}

/// `axis` with its blanking grown or shrunk to make `total`.
fn with_total(axis: &Axis, total: u32, max_porch: u32) -> Axis {
    let blanking = total - axis.active;
    let usual = axis.total() - axis.active;

    // Less blanking shrinks every part alike. More goes to the back porch, as it does in real
    // units, and what does not fit there to the front porch and then the pulse.
    let share = |part: u32| (part * blanking.min(usual) / usual).max(1);
    let back = (blanking - share(axis.front) - share(axis.sync)).min(max_porch);
    let front = (blanking - back - share(axis.sync)).min(max_porch);
    let sync = blanking - back - front;
    Axis::new(axis.active, [front, sync, back], axis.polarity)
}

#[cfg(test)]
mod tests {
    use super::*;
    use auo_facts::table::MODELS;

    #[test]
    fn no_timing_in_the_ranges_is_nearer_60_hz() {
        let mut rng = fastrand::Rng::with_seed(0xf17);
        for model in MODELS.iter().cycle().take(15) {
            let ranges = model.ranges;
            let clock = Kilohertz(rng.u32(ranges.clock.min.0..=ranges.clock.max.0));
            let timing = best(model, clock, Some(255)).unwrap();
            assert_eq!(ranges.check(&timing), Ok(()));
            for axis in [timing.h, timing.v] {
                assert!((1..=255).contains(&axis.front) && (1..=255).contains(&axis.back));
            }

            let miss = |h: u32, v: u32| (f64::from(clock.0) * 1e3 / f64::from(h * v) - 60.0).abs();
            let found = miss(timing.h.total(), timing.v.total());
            for h in ranges.h_total.min..=ranges.h_total.max {
                for v in ranges.v_total.min..=ranges.v_total.max {
                    assert!(found <= miss(h, v) + 0.01, "{h}x{v} beats {timing}");
                }
            }
        }
    }
}
