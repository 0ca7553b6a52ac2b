//! The route table in a caller's buffer, locked by the caller's two hooks.

use core::cell::RefCell;
use core::ffi::c_void;

use critical_section::{CriticalSection, Mutex};
use heapless::Vec;

use super::pointers::{self, Output, Seal};
use super::query::tp_element;
use super::results::{tp_route, write_route};
use super::router::{enter, tp_router};
use super::status::*;
use crate::table::entry::{self, overwrite};
use crate::table::failures::Failures;

/// The part of a table's buffer that does not depend on its size.
pub const TP_TABLE_BYTES: usize = 208;
/// The most words an entry can have: one is copied to the stack while the lock is held.
pub const TP_TABLE_MAX_WORDS: usize = 96;
const _: () = assert!(size_of::<Table>() <= TP_TABLE_BYTES);

/// Each destination's routes, and the failures that decide between them.
pub struct tp_table {
    _opaque: [u8; 0],
}

/// Shuts out every other user of the table, as by masking interrupts, and acts as a memory barrier.
/// What it returns is passed to the unlock hook. Calls do not nest.
pub type tp_lock_hook = Option<unsafe extern "C" fn() -> u32>;
/// Undoes the lock hook, and acts as a memory barrier.
pub type tp_unlock_hook = Option<unsafe extern "C" fn(state: u32)>;

/// cbindgen:ignore
#[repr(C)]
struct Table {
    seal: Seal,
    lock: unsafe extern "C" fn() -> u32,
    unlock: unsafe extern "C" fn(u32),
    destinations: u32,
    words: usize,
    state: Mutex<RefCell<State>>,
}

struct State {
    failures: Failures,
    entries: &'static mut [u32],
}

impl Table {
    unsafe fn at<'a>(table: *const tp_table) -> Outcome<&'a Self> {
        // SAFETY: passed on from the caller.
        unsafe { pointers::handle(table.cast()) }
    }

    /// Hooks that are given with each table need no global symbol, so they cannot clash with a
    /// `critical-section` implementation elsewhere in the firmware.
    fn locked(&self, action: &mut dyn FnMut(&mut State) -> Outcome) -> Outcome {
        // SAFETY: between the hooks nothing else uses the table, and the token claims no more.
        unsafe {
            let saved = (self.lock)();
            let state = self.state.borrow(CriticalSection::new()).try_borrow_mut();
            let outcome =
                state.map_err(|_| Failure(TP_ERR_BUSY)).and_then(|mut state| action(&mut state));
            (self.unlock)(saved);
            outcome
        }
    }

    fn with_entry(
        &self,
        destination: u32,
        action: &mut dyn FnMut(&mut [u32], &Failures),
    ) -> Outcome {
        require(destination < self.destinations, TP_ERR_UNKNOWN_DESTINATION)?;
        let start = destination as usize * self.words;
        self.locked(&mut |state| {
            action(
                state.entries.get_mut(start..start + self.words).unwrap_or_default(),
                &state.failures,
            );
            Ok(())
        })
    }
}

/// TP_TABLE_SIZE as a function, or 0 if `words` or `destinations` is too large. Constant time.
#[unsafe(no_mangle)]
pub extern "C" fn tp_table_size(destinations: u32, words: u32) -> usize {
    if destinations > 1 << 20 || words as usize > TP_TABLE_MAX_WORDS {
        return 0;
    }
    (TP_TABLE_BYTES + size_of::<u32>() * destinations as usize * words as usize).next_multiple_of(8)
}

/// Makes an empty table in `buffer`, which is aligned to 8 bytes. The caller numbers up to 2^20
/// destinations from 0, usually as their nodes are. Of an entry's `words`, each route takes 2, plus
/// one for each edge and one for each risk group that it is in. Linear in `size`.
/// Fails with TP_ERR_OPTION or TP_ERR_MEMORY_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_table_init(
    buffer: *mut c_void,
    size: usize,
    destinations: u32,
    words: u32,
    lock: tp_lock_hook,
    unlock: tp_unlock_hook,
    table: *mut *mut tp_table,
) -> tp_status {
    report(|| {
        let (lock, unlock) = lock.zip(unlock).ok_or(Failure(TP_ERR_NULL))?;
        let needed = tp_table_size(destinations, words);
        require(needed != 0, TP_ERR_OPTION)?;
        // SAFETY: the contract, under which the buffer outlives the handle.
        let (out, memory) = unsafe {
            (Output::one(table)?, pointers::claim(buffer, size, TP_TABLE_BYTES, needed)?)
        };
        let (table, words) = (buffer.cast::<Table>(), words as usize);
        let entries = crate::memory::Arena::of_aligned(memory).take(destinations as usize * words);
        let state = Mutex::new(RefCell::new(State { failures: Failures::new(), entries }));
        // SAFETY: the buffer is aligned, and its first bytes were kept for this.
        unsafe {
            table.write(Table { seal: Seal::of(table), lock, unlock, destinations, words, state })
        };
        out.put(0, table.cast());
        Ok(())
    })
}

/// Replaces a destination's routes by those of the router's answer so far, which may be none.
/// At most quadratic in `words`; the lock is held to copy one entry.
/// Fails with TP_ERR_NO_SEARCH, TP_ERR_UNKNOWN_DESTINATION or TP_ERR_ROUTES_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_table_publish(
    table: *mut tp_table,
    destination: u32,
    router: *const tp_router,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (table, mut router) = unsafe { (Table::at(table)?, enter(router)?) };
        let (search, mut words) = (router.search()?, Vec::<u32, TP_TABLE_MAX_WORDS>::new());
        for route in (0..).map_while(|index| search.route(index)) {
            entry::encode(route, &mut words)?;
        }
        require(words.len() <= table.words, TP_ERR_ROUTES_TOO_LONG)?;
        table.with_entry(destination, &mut |entry, _| overwrite(entry, &words))
    })
}

/// Removes a destination's routes. Linear in `words`. Fails with TP_ERR_UNKNOWN_DESTINATION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_table_withdraw(table: *mut tp_table, destination: u32) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let table = unsafe { Table::at(table)? };
        table.with_entry(destination, &mut |entry, _| overwrite(entry, &[]))
    })
}

/// Copies the cheapest published route that no failure touches. It does not search: the cost is
/// `words` for each failure, and the lock is held to copy one entry and the list of failures.
/// Fails with TP_ERR_UNKNOWN_DESTINATION, TP_ERR_OUTPUT_TOO_SMALL, or TP_ERR_NO_RESULT if no route
/// survives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_table_route(
    table: *const tp_table,
    destination: u32,
    route: *mut tp_route,
) -> tp_status {
    report(|| {
        let (mut words, mut failures) = ([0; TP_TABLE_MAX_WORDS], Failures::new());
        // SAFETY: the contract.
        let (table, _) = unsafe { (Table::at(table)?, pointers::sized(route)?) };
        table.with_entry(destination, &mut |entry, known| {
            overwrite(words.get_mut(..entry.len()).unwrap_or_default(), entry);
            failures.copy_from(known);
        })?;
        let survivor = failures.survivor(&words).ok_or(Failure(TP_ERR_NO_RESULT))?;
        // SAFETY: the contract.
        unsafe { write_route(route, survivor.cost, entry::hops(survivor.hops)) }
    })
}

/// Records the failure of an element of `kind` TP_NODE, TP_EDGE or TP_RISK. Until it is restored it
/// holds for every destination, and also for routes that are published later. Constant time.
/// Fails with TP_ERR_OPTION or TP_ERR_FAILURES_FULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_table_fail(table: *mut tp_table, kind: u32, id: u32) -> tp_status {
    report(|| {
        let element = tp_element { kind, id }.checked()?;
        // SAFETY: the contract.
        unsafe { Table::at(table)? }.locked(&mut |state| Ok(state.failures.add(element)?))
    })
}

/// Forgets a failure: the element works again, or no published route uses it any more.
/// Constant time. Fails with TP_ERR_OPTION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_table_restore(table: *mut tp_table, kind: u32, id: u32) -> tp_status {
    report(|| {
        let element = tp_element { kind, id }.checked()?;
        // SAFETY: the contract.
        unsafe { Table::at(table)? }.locked(&mut |state| {
            state.failures.remove(element);
            Ok(())
        })
    })
}
