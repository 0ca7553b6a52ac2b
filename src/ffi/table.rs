//! The route table in a caller's buffer, locked by the caller's two hooks.

use core::ffi::c_void;

use super::hooks::{lock_of, tp_lock_hook, tp_unlock_hook};
use super::pointers::{self, Handle, Output, Seal};
use super::query::tp_element;
use super::results::{tp_route, write_route};
use super::router::{enter, tp_router};
use super::status::*;
use crate::lock::{Guarded32, Lock};
use crate::memory::Arena;
use crate::table::entry;
use crate::table::storage::{Failures, Storage};

/// The part of a table's buffer that does not depend on its size.
pub const TP_TABLE_BYTES: usize = 208;
/// The most words an entry can have: one is copied to the stack while the lock is held.
pub const TP_TABLE_MAX_WORDS: usize = 96;
const _: () = assert!(size_of::<Table>() <= TP_TABLE_BYTES);

/// Each destination's routes, and the failures that decide between them. A planner does all of this
/// by itself; the table is for routes of your own choosing.
pub struct tp_table {
    _opaque: [u8; 0],
}

/// cbindgen:ignore
#[repr(C)]
struct Table {
    seal: Seal,
    lock: Lock,
    destinations: u32,
    words: u32,
    entries: &'static [Guarded32],
    failures: Failures,
}

// SAFETY: see its fields.
unsafe impl Handle for Table {
    const KIND: usize = 0x54;
}

unsafe fn storage<'a>(table: *const tp_table) -> Outcome<Storage<'a>> {
    // SAFETY: passed on from the caller. Only its cells change after tp_table_init.
    let Table { lock, destinations, words, entries, failures, .. } =
        unsafe { &*pointers::handle(table.cast::<Table>())? };
    Ok(Storage {
        lock: *lock,
        failures,
        entries,
        destinations: *destinations as usize,
        words: *words as usize,
    })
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
/// one for each edge and one for each risk group that it or its nodes are in. Linear in `size`.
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
        let lock = lock_of(lock, unlock)?;
        let needed = tp_table_size(destinations, words);
        require(needed != 0, TP_ERR_OPTION)?;
        // SAFETY: the contract, under which the buffer outlives the handle.
        let (out, memory) = unsafe {
            (Output::one(table)?, pointers::claim(buffer, size, TP_TABLE_BYTES, needed)?)
        };
        let entries = Arena::of_aligned(memory).share((destinations * words) as usize);
        let table = buffer.cast::<Table>();
        let failures = bytemuck::Zeroable::zeroed();
        let seal = Seal::of(table);
        // SAFETY: the buffer is aligned, and its first bytes were kept for this.
        unsafe { table.write(Table { seal, lock, destinations, words, entries, failures }) };
        out.set(table.cast());
        Ok(())
    })
}

/// Replaces a destination's routes by those of the router's answer so far, which may be none.
/// So that it keeps its last route, search with TP_ALLOW_SHARING, and do not publish TP_UNKNOWN.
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
        let (storage, search) = unsafe { (storage(table)?, enter(router)?.search()?) };
        let routes = (0..).map_while(|index| search.route(index));
        Ok(storage.publish::<TP_TABLE_MAX_WORDS>(destination as usize, routes)?)
    })
}

/// Removes a destination's routes. Linear in `words`. Fails with TP_ERR_UNKNOWN_DESTINATION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_table_withdraw(table: *mut tp_table, destination: u32) -> tp_status {
    // SAFETY: the contract.
    report(|| Ok(unsafe { storage(table)? }.overwrite(destination as usize, &[])?))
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
        // SAFETY: the contract.
        let (storage, _) = unsafe { (storage(table)?, pointers::sized(route)?) };
        let mut copy = [0; TP_TABLE_MAX_WORDS];
        let survivor =
            storage.route(destination as usize, &mut copy)?.ok_or(failure(TP_ERR_NO_RESULT))?;
        // SAFETY: the contract.
        unsafe { write_route(route, survivor.cost, entry::hops(survivor.hops)) }
    })
}

/// Superseded by tp_table_fail_node, tp_table_fail_edge and tp_table_fail_risk, at the end of this file.
/// It is those for an element of `kind` TP_NODE, TP_EDGE or TP_RISK, or else fails with TP_ERR_OPTION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_table_fail(table: *mut tp_table, kind: u32, id: u32) -> tp_status {
    report(|| {
        let element = tp_element { kind, id }.checked()?;
        // SAFETY: the contract.
        Ok(unsafe { storage(table)? }.set_failed(element, true)?)
    })
}

/// Superseded in the same way by tp_table_restore_node and its kin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_table_restore(table: *mut tp_table, kind: u32, id: u32) -> tp_status {
    report(|| {
        let element = tp_element { kind, id }.checked()?;
        // SAFETY: the contract.
        Ok(unsafe { storage(table)? }.set_failed(element, false)?)
    })
}
