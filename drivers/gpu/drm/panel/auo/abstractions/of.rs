// SPDX-License-Identifier: GPL-2.0-only

//! Device-tree match tables, and properties that can be told absent from malformed.

use super::{compat::kernel_str, device, ffi};
use core::ffi::CStr;
use kernel::{
    device::{property::FwNode, Device},
    str::CString,
    sync::aref::ARef,
};

/// A match table of `N` compatibles.
///
/// Unlike [`kernel::of_device_table`], it can be computed, and has one form on every kernel.
#[repr(C)]
pub(crate) struct Table<const N: usize> {
    ids: [ffi::of_device_id; N],
    sentinel: ffi::of_device_id,
}

// SAFETY: The table is never written, and its only pointers are null.
unsafe impl<const N: usize> Sync for Table<N> {}

impl<const N: usize> Table<N> {
    /// For use in a static. A compatible that is too long fails the build.
    pub(crate) const fn new(compatibles: [&str; N]) -> Self {
        // SAFETY: The structure is byte arrays and a pointer, for which zero is valid.
        let sentinel: ffi::of_device_id = unsafe { core::mem::zeroed() };
        let mut ids = [sentinel; N];
        let mut i = 0;
        while i < N {
            let bytes = compatibles[i].as_bytes();
            assert!(bytes.len() < sentinel.compatible.len());
            let mut j = 0;
            while j < bytes.len() {
                ids[i].compatible[j] = bytes[j];
                j += 1;
            }
            i += 1;
        }
        Self { ids, sentinel }
    }

    pub(super) fn as_raw(&'static self) -> *const ffi::of_device_id {
        core::ptr::from_ref(self).cast()
    }

    /// The compatible that suits `dev` best.
    pub(crate) fn best_match(&'static self, dev: &Device) -> Option<&'static str> {
        // SAFETY: The table ends in a sentinel, and the result is null or one of its entries.
        let id = unsafe { ffi::of_match_device(self.as_raw(), device::as_raw(dev)).as_ref() }?;
        CStr::from_bytes_until_nul(&id.compatible)
            .ok()?
            .to_str()
            .ok()
    }
}

/// Defines a static [`Table`] under the symbol from which modpost makes `$module`'s aliases.
macro_rules! module_table {
    ($module:literal, $name:ident, $compatibles:expr) => {
        #[allow(unsafe_code)]
        #[export_name = concat!("__mod_device_table__kmod_", $module, "__of__", stringify!($name))]
        static $name: $crate::abstractions::of::Table<{ $compatibles.len() }> =
            $crate::abstractions::of::Table::new($compatibles);
    };
}
pub(crate) use module_table;

/// A device-tree node.
pub(crate) struct Node(ARef<FwNode>);

impl Node {
    /// The node of `dev`.
    pub(crate) fn of(dev: &Device) -> Option<Self> {
        dev.fwnode().map(|node| Self(node.into()))
    }

    pub(crate) fn child(&self, name: &CStr) -> Option<Self> {
        self.0.get_child_by_name(kernel_str(name)).map(Self)
    }

    pub(crate) fn has(&self, name: &CStr) -> bool {
        self.0.property_present(kernel_str(name))
    }

    /// A property of exactly `N` cells.
    pub(crate) fn cells<const N: usize>(&self, name: &CStr) -> Option<[u32; N]> {
        let name = kernel_str(name);
        if self.0.property_count_elem::<u32>(name) != Ok(N) {
            return None;
        }
        self.0.property_read(name).optional()
    }

    /// A copy of a string property.
    pub(crate) fn string(&self, name: &CStr) -> Option<CString> {
        self.0.property_read(kernel_str(name)).optional()
    }
}
