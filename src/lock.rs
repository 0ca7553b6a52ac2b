//! What keeps the control task and the forwarding path apart.
//!
//! The state under a lock is made of plain cells, with no borrow flag of its own. A lock that lets
//! two in at once can therefore tear a read, but cannot leave anything stuck.

use crate::error::Error;

/// The program's `critical-section` implementation, or two hooks from C. A function pointer makes
/// the choice, so that a C program never has to link the former.
#[derive(Clone, Copy)]
pub(crate) struct Lock {
    run: fn(&Self, &mut dyn Action),
    #[cfg(feature = "ffi")]
    pub hooks: crate::ffi::Hooks,
}

/// What is done under a lock. A `dyn FnMut` would bring a second copy of each, to be called by value.
pub(crate) trait Action {
    fn run(&mut self);
}

impl<F: FnMut()> Action for F {
    fn run(&mut self) {
        self();
    }
}

impl Lock {
    pub const CRITICAL_SECTION: Self = Self {
        run: |_, action| critical_section::with(|_| action.run()),
        #[cfg(feature = "ffi")]
        hooks: crate::ffi::Hooks::NONE,
    };

    #[cfg(feature = "ffi")]
    pub fn of_hooks(hooks: crate::ffi::Hooks) -> Self {
        Self { run: |lock, action| lock.hooks.around(action), hooks }
    }

    /// Calls do not nest.
    pub fn hold(&self, action: &mut dyn Action) {
        (self.run)(self, action);
    }

    /// The same for an action that can fail.
    #[inline(always)]
    pub fn attempt(&self, mut action: impl FnMut() -> Result<(), Error>) -> Result<(), Error> {
        let mut outcome = Ok(());
        self.hold(&mut || outcome = action());
        outcome
    }
}
