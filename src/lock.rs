//! What keeps the control task and the forwarding path apart.
//!
//! The state under a lock is made of plain cells, with no borrow flag of its own. A lock that lets
//! two in at once can therefore tear a read, but cannot leave anything stuck.

/// The program's `critical-section` implementation, or two hooks from C. A function pointer makes
/// the choice, so that a C program never has to link the former.
#[derive(Clone, Copy)]
pub(crate) struct Lock {
    run: fn(&Self, &mut dyn FnMut()),
    #[cfg(feature = "ffi")]
    pub hooks: crate::ffi::Hooks,
}

impl Lock {
    pub const CRITICAL_SECTION: Self = Self {
        run: |_, action| critical_section::with(|_| action()),
        #[cfg(feature = "ffi")]
        hooks: crate::ffi::Hooks::NONE,
    };

    #[cfg(feature = "ffi")]
    pub fn of_hooks(hooks: crate::ffi::Hooks) -> Self {
        Self { run: |lock, action| lock.hooks.around(action), hooks }
    }

    /// Calls do not nest.
    pub fn hold(&self, action: &mut dyn FnMut()) {
        (self.run)(self, action);
    }
}
