// SPDX-License-Identifier: GPL-2.0-only

//! EDIDs that DRM has found valid.
//!
//! C header: [`include/drm/drm_edid.h`](srctree/include/drm/drm_edid.h)

use super::{connector::Connector, ffi, i2c::Adapter};
use core::ptr::NonNull;

const BLOCK: usize = ffi::EDID_LENGTH as usize;

/// Where the base block counts its extensions.
const EXTENSIONS: usize = 126;

/// A valid EDID.
///
/// # Invariants
///
/// We own the `struct drm_edid`, and nobody changes it.
pub(crate) struct Edid(NonNull<ffi::drm_edid>);

// SAFETY: It is plain memory that we own.
unsafe impl Send for Edid {}

impl Edid {
    /// # Safety
    ///
    /// `raw` must be null, or a `struct drm_edid` that the caller owns and gives up.
    unsafe fn from_raw(raw: *const ffi::drm_edid) -> Option<Self> {
        // INVARIANT: By the caller's promise.
        NonNull::new(raw.cast_mut()).map(Self)
    }

    pub(super) fn as_raw(&self) -> *const ffi::drm_edid {
        self.0.as_ptr()
    }

    /// Reads the EDID of `connector` with DRM's reader, which retries and honours overrides.
    pub(crate) fn read(connector: &Connector, ddc: &Adapter) -> Option<Self> {
        // SAFETY: Both are valid for the call, and the result is ours.
        unsafe { Self::from_raw(ffi::drm_edid_read_ddc(connector.as_raw(), ddc.as_raw())) }
    }

    /// Reads an EDID of one or two blocks at a time when there is no connector to hand to DRM's
    /// reader. DRM still judges it.
    pub(crate) fn read_unattached(ddc: &Adapter) -> Option<Self> {
        let address = ffi::DDC_ADDR as u16;
        let mut blocks = [[0; BLOCK]; 2];
        let mut size = BLOCK;

        ddc.read(address, 0, &mut blocks[0]).ok()?;
        if blocks[0][EXTENSIONS] > 0 {
            ddc.read(address, BLOCK as u8, &mut blocks[1]).ok()?;
            size += BLOCK;
        }

        // SAFETY: `blocks` has at least `size` bytes, which are copied. The result is ours.
        let edid = unsafe { Self::from_raw(ffi::drm_edid_alloc(blocks.as_ptr().cast(), size)) }?;
        // SAFETY: `edid` is live.
        unsafe { ffi::drm_edid_valid(edid.as_raw()) }.then_some(edid)
    }

    /// The first block.
    pub(crate) fn base_block(&self) -> Option<&[u8; BLOCK]> {
        // SAFETY: The call gives null, or at least one block that lives as long as `self`.
        unsafe {
            ffi::drm_edid_raw(self.as_raw())
                .cast::<[u8; BLOCK]>()
                .as_ref()
        }
    }
}

impl Drop for Edid {
    fn drop(&mut self) {
        // SAFETY: We own it, and this is its last use.
        unsafe { ffi::drm_edid_free(self.as_raw()) }
    }
}
