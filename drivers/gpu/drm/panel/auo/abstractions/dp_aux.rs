// SPDX-License-Identifier: GPL-2.0-only

//! The DisplayPort AUX channel that a panel sits on.
//!
//! C header: [`include/drm/display/drm_dp_helper.h`](srctree/include/drm/display/drm_dp_helper.h)

use super::{ffi, i2c::Adapter};
use core::ptr::NonNull;
use kernel::{
    error::to_result,
    prelude::*,
    sync::{new_mutex, Arc, Mutex},
};

/// A handle on an AUX channel. It stops working when the panel is unbound.
///
/// # Invariants
///
/// While `raw` holds a pointer, it points to an initialised `struct drm_dp_aux`.
#[pin_data]
pub(crate) struct Aux {
    #[pin]
    raw: Mutex<Option<NonNull<ffi::drm_dp_aux>>>,
}

// SAFETY: Any thread may use an AUX channel.
unsafe impl Send for Aux {}
// SAFETY: The pointer is behind a mutex.
unsafe impl Sync for Aux {}

impl Aux {
    /// # Safety
    ///
    /// `raw` must point to an initialised channel until [`Aux::revoke`] is called.
    pub(super) unsafe fn new(raw: *mut ffi::drm_dp_aux) -> Result<Arc<Self>> {
        // INVARIANT: By the caller's promise.
        let init = pin_init!(Self { raw <- new_mutex!(NonNull::new(raw)) });
        Arc::pin_init(init, GFP_KERNEL)
    }

    /// Waits for any use of the channel, and ends all further use.
    pub(super) fn revoke(&self) {
        *self.raw.lock() = None;
    }

    fn with<R>(&self, f: impl FnOnce(*mut ffi::drm_dp_aux) -> Option<R>) -> Option<R> {
        let guard = self.raw.lock();
        f((*guard)?.as_ptr())
    }

    /// Lets transfers through to the panel, or waits for a running one and refuses the rest.
    pub(crate) fn set_powered(&self, powered: bool) {
        self.with(|aux| {
            // SAFETY: The channel is initialised, and `with` keeps it so.
            unsafe { ffi::auo_drm_dp_dpcd_set_powered(aux, powered) };
            Some(())
        });
    }

    /// Has the host wait up to `micros` for HPD. `None` if this host cannot.
    pub(crate) fn wait_for_hpd(&self, micros: u32) -> Option<Result> {
        self.with(|aux| {
            // SAFETY: The channel is initialised, and its host offers this callback to panels.
            let status = unsafe { (*aux).wait_hpd_asserted?(aux, micros as c_ulong) };
            Some(to_result(status))
        })
    }

    /// Calls `f` with the I2C bus that runs over the channel.
    pub(crate) fn with_ddc<R>(&self, f: impl FnOnce(&Adapter) -> Option<R>) -> Option<R> {
        // SAFETY: `drm_dp_aux_init()` readies `ddc` for transfers, and `with` keeps it so.
        self.with(|aux| f(unsafe { Adapter::from_raw(&raw mut (*aux).ddc) }))
    }
}
