//! A lock that plays an interrupt at every unlock, and sees whatever is written without it.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::panic::Location;

use twinpath::Forwarder;

/// A line of the library at which the lock is taken.
pub type Site = (&'static str, u32);

struct Watch {
    forwarder: Forwarder<'static>,
    /// All that is shared, as it was when the lock was last let go.
    contents: Vec<u32>,
}

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
    static INTERRUPT: Cell<Option<Box<dyn FnMut()>>> = const { Cell::new(None) };
    static OVERTAKER: Cell<Option<Box<dyn FnOnce()>>> = const { Cell::new(None) };
    static HOLDS: Cell<u64> = const { Cell::new(0) };
    static IS_HELD: Cell<bool> = const { Cell::new(false) };
    static IS_LOOKING: Cell<bool> = const { Cell::new(false) };
    /// Where the lock has been taken on this thread.
    pub static SITES: RefCell<BTreeSet<Site>> = const { RefCell::new(BTreeSet::new()) };
    /// Where the library goes on without it.
    pub static REMOVED: Cell<Option<Site>> = const { Cell::new(None) };
}

/// Watches this thread's planner, until it is dropped.
pub struct Watching;

impl Watching {
    pub fn start(forwarder: Forwarder<'static>, interrupt: impl FnMut() + 'static) -> Self {
        twinpath::test_hooks::replace_lock(lock);
        WATCH.set(Some(Watch { forwarder, contents: forwarder.shared_contents().collect() }));
        INTERRUPT.set(Some(Box::new(interrupt)));
        IS_HELD.set(false);
        IS_LOOKING.set(false);
        Self
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        WATCH.take();
        INTERRUPT.take();
    }
}

fn lock(location: &'static Location<'static>, action: &mut dyn FnMut()) {
    if WATCH.with_borrow(Option::is_none) {
        OVERTAKER.take().into_iter().for_each(|overtaker| overtaker());
        critical_section::with(|_| action());
        return run_interrupt();
    }
    let site = (location.file(), location.line());
    if REMOVED.get() == Some(site) {
        return action();
    }
    if IS_LOOKING.get() {
        return hold(action);
    }
    SITES.with_borrow_mut(|sites| sites.insert(site));
    assert_untouched();
    hold(action);
    remember_contents();
    run_interrupt();
}

fn hold(action: &mut dyn FnMut()) {
    assert!(!IS_HELD.replace(true), "the lock is nested");
    action();
    IS_HELD.set(false);
    HOLDS.set(HOLDS.get() + 1);
}

fn remember_contents() {
    WATCH.with_borrow_mut(|watch| {
        let Watch { forwarder, contents } = watch.as_mut().unwrap();
        contents.clear();
        contents.extend(forwarder.shared_contents());
    });
}

/// Runs many lookups, and compares what is shared only before them all, which is far quicker.
pub fn looking<R>(lookups: impl FnOnce() -> R) -> R {
    assert_untouched();
    IS_LOOKING.set(true);
    let result = lookups();
    IS_LOOKING.set(false);
    remember_contents();
    result
}

fn run_interrupt() {
    without_interrupts(|interrupt| interrupt.into_iter().for_each(|interrupt| interrupt()));
}

/// An interrupt is not interrupted, and neither are the test's own looks at the planner.
fn without_interrupts<R>(action: impl FnOnce(Option<&mut Box<dyn FnMut()>>) -> R) -> R {
    let mut interrupt = INTERRUPT.take();
    let result = action(interrupt.as_mut());
    INTERRUPT.set(interrupt);
    result
}

pub fn uninterrupted<R>(action: impl FnOnce() -> R) -> R {
    without_interrupts(|_| action())
}

pub fn assert_untouched() {
    WATCH.with_borrow(|watch| {
        let Watch { forwarder, contents } = watch.as_ref().unwrap();
        assert!(
            forwarder.shared_contents().eq(contents.iter().copied()),
            "written without the lock"
        );
    });
}

/// Runs `action` with an `interrupt` at each unlock, but watches no planner.
pub fn with_interrupts<R>(interrupt: impl FnMut() + 'static, action: impl FnOnce() -> R) -> R {
    twinpath::test_hooks::replace_lock(lock);
    INTERRUPT.set(Some(Box::new(interrupt)));
    let _watching = Watching;
    action()
}

/// Runs `action`, and has another core get `ahead` of it as it first asks for the lock.
pub fn overtaken_by<R>(ahead: impl FnOnce() + 'static, action: impl FnOnce() -> R) -> R {
    OVERTAKER.set(Some(Box::new(ahead)));
    with_interrupts(|| {}, action)
}

/// Runs a call that reads what others write, and so must take the lock.
pub fn locked<R>(read: impl FnOnce() -> R) -> R {
    let holds = HOLDS.get();
    let result = read();
    assert!(HOLDS.get() > holds, "read without the lock");
    result
}
