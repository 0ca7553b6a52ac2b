//! Leaves and prefixes, and the table as a list that can be put back.

use core::net::Ipv6Addr;

use super::root::{TP_RPL_MAX_PARENTS, address, enter, tp_address, tp_rpl};
use crate::ffi::pointers::{self, Output};
use crate::ffi::status::*;
use crate::rpl::{Link, Target};

/// The link from one of a target's parents.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct tp_rpl_link {
    parent: tp_address,
    /// The seconds that it has left, or TP_RPL_FOREVER.
    lifetime: u32,
    /// What tp_rpl_set_metric has set, if `has_metric` is 1.
    metric: u32,
    has_metric: u8,
    /// 0 for the best. It is used only if the target has no sequence.
    preference: u8,
    /// Its bits in the DAO. They give the preference if the target has a sequence.
    path_control: u8,
    /// It must be 0.
    reserved: u8,
}

/// A router with its parents, or a leaf or a prefix with its router. Start from TP_RPL_TARGET.
#[repr(C)]
pub struct tp_rpl_target {
    size: u32,
    address: tp_address,
    /// 1 for a leaf or a prefix, which has `prefix_length` bits and one link.
    is_leaf: u8,
    prefix_length: u8,
    /// 1 if a DAO set it, whose path sequence was `sequence`.
    has_sequence: u8,
    sequence: u8,
    link_count: u32,
    links: [tp_rpl_link; TP_RPL_MAX_PARENTS],
}

impl From<&Link> for tp_rpl_link {
    fn from(link: &Link) -> Self {
        Self {
            parent: link.parent.into(),
            lifetime: link.lifetime.unwrap_or(u32::MAX),
            metric: link.metric.unwrap_or(0),
            has_metric: link.metric.is_some().into(),
            preference: link.preference,
            path_control: link.path_control,
            reserved: 0,
        }
    }
}

impl From<&tp_rpl_link> for Link {
    fn from(it: &tp_rpl_link) -> Self {
        let mut link = Self::new(it.parent.bytes.into(), it.preference);
        link.path_control = it.path_control;
        link.lifetime = Some(it.lifetime).filter(|&seconds| seconds != u32::MAX);
        link.metric = (it.has_metric != 0).then_some(it.metric);
        link
    }
}

/// Has `router` serve the addresses that share their first `length` bits with `prefix`, until it is
/// told otherwise. A leaf is a prefix of 128 bits. A router that had that address is forgotten. Linear
/// in the leaves, plus tp_rpl_forget. Fails with TP_ERR_LEAVES_FULL, or with TP_ERR_BAD_ADDRESS, also
/// for a length above 128.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_set_leaf(
    rpl: *mut tp_rpl,
    prefix: *const tp_address,
    length: u8,
    router: *const tp_address,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { Ok(enter(rpl)?.set_leaf(*address(prefix)?, length, *address(router)?)?) })
}

/// Forgets a leaf or a prefix. Linear in the leaves. Fails with TP_ERR_UNKNOWN_DESTINATION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_forget_leaf(
    rpl: *mut tp_rpl,
    prefix: *const tp_address,
    length: u8,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { Ok(enter(rpl)?.forget_leaf(*address(prefix)?, length)?) })
}

/// Gives the next router, or after those the next leaf or prefix, with the lifetimes that it has left
/// at `now`. Start `cursor` at 0, and change nothing until the end. The whole list is linear in the
/// network. Fails with TP_ERR_NO_RESULT at its end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_next_target(
    rpl: *const tp_rpl,
    cursor: *mut u32,
    now: u32,
    target: *mut tp_rpl_target,
) -> tp_status {
    // SAFETY: the contract. The target is checked before its fields are written.
    report(|| unsafe {
        let (root, mut at) = (enter(rpl)?, *pointers::input(cursor)?);
        Output::sized(target)?;
        let mut found = Target::router(Ipv6Addr::UNSPECIFIED);
        root.read_next(&mut at, now, &mut found).ok_or(failure(TP_ERR_NO_RESULT))?;
        cursor.write(at);
        let out = &mut *target;
        (out.address, out.link_count) = (found.address.into(), found.links().len() as u32);
        (out.is_leaf, out.prefix_length) =
            (found.prefix_length.is_some().into(), found.prefix_length.unwrap_or(128));
        (out.has_sequence, out.sequence) =
            (found.sequence.is_some().into(), found.sequence.unwrap_or(0));
        out.links.iter_mut().zip(found.links()).for_each(|(to, from)| *to = from.into());
        Ok(())
    })
}

/// Puts a target in, in place of whatever had its address. They may come in any order, into a root of
/// any size that has the room, and `now` may be on another clock. Its links are taken to work. Costs
/// and fails as tp_rpl_set_parents or tp_rpl_set_leaf. It also fails with TP_ERR_BAD_ADDRESS for a leaf
/// without a link, and with TP_ERR_OPTION for a flag above 1 or a reserved byte that is not 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_restore(
    rpl: *mut tp_rpl,
    target: *const tp_rpl_target,
    now: u32,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (root, given) = unsafe { (enter(rpl)?, pointers::sized(target)?) };
        let links = given.links.get(..given.link_count as usize);
        let links = links.ok_or(failure(TP_ERR_TOO_MANY_PARENTS))?;
        let is_known = |link: &tp_rpl_link| link.has_metric <= 1 && link.reserved == 0;
        require(
            given.is_leaf <= 1 && given.has_sequence <= 1 && links.iter().all(is_known),
            TP_ERR_OPTION,
        )?;
        Ok(root.restore_with(now, &|target: &mut Target| {
            target.address = given.address.bytes.into();
            target.prefix_length = (given.is_leaf != 0).then_some(given.prefix_length);
            target.sequence = (given.has_sequence != 0).then_some(given.sequence);
            links.iter().try_for_each(|link| target.push(link.into()))
        })?)
    })
}
