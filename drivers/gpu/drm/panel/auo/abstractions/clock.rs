// SPDX-License-Identifier: GPL-2.0-only

//! Time in microseconds, for waits that [`kernel::time::delay::fsleep`] would stretch by a quarter.

use super::ffi;

/// How late a sleep may end, so that the timer can share an interrupt.
const SLACK_MICROS: usize = 20;

/// Microseconds since boot, rounded down. Time spent in suspend counts.
pub(crate) fn now() -> u64 {
    // SAFETY: The call has no preconditions.
    unsafe { ffi::auo_ktime_get_boottime_us() }.unsigned_abs()
}

/// Sleeps for at least `micros`, and hardly longer.
pub(crate) fn sleep(micros: u32) {
    let min = micros as usize;
    // SAFETY: The call has no preconditions other than a context that may sleep.
    unsafe { ffi::auo_usleep_range(min, min.saturating_add(SLACK_MICROS)) }
}
