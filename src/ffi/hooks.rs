//! The caller's lock.

use super::status::*;
use crate::lock::{Action, Lock};

/// Shuts out every other user of the planner or the table, and acts as a memory barrier. On one
/// core it is enough to mask interrupts. With several, it must mask them and then take a spinlock,
/// or else a lookup may get a torn route and a report may be lost. What it returns is passed to the
/// unlock hook. Calls do not nest.
pub type tp_lock_hook = Option<unsafe extern "C" fn() -> u32>;
/// Undoes the lock hook, and acts as a memory barrier.
pub type tp_unlock_hook = Option<unsafe extern "C" fn(state: u32)>;

/// Hooks that are given with each handle need no global symbol, so they cannot clash with a
/// `critical-section` implementation elsewhere in the firmware.
///
/// cbindgen:ignore
#[derive(Clone, Copy)]
pub(crate) struct Hooks(Option<(unsafe extern "C" fn() -> u32, unsafe extern "C" fn(u32))>);

/// cbindgen:ignore
impl Hooks {
    pub(crate) const NONE: Self = Self(None);

    pub(super) fn lock(lock: tp_lock_hook, unlock: tp_unlock_hook) -> Outcome<Lock> {
        Ok(Lock::of_hooks(Self(Some(lock.zip(unlock).ok_or(failure(TP_ERR_NULL))?))))
    }

    pub(crate) fn around(&self, action: &mut dyn Action) {
        let Some((lock, unlock)) = self.0 else { return };
        // SAFETY: the contract, under which the hooks are functions of these types.
        unsafe {
            let saved = lock();
            action.run();
            unlock(saved);
        }
    }
}
