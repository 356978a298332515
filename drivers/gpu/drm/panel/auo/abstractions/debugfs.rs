// SPDX-License-Identifier: GPL-2.0-only

//! A debugfs folder of read-only text files, one for each device.
//!
//! The files of [`kernel::debugfs`] have no owner, so a module could be unloaded under an open
//! one. These pin their module. As everywhere in debugfs, a failure only leaves a file out.
//!
//! C header: [`include/linux/debugfs.h`](srctree/include/linux/debugfs.h)

use super::{compat::char_ptr, device, ffi};
use core::{ffi::CStr, fmt::Display, marker::PhantomData};
use kernel::{device::Device, prelude::*, seq_file::SeqFile, sync::Arc};

/// A folder at the top of debugfs, whose files each show a `T`.
///
/// # Invariants
///
/// `dentry` came from `debugfs_create_dir()`, and has not been removed.
pub(crate) struct Dir<T> {
    dentry: *mut ffi::dentry,
    fops: ffi::file_operations,
    _shows: PhantomData<fn(&T)>,
}

// SAFETY: Any thread may remove a folder.
unsafe impl<T> Send for Dir<T> {}
// SAFETY: Many threads may create files in one folder, and `fops` is never written.
unsafe impl<T> Sync for Dir<T> {}

impl<T: Display + Send + Sync + 'static> Dir<T> {
    /// Makes the folder. `module` keeps it until it exits, which an open file prevents.
    pub(crate) fn new(name: &CStr, module: &'static ThisModule) -> Result<Arc<Self>> {
        // INVARIANT: See the call.
        let dir = Self {
            // SAFETY: `name` is a C string, which is copied.
            dentry: unsafe { ffi::auo_debugfs_create_dir(char_ptr(name)) },
            fops: ffi::file_operations {
                owner: module.as_ptr().cast(),
                open: Some(Self::open),
                read: Some(ffi::seq_read),
                llseek: Some(ffi::seq_lseek),
                release: Some(ffi::single_release),
                ..Default::default()
            },
            _shows: PhantomData,
        };
        Ok(Arc::new(dir, GFP_KERNEL)?)
    }

    /// # Safety
    ///
    /// `inode` and `file` must be those of a [`File<T>`] that is being opened.
    unsafe extern "C" fn open(inode: *mut ffi::inode, file: *mut ffi::file) -> c_int {
        // SAFETY: Both are valid, and `i_private` is the `T` that `show` expects.
        unsafe { ffi::single_open(file, Some(Self::show), (*inode).i_private) }
    }

    /// # Safety
    ///
    /// `seq` must come from [`Self::open`], and be in the middle of a read.
    unsafe extern "C" fn show(seq: *mut ffi::seq_file, _: *mut c_void) -> c_int {
        // SAFETY: debugfs lets no read start after a file's removal, and the removal waits for
        // those that run, so the `T` lives. The sequence file is ours for this call.
        let (data, out) = unsafe { (&*(*seq).private.cast::<T>(), SeqFile::from_raw(seq.cast())) };
        out.call_printf(format_args!("{data}"));
        0
    }
}

impl<T> Drop for Dir<T> {
    fn drop(&mut self) {
        // SAFETY: This is the last use. An error pointer is ignored.
        unsafe { ffi::auo_debugfs_remove(self.dentry) }
    }
}

/// A file that shows a `T`.
///
/// # Invariants
///
/// `dentry` came from `debugfs_create_file()` in `_dir` for `_data`, and has not been removed.
pub(crate) struct File<T> {
    dentry: *mut ffi::dentry,
    _data: Arc<T>,
    _dir: Arc<Dir<T>>,
}

// SAFETY: Any thread may remove a file, and `T` is `Send + Sync`.
unsafe impl<T: Send + Sync> Send for File<T> {}
// SAFETY: A shared file offers nothing.
unsafe impl<T> Sync for File<T> {}

impl<T> File<T> {
    /// Makes a file in `dir`, named after `dev`.
    pub(crate) fn new(dir: &Arc<Dir<T>>, dev: &Device, data: Arc<T>) -> Self {
        let private = Arc::as_ptr(&data).cast_mut().cast();
        // INVARIANT: See the call.
        Self {
            // SAFETY: The name is copied, and the file keeps `dir` and `data`.
            dentry: unsafe {
                ffi::auo_debugfs_create_file(device::raw_name(dev), dir.dentry, private, &dir.fops)
            },
            _data: data,
            _dir: dir.clone(),
        }
    }
}

impl<T> Drop for File<T> {
    fn drop(&mut self) {
        // SAFETY: This is the last use. An error pointer is ignored.
        unsafe { ffi::auo_debugfs_remove(self.dentry) }
    }
}
