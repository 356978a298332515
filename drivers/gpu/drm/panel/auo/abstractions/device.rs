// SPDX-License-Identifier: GPL-2.0-only

//! Additions to [`Device`].
//!
//! C header: [`include/linux/device.h`](srctree/include/linux/device.h)

use super::{compat::char_ptr, ffi};
use core::{fmt::Arguments, ptr};
use kernel::{device::Device, ffi::c_char, prelude::*};

/// The `struct device` behind `dev`, valid for as long as `dev` is.
pub(super) fn as_raw(dev: &Device) -> *mut ffi::device {
    // CAST: `Device` is a transparent wrapper of an `Opaque<struct device>`.
    ptr::from_ref(dev).cast_mut().cast()
}

/// The name of `dev`, valid for as long as `dev` is and is not renamed.
pub(super) fn raw_name(dev: &Device) -> *const c_char {
    // SAFETY: `dev` is a valid device.
    unsafe { ffi::auo_dev_name(as_raw(dev)) }
}

/// Borrows a `struct device`.
///
/// # Safety
///
/// `raw` must point to a device on which somebody holds a reference for all of `'a`.
pub(super) unsafe fn from_raw<'a>(raw: *mut ffi::device) -> &'a Device {
    // SAFETY: The caller's promise is the one that `from_raw` asks for.
    unsafe { Device::from_raw(raw.cast()) }
}

/// Says why a probe of `dev` ends in `error`, and returns that error.
///
/// The reason for a deferral goes to `devices_deferred`; any other goes to the log.
pub(crate) fn probe_error(dev: &Device, error: Error, reason: Arguments<'_>) -> Error {
    // SAFETY: `dev` is valid, and `%pA` takes a pointer to `Arguments`, which outlive the call.
    unsafe {
        ffi::dev_err_probe(
            as_raw(dev),
            error.to_errno(),
            char_ptr(c"%pA\n"),
            ptr::from_ref(&reason).cast::<c_void>(),
        )
    };
    error
}

/// Makes `consumer` unbind, suspend and shut down before `supplier`, for as long as both exist.
///
/// Does nothing if the link exists, or if `supplier` itself depends on `consumer`.
pub(crate) fn link(consumer: &Device, supplier: &Device) {
    // Not `DL_FLAG_AUTOREMOVE_SUPPLIER`: `device_links_driver_cleanup()` writes to such a link after
    // it has dropped it.
    // SAFETY: Both devices are valid. The link is managed: the driver core owns and removes it.
    unsafe { ffi::device_link_add(as_raw(consumer), as_raw(supplier), 0) };
}
