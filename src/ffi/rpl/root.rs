//! The root's handle, and what the control task does with it.

use core::ffi::c_void;
use core::mem::offset_of;
use core::net::Ipv6Addr;

use crate::ffi::planner::{
    read_settings, tp_census, tp_destination, tp_settings, tp_usage, write_usage,
};
use crate::ffi::pointers::{self, Handle, List, Output, Seal};
use crate::ffi::status::*;
use crate::rpl::{Config, Forwarder, Parent, Root};
use crate::{InUse, Progress};

/// The part of a root's buffer that does not depend on its sizes.
pub const TP_RPL_BYTES: usize = 1536;
const _: () = assert!(size_of::<Header>() <= TP_RPL_BYTES);
/// What to add to TP_RPL_SIZE for each leaf or prefix. It is a multiple of 8.
pub const TP_RPL_LEAF_BYTES: usize = 40;
/// The most parents that one node may have.
pub const TP_RPL_MAX_PARENTS: usize = 8;
const _: () = assert!(TP_RPL_MAX_PARENTS == Root::MAX_PARENTS);

/// A route from the root to every node of the mesh, and a disjoint pair behind it. It lives in the
/// caller's buffer.
pub struct tp_rpl {
    _opaque: [u8; 0],
}

/// An IPv6 address, as it is on the wire.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct tp_address {
    pub(super) bytes: [u8; 16],
}

/// One of a node's parents.
#[repr(C)]
pub struct tp_rpl_parent {
    address: tp_address,
    /// 0 for the best. Without a metric, the hop from this parent costs this much more than the
    /// `default_metric`.
    preference: u8,
}

/// Start from TP_RPL_CONFIG.
#[repr(C)]
pub struct tp_rpl_config {
    size: u32,
    /// The most nodes besides the root, counting those that are known only as parents, and the root's
    /// further addresses.
    nodes: u32,
    /// The most parents, summed over all nodes.
    parents: u32,
    /// For tp_rpl_take_dao_from: the RPLInstanceID, and the seconds in a unit of lifetime.
    instance: u32,
    lifetime_unit: u32,
    /// The root's own address, which is also the DODAGID.
    address: tp_address,
    /// The most leaves and prefixes, up to 65,535. Each takes TP_RPL_LEAF_BYTES more of the buffer.
    leaves: u32,
    /// The seconds, up to 65,535, after which tp_rpl_expire trusts a failed link or a distrusted route
    /// again. With 0 they wait for the node's next DAO.
    retry_after: u32,
    /// What a link costs until tp_rpl_set_metric, beside its parent's preference, which is added. With
    /// metrics, make it that of a middling link, or a new link is far cheaper than its siblings. 0 counts
    /// as 1, the default.
    default_metric: u32,
}

impl From<Ipv6Addr> for tp_address {
    fn from(address: Ipv6Addr) -> Self {
        Self { bytes: address.octets() }
    }
}

// C's addresses and parents are read in place, so they must have the layouts of Rust's.
const _: () = {
    let bytes = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];
    // SAFETY: any 16 bytes are an address.
    let address = unsafe { core::mem::transmute::<[u8; 16], Ipv6Addr>(bytes) };
    assert!(address.to_bits() == u128::from_be_bytes(bytes) && align_of::<Ipv6Addr>() == 1);
    let mut config = Config::new(address, 1, 1, 1);
    let without = Root::memory_size(1, 1, 1);
    config.leaves = 1;
    assert!(config.memory_size() == without + TP_RPL_LEAF_BYTES);
    assert!(size_of::<Parent>() == size_of::<tp_rpl_parent>());
};

pub(super) unsafe fn address<'call>(address: *const tp_address) -> Outcome<&'call Ipv6Addr> {
    // SAFETY: passed on from the caller.
    unsafe { pointers::input(address.cast()) }
}

/// The forwarding path has a copy of its own, so it never touches what the control task borrows.
///
/// cbindgen:ignore
#[repr(C)]
struct Header {
    seal: Seal,
    forwarder: Forwarder<'static>,
    root: Root<'static>,
}

// SAFETY: see its fields.
unsafe impl Handle for Header {
    const KIND: usize = 0x4c;
}

pub(super) unsafe fn enter<'call>(rpl: *const tp_rpl) -> Outcome<&'call mut Root<'static>> {
    // SAFETY: passed on from the caller, under whose contract one call at a time uses this field.
    unsafe { Ok(&mut (*pointers::handle(rpl.cast::<Header>())?).root) }
}

pub(super) unsafe fn forwarder<'call>(rpl: *const tp_rpl) -> Outcome<&'call Forwarder<'static>> {
    // SAFETY: passed on from the caller. The field never changes after tp_rpl_init.
    unsafe { Ok(&(*pointers::handle(rpl.cast::<Header>())?).forwarder) }
}

/// Makes a root with no nodes below it in `buffer`, which is aligned to 8 bytes. The settings'
/// `source` and `serves_all` are not used. With their default `in_use`, packets go by preferred
/// parents, and with TP_USE_SHORTEST the cheapest way over all parents. Linear in `size`. Fails with
/// TP_ERR_BAD_ADDRESS, or as tp_planner_init.
#[cfg(part = "sharing")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_init(
    buffer: *mut c_void,
    size: usize,
    config: *const tp_rpl_config,
    settings: *const tp_settings,
    rpl: *mut *mut tp_rpl,
) -> tp_status {
    // SAFETY: the contract, under which the buffer outlives the handle. It is aligned, and its first
    // bytes are kept for the header.
    report(|| unsafe {
        let out = Output::one(rpl)?;
        let header = buffer.cast::<Header>();
        let in_use = make_root(buffer, size, config, settings)?;
        (*header).root.start(address(&raw const (*config).address)?, in_use);
        (&raw mut (*header).forwarder).write((*header).root.forwarder());
        (&raw mut (*header).seal).write(Seal::of(header));
        out.set(header.cast());
        Ok(())
    })
}

/// # Safety
/// As [`tp_rpl_init`].
#[inline(never)] // Its frame is off the stack before the first node is added.
unsafe fn make_root(
    buffer: *mut c_void,
    size: usize,
    config: *const tp_rpl_config,
    settings: *const tp_settings,
) -> Outcome<InUse> {
    // SAFETY: the contract. Once claimed, the buffer is aligned and has room for the header.
    unsafe {
        let is_whole = pointers::grown(config, offset_of!(tp_rpl_config, default_metric));
        let has_leaves =
            is_whole.is_ok() || pointers::grown(config, offset_of!(tp_rpl_config, leaves))?;
        let (planning, hops, lock) = read_settings(settings)?;
        let (leaves, retry_after) =
            if has_leaves { ((*config).leaves, (*config).retry_after) } else { (0, 0) };
        let instance = (*config).instance;
        let lifetime_unit = (*config).lifetime_unit;
        let widest = lifetime_unit.max(leaves).max(retry_after);
        require(instance <= u8::MAX.into() && widest <= u16::MAX.into(), TP_ERR_OPTION)?;
        let config = Config {
            address: (*config).address.bytes.into(),
            nodes: (*config).nodes,
            parents: (*config).parents,
            hops,
            instance: instance as u8,
            lifetime_unit: lifetime_unit as u16,
            leaves: leaves as u16,
            retry_after: retry_after as u16,
            default_metric: if is_whole.unwrap_or(false) {
                (*config).default_metric.max(1)
            } else {
                1
            },
            planning,
        };
        Root::check(size.saturating_sub(TP_RPL_BYTES), &config)?;
        let memory = pointers::claim(buffer, size, TP_RPL_BYTES, TP_RPL_BYTES)?;
        (&raw mut (*buffer.cast::<Header>()).root).write(Root::carve(memory, &config, lock));
        Ok(planning.in_use)
    }
}

/// Replaces a node's parents, and makes it a destination. A parent may be named before it has named
/// its own, and the nodes of a loop just have no route. A failed link to one of them, or a distrusted
/// route to the node, is trusted again. About a pass, after which the node and all below it have their
/// new routes. Fails with TP_ERR_BAD_ADDRESS, TP_ERR_TOO_MANY_PARENTS, TP_ERR_NODES_FULL or
/// TP_ERR_EDGES_FULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_set_parents(
    rpl: *mut tp_rpl,
    node: *const tp_address,
    parents: *const tp_rpl_parent,
    count: u32,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        Ok(enter(rpl)?.set_parents(*address(node)?, pointers::array(parents.cast(), count)?)?)
    })
}

/// Drops a node's parents and routes. It keeps its room while others name it as their parent. This
/// also takes back tp_rpl_add_address. About a pass. Fails with TP_ERR_UNKNOWN_NODE or TP_ERR_BAD_ADDRESS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_forget(rpl: *mut tp_rpl, node: *const tp_address) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { Ok(enter(rpl)?.forget(*address(node)?)?) })
}

/// Gives the root a further address, by which nodes may name it as their parent. It takes the room of
/// a node. Add it before any does. Linear in the nodes. Fails with TP_ERR_NODES_FULL, or with
/// TP_ERR_BAD_ADDRESS, also for that of a known node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_add_address(rpl: *mut tp_rpl, own: *const tp_address) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { Ok(enter(rpl)?.add_address(*address(own)?)?) })
}

/// Trusts a link again after tp_rpl_fail_link. Traffic returns to it at once if it is from a preferred
/// parent. About a pass. Fails as tp_rpl_fail_link.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_restore_link(
    rpl: *mut tp_rpl,
    parent: *const tp_address,
    child: *const tp_address,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { Ok(enter(rpl)?.restore_link(*address(parent)?, *address(child)?)?) })
}

/// Sets what a link costs, such as its ETX, in place of the `default_metric`. Pairs are chosen
/// by cost, and so is the route in use under TP_USE_SHORTEST. From then on, naming the child's parents
/// again leaves the cost of each as it is. Linear in the child's parents and children. Fails as
/// tp_rpl_fail_link.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_set_metric(
    rpl: *mut tp_rpl,
    parent: *const tp_address,
    child: *const tp_address,
    metric: u32,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { Ok(enter(rpl)?.set_metric(*address(parent)?, *address(child)?, metric)?) })
}

/// As tp_planner_work, but it may overrun by two passes more. Whenever all routes to a node are distrusted,
/// it trusts the nearest TP_RPL_LINK_LAST_RESORT above that node again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_work(rpl: *mut tp_rpl, steps: u64) -> tp_status {
    // SAFETY: the contract.
    report(|| require(unsafe { enter(rpl)? }.work(steps) == Progress::Done, TP_PAUSED))
}

/// Superseded by tp_rpl_get_target, which also gives each link's state and lifetime.
/// Sets `count` to the number of a node's parents, and copies as many as `capacity` allows, in no
/// set order. Linear in its parents and children. Fails with TP_ERR_UNKNOWN_NODE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_get_parents(
    rpl: *const tp_rpl,
    node: *const tp_address,
    parents: *mut tp_rpl_parent,
    capacity: u32,
    count: *mut u32,
) -> tp_status {
    let convert = |parent: Parent| tp_rpl_parent {
        address: parent.address.into(),
        preference: parent.preference,
    };
    // SAFETY: the contract.
    report(|| unsafe {
        let found = enter(rpl)?.parents(*address(node)?)?;
        List::new(parents, capacity, count)?.finish(found.map(convert))
    })
}

/// As tp_planner_destination. A leaf stands as its router does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_destination(
    rpl: *const tp_rpl,
    node: *const tp_address,
    destination: *mut tp_destination,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        Output::sized(destination)?.set(enter(rpl)?.destination(*address(node)?)?.into());
        Ok(())
    })
}

/// As tp_planner_census. It counts routers, and no leaves.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_census(rpl: *const tp_rpl, census: *mut tp_census) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        Output::sized(census)?.set(enter(rpl)?.census().into());
        Ok(())
    })
}

/// As tp_planner_next_changed. A node that was forgotten goes unmentioned if another has already
/// taken its room, and leaves always do. For changes to the table itself, see tp_rpl_next_target_change.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_next_changed(rpl: *mut tp_rpl, node: *mut tp_address) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        Output::one(node)?.set(enter(rpl)?.next_changed().ok_or(failure(TP_ERR_NO_RESULT))?.into());
        Ok(())
    })
}

/// As tp_planner_usage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_usage(rpl: *const tp_rpl, usage: *mut tp_usage) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { write_usage(usage, || Ok(enter(rpl)?.usage())) })
}
