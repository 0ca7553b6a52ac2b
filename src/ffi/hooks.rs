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
pub(super) fn lock_of(lock: tp_lock_hook, unlock: tp_unlock_hook) -> Outcome<Lock> {
    require(lock.is_some() && unlock.is_some(), TP_ERR_NULL)?;
    Ok(Lock::of_hooks(lock.zip(unlock), run_between_hooks))
}

fn run_between_hooks(lock: &Lock, action: &mut dyn Action) {
    let Some((lock, unlock)) = lock.hooks else { return action.run() };
    // SAFETY: the contract, under which the hooks are functions of these types.
    unsafe {
        let saved = lock();
        action.run();
        unlock(saved);
    }
}
