//! What keeps the control task and the forwarding path apart.
//!
//! All that the two share lives in *guarded* cells. Writing one takes a [`Locked`], which only
//! [`Lock::hold`] hands out, so a write without the lock does not compile. Reading takes none: the
//! control task may read what only it writes at any time.
//!
//! The cells have no borrow flag. A lock that lets two in at once can therefore tear a read, but
//! cannot leave anything stuck.

use core::marker::PhantomData;

use bytemuck::Zeroable;

use crate::memory::{Cell8, Cell16, Cell32};

/// The program's `critical-section` implementation, or two hooks from C. A function pointer makes
/// the choice, so that a C program never has to link the former.
#[derive(Clone, Copy)]
pub(crate) struct Lock {
    run: fn(&Self, &mut dyn Action),
    pub hooks: Hooks,
}

/// What takes a C program's lock, and what lets it go. Only the C interface calls them.
pub(crate) type Hooks = Option<(unsafe extern "C" fn() -> u32, unsafe extern "C" fn(u32))>;

/// Proof that the lock is held. It cannot leave the closure that it is given to.
#[derive(Clone, Copy)]
pub(crate) struct Locked<'a>(PhantomData<&'a ()>);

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
    pub const CRITICAL_SECTION: Self =
        Self { run: |_, action| critical_section::with(|_| action.run()), hooks: None };

    pub fn of_hooks(hooks: Hooks, run: fn(&Self, &mut dyn Action)) -> Self {
        Self { run, hooks }
    }

    /// Runs `action` under the lock. Calls do not nest.
    #[cfg_attr(feature = "test-hooks", track_caller)]
    pub fn hold(&self, mut action: impl FnMut(Locked<'_>)) {
        self.around(&mut || action(Locked(PhantomData)));
    }

    /// The same, and gives what it returns.
    #[cfg_attr(feature = "test-hooks", track_caller)]
    pub fn hold_for<R>(&self, mut action: impl FnMut(Locked<'_>) -> R) -> R {
        // Every lock runs its action, so this goes round once. Unlike an `unwrap`, it cannot panic.
        loop {
            let mut result = None;
            self.hold(|locked| result = Some(action(locked)));
            if let Some(result) = result {
                return result;
            }
        }
    }

    #[cfg_attr(feature = "test-hooks", track_caller)]
    fn around(&self, action: &mut dyn Action) {
        #[cfg(feature = "test-hooks")]
        if let Some(lock) = crate::test_hooks::replacement() {
            return lock(core::panic::Location::caller(), &mut || action.run());
        }
        (self.run)(self, action);
    }
}

macro_rules! guarded {
    ($($guarded:ident holds $number:ty as $cell:ty;)*) => {$(
        /// A number that is written only under the lock.
        #[derive(Zeroable)]
        #[repr(transparent)]
        pub(crate) struct $guarded($cell);

        impl $guarded {
            #[allow(dead_code, reason = "not every width starts at other than zero")]
            pub const fn new(value: $number) -> Self {
                Self(<$cell>::new(value))
            }

            pub fn get(&self) -> $number {
                self.0.get()
            }

            pub fn set(&self, _: Locked<'_>, value: $number) {
                self.0.set(value);
            }
        }
    )*};
}

guarded! {
    Guarded8 holds u8 as Cell8;
    Guarded16 holds u16 as Cell16;
    Guarded32 holds u32 as Cell32;
}
