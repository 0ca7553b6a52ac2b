//! Leaves and prefixes, and the table as a list that can be put back.

use core::mem::offset_of;
use core::net::Ipv6Addr;

use super::root::{TP_RPL_MAX_PARENTS, address, enter, tp_address, tp_rpl};
use crate::ffi::pointers::{self, Output};
use crate::ffi::status::*;
use crate::rpl::{ChangeKind, Link, LinkState, Target};

/// A link's state: nothing speaks against it.
pub const TP_RPL_LINK_UP: u8 = 0;
/// It has drawn an ICMPv6 error that may pass. It is no protection, and only a node that has no other
/// route is reached by it.
pub const TP_RPL_LINK_LAST_RESORT: u8 = 1;
/// No route takes it.
pub const TP_RPL_LINK_FAILED: u8 = 2;
/// It has failed, and routes take it again, although its child has not named it since.
pub const TP_RPL_LINK_RETRIED: u8 = 3;

/// A change: the target is new, or is back, or has turned from a router into a leaf or the other way.
pub const TP_RPL_TARGET_CAME: u32 = 0x700;
/// The target was renewed, or its links, their states or their metrics have changed.
pub const TP_RPL_TARGET_CHANGED: u32 = 0x701;
/// The target with this address and length is no more. It has no links.
pub const TP_RPL_TARGET_GONE: u32 = 0x702;
/// More targets have gone than there was room to remember. List them all afresh, with
/// tp_rpl_next_target.
pub const TP_RPL_LOST_TRACK: u32 = 0x703;

/// The link from one of a target's parents.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct tp_rpl_link {
    parent: tp_address,
    /// The seconds that it has left, or TP_RPL_FOREVER.
    lifetime: u32,
    /// Its cost, if `has_metric` is 1. That is so once tp_rpl_set_metric has set the cost of any of the
    /// target's links. The others then keep the default with which they came.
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
    /// For each of the links, one of TP_RPL_LINK_*. That of a leaf is always up.
    link_states: [u8; TP_RPL_MAX_PARENTS],
}

/// Checks a target's size, and returns whether it has `link_states`.
unsafe fn has_states(target: *const tp_rpl_target) -> Outcome<bool> {
    // SAFETY: passed on from the caller.
    unsafe { pointers::grown(target, offset_of!(tp_rpl_target, link_states)) }
}

/// Checks `out`, and then writes to it the target that `find` fills in.
unsafe fn give(out: *mut tp_rpl_target, find: &mut dyn FnMut(&mut Target) -> Outcome) -> Outcome {
    let mut found = Target::router(Ipv6Addr::UNSPECIFIED);
    // SAFETY: passed on from the caller. The last field is written only if it is there.
    unsafe {
        let has_states = has_states(out)?;
        find(&mut found)?;
        (*out).address = found.address.into();
        (*out).is_leaf = found.prefix_length.is_some().into();
        (*out).prefix_length = found.prefix_length.unwrap_or(128);
        (*out).has_sequence = found.sequence.is_some().into();
        (*out).sequence = found.sequence.unwrap_or(0);
        (*out).link_count = found.links().len() as u32;
        (*out).links.iter_mut().zip(found.links()).for_each(|(to, from)| *to = from.into());
        if has_states {
            let states = (*out).link_states.iter_mut();
            states.zip(found.links()).for_each(|(to, from)| *to = state_number(from.state));
        }
    }
    Ok(())
}

fn state_number(state: LinkState) -> u8 {
    match state {
        LinkState::Up => TP_RPL_LINK_UP,
        LinkState::LastResort => TP_RPL_LINK_LAST_RESORT,
        LinkState::Failed => TP_RPL_LINK_FAILED,
        LinkState::Retried => TP_RPL_LINK_RETRIED,
    }
}

/// The number has been checked.
fn state_of(number: u8) -> LinkState {
    match number {
        TP_RPL_LINK_UP => LinkState::Up,
        TP_RPL_LINK_LAST_RESORT => LinkState::LastResort,
        TP_RPL_LINK_RETRIED => LinkState::Retried,
        _ => LinkState::Failed,
    }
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

/// Forgets a leaf or a prefix, in logarithmic time. Fails with TP_ERR_UNKNOWN_DESTINATION.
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
    // SAFETY: the contract.
    report(|| unsafe {
        let root = enter(rpl)?;
        let mut at = *pointers::input(cursor)?;
        give(target, &mut |it| root.read_next(&mut at, now, it).ok_or(failure(TP_ERR_NO_RESULT)))?;
        cursor.write(at);
        Ok(())
    })
}

/// Gives one target, as tp_rpl_next_target would. With a `length` of 128 it is a router or a leaf. The
/// prefix must match exactly. Logarithmic, plus linear in a router's children. Fails with
/// TP_ERR_UNKNOWN_DESTINATION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_get_target(
    rpl: *const tp_rpl,
    prefix: *const tp_address,
    length: u8,
    now: u32,
    target: *mut tp_rpl_target,
) -> tp_status {
    let unknown = failure(TP_ERR_UNKNOWN_DESTINATION);
    // SAFETY: the contract. The prefix is copied, since it may be the target's own.
    report(|| unsafe {
        let root = enter(rpl)?;
        let prefix = *address(prefix)?;
        give(target, &mut |it| root.read(&prefix, length, now, it).ok_or(unknown))
    })
}

/// Gives a target that has come, changed or gone since it was last given, as it is at `now`, and sets
/// `change` to one of TP_RPL_TARGET_*, or to TP_RPL_LOST_TRACK. Several changes to one target may be
/// given as one, so a target can be gone that never came. One that is gone is remembered until a new one
/// needs its room. Costs as tp_rpl_get_target. Fails with TP_ERR_NO_RESULT if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_next_target_change(
    rpl: *mut tp_rpl,
    now: u32,
    change: *mut u32,
    target: *mut tp_rpl_target,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        let root = enter(rpl)?;
        let change = Output::one(change)?;
        give(target, &mut |it| {
            change.set(match root.take_change(now, it).ok_or(failure(TP_ERR_NO_RESULT))? {
                ChangeKind::Came => TP_RPL_TARGET_CAME,
                ChangeKind::Changed => TP_RPL_TARGET_CHANGED,
                ChangeKind::Gone => TP_RPL_TARGET_GONE,
                ChangeKind::LostTrack => TP_RPL_LOST_TRACK,
            });
            Ok(())
        })
    })
}

/// Puts a target in, in place of whatever had its address. They may come in any order, into a root of
/// any size that has the room, and `now` may be on another clock. Its links keep their states. Costs
/// and fails as tp_rpl_set_parents or tp_rpl_set_leaf. It also fails with TP_ERR_BAD_ADDRESS for a leaf
/// without a link, and with TP_ERR_OPTION for a flag above 1, an unknown state, or a reserved byte
/// that is not 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_restore(
    rpl: *mut tp_rpl,
    target: *const tp_rpl_target,
    now: u32,
) -> tp_status {
    // SAFETY: the contract. The target is read field by field, and the last only if it is there.
    report(|| unsafe {
        let root = enter(rpl)?;
        let states = if has_states(target)? {
            (*target).link_states
        } else {
            [TP_RPL_LINK_UP; TP_RPL_MAX_PARENTS]
        };
        let links = (*target).links.get(..(*target).link_count as usize);
        let links = links.ok_or(failure(TP_ERR_TOO_MANY_PARENTS))?.iter().zip(states);
        let is_known = |(link, state): (&tp_rpl_link, u8)| {
            link.has_metric <= 1 && link.reserved == 0 && state <= TP_RPL_LINK_RETRIED
        };
        let is_leaf = (*target).is_leaf;
        let has_sequence = (*target).has_sequence;
        require(is_leaf <= 1 && has_sequence <= 1 && links.clone().all(is_known), TP_ERR_OPTION)?;
        Ok(root.restore_with(now, &|copy: &mut Target| {
            copy.address = (*target).address.bytes.into();
            copy.prefix_length = (is_leaf != 0).then_some((*target).prefix_length);
            copy.sequence = (has_sequence != 0).then_some((*target).sequence);
            links.clone().try_for_each(|(link, state)| {
                let mut link = Link::from(link);
                link.state = state_of(state);
                copy.push(link)
            })
        })?)
    })
}
