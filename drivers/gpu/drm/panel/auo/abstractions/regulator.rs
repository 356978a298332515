// SPDX-License-Identifier: GPL-2.0-only

//! Regulator consumers that know when their rail really switched.
//!
//! A rail with other consumers may stay on when this one lets go, and go off later.
//! [`kernel::regulator`] cannot tell, and stands a dummy in for a supply that is missing.
//!
//! C header: [`include/linux/regulator/consumer.h`](srctree/include/linux/regulator/consumer.h)

use super::{clock, compat::char_ptr, device, ffi};
use core::ffi::CStr;
use kernel::{
    container_of,
    device::Device,
    error::{from_err_ptr, to_result},
    prelude::*,
    sync::{new_spinlock, SpinLock},
    types::Opaque,
};

/// A rail's level, and since [when](clock::now) it has been known to have it.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    pub(crate) on: bool,
    pub(crate) since: u64,
}

impl Level {
    fn from_now(on: bool) -> Self {
        let since = clock::now();
        Self { on, since }
    }
}

#[pin_data]
struct Watcher {
    #[pin]
    block: Opaque<ffi::notifier_block>,
    #[pin]
    level: SpinLock<Level>,
}

impl Watcher {
    /// # Safety
    ///
    /// `block` must be the field of that name in a live [`Watcher`].
    unsafe extern "C" fn notify(
        block: *mut ffi::notifier_block,
        event: c_ulong,
        _data: *mut c_void,
    ) -> c_int {
        // SAFETY: By the caller's promise.
        let this = unsafe { &*container_of!(block.cast::<Opaque<_>>(), Self, block) };
        let has = |flag: u32| event & flag as c_ulong != 0;

        if has(ffi::REGULATOR_EVENT_ENABLE | ffi::REGULATOR_EVENT_DISABLE) {
            *this.level.lock() = Level::from_now(has(ffi::REGULATOR_EVENT_ENABLE));
        }
        ffi::NOTIFY_OK as c_int
    }
}

/// A consumer's handle on a rail.
///
/// # Invariants
///
/// `raw` came from `regulator_get_optional()` and has not been put. Its enable count is one if
/// `held`, and zero if not.
pub(crate) struct Rail {
    raw: *mut ffi::regulator,
    held: bool,
    watcher: Pin<KBox<Watcher>>,
}

// SAFETY: Any thread may use and put a regulator, and the watcher's state is behind a lock.
unsafe impl Send for Rail {}

impl Rail {
    /// Gets `<name>-supply` of `dev`, and leaves the rail as it is.
    pub(crate) fn get(dev: &Device, name: &CStr) -> Result<Self> {
        let watcher = KBox::pin_init(
            pin_init!(Watcher {
                block: Opaque::new(ffi::notifier_block {
                    notifier_call: Some(Watcher::notify),
                    ..Default::default()
                }),
                level <- new_spinlock!(Level { on: false, since: 0 }),
            }),
            GFP_KERNEL,
        )?;
        // SAFETY: `dev` is valid, and `name` is a C string that the core copies.
        let raw = unsafe { ffi::regulator_get_optional(device::as_raw(dev), char_ptr(name)) };
        // INVARIANT: A new handle has an enable count of zero.
        let rail = Self {
            raw: from_err_ptr(raw)?,
            held: false,
            watcher,
        };

        // SAFETY: The handle is valid. The block is pinned, and `drop` unregisters it.
        to_result(unsafe { ffi::regulator_register_notifier(raw, rail.watcher.block.get()) })?;
        // SAFETY: The handle is valid.
        let found = Level::from_now(unsafe { ffi::regulator_is_enabled(raw) } > 0);

        // An event that came in meanwhile is the better witness.
        let mut level = rail.watcher.level.lock();
        if level.since == 0 {
            *level = found;
        }
        drop(level);
        Ok(rail)
    }

    /// Where the rail stands, whoever holds it.
    pub(crate) fn level(&self) -> Level {
        *self.watcher.level.lock()
    }

    /// Holds the rail on, or lets go of it. A failure changes nothing.
    pub(crate) fn hold(&mut self, hold: bool) -> Result {
        to_result(match (self.held, hold) {
            // SAFETY: The handle is valid.
            (false, true) => unsafe { ffi::regulator_enable(self.raw) },
            // SAFETY: The handle is valid, and has an enable to undo.
            (true, false) => unsafe { ffi::regulator_disable(self.raw) },
            _ => 0,
        })?;
        // INVARIANT: The count has followed.
        self.held = hold;

        // A rail that is switched only through its own supply reports going off, but not coming on.
        let mut level = self.watcher.level.lock();
        if hold && !level.on {
            *level = Level::from_now(true);
        }
        Ok(())
    }
}

impl Drop for Rail {
    fn drop(&mut self) {
        // If this fails, the regulator core says so.
        let _ = self.hold(false);
        // SAFETY: The handle is valid, and this is its last use. Unregistering waits for a running
        // `notify`, and is harmless for a block that was never registered.
        unsafe {
            ffi::regulator_unregister_notifier(self.raw, self.watcher.block.get());
            ffi::regulator_put(self.raw);
        }
    }
}
