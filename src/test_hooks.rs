//! Lets twinpath's own tests stand in for the lock. This is no part of the interface.

use core::cell::Cell;
use core::panic::Location;

use critical_section::Mutex;

/// Runs an action under a lock. It is told where in the library the lock is taken.
pub type TestLock = fn(&'static Location<'static>, &mut dyn FnMut());

static REPLACEMENT: Mutex<Cell<Option<TestLock>>> = Mutex::new(Cell::new(None));

/// Has every planner and table of the program use `lock` from now on.
pub fn replace_lock(lock: TestLock) {
    critical_section::with(|section| REPLACEMENT.borrow(section).set(Some(lock)));
}

pub(crate) fn replacement() -> Option<TestLock> {
    critical_section::with(|section| REPLACEMENT.borrow(section).get())
}
